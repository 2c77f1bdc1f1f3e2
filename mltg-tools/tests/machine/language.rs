//! What the section means, and what it refuses.

use mltg_grammar::description::Description;
use mltg_grammar::report::Report;

use crate::{Built, PLAIN, start};

/// The output, and after a `!` why the run failed.
fn run(machine: &str, source: &str) -> String {
    let built = Built::plain(machine, source);
    let program = built.program();
    let mut simulator = start(&program, "");
    simulator.ports.input = b"hi".to_vec();
    simulator.run(100);
    let failure = simulator.failure.map_or(String::new(), |it| format!("!{}", it.message));
    String::from_utf8(simulator.ports.output).unwrap() + &failure
}

fn cycle(body: &str) -> String {
    run(
        &format!("state {{ A: 8 = 200; W: 64 = -1; Z: 1; m: [4; 3]; }} cycle {{ {body} halt(); }}"),
        "5",
    )
}

#[test]
fn a_write_keeps_the_low_bits_and_shows_at_once() {
    assert_eq!(cycle(r#"let a = A; A += 100; m[1] = A; print("{a} {A} {}", m[1]);"#), "200 44 12");
    assert_eq!(cycle(r#"Z = A > 7; A = -Z; print("{Z} {A:#x} {}", signed(A, 8));"#), "1 0xff -1");
    assert_eq!(
        cycle(r#"print("{} ", W + 1); W *= 1 << 63; print("{W:x}");"#),
        "18446744073709551616 8000000000000000"
    );
}

#[test]
fn fields_have_the_values_that_actions_gave_them() {
    assert_eq!(cycle(r#"print("{f} {g} {}", here());"#), "5 -2 0");
}

#[test]
fn labels_other_stores_and_the_source_order_are_known() {
    let machine = r#"
        state { R: 2 = 1; }
        reset { jump(symbol("b")); }
        cycle { print("{f},"); if f == 1 { halt(); } if f == 2 { jump(following()); } jump(lookup(Map.entry, R)); }"#;
    assert_eq!(run(machine, "0 1 b: 2 3 map 0 map 1"), "2,3,1,");
}

#[test]
fn input_ends_with_minus_one() {
    assert_eq!(cycle(r#"output(input() - 32); print("{} {}", input(), input());"#), "H105 -1");
}

#[test]
fn lists_tuples_and_options_work_on_the_state() {
    assert_eq!(cycle(r#"print("{} {}", [7, 8, 9][A[4:3]], [1, 200].contains(A));"#), "8 true");
    assert_eq!(
        cycle(r#"let (a, b) = if A > 1 { (A, 2) } else { (3, 4) }; print("{a} {b}");"#),
        "200 2"
    );
    assert_eq!(cycle(r#"if let Some(n) = Some(A) { print("{n} {}", m.len()); }"#), "200 3");
    assert_eq!(
        cycle(r#"let mut t = (1, A); if Z == 0 { t = (t.1, t.0); } print("{} {}", t.0, t.1);"#),
        "200 1"
    );
}

#[test]
fn failures_are_told_only_when_the_run_comes_to_them() {
    assert_eq!(cycle(r#"if Z == 1 { A = 1 / (f - 5); } print("fine");"#), "fine");
    for (body, message) in [
        ("A = 1 / Z;", "division by zero in `1 / 0`"),
        ("A = m[A];", "address 0xc8 is outside `m`, whose addresses are 0 to 0x2"),
        ("m[Z - 1] = 0;", "address -1 is outside `m`"),
        ("if Z == 0 { jump(8); }", "address 0x8 is outside `Control`"),
        ("A = lookup(Map.entry, A);", "outside `Map`"),
        ("A = W * W * W;", "overflows an `int`"),
        ("A = [1, 2][A];", "outside this list of 2"),
        (r#"assert(A < 9, "A is {A}");"#, "A is 200"),
        ("if Z == 0 { return; }", "without `jump` or `halt`"),
        ("while Z == 0 {}", "limit on turns of loops"),
        (r#"A = symbol("x");"#, "does not define `x`"),
        (r#"print("{}", if Z == 0 { "a" } else { "b" });"#, "cannot choose between texts"),
    ] {
        let told = cycle(body);
        assert!(told.starts_with('!') && told.contains(message), "{body}: {told}");
    }
}

#[test]
fn endless_expansion_is_refused() {
    let deep = "state { A: 8; } fn f(n: int) -> int { if n == 0 { 0 } else { 1 + f(n - 1) } } cycle { jump(f(A)); }";
    assert!(run(deep, "0").contains("limit on levels of calls"));
    let wide = "fn f(n: int) -> int { if n == 0 { 0 } else { f(n - 1) + f(n - 1) } } cycle { jump(f(40)); }";
    assert!(run(wide, "0").contains("limit on expressions"));
}

#[test]
fn mistakes_in_the_section_have_one_message_each() {
    for (machine, message) in [
        ("state { A: 65; }", "from 1 to 64 bits"),
        ("state { m: [8; 0]; }", "at least one cell"),
        ("state { m, n: [8; 1 << 26]; }", "limit on the cells"),
        ("state { A: 8; A: 8; }", "`A` is defined twice"),
        ("state { f: 8; }", "would hide a field"),
        ("state { A: 4 = 16; }", "16 does not fit `A`"),
        ("state { m: [4; 4] = 1; }", "no first value"),
        ("stat { }", "expected `state`"),
        ("flow { } flow { }", "only one `flow`"),
        ("fn jump() { }", "function of the `machine` section"),
        ("flow { jump(0); }", "`flow` cannot call `jump`"),
        ("state { A: 8; } fn a() -> int { A } flow { edge(a()); }", "`flow` cannot use the state"),
        ("reset { jump(f); }", "cannot read the current word"),
        ("cycle { f = 1; }", "cannot set a field"),
        ("cycle { emit(); }", "cannot make a word"),
        ("cycle { count += 1; }", "assembler's `vars`"),
        ("cycle { jump(Map.entry); }", "another store"),
        ("cycle { jump(lookup(1, 2)); }", "name of a field"),
        ("cycle { call outside(); }", "cannot call Rust"),
        ("state { A: 8; } cycle { jump(0); A = 1; }", "never runs"),
        ("state { m: [8; 2]; } cycle { let copy = m; }", "whole memory"),
        ("state { m: [8; 2]; } cycle { m.push(1); }", "cannot change a list"),
    ] {
        let mut report = Report::default();
        assert!(
            Description::compile(&format!("{PLAIN} machine {{ {machine} }}"), &mut report)
                .is_none(),
            "{machine}"
        );
        let errors = report.diagnostics.iter().filter(|it| it.is_error());
        let mut told = Vec::from_iter(errors.map(|it| &it.message));
        told.dedup();
        assert!(told.len() == 1 && told[0].contains(message), "{machine}: {told:?}");
    }
}

#[test]
fn flow_alone_gives_the_graph() {
    let flow = "flow { if f == 7 { halt(); } else { edge(f); } if f == 2 { edge(7); entry(3); } }";
    let built = Built::plain(flow, "1 2 7 0");
    let graph = built.program().graph().unwrap();
    let edges = Vec::from_iter(graph.edges().map(|edge| graph.addresses(edge)));
    assert_eq!(edges, [[0, 1], [1, 2], [1, 7], [3, 0], [7, 0]]);
    let nodes = Vec::from_iter(graph.nodes().map(|node| graph.node(node)));
    assert_eq!(
        Vec::from_iter(nodes.iter().map(|it| it.is_entry)),
        [true, false, false, true, false]
    );
    assert!(nodes[2].word.may_halt && !nodes[4].is_used);
}
