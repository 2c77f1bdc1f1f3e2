//! The `facilities`, `fields` and `outputs` sections.

use mltg_runtime::span::Span;

use crate::read::{Cursor, Name};
use crate::report::Report;

/// The three sections as they were written.
#[derive(Default)]
pub struct HardwareSections {}

impl HardwareSections {
    pub fn read_facilities(&mut self, _inside: Cursor<'_>, _report: &mut Report) {
        todo!()
    }

    pub fn read_fields(&mut self, _inside: Cursor<'_>, _report: &mut Report) {
        todo!()
    }

    pub fn read_outputs(&mut self, _inside: Cursor<'_>, _report: &mut Report) {
        todo!()
    }

    pub fn check(self, _ignore_case: bool, _report: &mut Report) -> Hardware {
        todo!()
    }
}

pub struct Hardware {
    /// Facility classes and `#[keywords]` groups: each is a symbol of the syntax.
    pub classes: Vec<Class>,
}

impl Hardware {
    pub fn has_stores(&self) -> bool {
        todo!()
    }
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
    pub code: i128,
}
