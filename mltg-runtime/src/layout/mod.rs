//! Stores and their fields, as data.
