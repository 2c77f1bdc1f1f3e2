//! Random boards against a model that follows one bit at a time.

use fastrand::Rng;
use mltg_runtime::output::Format;

use crate::{binary_words, image_of, output, random_image, read, write};

struct Board {
    width: usize,
    words: usize,
    chips: Vec<usize>,
    is_left: bool,
    inverted_bits: Vec<usize>,
    /// The place in the row of chips of each bit of the row.
    row: Vec<usize>,
    inverted_address: usize,
    address_lines: Vec<usize>,
    slice_lines: Vec<usize>,
    depth: usize,
    settings: String,
}

fn list(numbers: &[usize]) -> String {
    format!("{numbers:?}").replace(' ', "")
}

fn shuffled(rng: &mut Rng, count: usize) -> Vec<usize> {
    let mut numbers: Vec<_> = (0..count).collect();
    rng.shuffle(&mut numbers);
    numbers
}

impl Board {
    fn random(rng: &mut Rng) -> Self {
        let width = if rng.u8(..8) == 0 { rng.usize(130..=1024) } else { rng.usize(1..130) };
        let mut board = Self {
            width,
            words: rng.usize(2..12),
            chips: Vec::new(),
            is_left: false,
            inverted_bits: (0..width).filter(|_| rng.u8(..4) == 0).collect(),
            row: Vec::new(),
            inverted_address: 0,
            address_lines: Vec::new(),
            slice_lines: Vec::new(),
            depth: 0,
            settings: String::new(),
        };
        if board.inverted_bits.is_empty() || rng.bool() {
            board.inverted_bits.clear();
        } else {
            board.settings += &format!(" invert_data={}", list(&board.inverted_bits));
        }
        board.choose_data_lines(rng);
        board.choose_address_lines(rng);
        board
    }

    fn choose_data_lines(&mut self, rng: &mut Rng) {
        let (each, kind) = (rng.usize(self.width / 16 + 1..140), rng.u8(..3));
        while self.chips.iter().sum::<usize>() < self.width {
            self.chips.push([self.width, each, rng.usize(1..90)][usize::from(kind)]);
        }
        match kind {
            1 => self.settings += &format!(" slice={each}"),
            2 => self.settings += &format!(" slice={}", list(&self.chips)),
            _ => {}
        }
        let total: usize = self.chips.iter().sum();
        if total > self.width && total - self.width < self.chips[0] && rng.bool() {
            self.is_left = true;
            self.settings += " justify=left";
        }
        self.row = (0..total).collect();
        match rng.u8(..4) {
            0 => {
                self.row = shuffled(rng, total);
                self.settings += &format!(" data_lines={}", list(&self.row));
            }
            1 if kind == 1 => {
                let lines = shuffled(rng, each);
                self.row = (0..total).map(|bit| bit / each * each + lines[bit % each]).collect();
                self.settings += &format!(" data_lines={}", list(&lines));
            }
            2 if self.chips[0] > 1 => {
                let mut low = 0;
                for chip in &self.chips {
                    self.row[low..low + chip].reverse();
                    low += chip;
                }
                self.settings += " bit_order=reversed";
            }
            _ => {}
        }
    }

    fn choose_address_lines(&mut self, rng: &mut Rng) {
        let bits = self.words.next_power_of_two().ilog2() as usize;
        let is_even = self.chips.iter().all(|&chip| chip == self.chips[0]);
        if self.chips.len() > 1 && is_even && rng.bool() {
            let first = rng.usize(..bits + 2);
            let count = self.chips.len().next_power_of_two().ilog2() as usize;
            self.slice_lines = (first..first + count).collect();
            self.settings += &format!(" slice_line={first}");
        }
        let free = (0..).filter(|line| !self.slice_lines.contains(line));
        self.address_lines = free.take(bits + 1).collect();
        let is_shuffled = rng.bool();
        if is_shuffled {
            rng.shuffle(&mut self.address_lines);
        }
        self.address_lines.pop();
        if is_shuffled {
            self.settings += &format!(" address_lines={}", list(&self.address_lines));
        }
        if rng.bool() {
            self.inverted_address = rng.usize(1..1 << bits);
            self.settings += &format!(" invert_address={}", self.inverted_address);
        }
        self.depth = (2 << self.address_lines.iter().chain(&self.slice_lines).max().unwrap()) + 3;
        self.settings += &format!(" chip_size={} fill=ones", self.depth);
    }

