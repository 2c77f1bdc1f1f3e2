//! Runs the Rust of the manual as doctests.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme: "../README.md",
    attributes: "../docs/attributes.md",
    assembling: "../docs/assembling.md",
    errors: "../docs/errors.md",
    lalrpop: "../docs/lalrpop.md",
    lexer: "../docs/lexer.md",
    rust: "../docs/rust.md",
    syntax: "../docs/syntax.md",
    tutorial_parser: "../docs/tutorial-parser.md",
}

#[cfg(feature = "tools")]
pages! {
    attribute_debugger: "../docs/attribute-debugger.md",
    coverage: "../docs/coverage.md",
    sentences: "../docs/sentences.md",
}
