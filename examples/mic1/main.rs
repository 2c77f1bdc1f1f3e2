//! A compiled assembler for the Mic-1, with the options of `mltg asm`.

use std::process::ExitCode;

mltg::mltg_grammar!(include "examples/mic1/mic1.mltg");

fn main() -> ExitCode {
    mic1::main()
}
