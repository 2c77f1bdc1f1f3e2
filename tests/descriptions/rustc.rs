//! What rustc says about a description in a user's crate: one message for one mistake, at the
//! user's token. In each case, `»` stands before the place of each message.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

/// The rules of an inline description, and a part of each message.
const INLINE: &[(&str, &[&str])] = &[
    ("S: u8 -> »Exrp; Expr: u8 -> $ID => { 1 };", &["did you mean `Expr`?"]),
    ("S: u8 -> »$NUMB => { 1 } | »Missing;", &["unknown token class", "unknown rule"]),
    ("S: u8 -> $ID => { 1 } | »;", &["expected a symbol"]),
    ("S: u8 -> »S \"+\" S => { 1 } | $ID => { 1 };", &["ambiguous"]),
    ("S: u8 -> $ID => { 1 }; »Unused -> $ID;", &["unreachable"]),
    ("S: u8 -> a:$ID »a:$ID => { 1 };", &["first bound here"]),
    ("S: u8 -> $ID { »emitt(); } => { 1 };", &["emitt"]),
    ("S: u8 -> a:$ID => { »a };", &["mismatched types"]),
    ("S: u8 -> a:$ID => { a.»lenght() };", &["no method named `lenght`"]),
    ("S: u8 -> $ID => { »missing };", &["cannot find value `missing`"]),
    ("S: u8 -> $ID => { let »unused = 1; 2 };", &["unused variable"]),
    (
        "S: u8 -> T T => { 1 }; T: »Missing -> $ID => { todo!() } | \"(\" T \")\";",
        &["cannot find type `Missing`"],
    ),
    ("S: u8 -> \"(\" »T \")\"; T: bool -> $ID => { true };", &["mismatched types"]),
    ("S: u8 -> $ID =>? { »1 };", &["mismatched types"]),
    ("S: u8 -> $ID =>? »{ Err(()) };", &["`()`"]),
];

const USE: &str = "fn main() { let n: u8 = g::parse(\"\").unwrap(); println!(\"{n} {:?}\", g::tree_s(\"\").root().kind() == g::Kind::S); }";

/// A description in a file, and a part of its one message as rustc draws it.
const INCLUDED: &[(&str, &str)] = &[
    ("grammar g;\nsyntax {\n    -> S;\n    S: u8 -> Exrp;\n}", "included0.mltg:4:14"),
    (
        "grammar g;\nsyntax {\n    -> S;\n    S: u8 -> a:$ID => {\n        a\n    };\n}",
        "a // included1.mltg:5",
    ),
    (
        "grammar g;\nsyntax {\n    -> S;\n    S: u8 -> T;\n    T: bool -> $ID => { true };\n}",
        "// included2.mltg:4",
    ),
];

/// The `mltg` that cargo built last. It lies beside this test, with all that it needs.
fn library() -> PathBuf {
    let files = fs::read_dir(env::current_exe().unwrap().parent().unwrap()).unwrap();
    let libraries = files.map(Result::unwrap).filter(|file| {
        let name = file.file_name().into_string().unwrap();
        name.starts_with("libmltg-") && name.ends_with(".rlib")
    });
    libraries.max_by_key(|file| file.metadata().unwrap().modified().unwrap()).unwrap().path()
}

/// Each message about `program` that has a place, with the offset of that place.
fn messages(folder: &Path, program: &str) -> Vec<(u64, String)> {
    fs::write(folder.join("main.rs"), program).unwrap();
    let (library, mut rustc) =
        (library(), Command::new(env::var_os("RUSTC").unwrap_or("rustc".into())));
    rustc.args(["main.rs", "--edition=2024", "--emit=metadata", "--error-format=json"]);
    // As cargo does. The macro keeps the Rust of an included file there.
    rustc.args(["--out-dir", "."]);
    rustc
        .arg(format!("--extern=mltg={}", library.display()))
        .arg("-L")
        .arg(library.parent().unwrap());
    let output = rustc.env("CARGO_MANIFEST_DIR", folder).current_dir(folder).output().unwrap();
    let placed = |line: &str| {
        let message: Value = serde_json::from_str(line).expect(line);
        let span = message["spans"].as_array()?.iter().find(|span| span["is_primary"] == true)?;
        Some((span["byte_start"].as_u64()?, message["rendered"].as_str()?.to_owned()))
    };
    String::from_utf8(output.stderr).unwrap().lines().filter_map(placed).collect()
}

#[test]
fn one_mistake_gives_one_message_at_the_users_token() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let inline =
        |rules| format!("mltg::mltg_grammar! {{ grammar g; syntax {{ -> S; {rules} }} }}\n{USE}");
    let mut wrong = String::new();
    let mut complain = |case: &str, found: Vec<(u64, String)>| {
        wrong.extend([case.to_owned() + "\n"].into_iter().chain(found.into_iter().map(|it| it.1)))
    };
    for (rules, causes) in INLINE {
        let source = inline(rules);
        let found = messages(folder, &source.replace('»', ""));
        let places =
            source.match_indices('»').enumerate().map(|(index, (at, _))| (at - 2 * index) as u64);
        if !places.eq(found.iter().map(|it| it.0))
            || !found.iter().zip(*causes).all(|(it, cause)| it.1.contains(cause))
        {
            complain(rules, found);
        }
    }
    let missing = [("", "cannot read `nowhere.mltg`")];
    for (index, &(description, cause)) in INCLUDED.iter().chain(&missing).enumerate() {
        let name = format!("included{index}");
        fs::write(folder.join(format!("{name}.mltg")), description).unwrap();
        let (path, rest) =
            if description.is_empty() { ("nowhere", "fn main() {}") } else { (&*name, USE) };
        let found =
            messages(folder, &format!("mltg::mltg_grammar!(include \"{path}.mltg\");\n{rest}"));
        if found.len() != 1 || !found[0].1.contains(cause) {
            complain(cause, found);
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}
