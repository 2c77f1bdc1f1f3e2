//! The `machine` section as it was written.

use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use crate::hardware::constant;
use crate::read::{Cursor, Name};
use crate::report::{Fallible, Report, error};
use crate::script::{Block, Expr, Items, read_block, read_expression};

/// The widest register, and the widest cell of a memory.
pub const MAX_REGISTER_BITS: u32 = 64;

/// The most cells of all memories together. Each takes eight bytes, once it is used.
pub const MAX_MEMORY_CELLS: usize = 1 << 26;

const PARTS: [&str; 6] = ["state", "flow", "cycle", "reset", "loader", "fn"];

#[derive(Default)]
pub struct MachineSection {
    /// The word `machine`, if there is such a section.
    pub(super) span: Option<Span>,
    pub(super) state: Vec<Declaration>,
    /// The names whose declarations have a mistake.
    pub(super) broken: Vec<Name>,
    pub(super) functions: Items,
    pub(super) flow: Option<Block>,
    pub(super) cycle: Option<Block>,
    pub(super) reset: Option<Block>,
    pub(super) loaders: Vec<(Name, Block)>,
}

pub(super) struct Declaration {
    pub name: Name,
    pub width: u32,
    pub size: Option<usize>,
    pub initial: Option<Expr>,
}

impl MachineSection {
    /// Reads what is `inside` the section that starts at `span`. Several sections add up.
    pub fn read(&mut self, span: Span, mut inside: Cursor<'_>, report: &mut Report) {
        self.span.get_or_insert(span);
        while !inside.is_empty() {
            let before = inside.tokens().len();
            let outcome = self.part(&mut inside, report);
            if report.take(outcome).is_none() {
                if inside.tokens().len() == before {
                    inside.skip();
                }
                while !inside.is_empty() && !PARTS.contains(&inside.peek()) {
                    inside.skip();
                }
            }
        }
    }

    fn part(&mut self, cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<()> {
        let (word, span) = (cursor.peek(), cursor.span());
        let place = match word {
            "fn" => return self.functions.read_function(cursor, report),
            "state" => {
                cursor.skip();
                cursor
                    .group("{")?
                    .items(";", report, |cursor, report| self.declare(cursor, report));
                return Ok(());
            }
            "loader" => return self.loader(cursor, report),
            "flow" => &mut self.flow,
            "cycle" => &mut self.cycle,
            "reset" => &mut self.reset,
            _ => {
                let wanted = "`state`, `flow`, `cycle`, `reset`, `loader` or `fn`";
                Err(cursor.expected(wanted).with_help(did_you_mean(word, PARTS)))?
            }
        };
        cursor.skip();
        let block = read_block(cursor, report)?;
        if let Some(first) = place {
            let message = format!("a machine has only one `{word}` block");
            Err(error(span, message).with_related(first.span, "the first"))?;
        }
        *place = Some(block);
        Ok(())
    }

    fn loader(&mut self, cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<()> {
        cursor.skip();
        let hint = "a loader is named after the extension of its files: `loader obj { … }`";
        let name = cursor.name().map_err(|mistake| mistake.with_hint(hint))?;
        let block = read_block(cursor, report)?;
        if let Some((first, _)) = self.loaders.iter().find(|other| other.0.text == name.text) {
            let message = format!("the loader `{}` is defined twice", name.text);
            Err(error(name.span, message).with_related(first.span, "first defined here"))?;
        }
        self.loaders.push((name, block));
        Ok(())
    }

    /// `A: 8;`, `A, B: 8 = 1;` or `memory: [8; 256];`
    fn declare(&mut self, cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<()> {
        let mut names = vec![cursor.name()?];
        while cursor.eat(",") {
            names.push(cursor.name()?);
        }
        let (width, size) = self.shape(cursor, names.len(), report).inspect_err(|_| {
            self.broken.extend(names.iter().cloned());
        })?;
        let mut initial = None;
        if cursor.eat("=") {
            let value = read_expression(cursor, report)?;
            if size.is_some() {
                let mistake = error(value.span, "a memory has no first value");
                report.add(mistake.with_hint("fill it in `reset`, or with `--load`"));
            }
            initial = size.is_none().then_some(value);
        }
        let declare = |name| Declaration { name, width, size, initial: initial.clone() };
        self.state.extend(names.into_iter().map(declare));
        if cursor.is_empty() { Ok(()) } else { cursor.expect(";") }
    }

    /// The width, and the size of a memory.
    fn shape(
        &self,
        cursor: &mut Cursor<'_>,
        copies: usize,
        report: &mut Report,
    ) -> Fallible<(u32, Option<usize>)> {
        let hint = "write `PC: 16;` for a register, and `memory: [8; 256];` for a memory";
        cursor.expect(":").map_err(|mistake| mistake.with_hint(hint))?;
        let Ok(mut inside) = cursor.group("[") else {
            return Ok((width(cursor, report).map_err(|mistake| mistake.with_hint(hint))?, None));
        };
        let width = width(&mut inside, report)?;
        inside.expect(";").map_err(|mistake| mistake.with_hint(hint))?;
        let size = self.size(&mut inside, copies, report)?;
        inside.finish()?;
        Ok((width, Some(size)))
    }

    fn size(&self, cursor: &mut Cursor<'_>, copies: usize, report: &mut Report) -> Fallible<usize> {
        let (size, span) = constant::read(cursor)?;
        let taken: usize = self.state.iter().filter_map(|it| it.size).sum();
        let room = MAX_MEMORY_CELLS.saturating_sub(taken) / copies;
        if size < 1 {
            report.add(error(span, "a memory has at least one cell"));
        } else if size > room as i128 {
            let message =
                format!("this passes the limit on the cells of all memories, {MAX_MEMORY_CELLS}");
            report.add(error(span, message));
        } else {
            return Ok(size as usize);
        }
        Ok(1)
    }
}

fn width(cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<u32> {
    let (width, span) = constant::read(cursor)?;
    if (1..=MAX_REGISTER_BITS.into()).contains(&width) {
        return Ok(width as u32);
    }
    let message = format!("a width is from 1 to {MAX_REGISTER_BITS} bits, not {width}");
    report.add(error(span, message));
    Ok(MAX_REGISTER_BITS)
}
