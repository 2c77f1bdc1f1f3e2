//! Reads the definition of a macro, however it is spelt.

use std::cell::Cell;

use super::limits::{MAX_DEFINITION_TOKENS, MAX_PARAMETERS};
use super::macros::{Macro, Parameters, Part, Role};
use super::problem::{Outcome, Problem, quoted};
use super::reader::{Reader, is_space};
use super::scan::{Kind, Scanner, blanks_end, is_word, word_end};
use super::token::{Gap, Token};

const REST: &str = "__VA_ARGS__";
const OPTIONAL: &str = "__VA_OPT__";

/// Where `#` and `##` are operators in a body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operators {
    AsInC,
    /// Elsewhere they belong to the user's language, as text or as a comment.
    BesideParameters,
    Nowhere,
}

/// A macro whose body is being read.
pub struct Definition<'r> {
    scanner: &'r Scanner<'r>,
    name: Token,
    parameters: Option<Parameters>,
    operators: Operators,
    tokens: Vec<Token>,
    gap: Gap,
}

/// What follows `#define`.
pub fn from_directive(reader: &mut Reader<'_>) -> Outcome<Macro> {
    let mut definition = head(reader)?;
    while !reader.at_line_end() {
        definition.read_piece(reader)?;
    }
    definition.finish()
}

/// What follows `-D`.
pub fn from_option(reader: &mut Reader<'_>) -> Outcome<Macro> {
    let mut definition = head(reader)?;
    if reader.rest().is_empty() {
        definition.tokens.push(Token::new(Kind::Number, "1", definition.name.site, Gap::None));
    } else if !reader.eat("=") {
        return Err(reader.expected("`=`").with_help("write `-D NAME` or `-D NAME=text`"));
    }
    while !reader.rest().is_empty() {
        definition.read_piece(reader)?;
    }
    definition.finish()
}

pub fn macro_name(reader: &mut Reader<'_>) -> Outcome<Token> {
    let before = *reader;
    let name = reader.token().filter(|token| token.kind == Kind::Name);
    name.ok_or_else(|| before.expected("the name of a macro"))
}

fn head<'r>(reader: &mut Reader<'r>) -> Outcome<Definition<'r>> {
    let name = macro_name(reader)?;
    let mut list = None;
    let mut ahead = *reader;
    // In `NAME(* comment *)` the parenthesis opens no list.
    if reader.rest().starts_with('(') && ahead.advance() == Some(Kind::Mark) {
        *reader = ahead;
        let read = parameters(reader)?;
        reader.skip_space();
        if !reader.eat(")") {
            let wanted = if read.names.is_empty() { "the name of a parameter" } else { "`)`" };
            let help = "if the parenthesis starts the body, put a blank before it";
            return Err(reader.expected(wanted).with_help(help));
        }
        list = Some(read);
    }
    let is_taken = reader.scanner.has_own_hash();
    let operators = if is_taken { Operators::BesideParameters } else { Operators::AsInC };
    Ok(Definition::new(reader.scanner, name, list, operators))
}

/// Names between commas, on one line. There may be none.
pub fn parameters(reader: &mut Reader<'_>) -> Outcome<Parameters> {
    let mut list = Parameters::default();
    loop {
        let mut ahead = *reader;
        ahead.skip_indent();
        let start = ahead.at;
        let name = ahead.name();
        let site = ahead.site_from(start);
        let mut after_dots = ahead;
        after_dots.skip_indent();
        list.is_variadic = after_dots.eat("...");
        let name = match name {
            Some(name) => name,
            None if list.is_variadic => REST,
            None if list.names.is_empty() => return Ok(list),
            None => return Err(ahead.expected("the name of a parameter")),
        };
        if list.names.iter().any(|other| reader.scanner.same_name(other, name)) {
            return Err(Problem::error(site, format!("two parameters are named {}", quoted(name))));
        }
        if list.names.len() == MAX_PARAMETERS {
            return Err(Problem::limit(site, "parameters", MAX_PARAMETERS));
        }
        list.names.push(name.to_owned());
        let goes_on = !list.is_variadic && after_dots.eat(",");
        *reader = if goes_on || list.is_variadic { after_dots } else { ahead };
        if !goes_on {
            return Ok(list);
        }
    }
}

impl<'r> Definition<'r> {
    pub fn new(
        scanner: &'r Scanner<'r>,
        name: Token,
        parameters: Option<Parameters>,
        operators: Operators,
    ) -> Self {
        Self { scanner, name, parameters, operators, tokens: Vec::new(), gap: Gap::None }
    }

    /// Adds the next piece to the body. A comment counts as a blank. Line ends stay, but for those
    /// around the body: in many languages each line is a word.
    pub fn read_piece(&mut self, reader: &mut Reader<'_>) -> Outcome<()> {
        let start = reader.at;
        match self.operator(reader).or_else(|| reader.advance()) {
            Some(Kind::Word) if self.holds_parameter(&reader.text[start..reader.at]) => {
                let (whole, end) = (&reader.text[..reader.at], reader.at);
                reader.at = start;
                while reader.at < end {
                    let (from, gap) = (reader.at, std::mem::take(&mut self.gap));
                    let (kind, after) = self.scanner.plain_piece(whole, from);
                    reader.at = after;
                    self.tokens.push(reader.token_from(from, kind, gap));
                }
            }
            Some(kind) if !is_space(kind) && kind != Kind::LineEnd => {
                let gap = std::mem::take(&mut self.gap);
                self.tokens.push(reader.token_from(start, kind, gap));
            }
            _ if self.tokens.is_empty() => {}
            Some(Kind::LineEnd) => {
                self.gap = Gap::None;
                self.tokens.push(reader.token_from(start, Kind::LineEnd, Gap::None));
            }
            _ => self.gap = Gap::Blank,
        }
        if self.tokens.len() > MAX_DEFINITION_TOKENS {
            let site = self.name.site;
            return Err(Problem::limit(site, "tokens in a definition", MAX_DEFINITION_TOKENS));
        }
        Ok(())
    }

