//! The top level of a description.

use mltg_runtime::span::Span;
use mltg_runtime::suggest::did_you_mean;

use super::ast::{External, ExternalToken, Level, Sections};
use super::{Cursor, Kind, rust, syntax};
use crate::bnf::{Associativity, Expect};
use crate::grammar::{Header, Parameter};
use crate::report::{Fallible, Report, error};

const SECTIONS: [&str; 11] = [
    "syntax",
    "lexer",
    "facilities",
    "fields",
    "vars",
    "attributes",
    "precedence",
    "outputs",
    "machine",
    "fn",
    "use",
];
const MOST_LOOKAHEAD: i128 = 8;

/// It fails only if the first line is not a `grammar` line.
pub fn read<'a>(mut cursor: Cursor<'a>, report: &mut Report) -> Fallible<Sections<'a>> {
    let mut sections = Sections { header: header(&mut cursor, report)?, ..Sections::default() };
    while !cursor.is_empty() {
        let before = cursor.tokens().len();
        let outcome = section(&mut cursor, &mut sections, report);
        if report.take(outcome).is_none() {
            sections.is_partial = true;
            if cursor.tokens().len() == before {
                cursor.skip();
            }
            while !cursor.is_empty() && !SECTIONS.contains(&cursor.peek()) && !cursor.at("#!") {
                cursor.skip();
            }
        }
    }
    if sections.syntax.is_none() && !sections.is_partial {
        sections.is_partial = true;
        let help = "add `syntax { -> Start; Start -> …; }`";
        report.add(
            error(sections.header.span, "this description has no `syntax` section").with_hint(help),
        );
    }
    Ok(sections)
}

fn header(cursor: &mut Cursor<'_>, report: &mut Report) -> Fallible<Header> {
    let (attributes, docs) = cursor.attributes()?;
    attributes.iter().for_each(|attribute| report.add(attribute.unknown("a grammar", &[])));
    let mut header = Header { docs, ..Header::default() };
    let first = cursor.span();
    if cursor.eat("pub") {
        if cursor.at("(") {
            cursor.skip();
        }
        header.visibility = cursor.text(cursor.since(first)).to_owned();
    }
    if !cursor.eat("grammar") {
        Err(cursor.expected("`grammar`").with_hint("a description starts with `grammar NAME;`"))?;
    }
    let name = cursor.name()?;
    let is_never_raw = ["_", "crate", "self", "Self", "super"].contains(&&*name.text);
    if is_never_raw || rust::is_keyword(cursor.text(name.span)) {
        let raw =
            if is_never_raw { String::new() } else { format!(", or write `r#{}`", name.text) };
        let message = format!("`{}` is reserved in Rust, and cannot name the module", name.text);
        Err(error(name.span, message).with_hint(&format!("choose another name{raw}")))?;
    }
    (header.name, header.span) = (name.text, name.span);
    if cursor.eat("<") {
        while !cursor.eat(">") {
            let name = cursor.peek().to_owned();
            let whole = rust::until(cursor, &[",", ">"], "a generic parameter")?;
            let name = if name == "const" {
                whole.text(whole.tokens().get(1).map_or(first, |t| t.span)).into()
            } else {
                name
            };
            header.generics.push(Parameter {
                name,
                span: rust::span(&whole),
                ty: rust::span(&whole),
            });
            cursor.eat(",");
        }
    }
    if cursor.at("(") {
        header.parameters = cursor.group("(")?.commas(|cursor| {
            let name = cursor.name()?;
            cursor.expect(":")?;
            Ok(Parameter {
                name: name.text,
                span: name.span,
                ty: rust::span(&rust::until(cursor, &[","], "a type")?),
            })
        })?;
    }
    if cursor.eat("where") {
        header.bounds = Some(rust::span(&rust::until(cursor, &[";"], "a bound")?));
    }
    report.take(cursor.expect(";"));
    Ok(header)
}

fn section<'a>(
    cursor: &mut Cursor<'a>,
    sections: &mut Sections<'a>,
    report: &mut Report,
) -> Fallible<()> {
    let (attributes, _) = cursor.attributes()?;
    attributes.iter().for_each(|attribute| report.add(attribute.unknown("a section", &[])));
    let (word, span) = (cursor.peek(), cursor.span());
    if cursor.eat("#!") {
        return setting(cursor.group("[")?, sections);
    }
    if word == "fn" {
        sections.has_script = true;
        return sections.items.read_function(cursor, report);
    }
    if !SECTIONS.contains(&word) {
        let help = did_you_mean(word, SECTIONS)
            .unwrap_or_else(|| "rules go inside `syntax { … }`".to_owned());
        Err(cursor.expected("a section").with_help(help))?;
    }
    cursor.skip();
    sections.has_script |= matches!(word, "facilities" | "fields" | "vars");
    match word {
        "use" => {
            while !cursor.is_empty() && !cursor.at(";") {
                cursor.skip();
            }
            cursor.expect(";")?;
            sections.header.imports.push(cursor.since(span));
        }
        "lexer" => lexer(cursor, span, sections, report)?,
        "facilities" => sections.hardware.read_facilities(cursor.group("{")?, report),
        "fields" => sections.hardware.read_fields(cursor.group("{")?, report),
        "outputs" => sections.hardware.read_outputs(cursor.group("{")?, report),
        "vars" => sections.items.read_variables(cursor.group("{")?, report),
        "machine" => sections.machine.read(span, cursor.group("{")?, report),
        "attributes" => sections.attributes.read(span, cursor.group("{")?, report),
        "precedence" => cursor.group("{")?.items(";", report, |cursor, _| level(cursor, sections)),
        "syntax" => {
            sections.syntax = Some(span);
            syntax::read(cursor.group("{")?, sections, report);
        }
        _ => {
            cursor.group("{")?;
            report.add(error(span, format!("this version of MLTG has no `{word}` section")));
        }
    }
    Ok(())
}

