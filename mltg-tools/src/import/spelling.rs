//! Decides how the description writes each token: as a literal, as a class or as a bare name.

use std::collections::HashSet;

use mltg_grammar::bnf::Terminal;

use super::grammar::{END, ERROR, Grammar, Name, Token};
use super::guess::{Role, aliased_text};
use super::lex::{Form, Lexer, Loss, Pattern};
use super::names::Names;

#[derive(Clone)]
pub enum Spelling {
    Literal(String),
    /// A class with patterns from the lex file.
    Class(String, Vec<Pattern>),
    /// A built-in class. It is a guess, unless it is `$NL`.
    BuiltIn(Role),
    /// A class that matches this text until it is given a pattern.
    Unknown(String, String),
    /// yacc's `error` or the end of input, which no text may match.
    Never(String),
    /// A name that only stands for a precedence.
    Bare(String),
}

pub struct Spellings {
    /// For each token.
    pub tokens: Vec<Spelling>,
    pub ignore_case: bool,
}

struct Speller<'a> {
    ignore_case: bool,
    literals: HashSet<String>,
    roles: HashSet<Role>,
    classes: Names,
    losses: &'a mut Vec<Loss>,
}

/// The only text of a token that has these patterns.
fn only_text(patterns: &[Pattern]) -> Option<(&str, &Form)> {
    let first = &patterns.first()?.form;
    let is_same = |one: &Pattern| one.form.regex == first.regex && one.form.until.is_none();
    Some((first.whole_text().filter(|_| patterns.iter().all(is_same))?, first))
}

fn has_letters(text: &str) -> bool {
    text.contains(|one: char| one.is_ascii_alphabetic())
}

fn is_line_end(patterns: &[Pattern]) -> bool {
    let is_short =
        |form: &Form| form.is_blank() && [" ", "\n\n", " \n"].iter().all(|it| !form.matches(it));
    patterns.iter().any(|one| one.form.matches("\n"))
        && patterns.iter().all(|one| is_short(&one.form))
}

pub fn choose(grammar: &Grammar, lexer: &mut Lexer) -> Spellings {
    let words = lexer.patterns.iter().filter_map(|patterns| only_text(patterns));
    let words = words.filter(|(text, _)| has_letters(text));
    let ignore_case = words.map(|(_, form)| if form.is_caseless { 1 } else { -1 }).sum::<i32>() > 0;
    let mut speller = Speller {
        ignore_case,
        literals: HashSet::new(),
        roles: HashSet::new(),
        classes: Names::without(&["END", "NL"]),
        losses: &mut lexer.losses,
    };
    let is_used = grammar.used_tokens();
    let mut spellings: Vec<Option<Spelling>> = vec![None; is_used.len()];
    let mut bare = Names::without(&["left", "right", "nonassoc", "precedence"]);
    for (index, token) in grammar.tokens.iter().enumerate() {
        let name = token.name.text();
        if !is_used[index] {
            let is_mark = !name.is_empty() && !name.contains(super::code::is_word);
            let name = if is_mark { code_name(name) } else { name.to_owned() };
            spellings[index] = Some(Spelling::Bare(bare.take(&name)));
        } else if [END, ERROR].contains(&Terminal::new(index)) {
            spellings[index] = Some(Spelling::Never(speller.classes.take(name)));
        }
    }
    // What is known takes its spelling before what is guessed.
    let steps =
        [Speller::quoted, Speller::lexed, Speller::aliased, Speller::built_in, Speller::unknown];
    for step in steps {
        for (index, token) in grammar.tokens.iter().enumerate() {
            if spellings[index].is_none() {
                let patterns = lexer.patterns.get(index).map_or(&[][..], Vec::as_slice);
                spellings[index] = step(&mut speller, token, patterns);
            }
        }
    }
    Spellings { tokens: spellings.into_iter().flatten().collect(), ignore_case }
}

