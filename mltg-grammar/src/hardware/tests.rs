use mltg_runtime::layout::{FieldId, Placement};

use super::{Hardware, HardwareSections};
use crate::read::{Cursor, tokenize};
use crate::report::Report;

fn read(text: &str) -> (Hardware, Report) {
    let tokens = tokenize(text).unwrap();
    let (mut cursor, mut report) = (Cursor::new(text, &tokens), Report::default());
    let (mut sections, ignore_case) = (HardwareSections::default(), cursor.eat("ignore_case"));
    while let Ok(name) = cursor.name() {
        let read = match name.text.as_str() {
            "facilities" => HardwareSections::read_facilities,
            "fields" => HardwareSections::read_fields,
            _ => HardwareSections::read_outputs,
        };
        read(&mut sections, cursor.group("{").unwrap(), &mut report);
    }
    (sections.check(ignore_case, &mut report), report)
}

fn sound(text: &str) -> Hardware {
    let (hardware, report) = read(text);
    assert!(report.diagnostics.is_empty(), "{:#?}", report.diagnostics);
    hardware
}

/// `marked` has one mistake, which starts after `§`.
#[track_caller]
fn refused(marked: &str, message: &str) {
    let (_, report) = read(&marked.replace('§', ""));
    let found: Vec<_> =
        report.diagnostics.iter().map(|it| (it.span.start as usize, &it.message)).collect();
    let is_right =
        matches!(found[..], [(at, text)] if Some(at) == marked.find('§') && text.contains(message));
    assert!(is_right, "{marked}\n{found:#?}");
}

fn ranges(hardware: &Hardware, path: &str) -> Vec<(u32, u32)> {
    hardware.layout.field(hardware.field_named(path).unwrap()).ranges.clone()
}

#[test]
fn codes_are_expressions_or_count_on() {
    let hardware = sound(
        r#"facilities { A { X, Y, "R0'" = 1 << 3 | 2 * 2 - 1, Z, N = -(4) }, B { X = 0b1 } }"#,
    );
    let codes: Vec<_> = hardware.classes[0].members.iter().map(|it| (&*it.text, it.code)).collect();
    assert_eq!(codes, [("X", 0), ("Y", 1), ("R0'", 11), ("Z", 12), ("N", -4)]);
    assert_eq!(hardware.layout.classes[1].members, [("X".to_owned(), 1)]);
}

#[test]
fn fields_are_found_by_every_spelling() {
    let hardware = sound(
        "fields {
            store Control: 16 {
                address { carry[7]; step[2:0]; }
                #[active_low] mem { write[6]; deep { read[5]; } }
                #[keywords] Signal { MI[15]; RO[14]; }
                #[signed] imm[13:12, 9:8] { low[9:8]; }
            }
            store Map[1 << 9]: 8 { entry[7:0]; address[3:0]; }
        }",
    );
    let control = &hardware.layout.stores[0];
    assert_eq!((control.size, control.placement), (256, Placement::Decoded));
    assert_eq!(control.inverted, [0b110_0000, 0]);
    for path in ["step", "address.step", "Control.step"] {
        assert_eq!(ranges(&hardware, path), [(2, 0)]);
    }
    assert_eq!(ranges(&hardware, "mem.deep.read"), [(5, 5)]);
    assert_eq!(ranges(&hardware, "imm"), [(13, 12), (9, 8)]);
    assert_eq!(ranges(&hardware, "Map.address"), [(3, 0)]);
    assert_eq!(hardware.field_named("RO"), hardware.classes[0].members[1].field);
    assert_eq!(ranges(&hardware, "Signal.RO"), [(14, 14)]);
    assert!(!hardware.layout.field(hardware.field_named("imm.low").unwrap()).signed);
    assert!(["entry", "write", "mem"].iter().all(|path| hardware.field_named(path).is_none()));
    assert!(["mem", "mem.deep", "Map", "address"].iter().all(|path| hardware.is_group(path)));
}

