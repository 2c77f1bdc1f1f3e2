//! Translates a pattern of lex into one of the regex crate.

use std::collections::HashMap;

use super::regex::{alternatives, escaped};
use crate::import::code::{escape, is_word, line_length, quoted_length, run_length};

/// Groups and definitions inside one another.
const MAX_DEPTH: usize = 40;
/// The length of a pattern, with its definitions written out.
const MAX_BYTES: usize = 50_000;

/// The error says why the pattern does not come over.
pub type Outcome<T> = Result<T, String>;

/// The length of the `[…]` that starts `text`.
fn class_length(text: &str) -> Option<usize> {
    let line = &text[..line_length(text)];
    let mut at = 1 + usize::from(line.starts_with("[^"));
    at += usize::from(line[at..].starts_with(']'));
    loop {
        let rest = &line[at..];
        at += match rest.chars().next()? {
            ']' => return Some(at + 1),
            '\\' => 1 + rest[1..].chars().next()?.len_utf8(),
            '[' => named_class(rest).map_or(1, str::len),
            other => other.len_utf8(),
        };
    }
}

/// The `[:alpha:]` that starts `text`.
fn named_class(text: &str) -> Option<&str> {
    let end = 2 + run_length(text.strip_prefix("[:")?, |one| one == '^' || is_word(one));
    text[end..].starts_with(":]").then(|| &text[..end + 2])
}

/// The length of the pattern that starts `text`. Only in `(?x:…)` may it hold white space.
pub fn length(text: &str) -> usize {
    let (mut at, mut depth, mut is_free) = (0, 0_usize, false);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        at += match first {
            ' ' | '\t' | '\n' | '\r' if !is_free || depth == 0 => break,
            '"' => quoted_length(rest).unwrap_or(1),
            '[' => class_length(rest).unwrap_or(1),
            '\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            '(' => {
                is_free |= flags(&rest[1..]).is_some_and(|flags| is_set(flags, 'x') == Some(true));
                depth += 1;
                1
            }
            _ => {
                depth = depth.saturating_sub(usize::from(first == ')'));
                first.len_utf8()
            }
        };
    }
    at
}

/// The `i-s` of `?i-s:`.
fn flags(text: &str) -> Option<&str> {
    let text = text.strip_prefix('?')?;
    let length = run_length(text, |one| "isx-".contains(one));
    text[length..].starts_with(':').then(|| &text[..length])
}

fn is_set(flags: &str, flag: char) -> Option<bool> {
    flags.find(flag).map(|at| !flags[..at].contains('-'))
}

pub fn translate(pattern: &str, definitions: &HashMap<&str, &str>) -> Outcome<String> {
    let mut translator = Translator { definitions, rest: pattern, work: 0 };
    translator.whole(0, false)
}

struct Translator<'a> {
    definitions: &'a HashMap<&'a str, &'a str>,
    rest: &'a str,
    work: usize,
}

