//! Reads the `fields` section.

use mltg_runtime::layout::{Overlap, Parity, Placement};
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use super::{constant, read_items, read_spelling};
use crate::read::{Attribute, Cursor, Name};
use crate::report::{Fallible, Report, error};
use crate::script::{Block, Expr, read_block, read_expression};

pub(super) type Number = (i128, Span);

pub(super) struct Store {
    pub name: Name,
    pub docs: Vec<String>,
    pub size: Option<Number>,
    /// Nothing, if the size or the width has a mistake.
    pub width: Option<Number>,
    pub placement: Option<(Placement, Span)>,
    pub overlap: Option<(Overlap, Span)>,
    pub msb_first: Option<u32>,
    pub items: Vec<Item>,
    pub on_emit: Vec<Block>,
}

/// A field, a group, or a field with fields in it.
pub(super) struct Item {
    pub name: Name,
    pub docs: Vec<String>,
    pub marks: Marks,
    /// It is empty after a mistake.
    pub ranges: Option<Vec<Range>>,
    pub default: Option<(Expr, Span)>,
    pub inner: Option<Vec<Item>>,
}

#[derive(Clone, Copy)]
pub(super) struct Range {
    pub left: i128,
    pub right: i128,
    pub span: Span,
}

/// The attributes of an item, each with its place.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    pub signed: Option<Span>,
    pub active_low: Option<Span>,
    pub required: Option<Span>,
    pub keywords: Option<Span>,
    pub parity: Option<(Parity, Span)>,
}

