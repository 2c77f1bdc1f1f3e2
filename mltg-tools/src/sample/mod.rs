//! Sentences of a grammar: random ones, near misses, and those that fill the gaps of a suite.

pub mod dice;
pub mod fill;
mod random;
mod splice;
mod texts;
pub mod trees;
pub mod writer;

use std::borrow::Cow;
use std::fmt;

use mltg_grammar::description::Description;
use mltg_runtime::suggest::did_you_mean;
use mltg_runtime::tables::{StateId, Terminal};

use self::dice::Dice;
use self::random::Grower;
use self::trees::{MOST_TOKENS, NodeId, Trees};
use self::writer::{Style, Writer};
use crate::coverage::model::Model;
use crate::coverage::units::Units;
use crate::coverage::{Refusal, compile};

pub const USUAL_SIZE: usize = 100;
/// How many trees are tried for one sentence, and how many changes for one near miss.
const MOST_TRIES: usize = 200;

/// A generated input.
#[derive(Clone, PartialEq, Eq)]
pub struct Sample {
    bytes: Vec<u8>,
    start: String,
}

impl Sample {
    fn new(description: &Description, start: StateId, bytes: Vec<u8>) -> Self {
        let grammar = &description.resolved.grammar;
        Self { bytes, start: grammar.instance(grammar.starts[start.index()].instance).name.clone() }
    }

    /// Its bytes.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Its text. That is exact unless the lexer says `bytes`.
    pub fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.bytes)
    }

    /// The start symbol that it is made for.
    pub fn start(&self) -> &str {
        &self.start
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text().fmt(f)
    }
}

/// Makes random sentences and near misses. The same seed gives the same one.
pub struct Sampler {
    description: Description,
    trees: Trees,
    grower: Grower,
    start: StateId,
    size: u32,
}

impl Sampler {
    /// For the text of a description, such as the `DESCRIPTION` of a generated module.
    pub fn new(description: &str) -> Result<Self, Refusal> {
        Self::of(compile("description", description)?)
    }

    #[doc(hidden)]
    pub fn of(description: Description) -> Result<Self, Refusal> {
        need_own_lexer(&description)?;
        let (model, starts) =
            (Model::new(&description.resolved.grammar), &description.resolved.grammar.starts);
        let starts: Vec<_> = starts.iter().map(|start| start.instance).collect();
        let trees = Trees::new(&description, &model, &Units::new(&model, &starts, &[]), None);
        Ok(Self {
            grower: Grower::new(&trees),
            description,
            trees,
            start: StateId(0),
            size: USUAL_SIZE as u32,
        })
    }

    /// Sets the most tokens in a sentence, 100 at first and 100,000 at most.
    #[must_use]
    pub fn size(self, tokens: usize) -> Self {
        Self { size: tokens.min(MOST_TOKENS as usize) as u32, ..self }
    }

    /// Makes sentences of this start symbol, and not of the first.
    pub fn start(self, rule: &str) -> Result<Self, Refusal> {
        let grammar = &self.description.resolved.grammar;
        let names = grammar.starts.iter().map(|start| &*grammar.instance(start.instance).name);
        match names.clone().position(|name| name == rule) {
            Some(index) => Ok(Self { start: StateId::new(index), ..self }),
            None => Err(Refusal::new(format!("`{rule}` is not a start symbol"))
                .with_help(did_you_mean(rule, names))),
        }
    }

    /// A sentence, which has been checked to parse.
    pub fn sentence(&self, seed: u64) -> Result<Sample, Refusal> {
        self.correct(&mut Dice::new(seed, &[]))
    }

    /// A sentence whose choices are read from `bytes`, for a fuzzer that mutates those. Any bytes do.
    pub fn sentence_from(&self, bytes: &[u8]) -> Result<Sample, Refusal> {
        self.correct(&mut Dice::new(0, bytes))
    }

