//! `mltg disasm`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use mltg_micro::front::console::{self, Failure, Outcome};
use mltg_micro::front::{self, Keys, Target};
use mltg_micro::image::{self, Image, chip_path};
use mltg_runtime::diagnostic::counted;
use mltg_runtime::layout::{Layout, StoreId};
use mltg_runtime::output::Format;
use mltg_runtime::source::Source;
use mltg_runtime::{Errors, Severity};
use mltg_tools::disassemble::{Disassembly, compare, disassemble};

use crate::description;

/// So many words without source are named on standard error. The source names all.
const MOST_TOLD: usize = 10;

/// Turn an image back into source, or compare two images
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mltg disasm machine.mltg rom.hex -o program.mc
  mltg disasm machine.mltg low.bin high.bin --slice 8
  mltg disasm machine.mltg code.coe Map=map.coe
  mltg disasm machine.mltg old.hex --compare new.hex

The exit status is 1 if a word has no source, or if the compared images differ.")]
pub struct Arguments {
    /// The description
    description: PathBuf,

    /// The image, or its chips from the lowest slice up. NAME=IMAGE picks a store or a named output
    #[arg(value_name = "IMAGE", required = true)]
    images: Vec<PathBuf>,

    /// Write the result here, in place of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// An output of the description, or bin, hex, hex_word, srec, memh, memb, coe, mif or logisim.
    /// Without it, the extension of IMAGE decides
    #[arg(short, long, value_name = "FORMAT")]
    format: Option<String>,

    /// The store of the image, if not the first
    #[arg(long, value_name = "STORE")]
    store: Option<String>,

    /// Print the fields in which this other image differs, in place of source
    #[arg(long, alias = "diff", value_name = "IMAGE", num_args = 1..)]
    compare: Vec<PathBuf>,

    /// Search N times as long for each word
    #[arg(long, value_name = "N", default_value = "1", conflicts_with = "compare")]
    effort: NonZeroUsize,

    #[command(flatten)]
    keys: Keys,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let loaded = description::load(&arguments.description)?;
    let layout = &loaded.description.resolved.hardware.layout;
    front::need_stores(layout)?;
    let (first, second) = (
        targets(layout, arguments, &arguments.images)?,
        targets(layout, arguments, &arguments.compare)?,
    );
    let inputs =
        || first.iter().chain(&second).flat_map(|it| &it.paths).chain([&arguments.description]);
    console::stdin_once(inputs().map(PathBuf::as_path))?;
    let mut files = vec![(arguments.output.clone().unwrap_or_else(|| "-".into()), Vec::new())];
    front::spare_inputs(&files, inputs().map(PathBuf::as_path))?;
    let images = read_all(layout, &first)?;
    if !second.is_empty() {
        let (text, differences) = comparison(layout, &images, &read_all(layout, &second)?)?;
        files[0].1 = text.into_bytes();
        console::write_files(files)?;
        return if differences == 0 { Ok(()) } else { Err(Failure::Input) };
    }
    let mut result = disassemble(&loaded.interpreter()?, &images, arguments.effort.get());
    files[0].1 = std::mem::take(&mut result.source).into_bytes();
    console::write_files(files)?;
    for store in result.stand_ins.iter().map(|&it| &layout.store(it).name) {
        let message = format!(
            "the words of `{store}` in this source are stand-ins: give its image too, as `{store}=FILE`"
        );
        console::say(Severity::Warning, &message);
    }
    tell_faults(&result)
}

fn tell_faults(result: &Disassembly) -> Outcome {
    result.faults.iter().take(MOST_TOLD).for_each(|fault| console::say(Severity::Error, fault));
    if let Some(more) = result.faults.len().checked_sub(MOST_TOLD).filter(|&more| more > 0) {
        console::say(Severity::Error, &format!("no source for {}", counted(more, "more word")));
    }
    if let Some(cause) = &result.failure {
        console::say(
            Severity::Error,
            &format!("no line is checked, as the source does not assemble: {cause}"),
        );
    }
    if result.is_exact() {
        return Ok(());
    }
    let note = "the source does not give this image: check the format and the order of the chips, or raise `--effort`";
    console::say(Severity::Note, note);
    Err(Failure::Input)
}

