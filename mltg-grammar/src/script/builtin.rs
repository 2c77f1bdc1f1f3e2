//! The functions and methods that the language provides, with their types.

use mltg_runtime::layout::{FieldId, StoreId};

use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    AsInt,
    /// `value[bit]`.
    Bit,
    /// `value[high:low]`.
    Bits,
    Ones,
    Min,
    Max,
    Abs,
    Number,
    Text(TextMethod),

    // Of an option or a list. That comes last, so that it need not be copied.
    IsSome,
    Unwrap,
    UnwrapOr,
    Length,
    Item,
    Contains,

    Set(FieldId),
    SetBits(FieldId),
    SetDefault(FieldId),
    SetPattern(FieldId),
    IsSet(FieldId),
    Label(StoreId),
    Here(StoreId),
    Following(StoreId),
    Origin(StoreId),
    Define,
    Symbol,
    IsDefined,
    Pin,
    Align,
    Offset,
    SamePage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextMethod {
    Length,
    Contains,
    StartsWith,
    EndsWith,
    StripPrefix,
    StripSuffix,
    ToUppercase,
    ToLowercase,
    Bytes,
    Chars,
    Trim,
    Split,
    Replace,
}

const TEXT_METHODS: [(&str, TextMethod); 13] = [
    ("len", TextMethod::Length),
    ("contains", TextMethod::Contains),
    ("starts_with", TextMethod::StartsWith),
    ("ends_with", TextMethod::EndsWith),
    ("strip_prefix", TextMethod::StripPrefix),
    ("strip_suffix", TextMethod::StripSuffix),
    ("to_uppercase", TextMethod::ToUppercase),
    ("to_lowercase", TextMethod::ToLowercase),
    ("bytes", TextMethod::Bytes),
    ("chars", TextMethod::Chars),
    ("trim", TextMethod::Trim),
    ("split", TextMethod::Split),
    ("replace", TextMethod::Replace),
];

impl TextMethod {
    pub fn name(self) -> &'static str {
        TEXT_METHODS[self as usize].0
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        TEXT_METHODS.into_iter().map(|row| row.1)
    }
}

/// The functions that no `fn` may be named after.
pub(super) const RESERVED: [&str; 19] = [
    "emit",
    "fill",
    "label",
    "define",
    "symbol",
    "here",
    "following",
    "origin",
    "pin",
    "align",
    "offset",
    "same_page",
    "is_set",
    "error",
    "warning",
    "note",
    "assert",
    "number",
    "ones",
];

/// The names of all functions. A `fn` may hide those that are not [`RESERVED`].
pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
    RESERVED.into_iter().chain(["format", "is_defined", "set_pattern", "min", "max", "abs", "Some"])
}

impl Builtin {
    /// The function `name`, if it has fixed types, for the words of `store`.
    pub(super) fn named(name: &str, store: StoreId) -> Option<Self> {
        Some(match name {
            "label" => Self::Label(store),
            "here" => Self::Here(store),
            "following" => Self::Following(store),
            "origin" => Self::Origin(store),
            "define" => Self::Define,
            "symbol" => Self::Symbol,
            "is_defined" => Self::IsDefined,
            "pin" => Self::Pin,
            "align" => Self::Align,
            "offset" => Self::Offset,
            "same_page" => Self::SamePage,
            "number" => Self::Number,
            "ones" => Self::Ones,
            "min" => Self::Min,
            "max" => Self::Max,
            "abs" => Self::Abs,
            _ => return None,
        })
    }

    /// The types of the arguments and of the result. Those that vary are `Unknown`.
    pub fn signature(self) -> (&'static [Type], Type) {
        use Type::{Bool, Int, Text, Unit, Unknown};
        match self {
            Self::AsInt => (&[Bool], Int),
            Self::Ones | Self::Abs => (&[Int], Int),
            Self::Bit | Self::Min | Self::Max => (&[Int, Int], Int),
            Self::Bits => (&[Int, Int, Int], Int),
            Self::Number => (&[Text, Int], Int),
            Self::Text(method) => match method {
                TextMethod::Length => (&[Text], Int),
                TextMethod::Contains | TextMethod::StartsWith | TextMethod::EndsWith => {
                    (&[Text, Text], Bool)
                }
                TextMethod::StripPrefix | TextMethod::StripSuffix => {
                    (&[Text, Text], Type::Option(Box::new(Text)))
                }
                TextMethod::ToUppercase | TextMethod::ToLowercase | TextMethod::Trim => {
                    (&[Text], Text)
                }
                TextMethod::Split => (&[Text, Text], Type::List(Box::new(Text))),
                TextMethod::Replace => (&[Text, Text, Text], Text),
                TextMethod::Bytes => (&[Text], Type::List(Box::new(Int))),
                TextMethod::Chars => (&[Text], Type::List(Box::new(Text))),
            },
            Self::IsSome => (&[Unknown], Bool),
            Self::Unwrap => (&[Unknown], Unknown),
            Self::UnwrapOr => (&[Unknown, Unknown], Unknown),
            Self::Length => (&[Unknown], Int),
            Self::Item => (&[Int, Unknown], Unknown),
            Self::Contains => (&[Unknown, Unknown], Bool),
            Self::Set(_) | Self::SetBits(_) | Self::SetDefault(_) | Self::Origin(_) => {
                (&[Int], Unit)
            }
            Self::IsSet(_) => (&[], Bool),
            Self::Label(_) | Self::SetPattern(_) => (&[Text], Unit),
            Self::Here(_) | Self::Following(_) => (&[], Int),
            Self::Define | Self::Pin | Self::Align => (&[Text, Int], Unit),
            Self::Symbol => (&[Text], Int),
            Self::IsDefined => (&[Text], Bool),
            Self::Offset | Self::SamePage => (&[Text, Text, Int], Unit),
        }
    }

    /// Whether it only gives a value.
    pub fn is_query(self) -> bool {
        self.signature().1 != Type::Unit
    }

    /// Whether its last argument is an address or a distance, which placement needs.
    pub fn is_placement(self) -> bool {
        matches!(self, Self::Origin(_) | Self::Pin | Self::Align | Self::Offset | Self::SamePage)
    }

    /// Whether it means something only in a description with a store.
    pub fn needs_store(self) -> bool {
        self.is_placement()
            || matches!(
                self,
                Self::Label(_) | Self::Here(_) | Self::Following(_) | Self::SetPattern(_)
            )
    }
}
