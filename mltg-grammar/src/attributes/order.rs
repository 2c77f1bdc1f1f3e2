//! Fixes the order of the equations, after Kastens' ordered attribute grammars (1980).
//!
//! The attributes of each symbol are split into visits, and each form gets a sequence of equations
//! and visits to its children. Where a form has no such sequence, the order that it needs is added to
//! the child's symbol and all is tried again. What depends on a circular attribute, and everything if
//! no order is found, is left to the run.

use super::model::*;
use crate::sorted::{SortedMap, SortedSet};

/// When an equation with a fixed place runs.
#[derive(Clone, Default)]
pub struct Time {
    pub position: usize,
    /// For place 0, the number of the visit; for a child, how many visits to it are over.
    pub visits: Vec<usize>,
}

/// Pairs of slots of one symbol, of which the first must come before the second.
type Before = Vec<SortedSet<(SlotId, SlotId)>>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Equation(usize),
    Visit(u32, usize),
    /// The end of a visit to the form's own node.
    Leave(usize),
}

struct Partition {
    /// For each slot, its visit.
    visits: Vec<usize>,
    /// For each symbol, how many it has.
    counts: Vec<usize>,
}

/// Sets the states, and what runs on demand. It gives the time of each other equation.
pub fn schedule(model: &mut Attributes) -> Vec<Time> {
    let mut flows = vec![Vec::new(); model.slots.len()];
    let mut sources = flows.clone();
    for equation in &model.equations {
        for (input, target) in
            equation.inputs().filter_map(|input| Some((input.slot, equation.target?.slot)))
        {
            flows[input.index()].push(target);
            sources[target.index()].push(input);
        }
    }
    let circular =
        || (0..model.slots.len()).map(SlotId::new).filter(|&it| model.start_value(it).is_some());
    let (is_late, feeds_cycle) = (reached(&flows, circular()), reached(&sources, circular()));
    for equation in &mut model.equations {
        let waits = equation.inputs().chain(equation.target).any(|it| is_late[it.slot.index()]);
        equation.is_on_demand = waits;
        equation.is_iterated = equation
            .target
            .is_some_and(|it| is_late[it.slot.index()] && feeds_cycle[it.slot.index()]);
    }
    let mut before: Before = vec![SortedSet::new(); model.symbols.len()];
    while induce(model, &mut before) {
        let partition = partition(model, &before, &is_late);
        match model
            .form_ids()
            .map(|form| sequence(model, form, &partition, &before))
            .collect::<Result<Vec<_>, _>>()
        {
            Ok(sequences) => return states(model, &sequences, &partition.counts),
            Err(Some((first, second)))
                if before[model.slot(first).symbol.index()].insert((first, second)) => {}
            Err(_) => break,
        }
    }
    model.equations.iter_mut().for_each(|equation| equation.is_on_demand = true);
    vec![Time::default(); model.equations.len()]
}

fn reached(edges: &[Vec<SlotId>], from: impl Iterator<Item = SlotId>) -> Vec<bool> {
    let (mut is_reached, mut open) = (vec![false; edges.len()], from.collect::<Vec<_>>());
    while let Some(slot) = open.pop() {
        if !std::mem::replace(&mut is_reached[slot.index()], true) {
            open.extend(&edges[slot.index()]);
        }
    }
    is_reached
}

/// All that a path of one or more `edges` leads to from `from`.
pub fn successors(
    edges: &SortedMap<Occurrence, Vec<Occurrence>>,
    from: Occurrence,
) -> SortedSet<Occurrence> {
    let (mut found, mut open) = (SortedSet::new(), vec![from]);
    while let Some(next) = open.pop() {
        open.extend(edges.get(&next).into_iter().flatten().filter(|&&it| found.insert(it)));
    }
    found
}

