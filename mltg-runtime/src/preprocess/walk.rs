//! Goes through the files: copies their text, and stops at directives, definitions and macros.

use std::rc::Rc;

use super::Options;
use super::definition;
use super::directive::Conditional;
use super::expand::{Expander, Ledger};
use super::include::Includes;
use super::input::Input;
use super::limits::MAX_OUTPUT_BYTES;
use super::macros::Macros;
use super::output::Output;
use super::problem::{Outcome, Problem, Problems};
use super::reader::{Reader, is_space};
use super::scan::{Kind, Scanner};
use super::spelling::Spelling;
use super::token::{Gap, Site};
use crate::Error;
use crate::lexer::LexerTables;
use crate::source::{FileId, Source, SourceFile};

/// The name of the file that a `-D` option seems to come from.
const COMMAND_LINE: &str = "<command line>";

/// A file that is being read.
pub struct OpenFile {
    pub id: FileId,
    /// Where to go on: at its start, or at the line end of an `#include`.
    pub at: usize,
    pub included_at: Option<Site>,
    /// The version of the macros when it was opened.
    pub version: usize,
    pub conditionals: Vec<Conditional>,
}

pub struct Walk<'w, 'a> {
    pub scanner: &'w Scanner<'w>,
    pub options: &'w Options,
    pub inputs: Vec<Rc<Input<'a>>>,
    pub includes: Includes,
    /// The files that wait for an included one, outermost first.
    pub outer_files: Vec<OpenFile>,
    pub macros: Macros<'w>,
    pub ledger: Ledger,
    pub problems: Problems,
    output: Output<'w>,
}

impl<'w, 'a> Walk<'w, 'a> {
    pub fn new(scanner: &'w Scanner<'w>, options: &'w Options) -> Self {
        Self {
            scanner,
            options,
            inputs: Vec::new(),
            includes: Includes::default(),
            outer_files: Vec::new(),
            macros: Macros::new(scanner),
            ledger: Ledger::default(),
            problems: Problems::default(),
            output: Output::new(scanner),
        }
    }

    pub fn run(mut self, files: Vec<SourceFile<'a>>) -> (Source<'a>, Vec<Error>) {
        let given: Vec<_> = files.into_iter().map(|file| self.add_file(file)).collect();
        for &id in &given {
            self.includes.note_given(id, self.inputs[id.0 as usize].file.name());
        }
        for text in &self.options.defines {
            let id = self
                .add_input(SourceFile::from_text(COMMAND_LINE, text.clone()), &Default::default());
            let input = self.input(id);
            let defined = definition::from_option(&mut Reader::new(self.scanner, &input, 0));
            let outcome = defined.and_then(|definition| self.macros.define(definition));
            self.report(outcome, &input);
        }
        for id in given {
            if !self.includes.is_done_with(id) {
                self.output.start_line();
                self.read_with_includes(id);
            }
        }
        if let Some(site) = self.output.overflow {
            self.problems.report(Problem::limit(site, "bytes of expanded text", MAX_OUTPUT_BYTES));
        }
        let files = self.inputs.into_iter().filter_map(Rc::into_inner).map(|input| input.file);
        let (diagnostics, marks) = self.problems.into_diagnostics();
        let source =
            Source::rewritten(files.collect(), String::new(), marks, self.ledger.expansions);
        let errors = diagnostics.into_iter().map(|one| Error::locate(one, &source)).collect();
        (source.with_text(self.output.text, self.output.segments), errors)
    }

    pub fn add_file(&mut self, file: SourceFile<'a>) -> FileId {
        self.add_input(file, &self.scanner.dialect.lexer)
    }

    fn add_input(&mut self, file: SourceFile<'a>, lexer: &LexerTables) -> FileId {
        let id = FileId(self.inputs.len() as u32);
        self.ledger.budget.earn(file.bytes().len());
        let (input, problem) = Input::new(id, file, lexer, self.scanner.dialect.directives);
        problem.into_iter().for_each(|problem| self.problems.report(problem));
        self.inputs.push(Rc::new(input));
        id
    }

