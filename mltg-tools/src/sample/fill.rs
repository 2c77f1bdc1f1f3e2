//! Writes the sentences that a suite lacks. Each gap gets its shortest sentence; those are spliced
//! into longer ones while nothing is lost by it; and what has become needless is dropped.

use mltg_grammar::grammar::InstanceId;
use mltg_runtime::tables::{StateId, Terminal};
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::Sample;
use super::dice::Dice;
use super::random::Grower;
use super::splice::{Splice, splices};
use super::trees::{MOST_TOKENS, Numbering, Seeker, Trees, Witness};
use super::writer::{Style, Writer};
use crate::coverage::counter::Counter;
use crate::coverage::measure::Measure;
use crate::coverage::suite::{Hits, Part, Suite, small_cover};
use crate::coverage::units::UnitId;
use crate::coverage::{Refusal, combination};

/// The most combinations that are gone through, those that cannot happen included.
const MOST_COMBINATIONS: u32 = 2_000_000;
/// The splices that are always tried.
const LIKELY_SPLICES: usize = 8;
/// The random sentences that are tried for parts whose shortest one cannot be written, and the
/// tokens by which they may pass the shortest of all.
const RANDOM_TRIES: usize = 400;
const RANDOM_GROWTH: usize = 24;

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

/// A sentence that is still growing.
#[derive(Default)]
struct Draft {
    start: StateId,
    tokens: Vec<Terminal>,
    /// What only it shows so far.
    claims: Vec<Part>,
    is_begun: bool,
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
    /// Whether a sentence could not be written.
    has_lost: bool,
    /// How often in a row no splice has worked.
    failures: u32,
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
        has_lost: false,
        failures: 0,
    };
    filler.go_through(&wanted, order, total as usize)?;
    if filler.has_lost {
        // What only a splice would have shown is sought again, with no splices.
        filler.size = 0;
        (filler.shown, filler.has_lost) = (filler.really_shown(suite)?, false);
        filler.go_through(&wanted, order, total as usize)?;
    }
    if filler.has_lost {
        filler.try_at_random(suite, order.trees)?;
    }
    filler.finish(suite, |part| match part {
        Part::Combination(unit, _) | Part::Passes(unit, ..) => is_wanted(units.get(*unit).rule),
        _ => false,
    })
}

