//! Gives words their addresses.