#[test]
fn a_store_can_number_from_the_left() {
    let hardware = sound(
        "fields { #[msb_first(1)] store S: 12 { address { op[1:3]; step[4:5]; } a[1:4]; b[12, 5:6]; } }",
    );
    assert_eq!(hardware.layout.stores[0].size, 32);
    assert_eq!(ranges(&hardware, "op"), [(4, 2)]);
    assert_eq!(ranges(&hardware, "a"), [(11, 8)]);
    assert_eq!(ranges(&hardware, "b"), [(0, 0), (7, 6)]);
    let texts = [0, 3].map(|id| hardware.layout.bits_text(FieldId(id)));
    assert_eq!(texts, ["1:3", "12, 5:6"]);
}

#[test]
fn mistakes_in_facilities() {
    for (marked, message) in [
        ("A { X = 1, §X = 2 }", "the facility `X` is defined twice"),
        ("A { X = 1 } §A { Y = 1 }", "the class `A` is defined twice"),
        ("§A {}", "has no facilities"),
        ("A { §\"\" = 1 }", "cannot be empty"),
        ("A { §0 = 1, B }", "expected a name"),
        ("A { X = §y, Z }", "expected a number"),
        ("A { X = §1 / 0 }", "division by zero"),
        ("A { X = 1 §Y = 2 }", "expected `,`"),
        ("#[§big] A { X }", "no attribute `big`"),
    ] {
        refused(&format!("facilities {{ {marked} }}"), message);
    }
    refused("ignore_case facilities { A { x, §X } }", "defined twice");
    sound("facilities { A { x, X } }");
}

#[test]
fn mistakes_in_stores() {
    for (marked, message) in [
        ("§next[3:0];", "expected `store`"),
        ("store §S: 8 { a[7:0]; }", "has no size"),
        ("store S[4] §{ a[70:0]; }", "number of bits"),
        ("store S[§0]: 8 {}", "limit on a store's size"),
        ("store S[§1 << 25]: 8 {}", "limit on a store's size"),
        ("store S[4]: §1025 { a[1024]; }", "limit on width"),
        ("store S[4]: §0 { a[0]; }", "limit on width"),
        ("store §S[1 << 24]: 1024 {}", "limit on images"),
        ("store S[4]: 8 {} store §S[4]: 8 {}", "defined twice"),
        ("store S[4]: 8 { M { a[0]; } } store §M[4]: 8 {}", "names a store"),
        ("#[placement(§fre)] store S[4]: 8 {}", "`#[placement(free)]`"),
        ("#[§placement(decoded)] store S[4]: 8 {}", "has no `address"),
        ("#[§msb_first] store S[4]: 8 { a[1:8]; }", "`#[msb_first(1)]`"),
        ("#[§signed] store S[4]: 8 {}", "no attribute `signed`"),
        ("store S[§4]: 8 { address { a[2:0]; } }", "gives 8 words, not 4"),
        ("store S: 8 { §address { a[24:0]; } }", "limit on address bits"),
        ("store S: 8 { §address {} }", "at least one field"),
        ("store S: 8 { address { a[0]; } §a[0]; }", "defined twice"),
        ("#[msb_first(1)] store S[4]: 8 { a[§0]; }", "outside the word"),
        ("#[msb_first(0)] store S[4]: 8 { a[§3:0]; }", "run backwards"),
    ] {
        refused(&format!("fields {{ {marked} }}"), message);
    }
}

