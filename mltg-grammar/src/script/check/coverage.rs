//! Whether the arms of a `match` leave a value out.
//!
//! This is the usefulness test of Maranget's "Warnings for pattern matching", with a work list in
//! place of recursion, and with numbers split at the ends of the ranges that the arms name.

use mltg_runtime::order::Order;

/// The most rows that one `match` may have looked at.
pub const MOST_WORK: usize = 2_000_000;

/// The values that a pattern takes.
#[derive(Clone, Debug)]
pub enum Cover {
    Any,
    /// One text out of endlessly many.
    Text,
    Range(i128, i128),
    Bool(bool),
    None,
    Some(Box<Cover>),
    Tuple(Vec<Cover>),
    Either(Vec<Cover>),
}

/// The numbers that can occur in a place.
#[derive(Clone, Debug, Default)]
pub enum Domain {
    #[default]
    All,
    /// Ranges with both ends included, and the name of a facility for those that are one.
    Ranges(Vec<(i128, i128, Option<String>)>),
    Tuple(Vec<Domain>),
}

pub enum Coverage {
    Complete,
    /// Written as a pattern.
    Missing(String),
    TooMuchWork,
}

/// One choice on the way to a missing value.
#[derive(Clone)]
enum Step {
    Leaf(String),
    Group(&'static str, usize),
}

/// Rows and columns are stacks: the next place to look at is last.
struct Matrix<'c> {
    rows: Vec<Vec<&'c Cover>>,
    columns: Vec<&'c Domain>,
    steps: Vec<Step>,
}

pub fn coverage(arms: &[Cover], domain: &Domain) -> Coverage {
    let rows = arms.iter().map(|arm| vec![arm]).collect();
    let mut pending = vec![Matrix { rows, columns: vec![domain], steps: Vec::new() }];
    let mut work = 0;
    while let Some(mut matrix) = pending.pop() {
        if matrix.rows.is_empty() {
            return Coverage::Missing(spell(&mut matrix.steps.into_iter()));
        }
        if matrix.rows.iter().any(|row| row.iter().all(|cover| matches!(cover, Cover::Any))) {
            continue;
        }
        let domain = matrix.columns.pop().unwrap_or(&Domain::All);
        let heads = heads(std::mem::take(&mut matrix.rows));
        if let Some(Cover::Range(..)) = first_test(&heads) {
            for (takers, step) in pieces(&heads, domain).into_iter().rev() {
                let rows: Vec<_> = takers.into_iter().map(|row| heads[row].1.clone()).collect();
                work += (rows.len() + 1) * (matrix.columns.len() + 1);
                if work > MOST_WORK {
                    return Coverage::TooMuchWork;
                }
                pending.push(matrix.after(step, Vec::new(), rows));
            }
        } else {
            work += heads.len() * (matrix.columns.len() + 1);
            pending.extend(matrix.split(&heads, domain).into_iter().rev());
        }
        if work > MOST_WORK {
            return Coverage::TooMuchWork;
        }
    }
    Coverage::Complete
}

type Head<'c> = (&'c Cover, Vec<&'c Cover>);

/// Takes the next place off each row, with a row for each choice of an `|`.
fn heads(mut rows: Vec<Vec<&Cover>>) -> Vec<Head<'_>> {
    let mut heads = Vec::new();
    while let Some(mut row) = rows.pop() {
        match row.pop().unwrap_or(&Cover::Any) {
            Cover::Either(choices) => {
                rows.extend(choices.iter().map(|choice| [&row[..], &[choice]].concat()));
            }
            head => heads.push((head, row)),
        }
    }
    heads
}

fn first_test<'c>(heads: &[Head<'c>]) -> Option<&'c Cover> {
    heads.iter().map(|head| head.0).find(|cover| !matches!(cover, Cover::Any))
}

