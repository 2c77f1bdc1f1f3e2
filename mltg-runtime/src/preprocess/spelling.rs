//! A description's own way to write the definition of a macro.

use super::definition::{self, Definition, Operators};
use super::macros::{Brackets, Macro, Parameters};
use super::problem::{Outcome, Problem, quoted};
use super::reader::Reader;
use super::scan::{Kind, is_word};
use super::token::{Gap, Token};

#[derive(Clone, Debug, PartialEq, Eq)]
enum Item {
    Text(String),
    Space,
    Name,
    Parameters,
    Body,
}

/// A template such as `{name}: .alias {body};`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spelling {
    template: String,
    /// What comes before the body.
    head: Vec<Item>,
    /// What ends the body. If it is empty, the line's end does.
    tail: Vec<Item>,
}

/// The start of a definition, up to its body.
pub(super) struct Head<'r> {
    spelling: &'r Spelling,
    name: (usize, usize),
    parameters: Outcome<Option<Parameters>>,
    end: usize,
}

impl Spelling {
    pub fn parse(template: &str) -> Result<Spelling, String> {
        let items = items(template)?;
        let count = |wanted: &Item| items.iter().filter(|item| *item == wanted).count();
        for (item, name, least) in
            [(Item::Name, "name", 1), (Item::Parameters, "params", 0), (Item::Body, "body", 1)]
        {
            if count(&item) < least {
                return Err(format!("the template needs a `{{{name}}}`"));
            }
            if count(&item) > 1 {
                return Err(format!("the template has more than one `{{{name}}}`"));
            }
        }
        let mut sides = items.split(|item| *item == Item::Body).map(trimmed);
        let (head, tail) = (sides.next().unwrap_or_default(), sides.next().unwrap_or_default());
        if tail.iter().any(|item| matches!(item, Item::Name | Item::Parameters)) {
            return Err("`{name}` and `{params}` must come before `{body}`".into());
        }
        if !head.iter().any(|item| matches!(item, Item::Text(_))) {
            return Err("the template needs some text of its own before `{body}`, or every line \
                        that starts with a name would be a definition"
                .into());
        }
        Ok(Self { template: template.to_owned(), head, tail })
    }

    /// The text that [`Self::parse`] was given.
    pub fn template(&self) -> &str {
        &self.template
    }

    /// The definition that starts here. Of several spellings, the one with the longest head wins.
    pub(super) fn find<'r>(reader: Reader<'r>) -> Option<Head<'r>> {
        let heads = reader.scanner.dialect.spellings.iter().filter_map(|one| one.head(reader));
        heads.reduce(|best, head| if head.end > best.end { head } else { best })
    }

    fn head<'r>(&'r self, mut reader: Reader<'r>) -> Option<Head<'r>> {
        let (mut name, mut parameters) = ((0, 0), Ok(None));
        for (index, item) in self.head.iter().enumerate() {
            match item {
                Item::Name => {
                    let start = reader.at;
                    reader.name()?;
                    name = (start, reader.at);
                }
                Item::Parameters => {
                    let brackets = match reader.text[..reader.at].trim_end().chars().next_back() {
                        Some('(') => Brackets::Round,
                        Some('[') => Brackets::Other("[", "]"),
                        Some('{') => Brackets::Other("{", "}"),
                        Some('<') => Brackets::Other("<", ">"),
                        _ => Brackets::None,
                    };
                    parameters = definition::parameters(&mut reader).map(|list| {
                        let has_list = brackets != Brackets::None || !list.names.is_empty();
                        has_list.then_some(Parameters { brackets, ..list })
                    });
                    // Go on past a faulty list: only the rest can tell if this is a definition.
                    while parameters.is_err() && (reader.name().is_some() || reader.eat(",")) {
                        reader.skip_indent();
                    }
                    reader.skip_indent();
                }
                // Parameters may be absent, and the next line must not be taken for them.
                Item::Space if self.head[index + 1] == Item::Parameters => reader.skip_indent(),
                _ => pass(&self.head[index..], &mut reader)?,
            }
        }
        Some(Head { spelling: self, name, parameters, end: reader.at })
    }

    /// Whether a word in the head marks definitions, so that no statement looks like one.
    fn has_keyword(&self) -> bool {
        self.head.iter().any(|item| matches!(item, Item::Text(text) if text.contains(is_word)))
    }

    fn passes_tail(&self, reader: &mut Reader<'_>) -> bool {
        let mut ahead = *reader;
        let found = (0..self.tail.len()).all(|at| pass(&self.tail[at..], &mut ahead).is_some());
        reader.at = if found { ahead.at } else { reader.at };
        found
    }

    fn closer(&self) -> &str {
        match self.tail.first() {
            Some(Item::Text(text)) => text,
            _ => "",
        }
    }
}

