//! Builds each description in `cases`, and writes a macro and a test for it.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=cases");
    let paths = fs::read_dir("cases").unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|it| it == "mltg")).collect();
    paths.sort();
    paths.iter().fold(mltg_codegen::Build::new(), |build, path| build.file(path)).run();
    let mut code = String::new();
    for path in &paths {
        let (name, text) = (path.file_stem().unwrap().display(), fs::read_to_string(path).unwrap());
        writeln!(
            code,
            "mod {name} {{
                mod inline {{ mltg::mltg_grammar! {{\n{text}\n}} }}
                mod built {{ mltg::include_grammar!({name}); }}
                #[test]
                fn gives_the_same_all_three_ways() {{
                    crate::check(\"{name}\", |it| inline::{name}::assemble(it), |it| built::{name}::assemble(it));
                }}
            }}"
        )
        .unwrap();
    }
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join("cases.rs"), code).unwrap();
}
