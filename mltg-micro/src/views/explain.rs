//! Who set each field of one word.

use mltg_runtime::layout::arithmetic::numeral;
use mltg_runtime::layout::{FieldId, MAX_LIMBS, StoreId};
use mltg_runtime::source::Place;
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use super::causes::{Cause, Causes, value_text};
use super::{address_text, hex, listing, quoted, table};
use crate::{Assembly, Store};

/// The most words that are explained for one choice of address fields.
const MOST_WORDS: usize = 16;

/// Explains the word at `at`. If that leaves address fields out, it explains each word that it may mean.
pub fn explain_named(
    assembly: &Assembly,
    store: Option<StoreId>,
    at: &str,
) -> Result<String, String> {
    let (store, first) = address_named(assembly, store, at)?;
    let given = by_fields(store, at).map_or(usize::MAX, |(_, given)| given);
    let (mut words, mut text) = (Vec::new(), String::new());
    for address in (0..store.size()).filter(|address| (address ^ first) & given == 0) {
        if words.contains(&store.draft(address)) {
            continue;
        } else if words.len() == MOST_WORDS {
            return Ok(text + "\nThere are more such words: give more address fields.\n");
        }
        words.push(store.draft(address));
        text += if text.is_empty() { "" } else { "\n" };
        text += &explain(store, address);
    }
    Ok(text)
}

/// The word that `at` means: `LABEL`, `LABEL+2`, `0x1f`, or `opcode=ADD,step=2` in a decoded store.
/// A label knows its store; the others are in `store`, or else the first.
pub fn address_named<'a>(
    assembly: &'a Assembly,
    store: Option<StoreId>,
    at: &str,
) -> Result<(Store<'a>, usize), String> {
    let label = |name: &str| assembly.label_by_id(assembly.finished.symbols.find(name.trim())?);
    let with_offset = || {
        let (name, offset) = at.rsplit_once('+')?;
        Some((label(name)?, numeral(offset.trim()).ok()?))
    };
    let usual = assembly.store_by_id(store.unwrap_or_default());
    let (found, address) = match label(at).map(|label| (label, 0)).or_else(with_offset) {
        Some((label, offset)) => {
            let own = assembly.store(label.store).unwrap_or(usual);
            if store.is_some_and(|store| store != own.id) {
                return Err(format!("`{}` is a label of the store `{}`", label.name, label.store));
            }
            (own, offset.saturating_add(label.address as i128))
        }
        None if at.contains('=') => (usual, by_fields(usual, at)?.0),
        None if at.starts_with(|c: char| c.is_ascii_digit()) => (usual, numeral(at)?),
        None => {
            let near = did_you_mean(at, assembly.labels().map(|label| label.name));
            return Err(format!(
                "unknown label `{at}`{}",
                near.map_or(String::new(), |it| format!("; {it}"))
            ));
        }
    };
    match usize::try_from(address) {
        Ok(address) if address < found.size() => Ok((found, address)),
        _ => Err(format!(
            "address {address} is outside the store `{}`, whose addresses are 0 to {}",
            found.name(),
            found.size() - 1
        )),
    }
}

/// The address at which the address fields have these values, and the others 0; and the bits of those given.
fn by_fields(store: Store<'_>, values: &str) -> Result<(i128, usize), String> {
    let (mut row, mut given) = ([0; MAX_LIMBS], [0; MAX_LIMBS]);
    for part in values.split(',') {
        let (name, value) =
            part.split_once('=').ok_or(format!("expected `FIELD=VALUE`, found `{part}`"))?;
        let mut fields = store.assembly.layout().fields_of(store.id).map(|(_, field)| field);
        let unknown =
            format!("the store `{}` has no address field `{}`", store.name(), name.trim());
        let field =
            fields.find(|field| field.is_address && field.name == name.trim()).ok_or(unknown)?;
        let value = value_named(store.assembly, value.trim())?;
        if !field.fits(value) {
            return Err(format!(
                "{value} does not fit `{}`, which has {}",
                field.name,
                field.capacity()
            ));
        }
        field.write(&mut row, value);
        field.mark(&mut given);
    }
    store.shape().decode(&mut row);
    let address = store.shape().limbs();
    Ok((row[address].into(), given[address] as usize))
}

