//! Finds and opens included files.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::directive::line_ends;
use super::limits::MAX_INCLUDE_DEPTH;
use super::problem::{Outcome, Problem, quoted};
use super::reader::Reader;
use super::token::{Site, spelled};
use super::walk::{OpenFile, Walk};
use crate::diagnostic::listed;
use crate::source::{self, FileId, SourceFile};

/// How many steps of a chain of includes a message points at.
const SHOWN_INCLUDES: usize = 8;

#[derive(Default)]
pub struct Includes {
    /// Files by their real path, so that each is read once however it is named.
    known: HashMap<PathBuf, FileId>,
    /// For a file that was given twice, its first id.
    repeats: HashMap<FileId, FileId>,
    once: HashSet<FileId>,
}

impl Includes {
    pub fn note_given(&mut self, id: FileId, name: &str) {
        if let Ok(path) = Path::new(name).canonicalize() {
            self.repeats.insert(id, *self.known.entry(path).or_insert(id));
        }
    }

    fn identity(&self, id: FileId) -> FileId {
        self.repeats.get(&id).copied().unwrap_or(id)
    }

    /// Whether the mark is new.
    pub fn mark_once(&mut self, id: FileId) -> bool {
        self.once.insert(self.identity(id))
    }

    pub fn is_done_with(&self, id: FileId) -> bool {
        self.once.contains(&self.identity(id))
    }
}

/// The operand of `#include`.
struct Request {
    name: String,
    in_angles: bool,
    site: Site,
}

impl Request {
    /// The request that starts `text`, and its length. A backslash in it is no escape.
    fn parse(text: &str, site: impl Fn(usize) -> Site) -> Option<(Self, usize)> {
        let in_angles = text.starts_with('<');
        let close = if in_angles { '>' } else { '"' };
        let inner = text.strip_prefix(['"', '<'])?;
        let end = inner.find([close, '\n', '\r']).filter(|&end| inner[end..].starts_with(close))?;
        let request = Self { name: inner[..end].to_owned(), in_angles, site: site(end + 2) };
        (end > 0).then_some((request, end + 2))
    }
}

impl Walk<'_, '_> {
    pub fn include(
        &mut self,
        site: Site,
        reader: &mut Reader<'_>,
        file: &OpenFile,
    ) -> Outcome<Option<OpenFile>> {
        let request = self.request(site, reader)?;
        self.ledger.budget.spend_on_include(0, request.site)?;
        let id = self.find(&request, reader.input.file.name())?;
        if self.includes.is_done_with(id) {
            return Ok(None);
        }
        let included = self.open(id, Some(request.site));
        let chain: Vec<_> = self.outer_files.iter().chain([file]).collect();
        // A file may include itself as long as macros change on the way, which may end it.
        let repeats = |open: &&OpenFile| open.id == id && open.version == included.version;
        let is_too_deep = chain.len() >= MAX_INCLUDE_DEPTH;
        if is_too_deep || chain.iter().any(repeats) {
            let problem = self.cycle(&[chain, vec![&included]].concat()).unwrap_or_else(|| {
                Problem::limit(request.site, "nested includes", MAX_INCLUDE_DEPTH)
            });
            return Err(if is_too_deep { problem.ending_run() } else { problem });
        }
        let bytes = self.inputs[id.0 as usize].text().len();
        self.ledger.budget.spend_on_include(bytes, request.site)?;
        Ok(Some(included))
    }

    fn request(&mut self, directive: Site, reader: &mut Reader<'_>) -> Outcome<Request> {
        reader.skip_indent();
        let start = *reader;
        let site = |length| start.input.site(start.at, start.at + length);
        if let Some((request, length)) = Request::parse(reader.rest(), site) {
            reader.at += length;
            return line_ends(*reader).map(|()| request);
        }
        let tokens = reader.rest_of_line()?;
        let site = tokens.first().map_or(directive, |first| first.site);
        let text = spelled(&self.expander().expand(tokens)?);
        match Request::parse(&text, |_| site) {
            Some((request, length)) if length == text.len() => Ok(request),
            _ => Err(start.expected("a file name, as `\"name\"` or `<name>`")),
        }
    }

    fn find(&mut self, request: &Request, includer: &str) -> Outcome<FileId> {
        let mut folders: Vec<_> = self.options.include_dirs.iter().map(PathBuf::as_path).collect();
        let beside = Path::new(includer).parent().unwrap_or(Path::new(""));
        folders.insert(if request.in_angles { folders.len() } else { 0 }, beside);
        let name = quoted(&request.name);
        let mut paths = folders.iter().map(|folder| folder.join(&request.name));
        let Some(path) = paths.find(|path| path.is_file()) else {
            let shown = folders.iter().map(|folder| match folder.as_os_str().is_empty() {
                true => "the current folder".to_owned(),
                false => format!("`{}`", folder.display()),
            });
            let note = format!("looked in {}", listed(&shown.collect::<Vec<_>>(), "and"));
            return Err(Problem::error(request.site, format!("cannot find the file {name}"))
                .with_note(note)
                .with_help("`-I FOLDER` adds a folder to look in"));
        };
        let unreadable =
            |error| Problem::error(request.site, format!("cannot read {name}: {error}"));
        let real_path = path.canonicalize().map_err(unreadable)?;
        if let Some(&id) = self.includes.known.get(&real_path) {
            return Ok(id);
        }
        let bytes = source::read(&real_path).map_err(unreadable)?;
        let id = self.add_file(SourceFile::decode(path.display().to_string(), bytes));
        self.includes.known.insert(real_path, id);
        Ok(id)
    }

    /// The error for the last turn of `chain`, if its last file comes in it twice.
    fn cycle(&self, chain: &[&OpenFile]) -> Option<Problem> {
        let (last, before) = chain.split_last()?;
        let first = before.iter().rposition(|open| open.id == last.id)?;
        let name = |open: &OpenFile| self.inputs[open.id.0 as usize].file.name();
        let names: Vec<_> = chain[first..].iter().map(|open| name(open)).collect();
        let mut problem =
            Problem::error(last.included_at?, format!("`{}` includes itself", name(last)))
                .with_note(format!("the cycle is {}", names.join(" -> ")))
                .with_help("start the file with `#pragma once`, or guard it with `#ifndef`");
        if chain.len() > MAX_INCLUDE_DEPTH {
            problem =
                problem.with_note(format!("the limit on nested includes is {MAX_INCLUDE_DEPTH}"));
        }
        for open in before[first + 1..].iter().take(SHOWN_INCLUDES) {
            problem = problem.with_related(open.included_at?, format!("includes `{}`", name(open)));
        }
        Some(problem)
    }
}
