//! Gives a cause its verdict and its example, under a budget of work.

use super::causes::Cause;
use super::derivation::Derivation;
use super::draw::Shared;
use super::facts::{Facts, Leading};
use super::{Verdict, ambiguity, context, reparse};
use crate::bnf::{Bnf, Terminal};
use crate::lr::Conflict;
use crate::lr::deepen::{Deepener, Undecided};
use crate::lr::grammar::{Item, Prod, Sym};
use crate::lr::simulate::{Budget, Exhausted};
use mltg_runtime::order::Order;

/// The highest ceiling that `#![lookahead]` can set.
pub const MOST_LOOKAHEAD: usize = 8;

/// Steps of one search, and of all searches of one kind.
const WORK_FOR_ONE: usize = 100_000;
const WORK_FOR_ALL: usize = 1_000_000;
/// What a search still gets when the work for all is spent.
const LEAST_WORK: usize = 2_000;

/// A reduction, or `None` for the shift.
pub type Move = Option<Prod>;

pub struct Finding<'a> {
    pub verdict: Verdict,
    /// The conflict that stands for the cause, and two of its moves. The second is a reduction.
    pub conflict: &'a Conflict,
    pub moves: [Move; 2],
    pub example: Option<([Derivation; 2], Shared)>,
    /// Why the highest ceiling does not decide.
    pub undecided: Option<Undecided>,
}

pub struct Judge<'a> {
    bnf: &'a Bnf,
    facts: &'a Facts<'a>,
    deepener: Deepener<'a>,
    context_work: usize,
    ambiguity_work: usize,
}

fn funded<T>(left: &mut usize, search: impl FnOnce(&mut Budget) -> T) -> T {
    let work = (*left).clamp(LEAST_WORK, WORK_FOR_ONE);
    let mut budget = Budget(work);
    let outcome = search(&mut budget);
    *left = left.saturating_sub(work - budget.0);
    outcome
}

impl<'a> Judge<'a> {
    pub fn new(bnf: &'a Bnf, facts: &'a Facts<'a>) -> Self {
        let deepener = Deepener::new(bnf, facts.grammar, facts.states);
        Self { bnf, facts, deepener, context_work: WORK_FOR_ALL, ambiguity_work: WORK_FOR_ALL }
    }

    pub fn judge<'c>(&mut self, cause: &Cause<'c>) -> Finding<'c> {
        let (mut needed, mut hard) = (self.bnf.lookahead, None);
        for (index, conflict) in cause.conflicts.iter().enumerate() {
            let cell = (conflict.state, conflict.token);
            let mut decide = |ceiling| self.deepener.decide(cell, &conflict.contenders, ceiling);
            match decide(MOST_LOOKAHEAD) {
                // It may take more tokens to see that a move is dead than to choose among the rest.
                Ok(_) => {
                    let least = (needed..MOST_LOOKAHEAD).find(|&ceiling| decide(ceiling).is_ok());
                    needed = least.unwrap_or(MOST_LOOKAHEAD);
                }
                Err(undecided) => {
                    hard = Some((index, undecided));
                    break;
                }
            }
        }
        let (first, undecided) = hard.unzip();
        let mut finding = self.illustrate(&cause.conflicts[first.unwrap_or(0)..]);
        finding.undecided = undecided;
        if first.is_none() && needed > self.bnf.lookahead {
            finding.verdict = Verdict::NeedsLookahead(needed);
        } else if first.is_none() {
            // The construction would have decided, had other conflicts not used up its work.
            finding.undecided = Some(Undecided::OutOfWork);
        } else if finding.verdict != Verdict::Merging
            && let Some(derivations) = self.two_trees(&finding)
        {
            finding.verdict = Verdict::Ambiguous;
            finding.example = Some((derivations, Shared::Sentence));
        }
        finding
    }

    fn two_trees(&mut self, finding: &Finding<'_>) -> Option<[Derivation; 2]> {
        let (facts, conflict) = (self.facts, finding.conflict);
        let leading = facts.leading(conflict.token);
        let items = finding.moves.map(|it| items(facts, conflict, it));
        let search =
            |budget: &mut _| ambiguity::find(facts, &leading, (conflict.state, &items), budget);
        funded(&mut self.ambiguity_work, search).or_else(|| {
            let (examples, _) = finding.example.as_ref().filter(|it| it.1 == Shared::Prefix)?;
            (0..2).find_map(|side| {
                let (known, other) = (&examples[1 - side], finding.moves[side]);
                let search = |budget: &mut _| reparse::with_move(facts, known, other, budget);
                let mut both = examples.clone();
                both[side] = funded(&mut self.context_work, search)?;
                Some(both)
            })
        })
    }

    /// Two moves that are both right after one prefix. If no conflict has such, states were merged.
    fn illustrate<'c>(&mut self, conflicts: &[&'c Conflict]) -> Finding<'c> {
        let facts = self.facts;
        let found = funded(&mut self.context_work, |budget| {
            for &conflict in conflicts {
                let leading = facts.leading(conflict.token);
                budget.spend(facts.grammar.symbols() / 8)?;
                for moves in pairs(conflict) {
                    if let Some(derivations) = derive(facts, &leading, conflict, moves, budget)? {
                        let example = Some((derivations, Shared::Prefix));
                        return Ok(Some(Finding { example, ..Finding::blank(conflict, moves) }));
                    }
                }
            }
            Ok::<_, Exhausted>(None)
        });
        let (conflict, moves) = (conflicts[0], pairs(conflicts[0]).next().unwrap_or_default());
        let mut finding = match found {
            Ok(Some(finding)) => return finding,
            Ok(None) | Err(Exhausted) => Finding::blank(conflict, moves),
        };
        let leading = facts.leading(conflict.token);
        let apart = moves.map(|one| {
            let search = |budget: &mut _| derive(facts, &leading, conflict, [one], budget);
            funded(&mut self.context_work, search).ok().flatten()
        });
        if let [Some([one]), Some([other])] = apart {
            finding.example = Some(([one, other], Shared::Nothing));
            finding.verdict = if found.is_ok() { Verdict::Merging } else { Verdict::NotShown };
        }
        finding
    }
}

