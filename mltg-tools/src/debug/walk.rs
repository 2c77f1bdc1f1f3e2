//! From a wrong value back to the word that made it wrong from right ones.
//!
//! The inputs of a wrong value are asked about in the order of the thesis's priorities. The way to a
//! word counts as one more input, and a word that should have written a value and did not is found
//! as the cycle at which that value turns wrong.

use std::collections::BTreeMap;
use std::io;

use super::Timeline;
use crate::simulate::{ADDRESS, CellId};

/// Priorities are counted over so many cycles. An older value counts as having no inputs.
const HORIZON: u64 = 200;

/// A cell that is found wrong so often hands its fault on to itself, and its history is bisected.
const MOST_REPEATS: u32 = 3;

/// A turning point is looked for at these distances, before the rest is bisected.
const NEAR: [u64; 3] = [1, 3, 12];

/// So many "don't know"s are asked around, in one place.
const MOST_DOUBTS: usize = 8;

/// What `cell` holds at `step`. For [`ADDRESS`], the whole way there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact {
    pub cell: CellId,
    pub step: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Right,
    Wrong,
    /// The run should not be at this word at all.
    Astray,
    Unknown,
}

pub trait Oracle {
    /// `timeline` is at the step of `fact`. An error ends the walk.
    fn ask(&mut self, timeline: &mut Timeline<'_>, fact: Fact) -> io::Result<Answer>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Word(Finding),
    /// The cell is wrong before any word has run.
    Initial(CellId),
    NothingWrong,
}

/// The word of `cycle` left `cell` wrong, although the `inputs` and the way there were right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub cycle: u64,
    pub cell: CellId,
    pub inputs: Vec<CellId>,
    /// Other cycles that may be at fault, for want of an answer.
    pub suspects: Vec<u64>,
}

pub struct Walk<'w, 'a> {
    timeline: &'w mut Timeline<'a>,
    oracle: &'w mut dyn Oracle,
    answers: BTreeMap<Fact, Answer>,
    suspects: Vec<u64>,
    pub questions: usize,
}

impl<'w, 'a> Walk<'w, 'a> {
    pub fn new(timeline: &'w mut Timeline<'a>, oracle: &'w mut dyn Oracle) -> Self {
        Self { timeline, oracle, answers: BTreeMap::new(), suspects: Vec::new(), questions: 0 }
    }

    /// Starts from `cells` at `step`, some of which may be wrong.
    pub fn start_in_doubt(&mut self, cells: &[CellId], step: u64) -> io::Result<Verdict> {
        match self.first_wrong(cells, step)? {
            Some(wrong) => self.start_at(wrong),
            None if self.is_wrong(Fact { cell: ADDRESS, step })? => {
                self.start_at(Fact { cell: ADDRESS, step })
            }
            None => Ok(Verdict::NothingWrong),
        }
    }

    /// Each turn goes to an earlier step, or finds the turning point of the same fact.
    pub fn start_at(&mut self, mut wrong: Fact) -> io::Result<Verdict> {
        let (mut repeats, mut right_at) = (BTreeMap::new(), None);
        loop {
            let Fact { cell, step } = wrong;
            self.answers.insert(wrong, Answer::Wrong);
            self.suspects.clear();
            let count = repeats.entry(cell).and_modify(|count| *count += 1).or_insert(1);
            let is_bisected = cell == ADDRESS || *count >= MOST_REPEATS || right_at.is_some();
            let written = if is_bisected { None } else { self.timeline.last_write(cell, step)? };
            let cycle = match written {
                Some(cycle) => cycle,
                None => match self.turning_point(wrong, right_at.take())? {
                    Ok(cycle) => cycle,
                    Err(other) if other == wrong || other.step == 0 => {
                        return Ok(Verdict::Initial(other.cell));
                    }
                    Err(other) => {
                        wrong = other;
                        continue;
                    }
                },
            };
            let (influence, shape) =
                (self.timeline.influence(cycle)?, &self.timeline.program().shape);
            let inputs = Vec::from_iter(influence.inputs(shape, cell));
            let (path, result) =
                (Fact { cell: ADDRESS, step: cycle }, Fact { cell, step: cycle + 1 });
            if let Some(input) = self.first_wrong(&inputs, cycle)? {
                wrong = input;
            } else if written.is_some() && self.ask(result)? == Answer::Right {
                right_at = Some(result.step);
            } else if self.is_wrong(path)? {
                wrong = path;
            } else if self.ask(result)? == Answer::Astray && cell != ADDRESS {
                wrong = Fact { cell: ADDRESS, step: result.step };
            } else {
                let mut suspects = std::mem::take(&mut self.suspects);
                suspects.sort_unstable();
                suspects.dedup();
                return Ok(Verdict::Word(Finding { cycle, cell, inputs, suspects }));
            }
        }
    }

