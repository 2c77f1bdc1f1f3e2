//! Altera's memory initialization file. Words that it omits are zero, and a later entry wins.

use mltg_runtime::span::Span;

use super::scanner::{Scanner, Token};
use super::{Content, Read, error, error_with_help};

/// How many times over the ranges of a file may cover the memory.
const MAX_RANGE_PASSES: usize = 64;

struct Radixes {
    address: u32,
    data: u32,
}

pub(super) fn read(bytes: &[u8], content: &mut Content<'_>) -> Read {
    let mut scanner = Scanner::new(bytes, &[("--", ""), ("%", "%")]);
    let radixes = header(&mut scanner, content)?;
    let mut budget = content.depth() * MAX_RANGE_PASSES;
    loop {
        let token = scanner.next()?;
        if token.is("END") {
            break;
        } else if token.is_end() {
            return Err(token.unexpected("`END;`"));
        }
        entry(&mut scanner, token, &radixes, &mut budget, content)?;
    }
    scanner.eat(";")?;
    let last = scanner.next()?;
    if last.is_end() { Ok(()) } else { Err(last.unexpected("nothing after `END;`")) }
}

fn header(scanner: &mut Scanner<'_>, content: &mut Content<'_>) -> Read<Radixes> {
    let mut radixes = Radixes { address: 16, data: 16 };
    let mut sizes = [("WIDTH", content.width() as usize, false), ("DEPTH", content.depth(), false)];
    loop {
        let key = scanner.next()?;
        if key.is("CONTENT") {
            if let Some((name, ..)) = sizes.iter().find(|(.., is_given)| !is_given) {
                return Err(error(key.span, format!("`{name}` must come before the content")));
            }
            scanner.expect("BEGIN")?;
            return Ok(radixes);
        }
        if let Some((name, size, is_given)) = sizes.iter_mut().find(|(name, ..)| key.is(name)) {
            scanner.expect("=")?;
            let value = scanner.next()?;
            let stated = value.number(10)?;
            let fill = content.fill().filter(|_| *name == "DEPTH" && stated < *size);
            if let Some(fill) = fill {
                (stated..*size).try_for_each(|address| content.put(address, fill, value.span))?;
            } else if stated != *size {
                let message = format!("`{name}` is {stated} in the file, but {size} in the image");
                let help =
                    "`slice` and `chip_size` give the shape of a chip that is not the store's";
                return Err(error_with_help(value.span, message, help));
            }
            *is_given = true;
        } else if key.is("ADDRESS_RADIX") {
            radixes.address = radix(scanner)?;
        } else if key.is("DATA_RADIX") {
            radixes.data = radix(scanner)?;
        } else {
            let mut error =
                key.unexpected("`WIDTH`, `DEPTH`, `ADDRESS_RADIX`, `DATA_RADIX` or `CONTENT`");
            if !key.is_end() && key.text.iter().all(|digit| b"01".contains(digit)) {
                error.help.push("a `.mif` file from Xilinx tools has the format `memb`".to_owned());
            }
            return Err(error);
        }
        scanner.expect(";")?;
    }
}

fn radix(scanner: &mut Scanner<'_>) -> Read<u32> {
    scanner.expect("=")?;
    let value = scanner.next()?;
    let radixes = [("BIN", 2), ("OCT", 8), ("DEC", 10), ("UNS", 10), ("HEX", 16)];
    let known = radixes.into_iter().find_map(|(name, radix)| value.is(name).then_some(radix));
    known.ok_or_else(|| value.unexpected("`BIN`, `OCT`, `DEC`, `UNS` or `HEX`"))
}

/// `A : D…;` gives words from A on. `[A..B] : D…;` repeats them until B.
fn entry<'a>(
    scanner: &mut Scanner<'a>,
    start: Token<'a>,
    radixes: &Radixes,
    budget: &mut usize,
    content: &mut Content<'_>,
) -> Read {
    let (first, last) = if start.is("[") {
        let first = scanner.next()?.number(radixes.address)?;
        scanner.expect(".")?;
        scanner.expect(".")?;
        let last = scanner.next()?.number(radixes.address)?;
        scanner.expect("]")?;
        (first, Some(last))
    } else {
        (start.number(radixes.address)?, None)
    };
    scanner.expect(":")?;
    let mut word = content.new_word();
    let mut address = first;
    let mut span: Span = start.span;
    while address == first || !scanner.eat(";")? {
        let token = scanner.next()?;
        if token.is(":") || token.is("END") {
            return Err(token.unexpected("a word or `;`"));
        }
        let place = scanner.word(token, radixes.data, content.width(), &mut word)?;
        span = span.to(place);
        if last.is_some_and(|last| address > last) {
            return Err(error(span, "this range runs backwards, or has more words than addresses"));
        }
        content.put(address, &word, place)?;
        address += 1;
    }
    let period = address - first;
    for address in address..last.map_or(0, |last| last + 1) {
        word.copy_from_slice(content.image().word(address - period));
        content.put(address, &word, span)?;
        *budget = budget.checked_sub(1).ok_or_else(|| {
            let limit = format!("the limit of {MAX_RANGE_PASSES} passes");
            error(span, format!("the ranges cover the memory more often than {limit}"))
        })?;
    }
    Ok(())
}
