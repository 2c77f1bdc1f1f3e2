//! A run as a value change dump, for a waveform viewer. One unit of time is half a cycle.

use std::io::{self, Write};

use mltg_runtime::layout::{Field, MAX_LIMBS};

use super::{ADDRESS, Microprogram, State, Step};

pub struct Vcd<'a, W> {
    program: &'a Microprogram<'a>,
    out: W,
    fields: Vec<&'a Field>,
    /// The word whose fields were written last.
    row: Option<[u64; MAX_LIMBS]>,
    cycles: u64,
}

/// The short name of signal `index`. A register's is its cell, and the clock and the fields follow.
fn code(index: usize) -> String {
    let places = std::iter::successors(Some(index), |rest| (*rest >= 94).then_some(rest / 94));
    places.map(|rest| char::from(b'!' + (rest % 94) as u8)).collect()
}

/// A `.` would read as a scope.
fn identifier(name: &str) -> String {
    name.replace(|c: char| !c.is_alphanumeric(), "_")
}

impl<'a, W: Write> Vcd<'a, W> {
    pub fn new(program: &'a Microprogram<'a>, state: &State, mut out: W) -> io::Result<Self> {
        let (layout, clock) = (&program.hardware.layout, program.shape.registers);
        let fields: Vec<_> = layout.fields_of(program.store.id()).map(|field| field.1).collect();
        writeln!(out, "$version MLTG $end\n$timescale 1 ns $end")?;
        writeln!(out, "$scope module {} $end", identifier(program.assembly.name()))?;
        writeln!(out, "$var wire 1 {} clock $end", code(clock))?;
        let bits = layout.stores[0].address_bits().max(1);
        writeln!(out, "$var reg {bits} {} address $end", code(ADDRESS.index()))?;
        writeln!(out, "$scope module state $end")?;
        for register in program.shape.register_list() {
            let (code, name) = (code(register.first.index()), identifier(&register.name));
            writeln!(out, "$var reg {} {code} {name} $end", register.width)?;
        }
        writeln!(out, "$upscope $end\n$scope module word $end")?;
        for (index, field) in (clock + 1..).zip(&fields) {
            writeln!(
                out,
                "$var wire {} {} {} $end",
                field.width,
                code(index),
                identifier(&field.name)
            )?;
        }
        writeln!(out, "$upscope $end\n$upscope $end\n$enddefinitions $end\n#0\n$dumpvars")?;
        let mut vcd = Self { program, out, fields, row: None, cycles: 0 };
        for register in program.shape.register_list() {
            vcd.value(
                register.first.index(),
                &format!("{:b}", state.get(register.first)),
                register.width,
            )?;
        }
        vcd.start_cycle(state)?;
        writeln!(vcd.out, "$end").map(|()| vcd)
    }

    fn value(&mut self, signal: usize, bits: &str, width: u32) -> io::Result<()> {
        match width {
            1 => writeln!(self.out, "{bits}{}", code(signal)),
            _ => writeln!(self.out, "b{bits} {}", code(signal)),
        }
    }

    fn start_cycle(&mut self, state: &State) -> io::Result<()> {
        let clock = self.program.shape.registers;
        let address_bits = self.program.hardware.layout.stores[0].address_bits();
        self.value(clock, "1", 1)?;
        let Some(address) = state.address() else {
            return self.value(ADDRESS.index(), "x", address_bits.max(1));
        };
        self.value(ADDRESS.index(), &format!("{address:b}"), address_bits.max(1))?;
        let row = self.program.row(address);
        let last = self.row.replace(row);
        for index in 0..self.fields.len() {
            let field = self.fields[index];
            let differs = |last: [u64; MAX_LIMBS]| {
                field
                    .pieces
                    .iter()
                    .any(|piece| (last[piece.limb] ^ row[piece.limb]) & piece.mask != 0)
            };
            if last.is_none_or(differs) {
                let pieces = field.pieces.iter().rev().map(|piece| {
                    let width = piece.mask.count_ones() as usize;
                    format!("{:0width$b}", (row[piece.limb] & piece.mask) >> piece.shift)
                });
                self.value(clock + 1 + index, &String::from_iter(pieces), field.width)?;
            }
        }
        Ok(())
    }

    /// `state` is the one after `step`.
    pub fn step(&mut self, step: &Step, state: &State) -> io::Result<()> {
        let shape = &self.program.shape;
        self.cycles += 1;
        writeln!(self.out, "#{}\n0{}", 2 * self.cycles - 1, code(shape.registers))?;
        writeln!(self.out, "#{}", 2 * self.cycles)?;
        for change in step.changes().filter(|change| change.cell.index() < shape.registers) {
            if let Some(register) = shape.owner(change.cell) {
                self.value(change.cell.index(), &format!("{:b}", change.new), register.width)?;
            }
        }
        self.start_cycle(state)
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.out.flush().map(|()| self.out)
    }
}
