//! Compiles the accessors of random layouts, and compares them with a bit-by-bit model.

use std::process::Command;

use mltg_grammar::hardware::{Hardware, HardwareSections};
use mltg_grammar::read::{Cursor, tokenize};
use mltg_grammar::report::Report;

use super::accessors;
use crate::code::Code;

/// As `mltg_micro` has it.
const WORD: &str = "pub mod __micro { pub trait Word: Sized {
    const STORE: &'static str; const WIDTH: u32;
    fn from_limbs(limbs: &[u64]) -> Self; fn limbs(&self) -> &[u64];
} }";

fn hardware(fields: &str) -> Hardware {
    let (tokens, mut report) = (tokenize(fields).unwrap(), Report::default());
    let mut sections = HardwareSections::default();
    sections.read_fields(Cursor::new(fields, &tokens), &mut report);
    let hardware = sections.check(false, &mut report);
    assert!(report.diagnostics.is_empty(), "{fields}\n{:#?}", report.diagnostics);
    hardware
}

/// `bits` are lowest first.
fn limbs(bits: &[bool]) -> Vec<u64> {
    bits.chunks(64)
        .map(|bits| bits.iter().rev().fold(0, |all, &bit| all * 2 + u64::from(bit)))
        .collect()
}

fn literal(bits: &[bool], signed: bool) -> String {
    match bits.len() {
        1 if !signed => bits[0].to_string(),
        129.. => format!("{:?}", limbs(bits)),
        width => {
            let fill = if signed && bits[width - 1] { u128::MAX } else { 0 };
            let value = bits.iter().rev().fold(fill, |all, &bit| all << 1 | u128::from(bit));
            if signed { (value as i128).to_string() } else { value.to_string() }
        }
    }
}

/// Adds a store with a split field and an odd parity bit, and the statements that check it.
fn add_case(
    random: &mut fastrand::Rng,
    name: &str,
    width: usize,
    fields: &mut String,
    checks: &mut String,
) {
    let mut cuts: Vec<_> = (0..4).map(|_| random.usize(1..=width)).collect();
    cuts.sort_unstable();
    let mut parts: Vec<_> = [cuts[0]..cuts[1], cuts[2]..cuts[3]].into();
    parts.retain(|part| !part.is_empty());
    if parts.is_empty() || random.u8(..4) == 0 {
        parts = std::iter::once(1..width).collect();
    }
    random.shuffle(&mut parts);
    let (signed, low) = (random.bool(), random.bool());
    let ranges: Vec<_> =
        parts.iter().map(|part| format!("{}:{}", part.end - 1, part.start)).collect();
    let marks =
        [("#[signed]", signed), ("#[active_low]", low)].map(|(it, is)| if is { it } else { "" });
    let (marks, ranges) = (marks.concat(), ranges.join(", "));
    *fields += &format!("store {name}[1]: {width} {{ {marks} f[{ranges}]; #[parity(odd)] p[0]; }}");

    let places: Vec<_> = parts.into_iter().rev().flatten().collect();
    let value: Vec<_> = places.iter().map(|_| random.bool()).collect();
    let before: Vec<_> = (0..width).map(|_| random.bool()).collect();
    let mut after = before.clone();
    places.iter().zip(&value).for_each(|(&place, &bit)| after[place] = bit != low);
    after[0] = after[1..].iter().filter(|&&bit| bit).count() % 2 == 0;
    let (before, after, value) = (limbs(&before), limbs(&after), literal(&value, signed));
    let element = if width > 128 {
        format!("[u8; {}]", width.div_ceil(8))
    } else {
        format!("u{}", width.next_power_of_two().max(8))
    };
    *checks += &format!(
        "let word = words::{name}::from_limbs(&{before:?}).with_f({value});
        assert_eq!(word.limbs(), {after:?}, \"{name}\");
        assert_eq!(word.f(), {value});
        assert_eq!(words::{name}::from(<{element}>::from(word)), word);\n"
    );
}

#[test]
fn accessors_agree_with_a_model() {
    let mut fields = r#"
        /// Odd "names".
        store u8[1]: 12 { type[0]; self[1]; a { b[2]; } a_b[3]; from[4]; with_x[5]; x[6];
            #[keywords] K { "CE'"[7]; "{é}"[8]; } #[active_low] n[11:9]; }
        store Option[1]: 136 { top[135:128]; }"#
        .to_owned();
    let mut checks = "
        let word = words::u8_::default().with_type(true).with_a_b_(true).with_from_(true);
        assert_eq!((u16::from(word), word.n(), word.r#type(), word.a_b()), (0x419, 5, true, false));
        assert!(std::panic::catch_unwind(|| word.with_n(8)).is_err());
        assert_eq!(<[u8; 17]>::from(words::Option::default().with_top(7))[0], 7);
        assert_eq!(format!(\"{:?}\", words::Option::default()), \"Option { top: 0 }\");"
        .to_owned();
    let mut random = fastrand::Rng::with_seed(5);
    let widths = [2, 9, 33, 63, 64, 65, 66, 127, 128, 129, 130, 193, 300, 1024];
    for (index, &width) in widths.iter().cycle().take(4 * widths.len()).enumerate() {
        add_case(&mut random, &format!("S{index}"), width, &mut fields, &mut checks);
    }
    let (hardware, mut code) = (hardware(&fields), Code::default());
    accessors(&mut code, &hardware, &[(hardware.field_named("n").unwrap(), 5)]);
    let folder = tempfile::tempdir().unwrap();
    let (source, program) = (folder.path().join("main.rs"), folder.path().join("main"));
    let head = "#![forbid(unsafe_code)] #![deny(warnings)] use __micro::Word;";
    std::fs::write(&source, format!("{head}\n{WORD}\n{}\nfn main() {{ {checks} }}", code.finish()))
        .unwrap();
    let run = |command: &mut Command| {
        let output = command.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    let rustc = || Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    run(rustc().args(["--edition=2021", "--emit=metadata", "-o"]).args([&program, &source]));
    run(rustc().args(["--edition=2024", "-o"]).args([&program, &source]));
    run(&mut Command::new(&program));
}
