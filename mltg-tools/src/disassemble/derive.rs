//! The steps of a leftmost derivation, which runs the actions as it passes them.

use std::rc::Rc;

use super::reach::deed;
use super::run::outcomes;
use super::search::Search;
use super::solve::Role;
use super::state::{Bindings, Event, Frame, State};
use super::syntax::{Outcome, Symbol};
use super::term::{Term, Value, digest};

/// How often in a row something may be repeated that brings the word no nearer, and what it costs.
const MOST_IDLE: u32 = 2;
const IDLE_COST: u32 = 3;

/// The most items of a list whose value an action takes.
const MOST_ITEMS: usize = 64;

impl Search<'_> {
    /// Takes each way from the fork at which `state` stands, as far as the next fork.
    pub fn expand(&mut self, mut state: State) {
        let (syntax, mut open) = (&self.scene.machine.syntax, Vec::new());
        let enter = |mut state: State, way, at, bindings| {
            state.record(Event::Choice(way));
            state.push(Frame::Way { way, at, bindings });
            state
        };
        match state.frames.pop() {
            Some(Frame::Rule { rule, bindings }) => {
                if !syntax.rules[rule].tails.is_empty() {
                    state.push(Frame::Tails { rule, value: Value::Unit });
                }
                for &way in syntax.rules[rule].ways.iter().filter(|&&way| self.suits(&state, way)) {
                    open.push(enter(state.clone(), way, 0, bindings.clone()));
                }
            }
            Some(Frame::Tails { rule, value }) => {
                let (power, mut longer) = (self.reach().rules[rule], state.clone());
                let is_pure = power.deeds & deed::EFFECT == 0;
                // A number says all that arithmetic on numbers could.
                if if is_pure { !power.has_numeral } else { self.repeats(&mut longer) } {
                    longer.push(Frame::Tails { rule, value: Value::Unit });
                    for &way in &syntax.rules[rule].tails {
                        let first = syntax.ways[way].steps[0].slot;
                        let bindings =
                            first.map(|slot| Bindings::default().push((slot, value.clone())));
                        open.push(enter(longer.clone(), way, 1, bindings.unwrap_or_default()));
                    }
                }
                give(self, &mut state, value, &[]);
                open.insert(0, state);
            }
            Some(Frame::List { list: index, count, items, bindings }) => {
                let (list, mut longer) = (&syntax.lists[index], state.clone());
                let is_free = count < list.least.max(1) || list.has_value && count < MOST_ITEMS;
                if count < list.most && (is_free || !list.has_value && self.repeats(&mut longer)) {
                    if is_free && self.takes_any() {
                        longer.mark = Some((self.needs(&longer).count, digest(&longer.variables)));
                    }
                    // Where the count no longer matters, it must not tell states apart.
                    let matters = list.has_value || list.most != usize::MAX;
                    let next = if matters { count + 1 } else { (count + 1).min(list.least.max(1)) };
                    longer.push(Frame::List {
                        list: index,
                        count: next,
                        items: items.clone(),
                        bindings: bindings.clone(),
                    });
                    longer.record(Event::Item { has_separator: count > 0 && list.has_separator });
                    longer.push(Frame::Way { way: list.ways[count.min(1)], at: 0, bindings });
                    open.push(longer);
                }
                if count >= list.least {
                    state.record(Event::ListEnd);
                    give(self, &mut state, items, &[]);
                    open.insert(0, state);
                }
            }
            frame => {
                frame.into_iter().for_each(|frame| state.push(frame));
                open.push(state);
            }
        }
        open.reverse();
        while let Some(state) = open.pop() {
            let first = open.len();
            self.advance(state, &mut open);
            open[first..].reverse();
        }
    }

    /// Whether one more item is worth trying.
    fn repeats(&self, state: &mut State) -> bool {
        let now = (self.needs(state).count, digest(&state.variables));
        let is_idle =
            state.mark.replace(now).is_some_and(|then| then.0 <= now.0 && then.1 == now.1);
        state.idle = if is_idle { state.idle + 1 } else { 0 };
        state.cost += if is_idle { IDLE_COST } else { 0 };
        state.idle <= if self.takes_any() { 0 } else { MOST_IDLE }
    }

    fn takes_any(&self) -> bool {
        self.scene.target().is_some_and(|target| target.is_any)
    }

    /// Goes on to the next fork. An action ends the walk too, and its outcomes go to `open`.
    fn advance(&mut self, mut state: State, open: &mut Vec<State>) {
        let syntax = &self.scene.machine.syntax;
        while let Some(Frame::Way { .. }) = state.frames.top() {
            let Some(Frame::Way { way: index, at, bindings }) = state.frames.pop() else { break };
            let way = &syntax.ways[index];
            self.work += 1;
            let Some(step) = way.steps.get(at) else {
                let export = |&(outer, inner, wraps): &(_, Option<_>, bool)| {
                    let value = inner.map(|inner| bindings.get(inner));
                    (outer, if wraps { Value::of_items(value) } else { value.unwrap_or_default() })
                };
                let exports: Vec<_> = way.exports.iter().map(export).collect();
                give(self, &mut state, way.value.value(|slot| bindings.get(slot)), &exports);
                continue;
            };
            // A rule that ends in a rule leaves nothing behind, however long the program is.
            let is_last = at + 1 == way.steps.len()
                && way.exports.is_empty()
                && matches!(way.value, Outcome::Unit);
            if !(is_last
                && matches!(step.symbol, Symbol::Rule(rule) if !syntax.rules[rule].is_group))
            {
                state.push(Frame::Way { way: index, at: at + 1, bindings: bindings.clone() });
            }
            if step.recurs && !self.repeats(&mut state) {
                return;
            }
            let value = match &step.symbol {
                Symbol::Fixed(text) => {
                    state.cost += 1;
                    state.record(Event::Text(text.clone()));
                    Value::Text(text.clone())
                }
                Symbol::Numeral(terminal) => {
                    Value::Int(Term::Hole(hole(&mut state, Role::Numeral, *terminal)))
                }
                Symbol::Class(terminal) => Value::Token(hole(&mut state, Role::Name, *terminal)),
                Symbol::Table(table) => Value::Int(Term::Hole(hole(
                    &mut state,
                    Role::Member(table.clone()),
                    Default::default(),
                ))),
                &Symbol::Rule(rule) => {
                    let bindings =
                        if syntax.rules[rule].is_group { bindings } else { Bindings::default() };
                    state.push(Frame::Rule { rule, bindings });
                    break;
                }
                &Symbol::List(list) => {
                    state.record(Event::ListStart);
                    state.push(Frame::List {
                        list,
                        count: 0,
                        items: Value::of_items(None),
                        bindings,
                    });
                    break;
                }
                Symbol::Action(routine, slots) => {
                    let arguments: Vec<Value> =
                        slots.iter().map(|&slot| bindings.get(slot)).collect();
                    self.work += 2 * outcomes(
                        self.scene,
                        &state,
                        *routine,
                        &arguments,
                        |mut state, value| {
                            give(self, &mut state, value, &[]);
                            open.push(state);
                        },
                    );
                    return;
                }
            };
            give(self, &mut state, value, &[]);
        }
        self.offer(state);
    }
}

