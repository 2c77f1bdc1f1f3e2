//! A calculator with variables. Each argument is a line: `cargo run --example calc -- "r = 2" "3.14 * r ^ 2"`.

use std::collections::HashMap;
use std::process::ExitCode;

type Variables = HashMap<String, f64>;

mltg::mltg_grammar! {
    grammar calc(variables: &mut Variables);

    lexer { $NUM = r"[0-9]+(\.[0-9]+)?"; }

    precedence { left "+" "-"; left "*" "/"; right NEGATE; right "^"; }

    syntax {
        -> Line;

        Line: f64 -> Expr
                   | name:$ID "=" value:Expr => {
                         variables.insert(name.to_owned(), value);
                         value
                     };

        Expr: f64 -> a:Expr "+" b:Expr => { a + b }
                   | a:Expr "-" b:Expr => { a - b }
                   | a:Expr "*" b:Expr => { a * b }
                   | a:Expr "/" b:Expr =>? { if b == 0.0 { Err("division by zero") } else { Ok(a / b) } }
                   | a:Expr "^" b:Expr => { a.powf(b) }
                   | #[prec(NEGATE)] "-" a:Expr => { -a }
                   | "(" Expr ")"
                   | number:$NUM =>? { number.parse() }
                   | name:$ID =>? { variables.get(name).copied().ok_or(format!("`{name}` has no value")) };
    }
}

fn main() -> ExitCode {
    let mut variables = Variables::new();
    for line in std::env::args().skip(1) {
        match calc::parse(&line, &mut variables) {
            Ok(value) => println!("{value}"),
            Err(errors) => {
                eprintln!("{errors}");
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}

#[test]
fn computes_with_variables() {
    let variables = &mut Variables::new();
    assert_eq!(calc::parse("r = 1 + 2 * 1.5", variables), Ok(4.0));
    assert_eq!(calc::parse("-r ^ 2 - 1 - 1", variables), Ok(-18.0));
}

#[test]
fn reports_every_error_of_a_line() {
    let errors = calc::parse("1 / 0 + x + * 2 + y", &mut Variables::new()).unwrap_err();
    let columns: Vec<_> = errors.iter().map(mltg::Error::column).collect();
    assert_eq!(columns, [1, 9, 13, 19], "{errors}");
}
