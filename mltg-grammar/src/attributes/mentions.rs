//! What must be known of the Rust in an equation: what it reads, and whether it needs to own it.

use mltg_runtime::span::Span;

use super::model::{Cost, Type};
use crate::read::{Kind, Token, rust};

const NUMBERS: &str = "u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64 bool char";
/// Macros that only borrow their arguments.
const FORMATTERS: &str = "format format_args print println eprint eprintln write writeln panic unreachable \
    assert assert_eq assert_ne debug_assert debug_assert_eq debug_assert_ne";

fn is_among(word: &str, words: &str) -> bool {
    words.split_whitespace().any(|it| it == word)
}

pub struct Mention<'a> {
    pub span: Span,
    pub what: Mentioned<'a>,
    /// Whether it is used as a value, and not only looked at.
    pub is_moved: bool,
}

pub enum Mentioned<'a> {
    /// `owner.attribute`, or with `is_after`, `after(owner.attribute)`.
    Attribute {
        owner: &'a str,
        attribute: &'a str,
        is_after: bool,
    },
    /// A name that is the whole first argument of `error` or `span_of`.
    Place(&'a str),
    Builtin,
}

#[derive(Clone, Copy)]
pub struct Rust<'a> {
    text: &'a str,
    tokens: &'a [Token],
}

impl<'a> Rust<'a> {
    pub fn new(text: &'a str, tokens: &'a [Token], span: Span) -> Self {
        Self { text, tokens: rust::within(tokens, span) }
    }

