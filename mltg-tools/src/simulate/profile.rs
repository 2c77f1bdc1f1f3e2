//! Where a run spent its cycles, and what it never ran.

use std::collections::{BTreeMap, BTreeSet};

use mltg_runtime::diagnostic::counted;

use super::Microprogram;
use crate::flow::Graph;

/// The most targets that are named for one word.
const MOST_NAMED: usize = 12;

#[derive(Default)]
pub struct Profile {
    /// For each address that has run, each next one and how often.
    words: BTreeMap<u32, Vec<(Option<u32>, u64)>>,
}

impl Profile {
    pub fn count(&mut self, address: u32, next: Option<u32>) {
        let ways = self.words.entry(address).or_default();
        match ways.iter_mut().find(|way| way.0 == next) {
            Some(way) => way.1 += 1,
            None => ways.push((next, 1)),
        }
    }

    fn jumps(&self) -> impl Iterator<Item = (u32, u32)> {
        let words = self.words.iter();
        words.flat_map(|(&from, ways)| ways.iter().filter_map(move |way| Some((from, way.0?))))
    }

    /// The jumps of the run that `flow` does not foresee.
    pub fn unforeseen(&self, graph: &Graph) -> Vec<(u32, u32)> {
        self.jumps().filter(|&(from, to)| graph.edge_between(from, to).is_none()).collect()
    }

    /// The cycles of each label, with those of the words after it that have none; the most first.
    pub fn by_label(&self, program: &Microprogram<'_>) -> Vec<(String, u64)> {
        let mut sums: BTreeMap<Option<usize>, u64> = BTreeMap::new();
        for (&address, ways) in &self.words {
            let head =
                program.rank(address).map(|rank| program.words[rank].routine.unwrap_or(rank));
            *sums.entry(head).or_default() += ways.iter().map(|way| way.1).sum::<u64>();
        }
        let name = |head: Option<usize>| match head.map(|rank| &program.words[rank]) {
            Some(word) if word.labels.is_empty() => program.location(word.addresses[0]),
            Some(word) => program.title(word.addresses[0]),
            None => "(unused addresses)".to_owned(),
        };
        let mut rows: Vec<(String, u64)> = Vec::new();
        for (name, cycles) in sums.into_iter().map(|(head, cycles)| (name(head), cycles)) {
            match rows.last_mut().filter(|last| last.0 == name) {
                Some(same_line) => same_line.1 += cycles,
                None => rows.push((name, cycles)),
            }
        }
        rows.sort_by_key(|row| std::cmp::Reverse(row.1));
        rows
    }

    pub fn cycles_text(&self, program: &Microprogram<'_>) -> String {
        let rows = self.by_label(program);
        let total: u64 = rows.iter().map(|row| row.1).sum();
        let lines = rows.iter().map(|(name, cycles)| {
            format!("{cycles:>12}  {:>5.1}%  {name}\n", 100.0 * *cycles as f64 / total as f64)
        });
        format!(
            "      cycles   share  label\n{}{total:>12}          in all\n",
            String::from_iter(lines)
        )
    }

    /// The first address of each word of the source that has not run, in the source's order.
    pub fn never_run(&self, program: &Microprogram<'_>) -> Vec<u32> {
        let words = program.words.iter().map(|word| &word.addresses);
        let idle = words.filter(|all| !all.iter().any(|address| self.words.contains_key(address)));
        idle.filter_map(|addresses| addresses.first().copied()).collect()
    }

    /// The branches between words of the source, and those never taken, by the first addresses.
    pub fn never_taken(
        &self,
        program: &Microprogram<'_>,
        graph: &Graph,
    ) -> (usize, Vec<(u32, u32)>) {
        let ranks = |(from, to): (u32, u32)| program.rank(from).zip(program.rank(to));
        let edges = graph.edges().map(|edge| graph.addresses(edge).into());
        let mut ways: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for (from, to) in edges.filter_map(ranks) {
            ways.entry(from).or_default().insert(to);
        }
        let taken: BTreeSet<_> = self.jumps().filter_map(ranks).collect();
        let branches = ways.iter().filter(|(_, targets)| targets.len() > 1);
        let branches =
            branches.flat_map(|(&from, targets)| targets.iter().map(move |&to| (from, to)));
        let first = |rank: usize| program.words[rank].addresses[0];
        let missed = branches.clone().filter(|branch| !taken.contains(branch));
        (branches.count(), missed.map(|(from, to)| (first(from), first(to))).collect())
    }

    pub fn coverage_text(&self, program: &Microprogram<'_>, graph: Option<&Graph>) -> String {
        let idle = self.never_run(program);
        let words = program.words.iter().filter(|word| !word.addresses.is_empty()).count();
        let mut text = format!("Words never run: {} of {words}\n", idle.len());
        idle.iter().for_each(|&address| text += &format!("  {}\n", program.describe(address)));
        let Some(graph) = graph else {
            return text + "Branches are not known: the machine has no `flow` block.\n";
        };
        let (branches, missed) = self.never_taken(program, graph);
        text += &format!("Branches never taken: {} of {branches}\n", missed.len());
        for group in missed.chunk_by(|one, other| one.0 == other.0) {
            let mut names =
                Vec::from_iter(group.iter().take(MOST_NAMED).map(|it| program.title(it.1)));
            names.extend(
                group
                    .len()
                    .checked_sub(MOST_NAMED)
                    .filter(|&rest| rest > 0)
                    .map(|rest| format!("and {}", counted(rest, "other"))),
            );
            text += &format!("  {}\n    to {}\n", program.describe(group[0].0), names.join(", "));
        }
        text
    }
}
