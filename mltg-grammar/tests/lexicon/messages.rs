//! One mistake in the section gives one message, at its place.

use crate::built::build;

/// `place` is empty for a message at a token of the syntax.
#[track_caller]
fn check(is_error: bool, section: &str, names: &str, place: &str, message: &str) {
    let report = build(section, names.split_whitespace()).report;
    let [only] = &report.diagnostics[..] else { panic!("{:#?}", report.diagnostics) };
    assert!(only.message.contains(message), "{}", only.message);
    assert_eq!((only.is_error(), &section[only.span.range()]), (is_error, place));
}

#[track_caller]
fn error(section: &str, names: &str, place: &str, message: &str) {
    check(true, section, names, place, message);
}

#[track_caller]
fn warning(section: &str, names: &str, place: &str, message: &str) {
    check(false, section, names, place, message);
}

#[test]
fn bad_patterns() {
    error(r#"$A = r"a*";"#, "$A", r#"r"a*""#, "matches the empty string");
    error(r#"skip r" ?";"#, "a", r#"r" ?""#, "matches the empty string");
    error(r#"comment "";"#, "a", r#""""#, "matches the empty string");
    error(r##"$A = r#"ab[z-a]"#;"##, "$A", "z-a", "bad pattern");
    error(r#"$A = r"(a)\1";"#, "$A", r"\1", "backreferences");
    error(r#"$A = r"a\b";"#, "$A", r#"r"a\b""#, "anchor");
    error(r#"$A = r"a.*?b";"#, "$A", r#"r"a.*?b""#, "lazy");
    error(r#"$A = b"\xff";"#, "$A", r#"b"\xff""#, "not UTF-8");
    error(r#"$A = r"[a&&b]*";"#, "$A", r#"r"[a&&b]*""#, "matches nothing");
}

#[test]
fn bad_closing_texts() {
    error(r#"$A = "<" until "";"#, "$A", r#""""#, "can be empty");
    error(r#"$A = "<" until r"\1";"#, "$A", r#"r"\1""#, "needs a group");
    error(r#"$A = r"<+(a)" until r"\1";"#, "$A", r#"r"\1""#, "fixed length");
    error(r#"$A = "<" until r"\d";"#, "$A", r#"r"\d""#, "not a pattern");
    error(r#"nested comment "%" "%";"#, "a", r#"nested comment "%" "%""#, "cannot nest");
    error(r#"nested comment r"<+" ">";"#, "a", r#"r"<+""#, "exact text");
}

#[test]
fn bad_settings() {
    error("ignorecase;", "a", "ignorecase", "expected");
    error(r#"$A = "a"; $A = "b";"#, "$A", "$A", "defined twice");
    error(r#"$END = "a";"#, "a", "$END", "end of input");
    error("columns 0..=9;", "a", "0..=9", "no range");
    error("columns 1..=9; columns 2..;", "a", "columns 2..", "twice");
    error("bytes; preprocess;", "a", "preprocess", "reads text");
    error(r#"soft "+";"#, "+ $ID", r#""+""#, "can be nothing else");
    error("whitespace; whitespace none;", "a", "whitespace none", "twice");
}

#[test]
fn bad_modes() {
    error(r#""a" push nowhere;"#, "a", "nowhere", "no mode");
    error(r#"mode m { "a"; }"#, "a", "", "never produce");
    error(r#""a" push main; "a" pop;"#, "a", r#""a" pop"#, "already changes");
    error(r#"skip "a" pop;"#, "b", "pop", "only a token");
    error(r#""a" push m; mode m { bytes; }"#, "a", "bytes", "cannot stand in a mode");
}

#[test]
fn limits_are_named() {
    error(r#"$A = r"[ab]*a[ab]{20}";"#, "$A", r#"r"[ab]*a[ab]{20}""#, "limit on states");
    error(r#"$A = r"(a{999}){999}";"#, "$A", r#"r"(a{999}){999}""#, "limit on their size");
    error("", &"a".repeat(10_001), "", "limit on a literal's bytes");
}

#[test]
fn doubtful_lexers() {
    warning(r#"$A = r"[a-z]+"; $B = r"b+";"#, "$A $B", "$B", "can never win");
    warning(r#"$A = r"if|do";"#, "$A if do", "$A", "can never win");
    warning(r#"$A = r"a+";"#, "b", "$A", "never uses");
    warning(r#"soft "to";"#, "$ID", r#""to""#, "never uses");
    warning(r#"$A = "[0-9]+";"#, "$A", r#""[0-9]+""#, "looks like a pattern");
    warning(r#"comment "--";"#, "-->", "", "starts like a comment");
    warning(r#"skip r"\s+";"#, "$NL", "", "line end");
    warning(r#"$A = r"[/*]+"; comment "/*" "*/";"#, "$A", r#""/*""#, "can never win");
}
