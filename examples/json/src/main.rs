//! Prints the value of a JSON file, or its errors: `cargo run -p json-example -- FILE`.
#![forbid(unsafe_code)]

use std::borrow::Cow;
use std::error::Error;

mltg::include_grammar!(json);

/// Strings borrow from the input unless they have escapes.
#[derive(Debug, PartialEq)]
enum Value<'input> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'input, str>),
    Array(Vec<Value<'input>>),
    Object(Vec<(Cow<'input, str>, Value<'input>)>),
}

/// The lexer has checked the escapes. Half of a surrogate pair becomes U+FFFD.
fn unquote(token: &str) -> Cow<'_, str> {
    let mut rest = &token[1..token.len() - 1];
    if !rest.contains('\\') {
        return rest.into();
    }
    let mut units = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, length) = match escape.as_bytes()[0] {
            b'u' => (u16::from_str_radix(&escape[1..5], 16).unwrap_or_default(), 5),
            b'b' => (0x08, 1),
            b't' => (0x09, 1),
            b'n' => (0x0A, 1),
            b'f' => (0x0C, 1),
            b'r' => (0x0D, 1),
            other => (other.into(), 1),
        };
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    String::from_utf16_lossy(&units).into()
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("name a JSON file")?;
    let text = std::fs::read_to_string(&path)?;
    println!("{:#?}", json::parse(&text).map_err(|errors| errors.with_file(&path))?);
    Ok(())
}

#[test]
fn reads_values() {
    let items = vec![Value::Number(-15.0), Value::Null, Value::String("\n😀".into())];
    let expected = Value::Object(vec![("a".into(), Value::Array(items))]);
    assert_eq!(json::parse(r#"{"a": [-1.5e1, null, "\n\ud83d\ude00"]}"#), Ok(expected));
}

#[test]
fn repairs_a_missing_comma() {
    let recovered = json::recover("[true false]");
    assert_eq!(recovered.errors.len(), 1);
    assert_eq!(recovered.value, Some(Value::Array(vec![Value::Bool(true), Value::Bool(false)])));
}
