//! A lexer with no parser.

use mltg_grammar::lexicon::{LexerSection, Lexicon, TokenName, TokenUse};
use mltg_grammar::read::{Cursor, tokenize};
use mltg_grammar::report::Report;
use mltg_runtime::lexer::{Lexed, Lexer, within_margins};
use mltg_runtime::span::Span;
use mltg_runtime::tables::{DenseMoves, MoveCodes, Moves, Outline, Tables, Terminal};

pub struct Built {
    pub section: LexerSection,
    pub tables: Tables,
    pub report: Report,
}

/// `names` are the syntax's tokens: `$NAME` for a class, and any other text for a literal.
pub fn build<'a>(text: &str, names: impl IntoIterator<Item = &'a str>) -> Built {
    let (mut section, mut report) = (LexerSection::default(), Report::default());
    section.read(Cursor::new(text, &tokenize(text).unwrap()), &mut report);
    let (mut tokens, mut outline) = (Vec::new(), Outline::default());
    for name in std::iter::once("$END").chain(names) {
        let (token, spelling) = match name.strip_prefix('$') {
            Some("END") => (TokenName::End, name.to_owned()),
            Some(class) if class.starts_with(char::is_uppercase) => {
                (TokenName::Class(class.into()), name.to_owned())
            }
            _ => (TokenName::Literal(name.into()), format!("\"{name}\"")),
        };
        outline.spellings.push(spelling.as_bytes());
        tokens.push(TokenUse { token, span: Span::default() });
    }
    let lexicon = Lexicon::build(&section, &tokens, &mut report);
    let tables = Tables {
        chains: Default::default(),
        terminals: tokens.len() as u16,
        codes: MoveCodes { states: 0, productions: 0 },
        moves: Moves::Dense(DenseMoves { token_columns: 0, states: 0, cells: Default::default() }),
        shapes: Default::default(),
        lookahead: Default::default(),
        soft: lexicon.soft,
        outline: Outline { samples: lexicon.samples, ..outline },
        lexer: lexicon.tables,
    };
    Built { section, tables, report }
}

/// A lexer that must give no message. Blanks separate its `names`.
pub fn lexer(text: &str, names: &str) -> Built {
    let built = build(text, names.split_whitespace());
    assert!(built.report.diagnostics.is_empty(), "{:?}", built.report);
    built
}

impl Built {
    pub fn name(&self, kind: Terminal) -> String {
        match self.tables.soft_choices(kind) {
            Some([keyword, class]) => format!("{}|{}", self.name(keyword), self.name(class)),
            None if kind == self.tables.invalid() => "?".to_owned(),
            None => {
                let outline = &self.tables.outline;
                outline.literal(kind).unwrap_or(outline.spelling(kind)).to_owned()
            }
        }
    }

    pub fn lexed(&self, input: &[u8]) -> Lexed {
        let (mut lexed, input) = (Lexed::default(), within_margins(&self.tables.lexer, input));
        Lexer::new(&self.tables, &input).read_into(&mut lexed, usize::MAX);
        lexed
    }

    /// Each token's kind, with its text in brackets if that is different.
    pub fn tokens(&self, input: impl AsRef<[u8]>) -> String {
        let mut tokens = self.lexed(input.as_ref()).tokens;
        assert_eq!(tokens.pop().map(|last| last.kind), Some(Terminal::END));
        let shown = tokens.iter().map(|token| {
            let text = input.as_ref().get(token.span.range()).unwrap_or_default();
            let (name, text) = (self.name(token.kind), String::from_utf8_lossy(text));
            if name == text { name } else { format!("{name}({text})") }
        });
        shown.collect::<Vec<_>>().join(" ")
    }

    /// Each lexical error, after the text that it marks.
    pub fn faults(&self, input: &str) -> Vec<String> {
        let faults = self
            .lexed(input.as_bytes())
            .faults
            .into_iter()
            .map(|fault| fault.diagnostic(input.as_bytes()));
        faults.map(|fault| format!("{}: {}", &input[fault.span.range()], fault.message)).collect()
    }
}
