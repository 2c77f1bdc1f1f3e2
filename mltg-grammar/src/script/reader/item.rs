//! `fn` items and the `vars` section.

use super::Reader;
use crate::read::Cursor;
use crate::report::{Fallible, Report};
use crate::script::written::{Definition, Function, Variable};

/// The `fn` items and the `vars` as they were written.
#[derive(Debug, Default)]
pub struct Items {
    pub(in crate::script) functions: Vec<Function>,
    pub(in crate::script) variables: Vec<Variable>,
}

impl Items {
    /// Reads the item that is next, from its `fn` on.
    pub fn read_function(&mut self, cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<()> {
        cursor.expect("fn")?;
        let name = cursor.name()?;
        let outcome = Reader::new(report).definition(cursor);
        let definition = report.take(outcome);
        if definition.is_none() {
            while !cursor.is_empty() && !cursor.eat(";") && cursor.group("{").is_err() {
                cursor.skip();
            }
        }
        self.functions.push(Function { name, definition });
        Ok(())
    }

    pub fn read_variables(&mut self, inside: Cursor<'_>, report: &mut Report) {
        inside.items(";", report, |cursor, report| {
            cursor.attributes().and_then(|(attributes, _)| match attributes.first() {
                Some(attribute) => Err(attribute.unknown("a variable", &[]))?,
                None => Ok(()),
            })?;
            let name = cursor.name()?;
            let mut reader = Reader::new(report);
            let annotation = if cursor.eat(":") { Some(reader.annotation(cursor)?) } else { None };
            let value = reader.initial_value(cursor);
            self.variables.push(Variable { name, annotation, value });
            if cursor.is_empty() { Ok(()) } else { cursor.expect(";") }
        });
    }
}

impl Reader<'_> {
    fn definition(&mut self, cursor: &mut Cursor<'_>) -> Fallible<Definition> {
        let parameters = cursor.group("(")?.commas(|inside| {
            let pattern = self.pattern(inside)?;
            if !inside.eat(":") {
                Err(inside
                    .expected("`:`")
                    .with_hint("give each parameter a type, as in `n: int`"))?;
            }
            Ok((pattern, self.annotation(inside)?))
        })?;
        let result = if cursor.eat("->") { Some(self.annotation(cursor)?) } else { None };
        Ok(Definition { parameters, result, body: self.block(cursor)? })
    }
}
