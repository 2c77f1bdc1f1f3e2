//! What each part of the grammar can do to a word of one store, before that word is finished.

use mltg_grammar::script::{Builtin, FieldId, Kind, Node, Program, RoutineId, StoreId};
use mltg_runtime::layout::{Layout, MAX_LIMBS};

use super::syntax::{Symbol, Syntax, constant};

pub type Limbs = [u64; MAX_LIMBS];

/// What actions do, beside setting bits.
pub mod deed {
    pub const EMIT: u8 = 1;
    pub const FILL: u8 = 1 << 1;
    pub const LABEL: u8 = 1 << 2;
    pub const ORIGIN: u8 = 1 << 3;
    pub const PIN: u8 = 1 << 4;
    pub const ALIGN: u8 = 1 << 5;
    pub const DEFINE: u8 = 1 << 6;
    /// Anything at all but giving a value.
    pub const EFFECT: u8 = 1 << 7;
    pub const PLACE: u8 = ORIGIN | PIN | ALIGN;
}

const ENDLESS: u32 = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub struct Power {
    pub bits: Limbs,
    pub deeds: u8,
    /// Whether it can end with the word still open.
    pub passes: bool,
    pub has_numeral: bool,
    /// The fewest tokens that it takes.
    pub tokens: u32,
}

pub struct Reach {
    /// For each way, the power from each step to its end.
    pub rests: Vec<Vec<Power>>,
    /// For each way, the constants that it is sure to give to fields of the open word.
    pub settings: Vec<Vec<(FieldId, i128)>>,
    /// For each rule, the power of any number of its tails.
    pub tails: Vec<Power>,
    pub rules: Vec<Power>,
    /// Of the whole grammar, also after words are finished.
    pub deeds: u8,
}

impl Power {
    pub const IDLE: Self =
        Self { bits: [0; MAX_LIMBS], deeds: 0, passes: true, has_numeral: false, tokens: 0 };
    const NEVER: Self = Self { passes: false, tokens: ENDLESS, ..Self::IDLE };

    fn add(&mut self, other: &Self) {
        self.bits.iter_mut().zip(&other.bits).for_each(|(own, other)| *own |= other);
        self.deeds |= other.deeds;
        self.has_numeral |= other.has_numeral;
    }

    fn then(mut self, next: &Self) -> Self {
        if self.passes {
            self.add(next);
            self.passes = next.passes;
        }
        Self { tokens: (self.tokens + next.tokens).min(ENDLESS), ..self }
    }

    fn or(mut self, other: &Self) -> Self {
        self.add(other);
        Self { passes: self.passes || other.passes, tokens: self.tokens.min(other.tokens), ..self }
    }
}

