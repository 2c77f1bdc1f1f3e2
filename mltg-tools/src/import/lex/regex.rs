//! Takes apart patterns of the regex crate, as text, so that they stay as their author wrote them.

use super::flex::Outcome;
use super::form::Form;

pub fn escaped(character: char, is_in_class: bool) -> String {
    let marks = if is_in_class { r"\[]^-&~" } else { r"\.+*?()|[]{}^$" };
    match character {
        '\n' | '\r' | '\t' => character.escape_default().collect(),
        _ if marks.contains(character) => format!("\\{character}"),
        ' '..='~' => character.into(),
        _ if character.is_ascii() => format!("\\x{:02X}", character as u32),
        _ if character.is_alphanumeric() => character.into(),
        _ => format!("\\u{{{:X}}}", character as u32),
    }
}

/// The groups, classes, escapes and single characters of `regex`.
pub fn atoms(regex: &str) -> Vec<&str> {
    let (mut found, mut start) = (Vec::new(), 0);
    let (mut groups, mut classes) = (0_usize, 0_usize);
    let mut characters = regex.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' => drop(characters.next()),
            '[' => {
                classes += 1;
                let rest = characters.as_str();
                if let Some(rest) = rest.strip_prefix(']').or(rest.strip_prefix("^]")) {
                    characters = rest.chars();
                }
            }
            ']' => classes = classes.saturating_sub(1),
            '(' if classes == 0 => groups += 1,
            ')' if classes == 0 => groups = groups.saturating_sub(1),
            _ => {}
        }
        let end = regex.len() - characters.as_str().len();
        if groups + classes == 0 || end == regex.len() {
            found.push(&regex[start..end]);
            start = end;
        }
    }
    found
}

pub fn alternatives(regex: &str) -> Vec<String> {
    atoms(regex).split(|&atom| atom == "|").map(<[&str]>::concat).collect()
}

/// `regex` without the parentheses around all of it.
pub fn ungrouped(regex: &str) -> &str {
    let inside = regex.strip_prefix("(?:").or(regex.strip_prefix('('));
    let inside = inside.filter(|inside| !inside.starts_with('?') && atoms(regex).len() == 1);
    inside.and_then(|inside| inside.strip_suffix(')')).unwrap_or(regex)
}

/// What comes before "and the rest of the line", if `regex` ends so.
pub fn before_rest_of_line(regex: &str) -> Option<String> {
    let atoms = atoms(regex);
    let is_any = |atom| matches!(ungrouped(atom), "." | r"[^\n]" | r"[^\r\n]" | r"[^\n\r]");
    match &atoms[..] {
        [head @ .., any, "*"] | [head @ .., any, "*", r"\n"] if is_any(any) => Some(head.concat()),
        _ => None,
    }
}

/// The forms of a pattern of lrlex, where `.` matches line ends too and the first choice wins.
pub fn grmtools_forms(pattern: &str, ignore_case: bool) -> Outcome<Vec<Form>> {
    let plain = atoms(pattern).into_iter().map(|atom| match atom {
        r"\<" | r"\>" => &atom[1..],
        _ => atom,
    });
    let form = |choice: &String| grmtools_form(ungrouped(choice), ignore_case);
    alternatives(&plain.collect::<String>()).iter().map(form).collect()
}

fn grmtools_form(regex: &str, ignore_case: bool) -> Outcome<Form> {
    let parts = atoms(regex);
    if let [head @ .., "." | r"[^\n]", "*", "?", "$"] = &parts[..] {
        return Form::new(format!(r"{}[^\n]*", head.concat()), ignore_case);
    }
    if let Some(at) = parts.windows(3).position(|three| three == [".", "*", "?"]) {
        let until = Form::new(parts[at + 3..].concat(), false)?.text;
        let until = until.ok_or("it holds a lazy repetition")?;
        return Ok(Form::new(parts[..at].concat(), ignore_case)?.closed_by(until));
    }
    // In a string, an escape is tried first. Under longest match it must be the only reading.
    if let [quote @ ("\"" | "'"), body, "*", close] | [quote @ ("\"" | "'"), body, "*", "?", close] =
        parts[..]
        && quote == close
        && let [escapes @ .., other] = &alternatives(ungrouped(body))[..]
        && !escapes.is_empty()
        && escapes.iter().all(|escape| escape.starts_with(r"\\"))
        && let Some(excluded) = if other == "." { Some("]") } else { other.strip_prefix("[^") }
        && atoms(other).len() == 1
    {
        let excluded = excluded.strip_prefix(quote).unwrap_or(excluded);
        return Form::new(format!(r"{quote}(\\(?s:.)|[^{quote}\\{excluded})*{quote}"), false);
    }
    let has_dot = regex.replace(r"\.", "").contains('.');
    Form::new(if has_dot { format!("(?s:{regex})") } else { regex.to_owned() }, ignore_case)
}
