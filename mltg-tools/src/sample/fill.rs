//! Writes the sentences that a suite lacks. Each gap gets its shortest sentence; those are spliced
//! into longer ones while nothing is lost by it; and what has become needless is dropped.

use mltg_grammar::grammar::InstanceId;
use mltg_runtime::tables::{StateId, Terminal};
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::Sample;
use super::dice::Dice;
use super::trees::{MOST_TOKENS, Trees, Witness};
use super::writer::{Style, Writer};
use crate::coverage::counter::Counter;
use crate::coverage::measure::Measure;
use crate::coverage::model::{Model, Point};
use crate::coverage::suite::{Hits, Part, Suite, small_cover};
use crate::coverage::{Refusal, combination};
use crate::sample::trees::Numbering;

/// The most combinations that are gone through, those that cannot happen included.
const MOST_COMBINATIONS: u32 = 2_000_000;
/// A splice moves so many tokens at an end at most, and tries so many separators.
const MOST_TRIMMED: usize = 2;
const MOST_SEPARATORS: usize = 4;

pub struct Order<'a> {
    pub trees: &'a Trees,
    pub seed: u64,
    /// Splices make no sentence of more tokens.
    pub size: usize,
    /// The rules whose gaps are filled, or none for all.
    pub rules: &'a [InstanceId],
    /// Is told of the combinations gone through, and of all.
    pub progress: &'a dyn Fn(usize, usize),
}

pub struct Filled {
    pub samples: Vec<Sample>,
    /// The gaps for which no text was found.
    pub unfilled: Vec<Part>,
}

/// How a guest goes into a host: before the host's `kept` last tokens, after a separator, and
/// without its own first and last tokens.
#[derive(Clone, Copy)]
struct Splice {
    is_new_the_host: bool,
    kept: usize,
    separator: Option<Terminal>,
    trimmed: (usize, usize),
}

/// A sentence that is still growing.
#[derive(Default)]
struct Draft {
    start: StateId,
    tokens: Vec<Terminal>,
    /// What only it shows so far.
    claims: Vec<Part>,
    /// The sentences that it is made of, in case it cannot be written whole.
    pieces: Vec<(Vec<Terminal>, Vec<u8>)>,
}

struct Filler<'a> {
    measure: &'a Measure,
    size: usize,
    counter: Counter<'a>,
    writer: Writer<'a>,
    dice: Dice<'static>,
    /// The last that worked comes first.
    splices: Vec<Splice>,
    shown: FxHashSet<Part>,
    draft: Draft,
    written: Vec<(StateId, Vec<Terminal>, Vec<u8>)>,
    unfilled: Vec<Part>,
}

pub fn fill(measure: &Measure, suite: &Suite, order: &Order<'_>) -> Result<Filled, Refusal> {
    let Measure { model, units, .. } = measure;
    let is_wanted = |rule| order.rules.is_empty() || order.rules.contains(&rule);
    let wanted: Vec<_> = units.ids().filter(|&unit| is_wanted(units.get(unit).rule)).collect();
    let complexity = |&unit| &measure.complexities[units.get(unit).rule.index()];
    let total: BigUint = wanted.iter().map(complexity).sum();
    let Some(total) = u32::try_from(&total).ok().filter(|&it| it <= MOST_COMBINATIONS) else {
        let largest =
            wanted.iter().max_by_key(|unit| complexity(unit)).map_or("", |&it| &units.get(it).name);
        let message = format!(
            "order {} passes the limit on combinations to fill, {MOST_COMBINATIONS}; `{largest}` has the most",
            measure.order
        );
        return Err(Refusal::new(message).with_help("choose a lower order, or only some rules"));
    };
    let mut filler = Filler {
        measure,
        size: order.size,
        counter: Counter::new(measure),
        writer: Writer::new(&measure.description),
        dice: Dice::new(order.seed, &[]),
        splices: splices(model),
        shown: suite.parts.values.iter().cloned().collect(),
        draft: Draft::default(),
        written: Vec::new(),
        unfilled: Vec::new(),
    };
    let (tallies, mut done) = (measure.tallies()?, 0);
    for &unit in &wanted {
        let rule = units.get(unit).rule;
        for (alternative, tally) in tallies[unit.index()].iter().enumerate() {
            let all = combination::all(model, rule, alternative, measure.order);
            for choices in all.take_while(|_| tally.countable != BigUint::ZERO) {
                done += 1;
                (order.progress)(done, total as usize);
                let part = Part::Combination(unit, choices[..].into());
                if !filler.shown.contains(&part)
                    && measure.combination_excuse(unit, &choices).is_none()
                {
                    filler.add(
                        part,
                        order.trees.with_combination(model, (unit, rule), measure.order, &choices),
                    )?;
                }
            }
        }
        for &id in &model.rule(rule).repetitions {
            for passes in model.repetition(id).counters() {
                let part = Part::Passes(unit, id, passes as u32);
                if !filler.shown.contains(&part)
                    && measure.counter_excuse(tallies, unit, id, passes).is_none()
                {
                    filler.add(part, order.trees.with_passes(model, unit, id, passes))?;
                }
            }
        }
    }
    filler.finish(suite, |part| match part {
        Part::Combination(unit, _) | Part::Passes(unit, ..) => is_wanted(units.get(*unit).rule),
        _ => false,
    })
}