    /// Nothing outside the tokens.
    fn word(&self, index: usize) -> &'a str {
        self.tokens
            .get(index)
            .map_or("", |token| self.text[token.span.range()].trim_start_matches("r#"))
    }

    fn is_word(&self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(|token| token.kind == Kind::Word)
    }

    /// The marks that end just before token `index`, as far as they touch each other.
    fn marks_before(&self, index: usize) -> &'a str {
        let Some(last) = self.tokens[..index].last().filter(|it| it.kind == Kind::Mark) else {
            return "";
        };
        let mut start = last.span.end;
        for token in self.tokens[..index].iter().rev() {
            if token.kind != Kind::Mark || token.span.end != start {
                break;
            }
            start = token.span.start;
        }
        &self.text[start as usize..last.span.end as usize]
    }

    /// The names that may be variables.
    pub fn variables(&self) -> Vec<&'a str> {
        rust::mentions(self.text, self.tokens)
    }

    /// Where `name` stands alone as a variable would, outside the `mentions`.
    pub fn bare_use(&self, name: &str, mentions: &[Mention<'_>]) -> Option<Span> {
        let is_bare = |&index: &usize| {
            let (previous, next) = (self.word(index.wrapping_sub(1)), self.word(index + 1));
            let is_label =
                next == ":" && (matches!(previous, "{" | ",") || self.word(index + 2) == ":");
            let is_member = previous == "." || self.marks_before(index).ends_with("::");
            let start = self.tokens[index].span.start;
            self.word(index) == name
                && !is_label
                && !is_member
                && !matches!(next, "." | "(" | "!")
                && mentions.iter().all(|it| !(it.span.start..it.span.end).contains(&start))
        };
        (0..self.tokens.len()).find(is_bare).map(|index| self.tokens[index].span)
    }

    /// The first token that names the variable `name`. Its declaration must have that token's hygiene.
    pub fn place_of(&self, name: &str) -> Option<Span> {
        let names_it =
            |token: &&Token| rust::mentions(self.text, std::slice::from_ref(token)).contains(&name);
        self.tokens.iter().find(names_it).map(|token| token.span)
    }

    pub fn is_closure(&self) -> bool {
        matches!(self.word(0), "|" | "move")
    }

    pub fn is_path(&self) -> bool {
        (0..self.tokens.len()).all(|index| self.is_word(index) || self.word(index) == ":")
    }

    /// `is_owner` says which names stand for symbols.
    pub fn mentions(&self, is_owner: impl Fn(&str) -> bool) -> Vec<Mention<'a>> {
        let (mut mentions, mut index) = (Vec::new(), 0);
        // For each open bracket, whether it holds the arguments of a formatting macro.
        let mut brackets = Vec::new();
        let is_attribute = |index: usize| {
            self.is_word(index)
                && is_owner(self.word(index))
                && self.word(index + 1) == "."
                && self.is_word(index + 2)
                && self.word(index + 3) != "("
                && (self.word(index + 3), self.word(index + 4)) != (":", ":")
        };
        while index < self.tokens.len() {
            let (word, before) = (self.word(index), self.marks_before(index));
            let is_member =
                before.ends_with("::") || before.ends_with('.') && !before.ends_with("..");
            let is_call = !is_member && self.word(index + 1) == "(";
            let attribute = |first: usize, is_after| Mentioned::Attribute {
                owner: self.word(first),
                attribute: self.word(first + 2),
                is_after,
            };
            let is_builtin = |index: usize| matches!(self.word(index), "error" | "span_of");
            let (what, length) = match self.tokens[index].kind {
                Kind::Word if !is_member && is_attribute(index) => {
                    (Some(attribute(index, false)), 3)
                }
                Kind::Word
                    if is_call
                        && word == "after"
                        && is_attribute(index + 2)
                        && self.word(index + 5) == ")" =>
                {
                    (Some(attribute(index + 2, true)), 6)
                }
                Kind::Word if is_call && is_builtin(index) => (Some(Mentioned::Builtin), 1),
                Kind::Word
                    if matches!(mentions.last(), Some(Mention { what: Mentioned::Builtin, span, .. }) if *span == self.tokens[index - 2].span)
                        && is_owner(word)
                        && matches!(self.word(index + 1), "," | ")") =>
                {
                    (Some(Mentioned::Place(word)), 1)
                }
                Kind::Open(_) => {
                    brackets.push(
                        before == "!" && index >= 2 && is_among(self.word(index - 2), FORMATTERS),
                    );
                    (None, 1)
                }
                Kind::Close => {
                    brackets.pop();
                    (None, 1)
                }
                _ => (None, 1),
            };
            if let Some(what) = what {
                let span = self.tokens[index].span.to(self.tokens[index + length - 1].span);
                let is_moved = self.is_moved(index, index + length, brackets.last() == Some(&true));
                mentions.push(Mention { span, what, is_moved });
            }
            index += length;
        }
        mentions
    }

    /// Where it cannot tell, it says yes: that costs a clone at worst.
    fn is_moved(&self, first: usize, end: usize, is_formatted: bool) -> bool {
        let (before, previous) = (self.marks_before(first), self.word(first.wrapping_sub(1)));
        let next = (self.word(end), self.word(end + 1));
        if previous == "mut" {
            return true;
        }
        if next.0 == "." && next.1 != "." {
            return next.1.starts_with("into");
        }
        // After a value, `&` is an operator.
        let before_mark = first.checked_sub(2).map(|index| &self.tokens[index]);
        let follows_value = before_mark.is_some_and(|token| match token.kind {
            Kind::Word => !rust::is_keyword(&self.text[token.span.range()]),
            Kind::Mark | Kind::Open(_) => false,
            _ => true,
        });
        let is_compared = matches!(next, ("=" | "!", "="))
            || matches!(before, "==" | "!=")
                && matches!(next.0, "" | "{" | ")" | "}" | "," | ";" | "&" | "|");
        next.0 != "["
            && !(before.ends_with('&') && !before.ends_with("&&") && !follows_value)
            && !is_compared
            && !(is_formatted && matches!(previous, "(" | "," | "=") && matches!(next.0, "," | ")"))
    }

    /// These tokens as a type.
    pub fn ty(&self, span: Span) -> Type {
        let words: Vec<&str> = (0..self.tokens.len()).map(|index| self.word(index)).collect();
        let is_plain =
            |word: &&str| is_among(word, NUMBERS) || is_among(word, "Option Range < > ( ) ,");
        let cost = match words[..] {
            [only] if is_among(only, NUMBERS) => Cost::Number,
            ["&", ..] if !words.contains(&"mut") => Cost::Trivial,
            _ if words.iter().all(is_plain) => Cost::Trivial,
            _ => Cost::Unknown,
        };
        let mut text = String::new();
        for (index, word) in words.iter().enumerate() {
            let is_spaced = index > 0
                && (words[index - 1] == ","
                    || self.is_word(index)
                        && matches!(self.tokens[index - 1].kind, Kind::Word | Kind::Lifetime));
            text.extend([if is_spaced { " " } else { "" }, word]);
        }
        Type::Written { span, words: text, cost }
    }
}
