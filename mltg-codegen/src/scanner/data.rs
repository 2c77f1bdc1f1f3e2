//! The lexer's data as Rust expressions.

use mltg_runtime::lexer::{Closer, Keywords, LexerTables, ModeChange, Pattern, Yield};
use mltg_runtime::preprocess::Dialect;
use mltg_runtime::tables::Terminal;

use crate::code::{Code, bytes, emit, packed};

/// A constant expression for `tables`, and in `code` any item that it needs.
pub fn tables(code: &mut Code, tables: &LexerTables) -> String {
    // These are constants, so that the compiler folds their fields into the scanner.
    constant(code, "__PATTERNS", "Pattern", tables.patterns.iter().map(pattern));
    constant(code, "__KEYWORDS", "Keywords", tables.keywords.iter().map(keywords));
    constant(code, "__CLOSERS", "Closer", tables.closers.iter().map(closer));
    format!(
        "__rt::lexer::LexerTables {{
        columns_of_bytes: {},
        columns: {},
        transitions: {},
        states: {},
        starts: {},
        patterns: __Cow::Borrowed(__PATTERNS),
        keywords: __Cow::Borrowed(__KEYWORDS),
        closers: __Cow::Borrowed(__CLOSERS),
        newline: {},
        margins: {},
        first_line: {},
        bytes: {},
        }}",
        bytes(&tables.columns_of_bytes),
        tables.columns,
        packed(&tables.transitions),
        packed(&tables.states),
        packed(&tables.starts),
        option(tables.newline.map(terminal)),
        option(tables.margins.map(|(first, last)| format!(
            "({first:#x}, {:#06x}_{:04x})",
            last >> 16,
            last & 0xffff
        ))),
        bytes(&tables.first_line),
        tables.bytes,
    )
}

/// An expression that builds `dialect` at run time.
pub fn dialect(dialect: &Dialect) -> String {
    let list = |items: Vec<String>| format!("::std::vec![{}]", items.join(", "));
    let string = |text: &String| format!("::std::string::String::from({text:?})");
    let blocks = dialect.block_comments.iter().map(|block| {
        format!(
            "__rt::preprocess::BlockComment {{ open: {}, close: {}, nested: {} }}",
            string(&block.open),
            string(&block.close),
            block.nested
        )
    });
    let spellings = dialect.spellings.iter().map(|spelling| {
        let template = spelling.template();
        format!("__rt::preprocess::Spelling::parse({template:?}).expect(\"a checked template\")")
    });
    format!(
        "__rt::preprocess::Dialect {{
        directives: {},
        ignore_case: {},
        line_comments: {},
        block_comments: {},
        quotes: ::std::vec!{:?},
        name_marks: ::std::vec!{:?},
        spellings: {},
        lexer: ::core::clone::Clone::clone(&__TABLES.lexer),
        }}",
        dialect.directives,
        dialect.ignore_case,
        list(dialect.line_comments.iter().map(string).collect()),
        list(blocks.collect()),
        dialect.quotes,
        dialect.name_marks,
        list(spellings.collect()),
    )
}

fn constant(code: &mut Code, name: &str, item: &str, fields: impl Iterator<Item = String>) {
    code.lines("#[allow(clippy::unreadable_literal)]");
    emit!(code, "const {name}: &[__rt::lexer::{item}] = &[");
    fields.for_each(|fields| emit!(code, "__rt::lexer::{item} {{ {fields} }},"));
    code.lines("];");
}

fn option(value: Option<impl std::fmt::Display>) -> String {
    match value {
        Some(value) => format!("::core::option::Option::Some({value})"),
        None => "::core::option::Option::None".to_owned(),
    }
}

fn terminal(kind: Terminal) -> String {
    format!("__rt::tables::Terminal({})", kind.0)
}

fn pattern(pattern: &Pattern) -> String {
    let yields = match pattern.yields {
        Yield::Token(kind) => format!("Token({})", terminal(kind)),
        Yield::Blank => "Blank".to_owned(),
        Yield::Comment => "Comment".to_owned(),
    };
    let change = match pattern.change {
        ModeChange::Stay => "Stay".to_owned(),
        ModeChange::Push(mode) => format!("Push(__rt::lexer::ModeId({}))", mode.0),
        ModeChange::Pop => "Pop".to_owned(),
    };
    format!(
        "yields: __rt::lexer::Yield::{yields}, keywords: {}, closer: {}, \
         change: __rt::lexer::ModeChange::{change}, glued: {}",
        option(pattern.keywords),
        option(pattern.closer),
        pattern.glued
    )
}

fn keywords(keywords: &Keywords) -> String {
    let Keywords { multiplier, bits, probes, ignore_case, slots, rests } = keywords;
    format!(
        "multiplier: {multiplier:#x}, bits: {bits}, probes: {probes}, ignore_case: {ignore_case}, \
         slots: {}, rests: {}",
        bytes(slots),
        bytes(rests)
    )
}

fn closer(closer: &Closer) -> String {
    let Closer { before, repeated, after, nested, ignore_case } = closer;
    format!(
        "before: {}, repeated: {}, after: {}, nested: {nested}, ignore_case: {ignore_case}",
        bytes(before),
        option(repeated.map(|lengths| format!("{lengths:?}"))),
        bytes(after)
    )
}
