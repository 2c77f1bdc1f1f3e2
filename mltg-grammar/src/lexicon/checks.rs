//! What is wrong or doubtful in a lexer as a whole.

use mltg_runtime::characters::quotable;
use mltg_runtime::lexer::{LexState, LexerTables, ModeChange, ModeId, Pattern, Yield};
use mltg_runtime::suggest::did_you_mean;

use super::pattern::Form;
use super::rules::{Rank, Rule, Rules};
use super::section::{Entry, LexerSection, Subject, WhiteSpace, Written};
use super::{TokenName, TokenUse};
use crate::report::{Report, error, warning};

struct Checker<'a> {
    section: &'a LexerSection,
    tokens: &'a [TokenUse],
    rules: &'a Rules,
    tables: &'a LexerTables,
    report: &'a mut Report,
}

pub fn run(
    section: &LexerSection,
    tokens: &[TokenUse],
    rules: &Rules,
    tables: &LexerTables,
    samples: &[Option<Vec<u8>>],
    report: &mut Report,
) {
    let mut checker = Checker { section, tokens, rules, tables, report };
    if !section.is_use_unknown {
        checker.unused();
    }
    checker.settings();
    for entry in &section.entries {
        checker.entry(entry);
    }
    for form in section.classes.iter().flat_map(|class| &class.forms) {
        checker.plain_string(&form.opening);
    }
    // A pattern with a mistake is left out, and all that follows from that would be no news.
    if !checker.report.has_errors() {
        checker.unreachable_modes();
        checker.losers(samples);
        checker.line_ends();
    }
}

