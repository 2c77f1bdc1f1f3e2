//! Predicates on a run, and the expressions that a debugger prints.

use mltg_runtime::span::Span;

use super::roles::{self, Role};
use super::{Definition, Machine, check};
use crate::hardware::Hardware;
use crate::read::{Cursor, Kind, Name, tokenize};
use crate::report::{Fallible, Report, error};
use crate::script::{Expr, RoutineId, read_expression};
use crate::types::Type;

/// When a predicate is tested.
#[derive(Clone, Debug)]
pub enum Moment {
    /// At every step.
    Always,
    /// Before the word at a label or an address runs.
    At(Name),
    /// At the start, and whenever this register has changed.
    Change(Name),
    /// When the run has ended.
    Finally,
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub span: Span,
    pub moment: Moment,
    pub test: RoutineId,
}

impl Definition {
    /// Checks the predicates in `text`. They belong to the copy of the machine that comes with
    /// them, and all messages point into `text`.
    pub fn predicates(
        &self,
        hardware: &Hardware,
        text: &str,
        report: &mut Report,
    ) -> Option<(Machine, Vec<Predicate>)> {
        self.add(hardware, text, &Type::Bool, report, |cursor, report| {
            let start = cursor.span();
            let moment = moment(cursor)?;
            let test = read_expression(cursor, report)?;
            let span = cursor.since(start);
            if !cursor.is_empty() {
                cursor.expect(";")?;
            }
            Ok((span, moment, test))
        })
    }

    /// As [`Self::predicates`], for one `int` or `bool`.
    pub fn expression(
        &self,
        hardware: &Hardware,
        text: &str,
        report: &mut Report,
    ) -> Option<(Machine, RoutineId)> {
        let (machine, all) =
            self.add(hardware, text, &Type::Unknown, report, |cursor, report| {
                let value = read_expression(cursor, report)?;
                cursor.finish()?;
                Ok((value.span, Moment::Always, value))
            })?;
        let routine = all.first().map(|only| only.test);
        if routine
            .is_some_and(|it| matches!(machine.program.routine(it).result, Type::Int | Type::Bool))
        {
            return Some((machine, routine?));
        }
        report.add(error(Span::new(0, text.len()), "expected an `int` or a `bool`"));
        None
    }

    fn add(
        &self,
        hardware: &Hardware,
        text: &str,
        wanted: &Type,
        report: &mut Report,
        read: impl Fn(&mut Cursor<'_>, &mut Report) -> Fallible<(Span, Moment, Expr)>,
    ) -> Option<(Machine, Vec<Predicate>)> {
        let (tokens, mut written) = (report.take(tokenize(text))?, Vec::new());
        Cursor::new(text, &tokens).items(";", report, |cursor, report| {
            written.push(read(cursor, report)?);
            Ok(())
        });
        let (section, items, told) = (&self.section, &self.items, &mut Report::default());
        let (machine, predicates) = check(section, items, hardware, told, |checker| {
            let predicates = written.into_iter().map(|(span, moment, test)| Predicate {
                span,
                moment,
                test: checker.add_expression(&test, wanted, report),
            });
            predicates.collect::<Vec<_>>()
        });
        for predicate in &predicates {
            for (routine, mut mistake) in
                roles::check(&machine, hardware, predicate.test, Role::Predicate)
            {
                if routine != predicate.test {
                    let name = &machine.program.routine(routine).name;
                    mistake = error(predicate.span, format!("{}, as {name} does", mistake.message));
                }
                report.add(mistake);
            }
        }
        // Those places may lie in the description.
        report.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.related.clear());
        (!report.has_errors()).then_some((machine, predicates))
    }
}

/// Takes `at LABEL:`, `on REGISTER:` or `finally:`. Without the `:` these are ordinary names.
fn moment(cursor: &mut Cursor<'_>) -> Fallible<Moment> {
    let (word, mut ahead) = (cursor.peek(), *cursor);
    ahead.skip();
    let names_something = matches!(ahead.kind(), Some(Kind::Word | Kind::Number | Kind::String));
    let moment = match word {
        "finally" if ahead.at(":") => Moment::Finally,
        "at" | "on" if names_something && !ahead.at("as") => {
            let start = ahead.span();
            let quoted = ahead.string().ok().map(|literal| literal.text().into_owned());
            while quoted.is_none() && !ahead.is_empty() && !ahead.at(":") && !ahead.at(";") {
                ahead.skip();
            }
            let span = ahead.since(start);
            let name = Name { text: quoted.unwrap_or_else(|| ahead.text(span).to_owned()), span };
            if word == "at" { Moment::At(name) } else { Moment::Change(name) }
        }
        _ => return Ok(Moment::Always),
    };
    *cursor = ahead;
    cursor.expect(":").map(|()| moment)
}
