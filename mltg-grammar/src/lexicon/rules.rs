//! What each mode matches, and what a match means.

use std::collections::HashMap;

use mltg_runtime::lexer::{Closer, Keywords, LexerTables, ModeChange, ModeId, Pattern, Yield};
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;
use mltg_runtime::tables::{NONE, Terminal};
use regex_syntax::hir::{Hir, Repetition};

use super::dfa::{Dfa, MOST_STATES, MOST_WORK, Standing};
use super::nfa::{Nfa, NodeId};
use super::pattern::{self, Form};
use super::section::{Change, Entry, LexerSection, Subject, WhiteSpace};
use super::{TokenName, TokenUse, built_in, minimise};
use crate::report::{Fallible, Report, error};

/// Who wins a tie, first to last. Within a rank, what is written earlier wins.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rank {
    Literal,
    Own,
    LineComment,
    BuiltIn,
    /// A soft keyword, in those of its spellings that no class matches.
    Leftover,
    Glued,
    WhiteSpace,
}

pub struct Rule {
    pub mode: usize,
    pub pattern: Pattern,
    pub rank: Rank,
    pub span: Span,
    /// Whether there is a text that it wins. It is known once the tables are made.
    pub wins: bool,
}

#[derive(Default)]
pub struct Rules {
    pub list: Vec<Rule>,
    pub forms: Vec<Vec<Form>>,
    pub keywords: Vec<Keywords>,
    /// For each terminal, the modes that have it, and what it does there.
    pub homes: Vec<Vec<(usize, ModeChange)>>,
    closers: Vec<Closer>,
    newline: Option<Terminal>,
    nfa: Nfa,
    starts: Vec<Vec<NodeId>>,
}

pub fn plain(yields: Yield, change: ModeChange) -> Pattern {
    Pattern { yields, keywords: None, closer: None, change, glued: false }
}

impl Rules {
    /// All the rules but those of literals and of the usual white space.
    pub fn new(section: &LexerSection, tokens: &[TokenUse], report: &mut Report) -> Fallible<Self> {
        let newline = tokens.iter().position(|used| used.is_class("NL"));
        let mut rules = Self {
            forms: vec![Vec::new(); tokens.len()],
            homes: homes(section, tokens, report),
            newline: newline.map(Terminal::new),
            nfa: Nfa { nodes: Vec::new(), is_text: !section.bytes },
            starts: vec![Vec::new(); section.modes.len() + 1],
            ..Self::default()
        };
        for class in &section.classes {
            let forms = class.forms.iter().filter_map(|form| report.take(Form::new(form, section)));
            let forms = forms.collect();
            if let Some(index) = tokens.iter().position(|used| used.is_class(&class.name.text)) {
                rules.add_class(Terminal::new(index), forms, Rank::Own)?;
            }
        }
        for entry in &section.entries {
            if let Some(Some((form, yields, rank))) = report.take(trivia(entry, section)) {
                rules.add(entry.mode, &form, plain(yields, ModeChange::Stay), rank)?;
            }
        }
        for (name, text) in built_in::CLASSES.into_iter().filter(|(name, _)| !section.defines(name))
        {
            let Some(index) = tokens.iter().position(|used| used.is_class(name)) else { continue };
            let span = tokens[index].span;
            let form = |text| -> Fallible<Form> {
                Ok(Form { hir: pattern::parse(text, span, section.bytes)?, until: None, span })
            };
            rules.add_class(Terminal::new(index), vec![form(text)?], Rank::BuiltIn)?;
            for (mode, _) in rules.homes[index].clone().into_iter().filter(|_| name == "NUM") {
                let invalid = plain(Yield::Token(Terminal::new(tokens.len())), ModeChange::Stay);
                let glued = Pattern { glued: true, ..invalid };
                rules.add(mode, &form(built_in::GLUED_NUMBER)?, glued, Rank::Glued)?;
            }
        }
        Ok(rules)
    }

    fn add_class(&mut self, class: Terminal, forms: Vec<Form>, rank: Rank) -> Fallible<()> {
        for (mode, change) in self.homes[class.index()].clone() {
            for form in &forms {
                self.add(mode, form, plain(Yield::Token(class), change), rank)?;
            }
        }
        self.forms[class.index()] = forms;
        Ok(())
    }

    pub fn add(
        &mut self,
        mode: usize,
        form: &Form,
        mut pattern: Pattern,
        rank: Rank,
    ) -> Fallible<()> {
        if let Some(closer) = &form.until {
            pattern.closer = Some(self.closers.len() as u16);
            self.closers.push(closer.clone());
        }
        let first =
            self.nfa.add(self.list.len(), &form.hir, rank == Rank::LineComment, form.span)?;
        self.starts[mode].push(first);
        self.list.push(Rule { mode, pattern, rank, span: form.span, wins: false });
        Ok(())
    }

    /// A blank that can start something else is skipped alone, so that no run of blanks hides it.
    fn add_white_space(&mut self, mode: usize) -> Fallible<()> {
        let mut starts_more = [false; 256];
        for &first in &self.starts[mode] {
            self.nfa.mark_first_bytes(first, &mut starts_more);
        }
        let (alone, in_runs): (Vec<u8>, Vec<u8>) =
            built_in::WHITE_SPACE.iter().partition(|&&byte| starts_more[usize::from(byte)]);
        let sub = Box::new(pattern::any_of(in_runs));
        let run = Hir::repetition(Repetition { min: 1, max: None, greedy: true, sub });
        let hir = Hir::alternation(vec![run, pattern::any_of(alone)]);
        let form = Form { hir, until: None, span: Span::default() };
        self.add(mode, &form, plain(Yield::Blank, ModeChange::Stay), Rank::WhiteSpace)
    }

