//! How long a user waits for a debug build, beside LALRPOP. Each side is a crate of its own.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use mltg_benchmarks::{
    Goal, Inputs, PlainGrammar, Race, Table, Timing, Usage, cargo, package_folder, run,
    scratch_folder,
};

/// A program that prints the value of its argument.
struct Crate {
    name: &'static str,
    folder: PathBuf,
    grammar: &'static str,
    wall_seconds: Vec<f64>,
}

impl Crate {
    fn new(
        name: &'static str,
        task: &str,
        grammar: &'static str,
        sections: &str,
        items: &str,
        parse: &str,
    ) -> Self {
        let folder = scratch_folder(&format!("building/{task}-{name}"));
        fs::create_dir_all(folder.join("src")).expect("the scratch folder can be written");
        let new = Self { name, folder, grammar, wall_seconds: Vec::new() };
        // From a registry, MLTG's crates would not be built incrementally either.
        let package = "[package]\nname = \"user\"\nedition = \"2024\"\n[workspace]\n\
            [profile.dev.package.\"*\"]\nincremental = false";
        new.write("Cargo.toml", &format!("{package}\n{sections}\n"));
        new.write("Cargo.lock", include_str!("../../Cargo.lock"));
        let input = "&std::env::args().nth(1).unwrap()";
        new.write(
            "src/main.rs",
            &format!("{items}\nfn main() {{ print!(\"{{}}\", {parse}({input}).unwrap()) }}\n"),
        );
        run(&mut cargo(&new.folder, "fetch"));
        new
    }

    fn mltg(task: &str, module: &str, has_assembler: bool) -> Self {
        let path = package_folder().join("..");
        let sections = format!(
            "[dependencies]\nmltg = {{ path = {path:?}, default-features = {has_assembler} }}"
        );
        let items = "mltg::mltg_grammar!(include \"src/grammar.mltg\");";
        Self::new("MLTG", task, "src/grammar.mltg", &sections, items, &format!("{module}::parse"))
    }

    /// It has only the features that its own lexer needs.
    fn lalrpop(task: &str, start: &str, profile: &str) -> Self {
        let version =
            r#"{ version = "0.23", default-features = false, features = ["lexer", "unicode""#;
        let sections = format!(
            "[dependencies]\nlalrpop-util = {version}, \"std\"] }}\n[build-dependencies]\nlalrpop = {version}] }}\n{profile}"
        );
        let items = "lalrpop_util::lalrpop_mod!(grammar);";
        let parse = format!("grammar::{start}Parser::new().parse");
        let new = Self::new("LALRPOP", task, "src/grammar.lalrpop", &sections, items, &parse);
        new.write("build.rs", "fn main() { lalrpop::process_src().unwrap() }\n");
        new
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.folder.join(file), text).expect("the scratch folder can be written");
    }

    fn cargo(&self, command: &str) -> Usage {
        let mut command = cargo(&self.folder, &format!("{command} --offline --target-dir target"));
        run(command.env("RUSTC_WRAPPER", "").env_remove("CARGO_PROFILE_DEV_DEBUG"))
    }

    /// What the program makes of `input` with `grammar`, and the seconds of its build.
    fn build(&mut self, grammar: &str, input: &str) -> (Vec<u8>, f64) {
        self.write(self.grammar, grammar);
        let usage = self.cargo("build");
        self.wall_seconds.push(usage.wall_seconds);
        (run(Command::new(self.folder.join("target/debug/user")).arg(input)).output, usage.seconds)
    }
}

fn main() {
    let mut table = Table::new("Debug builds", ["", "Processor time", "Time on the clock"]);
    let mut add = |work: &str, sides: Vec<Crate>, timings: &[Timing], times| {
        for (side, timing) in sides.into_iter().zip(timings) {
            let wall = Timing::of(side.name, side.wall_seconds);
            table.row([format!("{work}: {}", side.name), timing.to_string(), wall.to_string()]);
        }
        Goal::faster(work, &timings[0], &timings[1], times).record();
    };

    let (mut ours, mut theirs) =
        (Crate::mltg("cold", "json", false), Crate::lalrpop("cold", "Value", ""));
    let mut whole =
        Crate { name: "MLTG with its default features", ..Crate::mltg("whole", "json", true) };
    let cold = |side: &mut Crate, grammar: &str| {
        side.cargo("clean");
        side.build(grammar, r#"{"a": [1, true]}"#)
    };
    let twin = concat!(
        "grammar;\n",
        include_str!("../../peers/src/json.match"),
        include_str!("../../grammars/json.lalrpop")
    );
    let (_, timings) = Race::new(2)
        .self_timed("MLTG", || cold(&mut ours, include_str!("../../grammars/json.mltg")))
        .self_timed("LALRPOP", || cold(&mut theirs, twin))
        .self_timed("MLTG", || cold(&mut whole, include_str!("../../grammars/json.mltg")))
        .run();
    add("A cold build with JSON", vec![ours, theirs, whole], &timings, 1.0 / 0.6);
    Goal::faster("A cold build with default features", &timings[2], &timings[1], 1.0 / 0.6)
        .record();

    let (name, grammar) = match Inputs::from_arguments().sample("java7/java.y") {
        Some(yacc) => ("Java", PlainGrammar::imported(yacc.text())),
        None => ("four Pascals", PlainGrammar::pascals(4)),
    };
    // LALRPOP's generator is optimised, and the macro is not.
    let optimised = "[profile.dev.build-override]\nopt-level = 3";
    let (mut ours, mut theirs) =
        (Crate::mltg("edit", "plain", true), Crate::lalrpop("edit", "R0", optimised));
    let edited = |side: &mut Crate, write: fn(&PlainGrammar, usize) -> String| {
        let edit = side.wall_seconds.len();
        side.build(&write(&grammar, edit), &grammar.new_sentence(edit))
    };
    let mut plain = Crate { name: "LALRPOP, not optimised", ..Crate::lalrpop("plain", "R0", "") };
    edited(&mut ours, PlainGrammar::mltg);
    edited(&mut plain, PlainGrammar::lalrpop);
    edited(&mut theirs, PlainGrammar::lalrpop);
    let (_, timings) = Race::new(3)
        .self_timed("MLTG", || edited(&mut ours, PlainGrammar::mltg))
        .self_timed("LALRPOP", || edited(&mut theirs, PlainGrammar::lalrpop))
        .self_timed("LALRPOP", || edited(&mut plain, PlainGrammar::lalrpop))
        .run();
    let checks = (0..4).map(|edit| {
        ours.write(ours.grammar, &grammar.mltg(edit));
        ours.cargo("check").seconds
    });
    let checked = Timing::of("MLTG", checks.skip(1).collect());
    let mut sides = vec![ours, theirs, plain];
    sides.iter_mut().for_each(|side| _ = side.wall_seconds.remove(0));
    add(&format!("A rebuild after an edit to {name}"), sides, &timings, 2.0);
    Goal::within(&format!("The macro on {name}, with all of `cargo check`"), &checked, 3.0)
        .record();
    println!("{table}");
}