impl Reach {
    pub fn new(syntax: &Syntax, program: &Program, layout: &Layout, store: StoreId) -> Self {
        let routines: Vec<Power> = (0..program.routines.len())
            .map(|it| of_routine(program, layout, store, RoutineId::new(it)))
            .collect();
        let rests = syntax.ways.iter().map(|way| vec![Power::NEVER; way.steps.len() + 1]).collect();
        let deeds = program.actions.iter().fold(0, |all, it| all | routines[it.index()].deeds);
        let tails = vec![Power::IDLE; syntax.rules.len()];
        let mut reach = Self { rests, settings: Vec::new(), tails, rules: Vec::new(), deeds };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, way) in syntax.ways.iter().enumerate().rev() {
                let mut rest = Power::IDLE;
                for at in (0..=way.steps.len()).rev() {
                    if let Some(step) = way.steps.get(at) {
                        rest = reach.of_symbol(syntax, &routines, &step.symbol).then(&rest);
                    }
                    has_changed |= std::mem::replace(&mut reach.rests[index][at], rest) != rest;
                }
            }
            for (index, rule) in syntax.rules.iter().enumerate() {
                let all =
                    rule.tails.iter().fold(Power::IDLE, |all, &way| all.or(&reach.rests[way][1]));
                has_changed |= std::mem::replace(&mut reach.tails[index], all) != all;
            }
        }
        reach.rules = (0..syntax.rules.len()).map(|rule| reach.of_rule(syntax, rule)).collect();
        for way in &syntax.ways {
            let mut settings = Vec::new();
            for step in &way.steps {
                if reach.of_symbol(syntax, &routines, &step.symbol).deeds
                    & (deed::EMIT | deed::FILL)
                    != 0
                {
                    break;
                }
                if let Symbol::Action(routine, _) = step.symbol {
                    each_sure(&program.routine(routine).body, &mut |node| {
                        if let Kind::Builtin(Builtin::Set(field), value) = &node.kind
                            && layout.field(*field).store == store
                        {
                            settings.extend(constant(&value[0]).map(|value| (*field, value)));
                        }
                    });
                }
            }
            reach.settings.push(settings);
        }
        reach
    }

    fn of_rule(&self, syntax: &Syntax, rule: usize) -> Power {
        let first = syntax.rules[rule]
            .ways
            .iter()
            .fold(Power::NEVER, |all, &way| all.or(&self.rests[way][0]));
        first.then(&self.tails[rule])
    }

    fn of_symbol(&self, syntax: &Syntax, routines: &[Power], symbol: &Symbol) -> Power {
        match symbol {
            Symbol::Fixed(..) | Symbol::Class(_) => Power { tokens: 1, ..Power::IDLE },
            Symbol::Numeral(_) => Power { tokens: 1, has_numeral: true, ..Power::IDLE },
            Symbol::Table(table) => {
                Power { tokens: table.members[0].tokens.len() as u32, ..Power::IDLE }
            }
            Symbol::Action(routine, _) => routines[routine.index()],
            Symbol::Rule(rule) => self.of_rule(syntax, *rule),
            Symbol::List(list) => {
                let list = &syntax.lists[*list];
                let [first, again] = list.ways.map(|way| self.rests[way][0]);
                let some = first.then(&again.or(&Power::IDLE));
                if list.least == 0 { some.or(&Power::IDLE) } else { some }
            }
        }
    }
}

/// Visits each node of `routine` and of all that it may call.
pub fn each_node<'p>(program: &'p Program, routine: RoutineId, visit: &mut impl FnMut(&'p Node)) {
    let (mut open, mut next) = (vec![routine], 0);
    while let Some(&routine) = open.get(next) {
        next += 1;
        program.routine(routine).body.walk(&mut |node| {
            visit(node);
            open.extend(node.callee().filter(|callee| !open.contains(callee)));
        });
    }
}

/// Visits the statements of `body` that run whatever its arguments are.
fn each_sure(body: &Node, visit: &mut impl FnMut(&Node)) {
    match &body.kind {
        _ if body.any(|node| matches!(node.kind, Kind::Return(_))) => {}
        Kind::Block(statements, value) => {
            statements.iter().chain(value.as_deref()).for_each(|it| each_sure(it, visit));
        }
        _ => visit(body),
    }
}

fn of_routine(program: &Program, layout: &Layout, own: StoreId, routine: RoutineId) -> Power {
    let mut power = Power::IDLE;
    each_node(program, routine, &mut |node| {
        let deed = match node.kind {
            Kind::Emit { store, is_fill, .. } if store == own => {
                if is_fill {
                    deed::FILL
                } else {
                    deed::EMIT
                }
            }
            Kind::Builtin(
                Builtin::Set(id)
                | Builtin::SetBits(id)
                | Builtin::SetDefault(id)
                | Builtin::SetPattern(id),
                _,
            ) => {
                if layout.field(id).store == own {
                    layout.field(id).mark(&mut power.bits);
                }
                0
            }
            Kind::Builtin(Builtin::Label(store), _) if store == own => deed::LABEL,
            Kind::Builtin(Builtin::Origin(store), _) if store == own => deed::ORIGIN,
            Kind::Builtin(Builtin::Pin, _) => deed::PIN,
            Kind::Builtin(Builtin::Align, _) => deed::ALIGN,
            Kind::Builtin(Builtin::Define, _) => deed::DEFINE,
            Kind::Emit { .. } | Kind::Change(mltg_grammar::script::Slot::Variable(_), ..) => 0,
            _ => return,
        };
        power.deeds |= deed | deed::EFFECT;
    });
    each_sure(&program.routine(routine).body, &mut |node| {
        power.passes &= !matches!(node.kind, Kind::Emit { store, .. } if store == own);
    });
    power
}