pub(super) fn read_store(cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<Store> {
    let (attributes, docs) = cursor.attributes()?;
    let hint = "fields stand in a store: `store Control[256]: 16 { … }`";
    cursor.expect("store").map_err(|mistake| mistake.with_hint(hint))?;
    let name = cursor.name()?;
    let (size, width) = report.take(read_shape(cursor)).unzip();
    while width.is_none() && !cursor.is_empty() && !cursor.at("{") {
        cursor.skip();
    }
    let mut on_emit = Vec::new();
    let items = read_fields(cursor.group("{")?, &mut on_emit, report);
    let size = size.flatten();
    let (placement, overlap, msb_first) = Default::default();
    let mut store =
        Store { name, docs, size, width, placement, overlap, msb_first, items, on_emit };
    each_attribute(&attributes, report, |attribute| {
        match attribute.name.text.as_str() {
            "placement" => {
                use Placement::{Decoded, Free, Sequential};
                let ways = [("sequential", Sequential), ("free", Free), ("decoded", Decoded)];
                store.placement = Some((choice(attribute, &ways)?, attribute.name.span));
            }
            "overlap" => {
                use Overlap::{First, Last, Subset};
                let rules = [("subset", Subset), ("first", First), ("last", Last)];
                store.overlap = Some((choice(attribute, &rules)?, attribute.name.span));
            }
            "msb_first" => {
                let first = choice(attribute, &[("0", 0), ("1", 1)]);
                // Its ranges would else be wrong as well.
                store.width = store.width.filter(|_| first.is_ok());
                store.msb_first = Some(first?);
            }
            _ => Err(attribute.unknown("a store", &["placement", "overlap", "msb_first"]))?,
        }
        Ok(())
    });
    Ok(store)
}

/// `[size]: width`.
fn read_shape(cursor: &mut Cursor<'_>) -> Fallible<(Option<Number>, Number)> {
    let mut size = None;
    if let Ok(mut inside) = cursor.group("[") {
        size = Some(constant::read(&mut inside)?);
        inside.finish()?;
    }
    if !cursor.eat(":") {
        Err(cursor.expected("`:` and the number of bits of a word"))?;
    }
    Ok((size, constant::read(cursor)?))
}

fn read_fields(inside: Cursor<'_>, on_emit: &mut Vec<Block>, report: &mut Report) -> Vec<Item> {
    let mut items = Vec::new();
    read_items(inside, report, |cursor, report| {
        let (attributes, docs) = cursor.attributes()?;
        let name = read_spelling(cursor)?;
        if name.text == "on_emit" && cursor.at("{") {
            attributes.iter().for_each(|it| report.add(it.unknown("`on_emit`", &[])));
            on_emit.push(read_block(cursor, report)?);
            return Ok(());
        }
        let marks = read_marks(&attributes, report);
        let mut item = Item { name, docs, marks, ranges: None, default: None, inner: None };
        let outcome = read_rest(cursor, &mut item, on_emit, report);
        items.push(item);
        outcome
    });
    items
}

/// What follows the name of `item`.
fn read_rest(
    cursor: &mut Cursor<'_>,
    item: &mut Item,
    on_emit: &mut Vec<Block>,
    report: &mut Report,
) -> Fallible<()> {
    if !cursor.at("{") {
        item.ranges = Some(Vec::new());
        let start = cursor.span();
        let inside = cursor.group("[").map_err(|_| cursor.expected("its bits, such as `[3:0]`"))?;
        if inside.is_empty() {
            report.add(error(cursor.since(start), "a field needs at least one bit"));
        }
        item.ranges = Some(report.take(inside.commas(read_range)).unwrap_or_default());
    }
    if cursor.eat("=") {
        let start = cursor.span();
        item.default = Some((read_expression(cursor, report)?, cursor.since(start)));
    }
    if let Ok(inside) = cursor.group("{") {
        item.inner = Some(read_fields(inside, on_emit, report));
        return Ok(());
    }
    if !cursor.is_empty() && !cursor.eat(";") {
        let mistake = cursor.expected("`;`");
        if !cursor.eat(",") && !cursor.at("#") && cursor.clone().name().is_err() {
            return Err(mistake.into());
        }
        // The next field starts here, and must not be lost.
        report.add(mistake);
    }
    Ok(())
}

fn read_range(cursor: &mut Cursor<'_>) -> Fallible<Range> {
    let (left, start) = constant::read(cursor)?;
    if cursor.at("..") {
        Err(cursor.expected("`:`").with_hint("bits are written as in Verilog: `[7:4]`"))?;
    }
    let right = if cursor.eat(":") { constant::read(cursor)?.0 } else { left };
    Ok(Range { left, right, span: cursor.since(start) })
}

fn read_marks(attributes: &[Attribute<'_>], report: &mut Report) -> Marks {
    let mut marks = Marks::default();
    each_attribute(attributes, report, |attribute| {
        let Name { text, span } = &attribute.name;
        let flag = match text.as_str() {
            "signed" => &mut marks.signed,
            "active_low" => &mut marks.active_low,
            "required" => &mut marks.required,
            "keywords" => &mut marks.keywords,
            "parity" => {
                let ways = [("odd", Parity::Odd), ("even", Parity::Even)];
                marks.parity = Some((choice(attribute, &ways)?, *span));
                return Ok(());
            }
            _ => Err(attribute
                .unknown("a field", &["signed", "active_low", "required", "keywords", "parity"]))?,
        };
        *flag = Some(*span);
        if attribute.arguments.is_some() {
            Err(error(*span, format!("`#[{text}]` takes no arguments")))?;
        }
        Ok(())
    });
    marks
}

fn each_attribute(
    attributes: &[Attribute<'_>],
    report: &mut Report,
    mut apply: impl FnMut(&Attribute<'_>) -> Fallible<()>,
) {
    let mut seen = std::collections::HashSet::new();
    for attribute in attributes {
        let Name { text, span } = &attribute.name;
        if seen.insert(text) {
            report.take(apply(attribute));
        } else {
            report.add(error(*span, format!("`#[{text}]` is given twice")));
        }
    }
}

/// The one of `ways` that is the attribute's argument.
fn choice<T: Copy>(attribute: &Attribute<'_>, ways: &[(&str, T)]) -> Fallible<T> {
    let spelt = ways.iter().map(|(way, _)| format!("`#[{}({way})]`", attribute.name.text));
    let wanted = mltg_runtime::diagnostic::listed(&spelt.collect::<Vec<_>>(), "or");
    let mistake = |span| error(span, format!("expected {wanted}"));
    let mut inside = attribute.arguments.ok_or_else(|| mistake(attribute.name.span))?;
    let Some(&(_, chosen)) = ways.iter().find(|(way, _)| inside.eat(way)) else {
        let near = did_you_mean(inside.peek(), ways.iter().map(|way| way.0));
        return Err(mistake(inside.span()).with_help(near).into());
    };
    inside.finish()?;
    Ok(chosen)
}
