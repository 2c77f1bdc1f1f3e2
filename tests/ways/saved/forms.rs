//! The forms in which people save a file. In a text, `§` stands for the words of a comment.

pub const FORMS: [&str; 13] = [
    "clean",
    "marked",
    "utf16_le",
    "utf16_be_unmarked",
    "utf32",
    "cr_lf",
    "cr",
    "cr_cr_lf",
    "no_last_newline",
    "tabs",
    "windows_1252",
    "shift_jis",
    "mixed",
];

/// Each comment has three characters, so columns are the same in every form.
pub fn saved(text: &str, form: &str) -> Vec<u8> {
    let unicode = text.replace('§', "é表😀");
    let with_comments =
        |comment: &[u8]| text.split('§').map(str::as_bytes).collect::<Vec<_>>().join(comment);
    // The last character ends in the byte of `\`, which must not join two lines.
    let japanese: &[u8] = b"\x83\x5c\xb1\x95\x5c";
    let marked = format!("\u{feff}{}", unicode.replace('\n', "\r\n"));
    match form {
        "clean" => with_comments(b"abc"),
        "marked" => marked.into(),
        "utf16_le" => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "utf16_be_unmarked" => unicode.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        "utf32" => marked.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        "cr_lf" => (unicode.trim_end().replace('\n', "\r\n") + "\x1a\x1a").into(),
        "cr" => unicode.replace('\n', "\r").into(),
        "cr_cr_lf" => unicode.replace('\n', "\r\r\n").into(),
        "no_last_newline" => unicode.trim_end().into(),
        "tabs" => unicode.replace(' ', "\t").into(),
        "windows_1252" => with_comments(b"\xe9 \x80"),
        "shift_jis" => with_comments(japanese),
        "mixed" => {
            let forms = ["shift_jis", "windows_1252", "cr"].into_iter().cycle();
            text.split_inclusive('\n')
                .zip(forms)
                .flat_map(|(line, form)| saved(line, form))
                .collect()
        }
        _ => unreachable!("{form}"),
    }
}