impl Filler<'_> {
    /// What the suite and the sentences that could be written show.
    fn really_shown(&mut self, suite: &Suite) -> Result<FxHashSet<Part>, Refusal> {
        let mut shown: FxHashSet<Part> = suite.parts.values.iter().cloned().collect();
        for (start, tokens, _) in &self.written {
            let hits = self.counter.count_kinds(*start, tokens)?;
            shown.extend(hits.into_iter().flatten().map(|it| it.0));
        }
        Ok(shown)
    }

    /// The lexer may refuse a part's shortest sentence and take a longer one, as where `#` at the
    /// start of a line is a directive.
    fn try_at_random(&mut self, suite: &Suite, trees: &Trees) -> Result<(), Refusal> {
        let (mut shown, grower) = (self.really_shown(suite)?, Grower::new(trees));
        let starts = 0..self.measure.description.resolved.grammar.starts.len();
        let roots =
            starts.flat_map(|it| Grower::roots(trees, it).into_iter().map(move |root| (it, root)));
        let roots: Vec<_> = roots.filter(|(_, (_, least))| *least < MOST_TOKENS).collect();
        for _ in 0..RANDOM_TRIES {
            let Some(&(start, (root, least))) = self.dice.pick(&roots) else { break };
            let (start, size) =
                (StateId::new(start), least + self.dice.below(RANDOM_GROWTH) as u32);
            let Some(tokens) = grower.grow(trees, root, size, &mut self.dice) else { continue };
            let hits = self.counter.count_kinds(start, &tokens)?.unwrap_or_default();
            if hits.keys().any(|part| !shown.contains(part))
                && let Some(text) =
                    self.writer.sentence(start, &tokens, Style::Varied, &mut self.dice)
            {
                shown.extend(hits.into_keys());
                self.written.push((start, tokens, text));
            }
        }
        Ok(())
    }

    fn go_through(
        &mut self,
        wanted: &[UnitId],
        order: &Order<'_>,
        total: usize,
    ) -> Result<(), Refusal> {
        let (measure, mut done) = (self.measure, 0);
        let (model, tallies) = (&measure.model, measure.tallies()?);
        for &unit in wanted {
            let rule = measure.units.get(unit).rule;
            let mut seeker = Seeker::new(order.trees, model, (unit, rule), measure.order);
            for (alternative, tally) in tallies[unit.index()].iter().enumerate() {
                let all = combination::all(model, rule, alternative, measure.order);
                for choices in all.take_while(|_| tally.countable != BigUint::ZERO) {
                    done += 1;
                    (order.progress)(done, total);
                    let part = Part::Combination(unit, choices[..].into());
                    if !self.shown.contains(&part)
                        && measure.combination_excuse(unit, &choices).is_none()
                    {
                        self.add(part, seeker.find(&choices))?;
                    }
                }
            }
            for &id in &model.rule(rule).repetitions {
                for passes in model.repetition(id).counters() {
                    let part = Part::Passes(unit, id, passes as u32);
                    if !self.shown.contains(&part)
                        && measure.counter_excuse(tallies, unit, id, passes).is_none()
                    {
                        self.add(part, order.trees.with_passes(model, unit, id, passes))?;
                    }
                }
            }
        }
        self.flush();
        Ok(())
    }

    fn add(&mut self, part: Part, witness: Option<Witness>) -> Result<(), Refusal> {
        let Some(Witness { start, text }) = witness else { return Ok(()) };
        if text.length > MOST_TOKENS {
            self.unfilled.push(part);
            return Ok(());
        }
        let tokens = text.tokens();
        self.draft.claims.push(part.clone());
        let hits = match self.splice(start, tokens) {
            Some((joined, hits)) => {
                self.draft.tokens = joined;
                hits
            }
            None => {
                self.flush();
                let Some(hits) =
                    self.counter.count_kinds(start, tokens)?.filter(|it| it.contains_key(&part))
                else {
                    self.unfilled.push(part);
                    return Ok(());
                };
                self.draft = Draft { start, tokens: tokens.to_vec(), ..Draft::default() };
                hits
            }
        };
        self.draft.is_begun = true;
        self.draft.claims.extend(hits.into_keys().filter(|part| self.shown.insert(part.clone())));
        Ok(())
    }

    /// The draft with `new` in it, and what that shows.
    fn splice(&mut self, start: StateId, new: &[Terminal]) -> Option<(Vec<Terminal>, Hits)> {
        let draft = &self.draft;
        if !draft.is_begun || draft.start != start || draft.tokens.len() + new.len() >= self.size {
            return None;
        }
        // Where nothing has worked for long, all splices are tried only now and then.
        self.failures += 1;
        let tried = if self.failures.is_power_of_two() || self.failures.is_multiple_of(64) {
            usize::MAX
        } else {
            LIKELY_SPLICES
        };
        let (index, joined) =
            self.splices.iter().take(tried).enumerate().find_map(|(index, splice)| {
                let tokens = splice.join(&draft.tokens, new)?;
                let hits = self.counter.count_kinds(start, &tokens).ok()??;
                draft
                    .claims
                    .iter()
                    .all(|part| hits.contains_key(part))
                    .then_some((index, (tokens, hits)))
            })?;
        self.failures = 0;
        self.splices[..=index].rotate_right(1);
        Some(joined)
    }

    fn flush(&mut self) {
        let Draft { start, tokens, is_begun, .. } = std::mem::take(&mut self.draft);
        let mut write = |tokens: Vec<Terminal>| {
            let text = self.writer.sentence(start, &tokens, Style::Varied, &mut self.dice)?;
            Some((start, tokens, text))
        };
        if is_begun {
            let whole = write(tokens);
            self.has_lost |= whole.is_none();
            self.written.extend(whole);
        }
    }

    fn finish(mut self, suite: &Suite, counts: impl Fn(&Part) -> bool) -> Result<Filled, Refusal> {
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
