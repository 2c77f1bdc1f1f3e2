//! Comments and strings that lex reads in several steps.

use super::action::Effect;
use super::flex::Outcome;
use super::read::Rule;
use super::{Converter, Form, Pattern, Skip, Trivia, line_opening, regex};

/// Texts of up to so many characters show whether a string ends where it does in lex.
const TRIED_LENGTH: u32 = 5;

/// How comments close whose end a lex action looks for by hand.
#[rustfmt::skip]
const USUAL_COMMENTS: [(&str, Option<&str>); 9] = [
    ("/*", Some("*/")), ("(*", Some("*)")), ("{", Some("}")), ("{-", Some("-}")),
    ("<!--", Some("-->")), ("//", None), ("#", None), ("--", None), (";", None),
];

impl<'a> Converter<'a> {
    /// A rule whose action goes on to read a comment or a string.
    pub(super) fn opening(
        &mut self,
        rule: &Rule<'_>,
        effect: &Effect<'a>,
        form: &Form,
    ) -> Outcome<()> {
        if let Some(state) = effect.enters
            && self.absorb(rule, form, state).is_some()
        {
            self.absorbed.push(state);
            return Ok(());
        }
        let usual = USUAL_COMMENTS.iter().find(|(open, _)| form.whole_text() == Some(open));
        let comment = match (usual, effect.enters) {
            (Some(&(open, Some(close))), _) if effect.enters.is_none() || open == "/*" => {
                Trivia::BlockComment { open: open.into(), close: close.into(), is_nested: false }
            }
            (Some(&(open, None)), None) => Trivia::LineComment(open.into()),
            (_, Some(state)) => return Err(format!("it enters the start condition `{state}`")),
            (_, None) => return Err("its action reads on by itself".into()),
        };
        self.add_comment(comment);
        self.lose(rule, "code looks for its end, and it is taken for the usual comment".into());
        Ok(())
    }

    fn add_comment(&mut self, trivia: Trivia) {
        self.lexer.skips.push(Skip { trivia, pattern: None });
    }

    /// Turns a start condition that only looks for one closing text into a comment or a token.
    fn absorb(&mut self, opener: &Rule<'_>, opening: &Form, state: &str) -> Option<()> {
        let (mut exits, mut inside, mut is_nested) = (Vec::new(), Vec::new(), false);
        for (rule, effect) in self.file.rules.iter().zip(self.effects) {
            let is_error = effect.complains && effect.tokens.is_empty();
            if !rule.states.contains(&state) || rule.pattern == "<<EOF>>" || is_error {
                continue;
            }
            if effect.leaves || effect.enters.is_some_and(|next| next != state) {
                exits.extend(self.forms(rule).ok()?.into_iter().map(|form| (form, effect)));
            } else if effect.returns {
                return None;
            } else {
                let forms = self.forms(rule);
                let reopens = |form: &Form| form.regex.starts_with(&opening.regex);
                is_nested |= forms.iter().flatten().any(reopens)
                    && (effect.enters.is_some() || rule.action.contains('+'));
                inside.push(forms);
            }
        }
        let (closing, effect) = exits.first()?;
        let close = closing.whole_text().unwrap_or("*/");
        let escaped = format!("\\{}", close.chars().next().unwrap_or_default());
        let hides = |form: &Form| form.matches(&escaped) || form.matches(&format!("\"{close}\""));
        if !effect.returns && inside.iter().flatten().flatten().any(hides) {
            self.lose(opener, "in lex its end can be escaped or quoted, and now it cannot".into());
        }
        if !effect.returns && exits.iter().all(|(form, _)| form.is_blank() && form.matches("\n")) {
            self.add_comment(Trivia::LineComment(line_opening(opening).or(opening.text.clone())?));
            return Some(());
        }
        if exits.len() > 1 {
            return None;
        }
        if !effect.returns {
            let close = closing.whole_text().or((closing.regex == r"\*+/").then_some("*/"))?.into();
            let open = opening.whole_text()?.into();
            self.add_comment(Trivia::BlockComment { open, close, is_nested });
            return Some(());
        }
        let is_nested = is_nested && opening.text != closing.text;
        let (&[token], false) = (&effect.tokens[..], is_nested) else { return None };
        let inside = inside.into_iter().collect::<Outcome<Vec<_>>>().ok()?.concat();
        let close = closing.whole_text().filter(|_| self.is_used[token.index()])?;
        let rest = rest_of_string(&inside, close)?;
        if !ends_as_in_lex(&Form::new(rest.clone(), false).ok()?, &inside, close) {
            self.lose(opener, "a backslash in it may now end it at another quote".into());
        }
        self.doubt_return(opener, effect);
        let form = Form::new(format!("{}{rest}", opening.regex), false).ok()?;
        self.lexer.patterns[token.index()].push(Pattern { form, span: opener.span });
        Some(())
    }
}

/// One pattern for what lex reads piece by piece after the opening of a string.
fn rest_of_string(inside: &[Form], close: &str) -> Option<String> {
    let [quote] = close.chars().collect::<Vec<_>>()[..] else { return None };
    let has_escapes = inside.iter().any(|form| form.regex.starts_with(r"\\"));
    let excluded = regex::escaped(quote, true) + if has_escapes { r"\\" } else { "" };
    // lex takes a backslash alone only where no escape fits.
    let escaped = ['\\', quote].into_iter();
    let escaped = escaped.filter(|it| inside.iter().any(|form| form.matches(&format!("\\{it}"))));
    let hides_quote = escaped.count() == 2;
    let piece = |form: &Form| match form.regex.as_str() {
        r"\\" if hides_quote => Some(r"\\(?s:.)".to_owned()),
        "." => Some(format!(r"[^{excluded}\n]")),
        _ => (!form.matches(close)).then(|| form.regex.clone()),
    };
    let pieces = inside.iter().map(piece).collect::<Option<Vec<_>>>()?.join("|");
    Some(format!("({pieces})*{}", regex::escaped(quote, false)))
}

/// Whether the longest match of `rest` ends short texts of letters, backslashes and quotes where
/// the longest of the pieces `inside`, one after another, comes to `close`.
fn ends_as_in_lex(rest: &Form, inside: &[Form], close: &str) -> bool {
    let by_pieces = |text: &str| {
        let mut at = 0;
        loop {
            let longest = inside.iter().filter_map(|form| form.longest(&text[at..])).max();
            if text[at..].starts_with(close) && longest <= Some(close.len()) {
                return Some(at + close.len());
            }
            at += longest?;
        }
    };
    (0..3_usize.pow(TRIED_LENGTH)).all(|number| {
        let digit = |place| ["a", "\\", close][number / 3_usize.pow(place) % 3];
        let text: String = (0..TRIED_LENGTH).map(digit).collect();
        by_pieces(&text).is_none_or(|end| rest.longest(&text) == Some(end))
    })
}
