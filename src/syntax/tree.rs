//! A parsed command: spans of its text, and its terms as flat lists of steps.

/// A range of bytes in the text of one command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The start of the command.
    pub(crate) const START: Self = Self { start: 0, end: 0 };

    /// For an empty rule the parser reports an end before the start; that span is empty.
    pub(crate) fn new(start: u32, end: u32) -> Self {
        let start = start.min(end);
        Self { start, end }
    }

    /// The text as it was written.
    pub(crate) fn text(self, source: &str) -> &str {
        &source[self.start as usize..self.end as usize]
    }

    /// The symbol written here, without its bars.
    pub(crate) fn symbol(self, source: &str) -> &str {
        let text = self.text(source);
        text.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')).unwrap_or(text)
    }

    /// The numeral written here, or `u64::MAX` if it is larger; `None` for any other text.
    pub(crate) fn numeral(self, source: &str) -> Option<u64> {
        let text = self.text(source);
        let is_numeral = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        is_numeral.then(|| text.parse().unwrap_or(u64::MAX))
    }
}

/// A command. Its lists and terms are in the [`Tree`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Command {
    Assert(Span),
    /// The roots are the assumptions.
    CheckSat,
    CountUnifiers,
    /// An unknown, or a free function symbol if the tree has arguments.
    Declare {
        name: Span,
        sort: Span,
        attribute: Option<Span>,
    },
    /// An unknown, which a newcomer may take for a constant.
    DeclareConst {
        name: Span,
        sort: Span,
        attribute: Option<Span>,
    },
    DeclareFree {
        name: Span,
        sort: Span,
        attribute: Option<Span>,
    },
    DeclareHomomorphism {
        name: Span,
        attribute: Option<Span>,
    },
    /// The parameters are its variables, and the roots its two sides.
    DeclareRule,
    DeclareSort {
        name: Span,
        arity: Option<Span>,
    },
    /// The arguments are the sorts above it.
    DeclareSubsort {
        name: Span,
        attribute: Option<Span>,
    },
    Define {
        name: Span,
        sort: Span,
    },
    /// The arguments are its parameters.
    DefineSort {
        name: Span,
        sort: Span,
    },
    Echo(Span),
    Exit,
    GetAssertions,
    GetAssignment,
    /// The roots are the target and the known terms.
    GetDerivation,
    GetInfo(Span),
    GetModel,
    GetOption(Span),
    /// The roots are the target and the generators.
    GetRecipe,
    GetSolutions(Span),
    GetUnifiers(Option<Span>),
    GetUnsatAssumptions,
    GetUnsatCore,
    GetValue,
    /// The roots are the terms.
    GetVariants(Span),
    Pop(Option<Span>),
    Push(Option<Span>),
    Reset,
    ResetAssertions,
    SetInfo {
        key: Span,
        value: Span,
    },
    SetLogic(Span),
    SetOption {
        key: Span,
        value: Span,
    },
    /// A command with this name, which the solver lacks.
    Unknown(Span),
}

/// `name`, or `(_ name indices)`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Identifier {
    pub(crate) name: Span,
    pub(crate) indices: Option<Span>,
}

/// An instruction for a machine that keeps a stack of values.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    /// Pushes what a name stands for.
    Name(Identifier),
    /// Pushes a numeral, a string or the like.
    Literal(Span),
    /// Starts an application. Its arguments follow.
    Open(Identifier),
    /// Ends the innermost application.
    Close,
    /// Pops a value and sets it aside under this name.
    Binding(Span),
    /// Brings the last so many bindings into scope, all at once.
    Bind(usize),
    /// Ends the scope of the last so many bindings.
    Unbind(usize),
    /// Names the top value.
    Label(Span),
    /// Requires the top value to have this sort.
    Ascribe(Span),
}

/// The parts of a command that have no fixed size. One tree serves a whole script.
#[derive(Debug, Default)]
pub(crate) struct Tree {
    /// Running these leaves one value for each root.
    pub(crate) steps: Vec<Step>,
    /// The terms that stand directly in the command.
    pub(crate) roots: Vec<Span>,
    /// The sorts that a declaration lists.
    pub(crate) arguments: Vec<Span>,
    /// The names and sorts of a definition's parameters, or of a rule's variables.
    pub(crate) parameters: Vec<(Span, Span)>,
}

impl Tree {
    pub(super) fn clear(&mut self) {
        self.steps.clear();
        self.roots.clear();
        self.arguments.clear();
        self.parameters.clear();
    }

    /// The label on the whole of the last root, if it has one.
    pub(crate) fn outer_label(&self) -> Option<Span> {
        let mut steps = self.steps.iter().rev();
        match steps.find(|step| !matches!(step, Step::Unbind(_))) {
            Some(&Step::Label(name)) => Some(name),
            _ => None,
        }
    }
}
