//! The stages from a description's text to its tables, one after the other.

use mltg_runtime::lexer::{LexState, LexerTables};
use mltg_runtime::parse::Role;
use mltg_runtime::preprocess::Dialect;
use mltg_runtime::tables::Tables;

use crate::attributes::{self, model::Attributes};
use crate::bnf::{BnfId, Terminal};
use crate::grammar::{Grammar, Header};
use crate::hardware::Hardware;
use crate::lexicon::{Form, LexerSection, Lexicon, TokenName};
use crate::lower::plan::Plan;
use crate::lower::{Lowered, lower};
use crate::lr::{Automaton, Explanation};
use crate::machine::Definition;
use crate::read::{Cursor, Token, sections, tokenize};
use crate::report::{Report, error};
use crate::resolve::{Written, resolve};
use crate::script::Program;

/// The largest description, in bytes.
const MOST_BYTES: usize = 8 << 20;

/// A description whose names and types have been checked. It may have mistakes.
pub struct Resolved {
    pub text: String,
    pub tokens: Vec<Token>,
    pub header: Header,
    pub lexer: LexerSection,
    pub hardware: Hardware,
    pub grammar: Grammar,
    pub program: Program,
    pub machine: Option<Definition>,
    pub attributes: Option<Attributes>,
    lexicon: Lexicon,
}

/// The automaton of a grammar, which may have conflicts.
pub struct Analysis {
    pub lowered: Lowered,
    pub automaton: Automaton,
    pub explanations: Vec<Explanation>,
}

/// A description with no error.
pub struct Description {
    pub resolved: Resolved,
    pub lowered: Lowered,
    pub tables: Tables,
    /// For each production of the tables, the one of `lowered`.
    pub origins: Vec<Option<BnfId>>,
}

impl Resolved {
    pub fn read(text: &str, report: &mut Report) -> Option<Self> {
        if text.len() > MOST_BYTES {
            report.add(error(
                Default::default(),
                format!("this passes the limit on a description's size, {} MiB", MOST_BYTES >> 20),
            ));
            return None;
        }
        let tokens = report.take(tokenize(text))?;
        let outcome = sections::read(Cursor::new(text, &tokens), report);
        let mut sections = report.take(outcome)?;
        let hardware =
            std::mem::take(&mut sections.hardware).check(sections.lexer.ignore_case, report);
        sections.lexer.soften_facilities(&hardware, report);
        let (grammar, program) =
            resolve(Written { text, tokens: &tokens }, &sections, &hardware, report);
        let lexicon = match grammar.external {
            None => {
                // The part that could not be read may use any class.
                sections.lexer.is_use_unknown = sections.is_partial;
                Lexicon::build(&sections.lexer, &grammar.tokens, report)
            }
            Some(_) => external_lexicon(&grammar),
        };
        let machine = Definition::new(sections.machine, sections.items, &hardware, report);
        let (header, lexer) = (sections.header, sections.lexer);
        let attributes =
            attributes::check((text, &tokens), &header, &sections.attributes, &grammar, report);
        Some(Self {
            text: text.to_owned(),
            tokens,
            header,
            lexer,
            hardware,
            grammar,
            program,
            machine,
            attributes,
            lexicon,
        })
    }

    /// They are of no use if the description has a mistake.
    pub fn lexer_tables(&self) -> &LexerTables {
        &self.lexicon.tables
    }

    /// Nothing if the syntax itself has mistakes. Those in other sections do not hide its conflicts.
    pub fn analyse(&self, report: &mut Report) -> Option<Analysis> {
        if !self.grammar.is_sound {
            return None;
        }
        let (lowered, automaton) = report.take(lower(&self.grammar, &self.text))?;
        let explanations = automaton.check(&lowered.bnf, report);
        Some(Analysis { lowered, automaton, explanations })
    }