fn pairs(conflict: &Conflict) -> impl Iterator<Item = [Move; 2]> {
    let moves = || conflict.candidates.each();
    moves()
        .enumerate()
        .flat_map(move |(at, one)| moves().skip(at + 1).map(move |other| [one, other]))
}

/// The items that make a move, those with the fewest tokens to come first.
pub fn items(facts: &Facts<'_>, conflict: &Conflict, reduction: Move) -> Vec<Item> {
    if let Some(production) = reduction.map(|id| facts.grammar.production(id)) {
        return vec![Item::new(production.first_item.index() + production.right.len())];
    }
    let mut items = facts.uses[Sym::of(conflict.token).index()].clone();
    items.retain(|&item| facts.holds(conflict.state, item));
    items.order_by_key(|item| facts.rest[item.index()]);
    items
}

/// A derivation for each move, all on one stack.
fn derive<const N: usize>(
    facts: &Facts<'_>,
    leading: &Leading,
    conflict: &Conflict,
    moves: [Move; N],
    budget: &mut Budget,
) -> Result<Option<[Derivation; N]>, Exhausted> {
    let productions = moves.iter().flatten().map(|&id| facts.grammar.production(id));
    let waiting = productions.map(|it| vec![(it.left, it.right.len())]).collect();
    let Some(stack) = context::stack(facts, leading, (&[conflict.state], waiting), budget)? else {
        return Ok(None);
    };
    let derivations = moves.iter().map_while(|&one| {
        context::derivation(facts, leading, (&stack, *items(facts, conflict, one).first()?), budget)
    });
    derivations.collect::<Vec<_>>().try_into().map(Some).map_err(|_| Exhausted)
}

impl<'a> Finding<'a> {
    fn blank(conflict: &'a Conflict, moves: [Move; 2]) -> Self {
        Self { verdict: Verdict::NotShown, conflict, moves, example: None, undecided: None }
    }

    pub fn unjudged(cause: &Cause<'a>) -> Self {
        Self::blank(cause.conflicts[0], pairs(cause.conflicts[0]).next().unwrap_or_default())
    }

    /// Tokens that can follow two of the moves, if there are as many as any ceiling allows.
    pub fn longest_shared(&self) -> Option<&[Terminal]> {
        match &self.undecided {
            Some(Undecided::Shared(tokens)) if tokens.len() == MOST_LOOKAHEAD => Some(tokens),
            _ => None,
        }
    }
}
