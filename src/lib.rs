//! MLTG.
