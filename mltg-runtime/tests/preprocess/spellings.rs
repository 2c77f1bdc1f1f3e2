use mltg_runtime::preprocess::{Dialect, Spelling};

use crate::{assert_gives_in, c, preprocess, summary};

pub fn spelt(templates: &[&str]) -> Dialect {
    let spellings = templates.iter().map(|one| Spelling::parse(one).unwrap()).collect();
    Dialect { directives: false, spellings, ..c() }
}

#[test]
fn aliases_in_two_spellings() {
    let dialect = spelt(&["{name}: .alias {body};", "{name} .alias {body};"]);
    let text = "clr:\t.alias a <= 0, // why; not\n b <= 0;\nrd .alias bus = rd;\ntop: clr, rd;";
    assert_gives_in(&dialect, text, "top: a <= 0, b <= 0, bus = rd;");
    assert_gives_in(&dialect, "x .aliases y;\n#define x", "x .aliases y; #define x");
}

#[test]
fn parameters_brackets_and_case() {
    let dialect = spelt(&["macro {name}({params}) {{ {body} }}"]);
    assert_gives_in(&dialect, "macro two(a) { {a} a }\ntwo(1)", "{1} 1");
    let dialect = Dialect { ignore_case: true, ..spelt(&["{name} equ {body}"]) };
    assert_gives_in(&dialect, "Ten EQU 5 + 5\nTEN ten", "5 + 5 5 + 5");
    let dialect = spelt(&[".macro {name} {params} {body} .endm"]);
    assert_gives_in(&dialect, ".macro mv a, b\n a = b\n.endm\nmv(1, 2)", "1 = 2");
}

#[test]
fn a_missing_closer_is_found_at_the_next_definition() {
    let errors = preprocess("a: .alias 1\nb: .alias 2;", &spelt(&["{name}: .alias {body};"])).1;
    assert_eq!(summary(&errors), "1:1: the definition of `a` has no closing `;`");
}

#[test]
fn bad_templates_are_refused() {
    for template in ["", "{name} =", "{name} {body}", "= {body} {name}", "{nam} = {body}", "{name"]
    {
        assert!(Spelling::parse(template).is_err(), "{template}");
    }
}
