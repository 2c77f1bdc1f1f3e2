//! Lays the tokens of a draft out as lines, with a comment for each word.

use std::rc::Rc;

use mltg_grammar::script::StoreId;
use mltg_micro::image::Image;

use super::compare::{fields_text, place_text};
use super::draft::{Draft, Entry, Status};
use super::machine::Machine;
use super::state::Target;

const INDENT: usize = 8;

/// Comments stand in one column, which is no further right than this.
const LAST_COMMENT_COLUMN: usize = 64;

pub struct Page {
    pub text: String,
    /// For each line of the text, the entries that have a token on it.
    pub entries: Vec<Vec<usize>>,
    pub faults: Vec<String>,
}

#[derive(Default)]
struct Row {
    tokens: Vec<Rc<str>>,
    entries: Vec<usize>,
    /// What stands on lines of its own before it.
    notes: Vec<String>,
    comments: Vec<String>,
    has_word: bool,
    has_label: bool,
}

/// In a language without comments, the notes on faults are there only if `is_final`. They then
/// keep the text from being assembled.
pub fn page(
    machine: &Machine<'_>,
    images: &[Option<Image>],
    draft: &Draft,
    failure: Option<&str>,
    is_final: bool,
) -> Page {
    let (mut rows, faults) = rows(machine, images, draft);
    rows[0].notes.splice(
        ..0,
        failure.map(|cause| format!("UNCHECKED: this source does not assemble: {cause}")),
    );
    let (speller, margin) = (&machine.speller, " ".repeat(machine.speller.margin()));
    let has_blanks = speller.tokens(" ").is_empty();
    let comment = |text: &str| {
        let (opening, closing) = speller.comment.as_ref()?;
        let text = if closing.is_empty() { text.to_owned() } else { text.replace(closing, " ") };
        Some(format!("{opening} {text} {closing}").trim_end().to_owned())
    };
    let texts: Vec<String> = rows.iter().map(|row| joined(machine, row, has_blanks)).collect();
    let widths = texts
        .iter()
        .zip(&rows)
        .filter(|it| !it.1.comments.is_empty())
        .map(|it| it.0.chars().count());
    let column = widths.filter(|&width| width <= LAST_COMMENT_COLUMN).max().unwrap_or(0);
    let mut page = Page { text: String::new(), entries: Vec::new(), faults };
    let last = rows.len() - 1;
    for (index, (row, mut text)) in rows.into_iter().zip(texts).enumerate() {
        for note in row.notes.iter().filter(|_| is_final) {
            page.text += &format!("{margin}{}\n", comment(note).as_ref().unwrap_or(note));
            page.entries.push(Vec::new());
        }
        if let Some(comment) =
            comment(&row.comments.join("; ")).filter(|_| has_blanks && !row.comments.is_empty())
        {
            text = format!("{text:column$}  {comment}");
        }
        if index < last || !text.is_empty() {
            page.text += &format!("{margin}{text}\n");
            page.entries.extend(std::iter::repeat_n(row.entries, 1 + text.matches('\n').count()));
        }
    }
    if !speller.has_line_ends && !speller.tokens("\n").is_empty() {
        page.text.retain(|it| it != '\n');
    }
    page
}

