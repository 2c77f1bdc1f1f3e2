//! Ways to make one sentence of two. They are guesses, which a parse has to confirm.

use mltg_runtime::tables::Terminal;

use super::trees::Numbering;
use crate::coverage::model::{Model, Point};

/// A splice moves so many tokens at an end at most, and tries so many separators.
const MOST_TRIMMED: usize = 2;
const MOST_SEPARATORS: usize = 4;

/// How a guest goes into a host: before the host's `kept` last tokens, after a separator, and
/// without its own first and last tokens.
#[derive(Clone, Copy)]
pub struct Splice {
    is_new_the_host: bool,
    kept: usize,
    separator: Option<Terminal>,
    trimmed: (usize, usize),
}

impl Splice {
    pub fn join(&self, old: &[Terminal], new: &[Terminal]) -> Option<Vec<Terminal>> {
        let (host, guest) = if self.is_new_the_host { (new, old) } else { (old, new) };
        let (head, tail) = host.split_at(host.len().checked_sub(self.kept)?);
        let guest = guest.get(self.trimmed.0..guest.len().checked_sub(self.trimmed.1)?)?;
        Some([head, self.separator.as_slice(), guest, tail].concat())
    }
}

/// The simplest come first.
pub fn splices(model: &Model) -> Vec<Splice> {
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
