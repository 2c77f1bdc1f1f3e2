//! The classes that exist unless they are redefined.

pub const CLASSES: [(&str, &str); 4] = [
    ("ID", "[A-Za-z_][0-9A-Za-z_]*"),
    (
        "NUM",
        "[0-9][0-9_]*|0[xX]_*[0-9A-Fa-f][0-9A-Fa-f_]*|0[oO]_*[0-7][0-7_]*|0[bB]_*[01][01_]*\
         |[bB]'_*[01][01_]*'|[xX]'_*[0-9A-Fa-f][0-9A-Fa-f_]*'",
    ),
    ("STR", r#""(?:[^"\\\r\n]|\\[^\r\n])*""#),
    ("NL", r"\r\n?|\n"),
];

/// What may not be split in silence into a built-in `$NUM` and more, such as `12ab` or `0b12`.
pub const GLUED_NUMBER: &str = "[0-9][0-9A-Za-z_]*";

pub const WHITE_SPACE: &[u8] = b" \t\n\x0b\x0c\r";
