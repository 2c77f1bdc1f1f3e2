//! lrpar, on the yacc twin of a grammar and on the very tokens that MLTG reads.

use cfgrammar::NewlineCache;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::{LexParseError, Lexeme, RTParserBuilder};
use lrtable::{Minimiser, StateTable, from_yacc};
use mltg_benchmarks::cpu_seconds;
use mltg_runtime::tables::{Tables, Terminal};
use mltg_runtime::token::Token;

use crate::language::Parse;

pub struct Peer {
    grammar: YaccGrammar<u32>,
    table: StateTable<u32>,
    /// For each of MLTG's terminals, lrpar's.
    kinds: Vec<u32>,
}

impl Peer {
    /// `scanner` is the twin's flex file, which says what it calls each literal.
    pub fn new(yacc: &str, scanner: &str, tables: &Tables) -> Self {
        let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
        let grammar = YaccGrammar::new(kind, yacc).expect("lrpar reads the twin");
        let (_, table) = from_yacc(&grammar, Minimiser::Pager).expect("lrpar takes the twin");
        let name = |kind: Terminal| {
            let spelling = tables.outline.spelling(kind);
            let Some(literal) = tables.outline.literal(kind) else {
                return spelling.replace("$ID", "$NAME").replace('$', "T_");
            };
            let rule = scanner.lines().find_map(|line| {
                line.strip_prefix(spelling)?.trim().strip_prefix("return ")?.strip_suffix(';')
            });
            rule.unwrap_or(literal).to_owned()
        };
        let kinds = tables.all_terminals().map(|kind| match grammar.token_idx(&name(kind)) {
            Some(index) => index.0,
            None if kind == Terminal::END => grammar.eof_token_idx().0,
            None => panic!("the twin has no {}", name(kind)),
        });
        Self { kinds: kinds.collect(), grammar, table }
    }

    pub fn parse(&self, tokens: &[Token]) -> Parse {
        let lexemes = tokens.iter().map(|token| {
            let range = token.span.range();
            Ok(DefaultLexeme::new(self.kinds[token.kind.index()], range.start, range.len()))
        });
        let lexer: LRNonStreamingLexer<'_, '_, DefaultLexerTypes<u32>> =
            LRNonStreamingLexer::new("", lexemes.collect(), NewlineCache::new());
        let start = cpu_seconds();
        let (_, errors) =
            RTParserBuilder::new(&self.grammar, &self.table).parse_map(&lexer, &|_| (), &|_, _| ());
        let seconds = cpu_seconds() - start;
        let gave_up = errors.iter().any(|error| match error {
            LexParseError::ParseError(error) => error.repairs().is_empty(),
            LexParseError::LexError(_) => true,
        });
        Parse { messages: errors.len(), gave_up, seconds, kinds: Vec::new() }
    }
}
