//! Expands macros, and reads the result again for more, on stacks of its own.

mod arguments;

use std::rc::Rc;

use super::input::Input;
use super::limits::{Budget, MAX_ARGUMENT_DEPTH, MAX_MACRO_DEPTH};
use super::macros::{Brackets, Macro, Macros, Meaning};
use super::problem::{Outcome, Problem};
use super::reader::Reader;
use super::scan::{Kind, Scanner};
use super::substitute::{Call, Substitution};
use super::token::{Gap, Site, Token, push_escaped};
use crate::source::Expansion;

/// Tokens that wait to be read: the expansion of a macro, an argument or a directive's line.
struct Pending<'e> {
    tokens: std::vec::IntoIter<Token>,
    of: Option<&'e Macro>,
    /// What the token after these is owed.
    gap_after: Gap,
}

impl Drop for Pending<'_> {
    fn drop(&mut self) {
        if let Some(definition) = self.of {
            definition.is_active.set(false);
        }
    }
}

/// A call that waits for the macros in its next argument to be expanded.
struct Waiting<'e> {
    call: Call<'e>,
    /// The argument cannot see the pending tokens below this height.
    floor: usize,
    expanded: Vec<Token>,
}

/// What outlives one expansion.
#[derive(Default)]
pub struct Ledger {
    pub expansions: Vec<Expansion>,
    pub budget: Budget,
}

pub struct Expander<'e> {
    scanner: &'e Scanner<'e>,
    macros: &'e Macros<'e>,
    inputs: &'e [Rc<Input<'e>>],
    ledger: &'e mut Ledger,
    /// The text after the use, which may hold arguments.
    file: Option<Reader<'e>>,
    pending: Vec<Pending<'e>>,
    waiting: Vec<Waiting<'e>>,
    /// What the next token is owed by those that vanished before it.
    gap: Gap,
    is_condition: bool,
}

