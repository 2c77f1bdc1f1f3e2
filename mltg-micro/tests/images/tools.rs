//! Independent readers give back the same words.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use mltg_micro::image::Image;

use crate::{binary_words, random_image, read, run, write};

/// Images of the widths at which some format changes, each with a folder of its own.
fn for_each_shape(check: impl Fn(&Image, &Path)) {
    let mut rng = Rng::with_seed(6);
    let shapes = [
        (1, 1),
        (3, 2),
        (8, 256),
        (13, 5),
        (32, 4),
        (36, 33),
        (64, 7),
        (65, 3),
        (128, 3),
        (1023, 9),
    ];
    for (width, words) in shapes {
        check(&random_image(&mut rng, width, words), tempfile::tempdir().unwrap().path());
    }
}

fn save(image: &Image, format: &str, path: impl AsRef<Path>) {
    fs::write(path, &write(image, &format!("format={format}"))[0]).unwrap();
}

/// Compares lines of binary digits, which may have more leading zeros.
fn assert_same(printed: &str, image: &Image) {
    let plain = |line: &str| line.trim_start_matches('0').to_owned();
    let expected: Vec<_> = binary_words(image).iter().map(|word| plain(word)).collect();
    assert_eq!(printed.lines().map(plain).collect::<Vec<_>>(), expected);
}

#[test]
#[ignore = "needs srecord"]
fn srec_cat_reads_ours_and_we_read_its() {
    let mut rng = Rng::with_seed(7);
    for (width, words) in [(8, 300), (16, 5), (36, 512), (40, 30_000), (64, 64), (1024, 131_073)] {
        let folder = tempfile::tempdir().unwrap();
        let (folder, image) = (folder.path(), random_image(&mut rng, width, words));
        let size = width.div_ceil(8) as usize;
        let bytes_of = |word: &[u64]| {
            let bytes = word.iter().flat_map(|limb| limb.to_le_bytes());
            bytes.take(size).collect::<Vec<_>>().into_iter().rev()
        };
        let bytes: Vec<u8> = image.words().flat_map(bytes_of).collect();
        let mut formats = vec![("srec", "-motorola")];
        if width < 1024 {
            formats.push(("hex", "-intel"));
        }
        if width == 8 {
            formats.extend([("mif", "-mif"), ("logisim", "-logisim")]);
        }
        for (format, option) in formats {
            save(&image, format, folder.join("ours"));
            run(folder, &format!("srec_cat ours {option} -o rom.bin -binary"));
            assert!(fs::read(folder.join("rom.bin")).unwrap() == bytes, "{format} of {width} bits");
            if width == 1024 {
                continue;
            }
            run(folder, &format!("srec_cat rom.bin -binary -o theirs {option}"));
            let theirs = fs::read(folder.join("theirs")).unwrap();
            assert!(read(&[theirs], &format!("format={format}"), width, words).unwrap() == image);
        }
        if width == 40 {
            run(folder, "srec_cat rom.bin -binary -o segments -intel -address-length=3");
            let segments = fs::read(folder.join("segments")).unwrap();
            assert!(read(&[segments], "format=hex", width, words).unwrap() == image);
        }
    }
}

#[test]
#[ignore = "needs srecord"]
fn srec_cat_reads_wider_mif() {
    for width in [16, 32] {
        let folder = tempfile::tempdir().unwrap();
        let image = random_image(&mut Rng::with_seed(8), width, 40);
        save(&image, "mif", folder.path().join("rom.mif"));
        run(folder.path(), "srec_cat rom.mif -mif -o rom.bin -binary");
        let bytes = fs::read(folder.path().join("rom.bin")).unwrap();
        // Versions of srec_cat differ in the order in which they lay down a word's bytes.
        let orders =
            ["big", "little"].map(|order| write(&image, &format!("format=bin byte_order={order}")));
        assert!(orders.contains(&vec![bytes]), "{width} bits");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn iverilog_reads_memh_memb_and_the_module() {
    for_each_shape(|image, folder| {
        let (top, words) = (image.width() - 1, image.len());
        let address_top = words.next_power_of_two().ilog2().max(1) - 1;
        ["memh", "memb", "verilog"]
            .iter()
            .for_each(|format| save(image, format, folder.join(format)));
        let bench = format!(
            "module bench;
               reg [{top}:0] h [0:{words}-1], b [0:{words}-1];
               reg [{address_top}:0] address; wire [{top}:0] data; integer i;
               rom rom(address, data);
               initial begin
                 $readmemh(\"memh\", h); $readmemb(\"memb\", b); $writememh(\"theirs\", h);
                 for (i = 0; i < {words}; i = i + 1) begin
                   address = i; #1 if (h[i] === data && b[i] === data) $display(\"%b\", data);
                 end
               end
             endmodule"
        );
        fs::write(folder.join("bench.v"), bench).unwrap();
        run(folder, "iverilog -g2001 -o bench bench.v verilog");
        assert_same(&run(folder, "vvp bench"), image);
        let theirs = fs::read(folder.join("theirs")).unwrap();
        assert_eq!(read(&[theirs], "format=memh", image.width(), words).as_ref(), Ok(image));
    });
}

#[test]
#[ignore = "needs ghdl"]
fn ghdl_reads_the_package() {
    let bench = "library ieee; use ieee.std_logic_1164.all; use std.textio.all; use work.rom.all;
        entity bench is end;
        architecture print of bench is begin
          process variable text : line; begin
            for i in 0 to rom_size - 1 loop
              write(text, to_bitvector(rom_data(i))); writeline(output, text);
            end loop;
            wait;
          end process;
        end;";
    for_each_shape(|image, folder| {
        save(image, "vhdl", folder.join("rom.vhd"));
        fs::write(folder.join("bench.vhd"), bench).unwrap();
        for standard in ["93", "08"] {
            run(folder, &format!("ghdl -a --std={standard} rom.vhd bench.vhd"));
            assert_same(&run(folder, &format!("ghdl --elab-run --std={standard} bench")), image);
        }
    });
}

#[test]
#[ignore = "needs gcc"]
fn gcc_reads_the_array() {
    for_each_shape(|image, folder| {
        save(image, "c", folder.join("rom.c"));
        let bit = if image.width() > 64 {
            "rom[i][sizeof *rom - 1 - b / 8] >> b % 8"
        } else {
            "rom[i] >> b"
        };
        let main = format!(
            "#include <stdio.h>\n#include \"rom.c\"
             int main(void) {{
               for (size_t i = 0; i < sizeof rom / sizeof *rom; i++, puts(\"\"))
                 for (size_t b = 8 * sizeof *rom; b--;) putchar('0' + ({bit} & 1));
             }}\n"
        );
        fs::write(folder.join("main.c"), main).unwrap();
        run(folder, "gcc -std=c99 -pedantic -Wall -Wextra -Werror main.c -o main");
        assert_same(&run(folder, "./main"), image);
    });
}

#[test]
#[ignore = "runs rustc"]
fn rustc_reads_the_array() {
    for_each_shape(|image, folder| {
        save(image, "rust", folder.join("rom.rs"));
        let print = match image.width() {
            ..=128 => "print!(\"{word:b}\")",
            _ => "for byte in word { print!(\"{byte:08b}\") }",
        };
        let main = format!(
            "include!(\"rom.rs\"); fn main() {{ for word in ROM {{ {print}; println!() }} }}"
        );
        fs::write(folder.join("main.rs"), main).unwrap();
        run(folder, "rustc --edition=2024 -Dwarnings main.rs");
        assert_same(&run(folder, "./main"), image);
    });
}
