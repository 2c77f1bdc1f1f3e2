//! What the source looks like, for machines of several shapes.

use super::*;

#[test]
fn mal_has_pins_a_default_and_falls_through() {
    let source = ".label a 0x10\n.default goto a\na MAR = SP = SP - 1; rd\n H = TOS << 8\n Z = H; if (Z) goto y; else goto n\n\
                  n fetch; goto (MBR OR 0x100)\ny wr; goto a\n";
    let expected = [
        ".label L000 0",
        ".label L010 0x10",
        ".label L100 0x100",
        ".default goto L010",
        "L010 SP = MAR = SP - 1; rd",
        "H = TOS << 8",
        "H; if (Z) goto L100; else goto L000",
        "L000 fetch; goto (MBR OR 0x100)",
        "L100 wr; goto L010",
    ];
    assert_eq!(lines(&Machine::new(MIC1).round_trip(source), "//"), expected);
}

#[test]
fn the_examples_come_back() {
    Machine::new(MIC1).round_trip(include_str!("../../../examples/mic1/stack.mal"));
    let source = Machine::new(BREADBOARD)
        .round_trip(include_str!("../../../examples/breadboard/instructions.mc"));
    let lines = lines(&source, "//");
    assert_eq!(lines[..3], ["fetch:", "MI CO", "RO II CE"]);
    assert!(lines.contains(&"if carry: IO J".to_owned()), "{source}");
}

#[test]
fn numbers_are_found_inside_expressions() {
    let source = "program p; begin top: load 2 + 3; swap 0x1234; push pc, r1; skip top; out $3F, slow; \
                  delay 250; delay 7; align x 16; x: skip x; end.";
    let expected = [
        "load 5;",
        "swap 0x1234;",
        "push r1, pc;",
        "skip L00;",
        "out $3F, slow;",
        "delay 0xfa;",
        "delay 7;",
    ];
    let source = Machine::new(ALGOL).round_trip(source);
    assert!(expected.iter().all(|line| source.contains(line)), "{source}");
}

#[test]
fn one_order_is_preferred_to_three_and_defaults_are_left_out() {
    let source = "let n = 77\nA off, C off, F off, B off\n@9 SIZE n, A high, HIGH 3, LOW 5\n";
    let expected = ["let ken = 0x4d", "RESET", "@9 SIZE ken, HIGH 3, LOW 5"];
    assert_eq!(lines(&Machine::new(WIDE).round_trip(source), "/*"), expected);
}

#[test]
fn a_decoded_line_covers_many_addresses() {
    let source = "* 0: MI CO\n* 1: RO II CE\n7 2: AI\n7 2 C: J\n3 3 C Z: AO\n";
    let expected = ["* 0: MI CO", "* 1: RO II CE", "3 3 C Z: AO", "7 2: AI", "7 2 C: J"];
    assert_eq!(lines(&Machine::new(TABLE).round_trip(source), ";"), expected);
}

#[test]
fn counted_steps_are_reached_through_empty_ones() {
    let source = "op 2 { A | B; ; ; C; } op 5 when 1 { ; F; }";
    let expected = "op 2 { A | B; ; ; C; } op 5 when 1 { ; F; }";
    assert_eq!(lines(&Machine::new(BLOCKS).round_trip(source), "--").join(" "), expected);
}

#[test]
fn a_map_alone_gets_stand_ins_for_its_labels() {
    let machine = Machine::new(UNPINNED);
    let mut images = machine.assemble("a: put 1\nb: put 2 then a\nentry a\nentry b\n");
    images[0] = None;
    let result = machine.disassemble(&images);
    assert!(result.is_exact() && result.source.contains("STAND-IN"), "{}", result.source);
    assert_eq!(result.stand_ins.len(), 1);
    assert_eq!(machine.assemble(&result.source)[1], images[1]);
}

#[test]
fn a_line_that_the_parser_reads_otherwise_gives_way_to_the_next_best() {
    // The shortest derivation of the word 1 is `x`, which the condition forbids.
    let machine = Machine::new(
        r#"grammar g; fields { store S[2]: 2 { f[1:0]; } }
        syntax { -> P; P -> (Order ";" { emit(); })*; Order -> "x" ![";"] { f = 1; } | "y" Order "z" | "one" "more" { f = 1; }; }"#,
    );
    assert_eq!(lines(&machine.round_trip("one more;"), "//"), ["one more;"]);
}

#[test]
fn a_pattern_covers_the_opcodes_that_differ_in_low_bits() {
    let machine = Machine::new(
        r#"grammar g; lexer { $BITS = r"%[01?]+"; }
        fields { store Map: 4 { address { opcode[3:0]; } entry[3:0]; } }
        syntax { -> P; P -> (p:$BITS n:$NUM $NL { set_pattern(opcode, p.strip_prefix("%").unwrap()); entry = n; emit(); })*; }"#,
    );
    let mut lines = lines(&machine.round_trip("%1??? 5\n%1101 7\n%001? 2\n"), "//");
    lines.sort();
    assert_eq!(lines, ["%001? 2", "%1101 7", "%1??? 5"]);
}

#[test]
fn lines_whose_order_is_not_ours_to_choose_do_not_overlap() {
    for (overlap, source) in [
        ("last", "%??? put 1; %1?? put 2; %101 put 3; %0?1 put 4;"),
        ("first", "%101 put 1; %0?1 put 2; %1?? put 3; %??? put 4;"),
    ] {
        let machine = Machine::new(&format!(
            r#"grammar g; lexer {{ $BITS = r"%[01?]+"; }}
            fields {{ store Code[4]: 4 {{ f[3:0]; }}
                #[overlap({overlap})] store Map: 2 {{ address {{ op[2:0]; }} entry[1:0]; }} }}
            syntax {{ -> P; P -> Line*; Line -> "put" n:$NUM ";" {{ f = n; emit(); }}
                | p:$BITS {{ set_pattern(Map.op, p.strip_prefix("%").unwrap()); Map.entry = here(); emit(Map); }}; }}"#
        ));
        let back = machine.round_trip(source);
        let sizes = back.split_whitespace().filter(|it| it.starts_with('%'));
        assert!(sizes.map(|it| 1 << it.matches('?').count()).sum::<u32>() <= 8, "{back}");
    }
}

#[test]
fn digits_are_negative_only_if_their_token_can_be() {
    let machine = Machine::new(
        r#"grammar g; lexer { $OCT = r"[0-7]+"; } fields { store S[1]: 8 { #[signed] k[6:0]; } }
        syntax { -> P; P -> (O ++ "," ";" { emit(); })*;
            O -> "K" n:$OCT { k = number(n, 8); } | "K" "-" n:$OCT { k = -number(n, 8); }; }"#,
    );
    assert!(machine.round_trip("K -17;").contains("17"));
}