impl<'r> Head<'r> {
    /// Reads the body, and leaves `reader` after the definition.
    pub fn read(self, reader: &mut Reader<'r>) -> Outcome<Macro> {
        let (start, end) = self.name;
        let site = reader.input.site(start, end);
        let name = Token::new(Kind::Name, &reader.text[start..end], site, Gap::None);
        let closer = self.spelling.closer();
        let unclosed = |name: &str| {
            let message = format!("the definition of {} has no closing `{closer}`", quoted(name));
            Problem::error(site, message)
        };
        let has_directives = reader.scanner.dialect.directives;
        let operators =
            if has_directives { Operators::BesideParameters } else { Operators::Nowhere };
        reader.at = self.end;
        let mut definition = Definition::new(reader.scanner, name, self.parameters?, operators);
        // A body between brackets may hold pairs of the same brackets.
        let brackets = [('(', ')'), ('[', ']'), ('{', '}')];
        let brackets = brackets.into_iter().find(|&(_, close)| closer.starts_with(close));
        let mut depth = 0_usize;
        loop {
            let is_closed = match closer {
                "" => reader.at_line_end(),
                _ => depth == 0 && self.spelling.passes_tail(reader),
            };
            if is_closed {
                return definition.finish();
            }
            if reader.at_line_end()
                && let Some(problem) = interruption(*reader, || unclosed(&reader.text[start..end]))
            {
                return Err(problem);
            }
            let before = reader.at;
            definition.read_piece(reader)?;
            match (brackets, reader.text[before..reader.at].parse::<char>()) {
                (Some((open, _)), Ok(mark)) if mark == open => depth += 1,
                (Some((_, close)), Ok(mark)) if mark == close => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
    }
}

/// At a line end in a body: the error if what follows cannot belong to the body.
fn interruption(mut reader: Reader<'_>, unclosed: impl Fn() -> Problem) -> Option<Problem> {
    if let Some(site) = reader.next_line_directive() {
        return Some(unclosed().with_related(site, "it must end before this directive"));
    }
    if reader.advance().is_none() {
        return Some(unclosed());
    }
    reader.skip_indent();
    let head = Spelling::find(reader).filter(|head| head.spelling.has_keyword())?;
    let site = reader.input.site(head.name.0, head.name.1);
    Some(unclosed().with_related(site, "the next definition starts here"))
}

/// Passes the text or the white space that is the first of `items`.
fn pass(items: &[Item], reader: &mut Reader<'_>) -> Option<()> {
    let Item::Text(wanted) = &items[0] else {
        // The template's own text wins over a comment that starts alike.
        let mut ahead = *reader;
        ahead.at += ahead.rest().len() - ahead.rest().trim_ascii_start().len();
        match items.get(1) {
            Some(Item::Text(next)) if ahead.rest().starts_with(next.as_str()) => *reader = ahead,
            _ => reader.skip_space_and_lines(),
        }
        return Some(());
    };
    let (found, after) = reader.rest().split_at_checked(wanted.len())?;
    let is_same =
        found == wanted || reader.scanner.dialect.ignore_case && found.eq_ignore_ascii_case(wanted);
    if !is_same || wanted.ends_with(is_word) && after.starts_with(is_word) {
        return None;
    }
    reader.at += wanted.len();
    Some(())
}

fn items(template: &str) -> Result<Vec<Item>, String> {
    let mut items = Vec::new();
    let mut rest = template;
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        let item = match first {
            '{' | '}' if rest[1..].starts_with(first) => {
                length = 2;
                Item::Text(first.into())
            }
            '{' => {
                length =
                    1 + rest.find('}').ok_or("a `{` is not closed; for a brace, write `{{`")?;
                match &rest[..length] {
                    "{name}" => Item::Name,
                    "{params}" => Item::Parameters,
                    "{body}" => Item::Body,
                    other => {
                        return Err(format!(
                            "{} is not `{{name}}`, `{{params}}` or `{{body}}`; for a brace, write `{{{{`",
                            quoted(other)
                        ));
                    }
                }
            }
            '}' => return Err("a `}` closes nothing; for a brace, write `}}`".into()),
            _ if first.is_whitespace() => Item::Space,
            _ => Item::Text(first.into()),
        };
        rest = &rest[length..];
        match (items.last_mut(), item) {
            (Some(Item::Text(text)), Item::Text(more)) => text.push_str(&more),
            (Some(Item::Space), Item::Space) => {}
            (_, item) => items.push(item),
        }
    }
    Ok(items)
}

fn trimmed(items: &[Item]) -> Vec<Item> {
    let items = items.strip_prefix(&[Item::Space]).unwrap_or(items);
    items.strip_suffix(&[Item::Space]).unwrap_or(items).to_vec()
}
