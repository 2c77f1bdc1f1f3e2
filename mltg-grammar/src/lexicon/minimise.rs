//! Hopcroft's minimisation, and the layout of the result as tables.

use std::collections::HashMap;

use mltg_runtime::lexer::{LexState, LexerTables};
use mltg_runtime::tables::NONE;

use super::dfa::Dfa;

struct Partition {
    blocks: Vec<Vec<usize>>,
    /// For each state, its block and its place there.
    places: Vec<(usize, usize)>,
}

impl Partition {
    fn insert(&mut self, state: usize, block: usize) {
        if block == self.blocks.len() {
            self.blocks.push(Vec::new());
        }
        self.places[state] = (block, self.blocks[block].len());
        self.blocks[block].push(state);
    }

    fn remove(&mut self, state: usize) {
        let (block, place) = self.places[state];
        self.blocks[block].swap_remove(place);
        if let Some(&moved) = self.blocks[block].get(place) {
            self.places[moved].1 = place;
        }
    }
}

/// Groups the states that no text tells apart. The dead state is alone in block 0.
fn partition(dfa: &Dfa, labels: &[u16]) -> Partition {
    let mut partition = Partition { blocks: Vec::new(), places: vec![(0, 0); labels.len()] };
    let mut first_blocks = HashMap::new();
    let mut sources = vec![Vec::new(); labels.len()];
    for (state, row) in dfa.rows.iter().enumerate() {
        let fresh = first_blocks.len();
        partition.insert(state, *first_blocks.entry((state == 0, labels[state])).or_insert(fresh));
        for (column, next) in row.iter().enumerate().filter(|(_, next)| next.0 != 0) {
            sources[next.index()].push((column, state));
        }
    }
    let mut waiting: Vec<usize> = (1..partition.blocks.len()).collect();
    let mut is_waiting = vec![true; partition.blocks.len()];
    let mut by_column = vec![Vec::new(); dfa.rows[0].len()];
    while let Some(splitter) = waiting.pop() {
        is_waiting[splitter] = false;
        for &(column, state) in partition.blocks[splitter].iter().flat_map(|&next| &sources[next]) {
            by_column[column].push(state);
        }
        for states in by_column.iter_mut().filter(|states| !states.is_empty()) {
            let mut marked: Vec<_> =
                states.drain(..).map(|state| (partition.places[state].0, state)).collect();
            marked.sort_unstable();
            for group in marked.chunk_by(|a, b| a.0 == b.0) {
                let (old, new) = (group[0].0, partition.blocks.len());
                let others = partition.blocks[old].len() - group.len();
                if others == 0 {
                    continue;
                }
                for &(_, state) in group {
                    partition.remove(state);
                    partition.insert(state, new);
                }
                is_waiting.push(false);
                let chosen = if is_waiting[old] || group.len() <= others { new } else { old };
                is_waiting[chosen] = true;
                waiting.push(chosen);
            }
        }
    }
    partition
}

/// The smallest automaton like `dfa`, whose states accept the patterns `labels`.
pub fn tables(dfa: &Dfa, labels: &[u16]) -> LexerTables {
    let partition = partition(dfa, labels);
    let mut numbers = vec![NONE; partition.blocks.len()];
    let mut kept = Vec::new();
    for (state, &(block, _)) in partition.places.iter().enumerate() {
        if numbers[block] == NONE {
            numbers[block] = kept.len() as u16;
            kept.push(state);
        }
    }
    let renumbered = |state: LexState| numbers[partition.places[state.index()].0];
    let mut columns: Vec<Vec<u16>> = Vec::new();
    let mut merged = Vec::new();
    for old in 0..dfa.rows[0].len() {
        let column: Vec<u16> = kept.iter().map(|&state| renumbered(dfa.rows[state][old])).collect();
        let known = columns.iter().position(|known| *known == column);
        merged.push(known.unwrap_or(columns.len()) as u8);
        columns.extend(known.is_none().then_some(column));
    }
    let labels: Vec<u16> = kept.iter().map(|&state| labels[state]).collect();
    let destinies = destinies(&columns, &labels);
    let rows = (0..kept.len()).flat_map(|state| columns.iter().map(move |column| column[state]));
    LexerTables {
        columns_of_bytes: dfa
            .columns_of_bytes
            .iter()
            .map(|&old| merged[usize::from(old)])
            .collect(),
        columns: columns.len(),
        transitions: rows.collect(),
        states: labels.iter().zip(destinies).flat_map(|(&label, only)| [label, only]).collect(),
        starts: dfa.starts.iter().map(|&start| renumbered(start)).collect(),
        ..LexerTables::default()
    }
}

/// For each state, the only pattern that it can lead to, or [`NONE`].
fn destinies(columns: &[Vec<u16>], labels: &[u16]) -> Vec<u16> {
    let mut sources = vec![Vec::new(); labels.len()];
    for (state, &next) in columns.iter().flat_map(|column| column.iter().enumerate()) {
        if next != 0 {
            sources[usize::from(next)].push(state);
        }
    }
    let mut found: Vec<Option<u16>> = vec![None; labels.len()];
    let mut waiting: Vec<(usize, u16)> =
        labels.iter().copied().enumerate().filter(|&(_, label)| label != NONE).collect();
    while let Some((state, label)) = waiting.pop() {
        let joined = if found[state].is_none_or(|known| known == label) { label } else { NONE };
        if found[state].replace(joined) != Some(joined) {
            waiting.extend(sources[state].iter().map(|&source| (source, joined)));
        }
    }
    found.into_iter().map(|label| label.unwrap_or(NONE)).collect()
}
