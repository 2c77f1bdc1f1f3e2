//! One pattern of a token or a comment, and what can be told from it.

use std::collections::BTreeSet;

use regex_syntax::ParserBuilder;
use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use super::flex::Outcome;

/// Below that of the `lexer` section. What walks a pattern recurses this deep.
const MAX_NESTING: u32 = 90;

/// The length of a pattern that matches the empty text. Its rewriting grows as the square of this.
const MAX_NULLABLE_BYTES: usize = 1000;

#[derive(Clone)]
pub struct Form {
    pub regex: String,
    /// The only text that it matches, or with `is_caseless` that text in lower case.
    pub text: Option<String>,
    pub is_caseless: bool,
    /// With this, the pattern is only the opening.
    pub until: Option<String>,
    hir: Hir,
}

impl Form {
    pub fn new(mut regex: String, ignore_case: bool) -> Outcome<Self> {
        let parse = |regex: &str| {
            let parsed = ParserBuilder::new().nest_limit(MAX_NESTING).build().parse(regex);
            parsed.map_err(|failure| match failure {
                regex_syntax::Error::Parse(failure) => failure.kind().to_string(),
                regex_syntax::Error::Translate(failure) => failure.kind().to_string(),
                other => other.to_string(),
            })
        };
        let mut hir = parse(&regex)?;
        refuse_irregular(&hir)?;
        if hir.properties().minimum_len() == Some(0) {
            let is_star = matches!(super::regex::atoms(&regex)[..], [_, "*"]);
            regex = match is_star && !hir.kind().subs().iter().any(can_be_empty) {
                true => format!("{}+", &regex[..regex.len() - 1]),
                false if regex.len() > MAX_NULLABLE_BYTES => {
                    let limit = "the limit on the bytes of a pattern that can be empty";
                    return Err(format!("it passes {limit}, {MAX_NULLABLE_BYTES}"));
                }
                false => non_empty(&hir).to_string(),
            };
            hir = parse(&regex)?;
        }
        if hir.properties().minimum_len().is_none_or(|least| least == 0) {
            return Err("it matches no text".into());
        }
        if ignore_case {
            let caseless = parse(&format!("(?i){regex}"))?;
            if ascii_part(&caseless) != ascii_part(&hir) {
                (regex, hir) = (format!("(?i){regex}"), caseless);
            }
        }
        let mut cases = (false, false);
        let text = only_text(&hir, &mut cases).filter(|_| cases != (true, true));
        Ok(Self { regex, text, is_caseless: cases.1, until: None, hir })
    }

    pub fn closed_by(self, until: String) -> Self {
        Self { until: Some(until), ..self }
    }

    /// The one text that is the whole token.
    pub fn whole_text(&self) -> Option<&str> {
        self.text.as_deref().filter(|_| self.until.is_none())
    }

    /// Some short texts that it matches.
    pub fn samples(&self) -> Vec<String> {
        let starts = Extractor::new().limit_class(64).limit_total(64).extract(&self.hir);
        let starts = starts.literals().unwrap_or_default().iter();
        let starts = starts.filter_map(|text| String::from_utf8(text.as_bytes().to_vec()).ok());
        starts.filter(|text| text.len() < 100 && self.matches(text)).collect()
    }

    pub fn matches(&self, text: &str) -> bool {
        self.longest(text) == Some(text.len())
    }

    /// The length of its longest match at the start of `text`.
    pub fn longest(&self, text: &str) -> Option<usize> {
        ends(&self.hir, text, BTreeSet::from([0])).last().copied()
    }

    /// Whether it matches nothing but the white space that is skipped anyway.
    pub fn is_blank(&self) -> bool {
        fn is_blank(hir: &Hir) -> bool {
            match hir.kind() {
                HirKind::Literal(text) => text.0.iter().all(|byte| matches!(byte, b' ' | 9..=13)),
                HirKind::Class(_) => {
                    ranges(hir).into_iter().flat_map(|(a, b)| a..=b).all(char::is_whitespace)
                }
                kind => kind.subs().iter().all(is_blank),
            }
        }
        is_blank(&self.hir)
    }

    /// Whether it is one character, and nearly any: the last resort of a lex file.
    pub fn is_catch_all(&self) -> bool {
        self.hir.properties().maximum_len() <= Some(4)
            && self.hir.properties().maximum_len().is_some()
            && ["\u{1}", "\u{20ac}"].iter().all(|text| self.matches(text))
    }
}

fn can_be_empty(hir: &Hir) -> bool {
    hir.properties().minimum_len() == Some(0)
}

