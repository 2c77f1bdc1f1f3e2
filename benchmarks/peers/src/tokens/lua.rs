use logos::{FilterResult, Lexer, Logos};

/// Goes past the bracket that closes one with `level` equals signs.
fn close_long(lexer: &mut Lexer<Lua>, level: usize) -> bool {
    let rest = lexer.remainder();
    let closes = |&at: &usize| {
        rest.get(at + level + 1) == Some(&b']')
            && rest[at + 1..][..level].iter().all(|&byte| byte == b'=')
    };
    memchr::memchr_iter(b']', rest).find(closes).map(|at| lexer.bump(at + level + 2)).is_some()
}

fn lua_comment(lexer: &mut Lexer<Lua>) -> FilterResult<(), ()> {
    let rest = lexer.remainder();
    if let Some(inside) = rest.strip_prefix(b"[") {
        let level = inside.iter().take_while(|&&byte| byte == b'=').count();
        if inside.get(level) == Some(&b'[') {
            lexer.bump(level + 2);
            return if close_long(lexer, level) {
                FilterResult::Skip
            } else {
                FilterResult::Error(())
            };
        }
    }
    lexer.bump(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
    FilterResult::Skip
}

#[derive(Logos, Clone, Copy, Debug)]
#[logos(utf8 = false, skip r"[ \t\r\n\x0b\x0c]+")]
pub enum Lua {
    #[regex("[A-Za-z_][0-9A-Za-z_]*")]
    Name,
    #[regex(r#"(?-u)"([^"\\\r\n]|\\z\s*|\\\r\n|\\(?s:.))*""#)]
    #[regex(r#"(?-u)'([^'\\\r\n]|\\z\s*|\\\r\n|\\(?s:.))*'"#)]
    #[regex(r"\[=*\[", |lexer| { let level = lexer.span().len() - 2; close_long(lexer, level) })]
    String,
    #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX]([0-9a-fA-F]+\.?[0-9a-fA-F]*|\.[0-9a-fA-F]+)([pP][+-]?[0-9]+)?")]
    Number,
    #[token("and")]
    And,
    #[token("break")]
    Break,
    #[token("do")]
    Do,
    #[token("else")]
    Else,
    #[token("elseif")]
    Elseif,
    #[token("end")]
    End,
    #[token("false")]
    False,
    #[token("for")]
    For,
    #[token("function")]
    Function,
    #[token("goto")]
    Goto,
    #[token("if")]
    If,
    #[token("in")]
    In,
    #[token("local")]
    Local,
    #[token("nil")]
    Nil,
    #[token("not")]
    Not,
    #[token("or")]
    Or,
    #[token("repeat")]
    Repeat,
    #[token("return")]
    Return,
    #[token("then")]
    Then,
    #[token("true")]
    True,
    #[token("until")]
    Until,
    #[token("while")]
    While,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("^")]
    Caret,
    #[token("#")]
    Hash,
    #[token("&")]
    Ampersand,
    #[token("~")]
    Tilde,
    #[token("|")]
    Bar,
    #[token("<<")]
    LessLess,
    #[token(">>")]
    GreaterGreater,
    #[token("//")]
    SlashSlash,
    #[token("==")]
    EqualEqual,
    #[token("~=")]
    TildeEqual,
    #[token("<=")]
    LessEqual,
    #[token(">=")]
    GreaterEqual,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[token("=")]
    Equal,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("::")]
    ColonColon,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token("...")]
    DotDotDot,
    #[token("--", lua_comment)]
    Comment,
}