/// A numeral, or the name of a facility or a symbol.
fn value_named(assembly: &Assembly, text: &str) -> Result<i128, String> {
    let layout = assembly.layout();
    let classes = layout.classes.iter().filter(|class| !class.sets_fields);
    let facilities = classes.flat_map(|class| &class.members).map(|(name, code)| (&**name, *code));
    let named: Vec<_> = facilities.chain(assembly.defined()).collect();
    let is_meant = |name: &str| {
        name == text || layout.ignore_case && name.to_lowercase() == text.to_lowercase()
    };
    let mut values = named.iter().filter(|it| is_meant(it.0)).map(|it| it.1);
    match (numeral(text), values.next()) {
        (Ok(number), _) => Ok(number),
        (_, Some(value)) if values.all(|other| other == value) => Ok(value),
        (_, Some(_)) => Err(format!("`{text}` stands for several numbers; give the one you mean")),
        (Err(cause), None) if text.starts_with(|c: char| c.is_ascii_digit()) => Err(cause),
        (Err(_), None) => {
            let near = did_you_mean(text, named.iter().map(|it| it.0));
            let near = near.map_or(String::new(), |it| format!("; {it}"));
            Err(format!("`{text}` is no number, facility or defined name{near}"))
        }
    }
}

pub fn explain(store: Store<'_>, address: usize) -> String {
    let (assembly, shape, row) = (store.assembly, store.shape(), store.row(address));
    let word = hex(store.image().word(address), shape.width);
    let mut text = format!("{}[0x{}] = 0x{word}", shape.name, address_text(shape, address));
    for label in assembly.labels().filter(|it| it.address == address && it.store == shape.name) {
        text += &format!(", label `{}`", quoted(label.name.as_bytes()));
    }
    text += match (store.is_used(address), store.span(address)) {
        (true, _) => "\n",
        (false, Some(_)) => ", unused: it holds the fill word\n",
        (false, None) => ", unused\n",
    };
    for (line, source) in store.span(address).map_or(vec![], |span| listing::lines(assembly, span))
    {
        text += &format!("  {line}  {source}\n");
    }
    let causes = Causes::new(store, store.draft(address));
    let mut rows = vec![["field", "bits", "value", "in the image", "set by"].map(String::from)];
    let mut image = row;
    shape.decode(&mut image);
    for (id, field) in assembly.layout().fields_of(store.id) {
        let bits = field.pieces.iter().rev().flat_map(|piece| {
            let own = (0..64).rev().filter(|bit| piece.mask >> bit & 1 == 1);
            own.map(|bit| if image[piece.limb] >> bit & 1 == 1 { '1' } else { '0' })
        });
        let bits = bits.collect::<String>() + if field.active_low { " (active low)" } else { "" };
        let side = if field.is_address { "address " } else { "" };
        let place = format!("{side}{}", assembly.layout().bits_text(id));
        let mut left = [quoted(field.name.as_bytes()), place, value_text(field, &row), bits];
        for reason in reasons(store, &causes, id, store.is_used(address)) {
            let [name, place, value, bits] = std::mem::take(&mut left);
            rows.push([name, place, value, bits, reason]);
        }
    }
    text.push('\n');
    table(&mut text, &rows);
    text
}

/// One line or more.
fn reasons(store: Store<'_>, causes: &Causes<'_>, id: FieldId, is_used: bool) -> Vec<String> {
    let layout = store.assembly.layout();
    let is_address = layout.field(id).is_address;
    let fixed = |text: &str| vec![text.to_owned()];
    match causes.of(id) {
        Cause::Source => {
            causes.settings(id).flat_map(|it| origins(store.assembly, it.span)).collect()
        }
        Cause::ComputedDefault => fixed("its default, computed for this word"),
        Cause::ConstantDefault => fixed("its default"),
        Cause::Parity => fixed("the parity of the word"),
        Cause::Overlap => causes
            .overlapping(id)
            .map(|other| {
                format!("`{}`, which overlaps it", quoted(layout.field(other).name.as_bytes()))
            })
            .collect(),
        Cause::Nothing if is_address && is_used => fixed("nothing: the word is for every value"),
        Cause::Nothing => fixed("nothing"),
    }
}

/// The text at `span`, and then the macros that it came through, from the outside in.
fn origins(assembly: &Assembly, span: Span) -> Vec<String> {
    let (source, origin) = (assembly.source(), assembly.source().origin(span));
    let text = |place: Place| quoted(&source.file(place.file).bytes()[place.span.range()]);
    let at = |place: Place| {
        let file = source.file(place.file);
        let (line, column) = file.position(place.span.start as usize);
        format!("`{}` at {}:{line}:{column}", text(place), quoted(file.name().as_bytes()))
    };
    let macros = origin.definitions.iter().rev();
    let macros =
        macros.map(|&(name, place)| format!("  through {}, in `{}`", at(place), text(name)));
    [at(origin.place)].into_iter().chain(macros).collect()
}
