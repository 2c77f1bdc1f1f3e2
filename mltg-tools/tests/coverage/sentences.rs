//! Sentences and the lexer.

use std::collections::BTreeSet;

use mltg_tools::sample::Sampler;

use super::*;

const JSON: &str = include_str!("../../../examples/json/json.mltg");

fn sentences(text: &str, count: u64) -> Vec<String> {
    let sampler = Sampler::new(text).unwrap().size(30);
    (0..count).map(|seed| sampler.sentence(seed).unwrap().text().into_owned()).collect()
}

#[test]
fn serde_json_agrees() {
    let sampler = Sampler::new(JSON).unwrap();
    let read = |bytes: &[u8]| serde_json::from_slice::<Value>(bytes);
    for seed in 0..500 {
        let (sentence, miss) = (sampler.sentence(seed).unwrap(), sampler.near_miss(seed).unwrap());
        assert!(read(sentence.bytes()).is_ok(), "{sentence:?}");
        assert!(read(miss.bytes()).is_err(), "{miss:?}");
    }
    for sample in counted(JSON, &order(2), &[]).missing(1).unwrap() {
        assert!(read(sample.bytes()).is_ok(), "{sample:?}");
    }
}

#[test]
fn seeds_repeat_and_differ() {
    let all = sentences(DECLARE, 40);
    assert_eq!(all, sentences(DECLARE, 40));
    assert!(all.iter().collect::<BTreeSet<_>>().len() > 35);
    let sampler = Sampler::new(JSON).unwrap();
    for bytes in [&[][..], &[0; 99], &[255; 99], b"any bytes at all"] {
        let sentence = sampler.sentence_from(bytes).unwrap();
        assert!(serde_json::from_slice::<Value>(sentence.bytes()).is_ok(), "{sentence:?}");
    }
}

#[test]
fn a_name_is_never_a_keyword() {
    let text =
        r#"grammar g; lexer { $ID = r"[a-d]"; soft "b"; } syntax { -> S; S -> $ID+ | "a" "b"; }"#;
    for sentence in sentences(text, 60).iter().filter(|it| it.trim() != "a b") {
        assert!(!sentence.contains(['a', 'b']), "{sentence}");
    }
}

#[test]
fn hard_lexers_are_respected() {
    for (lexer, rules) in [
        (r#"comment "--"; comment "(*" "*)";"#, r#"S -> ("-" | "(" | "*" | ")" | "." | "..")+;"#),
        (r#"$REST = r"![^\n]*";"#, r#"S -> ($ID $REST? $NL)+;"#),
        (r#"$REST = r"![^\n]*";"#, r#"S -> ($ID | $REST)+;"#),
        ("columns 7..=20; ignore_case;", r#"S -> ("begin" $ID $NUM)+;"#),
        (r#"bytes; $RAW = r"\xff[\x80-\xfe]+";"#, "S -> ($RAW | $STR)+;"),
        (r##"first_line "#";"##, r##"S -> "#" $ID | $ID "#";"##),
        (r#"whitespace r"_";"#, r#"S -> ("a" | "aa" | "b")+;"#),
        ("preprocess;", r##"S -> ($ID | "#" $ID)+;"##),
    ] {
        let text = format!("grammar g; lexer {{ {lexer} }} syntax {{ -> S; {rules} }}");
        let (coverage, sampler) =
            (counted(&text, &order(0), &[]), Sampler::new(&text).unwrap().size(20));
        if !text.contains("preprocess") {
            assert_fills(&coverage, 0, &text);
        }
        (0..20).for_each(|seed| {
            coverage.add("random", sampler.sentence(seed).unwrap().bytes()).unwrap()
        });
        assert_eq!(json(&coverage)["errors"], serde_json::json!([]), "{text}");
    }
}

#[test]
fn the_examples_can_be_covered() {
    for text in [
        include_str!("../../../examples/lua/lua.mltg"),
        include_str!("../../../examples/mic1/mic1.mltg"),
    ] {
        let coverage = counted(text, &order(0), &[]);
        coverage
            .missing(0)
            .unwrap()
            .iter()
            .for_each(|it| coverage.add("made", it.bytes()).unwrap());
        assert_eq!(coverage.report().unwrap().percent(), 100.0);
    }
}

#[test]
fn what_cannot_be_made_is_refused() {
    let refusal = Sampler::new(DECLARE).unwrap().size(2).sentence(0).unwrap_err();
    assert_eq!(refusal.message, "the shortest sentence has 3 tokens, and the size is 2");
    assert_eq!(
        Sampler::new(DECLARE).unwrap().start("Decl").unwrap_err().message,
        "`Decl` is not a start symbol"
    );
    let refusal = counted(DECLARE, &order(3), &[]).missing(0).unwrap_err();
    assert!(refusal.message.contains("limit on combinations to fill"), "{refusal}");
    let doubling: String = (0..40).map(|n| format!("R{n} -> R{0} R{0};", n + 1)).collect();
    let text = grammar(&format!("S -> R0 | \"y\"; {doubling} R40 -> \"x\";"));
    assert_eq!(counted(&text, &order(0), &[]).missing(0).unwrap().len(), 1);
}

#[test]
fn a_token_that_no_text_holds_is_never_written_or_counted() {
    let text = r#"grammar g; lexer { $error = "\u{ffff}"; }
        syntax { -> S; S -> Line*; Line -> $NUM ";" | $error ";" | "(" Bad ")"; Bad -> $error; }"#;
    assert!(sentences(text, 50).iter().all(|it| it.is_ascii()));
    let sampler = Sampler::new(text).unwrap();
    assert!((0..200).all(|seed| !sampler.near_miss(seed).unwrap().text().contains('\u{ffff}')));
    let coverage = counted(text, &order(0), &[]);
    assert_eq!(rule(&json(&coverage), "Line")["total"], 1);
    assert_fills(&coverage, 1, text);
}

#[test]
fn gaps_are_filled_although_the_lexer_refuses_their_shortest_sentences() {
    let statement = r#"St -> "print" $ID | $ID "=" $NUM;"#;
    for rules in [
        "S -> Line ++ $NL; Line -> St?;",
        r#"S -> (St (";" | $NL) | $NL)*;"#,
        "S -> St ++ $NL $NL?;",
        "S -> (St $NL)* St?;",
        "S -> $NL* St ++ ($NL+) $NL*;",
    ] {
        for k in 0..2 {
            assert_fills(
                &counted(&grammar(&format!("{rules} {statement}")), &order(k), &[]),
                1,
                rules,
            );
        }
    }
    let marks =
        r##"grammar g; lexer { preprocess; } syntax { -> S; S -> ("#" $ID | $NUM | $NL)+; }"##;
    assert_fills(&counted(marks, &order(0), &[]), 1, marks);
}