impl Filler<'_> {
    fn add(&mut self, part: Part, witness: Option<Witness>) -> Result<(), Refusal> {
        let Some(Witness { start, text }) = witness else { return Ok(()) };
        let tokens = text.tokens();
        let hits = self
            .counter
            .count_kinds(start, tokens)?
            .filter(|hits| text.length <= MOST_TOKENS && hits.contains_key(&part));
        let Some((mut hits, written)) = hits.and_then(|hits| {
            Some((hits, self.writer.sentence(start, tokens, Style::Varied, &mut self.dice)?))
        }) else {
            self.unfilled.push(part);
            return Ok(());
        };
        self.draft.claims.push(part);
        match self.splice(start, tokens) {
            Some(joined) => (self.draft.tokens, hits) = joined,
            None => {
                self.flush();
                self.draft = Draft { start, tokens: tokens.to_vec(), ..Draft::default() };
            }
        }
        self.draft.pieces.push((tokens.to_vec(), written));
        self.draft.claims.extend(hits.into_keys().filter(|part| self.shown.insert(part.clone())));
        Ok(())
    }

    /// The draft with `new` in it, and what that shows.
    fn splice(&mut self, start: StateId, new: &[Terminal]) -> Option<(Vec<Terminal>, Hits)> {
        let draft = &self.draft;
        if draft.pieces.is_empty()
            || draft.start != start
            || draft.tokens.len() + new.len() >= self.size
        {
            return None;
        }
        let (index, joined) = self.splices.iter().enumerate().find_map(|(index, splice)| {
            let (host, guest) = if splice.is_new_the_host {
                (new, &draft.tokens[..])
            } else {
                (&draft.tokens[..], new)
            };
            let (head, tail) = host.split_at(host.len().checked_sub(splice.kept)?);
            let guest = guest.get(splice.trimmed.0..guest.len().checked_sub(splice.trimmed.1)?)?;
            let tokens = [head, splice.separator.as_slice(), guest, tail].concat();
            let hits = self.counter.count_kinds(start, &tokens).ok()??;
            draft
                .claims
                .iter()
                .all(|part| hits.contains_key(part))
                .then_some((index, (tokens, hits)))
        })?;
        self.splices[..=index].rotate_right(1);
        Some(joined)
    }

    fn flush(&mut self) {
        let Draft { start, tokens, pieces, .. } = std::mem::take(&mut self.draft);
        match (pieces.len() > 1)
            .then(|| self.writer.sentence(start, &tokens, Style::Varied, &mut self.dice))
            .flatten()
        {
            Some(text) => self.written.push((start, tokens, text)),
            None => {
                // What only the whole would have shown is sought again.
                self.size = if pieces.len() > 1 { 0 } else { self.size };
                self.written.extend(pieces.into_iter().map(|(tokens, text)| (start, tokens, text)));
            }
        }
    }

    fn finish(mut self, suite: &Suite, counts: impl Fn(&Part) -> bool) -> Result<Filled, Refusal> {
        self.flush();
        let (mut parts, mut sets) = (Numbering::default(), Vec::new());
        for (start, tokens, _) in &self.written {
            let hits = self.counter.count_kinds(*start, tokens)?.unwrap_or_default();
            let new =
                hits.into_keys().filter(|part| counts(part) && suite.parts.find(part).is_none());
            sets.push(new.map(|part| (parts.number(part), 1)).collect());
        }
        self.unfilled.extend(
            self.shown.into_iter().filter(|it| counts(it) && suite.parts.find(it).is_none()),
        );
        self.unfilled.retain(|part| parts.find(part).is_none());
        self.unfilled.sort_unstable();
        self.unfilled.dedup();
        let sizes: Vec<_> = self.written.iter().map(|it| it.1.len()).collect();
        let chosen = small_cover(&sets, &sizes, &mut vec![1; parts.values.len()]);
        let sample = |index: usize| {
            let (start, _, text) = std::mem::take(&mut self.written[index]);
            Sample::new(&self.measure.description, start, text)
        };
        Ok(Filled { samples: chosen.into_iter().map(sample).collect(), unfilled: self.unfilled })
    }
}

fn splices(model: &Model) -> Vec<Splice> {
    // The tokens that follow a rule's use of itself or begin a pass, the outermost rules' first.
    let token =
        |point| if let &Point::Token(token, _) = model.point(point) { Some(token) } else { None };
    let mut separators = Numbering::default();
    for rule in model.rule_ids() {
        let repetitions = model.rule(rule).repetitions.iter().map(|&id| model.repetition(id));
        let starts = repetitions.map(|it| it.separator.unwrap_or(it.body));
        let recursions =
            model.alternatives(rule).iter().filter_map(|&way| match *model.point(way) {
                Point::Rule(used, next) if used == rule => Some(next),
                _ => None,
            });
        let ways = starts.chain(recursions).flat_map(|at| match model.point(at) {
            Point::Fork(ways) => ways.clone(),
            _ => vec![at],
        });
        ways.filter_map(token).for_each(|token| _ = separators.number(token));
    }
    let mut separators = separators.values;
    separators.sort_by_key(|token| {
        !matches!(&*model.spellings[token.index()], "\";\"" | "\",\"" | "$NL")
    });
    let separators =
        [None].into_iter().chain(separators.into_iter().take(MOST_SEPARATORS).map(Some));
    let (ends, mut splices) = (0..=MOST_TRIMMED, Vec::new());
    for separator in separators {
        for trimmed in ends.clone().flat_map(|first| ends.clone().map(move |last| (first, last))) {
            for (kept, is_new_the_host) in
                ends.clone().flat_map(|kept| [(kept, false), (kept, true)])
            {
                splices.push(Splice { is_new_the_host, kept, separator, trimmed });
            }
        }
    }
    splices.sort_by_key(|it| it.kept + it.trimmed.0 + it.trimmed.1);
    splices
}
