//! `error`, `warning`, `note` and `assert`.

use mltg_runtime::Severity;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::layout::Spec;
use mltg_runtime::span::Span;

use super::{Assembler, error};
use crate::value::{Bool, Int};

/// A piece of a message. A `text` placeholder is [`Spec::text`] in a `Text`.
#[derive(Clone, Copy, Debug)]
pub enum Part<'a> {
    Text(&'a str),
    Int(Int, Spec),
    Bool(Bool, Spec),
}

/// A message that waits for late values.
pub(super) struct Deferred {
    /// There is no message if this is true.
    pub unless: Bool,
    severity: Severity,
    span: Span,
    site: Option<u32>,
    text: String,
    /// Where a value goes in `text`, and whether it is a `bool`.
    holes: Vec<(usize, Int, Spec, bool)>,
}

impl Deferred {
    /// The message, unless a value in it has failed.
    pub fn finish(&self, mut value: impl FnMut(Int) -> Option<i128>) -> Option<Diagnostic> {
        let (mut message, mut copied) = (String::new(), 0);
        for &(offset, hole, spec, is_bool) in &self.holes {
            let value = value(hole)?;
            message += &self.text[copied..offset];
            message += &if is_bool { spec.bool(value != 0) } else { spec.int(value) };
            copied = offset;
        }
        message += &self.text[copied..];
        Some(Diagnostic { severity: self.severity, site: self.site, ..error(self.span, message) })
    }
}

impl Assembler<'_> {
    /// Says where in the description the next message or assertion stands, for coverage.
    #[inline]
    pub fn site(&mut self, offset: u32) -> &mut Self {
        self.site = Some(offset);
        self
    }

    pub fn message(&mut self, severity: Severity, parts: &[Part<'_>], span: Span) {
        self.say(false.into(), severity, parts, span);
    }

    /// Without `parts` the message is "assertion failed".
    #[inline]
    pub fn assert(&mut self, condition: Bool, parts: &[Part<'_>], span: Span) {
        if condition.get() != Some(true) && !condition.is_poisoned() {
            let parts = if parts.is_empty() { &[Part::Text("assertion failed")] } else { parts };
            self.say(condition, Severity::Error, parts, span);
        }
    }

    fn say(&mut self, unless: Bool, severity: Severity, parts: &[Part<'_>], span: Span) {
        let (mut text, mut holes) = (String::new(), Vec::new());
        for part in parts {
            match *part {
                Part::Text(part) => text += part,
                Part::Int(value, spec) => holes.push((text.len(), value, spec, false)),
                Part::Bool(value, spec) => holes.push((text.len(), value.0, spec, true)),
            }
        }
        let is_late = unless.is_late() || holes.iter().any(|hole| hole.1.is_late());
        let deferred = Deferred { unless, severity, span, site: self.site.take(), text, holes };
        if is_late {
            self.deferred.push(deferred);
        } else if let Some(diagnostic) = deferred.finish(Int::get) {
            self.log.add(diagnostic);
        }
    }
}
