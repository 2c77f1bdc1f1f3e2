//! The `facilities`, `fields` and `outputs` sections.

pub(crate) mod constant;
mod facilities;
mod fields;
mod outputs;
mod overlaps;
mod stores;
#[cfg(test)]
mod tests;
mod written;

use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::layout::{FieldId, Layout, StoreId};
use mltg_runtime::span::Span;

use crate::read::{Cursor, Name};
use crate::report::{Fallible, Report, error};
use crate::script::{Block, Expr};

/// The three sections as they were written.
#[derive(Default)]
pub struct HardwareSections {
    classes: Vec<Class>,
    stores: Vec<written::Store>,
    outputs: Vec<outputs::Written>,
}

impl HardwareSections {
    pub fn read_facilities(&mut self, inside: Cursor<'_>, report: &mut Report) {
        read_items(inside, report, |cursor, report| {
            self.classes.push(facilities::read(cursor, report)?);
            Ok(())
        });
    }

    pub fn read_fields(&mut self, inside: Cursor<'_>, report: &mut Report) {
        read_items(inside, report, |cursor, report| {
            self.stores.push(written::read_store(cursor, report)?);
            Ok(())
        });
    }

    pub fn read_outputs(&mut self, inside: Cursor<'_>, report: &mut Report) {
        read_items(inside, report, |cursor, report| {
            self.outputs.push(outputs::read(cursor, report)?);
            Ok(())
        });
    }

    pub fn check(self, ignore_case: bool, report: &mut Report) -> Hardware {
        let layout = Layout { ignore_case, ..Layout::default() };
        let mut hardware = Hardware { classes: self.classes, layout, ..Hardware::default() };
        self.stores.into_iter().for_each(|store| hardware.add_store(store, report));
        hardware.check_store_names(report);
        hardware.check_overlaps(report);
        hardware.check_classes(report);
        hardware.add_outputs(self.outputs, report);
        hardware
    }
}

#[derive(Default)]
pub struct Hardware {
    /// Facility classes and `#[keywords]` groups: each is a symbol of the syntax.
    pub classes: Vec<Class>,
    /// The stores, fields, classes and outputs as a running assembler knows them.
    pub layout: Layout,
    /// By `StoreId`.
    pub stores: Vec<StoreInfo>,
    /// By `FieldId`.
    pub fields: Vec<FieldInfo>,
}

pub struct StoreInfo {
    pub name: Name,
    pub docs: Vec<String>,
    pub on_emit: Vec<Block>,
    /// Whether its shape has a mistake, which has been reported.
    pub is_broken: bool,
}

pub struct FieldInfo {
    /// Without its groups.
    pub name: Name,
    pub docs: Vec<String>,
    pub default: Option<Expr>,
    default_span: Span,
    /// Whether it is in a `#[keywords]` group.
    pub is_keyword: bool,
    /// Whether its bits have a mistake, which has been reported. It then has the whole word.
    pub is_broken: bool,
}

pub struct Class {
    pub name: Name,
    pub members: Vec<Member>,
    /// Whether it is a `#[keywords]` group, which has no value and sets the field that it names.
    pub sets_fields: bool,
}

pub struct Member {
    pub text: String,
    pub span: Span,
    /// For a keyword, the value that it gives its field.
    pub code: i128,
    /// The field that a keyword sets.
    pub field: Option<FieldId>,
}

impl Hardware {
    pub fn has_stores(&self) -> bool {
        !self.stores.is_empty()
    }

    /// The field that an action means by `path`: `next`, `mem.write`, `Map.entry`, `Control.next`,
    /// `address.step`, or a keyword without its group if no other keyword has that name.
    pub fn field_named(&self, path: &str) -> Option<FieldId> {
        self.readings(path).find_map(|(store, path)| {
            let fields = || self.layout.fields_of(store);
            let in_address = path.strip_prefix("address.");
            let exact = fields().find(|(_, field)| {
                field.name == path || field.is_address && Some(&*field.name) == in_address
            });
            let mut keywords = fields().filter(|(id, _)| {
                let info = &self.fields[id.index()];
                info.is_keyword && info.name.text == path
            });
            exact.or_else(|| keywords.next().filter(|_| keywords.next().is_none())).map(|it| it.0)
        })
    }

    /// Whether `path` names a store or a group, so that `.name` may follow it.
    pub fn is_group(&self, path: &str) -> bool {
        self.layout.store_named(path).is_some()
            || self.readings(path).any(|(store, path)| {
                self.layout.fields_of(store).any(|(_, field)| {
                    field.name.strip_prefix(path).is_some_and(|rest| rest.starts_with('.'))
                        || field.is_address && path == "address"
                })
            })
    }

    /// The usual name of every field, by `FieldId`.
    pub fn paths(&self) -> Vec<String> {
        (0..self.fields.len()).map(|id| self.layout.path(FieldId::new(id))).collect()
    }

    /// `path` as a name in the first store, and as one in the store that it starts with.
    fn readings<'p>(&self, path: &'p str) -> impl Iterator<Item = (StoreId, &'p str)> + use<'p> {
        let named = path.split_once('.');
        let named = named.and_then(|(store, rest)| Some((self.layout.store_named(store)?, rest)));
        self.has_stores().then_some((StoreId(0), path)).into_iter().chain(named)
    }
}

/// Reads items that end in `;` or in braces. After a mistake it goes on with the next.
fn read_items<'a>(
    mut cursor: Cursor<'a>,
    report: &mut Report,
    mut item: impl FnMut(&mut Cursor<'a>, &mut Report) -> Fallible<()>,
) {
    while !cursor.is_empty() {
        let start = cursor;
        if cursor.eat(";") || cursor.eat(",") {
            continue;
        }
        if let Err(mistake) = item(&mut cursor, report) {
            report.add(*mistake);
            cursor = start;
            while !cursor.is_empty() && !cursor.eat(";") && cursor.group("{").is_err() {
                cursor.skip();
            }
        }
    }
}

/// A name, or a string for one that is no identifier.
fn read_spelling(cursor: &mut Cursor<'_>) -> Fallible<Name> {
    match cursor.kind() {
        Some(crate::read::Kind::String) => {
            let literal = cursor.string()?;
            match String::from_utf8(literal.bytes) {
                Ok(text) if !text.is_empty() => Ok(Name { text, span: literal.span }),
                Ok(_) => Err(error(literal.span, "a name cannot be empty"))?,
                Err(_) => Err(error(literal.span, "a name must be UTF-8"))?,
            }
        }
        Some(crate::read::Kind::Number) => {
            let help = format!("write it as a string: \"{}\"", cursor.peek());
            Err(cursor.expected("a name").with_help(help))?
        }
        _ => cursor.name(),
    }
}

fn twice(what: &str, name: &str, span: Span, first: Span) -> Diagnostic {
    let name = mltg_runtime::characters::quotable(name.as_bytes());
    error(span, format!("the {what} `{name}` is defined twice"))
        .with_related(first, "first defined here")
}
