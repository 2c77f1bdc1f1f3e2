//! Tells what the action of a lex rule does, from the names in it.

use std::collections::HashMap;

use mltg_grammar::bnf::Terminal;

use super::read::File;
use crate::import::code::{is_word, unquoted, words};
use crate::import::grammar::{Grammar, Name};

/// How many macros may stand between an action and its `return`.
const MOST_MACRO_LEVELS: usize = 4;

#[derive(Default)]
pub struct Effect<'t> {
    /// The tokens that it may return, in the order of the text.
    pub tokens: Vec<Terminal>,
    pub returns: bool,
    /// Whether it returns the character that was matched.
    pub returns_itself: bool,
    /// Whether it may also end without a `return`.
    pub may_skip: bool,
    /// Whether it mentions a token in any way.
    pub names_token: bool,
    pub enters: Option<&'t str>,
    pub leaves: bool,
    /// Whether it reads on by itself.
    pub reads: bool,
    pub complains: bool,
    /// A call that changes what was matched.
    pub rescans: Option<&'t str>,
}

pub struct Actions<'a> {
    grammar: &'a Grammar,
    tokens: HashMap<Name, Terminal>,
    /// The words in the body of each function of the file.
    functions: HashMap<&'a str, Vec<&'a str>>,
    macros: HashMap<&'a str, Vec<&'a str>>,
    is_grmtools: bool,
}

/// The place of the bracket that closes the one at the start of `words`.
fn closing(words: &[&str], open: &str, close: &str) -> Option<usize> {
    let mut depth = 0;
    words.iter().position(|&word| {
        depth += i32::from(word == open) - i32::from(word == close);
        depth == 0
    })
}

/// The functions in the code before and after the rules.
fn functions<'t>(file: &File<'t>) -> HashMap<&'t str, Vec<&'t str>> {
    let start = file.rules.first().map_or(0, |rule| rule.span.start as usize);
    let end = file.rules.last().map_or(0, |rule| rule.span.end as usize);
    let tail = file.text[end..].split_once("\n%%").unwrap_or_default().1;
    let words = [words(&file.text[..start]), words(tail)].concat();
    let (mut found, mut name, mut at) = (HashMap::new(), "", 1);
    while at < words.len() {
        if words[at] == "(" {
            name = words[at - 1];
        } else if words[at - 1..=at] == [")", "{"] {
            let length = closing(&words[at..], "{", "}").unwrap_or(words.len() - at);
            found.insert(name, words[at..at + length].to_vec());
            at += length;
        }
        at += 1;
    }
    found
}

/// The words of each macro that holds a `return`, or uses a macro that does.
fn returning_macros(text: &str) -> HashMap<&str, Vec<&str>> {
    let bodies = text.split("#define").skip(1).map(|rest| {
        let mut ends = rest.match_indices('\n').map(|(at, _)| at);
        let end = ends.find(|&at| !rest[..at].trim_end_matches('\r').ends_with('\\'));
        words(&rest[..end.unwrap_or(rest.len())])
    });
    let mut others: Vec<_> = bodies.filter(|body| !body.is_empty()).collect();
    let mut found: HashMap<&str, Vec<&str>> = HashMap::new();
    for _ in 0..MOST_MACRO_LEVELS {
        let returns = |word: &&str| *word == "return" || found.contains_key(word);
        let new: Vec<_> = others.extract_if(.., |body| body.iter().any(returns)).collect();
        found.extend(new.into_iter().map(|body| (body[0], body)));
    }
    found
}

/// Whether each `return` stands under an `if` that has no last `else` with one.
fn may_end_without_return(words: &[&str]) -> bool {
    let outer_braces = words.iter().take_while(|&&word| word == "{").count();
    let mut depth = 0_usize;
    for (at, &word) in words.iter().enumerate() {
        depth = (depth + usize::from(word == "{")).saturating_sub(usize::from(word == "}"));
        let is_guarded = depth > outer_braces || at > 0 && words[at - 1] == ")";
        if word == "return" && !is_guarded {
            return false;
        }
    }
    let last_choice = words.iter().rposition(|&word| matches!(word, "if" | "else" | "default"));
    last_choice.is_some_and(|at| {
        let has_else = words.windows(2).any(|two| two[0] == "else" && two[1] != "if");
        if has_else || words[at] == "default" { !words[at..].contains(&"return") } else { true }
    })
}

impl<'a> Actions<'a> {
    pub fn new(file: &File<'a>, grammar: &'a Grammar) -> Self {
        let names = grammar.tokens.iter().map(|token| token.name.clone());
        let tokens = names.zip((0..).map(Terminal::new)).skip(2).collect();
        let (functions, macros) = (functions(file), returning_macros(file.text));
        Self { grammar, tokens, functions, macros, is_grmtools: file.is_grmtools }
    }

    fn token(&self, word: &str) -> Option<Terminal> {
        if word.starts_with('\'') {
            return self.tokens.get(&Name::Character(unquoted(word))).copied();
        }
        self.named_token(word)
    }

