//! `Build`, without cargo around it.

use std::fs;

use mltg_codegen::Build;

#[test]
fn modules_are_named_after_their_grammars_and_written_all_or_none() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: &str| {
        fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let good = file("a.mltg", "grammar one; syntax { -> S; S -> $ID; }");
    let build = Build::new().out_dir(folder.path().join("out")).file(&good);
    for (other, message) in [
        (file("b.mltg", "grammar two;\nsyntax { -> S; S -> T; }"), "b.mltg:2:21"),
        (
            file("c.mltg", "grammar two; syntax { -> Ab; -> AB; Ab -> $ID; AB -> $ID; }"),
            "both give `parse_ab`",
        ),
        (good, "a second `grammar one`"),
        (folder.path().join("missing.mltg"), "cannot read"),
    ] {
        let error = build.clone().file(other).try_run().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
        assert!(!folder.path().join("out").exists());
    }
    build.try_run().unwrap();
    assert!(fs::read_to_string(folder.path().join("out/one.rs")).unwrap().contains("mod one {"));
}
