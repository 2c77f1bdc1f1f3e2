//! Stores and their fields, as data.

pub mod arithmetic;
mod field;
mod spec;

pub use field::{Field, Parity, Piece};
pub use spec::{Align, Radix, Spec};

use crate::output::{Output, Setting, address_bits};

/// The most addresses of one store.
pub const MAX_STORE_WORDS: usize = 1 << 24;

/// The most memory that the images of all the stores of a description take.
pub const MAX_IMAGE_BYTES: u64 = 1 << 29;

/// The most limbs of a row: 1,024 bits, and an address.
pub const MAX_LIMBS: usize = 17;

crate::index_type! {
    StoreId(u32);
    /// A field, among those of all stores.
    FieldId(u32);
}

/// What a description says about its hardware.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// For facilities and symbols.
    pub ignore_case: bool,
    pub stores: Vec<Store>,
    pub fields: Vec<Field>,
    pub classes: Vec<Class>,
    pub outputs: Vec<NamedOutput>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    Sequential,
    Free,
    Decoded,
}

/// Which word a decoded store takes for an address that several cover.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Overlap {
    /// The one that covers a strict subset of the others' addresses.
    #[default]
    Subset,
    First,
    Last,
}

/// While a word is built it is a *row*: its limbs, lowest first, and then in a decoded store one
/// more for its address.
#[derive(Clone, Debug)]
pub struct Store {
    pub name: String,
    pub width: u32,
    pub size: usize,
    pub placement: Placement,
    pub overlap: Overlap,
    /// The number of the leftmost bit, if the description numbers from the left.
    pub msb_first: Option<u32>,
    pub fields: Vec<FieldId>,
    /// The bits of a row that are active low.
    pub inverted: Vec<u64>,
    /// The parity bit, if there is one.
    pub parity: Option<(u32, Parity)>,
}

/// A class of facilities, or a `#[keywords]` group.
#[derive(Clone, Debug)]
pub struct Class {
    pub name: String,
    pub members: Vec<(String, i128)>,
    pub sets_fields: bool,
}

#[derive(Clone, Debug)]
pub struct NamedOutput {
    pub name: String,
    pub store: Option<StoreId>,
    /// Checked keys and values.
    pub settings: Vec<(String, Setting)>,
}

impl Layout {
    #[inline]
    pub fn store(&self, id: StoreId) -> &Store {
        &self.stores[id.index()]
    }

    #[inline]
    pub fn field(&self, id: FieldId) -> &Field {
        &self.fields[id.index()]
    }

    pub fn store_named(&self, name: &str) -> Option<StoreId> {
        self.stores.iter().position(|store| store.name == name).map(StoreId::new)
    }

    pub fn fields_of(&self, store: StoreId) -> impl Iterator<Item = (FieldId, &Field)> {
        self.store(store).fields.iter().map(|&id| (id, self.field(id)))
    }

    /// The field's name as an action writes it.
    pub fn path(&self, id: FieldId) -> String {
        let field = self.field(id);
        match field.store {
            StoreId(0) => field.name.clone(),
            store => format!("{}.{}", self.store(store).name, field.name),
        }
    }

    /// The field's bits as the description numbers them: `23:20, 11:8`.
    pub fn bits_text(&self, id: FieldId) -> String {
        let field = self.field(id);
        let number = |bit| self.store(field.store).number(bit, field.is_address);
        let ranges = field.ranges.iter().map(|&(high, low)| match high == low {
            true => number(high).to_string(),
            false => format!("{}:{}", number(high), number(low)),
        });
        ranges.collect::<Vec<_>>().join(", ")
    }

    pub fn add_store(
        &mut self,
        name: &str,
        size: usize,
        width: u32,
        placement: Placement,
        msb_first: Option<u32>,
    ) -> StoreId {
        let limbs = width.div_ceil(64) as usize + usize::from(placement == Placement::Decoded);
        let (name, fields, inverted) = (name.to_owned(), Vec::new(), vec![0; limbs]);
        let (overlap, parity) = Default::default();
        let store =
            Store { name, width, size, placement, overlap, msb_first, fields, inverted, parity };
        self.stores.push(store);
        StoreId::new(self.stores.len() - 1)
    }

    /// Adds a field whose ranges lie inside its word or address, and do not overlap each other.
    pub fn add_field(&mut self, mut field: Field) -> FieldId {
        let id = FieldId::new(self.fields.len());
        let store = &mut self.stores[field.store.index()];
        field.cut(if field.is_address { store.limbs() as u32 * 64 } else { 0 });
        if field.active_low {
            field.mark(&mut store.inverted);
        }
        if let Some(parity) = field.parity {
            store.parity = Some((field.ranges[0].0, parity));
        }
        let mut own = [0; MAX_LIMBS];
        field.mark(&mut own);
        for other in &store.fields {
            let other = &mut self.fields[other.index()];
            if other.meets(&own) {
                (other.overlaps, field.overlaps) = (true, true);
            }
        }
        store.fields.push(id);
        self.fields.push(field);
        id
    }

    pub fn add_class(&mut self, name: &str, sets_fields: bool, members: &[(&str, i128)]) {
        let members = members.iter().map(|&(text, code)| (text.to_owned(), code)).collect();
        self.classes.push(Class { name: name.to_owned(), members, sets_fields });
    }

    /// Adds an output whose values are written as [`Setting`] displays them.
    pub fn add_output(&mut self, name: &str, store: Option<StoreId>, settings: &[(&str, &str)]) {
        let settings = settings.iter().map(|&(key, text)| (key.to_owned(), Setting::parse(text)));
        let settings = settings.collect();
        self.outputs.push(NamedOutput { name: name.to_owned(), store, settings });
    }
}

impl Store {
    /// The number of limbs of a word.
    #[inline]
    pub fn limbs(&self) -> usize {
        self.width.div_ceil(64) as usize
    }

    /// The number of limbs of a row.
    #[inline]
    pub fn row_limbs(&self) -> usize {
        self.inverted.len()
    }

    pub fn address_bits(&self) -> u32 {
        address_bits(self.size)
    }

    /// The description's number for `bit` of the word, or of the address.
    pub fn number(&self, bit: u32, is_address: bool) -> u32 {
        let count = if is_address { self.address_bits() } else { self.width };
        self.msb_first.map_or(bit, |first| first + count - 1 - bit)
    }

    /// Turns a word as actions see it into the word of the image.
    #[inline]
    pub fn encode(&self, word: &mut [u64]) {
        self.decode(word);
        if let Some((bit, parity)) = self.parity {
            let ones = word.iter().fold(0, |all, limb| all ^ limb).count_ones();
            let is_wrong = (ones % 2 == 1) != (parity == Parity::Odd);
            word[bit as usize / 64] ^= u64::from(is_wrong) << (bit % 64);
        }
    }

    /// Turns a word of the image into one that fields can be read from. Its parity bit stays.
    #[inline]
    pub fn decode(&self, word: &mut [u64]) {
        word.iter_mut().zip(&self.inverted).for_each(|(limb, inverted)| *limb ^= inverted);
    }
}

impl NamedOutput {
    pub fn output(&self) -> Output {
        let mut output = Output::default();
        for (key, value) in &self.settings {
            output.set(key, value).expect("the settings were checked with the description");
        }
        output
    }
}
