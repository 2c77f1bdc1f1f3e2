//! From the productions of a node and of its helpers to the parts that the node shows.

use std::sync::Arc;

use mltg_grammar::description::Description;
use mltg_grammar::grammar::InstanceId;
use mltg_grammar::lower::route::Turn;
use mltg_runtime::tables::Symbol;
use rustc_hash::FxHashMap;

use super::model::{Model, Point, PointId, RepeatId};
use crate::sample::trees::rule_of;

/// Several repetitions in one node show the product of their passes' combinations.
pub const MOST_COMBINATIONS: usize = 1_000_000;

/// Combinations, each with the number of passes that show it.
pub type Bag = Vec<(Arc<[u32]>, u64)>;

/// What counting needs to know of a production of the tables.
#[derive(Default)]
pub struct Production {
    /// A helper has none.
    pub rule: Option<InstanceId>,
    /// How many of its symbols are helpers, and how many are rules.
    pub helpers: u32,
    pub children: u32,
    alternative: u32,
    /// Its turns, and `None` for each helper.
    script: Vec<Option<Turn>>,
    /// Whether it adds one whole pass to a list, with no repetition inside.
    is_pass: bool,
}

pub fn productions(description: &Description) -> Vec<Production> {
    let (lowered, rules) = (&description.lowered, description.resolved.grammar.instances.len());
    let production = |index: usize| {
        let origin = description.origins[index]?.index();
        let (written, mut turns) =
            (&lowered.bnf.productions[origin], lowered.plans[origin].route.iter().peekable());
        let (rule, alternative) = (rule_of(description, index), written.alternative as u32);
        let mut found = Production { rule, alternative, ..Production::default() };
        for (at, symbol) in written.right.iter().enumerate() {
            found
                .script
                .extend(std::iter::from_fn(|| turns.next_if(|it| it.0 == at)).map(|it| Some(it.1)));
            match symbol {
                Symbol::Nonterminal(used) if used.index() < rules => found.children += 1,
                Symbol::Nonterminal(_) => found.script.push(None),
                Symbol::Terminal(_) => {}
            }
        }
        found.script.extend(turns.map(|it| Some(it.1)));
        found.helpers = found.script.iter().filter(|it| it.is_none()).count() as u32;
        let own: Vec<_> =
            found.script.iter().filter(|it| !matches!(it, Some(Turn::Way(_)))).collect();
        found.is_pass = rule.is_none()
            && written.right.first() == Some(&Symbol::Nonterminal(written.left))
            && matches!(found.script[..], [None, Some(Turn::Separator | Turn::Pass), ..])
            && matches!(
                own[..],
                [None, Some(Turn::Pass)] | [None, Some(Turn::Separator), Some(Turn::Pass)]
            );
        Some(found)
    };
    (0..description.origins.len()).map(|index| production(index).unwrap_or_default()).collect()
}

/// A part of a rule, wherever the rule is used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mark {
    Way(PointId, u32),
    Passes(RepeatId, u32),
}

pub struct Decoded {
    pub rule: InstanceId,
    pub combinations: Arc<Bag>,
    pub marks: Vec<(Mark, u64)>,
    /// For each child, where the rule uses it. It is filled only if equal passes were not folded.
    pub uses: Vec<PointId>,
}

/// The turns of a node whose productions, in the order of their reductions, are `log`. Each comes
/// with the number of equal passes that it stands for.
fn turns(productions: &[Production], log: &[u32], folds: bool) -> Vec<(Turn, u32)> {
    let mut stack: Vec<Vec<(Turn, u32)>> = Vec::new();
    for run in log.chunk_by(|a, b| folds && a == b && productions[*a as usize].is_pass) {
        let production = &productions[run[0] as usize];
        let first = stack.len() - production.helpers as usize;
        let (mut turns, mut helpers) = (Vec::new(), stack.drain(first..));
        for piece in &production.script {
            match piece {
                Some(turn) => turns.push((*turn, run.len() as u32)),
                None if turns.is_empty() => turns = helpers.next().unwrap_or_default(),
                None => turns.extend(helpers.next().unwrap_or_default()),
            }
        }
        drop(helpers);
        stack.push(turns);
    }
    stack.pop().unwrap_or_default()
}

/// The choices of the combinations that are being built, the innermost pass's last.
#[derive(Default)]
struct Draft {
    choices: Vec<u32>,
    /// Where there are several ways to go on.
    bags: Vec<(usize, Arc<Bag>)>,
}

