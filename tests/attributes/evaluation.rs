use mltg::mltg_grammar;

use crate::brief;

mltg_grammar!(include "tests/attributes/binary.mltg");

mltg_grammar! {
    grammar mended;
    attributes {
        inherited pos: i32 for L, B;
        synthesized val: f64 for F, L, B;
    }
    syntax {
        -> F;
        F -> "." l:L where { l.pos = 1; self.val = l.val; };
        L -> b:B l:L where { l.pos = self.pos + 1; b.pos = self.pos; self.val = b.val + l.val; }
           | b:B where { b.pos = self.pos; self.val = b.val; };
        B -> "0" where { self.val = 0.0; } | "1" where { self.val = 2f64.powi(-self.pos); };
    }
}

#[test]
fn the_papers_fraction() {
    assert_eq!(binary::evaluate(".011").unwrap().val, 0.25);
    assert_eq!(mended::evaluate(".011").unwrap().val, 0.375);
    assert_eq!(
        format!("{:?}", mended::evaluate_f(".1").unwrap().clone()),
        "FAttributes { val: 0.5 }"
    );
    assert_eq!(mended::evaluate(".").unwrap_err()[0].kind(), mltg::ErrorKind::Syntax);
}

#[test]
fn a_tree_may_be_as_deep_as_memory_allows() {
    assert_eq!(mended::evaluate(&format!(".1{}", "0".repeat(500_000))).unwrap().val, 0.5);
}

mltg_grammar! {
    // Knuth's own example: the scale of the fraction comes from its length, so `L` has two visits.
    grammar knuth;
    attributes {
        inherited scale: i32 for L, B;
        synthesized length: i32 for L;
        synthesized value: f64 for N, L, B;
    }
    syntax {
        -> N;
        N -> a:L "." b:L where { a.scale = 0; b.scale = -b.length; self.value = a.value + b.value; };
        L -> b:B where { b.scale = self.scale; self.length = 1; self.value = b.value; }
           | l:L b:B where {
                 l.scale = self.scale + 1;
                 b.scale = self.scale;
                 self.length = l.length + 1;
                 self.value = l.value + b.value;
             };
        B -> "0" where { self.value = 0.0 } | "1" where { self.value = 2f64.powi(self.scale) };
    }
}

#[test]
fn a_result_may_flow_back_into_its_own_subtree() {
    assert_eq!(knuth::evaluate("1101.01").unwrap().value, 13.25);
}

mltg_grammar! {
    // Neither tree has a cycle, but the union of their dependencies has one.
    grammar not_strong;
    attributes {
        inherited a: u32 for X;
        inherited b: u32 for X;
        synthesized c: u32 for X;
        synthesized d: u32 for X;
        synthesized both: (u32, u32) for S;
    }
    syntax {
        -> S;
        S -> x:X where { x.a = x.d + 1; x.b = x.c + 2; self.both = (x.c, x.d); };
        X -> "p" where { self.c = self.a * 10; self.d = 5; }
           | "q" where { self.c = 7; self.d = self.b * 100; };
    }
}

#[test]
fn the_order_may_depend_on_the_tree() {
    assert_eq!(not_strong::evaluate("p").unwrap().both, (60, 5));
    assert_eq!(not_strong::evaluate("q").unwrap().both, (7, 900));
}

fn is_small(value: &i64) -> bool {
    *value < 1000
}

mltg_grammar! {
    grammar sums(known: &[(&str, i64)], calls: &mut usize);
    attributes {
        #[copy]
        inherited factor: i64 for Sum, Term;
        #[check(|value| *value != 13)]
        #[check(is_small)]
        #[check(value % self.factor == 0)]
        synthesized value: i64 for Term;
        synthesized value: i64 for Top, Sum;
        synthesized last: (&'input str, std::ops::Range<usize>) for Top, Sum;
    }
    syntax {
        -> Top;
        -> Term;
        Top -> factor:$NUM ":" sum:Sum where {
            sum.factor = factor.parse().unwrap();
            self.value = sum.value;
            self.last = sum.last;
            if sum.value == 0 { error(self, "nothing") }
            if sum.value == 1 { error(sum, format!("{} is one", sum.text)) }
        };
        Sum -> a:Sum "+" b:Term where { self.value = a.value + b.value; self.last = (b.text, b.span); }
             | b:Term where { self.value = b.value; self.last = (self.text, span); };
        Term -> n:$NUM where { self.value = { *calls += 1; self.factor * n.parse::<i64>().unwrap() }; }
              | name:$ID where {
                    self.found: Option<i64> = known.iter().find(|it| it.0 == name).map(|it| it.1);
                    self.value = self.found.unwrap_or(0);
                    if self.found.is_none() { error(name, format!("unknown name `{name}`")) }
                };
    }
}

#[test]
fn equations_read_tokens_spans_and_arguments() {
    let mut calls = 0;
    let top = sums::evaluate("2: 3 + 4 + x", &[("x", 10)], &mut calls).unwrap();
    assert_eq!((top.value, top.last, calls), (24, ("x", 11..12), 2));
}

#[test]
fn equations_and_checks_report_errors_at_nodes() {
    let errors = |input| brief(sums::evaluate(input, &[("x", 3)], &mut 0).unwrap_err());
    assert_eq!(
        errors("2: y +\n z"),
        ["1:1 nothing", "1:4 unknown name `y`", "2:2 unknown name `z`"]
    );
    assert_eq!(errors("1: 0 + 1"), ["1:4 0 + 1 is one"]);
    assert_eq!(
        errors("1: 13 + 1000"),
        [
            "1:4 `Term.value` fails its check `|value| *value != 13`",
            "1:9 `Term.value` fails its check `is_small`"
        ]
    );
    assert_eq!(errors("2: x"), ["1:4 `Term.value` fails its check `value % self.factor == 0`"]);
    assert_eq!(
        sums::Parser::new().max_errors(1).evaluate("2: y + z", &[], &mut 0).unwrap_err().len(),
        1
    );
}

mltg_grammar! {
    grammar generic<T: Clone + std::ops::Add<Output = T>>(unit: &T);
    lexer { preprocess; }
    attributes { synthesized total: T for Count, Twice; }
    syntax {
        -> Count;
        Count -> "i" where { self.total = unit.clone(); } | t:Twice<Count> where { self.total = t.total; };
        Twice<X> -> "(" x:X ")" where { self.total = x.total.clone() + x.total; };
    }
}

#[test]
fn generics_parameters_and_the_preprocessor_go_with_attributes() {
    assert_eq!(generic::evaluate("#define TWO (i)\n((TWO))", &1.5).unwrap().total, 12.0);
}

mltg_grammar! {
    grammar mixed;
    lexer { bytes; }
    attributes { synthesized r#type: &'input [u8] for Pair; }
    syntax {
        -> Pair;
        Pair: usize -> a:$ID => { assert!(a != b"never") } b:$ID? => { a.len() } where { self.r#type = b.unwrap_or(a); };
    }
}

#[test]
fn actions_are_for_parse_and_equations_for_evaluate() {
    assert_eq!(mixed::parse(b"abc d"), Ok(3));
    assert_eq!(mixed::evaluate(b"never d").unwrap().r#type, b"d");
}