/// Adds each order that some form implies, and says whether they are still free of cycles.
fn induce(model: &Attributes, before: &mut Before) -> bool {
    let places = |form: FormId| [(0, model.form(form).symbol)].into_iter().chain(model.nodes(form));
    let mut users = vec![Vec::new(); model.symbols.len()];
    model
        .form_ids()
        .for_each(|form| places(form).for_each(|(_, symbol)| users[symbol.index()].push(form)));
    let mut open: SortedSet<FormId> = model.form_ids().collect();
    while let Some(form) = open.pop_last() {
        let mut edges: SortedMap<Occurrence, Vec<Occurrence>> = SortedMap::new();
        for equation in model.equations_of(form).iter().filter(|it| !it.is_on_demand) {
            equation.inputs().for_each(|input| {
                edges.entry_or(input, Default::default()).extend(equation.target)
            });
        }
        for (place, symbol) in places(form) {
            for &(first, slot) in &before[symbol.index()] {
                edges
                    .entry_or(Occurrence { place, slot: first }, Default::default())
                    .push(Occurrence { place, slot });
            }
        }
        for &from in edges.keys() {
            for to in successors(&edges, from).into_iter().filter(|to| to.place == from.place) {
                if to == from {
                    return false;
                }
                let (first, second) = (model.slot(from.slot), model.slot(to.slot));
                let is_local = first.flow == Flow::Local || second.flow == Flow::Local;
                if !is_local && before[first.symbol.index()].insert((from.slot, to.slot)) {
                    open.extend(users[first.symbol.index()].iter().copied());
                }
            }
        }
    }
    true
}

/// Each attribute goes to the earliest visit that can have it.
fn partition(model: &Attributes, before: &Before, is_late: &[bool]) -> Partition {
    let (mut visits, mut counts) = (vec![0; model.slots.len()], vec![1; model.symbols.len()]);
    for (symbol, pairs) in before.iter().enumerate() {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &(first, second) in pairs.iter().filter(|pair| !is_late[pair.1.index()]) {
                let turns = (model.slot(first).flow, model.slot(second).flow)
                    == (Flow::Synthesized, Flow::Inherited);
                let least = visits[first.index()] + usize::from(turns);
                if visits[second.index()] < least {
                    (visits[second.index()], has_changed) = (least, true);
                    counts[symbol] = counts[symbol].max(least + 1);
                }
            }
        }
    }
    Partition { visits, counts }
}

/// If there is no sequence, it may give two attributes of a child that the form needs in that order.
fn sequence(
    model: &Attributes,
    form: FormId,
    partition: &Partition,
    before: &Before,
) -> Result<Vec<Event>, Option<(SlotId, SlotId)>> {
    let visit = |it: Occurrence| partition.visits[it.slot.index()];
    let fixed =
        || model.form(form).equations.clone().filter(|&index| !model.equations[index].is_on_demand);
    // For each event those that it waits for, and the attribute for which it does.
    let mut waits: SortedMap<Event, Vec<(Event, Option<SlotId>)>> = SortedMap::new();
    let own_visits = partition.counts[model.form(form).symbol.index()];
    for number in 0..own_visits {
        waits.insert(
            Event::Leave(number),
            number.checked_sub(1).map(|it| (Event::Leave(it), None)).into_iter().collect(),
        );
    }
    for (place, symbol) in model.nodes(form) {
        for number in 0..partition.counts[symbol.index()] {
            let earlier = number.checked_sub(1).map(|it| (Event::Visit(place, it), None));
            waits.insert(Event::Visit(place, number), earlier.into_iter().collect());
        }
    }
    for index in fixed() {
        let equation = &model.equations[index];
        let source = |input: Occurrence| match (
            fixed().find(|&it| model.equations[it].target == Some(input)),
            input.place,
        ) {
            (Some(definer), _) => Some(Event::Equation(definer)),
            (None, 0) => visit(input).checked_sub(1).map(Event::Leave),
            (None, place) => Some(Event::Visit(place, visit(input))),
        };
        waits.insert(
            Event::Equation(index),
            equation.inputs().filter_map(|it| Some((source(it)?, Some(it.slot)))).collect(),
        );
        if let Some(target) = equation.target.filter(|it| model.slot(it.slot).flow != Flow::Local) {
            let user = if target.place == 0 {
                Event::Leave(visit(target))
            } else {
                Event::Visit(target.place, visit(target))
            };
            waits
                .entry_or(user, Default::default())
                .push((Event::Equation(index), Some(target.slot)));
        }
    }
    // What could take a value runs after what only looks at it, here or in a child.
    let takes = |it: &Read| it.is_owned && it.ty.cost() == Cost::Unknown;
    let delay = |event: &Event| match *event {
        Event::Equation(index) => match &model.equations[index] {
            Equation { body: Body::Copy, target, .. } => {
                1 + 2 * u8::from(target.is_some_and(|it| it.place == 0))
            }
            equation => 3 * u8::from(equation.reads.iter().any(takes)),
        },
        Event::Visit(..) => 2,
        Event::Leave(_) => 4,
    };
    let mut events = Vec::new();
    while !waits.is_empty() {
        let is_ready =
            |needs: &[(Event, _)]| needs.iter().all(|(need, _)| !waits.contains_key(need));
        let ready = waits.iter().filter(|(_, needs)| is_ready(needs)).map(|(event, _)| *event);
        let Some(event) = ready.min_by_key(delay) else {
            return Err(needless_order(model, &waits, before));
        };
        waits.remove(&event);
        events.push(event);
    }
    Ok(events)
}

