use mltg::debugger::{Answer, Question};
use mltg::mltg_grammar;

use crate::{binary, converse, equations};

const FAULTY: &str = "b.pos = self.pos + 1;";

/// It knows what a fraction is, and nothing of the grammar.
fn judge(question: &Question<'_>) -> Answer {
    let position = |text: &str| text.parse::<i32>().unwrap();
    if question.attribute() == "pos" {
        return (position(question.value()) == question.span().start as i32).into();
    }
    let (text, first) = (question.text(), question.input("pos").map_or(1, position));
    let ones = (first..).zip(text.trim_start_matches('.').chars()).filter(|(_, bit)| *bit == '1');
    (question.value().parse() == Ok(ones.map(|(place, _)| 2f64.powi(-place)).sum::<f64>())).into()
}

#[test]
fn a_closure_finds_the_marked_equation() {
    let diagnosis = binary::debug(".011").unwrap().oracle(judge).find();
    let [suspect] = diagnosis.suspects() else { panic!("{diagnosis}") };
    assert_eq!(
        (suspect.file, suspect.line, suspect.equation),
        ("tests/attributes/binary.mltg", 14, FAULTY)
    );
    assert_eq!(
        (suspect.alternative, &*suspect.reads[0].name, &*suspect.reads[0].text, &*suspect.value),
        ("L -> b:B l:L", "self.pos", "2", "3")
    );
}

#[test]
fn each_answer_halves_a_long_fraction() {
    let input = format!(".{}11", "0".repeat(998));
    let diagnosis = binary::debug(&input).unwrap().oracle(judge).find();
    assert_eq!(equations(&diagnosis), [FAULTY]);
    assert!(diagnosis.questions() <= 15, "{}", diagnosis.questions());
}

#[test]
fn what_is_not_known_stays_suspect() {
    let only_results = |question: &Question<'_>| {
        if question.is_inherited() { Answer::Unknown } else { judge(question) }
    };
    let found = equations(&binary::debug(".011").unwrap().oracle(only_results).find());
    assert_eq!(found, ["l.pos = self.pos + 1;", FAULTY, "self.val = b.val + l.val;"]);
    let no_bits = |question: &Question<'_>| {
        if question.rule() == "B" { Answer::Unknown } else { judge(question) }
    };
    let found = equations(&binary::debug(".011").unwrap().oracle(no_bits).find());
    assert_eq!(found, [FAULTY, "self.val = b.val + l.val;", "self.val = 2f64.powi(-self.pos);"]);
}

#[test]
fn a_right_result_has_no_fault() {
    let diagnosis = binary::debug(".1").unwrap().oracle(judge).find();
    assert_eq!((diagnosis.suspects().len(), diagnosis.questions()), (0, 1));
    assert!(binary::debug("1").is_err());
}

/// Whatever true answers are given, of whatever kind, the fault stays among the suspects.
#[test]
fn every_kind_of_answer_keeps_the_fault() {
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let input =
            format!(".{}11", (0..rng.usize(..12)).map(|_| rng.char('0'..='1')).collect::<String>());
        let mut asked = Vec::new();
        let oracle = |question: &Question<'_>| {
            let subject =
                (question.rule().to_owned(), question.span(), question.attribute().to_owned());
            assert!(!asked.contains(&subject));
            asked.push(subject);
            let is_placed =
                question.input("pos").is_none_or(|it| it == question.span().start.to_string());
            match (rng.usize(..4), is_placed, judge(question)) {
                (0, ..) if question.rule() != "F" => Answer::Unknown,
                (1, false, _) => Answer::InputWrong(0),
                (2, true, Answer::Right) => Answer::OutputRight,
                (2, true, _) => Answer::OutputWrong,
                (.., answer) => answer,
            }
        };
        let found = equations(&binary::debug(&input).unwrap().oracle(oracle).find());
        assert!(found.contains(&FAULTY), "{input}, seed {seed}: {found:?}");
    }
}

