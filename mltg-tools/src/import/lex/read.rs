//! Cuts a lex, flex or lrlex file into definitions and rules.

use std::collections::HashMap;

use mltg_grammar::report::{Fallible, error};
use mltg_runtime::span::Span;

use super::flex;
use crate::import::code::{self, Piece, is_word, line_length, run_length};

/// Rules in one file. Ties between them are looked for pair by pair.
const MAX_RULES: usize = 5000;

pub struct Rule<'t> {
    /// Its start conditions, if it names any.
    pub states: Vec<&'t str>,
    pub pattern: &'t str,
    pub action: &'t str,
    /// That of the pattern.
    pub span: Span,
}

impl Rule<'_> {
    pub fn is_initial(&self) -> bool {
        self.states.is_empty() || self.states.iter().any(|state| matches!(*state, "INITIAL" | "*"))
    }
}

#[derive(Default)]
pub struct File<'t> {
    pub text: &'t str,
    pub definitions: HashMap<&'t str, &'t str>,
    pub rules: Vec<Rule<'t>>,
    pub ignore_case: bool,
    /// Whether it is lrlex's: Rust's patterns, each followed by a token's name or by `;`.
    pub is_grmtools: bool,
}

pub fn file(text: &str) -> Fallible<File<'_>> {
    let mut file = File { text, ..File::default() };
    let start = file.head()?;
    if !file.grmtools_rules(start) {
        file.rules(start)?;
    }
    if let Some(rule) = file.rules.get(MAX_RULES) {
        Err(error(rule.span, format!("this passes the limit on lex rules, {MAX_RULES}")))?;
    }
    Ok(file)
}

fn blanks(text: &str) -> usize {
    run_length(text, |one| matches!(one, ' ' | '\t'))
}

/// The start conditions in `<A,B>`, and its length.
fn states(text: &str) -> Option<(Vec<&str>, usize)> {
    let inside = text.strip_prefix('<')?;
    let length = run_length(inside, |one| is_word(one) || matches!(one, ',' | '*' | ' ' | '-'));
    (length > 0 && inside[length..].starts_with('>'))
        .then(|| (inside[..length].split(',').map(str::trim).collect(), length + 2))
}

impl<'t> File<'t> {
    fn unclosed(&self, at: usize) -> Box<mltg_runtime::diagnostic::Diagnostic> {
        error(Span::new(at, at + 1), "this block of code is never closed").into()
    }

    /// The length of a block of code or a comment at `at`.
    fn block(&self, at: usize) -> Fallible<Option<usize>> {
        let rest = &self.text[at..];
        let length = match rest {
            _ if rest.starts_with("%{") => rest.find("%}").map(|end| end + 2),
            _ if rest.starts_with("/*") => rest[2..].find("*/").map(|end| end + 4),
            _ if rest.starts_with("%top") || rest.starts_with("%grmtools") => {
                code::block_length(rest)
            }
            _ => return Ok(None),
        };
        length.map(Some).ok_or_else(|| self.unclosed(at))
    }

    /// Reads up to the first `%%`, and gives the place after it.
    fn head(&mut self) -> Fallible<usize> {
        let mut at = 0;
        while !self.text[at..].starts_with("%%") {
            if at == self.text.len() {
                Err(error(Span::new(at, at), "expected `%%`, found the end of the file")
                    .with_hint("the rules of a lex file come after a line with `%%`"))?;
            }
            let indent = blanks(&self.text[at..]);
            let line = &self.text[at..at + line_length(&self.text[at..])];
            if let Some(length) = self.block(at + indent)? {
                at += indent + length;
                continue;
            }
            let name = &line[..run_length(line, |one| is_word(one) || one == '-')];
            if line.starts_with("%option") {
                let is_caseless = |word| matches!(word, "caseless" | "case-insensitive");
                self.ignore_case |= line.split_whitespace().any(is_caseless);
            } else if !name.is_empty() {
                let rest = self.text[at + name.len()..].trim_start_matches([' ', '\t']);
                self.definitions.insert(name, &rest[..flex::length(rest)]);
            }
            at += line.len().max(1);
        }
        Ok(at + line_length(&self.text[at..]))
    }