fn refuse_irregular(hir: &Hir) -> Outcome<()> {
    match hir.kind() {
        HirKind::Look(_) => Err("it holds an anchor".into()),
        HirKind::Repetition(one) if !one.greedy => Err("it holds a lazy repetition".into()),
        kind => kind.subs().iter().try_for_each(refuse_irregular),
    }
}

fn ranges(hir: &Hir) -> Vec<(char, char)> {
    match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().map(|range| (range.start(), range.end())).collect()
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().map(|range| (range.start().into(), range.end().into())).collect()
        }
        _ => Vec::new(),
    }
}

/// The ASCII characters at each place, to tell whether ignoring case changes anything.
fn ascii_part(hir: &Hir) -> Vec<u8> {
    match hir.kind() {
        HirKind::Literal(text) => text.0.to_vec(),
        HirKind::Class(_) => {
            let ascii = |(low, high): (char, char)| (low..=high).take_while(char::is_ascii);
            ranges(hir).into_iter().flat_map(ascii).map(|one| one as u8).collect()
        }
        kind => kind.subs().iter().flat_map(ascii_part).collect(),
    }
}

/// `cases` learns whether some letter has one case, and whether some has both.
fn only_text(hir: &Hir, cases: &mut (bool, bool)) -> Option<String> {
    match hir.kind() {
        HirKind::Literal(text) => {
            cases.0 |= text.0.iter().any(u8::is_ascii_alphabetic);
            String::from_utf8(text.0.to_vec()).ok()
        }
        HirKind::Concat(_) | HirKind::Capture(_) => {
            hir.kind().subs().iter().map(|part| only_text(part, cases)).collect()
        }
        _ => {
            cases.1 = true;
            let mut members: Vec<_> = match hir.kind() {
                HirKind::Class(_) => {
                    ranges(hir).into_iter().flat_map(|(a, b)| a..=b).take(4).collect()
                }
                _ => return None,
            };
            // Unicode folds the long s and the Kelvin sign too.
            members.retain(|one| !matches!(one, '\u{17f}' | '\u{212a}'));
            let [upper, lower] = members[..] else { return None };
            upper.eq_ignore_ascii_case(&lower).then(|| lower.into())
        }
    }
}

/// lex passes over the empty match of a pattern, and a description refuses it.
fn non_empty(hir: &Hir) -> Hir {
    match hir.kind() {
        _ if !can_be_empty(hir) => hir.clone(),
        HirKind::Repetition(one) => {
            let sub = Box::new(non_empty(&one.sub));
            Hir::repetition(Repetition { min: 1, sub, ..one.clone() })
        }
        HirKind::Concat(parts) => {
            let starting_at =
                |at: usize| Hir::concat([&[non_empty(&parts[at])], &parts[at + 1..]].concat());
            Hir::alternation((0..parts.len()).map(starting_at).collect())
        }
        kind => Hir::alternation(kind.subs().iter().map(non_empty).collect()),
    }
}

/// Where in `text` a match of `hir` can end, if it starts at one of `starts`.
fn ends(hir: &Hir, text: &str, starts: BTreeSet<usize>) -> BTreeSet<usize> {
    match hir.kind() {
        _ if starts.is_empty() => starts,
        HirKind::Literal(wanted) => {
            let found =
                starts.into_iter().filter(|&at| text.as_bytes()[at..].starts_with(&wanted.0));
            found.map(|at| at + wanted.0.len()).collect()
        }
        HirKind::Class(_) => {
            let ranges = ranges(hir);
            let holds = |one: &char| ranges.iter().any(|(low, high)| (low..=high).contains(&one));
            let step = |at: usize| Some(at + text[at..].chars().next().filter(holds)?.len_utf8());
            starts.into_iter().filter_map(step).collect()
        }
        HirKind::Alternation(choices) => {
            choices.iter().flat_map(|choice| ends(choice, text, starts.clone())).collect()
        }
        HirKind::Repetition(one) => {
            let (mut found, mut reached) = (BTreeSet::new(), starts);
            let least = one.min.min(text.len() as u32 + 1);
            for count in 0..=one.max.unwrap_or(u32::MAX) {
                if count >= least {
                    reached.retain(|&at| found.insert(at));
                }
                if reached.is_empty() {
                    break;
                }
                reached = ends(&one.sub, text, reached);
            }
            found
        }
        kind => kind.subs().iter().fold(starts, |starts, part| ends(part, text, starts)),
    }
}
