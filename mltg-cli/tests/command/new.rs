//! `mltg new`. `.ci/install` builds the crate that it writes.

use crate::{Folder, messages};

/// Runs `mltg new`, and then what it says to type.
fn follow(folder: &Folder, arguments: &str) {
    let advice = folder.text(&format!("mltg new {arguments}"));
    folder.text(advice.split_once("Next:\n").unwrap().1);
}

fn refusal(folder: &Folder, arguments: &str) -> String {
    let output = folder.run(&format!("mltg new {arguments}"));
    assert_eq!(output.status.code(), Some(2), "{arguments}");
    messages(&output)
}

#[test]
fn the_machine_assembles_to_the_words_that_its_fields_spell() {
    let folder = Folder::empty();
    follow(&folder, "cpu");
    assert!(folder.read("cpu/rom.hex").ends_with(":00000001FF\n"));
    let words = folder.text("mltg asm cpu/cpu.mltg cpu/program.mc");
    let expected = ["104106", "208107", "30c100", "41f500", "6aa101", "300100", "640000"];
    assert_eq!(words.lines().take(7).collect::<Vec<_>>(), expected);
}

#[test]
fn any_plain_name_serves_a_machine() {
    let folder = Folder::empty();
    for name in ["my-cpu", "6502", "type", "self", "syntax", "\"it's here/cpu\""] {
        follow(&folder, name);
    }
    assert!(folder.read("my-cpu/my-cpu.mltg").contains("grammar my_cpu;"));
    folder.text("mkdir here; cd here; mltg new .; mltg check here.mltg");
    assert!(refusal(&folder, "'a b'").contains("`a b` cannot name a machine"));
    assert!(refusal(&folder, "6502x --rust").contains("starts with a letter"));
    assert!(refusal(&folder, "mltg --rust").contains("cannot name a crate"));
}

#[test]
fn no_file_is_replaced() {
    let folder = Folder::empty();
    folder.text("mkdir cpu; echo mine > cpu/program.mc");
    assert!(refusal(&folder, "cpu").contains("`cpu/program.mc` exists"));
    assert_eq!(folder.text("ls -A cpu; cat cpu/program.mc"), "program.mc\nmine\n");
}

#[test]
fn the_crate_says_where_mltg_is() {
    let folder = Folder::empty();
    folder.text("mltg new a --rust; mltg parse a/src/settings.mltg a/example.conf");
    let sources = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let dependency = format!("mltg = {{ path = {:?} }}\n", sources.canonicalize().unwrap());
    assert!(folder.read("a/Cargo.toml").ends_with(&dependency));

    folder.write("Cargo.toml", "[workspace]\n");
    folder.text(r#"mltg new b --rust --git 'file:///a "b"'"#);
    let manifest = folder.read("b/Cargo.toml");
    assert!(manifest.contains(r#"mltg = { git = "file:///a \"b\"" }"#), "{manifest}");
    assert!(manifest.ends_with("[workspace]\n"));
    assert!(refusal(&folder, "c --rust --path a").contains("does not hold the `mltg` package"));
}
