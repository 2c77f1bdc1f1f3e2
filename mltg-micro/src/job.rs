//! Runs reductions that need an assembler, for generated code and the interpreter.

use std::cell::RefCell;
use std::ops::ControlFlow;

use mltg_runtime::Errors;
use mltg_runtime::driver::{Frame, Semantics, Shape, Top};
use mltg_runtime::layout::Layout;
use mltg_runtime::lexer::Language;
use mltg_runtime::observer::Observer;
use mltg_runtime::parse::{Options, Recovered, Role, Sentence, Trailed};
use mltg_runtime::preprocess::Dialect;
use mltg_runtime::source::{Source, SourceFile};
use mltg_runtime::span::Span;
use mltg_runtime::tables::{ProductionId, StateId, Tables};
use mltg_runtime::token::{Text, span_of};

use crate::translator::{Translation, translate};
use crate::value::Int;
use crate::{Assembler, Assembly, Sources, Translator};

/// One run of the actions over a sentence.
pub struct Job<'j, 'a, 'o> {
    pub start: StateId,
    /// Whether the start symbol's value is of use. If not, it may be late.
    pub wants_value: bool,
    pub sentence: &'j Sentence<'j>,
    pub assembler: &'j mut Assembler<'a>,
    pub observer: Option<&'j mut (dyn Observer + 'o)>,
}

/// What a reduction gives: the production's shape, unless it leaves that to the tables.
type Reduced = ControlFlow<(), Option<Shape>>;

/// Only gives a closure its signature.
#[inline(always)]
pub fn actions<F: FnMut(&mut Assembler<'_>, ProductionId, Top<'_>) -> Reduced>(reduce: F) -> F {
    reduce
}

impl<'j, 'a, 'o> Job<'j, 'a, 'o> {
    pub fn new(
        start: StateId,
        sentence: &'j Sentence<'j>,
        assembler: &'j mut Assembler<'a>,
        observer: Option<&'j mut (dyn Observer + 'o)>,
    ) -> Self {
        Self { start, wants_value: false, sentence, assembler, observer }
    }

    /// Whether `reduce` got to the end of the sentence, which is in `language`.
    #[inline(always)]
    pub fn run(
        &mut self,
        language: &impl Language,
        roles: &[Role],
        reduce: impl FnMut(&mut Assembler<'_>, ProductionId, Top<'_>) -> Reduced,
    ) -> bool {
        let mut reductions = Reductions { assembler: self.assembler, reduce };
        if roles.is_empty() && self.observer.is_none() {
            return self.sentence.run_in(language, &mut reductions);
        }
        self.sentence.run(&mut Trailed::new(roles, reductions), self.observer.as_deref_mut())
    }
}

struct Reductions<'j, 'a, F> {
    assembler: &'j mut Assembler<'a>,
    reduce: F,
}

impl<F: FnMut(&mut Assembler<'_>, ProductionId, Top<'_>) -> Reduced> Semantics
    for Reductions<'_, '_, F>
{
    #[inline(never)]
    fn reduce(&mut self, production: ProductionId, right: &[Frame], span: Span) -> ControlFlow<()> {
        (self.reduce)(self.assembler, production, Top::Given(right, span))?;
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn reduce_top(
        &mut self,
        tables: &Tables,
        production: ProductionId,
        top: Top<'_>,
    ) -> ControlFlow<(), Shape> {
        ControlFlow::Continue(match (self.reduce)(self.assembler, production, top)? {
            Some(shape) => shape,
            None => Shape::of(tables, production),
        })
    }

    #[inline(always)]
    fn skips_idle_units(&self) -> bool {
        true
    }

    fn report(&mut self, observer: &mut dyn Observer) {
        self.assembler.report(observer);
    }
}

/// The value of the `$NUM` `token`, which lies in `input` unless it was made up at `span`.
#[inline]
pub fn numeral<T: Text + ?Sized>(
    assembler: &mut Assembler<'_>,
    input: &T,
    token: &T,
    span: Span,
) -> Int {
    assembler.numeral(&token.to_text(), span_of(input, token, span.upright()))
}

/// `parse` and `recover` for a description with the action language or a preprocessor. `run` gives
/// the value, if the actions got to the end.
pub fn evaluate<T>(
    translation: Translation<'_>,
    file: SourceFile<'_>,
    options: Options<'_>,
    mut run: impl FnMut(Job<'_, '_, '_>, &Source<'_>) -> Option<T>,
) -> Recovered<T> {
    let (mut value, sources) = (None, Sources::new().max_errors(options.max_errors));
    let outcome =
        translate(translation, vec![file], &sources, options.observer, &mut |job, source| {
            let is_complete = job.sentence.is_complete();
            value = run(Job { wants_value: true, ..job }, source);
            is_complete
        });
    Recovered::new(value, outcome.map_or_else(|errors| errors, |(_, _, messages)| messages))
}

/// A generated assembler. Its actions are a closure, which holds any arguments of the grammar.
pub struct Compiled<F> {
    name: &'static str,
    language: &'static dyn Language,
    layout: &'static Layout,
    dialect: Dialect,
    is_repeatable: bool,
    run: RefCell<F>,
}

impl<F: FnMut(Job<'_, '_, '_>, &Source<'_>)> Compiled<F> {
    pub fn new(
        name: &'static str,
        language: &'static dyn Language,
        layout: &'static Layout,
        dialect: Dialect,
        is_repeatable: bool,
        run: F,
    ) -> Self {
        Self { name, language, layout, dialect, is_repeatable, run: RefCell::new(run) }
    }

    pub fn assemble(&self, sources: Sources, options: Options<'_>) -> Result<Assembly, Errors> {
        let max_errors = options.max_errors.min(sources.max_errors.unwrap_or(usize::MAX));
        crate::assemble(self, sources.max_errors(max_errors), options.observer)
    }
}

impl<F: FnMut(Job<'_, '_, '_>, &Source<'_>)> Translator for Compiled<F> {
    fn name(&self) -> &str {
        self.name
    }

    fn language(&self) -> &dyn Language {
        self.language
    }

    fn layout(&self) -> &Layout {
        self.layout
    }

    fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    fn is_repeatable(&self) -> bool {
        self.is_repeatable
    }

    fn run(
        &self,
        sentence: &Sentence<'_>,
        source: &Source<'_>,
        assembler: &mut Assembler<'_>,
        observer: Option<&mut (dyn Observer + '_)>,
    ) -> bool {
        self.run.borrow_mut()(Job::new(StateId(0), sentence, assembler, observer), source);
        sentence.is_complete()
    }
}
