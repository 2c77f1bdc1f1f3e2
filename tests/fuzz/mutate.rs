//! Changes to a text. Most keep its shape, so that they reach the stages after the reader.

use fastrand::Rng;

const NUMBERS: &str = "0 0 1 1 2 3 7 8 9 15 16 31 32 33 63 64 65 127 128 129 255 256 1000 1023 1024 1025 \
    65536 4294967295 4294967296 9223372036854775808 18446744073709551615 18446744073709551616 \
    170141183460469231731687303715884105727 340282366920938463463374607431768211455 0x 1e9 0b2 1_";
const NAMES: &str = "_ __ self Self super crate type fn gen r#type r#match main span input ctx parse tokens \
    Kind Error Errors Option Vec Some None Ok Err Result Box String str u8 usize core std mltg \
    END NL ID NUM STR int text bool new default clone from value é 名 A a a_b AB Ab";
const STRINGS: [&str; 22] = [
    r#""""#,
    r#"" ""#,
    r#""\n""#,
    r#""\r\n""#,
    r#""\0""#,
    r#""\"""#,
    r#""\\""#,
    r#""é""#,
    r#""{}""#,
    r#""{""#,
    r#""{0:>99}""#,
    r#""*/""#,
    r#""\u{202e}""#,
    r#""a b""#,
    r#""0""#,
    r#""_""#,
    r#"r"a*""#,
    r#"r"(?s).""#,
    r#"r"[^\s\S]""#,
    r#"r"\w+""#,
    r#"r"(a|b)*a(a|b){6}""#,
    r#"r"^\b$""#,
];
const MARKS: [&str; 34] = [
    "(", ")", "[", "]", "{", "}", "<", ">", "?", "*", "+", "|", ";", ",", ":", "@", "!", "-", "#",
    "\\", "\"", "'", "\n", "\r", "\t", "\0", "\u{feff}", "é", "🦀", "/*", "//", "%", "$", "..",
];
const SUFFIXES: [&str; 14] = [
    "?",
    "*",
    "+",
    "[2]",
    "[0..=3]",
    "[2..]",
    "[0]",
    " ** \",\"",
    " ++ \";\"",
    " | @",
    " {}",
    " ![\";\"]",
    " ![$END]",
    "[3:0]",
];

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Blank,
    Number,
    Lower,
    Upper,
    String,
    Mark,
}

fn sort(piece: &str) -> Sort {
    match piece.chars().next().unwrap_or(' ') {
        c if c.is_whitespace() || piece.starts_with("//") => Sort::Blank,
        c if c.is_ascii_digit() => Sort::Number,
        _ if piece.len() > 1 && piece.ends_with('"') => Sort::String,
        c if c.is_uppercase() || c == '$' => Sort::Upper,
        c if c.is_alphabetic() || c == '_' => Sort::Lower,
        _ => Sort::Mark,
    }
}

/// Cuts `text` roughly as a lexer would, and loses nothing.
pub fn pieces(mut text: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let mut pieces = Vec::new();
    while let Some(first) = text.chars().next() {
        let line = &text[..text.find('\n').unwrap_or(text.len())];
        let opening = usize::from(first == 'r') + 1;
        let length = if text.starts_with("//") {
            line.len()
        } else if text.starts_with('"') || text.starts_with("r\"") {
            line[opening..].find('"').map_or(1, |end| opening + end + 1)
        } else if is_word(first) {
            text.find(|c| !is_word(c)).unwrap_or(text.len())
        } else if first == ' ' {
            text.find(|c| c != ' ').unwrap_or(text.len())
        } else {
            first.len_utf8()
        };
        pieces.push(&text[..length]);
        text = &text[length..];
    }
    pieces
}

pub fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.usize(..items.len())]
}

