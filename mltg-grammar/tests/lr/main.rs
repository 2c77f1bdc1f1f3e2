//! The parse tables against slow references, and the messages about conflicts.

mod canonical;
mod doubts;
mod explanations;
mod inspection;
mod layout;
mod notation;
mod parser;
mod properties;
mod random;
mod trees;