    /// The parser's tables, unless `report` has an error.
    pub fn tables(
        &self,
        analysis: &Analysis,
        report: &mut Report,
    ) -> Option<(Tables, Vec<Option<BnfId>>)> {
        if report.has_errors() {
            return None;
        }
        let Lexicon { tables: lexer, soft, samples, .. } = self.lexicon.clone();
        let terminals = self.grammar.tokens.len();
        let mut parser = report.take(
            analysis.automaton.tables(&analysis.lowered.bnf, terminals + 1 + soft.len() / 2),
        )?;
        parser.outline.samples = samples;
        let crate::lr::ParserTables { codes, moves, shapes, lookahead, outline, origins, .. } =
            parser;
        let (terminals, chains) = (terminals as u16, Default::default());
        let mut tables =
            Tables { terminals, codes, moves, shapes, chains, lookahead, soft, outline, lexer };
        tables.chains = crate::lr::chains(&tables, &|production| {
            let plan = origins[production.index()].map(|id| &analysis.lowered.plans[id.index()]);
            plan.is_some_and(|plan| plan.role == Role::Whole && plan.is_idle())
        });
        crate::shortest::avoid_unreal_tokens(&mut tables);
        Some((tables, origins))
    }

    /// What the preprocessor needs. Without `preprocess` or `define` it serves only for `-D`.
    pub fn dialect(&self) -> Dialect {
        let lexer = self.lexicon.tables.clone();
        let mut dialect = self.lexer.dialect().unwrap_or_default();
        // A quote opens a string only if it is no token alone, and some token starts with it.
        dialect.quotes.retain(|&quote| {
            let state = (!lexer.starts.0.is_empty())
                .then(|| lexer.step(lexer.start(Default::default()), quote as u8));
            state.is_none_or(|it| {
                it != LexState::DEAD && lexer.accepted(it).is_none_or(|it| it.closer.is_some())
            })
        });
        Dialect { lexer, ..dialect }
    }

    /// The patterns of a class. A literal has none.
    pub fn forms(&self, terminal: Terminal) -> &[Form] {
        &self.lexicon.forms[terminal.index()]
    }
}

impl Description {
    /// Nothing if there is an error. `report` gets every message.
    pub fn compile(text: &str, report: &mut Report) -> Option<Self> {
        Self::complete(Resolved::read(text, report)?, report).ok()
    }

    /// After an error it gives `resolved` back.
    pub fn complete(resolved: Resolved, report: &mut Report) -> Result<Self, Box<Resolved>> {
        let Some(analysis) = resolved.analyse(report) else { return Err(resolved.into()) };
        let Some((tables, origins)) = resolved.tables(&analysis, report) else {
            return Err(resolved.into());
        };
        Ok(Self { resolved, lowered: analysis.lowered, tables, origins })
    }

    /// For each production of the tables, its plan unless it is a start's.
    pub fn plans(&self) -> impl Iterator<Item = Option<&Plan>> {
        self.origins.iter().map(|origin| origin.map(|id| &self.lowered.plans[id.index()]))
    }

    /// For each production of the tables, its role; or nothing if all are whole.
    pub fn roles(&self) -> Vec<Role> {
        let roles: Vec<Role> =
            self.plans().map(|plan| plan.map_or(Role::Whole, |plan| plan.role)).collect();
        if roles.iter().all(|&role| role == Role::Whole) { Vec::new() } else { roles }
    }
}

/// No automaton. A class that a repair makes up reads `1`, which suits a number and a name alike.
fn external_lexicon(grammar: &Grammar) -> Lexicon {
    let mut lexicon =
        Lexicon { forms: vec![Vec::new(); grammar.tokens.len()], ..Lexicon::default() };
    for token in &grammar.tokens {
        lexicon.samples.push(match &token.token {
            TokenName::End => b"",
            TokenName::Literal(bytes) => bytes,
            TokenName::Class(_) => b"1",
        });
    }
    lexicon
}