fn rows(machine: &Machine<'_>, images: &[Option<Image>], draft: &Draft) -> (Vec<Row>, Vec<String>) {
    let (mut rows, mut row, mut faults) = (Vec::new(), Row::default(), Vec::new());
    let breaks_freely = !machine.speller.has_line_ends;
    for (index, entry) in draft.entries.iter().enumerate() {
        let tokens = entry.line.as_ref().map_or(&[][..], |line| &line.tokens);
        // What ends the line before comes first, if an action stood ahead of it.
        let is_closer = |token: &&Rc<str>| {
            matches!(&***token, "\n" | ";" | "," | ".")
                && row.tokens.last().is_some_and(|last| last != *token)
        };
        let closers = tokens.iter().take(1).filter(is_closer).count();
        let end = tokens.iter().rposition(|it| &**it != "\n").unwrap_or(0);
        let mut note = fault(machine, images, entry);
        faults.extend(note.clone());
        for (at, token) in tokens.iter().enumerate() {
            let before = row.tokens.last().map(|it| &**it);
            let is_stop = |it: &str| {
                matches!(it, "{" | "}") || matches!(it, ";" | ".") && it == &*tokens[end]
            };
            if breaks_freely
                && before.is_some_and(|it| {
                    at == closers || at > closers && (is_stop(it) || &**token == "}")
                })
            {
                rows.push(std::mem::take(&mut row));
            }
            if &**token == "\n" {
                rows.push(std::mem::take(&mut row));
                continue;
            }
            if let (true, Some((store, word))) = (row.tokens.is_empty(), entry.words.first()) {
                let name = token.trim_matches(|it: char| !it.is_alphanumeric());
                row.has_label = machine.speller.address_named(*store, name) == Some(word.address);
            }
            row.tokens.push(token.clone());
            row.entries.extend((row.entries.last() != Some(&index)).then_some(index));
            if at == end {
                row.notes.extend(note.take());
                row.has_word |= entry.words.iter().any(|it| !it.1.is_fill && it.0 == StoreId(0));
                row.comments.extend(
                    entry
                        .words
                        .iter()
                        .map(|(store, word)| remark(machine, images, entry, *store, word)),
                );
            }
        }
        row.notes.extend(note);
    }
    rows.push(row);
    (rows, faults)
}

fn place(machine: &Machine<'_>, store: StoreId, word: &Target) -> String {
    let prefix = if store == StoreId(0) {
        String::new()
    } else {
        format!("{} ", machine.layout.store(store).name)
    };
    match word.is_fill {
        true => format!("{prefix}unused addresses"),
        false => prefix + &place_text(machine.layout, store, word.address, word.fixed),
    }
}

fn remark(
    machine: &Machine<'_>,
    images: &[Option<Image>],
    entry: &Entry,
    store: StoreId,
    word: &Target,
) -> String {
    let place = place(machine, store, word);
    match entry.status {
        _ if images[store.index()].is_none() => format!(
            "{place}: STAND-IN, as the image of {} is not given",
            machine.layout.store(store).name
        ),
        Status::Found => place,
        Status::NotFound => format!("{place}: STAND-IN, only to keep the other words in place"),
        Status::BadParity | Status::Wrong => format!("{place}: NOT the word of the image"),
    }
}

fn fault(machine: &Machine<'_>, images: &[Option<Image>], entry: &Entry) -> Option<String> {
    let (store, word) = entry.words.first().filter(|it| images[it.0.index()].is_some())?;
    let cause = match entry.status {
        Status::Found => return None,
        Status::NotFound => "",
        Status::BadParity => ", whose parity bit is wrong",
        Status::Wrong => ", as the line found for it fails the check",
    };
    let fields = fields_text(machine.layout, *store, &word.row);
    Some(format!("no source for {}{cause}: {fields}", place(machine, *store, word)))
}

fn joined(machine: &Machine<'_>, row: &Row, has_blanks: bool) -> String {
    let is_mark =
        |token: &str| !token.contains(|it: char| it.is_alphanumeric() || ")]'\"".contains(it));
    let mut text = if row.has_word && !row.has_label && has_blanks {
        " ".repeat(INDENT)
    } else {
        String::new()
    };
    let label_length = if row.tokens.get(1).is_some_and(|it| &**it == ":") { 2 } else { 1 };
    for (at, token) in row.tokens.iter().enumerate() {
        if let Some(before) = at.checked_sub(1).map(|it| &*row.tokens[it]).filter(|_| has_blanks) {
            let is_sign =
                matches!(before, "-" | "~" | "!") && (at == 1 || is_mark(&row.tokens[at - 2]));
            let clings = matches!(&**token, "," | ";" | ":" | ")" | "]" | "." | "++" | "--")
                || matches!(before, "(" | "[" | "." | "#" | "$" | "@")
                || is_sign
                || before == &**token && matches!(before, "<" | ">");
            let stay_apart = || matches!(machine.speller.tokens(&format!("{before}{token}"))[..], [first, second] if first.span.end as usize == before.len() && second.span.range().len() == token.len());
            if row.has_label && at == label_length {
                text = format!("{text:0$} ", INDENT - 1);
            } else if !(clings && stay_apart()) {
                text.push(' ');
            }
        }
        text += token;
    }
    text
}
