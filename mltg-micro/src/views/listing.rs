//! Each word with its address, its fields and its source.

use mltg_runtime::layout::{MAX_LIMBS, Placement};
use mltg_runtime::span::Span;

use super::causes::{Cause, Causes, value_text};
use super::{MOST_QUOTED, address_text, heading, hex, quoted, table};
use crate::assembler::words::DraftId;
use crate::{Assembly, Store};

/// The most source lines shown for one word.
const MOST_LINES: usize = 16;

type Rows = Vec<[String; 5]>;

/// Words come by address; those of a decoded store come as in the source, with their patterns.
pub fn listing(assembly: &Assembly) -> String {
    let mut text = String::new();
    for store in assembly.stores() {
        let (shape, finished) = (store.shape(), &assembly.finished);
        let mut rows = vec![["address", "word", "fields", "line", "source"].map(String::from)];
        if shape.placement == Placement::Decoded {
            let drafts = &finished.placed[store.id.index()].drafts;
            drafts.iter().for_each(|&draft| add_pattern(&mut rows, store, draft));
        } else {
            for address in (0..store.size()).filter(|&address| store.is_used(address)) {
                let place = address_text(shape, address);
                add(&mut rows, store, place, store.draft(address), &store.row(address));
            }
        }
        // A fill word that depends on its address is shown as it is at the first.
        if let Some(address) = (0..store.size()).find(|&address| !store.is_used(address)) {
            add(&mut rows, store, "others".into(), store.draft(address), &store.row(address));
        }
        heading(&mut text, shape);
        text.push('\n');
        table(&mut text, &rows);
    }
    text
}

fn add_pattern(rows: &mut Rows, store: Store<'_>, draft: DraftId) {
    let (shape, words) = (store.shape(), &store.assembly.finished.stores[store.id.index()]);
    let ((mask, address), limbs) = (words.addresses[draft.index()], shape.limbs());
    let digit =
        |bit: u32| ['x', 'x', '0', '1'][((mask >> bit & 1) * 2 + (address >> bit & 1)) as usize];
    let mut row = [0; MAX_LIMBS];
    row[..limbs].copy_from_slice(&words.bits[draft.index() * limbs..][..limbs]);
    shape.encode(&mut row[..limbs]);
    row[limbs] = address.into();
    shape.decode(&mut row);
    add(rows, store, (0..shape.address_bits()).rev().map(digit).collect(), Some(draft), &row);
}

fn add(rows: &mut Rows, store: Store<'_>, address: String, draft: Option<DraftId>, row: &[u64]) {
    let (assembly, causes) = (store.assembly, Causes::new(store, draft));
    let fields =
        assembly.layout().fields_of(store.id).filter(|&(id, field)| match causes.own(id) {
            Some(Cause::ConstantDefault) => field.meets(row),
            cause => cause.is_some(),
        });
    let fields: Vec<_> =
        fields.map(|(_, it)| format!("{}={}", it.name, value_text(it, row))).collect();
    let mut word = row.to_vec();
    store.shape().decode(&mut word);
    let mut left = [address, hex(&word, store.width()), fields.join(" ")];
    let span = draft.map(|it| assembly.finished.stores[store.id.index()].finished[it.index()].span);
    for (line, source) in span.map_or(vec![Default::default()], |span| lines(assembly, span)) {
        let [address, word, fields] = std::mem::take(&mut left);
        rows.push([address, word, fields, line, source]);
    }
}

/// The place and the text of each line that `span` is on.
pub(super) fn lines(assembly: &Assembly, span: Span) -> Vec<(String, String)> {
    let place = assembly.source().origin(span).place;
    let (file, own) = (assembly.source().file(place.file), place.span.range());
    let first = file.lines().line(own.start);
    let last = file.lines().line(own.end.saturating_sub(1)).max(first);
    let shown = (first..=last).take(MOST_LINES + 1).map(|line| {
        let mut range = file.lines().range(file.bytes(), line);
        if range.len() > MOST_QUOTED && range.contains(&own.start) {
            range = own.start..own.end.min(range.end);
        }
        match line - first {
            MOST_LINES => (String::new(), "…".to_owned()),
            _ => {
                (format!("{}:{line}", quoted(file.name().as_bytes())), quoted(&file.bytes()[range]))
            }
        }
    });
    shown.collect()
}
