//! The `mltg_grammar!` macro.
