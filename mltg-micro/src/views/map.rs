//! Which addresses are in use.

use super::{address_text, heading};
use crate::{Assembly, Store};

const ADDRESSES_A_LINE: usize = 64;

pub fn map(assembly: &Assembly) -> String {
    let mut text = String::new();
    for store in assembly.stores() {
        heading(&mut text, store.shape());
        summary(&mut text, store);
        let (mut before, mut is_folded) = (String::new(), false);
        for start in (0..store.size()).step_by(ADDRESSES_A_LINE) {
            let (mut line, end) = (String::new(), store.size().min(start + ADDRESSES_A_LINE));
            for address in start..end {
                line.extend((address % 8 == 0).then_some(' '));
                line.push(if store.is_used(address) { '#' } else { '.' });
            }
            // As in a hex dump, `*` stands for more of the same.
            let repeats = line == before && end < store.size();
            if !repeats {
                text += &format!("{} {line}\n", address_text(store.shape(), start));
            } else if !is_folded {
                text += "*\n";
            }
            (before, is_folded) = (line, repeats);
        }
    }
    text
}

fn summary(text: &mut String, store: Store<'_>) {
    let (mut free, mut run, mut longest) = (0, 0..0, 0..0);
    for address in (0..store.size()).filter(|&address| !store.is_used(address)) {
        free += 1;
        run = if run.end == address { run.start } else { address }..address + 1;
        if run.len() > longest.len() {
            longest = run.clone();
        }
    }
    let used = store.size() - free;
    *text += &format!("{used} used (#), {}%; {free} free (.)", used * 100 / store.size());
    if free > 0 {
        let [first, last] =
            [longest.start, longest.end - 1].map(|it| address_text(store.shape(), it));
        *text += &format!("; the longest free run is {}, from {first} to {last}", longest.len());
    }
    *text += "\n\n";
}
