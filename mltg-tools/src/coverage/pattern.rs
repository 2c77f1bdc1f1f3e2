//! Patterns that name combinations. They are matched a symbol at a time, so that the combinations
//! which they name can be counted without listing them.

use std::collections::HashSet;

use mltg_grammar::grammar::InstanceId;
use mltg_runtime::tables::Terminal;

use super::combination::Step;
use super::model::{Model, Point};

mltg_runtime::index_type! {
    PatternId(u32);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Element {
    Token(Terminal),
    /// A rule, with the pattern for its own combination if there is one.
    Rule(InstanceId, Option<PatternId>),
    /// `..`
    Any,
}

pub struct Pattern {
    pub rule: InstanceId,
    pub elements: Vec<Element>,
    /// The least order at which it can match.
    pub order: usize,
}

#[derive(Clone, Copy)]
pub enum Seen<'a> {
    Token(Terminal),
    /// A rule, and the patterns that its combination matches.
    Rule(InstanceId, &'a [PatternId]),
}

/// The patterns that still fit, each with the number of its elements that have been matched.
pub type Progress = Vec<(PatternId, usize)>;

#[derive(Default)]
pub struct Patterns(pub Vec<Pattern>);

impl Patterns {
    pub fn get(&self, id: PatternId) -> &Pattern {
        &self.0[id.index()]
    }

    pub fn begin(&self, rule: InstanceId) -> Progress {
        let ids = (0..self.0.len()).map(PatternId::new).filter(|&id| self.get(id).rule == rule);
        self.skip_any(ids.map(|id| (id, 0)))
    }

    pub fn step(&self, progress: &Progress, seen: Seen<'_>) -> Progress {
        self.skip_any(progress.iter().filter_map(|&(id, at)| {
            let fits = match (*self.get(id).elements.get(at)?, seen) {
                (Element::Any, _) => return Some((id, at)),
                (Element::Token(wanted), Seen::Token(token)) => wanted == token,
                (Element::Rule(wanted, inner), Seen::Rule(rule, matched)) => {
                    wanted == rule && inner.is_none_or(|inner| matched.contains(&inner))
                }
                _ => false,
            };
            fits.then_some((id, at + 1))
        }))
    }

    pub fn matched(&self, progress: &Progress) -> Vec<PatternId> {
        progress
            .iter()
            .filter(|&&(id, at)| at == self.get(id).elements.len())
            .map(|it| it.0)
            .collect()
    }

    fn skip_any(&self, places: impl Iterator<Item = (PatternId, usize)>) -> Progress {
        let mut progress = Vec::new();
        for (id, at) in places {
            let skipped = self.get(id).elements[at..].iter().take_while(|&&it| it == Element::Any);
            progress.extend((at..=at + skipped.count()).map(|at| (id, at)));
        }
        progress.sort_unstable();
        progress.dedup();
        progress
    }

    /// The patterns that a combination of `rule` matches, and those that one inside it matches.
    pub fn of_steps(&self, rule: InstanceId, steps: &[Step]) -> (Vec<PatternId>, Vec<PatternId>) {
        let (mut progress, mut outer, mut inner) = (self.begin(rule), Vec::new(), Vec::new());
        for &step in steps {
            progress = match step {
                Step::Token(token) => self.step(&progress, Seen::Token(token)),
                Step::Rule(rule) => self.step(&progress, Seen::Rule(rule, &[])),
                Step::Enter(rule) => {
                    outer.push((progress, rule));
                    self.begin(rule)
                }
                Step::Leave => {
                    let (matched, (before, rule)) =
                        (self.matched(&progress), outer.pop().unwrap_or_default());
                    inner.extend(&matched);
                    self.step(&before, Seen::Rule(rule, &matched))
                }
                Step::Pass | Step::PassEnd => progress,
            };
        }
        (self.matched(&progress), inner)
    }

    /// Whether some way through its rule matches it, given that its inner patterns can match.
    pub fn can_match(&self, model: &Model, id: PatternId) -> bool {
        let all: Vec<_> = (0..self.0.len()).map(PatternId::new).collect();
        let first = self.skip_any([(id, 0)].into_iter());
        let (mut open, mut seen) = (vec![(model.entry(self.get(id).rule), first)], HashSet::new());
        while let Some((at, progress)) = open.pop() {
            if progress.is_empty() || !seen.insert((at, progress.clone())) {
                continue;
            }
            match *model.point(at) {
                Point::End if self.matched(&progress).is_empty() => {}
                Point::End => return true,
                Point::Token(token, next) => {
                    open.push((next, self.step(&progress, Seen::Token(token))))
                }
                Point::Rule(rule, next) => {
                    open.push((next, self.step(&progress, Seen::Rule(rule, &all))))
                }
                Point::Fork(ref ways) => {
                    open.extend(ways.iter().map(|&way| (way, progress.clone())))
                }
                Point::Between(id) => open.push((model.repetition(id).after, progress)),
                Point::Open(id) => {
                    let repetition = model.repetition(id);
                    open.extend(
                        (repetition.bounds.least == 0)
                            .then(|| (repetition.after, progress.clone())),
                    );
                    open.push((repetition.body, progress));
                }
            }
        }
        false
    }
}
