//! The placement statements, and the call of the store's placement.

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::layout::{Overlap, Placement, StoreId};
use mltg_runtime::span::Span;

use super::evaluate::Late;
use super::symbols::{Meaning, SymbolId};
use super::words::DraftId;
use super::{Assembler, Placed, error};
use crate::place::{self, Constraint, ConstraintKind, Cover, WordId};
use crate::value::Int;

/// A placement statement, whose labels may not be defined yet.
pub(super) struct Request {
    kind: Kind,
    number: i128,
    span: Span,
}

#[derive(Clone, Copy)]
enum Kind {
    Origin(StoreId, DraftId),
    Pin(SymbolId),
    Align(SymbolId),
    Offset(SymbolId, SymbolId),
    SamePage(SymbolId, SymbolId),
}

impl Assembler<'_> {
    /// `origin(address)`.
    pub fn origin(&mut self, store: StoreId, address: Int, span: Span) {
        let kind = Kind::Origin(store, self.stores[store.index()].current());
        self.request(kind, address, span);
    }

    /// `pin(name, address)`. A label knows its store.
    pub fn pin(&mut self, name: &str, address: Int, span: Span) {
        let kind = Kind::Pin(self.refer(name, span));
        self.request(kind, address, span);
    }

    /// `align(name, multiple)`.
    pub fn align(&mut self, name: &str, multiple: Int, span: Span) {
        let kind = Kind::Align(self.refer(name, span));
        self.request(kind, multiple, span);
    }

    /// `offset(name, base, distance)`.
    pub fn offset(&mut self, name: &str, base: &str, distance: Int, span: Span) {
        let kind = Kind::Offset(self.refer(name, span), self.refer(base, span));
        self.request(kind, distance, span);
    }

    /// `same_page(name, other, size)`.
    pub fn same_page(&mut self, name: &str, other: &str, size: Int, span: Span) {
        let kind = Kind::SamePage(self.refer(name, span), self.refer(other, span));
        self.request(kind, size, span);
    }

    fn request(&mut self, kind: Kind, number: Int, span: Span) {
        if let Some(number) = self.early(number, "a placement", span) {
            self.requests.push(Request { kind, number, span });
        }
    }

    /// Gives the words of every store their addresses. The messages are those of placement proper.
    pub(super) fn place(&mut self) -> (Vec<Placed>, Vec<Diagnostic>) {
        let mut placed: Vec<Placed> = self.stores.iter().map(Placed::new).collect();
        let mut constraints: Vec<Vec<Constraint>> = placed.iter().map(|_| Vec::new()).collect();
        for request in &self.requests {
            match self.constraint(request, &placed) {
                Ok((store, constraint)) => constraints[store.index()].push(constraint),
                Err(Some(diagnostic)) => self.log.add(*diagnostic),
                Err(None) => {}
            }
        }
        let mut failures = Vec::new();
        for (index, (placed, constraints)) in placed.iter_mut().zip(constraints).enumerate() {
            let (store, words) = (&self.layout.stores[index], &self.stores[index]);
            if store.placement == Placement::Decoded {
                let lowest = placed.drafts.iter().map(|draft| words.addresses[draft.index()].1);
                placed.addresses = Some(lowest.collect());
                continue;
            }
            let is_free = store.placement == Placement::Free;
            let spans = placed.drafts.iter().map(|draft| words.finished[draft.index()].span);
            let request = place::Request {
                store: &store.name,
                size: store.size as _,
                words: &spans.collect::<Vec<_>>(),
                constraints: &constraints,
                first_uses: &if is_free { self.uses(StoreId::new(index), placed) } else { vec![] },
            };
            match if is_free { place::free(&request) } else { place::sequential(&request) } {
                Ok(addresses) => placed.addresses = Some(addresses),
                Err(diagnostics) => failures.extend(diagnostics),
            }
        }
        (placed, failures)
    }

    /// The word at each address of a decoded store, whose words are final.
    pub(super) fn decode(
        &self,
        id: StoreId,
        placed: &Placed,
    ) -> Result<Vec<Option<WordId>>, Vec<Diagnostic>> {
        let (store, words) = (self.layout.store(id), &self.stores[id.index()]);
        let cover = |draft: &DraftId| {
            let (mask, value) = words.addresses[draft.index()];
            Cover { mask, value, span: words.finished[draft.index()].span }
        };
        let covers: Vec<Cover> = placed.drafts.iter().map(cover).collect();
        if store.overlap != Overlap::Subset {
            let last_wins = store.overlap == Overlap::Last;
            return place::in_order(&store.name, store.address_bits(), &covers, last_wins);
        }
        let limbs = store.limbs();
        let bits =
            |word: WordId| &words.bits[placed.drafts[word.0 as usize].index() * limbs..][..limbs];
        place::decoded(&store.name, store.address_bits(), &covers, &|a, b| bits(a) == bits(b))
    }

    /// The words of `store` in the order in which their addresses are first used.
    fn uses(&self, store: StoreId, placed: &Placed) -> Vec<WordId> {
        let fill = self.stores[store.index()].fill_uses.clone();
        let order = (0..fill.start).chain(fill.end..self.late.len()).chain(fill);
        let used = order.filter_map(|index| match self.late[index].0 {
            Late::Here(theirs, draft) if theirs == store => placed.word(draft),
            Late::Following(theirs, draft) if theirs == store => placed.after(draft),
            Late::Symbol(id) => match self.symbols.all[id.index()].meaning {
                Meaning::Label(theirs, draft) if theirs == store => placed.word(draft),
                _ => None,
            },
            _ => None,
        });
        let mut seen = vec![false; placed.drafts.len()];
        used.filter(|word| !std::mem::replace(&mut seen[word.0 as usize], true)).collect()
    }

    /// It fails with `None` for what is reported elsewhere, or has no effect.
    fn constraint(
        &self,
        &Request { kind, number, span }: &Request,
        placed: &[Placed],
    ) -> Result<(StoreId, Constraint), Option<Box<Diagnostic>>> {
        let refuse = |message: String| Some(Box::new(error(span, message)));
        let name = |id| self.symbols.shown(id);
        let label = |id: SymbolId| match self.symbols.all[id.index()].meaning {
            Meaning::Label(store, draft) => {
                Ok((store, placed[store.index()].word(draft).ok_or(None)?))
            }
            Meaning::Value(_) => Err(refuse(format!("`{}` is a value, not a label", name(id)))),
            Meaning::Unknown => Err(None),
        };
        let (store, word) = match kind {
            Kind::Origin(store, draft) => {
                // It is for the next word that has an address of its own.
                let drafts = &placed[store.index()].drafts;
                let word = drafts.partition_point(|&other| other < draft);
                drafts.get(word).map(|_| (store, WordId(word as u32))).ok_or(None)?
            }
            Kind::Pin(id) | Kind::Align(id) | Kind::Offset(id, _) | Kind::SamePage(id, _) => {
                label(id)?
            }
        };
        let data = self.layout.store(store);
        if data.placement == Placement::Decoded {
            let store = &data.name;
            return Err(refuse(format!(
                "a word of `{store}` is placed by its address fields alone"
            )));
        }
        let partner = |first, second| match label(second)? {
            (theirs, word) if theirs == store => Ok(word),
            _ => Err(refuse(format!(
                "`{}` and `{}` are in different stores",
                name(first),
                name(second)
            ))),
        };
        let last = data.size as i128 - 1;
        let address = || match (0..=last).contains(&number) {
            true => Ok(number as _),
            false => Err(refuse(format!(
                "address {number} is outside the store `{}`, whose addresses are 0 to {last}",
                data.name
            ))),
        };
        // Anything past the store's size has the effect of the store's size.
        let positive = |what: &str| match number > 0 {
            true => Ok(number.min(last + 1) as _),
            false => Err(refuse(format!("{what} must be at least 1, not {number}"))),
        };
        let (kind, text) = match kind {
            Kind::Origin(..) => (
                ConstraintKind::Origin { word, address: address()? },
                format!("the origin is {number}"),
            ),
            Kind::Pin(id) => (
                ConstraintKind::Pin { word, address: address()? },
                format!("`{}` is pinned to {number}", name(id)),
            ),
            Kind::Align(id) => (
                ConstraintKind::Align { word, multiple: positive("an alignment")? },
                format!("`{}` must lie at a multiple of {number}", name(id)),
            ),
            Kind::Offset(id, base) => {
                let text = format!("`{}` must lie {number} words after `{}`", name(id), name(base));
                if !(-last..=last).contains(&number) {
                    return Err(refuse(format!("{text}, but `{}` has {}", data.name, data.size)));
                }
                (
                    ConstraintKind::Offset {
                        word,
                        base: partner(id, base)?,
                        distance: number as _,
                    },
                    text,
                )
            }
            Kind::SamePage(id, other) => (
                ConstraintKind::SamePage {
                    word,
                    other: partner(id, other)?,
                    size: positive("a page size")?,
                },
                format!(
                    "`{}` and `{}` must lie in one page of {number} words",
                    name(id),
                    name(other)
                ),
            ),
        };
        Ok((store, Constraint { kind, span, text }))
    }
}
