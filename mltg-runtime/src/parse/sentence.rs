//! A parse in two passes: first the syntax alone, with its repairs, and then the actions, once.

use std::borrow::Cow;
use std::cell::Cell;

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::driver::{Semantics, Stack, Stop, SyntaxOnly, drive, drive_any};
use crate::errors::Error;
use crate::lexer::{Language, Lexed, Lexer};
use crate::observer::{Observed, Observer};
use crate::recovery::{Relexer, Repaired, Task, repair};
use crate::source::Source;
use crate::span::{MAX_TEXT_BYTES, Span};
use crate::tables::{StateId, Tables, Terminal};
use crate::token::{Replay, Token};

/// A source whose syntax has been checked, and repaired if need be.
pub struct Sentence<'a> {
    language: &'a dyn Language,
    source: &'a Source<'a>,
    /// What the lexer reads.
    input: Cow<'a, [u8]>,
    start: StateId,
    /// `None` for a correct source, whose tokens are not worth keeping.
    repaired: Option<Repaired>,
    is_unproven: Cell<bool>,
}

impl<'a> Sentence<'a> {
    pub fn check(
        language: &'a dyn Language,
        source: &'a Source<'a>,
        start: StateId,
        max_errors: usize,
    ) -> Self {
        Self::new(language, source, start, max_errors, !source.has_foreign())
    }

    /// As [`Self::check`], for a source that is known to have an error.
    pub fn repair(
        language: &'a dyn Language,
        source: &'a Source<'a>,
        start: StateId,
        max_errors: usize,
    ) -> Self {
        Self::new(language, source, start, max_errors, false)
    }

    fn new(
        language: &'a dyn Language,
        source: &'a Source<'a>,
        start: StateId,
        max_errors: usize,
        may_be_correct: bool,
    ) -> Self {
        let tables = language.tables();
        if let Some(refusal) = refuse_size(source.whole().bytes().len()) {
            let repaired = Repaired { errors: vec![refusal], ..Repaired::default() };
            return Self {
                language,
                source,
                input: Cow::default(),
                start,
                repaired: Some(repaired),
                is_unproven: false.into(),
            };
        }
        let input = source.for_lexer(&tables.lexer);
        let is_correct = may_be_correct
            && drive(
                tables,
                &mut Stack::new(start),
                &mut Lexer::new(language, &input),
                &mut SyntaxOnly,
            ) == Stop::Accepted;
        let repaired = (!is_correct).then(|| {
            let mut lexed = Lexed::default();
            Lexer::new(language, &input).read_into(&mut lexed, usize::MAX);
            if source.has_foreign() {
                lexed.refuse_foreign(&input);
            }
            let (stack, relexer) = (&Stack::new(start), Relexer::new(tables, &input));
            repair(Task {
                tables,
                input: &input,
                stack,
                lexed,
                relexer,
                max_errors: max_errors.max(1),
            })
        });
        Self { language, source, input, start, repaired, is_unproven: false.into() }
    }

    /// Takes `source` to be correct, unless it plainly is not. After a run, ask [`Self::is_unproven`].
    pub fn presume(
        language: &'a dyn Language,
        source: &'a Source<'a>,
        start: StateId,
    ) -> Option<Self> {
        let bytes = source.whole().bytes();
        (refuse_size(bytes.len()).is_none() && !source.has_foreign()).then(|| {
            let input = source.for_lexer(&language.tables().lexer);
            Self { language, source, input, start, repaired: None, is_unproven: true.into() }
        })
    }

    /// Whether it was presumed, and no run has got to its end.
    pub fn is_unproven(&self) -> bool {
        self.is_unproven.get()
    }

    /// The tokens of an external lexer.
    pub fn of_repaired(
        tables: &'a Tables,
        source: &'a Source<'a>,
        start: StateId,
        repaired: Repaired,
    ) -> Self {
        Self {
            language: tables,
            source,
            input: source.whole().bytes().into(),
            start,
            repaired: Some(repaired),
            is_unproven: false.into(),
        }
    }

    pub fn repaired(&self) -> Option<&Repaired> {
        self.repaired.as_ref()
    }

