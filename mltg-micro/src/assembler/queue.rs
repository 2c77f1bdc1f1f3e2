//! Labels and their uses wait here, to be looked up many at a time. In a large program each look
//! waits for memory three times, and the processor can wait for a whole batch at once.

use mltg_runtime::layout::StoreId;
use mltg_runtime::span::Span;

use super::Assembler;
use super::evaluate::Late;
use super::symbols::Meaning;
use super::words::DraftId;
use crate::value::LateId;

const BATCH: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Label(StoreId, DraftId),
    /// The late value that stands for the symbol.
    Use(LateId),
}

#[derive(Default)]
pub(super) struct Queue {
    names: String,
    /// Each with the start and the end of its name.
    entries: Vec<(Purpose, Span, usize, usize)>,
}

impl Assembler<'_> {
    #[inline]
    pub(super) fn enqueue(&mut self, name: &str, purpose: Purpose, span: Span) {
        let Queue { names, entries } = &mut self.queue;
        entries.push((purpose, span, names.len(), names.len() + name.len()));
        names.push_str(name);
        if entries.len() == BATCH {
            self.settle_names();
        }
    }

    /// Brings the symbols up to date. Whatever reads them calls this first.
    pub(super) fn settle_names(&mut self) {
        if self.queue.entries.is_empty() {
            return;
        }
        let mut queue = std::mem::take(&mut self.queue);
        if queue.entries.len() == BATCH {
            let name = |index: usize| &queue.names[queue.entries[index].2..queue.entries[index].3];
            self.symbols.warm::<BATCH>(name);
        }
        for (purpose, span, start, end) in queue.entries.drain(..) {
            let name = &queue.names[start..end];
            match purpose {
                Purpose::Label(store, word) => {
                    self.give_meaning(name, Meaning::Label(store, word), span)
                }
                Purpose::Use(id) => {
                    self.late[id.index()].0 = Late::Symbol(self.symbols.refer(name, span))
                }
            }
        }
        queue.names.clear();
        self.queue = queue;
    }
}
