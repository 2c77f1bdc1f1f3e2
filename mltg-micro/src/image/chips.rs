//! Spreads a store over chips, and gathers it again.

use std::borrow::Cow;

use mltg_runtime::output::{Chip, Layout};

use super::Image;

/// Moves bits to other places, a byte at a time.
struct Wiring(Vec<Bundle>);

/// The wires from one byte to one limb.
struct Bundle {
    byte: usize,
    limb: usize,
    table: Box<[u64; 256]>,
}

impl Wiring {
    fn new(wires: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut bundles: Vec<Bundle> = Vec::new();
        for (from, to) in wires {
            let (byte, limb) = (from as usize / 8, to as usize / 64);
            let known =
                bundles.iter().position(|bundle| (bundle.byte, bundle.limb) == (byte, limb));
            let index = known.unwrap_or_else(|| {
                bundles.push(Bundle { byte, limb, table: Box::new([0; 256]) });
                bundles.len() - 1
            });
            for (value, entry) in (0u64..).zip(bundles[index].table.iter_mut()) {
                *entry |= (value >> (from % 8) & 1) << (to % 64);
            }
        }
        Self(bundles)
    }

    /// Flips the bits of `to` that are wired to a set bit of `from`.
    #[inline]
    fn flip(&self, from: &[u64], to: &mut [u64]) {
        for Bundle { byte, limb, table } in &self.0 {
            to[*limb] ^= table[usize::from((from[byte / 8] >> (byte % 8 * 8)) as u8)];
        }
    }
}

/// The way from an address of the store to one of a chip.
struct Addresses {
    wiring: Option<Wiring>,
    inverted: usize,
}

impl Addresses {
    fn new(layout: &Layout) -> Self {
        let wires = (0..).zip(layout.address_lines.iter().copied());
        let wiring = layout.moves_words().then(|| Wiring::new(wires));
        Self { wiring, inverted: layout.invert_address }
    }

    #[inline]
    fn on(&self, chip: &Chip, address: usize) -> usize {
        let Some(wiring) = &self.wiring else { return address };
        let mut lines = [chip.select as u64];
        wiring.flip(&[(address ^ self.inverted) as u64], &mut lines);
        lines[0] as usize
    }
}

/// Whether the file of `chip` is `store` as it stands.
fn is_plain(store: &Image, layout: &Layout, chip: &Chip) -> bool {
    layout.chips.len() == 1
        && (chip.width, layout.depth) == (store.width(), store.len())
        && !layout.moves_words()
        && layout.invert_data.iter().all(|&limb| limb == 0)
        && chip.lines.iter().all(|(bit, line)| bit == line)
}

/// The content of the file that holds `chips`.
pub(super) fn spread<'a>(store: &'a Image, layout: &Layout, chips: &[Chip]) -> Cow<'a, Image> {
    if is_plain(store, layout, &chips[0]) {
        return Cow::Borrowed(store);
    }
    let addresses = Addresses::new(layout);
    let mut file = Image { width: chips[0].width, limbs: chips[0].fill.repeat(layout.depth) };
    for chip in chips {
        let wiring = Wiring::new(chip.lines.iter().copied());
        let mut inverted = vec![0; file.limbs_per_word()];
        wiring.flip(&layout.invert_data, &mut inverted);
        for (address, word) in store.words().enumerate() {
            let slice = file.word_mut(addresses.on(chip, address));
            match slice {
                [only] => *only = inverted[0],
                _ => slice.copy_from_slice(&inverted),
            }
            wiring.flip(word, slice);
        }
    }
    Cow::Owned(file)
}

/// A data line that is high although no bit of the store is wired to it.
pub(super) struct StrayBit {
    pub address: usize,
    pub line: u32,
}

/// Adds the slices in `file` to `store`, where their bits are still zero.
pub(super) fn gather(
    store: &mut Image,
    layout: &Layout,
    chips: &[Chip],
    file: &Image,
) -> Result<(), StrayBit> {
    if is_plain(store, layout, &chips[0]) {
        store.limbs.copy_from_slice(&file.limbs);
        return Ok(());
    }
    let addresses = Addresses::new(layout);
    for chip in chips {
        let wiring = Wiring::new(chip.lines.iter().map(|&(bit, line)| (line, bit)));
        let mut wired = vec![0u64; file.limbs_per_word()];
        let mut inverted = vec![0; store.limbs_per_word()];
        for &(bit, line) in &chip.lines {
            wired[line as usize / 64] |= 1 << (line % 64);
            inverted[bit as usize / 64] |= layout.invert_data[bit as usize / 64] & 1 << (bit % 64);
        }
        for store_address in 0..store.len() {
            let address = addresses.on(chip, store_address);
            let slice = file.word(address);
            for (index, stray) in (0..).zip(slice.iter().zip(&wired).map(|(limb, w)| limb & !w)) {
                if stray != 0 {
                    return Err(StrayBit { address, line: index * 64 + stray.trailing_zeros() });
                }
            }
            let word = store.word_mut(store_address);
            wiring.flip(slice, word);
            word.iter_mut().zip(&inverted).for_each(|(limb, inverted)| *limb ^= inverted);
        }
    }
    Ok(())
}