    /// Whether it goes on to the end of the input, which it does unless the errors were capped.
    pub fn is_complete(&self) -> bool {
        self.repaired.as_ref().is_none_or(|repaired| repaired.complete)
    }

    /// The lexical and syntax errors.
    pub fn errors(&self) -> &[Diagnostic] {
        self.repaired.as_ref().map_or(&[], |repaired| &repaired.errors)
    }

    /// Where the sentence differs from the source, in order.
    pub fn damage(&self) -> &[Span] {
        self.repaired.as_ref().map_or(&[], |repaired| &repaired.damage)
    }

    /// What the lexer reads: the source, with blanks outside the lexer's `columns`.
    pub fn input(&self) -> &[u8] {
        &self.input
    }

    /// Runs `semantics` over the sentence, and says whether they got to its end.
    pub fn run(
        &self,
        semantics: &mut dyn Semantics,
        observer: Option<&mut (dyn Observer + '_)>,
    ) -> bool {
        let Some(observer) = observer else { return self.drive(semantics) };
        observe(
            self.language.tables(),
            self.source,
            self.repaired(),
            semantics,
            observer,
            |semantics| self.drive(semantics),
        )
    }

    /// As [`Self::run`], with a driver that is specialised for `semantics` and for the sentence's
    /// own `language`.
    #[inline(always)]
    pub fn run_in(&self, language: &impl Language, semantics: &mut impl Semantics) -> bool {
        match self.repaired {
            None => self.drive_correct(language, semantics),
            Some(_) => self.run(semantics, None),
        }
    }

    #[inline(always)]
    fn drive_correct(
        &self,
        language: &(impl Language + ?Sized),
        semantics: &mut (impl Semantics + ?Sized),
    ) -> bool {
        let (stack, lexer) = (&mut Stack::new(self.start), &mut Lexer::new(language, &self.input));
        let is_accepted = drive(language.tables(), stack, lexer, semantics) == Stop::Accepted;
        self.is_unproven.set(self.is_unproven() && !is_accepted);
        is_accepted
    }

    fn drive(&self, semantics: &mut dyn Semantics) -> bool {
        match &self.repaired {
            None => self.drive_correct(self.language, semantics),
            Some(repaired) => replay(
                self.language.tables(),
                &mut Stack::new(self.start),
                &repaired.tokens,
                repaired.complete,
                self.input.len(),
                semantics,
            ),
        }
    }
}

pub(super) fn refuse_size(length: usize) -> Option<Diagnostic> {
    let message = "the input is larger than the limit on input size, 4 GiB";
    (length > MAX_TEXT_BYTES).then(|| Diagnostic::error(ErrorKind::Input, Span::default(), message))
}

/// Parses `tokens`, which end a sentence if they are `complete`, in an input of `length` bytes.
pub(super) fn replay(
    tables: &Tables,
    stack: &mut Stack,
    tokens: &[Token],
    complete: bool,
    length: usize,
    semantics: &mut dyn Semantics,
) -> bool {
    let kind = if complete { Terminal::END } else { tables.invalid() };
    let end = tokens.last().map_or(stack.end(), |token| token.span.end);
    let source = &mut Replay { rest: tokens, last: Token::new(kind, length, end as usize) };
    drive_any(tables, stack, source, semantics) == Stop::Accepted
}

/// Calls `drive` with semantics that also tell `observer` of each step, and of each repair.
pub(super) fn observe<R>(
    tables: &Tables,
    source: &Source<'_>,
    repaired: Option<&Repaired>,
    semantics: &mut dyn Semantics,
    observer: &mut (dyn Observer + '_),
    drive: impl FnOnce(&mut dyn Semantics) -> R,
) -> R {
    let (skipped, errors) =
        repaired.map_or((&[][..], &[][..]), |repaired| (&repaired.skipped, &repaired.errors));
    let errors: Vec<_> = errors
        .iter()
        .map(|error| (error.span.start, Error::locate(error.clone(), source)))
        .collect();
    observer.begin();
    let mut observed = Observed { tables, source, semantics, observer, skipped, errors: &errors };
    let accepted = drive(&mut observed);
    observed.catch_up(u32::MAX);
    accepted
}
