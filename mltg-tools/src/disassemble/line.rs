//! The text of a derivation that has reached its goal.

use std::rc::Rc;

use mltg_grammar::script::StoreId;

use super::solve::{Hole, Role};
use super::state::{Bindings, Event, Frame, Scene, State};
use super::term::{Value, digest};

/// The tokens for one goal: as a rule, those of one word.
#[derive(Clone)]
pub struct Line {
    pub tokens: Vec<Rc<str>>,
    pub cost: u32,
    /// The addresses that it uses, in order, and for each whether by a label.
    pub uses: Vec<(StoreId, usize, bool)>,
    /// The words that its constraints tie together.
    pub bound: Vec<(StoreId, usize)>,
    pub names: Vec<((StoreId, usize), Rc<str>)>,
    /// The values that it uses by name.
    pub constants: Vec<i128>,
    /// For each store, how many words it gives.
    pub emitted: Vec<usize>,
    /// Whether it has a name that may stand only once.
    pub is_unique: bool,
    /// The derivation after it, with nothing open.
    pub after: State,
}

impl Line {
    /// Nothing if a token cannot be spelt, or the text is banned.
    pub fn new(scene: &Scene<'_>, state: &State) -> Option<Self> {
        let holes = &state.unknowns.holes;
        let mut events: Vec<&Event> = state.trail.iter().collect();
        events.reverse();
        let mut texts: Vec<Rc<str>> = vec![Rc::default(); holes.len()];
        for event in &events {
            if let &&Event::Hole(index) = event {
                texts[index] = scene.machine.speller.fill(&holes[index], scene, index)?;
            }
        }
        let spelt = |events: &[&Event]| -> Vec<Rc<str>> {
            let tokens = |event: &&Event| match **event {
                Event::Text(ref text) => vec![text.clone()],
                Event::Hole(index) => tokens_of(&holes[index], &texts[index]),
                _ => Vec::new(),
            };
            events.iter().flat_map(tokens).filter(|text| !text.is_empty()).collect()
        };
        let events = [in_order(&events), events]
            .into_iter()
            .find(|it| !scene.banned.contains(&digest(&spelt(it))))?;
        let (mut uses, mut bound, mut names) = (Vec::new(), Vec::new(), Vec::new());
        let place = |term| state.unknowns.value(term).map(|address| address as usize);
        for event in &events {
            match event {
                Event::Use { store, address, by_label } => {
                    uses.push((*store, place(address)?, *by_label))
                }
                Event::Bound(store, address) => bound.push((*store, place(address)?)),
                Event::Named(store, address, text) => {
                    names.push(((*store, place(address)?), text.clone()))
                }
                _ => {}
            }
        }
        let numbers: Vec<i128> = holes.iter().map(|hole| hole.value).collect();
        Some(Self {
            tokens: spelt(&events),
            cost: state.cost,
            uses,
            bound,
            names,
            constants: holes
                .iter()
                .filter(|it| matches!(it.role, Role::Constant))
                .map(|it| it.value)
                .collect(),
            emitted: state.rows.iter().map(|row| row.emitted).collect(),
            is_unique: holes.iter().any(|it| matches!(it.role, Role::Name | Role::Defined)),
            after: closed(state, &|value| value.closed(&numbers, &texts)),
        })
    }
}

fn tokens_of(hole: &Hole, text: &str) -> Vec<Rc<str>> {
    match &hole.role {
        Role::Member(table) => table
            .members
            .iter()
            .find(|it| it.code == hole.value)
            .map(|it| it.tokens.clone())
            .unwrap_or_default(),
        _ => vec![format!("{}{text}{}", hole.prefix, hole.suffix).into()],
    }
}

/// The same, with the items of each list in the order in which the description has their kinds.
fn in_order<'e>(events: &[&'e Event]) -> Vec<&'e Event> {
    // For each open list, where its items start.
    let (mut sorted, mut lists): (Vec<&Event>, Vec<Vec<usize>>) = (Vec::new(), Vec::new());
    for &event in events {
        match event {
            Event::ListStart => lists.push(Vec::new()),
            Event::Item { .. } => {
                lists.last_mut().into_iter().for_each(|starts| starts.push(sorted.len()))
            }
            Event::Emit => lists.clear(),
            Event::ListEnd => sort_items(&mut sorted, &lists.pop().unwrap_or_default()),
            _ => {}
        }
        sorted.push(event);
    }
    sorted
}

fn sort_items(events: &mut Vec<&Event>, starts: &[usize]) {
    let Some(&first) = starts.first() else { return };
    let (mut separators, mut items) = (Vec::new(), Vec::new());
    for (index, &start) in starts.iter().enumerate() {
        let item = &events[start..starts.get(index + 1).copied().unwrap_or(events.len())];
        let length = match item {
            [Event::Item { has_separator: true }, Event::Text(_), ..] => 2,
            [Event::Item { has_separator: true }, ..] => return,
            _ => 1,
        };
        separators.push(item[..length].to_vec());
        items.push(item[length..].to_vec());
    }
    let ways = |item: &Vec<&Event>| -> Vec<usize> {
        item.iter()
            .filter_map(|event| if let Event::Choice(way) = event { Some(*way) } else { None })
            .collect()
    };
    items.sort_by_cached_key(ways);
    events.truncate(first);
    events.extend(
        separators
            .into_iter()
            .zip(items)
            .flat_map(|(separator, item)| separator.into_iter().chain(item)),
    );
}

/// `state` as the start of the next search.
fn closed(state: &State, close: &impl Fn(&Value) -> Value) -> State {
    let is_open = |frame: &Frame| match frame {
        Frame::Way { bindings, .. } | Frame::Rule { bindings, .. } => {
            bindings.iter().any(|it| it.1.is_open())
        }
        Frame::Tails { value, .. } => value.is_open(),
        Frame::List { items, bindings, .. } => {
            items.is_open() || bindings.iter().any(|it| it.1.is_open())
        }
    };
    let close_all = |bindings: &Bindings| {
        let all: Vec<_> = bindings.iter().collect();
        all.into_iter()
            .rev()
            .fold(Bindings::default(), |all, (slot, value)| all.push((*slot, close(value))))
    };
    let depth = state
        .frames
        .iter()
        .enumerate()
        .filter(|(_, frame)| is_open(frame))
        .last()
        .map_or(0, |it| it.0 + 1);
    let mut after =
        State { frames: state.frames.clone(), rows: state.rows.clone(), ..State::default() };
    let frames: Vec<Frame> = (0..depth).filter_map(|_| after.frames.pop()).collect();
    for mut frame in frames.into_iter().rev() {
        match &mut frame {
            Frame::Way { bindings, .. } | Frame::Rule { bindings, .. } => {
                *bindings = close_all(bindings)
            }
            Frame::Tails { value, .. } => *value = close(value),
            Frame::List { items, bindings, .. } => {
                (*items, *bindings) = (close(items), close_all(bindings))
            }
        }
        after.push(frame);
    }
    after.variables = Rc::new(state.variables.iter().map(close).collect());
    Rc::make_mut(&mut after.rows).iter_mut().for_each(|row| row.emitted = 0);
    after
}
