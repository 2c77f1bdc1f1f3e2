use logos::{FilterResult, Lexer, Logos};

fn pascal_comment(lexer: &mut Lexer<Pascal>, closing: &[u8]) -> FilterResult<(), ()> {
    let rest = lexer.remainder().as_bytes();
    match memchr::memchr_iter(closing[0], rest).find(|&at| rest[at..].starts_with(closing)) {
        Some(at) => {
            lexer.bump(at + closing.len());
            FilterResult::Skip
        }
        None => FilterResult::Error(()),
    }
}

#[derive(Logos, Clone, Copy, Debug)]
#[logos(skip r"[ \t\r\n\x0b\x0c]+")]
pub enum Pascal {
    #[regex("[A-Za-z_][0-9A-Za-z_]*")]
    Name,
    #[regex(r"'([^'\r\n]|'')*'")]
    String,
    #[regex("[0-9]+")]
    Integer,
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")]
    Real,
    #[regex("(?i-u)and", priority = 20)]
    And,
    #[regex("(?i-u)array", priority = 20)]
    Array,
    #[regex("(?i-u)begin", priority = 20)]
    Begin,
    #[regex("(?i-u)case", priority = 20)]
    Case,
    #[regex("(?i-u)const", priority = 20)]
    Const,
    #[regex("(?i-u)div", priority = 20)]
    Div,
    #[regex("(?i-u)do", priority = 20)]
    Do,
    #[regex("(?i-u)downto", priority = 20)]
    Downto,
    #[regex("(?i-u)else", priority = 20)]
    Else,
    #[regex("(?i-u)end", priority = 20)]
    End,
    #[regex("(?i-u)file", priority = 20)]
    File,
    #[regex("(?i-u)for", priority = 20)]
    For,
    #[regex("(?i-u)function", priority = 20)]
    Function,
    #[regex("(?i-u)goto", priority = 20)]
    Goto,
    #[regex("(?i-u)if", priority = 20)]
    If,
    #[regex("(?i-u)in", priority = 20)]
    In,
    #[regex("(?i-u)label", priority = 20)]
    Label,
    #[regex("(?i-u)mod", priority = 20)]
    Mod,
    #[regex("(?i-u)nil", priority = 20)]
    Nil,
    #[regex("(?i-u)not", priority = 20)]
    Not,
    #[regex("(?i-u)of", priority = 20)]
    Of,
    #[regex("(?i-u)or", priority = 20)]
    Or,
    #[regex("(?i-u)packed", priority = 20)]
    Packed,
    #[regex("(?i-u)procedure", priority = 20)]
    Procedure,
    #[regex("(?i-u)program", priority = 20)]
    Program,
    #[regex("(?i-u)record", priority = 20)]
    Record,
    #[regex("(?i-u)repeat", priority = 20)]
    Repeat,
    #[regex("(?i-u)set", priority = 20)]
    Set,
    #[regex("(?i-u)then", priority = 20)]
    Then,
    #[regex("(?i-u)to", priority = 20)]
    To,
    #[regex("(?i-u)type", priority = 20)]
    Type,
    #[regex("(?i-u)until", priority = 20)]
    Until,
    #[regex("(?i-u)var", priority = 20)]
    Var,
    #[regex("(?i-u)while", priority = 20)]
    While,
    #[regex("(?i-u)with", priority = 20)]
    With,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("=")]
    Equal,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(".")]
    Dot,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token("^")]
    Caret,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("<>")]
    LessGreater,
    #[token("<=")]
    LessEqual,
    #[token(">=")]
    GreaterEqual,
    #[token(":=")]
    ColonEqual,
    #[token("..")]
    DotDot,
    #[token("{", |lexer| pascal_comment(lexer, b"}"))]
    #[token("(*", |lexer| pascal_comment(lexer, b"*)"))]
    Comment,
}
