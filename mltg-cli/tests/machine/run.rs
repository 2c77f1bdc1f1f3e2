use serde_json::{Value, json};

use crate::{BREADBOARD, Folder, MIC1};

#[test]
fn the_examples_run_their_programs() {
    let folder = Folder::new();
    assert_eq!(folder.run(&format!("run {MIC1}")).text(), "321AB\n");
    let line = format!("run {BREADBOARD} --set ram[15]=9 --json --expect 'ram[13] == 54'");
    let summary: Value = serde_json::from_str(&folder.run(&line).text()).unwrap();
    assert_eq!(
        [&summary["output"], &summary["end"], &summary["registers"]["A"]],
        [&json!("54\n"), &json!("halted"), &json!(54)]
    );
}

#[test]
fn a_loader_reads_its_own_format_and_input_comes_from_stdin() {
    let folder = Folder::new();
    let echo = ".label start 0\nstart H = OPC = -1\nOPC = H + OPC\nMAR = H + OPC; rd\nPC = 1; fetch\nH = MDR\nMDR = MBRU + H; wr\nend goto end\n";
    folder.write("echo.mal", echo);
    let program = b"\x1d\xea\xdf\xad\0\0\0\x01\0\0\0\x02\x20\x07";
    folder.write("a.ijvm", program);
    assert_eq!(folder.run_with("run mic1.mltg echo.mal --load a.ijvm", "Q").text(), "q");
    assert_eq!(folder.run("run mic1.mltg echo.mal --load a.ijvm --input-text Z").text(), "z");
    folder.write("a.ijvm", &program[..13]);
    folder.run("run mic1.mltg echo.mal --load a.ijvm").ends(1, "the file ends inside a block");
}

#[test]
fn images_lie_over_each_other() {
    let (folder, run) = (Folder::new(), format!("run {BREADBOARD}"));
    folder.write("factors.bin", [3, 5]);
    folder.write("one.hex", ":01000F0000F0\n:00000001FF\n");
    assert_eq!(folder.run(&format!("{run} --load ram[14]=factors.bin")).text(), "15\n");
    assert_eq!(folder.run(&format!("{run} --load ram=one.hex")).text(), "0\n");
    folder.write("four.bin", [4]);
    folder.write("four.mif", "DEPTH = 1; WIDTH = 8; CONTENT BEGIN 0 : 4; END;");
    for short in ["four.bin", "four.mif"] {
        let loads = format!("--load ram[14]=factors.bin --load ram[14]={short}");
        assert_eq!(folder.run(&format!("{run} {loads}")).text(), "20\n");
    }
    folder.run(&format!("{run} --load ram[15]=factors.bin")).ends(1, "too long");
    folder.run(&format!("{run} --load rom=one.hex")).ends(2, "did you mean `ram`");
    folder.run(&format!("{run} --load stack.mal")).ends(2, "names no format");
}

#[test]
fn checks_decide_the_status() {
    let (folder, run) = (Folder::new(), format!("run {MIC1}"));
    folder.write("right", "321AB\n");
    folder.write("wrong", "321BA\n");
    folder.write("a.checks", "SP >= 0x8000;\nat main: TOS == memory[SP];\non SP: abs(SP - old(SP)) == 1;\nmem.read + mem.write < 2;\nfinally: SP == 0x8000;");
    folder
        .run(&format!("{run} --checks a.checks --expect-output right"))
        .ends(0, "halted after 178 cycles");
    for (options, status, message) in [
        ("--expect-output wrong", 1, "wrong after 3 bytes: expected \"BA\\n\", found \"AB\\n\""),
        ("--expect 'SP == 0x8000; TOS == 5'", 1, "TOS = 0"),
        ("--check 'on TOS: TOS > old(TOS)'", 1, "TOS = 3, old(TOS) = 0x33"),
        ("--check 'memory[OPC] >= 0'", 1, "outside `memory`"),
        ("--check 'at mian: true'", 1, "did you mean `main`"),
        ("--check 'SP = 1'", 1, "error"),
        ("--check 'at 0x1ff: false'", 0, "never tested"),
        ("--max-cycles 177", 1, "has not halted"),
        ("--max-cycles 178", 0, "halted"),
        ("--cycles 3 --expect 'PC == 0'", 0, "stopped after 3 cycles"),
        ("--set SP=0x20000", 1, "in cycle"),
        ("--set MBR=256", 2, "does not fit"),
        ("--json --trace", 2, "standard output"),
        ("--record stack.mal", 2, "is an input"),
    ] {
        folder.run(&format!("{run} {options}")).ends(status, message);
    }
}

