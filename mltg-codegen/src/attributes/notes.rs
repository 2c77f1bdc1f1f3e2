//! What the debugger shows of the description. It is compiled only with the feature `tools`.

use mltg_grammar::attributes::model::*;
use mltg_grammar::spell::{self, Detail};

use super::Evaluator;
use crate::code::{Code, emit};
use crate::expansion::file_and_line;

impl Evaluator<'_> {
    pub(super) fn notes(&self, code: &mut Code) {
        let (model, grammar) = (self.model, &self.resolved.grammar);
        emit!(
            code,
            "static __NOTES: ::mltg::__private::debugger::Notes = {{
            use ::mltg::__private::debugger::{{EquationNote, Input, Job, Notes}};
            Notes {{
            grammar: {:?},
            schema: &__SCHEMA,
            alternatives: &[",
            self.resolved.header.name
        );
        for instance in &grammar.instances {
            for way in &instance.alternatives {
                emit!(
                    code,
                    "{:?},",
                    format!(
                        "{} -> {}",
                        instance.name,
                        spell::alternative(grammar, way, Detail::Bindings)
                    )
                );
            }
        }
        code.lines("],\nequations: &[");
        for equation in &model.equations {
            let target = equation
                .target
                .map(|it| model.occurrence_name(equation.form, it))
                .unwrap_or_default();
            let (job, text) = match (&equation.body, equation.origin) {
                (Body::Check(..), _) => {
                    ("Check", format!("#[check({})]", self.quote(equation.span)))
                }
                (_, Origin::CopyMark) => {
                    ("Written", format!("{target} = {}; // by #[copy]", equation.reads[0].name))
                }
                (Body::Rust(_) | Body::Copy, Origin::Written) => {
                    let text = self.quote(equation.span);
                    (
                        "Written",
                        if equation.target.is_none() && text.ends_with('}') {
                            text
                        } else {
                            text + ";"
                        },
                    )
                }
                (Body::Some, _) => ("Some", String::new()),
                (Body::None, _) => ("None", String::new()),
                (Body::NewList, _) => ("NewList", String::new()),
                (Body::Push, _) => ("Push", String::new()),
                _ => ("Pass", String::new()),
            };
            let is_error =
                |&(span, what): &(_, _)| what == Substitute::Builtin && self.quote(span) == "error";
            let reports = matches!(&equation.body, Body::Rust(rust) if rust.substitutions.iter().any(is_error));
            let read = |read: &Read| match read.source {
                Source::Attribute(it) => {
                    format!("({:?}, Input::Attribute({}, {})), ", read.name, it.place, it.slot.0)
                }
                Source::Text(place) => format!("({:?}, Input::Text({place})), ", read.name),
                Source::Range(place) => format!("({:?}, Input::Range({place})), ", read.name),
            };
            emit!(
                code,
                "EquationNote {{ job: Job::{job}, text: {text:?}, place: {}, reports: {reports}, reads: &[{}] }},",
                file_and_line(equation.span),
                equation.reads.iter().map(read).collect::<String>()
            );
        }
        code.lines("],\n}\n};");
    }
}