/// A repetition that has begun.
#[derive(Default)]
struct Open {
    /// The lengths of the draft's lists where each pass begins.
    start: (usize, usize),
    passes: u64,
    /// How many equal passes the current piece stands for. A separator stands for none.
    times: u64,
    found: FxHashMap<Arc<[u32]>, u64>,
}

impl Draft {
    fn add(&mut self, bag: Arc<Bag>) {
        match &bag[..] {
            [(only, 1)] => self.choices.extend_from_slice(only),
            _ => self.bags.push((self.choices.len(), bag)),
        }
    }

    /// Moves the combinations of the current piece into `open`. There is nothing past the limit.
    fn finish(&mut self, open: &mut Open) -> Option<()> {
        let mut add = |choices: &[u32], count: u64| match open.found.get_mut(choices) {
            Some(known) => *known = known.saturating_add(count),
            None => _ = open.found.insert(choices.into(), count),
        };
        let bags = &self.bags[open.start.1..];
        if open.times > 0 && bags.is_empty() {
            add(&self.choices[open.start.0..], open.times);
        } else if open.times > 0 {
            let product =
                bags.iter().try_fold(1usize, |product, it| product.checked_mul(it.1.len()));
            let mut whole = Vec::new();
            for mut number in 0..product.filter(|&it| it <= MOST_COMBINATIONS)? {
                let (mut copied, mut count) = (open.start.0, 1);
                whole.clear();
                for (at, bag) in bags {
                    let (choices, passes) = &bag[number % bag.len()];
                    whole.extend(self.choices[copied..*at].iter().chain(choices.iter()));
                    (number, copied, count) = (number / bag.len(), *at, count.max(*passes));
                }
                whole.extend(&self.choices[copied..]);
                add(&whole, count.saturating_mul(open.times));
            }
        }
        self.choices.truncate(open.start.0);
        self.bags.truncate(open.start.1);
        (open.found.len() <= MOST_COMBINATIONS).then_some(())
    }
}

/// `children` has each child's combinations one order lower, or nothing at order 0. Equal passes
/// are taken together if it `folds`. The error is the rule that passed [`MOST_COMBINATIONS`].
pub fn decode(
    model: &Model,
    productions: &[Production],
    log: &[u32],
    children: Vec<Arc<Bag>>,
    folds: bool,
) -> Result<Decoded, InstanceId> {
    let own = &productions[log[log.len() - 1] as usize];
    let rule = own.rule.expect("a node's last production is its rule's");
    let turns = [(Turn::Way(own.alternative), 1)].into_iter().chain(turns(productions, log, folds));
    let (mut at, mut children, mut uses) = (model.entry(rule), children.into_iter(), Vec::new());
    let (mut draft, mut outer, mut marks) = (Draft::default(), Vec::new(), FxHashMap::default());
    let mut open = Open { times: 1, ..Open::default() };
    for (turn, times) in turns {
        match (turn, model.point(at)) {
            (Turn::Way(way), _) => {
                draft.choices.push(way);
                *marks.entry(Mark::Way(at, way)).or_default() += u64::from(times);
            }
            (Turn::Open, _) => {
                draft.choices.push(0);
                let start = (draft.choices.len(), draft.bags.len());
                outer.push(std::mem::replace(&mut open, Open { start, ..Open::default() }));
            }
            (Turn::Done, &Point::Between(id)) => {
                draft.finish(&mut open).ok_or(rule)?;
                let done = std::mem::replace(&mut open, outer.pop().unwrap_or_default());
                let passes = done.passes.min(model.repetition(id).many() as u64);
                *marks.entry(Mark::Passes(id, passes as u32)).or_default() += 1;
                if passes > 0 {
                    draft.choices[done.start.0 - 1] = 1;
                    draft.add(Arc::new(done.found.into_iter().collect()));
                }
            }
            _ => {
                draft.finish(&mut open).ok_or(rule)?;
                open.times = if turn == Turn::Pass { times.into() } else { 0 };
                open.passes += open.times;
            }
        }
        at = model.after_turn(at, turn);
        while let point @ (Point::Token(_, next) | Point::Rule(_, next)) = model.point(at) {
            if matches!(point, Point::Rule(..)) && !folds {
                uses.push(at);
                children.next().into_iter().for_each(|bag| draft.add(bag));
            }
            at = *next;
        }
    }
    draft.finish(&mut open).ok_or(rule)?;
    let combinations = Arc::new(open.found.into_iter().collect());
    Ok(Decoded { rule, combinations, marks: marks.into_iter().collect(), uses })
}
