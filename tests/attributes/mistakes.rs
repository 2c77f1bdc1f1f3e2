//! What is refused before rustc sees anything.

use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_runtime::attributes::{Messages, Tree, solve};
use mltg_runtime::source::{Source, SourceFile};

const ATTRIBUTES: &str = "inherited pos: i32 for B; synthesized val: i32 for F, B;";
const BIT: &str = r#"B -> "1" where { self.val = self.pos; };"#;

fn compile(attributes: &str, rules: &str) -> (String, Option<Description>, Report) {
    let text = format!("grammar g;\nattributes {{ {attributes} }}\nsyntax {{ -> F;\n{rules}\n}}");
    let mut report = Report::default();
    let description = Description::compile(&text, &mut report);
    (text, description, report)
}

/// Each message after the text that it points at.
fn messages(attributes: &str, rules: &str) -> String {
    let (text, _, report) = compile(attributes, rules);
    report
        .diagnostics
        .iter()
        .map(|it| format!("{}: {}", &text[it.span.range()], it.message))
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn each_mistake_in_an_equation_gives_one_message() {
    let cases = [
        ("b:B where { self.val = b.val; }", "B: there is no equation for `b.pos`"),
        ("B where { self.val = 1; }", "B: there is no equation for `B.pos`"),
        (
            "b:B where { b.pos = 1; }",
            "b:B where { b.pos = 1; }: this alternative has no equation for `F.val`",
        ),
        (
            "b:B* where { b.pos = 1; b.pos = 2; self.val = 0; }",
            "b.pos = 2: `b.pos` has two equations",
        ),
        ("b:B where { b.pos = 1; self.val = b.vall; }", "b.vall: `B` has no attribute `vall`"),
        ("b:B where { b.pos = self.pos; self.val = 1; }", "self.pos: `F` has no attribute `pos`"),
        (
            "b:B where { b.val = 1; }",
            "b.val: `val` is synthesized, so only the rule `B` itself defines it",
        ),
        ("b:B where { c.pos = 1; }", "c: no symbol here is called `c`"),
        (
            "b:B t:\"t\" where { b.pos = 1; self.val = t.val; }",
            "t.val: a token has no attribute `val`",
        ),
        ("b:B where { b.pos = 1 self.val = 2; }", ": expected `;` at the end of the equation"),
        ("b:B where { let x = 1; }", "let x = 1: expected an equation"),
        ("b:B where { b.pos = ; }", ";: expected a value, found `;`"),
        (
            "b:B* where { b.pos = thread(1); }",
            "thread(1): a thread is a whole right side, with two arguments",
        ),
        (
            "b:B* where { b.pos = 1; self.val = after(b.pos); }",
            "after(b.pos): `after(b.pos)` needs a thread",
        ),
        (
            "(b:B where { b.pos = 1; self.val = 1; })*",
            "self.val: each pass of the repetition would define `self.val`",
        ),
        (
            "(b:B where { b.pos = 1; self.val = 1; } | \"x\")",
            "\"x\": a way through this group has no equation for `self.val`",
        ),
        (
            "b:B where { b.pos = 1; self.val = all().map(|b| b.val); }",
            "b: `b` names a symbol here, so it is no value and no variable can have its name",
        ),
    ];
    for (alternative, expected) in cases {
        assert_eq!(messages(ATTRIBUTES, &format!("F -> {alternative}; {BIT}")), expected);
    }
}

#[test]
fn so_does_each_in_a_declaration() {
    let cases = [
        ("synthesized v: u8 for G;", "G: unknown rule `G`"),
        ("synthesized v: u8 for F; inherited v: u8 for F;", "F: `F` has the attribute `v` twice"),
        (
            "inherited v: u8 for F;",
            "F: the start symbol `F` inherits `v`, which no equation can give it",
        ),
        ("#[copy] synthesized v: u8 for F;", "copy: `#[copy]` is for inherited attributes"),
        (
            "#[circular] synthesized v: u8 for F;",
            "circular: `#[circular(START)]` takes one value to start from",
        ),
        ("synthesized type: u8 for F;", "type: `type` is a keyword of Rust"),
        ("derived v: u8 for F;", "derived: expected `inherited` or `synthesized`, found `derived`"),
    ];
    for (attributes, expected) in cases {
        assert_eq!(messages(attributes, "F -> \"f\";"), expected);
    }
}

#[test]
fn a_cycle_is_shown_with_a_smallest_tree() {
    let rules = r#"F -> "f" where { self.val = 0; } | "[" (b:B ";")+ "]" where { b.pos = b.val; self.val = 0; };
        B -> "0" where { self.val = 0; } | "-" a:B b:B where { a.pos = 0; b.pos = 0; self.val = self.pos; };"#;
    let (_, _, report) = compile(ATTRIBUTES, rules);
    let [error] = &report.diagnostics[..] else { panic!("{report:?}") };
    assert_eq!(error.message, "`B.val` can depend on itself");
    assert_eq!(
        error.notes,
        [
            "each of these is needed for the next: B.val → B.pos → B.val",
            r#"a smallest tree with the cycle: (F "[" (B "-" (B "0") (B "0")) ";" "]")"#
        ]
    );
}

#[test]
fn a_group_that_only_a_condition_tells_apart_is_refused() {
    let rules = r#"F -> p:P "x" where { self.val = p.val; } | p:P "y" where { self.val = p.val; };
        P -> ("a" !["x"] where { self.val = 1; } | "a" !["y"] where { self.val = 2; });"#;
    assert!(
        messages("synthesized val: u8 for F, P;", rules)
            .ends_with("which equations cannot tell apart")
    );
}

/// `P` permutes nine wires, so it has 9! patterns. A cycle needs the first to come out last.
#[test]
fn past_its_budget_the_test_is_left_to_the_run() {
    let each = |line: &dyn Fn(usize) -> String| (0..9).map(line).collect::<String>();
    let attributes = each(&|n| format!("inherited i{n}: u8 for P; synthesized s{n}: u8 for P;"));
    let mut rules =
        format!("P -> \"end\" where {{ {} }};", each(&|n| format!("self.s{n} = self.i{n};")));
    for swap in 0..8 {
        let other = |n| {
            if n == swap {
                n + 1
            } else if n == swap + 1 {
                swap
            } else {
                n
            }
        };
        rules += &format!(
            "P -> \"x{swap}\" p:P where {{ {} }};",
            each(&|n| format!("p.i{n} = self.i{}; self.s{n} = p.s{n};", other(n)))
        );
    }
    let inputs = each(&|n| format!("p.i{n} = {};", if n == 0 { "p.s8" } else { "0" }));
    rules += &format!("F -> p:P where {{ {inputs} }};");
    let (_, description, report) = compile(&attributes, &rules);
    assert!(
        report.diagnostics[0].message.starts_with("the test for cycles passed its limit"),
        "{report:?}"
    );
    let description = description.unwrap();
    let tables = mltg_grammar::attributes::tables::Tables::new(
        description.resolved.attributes.as_ref().unwrap(),
        &description,
    );
    let run = |input: &str| {
        let tree = Tree::parse(
            &description.tables,
            &tables.schema(),
            input,
            Default::default(),
            Default::default(),
        )
        .unwrap();
        let messages = Messages::new(input);
        let is_solved = solve(&tables.schema(), &tree, &messages, &mut |_, _, _| false);
        messages.finish(
            is_solved.then_some(()),
            &Source::single(SourceFile::from_text("in", input)),
            9,
        )
    };
    assert!(run("x0 x3 end").is_ok());
    let reversal: String =
        (0..8).flat_map(|round| 0..8 - round).map(|swap| format!("x{swap} ")).collect();
    assert!(
        run(&(reversal + "end")).unwrap_err()[0]
            .message()
            .ends_with("depends on itself in this input")
    );
}

#[test]
fn the_test_for_cycles_knows_threads_and_the_bounds_of_lists() {
    let tree = |list: &str, thread: &str, bit: &str| {
        let rules = format!(
            r#"F -> "[" {list} "]" where {{ b.pos = {thread}; self.val = after(b.pos); }};
            B -> "1" where {{ self.val = {bit}; }};"#
        );
        let notes = compile(ATTRIBUTES, &rules).2.diagnostics.into_iter().flat_map(|it| it.notes);
        notes.last().map(|it| it.replace("a smallest tree with the cycle: ", "").replace('"', ""))
    };
    let ring = "thread(after(b.pos), b.val)";
    for list in [r#"b:B ++ ",""#, "b:B+", "b:B[3]"] {
        assert_eq!(tree(list, ring, "1"), None, "{list}");
    }
    for (list, thread, bit, expected) in [
        ("b:B*", ring, "1", "(F [ ])"),
        ("b:B?", ring, "1", "(F [ ])"),
        ("b:B+", ring, "self.pos", "(F [ (B 1) ])"),
        ("b:B*", "thread(0, after(b.pos))", "1", "(F [ (B 1) ])"),
        ("b:B[3..]", ring, "self.pos", "(F [ (B 1) (B 1) (B 1) ])"),
        ("b:B[2]", "thread(0, b.val + after(b.pos))", "1", "(F [ (B 1) (B 1) ])"),
    ] {
        assert_eq!(tree(list, thread, bit).as_deref(), Some(expected), "{list} {thread}");
    }
}
