//! Texts for people, which show why an image is as it is.

mod causes;
mod cross_reference;
mod drawing;
mod explain;
mod listing;
mod map;
mod picture;

pub use cross_reference::cross_reference;
pub use drawing::drawing;
pub use explain::{address_named, explain, explain_named};
pub use listing::listing;
pub use map::map;
pub use picture::picture;

use mltg_runtime::diagnostic::counted;
use mltg_runtime::layout::Store;
use mltg_runtime::source::decode::Foreign;

/// The most bytes of source text in one place.
const MOST_QUOTED: usize = 200;

/// A cell wider than this pushes the rest of its own row only.
const WIDEST_COLUMN: usize = 80;

/// `rows` in columns.
fn table<const N: usize>(text: &mut String, rows: &[[String; N]]) {
    let widths: [usize; N] = std::array::from_fn(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0)
    });
    for row in rows {
        for (cell, width) in row.iter().zip(widths) {
            text.push_str(cell);
            text.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.chars().count()) + 2));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
}

/// The first line about `store`, after a blank one if `text` has begun.
fn heading(text: &mut String, store: &Store) {
    let gap = if text.is_empty() { "" } else { "\n" };
    let (words, bits) = (counted(store.size, "word"), counted(store.width as usize, "bit"));
    *text += &format!("{gap}{}: {words} of {bits}\n", store.name);
}

/// The low `width` bits of `limbs`, in as many digits as they can need.
pub fn hex(limbs: &[u64], width: u32) -> String {
    let digit = |place: usize| (limbs[place / 16] >> (place % 16 * 4) & 15) as usize;
    (0..width.div_ceil(4) as usize).rev().map(|at| b"0123456789abcdef"[digit(at)] as char).collect()
}

fn address_text(store: &Store, address: usize) -> String {
    hex(&[address as u64], store.address_bits().max(1))
}

/// Source text on one line, short, and with nothing that a terminal would obey.
fn quoted(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(MOST_QUOTED)]);
    let plain = |character: char| match character {
        _ if character.is_whitespace() => ' ',
        _ if character.is_control() || Foreign::from_stand_in(character).is_some() => '\u{fffd}',
        _ => character,
    };
    let more = (bytes.len() > MOST_QUOTED).then_some('…');
    text.trim().chars().map(plain).chain(more).collect()
}
