//! Texts for tokens. The description's own lexer is asked about each.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use mltg_grammar::description::Description;
use mltg_grammar::lexicon::TokenName;
use mltg_grammar::script::StoreId;
use mltg_runtime::lexer::Lexer;
use mltg_runtime::tables::{Tables, Terminal};
use mltg_runtime::token::{Token, TokenSource};

use super::solve::{Hole, Role};
use super::state::Scene;
use super::term::digest;

/// Tried for a description whose comments are patterns.
const USUAL_COMMENTS: [&str; 8] = ["//", "#", ";", "--", "%", "!", "*", "rem"];

/// Lists of guesses that are kept. One search asks for the same few again and again.
const MOST_REMEMBERED: usize = 256;

/// The ways to spell a name, tried in turn.
#[derive(Clone, Copy)]
enum Style {
    Upper,
    Lower,
    /// With letters for digits.
    UpperLetters,
    LowerLetters,
    Digits,
}

const STYLES: [Style; 5] =
    [Style::Upper, Style::Lower, Style::UpperLetters, Style::LowerLetters, Style::Digits];

pub struct Speller<'d> {
    tables: &'d Tables,
    /// For each store, the hexadecimal digits of an address.
    digits: Vec<usize>,
    /// What opens a comment, and what closes it.
    pub comment: Option<(String, String)>,
    pub has_line_ends: bool,
    guessed: RefCell<HashMap<u64, Vec<Rc<str>>>>,
}

impl<'d> Speller<'d> {
    pub fn new(description: &'d Description) -> Self {
        let resolved = &description.resolved;
        let digits = resolved
            .hardware
            .layout
            .stores
            .iter()
            .map(|it| it.address_bits().div_ceil(4) as usize)
            .collect();
        let has_line_ends =
            resolved.grammar.tokens.iter().any(|it| it.token == TokenName::Class("NL".into()));
        let mut speller = Self {
            tables: &description.tables,
            digits,
            comment: None,
            has_line_ends,
            guessed: RefCell::default(),
        };
        let mut marks: Vec<_> = resolved.lexer.comment_marks().collect();
        marks.extend(USUAL_COMMENTS.map(|mark| (mark.to_owned(), String::new())));
        marks.sort_by_key(|(_, closing)| !closing.is_empty());
        let is_comment = |(opening, closing): &(String, String)| {
            speller.tokens(format!("{opening} a = 0x1, b.c: `d` {closing}").trim_end()).is_empty()
        };
        speller.comment = marks.into_iter().find(is_comment);
        speller
    }