#[test]
fn mistakes_in_fields() {
    for (marked, message) in [
        ("a[§8:1]; #[active_low] b[0];", "bit 8 of `a` is outside the word"),
        ("a[§-1];", "outside the word"),
        ("a[§0:3];", "run backwards"),
        ("a[3§..0];", "expected `:`"),
        ("a[3:0, §2];", "has a bit twice"),
        ("a§[];", "at least one bit"),
        ("a§;", "its bits"),
        ("a[1] §b[0];", "expected `;`"),
        ("a[1]; §a[0];", "the field `a` is defined twice"),
        ("§g {}", "has no fields"),
        ("g[3:0] { a[§4]; }", "outside the field around it"),
        ("#[§sined] a[1];", "no attribute `sined`"),
        ("#[signed] #[§signed] a[1];", "given twice"),
        ("#[§signed(true)] a[1];", "takes no arguments"),
        ("#[required] a[1] = §1;", "has a default"),
        ("a[3:0]; #[active_low] §b[3];", "only one is `#[active_low]`"),
        ("#[parity(odd)] p[3]; §a[3:0];", "overlaps the parity bit"),
        ("a[3:0]; #[parity(odd)] §p[3];", "lies in `a`"),
        ("#[§parity(odd)] p[1:0];", "must be one bit"),
        ("#[§parity(odd)] p[0] = 1;", "cannot have a default"),
        ("#[§parity(odd)] #[active_low] p[0];", "cannot be `#[active_low]`"),
        ("#[parity(odd)] p[0]; #[§parity(even)] q[1];", "second of its store"),
        ("#[§parity(odd)] g { a[0]; }", "not for a group"),
        ("#[§parity] p[0];", "`#[parity(odd)]`"),
        ("#[§keywords] a[0];", "is for a group"),
        ("#[keywords] K { §A[1:0]; }", "one unsigned bit"),
        ("#[keywords] K { A[1]; §B[1]; } #[keywords] L { C[1]; }", "`B` sets the same bit as `A`"),
    ] {
        refused(&format!("fields {{ store S[4]: 8 {{ {marked} }} }}"), message);
    }
}

#[test]
fn an_address_field_may_hold_another_but_not_run_into_it() {
    let store = |address| format!("fields {{ store S: 8 {{ address {{ {address} }} f[0]; }} }}");
    refused(&store("op[6:3]; §step[3:0];"), "`op` and `step` partly overlap");
    assert!(read(&store("op[6:3]; group[6:5]; step[2:0];")).1.diagnostics.is_empty());
}

#[test]
fn mistakes_in_outputs() {
    for (marked, message) in [
        ("o { §fromat: bin }", "no key `fromat`"),
        ("o { format: §binn }", "binn"),
        ("o { format: bin, §format: hex }", "defined twice"),
        ("o { format: bin } §o { format: hex }", "defined twice"),
        ("o { store: §T }", "unknown store `T`"),
        ("o { format: mif, §header: [1] }", "has no effect"),
        ("o { format §bin }", "expected `:`"),
    ] {
        refused(&format!("fields {{ store S[4]: 12 {{}} }} outputs {{ {marked} }}"), message);
    }
    refused("outputs { §o { format: bin } }", "has no store");
}

#[test]
fn outputs_keep_their_settings() {
    let hardware = sound(
        r#"outputs { o { format: bin, store: M, header: b"\xff", chip_size: 32K, slice: [2 * 4, 4] } }
        fields { store S[4]: 1 {} store M[4]: 12 {} }"#,
    );
    let output = hardware.layout.outputs[0].output();
    assert_eq!(hardware.layout.outputs[0].store, hardware.layout.store_named("M"));
    assert_eq!(
        (output.file_count(12), output.chip_size, output.header),
        (2, Some(32768), vec![255])
    );
}

#[test]
fn defaults_must_fit_and_agree() {
    let (hardware, mut report) =
        read("fields { store S[4]: 8 { a[3:0] = 5; b[1:0] = 1; c[3:2] = 2; d[7] = 2; } }");
    let mut defaults = (0..).map(FieldId).zip([5, 1, 2, 2]).collect();
    hardware.check_defaults(&mut defaults, &mut report);
    assert_eq!(defaults, [(FieldId(0), 5), (FieldId(1), 1)]);
    let messages: Vec<_> = report.diagnostics.iter().map(|it| &it.message).collect();
    let clash = "the defaults of `a` and `c` give a bit different values";
    assert_eq!(messages, [clash, "the default value 2 does not fit the field `d`"]);
}

#[test]
fn one_run_finds_every_mistake() {
    let (hardware, report) =
        read("fields { store S[4]: 8 { a[9]; ? ; b[1:2]; c[0]; } store T: 8 { d[0]; } }");
    assert_eq!(report.error_count(), 4);
    assert_eq!(hardware.paths(), ["a", "b", "c", "T.d"]);
}
