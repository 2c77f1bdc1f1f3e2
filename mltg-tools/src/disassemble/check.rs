//! Assembles a draft with the real assembler, and holds each word against the image.

use std::collections::{BTreeMap, BTreeSet};

use mltg_grammar::script::StoreId;
use mltg_micro::image::Image;
use mltg_micro::{Sources, assemble};
use mltg_runtime::Severity;

use super::draft::{Draft, Entry, Status};
use super::machine::Machine;
use super::plan::Place;
use super::print;
use super::state::Target;
use crate::Interpreter;

#[derive(Default)]
pub struct Verdict {
    /// The entries that give an error, or another word.
    pub wrong: BTreeSet<usize>,
    pub errors: Vec<String>,
    /// The addresses that differ, and that no entry answers for.
    stray: Vec<Place>,
}

impl Verdict {
    pub fn of(
        interpreter: &Interpreter<'_>,
        machine: &Machine<'_>,
        images: &[Option<Image>],
        draft: &Draft,
    ) -> Self {
        let (page, mut verdict) =
            (print::page(machine, images, draft, None, false), Self::default());
        let assembly = match assemble(interpreter, Sources::new().text("source", page.text), None) {
            Ok(assembly) => assembly,
            Err(messages) => {
                for error in messages.iter().filter(|it| it.severity() == Severity::Error) {
                    verdict.errors.push(error.message().to_owned());
                    verdict.wrong.extend(page.entries.get(error.line() - 1).into_iter().flatten());
                }
                return verdict;
            }
        };
        for (index, image) in images.iter().enumerate() {
            let (store, Some(image)) = (StoreId::new(index), image) else { continue };
            let (again, owners) =
                (assembly.store_by_id(store).image(), Owners::new(machine, store, draft));
            for address in (0..image.len()).filter(|&it| again.word(it) != image.word(it)) {
                let is_sound = machine.sound(store, image.word(address)) == image.word(address);
                match owners.of(address) {
                    Some((entry, _))
                        if draft.entries[entry].status != Status::Found
                            && owners.is_first(draft, entry, address) => {}
                    Some((entry, word))
                        if is_sound
                            && word.row[..again.word(0).len()]
                                == machine.row(store, image.word(address), 0)
                                    [..again.word(0).len()] =>
                    {
                        verdict.wrong.insert(entry);
                    }
                    _ => verdict.stray.push((store, address)),
                }
            }
        }
        verdict
    }

    pub fn is_clean(&self) -> bool {
        self.wrong.is_empty() && self.errors.is_empty() && self.stray.is_empty()
    }

    /// Marks in `draft` what is wrong, and says why it could not be checked if it could not.
    pub fn apply(
        self,
        machine: &Machine<'_>,
        images: &[Option<Image>],
        draft: &mut Draft,
    ) -> Option<String> {
        for &index in &self.wrong {
            let entry = &mut draft.entries[index];
            if entry.status == Status::Found {
                entry.status = Status::Wrong;
            }
        }
        for (store, address) in self.stray {
            let Some(image) = &images[store.index()] else { continue };
            let (word, fixed) = (
                image.word(address),
                if machine.is_decoded(store) { image.len() as u32 - 1 } else { 0 },
            );
            let target = Target {
                address,
                fixed,
                row: machine.row(store, word, address),
                ..Target::default()
            };
            let status = if machine.sound(store, word) == word {
                Status::NotFound
            } else {
                Status::BadParity
            };
            draft.entries.push(Entry { line: None, words: vec![(store, target)], status });
        }
        self.errors.into_iter().next()
    }
}

/// Finds the entry that is meant to give an address its word.
struct Owners<'d> {
    store: StoreId,
    /// By the bits that they fix, most first, and then by address.
    words: Vec<(usize, ByAddress<'d>)>,
}

type ByAddress<'d> = BTreeMap<usize, (usize, &'d Target)>;

impl<'d> Owners<'d> {
    fn new(machine: &Machine<'_>, store: StoreId, draft: &'d Draft) -> Self {
        let mut by_mask: BTreeMap<(bool, usize), BTreeMap<_, _>> = BTreeMap::new();
        for (index, entry) in draft.entries.iter().enumerate() {
            for (_, word) in entry.words.iter().filter(|it| it.0 == store) {
                let mask = if machine.is_decoded(store) || word.is_fill {
                    word.fixed as usize
                } else {
                    usize::MAX
                };
                by_mask
                    .entry((!word.is_fill, mask))
                    .or_default()
                    .insert(word.address & mask, (index, word));
            }
        }
        // A mask is a greater number than each of its subsets.
        Self {
            store,
            words: by_mask.into_iter().rev().map(|((_, mask), words)| (mask, words)).collect(),
        }
    }

    fn of(&self, address: usize) -> Option<(usize, &'d Target)> {
        self.words.iter().find_map(|(mask, words)| words.get(&(address & mask)).copied())
    }

    /// Whether the word at `address` is the one that the note on `entry` speaks of.
    fn is_first(&self, draft: &Draft, entry: usize, address: usize) -> bool {
        let (store, first) = &draft.entries[entry].words[0];
        *store == self.store && self.of(address).is_some_and(|(_, word)| std::ptr::eq(word, first))
    }
}