    /// The lines of each file as `memb`.
    fn files(&self, words: &[String]) -> Vec<Vec<Vec<u8>>> {
        let count = if self.slice_lines.is_empty() { self.chips.len() } else { 1 };
        let mut files: Vec<_> =
            self.chips[..count].iter().map(|&chip| vec![vec![b'1'; chip]; self.depth]).collect();
        let place = |number: usize, lines: &[usize]| -> usize {
            lines.iter().enumerate().map(|(bit, line)| (number >> bit & 1) << line).sum()
        };
        for (address, word) in words.iter().enumerate() {
            let mut row = vec![b'0'; self.row.len()];
            let shift = if self.is_left { row.len() - self.width } else { 0 };
            for (bit, digit) in word.bytes().rev().enumerate() {
                row[self.row[bit + shift]] = digit ^ u8::from(self.inverted_bits.contains(&bit));
            }
            for (number, &chip) in self.chips.iter().enumerate() {
                let address = place(address ^ self.inverted_address, &self.address_lines)
                    + place(number, &self.slice_lines);
                files[number % count][address] = row.drain(..chip).rev().collect();
            }
        }
        files
    }
}

#[test]
fn every_bit_reaches_the_chip_and_line_that_the_model_says() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let board = Board::random(&mut rng);
        let image = random_image(&mut rng, board.width as u32, board.words);
        let expected = board.files(&binary_words(&image));
        let expected: Vec<_> =
            expected.iter().map(|lines| [lines.join(&b'\n'), vec![b'\n']].concat()).collect();
        let settings = format!("format=memb{}", board.settings);
        assert!(write(&image, &settings) == expected, "{} bits: {settings}", board.width);
        assert_eq!(output(&settings).file_count(image.width()), expected.len());
    }
}

#[test]
fn each_reader_undoes_its_writer() {
    let mut rng = Rng::with_seed(2);
    for &format in Format::ALL.iter().filter(|format| !format.is_code()) {
        for _ in 0..60 {
            let board = Board::random(&mut rng);
            let widest = *board.chips.iter().max().unwrap();
            let mut settings = format!("format={format}{}", board.settings);
            if format == Format::Logisim && widest > 64 {
                continue;
            }
            if format.holds_bytes() && widest > 8 && rng.bool() {
                settings += " byte_order=little";
            }
            if format.holds_bytes()
                && board.chips.len() == 1
                && !widest.is_multiple_of(8)
                && rng.bool()
            {
                settings += " justify=left";
            }
            if format.holds_bytes() && format != Format::HexWord && rng.bool() {
                settings += " header=1,2,3";
            }
            let image = random_image(&mut rng, board.width as u32, board.words);
            let back = read(&write(&image, &settings), &settings, image.width(), image.len());
            assert_eq!(back, Ok(image), "{settings}");
        }
    }
}

#[test]
fn slices_join_to_the_whole_word() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let (width, slice) = (rng.u32(1..300), rng.u32(1..70));
        let image = random_image(&mut rng, width, 5);
        let mut joined = vec![String::new(); 5];
        for file in write(&image, &format!("format=memb slice={slice}")) {
            for (word, line) in joined.iter_mut().zip(str::from_utf8(&file).unwrap().lines()) {
                word.insert_str(0, line);
            }
        }
        let spare = "0".repeat((width.next_multiple_of(slice) - width) as usize);
        let whole: Vec<_> =
            binary_words(&image).iter().map(|word| format!("{spare}{word}")).collect();
        assert_eq!(joined, whole);
    }
}

#[test]
fn one_file_serves_two_eeproms() {
    let image = image_of(16, &[0xa0b0, 0xa1b1, 0xa2b2, 0xa3b3]);
    assert_eq!(
        write(&image, "format=bin slice=8 slice_line=1 chip_size=10 fill=0xff"),
        [[0xb0, 0xb1, 0xa0, 0xa1, 0xb2, 0xb3, 0xa2, 0xa3, 0xff, 0xff]]
    );
    let high_first =
        "format=bin slice=8 slice_line=2 data_lines=8,9,10,11,12,13,14,15,0,1,2,3,4,5,6,7";
    assert_eq!(write(&image, high_first), [[0xa0, 0xa1, 0xa2, 0xa3, 0xb0, 0xb1, 0xb2, 0xb3]]);
}

#[test]
fn the_lines_of_the_slice_number_can_lie_apart() {
    let files = write(&image_of(12, &[0x321, 0x654]), "format=bin slice=4 slice_line=2,0 fill=9");
    assert_eq!(files, [[1, 3, 4, 6, 2, 9, 5, 9]]);
}

#[test]
fn chip_files_sort_in_the_order_of_their_slices() {
    let path = |base: &str, index, count| mltg_micro::image::chip_path(base.as_ref(), index, count);
    assert_eq!(path("out/rom.bin", 0, 1), *"out/rom.bin");
    assert_eq!(path("out/rom.bin", 9, 10), *"out/rom_9.bin");
    assert_eq!(path("a.b.hex", 2, 11), *"a.b_02.hex");
    assert_eq!(path("rom", 1, 2), *"rom_1");
}
