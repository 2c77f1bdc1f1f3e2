//! What the lines that start with `#` do.

use super::condition;
use super::definition::{self, macro_name};
use super::problem::{Outcome, Problem, quoted};
use super::reader::Reader;
use super::scan::Scanner;
use super::token::{Site, spelled};
use super::walk::{OpenFile, Walk};
use crate::source::decode::Foreign;
use crate::suggest::nearest;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    Expression,
    Defined,
    Undefined,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Directive {
    Define,
    Undef,
    Include,
    If(Test),
    Elif(Test),
    Else,
    Endif,
    Error,
    Warning,
    Pragma,
}

const DIRECTIVES: [(&str, Directive); 14] = [
    ("define", Directive::Define),
    ("undef", Directive::Undef),
    ("include", Directive::Include),
    ("if", Directive::If(Test::Expression)),
    ("ifdef", Directive::If(Test::Defined)),
    ("ifndef", Directive::If(Test::Undefined)),
    ("elif", Directive::Elif(Test::Expression)),
    ("elifdef", Directive::Elif(Test::Defined)),
    ("elifndef", Directive::Elif(Test::Undefined)),
    ("else", Directive::Else),
    ("endif", Directive::Endif),
    ("error", Directive::Error),
    ("warning", Directive::Warning),
    ("pragma", Directive::Pragma),
];

impl Directive {
    pub fn named(word: &str, scanner: &Scanner<'_>) -> Option<Self> {
        DIRECTIVES.iter().find(|(name, _)| scanner.same_name(name, word)).map(|&(_, found)| found)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    /// No branch has been taken yet.
    Sought,
    /// One has, or the test was faulty.
    Past,
    /// The whole conditional lies in skipped text.
    Unreached,
}

/// An `#if` that waits for its `#endif`.
pub struct Conditional {
    site: Site,
    branch: Branch,
    else_site: Option<Site>,
}

impl Conditional {
    pub fn unclosed(&self) -> Problem {
        Problem::error(self.site, "this conditional has no `#endif` in its file")
    }
}

impl OpenFile {
    pub fn is_skipping(&self) -> bool {
        self.conditionals.last().is_some_and(|open| open.branch != Branch::Taken)
    }
}

impl Walk<'_, '_> {
    /// Obeys the directive from `start` to `reader`. It gives the file to read next, if any.
    pub fn directive(
        &mut self,
        directive: Directive,
        start: usize,
        reader: &mut Reader<'_>,
        file: &mut OpenFile,
    ) -> Outcome<Option<OpenFile>> {
        let (site, written) = (reader.site_from(start), &reader.text[start..reader.at]);
        let may_be_prose = self.scanner.hash_opens_comments() && written.contains([' ', '\t']);
        let help = "this line is read as a directive; to make it a comment, start it with `##`";
        let outcome = match directive {
            Directive::If(_) | Directive::Elif(_) | Directive::Else | Directive::Endif => {
                self.conditional(directive, site, written, reader, file).map(|()| None)
            }
            _ if file.is_skipping() => Ok(None),
            Directive::Include => self.include(site, reader, file),
            Directive::Define => definition::from_directive(reader)
                .and_then(|defined| self.macros.define(defined))
                .map(|()| None),
            Directive::Undef => macro_name(reader)
                .and_then(|name| self.macros.undefine(&name))
                .and_then(|()| line_ends(*reader))
                .map(|()| None),
            Directive::Error => Err(Problem::error(site, message("#error", reader)?)),
            Directive::Warning => Err(Problem::warning(site, message("#warning", reader)?)),
            Directive::Pragma => self.pragma(site, reader, file).map(|()| None),
        };
        outcome.map_err(|problem| if may_be_prose { problem.with_help(help) } else { problem })
    }

