//! Reads the `lexer` section.

use mltg_runtime::preprocess::Spelling;
use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use super::built_in;
use crate::hardware::Hardware;
use crate::read::{Cursor, Kind, Literal, Name};
use crate::report::{Fallible, Report, error};

const MOST_MODES: usize = 1000;
const SETTINGS: [&str; 8] =
    ["ignore_case", "bytes", "columns", "first_line", "preprocess", "define", "soft", "mode"];
const ENTRIES: [&str; 4] = ["comment", "nested", "skip", "whitespace"];

/// What the `lexer` section says. The default is a description without one.
#[derive(Clone, Debug, Default)]
pub struct LexerSection {
    pub ignore_case: bool,
    /// Whether a mistake has hidden some of the syntax.
    pub(crate) is_use_unknown: bool,
    pub bytes: bool,
    pub(super) margins: Option<((u32, u32), Span)>,
    pub(super) first_line: Option<Vec<u8>>,
    pub(super) directives: bool,
    pub(super) spellings: Vec<Spelling>,
    /// The first `preprocess` or `define`.
    pub(super) preprocessor: Option<Span>,
    pub(super) soft: Vec<Literal>,
    /// The classes of facilities after `soft`, until [`Self::soften_facilities`].
    soft_classes: Vec<Name>,
    pub(super) classes: Vec<Class>,
    /// The modes after `main`.
    pub(super) modes: Vec<Name>,
    pub(super) entries: Vec<Entry>,
}

/// A string: a pattern if it is raw, else exact text.
#[derive(Clone, Debug)]
pub struct Written {
    pub literal: Literal,
    pub is_pattern: bool,
}

/// A whole token, or its opening and its closing.
#[derive(Clone, Debug)]
pub struct Delimited {
    pub opening: Written,
    pub until: Option<Written>,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub name: Name,
    pub forms: Vec<Delimited>,
}

/// Something that a mode matches.
#[derive(Clone, Debug)]
pub struct Entry {
    pub mode: usize,
    pub subject: Subject,
    pub change: Change,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Subject {
    Literal(Vec<u8>),
    Class(String),
    Comment { form: Delimited, nested: bool },
    Skip(Delimited),
    WhiteSpace(WhiteSpace),
}

#[derive(Clone, Debug)]
pub enum WhiteSpace {
    Usual,
    None,
    Own(Written),
}

#[derive(Clone, Debug)]
pub enum Change {
    Stay,
    Push(Name),
    Pop,
}

impl LexerSection {
    /// Makes the words of each class that `soft` names soft keywords.
    pub fn soften_facilities(&mut self, hardware: &Hardware, report: &mut Report) {
        for name in std::mem::take(&mut self.soft_classes) {
            let Some(class) = hardware.classes.iter().find(|it| it.name.text == name.text) else {
                let near =
                    did_you_mean(&name.text, hardware.classes.iter().map(|it| &*it.name.text));
                let help =
                    near.unwrap_or_else(|| format!("a keyword is written `\"{}\"`", name.text));
                let message = format!("no class of facilities is named `{}`", name.text);
                report.add(error(name.span, message).with_help(help));
                continue;
            };
            let is_word = |text: &str| {
                text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
                    && !text.starts_with(|c: char| c.is_ascii_digit())
            };
            let words = class.members.iter().filter(|member| is_word(&member.text));
            self.soft
                .extend(words.map(|it| Literal { bytes: it.text.clone().into(), span: it.span }));
        }
    }

    fn read_soft(&mut self, cursor: &mut Cursor<'_>) -> Fallible<()> {
        match cursor.kind() {
            Some(Kind::Word) => self.soft_classes.push(cursor.name()?),
            _ => self.soft.push(cursor.string()?),
        }
        Ok(())
    }

    /// What opens and what closes each comment of exact text. A line comment has no closing.
    pub fn comment_marks(&self) -> impl Iterator<Item = (String, String)> {
        let exact = |it: &Written| {
            (!it.is_pattern).then(|| String::from_utf8_lossy(&it.literal.bytes).into_owned())
        };
        self.entries.iter().filter_map(move |entry| {
            let Subject::Comment { form, .. } = &entry.subject else { return None };
            Some((exact(&form.opening)?, form.until.as_ref().map_or(Some(String::new()), exact)?))
        })
    }