    pub fn automaton(&self) -> Fallible<Dfa> {
        let standing = |(index, rule): (usize, &Rule)| Standing {
            rank: match rule.rank {
                Rank::Own => (Rank::Own as u8, rule.span.start as usize, index),
                rank => (rank as u8, 0, index),
            },
            opens_block: rule.pattern.closer.is_some(),
        };
        let standings: Vec<_> = self.list.iter().enumerate().map(standing).collect();
        Ok(Dfa::new(&self.nfa, &self.starts, &standings).map_err(|excess| {
            let limit = match excess.by_states {
                true => format!("states, {MOST_STATES}"),
                false => format!("the work of building it, {MOST_WORK}"),
            };
            error(self.list[excess.rule].span, format!("the lexer passes the limit on {limit}"))
                .with_hint(
                    "simplify this pattern: a large count is costly, most of all after a `*`",
                )
        })?)
    }

    pub fn tables(&mut self, section: &LexerSection) -> Fallible<LexerTables> {
        for mode in 0..self.starts.len() {
            let mut own = section.entries.iter().rev().filter(|entry| entry.mode == mode);
            let is_usual = own.find_map(|entry| match &entry.subject {
                Subject::WhiteSpace(kind) => Some(matches!(kind, WhiteSpace::Usual)),
                _ => None,
            });
            if is_usual.unwrap_or(mode == 0) {
                self.add_white_space(mode)?;
            }
        }
        let dfa = self.automaton()?;
        dfa.accepts.iter().flatten().for_each(|&rule| self.list[rule].wins = true);
        let (mut patterns, mut numbers) = (Vec::new(), HashMap::new());
        let mut label = |rule: usize| {
            *numbers.entry(self.list[rule].pattern).or_insert_with_key(|&pattern| {
                patterns.push(pattern);
                patterns.len() as u16 - 1
            })
        };
        let labels: Vec<u16> =
            dfa.accepts.iter().map(|rule| rule.map_or(NONE, &mut label)).collect();
        Ok(LexerTables {
            patterns: patterns.into(),
            keywords: self.keywords.clone().into(),
            closers: self.closers.clone().into(),
            newline: self.newline,
            margins: section.margins.map(|(margins, _)| margins),
            first_line: section.first_line.clone().unwrap_or_default().into(),
            bytes: section.bytes,
            ..minimise::tables(&dfa, &labels)
        })
    }
}

/// What `entry` skips, if anything.
fn trivia(entry: &Entry, section: &LexerSection) -> Fallible<Option<(Form, Yield, Rank)>> {
    Ok(match &entry.subject {
        Subject::Skip(form) => Some((Form::new(form, section)?, Yield::Blank, Rank::Own)),
        Subject::WhiteSpace(WhiteSpace::Own(written)) => {
            let (hir, span) = (pattern::meaning(written, section)?, written.literal.span);
            Some((Form { hir, until: None, span }, Yield::Blank, Rank::WhiteSpace))
        }
        Subject::Comment { form, nested } => {
            let mut form = Form::new(form, section)?;
            let opening = form.exact_text().map(<[u8]>::to_vec);
            if *nested && opening.is_none() {
                Err(error(form.span, "a nested comment opens with exact text, not a pattern"))?;
            }
            if let Some(opening) = &opening {
                form.hir = pattern::exact(opening, section.ignore_case);
            }
            if let (Some(closer), Some(opening)) = (&mut form.until, &opening) {
                if *nested && section.same_text(opening, &closer.before) {
                    Err(error(entry.span, "a comment that opens and closes alike cannot nest"))?;
                }
                let has_letters =
                    opening.iter().chain(&*closer.before).any(u8::is_ascii_alphabetic);
                (closer.nested, closer.ignore_case) = (*nested, section.ignore_case && has_letters);
            }
            let is_line = opening.is_some() && form.until.is_none();
            Some((form, Yield::Comment, if is_line { Rank::LineComment } else { Rank::Own }))
        }
        _ => None,
    })
}

fn homes(
    section: &LexerSection,
    tokens: &[TokenUse],
    report: &mut Report,
) -> Vec<Vec<(usize, ModeChange)>> {
    let mut homes = vec![Vec::new(); tokens.len()];
    for entry in &section.entries {
        let change = match &entry.change {
            Change::Stay => ModeChange::Stay,
            Change::Pop => ModeChange::Pop,
            Change::Push(name) => {
                let mode = section.mode_named(&name.text).ok_or_else(|| {
                    error(name.span, format!("there is no mode `{}`", name.text))
                        .with_help(did_you_mean(&name.text, section.mode_names()))
                        .into()
                });
                ModeChange::Push(ModeId::new(report.take(mode).unwrap_or_default()))
            }
        };
        let Some(index) = tokens.iter().position(|used| used.is(&entry.subject, section)) else {
            continue;
        };
        match homes[index].iter_mut().find(|(mode, _)| *mode == entry.mode) {
            None => homes[index].push((entry.mode, change)),
            Some((_, known @ ModeChange::Stay)) => *known = change,
            Some((_, known)) if [*known, ModeChange::Stay].contains(&change) => {}
            Some(_) => report.add(error(entry.span, "this token already changes this mode")),
        }
    }
    for homeless in homes.iter_mut().filter(|homes| homes.is_empty()) {
        homeless.push((0, ModeChange::Stay));
    }
    homes
}

impl TokenUse {
    pub(super) fn is_class(&self, name: &str) -> bool {
        matches!(&self.token, TokenName::Class(own) if own == name)
    }

    pub(super) fn is(&self, subject: &Subject, section: &LexerSection) -> bool {
        match (subject, &self.token) {
            (Subject::Class(name), _) => self.is_class(name),
            (Subject::Literal(text), TokenName::Literal(own)) => section.same_text(text, own),
            _ => false,
        }
    }
}