    /// A sentence with one mistake, which has been checked to be refused.
    pub fn near_miss(&self, seed: u64) -> Result<Sample, Refusal> {
        let (writer, dice) = (Writer::new(&self.description), &mut Dice::new(seed, &[]));
        for _ in 0..MOST_TRIES {
            let mut tokens = self.tokens(dice)?;
            self.damage(&mut tokens, dice);
            let text = writer
                .write(&tokens, Style::Varied, false, dice)
                .filter(|_| tokens.len() <= self.size.max(1) as usize);
            if let Some(text) = text.filter(|text| writer.parse(self.start, text).is_none()) {
                return Ok(Sample::new(&self.description, self.start, text));
            }
        }
        Err(Refusal::new(format!(
            "no near miss was found within the limit on tries, {MOST_TRIES}: the grammar accepted each"
        )))
    }

    fn correct(&self, dice: &mut Dice<'_>) -> Result<Sample, Refusal> {
        let writer = Writer::new(&self.description);
        for _ in 0..MOST_TRIES {
            if let Some(text) =
                writer.sentence(self.start, &self.tokens(dice)?, Style::Varied, dice)
            {
                return Ok(Sample::new(&self.description, self.start, text));
            }
        }
        Err(Refusal::new(format!(
            "no sentence could be written within the limit on tries, {MOST_TRIES}"
        ))
        .with_help("the lexer cannot read the tokens in the order in which the syntax wants them"))
    }

    fn tokens(&self, dice: &mut Dice<'_>) -> Result<Vec<Terminal>, Refusal> {
        let roots = Grower::roots(&self.trees, self.start.index());
        let small: Vec<(NodeId, u32)> =
            roots.iter().copied().filter(|root| root.1 <= self.size).collect();
        let grown = dice.pick(&small).and_then(|&(root, least)| {
            let size = least + dice.below((self.size - least) as usize + 1) as u32;
            self.grower.grow(&self.trees, root, size, dice)
        });
        grown.ok_or_else(|| match roots.iter().map(|root| root.1).min() {
            Some(least) => Refusal::new(format!(
                "the shortest sentence has {least} tokens, and the size is {}",
                self.size
            ))
            .with_help(format!("a size can be up to {MOST_TOKENS}")),
            None => Refusal::new(
                "the lexer, conditions and precedence leave this start symbol no sentence",
            ),
        })
    }

    /// Drops, adds, doubles, replaces or swaps a token, cuts the end off, or adds a stray character.
    fn damage(&self, tokens: &mut Vec<Terminal>, dice: &mut Dice<'_>) {
        let tables = &self.description.tables;
        let other = Terminal::new(1 + dice.below(usize::from(tables.terminals) - 1));
        let is_real = other != tables.invalid() && tables.outline.is_real(other);
        let other = if is_real { other } else { tables.invalid() };
        let (at, gap) = (dice.below(tokens.len()), dice.below(tokens.len() + 1));
        match dice.below(10) {
            0 => tokens.insert(gap, tables.invalid()),
            1..=3 if at < tokens.len() => _ = tokens.remove(at),
            4 if at < tokens.len() => tokens.insert(at, tokens[at]),
            5 | 6 if at < tokens.len() => tokens[at] = other,
            7 if at + 1 < tokens.len() => tokens.swap(at, at + 1),
            8 if dice.one_in(2) => tokens.truncate(at),
            _ => tokens.insert(gap, other),
        }
    }
}

impl fmt::Debug for Sampler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sampler").field("size", &self.size).finish_non_exhaustive()
    }
}

pub fn need_own_lexer(description: &Description) -> Result<(), Refusal> {
    match description.resolved.grammar.external {
        None => Ok(()),
        Some(_) => Err(Refusal::new(
            "the lexer is external, so the texts of its tokens are not known here",
        )),
    }
}

/// A start symbol as a part of a file's name.
pub fn file_word(rule: &str) -> String {
    rule.replace(|it: char| !it.is_alphanumeric(), "_")
}
