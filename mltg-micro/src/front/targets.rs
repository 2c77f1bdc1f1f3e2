//! Works out from the options what is to be written, before anything is read.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use mltg_runtime::Severity;
use mltg_runtime::diagnostic::listed;
use mltg_runtime::files::NULL_DEVICE;
use mltg_runtime::layout::{Layout, StoreId};
use mltg_runtime::output::{Format, Output};

use super::console::{Failure, Outcome, is_stream, say};
use super::{AsmArguments, Files, Keys, need_stores, no_source};
use crate::image::chip_path;
use crate::{ExportLanguage, output_named};

pub(super) struct Targets {
    /// That of `--store`.
    pub store: Option<StoreId>,
    pub images: Vec<Target>,
    pub exports: Vec<(PathBuf, ExportLanguage)>,
}

pub struct Target {
    pub store: StoreId,
    pub output: Output,
    /// One for each slice.
    pub paths: Vec<PathBuf>,
}

impl Targets {
    pub fn new(layout: &Layout, arguments: &AsmArguments) -> Outcome<Self> {
        let AsmArguments { output, format, keys, listing, xref, map, explain, .. } = arguments;
        let shapes_image = format.is_some() || !keys.0.is_empty();
        let wants_words = shapes_image || !output.is_empty() || !explain.is_empty();
        let wants_words = wants_words || listing.is_some() || map.is_some();
        if wants_words || arguments.store.is_some() || arguments.layout.is_some() {
            need_stores(layout)?;
        }
        let has_source = !arguments.source.files.is_empty();
        let needs_none = arguments.layout.is_some() || !arguments.export.is_empty();
        if !has_source && (wants_words || xref.is_some() || !needs_none) {
            return Err(no_source());
        }
        let store = arguments.store.as_deref().map(|name| store_named(layout, name)).transpose()?;
        let exports: Vec<_> =
            arguments.export.iter().map(|it| export(it)).collect::<Outcome<_>>()?;
        let views = [listing, xref, map, &arguments.layout].into_iter().flatten();
        let prints_text = !explain.is_empty()
            || views.chain(exports.iter().map(|(path, _)| path)).any(|path| is_stream(path));
        // The image is printed unless something else is.
        let is_usual = has_source && !layout.stores.is_empty() && !prints_text && !arguments.json;
        let printed = (output.is_empty() && (is_usual || shapes_image)).then_some(Path::new("-"));
        let paths = output.iter().map(PathBuf::as_path).chain(printed);
        let images: Vec<_> =
            paths.map(|path| target(layout, arguments, store, path)).collect::<Outcome<_>>()?;
        let printed_images = images.iter().filter(|image| is_stream(&image.paths[0])).count();
        if printed_images + usize::from(prints_text) + usize::from(arguments.json) > 1 {
            let help =
                "write the image to a file with `-o`, and give the others a file each".to_owned();
            return Err(Failure::usage("two results would go to standard output").with_help(help));
        }
        Ok(Self { store, images, exports })
    }
}

pub fn store_named(layout: &Layout, name: &str) -> Outcome<StoreId> {
    need_stores(layout)?;
    layout.store_named(name).ok_or_else(|| {
        let names: Vec<_> = layout.stores.iter().map(|store| format!("`{}`", store.name)).collect();
        Failure::usage(format!("unknown store `{name}`"))
            .with_help(format!("the description has {}", listed(&names, "and")))
    })
}

/// The two parts of `NAME=FILE`, if `known` knows the name.
fn prefixed<'a, T>(path: &'a Path, known: impl Fn(&'a str) -> Option<T>) -> (Option<T>, &'a Path) {
    let parts = path.to_str().and_then(|text| text.split_once('='));
    let parts = parts.and_then(|(name, rest)| Some((Some(known(name)?), Path::new(rest))));
    parts.unwrap_or((None, path))
}

fn extension(path: &Path) -> &str {
    path.extension().and_then(|extension| extension.to_str()).unwrap_or_default()
}