impl Translator<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn whole(&mut self, depth: usize, is_free: bool) -> Outcome<String> {
        let regex = self.sequence(depth, is_free)?;
        if self.rest.is_empty() { Ok(regex) } else { Err("a `)` has no `(`".into()) }
    }

    fn is_repeated(&self) -> bool {
        let count = self.rest.strip_prefix('{');
        self.rest.starts_with(['*', '+', '?'])
            || count.is_some_and(|count| count.starts_with(|one: char| one.is_ascii_digit()))
    }

    /// Everything up to a `)` or the end.
    fn sequence(&mut self, depth: usize, is_free: bool) -> Outcome<String> {
        if depth > MAX_DEPTH {
            return Err(format!("it passes the limit on nesting, {MAX_DEPTH}"));
        }
        let mut regex = String::new();
        if depth == 0 && self.rest.starts_with('^') {
            return Err("it holds only at the start of a line".into());
        }
        while let Some(first) = self.rest.chars().next().filter(|&first| first != ')') {
            self.work += 1;
            if self.work.max(regex.len()) > MAX_BYTES {
                return Err(format!("it passes the limit on a pattern's bytes, {MAX_BYTES}"));
            }
            if is_free && (first.is_whitespace() || self.rest.starts_with("/*")) {
                self.rest =
                    &self.rest[crate::import::code::piece(self.rest).map_or(1, |it| it.1)..];
            } else if self.eat("(?#") {
                self.rest = self.rest.split_once(')').map_or("", |(_, rest)| rest);
            } else if self.eat("|") {
                regex.push('|');
            } else if depth == 0 && self.rest == "$" && regex.ends_with(".*") {
                self.rest = "";
            } else if first == '/' || depth == 0 && self.rest == "$" {
                return Err("it depends on the text after it".into());
            } else {
                regex += &self.repetition(depth, is_free)?;
            }
        }
        Ok(regex)
    }

    fn repetition(&mut self, depth: usize, is_free: bool) -> Outcome<String> {
        let (mut regex, mut is_atom) = self.primary(depth, is_free)?;
        while self.is_repeated() {
            let is_count = self.rest.starts_with('{');
            let end = if is_count { self.rest.find('}').ok_or("a `{` has no `}`")? } else { 0 };
            // In lex, `x*?` repeats twice over, and is not lazy.
            let repeated = if is_atom { regex } else { format!("({regex})") };
            (regex, is_atom) = (repeated + &self.rest[..=end], false);
            self.rest = &self.rest[end + 1..];
            if regex.len() > MAX_BYTES {
                break;
            }
        }
        Ok(regex)
    }

    /// The pattern, and whether a repetition mark would apply to all of it.
    fn primary(&mut self, depth: usize, is_free: bool) -> Outcome<(String, bool)> {
        if self.eat("(") {
            let flags = flags(self.rest);
            self.rest = &self.rest[flags.map_or(0, |flags| flags.len() + 2)..];
            let is_free = flags.and_then(|flags| is_set(flags, 'x')).unwrap_or(is_free);
            let inside = self.sequence(depth + 1, is_free)?;
            let flags = flags.unwrap_or_default().replace('x', "");
            let regex = match flags.trim_end_matches('-') {
                "" => format!("({inside})"),
                flags => format!("(?{flags}:{inside})"),
            };
            return if self.eat(")") { Ok((regex, true)) } else { Err("a `(` has no `)`".into()) };
        }
        if self.eat("\"") {
            let (mut regex, mut count) = (String::new(), 0);
            while !self.eat("\"") {
                (regex, count) = (regex + &escaped(self.character()?, false), count + 1);
            }
            return Ok((regex, count == 1));
        }
        if self.eat("{") {
            let (name, after) = self.rest.split_once('}').ok_or("a `{` has no `}`")?;
            self.rest = self.definitions.get(name).ok_or(format!("`{name}` is not defined"))?;
            let regex = self.whole(depth + 1, false)?;
            self.rest = after;
            if alternatives(&regex).len() > 1 {
                return Ok((format!("({regex})"), true));
            }
            let is_atom = super::regex::atoms(&regex).len() == 1;
            return Ok((regex, is_atom));
        }
        if self.rest.starts_with('[') {
            let mut regex = self.class()?;
            loop {
                regex = match () {
                    () if self.eat("{-}") => format!("[{regex}--{}]", self.class()?),
                    () if self.eat("{+}") => format!("[{regex}{}]", self.class()?),
                    () => return Ok((regex, true)),
                };
            }
        }
        Ok((if self.eat(".") { ".".into() } else { escaped(self.character()?, false) }, true))
    }

    /// The next character, and whether it is written as a byte beyond ASCII.
    fn character_or_byte(&mut self) -> Outcome<(char, bool)> {
        let first = self.rest.chars().next().ok_or("it ends too early")?;
        self.rest = &self.rest[first.len_utf8()..];
        if first != '\\' || self.rest.starts_with(['u', 'U']) {
            return if first == '\\' { self.character_or_byte() } else { Ok((first, false)) };
        }
        let is_number = self.rest.starts_with(|one: char| one.is_ascii());
        let (character, rest) = escape(self.rest).ok_or("it ends too early")?;
        self.rest = rest;
        Ok((character, is_number && !character.is_ascii()))
    }

    fn character(&mut self) -> Outcome<char> {
        match self.character_or_byte()? {
            (_, true) => Err("it matches bytes, not characters".into()),
            (character, false) => Ok(character),
        }
    }

    fn class(&mut self) -> Outcome<String> {
        let length = class_length(self.rest).filter(|_| self.rest.starts_with('['));
        let (class, after) = self.rest.split_at(length.ok_or("a `[` has no `]`")?);
        self.rest = &class[1..class.len() - 1];
        let mut regex = String::from(if self.eat("^") { "[^" } else { "[" });
        while !self.rest.is_empty() {
            if let Some(named) = named_class(self.rest) {
                regex += named;
                self.eat(named);
                continue;
            }
            let low = self.character_or_byte()?;
            let is_range = self.rest.len() > 1 && self.eat("-");
            let high = if is_range { self.character_or_byte()? } else { low };
            regex += &escaped(low.0, true);
            match high {
                // All bytes beyond ASCII are lex's way to say all characters beyond it.
                ('\u{f4}'..='\u{ff}', true) if low.0 <= '\u{80}' => regex += r"-\u{10FFFF}",
                (_, true) => return Err("it matches bytes, not characters".into()),
                (high, _) if is_range => regex = regex + "-" + &escaped(high, true),
                _ => {}
            }
        }
        self.rest = after;
        Ok(regex + "]")
    }
}
