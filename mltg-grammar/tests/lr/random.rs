//! Small random grammars.

use fastrand::Rng;
use mltg_grammar::bnf::{Bnf, Symbol};

use crate::notation;

const TOKENS: [&str; 3] = ["a", "b", "c"];
const RULES: [&str; 4] = ["S", "A", "B", "C"];

#[derive(Clone, Copy, Default)]
pub struct Features {
    pub conditions: bool,
    pub precedence: bool,
}

/// So many grammars, each with its text. `MLTG_ROUNDS` multiplies the number, for a longer run.
pub fn grammars(count: u64, features: Features) -> impl Iterator<Item = (String, Bnf)> {
    let rounds = std::env::var("MLTG_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let all = (0..).map(move |seed| {
        let mut rng = Rng::with_seed(seed);
        let lookahead = rng.usize(1..=3);
        let text = text(&mut rng, lookahead, features);
        (format!("k = {lookahead}: {text}"), notation::bnf(&text, lookahead))
    });
    all.filter(|(_, bnf)| is_proper(bnf)).take((count * rounds) as usize)
}

fn text(rng: &mut Rng, lookahead: usize, features: Features) -> String {
    let token = |rng: &mut Rng| TOKENS[rng.usize(..TOKENS.len())];
    let rules = &RULES[..rng.usize(1..=RULES.len())];
    let mut clauses = Vec::new();
    for name in rules {
        let mut alternatives = Vec::new();
        for _ in 0..rng.usize(1..=3) {
            let mut words = vec!["@".to_owned()];
            for _ in 0..[0, 1, 1, 2, 2, 3, 3, 4][rng.usize(..8)] {
                let rule = rules[rng.usize(..rules.len())];
                words.push(if rng.u8(..5) < 2 { rule } else { token(rng) }.to_owned());
            }
            while features.conditions && rng.u8(..6) == 0 {
                words.push(format!("^{}", token(rng)));
            }
            while features.conditions && rng.u8(..4) == 0 {
                let mut string: Vec<_> =
                    (0..rng.usize(1..=lookahead)).map(|_| token(rng)).collect();
                if rng.u8(..6) == 0 {
                    *string.last_mut().unwrap() = "$END";
                }
                words.push(format!("!{}", string.join(".")));
            }
            alternatives.push(words.join(" "));
        }
        clauses.push(format!("{name} -> {}", alternatives.join(" | ")));
    }
    for token in TOKENS {
        if features.precedence && rng.u8(..4) > 0 {
            clauses.push(format!("{} {token}", ["%left", "%right", "%nonassoc"][rng.usize(..3)]));
        }
    }
    clauses.join(" ; ")
}

/// For each nonterminal, the length of its shortest sentence.
pub fn shortest(bnf: &Bnf) -> Vec<Option<usize>> {
    let mut found = vec![None; bnf.nonterminals.len()];
    for _ in 0..=found.len() {
        for production in &bnf.productions {
            let lengths = production.right.iter().map(|&symbol| length(&found, symbol));
            let own = &found[production.left.index()];
            found[production.left.index()] =
                own.iter().copied().chain(lengths.sum::<Option<usize>>()).min();
        }
    }
    found
}

pub fn length(shortest: &[Option<usize>], symbol: Symbol) -> Option<usize> {
    match symbol {
        Symbol::Terminal(_) => Some(1),
        Symbol::Nonterminal(rule) => shortest[rule.index()],
    }
}

/// Whether every rule has a sentence and none derives itself, as lowering promises.
fn is_proper(bnf: &Bnf) -> bool {
    let shortest = shortest(bnf);
    let mut derives = vec![0u32; shortest.len()];
    for _ in 0..=shortest.len() {
        for production in &bnf.productions {
            for (index, symbol) in production.right.iter().enumerate() {
                let mut others = production.right.iter().enumerate().filter(|it| it.0 != index);
                if let Symbol::Nonterminal(rule) = symbol
                    && others.all(|(_, &other)| length(&shortest, other) == Some(0))
                {
                    derives[production.left.index()] |= 1 << rule.0 | derives[rule.index()];
                }
            }
        }
    }
    (0..shortest.len()).all(|rule| shortest[rule].is_some() && derives[rule] >> rule & 1 == 0)
}
