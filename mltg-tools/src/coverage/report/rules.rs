//! The parts of a rule, with what the suite has made of them.

use num_bigint::BigUint;

use crate::coverage::suite::Count;

#[derive(Clone, PartialEq, Eq)]
pub enum Status {
    Covered,
    Gap,
    /// With the plan's reason.
    Excluded(String),
    Impossible,
}

impl Status {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Covered => "covered",
            Self::Gap => "gap",
            Self::Excluded(_) => "excluded",
            Self::Impossible => "impossible",
        }
    }
}

/// A combination or a counter.
pub struct Row {
    pub text: String,
    pub alternative: usize,
    /// Its choices, or its repetition and passes. They order the rows.
    pub key: Vec<u32>,
    pub status: Status,
    pub count: Count,
    /// For a gap, a shortest input that fills it.
    pub example: Option<String>,
}

pub struct Alternative {
    pub text: String,
    pub line: usize,
    pub hits: u64,
    pub covered: u64,
    pub total: BigUint,
}

pub struct Rule {
    pub name: String,
    pub line: usize,
    pub complexity: BigUint,
    /// The combinations that can happen and are not excluded, and those of them that were shown.
    pub total: BigUint,
    pub covered: u64,
    pub excluded: BigUint,
    pub count: Count,
    /// The rules that use it, each with the line.
    pub used_in: Vec<(String, usize)>,
    pub alternatives: Vec<Alternative>,
    /// For each group and option: its text, its line, and how often each of its ways was taken.
    pub groups: Vec<(String, usize, Vec<u64>)>,
    /// All that were shown, and the first of the others.
    pub combinations: Vec<Row>,
    pub counters: Vec<Row>,
    pub is_wished: bool,
}

impl Rule {
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.combinations.iter().chain(&self.counters)
    }

    pub fn all_covered(&self) -> u64 {
        self.covered + self.counters.iter().filter(|it| it.status == Status::Covered).count() as u64
    }

    pub fn all_countable(&self) -> BigUint {
        &self.total
            + self
                .counters
                .iter()
                .filter(|it| matches!(it.status, Status::Covered | Status::Gap))
                .count()
    }

    pub fn impossible(&self) -> BigUint {
        &self.complexity - &self.total - &self.excluded
    }

    /// The number of gaps that have no row.
    pub fn unlisted(&self) -> BigUint {
        let listed = self
            .combinations
            .iter()
            .filter(|it| matches!(it.status, Status::Covered | Status::Gap))
            .count();
        &self.total - self.total.clone().min(listed.into())
    }
}
