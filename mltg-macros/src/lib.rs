//! The `mltg_grammar!` macro. Use it through the `mltg` crate.

mod included;
mod inline;

use proc_macro::{TokenStream, TokenTree};

/// Turns a description into a module with its parser.
///
/// The description stands inline, `mltg_grammar! { grammar calc; … }`, or in a file,
/// `mltg_grammar!(include "src/calc.mltg");`, whose path starts at the folder of `Cargo.toml`.
#[proc_macro]
pub fn mltg_grammar(input: TokenStream) -> TokenStream {
    match input.clone().into_iter().next() {
        Some(TokenTree::Ident(word)) if word.to_string() == "include" => included::expand(input),
        _ => inline::expand(input),
    }
}