/// `text` after a few changes, some of which take from `donor`.
pub fn mutate(rng: &mut Rng, text: &str, donor: &str) -> String {
    let changes = *pick(rng, &[1, 1, 1, 2, 2, 3, 6]);
    (0..changes).fold(text.to_owned(), |text, _| match rng.u8(..10) {
        0..=1 => change_lines(rng, &text, donor),
        2 => change_characters(rng, &text),
        _ => change_pieces(rng, &text, donor),
    })
}

fn change_lines(rng: &mut Rng, text: &str, donor: &str) -> String {
    let mut lines: Vec<_> = text.split('\n').collect();
    let (at, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    match rng.u8(..4) {
        0 => drop(lines.remove(at)),
        1 => lines.insert(at, lines[at]),
        2 => lines.swap(at, other),
        _ => lines.insert(at, pick::<&str>(rng, &donor.split('\n').collect::<Vec<_>>())),
    }
    lines.join("\n")
}

fn change_characters(rng: &mut Rng, text: &str) -> String {
    let start = text.floor_char_boundary(rng.usize(..=text.len()));
    let end = text.floor_char_boundary(start + rng.usize(..4));
    match rng.u8(..8) {
        0 => text[..start].to_owned(),
        1 => text.replace('\n', pick::<&str>(rng, &["\r\n", "\r", " "])),
        2 => [&text[..start], &text[end..]].concat(),
        _ => [&text[..start], pick::<&str>(rng, &MARKS), &text[end..]].concat(),
    }
}

fn change_pieces(rng: &mut Rng, text: &str, donor: &str) -> String {
    let all = pieces(text);
    let solid: Vec<_> = (0..all.len()).filter(|&at| sort(all[at]) != Sort::Blank).collect();
    let Some(&at) = rng.choice(&solid) else { return donor.to_owned() };
    let (piece, end) = (all[at], all.len().min(at + rng.usize(1..6)));
    let alike = |rng: &mut Rng, pool: &[&str]| {
        let alike: Vec<_> = pool.iter().filter(|it| sort(it) == sort(piece)).collect();
        rng.choice(alike).map_or(piece.to_owned(), |it| (*it).to_owned())
    };
    let odd = |rng: &mut Rng| match sort(piece) {
        Sort::Number => *pick(rng, &NUMBERS.split(' ').collect::<Vec<_>>()),
        Sort::Lower | Sort::Upper => *pick(rng, &NAMES.split(' ').collect::<Vec<_>>()),
        Sort::String => *pick(rng, &STRINGS),
        Sort::Blank | Sort::Mark => *pick(rng, &MARKS),
    };
    let times = *pick(rng, &[1, 1, 1, 2, 3, 12, 45, 3000]);
    let new = match rng.u8(..16) {
        0..=3 => alike(rng, &all),
        4 => alike(rng, &pieces(donor)),
        5..=7 => odd(rng).to_owned(),
        8..=10 => {
            let new = if rng.bool() { odd(rng).to_owned() } else { alike(rng, &all) };
            return all.iter().map(|&it| if it == piece { &new } else { it }).collect();
        }
        11 => format!("{piece}{}", pick(rng, &SUFFIXES)),
        12 => {
            let (open, close) =
                *pick(rng, &[("(", ")"), ("(", ")?"), ("{", "}"), ("-", ""), ("[", "]")]);
            format!("{}{piece}{}", open.repeat(times), close.repeat(times))
        }
        13 => return all[..at].concat() + &all[end..].concat(),
        14 => (all[at..end].concat() + " ").repeat(times) + piece,
        _ => format!("{piece} {}", all[*pick(rng, &solid)]),
    };
    all[..at].concat() + &new + &all[at + 1..].concat()
}

/// `bytes` with a few of them changed, so that they need not be text.
pub fn damage(rng: &mut Rng, mut bytes: Vec<u8>) -> Vec<u8> {
    for _ in 0..rng.u8(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..3));
        let new: &[u8] = match rng.u8(..4) {
            0 => &[],
            1 => &[0xff, 0xfe],
            _ => &[rng.u8(..)],
        };
        bytes.splice(start..end, new.iter().copied());
    }
    bytes
}
