//! The control words of a generated assembler.
