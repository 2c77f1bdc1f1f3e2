//! One named text.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

use super::decode::decode;
use super::lines::LineIndex;

/// The largest file that is read.
pub const MAX_FILE_BYTES: u64 = 1 << 30;

/// The name of a text that came from no file.
pub const UNNAMED: &str = "<input>";

#[derive(Clone, Debug)]
enum Content<'a> {
    Text(Cow<'a, str>),
    Bytes(Cow<'a, [u8]>),
}

#[derive(Clone, Debug)]
pub struct SourceFile<'a> {
    name: Cow<'a, str>,
    content: Content<'a>,
    has_foreign: bool,
    lines: OnceLock<LineIndex>,
}

impl<'a> SourceFile<'a> {
    fn new(name: Cow<'a, str>, content: Content<'a>, has_foreign: bool) -> Self {
        Self { name, content, has_foreign, lines: OnceLock::new() }
    }

    pub fn from_text(name: impl Into<Cow<'a, str>>, text: impl Into<Cow<'a, str>>) -> Self {
        Self::new(name.into(), Content::Text(text.into()), false)
    }

    /// Bytes that are taken as they are.
    pub fn from_bytes(name: impl Into<Cow<'a, str>>, bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        Self::new(name.into(), Content::Bytes(bytes.into()), false)
    }

    /// The text that `bytes` encode.
    pub fn decode(name: impl Into<Cow<'a, str>>, bytes: Vec<u8>) -> Self {
        let decoded = decode(bytes);
        Self::new(name.into(), Content::Text(decoded.text.into()), decoded.has_foreign)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn bytes(&self) -> &[u8] {
        match &self.content {
            Content::Text(text) => text.as_bytes(),
            Content::Bytes(bytes) => bytes,
        }
    }

    /// The text, unless the file was taken as bytes.
    pub fn text(&self) -> Option<&str> {
        match &self.content {
            Content::Text(text) => Some(text),
            Content::Bytes(_) => None,
        }
    }

    /// Whether decoding met bytes that are not UTF-8.
    pub fn has_foreign(&self) -> bool {
        self.has_foreign
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(self.bytes()))
    }

    /// The line and the column of `offset`, both from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let offset = offset.min(self.bytes().len());
        (self.lines().line(offset), self.lines().column(self.bytes(), offset))
    }
}

/// The bytes of the file at `path`, or of standard input for `-`.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other("it is larger than the limit on file size, 1 GiB");
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        io::stdin().take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    } else {
        let file = std::fs::File::open(path)?;
        let size = file.metadata()?.len();
        if size > MAX_FILE_BYTES {
            return Err(too_large());
        }
        bytes.try_reserve_exact(size as usize + 1)?;
        file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    }
    if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}
