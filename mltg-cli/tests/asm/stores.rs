//! Right sources, with their words worked out by hand.

use super::{DECODED, Folder, machine};

const FREE: &str = "#[placement(free)]";

#[test]
fn the_toy_machine() {
    assert_eq!(Folder::toy().asm("").text(), include_str!("toy.memh"));
}

#[test]
fn names_may_be_used_before_their_definition() {
    let source = "op 1, data far + size\n.org 5\nfar: op 2, data *, goto 0\n.define size half + half\n.define half 8";
    assert_eq!(
        Folder::new(&machine(""), source).words(""),
        "5115 0000 0000 0000 0000 0205 0000 0000"
    );
}

#[test]
fn the_fill_word_may_depend_on_its_address() {
    let source = ".fill op 15, goto *, data top\n.org 2\ntop: op 1, goto top";
    assert_eq!(
        Folder::new(&machine(""), source).words(""),
        "0f02 1f02 2100 3f02 4f02 5f02 6f02 7f02"
    );
}

#[test]
fn equal_and_added_bits_do_not_clash() {
    let source = "op 1, op 1, data 0x35, low 5\nop 2, add 1, add a, add 0x41\na: op 3, data 0x10, add 2, goto 0";
    assert_eq!(
        Folder::new(&machine(""), source).words(""),
        "1135 2243 0312 0000 0000 0000 0000 0000"
    );
}

#[test]
fn a_free_store_takes_pins_then_constraints_then_first_uses() {
    let source = ".pin a 1\n.offset t f 4\n\
        a: op 1, goto y\nx: op 2, goto f\ny: op 3, goto x\nt: op 4, goto a\nf: op 5, goto a\nop 6, goto a";
    assert_eq!(
        Folder::new(&machine(FREE), source).words(""),
        "1500 2100 3300 0200 1400 1600 0000 0000"
    );
}

#[test]
fn the_narrower_pattern_wins_in_a_decoded_store() {
    let source = "*: RO\n1: MI CE\n1 c 1: J\n";
    assert_eq!(Folder::new(DECODED, source).words(""), "6 3 6 6 6 8 6 6");
}

#[test]
fn a_second_store_points_into_the_first() {
    let description = r#"grammar two;
        fields { store Code[4]: 4 { op[3:0] = 15; } store Map[4]: 2 { entry[1:0] = 3; } }
        outputs { map { store: Map, format: memb } }
        syntax {
            -> Program;
            Program -> Line*;
            Line -> n:$NUM { op = n; emit(); } | name:$ID ":" { label(name); }
                  | "map" n:$NUM to:$ID { origin(n, Map); Map.entry = symbol(to); emit(Map); };
        }"#;
    let folder = Folder::new(description, "map 2 b map 0 a 7 a: 8 b: 9");
    assert_eq!(folder.words(""), "7 8 9 f");
    assert_eq!(folder.words("--store Map"), "1 3 2 3");
    assert_eq!(folder.words("--format map"), "01 11 10 11");
    folder.asm("-o c.bin -o Map=m.bin -o map=m.txt").text();
    assert_eq!([folder.read("c.bin"), folder.read("m.bin")], [[7, 8, 9, 15], [1, 3, 2, 3]]);
    assert_eq!(folder.read("m.txt"), b"01\n11\n10\n11\n");
    assert_eq!(folder.asm("--format map --store Code").status, 2);
}

#[test]
fn a_description_without_a_store_gives_its_messages() {
    let description = r#"grammar sum; syntax { -> S; S -> a:$NUM b:$NUM { note("{}", a + b); }; }"#;
    let folder = Folder::new(description, "2 3");
    let run = folder.asm("");
    assert_eq!((run.status, &*run.out, run.err.lines().next()), (0, "", Some("note: 5")));
    assert_eq!(folder.asm("-o a.bin").status, 2);
}

#[test]
fn a_long_chain_of_names_needs_no_stack() {
    let chain: String = (0..20_000).map(|n| format!(".define n{n} n{}\n", n + 1)).collect();
    let folder = Folder::new(&machine(""), &format!("op n0, goto 0\n{chain}.define n20000 7"));
    assert!(folder.words("").starts_with("0700 "));
}

#[test]
fn files_as_people_save_them() {
    let (clean, text) = (include_str!("toy.memh"), super::TOY_SOURCE);
    let utf16 = "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes);
    for bytes in [
        format!("\u{feff}{}", text.trim_end().replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        [b"// \x93caf\xe9\x94\n", text.as_bytes()].concat(),
        utf16.collect(),
    ] {
        assert_eq!(Folder::toy().with("a.mc", bytes).asm("").text(), clean);
    }
}
