//! Files, streams and exit status.

use std::process::Stdio;

use super::{Folder, Run, TOY, TOY_SOURCE, machine};

const BYTES: [u8; 6] = [0x10, 0x83, 0xfd, 0x21, 0x56, 0x00];

#[test]
fn the_format_comes_from_the_option_or_the_name() {
    let folder = Folder::new(
        &format!("{TOY} outputs {{ mine {{ format: bin, header: [7] }} }}"),
        TOY_SOURCE,
    );
    folder.asm("-o a.bin -o a.hex -o a.mine").text();
    assert!(folder.read("a.bin").starts_with(&BYTES));
    assert!(folder.read("a.hex").starts_with(b":100000001083FD"));
    assert_eq!(folder.read("a.mine"), [&[7], &folder.read("a.bin")[..]].concat());
    assert_eq!(folder.asm("-o b.hex --format mine --header 8,9").status, 0);
    assert_eq!(folder.read("b.hex")[..3], [8, 9, 0x10]);
    assert!(folder.words("--format memb").starts_with("000100001000001111111101 "));
}

#[test]
fn a_word_is_sliced_over_chips() {
    let folder = Folder::toy();
    folder.asm("-o rom.bin --slice 8 --chip-size 16 --fill 0xff").text();
    for (name, first) in [("rom_0.bin", 0xfd), ("rom_1.bin", 0x83), ("rom_2.bin", 0x10)] {
        let chip = folder.read(name);
        assert_eq!((chip.len(), chip[0], chip[15]), (16, first, 0xff));
    }
}

#[test]
fn wrong_usage_writes_nothing() {
    let folder = Folder::toy();
    for (options, message) in [
        ("-o rom.txt", "does not tell the format"),
        ("--format hexx", "did you mean `hex`?"),
        ("--store Map", "unknown store `Map`"),
        ("--slice 8", "3 files"),
        ("-o rom.mif --byte-order little", "has no effect"),
        ("--export constants.txt", "does not tell the language"),
        ("--json --listing -", "two results"),
        ("-o rom.bin --listing a.mc", "is an input"),
        ("-o g.mltg --format bin", "is an input"),
        ("-o rom.bin --listing missing/a.lst", "cannot write `missing/a.lst`"),
        ("-o rom.bin --map rom.bin", "cannot write `rom.bin`"),
        ("-o rom.bin --explain nowhere", "unknown label"),
        ("b.mc", "cannot read `b.mc`"),
        ("- -", "only once"),
    ] {
        let run = folder.asm(options);
        assert!(
            run.status == 2 && run.out.is_empty() && run.err.contains(message),
            "{options}: {}",
            run.err
        );
        assert_eq!(folder.names(), ["a.mc", "g.mltg"]);
    }
    assert_eq!(folder.run("asm g.mltg").status, 2);
}

#[test]
fn an_error_leaves_the_old_image() {
    let folder = Folder::new(TOY, "goto nowhere").with("rom.bin", "old");
    let run = folder.asm("-o rom.bin --listing a.lst");
    assert_eq!((run.status, &*run.out), (1, ""));
    assert!(run.err.contains("a.mc:1:") && !run.err.contains('\x1b'), "{}", run.err);
    assert_eq!((folder.read("rom.bin"), folder.names().len()), (b"old".to_vec(), 3));
}

#[test]
fn several_files_with_macros() {
    let folder = Folder::new(&machine(""), "#include \"ops.inc\"\nop STEP")
        .with("inc/ops.inc", "#define STEP BASE + 1\n")
        .with("b.mc", "op BASE, goto 0");
    assert!(folder.words("b.mc -I inc -D BASE=4").starts_with("1500 0400 "));
    assert!(folder.asm("b.mc -I inc -DBASE=15").err.contains("in the definition of `STEP`"));
}

#[test]
fn standard_input_and_a_closed_pipe() {
    let folder = Folder::toy();
    let mut command = folder.command("asm g.mltg -");
    command.stdin(std::fs::File::open(folder.path("a.mc")).unwrap());
    assert_eq!(Run::of(command.output().unwrap()).text(), include_str!("toy.memh"));

    let mut command = folder.command("asm g.mltg a.mc --chip-size 100000");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    Run::of(child.wait_with_output().unwrap()).text();
}

#[test]
fn json_has_words_and_labels() {
    let object: serde_json::Value =
        serde_json::from_str(&Folder::toy().asm("--json").text()).unwrap();
    assert_eq!(object["stores"][0]["words"][1], "215600");
    assert_eq!(
        object["labels"][2],
        serde_json::json!({ "name": "done", "store": "Control", "address": 4 })
    );
    assert_eq!(object["errors"], serde_json::json!([]));
}

#[test]
fn unused_labels_are_reported_on_request() {
    let folder = Folder::new(&machine(""), "a: op 1\nb: op 1\nc: op 1, goto a\n.pin c 2");
    folder.asm("").text();
    let run = folder.asm("--warn-unused");
    assert_eq!((run.status, run.err.matches("warning").count()), (0, 1));
    assert!(run.err.starts_with("warning: the label `b` is never used"));
}

#[test]
fn the_trace_shows_fields_and_words() {
    let trace = Folder::toy().asm("--trace").err;
    assert!(
        trace.contains("Control.constant = -3") && trace.contains("word 4 of Control"),
        "{trace}"
    );
}

#[test]
fn constants_need_no_source() {
    let folder = Folder::toy();
    let has = |text: &str, name: &str, value: &str| {
        text.lines().any(|line| line.split_whitespace().take(3).eq(["#define", name, value]))
    };
    let bare = folder.run("asm g.mltg --export c=-").text();
    assert!(
        has(&bare, "TOY_CONTROL_ALU_LSB", "16") && has(&bare, "TOY_OPERATOR_PLUS", "1"),
        "{bare}"
    );
    folder.asm("-o a.bin --export a.h").text();
    assert!(has(&String::from_utf8(folder.read("a.h")).unwrap(), "TOY_LABEL_DONE", "4"));
}

#[test]
fn an_extension_that_belies_the_content_is_warned_of() {
    let outputs = "outputs { burn { format: bin } records { format: hex } }";
    let folder = Folder::new(&format!("{}{outputs}", super::TOY), super::TOY_SOURCE);
    assert!(folder.asm("--format burn -o rom.hex").err.contains("`rom.hex` gets raw bytes"));
    assert!(folder.asm("-o records=rom.bin").err.contains("`rom.bin` gets text"));
    assert_eq!(folder.asm("--format burn -o rom.bin").text(), "");
}

#[test]
fn a_lone_decimal_number_is_neither_a_mask_nor_a_bit() {
    let folder = Folder::toy();
    assert_eq!(folder.asm("--invert-address 2").status, 2);
    assert_eq!(folder.words("--invert-address 2,"), folder.words("--invert-address 0b100"));
}
