//! What a person reads.

use mltg::EditKind;

use crate::{JSON, LUA, Language};

#[test]
fn the_papers_six_mistakes_have_six_messages() {
    let pli = Language::new(include_str!("pli.mltg"));
    assert_eq!(
        pli.told(include_str!("pli-errors.txt")),
        [
            "3:9 expected `;` or `,`, found `ID2` | insert `,` here",
            "5:5 expected `;` or `,`, found `ID1` | insert `;` here",
            "5:17 expected `;`, `+` or `*`, found `(` | insert `+` here",
            "7:4 expected `:`, `,` or `=`, found `ENTRY` | insert `:` here",
            "8:9 expected `:`, `,` or `=`, found `ID3` | insert `=` here",
            "8:22 expected `+`, `*` or `)`, found `;` | insert `)` here | unclosed `(` opened here",
        ]
    );
}

#[test]
fn json() {
    Language::new(JSON).check("messages/json.txt");
}

#[test]
fn lua() {
    Language::new(LUA).check("messages/lua.txt");
}

#[test]
fn microcode() {
    let mic1 = Language::new(include_str!("../../examples/mic1/mic1.mltg"));
    mic1.check("messages/mal.txt");
}

#[test]
fn a_lost_bracket_is_found_far_before_the_error() {
    let object = format!("{{{}\"z\": 0}}", "\"a\": 1, ".repeat(100));
    let errors =
        Language::new(JSON).parse(format!("{{\"all\": {object}, {object}, {object}]}}")).errors;
    let [edit] = errors[0].repair() else { panic!("{errors}") };
    assert_eq!((errors.len(), edit.kind, edit.span.clone()), (1, EditKind::Insert, 7..7));
    assert_eq!(edit.tokens, ["\"[\""]);
}

#[test]
fn indentation_points_at_the_block_that_lacks_its_end() {
    let text = "function f()\n  for i = 1, 2 do\n    if a then\n      b()\n    c()\n  end\n  do end\nend\nf()\n";
    let errors = Language::new(LUA).parse(text).errors;
    let places = errors[0].diagnostic().related.iter().map(|related| &text[related.span.range()]);
    assert_eq!((errors.len(), places.collect()), (1, vec!["function", "if"]), "{errors}");
}

#[test]
fn a_token_that_no_text_has_is_neither_expected_nor_inserted() {
    let language = Language::new(
        r#"grammar g;
        lexer { $error = "\u{ffff}"; }
        syntax { -> Body; Body -> "{" Line "}"; Line -> $error | $ID "=" Body | $ID "=" $NUM; }"#,
    );
    assert_eq!(language.parse("{ }").errors[0].expected(), ["$ID"]);
    for text in ["{ }", "", "{ a = { b = { c = {", "{ 1 }", "} } 1 = } 1 = } 1 1 1 {"] {
        let parsed = language.parse(text);
        assert!(parsed.is_complete && !parsed.errors.to_string().contains("$error"), "{text}");
        assert!(parsed.tokens.iter().all(|token| language.sample(token.kind).is_ascii()), "{text}");
    }
}

#[test]
fn one_mistake_has_one_message() {
    let lua = "local function walk(t, seen)\n  for k, v in pairs(t) do\n    if seen[v] then return nil\n    \
        elseif #k > 1 then t[k] = { v, n = -1, [2] = walk(v, seen) }\n    else repeat k = k .. 'x' until k:find('y') end\n  \
        end\nend\nwhile true do print((1 + 2) * 3) end\n";
    let json =
        r#"{"a": [1, {"b": [true, null], "c": {}}, [[2], []]], "d": {"e": {"f": "g"}, "h": 3}}"#;
    for (description, text) in [(LUA, lua), (JSON, json)] {
        let (language, mut rng) = (Language::new(description), fastrand::Rng::with_seed(1));
        for token in language.tokens(text).repeat(4) {
            let spoilt = language.spoil(text, token, &mut rng);
            let parsed = language.parse(&spoilt);
            assert!(
                parsed.errors.len() <= 1 && parsed.fallbacks == 0,
                "{spoilt}\n{}",
                parsed.errors
            );
        }
    }
}
