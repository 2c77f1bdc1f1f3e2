//! Intel HEX and Motorola S-records.

use super::digits::Text;

/// It divides 65,536, so that no record crosses into the next 64 KB.
const RECORD_BYTES: usize = 16;

const INTEL_DATA: u8 = 0;
const INTEL_END: u8 = 1;
const INTEL_LINEAR_ADDRESS: u8 = 4;

pub(super) fn intel_by_byte(bytes: &[u8]) -> Vec<u8> {
    intel(bytes, RECORD_BYTES, RECORD_BYTES)
}

/// A record a word, whose address is that of the word.
pub(super) fn intel_by_word(bytes: &[u8], word_size: usize) -> Vec<u8> {
    intel(bytes, word_size, 1)
}

fn intel(bytes: &[u8], record_size: usize, step: usize) -> Vec<u8> {
    let records = bytes.chunks(record_size);
    let mut text = Text::new("", records.len() * (2 * record_size + 13));
    for (index, data) in records.enumerate() {
        let address = index * step;
        if address > 0 && address as u16 == 0 {
            intel_record(
                &mut text,
                0,
                INTEL_LINEAR_ADDRESS,
                &((address >> 16) as u16).to_be_bytes(),
            );
        }
        intel_record(&mut text, address as u16, INTEL_DATA, data);
    }
    intel_record(&mut text, 0, INTEL_END, &[]);
    text.0
}

#[inline]
fn intel_record(text: &mut Text, address: u16, kind: u8, data: &[u8]) {
    let [high, low] = address.to_be_bytes();
    let head = [data.len() as u8, high, low, kind];
    let checksum = sum(&head).wrapping_add(sum(data)).wrapping_neg();
    text.put(":").hex_bytes(&head).hex_bytes(data).hex_bytes(&[checksum]).put("\n");
}

/// Uses the shortest addresses that reach the last byte.
pub(super) fn motorola(bytes: &[u8]) -> Vec<u8> {
    let (data_kind, end_kind, address_size) = match bytes.len() {
        ..=0x1_0000 => ("S1", "S9", 2),
        0x1_0001..=0x100_0000 => ("S2", "S8", 3),
        _ => ("S3", "S7", 4),
    };
    let records = bytes.chunks(RECORD_BYTES);
    let count = records.len();
    let mut text = Text::new("", count * (2 * RECORD_BYTES + 15));
    motorola_record(&mut text, "S0", 0, 2, &[]);
    for (index, data) in records.enumerate() {
        motorola_record(&mut text, data_kind, index * RECORD_BYTES, address_size, data);
    }
    match count {
        ..=0xffff => motorola_record(&mut text, "S5", count, 2, &[]),
        0x1_0000..=0xff_ffff => motorola_record(&mut text, "S6", count, 3, &[]),
        _ => {}
    }
    motorola_record(&mut text, end_kind, 0, address_size, &[]);
    text.0
}

#[inline]
fn motorola_record(text: &mut Text, kind: &str, address: usize, address_size: usize, data: &[u8]) {
    let address = &(address as u32).to_be_bytes()[4 - address_size..];
    let length = (address_size + data.len() + 1) as u8;
    let checksum = !length.wrapping_add(sum(address)).wrapping_add(sum(data));
    text.put(kind).hex_bytes(&[length]).hex_bytes(address).hex_bytes(data);
    text.hex_bytes(&[checksum]).put("\n");
}

#[inline]
fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}
