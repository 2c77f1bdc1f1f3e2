//! What rustc says about a description in a user's crate: one message for one mistake, at the
//! user's token. In each case, `»` stands before the place of each message.

use std::fs;
use std::path::Path;
use std::process::Command;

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

#[test]
fn one_mistake_gives_one_message_at_the_users_token() {
    let (root, folder) =
        (env!("CARGO_MANIFEST_DIR"), Path::new(env!("CARGO_TARGET_TMPDIR")).join("rustc"));
    let programs = folder.join("src/bin");
    _ = fs::remove_dir_all(&programs);
    fs::create_dir_all(&programs).unwrap();
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n[dependencies]\nmltg.path = {root:?}\n[workspace]\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::copy(Path::new(root).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let inline =
        |rules| format!("mltg::mltg_grammar! {{ grammar g; syntax {{ -> S; {rules} }} }}\n{USE}");
    for (index, (rules, _)) in INLINE.iter().enumerate() {
        fs::write(programs.join(format!("inline{index}.rs")), inline(rules).replace('»', ""))
            .unwrap();
    }
    for (index, (description, _)) in INCLUDED.iter().chain([&("", "")]).enumerate() {
        let name = format!("included{index}");
        fs::write(folder.join(format!("{name}.mltg")), description).unwrap();
        let (path, rest) =
            if description.is_empty() { ("nowhere", "fn main() {}") } else { (&*name, USE) };
        fs::write(
            programs.join(format!("{name}.rs")),
            format!("mltg::mltg_grammar!(include \"{path}.mltg\");\n{rest}"),
        )
        .unwrap();
    }

    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo
        .args([
            "check",
            "--offline",
            "--keep-going",
            "--message-format=json",
            "--target-dir=target",
        ])
        .current_dir(&folder)
        .output()
        .unwrap();
    let lines: Vec<Value> = String::from_utf8(output.stdout)
        .unwrap()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let messages = |name: String| -> Vec<(u64, String)> {
        let own =
            lines.iter().filter(|line| line["target"]["name"] == name).map(|line| &line["message"]);
        let placed = own.filter_map(|it| {
            Some((it["spans"].as_array()?.iter().find(|span| span["is_primary"] == true)?, it))
        });
        placed
            .map(|(span, it)| {
                (span["byte_start"].as_u64().unwrap(), it["rendered"].as_str().unwrap().to_owned())
            })
            .collect()
    };
    let mut wrong = String::new();
    let mut complain = |case: &str, found: Vec<(u64, String)>| {
        wrong.extend([case.to_owned() + "\n"].into_iter().chain(found.into_iter().map(|it| it.1)))
    };
    for (index, (rules, causes)) in INLINE.iter().enumerate() {
        let (source, found) = (inline(rules), messages(format!("inline{index}")));
        let places =
            source.match_indices('»').enumerate().map(|(index, (at, _))| (at - 2 * index) as u64);
        if !places.eq(found.iter().map(|it| it.0))
            || !found.iter().zip(*causes).all(|(it, cause)| it.1.contains(cause))
        {
            complain(rules, found);
        }
    }
    for (index, cause) in
        INCLUDED.iter().map(|it| it.1).chain(["cannot read `nowhere.mltg`"]).enumerate()
    {
        let found = messages(format!("included{index}"));
        if found.len() != 1 || !found[0].1.contains(cause) {
            complain(cause, found);
        }
    }
    assert!(wrong.is_empty(), "{wrong}\n{}", String::from_utf8_lossy(&output.stderr));
}
