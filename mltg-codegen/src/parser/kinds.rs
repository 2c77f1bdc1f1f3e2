//! `enum Kind`: a name for each rule and token.

use std::collections::HashSet;

use mltg_grammar::bnf::Terminal;
use mltg_grammar::lexicon::TokenName;
use mltg_grammar::read::rust::is_keyword;

use super::{Generator, commas, docs};
use crate::code::{Code, emit};

const MARKS: &str = "!Bang \"Quote #Hash $Dollar %Percent &Amp 'Apostrophe (LParen )RParen *Star +Plus ,Comma -Minus \
    .Dot /Slash :Colon ;Semi <Lt =Eq >Gt ?Question @At [LBracket \\Backslash ]RBracket ^Caret `Backtick {LBrace |Pipe \
    }RBrace ~Tilde _Underscore";

impl Generator<'_> {
    /// The variants are in the order of `KindId`.
    pub(super) fn kinds(&self, code: &mut Code) {
        let grammar = &self.resolved.grammar;
        let mut taken = HashSet::from(["name".to_owned()]);
        let mut unique = |mut name: String| {
            while is_keyword(&name) || !taken.insert(name.clone()) {
                name.push('_');
            }
            name
        };
        // What the user named keeps its name.
        let rules: Vec<String> =
            grammar.rule_names.iter().map(|name| unique(name.text.clone())).collect();
        let class = |token: &TokenName| {
            if let TokenName::Class(name) = token { Some(name.clone()) } else { None }
        };
        let classes: Vec<Option<String>> =
            grammar.tokens.iter().map(|it| class(&it.token).map(&mut unique)).collect();
        let others = ["Error", "Whitespace", "Comment"].map(|name| unique(name.to_owned()));
        let mut names: Vec<String> = classes
            .into_iter()
            .zip(&grammar.tokens)
            .map(|(class, it)| class.unwrap_or_else(|| unique(literal_name(&it.token))))
            .collect();
        names.extend(others.into_iter().chain(rules));

        code.lines(
            "/// What a token, or a node of a tree, is.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub enum Kind {",
        );
        for (index, name) in names.iter().enumerate() {
            match index.checked_sub(grammar.tokens.len()) {
                None if index == 0 => {
                    docs(code, &[], "The end of the input. No token or node has it.")
                }
                None => docs(
                    code,
                    &[],
                    &format!("The token {}.", as_code(&grammar.spelling(Terminal::new(index)))),
                ),
                Some(other @ 0..3) => docs(
                    code,
                    &[],
                    ["Text that is no token.", "White space, or other skipped text.", "A comment."]
                        [other],
                ),
                Some(rule) => docs(
                    code,
                    &grammar.rule_docs[rule - 3],
                    &format!("The rule `{}`.", grammar.rule_names[rule - 3].text),
                ),
            }
            emit!(code, "{name},");
        }
        emit!(
            code,
            "}}
            impl Kind {{
            /// As the description spells it: `Expr`, `\"+\"`, `$ID`.
            pub fn name(self) -> &'static str {{
            __rt::tree::KindId(self as u16).name(&__TABLES)
            }}
            }}
            static __KINDS: [Kind; {}] = [{}];",
            names.len(),
            commas(names.iter().map(|name| format!("Kind::{name}")))
        );
    }
}

/// `"end_if"` is `EndIfKw`, and `"<="` is `LtEq`.
fn literal_name(token: &TokenName) -> String {
    let TokenName::Literal(bytes) = token else { return "End".to_owned() };
    let is_word = bytes[0].is_ascii_alphabetic();
    let mut name = String::from(if bytes[0].is_ascii_digit() { "N" } else { "" });
    let mut starts_word = true;
    for &byte in bytes {
        let character = char::from(byte);
        match MARKS.split(' ').find_map(|mark| mark.strip_prefix(character)) {
            _ if byte.is_ascii_alphanumeric() => name.push(if starts_word {
                character.to_ascii_uppercase()
            } else {
                character.to_ascii_lowercase()
            }),
            _ if is_word && byte == b'_' => {}
            Some(mark) => name += mark,
            None => name += &format!("X{byte:02X}"),
        }
        starts_word = !byte.is_ascii_alphanumeric();
    }
    name + if is_word { "Kw" } else { "" }
}

/// `text` as a Markdown code span.
fn as_code(text: &str) -> String {
    let fence = "`".repeat(text.matches('`').count() + 1);
    format!("{fence}{}{fence}", text.replace(|c: char| c.is_control(), "\u{fffd}"))
}
