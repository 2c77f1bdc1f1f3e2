//! Lays rows of moves out as a matrix, or compressed.

use std::cmp::Reverse;

use mltg_runtime::order::Order;
use mltg_runtime::tables::{CompressedMoves, DenseMoves, MoveCodes, Moves, NONE};

use super::bits::TokenSet;
use super::intern::Interner;
use crate::bnf::Terminal;

/// Sets are numbered in 16 bits.
pub const MOST_SETS: usize = 1 << 16;

/// How far before the last row of its size a row is tried.
const SEARCHED_BEHIND: usize = 8192;

/// A column and its move.
type Cell = (u16, u16);

pub struct Row {
    /// The reduction with the most tokens, and those.
    pub reduce: u16,
    pub reduce_on: TokenSet,
    /// The moves on other tokens.
    pub tokens: Vec<Cell>,
    pub gotos: Vec<Cell>,
}

pub fn dense(rows: &[Row], token_columns: usize, columns: usize) -> Moves {
    let mut cells = vec![MoveCodes::ERROR; rows.len() * columns];
    let states = rows.len();
    for (state, row) in rows.iter().enumerate() {
        row.reduce_on.iter().for_each(|token| cells[token.index() * states + state] = row.reduce);
        for &(column, code) in row.tokens.iter().chain(&row.gotos) {
            cells[usize::from(column) * states + state] = code;
        }
    }
    Moves::Dense(DenseMoves { token_columns, states, cells: cells.into_iter().collect() })
}

/// Nothing past [`MOST_SETS`].
pub fn compressed(rows: &[Row], token_columns: usize, columns: usize) -> Option<Moves> {
    let usual = usual_moves(rows, columns);
    let (mut sets, mut exceptions) = (Interner::default(), Interner::default());
    let mut records = Vec::new();
    for row in rows {
        let mut usual_on = row.reduce_on.clone();
        usual_on.subtract(&row.reduce_on);
        let mut tokens = Vec::new();
        for &(column, code) in &row.tokens {
            if usual[column as usize] == code {
                usual_on.insert(Terminal(column));
            } else {
                tokens.push((column, code));
            }
        }
        tokens.sort_unstable();
        let gotos = row.gotos.iter().filter(|&&(column, code)| usual[column as usize] != code);
        let own_rows = [tokens, gotos.copied().collect()].map(|cells| exceptions.number(cells));
        let own_sets = [usual_on, row.reduce_on.clone()].map(|set| sets.number(set) as u16);
        records.push((own_rows, own_sets, row.reduce));
    }
    if sets.values.len() > MOST_SETS {
        return None;
    }
    let (starts, cells) = overlap(&exceptions.values, columns);
    let states = records.into_iter().flat_map(|(own_rows, [usual_on, reduce_on], reduce)| {
        let [tokens, gotos] = own_rows.map(|row| starts[row as usize]);
        let high = |start: usize| (start >> 16) as u16;
        [tokens as u16, high(tokens), gotos as u16, high(gotos), usual_on, reduce_on, reduce]
    });
    Some(Moves::Compressed(CompressedMoves {
        token_columns,
        states: states.collect(),
        usual: usual.into_iter().collect(),
        sets: sets.values.iter().flat_map(|set| set.bytes(token_columns.div_ceil(8))).collect(),
        exceptions: cells.into_iter().flat_map(<[u16; 2]>::from).collect(),
    }))
}

/// The most frequent move of each column.
fn usual_moves(rows: &[Row], columns: usize) -> Vec<u16> {
    let mut by_column = vec![Vec::new(); columns];
    for cells in rows.iter().flat_map(|row| [&row.tokens, &row.gotos]) {
        for &(column, code) in cells {
            by_column[column as usize].push(code);
        }
    }
    let mut counts = vec![0u32; 1 << 16];
    let counts = counts.as_mut_slice();
    let most_frequent = by_column.iter().map(|codes| {
        let (mut best, mut most) = (MoveCodes::ERROR, 0);
        for &code in codes {
            counts[code as usize] += 1;
            if counts[code as usize] > most {
                (best, most) = (code, counts[code as usize]);
            }
        }
        codes.iter().for_each(|&code| counts[code as usize] = 0);
        best
    });
    most_frequent.collect()
}

/// Places in a table, a bit each.
#[derive(Default)]
struct Taken(Vec<u64>);

impl Taken {
    fn take(&mut self, place: usize) {
        self.0.resize(self.0.len().max(place / 64 + 2), 0);
        self.0[place / 64] |= 1 << (place % 64);
    }

    /// The 64 places from `place` on.
    #[inline(always)]
    fn window(&self, place: usize) -> u64 {
        let (words, word) = (self.0.as_slice(), place / 64);
        if word + 1 >= words.len() {
            return 0;
        }
        (((words[word + 1] as u128) << 64 | words[word] as u128) >> (place % 64)) as u64
    }
}

/// First fit, the fullest rows first (Tarjan and Yao), trying 64 places at a time. It gives where
/// each row starts, and the cells.
fn overlap(rows: &[Vec<Cell>], columns: usize) -> (Vec<usize>, Vec<Cell>) {
    let mut order = Vec::from_iter(0..rows.len());
    order.order_by_key(|&index| Reverse(rows[index].len()));
    let (mut taken_cells, mut taken_starts) = (Taken::default(), Taken::default());
    let (mut starts, mut cells) = (vec![0; rows.len()], Vec::new());
    let mut first_free = 0usize;
    let mut last_starts = [0usize; usize::BITS as usize + 1];
    for index in order {
        let row = rows[index].as_slice();
        let mut start = row.first().map_or(0, |cell| first_free.saturating_sub(cell.0.into()));
        // Where a row of about this size did not fit, this one hardly will. That keeps it linear.
        let last_start = &mut last_starts[row.len().leading_zeros() as usize];
        start = start.max(last_start.saturating_sub(SEARCHED_BEHIND));
        loop {
            let (mut blocked, mut cell) = (taken_starts.window(start), 0);
            while blocked != u64::MAX && cell < row.len() {
                blocked |= taken_cells.window(start + row[cell].0 as usize);
                cell += 1;
            }
            start += blocked.trailing_ones() as usize;
            if blocked != u64::MAX {
                break;
            }
        }
        (starts[index], *last_start) = (start, start.max(*last_start));
        taken_starts.take(start);
        cells.resize(cells.len().max(start + columns), (NONE, MoveCodes::ERROR));
        for &cell in row {
            taken_cells.take(start + usize::from(cell.0));
            cells[start + usize::from(cell.0)] = cell;
        }
        while taken_cells.window(first_free) & 1 == 1 {
            first_free += 1;
        }
    }
    (starts, cells)
}
