//! Yacc and lex files, the preprocessor, and images.

use mltg::Format;
use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_micro::image::{self, Image};
use mltg_runtime::output::{Output, Setting};
use mltg_runtime::preprocess;
use mltg_runtime::source::{Source, SourceFile};
use mltg_tools::import::import;

use crate::mutate::{damage, mutate, pick};
use crate::{corpus, draw, fuzz};

#[test]
fn yacc_and_lex() {
    let (grammars, lexers) = (corpus::files(&["y"]), corpus::files(&["l"]));
    fuzz("yacc", 100, |case| {
        let rng = &mut case.rng;
        let (path, mut yacc) = pick(rng, &grammars).clone();
        let beside = lexers.iter().find(|(other, _)| *other == path.with_extension("l"));
        let mut lex = beside.map(|(_, text)| text.clone());
        let (yacc_donor, lex_donor) = (&pick(rng, &grammars).1, &pick(rng, &lexers).1);
        match &mut lex {
            Some(lex) if rng.bool() => *lex = mutate(rng, lex, lex_donor),
            _ => yacc = mutate(rng, &yacc, yacc_donor),
        }
        case.reads(&[yacc.as_bytes(), lex.as_deref().unwrap_or_default().as_bytes()]);
        let lex = lex.map(|text| SourceFile::from_text("a.l", text));
        let import = import(SourceFile::from_text("a.y", yacc), lex);
        draw(&import.messages);
        if import.messages.has_errors() {
            return false;
        }
        let mut report = Report::default();
        let compiled = Description::compile(&import.description.unwrap(), &mut report);
        assert!(
            compiled.is_some(),
            "it does not check: {:?}",
            report.diagnostics.iter().find(|it| it.is_error())
        );
        true
    });
}

const MACROS: &str = r#"#pragma once
#define WIDTH 8
#define MOVE(to, from) to <= from /* a comment */
#define JOIN(a, b) a ## b
#define QUOTE(x) #x
#define ALL(first, ...) first __VA_OPT__(, __VA_ARGS__) \
    QUOTE(__VA_ARGS__)
#define AGAIN(x) x AGAIN
#if defined(WIDTH) && (WIDTH << 2) / 3 > 0x0F % 7 ? -1 : ~X'1F'
MOVE(a, JOIN(r, 1)), ALL(b, "c, d", (e, f)); // a comment
#elif !defined OTHER || 'a' == 97u
#include "missing.h"
#else
#error none
#endif
#ifdef WIDTH
reset: .alias MOVE(a, WIDTH), AGAIN(1)(2);
#undef WIDTH
#endif
(* a (* nested *) comment *) reset, __LINE__ __FILE__ QUOTE("\n" 'a');
"#;

#[test]
fn preprocessor() {
    let dialects = ["", "ignore_case;"].map(|more| {
        let text = format!(
            r#"grammar g; lexer {{ preprocess; define "{{name}}: .alias {{body}};"; {more}
                comment "//"; comment "/*" "*/"; nested comment "(*" "*)"; }}
            syntax {{ -> A; A -> $ID $STR; }}"#
        );
        let description = Description::compile(&text, &mut Report::default()).unwrap();
        description.resolved.dialect()
    });
    fuzz("preprocessor", 500, |case| {
        let rng = &mut case.rng;
        let mut bytes = mutate(rng, MACROS, MACROS).into_bytes();
        if rng.u8(..8) == 0 {
            bytes = damage(rng, bytes);
        }
        let defines = (rng.u8(..8) == 0).then(|| mutate(rng, "F(x, ...)=x ## 1", MACROS));
        let options =
            preprocess::Options { defines: Vec::from_iter(defines), ..Default::default() };
        let dialect = pick(rng, &dialects);
        case.reads(&[&bytes, options.defines.concat().as_bytes()]);
        let (source, messages) =
            preprocess::run(vec![SourceFile::decode("a.mc", bytes)], dialect, &options);
        draw(&messages);
        // Each place of the result leads back to a place that a message can show.
        let start = case.rng.usize(..=source.whole().bytes().len());
        let span = mltg_runtime::span::Span::at(start as u32);
        let diagnostic =
            mltg_runtime::diagnostic::Diagnostic::error(mltg::ErrorKind::Input, span, "here");
        draw(&[mltg::Error::locate(diagnostic, &source)]);
        messages.is_empty()
    });
}

/// What other tools write, and we do not.
const FOREIGN: &str = "@10 1_f\n/* c */ 0x3\n[0..3] : 1 2;\nDATA_RADIX = DEC;\nADDRESS_RADIX = OCT;\n\
    4 : -1;\n4*ff\nv3.0 hex words addressed\n00: 1 2\nmemory_initialization_radix=10;\n\
    :020000040001F9\n:02000002FFFFFE\n:0400000500000000F7\nS9030000FC\nS5030001FB\n% c %\n";

const SETTINGS: [(&str, &str); 9] = [
    ("fill", "0"),
    ("slice", "8"),
    ("justify", "left"),
    ("header", "[1, 2]"),
    ("byte_order", "little"),
    ("chip_size", "64"),
    ("invert_data", "true"),
    ("address_lines", "[1, 0, 2]"),
    ("slice_line", "6"),
];

#[test]
fn images() {
    fuzz("images", 1000, |case| {
        let rng = &mut case.rng;
        let (width, words) = (*pick(rng, &[1, 7, 8, 16, 36, 64, 65, 192]), rng.usize(1..20));
        let mut image = Image::new(width, words);
        (0..words)
            .for_each(|at| image.word_mut(at)[0] = rng.u64(..) >> 64u32.saturating_sub(width));
        let mut output = Output::new(*pick(rng, Format::ALL));
        for _ in 0..rng.u8(..3) {
            let (key, value) = *pick(rng, &SETTINGS);
            let value =
                if rng.u8(..4) == 0 { mutate(rng, value, "[7:0]") } else { value.to_owned() };
            // A larger chip makes a slow case.
            if value.parse().is_ok_and(|it: u64| it > 12) && key != "fill" && value != "64" {
                continue;
            }
            _ = output.set(key, &Setting::parse(&value));
        }
        let Ok(mut files) = image::write(&image, &output, "rom") else { return false };
        let changed = rng.usize(..files.len());
        files[changed] = match String::from_utf8(files[changed].clone()) {
            Ok(text) if rng.u8(..4) > 0 => mutate(rng, &text, FOREIGN).into_bytes(),
            _ => damage(rng, files[changed].clone()),
        };
        case.reads(&[format!("{words} x {width}: {output:?}").as_bytes(), &files[changed]]);
        let files: Vec<_> = files.into_iter().map(|it| SourceFile::from_bytes("rom", it)).collect();
        match image::read(&files, &output, width, words) {
            Ok(read) => assert_eq!((read.width(), read.len()), (width, words)),
            Err((index, diagnostic)) => {
                draw(&[mltg::Error::locate(diagnostic, &Source::single(files[index].clone()))]);
                return false;
            }
        }
        true
    });
}
