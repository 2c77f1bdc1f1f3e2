//! Reads the arguments of a macro.

use super::{Expander, Pending};
use crate::diagnostic::counted;
use crate::preprocess::limits::MAX_ARGUMENT_DEPTH;
use crate::preprocess::macros::Parameters;
use crate::preprocess::problem::{Outcome, Problem, quoted};
use crate::preprocess::reader::Reader;
use crate::preprocess::scan::Kind;
use crate::preprocess::substitute::Call;
use crate::preprocess::token::{Gap, Token};

impl<'e> Expander<'e> {
    pub(super) fn read_arguments(
        &mut self,
        call: &mut Call<'e>,
        parameters: &Parameters,
        [open, close]: [&str; 2],
    ) -> Outcome<()> {
        self.next_of_call();
        let (mut argument, mut depth) = (Vec::new(), 0);
        while let Some(mut token) = self.next_of_call() {
            self.ledger.budget.spend_on(std::slice::from_ref(&token), call.site)?;
            if token.kind == Kind::LineEnd {
                self.gap = Gap::Blank;
                continue;
            }
            if depth == 0 && (token.is(close) || token.is(",") && !takes_the_rest(call, parameters))
            {
                call.written.push(std::mem::take(&mut argument));
                if token.is(close) {
                    call.site = call.site.through(token.site);
                    return Ok(());
                }
                continue;
            }
            depth += usize::from(token.is("(") || token.is(open));
            depth = depth.saturating_sub(usize::from(token.is(")") || token.is(close)));
            if depth > MAX_ARGUMENT_DEPTH {
                return Err(Problem::limit(call.site, "nesting in arguments", MAX_ARGUMENT_DEPTH));
            }
            self.meaning(&mut token);
            if argument.is_empty() {
                token.gap = Gap::None;
            }
            argument.push(token);
        }
        let name = quoted(&call.definition.name.text);
        let problem =
            Problem::error(call.site, format!("the arguments of {name} have no closing `{close}`"));
        let file = self.file.filter(|_| self.waiting.is_empty());
        Err(match file.and_then(Reader::next_line_directive) {
            Some(site) => problem.with_related(site, "they must end before this directive"),
            None => problem,
        })
    }

    /// Arguments in no brackets, up to a `;` or the end of the line or macro that they start in.
    pub(super) fn read_bare_arguments(
        &mut self,
        call: &mut Call<'e>,
        parameters: &Parameters,
    ) -> Outcome<()> {
        let is_pending = self.peek_pending().is_some();
        let (mut argument, mut depth) = (Vec::new(), 0_usize);
        loop {
            let goes_on =
                |token: &Token| token.kind != Kind::LineEnd && (depth > 0 || !token.is(";"));
            let token = match (self.pending.last_mut(), &mut self.file) {
                (Some(Pending { tokens, .. }), _) if is_pending => {
                    tokens.as_slice().first().is_some_and(goes_on).then(|| tokens.next()).flatten()
                }
                (_, Some(file)) if self.waiting.is_empty() => {
                    { *file }.token().filter(goes_on).and_then(|_| file.token())
                }
                _ => None,
            };
            let Some(mut token) = token else { break };
            self.ledger.budget.spend_on(std::slice::from_ref(&token), call.site)?;
            call.site = call.site.through(token.site);
            if depth == 0 && token.is(",") && !takes_the_rest(call, parameters) {
                call.written.push(std::mem::take(&mut argument));
                continue;
            }
            depth += usize::from(token.is("(") || token.is("["));
            depth = depth.saturating_sub(usize::from(token.is(")") || token.is("]")));
            self.meaning(&mut token);
            if argument.is_empty() {
                token.gap = Gap::None;
            }
            argument.push(token);
        }
        call.written.push(argument);
        Ok(())
    }
}

fn takes_the_rest(call: &Call<'_>, parameters: &Parameters) -> bool {
    parameters.is_variadic && call.written.len() + 1 == parameters.names.len()
}

/// Leaves `call` with one argument for each parameter.
pub(super) fn check_count(call: &mut Call<'_>, parameters: &Parameters) -> Outcome<()> {
    let wanted = parameters.names.len();
    let is_bare = matches!(&call.written[..], [only] if only.is_empty());
    if is_bare && wanted == usize::from(parameters.is_variadic) {
        call.written.clear();
    }
    if parameters.is_variadic && call.written.len() + 1 == wanted {
        call.omits_rest = true;
        call.written.push(Vec::new());
    }
    if call.written.len() == wanted {
        return Ok(());
    }
    let name = &call.definition.name;
    let message = format!(
        "{} takes {}{}, but is given {}",
        quoted(&name.text),
        if parameters.is_variadic { "at least " } else { "" },
        counted(wanted - usize::from(parameters.is_variadic), "argument"),
        if is_bare { 0 } else { call.written.len() },
    );
    Err(Problem::error(call.site, message).with_related(name.site, "defined here"))
}
