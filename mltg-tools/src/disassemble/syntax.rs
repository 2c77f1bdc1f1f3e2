//! The user's grammar in the form in which sentences are derived from it.

use std::rc::Rc;

use mltg_grammar::grammar::{self, Alternative, Code, Grammar, Item, ItemKind};
use mltg_grammar::lexicon::TokenName;
use mltg_grammar::script::{Kind, Node, Program, RoutineId};
use mltg_grammar::sort::Sort;
use mltg_runtime::tables::Terminal;

use super::term::Value;

/// The place of a value while its alternative is derived: a binding, or one past them.
pub type Slot = usize;

pub struct Syntax {
    /// The grammar's instances, and then its groups and options.
    pub rules: Vec<Rule>,
    pub ways: Vec<Way>,
    pub lists: Vec<List>,
    pub start: usize,
    slots: usize,
}

#[derive(Default)]
pub struct Rule {
    pub ways: Vec<usize>,
    /// The ways that start with the rule itself. They are taken after one of `ways`, as in a list.
    pub tails: Vec<usize>,
    /// Whether it sees the names that are bound outside.
    pub is_group: bool,
}

#[derive(Default)]
pub struct Way {
    pub steps: Vec<Step>,
    pub value: Outcome,
    /// For each name that outlives a group: its slot outside, its slot inside, and whether the
    /// value becomes an option.
    pub exports: Vec<(Slot, Option<Slot>, bool)>,
}

#[derive(Default)]
pub enum Outcome {
    #[default]
    Unit,
    Code(i128),
    Slot(Slot),
    /// A tuple or an option.
    Items(Vec<Slot>),
}

pub struct Step {
    pub symbol: Symbol,
    pub slot: Option<Slot>,
    /// Whether it closes a cycle of rules.
    pub recurs: bool,
}

#[derive(Clone)]
pub enum Symbol {
    /// A literal or a line end, with its text.
    Fixed(Rc<str>),
    Numeral(Terminal),
    Class(Terminal),
    Table(Rc<Table>),
    Rule(usize),
    List(usize),
    Action(RoutineId, Vec<Slot>),
}

pub struct List {
    /// The way of the first item, and of each other with its separator.
    pub ways: [usize; 2],
    pub least: usize,
    pub most: usize,
    pub has_value: bool,
    pub has_separator: bool,
}

/// A rule that only gives codes to fixed texts. The choice waits until an action needs the code.
pub struct Table {
    pub index: usize,
    pub members: Vec<Member>,
}

pub struct Member {
    pub code: i128,
    pub tokens: Vec<Rc<str>>,
}

struct Builder<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    tables: Vec<Option<Rc<Table>>>,
    syntax: Syntax,
}

impl Syntax {
    pub fn new(grammar: &Grammar, program: &Program) -> Self {
        let rules = grammar.instances.iter().map(|_| Rule::default()).collect();
        let (start, slots) = (grammar.starts[0].instance.index(), grammar.bindings.len());
        let syntax = Self { rules, ways: Vec::new(), lists: Vec::new(), start, slots };
        let mut builder = Builder { grammar, program, tables: Vec::new(), syntax };
        builder.tables = (0..grammar.instances.len()).map(|it| builder.table(it)).collect();
        for (index, instance) in grammar.instances.iter().enumerate() {
            for alternative in &instance.alternatives {
                let way = builder.way(alternative);
                let first = builder.syntax.ways[way].steps.first().map(|step| &step.symbol);
                let rule = &mut builder.syntax.rules[index];
                match first {
                    Some(&Symbol::Rule(own)) if own == index => rule.tails.push(way),
                    _ => rule.ways.push(way),
                }
            }
        }
        builder.syntax.mark_cycles();
        builder.syntax
    }

    /// The ways that `symbol` can take.
    pub fn ways_of(&self, symbol: &Symbol) -> Vec<usize> {
        match *symbol {
            Symbol::Rule(rule) => [&self.rules[rule].ways[..], &self.rules[rule].tails].concat(),
            Symbol::List(list) => self.lists[list].ways.to_vec(),
            _ => Vec::new(),
        }
    }

    fn mark_cycles(&mut self) {
        let (mut is_seen, mut is_open) =
            (vec![false; self.ways.len()], vec![false; self.ways.len()]);
        let first = self.ways_of(&Symbol::Rule(self.start));
        let mut stack: Vec<(usize, usize)> = first.into_iter().map(|way| (way, 0)).collect();
        while let Some((way, at)) = stack.pop() {
            if at == 0 && std::mem::replace(&mut is_seen[way], true) {
                continue;
            }
            is_open[way] = at < self.ways[way].steps.len();
            if is_open[way] {
                stack.push((way, at + 1));
                let inner = self.ways_of(&self.ways[way].steps[at].symbol);
                self.ways[way].steps[at].recurs = inner.iter().any(|&it| is_open[it]);
                stack.extend(inner.into_iter().filter(|&it| !is_seen[it]).map(|it| (it, 0)));
            }
        }
    }
}

