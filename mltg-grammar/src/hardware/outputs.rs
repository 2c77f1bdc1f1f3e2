//! The `outputs` section.

use std::collections::HashMap;

use mltg_runtime::layout::{NamedOutput, StoreId};
use mltg_runtime::output::{Output, OutputError, Setting};
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use super::{Hardware, constant, twice};
use crate::read::{Cursor, Kind, Name};
use crate::report::{Fallible, Report, error};

pub(super) struct Written {
    name: Name,
    entries: Vec<(Name, Setting, Span)>,
    /// Whether every entry could be read.
    is_whole: bool,
}

pub(super) fn read(cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<Written> {
    for attribute in cursor.attributes()?.0 {
        report.add(attribute.unknown("an output", &[]));
    }
    let (name, mut entries, before) = (cursor.name()?, Vec::new(), report.diagnostics.len());
    cursor.group("{")?.items(",", report, |cursor, _| {
        if let Some(attribute) = cursor.attributes()?.0.first() {
            Err(attribute.unknown("a key", &[]))?;
        }
        let key = cursor.name()?;
        cursor.expect(":")?;
        let start = cursor.span();
        entries.push((key, read_setting(cursor)?, cursor.since(start)));
        if cursor.is_empty() { Ok(()) } else { cursor.expect(",") }
    });
    Ok(Written { name, entries, is_whole: report.diagnostics.len() == before })
}

fn read_setting(cursor: &mut Cursor<'_>) -> Fallible<Setting> {
    let text = cursor.peek();
    Ok(match cursor.kind() {
        Some(Kind::Word) => Setting::Name(cursor.name()?.text),
        Some(Kind::String) if text.starts_with('b') => Setting::List(
            cursor.string()?.bytes.into_iter().map(|byte| Setting::Number(byte.into())).collect(),
        ),
        Some(Kind::String) => Setting::Text(cursor.string()?.text().into_owned()),
        // `32K`, or a mask too wide for an `int`.
        Some(Kind::Number) if cursor.clone().integer().is_err() => {
            cursor.skip();
            Setting::Text(text.to_owned())
        }
        _ if cursor.at("[") => Setting::List(cursor.group("[")?.commas(read_setting)?),
        _ => Setting::Number(constant::read(cursor)?.0),
    })
}

impl Hardware {
    pub(super) fn add_outputs(&mut self, outputs: Vec<Written>, report: &mut Report) {
        let mut names = HashMap::new();
        for output in outputs {
            let Name { text, span } = &output.name;
            let first = *names.entry(text.clone()).or_insert(*span);
            if first != *span {
                report.add(twice("output", text, *span, first));
            } else if !self.has_stores() {
                let mistake = error(*span, format!("the output `{text}` has no store to write"));
                report.add(mistake.with_hint("describe one in a `fields` section"));
            } else {
                self.add_output(output, report);
            }
        }
    }

    fn add_output(&mut self, Written { name, entries, is_whole }: Written, report: &mut Report) {
        let mistake = |span, fault: OutputError| error(span, fault.message).with_help(fault.help);
        let (mut output, mut store, mut settings) = (Output::default(), None, Vec::new());
        let (mut keys, before) = (HashMap::new(), report.diagnostics.len());
        for (key, value, span) in entries {
            let first = *keys.entry(key.text.clone()).or_insert(key.span);
            if first != key.span {
                report.add(twice("key", &key.text, key.span, first));
            } else if key.text == "store" {
                store = report.take(self.store_for(&value, span));
            } else if let Err(fault) = output.set(&key.text, &value) {
                let is_known = Output::KEYS.iter().any(|(known, _)| *known == key.text);
                report.add(mistake(if is_known { span } else { key.span }, fault));
            } else {
                settings.push((key.text, value));
            }
        }
        // One that names no store can be used with any, by `--store`.
        let stores = store.map_or(0..self.stores.len(), |id| id.index()..id.index() + 1);
        let outcome = |index: usize| match &self.layout.stores[index] {
            _ if self.stores[index].is_broken => Ok(()),
            store => output.check(store.width, store.size),
        };
        if is_whole
            && report.diagnostics.len() == before
            && stores.clone().all(|index| outcome(index).is_err())
            && let Err(fault) = outcome(stores.start)
        {
            report.add(mistake(keys.get(&fault.key).copied().unwrap_or(name.span), fault));
        }
        self.layout.outputs.push(NamedOutput { name: name.text, store, settings });
    }

    fn store_for(&self, value: &Setting, span: Span) -> Fallible<StoreId> {
        let (Setting::Name(name) | Setting::Text(name)) = value else {
            return Err(error(span, "`store` takes the name of a store").into());
        };
        self.layout.store_named(name).ok_or_else(|| {
            let near = did_you_mean(name, self.stores.iter().map(|store| &*store.name.text));
            error(span, format!("unknown store `{}`", name.escape_debug())).with_help(near).into()
        })
    }
}
