//! Random grammars, and texts that are nearly their sentences.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Token(&'static str),
    Rule(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Plain,
    Lookahead,
    Conditions,
    Precedence,
    Soft,
    Lines,
}

pub struct Grammar {
    /// The alternatives of each rule. The first rule is the start.
    pub rules: Vec<Vec<Vec<Symbol>>>,
    pub description: String,
    tokens: Vec<&'static str>,
}

impl Grammar {
    pub fn new(feature: Feature, rng: &mut Rng) -> Self {
        let mut tokens = vec![r#""a""#, r#""b""#, r#""(""#, r#"")""#];
        tokens.push(if feature == Feature::Lines { "$NL" } else { "$ID" });
        let count = rng.usize(2..5);
        let token = |rng: &mut Rng| tokens[rng.usize(..tokens.len())];
        let symbol = |rng: &mut Rng| match rng.u8(..5) {
            0 | 1 => Symbol::Rule(rng.usize(..count)),
            _ => Symbol::Token(token(rng)),
        };
        let alternative = |rng: &mut Rng| (0..rng.usize(..5)).map(|_| symbol(rng)).collect();
        let rule = |rng: &mut Rng| (0..rng.usize(1..4)).map(|_| alternative(rng)).collect();
        let mut rules: Vec<Vec<Vec<Symbol>>> = (0..count).map(|_| rule(rng)).collect();
        if feature == Feature::Lookahead || feature == Feature::Soft && rng.bool() {
            // Two rules with one text, which only the second or third token after it tells apart.
            let shared: Vec<_> = (0..rng.usize(1..3)).map(|_| Symbol::Token(token(rng))).collect();
            let (text, owner) = (vec![Symbol::Token(token(rng))], rng.usize(..count));
            for twin in [count, count + 1] {
                rules[owner].push([&[Symbol::Rule(twin)], &shared[..], &[symbol(rng)]].concat());
                rules.push(vec![text.clone()]);
            }
        }
        let mut description = match feature {
            Feature::Soft => r#"grammar g; lexer { soft "a"; }"#,
            Feature::Precedence => {
                r#"grammar g; precedence { nonassoc "a"; left "b" "("; right ")"; }"#
            }
            _ => "grammar g;",
        }
        .to_owned();
        description += " syntax { -> R0;";
        for (index, rule) in rules.iter().enumerate() {
            for symbols in rule {
                let mut words = vec![if symbols.is_empty() { "@" } else { "" }.to_owned()];
                words.extend(symbols.iter().map(|symbol| match symbol {
                    Symbol::Token(spelling) => (*spelling).to_owned(),
                    Symbol::Rule(rule) => format!("R{rule}"),
                }));
                match rng.u8(..8) {
                    _ if feature != Feature::Conditions => {}
                    0 => words.insert(0, format!("![{}]", token(rng))),
                    1 => words.push(format!("![{}]", token(rng))),
                    2 => words.push(format!("![{} {}]", token(rng), token(rng))),
                    3 => words.push("![$END]".to_owned()),
                    _ => {}
                }
                description += &format!("\n R{index} -> {};", words.join(" "));
            }
        }
        Self { rules, description: description + " }", tokens }
    }

    /// The start of a sentence, with no regard to conditions, and then spoilt here and there.
    pub fn text(&self, rng: &mut Rng) -> String {
        let (mut open, mut tokens) = (vec![Symbol::Rule(0)], Vec::new());
        for _ in 0..60 {
            match open.pop() {
                Some(Symbol::Token(spelling)) => tokens.push(spelling),
                Some(Symbol::Rule(rule)) => {
                    open.extend(self.rules[rule][rng.usize(..self.rules[rule].len())].iter().rev());
                }
                None => break,
            }
        }
        for _ in 0..[1, 1, 2, 4, 12][rng.usize(..5)] {
            let at = rng.usize(..=tokens.len());
            let new = if rng.u8(..10) == 0 { "?" } else { self.tokens[rng.usize(..5)] };
            tokens.splice(
                at..tokens.len().min(at + rng.usize(..2)),
                (rng.u8(..3) > 0).then_some(new),
            );
        }
        let text = |spelling: &&'static str| match *spelling {
            "$ID" => "name",
            "$NL" => "\n",
            literal => literal.trim_matches('"'),
        };
        tokens.iter().map(text).collect::<Vec<_>>().join(" ")
    }
}