fn hole(
    state: &mut State,
    role: Role,
    terminal: mltg_runtime::tables::Terminal,
) -> super::term::HoleId {
    state.cost +=
        if let Role::Member(table) = &role { table.members[0].tokens.len() as u32 } else { 1 };
    let id = Rc::make_mut(&mut state.unknowns).add(role, terminal);
    state.record(Event::Hole(id.0));
    id
}

/// Hands the value of a finished part to the frame that waits for it.
fn give(search: &Search<'_>, state: &mut State, value: Value, exports: &[(usize, Value)]) {
    let syntax = &search.scene.machine.syntax;
    let frame = match state.frames.top() {
        Some(Frame::Way { way, at, bindings }) => {
            let own = syntax.ways[*way].steps[at - 1].slot.map(|slot| (slot, value));
            if own.is_none() && exports.is_empty() {
                return;
            }
            let bindings =
                exports.iter().cloned().chain(own).fold(bindings.clone(), |all, it| all.push(it));
            Frame::Way { way: *way, at: *at, bindings }
        }
        Some(&Frame::Tails { rule, .. }) => Frame::Tails { rule, value },
        Some(&Frame::List { list, count, ref items, ref bindings })
            if syntax.lists[list].has_value =>
        {
            let items = Value::of_items(items.items().iter().cloned().chain([value]));
            Frame::List { list, count, items, bindings: bindings.clone() }
        }
        _ => return,
    };
    state.frames.pop();
    state.push(frame);
}
