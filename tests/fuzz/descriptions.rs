//! Descriptions, through the tables, the generator and the interpreter; and sources for them.

use std::cell::OnceCell;
use std::path::PathBuf;
use std::{env, fs};

use fastrand::Rng;
use mltg::{ExportLanguage, Format, Sources};
use mltg_codegen::__private::expand_file;
use mltg_grammar::description::Description;
use mltg_grammar::report::Report;
use mltg_micro::{Translator, views};
use mltg_runtime::parse::{Options, Sentence};
use mltg_runtime::source::{Source, SourceFile};
use mltg_runtime::tables::StateId;
use mltg_runtime::tree::Tree;
use mltg_tools::Interpreter;
use mltg_tools::sample::Sampler;

use crate::mutate::{damage, mutate, pick, pieces};
use crate::{Case, corpus, draw, fuzz};

/// A larger store makes a slow case.
const MOST_WORDS: usize = 1 << 12;

#[test]
fn descriptions() {
    let (all, programs) = (corpus::descriptions(), programs());
    fuzz("descriptions", 150, |case| {
        let rng = &mut case.rng;
        let (original, donor) = (pick(rng, &all), pick(rng, &all));
        let text = mutate(rng, original, donor);
        case.reads(&[text.as_bytes()]);
        let outcome = expand_file(SourceFile::from_text("g.mltg", &text));
        draw(outcome.as_ref().map_or_else(|errors| errors, |module| &module.warnings));
        let Ok(module) = outcome else {
            assert!(outcome.is_err_and(|errors| errors.has_errors()), "refused in silence");
            return false;
        };
        let description = compile(&text).expect("the macro and the command agree");
        keep_for_rustc(&description, &text, &module.text);
        for (_, program) in programs.iter().filter(|(known, _)| known == original) {
            case.reads(&[text.as_bytes(), program.as_bytes()]);
            assemble(&description, program.as_bytes());
        }
        for _ in 0..4 {
            let source = jumble(&mut case.rng, &text);
            translate(case, &description, &text, &source);
        }
        let Ok(sampler) = Sampler::new(&text) else { return true };
        for _ in 0..3 {
            let Ok(sentence) = sampler.sentence(case.rng.u64(..)) else { break };
            case.reads(&[text.as_bytes(), sentence.bytes()]);
            assemble(&description, sentence.bytes());
        }
        true
    });
}

#[test]
fn microprograms() {
    let programs = programs();
    let compiled: Vec<_> = programs.iter().map(|(text, _)| compile(text).unwrap()).collect();
    fuzz("microprograms", 60, |case| {
        let index = case.rng.usize(..programs.len());
        let ((text, program), (_, donor)) = (&programs[index], pick(&mut case.rng, &programs));
        let source = mutate(&mut case.rng, program, donor);
        translate(case, &compiled[index], text, &source)
    });
}

#[test]
fn parsers() {
    let all = corpus::descriptions();
    let all: Vec<_> = all.iter().filter_map(|text| Some((text, compile(text)?))).collect();
    let samplers: Vec<_> = all.iter().map(|_| OnceCell::new()).collect();
    fuzz("parsers", 200, |case| {
        let rng = &mut case.rng;
        let index = rng.usize(..all.len());
        let (text, description) = &all[index];
        let sampler = samplers[index].get_or_init(|| Sampler::new(text).ok());
        let mut source = jumble(rng, text);
        if let Some(Ok(sentence)) = sampler.as_ref().map(|it| it.sentence(rng.u64(..))) {
            source = if rng.u8(..4) == 0 { source } else { mutate(rng, &sentence.text(), &source) };
        }
        translate(case, description, text, &source)
    });
}

fn compile(text: &str) -> Option<Description> {
    Description::compile(text, &mut Report::default())
}

/// Each microprogram, after the description that lies beside it.
fn programs() -> Vec<(String, String)> {
    let mut all = Vec::new();
    for (path, text) in corpus::files(&["mltg"]) {
        for (other, program) in corpus::files(&["mc", "mal"]) {
            if other.parent() == path.parent() {
                all.push((text.clone(), program));
            }
        }
        let cases = fs::read_to_string(path.with_extension("txt")).unwrap_or_default();
        let sources = cases.split("=== ").filter_map(|it| it.split_once('\n')?.1.split_once("---"));
        all.extend(sources.map(|(source, _)| (text.clone(), source.to_owned())));
    }
    all
}

