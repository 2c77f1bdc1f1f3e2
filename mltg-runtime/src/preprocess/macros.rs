//! Macros, and the table of those that are defined.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;

use super::problem::{Outcome, Problem, quoted};
use super::scan::Scanner;
use super::token::{Gap, Token};

#[derive(Default)]
pub struct Parameters {
    pub names: Vec<String>,
    /// Whether the last one takes all the remaining arguments.
    pub is_variadic: bool,
    pub brackets: Brackets,
}

/// What stands around the parameters of a definition, and so may around the arguments of a use.
/// Round brackets always may.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Brackets {
    #[default]
    Round,
    Other(&'static str, &'static str),
    /// The arguments end with their line or statement.
    None,
}

pub enum Role {
    Text,
    Parameter(usize),
    /// `__VA_OPT__(…)`, which does not nest.
    Optional(Vec<Part>),
}

/// One operand in the body of a macro.
pub struct Part {
    pub token: Token,
    pub role: Role,
    /// Whether `#` stands before it.
    pub is_stringified: bool,
    /// Whether `##` stands before it.
    pub is_pasted: bool,
}

pub struct Macro {
    pub name: Token,
    /// `None` for a macro that is used without parentheses.
    pub parameters: Option<Parameters>,
    pub body: Vec<Part>,
    /// The body as it was written, to tell a repeated definition from a different one.
    pub written: Vec<Token>,
    /// For each parameter, whether the body needs its argument with the macros expanded.
    pub expands_argument: Vec<bool>,
    /// Whether its expansion is being read, in which it is not expanded again.
    pub is_active: Cell<bool>,
}

impl Macro {
    fn means_the_same(&self, other: &Macro, scanner: &Scanner<'_>) -> bool {
        let same_parameters = match (&self.parameters, &other.parameters) {
            (Some(a), Some(b)) => {
                (a.is_variadic, a.names.len()) == (b.is_variadic, b.names.len())
                    && a.names.iter().zip(&b.names).all(|(a, b)| scanner.same_name(a, b))
            }
            (a, b) => a.is_none() && b.is_none(),
        };
        fn shape(token: &Token) -> (&str, Gap) {
            (&token.text, token.gap)
        }
        same_parameters && self.written.iter().map(shape).eq(other.written.iter().map(shape))
    }
}

pub enum Meaning {
    Macro(Box<Macro>),
    Line,
    File,
}

pub struct Macros<'s> {
    scanner: &'s Scanner<'s>,
    table: HashMap<String, Meaning>,
    /// For each first byte, a bit for each length of name. Most names need no more look-up.
    lengths: [u64; 256],
    /// Counts changes: a file that is entered again with none in between would never end.
    pub version: usize,
}

impl<'s> Macros<'s> {
    pub fn new(scanner: &'s Scanner<'s>) -> Self {
        let mut macros = Self { scanner, table: HashMap::new(), lengths: [0; 256], version: 0 };
        if scanner.dialect.directives {
            macros.insert("__LINE__", Meaning::Line);
            macros.insert("__FILE__", Meaning::File);
        }
        macros
    }

    fn key<'n>(&self, name: &'n str) -> Cow<'n, str> {
        if self.scanner.dialect.ignore_case { name.to_lowercase().into() } else { name.into() }
    }

    fn insert(&mut self, name: &str, meaning: Meaning) {
        let key = self.key(name).into_owned();
        let first = key.as_bytes()[0];
        self.lengths[usize::from(first)] |= 1 << (key.len() % 64);
        if self.scanner.dialect.ignore_case {
            self.lengths[usize::from(first.to_ascii_uppercase())] |= 1 << (key.len() % 64);
        }
        self.table.insert(key, meaning);
        self.version += 1;
    }

    #[inline(always)]
    pub fn get(&self, name: &str) -> Option<&Meaning> {
        let may_exist = self.lengths[usize::from(name.as_bytes()[0])] >> (name.len() % 64) & 1 == 1
            || self.scanner.dialect.ignore_case && !name.is_ascii();
        if may_exist { self.table.get(&*self.key(name)) } else { None }
    }

    pub fn define(&mut self, new: Macro) -> Outcome<()> {
        self.check_changeable(&new.name)?;
        match self.get(&new.name.text) {
            Some(Meaning::Macro(old)) if old.means_the_same(&new, self.scanner) => {}
            Some(Meaning::Macro(old)) => {
                let name = quoted(&new.name.text);
                let help = format!("to change it, write `#undef {}` first", new.name.text);
                return Err(Problem::error(
                    new.name.site,
                    format!("{name} is defined again, differently"),
                )
                .with_related(old.name.site, "the first definition")
                .with_any_help(self.scanner.dialect.directives.then_some(help)));
            }
            _ => self.insert(&new.name.text.clone(), Meaning::Macro(Box::new(new))),
        }
        Ok(())
    }

    pub fn undefine(&mut self, name: &Token) -> Outcome<()> {
        self.check_changeable(name)?;
        let removed = self.table.remove(&*self.key(&name.text));
        self.version += usize::from(removed.is_some());
        Ok(())
    }

    fn check_changeable(&self, name: &Token) -> Outcome<()> {
        let is_reserved = |word: &&str| self.scanner.same_name(word, &name.text);
        let reserved = ["defined", "__LINE__", "__FILE__", "__VA_ARGS__", "__VA_OPT__"];
        if self.scanner.dialect.directives && reserved.iter().any(is_reserved) {
            let message = format!("{} is built in, and cannot be changed", quoted(&name.text));
            return Err(Problem::error(name.site, message));
        }
        Ok(())
    }
}