    fn conditional(
        &mut self,
        directive: Directive,
        site: Site,
        written: &str,
        reader: &mut Reader<'_>,
        file: &mut OpenFile,
    ) -> Outcome<()> {
        if let Directive::If(_) = directive {
            let branch = if file.is_skipping() { Branch::Unreached } else { Branch::Sought };
            file.conditionals.push(Conditional { site, branch, else_site: None });
        }
        let Some(open) = file.conditionals.last_mut() else {
            return Err(Problem::error(
                site,
                format!("{} has no `#if` before it", quoted(written)),
            ));
        };
        let before = open.branch;
        if before == Branch::Taken {
            open.branch = Branch::Past;
        }
        if directive == Directive::Endif {
            file.conditionals.pop();
            return match reader.token().filter(|_| before != Branch::Unreached) {
                Some(extra) => Err(Problem::warning(extra.site, "text after `#endif` is ignored")),
                None => Ok(()),
            };
        }
        if let Some(earlier) = open.else_site {
            let problem = Problem::error(site, format!("{} comes after `#else`", quoted(written)));
            return Err(problem.with_related(earlier, "the last branch starts here"));
        }
        match directive {
            Directive::If(test) | Directive::Elif(test) if before == Branch::Sought => {
                // After a faulty test no branch is read, so that it causes no more messages.
                open.branch = Branch::Past;
                open.branch =
                    if self.holds(test, reader)? { Branch::Taken } else { Branch::Sought };
            }
            Directive::Else => {
                open.else_site = Some(site);
                if before == Branch::Sought {
                    open.branch = Branch::Taken;
                }
                if before != Branch::Unreached {
                    line_ends(*reader)
                        .map_err(|problem| problem.with_help("for another test, write `#elif`"))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn holds(&mut self, test: Test, reader: &mut Reader<'_>) -> Outcome<bool> {
        if test == Test::Expression {
            reader.is_in_condition = true;
            let tokens = reader.rest_of_line();
            reader.is_in_condition = false;
            let tokens = self.expander().expand_condition(tokens?)?;
            let end = reader.site_from(reader.at);
            return condition::holds(&tokens, end, self.scanner, &self.macros, &mut self.problems);
        }
        let name = macro_name(reader)?;
        let help = "to test several names, write `#if defined(A) && defined(B)`";
        line_ends(*reader).map_err(|problem| problem.with_help(help))?;
        Ok(self.macros.get(&name.text).is_some() == (test == Test::Defined))
    }

    fn pragma(&mut self, site: Site, reader: &mut Reader<'_>, file: &OpenFile) -> Outcome<()> {
        if !reader.token().is_some_and(|word| self.scanner.same_name(&word.text, "once")) {
            return Err(Problem::warning(site, "this pragma is ignored: only `once` is known"));
        }
        self.macros.version += usize::from(self.includes.mark_once(file.id));
        line_ends(*reader)
    }
}

pub fn line_ends(mut reader: Reader<'_>) -> Outcome<()> {
    match reader.token() {
        Some(extra) => Err(Problem::expected("the end of the line", Some(&extra), extra.site)),
        None => Ok(()),
    }
}

/// The text of `#error` or `#warning`.
fn message(directive: &str, reader: &mut Reader<'_>) -> Outcome<String> {
    let text = spelled(&reader.rest_of_line()?);
    let shown = |one| Foreign::from_stand_in(one).map_or(one, Foreign::likely_character);
    Ok(if text.is_empty() { directive.to_owned() } else { text.chars().map(shown).collect() })
}

/// The warning for a comment that starts as a misspelt directive does.
pub fn doubt_comment(mut reader: Reader<'_>) -> Outcome<()> {
    let start = reader.at;
    let word = reader.hash_and_word().unwrap_or_default();
    let is_joined = reader.at == start + 1 + word.len();
    match nearest(word, DIRECTIVES.map(|(name, _)| name)).filter(|_| is_joined && word.len() > 3) {
        None => Ok(()),
        Some(near) => {
            Err(Problem::warning(reader.site_from(start), "this line is read as a comment")
                .with_help(format!("did you mean `#{near}`? If not, put a blank after the `#`")))
        }
    }
}

/// The error for a line that starts with `#` and no known name. A `#` alone does nothing, as in C.
pub fn unknown(mut reader: Reader<'_>) -> Outcome<()> {
    let start = reader.at;
    let word = reader.hash_and_word().unwrap_or_default();
    if word.is_empty() {
        return line_ends(reader).map_err(|_| reader.expected("the name of a directive"));
    }
    let names = DIRECTIVES.map(|(name, _)| name);
    let near = if matches!(word, "elseif" | "elsif") { Some("elif") } else { nearest(word, names) };
    let help = match near {
        Some(near) => format!("did you mean `#{near}`?"),
        None => format!("the directives are #{}", names.join(", #")),
    };
    let message = format!("unknown directive {}", quoted(&format!("#{word}")));
    Err(Problem::error(reader.site_from(start), message).with_help(help))
}
