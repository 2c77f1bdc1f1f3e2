//! What a recording says about the machine and the microprogram that ran.

use std::collections::BTreeMap;
use std::io;

use mltg_runtime::layout::{MAX_LIMBS, Placement};

use super::block::{Block, Reader, damaged, digest};
use crate::simulate::Microprogram;

/// So many addresses of a decoded store are listed. It needs no list to be compared.
const MOST_DECODED: usize = 1 << 16;

pub struct Head {
    /// The `state` block, in one spelling.
    pub state: String,
    /// Of the images of all stores.
    pub digest: u64,
    /// By address: [`Microprogram::identity`], and the word's row.
    pub words: BTreeMap<u32, (String, [u64; MAX_LIMBS])>,
    /// The addresses of `words`, in the order of the source.
    pub order: Vec<u32>,
}

impl Head {
    pub fn new(program: &Microprogram<'_>) -> Self {
        let is_decoded = program.hardware.layout.stores[0].placement == Placement::Decoded;
        let used = (0..program.size).filter(|&address| program.rank(address).is_some());
        let used = used.take(if is_decoded { MOST_DECODED } else { usize::MAX });
        let mut order = Vec::from_iter(used);
        order.sort_by_cached_key(|&address| program.rank(address));
        let words = order.iter().map(|&it| (it, (program.identity(it), program.row(it)))).collect();
        Self { state: Self::state_of(program), digest: Self::digest_of(program), words, order }
    }

    pub fn state_of(program: &Microprogram<'_>) -> String {
        let variables = program.shape.variables.iter().map(|it| match it.size {
            Some(size) => format!("{}: [{}; {size}];", it.name, it.width),
            None => format!("{}: {};", it.name, it.width),
        });
        Vec::from_iter(variables).join(" ")
    }

    pub fn digest_of(program: &Microprogram<'_>) -> u64 {
        digest(1, program.assembly.stores().flat_map(|store| store.words()).flatten().copied())
    }

    pub(super) fn write(&self, block: &mut Block) {
        block.bytes(self.state.as_bytes());
        block.number(self.digest);
        for &address in &self.order {
            let (identity, row) = &self.words[&address];
            let length = row.iter().rposition(|&limb| limb != 0).map_or(0, |last| last + 1);
            block.number(address.into());
            block.bytes(identity.as_bytes());
            block.number(length as u64);
            row[..length].iter().for_each(|&limb| block.number(limb));
        }
    }

    pub(super) fn read(mut block: Reader) -> io::Result<Self> {
        let (words, order) = Default::default();
        let mut head = Self { state: block.text()?, digest: block.number()?, words, order };
        while !block.is_empty() {
            let (address, identity, mut row) = (block.number()?, block.text()?, [0; MAX_LIMBS]);
            for limb in row.get_mut(..block.number()? as usize).ok_or_else(damaged)? {
                *limb = block.number()?;
            }
            head.words.insert(address as u32, (identity, row));
            head.order.push(address as u32);
        }
        Ok(head)
    }
}
