//! Assembles the microprogram into a `static` array. A mistake in it fails the build.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use mltg::{Format, Sources};

mltg::mltg_grammar!(include "../breadboard/breadboard.mltg");

fn main() -> Result<(), Box<dyn Error>> {
    let assembly = breadboard::assemble(Sources::new().file("../breadboard/instructions.mc"))?;
    assembly.files().for_each(|file| println!("cargo::rerun-if-changed={file}"));

    let control = assembly.store("Control").ok_or("no such store")?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("rom.rs"), control.write(Format::Rust)?)?;
    fs::write(out.join("constants.rs"), assembly.constants(mltg::ExportLanguage::Rust))?;
    Ok(())
}