fn setting(mut cursor: Cursor<'_>, sections: &mut Sections<'_>) -> Fallible<()> {
    let name = cursor.name()?;
    let is_repeated = match &*name.text {
        "lookahead" => {
            let mut inside = cursor.group("(")?;
            let (tokens, span) = inside.integer()?;
            if !(1..=MOST_LOOKAHEAD).contains(&tokens) {
                Err(error(
                    span,
                    format!("the lookahead must be from 1 to {MOST_LOOKAHEAD} tokens"),
                ))?;
            }
            inside.finish()?;
            sections.lookahead.replace(tokens as usize).is_some()
        }
        "expect" => {
            let mut expect = Expect { span: name.span, ..Expect::default() };
            cursor.group("(")?.commas(|cursor| {
                let count = match cursor.peek() {
                    "shift_reduce" => &mut expect.shift_reduce,
                    "reduce_reduce" => &mut expect.reduce_reduce,
                    _ => Err(cursor.expected("`shift_reduce` or `reduce_reduce`"))?,
                };
                cursor.skip();
                cursor.expect("=")?;
                *count = cursor.integer()?.0.try_into().unwrap_or(usize::MAX);
                Ok(())
            })?;
            sections.expect.replace(expect).is_some()
        }
        other => Err(error(name.span, format!("unknown setting `{other}`"))
            .with_help(did_you_mean(other, ["lookahead", "expect"])))?,
    };
    if is_repeated {
        Err(error(name.span, format!("`{}` is set twice", name.text)))?;
    }
    cursor.finish()
}

fn level(cursor: &mut Cursor<'_>, sections: &mut Sections<'_>) -> Fallible<()> {
    let associativity = match cursor.peek() {
        "left" => Associativity::Left,
        "right" => Associativity::Right,
        "nonassoc" => Associativity::Nonassoc,
        "precedence" => Associativity::Unstated,
        _ => Err(cursor.expected("`left`, `right`, `nonassoc` or `precedence`"))?,
    };
    cursor.skip();
    let mut words = vec![syntax::word(cursor)?];
    while !cursor.is_empty() && !cursor.eat(";") {
        if matches!(cursor.peek(), "left" | "right" | "nonassoc") {
            Err(cursor.expected("`;`"))?;
        }
        words.push(syntax::word(cursor)?);
    }
    sections.precedence.push(Level { associativity, words });
    Ok(())
}

fn lexer<'a>(
    cursor: &mut Cursor<'a>,
    span: Span,
    sections: &mut Sections<'a>,
    report: &mut Report,
) -> Fallible<()> {
    let is_external = cursor.eat("extern");
    let earlier = sections.header.lexer.replace(span);
    if let Some(earlier) = earlier.filter(|_| is_external || sections.external.is_some()) {
        Err(error(span, "`lexer extern` must be the only `lexer` section")
            .with_related(earlier, "the other one"))?;
    }
    if !is_external {
        sections.lexer.read(cursor.group("{")?, report);
        return Ok(());
    }
    let ty = rust::span(&rust::until(cursor, &["{"], "the type of the tokens")?);
    let mut tokens = Vec::new();
    let errors = report.error_count();
    cursor.group("{")?.items(";", report, |cursor, _| {
        if cursor.kind() == Some(Kind::Word) {
            Err(cursor
                .expected("a token")
                .with_hint("write `\"+\" = Token::Plus;` or `$NUM(n: i64) = Token::Number(n);`"))?;
        }
        let token = syntax::word(cursor)?;
        let mut payload = None;
        if cursor.at("(") {
            let mut inside = cursor.group("(")?;
            let name = inside.name()?;
            inside.expect(":")?;
            let ty = rust::until(&mut inside, &["="], "a type")?;
            payload = Some((
                name,
                ty,
                (inside.eat("=") && !inside.is_empty()).then(|| rust::span(&inside)),
            ));
        }
        cursor.expect("=")?;
        let pattern = rust::span(&rust::until(cursor, &[";"], "a Rust pattern")?);
        cursor.eat(";");
        tokens.push(ExternalToken { token, payload, pattern });
        Ok(())
    });
    sections.is_partial |= report.error_count() > errors;
    sections.external = Some(External { ty, tokens });
    Ok(())
}
