//! JSON of three shapes, the same on each run.

use fastrand::Rng;

const WORDS: [&str; 12] = [
    "the",
    "parser",
    "reads",
    "a",
    "control",
    "store",
    "größe",
    "制御",
    "記憶装置",
    r#"\"word\""#,
    r"line\n",
    r"\u00e9",
];

fn list(count: usize, separator: &str, item: impl FnMut(usize) -> String) -> String {
    format!("[{}]", (0..count).map(item).collect::<Vec<_>>().join(separator))
}

/// Outlines of shapes, with no white space.
pub fn numbers() -> String {
    let mut rng = Rng::with_seed(1);
    list(500, ",\n", |_| {
        list(rng.usize(10..200), ",", |_| format!("[{},{}]", rng.f64() * -180.0, rng.f64() * 90.0))
    })
}

/// Small records, deeply indented.
pub fn records() -> String {
    let mut rng = Rng::with_seed(2);
    let [outer, inner] = [8, 20].map(|width| format!("\n{:width$}", ""));
    list(1500, &format!(",{outer}"), |id| {
        let parts = list(rng.usize(..12), &format!(",{inner}"), |_| {
            let part = rng.u32(..);
            format!(r#"{{{inner}    "partNumber": {part},{inner}    "spares": []{inner}}}"#)
        });
        format!(r#"{{{outer}    "id": {id},{outer}    "maker": null,{outer}    "parts": {parts}}}"#)
    })
}

/// Messages, in several scripts and with escapes.
pub fn strings() -> String {
    let mut rng = Rng::with_seed(3);
    list(2000, ",\n  ", |id| {
        let is_read = rng.bool();
        let [author, subject, text] = [3, 8, 50].map(|most| {
            let words = (0..rng.usize(1..most)).map(|_| WORDS[rng.usize(..WORDS.len())]);
            words.collect::<Vec<_>>().join(" ")
        });
        format!(
            r#"{{
    "id": {id},
    "author_name": "{author}",
    "subject": "{subject}",
    "text": "{text}",
    "is_read": {is_read}
  }}"#
        )
    })
}
