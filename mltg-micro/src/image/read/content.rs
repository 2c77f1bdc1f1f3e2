//! The words of one file, as a reader finds them.

use mltg_runtime::diagnostic::counted;
use mltg_runtime::span::Span;

use super::{Read, error, error_with_help};
use crate::image::Image;

pub(super) struct Content<'a> {
    image: Image,
    /// Where each word was given.
    places: Vec<Option<Span>>,
    /// What the user says that omitted words hold.
    fill: Option<&'a [u64]>,
}

impl<'a> Content<'a> {
    pub fn new(width: u32, depth: usize, fill: Option<&'a [u64]>) -> Self {
        Self { image: Image::new(width, depth), places: vec![None; depth], fill }
    }

    pub fn image(&self) -> &Image {
        &self.image
    }

    pub fn width(&self) -> u32 {
        self.image.width()
    }

    pub fn depth(&self) -> usize {
        self.places.len()
    }

    pub fn fill(&self) -> Option<&'a [u64]> {
        self.fill
    }

    pub fn place(&self, address: usize) -> Span {
        self.places[address].unwrap_or_default()
    }

    /// Room for one word.
    pub fn new_word(&self) -> Vec<u64> {
        vec![0; self.image.limbs_per_word()]
    }

    /// Sets a word, in place of any that was given for its address.
    pub fn put(&mut self, address: usize, word: &[u64], span: Span) -> Read {
        if address >= self.depth() {
            return Err(too_long(span, address, self.depth(), "word"));
        }
        self.image.word_mut(address).copy_from_slice(word);
        self.places[address] = Some(span);
        Ok(())
    }

    /// Ends a file whose format does not say what omitted words hold.
    pub fn finish(&mut self, end: Span) -> Read {
        let given = self.places.iter().flatten().count();
        let Some(first) = self.places.iter().position(Option::is_none) else { return Ok(()) };
        let Some(fill) = self.fill.filter(|_| given > 0) else {
            return Err(too_short(end, given, self.depth(), first, "word"));
        };
        for address in (first..self.places.len()).filter(|&address| self.places[address].is_none())
        {
            self.image.word_mut(address).copy_from_slice(fill);
        }
        Ok(())
    }
}

pub(super) fn too_long(
    span: Span,
    address: usize,
    size: usize,
    unit: &str,
) -> Box<super::Diagnostic> {
    let size = counted(size, unit);
    let message = format!("the file is too long: address {address:#x} is past the image's {size}");
    error_with_help(span, message, "if it is from a larger chip, set `chip_size`")
}

pub(super) fn too_short(
    span: Span,
    given: usize,
    size: usize,
    first_missing: usize,
    unit: &str,
) -> Box<super::Diagnostic> {
    if given == 0 {
        return error(span, "the file holds no words");
    }
    let size = counted(size, unit);
    let message = format!(
        "the file is short: it gives {given} of {size}, and nothing for address {first_missing:#x}"
    );
    error_with_help(span, message, "if it omits words on purpose, set `fill` to what they hold")
}
