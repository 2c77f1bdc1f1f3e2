//! Signals that are written with nothing between them.
//!
//! In a language that has no names, the longest match reads a misspelt `JC` as `J` and `C`.

use mltg_runtime::Severity;
use mltg_runtime::characters::quotable;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::layout::Layout;
use mltg_runtime::lexer::{Language, Lexed, Lexer};
use mltg_runtime::token::Token;

use crate::assembler::error;

/// A warning for each word of `input` that was read as several signals.
pub fn signals(language: &dyn Language, layout: &Layout, input: &[u8]) -> Vec<Diagnostic> {
    let tables = language.tables();
    let groups = || layout.classes.iter().filter(|class| class.sets_fields);
    if groups().next().is_none() || tables.all_terminals().any(|it| tables.outline.is_name(it)) {
        return Vec::new();
    }
    let is_member = |text: &str| {
        groups().flat_map(|group| &group.members).any(|it| it.0.eq_ignore_ascii_case(text))
    };
    let literals = tables.all_terminals().map(|it| tables.outline.literal(it));
    let is_signal: Vec<bool> = literals.map(|text| text.is_some_and(is_member)).collect();
    let touch = |left: &Token, right: &Token| {
        left.span.end == right.span.start
            && [left, right].iter().all(|it| is_signal.get(it.kind.index()) == Some(&true))
    };
    let mut lexed = Lexed::default();
    Lexer::new(language, input).read_into(&mut lexed, usize::MAX);
    let warning = |word: &[Token]| {
        let span = word[0].span.to(word[word.len() - 1].span);
        let parts: Vec<_> = word.iter().map(|it| quotable(&input[it.span.range()])).collect();
        let (whole, parts) = (quotable(&input[span.range()]), parts.join(" "));
        error(span, format!("`{whole}` is no signal, and is read as `{parts}`"))
            .with_hint("if that is meant, put blanks between them")
            .with_severity(Severity::Warning)
    };
    lexed.tokens.chunk_by(touch).filter(|word| word.len() > 1).map(warning).collect()
}
