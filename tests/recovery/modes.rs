//! A lost token that changes the lexer's mode spoils the reading of all that follows.

use fastrand::Rng;
use mltg_runtime::driver::{Stack, Stop, SyntaxOnly, drive_any};
use mltg_runtime::tables::StateId;
use mltg_runtime::token::{Replay, Token};

use crate::Language;

const TEMPLATES: &str = r##"
    grammar templates;
    lexer {
        "\"" push string;
        mode string { $TEXT = r#"[^"$]+"# | "$"; "${" push main; "\"" pop; }
        "}" pop;
    }
    syntax {
        -> All;
        All -> ($ID "=" Value ++ "+" ";")*;
        Value -> $ID | $NUM | "\"" ($TEXT | "${" Value ++ "+" "}")* "\"";
    }"##;

#[test]
fn the_text_after_the_repair_is_read_again() {
    Language::new(TEMPLATES).check("messages/modes.txt");
}

#[test]
fn any_text_is_repaired_to_a_sentence() {
    let (language, mut rng) = (Language::new(TEMPLATES), Rng::with_seed(3));
    let pieces = ["x", " = ", "\"", "\"", "${", "}", ";", "+", " ", "?", "1", "y = \"a ${b} c\";"];
    for _ in 0..600 {
        let text: String = (0..rng.usize(1..25)).map(|_| pieces[rng.usize(..12)]).collect();
        let parsed = language.parse(&text);
        let source = &mut Replay { rest: &parsed.tokens, last: Token::START };
        let stop = drive_any(&language.0, &mut Stack::new(StateId(0)), source, &mut SyntaxOnly);
        assert!(parsed.is_complete && stop == Stop::Accepted, "{text}");
    }
}
