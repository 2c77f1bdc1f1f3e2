//! Builds each description in `cases`, and writes a macro and a test for it.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

#[path = "saved/forms.rs"]
mod forms;

fn main() {
    save_in_each_form();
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
                    crate::check(\"{name}\", inline::{name}::assemble, built::{name}::assemble);
                }}
            }}"
        )
        .unwrap();
    }
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join("cases.rs"), code).unwrap();
}

/// Writes `saved.mltg` in each form, and `WAYS`, which has what the macro and `Build` make of them.
fn save_in_each_form() {
    println!("cargo::rerun-if-changed=saved");
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let text = fs::read_to_string("saved/saved.mltg").unwrap();
    let (mut modules, mut ways) = (String::new(), String::new());
    for form in forms::FORMS {
        let (folder, content) = (out.join(form), forms::saved(&text, form));
        let (path, built) = (folder.join("saved.mltg"), folder.join("saved.rs"));
        fs::create_dir_all(&folder).unwrap();
        fs::write(&path, content).unwrap();
        // Cargo watches the file, and would take one that is newer than this run for a change.
        let file = fs::File::options().write(true).open(&path).unwrap();
        file.set_modified(fs::metadata("saved/saved.mltg").unwrap().modified().unwrap()).unwrap();
        mltg_codegen::Build::new().file(&path).out_dir(&folder).run();
        writeln!(modules, "mod {form}_macro {{ mltg::mltg_grammar!(include {path:?}); }}").unwrap();
        writeln!(modules, "mod {form}_built {{ include!({built:?}); }}").unwrap();
        let way = |way| format!("|it| {form}_{way}::saved::assemble(it)");
        writeln!(ways, "[{}, {}],", way("macro"), way("built")).unwrap();
    }
    let code = format!("{modules}const WAYS: [[Assemble; 2]; FORMS.len()] = [{ways}];");
    fs::write(out.join("saved.rs"), code).unwrap();
}
