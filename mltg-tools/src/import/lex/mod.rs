//! Brings over the rules of a lex file that a `lexer` section can say, and lists the others.

mod action;
mod flex;
mod form;
mod opening;
mod read;
mod regex;

use mltg_grammar::bnf::Terminal;
use mltg_grammar::report::Fallible;
use mltg_runtime::span::Span;

use self::action::{Actions, Effect};
use self::flex::Outcome;
pub use self::form::Form;
use self::read::{File, Rule};
use super::grammar::{Grammar, Name};
use super::guess::Role;

/// A pattern, and the rule that it comes from.
#[derive(Clone)]
pub struct Pattern {
    pub form: Form,
    pub span: Span,
}

/// Text that gives no token.
pub struct Skip {
    pub trivia: Trivia,
    /// It has none if lex reads it in several steps.
    pub pattern: Option<Pattern>,
}

pub enum Trivia {
    Blank,
    LineComment(String),
    BlockComment { open: String, close: String, is_nested: bool },
    Other,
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
    pub skips: Vec<Skip>,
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
        converter.list_hidden_literals();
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

    /// In lex the earlier rule wins a tie, and here a literal does.
    fn list_hidden_literals(&mut self) {
        let Lexer { patterns, losses, .. } = &mut self.lexer;
        let all = || {
            (0..).zip(&*patterns).flat_map(|(token, own)| own.iter().map(move |one| (one, token)))
        };
        let may_hide = |one: &Pattern| one.form.text.as_ref().is_none_or(|text| text.len() == 1);
        let classes: Vec<(_, usize)> = all().filter(|(one, _)| may_hide(one)).collect();
        for (literal, token) in all() {
            let Some(text) = literal.form.whole_text() else { continue };
            let hides = |&(class, other): &(&Pattern, usize)| {
                let is_rival = other != token && class.span.start < literal.span.start;
                is_rival && class.form.until.is_none() && class.form.matches(text)
            };
            if classes.iter().any(hides) {
                let cause = "in lex an earlier rule takes this text, but now a literal can win";
                losses.push(Loss { span: literal.span, cause: cause.into() });
            }
        }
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
        let forms = self.forms(rule).or_else(|cause| self.unanchored(rule, effect).ok_or(cause))?;
        let is_catch_all = forms.iter().any(Form::is_catch_all);
        let mut tokens = effect.tokens.clone();
        tokens.retain(|token| self.is_used[token.index()]);
        if effect.returns_itself {
            self.own_characters(rule, &forms)?;
        }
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
                    forms.into_iter().for_each(|form| self.skip(rule, effect, form));
                    Ok(())
                }
            };
        }
        let token = self.choose(rule, &tokens, &forms)?;
        self.doubt_return(rule, effect);
        let patterns = forms.into_iter().map(|form| Pattern { form, span: rule.span });
        self.lexer.patterns[token.index()].extend(patterns);
        Ok(())
    }

    fn skip(&mut self, rule: &Rule<'_>, effect: &Effect<'_>, form: Form) {
        let takes_line_end = form.regex.ends_with(r"\n") && !form.is_blank();
        let trivia =
            if takes_line_end && self.has_line_ends() { Trivia::Other } else { trivia(&form) };
        // The code that gives the token may lie in a header.
        let is_solid = form.whole_text().is_some_and(|text| !text.contains(char::is_whitespace));
        let is_like_token = is_word(&form) || is_solid;
        if effect.names_token || is_like_token && has_code(rule.action) {
            self.lose(rule, "its action seems to give no token, so it skips".into());
        }
        self.lexer.skips.push(Skip { trivia, pattern: Some(Pattern { form, span: rule.span }) });
    }

    fn doubt_return(&mut self, rule: &Rule<'_>, effect: &Effect<'_>) {
        if effect.may_skip {
            self.lose(rule, "its action gives a token only at times, and now always".into());
        }
    }

    /// Notes that a rule which returns its text spells these of yacc's characters.
    fn own_characters(&mut self, rule: &Rule<'_>, forms: &[Form]) -> Outcome<()> {
        for (index, token) in self.grammar.tokens.iter().enumerate() {
            if let Name::Character(text) = &token.name
                && self.is_used[index]
                && forms.iter().any(|form| form.matches(text))
            {
                let form = Form::new(regex_syntax::escape(text), false)?;
                self.lexer.patterns[index].push(Pattern { form, span: rule.span });
            }
        }
        Ok(())
    }

    /// Whether the grammar may see a line end as a token.
    fn has_line_ends(&self) -> bool {
        let rules = self.file.rules.iter().zip(self.effects);
        let mut giving =
            rules.filter(|(rule, it)| rule.is_initial() && it.returns && !it.complains);
        giving.any(|(rule, _)| {
            self.forms(rule).iter().flatten().any(|it| it.is_blank() && it.matches("\n"))
        })
    }

    /// The form of a keyword that lex takes only at the start of a line.
    fn unanchored(&mut self, rule: &Rule<'_>, effect: &Effect<'_>) -> Option<Vec<Form>> {
        let pattern = rule.pattern.strip_prefix('^').filter(|_| effect.tokens.len() == 1)?;
        let forms = self.forms(&Rule { pattern, states: Vec::new(), ..*rule }).ok()?;
        forms.iter().all(|form| form.text.is_some()).then(|| {
            self.lose(rule, "it now holds anywhere, not only at the start of a line".into());
            forms
        })
    }

    /// Of several tokens, the plain name that is left when a word is no keyword, or else the last.
    fn choose(
        &mut self,
        rule: &Rule<'_>,
        tokens: &[Terminal],
        forms: &[Form],
    ) -> Outcome<Terminal> {
        let name = |token: Terminal| self.grammar.tokens[token.index()].name.text();
        let last = tokens.last().copied();
        if let Some(only) = last.filter(|&last| tokens.iter().all(|&token| token == last)) {
            return Ok(only);
        }
        // An action that names none may look the word up in a table.
        let all = (0..self.is_used.len()).filter(|&at| self.is_used[at]).map(Terminal::new);
        let candidates = if tokens.is_empty() { all.collect() } else { tokens.to_vec() };
        let role = |token: &Terminal| Role::of_token(&self.grammar.tokens[token.index()]);
        let plain = candidates.into_iter().find(|token| role(token) == Some(Role::Name));
        let plain = plain.filter(|_| forms.iter().any(is_word));
        let chosen = plain.or(last).ok_or("its action names no token of the grammar")?;
        let cause = format!("its action chooses a token, and now it is always `{}`", name(chosen));
        self.lose(rule, cause);
        Ok(chosen)
    }
}

fn has_code(action: &str) -> bool {
    super::code::words(action).iter().any(|word| word.starts_with(char::is_alphabetic))
}

/// Whether `form` is the pattern of names.
fn is_word(form: &Form) -> bool {
    form.text.is_none() && (form.matches("word") || form.matches("WORD"))
}

/// The text that opens `form`, if the rest of the line follows it.
fn line_opening(form: &Form) -> Option<String> {
    let opening = Form::new(regex::before_rest_of_line(&form.regex)?, false).ok()?;
    opening.text.filter(|_| !opening.is_caseless)
}

fn trivia(form: &Form) -> Trivia {
    match (line_opening(form), &form.text, &form.until) {
        _ if form.is_blank() => Trivia::Blank,
        (Some(open), _, None) => Trivia::LineComment(open),
        (_, Some(open), Some(close)) if !form.is_caseless => {
            Trivia::BlockComment { open: open.clone(), close: close.clone(), is_nested: false }
        }
        _ => Trivia::Other,
    }
}
