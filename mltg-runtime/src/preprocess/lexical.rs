//! What the description's own lexer makes of a place, where the plain pieces would get it wrong.

use std::cell::Cell;

use super::scan::{Kind, is_word, line_end};
use crate::lexer::{LexState, LexerTables, ModeChange, ModeId, Pattern, Yield};

/// Bytes that may be read in vain, as after the opening of something that never closes. From then
/// on no look goes further than [`SHORT_LOOK`], which keeps the time linear.
const MOST_WASTED: usize = 1 << 24;
const SHORT_LOOK: usize = 256;
const MAIN: ModeId = ModeId(0);

/// Whether `character` can stand between the parts of a macro's call.
fn divides(character: char) -> bool {
    character.is_whitespace() || "()[]{},;".contains(character)
}

pub struct Lexical<'d> {
    tables: &'d LexerTables,
    wasted: Cell<usize>,
}

impl<'d> Lexical<'d> {
    pub fn new(tables: &'d LexerTables) -> Option<Self> {
        let is_built = !tables.starts.0.is_empty() && !tables.bytes;
        is_built.then(|| Self { tables, wasted: Cell::new(0) })
    }

    /// Whether some token starts with `byte`.
    pub fn starts_token(&self, byte: u8) -> bool {
        self.tables.step(self.tables.start(MAIN), byte) != LexState::DEAD
    }

    /// The piece at `at`, if it is not the `plain` one: what the lexer skips, the text of another
    /// mode, or a token that holds a name and more, such as `H#FF`, `$A` or `R0'`.
    pub fn piece(&self, text: &str, at: usize, plain: (Kind, usize)) -> Option<(Kind, usize)> {
        let may_continue = plain.0 == Kind::LineEnd && self.tables.newline.is_some();
        if !may_continue && !matches!(plain.0, Kind::Name | Kind::Number | Kind::Mark) {
            return None;
        }
        let (pattern, end) = self.longest(text.as_bytes(), at, MAIN)?;
        if matches!(pattern.change, ModeChange::Push(mode) if mode != MAIN) && end >= plain.1 {
            let kind =
                if pattern.yields == Yield::Comment { Kind::BlockComment } else { Kind::String };
            return self.end_of_mode(text, at).map(|end| (kind, end));
        }
        let found = text.get(at..end).filter(|_| end >= plain.1)?;
        match (pattern.yields, pattern.closer) {
            (Yield::Token(_), closer) => {
                let is_whole = closer.is_none() && !pattern.glued && !found.contains(divides);
                let more = text.get(plain.1..end).filter(|it| is_whole && !it.is_empty())?;
                let has_name = plain.0 == Kind::Name || more.contains(char::is_alphabetic);
                let ends_word = !found.ends_with(is_word) || !text[end..].starts_with(is_word);
                (has_name && ends_word).then_some((Kind::Word, end))
            }
            (_, Some(closer)) => {
                let end = self.tables.closers[usize::from(closer)].end(text.as_bytes(), at, end);
                Some(end.map_or((Kind::UnclosedComment, text.len()), |it| (Kind::BlockComment, it)))
            }
            (Yield::Comment, None) => {
                Some((Kind::Skipped, plain.1.max(at + found.trim_end().len())))
            }
            // The calls of macros need their commas, even if the lexer takes them for blanks.
            (Yield::Blank, None) if found.chars().all(divides) => None,
            (Yield::Blank, None) => {
                // It joins two lines only if it would not match without the line end.
                let line = &text.as_bytes()[..line_end(&text[..end], at)];
                let stops = self.longest(line, at, MAIN).is_some_and(|it| it.1 == line.len());
                Some((Kind::Skipped, if stops { line.len() } else { end }))
            }
        }
    }

    /// Where the lexer has left the mode that it enters at `start`.
    fn end_of_mode(&self, text: &str, start: usize) -> Option<usize> {
        let most = if self.wasted.get() < MOST_WASTED { usize::MAX } else { SHORT_LOOK };
        let (bytes, mut at, mut modes) = (text.as_bytes(), start, Vec::new());
        while at < bytes.len() && at - start < most {
            let mode = modes.last().copied().unwrap_or(MAIN);
            let Some((pattern, end)) = self.longest(bytes, at, mode) else {
                at += 1;
                continue;
            };
            at = pattern.closer.map_or(end, |closer| {
                self.tables.closers[usize::from(closer)].end(bytes, at, end).unwrap_or(bytes.len())
            });
            match pattern.change {
                ModeChange::Push(inner) => modes.push(inner),
                ModeChange::Pop => _ = modes.pop(),
                ModeChange::Stay => {}
            }
            if modes.is_empty() {
                return Some(at).filter(|&at| text.is_char_boundary(at));
            }
        }
        self.wasted.set(self.wasted.get() + (at - start));
        None
    }

    fn longest(&self, bytes: &[u8], start: usize, mode: ModeId) -> Option<(&'d Pattern, usize)> {
        let most = if self.wasted.get() < MOST_WASTED { usize::MAX } else { SHORT_LOOK };
        let (mut state, mut found, mut in_vain) = (self.tables.start(mode), None, 0);
        for (at, &byte) in bytes.iter().enumerate().skip(start).take(most) {
            state = self.tables.step(state, byte);
            if state == LexState::DEAD {
                break;
            }
            in_vain += 1;
            if let Some(pattern) = self.tables.accepted(state) {
                found = Some((pattern, at + 1));
                // A long token is passed piece by piece, and so is read again.
                in_vain *= usize::from(matches!(pattern.yields, Yield::Token(_)));
            }
        }
        self.wasted.set(self.wasted.get() + in_vain.saturating_sub(SHORT_LOOK));
        found
    }
}
