//! The examples in the manual give the answers that they show.

mod common;

use std::fs;
use std::path::Path;

use acunh::Session;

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

/// The text of each block of this language, in the manual and in the README.
fn blocks(language: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|page| page.unwrap().path());
    let mut blocks = Vec::new();
    for page in pages.chain([root.join("README.md")]) {
        let (text, fence) = (fs::read_to_string(page).unwrap(), format!("```{language}\n"));
        blocks.extend(text.split(&fence).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()));
    }
    assert!(!blocks.is_empty());
    blocks
}

/// A line `...` stands for any number of lines.
#[test]
fn commands_in_the_manual_print_what_is_shown() {
    for block in blocks("console") {
        for example in format!("\n{block}").trim_end().split("\n$ ").skip(1) {
            let (command, shown) = example.split_once('\n').unwrap();
            let printed = common::shell(command);
            match shown.split_once("\n...\n") {
                Some((start, end)) => {
                    assert!(
                        printed.starts_with(start) && printed.trim_end().ends_with(end),
                        "{command}\n{printed}"
                    );
                }
                None => assert_eq!(printed.trim_end(), shown, "{command}"),
            }
        }
    }
}

#[test]
fn entries_at_the_prompt_answer_as_shown() {
    for block in blocks("prompt") {
        let (mut session, mut entry, mut screen) = (Session::new(), String::new(), Vec::new());
        for line in block.split_inclusive('\n') {
            let prompt = if entry.is_empty() { "acunh> " } else { "  ...> " };
            let Some(typed) = line.strip_prefix(prompt) else { continue };
            screen.extend(line.bytes());
            entry += typed;
            if !Session::is_unfinished(&entry) {
                session.run_entry("<stdin>", 1, &std::mem::take(&mut entry), &mut screen).unwrap();
            }
        }
        assert_eq!(String::from_utf8(screen).unwrap(), block);
    }
}

#[test]
fn the_readme_shows_the_forgery_as_it_is_in_the_examples() {
    assert!(include_str!("../README.md").contains(include_str!("../examples/ocb2.smt2")));
}
