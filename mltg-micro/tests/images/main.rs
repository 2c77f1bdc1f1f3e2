//! Image files, chips and exported constants.

mod chips;
mod export;
#[cfg(unix)]
mod files;
mod formats;
mod reading;
mod settings;
mod tools;

use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use mltg_micro::image::{self, Image};
use mltg_runtime::output::{Output, OutputError, Setting};
use mltg_runtime::source::SourceFile;

/// From `key=value` pairs between blanks.
fn try_output(settings: &str) -> Result<Output, OutputError> {
    let mut output = Output::default();
    for pair in settings.split_whitespace() {
        let (key, value) = pair.split_once('=').unwrap();
        output.set(key, &Setting::parse(value))?;
    }
    Ok(output)
}

fn output(settings: &str) -> Output {
    try_output(settings).unwrap()
}

fn image_of(width: u32, words: &[u64]) -> Image {
    let mut image = Image::new(width, words.len());
    words.iter().enumerate().for_each(|(address, &word)| image.word_mut(address)[0] = word);
    image
}

fn random_image(rng: &mut Rng, width: u32, words: usize) -> Image {
    let mut image = Image::new(width, words);
    for address in 0..words {
        for (limb, low) in image.word_mut(address).iter_mut().zip((0..).step_by(64)) {
            *limb = rng.u64(..) >> 64u32.saturating_sub(width - low);
        }
    }
    image
}

/// Each word as binary digits, by way of `format!` and none of the writers.
fn binary_words(image: &Image) -> Vec<String> {
    let binary = |word: &[u64]| {
        let digits: String = word.iter().rev().map(|limb| format!("{limb:064b}")).collect();
        digits[digits.len() - image.width() as usize..].to_owned()
    };
    image.words().map(binary).collect()
}

fn write(image: &Image, settings: &str) -> Vec<Vec<u8>> {
    image::write(image, &output(settings), "rom").unwrap()
}

fn text(image: &Image, settings: &str) -> String {
    String::from_utf8(write(image, settings).remove(0)).unwrap()
}

/// An error is given as `file:line:column: message`.
fn read(
    files: &[impl AsRef<[u8]>],
    settings: &str,
    width: u32,
    words: usize,
) -> Result<Image, String> {
    let files: Vec<_> =
        files.iter().map(|file| SourceFile::from_bytes("rom", file.as_ref())).collect();
    image::read(&files, &output(settings), width, words).map_err(|(index, error)| {
        assert!(error.span.end as usize <= files[index].bytes().len());
        let (line, column) = files[index].position(error.span.start as usize);
        format!("{index}:{line}:{column}: {}", error.message)
    })
}

/// The standard output of a command that must succeed.
fn run(folder: &Path, command: &str) -> String {
    let mut words = command.split(' ');
    let program = words.next().unwrap();
    let program = if program.starts_with("./") { folder.join(program) } else { program.into() };
    let result = Command::new(program).args(words).current_dir(folder).output().unwrap();
    let [out, errors] =
        [&result.stdout, &result.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(result.status.success(), "{command}: {errors}{out}");
    out.into_owned()
}
