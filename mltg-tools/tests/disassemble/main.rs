//! Images go back to source. The assembler is the judge: each source must give its image again.

mod faults;
mod random;
mod shapes;

use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_micro::image::Image;
use mltg_tools::Interpreter;
use mltg_tools::disassemble::{Disassembly, disassemble};

const MIC1: &str = include_str!("../../../examples/mic1/mic1.mltg");
const BREADBOARD: &str = include_str!("../../../examples/breadboard/breadboard.mltg");
const ALGOL: &str = include_str!("machines/algol.mltg");
const BLOCKS: &str = include_str!("machines/blocks.mltg");
const TABLE: &str = include_str!("machines/table.mltg");
const UNPINNED: &str = include_str!("machines/unpinned.mltg");
const WIDE: &str = include_str!("machines/wide.mltg");

struct Machine(Description);

impl Machine {
    fn new(text: &str) -> Self {
        let mut report = Report::default();
        let description = Description::compile(text, &mut report);
        Self(description.unwrap_or_else(|| panic!("{:#?}", report.diagnostics)))
    }

    fn try_assemble(&self, source: &str) -> Result<Vec<Option<Image>>, mltg_runtime::Errors> {
        let assembly =
            mltg_micro::assemble(&Interpreter::new(&self.0).unwrap(), source.into(), None)?;
        Ok(assembly.stores().map(|store| Some(store.image().clone())).collect())
    }

    fn assemble(&self, source: &str) -> Vec<Option<Image>> {
        self.try_assemble(source).unwrap_or_else(|errors| panic!("{source}\n{errors}"))
    }

    fn disassemble(&self, images: &[Option<Image>]) -> Disassembly {
        disassemble(&Interpreter::new(&self.0).unwrap(), images, 1)
    }

    /// The disassembly of `source`, which has been held against it.
    fn round_trip(&self, source: &str) -> String {
        let images = self.assemble(source);
        let result = self.disassemble(&images);
        assert!(result.is_exact(), "{source}\ngave\n{}", result.source);
        assert!(self.assemble(&result.source) == images, "{source}\ngave\n{}", result.source);
        result.source
    }
}

/// The lines of `source` without comments that open with `mark`, and with single blanks.
fn lines(source: &str, mark: &str) -> Vec<String> {
    let code = source.lines().map(|line| line.split(mark).next().unwrap_or_default());
    code.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .filter(|it| !it.is_empty())
        .collect()
}