    /// Adds the inside of one `lexer { … }`.
    pub fn read(&mut self, inside: Cursor<'_>, report: &mut Report) {
        inside.items(";", report, |cursor, report| {
            if cursor.eat("mode") {
                return self.mode(cursor, report);
            }
            if !self.setting(cursor)? {
                self.entry(cursor, 0)?;
            }
            cursor.expect(";")
        });
    }

    /// The names, without `$`, of the classes that the syntax may use, the built-in ones too.
    pub fn class_names(&self) -> Vec<&str> {
        let built_in = built_in::CLASSES.iter().map(|&(name, _)| name);
        let own = self.classes.iter().map(|class| class.name.text.as_str());
        own.chain(built_in.filter(|name| self.class(name).is_none())).collect()
    }

    /// Whether the description defines `$name` itself.
    pub fn defines(&self, name: &str) -> bool {
        self.class(name).is_some()
    }

    pub(super) fn class(&self, name: &str) -> Option<&Class> {
        self.classes.iter().find(|class| class.name.text == name)
    }

    pub(super) fn mode_named(&self, name: &str) -> Option<usize> {
        self.mode_names().position(|known| known == name)
    }

    pub(super) fn mode_names(&self) -> impl Iterator<Item = &str> {
        std::iter::once("main").chain(self.modes.iter().map(|mode| mode.text.as_str()))
    }

    pub(super) fn same_text(&self, left: &[u8], right: &[u8]) -> bool {
        left == right || self.ignore_case && super::folded(left) == super::folded(right)
    }

