//! The user's grammar with its names resolved and its values typed. Groups and repetitions are
//! still as they were written, so this is what tools report on.

use mltg_runtime::span::Span;

use crate::attributes::written::Statement;
use crate::bnf::{Expect, Precedence, RuleId, Terminal};
use crate::lexicon::TokenUse;
use crate::read::Name;
use crate::script;
use crate::sort::{RustType, Sort};

mltg_runtime::index_type! {
    /// A rule, or one instance of a rule with parameters.
    InstanceId(u32);
    ItemId(u32);
    BindingId(u32);
    ActionIndex(u32);
}

/// The `grammar` line and the `use` lines. Spans are of Rust text.
#[derive(Clone, Debug, Default)]
pub struct Header {
    pub name: String,
    pub span: Span,
    pub visibility: String,
    pub docs: Vec<String>,
    /// The `ty` of each is all of it, with its bounds.
    pub generics: Vec<Parameter>,
    pub parameters: Vec<Parameter>,
    pub bounds: Option<Span>,
    pub imports: Vec<Span>,
    /// The word `lexer`, if there is such a section.
    pub lexer: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub span: Span,
    pub ty: Span,
}

#[derive(Debug, Default)]
pub struct Grammar {
    /// For each terminal.
    pub tokens: Vec<TokenUse>,
    pub precedences: Vec<Option<Precedence>>,
    /// For each [`RuleId`]. The instances of a rule with parameters share one.
    pub rule_names: Vec<Name>,
    pub rule_docs: Vec<Vec<String>>,
    pub instances: Vec<Instance>,
    pub starts: Vec<Start>,
    pub actions: Vec<Action>,
    pub bindings: Vec<Binding>,
    pub rust_types: Vec<RustType>,
    pub external: Option<External>,
    pub lookahead: usize,
    pub expect: Option<Expect>,
    /// Whether its actions need the action language's machinery.
    pub has_script: bool,
    pub has_equations: bool,
    /// Whether the syntax is whole and sane, so that it can be lowered.
    pub is_sound: bool,
}

#[derive(Debug)]
pub struct Start {
    pub instance: InstanceId,
    pub span: Span,
    pub docs: Vec<String>,
}

#[derive(Debug)]
pub struct Instance {
    /// With any arguments: `Parens<Expr>`.
    pub name: String,
    pub rule: RuleId,
    pub sort: Sort,
    /// If it is a facility class, its index in `Hardware`. It has an alternative for each member.
    pub class: Option<usize>,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    pub span: Span,
    pub precedence: Option<Precedence>,
    pub not_after: Vec<Terminal>,
    pub not_before: Vec<Vec<Terminal>>,
    pub items: Vec<Item>,
    pub value: Value,
    /// Its `where` blocks.
    pub equations: Vec<Statement>,
}

/// Where an alternative's value comes from.
#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    Unit,
    /// The item with this index.
    Item(usize),
    Tuple(Vec<usize>),
    /// A facility's code.
    Code(i128),
}

#[derive(Clone, Debug)]
pub struct Item {
    pub id: ItemId,
    pub span: Span,
    pub kind: ItemKind,
    pub name: Option<Name>,
    pub binding: Option<BindingId>,
    /// `None` if nothing takes its value.
    pub sort: Option<Sort>,
    /// The names bound inside a group or an option that are still visible after it.
    pub exports: Vec<Export>,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Token(Terminal),
    Rule(InstanceId),
    Group(Vec<Alternative>),
    Optional(Box<Item>),
    Repeat(Box<Repeat>),
    Action(ActionIndex),
}

#[derive(Clone, Debug)]
pub struct Repeat {
    pub item: Item,
    pub bounds: Bounds,
    pub separator: Option<Item>,
    /// Whether an action inside uses a name that is bound outside.
    pub uses_outer_names: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub least: usize,
    pub most: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Export {
    pub outer: BindingId,
    /// For each way through the item, the binding made on that way.
    pub inner: Vec<Option<BindingId>>,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Name,
    pub sort: Sort,
    /// The facility class whose codes it holds.
    pub class: Option<usize>,
    /// Whether it is an option only because some way through a group does not bind it. One more
    /// group around it adds no second option.
    pub may_be_absent: bool,
}

#[derive(Debug)]
pub struct Action {
    pub span: Span,
    pub code: Code,
    pub arguments: Vec<BindingId>,
    pub result: Sort,
}

#[derive(Debug)]
pub enum Code {
    /// The span has the braces.
    Rust {
        block: Span,
        is_fallible: bool,
        uses_span: bool,
    },
    /// It is here only until the values are typed.
    Unchecked(script::Block),
    Script(script::ActionId),
    /// The member of a `#[keywords]` class, until the values are typed.
    Keyword {
        class: usize,
        member: usize,
    },
}

/// `lexer extern`.
#[derive(Debug)]
pub struct External {
    pub ty: Span,
    pub tokens: Vec<ExternalToken>,
}

#[derive(Debug)]
pub struct ExternalToken {
    pub terminal: Terminal,
    pub pattern: Span,
    pub payload: Option<Payload>,
}

/// The value that an external token carries.
#[derive(Debug)]
pub struct Payload {
    pub name: Span,
    pub sort: Sort,
    /// Its value in a token that a repair makes up.
    pub made_up: Option<Span>,
}

impl Grammar {
    pub fn instance(&self, id: InstanceId) -> &Instance {
        &self.instances[id.index()]
    }

