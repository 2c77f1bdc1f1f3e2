//! Counting JSON values with no parser generator.

use logos::{Lexer, Logos};
use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::tokens::Json;

/// logos and recursive descent.
pub fn descent(text: &str) -> Option<u32> {
    let mut lexer = Json::lexer(text);
    let count = value(next(&mut lexer)?, &mut lexer)?;
    lexer.next().is_none().then_some(count)
}

#[inline(always)]
fn next(lexer: &mut Lexer<Json>) -> Option<Json> {
    lexer.next()?.ok()
}

fn value(first: Json, lexer: &mut Lexer<Json>) -> Option<u32> {
    let is_object = match first {
        Json::String | Json::Number | Json::True | Json::False | Json::Null => return Some(1),
        Json::OpenBrace => true,
        Json::OpenBracket => false,
        _ => return None,
    };
    let closes = |token| {
        matches!((token, is_object), (Json::CloseBrace, true) | (Json::CloseBracket, false))
    };
    let (mut count, mut token) = (1, next(lexer)?);
    if closes(token) {
        return Some(count);
    }
    loop {
        if is_object {
            let (Json::String, Json::Colon) = (token, next(lexer)?) else { return None };
            token = next(lexer)?;
        }
        count += value(token, lexer)?;
        match next(lexer)? {
            Json::Comma => token = next(lexer)?,
            other => return closes(other).then_some(count),
        }
    }
}

/// serde_json with a visitor that builds nothing. It converts numbers, which the others do not.
pub fn serde(text: &str) -> Option<u32> {
    serde_json::from_str(text).ok().map(|Count(count)| count)
}

struct Count(u32);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Count(1))
    }
}

macro_rules! scalars {
    ($($method:ident($($ty:ty)?))*) => {$(
        fn $method<E>(self $(, _: $ty)?) -> Result<Self, E> {
            Ok(self)
        }
    )*};
}

impl<'de> Visitor<'de> for Count {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a value")
    }

    scalars!(visit_unit() visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_f64(f64) visit_str(&str));

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(Count(count)) = items.next_element()? {
            self.0 += count;
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<Self, A::Error> {
        while let Some((IgnoredAny, Count(count))) = members.next_entry()? {
            self.0 += count;
        }
        Ok(self)
    }
}