/// A name for a token that yacc writes as marks in quotes.
fn code_name(text: &str) -> String {
    text.chars().fold("CHAR".to_owned(), |name, one| format!("{name}_{:02X}", one as u32))
}

impl Speller<'_> {
    fn literal(&mut self, text: &str) -> Option<Spelling> {
        if text == "\n" {
            return self.role(Role::LineEnd);
        }
        let key = if self.ignore_case { text.to_ascii_lowercase() } else { text.to_owned() };
        (!text.is_empty() && self.literals.insert(key)).then(|| Spelling::Literal(text.to_owned()))
    }

    fn role(&mut self, role: Role) -> Option<Spelling> {
        let is_free = role == Role::LineEnd || self.classes.reserve(role.class());
        (is_free && self.roles.insert(role)).then_some(Spelling::BuiltIn(role))
    }

    fn class(&mut self, token: &Token) -> String {
        match token.name.text() {
            name if name.contains(super::code::is_word) => self.classes.take(name),
            marks => self.classes.take(&code_name(marks)),
        }
    }

    /// A token that yacc writes in quotes keeps that text, unless lex has quite another for it.
    fn quoted(&mut self, token: &Token, patterns: &[Pattern]) -> Option<Spelling> {
        let (Name::Character(text) | Name::String(text)) = &token.name else { return None };
        let is_own = |one: &Pattern| one.form.matches(text) && one.form.until.is_none();
        let is_character = matches!(token.name, Name::Character(_));
        // A rare mark such as `<%` is not worth a class, but a word such as `not` is.
        let is_word =
            |one: &Pattern| one.form.text.as_deref().is_some_and(has_letters) && !is_own(one);
        let has_own = is_character && patterns.iter().any(is_own) && !patterns.iter().any(is_word);
        let keeps_text = patterns.is_empty() || has_own;
        if !keeps_text {
            return None;
        }
        let spelling = self.literal(text)?;
        for other in patterns.iter().filter(|one| one.form.text.as_ref() != Some(text)) {
            if !is_line_end(patterns) {
                let cause =
                    format!("the literal `{}` can have only that text", text.escape_debug());
                self.losses.push(Loss { span: other.span, cause });
            }
        }
        Some(spelling)
    }

    fn lexed(&mut self, token: &Token, patterns: &[Pattern]) -> Option<Spelling> {
        if is_line_end(patterns)
            && let Some(spelling) = self.role(Role::LineEnd)
        {
            return Some(spelling);
        }
        let fits = |&(text, form): &(&str, &Form)| {
            form.is_caseless == self.ignore_case || !has_letters(text)
        };
        if let Some((text, _)) = only_text(patterns).filter(fits) {
            return self.literal(text).or_else(|| {
                let cause = format!("another token is spelt `{}` too", text.escape_debug());
                self.losses.push(Loss { span: patterns[0].span, cause });
                None
            });
        }
        (!patterns.is_empty()).then(|| Spelling::Class(self.class(token), patterns.to_vec()))
    }

    fn aliased(&mut self, token: &Token, _: &[Pattern]) -> Option<Spelling> {
        self.literal(aliased_text(token)?)
    }

    fn built_in(&mut self, token: &Token, _: &[Pattern]) -> Option<Spelling> {
        self.role(Role::of_token(token)?)
    }

    fn unknown(&mut self, token: &Token, _: &[Pattern]) -> Option<Spelling> {
        let name = self.class(token);
        let mut text = name.clone();
        while self.literal(&text).is_none() {
            text.push('_');
        }
        Some(Spelling::Unknown(name, text))
    }
}

impl Spelling {
    /// As a rule writes it.
    pub fn written(&self) -> String {
        match self {
            Self::Literal(text) => string(text),
            Self::Class(name, _) | Self::Unknown(name, _) | Self::Never(name) => format!("${name}"),
            Self::BuiltIn(role) => format!("${}", role.class()),
            Self::Bare(name) => name.clone(),
        }
    }
}

/// `text` as a string of Rust.
pub fn string(text: &str) -> String {
    format!("{text:?}")
}
