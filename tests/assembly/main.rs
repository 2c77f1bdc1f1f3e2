//! Assembling from Rust, with a generated assembler.

use mltg::{ErrorKind, ExportLanguage, Format, Sources, Word};

mltg::mltg_grammar! {
    grammar wide;
    lexer { ignore_case; preprocess; }
    facilities { Register { A = 1, "R0'" = -2 } }
    fields {
        #[placement(free)]
        #[msb_first(1)]
        store Control[4]: 72 {
            #[parity(odd)] check[1];
            #[signed] register[7:10] = 3;
            #[keywords] Signal { #[active_low] HALT[69]; }
            #[required] next[71:72];
        }
        store Map: 2 { address { opcode[1:0]; } entry[1:0]; }
    }
    outputs { map { store: Map, format: bin, header: "\"é", justify: left } }
    syntax {
        -> Program;
        Program -> Line*;
        Line -> name:$ID ":" (r:Register { register = r; })? Signal? "goto" to:$ID
                { label(name); next = symbol(to); emit(); }
              | "map" n:$NUM to:$ID { Map.opcode = n; Map.entry = symbol(to); emit(Map); }
              | "let" name:$ID n:$NUM { define(name, n); };
    }
}

use wide::words::{Control, Map};

const SOURCE: &str = "first: R0' goto last \n last: halt goto first \n map 2 first \n let size 9";

#[test]
fn words_are_read_and_built_by_field() {
    let assembly = wide::assemble(SOURCE).unwrap();
    let control = assembly.store("Control").unwrap();
    let memh = "00c000000000000001\n838000000000000008\n00c000000000000008\n00c000000000000008\n";
    assert_eq!(control.write(Format::Memh).unwrap(), memh.as_bytes());
    let words: Vec<Control> = assembly.words().collect();
    assert_eq!(words[0], Control::default().with_signal_halt(true).with_next(1));
    assert_eq!((words[1].register(), words[1].check(), words[1].signal_halt()), (-2, true, false));
    assert_eq!((words[2], Some(words[1].limbs())), (Control::default(), control.word(1)));
    assert_eq!([1, 2].map(|address| control.is_used(address)), [true, false]);
    assert_eq!(
        [0, 1, 4].map(|address| control.field(address, "register")),
        [Some(3), Some(-2), None]
    );
    assert_eq!(assembly.words::<Map>().map(|word| word.entry()).collect::<Vec<_>>(), [0, 0, 1, 0]);
}

#[test]
fn names_have_their_values() {
    let assembly = wide::assemble(SOURCE).unwrap();
    let labels: Vec<_> = assembly.labels().map(|it| (it.name, it.store, it.address)).collect();
    assert_eq!(labels, [("first", "Control", 1), ("last", "Control", 0)]);
    assert_eq!((assembly.label("FIRST"), assembly.label("size")), (Some(1), None));
    assert_eq!(assembly.symbol("size"), Some(9));
    assert!(assembly.constants(ExportLanguage::C).contains("WIDE_MAP_ADDRESS_OPCODE_MSB"));
}

#[test]
fn a_named_output_keeps_its_settings_and_its_store() {
    let assembly = wide::assemble(SOURCE).unwrap();
    let write = |store| assembly.store(store).unwrap().write_output("map", &[]);
    assert_eq!(write("Map").unwrap(), [b"\"\xc3\xa9\0\0\x40\0"]);
    assert_eq!(write("Control").unwrap_err().key, "store");
}

#[test]
fn files_are_read_and_named() {
    let folder = tempfile::tempdir().unwrap();
    let [main, other] = ["a.mc", "b.inc"].map(|name| folder.path().join(name));
    let error = wide::assemble(&*main).unwrap_err();
    assert_eq!(error[0].kind(), ErrorKind::Input);
    std::fs::write(&main, "#include \"b.inc\"\n").unwrap();
    std::fs::write(&other, "x: goto TARGET").unwrap();
    let assembly = wide::assemble(Sources::new().file(&main).define("TARGET=x")).unwrap();
    assert!(assembly.files().eq([&main, &other].map(|path| path.to_str().unwrap())));
}
