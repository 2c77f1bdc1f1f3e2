//! A parser over the tokens of a logos lexer: `cargo run --example logos -- "1 + 2 * 3"`.

use logos::Logos;

#[derive(Logos, Debug)]
#[logos(skip r"\s+")]
enum Token {
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(u32),
    #[token("+")]
    Plus,
    #[token("*")]
    Star,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

mltg::mltg_grammar! {
    grammar sums;

    lexer extern Token {
        $NUM(n: u32 = 1) = Token::Number(n);    // a number that a repair makes up is 1
        "+" = Token::Plus;
        "*" = Token::Star;
        "(" = Token::Open;
        ")" = Token::Close;
    }

    syntax {
        -> Sum;
        Sum: f64     -> terms:Product ++ "+"  => { terms.iter().sum() };
        Product: f64 -> factors:Factor ++ "*" => { factors.iter().product() };
        Factor: f64  -> n:$NUM => { n.into() } | "(" Sum ")";
    }
}

fn main() -> Result<(), mltg::Errors> {
    for line in std::env::args().skip(1) {
        println!("{}", sums::parse(&line, Token::lexer(&line).spanned())?);
    }
    Ok(())
}

#[test]
fn parses_and_repairs() {
    let recover = |line| sums::recover(line, Token::lexer(line).spanned());
    assert_eq!(recover("2 * (3 + 4)").into_result(), Ok(14.0));
    let recovered = recover("2 ? * (3 + 4");
    assert_eq!(recovered.value, Some(14.0));
    assert_eq!(recovered.errors.iter().map(mltg::Error::column).collect::<Vec<_>>(), [3, 13]);
}
