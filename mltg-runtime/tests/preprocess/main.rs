//! The preprocessor, from files to the text for the lexer.

mod c_meaning;
mod files;
mod messages;
mod random;
mod spellings;

use mltg_runtime::Error;
use mltg_runtime::preprocess::{BlockComment, Dialect, Options, run};
use mltg_runtime::source::{Source, SourceFile};

fn c() -> Dialect {
    Dialect {
        directives: true,
        line_comments: vec!["//".into()],
        block_comments: vec![BlockComment { open: "/*".into(), close: "*/".into(), nested: false }],
        quotes: vec!['"', '\''],
        ..Dialect::default()
    }
}

fn preprocess<'a>(text: &'a str, dialect: &Dialect) -> (Source<'a>, Vec<Error>) {
    run(vec![SourceFile::from_text("a.mc", text)], dialect, &Options::default())
}

fn text_of<'s>(source: &'s Source<'_>) -> &'s str {
    source.whole().text().unwrap()
}

/// Words, strings and single marks, with one blank between them.
fn tokens(text: &str) -> String {
    let (mut found, mut rest) = (Vec::new(), text.trim_start());
    let is_word = |one: char| one == '_' || one.is_alphanumeric();
    while let Some(first) = rest.chars().next() {
        let mut is_escaped = true;
        let closes = |one| {
            let closes = !is_escaped && one == '"';
            is_escaped = !is_escaped && one == '\\';
            closes
        };
        let end = match first {
            '"' => rest.find(closes).map_or(1, |at| at + 1),
            _ if is_word(first) => rest.find(|one| !is_word(one)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        found.push(&rest[..end]);
        rest = rest[end..].trim_start();
    }
    found.join(" ")
}

#[track_caller]
fn assert_gives_in(dialect: &Dialect, text: &str, expected: &str) {
    let (source, errors) = preprocess(text, dialect);
    assert!(errors.is_empty(), "{errors:?}");
    assert_eq!(tokens(text_of(&source)), tokens(expected), "for {text}");
}

#[track_caller]
fn assert_gives(text: &str, expected: &str) {
    assert_gives_in(&c(), text, expected);
}

fn summary(errors: &[Error]) -> String {
    let line = |error: &Error| format!("{}:{}: {}", error.line(), error.column(), error.message());
    errors.iter().map(line).collect::<Vec<_>>().join("\n")
}
