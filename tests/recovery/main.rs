//! Recovery from syntax errors, and its messages.

mod earley;
mod lexical;
mod limits;
mod messages;
mod microprograms;
mod modes;
mod properties;
mod random;
mod values;

use mltg::Errors;
use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_runtime::lexer::{Lexed, Lexer};
use mltg_runtime::parse::Sentence;
use mltg_runtime::source::{Source, SourceFile};
use mltg_runtime::tables::{StateId, Tables, Terminal};
use mltg_runtime::token::Token;
use mltg_runtime::tree::Tree;

const JSON: &str = include_str!("../../examples/json/json.mltg");
const LUA: &str = include_str!("../../examples/lua/lua.mltg");

/// A description, run as `mltg parse` runs it.
struct Language(Tables);

struct Parsed {
    errors: Errors,
    /// The repaired tokens. A correct text has none.
    tokens: Vec<Token>,
    is_complete: bool,
    fallbacks: usize,
    work: u64,
}

impl Language {
    fn try_new(description: &str) -> Option<Self> {
        Description::compile(description, &mut Report::default()).map(|it| Self(it.tables))
    }

    fn new(description: &str) -> Self {
        Self::try_new(description).expect("the description checks")
    }

    fn parse(&self, text: impl AsRef<[u8]>) -> Parsed {
        self.parse_up_to(text.as_ref(), usize::MAX)
    }

    fn parse_up_to(&self, text: &[u8], max_errors: usize) -> Parsed {
        let source = Source::single(match self.0.lexer.bytes {
            true => SourceFile::from_bytes("in", text),
            false => SourceFile::decode("in", text.to_vec()),
        });
        let sentence = Sentence::check(&self.0, &source, StateId(0), max_errors);
        let repaired = sentence.repaired();
        if let Some(text) = str::from_utf8(text).ok().filter(|text| text.len() < 1000) {
            let tree = Tree::<()>::of_sentence(&self.0, &[], text, &sentence, Default::default());
            assert_eq!(tree.to_string(), text, "the tree is lossless");
        }
        Parsed {
            errors: Errors::locate(sentence.errors().to_vec(), &source),
            tokens: repaired.map_or(Vec::new(), |it| it.tokens.clone()),
            is_complete: sentence.is_complete(),
            fallbacks: repaired.map_or(0, |it| it.fallbacks),
            work: repaired.map_or(0, |it| it.work),
        }
    }

    /// The tokens of `text`, without the end of input.
    fn tokens(&self, text: &str) -> Vec<Token> {
        let mut lexed = Lexed::default();
        Lexer::new(&self.0, text.as_bytes()).read_into(&mut lexed, usize::MAX);
        lexed.tokens.pop();
        lexed.tokens
    }

    fn sample(&self, kind: Terminal) -> &str {
        self.0.outline.samples.text(kind.index())
    }

    /// Each error as its place and message, and after a `|` each, its labels and help.
    fn told(&self, text: impl AsRef<[u8]>) -> Vec<String> {
        let told = |error: &mltg::Error| {
            let diagnostic = error.diagnostic();
            let mut line = format!("{}:{} {}", error.line(), error.column(), error.message());
            let labels = diagnostic.related.iter().map(|related| &related.label);
            for part in diagnostic.label.iter().chain(labels).chain(error.help()) {
                line += &format!(" | {part}");
            }
            line
        };
        self.parse(text).errors.iter().map(told).collect()
    }

    /// A case in `file` is a line `> ` with a text, in which `¶` is a line end, and then what it is
    /// told. With `MLTG_BLESS` set, the file is brought up to date.
    fn check(&self, file: &str) {
        let path = format!("{}/tests/recovery/{file}", env!("CARGO_MANIFEST_DIR"));
        let cases = std::fs::read_to_string(&path).unwrap();
        let texts = cases.lines().filter_map(|line| line.strip_prefix("> "));
        let case =
            |text: &str| format!("> {text}\n{}\n", self.told(text.replace('¶', "\n")).join("\n"));
        let actual: String = texts.map(case).collect();
        if std::env::var_os("MLTG_BLESS").is_some() {
            return std::fs::write(path, actual).unwrap();
        }
        assert!(actual.trim() == cases.trim(), "the messages are now:\n{actual}");
    }

    /// `text` with one of its tokens deleted, or another put before it or in its place. No line
    /// end is touched.
    fn spoil(&self, text: &str, token: Token, rng: &mut fastrand::Rng) -> String {
        let range = token.span.range();
        let new = self.sample(Terminal(rng.u16(1..self.0.terminals))).trim();
        let (new, rest) = [("", range.end), (new, range.start), (new, range.end)][rng.usize(..3)];
        format!("{} {new} {}", &text[..range.start], &text[rest..])
    }
}
