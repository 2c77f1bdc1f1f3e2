//! The values of the action language.

#[derive(Clone, Copy, Debug)]
pub struct Int(i128);

#[derive(Clone, Copy, Debug)]
pub struct Bool(bool);

pub type Text<'input> = std::borrow::Cow<'input, str>;

impl From<i128> for Int {
    fn from(value: i128) -> Self {
        Self(value)
    }
}

impl From<bool> for Bool {
    fn from(value: bool) -> Self {
        Self(value)
    }
}
