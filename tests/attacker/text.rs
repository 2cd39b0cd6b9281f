//! Terms, formulas and commands as S-expressions.

use std::fmt;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Text {
    Word(Rc<str>),
    List(Vec<Text>),
}

pub fn word(word: &str) -> Text {
    Text::Word(word.into())
}

pub fn call(head: &str, arguments: impl IntoIterator<Item = Text>) -> Text {
    Text::List([word(head)].into_iter().chain(arguments).collect())
}

pub fn read(text: &str) -> Vec<Text> {
    let mut open = vec![Vec::new()];
    for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let finished = match token {
            "(" => {
                open.push(Vec::new());
                continue;
            }
            ")" => Text::List(open.pop().unwrap()),
            _ => word(token),
        };
        open.last_mut().unwrap().push(finished);
    }
    open.remove(0)
}

impl Text {
    /// The word itself, or the first one in a list.
    pub fn head(&self) -> &str {
        match self {
            Text::Word(word) => word,
            Text::List(items) => items.first().map_or("", Text::head),
        }
    }

    pub fn items(&self) -> &[Text] {
        if let Text::List(items) = self { items } else { &[] }
    }

    pub fn arguments(&self) -> &[Text] {
        self.items().get(1..).unwrap_or_default()
    }

    /// Itself, and the arguments at every depth.
    pub fn parts(&self) -> Vec<&Text> {
        [self].into_iter().chain(self.arguments().iter().flat_map(Text::parts)).collect()
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.head() == name || self.items().iter().any(|item| item.mentions(name))
    }

    pub fn map_arguments(&self, change: impl FnMut(&Text) -> Text) -> Text {
        match self {
            Text::Word(_) => self.clone(),
            Text::List(items) => {
                Text::List(items[..1].iter().cloned().chain(items[1..].iter().map(change)).collect())
            }
        }
    }
}

impl fmt::Display for Text {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Text::Word(word) => out.write_str(word),
            Text::List(items) => {
                write!(out, "({})", Vec::from_iter(items.iter().map(Text::to_string)).join(" "))
            }
        }
    }
}
