//! What is worked out once about a description.

use mltg_grammar::description::Description;
use mltg_grammar::script::{Builtin, FieldId, Kind, Program, RoutineId, StoreId};
use mltg_runtime::layout::{Field, Layout, MAX_LIMBS, Placement};

use super::reach::{Limbs, Reach, deed};
use super::spell::Speller;
use super::syntax::Syntax;

/// Parts of the names of fields, which tell a number from an address where both can be written.
const ADDRESS_WORDS: [&str; 10] =
    ["next", "addr", "jump", "jmp", "branch", "goto", "target", "entry", "then", "else"];
const NUMBER_WORDS: [&str; 7] = ["const", "imm", "data", "lit", "val", "mask", "count"];

pub struct Machine<'d> {
    pub layout: &'d Layout,
    pub program: &'d Program,
    pub syntax: Syntax,
    pub speller: Speller<'d>,
    pub stores: Vec<StoreFacts>,
    pub fields: Vec<FieldFacts>,
}

pub struct StoreFacts {
    pub reach: Reach,
    /// The constant defaults of the fields that overlap no other, and those of the rest.
    apart: Limbs,
    overlapping: Vec<(FieldId, i128)>,
    pub computed: Vec<(FieldId, RoutineId)>,
    /// The bits of the required fields, and those whose default can be lost by setting others.
    pub required: Limbs,
    pub unsteady: Limbs,
    /// The field whose default is the address of the following word.
    pub successor: Option<FieldId>,
}

#[derive(Clone, Default)]
pub struct FieldFacts {
    /// Whether some action adds bits to it.
    pub is_added_to: bool,
    pub holds_address: bool,
    /// Whether a line can fix only some of its bits.
    pub takes_patterns: bool,
}

impl<'d> Machine<'d> {
    pub fn new(description: &'d Description) -> Self {
        let resolved = &description.resolved;
        let (layout, program) = (&resolved.hardware.layout, &resolved.program);
        let syntax = Syntax::new(&resolved.grammar, program);
        let mut fields = vec![FieldFacts::default(); layout.fields.len()];
        let mut stores: Vec<_> = (0..layout.stores.len())
            .map(|store| StoreFacts::new(&syntax, program, layout, StoreId::new(store)))
            .collect();
        for routine in &program.routines {
            routine.body.walk(&mut |node| match &node.kind {
                Kind::Builtin(Builtin::SetBits(field), _) => {
                    fields[field.index()].is_added_to = true
                }
                Kind::Builtin(Builtin::SetPattern(field), _) => {
                    fields[field.index()].takes_patterns = true
                }
                Kind::Builtin(Builtin::SetDefault(field), value) => {
                    let Some(default) = value[0].callee() else { return };
                    let store = &mut stores[layout.field(*field).store.index()];
                    store.computed.push((*field, default));
                    let body = &program.routine(default).body;
                    if body.any(|it| matches!(it.kind, Kind::Builtin(Builtin::Following(_), _))) {
                        store.successor.get_or_insert(*field);
                        fields[field.index()].holds_address = true;
                    }
                }
                _ => {}
            });
        }
        let mut machine =
            Self { layout, program, syntax, speller: Speller::new(description), stores, fields };
        for (index, field) in layout.fields.iter().enumerate() {
            machine.fields[index].holds_address |= machine.looks_like_address(field);
        }
        machine
    }

    fn looks_like_address(&self, field: &Field) -> bool {
        let Some(store) = self.store_of_labels(field.store) else { return false };
        let name = field.name.to_ascii_lowercase();
        let says = |words: &[&str]| words.iter().any(|word| name.contains(word));
        says(&ADDRESS_WORDS)
            || field.width == self.layout.store(store).address_bits() && !says(&NUMBER_WORDS)
    }

    /// The store whose words are meant by the labels in a word of `user`.
    pub fn store_of_labels(&self, user: StoreId) -> Option<StoreId> {
        let mut stores = [user].into_iter().chain((0..self.stores.len()).map(StoreId::new));
        stores.find(|&it| self.can(it, deed::LABEL) && !self.is_decoded(it))
    }

    pub fn can(&self, store: StoreId, deeds: u8) -> bool {
        self.stores[store.index()].reach.deeds & deeds != 0
    }

    pub fn is_decoded(&self, store: StoreId) -> bool {
        self.layout.store(store).placement == Placement::Decoded
    }

    /// The row that actions must build for `word` to stand at `address`.
    pub fn row(&self, store: StoreId, word: &[u64], address: usize) -> Vec<u64> {
        let shape = self.layout.store(store);
        let mut row = word.to_vec();
        row.resize(shape.row_limbs(), address as u64);
        shape.decode(&mut row);
        if let Some((bit, _)) = shape.parity {
            row[bit as usize / 64] &= !(1 << (bit % 64));
        }
        row
    }

    /// `word` with its parity bit made right.
    pub fn sound(&self, store: StoreId, word: &[u64]) -> Vec<u64> {
        let mut again = self.row(store, word, 0)[..word.len()].to_vec();
        self.layout.store(store).encode(&mut again);
        again
    }

    /// What an address holds that no source has given a word.
    pub fn blank(&self, store: StoreId) -> Vec<u64> {
        let (shape, mut bits) = (self.layout.store(store), [0; MAX_LIMBS]);
        self.complete(store, &mut bits, &mut [0; MAX_LIMBS], &[0; MAX_LIMBS]);
        let mut word = bits[..shape.limbs()].to_vec();
        shape.encode(&mut word);
        word
    }

    /// Gives the fields that are not `touched` their constant defaults.
    pub fn complete(&self, store: StoreId, bits: &mut Limbs, claimed: &mut Limbs, touched: &Limbs) {
        let facts = &self.stores[store.index()];
        for limb in 0..self.layout.store(store).limbs() {
            bits[limb] |= facts.apart[limb] & !touched[limb];
        }
        for &(id, value) in &facts.overlapping {
            let field = self.layout.field(id);
            if !field.meets(touched) {
                field.pieces.iter().for_each(|piece| bits[piece.limb] |= piece.place(value));
                field.mark(claimed);
            }
        }
    }
}

impl StoreFacts {
    fn new(syntax: &Syntax, program: &Program, layout: &Layout, store: StoreId) -> Self {
        let [mut apart, mut required, mut unsteady] = [[0; MAX_LIMBS]; 3];
        let mut overlapping = Vec::new();
        for &(id, value) in &program.constant_defaults {
            match layout.field(id) {
                field if field.store != store => {}
                field if field.overlaps || field.is_address => {
                    field.mark(&mut unsteady);
                    overlapping.push((id, value));
                }
                field => field.write(&mut apart, value),
            }
        }
        layout
            .fields_of(store)
            .filter(|(_, it)| it.required)
            .for_each(|(_, it)| it.mark(&mut required));
        let reach = Reach::new(syntax, program, layout, store);
        Self {
            reach,
            apart,
            overlapping,
            computed: Vec::new(),
            required,
            unsteady,
            successor: None,
        }
    }
}
