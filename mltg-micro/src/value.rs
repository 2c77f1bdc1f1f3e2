//! The values of the action language.

mltg_runtime::index_type! {
    /// A step in the computation of late values.
    LateId(u32);
}

/// An `i128` that does not make its neighbours align to 16 bytes.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(8))]
pub(crate) struct Wide(pub i128);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Value {
    Known(Wide),
    Late(LateId),
    /// The result of something whose error has been reported. It causes no further ones.
    Poisoned,
}

#[derive(Clone, Copy, Debug)]
pub struct Int(pub(crate) Value);

/// An [`Int`] that is 0 or 1.
#[derive(Clone, Copy, Debug)]
pub struct Bool(pub(crate) Int);

pub type Text<'input> = std::borrow::Cow<'input, str>;

impl Int {
    pub const POISONED: Self = Self(Value::Poisoned);

    #[inline(always)]
    pub const fn new(value: i128) -> Self {
        Self(Value::Known(Wide(value)))
    }

    /// The value, unless it is late or poisoned.
    #[inline(always)]
    pub fn get(self) -> Option<i128> {
        if let Value::Known(Wide(value)) = self.0 { Some(value) } else { None }
    }

    #[inline(always)]
    pub fn is_late(self) -> bool {
        matches!(self.0, Value::Late(_))
    }

    #[inline(always)]
    pub fn is_poisoned(self) -> bool {
        matches!(self.0, Value::Poisoned)
    }
}

impl Bool {
    pub const POISONED: Self = Self(Int::POISONED);

    #[inline(always)]
    pub const fn new(value: bool) -> Self {
        Self(Int::new(value as i128))
    }

    /// The value, unless it is late or poisoned.
    #[inline(always)]
    pub fn get(self) -> Option<bool> {
        self.0.get().map(|value| value != 0)
    }

    #[inline(always)]
    pub fn is_late(self) -> bool {
        self.0.is_late()
    }

    #[inline(always)]
    pub fn is_poisoned(self) -> bool {
        self.0.is_poisoned()
    }
}

impl Default for Int {
    fn default() -> Self {
        Self::new(0)
    }
}

impl Default for Bool {
    fn default() -> Self {
        Self::new(false)
    }
}

impl From<i128> for Int {
    #[inline(always)]
    fn from(value: i128) -> Self {
        Self::new(value)
    }
}

impl From<Option<i128>> for Int {
    #[inline(always)]
    fn from(value: Option<i128>) -> Self {
        value.map_or(Self::POISONED, Self::new)
    }
}

impl From<bool> for Bool {
    #[inline(always)]
    fn from(value: bool) -> Self {
        Self::new(value)
    }
}

/// `as int`.
impl From<Bool> for Int {
    #[inline(always)]
    fn from(value: Bool) -> Self {
        value.0
    }
}
