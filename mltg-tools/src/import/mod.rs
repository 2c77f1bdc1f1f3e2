//! Turns yacc and lex files into a description.
//!
//! `yacc` and `lex` read; `useless` and `end` make the grammar one that a description can hold;
//! `conflicts` builds its automaton; `spelling` decides how each token is written; `write` prints;
//! `ties` compares the lexer that comes of it with lex's.

mod code;
mod conflicts;
mod end;
mod grammar;
mod guess;
mod lex;
mod names;
mod spelling;
mod ties;
mod useless;
mod write;
mod yacc;

use mltg_grammar::description::Resolved;
use mltg_grammar::report::{Report, error, warning};
use mltg_runtime::Errors;
use mltg_runtime::source::{Source, SourceFile};

use self::lex::{LexFile, Lexer, Loss};
use self::spelling::Spelling;
use self::yacc::printable;

/// The most characters of a pattern that the list of losses shows.
const SHOWN_PATTERN: usize = 40;

#[derive(Debug, Default)]
pub struct Import {
    /// `None` if a file could not be read as yacc or lex. With an error among the messages, it
    /// needs the mend that the error names before it passes `mltg check`.
    pub description: Option<String>,
    pub messages: Errors,
    /// Those of the automaton: Bison's, less its one after the end of input.
    pub states: usize,
    /// The tokens whose spelling neither file gave.
    pub unknown_tokens: usize,
}

pub fn import(yacc: SourceFile<'_>, lex: Option<SourceFile<'_>>) -> Import {
    let (mut yacc_report, mut lex_report) = Default::default();
    let import = convert(&yacc, lex.as_ref(), &mut yacc_report, &mut lex_report);
    let located = |report: Report, file| Errors::locate(report.diagnostics, &Source::single(file));
    let lex_messages = lex.into_iter().zip([lex_report]).flat_map(|(file, report): (_, Report)| {
        Errors::locate(report.diagnostics, &Source::single(file))
    });
    let messages = located(yacc_report, yacc).into_iter().chain(lex_messages).collect();
    Import { messages, ..import.unwrap_or_default() }
}

fn convert(
    yacc: &SourceFile<'_>,
    lex: Option<&SourceFile<'_>>,
    report: &mut Report,
    lex_report: &mut Report,
) -> Option<Import> {
    let lex_text = lex.map(|file| String::from_utf8_lossy(file.bytes()));
    let lex_file = lex_text.as_deref().and_then(|text| lex_report.take(LexFile::read(text)));
    let is_grmtools = lex_file.as_ref().is_some_and(LexFile::is_grmtools);
    let mut grammar = yacc::read(&String::from_utf8_lossy(yacc.bytes()), is_grmtools, report)?;
    useless::remove(&mut grammar, report);
    if report.has_errors() || lex_report.has_errors() {
        return None;
    }
    end::turn_into_rule(&mut grammar);
    conflicts::restore_default_precedence(&mut grammar, report);
    let conflicts = conflicts::count(&grammar, report).unwrap_or_default();
    let mut lexer = lex_file.map(|file| file.lexer(&grammar)).unwrap_or_default();
    let spellings = spelling::choose(&grammar, &mut lexer);
    end::doubt_last_line_end(&grammar, &spellings, report);
    let mut description = write::Description {
        name: names::grammar(yacc.name()),
        origin: [yacc].into_iter().chain(lex).map(base_name).collect::<Vec<_>>().join(" and "),
        grammar: &grammar,
        spellings: &spellings,
        conflicts: &conflicts,
        skips: &lexer.skips,
        ranks_skips: false,
        losses: Vec::new(),
    };
    let mut ties = Vec::new();
    if !report.has_errors() {
        let read = read_back(&description.text(), if lex.is_some() { lex_report } else { report });
        ties.extend(read.iter().flat_map(|read| settle_ties(&mut description, read, &lexer)));
    }
    let losses = lexer.losses.drain(..).chain(ties).collect();
    description.losses = lex.map_or(Vec::new(), |file| list_losses(losses, file, lex_report));
    let description = description.text();
    let unknown = spellings.tokens.iter().filter(|one| matches!(one, Spelling::Unknown(..)));
    Some(Import {
        description: Some(description),
        messages: Errors::default(),
        states: conflicts.states,
        unknown_tokens: unknown.count(),
    })
}

/// Reports a description that passes a limit which yacc and lex do not have.
fn read_back(description: &str, report: &mut Report) -> Option<Resolved> {
    let mut read = Report::default();
    let resolved = Resolved::read(description, &mut read);
    if let Some(first) = read.diagnostics.iter().find(|one| one.is_error()) {
        let message = format!("the description needs a mend: {}", first.message);
        report.add(error(Default::default(), message).with_hint("`mltg check` shows the place"));
    }
    resolved.filter(|_| !read.has_errors())
}

/// Gives skipped text its place among the classes, if fewer ties are then lost; and those that are.
fn settle_ties(
    description: &mut write::Description<'_>,
    read: &Resolved,
    lexer: &Lexer,
) -> Vec<Loss> {
    let lost = ties::lost(read, lexer, description.spellings);
    if !lost.is_empty() {
        description.ranks_skips = true;
        let ranked = read_back(&description.text(), &mut Report::default());
        match ranked.map(|read| ties::lost(&read, lexer, description.spellings)) {
            Some(fewer) if fewer.len() < lost.len() => return fewer,
            _ => description.ranks_skips = false,
        }
    }
    lost
}

fn base_name(file: &SourceFile<'_>) -> String {
    printable(file.name().rsplit(['/', '\\']).next().unwrap_or_default())
}

/// A line for each loss, and a warning for each cause.
fn list_losses(mut losses: Vec<Loss>, file: &SourceFile<'_>, report: &mut Report) -> Vec<String> {
    losses.sort_by_key(|loss| loss.span.start);
    losses.dedup_by_key(|loss| loss.span.start);
    let mut lines = Vec::new();
    for (index, Loss { span, cause }) in losses.iter().enumerate() {
        let pattern = String::from_utf8_lossy(file.bytes().get(span.range()).unwrap_or_default());
        let mut shown: String = pattern.chars().take(SHOWN_PATTERN).collect();
        shown += if shown.len() < pattern.len() { "…" } else { "" };
        let line = file.position(span.start as usize).0;
        lines.push(printable(&format!("line {line}, `{shown}`: {cause}")));
        let is_alike = |other: &&Loss| other.cause == *cause;
        if !losses[..index].iter().any(|other| is_alike(&other)) {
            let message = format!("this rule does not come over as it is: {cause}");
            let warning = warning(*span, printable(&message));
            report.add(match losses[index + 1..].iter().filter(is_alike).count() {
                0 => warning,
                more => warning.with_note(format!("the description lists {more} more like it")),
            });
        }
    }
    lines
}
