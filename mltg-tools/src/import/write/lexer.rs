//! The `lexer` section.

use std::collections::HashSet;

use super::Description;
use super::page::Page;
use crate::import::grammar::{Comments, ERROR, Token};
use crate::import::guess::Role;
use crate::import::lex::{Form, Pattern, Skip, Trivia};
use crate::import::spelling::{Spelling, string};
use crate::import::yacc::printable;

fn raw(regex: &str) -> String {
    let mut hashes = String::new();
    while regex.contains(&format!("\"{hashes}")) {
        hashes.push('#');
    }
    format!("r{hashes}\"{regex}\"{hashes}")
}

pub fn written(form: &Form) -> String {
    // `mltg check` warns of exact text that looks like a pattern.
    let signs = ["]", ")+", ")*", ".*", ".+", "\\", "a-z", "0-9"];
    let is_plain = |text: &&str| !form.is_caseless && !signs.iter().any(|sign| text.contains(sign));
    let opening = form.text.as_deref().filter(is_plain).map_or_else(|| raw(&form.regex), string);
    match &form.until {
        Some(until) => format!("{opening} until {}", string(until)),
        None => opening,
    }
}

/// White space and line comments lose every tie, so to be ranked they are written as patterns.
fn entry(skip: &Skip, is_ranked: bool) -> Option<String> {
    let pattern = skip.pattern.as_ref().map(|pattern| &pattern.form);
    Some(match (&skip.trivia, pattern.filter(|_| is_ranked)) {
        (Trivia::Blank, None) => return None,
        (Trivia::Blank | Trivia::Other, _) => format!("skip {};", written(pattern?)),
        (Trivia::LineComment(_), Some(form)) => format!("comment {};", raw(&form.regex)),
        (Trivia::LineComment(open), None) => format!("comment {};", string(open)),
        (Trivia::BlockComment { open, close, is_nested }, _) => {
            let nested = if *is_nested { "nested " } else { "" };
            format!("{nested}comment {} {};", string(open), string(close))
        }
    })
}

/// The order for classes in which each tie goes as it does in lex, as far as short texts show.
fn in_order<T>(mut classes: Vec<(&[Pattern], T)>) -> Vec<(&[Pattern], T)> {
    classes.sort_by_key(|(patterns, _)| patterns[0].span.start);
    let forms = classes.iter().enumerate();
    let forms =
        forms.flat_map(|(class, (patterns, _))| patterns.iter().map(move |one| (class, one)));
    let forms: Vec<_> = forms.map(|(class, one)| (class, one, one.form.samples())).collect();
    let mut winners = vec![Vec::new(); classes.len()];
    for (winner, early, samples) in &forms {
        let is_first = |pattern: &Pattern| pattern.span.start == classes[*winner].0[0].span.start;
        for (loser, late, _) in forms.iter().filter(|(loser, ..)| loser != winner) {
            if early.span.start < late.span.start
                && (is_first(early) || loser < winner)
                && late.form.text.is_none()
                && samples.iter().any(|sample| late.form.matches(sample))
            {
                winners[*loser].push(*winner);
            }
        }
    }
    let mut left: Vec<_> = classes.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    while let Some(first) = left.iter().position(Option::is_some) {
        let is_free =
            |&at: &usize| left[at].is_some() && winners[at].iter().all(|&it| left[it].is_none());
        let next = (first..left.len()).find(is_free).unwrap_or(first);
        ordered.extend(left[next].take());
    }
    ordered
}

fn class(page: &mut Page, name: &str, forms: &[String], token: &Token) {
    let alias = token.alias.iter().filter(|alias| !alias.eq_ignore_ascii_case(name));
    let behind = alias.map(|alias| printable(alias)).chain(token.comment.iter().cloned());
    let comments = Comments { above: Vec::new(), behind: behind.collect() };
    let mut seen = HashSet::new();
    let forms = forms.iter().filter(|form| seen.insert(*form)).enumerate();
    let words = forms.map(|(at, form)| if at == 0 { form.clone() } else { format!("| {form}") });
    page.entry(&format!("    ${name} ="), &words.collect::<Vec<_>>(), ";", &comments);
}

/// The inside of the section. `losses` has a line for each rule that did not come over whole.
pub fn inside(description: &Description<'_>) -> String {
    let &Description { grammar, spellings, skips, ranks_skips, ref losses, .. } = description;
    let mut page = Page::default();
    if spellings.ignore_case {
        page.line(4, "ignore_case;");
    }
    let rank = |skip: &Skip| skip.pattern.as_ref().filter(|_| ranks_skips).map(|it| it.span.start);
    let mut skips: Vec<_> = skips.iter().collect();
    skips.sort_by_key(|skip| rank(skip));
    let (mut skips, mut seen) = (skips.into_iter().peekable(), HashSet::new());
    let mut write_skips_before = |page: &mut Page, offset: u32| {
        while let Some(skip) = skips.next_if(|skip| rank(skip) < Some(offset)) {
            if let Some(entry) = entry(skip, ranks_skips).filter(|it| seen.insert(it.clone())) {
                page.line(4, &entry);
            }
        }
    };
    write_skips_before(&mut page, 0);
    let tokens = || grammar.tokens.iter().zip(&spellings.tokens);
    // Exact texts come before the patterns, which would win their ties.
    for (index, (token, spelling)) in tokens().enumerate() {
        let Spelling::Never(name) = spelling else { continue };
        let (remark, text) = match index == ERROR.index() {
            true => (
                "yacc's `error`, which no real text matches. Recovery needs no help from the grammar, so the alternatives that hold it can go.",
                "\u{ffff}",
            ),
            false => (
                "The end of input, which a rule cannot name. No real text matches this: rewrite the alternatives that hold it.",
                "\u{fffe}",
            ),
        };
        page.gap();
        page.remark(4, remark);
        class(&mut page, name, &[string(text)], token);
    }
    let mut remark = Some(
        "How these are spelt is not known. Each matches its own name until you give it a pattern, or write a literal in its place.",
    );
    for (token, spelling) in tokens() {
        if let Spelling::Unknown(name, text) = spelling {
            if let Some(remark) = remark.take() {
                page.gap();
                page.remark(4, remark);
            }
            class(&mut page, name, &[string(text)], token);
        }
    }
    page.gap();
    let classes = tokens().filter_map(|(token, spelling)| match spelling {
        Spelling::Class(name, patterns) => Some((&patterns[..], (name, token))),
        _ => None,
    });
    for (patterns, (name, token)) in in_order(classes.collect()) {
        // An exact text seldom has a tie with what is skipped.
        let first = patterns.iter().find(|it| it.form.text.is_none()).unwrap_or(&patterns[0]);
        write_skips_before(&mut page, first.span.start);
        let forms: Vec<_> = patterns.iter().map(|pattern| written(&pattern.form)).collect();
        class(&mut page, name, &forms, token);
    }
    write_skips_before(&mut page, u32::MAX);
    page.gap();
    for (token, spelling) in tokens() {
        if let Spelling::BuiltIn(role @ (Role::Name | Role::Number | Role::String)) = spelling {
            let (name, class) = (token.name.text(), role.class());
            page.remark(4, &format!("By its name, {name} is taken for the built-in ${class}."));
        }
    }
    if !losses.is_empty() {
        page.gap();
        page.remark(4, "These rules of the lex file did not come over, or not whole:");
        page.comments(4, losses);
    }
    page.text.trim_end().to_owned()
}
