//! What generated code tells the debugger about its description.

use mltg_runtime::attributes::Schema;

pub struct Notes {
    pub grammar: &'static str,
    pub schema: &'static Schema<'static>,
    /// For each form of a rule.
    pub alternatives: &'static [&'static str],
    pub equations: &'static [EquationNote],
}

pub struct EquationNote {
    pub job: Job,
    pub text: &'static str,
    /// The file and the line.
    pub place: (&'static str, u32),
    /// Whether it can call `error`.
    pub reports: bool,
    pub reads: &'static [(&'static str, Input)],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Job {
    Written,
    Check,
    /// This and the next only take values across the edge of a group or a list.
    Pass,
    Some,
    None,
    NewList,
    Push,
}

/// Each has a place in the form.
#[derive(Clone, Copy)]
pub enum Input {
    Attribute(u32, u32),
    Text(u32),
    Range(u32),
}
