//! Compiles and runs a program of a small language with blocks. The compiler is an attribute grammar.
//!
//! `cargo run --example blocks -- [FILE]`. With `--features tools`, `--debug` before the file starts
//! the debugger, and `--page` prints its page.

mod machine;
mod model;

use std::error::Error;
use std::process::ExitCode;

mltg::mltg_grammar!(include "examples/blocks/blocks.mltg");

const PRIMES: &str = include_str!("primes.txt");

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1).peekable();
    let option = arguments.next_if(|argument| argument.starts_with("--"));
    let file = arguments.next();
    let text = file.as_ref().map_or(Ok(PRIMES.to_owned()), std::fs::read_to_string)?;
    let named = |errors: mltg::Errors| errors.with_file(file.as_deref().unwrap_or("primes.txt"));
    match option.as_deref() {
        None => {
            let program = blocks::evaluate(&text).map_err(named)?;
            program
                .dead
                .iter()
                .for_each(|assignment| eprintln!("nothing reads the value of `{assignment}`"));
            machine::run(&program.code)?.iter().for_each(|line| println!("{line}"));
        }
        #[cfg(feature = "tools")]
        Some("--debug") => _ = blocks::debug(&text).map_err(named)?.ask()?,
        #[cfg(feature = "tools")]
        Some("--page") => print!("{}", blocks::debug(&text).map_err(named)?.html()),
        Some(_) => Err("the options are `--debug` and `--page`, and they need `--features tools`")?,
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_prints_the_primes() {
        let program = blocks::evaluate(PRIMES).unwrap();
        assert_eq!(machine::run(&program.code).unwrap().join(" "), "2 3 5 7 11 13 17 19 true");
        assert_eq!(program.dead, ["n = true;"]);
    }

    #[test]
    fn a_value_is_live_round_a_loop() {
        let text = "fn main() { var a: int; var b: int; var c: int;
            while a < 3 { while false { print b; } a = a + 1; b = a; c = a; } a = 0; }";
        assert_eq!(blocks::evaluate(text).unwrap().dead, ["c = a;", "a = 0;"]);
    }

    #[test]
    fn each_mistake_gives_one_message() {
        let text = "fn main() {\n{ var x: int; var x: int; }\nx = y + true;\nif 1 { return f(1); }\n}\nfn f(): int {}";
        let errors = blocks::evaluate(text).unwrap_err();
        let messages: Vec<_> =
            errors.iter().map(|it| (it.line(), it.column(), it.message())).collect();
        assert_eq!(
            messages,
            [
                (2, 19, "`x` is declared twice"),
                (3, 1, "there is no variable `x`"),
                (3, 5, "there is no variable `y`"),
                (3, 9, "expected Int, found Bool"),
                (4, 4, "expected Bool, found Int"),
                (4, 15, "`f` takes [], not [Int]"),
            ]
        );
    }
}
