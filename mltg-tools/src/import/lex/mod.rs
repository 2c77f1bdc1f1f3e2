//! Brings over the rules of a lex file that a `lexer` section can say, and lists the others.

mod action;
mod flex;
mod form;
mod read;
mod regex;

use mltg_grammar::bnf::Terminal;
use mltg_grammar::report::Fallible;
use mltg_runtime::span::Span;

use self::action::{Actions, Effect};
use self::flex::Outcome;
pub use self::form::Form;
use self::read::{File, Rule};
use super::grammar::Grammar;
use super::guess::Role;

/// How comments close whose end a lex action looks for by hand.
#[rustfmt::skip]
const USUAL_COMMENTS: [(&str, Option<&str>); 9] = [
    ("/*", Some("*/")), ("(*", Some("*)")), ("{", Some("}")), ("{-", Some("-}")),
    ("<!--", Some("-->")), ("//", None), ("#", None), ("--", None), (";", None),
];

/// A pattern, and the rule that it comes from.
#[derive(Clone)]
pub struct Pattern {
    pub form: Form,
    pub span: Span,
}

pub enum Trivia {
    LineComment(String),
    BlockComment { open: String, close: String, is_nested: bool },
    Skip(Form),
}

/// A rule that does not come over, or not whole.
pub struct Loss {
    pub span: Span,
    pub cause: String,
}

#[derive(Default)]
pub struct Lexer {
    /// For each token, its patterns in the order of the file.
    pub patterns: Vec<Vec<Pattern>>,
    pub trivia: Vec<Trivia>,
    pub losses: Vec<Loss>,
}

/// A lex file that is cut into rules.
pub struct LexFile<'t>(File<'t>);

impl<'t> LexFile<'t> {
    pub fn read(text: &'t str) -> Fallible<Self> {
        read::file(text).map(Self)
    }

    pub fn is_grmtools(&self) -> bool {
        self.0.is_grmtools
    }

    pub fn lexer(&self, grammar: &Grammar) -> Lexer {
        let (file, actions) = (&self.0, Actions::new(&self.0, grammar));
        let effects: Vec<_> = file.rules.iter().map(|rule| actions.effect(rule.action)).collect();
        let mut converter = Converter {
            file,
            effects: &effects,
            grammar,
            is_used: grammar.used_tokens(),
            absorbed: Vec::new(),
            lexer: Lexer { patterns: vec![Vec::new(); grammar.tokens.len()], ..Lexer::default() },
        };
        let rules =
            || file.rules.iter().zip(&effects).filter(|(rule, _)| rule.pattern != "<<EOF>>");
        for (rule, effect) in rules().filter(|(rule, _)| rule.is_initial()) {
            if let Err(cause) = converter.rule(rule, effect) {
                converter.lose(rule, cause);
            }
        }
        for (rule, _) in rules().filter(|(rule, _)| !rule.is_initial()) {
            if let Some(state) = rule.states.iter().find(|one| !converter.absorbed.contains(one)) {
                converter.lose(rule, format!("it holds only in the start condition `{state}`"));
            }
        }
        converter.lexer
    }
}

struct Converter<'a> {
    file: &'a File<'a>,
    effects: &'a [Effect<'a>],
    grammar: &'a Grammar,
    is_used: Vec<bool>,
    /// The start conditions that have become a comment or a pattern.
    absorbed: Vec<&'a str>,
    lexer: Lexer,
}

impl<'a> Converter<'a> {
    fn lose(&mut self, rule: &Rule<'_>, cause: String) {
        self.lexer.losses.push(Loss { span: rule.span, cause });
    }

    fn forms(&self, rule: &Rule<'_>) -> Outcome<Vec<Form>> {
        let ignore_case = self.file.ignore_case;
        if self.file.is_grmtools {
            return regex::grmtools_forms(rule.pattern, ignore_case);
        }
        let regex = flex::translate(rule.pattern, &self.file.definitions)?;
        let choices = regex::alternatives(regex::ungrouped(&regex)).into_iter();
        let choices = choices.filter(|choice| !choice.is_empty());
        choices.map(|choice| Form::new(regex::ungrouped(&choice).to_owned(), ignore_case)).collect()
    }

    fn rule(&mut self, rule: &Rule<'_>, effect: &Effect<'a>) -> Outcome<()> {
        let forms = self.forms(rule)?;
        let is_catch_all = forms.iter().any(Form::is_catch_all);
        let mut tokens = effect.tokens.clone();
        tokens.retain(|token| self.is_used[token.index()]);
        if effect.returns_itself || is_catch_all && tokens.is_empty() && effect.returns {
            // Literals need no rule, and a stray character is an error anyway.
            return Ok(());
        }
        if tokens.is_empty() && !effect.tokens.is_empty() {
            return Err("no rule of the grammar uses its token".into());
        }
        if !effect.returns && (effect.reads || effect.enters.is_some()) {
            return forms.iter().try_for_each(|form| self.opening(rule, effect, form));
        }
        if let Some(call) = effect.rescans {
            return Err(format!("its action calls `{call}`"));
        }
        if effect.reads {
            return Err("its action reads on by itself".into());
        }
        if !effect.returns {
            return match (effect.complains, is_catch_all) {
                (true, true) => Ok(()),
                (false, true) => {
                    Err("it passes over stray characters, which are now errors".into())
                }
                (true, false) if !forms.iter().all(Form::is_blank) => {
                    Err("its action reports an error".into())
                }
                _ => {
                    self.lexer.trivia.extend(forms.into_iter().filter_map(trivia));
                    Ok(())
                }
            };
        }
        let token = self.choose(rule, &tokens, &forms)?;
        let patterns = forms.into_iter().map(|form| Pattern { form, span: rule.span });
        self.lexer.patterns[token.index()].extend(patterns);
        Ok(())
    }

    /// Of several tokens, the plain name that is left when a word is no keyword, or else the last.
    fn choose(
        &mut self,
        rule: &Rule<'_>,
        tokens: &[Terminal],
        forms: &[Form],
    ) -> Outcome<Terminal> {
        let name = |token: Terminal| self.grammar.tokens[token.index()].name.text();
        let last = *tokens.last().ok_or("its action names no token of the grammar")?;
        if tokens.iter().all(|&token| token == last) {
            return Ok(last);
        }
        let is_word = forms.iter().any(|form| form.text.is_none());
        let is_name = |&&token: &&Terminal| is_word && Role::of(name(token)) == Some(Role::Name);
        let chosen = *tokens.iter().find(is_name).unwrap_or(&last);
        let cause = format!("its action chooses a token, and now it is always `{}`", name(chosen));
        self.lose(rule, cause);
        Ok(chosen)
    }

    /// A rule whose action goes on to read a comment or a string.
    fn opening(&mut self, rule: &Rule<'_>, effect: &Effect<'a>, form: &Form) -> Outcome<()> {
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
        if !effect.returns && exits.iter().all(|(form, _)| form.is_blank() && form.matches("\n")) {
            self.lexer.trivia.push(Trivia::LineComment(opening.whole_text()?.into()));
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

fn trivia(form: Form) -> Option<Trivia> {
    let opening = regex::before_rest_of_line(&form.regex).and_then(|it| Form::new(it, false).ok());
    Some(match (opening.and_then(|opening| opening.text), &form.text, &form.until) {
        _ if form.is_blank() => return None,
        (Some(open), _, None) => Trivia::LineComment(open),
        (_, Some(open), Some(close)) if !form.is_caseless => {
            Trivia::BlockComment { open: open.clone(), close: close.clone(), is_nested: false }
        }
        _ => Trivia::Skip(form),
    })
}