/// Cuts `domain` into pieces that no range divides, each with the rows that take it.
fn pieces(heads: &[Head<'_>], domain: &Domain) -> Vec<(Vec<usize>, Step)> {
    let all = [(i128::MIN, i128::MAX, None)];
    let ranges = if let Domain::Ranges(ranges) = domain { &ranges[..] } else { &all[..] };
    let bounds = |head: &Head<'_>| match *head.0 {
        Cover::Range(low, high) => (low, high),
        _ => (i128::MIN, i128::MAX),
    };
    let mut cuts: Vec<i128> = ranges.iter().map(|range| range.0).collect();
    for (low, high) in heads.iter().map(bounds) {
        cuts.extend([low, high.saturating_add(1)]);
    }
    cuts.order();
    cuts.dedup();
    let mut pieces = Vec::new();
    for (low, high, name) in ranges {
        let within = &cuts[cuts.partition_point(|cut| cut < low)..];
        for &cut in within.iter().take_while(|&cut| cut <= high) {
            let takes =
                |&row: &usize| (bounds(&heads[row]).0..=bounds(&heads[row]).1).contains(&cut);
            let shown = match name {
                Some(name) => name.clone(),
                None if cut == i128::MIN => "_".to_owned(),
                None => cut.to_string(),
            };
            pieces.push(((0..heads.len()).filter(takes).collect(), Step::Leaf(shown)));
        }
    }
    pieces
}

impl<'c> Matrix<'c> {
    fn after(&self, step: Step, inner: Vec<&'c Domain>, rows: Vec<Vec<&'c Cover>>) -> Self {
        let columns = self.columns.iter().copied().chain(inner.into_iter().rev()).collect();
        Self { rows, columns, steps: self.steps.iter().cloned().chain([step]).collect() }
    }

    /// A matrix for each form that a value which is not a number can have.
    fn split(&self, heads: &[Head<'c>], domain: &'c Domain) -> Vec<Self> {
        type Parts<'p> = dyn Fn(&Cover) -> Option<&[Cover]> + 'p;
        let case = |step: Step, inner: Vec<&'c Domain>, parts: &Parts<'_>| {
            let rows = heads.iter().filter_map(|(head, rest)| {
                let mut row = rest.clone();
                match head {
                    Cover::Any => row.extend(inner.iter().map(|_| &Cover::Any)),
                    _ => row.extend(parts(head)?.iter().rev()),
                }
                Some(row)
            });
            let rows = rows.collect();
            self.after(step, inner, rows)
        };
        let leaf = |text: &str, takes: &dyn Fn(&Cover) -> bool| {
            case(Step::Leaf(text.to_owned()), Vec::new(), &|cover| takes(cover).then_some(&[]))
        };
        match first_test(heads) {
            Some(Cover::Bool(_)) => vec![
                leaf("false", &|cover| matches!(cover, Cover::Bool(false))),
                leaf("true", &|cover| matches!(cover, Cover::Bool(true))),
            ],
            Some(Cover::None | Cover::Some(_)) => vec![
                leaf("None", &|cover| matches!(cover, Cover::None)),
                case(Step::Group("Some", 1), vec![domain], &|cover| match cover {
                    Cover::Some(inner) => Some(std::slice::from_ref(inner)),
                    _ => None,
                }),
            ],
            Some(Cover::Tuple(parts)) => {
                let inner = match domain {
                    Domain::Tuple(inner) if inner.len() == parts.len() => inner.iter().collect(),
                    _ => vec![&Domain::All; parts.len()],
                };
                vec![case(Step::Group("", parts.len()), inner, &|cover| match cover {
                    Cover::Tuple(parts) => Some(parts),
                    _ => None,
                })]
            }
            _ => vec![leaf("_", &|_| false)],
        }
    }
}

fn spell(steps: &mut impl Iterator<Item = Step>) -> String {
    match steps.next() {
        Some(Step::Leaf(text)) => text,
        Some(Step::Group(name, count)) => {
            let parts: Vec<String> = (0..count).map(|_| spell(steps)).collect();
            format!("{name}({})", parts.join(", "))
        }
        None => "_".to_owned(),
    }
}