#[test]
fn saved_answers_are_not_asked_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("answers.json");
    let start = || binary::debug(".011").unwrap().answers(&path).unwrap();
    assert_eq!(converse(start(), crate::dialogue::ANSWERS).1, [FAULTY]);
    assert_eq!(equations(&start().find()), [FAULTY]);
    std::fs::write(&path, include_bytes!("../stored/1/answers.json")).unwrap();
    assert_eq!(equations(&start().find()), [FAULTY]);
    std::fs::write(&path, "{\"version\": 2}").unwrap();
    let refusal = binary::debug(".1").unwrap().answers(&path).unwrap_err().to_string();
    assert!(refusal.ends_with("it is not version 1 of the format `mltg-answers`"), "{refusal}");
}

mltg_grammar! {
    grammar depths(step: i32, floor: i32);
    attributes {
        #[check(|depth| *depth >= floor)]
        inherited depth: i32 for Tree;
        synthesized sizes: std::collections::HashMap<i32, u32> for Top, Tree;
    }
    syntax {
        -> Top;
        Top -> tree:Tree where { tree.depth = 2; self.sizes = tree.sizes; };
        Tree -> "(" inner:Tree* ")" where {
            inner.depth = self.depth + step;
            self.sizes = inner.sizes.into_iter().flatten().chain([(self.depth, 60u32.div_euclid(self.depth as u32))]).collect();
        };
    }
}

#[test]
fn it_starts_from_a_failed_check() {
    let (screen, found) = converse(depths::debug("(()())", -1, 2).unwrap(), "y\n");
    assert!(
        screen.starts_with("In this Tree, `depth` fails `#[check(|depth| *depth >= floor)]`."),
        "{screen}"
    );
    assert_eq!(found, ["inner.depth = self.depth + step;"]);
}

#[test]
fn it_starts_from_a_panic() {
    let correct = depths::debug("((()))", 1, 0).unwrap();
    let diagnosis = depths::debug("((()))", -1, 0).unwrap().reference(correct).find();
    assert_eq!(equations(&diagnosis), ["inner.depth = self.depth + step;"]);
    assert_eq!(
        (diagnosis.suspects()[0].file, diagnosis.suspects()[0].line),
        (
            file!(),
            include_str!("oracles.rs").lines().position(|it| it.contains("inner.depth")).unwrap()
                + 1
        )
    );
    let (screen, _) = converse(depths::debug("((()))", -1, 0).unwrap(), "");
    assert!(
        screen.starts_with("In this Tree, an equation panics: attempt to divide by zero."),
        "{screen}"
    );
}

#[test]
fn the_order_of_a_hash_map_is_no_fault() {
    let start = || depths::debug("((((((((()))))))))", 1, 0).unwrap();
    assert!(start().reference(start()).find().suspects().is_empty());
}

macro_rules! flow {
    ($name:ident, $this:ident, $($loop_equations:tt)*) => {
        mltg_grammar! {
            grammar $name;
            attributes {
                inherited before: u32 for Step;
                #[circular(0)]
                synthesized after: u32 for Top, Step;
            }
            syntax {
                -> Top;
                Top -> s:Step* where { s.before = thread(1, s.after); $this.after = after(s.before); };
                Step -> "shift" where { $this.after = ($this.before << 1) & 0xff; }
                      | n:$NUM where { $this.after = $this.before | n.parse::<u32>().unwrap(); }
                      | "{" s:Step* "}" where { $($loop_equations)* };
            }
        }
    };
}

flow!(right_loop, self, s.before = thread(self.after, s.after); self.after = self.before | after(s.before););
flow!(no_loop, self, s.before = thread(self.before, s.after); self.after = self.before | after(s.before););
flow!(lost_entry, self, s.before = thread(self.after, s.after); self.after = after(s.before););

#[test]
fn a_fault_may_change_what_depends_on_what() {
    let input = "shift { 16 { shift shift } 4 } shift";
    for faulty in [no_loop::debug(input), lost_entry::debug(input)] {
        let diagnosis = faulty.unwrap().reference(right_loop::debug(input).unwrap()).find();
        assert!(!diagnosis.suspects().is_empty(), "{diagnosis}");
        assert!(
            diagnosis.suspects().iter().all(|it| it.alternative == r#"Step -> "{" s:Step* "}""#),
            "{diagnosis}"
        );
    }
    let diagnosis =
        right_loop::debug(input).unwrap().reference(no_loop::debug(input).unwrap()).find();
    assert!(
        equations(&diagnosis).contains(&"s.before = thread(self.after, s.after);"),
        "{diagnosis}"
    );
}