/// Groups the files by store. One name can stand for all the chips that `mltg asm` writes for it.
fn targets(layout: &Layout, arguments: &Arguments, mut paths: &[PathBuf]) -> Outcome<Vec<Target>> {
    let store =
        arguments.store.as_deref().map(|name| front::store_named(layout, name)).transpose()?;
    let parse =
        |path| Target::named(layout, path, arguments.format.as_deref(), store, &arguments.keys);
    let mut targets: Vec<Target> = Vec::new();
    while let Some(path) = paths.split_off_first() {
        let mut target = parse(path)?;
        let shape = layout.store(target.store);
        let count = target.output.layout_for_reading(shape.width, shape.size)?.files().len();
        if let Some(earlier) = targets.iter().find(|it| it.store == target.store) {
            let message = format!(
                "the image of `{}` takes {}, and `{}` is one more",
                shape.name,
                counted(earlier.paths.len(), "file"),
                path.display()
            );
            let help = "for chips, give `--slice` or an output; for another store, write `STORE=FILE`; to compare images, use `--compare`";
            return Err(Failure::usage(message).with_help(help.to_owned()));
        }
        let base = target.paths[0].clone();
        if !base.exists() && chip_path(&base, 0, count).exists() {
            target.paths = (0..count).map(|index| chip_path(&base, index, count)).collect();
        }
        while target.paths.len() < count {
            let is_plain = |path: &&PathBuf| path.exists() || !path.to_string_lossy().contains('=');
            let Some(next) = paths.split_off_first().filter(is_plain) else {
                console::read(&base)?;
                let message = format!(
                    "the image of `{}` takes {count} files, not {}",
                    shape.name,
                    target.paths.len()
                );
                return Err(Failure::usage(message)
                    .with_help("give a file for each slice, the lowest first".to_owned()));
            };
            target.paths.push(next.clone());
        }
        targets.push(target);
    }
    Ok(targets)
}

fn read_all(layout: &Layout, targets: &[Target]) -> Outcome<Vec<Option<Image>>> {
    let mut images = vec![None; layout.stores.len()];
    for Target { store, output, paths, .. } in targets {
        let (shape, is_binary) = (layout.store(*store), output.format == Some(Format::Bin));
        let read = |path: &PathBuf| console::read_source(Path::new(path), is_binary);
        let mut files = paths.iter().map(read).collect::<Outcome<Vec<_>>>()?;
        match image::read(&files, output, shape.width, shape.size) {
            Ok(image) => images[store.index()] = Some(image),
            Err((index, diagnostic)) => {
                console::report(&Errors::locate(
                    vec![diagnostic],
                    &Source::single(files.swap_remove(index)),
                ))?;
                return Err(Failure::Input);
            }
        }
    }
    Ok(images)
}

fn comparison(
    layout: &Layout,
    old: &[Option<Image>],
    new: &[Option<Image>],
) -> Outcome<(String, usize)> {
    let (mut text, mut differences) = (String::new(), 0);
    for (index, (store, images)) in layout.stores.iter().zip(old.iter().zip(new)).enumerate() {
        match images {
            (Some(old), Some(new)) => {
                let found = compare(layout, StoreId::new(index), old, new);
                let verb = if found.differences == 1 { "differs" } else { "differ" };
                text += &format!(
                    "{}{}: {} of {} {verb}\n",
                    found.text,
                    store.name,
                    found.differences,
                    counted(store.size, "word")
                );
                differences += found.differences;
            }
            (None, None) => {}
            _ => {
                return Err(Failure::usage(format!(
                    "only one side of the comparison has an image of `{}`",
                    store.name
                )));
            }
        }
    }
    Ok((text, differences))
}
