//! The command line of an assembler: `mltg asm` and a generated `main` alike.

pub mod console;
