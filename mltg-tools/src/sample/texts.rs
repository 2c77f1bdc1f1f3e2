//! Random texts from the patterns of a token class. They are short, and mostly readable.

use mltg_grammar::lexicon::Form;
use mltg_runtime::source::decode::Foreign;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::dice::Dice;

/// How many more passes than it needs a repetition may take.
const MOST_EXTRA_PASSES: usize = 5;
/// Nested repetitions take no extra passes in a text that is so long.
const LONG_ENOUGH: usize = 40;
/// Characters of two, three and four bytes, which are tried now and then.
const WIDE: [char; 4] = ['é', 'λ', '語', '😀'];

pub fn of_form(form: &Form, dice: &mut Dice<'_>) -> Vec<u8> {
    let mut text = Vec::new();
    write(&form.hir, dice, &mut text);
    if let Some(closer) = &form.until {
        let closing = closer.closing(&text).into_owned();
        (0..dice.below(MOST_EXTRA_PASSES)).for_each(|_| text.extend(dice.pick(b"abcxyz 019")));
        text.extend(closing);
    }
    text
}

/// The reader of patterns bounds their depth.
fn write(hir: &Hir, dice: &mut Dice<'_>, text: &mut Vec<u8>) {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.extend_from_slice(&literal.0),
        HirKind::Class(class) => character(class, dice, text),
        HirKind::Capture(capture) => write(&capture.sub, dice, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| write(part, dice, text)),
        HirKind::Alternation(ways) => {
            dice.pick(ways).into_iter().for_each(|way| write(way, dice, text))
        }
        HirKind::Repetition(repetition) => {
            // Runs of digits are short and begin with a decimal one. Exponents and the codes in
            // escapes then stay in the range that those who read the sentence can hold.
            let digits = match repetition.sub.kind() {
                HirKind::Class(class) => decimal_digits(class),
                _ => Vec::new(),
            };
            let least = repetition.min as usize;
            let extra = match () {
                () if text.len() > LONG_ENOUGH => 0,
                () if !digits.is_empty() => 2usize.saturating_sub(least),
                () => MOST_EXTRA_PASSES,
            };
            let extra = repetition.max.map_or(extra, |most| extra.min(most as usize - least));
            for pass in 0..least + dice.below(extra + 1) {
                match dice.pick(if pass == 0 { &digits } else { &[] }) {
                    Some(&digit) => text.push(digit),
                    None => write(&repetition.sub, dice, text),
                }
            }
        }
    }
}

fn ranges(class: &Class) -> Vec<(u32, u32)> {
    match class {
        Class::Unicode(class) => {
            class.iter().map(|it| (it.start().into(), it.end().into())).collect()
        }
        Class::Bytes(class) => {
            class.iter().map(|it| (it.start().into(), it.end().into())).collect()
        }
    }
}

fn holds(ranges: &[(u32, u32)], code: u32) -> bool {
    ranges.get(ranges.partition_point(|it| it.1 < code)).is_some_and(|it| it.0 <= code)
}

/// The decimal digits of a class whose ASCII characters are all digits of some base, or `_`.
fn decimal_digits(class: &Class) -> Vec<u8> {
    let ranges = ranges(class);
    let ascii = (0..128u8).filter(|&it| holds(&ranges, it.into()));
    let is_numeral = ascii.clone().all(|it| it.is_ascii_hexdigit() || it == b'_');
    ascii.filter(|it| is_numeral && it.is_ascii_digit()).collect()
}

fn character(class: &Class, dice: &mut Dice<'_>, text: &mut Vec<u8>) {
    let (ranges, is_text) = (ranges(class), matches!(class, Class::Unicode(_)));
    let pool: Vec<u32> = match dice.below(16) {
        15 if is_text => WIDE.map(u32::from).to_vec(),
        15 => (0..=255).collect(),
        12.. => (0x20..0x7f).collect(),
        _ => ('a'..='z').chain('0'..='9').map(u32::from).collect(),
    };
    let inside =
        |pool: Vec<u32>| pool.into_iter().filter(|&code| holds(&ranges, code)).collect::<Vec<_>>();
    let mut codes = inside(pool);
    if codes.is_empty() {
        codes = inside((0x20..0x7f).collect());
    }
    let code = dice.pick(&codes).copied().unwrap_or_else(|| {
        let (first, last) = dice.pick(&ranges).copied().unwrap_or_default();
        first + dice.below((last - first) as usize + 1) as u32
    });
    match char::from_u32(code).filter(|&it| Foreign::from_stand_in(it).is_none()) {
        _ if !is_text => text.push(code as u8),
        character => text.extend(
            character.unwrap_or(char::REPLACEMENT_CHARACTER).encode_utf8(&mut [0; 4]).bytes(),
        ),
    }
}
