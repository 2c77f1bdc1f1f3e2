//! Finds the late values that show in the description, in places that need a known one.

use mltg_runtime::span::Span;

use crate::hardware::Hardware;
use crate::report::{Report, error};
use crate::script::builtin::Builtin;
use crate::script::typed::{Kind, Node, Program, Routine, Slot, Source};

/// Where a late value is used, and the `here()` or `following()` that it comes from.
type Late = Option<(Span, Span)>;

struct Finder<'a> {
    hardware: &'a Hardware,
    routine: &'a Routine,
    /// The source of the result of each routine, and of the value of each local, that is late.
    results: &'a [Option<Span>],
    locals: Vec<Option<Span>>,
    report: Report,
}

pub fn check(program: &Program, hardware: &Hardware, report: &mut Report) {
    let mut results = vec![None; program.routines.len()];
    loop {
        let (mut mistakes, mut is_settled) = (Vec::new(), true);
        for (index, routine) in program.routines.iter().enumerate() {
            let locals = vec![None; routine.locals.len()];
            let mut finder =
                Finder { hardware, routine, results: &results, locals, report: Report::default() };
            let late = finder.visit(&routine.body);
            mistakes.append(&mut finder.report.diagnostics);
            if let (Some((_, source)), None) = (late, results[index])
                && !routine.body.any(|node| matches!(node.kind, Kind::Return(_)))
            {
                (results[index], is_settled) = (Some(source), false);
            }
        }
        if is_settled {
            return report.diagnostics.append(&mut mistakes);
        }
    }
}

impl Finder<'_> {
    fn visit(&mut self, node: &Node) -> Late {
        let mut parts = Vec::new();
        node.each_child(|child| parts.push(self.visit(child)));
        let own = |source: Option<Span>| source.map(|source| (node.span, source));
        let (needed, place) = match &node.kind {
            Kind::Builtin(Builtin::Here(_) | Builtin::Following(_), _) => {
                return own(Some(node.span));
            }
            Kind::Read(Slot::Local(local)) => return own(self.locals[local.index()]),
            Kind::Call(routine, _) => return own(self.results[routine.index()]),
            Kind::Block(_, Some(_)) => return parts.pop().flatten(),
            Kind::Let(local, _) if !self.routine.locals[local.index()].is_mutable => {
                self.locals[local.index()] = parts[0].map(|late| late.1);
                return None;
            }
            Kind::Prefix(..)
            | Kind::Chain(..)
            | Kind::Builtin(
                Builtin::AsInt | Builtin::Ones | Builtin::Min | Builtin::Max | Builtin::Abs,
                _,
            ) => {
                return first(&parts);
            }
            Kind::Builtin(Builtin::Bit | Builtin::Bits, _) => {
                self.refuse(first(&parts[1..]), "the bounds of a bit slice");
                return parts[0];
            }
            Kind::If(choice) => {
                let mut tests = parts.iter().step_by(2).take(choice.branches.len());
                (tests.find_map(|test| *test), choice.place)
            }
            Kind::Loop(repetition) if matches!(repetition.source, Source::Range { .. }) => {
                (first(&parts[..2]), "a `for` range")
            }
            Kind::Builtin(builtin, _) if builtin.is_placement() => (first(&parts), "a placement"),
            Kind::Builtin(
                Builtin::Set(field) | Builtin::SetBits(field) | Builtin::SetDefault(field),
                _,
            ) if self.hardware.layout.field(*field).is_address => {
                (first(&parts), "an address field")
            }
            Kind::Builtin(Builtin::Item, _) => (parts[0], "an index"),
            Kind::Builtin(Builtin::Number, _) => (parts[1], "a radix"),
            Kind::Format(_) => (first(&parts), "a text"),
            Kind::Rust(..) => (first(&parts), "Rust code"),
            _ => return None,
        };
        self.refuse(needed, place);
        None
    }

    fn refuse(&mut self, late: Late, place: &str) {
        let Some((span, source)) = late else { return };
        let mut mistake = error(span, format!("a late value cannot be used in {place}"))
            .with_note("an address is known only after placement")
            .with_hint("arithmetic, field values and `assert` can take late values");
        if source != span {
            mistake = mistake.with_related(source, "it comes from this address");
        }
        self.report.add(mistake);
    }
}

fn first(parts: &[Late]) -> Late {
    parts.iter().find_map(|part| *part)
}
