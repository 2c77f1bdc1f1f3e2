//! A Mic-1 simulator as one would write it in Rust: it decodes the image once, and runs that.

struct Word {
    next: usize,
    jam: u8,
    shift: u8,
    alu: u8,
    targets: u16,
    memory: u8,
    source: u8,
}

/// `memory` has the program. Gives TOS, PC and the output after `cycles`.
pub fn run(image: &[u64], mut memory: Vec<u32>, cycles: u64) -> (u32, u32, Vec<u8>) {
    let words = Vec::from_iter(image.iter().map(|&bits| Word {
        next: (bits >> 27) as usize & 0x1ff,
        jam: (bits >> 24) as u8 & 7,
        shift: (bits >> 22) as u8 & 3,
        alu: (bits >> 16) as u8 & 0x3f,
        targets: (bits >> 7) as u16 & 0x1ff,
        memory: (bits >> 4) as u8 & 7,
        source: bits as u8 & 15,
    }));
    let (mut mar, mut mdr, mut pc, mut mbr) = (0u32, 0u32, u32::MAX, 0u8);
    let (mut sp, mut lv, mut cpp, mut tos, mut opc, mut h) = (0x8000, 0xc000, 0x4000, 0, 0, 0u32);
    let (mut read, mut fetch, mut address, mut output) = (None::<u32>, None::<u32>, 0, Vec::new());
    for _ in 0..cycles {
        let word = &words[address];
        let source = match word.source {
            0 => mdr,
            1 => pc,
            2 => mbr as i8 as u32,
            3 => mbr.into(),
            4 => sp,
            5 => lv,
            6 => cpp,
            7 => tos,
            8 => opc,
            _ => 0,
        };
        let left = if word.alu & 8 != 0 { h } else { 0 };
        let left = if word.alu & 2 != 0 { !left } else { left };
        let right = if word.alu & 4 != 0 { source } else { 0 };
        let result = match word.alu >> 4 {
            0 => left & right,
            1 => left | right,
            2 => !right,
            _ => left.wrapping_add(right),
        };
        let result = result.wrapping_add((word.alu & 1).into());
        let bus = if word.shift & 2 != 0 { result << 8 } else { result };
        let bus = if word.shift & 1 != 0 { (bus as i32 >> 1) as u32 } else { bus };
        let targets =
            [&mut mar, &mut mdr, &mut pc, &mut sp, &mut lv, &mut cpp, &mut tos, &mut opc, &mut h];
        for (bit, register) in targets.into_iter().enumerate() {
            if word.targets >> bit & 1 != 0 {
                *register = bus;
            }
        }
        let data = mdr;
        if let Some(at) = read {
            mdr = if at >> 29 & 1 != 0 { 0 } else { memory[at as usize & 0x1fff_ffff] };
        }
        if let Some(at) = fetch
            && let Some(bytes) = memory.get(at as usize >> 2)
        {
            mbr = bytes.to_be_bytes()[at as usize & 3];
        }
        if word.memory & 4 != 0 {
            if mar >> 29 & 1 != 0 {
                output.push(data as u8)
            } else {
                memory[mar as usize & 0x1fff_ffff] = data
            }
        }
        read = (word.memory & 2 != 0).then_some(mar);
        fetch = (word.memory & 1 != 0).then_some(pc);
        let flag = word.jam & 2 != 0 && result >> 31 != 0 || word.jam & 1 != 0 && result == 0;
        address =
            word.next | usize::from(flag) << 8 | if word.jam & 4 != 0 { mbr.into() } else { 0 };
    }
    (tos, pc, output)
}
