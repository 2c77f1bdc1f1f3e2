//! What the preprocessor must know of the lexer.

use mltg_runtime::order::Order;
use mltg_runtime::preprocess::{BlockComment, Dialect};

use regex_syntax::hir::{Class, Hir, HirKind};

use super::pattern::{Form, first_texts};
use super::section::{LexerSection, Subject};

/// The marks that languages put inside names.
const NAME_MARKS: [u8; 5] = *b".$@?-";

/// Whether `hir` can match `mark` anywhere.
fn takes(hir: &Hir, mark: u8) -> bool {
    match hir.kind() {
        HirKind::Literal(text) => text.0.contains(&mark),
        HirKind::Class(Class::Bytes(set)) => {
            set.iter().any(|range| (range.start()..=range.end()).contains(&mark))
        }
        HirKind::Class(Class::Unicode(set)) => {
            set.iter().any(|range| (range.start()..=range.end()).contains(&mark.into()))
        }
        kind => kind.subs().iter().any(|part| takes(part, mark)),
    }
}

/// As [`takes`], but not as the first character only.
fn takes_inside(hir: &Hir, mark: u8) -> bool {
    match hir.kind() {
        HirKind::Concat(parts) => {
            takes_inside(&parts[0], mark) || parts[1..].iter().any(|part| takes(part, mark))
        }
        HirKind::Repetition(repeated) if repeated.max != Some(1) => takes(hir, mark),
        kind => kind.subs().iter().any(|part| takes_inside(part, mark)),
    }
}

impl LexerSection {
    /// It is `None` unless the section says `preprocess` or `define`.
    pub fn dialect(&self) -> Option<Dialect> {
        self.preprocessor?;
        let mut dialect = Dialect {
            directives: self.directives,
            ignore_case: self.ignore_case,
            spellings: self.spellings.clone(),
            ..Dialect::default()
        };
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut quotes = if self.defines("STR") { Vec::new() } else { vec!['"'] };
        for entry in self.entries.iter().filter(|entry| entry.mode == 0) {
            match &entry.subject {
                Subject::Comment { form, nested } => {
                    let Ok(form) = Form::new(form, self) else { continue };
                    match (form.exact_text(), &form.until) {
                        (Some(open), None) => dialect.line_comments.push(text(open)),
                        (Some(open), Some(closer)) => dialect.block_comments.push(BlockComment {
                            open: text(open),
                            close: text(&closer.closing(open)),
                            nested: *nested,
                        }),
                        (None, _) => {}
                    }
                }
                Subject::Class(name) => {
                    let forms = self.class(name).into_iter().flat_map(|class| &class.forms);
                    for form in forms.filter_map(|form| Form::new(form, self).ok()) {
                        let marks = NAME_MARKS.into_iter().filter(|_| name == "ID");
                        let marks = marks.filter(|&mark| takes_inside(&form.hir, mark));
                        dialect.name_marks.extend(marks.map(char::from));
                        let firsts = first_texts(&form.hir).into_iter().map(|text| text[0]);
                        quotes.extend(firsts.filter(|byte| b"\"'`".contains(byte)).map(char::from));
                    }
                }
                _ => {}
            }
        }
        quotes.order();
        quotes.dedup();
        Some(Dialect { quotes, ..dialect })
    }
}
