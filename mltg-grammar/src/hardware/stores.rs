//! Checks the shape of a store.

use mltg_runtime::layout::{MAX_IMAGE_BYTES, MAX_STORE_WORDS, Placement, StoreId};
use mltg_runtime::output::MAX_WIDTH;

use super::fields::{FieldAdder, Scope};
use super::written::{Item, Store};
use super::{Hardware, StoreInfo, twice};
use crate::report::{Fallible, Report, error};

/// The most stores of one description.
const MAX_STORES: usize = 256;

impl Hardware {
    pub(super) fn add_store(&mut self, mut store: Store, report: &mut Report) {
        let name = store.name.clone();
        if let Some(first) = self.layout.store_named(&name.text) {
            let first = self.stores[first.index()].name.span;
            return report.add(twice("store", &name.text, name.span, first));
        }
        if self.stores.len() == MAX_STORES {
            let message = format!("this is past the limit on stores, {MAX_STORES}");
            return report.add(error(name.span, message));
        }
        // Where another placement is stated, `address` is a group like any other.
        let stated = store.placement.map(|(placement, _)| placement);
        let is_address = |item: &Item| {
            item.name.text == "address"
                && item.ranges.is_none()
                && stated.is_none_or(|stated| stated == Placement::Decoded)
        };
        let address = store.items.iter().find(|item| is_address(item));
        let placement = address.map(|_| Placement::Decoded).or(stated);
        let size = store.width.and_then(|_| report.take(size(&store, address)));
        let width = store.width.and_then(|(width, span)| {
            let fits = (1..=MAX_WIDTH.into()).contains(&width);
            if !fits {
                let limit = format!("the limit on width, {MAX_WIDTH}");
                report
                    .add(error(span, format!("a word has from 1 bit up to {limit}, not {width}")));
            }
            fits.then_some(width as u32)
        });
        let id = self.layout.add_store(
            &name.text,
            size.unwrap_or(MAX_STORE_WORDS),
            width.unwrap_or(MAX_WIDTH),
            placement.unwrap_or(Placement::Sequential),
            store.msb_first,
        );
        match store.overlap {
            Some((rule, _)) if address.is_some() => self.layout.stores[id.index()].overlap = rule,
            Some((_, span)) => report.add(
                error(span, "`overlap` is for a decoded store, which has `address { … }` fields")
                    .with_note("in any other store two words at one address are an error"),
            ),
            None => {}
        }
        let (docs, on_emit) = (std::mem::take(&mut store.docs), std::mem::take(&mut store.on_emit));
        let is_broken = size.is_none() || width.is_none();
        self.stores.push(StoreInfo { name, docs, on_emit, is_broken });
        self.check_memory(id, report);

        let mut adder = FieldAdder::new(self, id, report);
        for item in store.items {
            match is_address(&item) {
                true => adder.add_address(item, size.is_some()),
                false => adder.add(item, &Scope::word(width.is_some())),
            }
        }
    }

    /// Refuses the store with which the images outgrow their limit.
    fn check_memory(&self, id: StoreId, report: &mut Report) {
        let bytes = |count: usize| -> u64 {
            let stores = self.layout.stores[..count].iter().zip(&self.stores);
            let whole = stores.filter(|(_, info)| !info.is_broken);
            whole.map(|(store, _)| (store.size * store.limbs()) as u64 * 8).sum()
        };
        let (before, after) = (bytes(id.index()), bytes(id.index() + 1));
        if before <= MAX_IMAGE_BYTES && after > MAX_IMAGE_BYTES {
            let (size, limit) = (after.div_ceil(1 << 20), MAX_IMAGE_BYTES >> 20);
            let message =
                format!("the stores take {size} MiB, past the limit on images, {limit} MiB");
            report.add(error(self.stores[id.index()].name.span, message));
        }
    }

    /// `Map.entry` must have one meaning.
    pub(super) fn check_store_names(&self, report: &mut Report) {
        for StoreInfo { name, .. } in self.stores.iter().skip(1) {
            let mut fields = self.layout.fields_of(StoreId(0));
            if let Some((id, _)) = fields.find(|it| it.1.name.split('.').next() == Some(&name.text))
            {
                let message = format!(
                    "`{}` names a store, and a field or group of the first store",
                    name.text
                );
                let field = self.fields[id.index()].name.span;
                report.add(error(name.span, message).with_related(field, "the field is here"));
            }
        }
    }
}

/// The number of addresses.
fn size(store: &Store, address: Option<&Item>) -> Fallible<usize> {
    let name = &store.name.text;
    let Some(address) = address else {
        if let Some((Placement::Decoded, span)) = store.placement {
            let message = format!("the decoded store `{name}` has no `address {{ … }}`");
            Err(error(span, message))?;
        }
        let (size, span) = store.size.ok_or_else(|| {
            error(store.name.span, format!("the store `{name}` has no size"))
                .with_help(format!("write `{name}[256]`, or give it `address {{ … }}` fields"))
        })?;
        if !(1..=MAX_STORE_WORDS as i128).contains(&size) {
            let limit = format!("the limit on a store's size, {MAX_STORE_WORDS}");
            Err(error(span, format!("a store has from 1 word up to {limit}, not {size}")))?;
        }
        return Ok(size as usize);
    };
    let highest = highest_bit(address)
        .ok_or_else(|| error(address.name.span, "an address needs at least one field with bits"))?;
    let bits = highest.saturating_add(1 - i128::from(store.msb_first.unwrap_or(0))).max(1);
    let most = MAX_STORE_WORDS.ilog2();
    if bits > most.into() {
        let message =
            format!("the address has {bits} bits, past the limit on address bits, {most}");
        Err(error(address.name.span, message))?;
    }
    match store.size {
        Some((size, span)) if size != 1 << bits => {
            let message = format!("the address of `{name}` gives {} words, not {size}", 1 << bits);
            Err(error(span, message).with_hint("leave the size out; `chip_size` pads an output"))?
        }
        _ => Ok(1 << bits),
    }
}

fn highest_bit(item: &Item) -> Option<i128> {
    let own = item.ranges.iter().flatten().map(|range| range.left.max(range.right));
    own.chain(item.inner.iter().flatten().filter_map(highest_bit)).max()
}