/// The literals of a description, in its own order for a while and then from somewhere else.
fn jumble(rng: &mut Rng, description: &str) -> String {
    let words = pieces(description).into_iter().filter_map(|piece| match piece {
        "$NL" => Some("\n"),
        "$NUM" => Some("12"),
        "$STR" => Some("\"s\""),
        _ if piece.starts_with(['$', 'A', 'E', 'S']) => Some("x"),
        _ => piece.strip_prefix('"')?.strip_suffix('"'),
    });
    let words: Vec<_> = words.chain(["1", "\n"]).collect();
    let mut text = String::new();
    for _ in 0..*pick(rng, &[0, 1, 1, 2, 4, 30]) {
        let run = words[rng.usize(..words.len())..].iter().take(rng.usize(1..8));
        run.for_each(|word| text.extend([*word, if rng.u8(..8) == 0 { "" } else { " " }]));
    }
    if rng.u8(..3) == 0 { mutate(rng, &text, description) } else { text }
}

/// Whether `source` is free of errors.
fn translate(case: &mut Case<'_>, description: &Description, text: &str, source: &str) -> bool {
    if description.resolved.grammar.external.is_some() {
        return false;
    }
    let mut bytes = source.as_bytes().to_vec();
    if case.rng.u8(..10) == 0 {
        bytes = damage(&mut case.rng, bytes);
    }
    case.reads(&[text.as_bytes(), &bytes]);
    let is_sentence = parse(description, bytes.clone());
    assemble(description, &bytes).unwrap_or(is_sentence)
}

fn parse(description: &Description, bytes: Vec<u8>) -> bool {
    let tables = &description.tables;
    let source = Source::single(match tables.lexer.bytes {
        true => SourceFile::from_bytes("a.txt", bytes),
        false => SourceFile::decode("a.txt", bytes),
    });
    let sentence = Sentence::check(tables, &source, StateId(0), usize::MAX);
    draw(&mltg::Errors::locate(sentence.errors().to_vec(), &source));
    let input = source.whole().bytes();
    let tree = Tree::<(), [u8]>::of_sentence(tables, &[], input, &sentence, Options::default());
    let leaves = tree.root().descendants().filter(|node| node.is_leaf());
    let text: Vec<u8> = leaves.flat_map(|leaf| leaf.text()).copied().collect();
    assert!(text == input, "the tree has lost text");
    sentence.errors().is_empty()
}

/// Whether it succeeds, unless the description must be compiled.
fn assemble(description: &Description, source: &[u8]) -> Option<bool> {
    description.resolved.grammar.external.is_none().then_some(())?;
    let interpreter = Interpreter::new(description).ok()?;
    let outcome = mltg_micro::assemble(&interpreter, Sources::new().text("a.mc", source), None);
    draw(outcome.as_ref().map_or_else(|errors| errors, |assembly| assembly.messages()));
    let Ok(assembly) = outcome else { return Some(false) };
    if assembly.stores().all(|store| store.size() <= MOST_WORDS) {
        views::listing(&assembly);
        views::map(&assembly);
        views::cross_reference(&assembly, interpreter.language());
        views::drawing(assembly.layout());
        views::picture(assembly.layout());
        assembly.constants(ExportLanguage::Vhdl);
        for store in assembly.stores() {
            views::explain(store, 0);
            let lines =
                store.write(Format::Memh).unwrap().split_inclusive(|it| *it == b'\n').count();
            assert_eq!(lines, store.size());
        }
    }
    Some(true)
}

/// With no Rust in a description, a fault that rustc finds in its module is ours.
fn keep_for_rustc(description: &Description, text: &str, rust: &str) {
    let Some(folder) = env::var_os("MLTG_FUZZ_KEEP").map(PathBuf::from) else { return };
    if Interpreter::new(description).is_ok() && description.resolved.grammar.external.is_none() {
        let hash = text.bytes().fold(0u32, |hash, it| hash.wrapping_mul(31) ^ u32::from(it));
        fs::write(folder.join(format!("module-{hash:08x}.mltg")), text).unwrap();
        fs::write(folder.join(format!("module-{hash:08x}.rs")), rust).unwrap();
    }
}