impl<'e> Expander<'e> {
    pub fn new(
        scanner: &'e Scanner<'e>,
        macros: &'e Macros<'e>,
        inputs: &'e [Rc<Input<'e>>],
        ledger: &'e mut Ledger,
    ) -> Self {
        let (pending, waiting, gap) = (Vec::new(), Vec::new(), Gap::None);
        Self {
            scanner,
            macros,
            inputs,
            ledger,
            file: None,
            pending,
            waiting,
            gap,
            is_condition: false,
        }
    }

    /// Expands the macro `name`, which `after` follows. Also gives the end of the text that it took.
    pub fn expand_use(mut self, name: Token, after: Reader<'e>) -> Outcome<(Vec<Token>, usize)> {
        self.file = Some(after);
        let tokens = self.expand(vec![name])?;
        Ok((tokens, self.file.map_or(after.at, |reader| reader.at)))
    }

    /// Expands all but the operands of `defined`.
    pub fn expand_condition(mut self, tokens: Vec<Token>) -> Outcome<Vec<Token>> {
        self.is_condition = true;
        self.expand(tokens)
    }

    pub fn expand(&mut self, tokens: Vec<Token>) -> Outcome<Vec<Token>> {
        self.ledger.budget.start_use();
        self.pending.push(Pending { tokens: tokens.into_iter(), of: None, gap_after: Gap::None });
        let mut output = Vec::new();
        loop {
            if let Some(token) = self.next_pending() {
                let is_tested = self.is_condition && self.waiting.is_empty() && self.tests(&output);
                let kept = if is_tested { Some(token) } else { self.replace(token)? };
                self.waiting.last_mut().map_or(&mut output, |top| &mut top.expanded).extend(kept);
            } else if let Some(Waiting { mut call, expanded, .. }) = self.waiting.pop() {
                call.expanded.push((expanded, std::mem::take(&mut self.gap)));
                self.continue_call(call)?;
            } else {
                return Ok(output);
            }
        }
    }

    /// Whether `output` ends in `defined` or `defined(`.
    fn tests(&self, output: &[Token]) -> bool {
        let output = match output {
            [before @ .., last] if last.is("(") => before,
            _ => output,
        };
        output.last().is_some_and(|last| self.scanner.same_name(&last.text, "defined"))
    }

    /// Drops the lists that are used up, which makes their macros expandable again.
    fn peek_pending(&mut self) -> Option<&Token> {
        let floor = self.waiting.last().map_or(0, |top| top.floor);
        while self.pending.len() > floor
            && let Some(done) = self.pending.pop_if(|top| top.tokens.len() == 0)
        {
            self.gap = self.gap.max(done.gap_after);
        }
        self.pending[floor..].last()?.tokens.as_slice().first()
    }

    fn next_pending(&mut self) -> Option<Token> {
        self.peek_pending()?;
        let mut token = self.pending.last_mut()?.tokens.next()?;
        token.gap = token.gap.max(std::mem::take(&mut self.gap));
        Some(token)
    }

    /// The next token of a call, which may go on in the file.
    fn next_of_call(&mut self) -> Option<Token> {
        self.next_pending().or_else(|| {
            let token =
                self.file.as_mut().filter(|_| self.waiting.is_empty())?.token_on_any_line()?;
            Some(Token { gap: token.gap.max(std::mem::take(&mut self.gap)), ..token })
        })
    }

    fn follows(&mut self, test: impl Fn(&Token) -> bool) -> bool {
        if let Some(token) = self.peek_pending() {
            return test(token);
        }
        let file = self.file.filter(|_| self.waiting.is_empty());
        file.and_then(|mut ahead| ahead.token_on_any_line()).is_some_and(|token| test(&token))
    }

    /// What `token` is to be replaced by. The name of an active macro is marked as spent for ever.
    fn meaning(&self, token: &mut Token) -> Option<&'e Meaning> {
        if token.kind != Kind::Name || token.is_spent {
            return None;
        }
        let meaning = self.macros.get(&token.text)?;
        token.is_spent = matches!(meaning, Meaning::Macro(found) if found.is_active.get());
        (!token.is_spent).then_some(meaning)
    }

    /// Starts to expand `token`, or gives what is to be written for it.
    fn replace(&mut self, mut token: Token) -> Outcome<Option<Token>> {
        let definition = match self.meaning(&mut token) {
            None => return Ok(Some(token)),
            Some(Meaning::Macro(definition)) => &**definition,
            Some(built_in) => return self.position(&token, built_in).map(Some),
        };
        let mut call = Call::new(definition, &token);
        if let Some(parameters) = &definition.parameters {
            let is_bare = parameters.brackets == Brackets::None;
            match parameters.brackets {
                _ if self.follows(|next| next.is("(") && !(is_bare && next.gap == Gap::Blank)) => {
                    self.read_arguments(&mut call, parameters, ["(", ")"])?;
                }
                Brackets::Other(open, close) if self.follows(|next| next.is(open)) => {
                    self.read_arguments(&mut call, parameters, [open, close])?;
                }
                Brackets::None => self.read_bare_arguments(&mut call, parameters)?,
                _ => return Ok(Some(token)),
            }
            arguments::check_count(&mut call, parameters)?;
        }
        self.continue_call(call)?;
        Ok(None)
    }

    /// `__LINE__` and `__FILE__` tell of the outermost use.
    fn position(&mut self, token: &Token, meaning: &Meaning) -> Outcome<Token> {
        let Site { mut place, mut expansion } = token.site;
        while let Some(id) = expansion {
            self.ledger.budget.spend(1, token.site)?;
            let outer = &self.ledger.expansions[id.0 as usize];
            (place, expansion) = (outer.used, outer.parent);
        }
        let file = &self.inputs[place.file.0 as usize].file;
        let (kind, text) = if matches!(meaning, Meaning::Line) {
            (Kind::Number, file.lines().line(place.span.start as usize).to_string())
        } else {
            let mut text = String::from('"');
            push_escaped(&mut text, file.name());
            (Kind::String, text + "\"")
        };
        self.gap = self.gap.max(Gap::Seam);
        Ok(Token::new(kind, &text, token.site, token.gap.max(Gap::Seam)))
    }

    /// Goes on with the next argument that needs expanding, or else with the body.
    fn continue_call(&mut self, mut call: Call<'e>) -> Outcome<()> {
        let definition = call.definition;
        while let Some(argument) = call.written.get(call.expanded.len()) {
            if !definition.expands_argument[call.expanded.len()] {
                call.expanded.push(Default::default());
                continue;
            }
            if self.waiting.len() == MAX_ARGUMENT_DEPTH {
                return Err(Problem::limit(call.site, "nesting in arguments", MAX_ARGUMENT_DEPTH));
            }
            let (tokens, floor) = (argument.clone().into_iter(), self.pending.len());
            self.pending.push(Pending { tokens, of: None, gap_after: Gap::None });
            self.waiting.push(Waiting { call, floor, expanded: Vec::new() });
            return Ok(());
        }
        if self.pending.len() > MAX_MACRO_DEPTH {
            return Err(Problem::limit(call.site, "nested macros", MAX_MACRO_DEPTH));
        }
        let (tokens, gap_after) = Substitution::run(&call, self.scanner, self.ledger)?;
        definition.is_active.set(true);
        self.pending.push(Pending { tokens: tokens.into_iter(), of: Some(definition), gap_after });
        self.gap = call.gap.max(Gap::Seam);
        Ok(())
    }
}
