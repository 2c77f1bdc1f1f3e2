//! The text that the lexer reads, and the way back from it to what the user wrote.

pub mod decode;
mod file;
pub mod lines;

pub use file::{MAX_FILE_BYTES, SourceFile, UNNAMED, read};

use std::borrow::Cow;

use crate::lexer::{LexerTables, within_margins};
use crate::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExpansionId(pub u32);

/// Bytes of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub file: FileId,
    pub span: Span,
}

/// One use of a macro.
#[derive(Clone, Debug)]
pub struct Expansion {
    /// The macro's name in its definition.
    pub name: Place,
    /// The use, which lies in the definition of `parent` if there is one.
    pub used: Place,
    pub parent: Option<ExpansionId>,
}

/// A run of rewritten text, which lasts until the next segment starts.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    /// Its offset in the rewritten text.
    pub start: u32,
    /// What it stands for. Offsets map one to one, and never past the end of this.
    pub origin: Place,
    pub expansion: Option<ExpansionId>,
}

/// Where a span of the lexer's text was written.
pub struct Origin {
    /// In the program proper: for text from a macro, its outermost use.
    pub place: Place,
    /// For text from a macro, from the inside out: a macro's name and the place in its definition.
    pub definitions: Vec<(Place, Place)>,
}

/// One text made of one or more files.
#[derive(Clone, Debug)]
pub struct Source<'a> {
    files: Vec<SourceFile<'a>>,
    /// The lexer's text, unless that is the only file as it stands.
    rewritten: Option<SourceFile<'a>>,
    segments: Vec<Segment>,
    expansions: Vec<Expansion>,
    is_preprocessed: bool,
}

impl<'a> Source<'a> {
    pub fn single(file: SourceFile<'a>) -> Self {
        let (segments, expansions) = Default::default();
        Self { files: vec![file], rewritten: None, segments, expansions, is_preprocessed: false }
    }

    /// `text`, which a preprocessor made from `files`. The segments are in order, from offset 0.
    pub fn rewritten(
        files: Vec<SourceFile<'a>>,
        text: String,
        segments: Vec<Segment>,
        expansions: Vec<Expansion>,
    ) -> Self {
        let rewritten = Some(SourceFile::from_text("", text));
        Self { files, rewritten, segments, expansions, is_preprocessed: true }
    }

    /// The same files and expansions, under another text.
    pub fn with_text(self, text: String, segments: Vec<Segment>) -> Self {
        Self::rewritten(self.files, text, segments, self.expansions)
    }

    /// The files one after the other, each starting on a line of its own.
    pub fn joined(mut files: Vec<SourceFile<'a>>) -> Self {
        if files.len() <= 1 {
            return Self::single(files.pop().unwrap_or_else(|| SourceFile::from_text(UNNAMED, "")));
        }
        let mut bytes = Vec::new();
        let mut segments = Vec::new();
        for (index, file) in files.iter().enumerate() {
            if bytes.last().is_some_and(|&last| last != b'\n') {
                bytes.push(b'\n');
            }
            let origin =
                Place { file: FileId(index as u32), span: Span::new(0, file.bytes().len()) };
            segments.push(Segment { start: bytes.len() as u32, origin, expansion: None });
            bytes.extend_from_slice(file.bytes());
        }
        let rewritten = match String::from_utf8(bytes) {
            Ok(text) => SourceFile::from_text("", text),
            Err(error) => SourceFile::from_bytes("", error.into_bytes()),
        };
        Self {
            files,
            rewritten: Some(rewritten),
            segments,
            expansions: Vec::new(),
            is_preprocessed: false,
        }
    }

    /// What the lexer reads.
    pub fn whole(&self) -> &SourceFile<'a> {
        self.rewritten.as_ref().unwrap_or_else(|| &self.files[0])
    }

    /// [`Self::whole`] with blanks outside the lexer's `columns`, which the preprocessor has seen to.
    pub fn for_lexer(&self, lexer: &LexerTables) -> Cow<'_, [u8]> {
        let bytes = self.whole().bytes();
        if self.is_preprocessed { bytes.into() } else { within_margins(lexer, bytes) }
    }

    pub fn files(&self) -> &[SourceFile<'a>] {
        &self.files
    }

    pub fn file(&self, id: FileId) -> &SourceFile<'a> {
        &self.files[id.0 as usize]
    }

    pub fn has_foreign(&self) -> bool {
        self.files.iter().any(SourceFile::has_foreign)
    }

    /// Where `span` was written. Of a span that crosses files, this gives the first part.
    pub fn origin(&self, span: Span) -> Origin {
        let span = span.upright();
        let mut origin = self.origin_in_segment(span.start, span);
        if !span.is_empty() {
            let last = self.origin_in_segment(span.end - 1, span);
            if last.place.file == origin.place.file {
                // A macro can put its arguments in any order, and its own text around them.
                let (first, other) = (origin.place.span, last.place.span);
                origin.place.span =
                    Span { start: first.start.min(other.start), end: first.end.max(other.end) };
                let levels = origin.definitions.iter_mut().rev().zip(last.definitions.iter().rev());
                for ((_, own), (_, other)) in levels.take_while(|(own, other)| own.0 == other.0) {
                    let (start, end) = (own.span.start, own.span.end);
                    own.span =
                        Span { start: start.min(other.span.start), end: end.max(other.span.end) };
                }
                if origin.definitions.is_empty() {
                    origin.definitions = last.definitions;
                }
            }
        }
        origin
    }

    /// The origin of that part of `span` which lies in the segment at `offset`.
    fn origin_in_segment(&self, offset: u32, span: Span) -> Origin {
        let mut definitions = Vec::new();
        let following = self.segments.partition_point(|segment| segment.start <= offset);
        let Some(segment) = following.checked_sub(1).map(|index| self.segments[index]) else {
            return Origin { place: Place { file: FileId(0), span }, definitions };
        };
        let map = |offset: u32| {
            let Span { start, end } = segment.origin.span;
            start.saturating_add(offset.saturating_sub(segment.start)).min(end)
        };
        // An argument stands for the whole name of its parameter, however long either is.
        let is_substitute = segment.expansion.is_some() && {
            let text = self.whole().bytes();
            let end = self.segments.get(following).map_or(text.len(), |next| next.start as usize);
            let own = text.get(segment.start as usize..end).unwrap_or_default();
            own.trim_ascii_end().len() < segment.origin.span.range().len()
        };
        let span = match is_substitute && !span.is_empty() {
            true => segment.origin.span,
            false => Span { start: map(span.start), end: map(span.end) },
        };
        let mut place = Place { file: segment.origin.file, span };
        let mut next = segment.expansion;
        while let Some(id) = next {
            let expansion = &self.expansions[id.0 as usize];
            definitions.push((expansion.name, place));
            (place, next) = (expansion.used, expansion.parent);
        }
        Origin { place, definitions }
    }
}
