//! Finds the last reader of each value, which takes it without a clone, and the attributes that share
//! their values.

use super::model::*;
use super::order::Time;
use crate::sorted::{SortedMap, SortedSet};

/// A copy that nothing reads would keep the others from taking the value.
pub fn add_releases(model: &mut Attributes) {
    let copies = model.equations.iter().filter(|it| matches!(it.body, Body::Copy));
    let copied: SortedSet<SlotId> = copies.filter_map(|it| Some(it.target?.slot)).collect();
    let read: SortedSet<(FormId, Occurrence)> =
        model.equations.iter().flat_map(|it| it.inputs().map(|input| (it.form, input))).collect();
    let targets = model.equations.iter().filter_map(|it| Some((it.form, it.target?)));
    let locals: Vec<_> =
        targets.filter(|(_, it)| model.slot(it.slot).flow == Flow::Local).collect();
    let mut releases = Vec::new();
    for form in model.form_ids() {
        let locals = locals.iter().filter(|it| it.0 == form).map(|it| it.1);
        let own = model
            .flowing(model.form(form).symbol, Flow::Inherited)
            .map(|slot| Occurrence { place: 0, slot });
        let results = model.nodes(form).flat_map(|(place, symbol)| {
            model.flowing(symbol, Flow::Synthesized).map(move |slot| Occurrence { place, slot })
        });
        for unread in own
            .chain(locals)
            .chain(results)
            .filter(|&it| copied.contains(&it.slot) && !read.contains(&(form, it)))
        {
            let ty = &model.slot(unread.slot).ty;
            if ty.cost() == Cost::Unknown && model.start_value(unread.slot).is_none() {
                let read = Read {
                    is_owned: false,
                    ..Read::new(Source::Attribute(unread), ty.clone(), String::new())
                };
                releases.push(Equation::new(
                    form,
                    model.form(form).span,
                    Origin::Hidden,
                    None,
                    Body::Release,
                    vec![read],
                ));
            }
        }
    }
    model.equations.extend(releases);
}

/// On the time line of one node: a visit `n` is at `2n + 1`, and the time before it at `2n`.
fn moment(equation: &Equation, time: &Time, place: u32) -> usize {
    if equation.is_on_demand {
        usize::MAX
    } else {
        2 * time.visits[place as usize] + usize::from(place == 0)
    }
}

pub fn assign(model: &mut Attributes, times: &[Time]) {
    // For a slot, and whether from its own node: when it is last read.
    let mut latest: SortedMap<(SlotId, bool), usize> = SortedMap::new();
    let mut readers: SortedMap<(FormId, Occurrence), Vec<(usize, usize)>> = SortedMap::new();
    for &start in model.starts.iter().flatten() {
        for slot in model.flowing(start, Flow::Synthesized) {
            latest.insert((slot, false), usize::MAX);
        }
    }
    for (index, (equation, time)) in model.equations.iter().zip(times).enumerate() {
        for input in equation.inputs() {
            let position = if equation.is_on_demand { usize::MAX } else { time.position };
            readers.entry_or((equation.form, input), Default::default()).push((index, position));
            if !matches!(equation.body, Body::Release) {
                let last = latest.entry_or((input.slot, input.place == 0), Default::default());
                *last = moment(equation, time, input.place).max(*last);
            }
        }
    }
    for (index, time) in times.iter().enumerate() {
        for number in 0..model.equations[index].reads.len() {
            let equation = &model.equations[index];
            let Some(input) = equation.reads[number].occurrence() else { continue };
            let (rivals, others) =
                (&readers[&(equation.form, input)], latest.get(&(input.slot, input.place != 0)));
            let position = if equation.is_on_demand { usize::MAX } else { time.position };
            let is_last = rivals.iter().filter(|(_, other)| *other >= position).count() == 1
                && others.is_none_or(|&other| other < moment(equation, time, input.place))
                && !matches!(equation.body, Body::Check(..));
            let is_only = is_last && rivals.len() == 1 && others.is_none();
            let read = &mut model.equations[index].reads[number];
            (read.is_last, read.is_only) = (is_last, is_only);
        }
    }
    share(model);
    for equation in &mut model.equations {
        let is_free = !equation.is_iterated && matches!(equation.body, Body::Rust(_));
        for read in &mut equation.reads {
            let is_shared =
                read.occurrence().is_some_and(|it| model.slots[it.slot.index()].is_shared);
            read.is_owned |=
                read.ty.cost() != Cost::Unknown || read.is_only && is_free && !is_shared;
        }
    }
}

impl Attributes {
    /// For a copy that makes no clone, its source and its target.
    pub fn aliasing(&self, equation: &Equation) -> Option<(Occurrence, Occurrence)> {
        let (source, target) = (equation.reads.first()?.occurrence()?, equation.target?);
        let is_circular = self.start_value(source.slot).or(self.start_value(target.slot)).is_some();
        let is_costly = self.slot(source.slot).ty.cost() == Cost::Unknown;
        (matches!(equation.body, Body::Copy) && is_costly && !is_circular)
            .then_some((source, target))
    }
}

fn share(model: &mut Attributes) {
    let (mut open, mut targets) = (Vec::new(), vec![Vec::new(); model.slots.len()]);
    for equation in &model.equations {
        if let Some((source, target)) = model.aliasing(equation) {
            targets[source.slot.index()].push(target.slot);
            open.extend(
                (!equation.reads[0].is_last || equation.is_iterated).then_some(source.slot),
            );
        }
    }
    while let Some(slot) = open.pop() {
        if !std::mem::replace(&mut model.slots[slot.index()].is_shared, true) {
            open.extend(&targets[slot.index()]);
        }
    }
}