    pub fn instance_span(&self, id: InstanceId) -> Span {
        self.rule_names[self.instance(id).rule.index()].span
    }

    pub fn payload(&self, terminal: Terminal) -> Option<&Payload> {
        self.external
            .as_ref()?
            .tokens
            .iter()
            .find(|token| token.terminal == terminal)?
            .payload
            .as_ref()
    }

    /// `"text"` or `$NAME`.
    pub fn spelling(&self, terminal: Terminal) -> String {
        use crate::lexicon::TokenName;
        match &self.tokens[terminal.index()].token {
            TokenName::End => "$END".to_owned(),
            TokenName::Class(name) => format!("${name}"),
            TokenName::Literal(bytes) => match str::from_utf8(bytes) {
                Ok(text) => format!("\"{text}\""),
                Err(_) => format!("\"{}\"", bytes.escape_ascii()),
            },
        }
    }

    /// For each instance, whether `holds` does, given the answers so far. The answers only turn true.
    pub fn fixpoint(&self, holds: impl Fn(&Instance, &[bool]) -> bool) -> Vec<bool> {
        let mut users = vec![Vec::new(); self.instances.len()];
        for (index, instance) in self.instances.iter().enumerate() {
            instance.visit(&mut |item| match item.kind {
                ItemKind::Rule(used) if users[used.index()].last() != Some(&index) => {
                    users[used.index()].push(index)
                }
                _ => {}
            });
        }
        let mut answers = vec![false; self.instances.len()];
        let mut open: Vec<usize> = (0..answers.len()).collect();
        while let Some(index) = open.pop() {
            if !answers[index] && holds(&self.instances[index], &answers) {
                answers[index] = true;
                open.extend(&users[index]);
            }
        }
        answers
    }
}

impl Binding {
    /// Its sort on a way that binds it.
    pub fn present_sort(&self) -> &Sort {
        match &self.sort {
            Sort::Option(inner) if self.may_be_absent => inner,
            sort => sort,
        }
    }
}

impl Action {
    pub fn is_rust(&self) -> bool {
        matches!(self.code, Code::Rust { .. })
    }

    pub fn uses_span(&self) -> bool {
        !matches!(self.code, Code::Rust { uses_span: false, .. })
    }
}

impl Instance {
    /// Calls `visit` with every item, outer ones first.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Item)) {
        self.alternatives
            .iter()
            .flat_map(|alternative| &alternative.items)
            .for_each(|item| item.visit(visit));
    }
}

impl Item {
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(&'a Item)) {
        visit(self);
        match &self.kind {
            ItemKind::Group(alternatives) => {
                alternatives
                    .iter()
                    .flat_map(|alternative| &alternative.items)
                    .for_each(|item| item.visit(visit));
            }
            ItemKind::Optional(item) => item.visit(visit),
            ItemKind::Repeat(repeat) => {
                repeat.item.visit(visit);
                repeat.separator.iter().for_each(|separator| separator.visit(visit));
            }
            ItemKind::Token(_) | ItemKind::Rule(_) | ItemKind::Action(_) => {}
        }
    }

    /// Whether `test` holds for it or for an item inside it.
    pub fn contains(&self, test: impl Fn(&Item) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |item| found |= test(item));
        found
    }

    pub fn is_action(&self) -> bool {
        matches!(self.kind, ItemKind::Action(_))
    }
}

/// Whether a group of `ways` holds one item. No route turns there, since `(X)+` and `X+` share a rule.
pub fn is_only_parentheses(ways: &[Alternative]) -> bool {
    matches!(ways, [way] if way.items.len() == 1)
}
