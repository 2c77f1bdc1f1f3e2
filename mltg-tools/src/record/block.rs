//! Numbers of seven bits a byte, in blocks that carry their length and a checksum.

use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::simulate::CellId;

pub fn damaged() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the recording is damaged, or was cut short")
}

/// FNV-1a, from `seed`.
pub fn digest(seed: u64, values: impl IntoIterator<Item = u64>) -> u64 {
    values.into_iter().fold(seed, |sum, value| (sum ^ value).wrapping_mul(0x100_0000_01b3))
}

fn checksum(bytes: &[u8]) -> [u8; 8] {
    digest(bytes.len() as u64 + 1, bytes.iter().map(|&byte| byte.into())).to_le_bytes()
}

#[derive(Default)]
pub struct Block(pub Vec<u8>);

impl Block {
    #[inline]
    pub fn number(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u64);
        self.0.extend(bytes);
    }

    /// Cells in ascending order, each with its bits. Each cell is told by its distance plus one, and
    /// a 0 ends them.
    #[inline]
    pub fn changes(&mut self, changes: impl Iterator<Item = (CellId, u64)>) {
        let mut last = 0;
        for (cell, bits) in changes {
            self.number(u64::from(cell.0 - last) + 1);
            self.number(bits);
            last = cell.0;
        }
        self.0.push(0);
    }

    /// Writes the block, and empties it. Gives the number of bytes that took.
    pub fn write(&mut self, out: &mut impl Write) -> io::Result<u64> {
        let length = self.0.len() as u64;
        out.write_all(&length.to_le_bytes())?;
        out.write_all(&checksum(&self.0))?;
        out.write_all(&self.0)?;
        self.0.clear();
        Ok(length + 16)
    }
}

pub struct Reader {
    bytes: Vec<u8>,
    at: usize,
}

impl Reader {
    pub fn at(file: &mut (impl Read + Seek), offset: u64) -> io::Result<Self> {
        let (mut length, mut sum, mut bytes) = ([0; 8], [0; 8], Vec::new());
        file.seek(SeekFrom::Start(offset)).map_err(|_| damaged())?;
        file.read_exact(&mut length)
            .and_then(|()| file.read_exact(&mut sum))
            .map_err(|_| damaged())?;
        file.take(u64::from_le_bytes(length)).read_to_end(&mut bytes)?;
        if checksum(&bytes) == sum { Ok(Self { bytes, at: 0 }) } else { Err(damaged()) }
    }

    pub fn is_empty(&self) -> bool {
        self.at == self.bytes.len()
    }

    #[inline]
    pub fn number(&mut self) -> io::Result<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = *self.bytes.get(self.at).ok_or_else(damaged)?;
            self.at += 1;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(damaged())
    }

    pub fn bytes(&mut self) -> io::Result<Vec<u8>> {
        let length = self.number()? as usize;
        let bytes = self.bytes[self.at..].get(..length).ok_or_else(damaged)?;
        self.at += length;
        Ok(bytes.to_vec())
    }

    pub fn text(&mut self) -> io::Result<String> {
        String::from_utf8(self.bytes()?).map_err(|_| damaged())
    }

    /// Adds what [`Block::changes`] wrote to `changes`, for a machine of so many `cells`.
    #[inline]
    pub fn changes(&mut self, cells: usize, changes: &mut Vec<(CellId, u64)>) -> io::Result<()> {
        let mut cell = 0u64;
        while let Some(distance) = self.number()?.checked_sub(1) {
            cell =
                cell.checked_add(distance).filter(|&it| it < cells as u64).ok_or_else(damaged)?;
            changes.push((CellId(cell as u32), self.number()?));
        }
        Ok(())
    }
}
