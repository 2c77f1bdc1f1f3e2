//! Classes of facilities.

use std::collections::HashMap;

use super::{Class, Hardware, Member, constant, read_spelling, twice};
use crate::read::Cursor;
use crate::report::{Fallible, Report, error};

/// `Name { A = 1, "+" = 2, B }`. As in an `enum`, a code that is left out is the next one.
pub(super) fn read(cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<Class> {
    for attribute in cursor.attributes()?.0 {
        report.add(attribute.unknown("a class of facilities", &[]));
    }
    let name = cursor.name()?;
    let inside = cursor.group("{")?;
    if inside.is_empty() {
        report.add(error(name.span, format!("the class `{}` has no facilities", name.text)));
    }
    let mut members: Vec<Member> = Vec::new();
    inside.items(",", report, |cursor, report| {
        for attribute in cursor.attributes()?.0 {
            report.add(attribute.unknown("a facility", &[]));
        }
        let name = read_spelling(cursor)?;
        let code = match cursor.eat("=") {
            true => constant::read(cursor).map(|(code, _)| code),
            false => {
                members.last().map_or(Some(0), |last| last.code.checked_add(1)).ok_or_else(|| {
                    error(name.span, "this code does not fit an `int`, which has 128 bits").into()
                })
            }
        };
        let known = *code.as_ref().unwrap_or(&0);
        members.push(Member { text: name.text, span: name.span, code: known, field: None });
        code?;
        if cursor.is_empty() { Ok(()) } else { cursor.expect(",") }
    });
    Ok(Class { name, members, sets_fields: false })
}

impl Hardware {
    /// Drops what is defined twice, and puts the rest into the layout.
    pub(super) fn check_classes(&mut self, report: &mut Report) {
        let (layout, mut names) = (&mut self.layout, HashMap::new());
        self.classes.retain_mut(|class| {
            let Class { name, members, sets_fields } = class;
            let first = *names.entry(name.text.clone()).or_insert(name.span);
            if first != name.span {
                report.add(twice("class", &name.text, name.span, first));
                return false;
            }
            let mut spellings = HashMap::new();
            members.retain(|Member { text, span, .. }| {
                let key = if layout.ignore_case { text.to_lowercase() } else { text.clone() };
                let (first, spelling) = spellings.entry(key).or_insert((*span, text.clone()));
                if first != span {
                    let what = if *sets_fields { "keyword" } else { "facility" };
                    let mistake = twice(what, text, *span, *first);
                    let note = "with `ignore_case` the two are one name";
                    report.add(if spelling == text { mistake } else { mistake.with_note(note) });
                }
                first == span
            });
            let codes: Vec<_> = members.iter().map(|it| (it.text.as_str(), it.code)).collect();
            layout.add_class(&name.text, *sets_fields, &codes);
            true
        });
    }
}