    /// Takes the rules if all are in lrlex's form.
    fn grmtools_rules(&mut self, mut at: usize) -> bool {
        let mut rules = Vec::new();
        for whole in self.text[at..].split_inclusive(['\n', '\r']) {
            let (start, line) = (at, whole.trim_end());
            at += whole.len();
            if line == "%%" {
                break;
            }
            let is_named = |word: &str| {
                word.len() > 2 && word.ends_with(['"', '\''])
                    || word.starts_with('<') && word.ends_with(">;")
            };
            match line.rsplit_once([' ', '\t']) {
                Some((pattern, action)) if action == ";" || is_named(action) => {
                    let (states, skipped) = states(pattern).unwrap_or_default();
                    let pattern = pattern[skipped..].trim_end();
                    let span = Span::new(start + skipped, start + skipped + pattern.len());
                    rules.push(Rule { states, pattern, action, span });
                }
                _ if line.is_empty() || line.starts_with("//") => {}
                _ => return false,
            }
        }
        self.is_grmtools = rules.iter().any(|rule| rule.action != ";");
        if self.is_grmtools {
            self.ignore_case |= self.text.contains("case_insensitive");
            self.rules = rules;
        }
        self.is_grmtools
    }

    fn rules(&mut self, mut at: usize) -> Fallible<()> {
        let text = self.text;
        let mut scopes: Vec<Vec<&str>> = Vec::new();
        while at < text.len() && !text[at..].starts_with("%%") {
            let indent = blanks(&text[at..]);
            at += indent;
            let line = text[at..at + line_length(&text[at..])].trim_end();
            if let Some(length) = self.block(at)? {
                at += length;
            } else if line.starts_with('}') && scopes.pop().is_some() {
                at += 1;
            } else if line.is_empty() || line.starts_with("//") {
                at += line_length(&text[at..]).max(1);
            } else if indent > 0 && scopes.is_empty() {
                at += self.action_length(at).unwrap_or(line.len());
            } else {
                let (mut states, skipped) = states(line).unwrap_or_default();
                states.extend(scopes.last().into_iter().flatten());
                states.sort_unstable();
                states.dedup();
                at += skipped;
                let opened = text[at..].trim_start().strip_prefix('{');
                match opened.filter(|after| skipped > 0 && !after.starts_with(is_word)) {
                    Some(after) => {
                        scopes.push(states);
                        at = text.len() - after.len();
                    }
                    None => at = self.rule(states, at)?,
                }
            }
            at = at.min(text.len());
        }
        for index in (1..self.rules.len()).rev() {
            if code::words(self.rules[index - 1].action) == ["|"] {
                self.rules[index - 1].action = self.rules[index].action;
            }
        }
        Ok(())
    }

    fn rule(&mut self, states: Vec<&'t str>, start: usize) -> Fallible<usize> {
        let end = start + flex::length(&self.text[start..]);
        let at = end + blanks(&self.text[end..]);
        let length = self.action_length(at).ok_or_else(|| self.unclosed(at))?;
        let (pattern, action) = (&self.text[start..end], &self.text[at..at + length]);
        self.rules.push(Rule { states, pattern, action, span: Span::new(start, end) });
        Ok(at + length)
    }

    /// An action runs to the first end of a line outside braces.
    fn action_length(&self, start: usize) -> Option<usize> {
        let (text, mut at) = (&self.text[start..], 0);
        if text.starts_with("%{") {
            return text.find("%}").map(|end| end + 2);
        }
        while let Some((kind, length)) = code::piece(&text[at..]) {
            at += match (kind, &text[at..at + length]) {
                (Piece::Space, "\n" | "\r") => break,
                (Piece::Mark, "{") => code::block_length(&text[at..])?,
                _ => length,
            };
        }
        Some(at)
    }
}
