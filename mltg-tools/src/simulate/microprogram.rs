//! The placed words with the machine that runs them, and their names for people.

use std::collections::BTreeMap;

use mltg_grammar::description::Description;
use mltg_grammar::hardware::Hardware;
use mltg_grammar::machine::{Definition, Machine};
use mltg_micro::{Assembly, Store, views};
use mltg_runtime::characters::quotable;
use mltg_runtime::diagnostic::counted;
use mltg_runtime::layout::arithmetic::numeral;
use mltg_runtime::layout::{FieldId, MAX_LIMBS, Placement, StoreId};
use mltg_runtime::lexer::Lexer;
use mltg_runtime::source::Place;
use mltg_runtime::suggest::did_you_mean;
use mltg_runtime::tables::{Tables, Terminal};
use mltg_runtime::token::{Token, TokenSource};

use super::state::{ADDRESS, CellId, FAILED, HALTED, INPUT, OUTPUT, Shape};
use crate::flow::one_line;

/// The most bytes of a word's source that are shown.
const MOST_QUOTED: usize = 200;
const MOST_LEXED: usize = 1000;

/// A word of the source. In a decoded store it may stand at many addresses.
#[derive(Clone, Default)]
pub struct SourceWord<'a> {
    pub addresses: Vec<u32>,
    pub labels: Vec<&'a str>,
    /// The rank of the last word with a label, up to this one.
    pub routine: Option<usize>,
}

#[derive(Clone)]
pub struct Microprogram<'a> {
    pub definition: &'a Definition,
    pub hardware: &'a Hardware,
    pub assembly: &'a Assembly,
    /// The first store, whose words are the ones that run.
    pub store: Store<'a>,
    /// Its number of addresses.
    pub size: u32,
    pub shape: Shape,
    /// In the order of the source.
    pub words: Vec<SourceWord<'a>>,
    tables: &'a Tables,
    patches: BTreeMap<u32, [u64; MAX_LIMBS]>,
}

impl<'a> Microprogram<'a> {
    /// Nothing if the description has no `machine` section.
    pub fn new(description: &'a Description, assembly: &'a Assembly) -> Option<Self> {
        let definition = description.resolved.machine.as_ref()?;
        let store = assembly.store_by_id(StoreId::new(0));
        let mut words: Vec<SourceWord<'a>> = Vec::new();
        for (address, rank) in (0..store.size()).filter_map(|it| Some((it, store.rank(it)?))) {
            words.resize_with(words.len().max(rank + 1), SourceWord::default);
            words[rank].addresses.push(address as u32);
        }
        for label in assembly.labels().filter(|it| it.store == store.name()) {
            if let Some(rank) =
                store.is_used(label.address).then(|| store.rank(label.address)).flatten()
            {
                words[rank].labels.push(label.name);
            }
        }
        let mut routine = None;
        for (rank, word) in words.iter_mut().enumerate() {
            routine = if word.labels.is_empty() { routine } else { Some(rank) };
            word.routine = routine;
        }
        let (hardware, shape) = (&description.resolved.hardware, Shape::new(&definition.machine));
        let (size, tables, patches) = (store.size() as u32, &description.tables, BTreeMap::new());
        Some(Self { definition, hardware, assembly, store, size, shape, words, tables, patches })
    }