    fn mode(&mut self, cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<()> {
        let name = cursor.name()?;
        let inside = cursor.group("{")?;
        cursor.eat(";");
        if self.mode_named(&name.text).is_none() {
            if self.modes.len() == MOST_MODES {
                Err(error(name.span, format!("more than the limit on modes, {MOST_MODES}")))?;
            }
            self.modes.push(name.clone());
        }
        let mode = self.mode_named(&name.text).unwrap_or_default();
        inside.items(";", report, |cursor, _| {
            if SETTINGS.contains(&cursor.peek()) {
                Err(error(cursor.span(), format!("`{}` cannot stand in a mode", cursor.peek()))
                    .with_hint("move it out, into the `lexer` section itself"))?;
            }
            self.entry(cursor, mode)?;
            cursor.expect(";")
        });
        Ok(())
    }

    /// Reads something that holds for all modes, if that is next.
    fn setting(&mut self, cursor: &mut Cursor<'_>) -> Fallible<bool> {
        let first = cursor.span();
        if cursor.eat("ignore_case") {
            self.ignore_case = true;
        } else if cursor.eat("bytes") {
            self.bytes = true;
        } else if cursor.eat("preprocess") {
            self.directives = true;
            self.preprocessor.get_or_insert(first);
        } else if cursor.eat("define") {
            let template = cursor.string()?;
            let spelling = Spelling::parse(&template.text());
            self.spellings.push(spelling.map_err(|cause| error(template.span, cause))?);
            self.preprocessor.get_or_insert(first);
        } else if cursor.eat("soft") {
            self.read_soft(cursor)?;
            while cursor.eat(",") || cursor.kind() == Some(Kind::String) {
                self.read_soft(cursor)?;
            }
        } else if cursor.eat("first_line") {
            let opening = cursor.string()?;
            if opening.bytes.is_empty()
                || opening.bytes.contains(&b'\n')
                || self.first_line.is_some()
            {
                Err(error(
                    opening.span,
                    "`first_line` is given once, with the text that opens the line",
                ))?;
            }
            self.first_line = Some(opening.bytes);
        } else if cursor.eat("columns") {
            let margins = (margins(cursor)?, cursor.since(first));
            if let Some((_, earlier)) = self.margins.replace(margins) {
                Err(error(margins.1, "`columns` is given twice")
                    .with_related(earlier, "first given here"))?;
            }
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn entry(&mut self, cursor: &mut Cursor<'_>, mode: usize) -> Fallible<()> {
        let first = cursor.span();
        let subject = if cursor.kind() == Some(Kind::String) {
            Subject::Literal(cursor.string()?.bytes)
        } else if cursor.eat("$") {
            let name = Name { text: cursor.name()?.text, span: cursor.since(first) };
            if cursor.eat("=") {
                self.define_class(cursor, name.clone())?;
            }
            Subject::Class(name.text)
        } else if cursor.at("comment") || cursor.at("nested") {
            let nested = cursor.eat("nested");
            cursor.expect("comment")?;
            let mut form = delimited(cursor)?;
            if form.until.is_none() && (nested || cursor.kind() == Some(Kind::String)) {
                form.until = Some(written(cursor)?);
            }
            Subject::Comment { form, nested }
        } else if cursor.eat("skip") {
            Subject::Skip(delimited(cursor)?)
        } else if cursor.eat("whitespace") {
            Subject::WhiteSpace(match cursor.peek() {
                ";" => WhiteSpace::Usual,
                _ if cursor.eat("none") => WhiteSpace::None,
                _ => WhiteSpace::Own(written(cursor)?),
            })
        } else {
            let near = did_you_mean(cursor.peek(), SETTINGS.into_iter().chain(ENTRIES));
            let what = "a class such as `$NAME = r\"…\";`, a literal, or a setting of the lexer";
            Err(cursor.expected(what).with_help(near))?
        };
        let is_token = matches!(subject, Subject::Literal(_) | Subject::Class(_));
        let change = match cursor.peek() {
            "push" | "pop" if !is_token => {
                Err(error(cursor.span(), "only a token can change the mode"))?
            }
            _ if cursor.eat("push") => Change::Push(cursor.name()?),
            _ if cursor.eat("pop") => Change::Pop,
            _ => Change::Stay,
        };
        self.entries.push(Entry { mode, subject, change, span: cursor.since(first) });
        Ok(())
    }

    fn define_class(&mut self, cursor: &mut Cursor<'_>, name: Name) -> Fallible<()> {
        if name.text == "END" {
            Err(error(name.span, "`$END` is the end of input, and cannot be defined"))?;
        }
        if let Some(earlier) = self.class(&name.text) {
            let help = format!(
                "join the patterns with `|`, or write `${};` to use it in another mode",
                name.text
            );
            Err(error(name.span, format!("the class `${}` is defined twice", name.text))
                .with_related(earlier.name.span, "first defined here")
                .with_help(help))?;
        }
        // It is known even if its patterns are wrong, so that its uses give no more errors.
        let index = self.classes.len();
        self.classes.push(Class { name, forms: Vec::new() });
        loop {
            self.classes[index].forms.push(delimited(cursor)?);
            if !cursor.eat("|") {
                return Ok(());
            }
        }
    }
}

fn written(cursor: &mut Cursor<'_>) -> Fallible<Written> {
    let is_pattern = cursor.peek().starts_with('r') || cursor.peek().starts_with("br");
    Ok(Written { literal: cursor.string()?, is_pattern })
}

fn delimited(cursor: &mut Cursor<'_>) -> Fallible<Delimited> {
    let opening = written(cursor)?;
    Ok(Delimited { opening, until: cursor.eat("until").then(|| written(cursor)).transpose()? })
}

/// `1..=72`, `7..` or `..=72`.
fn margins(cursor: &mut Cursor<'_>) -> Fallible<(u32, u32)> {
    let start = cursor.span();
    let first = if cursor.at("..") { 1 } else { cursor.integer()?.0 };
    let last = if cursor.eat("..=") {
        cursor.integer()?.0
    } else {
        cursor.expect("..")?;
        if cursor.at(";") { u32::MAX.into() } else { cursor.integer()?.0 - 1 }
    };
    match (u32::try_from(first), u32::try_from(last)) {
        (Ok(first @ 1..), Ok(last)) if first <= last => Ok((first, last)),
        _ => Err(error(cursor.since(start), "this is no range of columns")
            .with_hint("columns count from 1, as in `columns 1..=72;`"))?,
    }
}
