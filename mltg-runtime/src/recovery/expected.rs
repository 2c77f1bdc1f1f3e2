//! Exactly the tokens that can come next, and a short way to say them.

use std::borrow::Cow;

use super::Session;
use super::firsts::{FirstSets, leading_symbols};
use crate::order::Order;
use crate::simulator::Top;
use crate::tables::{Nonterminal, ProductionId, Symbol, Terminal};

/// Up to this many tokens are listed one by one.
const LONGEST_PLAIN_LIST: usize = 6;
/// One name stands for no fewer tokens than this.
const FEWEST_NAMED: usize = 3;
/// A list that is still longer than this is cut. `Error::expected` has it all.
const MOST_PHRASES: usize = 16;

fn holds(set: &[u64], kind: Terminal) -> bool {
    set[kind.index() / 64] >> (kind.0 % 64) & 1 == 1
}

impl<'a> Session<'a> {
    pub(super) fn expected(&mut self) -> Vec<Terminal> {
        let (config, outline) = (self.config(), &self.tables.outline);
        let mut expected: Vec<Terminal> = self.tables.all_terminals().collect();
        expected
            .retain(|&kind| self.simulator.feed(config, kind).is_some() && outline.is_real(kind));
        expected.order_by_key(|&kind| (kind == Terminal::END, self.is_line_end(kind)));
        expected
    }

    /// `expected` in words. In a long list, a rule stands for its first tokens if all are expected.
    pub(super) fn phrases(&mut self, expected: &[Terminal]) -> Vec<Cow<'a, str>> {
        let (tables, mut unnamed) = (self.tables, expected.to_vec());
        let mut phrases = Vec::new();
        if expected.len() > LONGEST_PLAIN_LIST {
            let firsts = self.first_sets.take().unwrap_or_else(|| FirstSets::new(tables));
            let tops: Vec<_> =
                expected.iter().filter_map(|&it| Some((it, self.before_shift(it)?))).collect();
            let mut rules = self.rules_ahead(&firsts, &tops);
            let mut all = vec![0u64; usize::from(tables.terminals).div_ceil(64)];
            expected.iter().for_each(|kind| all[kind.index() / 64] |= 1 << (kind.0 % 64));
            rules.retain(|&rule| firsts.of(rule).iter().zip(&all).all(|(it, all)| it & !all == 0));
            loop {
                let gain = |rule| unnamed.iter().filter(|&&it| holds(firsts.of(rule), it)).count();
                let best = rules.iter().rev().map(|&rule| (rule, gain(rule))).max_by_key(|it| it.1);
                let Some((rule, FEWEST_NAMED..)) = best else { break };
                // `Expression` reads better than `Expressions` or `ExpressionList`.
                let outer = tables.outline.rule_name(rule).unwrap_or_default();
                let alike = rules.iter().filter(|&&other| firsts.of(other) == firsts.of(rule));
                let names = alike.filter_map(|&other| tables.outline.rule_name(other));
                let name = names.filter(|name| outer.starts_with(name)).min_by_key(|it| it.len());
                phrases.extend(name.map(Cow::Borrowed));
                unnamed.retain(|&kind| !holds(firsts.of(rule), kind));
            }
            let operators = tops.iter().filter(|&&(kind, top)| {
                unnamed.contains(&kind) && self.is_operator(&firsts, kind, top)
            });
            let operators: Vec<Terminal> = operators.map(|&(kind, _)| kind).collect();
            if operators.len() > FEWEST_NAMED {
                unnamed.retain(|kind| !operators.contains(kind));
                let is_operator = self.is_infix(self.lexed.tokens[self.next].kind);
                phrases.push(if is_operator { "another operator" } else { "an operator" }.into());
            }
            self.first_sets = Some(firsts);
        }
        for phrase in unnamed.iter().map(|&kind| tables.outline.phrase(kind)) {
            if !phrases.iter().take(MOST_PHRASES).any(|known| *known == phrase) {
                phrases.push(phrase);
            }
        }
        if phrases.len() > MOST_PHRASES {
            let more = phrases.len() - (MOST_PHRASES - 1);
            phrases.splice(MOST_PHRASES - 1.., [format!("one of {more} more").into()]);
        }
        phrases
    }

    /// Whether some rule has `kind` between two of itself, as one that cannot be chained does.
    fn is_infix(&self, kind: Terminal) -> bool {
        (0..self.tables.codes.productions).map(ProductionId).any(|production| {
            let own = Symbol::Nonterminal(self.tables.shape(production).0);
            self.tables.right_side(production).eq([own, Symbol::Terminal(kind), own])
        })
    }

    /// Whether `kind`, when shifted on `top`, stands between two operands in a recursive rule.
    fn is_operator(&self, firsts: &FirstSets, kind: Terminal, top: Top) -> bool {
        let outline = &self.tables.outline;
        let starts_with_kind = |symbol| match symbol {
            Symbol::Terminal(own) => own == kind,
            Symbol::Nonterminal(left) => holds(firsts.of(left), kind),
        };
        !matches!(outline.literal(kind), None | Some("," | ";"))
            && self.kernel(top).into_iter().any(|(production, read)| {
                let rule = outline.rule(self.tables.shape(production).0);
                let right: Vec<Symbol> = self.tables.right_side(production).collect();
                matches!(right[..], [Symbol::Nonterminal(left), middle, Symbol::Nonterminal(last)]
                    if read == 1
                        && starts_with_kind(middle)
                        && rule.is_some()
                        && [left, last].map(|it| outline.rule(it)).contains(&rule))
            })
    }

    /// The user's rules that can start at one of `tops` and cannot be empty, outer ones first.
    fn rules_ahead(&self, firsts: &FirstSets, tops: &[(Terminal, Top)]) -> Vec<Nonterminal> {
        let mut is_known = vec![false; firsts.leading.len()];
        let mut rules = Vec::new();
        let mut add = |rules: &mut Vec<Nonterminal>, rule: Nonterminal| {
            if !std::mem::replace(&mut is_known[rule.index()], true) {
                rules.push(rule);
            }
        };
        let mut states = Vec::new();
        for &(_, top) in tops {
            if states.contains(&top.state) {
                continue;
            }
            states.push(top.state);
            for (production, read) in self.kernel(top) {
                let rest = self.tables.right_side(production).skip(read);
                for symbol in leading_symbols(self.tables, rest) {
                    if let Symbol::Nonterminal(rule) = symbol {
                        add(&mut rules, rule);
                    }
                }
            }
        }
        let mut index = 0;
        while let Some(&rule) = rules.get(index) {
            firsts.leading[rule.index()].iter().for_each(|&first| add(&mut rules, first));
            index += 1;
        }
        let outline = &self.tables.outline;
        rules.retain(|&rule| outline.rule(rule).is_some() && outline.shortest(rule).1 > 0);
        rules
    }

    /// The stack on which `kind` would be shifted if it came next.
    pub(super) fn before_shift(&mut self, kind: Terminal) -> Option<Top> {
        self.simulator.before_shift(self.config(), kind)
    }
}
