//! What the name and the alias of a token tell of its text.

use super::grammar::Token;

/// A kind of token that nearly every language has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Name,
    Number,
    String,
    LineEnd,
}

impl Role {
    pub fn of(name: &str) -> Option<Self> {
        let name = name.to_ascii_uppercase();
        let bare = ["TOKEN_", "TOK_", "TK_", "T_"].iter().find_map(|it| name.strip_prefix(it));
        Some(match bare.unwrap_or(&name) {
            "ID" | "IDENT" | "IDENTIFIER" | "TIDENTIFIER" | "NAME" => Self::Name,
            "NUM" | "NUMBER" | "NUMERAL" | "INTEGER_LITERAL" | "INT_LITERAL" => Self::Number,
            "STR" | "STRING_LITERAL" => Self::String,
            "NL" | "EOL" | "NEWLINE" | "NEW_LINE" => Self::LineEnd,
            _ => return None,
        })
    }

    pub fn of_token(token: &Token) -> Option<Self> {
        // Without a value these are keywords, as the names of types.
        let valued = match token.name.text() {
            "INTEGER" | "INT" if token.is_typed => Some(Self::Number),
            "STRING" if token.is_typed => Some(Self::String),
            _ => None,
        };
        token.alias.as_deref().and_then(Self::of).or(Self::of(token.name.text())).or(valued)
    }

    /// The built-in class for it.
    pub fn class(self) -> &'static str {
        match self {
            Self::Name => "ID",
            Self::Number => "NUM",
            Self::String => "STR",
            Self::LineEnd => "NL",
        }
    }
}

/// The text of `token`, if its alias shows the text and does not describe it.
pub fn aliased_text(token: &Token) -> Option<&str> {
    let alias = token.alias.as_deref()?;
    let alias = alias.strip_suffix(&format!(" ({})", token.name.text())).unwrap_or(alias);
    let quoted = alias.strip_prefix(['\'', '`']).and_then(|rest| rest.strip_suffix(['\'', '`']));
    let quoted = quoted.filter(|text| !text.is_empty());
    let text = quoted.unwrap_or(alias);
    let has_letters = text.contains(char::is_alphanumeric);
    let describes = text.starts_with(['<', '[']) || text.contains("...") || text.contains('…');
    let is_valued = token.is_typed && text.contains(char::is_lowercase);
    let is_description = has_letters && (is_valued || describes || Role::of(text).is_some());
    let is_one_word = !text.is_empty() && !text.contains(char::is_whitespace);
    (is_one_word && (quoted.is_some() || !is_description)).then_some(text)
}
