//! Fills memories from files.

use mltg_micro::image;
use mltg_runtime::diagnostic::{Diagnostic, counted, listed};
use mltg_runtime::layout::arithmetic::numeral;
use mltg_runtime::output::{Format, Output, Setting};
use mltg_runtime::source::{Source, SourceFile};
use mltg_runtime::{Error, ErrorKind};

use super::state::Variable;
use super::{CellId, INPUT, Simulator};

#[derive(Debug)]
pub enum LoadError {
    Usage(String),
    /// A mistake in the file.
    File(Error),
    /// A loader has failed. This points into the description.
    Loader(Box<Diagnostic>),
}

impl Simulator<'_> {
    /// Loads the file `name`. `target` is `MEMORY` or `MEMORY[ADDRESS]`; without one the file is for
    /// the loader of its extension, or else for the only memory.
    pub fn load(
        &mut self,
        target: Option<&str>,
        name: &str,
        bytes: Vec<u8>,
    ) -> Result<(), LoadError> {
        let (program, extension) =
            (self.program, name.rsplit_once('.').map_or("", |parts| parts.1));
        let loaders = &program.machine().loaders;
        let loader = loaders.iter().find(|loader| loader.0.eq_ignore_ascii_case(extension));
        if let (None, Some(&(_, loader))) = (target, loader) {
            let ports = std::mem::take(&mut self.ports);
            (self.ports.more_turns, self.ports.input) = (16 * bytes.len() as u64, bytes);
            let (outcome, read) = (self.once(loader, None), self.state.get(INPUT));
            let messages = std::mem::replace(&mut self.ports, ports).messages;
            self.ports.messages.extend(messages);
            self.state.set(INPUT, 0);
            let note = format!("after {} of `{name}`", counted(read as usize, "byte"));
            return outcome.map(drop).map_err(|it| LoadError::Loader(it.with_note(note).into()));
        }
        let (memory, first) = self.target(target).map_err(LoadError::Usage)?;
        let format = Format::from_extension(extension).or_else(|| Format::from_name(extension));
        let Some(format) = format.filter(|format| !format.is_code()) else {
            let known = Format::ALL.iter().filter(|it| !it.is_code()).map(|it| it.name());
            let known = loaders.iter().filter(|_| target.is_none()).map(|it| &*it.0).chain(known);
            let known = listed(&Vec::from_iter(known), "or");
            let message = format!("the extension of `{name}` names no format: it can be {known}");
            return Err(LoadError::Usage(message));
        };
        let file = match format.is_text() {
            true => SourceFile::decode(name.to_owned(), bytes),
            false => SourceFile::from_bytes(name.to_owned(), bytes),
        };
        let mut room = memory.size.unwrap_or(1) - (first.0 - memory.first.0) as usize;
        if format == Format::Bin {
            // Raw bytes have no gaps, so the reader takes no short file.
            room = room.min(file.bytes().len().div_ceil(memory.width.div_ceil(8) as usize).max(1));
        }
        let cells = read(&file, format, memory, room).map_err(|mut mistake| {
            // The hints are about keys that only images of a store have.
            (mistake.kind, mistake.help) = (ErrorKind::Input, Vec::new());
            LoadError::File(Error::locate(*mistake, &Source::single(file.clone())))
        })?;
        cells.into_iter().for_each(|(at, value)| self.state.set(CellId(first.0 + at), value));
        Ok(())
    }

    /// Obeys `PC=5` or `memory[3]=-1`.
    pub fn set(&mut self, setting: &str) -> Result<(), String> {
        let (name, value) = setting.split_once('=').ok_or("expected `REGISTER=VALUE`")?;
        let cell = self.program.cell_named(name)?;
        let variable = self.program.shape.owner(cell).ok_or(format!("`{name}` cannot be set"))?;
        let value = match value.trim().strip_prefix('-') {
            Some(size) => numeral(size)?.saturating_neg(),
            None => numeral(value.trim())?,
        };
        if !(-(1 << (variable.width - 1))..1 << variable.width).contains(&value) {
            let bits = counted(variable.width as usize, "bit");
            return Err(format!("the value {value} does not fit `{name}`, which has {bits}"));
        }
        self.state.set(cell, value as u64 & variable.mask());
        Ok(())
    }
}

impl<'a> Simulator<'a> {
    fn target(&self, target: Option<&str>) -> Result<(&'a Variable, CellId), String> {
        let shape = &self.program.shape;
        let memories = Vec::from_iter(shape.variables.iter().filter(|it| it.size.is_some()));
        let first = match (target, &memories[..]) {
            (_, []) => return Err("the machine has no memory to load".into()),
            (None, [only]) => only.first,
            (None, [one, ..]) => return Err(format!("name the memory, as in `{}=FILE`", one.name)),
            (Some(name), _) if name.contains('[') => self.program.cell_named(name)?,
            (Some(name), _) => self.program.cell_named(&format!("{name}[0]"))?,
        };
        Ok((shape.owner(first).ok_or("expected a memory")?, first))
    }
}

/// The cells that `file` gives: those that read the same whatever the omitted ones are said to hold.
fn read(
    file: &SourceFile<'_>,
    format: Format,
    memory: &Variable,
    room: usize,
) -> Result<Vec<(u32, u64)>, Box<Diagnostic>> {
    let [one, other] = ["0", "1"].map(|fill| {
        let mut output = Output::new(format);
        output.set("fill", &Setting::parse(fill)).expect("every word can hold 0 or 1");
        let image = image::read(std::slice::from_ref(file), &output, memory.width, room);
        image.map_err(|(_, mistake)| Box::new(mistake))
    });
    let (one, other) = (one?, other?);
    let both = (0..).zip(one.words().zip(other.words()));
    Ok(both.filter(|(_, (one, other))| one == other).map(|(at, (word, _))| (at, word[0])).collect())
}