    pub fn machine(&self) -> &'a Machine {
        &self.definition.machine
    }

    /// The word at `address`, in the form from which fields are read.
    pub fn row(&self, address: u32) -> [u64; MAX_LIMBS] {
        self.patches.get(&address).copied().unwrap_or_else(|| self.store.row(address as usize))
    }

    /// Changes one field at one address, as a fault in a chip would.
    pub fn patch(&mut self, address: u32, field: FieldId, value: i128) {
        let mut row = self.row(address);
        self.hardware.layout.field(field).write(&mut row, value);
        self.patches.insert(address, row);
    }

    /// The index in [`Self::words`], unless `address` is unused.
    pub fn rank(&self, address: u32) -> Option<usize> {
        self.store.rank(address as usize)
    }

    pub fn labels(&self, address: u32) -> &[&'a str] {
        self.rank(address).map_or(&[], |rank| &self.words[rank].labels)
    }

    pub fn hex(&self, address: u32) -> String {
        let bits = self.hardware.layout.stores[0].address_bits().max(1);
        format!("0x{}", views::hex(&[address.into()], bits))
    }

    /// The first label, or else the address.
    pub fn title(&self, address: u32) -> String {
        self.labels(address).first().map_or_else(|| self.hex(address), |label| one_line(label))
    }

    /// As [`Self::rank`], if another version of the source may place the word otherwise.
    pub fn movable_rank(&self, address: u32) -> Option<usize> {
        self.rank(address)
            .filter(|_| self.hardware.layout.stores[0].placement != Placement::Decoded)
    }

    /// What a recording calls the word: its address, or its distance from a label.
    pub fn identity(&self, address: u32) -> String {
        let Some(rank) = self.movable_rank(address) else { return format!("@{address}") };
        match self.words[rank].routine {
            Some(head) => format!("{}#{}", self.words[head].labels[0], rank - head),
            None => format!("#{rank}"),
        }
    }

    pub fn place(&self, address: u32) -> Option<Place> {
        Some(self.assembly.source().origin(self.store.span(address as usize)?).place)
    }

    pub fn line(&self, address: u32) -> Option<(&'a str, usize)> {
        Some(self.assembly.line_of(self.store.span(address as usize)?))
    }

    /// `file:line`, or nothing for an unused address with no fill word.
    pub fn location(&self, address: u32) -> String {
        self.line(address)
            .map_or_else(String::new, |(file, line)| one_line(&format!("{file}:{line}")))
    }

    /// The word's source on one line, without a comment at its end.
    pub fn text(&self, address: u32) -> String {
        let Some(place) = self.place(address) else { return String::new() };
        let bytes = &self.assembly.source().file(place.file).bytes()[place.span.range()];
        let bytes = &bytes[..self.end_of_tokens(&bytes[..bytes.len().min(MOST_LEXED)])];
        let more = if bytes.len() > MOST_QUOTED { "…" } else { "" };
        one_line(&String::from_utf8_lossy(&bytes[..bytes.len().min(MOST_QUOTED)])) + more
    }

    /// Where the last token of `bytes` ends that is not a line end.
    fn end_of_tokens(&self, bytes: &[u8]) -> usize {
        let (mut lexer, mut token, mut end) = (Lexer::new(self.tables, bytes), Token::START, None);
        for _ in 0..bytes.len() {
            token = lexer.next(token);
            match bytes.get(token.span.range()).filter(|_| token.kind != Terminal::END) {
                Some(text) if text.trim_ascii().is_empty() => {}
                Some(_) => end = Some(token.span.end as usize),
                None => break,
            }
        }
        end.unwrap_or(bytes.len())
    }

    /// The address, the place and the source.
    pub fn describe(&self, address: u32) -> String {
        let unused = if self.rank(address).is_none() { "(unused)" } else { "" };
        let parts = [&self.hex(address), unused, &self.location(address), &self.text(address)];
        Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("  ")
    }

    /// What `cell` holds, for people.
    pub fn value_text(&self, cell: CellId, value: u64) -> String {
        match cell {
            ADDRESS if value == HALTED => "halted".into(),
            ADDRESS if value == FAILED => "failed".into(),
            ADDRESS => self.title(value as u32),
            INPUT => format!("{} read", counted(value as usize, "byte")),
            OUTPUT if value == 0 => "nothing".into(),
            OUTPUT => {
                let count = counted((value >> 32) as usize, "byte");
                format!("{count} up to '{}'", (value as u8).escape_ascii())
            }
            _ if value < 10 => value.to_string(),
            _ => format!("{value:#x}"),
        }
    }

    /// `name = value`.
    pub fn show(&self, cell: CellId, value: u64) -> String {
        format!("{} = {}", self.shape.name(cell), self.value_text(cell, value))
    }

    /// The register `PC` or the cell `memory[16]`.
    pub fn cell_named(&self, text: &str) -> Result<CellId, String> {
        let indexed = text.trim().strip_suffix(']').and_then(|rest| rest.split_once('['));
        let name = indexed.map_or(text, |parts| parts.0).trim();
        let Some(variable) = self.shape.named(name) else {
            let own = [("input", INPUT), ("output", OUTPUT), ("here", ADDRESS)];
            if let Some((_, cell)) = own.into_iter().find(|own| own.0 == text.trim()) {
                return Ok(cell);
            }
            let near = did_you_mean(name, self.shape.variables.iter().map(|it| &*it.name));
            let near = near.map_or_else(String::new, |near| format!("; {near}"));
            return Err(format!(
                "no register or memory is named `{}`{near}",
                quotable(name.as_bytes())
            ));
        };
        match (variable.size, indexed) {
            (None, None) => Ok(variable.first),
            (None, Some(_)) => Err(format!("`{name}` is a register, not a memory")),
            (Some(_), None) => Err(format!("`{name}` is a memory: name a cell, as in `{name}[0]`")),
            (Some(size), Some((_, index))) => match numeral(index.trim())? {
                index if index < size as i128 && index >= 0 => {
                    Ok(CellId(variable.first.0 + index as u32))
                }
                index => Err(outside(index, name, size)),
            },
        }
    }

    /// The addresses, ascending, of a label, `FILE:LINE`, `:LINE`, `opcode=3,step=2` or `0x1f`.
    pub fn addresses_named(&self, at: &str) -> Result<Vec<u32>, String> {
        let all = || 0..self.store.size() as u32;
        let is_label = self.assembly.label(at).is_some();
        let line =
            at.rsplit_once(':').and_then(|(file, line)| Some((file, line.parse::<usize>().ok()?)));
        if let Some((file, line)) = line.filter(|_| !is_label) {
            let is_there = |(own, own_line): (&str, usize)| {
                own_line == line && std::path::Path::new(own).ends_with(file)
            };
            let found = Vec::from_iter(all().filter(|&it| self.line(it).is_some_and(is_there)));
            return if found.is_empty() {
                Err(format!("no word starts at `{at}`"))
            } else {
                Ok(found)
            };
        }
        let address = views::address_named(self.assembly, Some(self.store.id()), at)?.1 as u32;
        if let Some(rank) = self.rank(address).filter(|_| is_label) {
            return Ok(self.words[rank].addresses.clone());
        }
        let names = at.split(',').filter_map(|part| Some(part.split_once('=')?.0.trim()));
        let fields = names.filter_map(|name| self.hardware.field_named(name));
        let fields: Vec<_> = fields.map(|id| self.hardware.layout.field(id)).collect();
        if fields.is_empty() {
            return Ok(vec![address]);
        }
        let model = self.row(address);
        let agrees =
            |row: [u64; MAX_LIMBS]| fields.iter().all(|it| it.read(&row) == it.read(&model));
        Ok(all().filter(|&other| agrees(self.row(other))).collect())
    }
}

/// The message that `name`, which has `size` addresses, has no such one.
pub(super) fn outside(address: i128, name: &str, size: usize) -> String {
    let address = if address < 0 { address.to_string() } else { format!("{address:#x}") };
    format!("address {address} is outside `{name}`, whose addresses are 0 to {:#x}", size - 1)
}
