//! Reads the declarations and the rules. Names are resolved later, as they may be declared later.

use std::mem::take;

use mltg_grammar::bnf::Associativity;
use mltg_grammar::report::{Fallible, error, warning};
use mltg_runtime::characters::quotable;
use mltg_runtime::diagnostic::Diagnostic;
use mltg_runtime::span::Span;

use super::scan::{Item, Kind};
use crate::import::code::unquoted;
use crate::import::grammar::{Comments, Name};

/// The directives that have no bearing on the language or the automaton.
const IGNORED: &str = "actiontype avoid-insert code debug default-reductions defines destructor \
    error-verbose expect expect-rr expect-unused file-prefix fixed-output-files header ident \
    initial-action language lex-param locations name-prefix no-lines nondeterministic-parser output \
    param parse-generics parse-param printer pure-parser require skeleton token-table union verbose \
    yacc";

#[derive(Clone)]
pub struct Mention {
    pub name: Name,
    pub span: Span,
}

/// One symbol in a `%token`, `%type` or precedence line.
pub struct Declared {
    pub symbol: Mention,
    pub alias: Option<String>,
    pub is_typed: bool,
    pub is_end: bool,
    pub comment: Vec<String>,
}

pub struct Level {
    pub associativity: Associativity,
    pub symbols: Vec<Mention>,
    pub comments: Comments,
}

pub struct Alternative {
    pub left: Mention,
    /// `None` is an action in the middle.
    pub right: Vec<Option<Mention>>,
    pub precedence: Option<Mention>,
    /// Whether it follows a `:`.
    pub is_first: bool,
    pub comments: Comments,
}

#[derive(Default)]
pub struct File {
    pub heading: Vec<String>,
    pub tokens: Vec<Declared>,
    pub typed: Vec<Declared>,
    pub nonterminals: Vec<Declared>,
    /// What `%epp` calls tokens.
    pub shown: Vec<Declared>,
    pub levels: Vec<Level>,
    pub starts: Vec<Mention>,
    pub alternatives: Vec<Alternative>,
    pub token_prefix: String,
    pub no_default_precedence: bool,
    pub is_grmtools: bool,
    pub warnings: Vec<Diagnostic>,
}

struct Reader<'t> {
    text: &'t str,
    items: Vec<Item>,
    at: usize,
    file: File,
}

pub fn file(mut items: Vec<Item>, text: &str) -> Fallible<File> {
    let file = File { heading: take(&mut items[0].comments_above), ..File::default() };
    let mut reader = Reader { text, items, at: 0, file };
    while !reader.eat(Kind::Separator) {
        if reader.kind() == Kind::Directive {
            reader.declaration()?;
        } else if !reader.eat(Kind::Prologue) && !reader.eat(Kind::Mark(';')) {
            return Err(reader.expected("a declaration or `%%`"));
        }
    }
    while reader.kind() != Kind::End || reader.file.alternatives.is_empty() {
        if reader.kind() == Kind::Directive {
            reader.declaration()?;
        } else if !reader.eat(Kind::Prologue) && !reader.eat(Kind::Mark(';')) {
            reader.rule()?;
        }
    }
    Ok(reader.file)
}

impl<'t> Reader<'t> {
    fn kind(&self) -> Kind {
        self.items[self.at].kind
    }

    fn span(&self) -> Span {
        self.items[self.at].span
    }