    /// The tokens of `text`, without the line end that the lexer supplies.
    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let mut lexer = Lexer::new(self.tables, text.as_bytes());
        let all = std::iter::successors(Some(Token::START), |&previous| Some(lexer.next(previous)))
            .skip(1);
        all.take_while(|token| token.kind != Terminal::END && !token.span.is_empty()).collect()
    }

    pub fn margin(&self) -> usize {
        self.tables.lexer.margins.map_or(0, |(first, _)| first as usize - 1)
    }

    /// Whether the token of `hole` can have `text` between its prefix and suffix.
    pub fn takes(&self, hole: &Hole, text: &str) -> bool {
        let whole = format!("{}{text}{}", hole.prefix, hole.suffix);
        let is_class = |kind| {
            kind == hole.terminal
                || self.tables.soft_choices(kind).is_some_and(|it| it[1] == hole.terminal)
        };
        matches!(self.tokens(&whole)[..], [only] if only.span.range() == (0..whole.len()) && is_class(only.kind))
    }

    /// The text of a token, now that its value is final.
    pub fn fill(&self, hole: &Hole, scene: &Scene<'_>, index: usize) -> Option<Rc<str>> {
        let value = hole.value;
        let named =
            |letter, digits: String| STYLES.map(|style| style.name(letter, &digits)).to_vec();
        let texts = match (&hole.text, &hole.role) {
            (Some(text), _) => vec![text.to_string()],
            (_, Role::Member(_)) => return Some(Rc::default()),
            (_, Role::Numeral) => {
                let mut all = vec![
                    format!("{value:#x}"),
                    format!("X'{value:X}'"),
                    format!("{value:#b}"),
                    format!("{value:#o}"),
                ];
                all.insert(
                    usize::from(value > 9 && !(hole.width > 0 && value < 32)),
                    value.to_string(),
                );
                all
            }
            (_, &Role::Digits(radix)) => {
                let (sign, digits) =
                    (if value < 0 { "-" } else { "" }, in_radix(value.unsigned_abs(), radix));
                let padded = (0..=64).map(|width| format!("{sign}{digits:0>width$}"));
                padded.flat_map(|text| [text.to_ascii_uppercase(), text]).collect()
            }
            (_, &Role::Label(store, _)) => match scene.names.get(&(store, value as usize)) {
                Some(name) => vec![name.to_string()],
                None => named(label_letter(store), self.address_digits(store, value as usize)),
            },
            (_, Role::Constant) => named('K', format!("{value:X}")),
            (_, Role::Name | Role::Defined) => {
                let plain = |tail: String| named('N', format!("{:X}{tail}", scene.serial));
                let earlier = index.checked_sub(1).map(|_| format!("X{index:X}"));
                let sample = self.tables.outline.samples.row(hole.terminal.index());
                let mut all = plain(earlier.unwrap_or_default());
                all.extend(STYLES.map(|style| {
                    format!("\"{}\"", style.name('N', &format!("{:X}", scene.serial)))
                }));
                all.push(String::from_utf8_lossy(sample).into_owned());
                all
            }
        };
        texts.into_iter().find(|text| self.takes(hole, text)).map(Rc::from)
    }

    fn address_digits(&self, store: StoreId, address: usize) -> String {
        format!("{address:00$X}", self.digits[store.index()])
    }

    /// Undoes the naming of a label.
    pub fn address_named(&self, store: StoreId, name: &str) -> Option<usize> {
        let address = usize::from_str_radix(name.get(1..)?, 16).ok()?;
        let own = format!("{}{}", label_letter(store), self.address_digits(store, address));
        own.eq_ignore_ascii_case(name).then_some(address)
    }

    /// Texts for a token that an action takes apart: each of `numbers` as digits, as a pattern of
    /// bits and as a character. A number comes with its width and its bits that may be anything.
    pub fn guesses(
        &self,
        hole: &Hole,
        numbers: &[(i128, u32, u32)],
        serial: usize,
    ) -> Vec<Rc<str>> {
        let key = digest(&(hole.terminal.index(), &hole.prefix, &hole.suffix, numbers, serial));
        let mut guessed = self.guessed.borrow_mut();
        if guessed.len() == MOST_REMEMBERED {
            guessed.clear();
        }
        guessed.entry(key).or_insert_with(|| self.guess(hole, numbers, serial)).clone()
    }

    fn guess(&self, hole: &Hole, numbers: &[(i128, u32, u32)], serial: usize) -> Vec<Rc<str>> {
        let sample =
            String::from_utf8_lossy(self.tables.outline.samples.row(hole.terminal.index()))
                .into_owned();
        let sample = sample.strip_prefix(&*hole.prefix).unwrap_or(&sample);
        let sample = sample.strip_suffix(&*hole.suffix).unwrap_or(sample);
        let mut bodies = Vec::new();
        for &(value, width, loose) in numbers.iter().filter(|it| it.1 <= 64 && it.0 >= 0) {
            for mark in ['?', 'x', 'X', '-', '*', '.'] {
                let is_loose = |bit| loose.checked_shr(bit).is_some_and(|it| it & 1 == 1);
                let digit = |bit| {
                    if is_loose(bit) { mark } else { char::from(b'0' + (value >> bit & 1) as u8) }
                };
                bodies.push((0..width).rev().map(digit).collect());
            }
            bodies.extend([value.to_string(), format!("{value:X}"), format!("{value:x}")]);
            bodies.extend(
                u8::try_from(value)
                    .ok()
                    .filter(u8::is_ascii_graphic)
                    .map(|it| char::from(it).to_string()),
            );
        }
        bodies.dedup();
        // The sample shows what stands around the part that varies.
        let cuts: Vec<usize> =
            sample.char_indices().map(|it| it.0).take(4).chain([sample.len()]).collect();
        let last = sample.char_indices().last().map_or("", |(at, _)| &sample[at..]);
        let mut all = Vec::new();
        for body in &bodies {
            let around = cuts
                .iter()
                .flat_map(|&cut| ["", last].map(|end| format!("{}{body}{end}", &sample[..cut])));
            all.extend(around.filter(|text| self.takes(hole, text)).take(3));
        }
        all.extend(
            STYLES
                .iter()
                .map(|it| it.name('N', &format!("{serial:X}")))
                .find(|it| self.takes(hole, it)),
        );
        all.push(sample.to_owned());
        let mut guesses: Vec<Rc<str>> = Vec::new();
        for text in all {
            if !guesses.iter().any(|it| **it == text) {
                guesses.push(text.into());
            }
        }
        guesses
    }
}

fn label_letter(store: StoreId) -> char {
    b"LMPQRSTUVW"[store.index() % 10] as char
}

impl Style {
    fn name(self, letter: char, digits: &str) -> String {
        let lettered =
            || digits.chars().map(|it| it.to_digit(16).map_or(it, |it| (b'A' + it as u8) as char));
        match self {
            Self::Upper => format!("{letter}{digits}"),
            Self::Lower => Self::Upper.name(letter, digits).to_ascii_lowercase(),
            Self::UpperLetters => [letter].into_iter().chain(lettered()).collect(),
            Self::LowerLetters => Self::UpperLetters.name(letter, digits).to_ascii_lowercase(),
            Self::Digits => u128::from_str_radix(digits, 16).unwrap_or_default().to_string(),
        }
    }
}

fn in_radix(value: u128, radix: u32) -> String {
    let rests = std::iter::successors(Some(value), |rest| {
        Some(rest / u128::from(radix)).filter(|&it| it > 0)
    });
    let digits: Vec<char> = rests
        .filter_map(|rest| char::from_digit((rest % u128::from(radix)) as u32, radix))
        .collect();
    digits.into_iter().rev().collect()
}