/// Follows the events that wait round a cycle, to a child whose result waits for an inherited
/// attribute only because they share a visit.
fn needless_order(
    model: &Attributes,
    waits: &SortedMap<Event, Vec<(Event, Option<SlotId>)>>,
    before: &Before,
) -> Option<(SlotId, SlotId)> {
    let (mut event, mut path) = (*waits.keys().next()?, Vec::new());
    while path.iter().all(|(seen, _)| *seen != event) {
        let &(next, slot) = waits[&event].iter().find(|(need, _)| waits.contains_key(need))?;
        path.push((event, slot));
        event = next;
    }
    let cycle = path.into_iter().skip_while(|(seen, _)| *seen != event);
    let steps: Vec<(Event, SlotId)> =
        cycle.filter_map(|(event, slot)| Some((event, slot?))).collect();
    (0..steps.len()).find_map(|index| match (steps[index], steps[(index + 1) % steps.len()]) {
        ((_, result), (Event::Visit(..), inherited)) => {
            (!before[model.slot(result).symbol.index()].contains(&(inherited, result)))
                .then_some((result, inherited))
        }
        _ => None,
    })
}

/// Cuts the sequences into states, and leaves out the visits in which nothing happens.
fn states(model: &mut Attributes, sequences: &[Vec<Event>], counts: &[usize]) -> Vec<Time> {
    let visits = |form: FormId| {
        sequences[form.index()].split(|it| matches!(it, Event::Leave(_))).enumerate()
    };
    let child = |model: &Attributes, form: FormId, place: u32| {
        model.form(form).children[place as usize - 1].symbol.unwrap_or_default()
    };
    let (mut busy, mut known) = (SortedSet::new(), None);
    while known.replace(busy.len()) != Some(busy.len()) {
        for form in model.form_ids() {
            for (number, events) in visits(form) {
                if events.iter().any(|&event| !matches!(event, Event::Visit(place, inner) if !busy.contains(&(child(model, form, place), inner)))) {
                    busy.insert((model.form(form).symbol, number));
                }
            }
        }
    }
    let forms = model.forms.len() as u32;
    busy.iter().for_each(|&(symbol, number)| {
        model.symbols[symbol.index()].visits.push(number as u32 * forms)
    });
    let mut free = forms * counts.iter().max().map_or(0, |&most| most as u32);
    let mut times = vec![Time::default(); model.equations.len()];
    for form in model.form_ids() {
        let mut time = Time { position: 0, visits: vec![0; model.form(form).children.len() + 1] };
        for (number, events) in visits(form) {
            time.visits[0] = number;
            let mut state = State {
                number: number as u32 * forms + form.0,
                equations: Vec::new(),
                visit: None,
            };
            for &event in events {
                let next = match event {
                    Event::Visit(place, inner) => {
                        time.visits[place as usize] += 1;
                        if !busy.contains(&(child(model, form, place), inner)) {
                            continue;
                        }
                        Some((place, inner as u32 * forms, None))
                    }
                    _ => None,
                };
                if let Some((_, _, resume)) = &mut state.visit {
                    *resume = Some(free);
                    model.states.push(std::mem::replace(
                        &mut state,
                        State { number: free, equations: Vec::new(), visit: None },
                    ));
                    free += 1;
                }
                state.visit = next;
                if let Event::Equation(index) = event {
                    time.position += 1;
                    times[index] = time.clone();
                    state.equations.push(EquationId::new(index));
                }
            }
            if !state.equations.is_empty() || state.visit.is_some() {
                model.states.push(state);
            }
        }
    }
    times
}
