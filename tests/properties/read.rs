//! Reads terms and lists of them from text.

use std::collections::BTreeMap;

use super::tree::Term;

pub type Substitution = BTreeMap<String, Term>;

pub fn term(text: &str) -> Term {
    let spaced = text.replace('(', " ( ").replace(')', " ) ");
    read(&mut spaced.split_whitespace(), &mut Substitution::new()).unwrap()
}

/// Reads `((name value) ...)`.
pub fn substitution(text: &str) -> Substitution {
    pairs(term(&text.replacen('(', "(list ", 1)))
}

/// Reads `(unifiers U ... END)`, and says whether the list is complete.
pub fn unifiers(text: &str) -> (Vec<Substitution>, bool) {
    assert!(text.starts_with("(unifiers") && !text.contains(":unknown"), "{text}");
    let mut depth = 0;
    let marked = text.chars().map(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if c == '(' && depth == 2 { "(list ".to_owned() } else { c.to_string() }
    });
    let Term::Apply(_, mut members) = term(&marked.collect::<String>()) else { panic!("{text}") };
    let end = members.pop();
    (members.into_iter().map(pairs).collect(), end == Some(Term::Name(":complete".to_owned())))
}

/// Reads `(variants V ... END)` for one term. Each substitution also has the term's variant, under the name `term`.
pub fn variants(text: &str) -> (Vec<Substitution>, bool) {
    assert!(text.starts_with("(variants") && !text.contains(":unknown"), "{text}");
    let mut depth = 0;
    let marked = text.chars().map(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if c == '(' && (2..=3).contains(&depth) { "(list ".to_owned() } else { c.to_string() }
    });
    let Term::Apply(_, mut members) = term(&marked.collect::<String>()) else { panic!("{text}") };
    let end = members.pop();
    let variant = |member| {
        let Term::Apply(_, parts) = member else { panic!("{text}") };
        let [Term::Apply(_, terms), values] = &parts[..] else { panic!("{text}") };
        pairs(values.clone()).into_iter().chain([("term".to_owned(), terms[0].clone())]).collect()
    };
    (members.into_iter().map(variant).collect(), end == Some(Term::Name(":complete".to_owned())))
}

fn pairs(list: Term) -> Substitution {
    let pair = |pair| match pair {
        Term::Apply(name, mut value) => (name, value.remove(0)),
        other => panic!("{other}"),
    };
    match list {
        Term::Apply(_, members) => members.into_iter().map(pair).collect(),
        other => panic!("{other}"),
    }
}

/// Reads a term, or gives `None` at a closing parenthesis.
fn read<'a>(tokens: &mut impl Iterator<Item = &'a str>, bound: &mut Substitution) -> Option<Term> {
    match tokens.next()? {
        ")" => return None,
        "0" => return Some(Term::Zero),
        "(" => {}
        name => return Some(bound.get(name).cloned().unwrap_or(Term::Name(name.to_owned()))),
    }
    let (head, mut power) = (tokens.next()?, 1);
    if head == "(" {
        power = tokens.nth(2)?.parse().unwrap();
        tokens.next();
    } else if head == "let" {
        let (name, value) = (tokens.nth(2)?, read(tokens, bound)?);
        bound.insert(name.to_owned(), value);
        tokens.nth(1);
    }
    let mut parts: Vec<Term> = std::iter::from_fn(|| read(tokens, bound)).collect();
    Some(match head {
        "+" => Term::Plus(parts),
        "as" => Term::Name(format!("{}:{}", parts[0], parts[1])),
        "let" => parts.remove(0),
        "h" | "(" => parts.remove(0).under_h(power),
        _ => Term::Apply(head.to_owned(), parts),
    })
}
