//! Seeded comparisons with plain enumeration.

use std::collections::BTreeSet;

use fastrand::Rng;
use mltg_grammar::description::Description;
use mltg_runtime::tables::StateId;
use mltg_tools::sample::Sampler;
use mltg_tools::sample::writer::Writer;

use super::reference::{Derivation, Grammar, strings};
use super::*;

/// `MLTG_ROUNDS` multiplies the number of grammars, for a longer search.
fn grammars(
    seed: u64,
    count: usize,
    is_restricted: bool,
) -> impl Iterator<Item = (Grammar, Description, usize)> {
    let (mut rng, rounds) =
        (Rng::with_seed(seed), std::env::var("MLTG_ROUNDS").map_or(1, |it| it.parse().unwrap()));
    let usable = move || {
        let (grammar, order) = (Grammar::random(&mut rng, is_restricted), rng.usize(..3));
        let mut report = Default::default();
        let description = Description::compile(&grammar.text, &mut report)?;
        let is_small = |order| {
            (0..grammar.rules.len()).all(|rule| grammar.combinations(rule, order).len() <= 30)
        };
        let order = (0..=order).take_while(|&order| order == 0 || is_small(order - 1)).last()?;
        let size: usize = (0..grammar.rules.len())
            .map(|rule| grammar.combinations(rule, order.min(1)).len())
            .sum();
        let order = if size > 40 {
            0
        } else if size > 8 {
            order.min(1)
        } else {
            order
        };
        (is_restricted || report.diagnostics.is_empty()).then_some((grammar, description, order))
    };
    std::iter::repeat_with(usable).flatten().take(count * rounds)
}

fn texts(rule: &Value, status: &str) -> BTreeSet<String> {
    let all = list(&rule["combinations"]).iter().filter(|it| it["status"] == status);
    all.map(|it| it["text"].as_str().unwrap().replace('"', "")).collect()
}

#[test]
fn counts_agree_with_writing_all_combinations_out() {
    let mut rng = Rng::with_seed(1);
    for (grammar, _, k) in grammars(2, 100, false) {
        let (coverage, mut shown) = (counted(&grammar.text, &order(k), &[]), BTreeSet::new());
        for _ in 0..3 {
            let mut run =
                Derivation { rng: &mut rng, fuel: 8, tokens: Vec::new(), shown: BTreeSet::new() };
            if grammar.derive(0, k, &mut run).is_some() {
                coverage.add("input", run.tokens.join(" ")).unwrap();
                shown.extend(run.shown);
            }
        }
        let (report, context) = (json(&coverage), format!("order {k} of {}", grammar.text));
        for number in 0..grammar.rules.len() {
            let (rule, all) =
                (rule(&report, &format!("R{number}")), grammar.combinations(number, k));
            assert_eq!([&rule["complexity"], &rule["total"]], [all.len(); 2], "{context}");
            let covered: BTreeSet<_> =
                shown.iter().filter(|it| it.0 == number).map(|it| it.1.clone()).collect();
            assert_eq!(texts(rule, "covered"), covered, "{context}");
            if rule["unlisted"] == 0 {
                assert_eq!(&texts(rule, "gap") | &covered, all.into_iter().collect(), "{context}");
            }
        }
        assert_fills(&coverage, rng.u64(..), &context);
    }
}

/// Whatever a short sentence shows must count as possible, and have no shorter example; and whatever
/// counts as possible must be shown by a sentence.
#[test]
fn exactly_what_can_happen_counts() {
    let (all, mut with_impossible): (Vec<_>, _) = (strings(5).collect(), 0);
    for (grammar, description, k) in grammars(3, 36, true) {
        let (writer, context) =
            (Writer::new(&description), format!("order {k} of {}", grammar.text));
        let sentences: Vec<&str> = all
            .iter()
            .map(|it| &**it)
            .filter(|it| writer.parse(StateId(0), it.as_bytes()).is_some())
            .collect();
        let empty = counted(&grammar.text, &order(k), &[]);
        let (before, after) = (json(&empty), json(&counted(&grammar.text, &order(k), &sentences)));
        assert_eq!(before["total"], after["total"], "{context}");
        let length = |file: &Value| {
            let name = after["files"][file.as_u64().unwrap() as usize]["file"].as_str().unwrap();
            sentences[name.parse::<usize>().unwrap()].split_whitespace().count()
        };
        with_impossible +=
            usize::from(list(&before["rules"]).iter().any(|it| it["impossible"] != 0));
        for (before, after) in list(&before["rules"]).iter().zip(list(&after["rules"])) {
            for key in
                ["combinations", "repetitions"].into_iter().filter(|_| before["unlisted"] == 0)
            {
                for part in list(&after[key]).iter().filter(|it| it["status"] == "covered") {
                    let shortest = list(&part["files"]).iter().map(length).min();
                    let gaps = list(&before[key])
                        .iter()
                        .filter(|it| it["text"] == part["text"] && it["status"] == "gap");
                    let mut lengths = gaps
                        .map(|it| it["example"].as_str().map(|it| it.split_whitespace().count()));
                    assert!(lengths.any(|length| length == shortest), "{part} in {context}");
                }
            }
        }
        assert_fills(&empty, 0, &context);
    }
    assert!(with_impossible > 5, "{with_impossible}");
}

#[test]
fn random_sentences_parse_and_near_misses_do_not() {
    let mut made = 0;
    for (grammar, description, _) in grammars(4, 30, true) {
        let (writer, sampler) =
            (Writer::new(&description), Sampler::new(&grammar.text).unwrap().size(12));
        let has_sentence = strings(3).any(|it| writer.parse(StateId(0), it.as_bytes()).is_some());
        for seed in 0..6 {
            let Ok(sentence) = sampler.sentence(seed) else {
                assert!(!has_sentence, "{}", grammar.text);
                continue;
            };
            let tokens = writer.parse(StateId(0), sentence.bytes());
            assert!(tokens.is_some_and(|it| it.len() <= 12), "{sentence:?} of {}", grammar.text);
            let miss = sampler.near_miss(seed).unwrap();
            assert_eq!(
                writer.parse(StateId(0), miss.bytes()),
                None,
                "{miss:?} of {}",
                grammar.text
            );
            made += 1;
        }
    }
    assert!(made > 100, "{made}");
}