    fn named_token(&self, word: &str) -> Option<Terminal> {
        let prefixes = ["", "make_", &self.grammar.token_prefix];
        let mut names = prefixes.into_iter().filter_map(|prefix| word.strip_prefix(prefix));
        names.find_map(|name| self.tokens.get(&Name::Word(name.to_owned())).copied())
    }

    pub fn effect(&self, action: &'a str) -> Effect<'a> {
        let mut effect = Effect::default();
        if self.is_grmtools {
            // `<+STATE>"NAME"` changes the start condition too.
            let change = action.strip_prefix('<').and_then(|rest| rest.split_once('>'));
            let quoted = change.map_or(action, |(_, quoted)| quoted);
            let name = quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default();
            let names = [Name::Word(name.to_owned()), Name::String(name.to_owned())];
            effect.tokens.extend(names.iter().find_map(|name| self.tokens.get(name)));
            effect.returns = quoted != ";";
            if let Some((state, _)) = change {
                effect.leaves = state.starts_with('-') || state == "INITIAL";
                effect.enters = (!effect.leaves).then(|| state.trim_start_matches('+'));
            }
            return effect;
        }
        let words = words(action);
        self.note_calls(&words, &mut effect);
        effect.returns = words.iter().any(|&word| matches!(word, "return" | "yyterminate"));
        effect.names_token = words.iter().any(|word| self.named_token(word).is_some());
        let hides_return = words.iter().any(|word| self.macros.contains_key(word));
        effect.may_skip = !effect.complains
            && !hides_return
            && words.contains(&"return")
            && may_end_without_return(&words);
        let mut returned = returned(&words);
        if !effect.returns {
            // A macro may hide the `return`, as in `TOKEN(IF);`.
            let is_macro = |word: &str| word.starts_with(|one: char| one.is_ascii_uppercase());
            let statements = words.split(|&word| matches!(word, ";" | "{" | "}"));
            let calls = statements.filter(|one| matches!(one, [name, "(", ..] if is_macro(name)));
            returned =
                calls.filter(|one| one[0] != "BEGIN").flat_map(|one| &one[1..]).copied().collect();
        }
        if !returned.iter().any(|word| self.token(word).is_some()) {
            effect.returns |= hides_return;
            returned.extend(self.returned_by_macros(&words));
        }
        effect.tokens = returned.iter().filter_map(|word| self.token(word)).collect();
        effect.returns_itself = effect.tokens.is_empty()
            && (returned.windows(2).any(|two| two == ["*", "yytext"])
                || returned.windows(3).any(|three| three == ["yytext", "[", "0"]));
        if effect.tokens.is_empty() && !effect.returns_itself {
            let bodies = returned.iter().filter_map(|name| self.functions.get(name));
            let returned = bodies.flat_map(|body| self::returned(body));
            effect.tokens = returned.filter_map(|word| self.token(word)).collect();
        }
        effect.returns |= !effect.tokens.is_empty() || effect.returns_itself;
        effect
    }

    /// What the macros in `words` may return: their arguments, and what their bodies do.
    fn returned_by_macros(&self, words: &[&'a str]) -> Vec<&'a str> {
        let (mut found, mut seen, mut open) = (Vec::new(), Vec::new(), vec![words]);
        while let Some(words) = open.pop() {
            for (at, word) in words.iter().enumerate() {
                let Some(body) = self.macros.get(word) else { continue };
                let after = &words[at + 1..];
                found.extend(&after[..closing(after, "(", ")").unwrap_or_default()]);
                if !seen.contains(word) {
                    seen.push(word);
                    found.extend(returned(body));
                    open.push(&body[1..]);
                }
            }
        }
        found
    }

    fn note_calls(&self, words: &[&'a str], effect: &mut Effect<'a>) {
        let reads = |word: &&str| matches!(*word, "input" | "yyinput");
        for (at, &word) in words.iter().enumerate() {
            match word {
                "BEGIN" | "yy_push_state" => {
                    let state = words[at + 1..].iter().find(|word| word.starts_with(is_word));
                    match state.copied() {
                        Some("INITIAL" | "0") | None => effect.leaves = true,
                        state => effect.enters = state,
                    }
                }
                "yy_pop_state" => effect.leaves = true,
                "REJECT" | "yyless" | "unput" | "yymore" => effect.rescans = Some(word),
                "throw" | "stderr" | "cerr" | "exit" | "abort" => effect.complains = true,
                _ if word.starts_with(is_word) => {
                    let is_call = words.get(at + 1) == Some(&"(");
                    let lower = word.to_ascii_lowercase();
                    effect.complains |=
                        is_call && (lower.contains("err") || lower.contains("fatal"));
                    let body = self.functions.get(word).map_or(&[][..], Vec::as_slice);
                    effect.reads |= is_call && (reads(&word) || body.iter().any(reads));
                }
                _ => {}
            }
        }
    }
}

/// The words of all `return` statements.
fn returned<'t>(words: &[&'t str]) -> Vec<&'t str> {
    let statements = words.split(|&word| word == ";");
    let values = statements.flat_map(|one| one.iter().skip_while(|&&word| word != "return"));
    values.copied().collect()
}