impl Builder<'_> {
    fn table(&self, index: usize) -> Option<Rc<Table>> {
        let mut members: Vec<Member> = Vec::new();
        for alternative in &self.grammar.instances[index].alternatives {
            let (mut tokens, mut code) = (Vec::new(), None);
            for (at, item) in alternative.items.iter().enumerate() {
                match self.leaf(item)? {
                    Symbol::Fixed(text) => tokens.push(text),
                    Symbol::Action(routine, _) if matches!(alternative.value, grammar::Value::Item(it) if it == at) =>
                    {
                        code = Some(constant(&self.program.routine(routine).body)?);
                    }
                    _ => return None,
                }
            }
            if let grammar::Value::Code(own) = alternative.value {
                code = Some(own);
            }
            members.push(Member { code: code?, tokens });
        }
        members.sort_by_key(|member| member.tokens.len());
        (!members.is_empty()).then(|| Rc::new(Table { index, members }))
    }

    fn leaf(&self, item: &Item) -> Option<Symbol> {
        Some(match item.kind {
            ItemKind::Token(terminal) => match &self.grammar.tokens[terminal.index()].token {
                TokenName::End => Symbol::Fixed("".into()),
                TokenName::Literal(text) => Symbol::Fixed(String::from_utf8_lossy(text).into()),
                TokenName::Class(name) if name == "NL" => Symbol::Fixed("\n".into()),
                TokenName::Class(name) if name == "NUM" && item.sort != Some(Sort::Token) => {
                    Symbol::Numeral(terminal)
                }
                TokenName::Class(_) => Symbol::Class(terminal),
            },
            ItemKind::Action(index) => {
                let action = &self.grammar.actions[index.index()];
                let Code::Script(id) = action.code else {
                    unreachable!("Rust actions were refused")
                };
                let arguments = action.arguments.iter().map(|it| it.index()).collect();
                Symbol::Action(self.program.actions[id.index()], arguments)
            }
            _ => return None,
        })
    }

    fn way(&mut self, alternative: &Alternative) -> usize {
        let mut steps: Vec<Step> = alternative.items.iter().map(|item| self.step(item)).collect();
        let value = match &alternative.value {
            grammar::Value::Unit => Outcome::Unit,
            grammar::Value::Code(code) => Outcome::Code(*code),
            grammar::Value::Item(at) => Outcome::Slot(self.keep(&mut steps[*at])),
            grammar::Value::Tuple(all) => {
                Outcome::Items(all.iter().map(|&at| self.keep(&mut steps[at])).collect())
            }
        };
        self.add_way(steps, value)
    }

    fn add_way(&mut self, steps: Vec<Step>, value: Outcome) -> usize {
        self.syntax.ways.push(Way { steps, value, exports: Vec::new() });
        self.syntax.ways.len() - 1
    }

    fn keep(&mut self, step: &mut Step) -> Slot {
        *step.slot.get_or_insert_with(|| {
            self.syntax.slots += 1;
            self.syntax.slots - 1
        })
    }

    /// It recurses on the nesting of groups, which the description's reader bounds.
    fn step(&mut self, item: &Item) -> Step {
        let has_value = item.sort.is_some();
        let symbol = match &item.kind {
            ItemKind::Rule(id) => {
                self.tables[id.index()].clone().map_or(Symbol::Rule(id.index()), Symbol::Table)
            }
            ItemKind::Group(alternatives) => {
                let ways = alternatives.iter().map(|it| self.way(it)).collect();
                self.group(item, ways)
            }
            ItemKind::Optional(inner) => {
                let mut step = self.step(inner);
                let some = Vec::from_iter(has_value.then(|| self.keep(&mut step)));
                let present = self.add_way(vec![step], Outcome::Items(some));
                let absent = self.add_way(Vec::new(), Outcome::Items(Vec::new()));
                self.group(item, vec![present, absent])
            }
            ItemKind::Repeat(repeat) => {
                let mut step = self.step(&repeat.item);
                let slot = has_value.then(|| self.keep(&mut step));
                let again = Step { symbol: step.symbol.clone(), ..step };
                let again =
                    repeat.separator.iter().map(|it| self.step(it)).chain([again]).collect();
                let ways = [vec![step], again]
                    .map(|steps| self.add_way(steps, slot.map_or(Outcome::Unit, Outcome::Slot)));
                let (least, most) = (repeat.bounds.least, repeat.bounds.most.unwrap_or(usize::MAX));
                let has_separator = repeat.separator.is_some();
                self.syntax.lists.push(List { ways, least, most, has_value, has_separator });
                Symbol::List(self.syntax.lists.len() - 1)
            }
            ItemKind::Token(_) | ItemKind::Action(_) => self.leaf(item).expect("it is a leaf"),
        };
        Step { symbol, slot: item.binding.map(|it| it.index()), recurs: false }
    }

    fn group(&mut self, item: &Item, ways: Vec<usize>) -> Symbol {
        let is_option =
            |binding: grammar::BindingId| self.grammar.bindings[binding.index()].may_be_absent;
        for export in &item.exports {
            for (&way, inner) in ways.iter().zip(&export.inner) {
                let wraps = is_option(export.outer) && !inner.is_some_and(is_option);
                self.syntax.ways[way].exports.push((
                    export.outer.index(),
                    inner.map(|it| it.index()),
                    wraps,
                ));
            }
        }
        self.syntax.rules.push(Rule { ways, tails: Vec::new(), is_group: true });
        Symbol::Rule(self.syntax.rules.len() - 1)
    }
}

impl Outcome {
    pub fn value(&self, of_slot: impl Fn(Slot) -> Value) -> Value {
        match self {
            Self::Unit => Value::Unit,
            Self::Code(code) => Value::known(*code),
            Self::Slot(slot) => of_slot(*slot),
            Self::Items(slots) => Value::of_items(slots.iter().map(|&slot| of_slot(slot))),
        }
    }
}

/// The value of `node`, if it is only a literal.
pub fn constant(node: &Node) -> Option<i128> {
    match &node.kind {
        Kind::Int(value) => Some(*value),
        Kind::Bool(value) => Some((*value).into()),
        Kind::Block(statements, Some(value)) if statements.is_empty() => constant(value),
        _ => None,
    }
}