impl Checker<'_> {
    fn is_used(&self, subject: &Subject) -> bool {
        self.tokens.iter().any(|used| used.is(subject, self.section))
    }

    fn matched(&self, mode: usize, text: &[u8]) -> Option<&Pattern> {
        let start = self.tables.start(ModeId::new(mode));
        let step = |state: LexState, &byte: &u8| self.tables.step(state, byte);
        self.tables.accepted(text.iter().fold(start, step))
    }

    fn skips(&self, mode: usize, text: &[u8]) -> bool {
        self.matched(mode, text).is_some_and(|pattern| pattern.yields == Yield::Blank)
    }

    fn unused(&mut self) {
        for name in self.section.classes.iter().map(|class| &class.name) {
            if !self.is_used(&Subject::Class(name.text.clone())) {
                let message = format!("the syntax never uses the class `${}`", name.text);
                let note = "it takes no part in the lexer; to pass over such text, use `skip`";
                self.report.add(warning(name.span, message).with_note(note));
            }
        }
        for soft in &self.section.soft {
            if !self.is_used(&Subject::Literal(soft.bytes.clone())) {
                let message = format!("the syntax never uses `{}`", quotable(&soft.bytes));
                self.report.add(warning(soft.span, message));
            }
        }
    }

    fn settings(&mut self) {
        if let Some(span) = self.section.preprocessor.filter(|_| self.section.bytes) {
            self.report
                .add(error(span, "the preprocessor reads text, but this lexer says `bytes`"));
        }
        if let Some((_, span)) = self.section.margins.filter(|_| !self.skips(0, b" ")) {
            self.report.add(
                warning(span, "text outside the columns counts as blanks, which are not skipped")
                    .with_hint("let the white space include a blank"),
            );
        }
    }

    fn entry(&mut self, entry: &Entry) {
        match &entry.subject {
            Subject::Class(name) if !self.section.class_names().contains(&name.as_str()) => {
                let near = did_you_mean(name, self.section.class_names());
                let message = format!("there is no class `${name}`");
                self.report.add(error(entry.span, message).with_help(near));
            }
            Subject::Class(name)
                if !self.section.defines(name) && !self.is_used(&entry.subject) =>
            {
                self.report.add(warning(entry.span, format!("the syntax never uses `${name}`")));
            }
            Subject::Literal(text) if !self.is_used(&entry.subject) => {
                let message = format!("the syntax never uses `{}`", quotable(text));
                self.report.add(warning(entry.span, message).with_note("it is not a token"));
            }
            Subject::Comment { form, .. } => {
                if let Ok(form) = Form::new(form, self.section) {
                    self.comment(entry, &form);
                }
            }
            Subject::Skip(form) => self.plain_string(&form.opening),
            Subject::WhiteSpace(kind) => {
                if let WhiteSpace::Own(written) = kind {
                    self.plain_string(written);
                }
                let mut earlier = self.section.entries.iter().take_while(|e| e.span != entry.span);
                let is_rival = |other: &&Entry| {
                    other.mode == entry.mode && matches!(other.subject, Subject::WhiteSpace(_))
                };
                if let Some(rival) = earlier.find(is_rival) {
                    self.report.add(
                        error(entry.span, "`whitespace` is given twice")
                            .with_related(rival.span, "first given here")
                            .with_hint("add more with `skip`"),
                    );
                }
            }
            Subject::Class(_) | Subject::Literal(_) => {}
        }
    }

    fn plain_string(&mut self, written: &Written) {
        let text = written.literal.text();
        let is_class = text.starts_with('[') && text.ends_with(']') && text.len() > 3;
        let signs = ["]+", "]*", "]?", ")+", ")*", ".*", ".+", "\\d", "\\w", "\\s", "a-z", "0-9"];
        if !written.is_pattern && (is_class || signs.iter().any(|sign| text.contains(sign))) {
            self.report.add(
                warning(written.literal.span, "this looks like a pattern, but is exact text")
                    .with_hint("write a pattern as a raw string, r\"…\""),
            );
        }
    }

    fn comment(&mut self, entry: &Entry, form: &Form) {
        let Some(opening) = form.exact_text() else { return };
        for (used, homes) in self.tokens.iter().zip(&self.rules.homes) {
            let TokenName::Literal(text) = &used.token else { continue };
            let head = text.get(..opening.len());
            if head.is_some_and(|head| self.section.same_text(head, opening))
                && homes.iter().any(|&(mode, _)| mode == entry.mode)
            {
                let note = match form.until {
                    None => "the comment is longer and wins, unless the line ends there",
                    Some(_) => "the literal wins, so no comment can start with this text",
                };
                self.report.add(
                    warning(used.span, format!("`{}` starts like a comment", quotable(text)))
                        .with_related(entry.span, "this comment")
                        .with_note(note),
                );
            }
        }
    }

    fn unreachable_modes(&mut self) {
        let mut is_entered = vec![false; self.section.modes.len() + 1];
        let mut waiting = vec![0];
        while let Some(mode) = waiting.pop() {
            if !std::mem::replace(&mut is_entered[mode], true) {
                let own = self.rules.list.iter().filter(|rule| rule.mode == mode);
                waiting.extend(own.filter_map(|rule| match rule.pattern.change {
                    ModeChange::Push(next) => Some(next.index()),
                    _ => None,
                }));
            }
        }
        for (mode, name) in (1..).zip(&self.section.modes).filter(|(mode, _)| !is_entered[*mode]) {
            let is_lost = |homes: &[(usize, ModeChange)]| {
                homes[0].0 == mode && homes.iter().all(|&(mode, _)| !is_entered[mode])
            };
            let lost = self.tokens.iter().zip(&self.rules.homes).find(|(_, homes)| is_lost(homes));
            let cause = format!("no token enters the mode `{}`", name.text);
            let diagnostic = match lost {
                Some((used, _)) => error(used.span, "the lexer can never produce this token")
                    .with_related(name.span, cause),
                None => warning(name.span, cause),
            };
            let help = format!("say which token does, as in `\"(\" push {};`", name.text);
            self.report.add(diagnostic.with_help(help));
        }
    }

    fn losers(&mut self, samples: &[Option<Vec<u8>>]) {
        let note = "a literal or an earlier pattern matches every text that it matches";
        let is_trivia = |rule: &&Rule| {
            rule.rank != Rank::WhiteSpace && !matches!(rule.pattern.yields, Yield::Token(_))
        };
        for rule in self.rules.list.iter().filter(is_trivia).filter(|rule| !rule.wins) {
            let what = if rule.pattern.yields == Yield::Comment { "comment" } else { "`skip`" };
            self.report.add(
                warning(rule.span, format!("this {what} can never win"))
                    .with_note(note)
                    .with_hint("write it before the class that takes its text"),
            );
        }
        for (used, _) in self.tokens.iter().zip(samples).filter(|(_, sample)| sample.is_none()) {
            let TokenName::Class(name) = &used.token else { continue };
            if name == "NL" && self.skips_line_ends() {
                continue;
            }
            let span = self.section.class(name).map_or(used.span, |class| class.name.span);
            self.report.add(
                warning(span, format!("`${name}` can never win"))
                    .with_note(note)
                    .with_hint("define the narrower class first"),
            );
        }
    }

    fn skips_line_ends(&self) -> bool {
        let mut homes = self.tables.newline.iter().flat_map(|kind| &self.rules.homes[kind.index()]);
        homes.any(|&(mode, _)| self.skips(mode, b" \n"))
    }

    fn line_ends(&mut self) {
        if let Some(newline) = self.tables.newline.filter(|_| self.skips_line_ends()) {
            self.report.add(
                warning(self.tokens[newline.index()].span, "a line end after a blank is skipped")
                    .with_hint("leave line ends out of the `whitespace` and `skip` patterns"),
            );
        }
    }
}