    fn ask(&mut self, fact: Fact) -> io::Result<Answer> {
        if let Some(&answer) = self.answers.get(&fact) {
            return Ok(answer);
        }
        self.timeline.seek(fact.step)?;
        self.questions += 1;
        let answer = match self.oracle.ask(self.timeline, fact)? {
            Answer::Astray if fact.cell == ADDRESS => Answer::Wrong,
            answer => answer,
        };
        self.answers.insert(fact, answer);
        Ok(answer)
    }

    fn is_wrong(&mut self, fact: Fact) -> io::Result<bool> {
        Ok(self.ask(fact)? == Answer::Wrong)
    }

    /// Asks by priority. For a value that the oracle cannot judge, its own inputs stand in.
    fn first_wrong(&mut self, cells: &[CellId], step: u64) -> io::Result<Option<Fact>> {
        let (mut facts, mut doubts) = (self.by_priority(cells, step)?, 0);
        let mut next = 0;
        while let Some(&fact) = facts.get(next) {
            next += 1;
            match self.ask(fact)? {
                Answer::Right => {}
                Answer::Wrong => return Ok(Some(fact)),
                Answer::Astray => return Ok(Some(Fact { cell: ADDRESS, ..fact })),
                Answer::Unknown => {
                    let Some(cycle) = self.timeline.last_write(fact.cell, fact.step)? else {
                        continue;
                    };
                    self.suspects.push(cycle);
                    doubts += 1;
                    if doubts <= MOST_DOUBTS {
                        let shape = &self.timeline.program().shape;
                        let inputs = self.timeline.influence(cycle)?.inputs(shape, fact.cell);
                        facts.extend(self.by_priority(&Vec::from_iter(inputs), cycle)?);
                    }
                }
            }
        }
        Ok(None)
    }

    fn by_priority(&mut self, cells: &[CellId], step: u64) -> io::Result<Vec<Fact>> {
        let mut facts = Vec::from_iter(cells.iter().map(|&cell| Fact { cell, step }));
        if facts.len() > 1 {
            let priorities = self.timeline.priorities(step)?;
            let priority = |fact: &Fact| priorities.get(&fact.cell).copied().unwrap_or(1.0);
            facts.sort_by(|one, other| priority(other).total_cmp(&priority(one)));
        }
        Ok(facts)
    }

    /// A cycle before which the cell of `wrong` is right, and after which it is not. Or else what is
    /// wrong instead: the cell at the start, or the way to a step.
    fn turning_point(
        &mut self,
        wrong: Fact,
        right_at: Option<u64>,
    ) -> io::Result<Result<u64, Fact>> {
        // The steps before `low` lead up to a right one, and `high` is wrong.
        let (mut low, mut high) = (right_at.map_or(0, |step| step + 1), wrong.step);
        let mut near = NEAR.into_iter();
        while low < high {
            let middle = low + (high - low) / 2;
            let aim =
                near.next().map_or(middle, |distance| high.saturating_sub(distance).max(middle));
            let around =
                (0..MOST_DOUBTS as u64).flat_map(|by| [aim.saturating_sub(by), aim + by + 1]);
            let mut told = None;
            for step in around.filter(|step| (low..high).contains(step)) {
                told = Some((step, self.ask(Fact { step, ..wrong })?))
                    .filter(|it| it.1 != Answer::Unknown);
                if told.is_some() {
                    break;
                }
            }
            match told {
                Some((step, Answer::Right)) => low = step + 1,
                Some((step, Answer::Astray)) => return Ok(Err(Fact { cell: ADDRESS, step })),
                Some((step, _)) => high = step,
                None => {
                    self.suspects.extend((low.saturating_sub(1)..high - 1).rev().take(MOST_DOUBTS));
                    break;
                }
            }
        }
        Ok(high.checked_sub(1).ok_or(Fact { step: 0, ..wrong }))
    }
}

impl Timeline<'_> {
    /// The thesis's priority of each value at `step` that is not 1: one more than that of a single
    /// input, and the sum of those of several.
    pub fn priorities(&mut self, step: u64) -> io::Result<BTreeMap<CellId, f64>> {
        let mut priorities = BTreeMap::new();
        for cycle in step.saturating_sub(HORIZON)..step {
            let influence = self.influence(cycle)?;
            let new = Vec::from_iter(influence.writes.iter().map(|(&cell, write)| {
                let inputs =
                    write.sources.iter().map(|it| priorities.get(it).copied().unwrap_or(1.0));
                (cell, inputs.sum::<f64>() + f64::from(write.sources.len() <= 1))
            }));
            priorities.extend(new);
        }
        Ok(priorities)
    }
}
