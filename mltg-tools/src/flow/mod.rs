//! The flow graph of a microprogram.
