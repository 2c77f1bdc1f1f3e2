//! The state that actions work on: current words, symbols and messages.
//!
//! Every `span` is the source text that is being translated. No method fails: an error is kept for
//! the end of the run, and its result is poisoned.

mod constraints;
mod doubts;
mod end;
mod evaluate;
mod messages;
mod operators;
mod patterns;
mod queue;
pub(crate) mod row;
pub mod script;
pub(crate) mod settings;
pub(crate) mod symbols;
pub(crate) mod words;

pub use end::Ending;
pub(crate) use end::{Finished, Placed};
pub use messages::Part;
pub use mltg_runtime::layout::arithmetic::{Binary, Compare, Unary};
pub use mltg_runtime::layout::{FieldId, Spec, StoreId};

use mltg_runtime::ErrorKind;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::layout::Layout;
use mltg_runtime::observer::{FieldEvent, Observer, WordEvent};
use mltg_runtime::span::Span;

use crate::damage::{Damage, Names};
use crate::value::{Int, LateId, Value};
use evaluate::Late;
use settings::{Origin, Shortcut};
use words::Words;

/// Messages past this number are not kept.
const MAX_MESSAGES: usize = 100_000;

pub struct Assembler<'a> {
    layout: &'a Layout,
    stores: Vec<Words>,
    /// For each field.
    shortcuts: Vec<Shortcut>,
    symbols: symbols::Symbols,
    queue: queue::Queue,
    /// How each late value is computed, in the order of their making.
    late: Vec<(Late, Span)>,
    operands: Vec<[Int; 2]>,
    deferred: Vec<messages::Deferred>,
    requests: Vec<constraints::Request>,
    log: Log,
    /// Where the next message stands in the description.
    site: Option<u32>,
    /// The lines with syntax errors.
    pub(crate) damage: Damage,
    /// The names on damaged lines.
    pub(crate) lost: Names,
    /// Whether nobody will ask who set a field, so that a finished word keeps only what is late.
    pub(crate) forgets_causes: bool,
}

#[derive(Default)]
pub(crate) struct Log {
    diagnostics: Vec<Diagnostic>,
    errors: usize,
}

impl Log {
    #[cold]
    fn add(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        let count = if diagnostic.is_error() { self.errors } else { self.diagnostics.len() };
        if count <= MAX_MESSAGES {
            self.diagnostics.push(diagnostic);
        }
    }
}

pub(crate) fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(ErrorKind::Action, span, message)
}

impl<'a> Assembler<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            stores: (0..layout.stores.len())
                .map(|id| Words::new(layout, StoreId::new(id)))
                .collect(),
            symbols: symbols::Symbols::new(layout.ignore_case),
            shortcuts: layout.fields.iter().map(Shortcut::new).collect(),
            queue: queue::Queue::default(),
            late: Vec::new(),
            operands: Vec::new(),
            deferred: Vec::new(),
            requests: Vec::new(),
            log: Log::default(),
            site: None,
            damage: Damage::default(),
            lost: Names::default(),
            forgets_causes: false,
        }
    }

    pub fn layout(&self) -> &'a Layout {
        self.layout
    }

    /// Reports an error, and gives the value that stands for its result.
    #[cold]
    pub fn fail(&mut self, span: Span, message: impl Into<String>) -> Int {
        self.log.add(error(span, message));
        Int::POISONED
    }

    /// Reports a message that was made elsewhere.
    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.log.add(diagnostic);
    }

    pub fn error_count(&mut self) -> usize {
        self.settle_names();
        self.log.errors
    }

    /// The text of every word, finished or not.
    pub(crate) fn word_spans(&self) -> impl Iterator<Item = Span> {
        self.stores.iter().flat_map(|it| it.finished.iter().map(|word| word.span).chain(it.span))
    }

    #[inline]
    fn make_late(&mut self, late: Late, span: Span) -> Int {
        self.late.push((late, span));
        Int(Value::Late(LateId::new(self.late.len() - 1)))
    }

    /// Tells `observer` of the fields set and the words finished since the last call.
    pub fn report(&mut self, observer: &mut dyn Observer) {
        for (words, store) in self.stores.iter_mut().zip(&self.layout.stores) {
            let told = &mut words.told;
            loop {
                let word = words.finished.get(told.words);
                let end = word.map_or(words.settings.len(), |word| word.settings_end as usize);
                for setting in words.settings.range(told.settings..end) {
                    if setting.origin != Origin::Default && !setting.value.is_poisoned() {
                        let (name, value) = (&self.layout.field(setting.field).name, setting.value);
                        let event = FieldEvent::new(&store.name, name, value.get(), setting.span);
                        observer.field_set(&event);
                    }
                }
                told.settings = end;
                let Some(word) = word else { break };
                let index = (!word.is_fill).then_some(told.words - told.fills);
                observer.word_emitted(&WordEvent::new(&store.name, index, word.span));
                told.words += 1;
                told.fills += usize::from(word.is_fill);
            }
        }
    }
}
