//! A language whose blocks are indented. Its own lexer turns the indentation into tokens.
//!
//! `cargo run --example indentation < outline.txt`

use std::ops::Range;

enum Token<'input> {
    Text(&'input str),
    Indent,
    Dedent,
}

#[derive(Debug, PartialEq)]
struct Topic<'input>(&'input str, Vec<Topic<'input>>);

mltg::mltg_grammar! {
    grammar outline;

    lexer extern Token<'input> {
        $TEXT(text: &'input str = "") = Token::Text(text);
        $INDENT = Token::Indent;
        $DEDENT = Token::Dedent;
    }

    syntax {
        -> Topics;
        Topics: Vec<Topic<'input>> -> Topic+;
        Topic: Topic<'input> -> title:$TEXT ($INDENT parts:Topics $DEDENT)? => { Topic(title, parts.unwrap_or_default()) };
    }
}

fn lex(input: &str) -> Vec<(Result<Token<'_>, &'static str>, Range<usize>)> {
    let (mut tokens, mut depths, mut offset) = (Vec::new(), vec![0], 0);
    for line in input.split_inclusive('\n') {
        let (text, depth) = (line.trim(), line.len() - line.trim_start().len());
        let start = offset + depth;
        offset += line.len();
        if text.is_empty() {
            continue;
        }
        if depths.last() < Some(&depth) {
            depths.push(depth);
            tokens.push((Ok(Token::Indent), start..start));
        }
        while depths.pop_if(|open| *open > depth).is_some() {
            tokens.push((Ok(Token::Dedent), start..start));
        }
        let token = if depths.last() == Some(&depth) {
            Ok(Token::Text(text))
        } else {
            Err("no outer line has this depth")
        };
        tokens.push((token, start..start + text.len()));
    }
    tokens.extend(depths[1..].iter().map(|_| (Ok(Token::Dedent), offset..offset)));
    tokens
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let input = std::io::read_to_string(std::io::stdin())?;
    println!("{:#?}", outline::parse(&input, lex(&input))?);
    Ok(())
}

#[test]
fn indentation_nests() {
    let input = "a\n  b\n    c\n\nd\n  e";
    let leaf = |title| Topic(title, Vec::new());
    assert_eq!(
        outline::parse(input, lex(input)),
        Ok(vec![Topic("a", vec![Topic("b", vec![leaf("c")])]), Topic("d", vec![leaf("e")])])
    );
    assert_eq!(outline::tree(input, lex(input)).to_string(), input);
}

#[test]
fn a_depth_that_matches_nothing_is_an_error() {
    let input = "a\n    b\n  c\n";
    let errors = outline::parse(input, lex(input)).unwrap_err();
    assert_eq!(
        errors.iter().map(|error| (error.line(), error.column())).collect::<Vec<_>>(),
        [(3, 3)]
    );
}