    /// A parameter is replaced even inside a token of the user's, as `s` in `mov.s`.
    fn holds_parameter(&self, word: &str) -> bool {
        word.split(|one| !is_word(one)).any(|name| self.parameter(name).is_some())
    }

    fn operator(&self, reader: &mut Reader<'_>) -> Option<Kind> {
        let rest = reader.rest().strip_prefix('#')?;
        let is_parameter_at = |at| self.parameter(&rest[at..word_end(rest, at)]).is_some();
        let is_paste = rest.starts_with('#');
        let is_operator = match self.operators {
            Operators::AsInC => is_paste || self.parameters.is_some(),
            Operators::BesideParameters if is_paste => {
                is_parameter_at(blanks_end(rest, 1))
                    || self.tokens.last().is_some_and(|last| self.parameter(&last.text).is_some())
            }
            Operators::BesideParameters => {
                is_parameter_at(0) && !self.scanner.hash_is_never_an_operator()
            }
            Operators::Nowhere => false,
        };
        is_operator.then(|| {
            reader.at += 1 + usize::from(is_paste);
            if is_paste { Kind::Paste } else { Kind::Stringify }
        })
    }

    fn parameter(&self, name: &str) -> Option<usize> {
        self.parameters.as_ref()?.names.iter().position(|other| self.scanner.same_name(other, name))
    }

    pub fn finish(mut self) -> Outcome<Macro> {
        while self.tokens.pop_if(|last| last.kind == Kind::LineEnd).is_some() {}
        let body = self.parts(&self.tokens, false)?;
        let count = self.parameters.as_ref().map_or(0, |list| list.names.len());
        let mut expands_argument = vec![false; count];
        note_expanded(&body, &mut expands_argument);
        let Self { name, parameters, tokens: written, .. } = self;
        Ok(Macro { name, parameters, body, written, expands_argument, is_active: Cell::new(false) })
    }

    fn parts(&self, mut tokens: &[Token], in_optional: bool) -> Outcome<Vec<Part>> {
        let mut parts: Vec<Part> = Vec::new();
        while !tokens.is_empty() {
            let mut take = |kind| {
                let operator = tokens.first().filter(|token| token.kind == kind)?;
                tokens = &tokens[1..];
                Some(operator)
            };
            let paste = std::iter::from_fn(|| take(Kind::Paste)).last();
            let stringify = take(Kind::Stringify);
            let operand = tokens.split_off_first();
            if let Some(paste) = paste
                && (parts.is_empty() || operand.is_none())
            {
                return Err(Problem::error(paste.site, "`##` needs a token on each side"));
            }
            let role = match operand {
                Some(token) => self.role(token, &mut tokens, in_optional)?,
                None => Role::Text,
            };
            if let (Some(hash), Role::Text) = (stringify, &role) {
                return Err(Problem::error(hash.site, "`#` must be followed by a parameter"));
            }
            parts.extend(operand.map(|token| Part {
                token: Token { gap: stringify.unwrap_or(token).gap, ..token.clone() },
                role,
                is_stringified: stringify.is_some(),
                is_pasted: paste.is_some(),
            }));
        }
        Ok(parts)
    }

    /// For `__VA_OPT__`, this also takes its parentheses from `rest`.
    fn role(&self, token: &Token, rest: &mut &[Token], in_optional: bool) -> Outcome<Role> {
        if token.kind != Kind::Name {
            return Ok(Role::Text);
        }
        if let Some(index) = self.parameter(&token.text) {
            return Ok(Role::Parameter(index));
        }
        let error = |text| Err(Problem::error(token.site, format!("`{}` {text}", token.text)));
        if self.scanner.same_name(&token.text, REST) {
            return error("needs a macro whose last parameter is `...`");
        }
        if !self.scanner.same_name(&token.text, OPTIONAL) {
            return Ok(Role::Text);
        }
        if !self.parameters.as_ref().is_some_and(|list| list.is_variadic) {
            return error("needs a macro whose last parameter is `...`");
        }
        if in_optional {
            return error("cannot stand inside another");
        }
        let mut depth = 0;
        let close = rest.iter().position(|token| {
            depth += i64::from(token.is("(")) - i64::from(token.is(")"));
            depth <= 0
        });
        let Some(close @ 1..) = close else { return error("needs text in parentheses") };
        let inner = self.parts(&rest[1..close], true)?;
        *rest = &rest[close + 1..];
        Ok(Role::Optional(inner))
    }
}

/// Whether `parts[index]` is an operand of `#` or `##`, which take an argument as it was written.
pub fn is_operand(parts: &[Part], index: usize) -> bool {
    let part = &parts[index];
    part.is_stringified || part.is_pasted || parts.get(index + 1).is_some_and(|next| next.is_pasted)
}

fn note_expanded(parts: &[Part], expanded: &mut [bool]) {
    for (index, part) in parts.iter().enumerate() {
        match &part.role {
            Role::Text => {}
            Role::Parameter(parameter) => expanded[*parameter] |= !is_operand(parts, index),
            Role::Optional(inner) => {
                expanded[expanded.len() - 1] = true;
                note_expanded(inner, expanded);
            }
        }
    }
}