impl Target {
    /// What `[NAME=]FILE` means beside the options. Its one path is FILE.
    pub fn named(
        layout: &Layout,
        path: &Path,
        format: Option<&str>,
        usual: Option<StoreId>,
        keys: &Keys,
    ) -> Outcome<Self> {
        let is_output = |name: &&str| layout.outputs.iter().any(|output| output.name == *name);
        let (store, path) = prefixed(path, |name| layout.store_named(name));
        let (name, path) = prefixed(path, |name| Some(name).filter(is_output));
        let by_extension = Format::from_extension(extension(path));
        // `rom.mic1` means the output `mic1`, but `rom.hex` always means Intel HEX.
        let name = name
            .or(format)
            .or(Some(extension(path)).filter(|name| by_extension.is_none() && is_output(name)));
        let (mut output, tied) =
            name.map(|name| output_named(layout, name)).transpose()?.unwrap_or_default();
        let store = store.or(usual).or(tied).unwrap_or_default();
        if let Some(tied) = tied.filter(|&tied| tied != store) {
            let (name, tied) = (name.unwrap_or_default(), &layout.store(tied).name);
            return Err(Failure::usage(format!("the output `{name}` is for the store `{tied}`")));
        }
        keys.apply(&mut output)?;
        let is_nameless = is_stream(path) || path == Path::new(NULL_DEVICE);
        let format = output.format.or(by_extension).or(is_nameless.then_some(Format::Memh));
        let format = format.ok_or_else(|| {
            let help = "give `--format`, or an extension such as .bin, .hex, .memh, .coe or .mif";
            Failure::usage(format!("the name `{}` does not tell the format", path.display()))
                .with_help(help.to_owned())
        })?;
        output.format = Some(format);
        Ok(Self { store, output, paths: vec![path.to_owned()] })
    }
}

fn target(
    layout: &Layout,
    arguments: &AsmArguments,
    usual: Option<StoreId>,
    path: &Path,
) -> Outcome<Target> {
    let Target { store, output, paths } =
        Target::named(layout, path, arguments.format.as_deref(), usual, &arguments.keys)?;
    let (path, is_text) = (paths[0].as_path(), output.format.is_some_and(Format::is_text));
    let shape = layout.store(store);
    output.check(shape.width, shape.size)?;
    let count = output.file_count(shape.width);
    let needs_file =
        |why: String| Err(Failure::usage(why).with_help("name a file with `-o`".to_owned()));
    if is_stream(path) && count > 1 {
        return needs_file(format!(
            "the image is {count} files, which cannot go to standard output"
        ));
    }
    if is_stream(path) && !is_text && std::io::stdout().is_terminal() {
        return needs_file("a binary image is not written to a terminal".to_owned());
    }
    if path.file_name().is_none() {
        return needs_file(format!("`{}` is not the name of a file", path.display()));
    }
    // The name of an output does not show its format, and programmers of chips go by the extension.
    let is_stated = arguments.format.as_deref().and_then(Format::from_name) == output.format;
    let by_extension = Format::from_extension(extension(path)).filter(|_| !is_stated);
    if by_extension.is_some_and(|named| named.is_text() != is_text) {
        let (gets, says) = if is_text { ("text", "raw bytes") } else { ("raw bytes", "text") };
        let message = format!("`{}` gets {gets}, but its extension says {says}", path.display());
        say(Severity::Warning, &message);
    }
    Ok(Target {
        store,
        output,
        paths: (0..count).map(|index| chip_path(path, index, count)).collect(),
    })
}

fn export(path: &Path) -> Outcome<(PathBuf, ExportLanguage)> {
    let (language, path) = prefixed(path, ExportLanguage::from_name);
    let language =
        language.or(ExportLanguage::from_extension(extension(path))).ok_or_else(|| {
            let help = "use .vh, .vhd, .h or .rs, or name the language, as in `verilog=FILE`";
            Failure::usage(format!("the name `{}` does not tell the language", path.display()))
                .with_help(help.to_owned())
        })?;
    Ok((path.to_owned(), language))
}

/// Refuses to write over a file that was read.
pub fn spare_inputs<'a>(files: &Files, inputs: impl Iterator<Item = &'a Path>) -> Outcome {
    let real =
        |path: &Path| path.canonicalize().ok().filter(|real| !is_stream(path) && real.is_file());
    let inputs: Vec<_> = inputs.filter_map(real).collect();
    match files.iter().find(|(path, _)| real(path).is_some_and(|path| inputs.contains(&path))) {
        Some((path, _)) => {
            Err(Failure::usage(format!("`{}` is an input, and is not replaced", path.display())))
        }
        None => Ok(()),
    }
}
