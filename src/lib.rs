//! MLTG is a translator generator. One description becomes a fast LALR(k) parser that recovers from
//! errors, and with the fields of a control word, a whole microassembler.
//!
//! ```
//! mltg::mltg_grammar! {
//!     grammar calc;
//!     precedence { left "+" "-"; left "*"; }
//!     syntax {
//!         -> Expr;
//!         Expr: i64 -> a:Expr "+" b:Expr => { a + b }
//!                    | a:Expr "-" b:Expr => { a - b }
//!                    | a:Expr "*" b:Expr => { a * b }
//!                    | "(" Expr ")"
//!                    | n:$NUM =>? { n.parse() };
//!     }
//! }
//!
//! fn main() {
//!     assert_eq!(calc::parse("2 * (3 + 4)"), Ok(14));
//!     assert_eq!(calc::parse("2 * (3 + 4").unwrap_err()[0].column(), 11);
//! }
//! ```
//!
//! The types here are those that generated modules take and give. The manual is in the `docs`
//! folder of the package.

pub use mltg_macros::mltg_grammar;
#[cfg(feature = "assembler")]
pub use mltg_micro::{Assembly, ExportLanguage, Format, Label, OutputError, Sources, Store, Word};
pub use mltg_runtime::observer::{FieldEvent, Observer, RuleEvent, TokenEvent, Trace, WordEvent};
pub use mltg_runtime::parse::{ExternalItem, Failure, Recovered, Token};
pub use mltg_runtime::token::Text;
pub use mltg_runtime::tree::{Node, Step, Tree};
pub use mltg_runtime::{Edit, EditKind, Error, ErrorKind, Errors, Severity};

/// Finds the faulty equation of an attribute grammar. A generated module's `debug` starts it.
#[cfg(feature = "tools")]
pub mod debugger {
    pub use mltg_tools::debugger::{Answer, Debugger, Diagnosis, Question, Suspect, Value};
}

/// Which forms of a language a test suite tries, and generated inputs. It needs the feature `tools`.
#[cfg(feature = "tools")]
pub mod coverage {
    pub use mltg_tools::coverage::{Coverage, Recorder, Refusal, Report, Settings};
    pub use mltg_tools::sample::{Sample, Sampler};
}

/// Includes the module that `mltg_codegen::Build` wrote for the description `grammar NAME;`.
#[macro_export]
macro_rules! include_grammar {
    ($name:ident) => {
        ::core::include!(::core::concat!(
            ::core::env!("OUT_DIR"),
            "/mltg/",
            ::core::stringify!($name),
            ".rs"
        ));
    };
}

/// What generated code uses. Nothing in it is a promise.
#[doc(hidden)]
pub mod __private {
    pub use std::borrow::Cow;

    #[cfg(feature = "assembler")]
    pub use mltg_micro as micro;
    pub use mltg_runtime as runtime;
    #[cfg(feature = "tools")]
    pub use mltg_tools::debugger;

    pub use crate::__if_cli as if_cli;
    pub use crate::__if_tools as if_tools;
    pub use crate::__need_assembler as need_assembler;
}

#[cfg(feature = "assembler")]
#[doc(hidden)]
#[macro_export]
macro_rules! __need_assembler {
    () => {};
}

#[cfg(not(feature = "assembler"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __need_assembler {
    () => {
        ::core::compile_error!("this description needs the default feature `assembler` of `mltg`");
    };
}

#[cfg(feature = "cli")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_cli {
    ($($item:tt)*) => { $($item)* };
}

#[cfg(not(feature = "cli"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_cli {
    ($($item:tt)*) => {};
}

#[cfg(feature = "tools")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_tools {
    ($($item:tt)*) => { $($item)* };
}

#[cfg(not(feature = "tools"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_tools {
    ($($item:tt)*) => {};
}

#[cfg(doctest)]
mod manual;