#[test]
fn a_missing_part_is_named() {
    let folder = Folder::new();
    let description = folder.read("mic1.mltg");
    let bare = description.split("\nmachine {").next().unwrap();
    folder.write("g.mltg", bare);
    folder.run("flow g.mltg stack.mal").ends(1, "no `machine` section");
    folder.write("g.mltg", format!("{bare}\nmachine {{ flow {{ edge(next); }} }}"));
    assert!(folder.run("flow g.mltg stack.mal").text().contains("Breakpoints: 2"));
    folder.run("run g.mltg stack.mal").ends(1, "no `cycle` block");
    folder.write(
        "g.mltg",
        format!("{bare}\nmachine {{ flow {{ edge(0); }} cycle {{ jump(next); }} }}"),
    );
    folder
        .run("run g.mltg stack.mal --cycles 2 --coverage")
        .ends(0, "from skip to main, and `flow` gives no such edge");
}

#[test]
fn reports_say_where_the_cycles_went() {
    let folder = Folder::new();
    folder.write("a.memh", "01070104 ff000000");
    let text =
        folder.run("run mic1.mltg stack.mal -l a.memh --profile --coverage --trace=t.txt").text();
    assert!(
        text.contains("           6   46.2%  push\n") && text.contains("13          in all"),
        "{text}"
    );
    assert!(
        text.contains("Words never run: 31 of 37") && text.contains("to taken, passed"),
        "{text}"
    );
    let trace = folder.read("t.txt");
    assert_eq!(trace.lines().count(), 13);
    assert!(trace.lines().nth(6).unwrap().contains("stack.mal:28  MDR = TOS = MBR; wr; goto main"));
    assert!(trace.lines().nth(6).unwrap().contains("memory[0x8001] = 7"));
}

#[test]
fn flow_has_every_jump_of_a_run() {
    let folder = Folder::new();
    for example in [MIC1, BREADBOARD] {
        let run = folder.run(&format!("run {example} --coverage"));
        assert!(run.status == 0 && !run.err.contains("warning"), "{}", run.err);
    }
    let graph: Value =
        serde_json::from_str(&folder.run("flow mic1.mltg stack.mal --json").text()).unwrap();
    assert!(graph["breakpoints"].as_array().unwrap().contains(&json!([255, 255])));
    assert_eq!(graph["edges"].as_array().unwrap().iter().filter(|edge| edge[0] == 11).count(), 256);
    folder.run("flow mic1.mltg stack.mal -o a.svg --fold loops").text();
    assert!(folder.read("a.svg").starts_with("<svg"));
    assert!(folder.run("flow mic1.mltg stack.mal -f dot").text().starts_with("digraph"));
}

#[test]
fn a_public_reader_reads_the_waveform() {
    use vcd::Command::{ChangeScalar, ChangeVector, Timestamp};
    let folder = Folder::new();
    let summary = folder.run(&format!("run {BREADBOARD} --vcd a.vcd --json")).text();
    let (summary, text): (Value, _) =
        (serde_json::from_str(&summary).unwrap(), folder.read("a.vcd"));
    let mut parser = vcd::Parser::new(text.as_bytes());
    let header = parser.parse_header().unwrap();
    let code = |scope, name| header.find_var(&["breadboard", scope, name]).unwrap().code;
    let (mut values, mut loads, mut time) = (Vec::new(), 0, 0);
    for command in parser.map(Result::unwrap) {
        match command {
            Timestamp(now) => time = now,
            ChangeVector(id, bits) if id == code("state", "A") => {
                values.push(u8::from_str_radix(&bits.to_string(), 2).unwrap());
            }
            ChangeScalar(id, vcd::Value::V1) if id == code("word", "Signal_OI") => loads += 1,
            _ => {}
        }
    }
    assert_eq!(values[..7], [0, 6, 5, 0, 7, 5, 4]);
    assert_eq!(
        (values.last(), loads, time),
        (Some(&42), 1, 2 * summary["cycles"].as_u64().unwrap())
    );
}
