//! The public inputs, or inputs of our own in their place.

mod json;
mod programs;

use std::path::{Path, PathBuf};
use std::{env, fs};

/// One input, and what a table calls it.
pub struct Sample {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Sample {
    fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.to_owned(), bytes: bytes.into() }
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.bytes).unwrap_or_else(|_| panic!("{} is not UTF-8", self.name))
    }
}

/// The folder of public inputs, if one was given. A file may lie at any depth in it.
pub struct Inputs {
    files: Vec<PathBuf>,
}

impl Inputs {
    /// Takes the folder from the program's first argument.
    pub fn from_arguments() -> Self {
        let mut folders = Vec::from_iter(env::args_os().nth(1).map(PathBuf::from));
        let mut files = Vec::new();
        while let Some(folder) = folders.pop() {
            let entries = fs::read_dir(&folder).unwrap_or_else(|error| {
                eprintln!("error: cannot read the folder {}: {error}", folder.display());
                std::process::exit(2)
            });
            for entry in entries.flatten() {
                let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
                if is_folder { &mut folders } else { &mut files }.push(entry.path());
            }
        }
        files.sort();
        Self { files }
    }

    /// The public file whose path ends in `tail`, such as `java7/java.y`.
    pub fn find(&self, tail: &str) -> Option<&Path> {
        self.files.iter().map(PathBuf::as_path).find(|path| path.ends_with(tail))
    }

    /// That file, under its own name.
    pub fn sample(&self, tail: &str) -> Option<Sample> {
        self.find(tail).map(read)
    }

    /// Three files: mostly numbers, mostly indentation, and mostly strings.
    pub fn json(&self) -> Vec<Sample> {
        let kinds = [
            ("canada.json", "generated numbers", json::numbers as fn() -> String),
            ("citm_catalog.json", "generated records", json::records),
            ("twitter.json", "generated strings", json::strings),
        ];
        let sample = |(file, name, make): (_, _, fn() -> String)| {
            self.sample(file).unwrap_or_else(|| Sample::new(name, make()))
        };
        kinds.map(sample).into()
    }

    /// The files of Lua's own tests, with a first line of `#!` made a comment. Some are not UTF-8.
    pub fn lua_files(&self) -> Vec<Sample> {
        let Some(folder) = self.find("nextvar.lua").and_then(Path::parent) else {
            let make =
                |seed| Sample::new(&format!("generated {seed}"), programs::lua(seed, 12_000));
            return (0..30).map(make).collect();
        };
        let is_test = |path: &&PathBuf| {
            path.parent() == Some(folder) && path.extension().is_some_and(|it| it == "lua")
        };
        let mut files: Vec<_> = self.files.iter().filter(is_test).map(|path| read(path)).collect();
        for file in files.iter_mut().filter(|file| file.bytes.starts_with(b"#")) {
            file.bytes.splice(..0, *b"--");
        }
        files
    }

    /// [`Self::lua_files`] as one program. A statement that starts with `(function` gets a `;` before
    /// it, without which LALRPOP's grammar refuses two of them.
    pub fn lua(&self) -> Sample {
        let files = self.lua_files().into_iter();
        let blocks = files.flat_map(|file| [b"do\n", &file.bytes[..], b"\nend\n"].concat());
        let name = self.find("nextvar.lua").map_or("generated Lua", |_| "Lua's tests");
        let mut program = Vec::new();
        for line in blocks.collect::<Vec<u8>>().split_inclusive(|&byte| byte == b'\n') {
            program.extend(line.trim_ascii_start().starts_with(b"(function").then_some(b';'));
            program.extend(line);
        }
        Sample::new(name, program)
    }

    pub fn pascal(&self) -> Sample {
        let generated = || Sample::new("generated Pascal", programs::pascal(0, 170_000));
        self.sample("p4/pcom.pas").unwrap_or_else(generated)
    }
}

fn read(path: &Path) -> Sample {
    let bytes = fs::read(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    Sample::new(&path.file_name().unwrap_or_default().to_string_lossy(), bytes)
}
