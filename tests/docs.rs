//! The scripts in the manual give the answers that the comments at the ends of their lines show.

mod common;

use std::fs;
use std::path::Path;

#[test]
fn scripts_in_the_manual_answer_as_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|page| page.unwrap().path());
    let mut scripts = 0;
    for page in pages.chain([root.join("README.md")]) {
        for block in fs::read_to_string(&page).unwrap().split("```smt2\n").skip(1) {
            let script = block.split("```").next().unwrap();
            let shown: Vec<&str> = script
                .lines()
                .filter(|line| !line.starts_with(';'))
                .filter_map(|line| Some(line.split_once("; ")?.1))
                .collect();
            assert_eq!(common::answers(script).lines().collect::<Vec<_>>(), shown, "{}", page.display());
            scripts += 1;
        }
    }
    assert!(scripts >= 3);
}

#[test]
fn the_readme_shows_the_forgery_as_it_is_in_the_examples() {
    assert!(include_str!("../README.md").contains(include_str!("../examples/ocb2.smt2")));
}
