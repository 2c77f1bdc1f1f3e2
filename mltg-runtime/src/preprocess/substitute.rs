//! Puts the arguments of a call into the body of its macro, and applies `#` and `##`.

use super::definition::is_operand;
use super::expand::Ledger;
use super::macros::{Macro, Part, Role};
use super::problem::{Outcome, Problem, quoted};
use super::reader::is_space;
use super::scan::{Kind, Scanner};
use super::token::{Gap, Site, Token, push_escaped};
use crate::source::{Expansion, ExpansionId};

/// Tokens, and the gap that those which vanished at their end leave for the next.
pub type Run = (Vec<Token>, Gap);

/// One use of a macro.
pub struct Call<'m> {
    pub definition: &'m Macro,
    pub site: Site,
    pub gap: Gap,
    /// The arguments as they were written.
    pub written: Vec<Vec<Token>>,
    /// The arguments with their macros expanded, where the body needs that.
    pub expanded: Vec<Run>,
    /// Whether the variable arguments are left out, along with their comma.
    pub omits_rest: bool,
}

impl<'m> Call<'m> {
    pub fn new(definition: &'m Macro, name: &Token) -> Self {
        let (written, expanded) = (Vec::new(), Vec::new());
        Self { definition, site: name.site, gap: name.gap, written, expanded, omits_rest: false }
    }
}

pub struct Substitution<'s> {
    call: &'s Call<'s>,
    scanner: &'s Scanner<'s>,
    ledger: &'s mut Ledger,
    expansion: Option<ExpansionId>,
}

impl<'s> Substitution<'s> {
    pub fn run(
        call: &'s Call<'s>,
        scanner: &'s Scanner<'s>,
        ledger: &'s mut Ledger,
    ) -> Outcome<Run> {
        let mut substitution = Self { call, scanner, ledger, expansion: None };
        substitution.expansion = substitution.record_use(call.site);
        let (tokens, gap) = substitution.parts(&call.definition.body)?;
        Ok((tokens, gap.max(Gap::Seam)))
    }

    fn record_use(&mut self, used: Site) -> Option<ExpansionId> {
        let name = self.call.definition.name.site.place;
        self.ledger.expansions.push(Expansion { name, used: used.place, parent: used.expansion });
        Some(ExpansionId(self.ledger.expansions.len() as u32 - 1))
    }

    fn parts(&mut self, parts: &[Part]) -> Outcome<Run> {
        let mut tokens = Vec::with_capacity(parts.len());
        let mut gap = Gap::None;
        // Where the operands that `##` joins start. An empty operand joins as nothing.
        let mut chain = 0;
        for (index, part) in parts.iter().enumerate() {
            let start = tokens.len();
            let gap_after = self.push_part(part, is_operand(parts, index), &mut tokens)?;
            self.ledger.budget.spend_on(&tokens[start..], self.call.site)?;
            self.ledger.budget.spend(usize::from(tokens.len() == start), self.call.site)?;
            if !part.is_pasted {
                chain = start;
                let seam = if matches!(part.role, Role::Text) { Gap::None } else { Gap::Seam };
                gap = gap.max(seam).max(if index == 0 { Gap::None } else { part.token.gap });
            }
            if start > chain && self.is_rest_after_comma(parts, index) {
                tokens.truncate(tokens.len() - usize::from(self.call.omits_rest));
            } else if start > chain && tokens.len() > start {
                self.paste(&mut tokens, start)?;
            } else if let Some(first) = tokens.get_mut(start) {
                let own = if matches!(part.role, Role::Text) { Gap::None } else { first.gap };
                first.gap = own.max(std::mem::take(&mut gap));
            }
            gap = gap.max(gap_after);
            if parts.get(index + 1).is_some_and(|next| next.is_pasted) && tokens.len() > chain {
                gap = Gap::None;
            }
        }
        Ok((tokens, gap))
    }

    /// In `, ## __VA_ARGS__` nothing is joined: the comma goes if those arguments are left out.
    fn is_rest_after_comma(&self, parts: &[Part], index: usize) -> bool {
        let is_variadic = self.call.definition.parameters.as_ref().is_some_and(|p| p.is_variadic);
        let part = &parts[index];
        is_variadic
            && !part.is_stringified
            && matches!(part.role, Role::Parameter(at) if at + 1 == self.call.written.len())
            && parts[index - 1].token.is(",")
    }

    /// Appends what `part` stands for, and gives the gap after it.
    fn push_part(
        &mut self,
        part: &Part,
        as_written: bool,
        tokens: &mut Vec<Token>,
    ) -> Outcome<Gap> {
        let call = self.call;
        let site = Site { place: part.token.site.place, expansion: self.expansion };
        let start = tokens.len();
        let mut gap_after = Gap::Seam;
        match &part.role {
            Role::Text => {
                tokens.push(Token { site, ..part.token.clone() });
                return Ok(Gap::None);
            }
            Role::Parameter(index) => {
                let (expanded, trailing) = &call.expanded[*index];
                gap_after = gap_after.max(if as_written { Gap::None } else { *trailing });
                // Each token counts as a use of its own, so that a message about it points at the
                // argument, and still shows the parameter in the definition.
                for token in if as_written { &call.written[*index] } else { expanded } {
                    let site = Site { expansion: self.record_use(token.site), ..site };
                    tokens.push(Token { site, ..token.clone() });
                }
            }
            Role::Optional(inner) => {
                if call.expanded.last().is_some_and(|(rest, _)| !rest.is_empty()) {
                    tokens.append(&mut self.parts(inner)?.0);
                }
            }
        }
        if part.is_stringified {
            self.ledger.budget.spend_on(&tokens[start..], call.site)?;
            let string = stringified(&tokens.split_off(start));
            tokens.push(Token::new(Kind::String, &string, site, Gap::None));
        }
        Ok(gap_after)
    }

    /// Joins `tokens[right]` to the token before it. The result need not be one token of C.
    fn paste(&mut self, tokens: &mut Vec<Token>, right: usize) -> Outcome<()> {
        let Token { site, mut gap, .. } = tokens[right - 1];
        let text = format!("{}{}", tokens[right - 1].text, tokens[right].text);
        let (mut pieces, mut at) = (Vec::new(), 0);
        while at < text.len() {
            let (kind, end) = self.scanner.piece(&text, at);
            if is_space(kind) {
                let message = format!("`##` makes {}, which starts a comment", quoted(&text));
                return Err(Problem::error(site, message));
            }
            pieces.push(Token::new(kind, &text[at..end], site, std::mem::take(&mut gap)));
            at = end;
        }
        self.ledger.budget.spend_on(&pieces, self.call.site)?;
        tokens.splice(right - 1..=right, pieces);
        Ok(())
    }
}

fn stringified(tokens: &[Token]) -> String {
    let mut string = String::from('"');
    for (index, token) in tokens.iter().enumerate() {
        if index > 0 && token.gap == Gap::Blank {
            string.push(' ');
        }
        if token.kind == Kind::String || token.is("\"") {
            push_escaped(&mut string, &token.text);
        } else {
            string.push_str(&token.text);
        }
    }
    string + "\""
}