    fn written(&self) -> &'t str {
        &self.text[self.span().range()]
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.kind() == kind;
        self.at += usize::from(found);
        found
    }

    fn expected(&self, wanted: &str) -> Box<Diagnostic> {
        let found = match self.kind() {
            Kind::End if self.span().is_empty() => "the end of the file".to_owned(),
            Kind::Code => "an action".to_owned(),
            _ => format!("`{}`", quotable(self.written().as_bytes())),
        };
        error(self.span(), format!("expected {wanted}, found {found}")).into()
    }

    fn starts_rule(&self) -> bool {
        self.kind() == Kind::Name && self.items[self.at + 1].kind == Kind::Mark(':')
    }

    fn symbol(&mut self) -> Option<Mention> {
        let (span, written) = (self.span(), self.written());
        let name = match self.kind() {
            Kind::Name if !self.starts_rule() => Name::Word(written.to_owned()),
            Kind::Character => Name::Character(unquoted(written)),
            Kind::String => Name::String(unquoted(written.trim_matches(['_', '(', ')']))),
            _ => return None,
        };
        self.at += 1;
        Some(Mention { name, span })
    }

    fn declaration(&mut self) -> Fallible<()> {
        let (span, word) = (self.span(), self.written()[1..].replace('_', "-").to_lowercase());
        let above = take(&mut self.items[self.at].comments_above);
        self.at += 1;
        let associativity = match word.as_str() {
            "left" | "<" => Associativity::Left,
            "right" | ">" => Associativity::Right,
            "nonassoc" | "binary" | "2" => Associativity::Nonassoc,
            "precedence" => Associativity::Unstated,
            _ => return self.other_declaration(&word, span),
        };
        let mut declared = self.symbols(false)?;
        let behind = declared.iter_mut().flat_map(|one| take(&mut one.comment)).collect();
        let symbols = declared.iter().map(|one| one.symbol.clone()).collect();
        self.file.levels.push(Level {
            associativity,
            symbols,
            comments: Comments { above, behind },
        });
        self.file.tokens.append(&mut declared);
        Ok(())
    }

    fn other_declaration(&mut self, word: &str, span: Span) -> Fallible<()> {
        self.file.is_grmtools |= matches!(word, "epp" | "grmtools" | "actiontype" | "avoid-insert");
        if matches!(word, "token" | "term" | "0" | "type" | "nterm" | "epp" | "start") {
            let mut declared = self.symbols(!matches!(word, "type" | "start"))?;
            match word {
                "type" => self.file.typed.append(&mut declared),
                "nterm" => self.file.nonterminals.append(&mut declared),
                "epp" => self.file.shown.append(&mut declared),
                "start" => self.file.starts.extend(declared.into_iter().map(|one| one.symbol)),
                _ => self.file.tokens.append(&mut declared),
            }
            return Ok(());
        }
        let mut arguments = Vec::new();
        let ends = [Kind::Directive, Kind::Prologue, Kind::Separator, Kind::End, Kind::Mark(';')];
        while !ends.contains(&self.kind()) && !self.starts_rule() {
            arguments.push(self.written().trim_matches(['{', '}', '"', ' ']));
            self.at += 1;
        }
        let doubt = match (word, &arguments[..]) {
            ("glr-parser", _) => Some("GLR does not come over: conflicts are settled as in yacc"),
            ("define", ["lr.type", kind]) if *kind != "lalr" => {
                Some("the description is LALR, and may have conflicts that this parser has not")
            }
            ("define", ["api.token.prefix" | "api.tokens.prefix", prefix]) => {
                self.file.token_prefix = (*prefix).to_owned();
                None
            }
            ("no-default-prec" | "default-prec", _) => {
                self.file.no_default_precedence = word.starts_with("no");
                None
            }
            ("define" | "grmtools", _) => None,
            _ if IGNORED.split_whitespace().any(|known| known == word) => None,
            _ => Some("this directive is not known, and is ignored"),
        };
        self.file.warnings.extend(doubt.map(|message| warning(span, message)));
        Ok(())
    }

    /// Symbols, each with a type before it, a number and an alias after it, or not.
    fn symbols(&mut self, takes_aliases: bool) -> Fallible<Vec<Declared>> {
        let (mut list, mut is_typed) = (Vec::new(), false);
        let start = self.at;
        loop {
            while self.eat(Kind::Tag) {
                is_typed = true;
            }
            let Some(symbol) = self.symbol() else {
                return if self.at == start { Err(self.expected("a symbol")) } else { Ok(list) };
            };
            let is_zero = self.written().chars().all(|digit| matches!(digit, '0' | 'x' | 'X'));
            let is_end = self.eat(Kind::Number) && is_zero;
            let may_have_alias = takes_aliases && !matches!(symbol.name, Name::String(_));
            let is_epp = self.text[self.items[start - 1].span.range()] == *"%epp";
            let has_alias = is_epp || may_have_alias && self.kind() == Kind::String;
            let alias = has_alias.then(|| self.symbol()).flatten();
            let alias = alias.map(|alias| alias.name.text().to_owned());
            let comment = take(&mut self.items[self.at].comments_behind);
            list.push(Declared { symbol, alias, is_typed, is_end, comment });
        }
    }

    fn rule(&mut self) -> Fallible<()> {
        if !self.starts_rule() {
            return Err(self.expected("a rule, as `name: …`"));
        }
        let left = Mention { name: Name::Word(self.written().to_owned()), span: self.span() };
        let mut above = take(&mut self.items[self.at].comments_above);
        self.at += 1;
        let mut is_first = true;
        loop {
            // The `:` or the `|`.
            above.append(&mut self.items[self.at].comments_above);
            self.at += 1;
            let comments = Comments { above: take(&mut above), behind: Vec::new() };
            let (left, right) = (left.clone(), Vec::new());
            let mut alternative = Alternative { left, right, precedence: None, is_first, comments };
            self.right_side(&mut alternative)?;
            self.file.alternatives.push(alternative);
            is_first = false;
            if self.kind() != Kind::Mark('|') {
                return Ok(());
            }
        }
    }

    fn right_side(&mut self, alternative: &mut Alternative) -> Fallible<()> {
        let (mut has_action, mut is_closed) = (false, false);
        loop {
            alternative.comments.behind.append(&mut self.items[self.at].comments_behind);
            let (kind, written) = (self.kind(), self.written());
            if matches!(kind, Kind::Mark('|') | Kind::End)
                || self.starts_rule()
                || is_closed && kind != Kind::Mark(';')
            {
                return Ok(());
            }
            alternative.comments.above.append(&mut self.items[self.at].comments_above);
            let symbol = self.symbol();
            if symbol.is_some() || self.eat(Kind::Code) {
                if std::mem::replace(&mut has_action, symbol.is_none()) {
                    alternative.right.push(None);
                }
                alternative.right.extend(symbol.map(Some));
                continue;
            }
            match (kind, written) {
                // The oldest yacc has `=` before an action.
                (Kind::Tag | Kind::Mark('='), _) | (Kind::Directive, "%empty") => self.at += 1,
                (Kind::Mark(';'), _) => (self.at, is_closed) = (self.at + 1, true),
                (Kind::Directive, "%prec" | "%=") => {
                    self.at += 1;
                    let symbol = self.symbol().ok_or_else(|| self.expected("a token"))?;
                    if let Some(first) = alternative.precedence.replace(symbol) {
                        return Err(error(first.span, "an alternative can have one `%prec`").into());
                    }
                }
                (Kind::Directive, "%dprec" | "%merge" | "%expect" | "%expect-rr") => {
                    self.at += 1;
                    if !self.eat(Kind::Number) && !self.eat(Kind::Tag) {
                        return Err(self.expected("a number or a `<name>`"));
                    }
                }
                (Kind::Directive | Kind::Prologue, _) => return Ok(()),
                _ => return Err(self.expected("a symbol, an action, `|` or `;`")),
            }
        }
    }
}
