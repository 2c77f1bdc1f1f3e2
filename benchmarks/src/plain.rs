//! Large grammars in plain BNF, which can be written for MLTG, LALRPOP and Bison alike.

use std::fmt::Write;

use mltg_grammar::bnf::Symbol;
use mltg_grammar::description::Description;
use mltg_runtime::source::SourceFile;

#[derive(Clone, Copy)]
enum Part {
    Token(usize),
    Rule(usize),
}

/// The first rule is the start. Each value counts the nodes below it.
pub struct PlainGrammar {
    tokens: usize,
    rules: Vec<Vec<Vec<Part>>>,
}

impl PlainGrammar {
    /// `copies` of the Pascal grammar, each behind a token of its own. One has 291 states.
    pub fn pascals(copies: usize) -> Self {
        let pascal = Self::of(include_str!("../grammars/pascal.mltg"));
        let first_rule = |copy| 1 + copy * pascal.rules.len();
        let choice = |copy| vec![Part::Token(pascal.tokens + copy), Part::Rule(first_rule(copy))];
        let mut rules = vec![(0..copies).map(choice).collect()];
        for copy in 0..copies {
            rules.extend(pascal.rules.iter().cloned());
            for part in rules[first_rule(copy)..].iter_mut().flatten().flatten() {
                if let Part::Rule(rule) = part {
                    *rule += first_rule(copy);
                }
            }
        }
        Self { tokens: pascal.tokens + copies, rules }
    }

    /// The rules of a yacc file that has no conflict without its precedences.
    pub fn imported(yacc: &str) -> Self {
        let import = mltg_tools::import::import(SourceFile::from_text("grammar.y", yacc), None);
        Self::of(&import.description.expect("it is a yacc file"))
    }

    fn of(description: &str) -> Self {
        let description = Description::compile(description, &mut Default::default());
        let bnf = description.expect("the grammar checks").lowered.bnf;
        let count = bnf.nonterminals.len();
        let number = |rule: usize| (rule + count - bnf.starts[0].index()) % count;
        let mut rules = vec![Vec::new(); count];
        for production in &bnf.productions {
            let parts = production.right.iter().map(|symbol| match symbol {
                Symbol::Terminal(token) => Part::Token(token.index()),
                Symbol::Nonterminal(rule) => Part::Rule(number(rule.index())),
            });
            rules[number(production.left.index())].push(parts.collect());
        }
        Self { tokens: bnf.terminals.len(), rules }
    }

    /// `part` writes a rule in its place in an alternative, and `arrow` the action that gives a sum.
    fn written(
        &self,
        edit: usize,
        rule: impl Fn(usize, Vec<String>) -> String,
        part: fn(usize, usize) -> String,
        arrow: fn(String) -> String,
    ) -> String {
        let alternative = |parts: &Vec<Part>| {
            let (mut symbols, mut sum) = (String::new(), String::new());
            for (place, symbol) in parts.iter().enumerate() {
                match *symbol {
                    Part::Token(token) => _ = write!(symbols, "\"t{token}\" "),
                    Part::Rule(rule) => {
                        symbols += &part(place, rule);
                        _ = write!(sum, "v{place} + ");
                    }
                }
            }
            symbols + &arrow(sum + "1")
        };
        let edited = [vec![Part::Token(self.tokens + edit)]];
        let rules = self.rules.iter().enumerate().map(|(index, alternatives)| {
            let added = edited.iter().filter(|_| index == 0);
            rule(index, alternatives.iter().chain(added).map(alternative).collect())
        });
        rules.collect()
    }

    /// Each `edit` gives the start one more alternative, a different token.
    pub fn mltg(&self, edit: usize) -> String {
        let rule = |index, alternatives: Vec<String>| {
            let marked = alternatives
                .iter()
                .map(|it| if it.starts_with("=>") { format!("@ {it}") } else { it.clone() });
            format!("R{index}: u32 -> {};\n", marked.collect::<Vec<_>>().join("\n    | "))
        };
        let rules = self.written(
            edit,
            rule,
            |place, rule| format!("v{place}:R{rule} "),
            |sum| format!("=> {{ {sum} }}"),
        );
        format!("grammar plain;\nsyntax {{\n-> R0;\n{rules}}}\n")
    }

    pub fn lalrpop(&self, edit: usize) -> String {
        let rule = |index, alternatives: Vec<String>| {
            format!("R{index}: u32 = {{ {} }};\n", alternatives.join(",\n    "))
        };
        let rules = self.written(
            edit,
            rule,
            |place, rule| format!("<v{place}:R{rule}> "),
            |sum| format!("=> {sum}"),
        );
        format!("grammar;\npub {rules}")
    }

    /// It has no actions.
    pub fn yacc(&self) -> String {
        let rule = |index, alternatives: Vec<String>| {
            format!("R{index}: {};\n", alternatives.join("\n    | "))
        };
        "%%\n".to_owned() + &self.written(0, rule, |_, rule| format!("R{rule} "), |_| String::new())
    }

    /// The sentence that `edit` adds, which has the value 1.
    pub fn new_sentence(&self, edit: usize) -> String {
        format!("t{}", self.tokens + edit)
    }
}
