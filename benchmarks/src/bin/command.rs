//! The `mltg` command: `parse` beside LALRPOP with its own lexer, and `expand` beside Bison.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use mltg_benchmarks::{
    Goal, Inputs, PlainGrammar, Race, Table, mltg_command, package_folder, run, scratch_folder,
};
use mltg_grammar::description::Description;

/// With this variable set, the program is LALRPOP's parser, and prints the count of that file.
const AS_PEER: &str = "MLTG_BENCHMARK_PEER";

fn main() {
    if let Some(path) = env::var_os(AS_PEER) {
        let text = fs::read_to_string(path).expect("the input can be read");
        return print!("{}", peers::json_lalrpop_alone()(&text).expect("it is JSON"));
    }
    let (inputs, mltg, folder) =
        (Inputs::from_arguments(), mltg_command(), scratch_folder("command"));
    scale(&mltg, &folder);
    parse(&inputs, &mltg, &folder);
    expand(&inputs, &mltg, &folder);
}

/// Both sides are whole processes, which read the file and build their lexer.
fn parse(inputs: &Inputs, mltg: &Path, folder: &Path) {
    for sample in inputs.json() {
        let path = folder.join("input.json");
        fs::write(&path, &sample.bytes).expect("the scratch folder can be written");
        let command = || {
            let mut command = Command::new(mltg);
            command.arg("parse").arg(package_folder().join("grammars/json.mltg")).arg(&path);
            command
        };
        let mut peer = Command::new(env::current_exe().expect("a program has a path"));
        peer.env(AS_PEER, &path);
        let tree = run(command().arg("--tree")).output;
        let values = tree.windows(7).filter(|text| text == b"(Value ").count();
        assert_eq!(values.to_string().as_bytes(), run(&mut peer).output, "the counts differ");
        let (_, timings) = Race::new(30)
            .self_timed("MLTG", || ((), run(&mut command()).seconds))
            .self_timed("LALRPOP with its own lexer", || ((), run(&mut peer).seconds))
            .run();
        Goal::faster(&format!("`mltg parse` on {}", sample.name), &timings[0], &timings[1], 1.0)
            .record();
    }
}

/// Writes the description of `yacc` to `description`.
fn import(mltg: &Path, yacc: &Path, description: &Path) -> String {
    let text = run(Command::new(mltg).arg("import").arg(yacc).stderr(Stdio::null())).output;
    fs::write(description, &text).expect("the scratch folder can be written");
    String::from_utf8(text).expect("a description is text")
}

fn expand(inputs: &Inputs, mltg: &Path, folder: &Path) {
    let [generated, description, parser] =
        ["large.y", "large.mltg", "large.c"].map(|it| folder.join(it));
    let (name, yacc) =
        inputs.find("gram.y").map(|path| ("PostgreSQL's grammar", path)).unwrap_or_else(|| {
            fs::write(&generated, PlainGrammar::pascals(22).yacc()).expect("it can be written");
            ("22 Pascal grammars", &generated)
        });
    let text = import(mltg, yacc, &description);
    let (_, timings) = Race::new(5)
        .self_timed("MLTG", || {
            ((), run(Command::new(mltg).arg("expand").arg(&description)).seconds)
        })
        .self_timed("Bison", || {
            ((), run(Command::new("bison").args(["-Wnone", "-o"]).args([&parser, yacc])).seconds)
        })
        .run();
    let code = fs::read_to_string(parser).expect("Bison wrote it");
    let states = run(Command::new(mltg).args(["check", "--json"]).arg(&description)).output;
    let states: serde_json::Value = serde_json::from_slice(&states).expect("it is JSON");
    let (_, after) = code.split_once("#define YYNSTATES").expect("Bison counts its states");
    let theirs = after.split_whitespace().next().and_then(|count| count.parse().ok());
    assert_eq!(states["states"].as_u64().map(|it| it + 1), theirs, "the automata differ");
    Goal::faster(&format!("`mltg expand` on {name}"), &timings[0], &timings[1], 4.0).record();

    let tables = Description::compile(&text, &mut Default::default()).expect("it checks").tables;
    let ours = tables.moves.size_in_bytes()
        + tables.chains.size_in_bytes()
        + tables.shapes.0.len()
        + tables.lookahead.bytes.len();
    let arrays =
        ["yypact", "yydefact", "yypgoto", "yydefgoto", "yytable", "yycheck", "yyr1", "yyr2"];
    let theirs = arrays.iter().map(|name| array_bytes(&code, name)).sum();
    Goal::smaller("Size of those tables", ours, "Bison", theirs, 1.0).record();
}

/// The size of `static const yytype_intN name[] = { … };`.
fn array_bytes(code: &str, name: &str) -> usize {
    let (before, after) = code.split_once(&format!(" {name}[] =")).expect("Bison has the array");
    let bytes = [("int8", 1), ("int16", 2)].into_iter().find(|(ty, _)| before.ends_with(ty));
    let items = after.split('}').next().unwrap_or_default().split(',').count();
    items * bytes.map_or(4, |(_, bytes)| bytes)
}

/// It runs first, since a child's peak of memory starts at this program's.
fn scale(mltg: &Path, folder: &Path) {
    let mut table =
        Table::new("`mltg expand` at ten times the grammar", ["States", "Time", "Memory"]);
    for copies in [6, 60] {
        let [yacc, description] = ["scaled.y", "scaled.mltg"].map(|it| folder.join(it));
        fs::write(&yacc, PlainGrammar::pascals(copies).yacc()).expect("it can be written");
        import(mltg, &yacc, &description);
        let mut peak = 0;
        let work = || {
            let usage = run(Command::new(mltg).arg("expand").arg(&description));
            peak = usage.peak_bytes;
            ((), usage.seconds)
        };
        let time = Race::new(5).self_timed("MLTG", work).run().1[0].to_string();
        table.row([
            format!("about {}", copies * 291),
            time,
            format!("{:.1} MB", peak as f64 / 1e6),
        ]);
    }
    println!("{table}");
}
