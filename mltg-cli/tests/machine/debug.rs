use crate::{BREADBOARD, Folder, MIC1};

/// What the last of `commands` prints.
#[track_caller]
fn last(options: &str, commands: &str) -> String {
    let run = Folder::new().run_with(&format!("debug {options}"), &commands.replace("; ", "\n"));
    assert_eq!(run.err, "", "{commands}");
    run.out.rsplit("(mltg) ").next().unwrap().split_once('\n').unwrap().1.to_owned()
}

#[test]
fn commands_move_both_ways() {
    for (commands, start) in [
        ("step 5; rs 2", "step 3  0x00b  stack.mal:22"),
        ("n; n; n; n; n; rn", "step 4  0x001"),
        ("continue", "step 178  halted"),
        ("goto end; rc", "This is the start of the run.\nstep 0"),
        ("until :67; p/c TOS", "TOS = '3'"),
        ("b sub if memory[SP - 1] == 1; c", "Breakpoint 1: sub if memory[SP - 1] == 1\nstep 113"),
        ("tbreak print; c; c", "step 178"),
        ("b print; b halt; delete 1; run", "Breakpoint 2"),
        ("break -loops; goto 5; c", "Breakpoint 1: 0x00d -> main\nstep 7"),
        ("watch memory[0x8001]; c", "Watchpoint 1: memory[0x8001] went from 0 to 3\nstep 7"),
        ("watch SP > 0x8002; goto 25; rc", "Watchpoint 1: SP > 0x8002 goes from true to false"),
        ("watch output; c; c; info output", "output = \"32\""),
        (
            "check on SP: SP > old(SP); goto 20; rc",
            "Predicate 1: on SP: SP > old(SP) does not hold: SP = 0x8002, old(SP) = 0x8003\nstep 16",
        ),
        ("check at main: TOS >= old(TOS); c; p TOS", "TOS = 3"),
        ("goto 9; x/2 memory[SP - 1]", "memory[0x8001] = 3\nmemory[0x8002] = 0\n"),
        ("goto 30; why memory[0x8001]", "memory[0x8001] = 3 comes from step 6:"),
        ("goto end; why LV at 3", "LV = 0xc000 since the start"),
        (
            "goto 4; why here",
            "next word = push comes from step 3:\n  0x00b  stack.mal:22  main PC = PC + 1; fetch; goto (MBR)\n  It read MBR = 1.",
        ),
        ("goto 4; p alu", "alu = 0x35 (53)"),
    ] {
        let told = last(MIC1, commands);
        assert!(told.starts_with(start), "{commands}:\n{told}");
    }
    assert!(last(BREADBOARD, "b opcode=7,step=2; c; c; p CF").starts_with("CF = 1"));
}

#[test]
fn a_script_stops_at_its_first_mistake() {
    let folder = Folder::new();
    for (command, message) in [
        ("stpe", "did you mean `step`"),
        ("b nowhere", "unknown label"),
        ("p TSO", "did you mean `TOS`"),
        ("p", "it is used as"),
        ("p jump(1)", "cannot call `jump`"),
        ("goto 999", "steps 0 to 178"),
        ("blame", "nothing is known to be wrong"),
        ("blame here", ""),
        ("source script", "limit on scripts"),
    ] {
        folder.write("script", format!("# A comment.\nstep 3\n{command}\n"));
        let run = folder.run(&format!("debug {MIC1} -x script --batch"));
        assert!(run.err.contains("script:3: "), "{}", run.err);
        run.ends(1, message);
    }
}

#[test]
fn a_recording_is_debugged_as_it_was_made() {
    let folder = Folder::new();
    folder.run(&format!("run {MIC1} --set SP=0x20000 --record a.run")).ends(1, "outside `memory`");
    let told = folder.run("debug mic1.mltg stack.mal --recording a.run --batch --ex c").text();
    assert!(told.contains("step 7  failed: address 0x20001 is outside"), "{told}");
    folder.run(&format!("run {MIC1} --record good.run")).text();
    let run = folder
        .run("debug mic1.mltg stack.mal --recording a.run --good good.run --batch --ex blame");
    assert!(run.out.contains("SP = 0x20000 is wrong before any word has run"), "{}", run.out);
    run.ends(0, "starts with another value of SP");
    folder.run(&format!("debug {MIC1} --good good.run --batch --ex blame")).ends(1, "same result");
    folder.run(&format!("debug {MIC1} --good stack.mal")).ends(2, "not a recording");
    folder.run(&format!("debug {BREADBOARD} --good good.run")).ends(2, "another state");
}

#[test]
fn lines_that_come_and_go_move_a_return_address() {
    let folder = Folder::new();
    folder.write(
        "call.mltg",
        r#"grammar call; fields { store C[16]: 8 { op[7:4]; arg[3:0]; } }
        syntax { -> P; P -> ((l:$ID ":" { label(l); })? Order ";" { emit(); })*;
            Order -> "nop" | "out" n:$NUM { op = 1; arg = n; } | "ret" { op = 3; }
                   | "call" to:$ID { op = 2; arg = symbol(to); } | "halt" { op = 4; }; }
        machine { state { RA: 4; } cycle {
            match op { 1 => print("{arg}"), 2 => { RA = here() + 1; jump(arg); }, 3 => jump(RA), 4 => halt(), _ => {} }
            jump(here() + 1); } }"#,
    );
    let good =
        "call m;\nspare: nop;\nm: call s;\nout 12;\nout 13;\nout 14;\nhalt;\ns: out 1;\nret;";
    folder.write("a.mc", good);
    folder.run("run call.mltg a.mc --record good.run").text();
    for (old, new, told) in [
        ("nop;", "nop; nop;", "the same result"),
        ("out 12;", "", "missing before this one, at step 4.\n  0x3  a.mc:5"),
        ("out 13;", "", "missing before this one, at step 5.\n  0x4  a.mc:6"),
        ("out 13;", "out 9; out 13;", "which the good run lacks, at step 5.\n  0x4  a.mc:5  out 9"),
        ("nop;\nm: call s;\nout 12;", "nop; nop;\nm: call s;\nout 9;", "has arg = 0xc, not 9."),
    ] {
        folder.write("a.mc", good.replace(old, new));
        let run = folder.run("debug call.mltg a.mc --good good.run --batch --ex blame");
        assert!((run.out.clone() + &run.err).contains(told), "{new}: {}{}", run.out, run.err);
    }
}
