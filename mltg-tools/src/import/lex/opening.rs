//! Comments and strings that lex reads in several steps.

use super::action::Effect;
use super::flex::Outcome;
use super::read::Rule;
use super::{Converter, Form, Pattern, Trivia, line_opening, regex};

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
        self.lexer.trivia.push(comment);
        self.lose(rule, "code looks for its end, and it is taken for the usual comment".into());
        Ok(())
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
            self.lexer
                .trivia
                .push(Trivia::LineComment(line_opening(opening).or(opening.text.clone())?));
            return Some(());
        }
        if exits.len() > 1 {
            return None;
        }
        if !effect.returns {
            let close = closing.whole_text().or((closing.regex == r"\*+/").then_some("*/"))?.into();
            let open = opening.whole_text()?.into();
            self.lexer.trivia.push(Trivia::BlockComment { open, close, is_nested });
            return Some(());
        }
        let is_nested = is_nested && opening.text != closing.text;
        let (&[token], false) = (&effect.tokens[..], is_nested) else { return None };
        let inside = inside.into_iter().collect::<Outcome<Vec<_>>>().ok()?.concat();
        let form = quoted(opening, &inside, closing.whole_text()?)?;
        self.lexer.patterns[token.index()].push(Pattern { form, span: opener.span });
        Some(())
    }
}

/// One pattern for a string that lex reads piece by piece.
fn quoted(opening: &Form, inside: &[Form], close: &str) -> Option<Form> {
    let [quote] = close.chars().collect::<Vec<_>>()[..] else { return None };
    let has_escapes = inside.iter().any(|form| form.regex.starts_with(r"\\"));
    let excluded = regex::escaped(quote, true) + if has_escapes { r"\\" } else { "" };
    let piece = |form: &Form| match form.regex.as_str() {
        "." => Some(format!(r"[^{excluded}\n]")),
        _ => (!form.matches(close)).then(|| form.regex.clone()),
    };
    let pieces = inside.iter().map(piece).collect::<Option<Vec<_>>>()?.join("|");
    Form::new(format!("{}({pieces})*{}", opening.regex, regex::escaped(quote, false)), false).ok()
}
