//! Deletes, adds or replaces one token of a correct text, and counts what each side makes of it.

use fastrand::Rng;
use mltg_runtime::tables::Terminal;
use mltg_runtime::token::Token;

use crate::language::{Language, Parse};

#[derive(Default)]
pub struct Tally {
    pub mistakes: usize,
    pub messages: usize,
    pub gave_up: usize,
    /// Repairs that give back the kinds of token of the correct text.
    pub restored: usize,
    /// Beyond the time for the correct text.
    pub seconds: f64,
}

impl Tally {
    fn add(&mut self, parse: &Parse, correct_seconds: f64, tokens: &[Token]) {
        self.mistakes += 1;
        self.messages += parse.messages;
        self.gave_up += usize::from(parse.gave_up);
        self.restored += usize::from(tokens.iter().map(|it| &it.kind).eq(&parse.kinds));
        self.seconds += parse.seconds - correct_seconds;
    }

    pub fn messages_each(&self) -> f64 {
        self.messages as f64 / self.mistakes as f64
    }

    pub fn seconds_each(&self) -> f64 {
        self.seconds / self.messages as f64
    }

    pub fn percent(&self, count: usize) -> String {
        format!("{:.2}%", 100.0 * count as f64 / self.mistakes as f64)
    }
}

/// `text` with one mistake at one of its `tokens`. A new token is of any kind, all equally likely.
pub fn spoil(language: &Language, text: &[u8], tokens: &[Token], rng: &mut Rng) -> Vec<u8> {
    let range = tokens[rng.usize(..tokens.len())].span.range();
    let new = language.sample(Terminal(rng.u16(1..language.tables.terminals)));
    let (new, rest) = match rng.u8(..3) {
        0 => (&[][..], range.end),
        1 => (new, range.start),
        _ => (new, range.end),
    };
    [&text[..range.start], b" ", new, b" ", &text[rest..]].concat()
}

/// MLTG's tally and lrpar's, over `count` mistakes that are spread evenly over `texts`. A change
/// that leaves the text correct is no mistake.
pub fn compare(language: &Language, texts: &[Vec<u8>], count: usize) -> [Tally; 2] {
    let (mut ours, mut theirs, mut rng) = (Tally::default(), Tally::default(), Rng::with_seed(4));
    for (index, text) in texts.iter().enumerate() {
        let tokens = language.tokens(text);
        let best = |parse: &dyn Fn() -> Parse| {
            let runs = (0..3).map(|_| parse()).inspect(|it| assert_eq!(it.messages, 0));
            runs.map(|it| it.seconds).fold(f64::MAX, f64::min)
        };
        let correct = [best(&|| language.parse(text)), best(&|| language.peer.parse(&tokens))];
        while ours.mistakes < count * (index + 1) / texts.len() {
            let spoilt = spoil(language, text, &tokens, &mut rng);
            let parse = language.parse(&spoilt);
            if parse.messages > 0 {
                ours.add(&parse, correct[0], &tokens);
                theirs.add(&language.peer.parse(&language.tokens(&spoilt)), correct[1], &tokens);
            }
        }
    }
    [ours, theirs]
}
