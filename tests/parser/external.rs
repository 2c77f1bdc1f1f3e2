use std::cell::Cell;
use std::ops::Range;

#[derive(Debug)]
enum Token {
    Number(i64),
    Word(String),
    Type,
    Mark(char),
}

mltg::mltg_grammar! {
    grammar words(is_type: &Cell<bool>);
    lexer extern Token {
        $NUM(n: i64 = 0) = Token::Number(n);
        $ID(word: String) = Token::Word(word);
        $TYPE = Token::Type;
        "+" = Token::Mark('+');
        "!" = Token::Mark('!');
        ";" = Token::Mark(';');
    }
    syntax {
        -> All;
        All: Vec<String> -> (Item ";")*;
        Item: String -> terms:$NUM ++ "+" => { terms.iter().sum::<i64>().to_string() }
                      | "!" => { is_type.set(true) } "!" $ID
                      | name:$TYPE => { format!("type {name}") };
    }
}

fn lex<'a>(
    input: &'a str,
    is_type: &'a Cell<bool>,
) -> impl Iterator<Item = (Result<Token, &'static str>, Range<usize>)> {
    input.char_indices().filter(|it| it.1 != ' ').map(|(at, character)| {
        let token = match character {
            '0'..='9' => Ok(Token::Number(character as i64 - 48)),
            'T' if is_type.get() => Ok(Token::Type),
            'a'..='z' | 'T' => Ok(Token::Word(character.into())),
            '?' => Err("no questions"),
            _ => Ok(Token::Mark(character)),
        };
        (token, at..at + 1)
    })
}

fn recover(input: &str) -> (Option<Vec<String>>, Vec<String>) {
    let is_type = &Cell::new(false);
    let recovered = words::recover(input, lex(input, is_type), is_type);
    (recovered.value, recovered.errors.iter().map(|error| error.message().to_owned()).collect())
}

#[test]
fn tokens_carry_values_and_actions_can_tell_the_lexer() {
    let (input, is_type) = ("1 + 2; ! ! x; T;", &Cell::new(false));
    assert_eq!(words::parse(input, lex(input, is_type), is_type).unwrap(), ["3", "x", "type T"]);
}

#[test]
fn repairs_drop_and_make_up_values() {
    let (value, errors) = recover("7 + 1; 2 + x 3 + 0; 4 ? ; 5 % + 1; 9 +");
    assert_eq!(value.unwrap(), ["8", "5", "4", "6", "9"]);
    assert_eq!(
        errors[1..3],
        ["invalid token `?`: \"no questions\"", "`%` has no place in this grammar"]
    );
}

#[test]
fn a_token_with_no_value_to_make_up_leaves_no_value() {
    let (value, errors) = recover("1; ! ! ; 2;");
    assert_eq!((value, errors.len()), (None, 1));
}

#[test]
fn a_tree_keeps_what_lies_between_the_tokens() {
    let tree = words::tree(" 1 + 2 ; ", lex(" 1 + 2 ; ", &Cell::new(false)));
    assert_eq!(
        (tree.to_string(), tree.root().to_sexpr()),
        (" 1 + 2 ; ".into(), r#"(All (Item "1" "+" "2") ";")"#.into())
    );
}
