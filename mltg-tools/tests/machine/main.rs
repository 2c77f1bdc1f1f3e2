//! The `machine` section: its checks, the simulator, recordings and the search for a faulty word.

mod faults;
mod generated;
mod language;
mod recording;

use std::io::Cursor;
use std::path::Path;

use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_micro::{Assembly, Sources};
use mltg_tools::Interpreter;
use mltg_tools::debug::Timeline;
use mltg_tools::simulate::{Microprogram, Simulator};

/// A word is a number for the field `f`, with a label or none.
const PLAIN: &str = r#"
    grammar plain;
    fields { store Control[8]: 8 { f[3:0]; #[signed] #[active_low] g[7:4]; } store Map[4]: 4 { entry[3:0]; } }
    vars { count = 0; }
    syntax {
        -> Program;
        Program -> Word*;
        Word -> (name:$ID ":" { label(name); })? n:$NUM { f = n; g = -2; emit(); }
              | "map" n:$NUM { Map.entry = n; emit(Map); };
    }
"#;

struct Built {
    description: Description,
    assembly: Assembly,
}

impl Built {
    fn new(description: &str, source: &str) -> Self {
        let mut report = Report::default();
        let compiled = Description::compile(description, &mut report);
        let description =
            compiled.unwrap_or_else(|| panic!("{description}\n{:#?}", report.diagnostics));
        let sources = Sources::new().text("a.mc", source);
        let assembly =
            mltg_micro::assemble(&Interpreter::new(&description).unwrap(), sources, None);
        Self { assembly: assembly.unwrap_or_else(|errors| panic!("{errors}")), description }
    }

    fn plain(machine: &str, source: &str) -> Self {
        Self::new(&format!("{PLAIN} machine {{ {machine} }}"), source)
    }

    fn program(&self) -> Microprogram<'_> {
        Microprogram::new(&self.description, &self.assembly).unwrap()
    }
}

fn example(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(path))
        .unwrap()
}

/// A machine that is ready to run, with a memory image in `memh` unless that is empty.
fn start<'a>(program: &'a Microprogram<'a>, image: &str) -> Simulator<'a> {
    let mut simulator = Simulator::new(program);
    simulator.power_on().unwrap();
    if !image.is_empty() {
        simulator.load(None, "image.memh", image.into()).unwrap();
    }
    simulator.reset().unwrap();
    simulator
}

fn timeline(simulator: Simulator<'_>, limit: u64) -> Timeline<'_> {
    Timeline::record(simulator, limit, Cursor::new(Vec::new())).unwrap()
}