    pub fn input(&self, id: FileId) -> Rc<Input<'a>> {
        Rc::clone(&self.inputs[id.0 as usize])
    }

    pub fn open(&self, id: FileId, included_at: Option<Site>) -> OpenFile {
        OpenFile { id, at: 0, included_at, version: self.macros.version, conditionals: Vec::new() }
    }

    pub fn expander(&mut self) -> Expander<'_> {
        Expander::new(self.scanner, &self.macros, &self.inputs, &mut self.ledger)
    }

    /// Reports the faulty comments that were passed in `input`, and then `outcome`.
    fn report<T>(&mut self, outcome: Outcome<T>, input: &Input<'_>) -> Option<T> {
        input.take_comment_problems().for_each(|problem| self.problems.report(problem));
        outcome.map_err(|problem| self.problems.report(problem)).ok()
    }

    fn read_with_includes(&mut self, id: FileId) {
        let mut next = Some(self.open(id, None));
        while let Some(mut file) = next {
            let input = self.input(file.id);
            next = self.read(&mut file, &input);
            if next.is_some() {
                self.outer_files.push(file);
            } else {
                self.report(Ok(()), &input);
                file.conditionals.iter().for_each(|open| self.problems.report(open.unclosed()));
                next = self.outer_files.pop();
            }
        }
    }

    /// Reads to the end of `file`, or to an `#include`, and then gives the included file.
    fn read(&mut self, file: &mut OpenFile, input: &Input<'_>) -> Option<OpenFile> {
        let mut reader = Reader::new(self.scanner, input, file.at);
        // The text from here to the reader is yet to be copied, unless it is skipped.
        let mut copied = reader.at;
        while reader.at < reader.text.len() && !self.problems.is_over {
            let line = reader.at;
            let is_skipped = file.is_skipping();
            reader.skip_indent();
            let start = reader.at;
            if let Some(directive) = reader.directive() {
                if !is_skipped {
                    self.output.copy(input, copied, line);
                }
                let outcome = self.directive(directive, start, &mut reader, file);
                reader.skip_to_line_end();
                copied = reader.at;
                if let Some(Some(included)) = self.report(outcome, input) {
                    file.at = reader.at;
                    return Some(included);
                }
                reader.advance();
                if !is_skipped && file.is_skipping() {
                    self.output.copy(input, copied, reader.at);
                }
            } else if is_skipped {
                reader.skip_to_line_end();
                reader.advance();
            } else {
                self.definitions(&mut reader, &mut copied);
                if reader.at == start && reader.rest().starts_with('#') {
                    self.other_hash_line(&mut reader, line, &mut copied);
                }
                self.rest_of_line(&mut reader, &mut copied);
            }
        }
        if !file.is_skipping() {
            self.output.copy(input, copied, reader.at);
        }
        None
    }

    /// Takes the definitions in the description's own spellings that start here.
    fn definitions(&mut self, reader: &mut Reader<'_>, copied: &mut usize) {
        let mut ahead = *reader;
        while !self.problems.is_over
            && let Some(head) = Spelling::find(ahead)
        {
            let start = ahead.at;
            self.output.copy(reader.input, *copied, start);
            let outcome = head.read(&mut ahead).and_then(|defined| self.macros.define(defined));
            self.report(outcome, reader.input);
            for at in memchr::memchr2_iter(b'\n', b'\r', &reader.text.as_bytes()[start..ahead.at]) {
                self.output.copy(reader.input, start + at, start + at + 1);
            }
            (reader.at, *copied) = (ahead.at, ahead.at);
            ahead.skip_indent();
        }
    }

    /// A line that starts with `#` but with no known directive.
    fn other_hash_line(&mut self, reader: &mut Reader<'_>, line: usize, copied: &mut usize) {
        let (kind, _) = self.scanner.piece(reader.text, reader.at);
        if is_space(kind) {
            self.report(super::directive::doubt_comment(*reader), reader.input);
        } else if self.scanner.dialect.directives && matches!(kind, Kind::Mark | Kind::Word) {
            self.output.copy(reader.input, *copied, line);
            self.report(super::directive::unknown(*reader), reader.input);
            reader.skip_to_line_end();
            *copied = reader.at;
        }
    }

    /// Passes a line and its end, and expands the macros on it.
    fn rest_of_line(&mut self, reader: &mut Reader<'_>, copied: &mut usize) {
        while let Some(start) = next_macro(reader, &self.macros) {
            let name = reader.token_from(start, Kind::Name, Gap::None);
            let site = name.site;
            let outcome = self.expander().expand_use(name, *reader);
            let Some((tokens, end)) = self.report(outcome, reader.input) else {
                if self.problems.is_over {
                    return;
                }
                continue;
            };
            // A macro with parameters that is not called stays a part of the text around it.
            let is_unchanged = end == reader.at
                && matches!(&tokens[..], [only] if only.site == site && only.kind == Kind::Name);
            if !is_unchanged {
                self.output.copy(reader.input, *copied, start);
                self.output.push_expansion(&tokens);
                (reader.at, *copied) = (end, end);
            }
        }
    }
}

/// Passes the next name of a macro on this line and gives its start, or else passes the line's end.
fn next_macro(reader: &mut Reader<'_>, macros: &Macros<'_>) -> Option<usize> {
    // A local copy stays in registers.
    let mut ahead = *reader;
    let found = loop {
        let start = ahead.at;
        match ahead.advance() {
            None | Some(Kind::LineEnd) => break None,
            Some(Kind::Name) if macros.get(&ahead.text[start..ahead.at]).is_some() => {
                break Some(start);
            }
            Some(_) => {}
        }
    };
    reader.at = ahead.at;
    found
}
