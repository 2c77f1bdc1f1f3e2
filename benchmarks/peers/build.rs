//! Runs LALRPOP, Bison and flex on the twins in `../grammars`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for name in ["json", "lua", "pascal"] {
        let rules = read(&format!("../grammars/{name}.lalrpop"));
        let tokens = read(&format!("src/{name}.logos"));
        for style in ["table_driven", "recursive_ascent"] {
            let text = format!("use crate::tokens::*;\n#[{style}]\ngrammar;\n{tokens}{rules}");
            lalrpop(&out.join(format!("{name}_{style}.lalrpop")), &text);
        }
    }
    let text = read("src/json.match") + &read("../grammars/json.lalrpop");
    lalrpop(&out.join("json_alone.lalrpop"), &format!("grammar;\n{text}"));
    bison(&out, "lua");
    bison(&out, "pascal");
}

fn read(path: &str) -> String {
    println!("cargo::rerun-if-changed={path}");
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn lalrpop(path: &Path, text: &str) {
    fs::write(path, text).expect("OUT_DIR can be written");
    lalrpop::Configuration::new().process_file(path).expect("LALRPOP takes the grammar");
}

/// The scanner and the parser are compiled as one unit, with flex's full tables.
fn bison(out: &Path, name: &str) {
    let folder = out.join(name);
    fs::create_dir_all(&folder).expect("OUT_DIR can be written");
    let rules =
        "%parse-param {unsigned *count}\n".to_owned() + &read(&format!("../grammars/{name}.y"));
    for (file, text) in [
        ("parser.y", rules),
        ("scanner.l", read(&format!("../grammars/{name}.l"))),
        ("count.c", read("src/count.c")),
    ] {
        fs::write(folder.join(file), text).expect("OUT_DIR can be written");
    }
    run(&folder, "bison -Wnone -Dapi.pure=full -Dapi.value.type={unsigned} -o parser.c parser.y");
    run(&folder, &format!("flex -Cfa -8 -B --noyywrap -P{name}_ -o scanner.c scanner.l"));
    cc::Build::new()
        .file(folder.join("count.c"))
        .define("yyparse", &*format!("{name}_parse"))
        .define("COUNT", &*format!("{name}_count"))
        .warnings(false)
        .compile(name);
}

fn run(folder: &Path, line: &str) {
    let (program, arguments) = line.split_once(' ').expect("a command has arguments");
    let status = Command::new(program).args(arguments.split(' ')).current_dir(folder).status();
    assert!(status.is_ok_and(|it| it.success()), "`{line}` failed: is {program} installed?");
}
