//! Descriptions that are read and run without rustc.

mod cases;
mod lowering;
mod manual;
mod mic1;
mod mistakes;
mod rustc;

use mltg::Errors;
use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_runtime::parse::Options;
use mltg_runtime::source::{Source, SourceFile};
use mltg_runtime::tables::StateId;

fn compile(text: &str) -> (Option<Description>, Errors) {
    let mut report = Report::default();
    let description = Description::compile(text, &mut report);
    (
        description,
        Errors::locate(report.diagnostics, &Source::single(SourceFile::from_text("g.mltg", text))),
    )
}

/// A description with no message at all.
fn clean(text: &str) -> Description {
    let (description, messages) = compile(text);
    assert!(messages.is_empty(), "{messages}");
    description.unwrap()
}

fn tree(description: &Description, input: &str) -> Option<String> {
    let options = Options { max_errors: 1, ..Options::default() };
    let tree = mltg::Tree::<()>::parse(&description.tables, &[], input, StateId(0), options);
    tree.errors().is_empty().then(|| tree.root().to_sexpr())
}

fn assemble(description: &Description, source: &str) -> Result<mltg::Assembly, Errors> {
    mltg_micro::assemble(&mltg_tools::Interpreter::new(description).unwrap(), source.into(), None)
}
