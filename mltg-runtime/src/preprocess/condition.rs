//! Evaluates the expression of an `#if`, by operator precedence on two stacks.

use super::constant::{self, Integer};
use super::limits::MAX_CONDITION_DEPTH;
use super::macros::Macros;
use super::problem::{Outcome, Problem, Problems, quoted};
use super::scan::{Kind, Scanner};
use super::token::{Gap, Site, Token, spelled};

/// With their precedence. Those of two characters come first.
#[rustfmt::skip]
const INFIX: [(&str, u8); 21] = [
    ("<<", 10), (">>", 10), ("<=", 9), (">=", 9), ("==", 8), ("!=", 8), ("&&", 4), ("||", 3),
    ("*", 12), ("/", 12), ("%", 12), ("+", 11), ("-", 11), ("<", 9), (">", 9),
    ("&", 7), ("^", 6), ("|", 5), ("?", CHOICE), (":", CHOICE), (",", 1),
];
const CHOICE: u8 = 2;
const PREFIX: u8 = 13;
/// Of `(` and of a `?` before its `:`, which no operator closes.
const OPEN: u8 = 0;

/// Both sides of `&&`, `||` and `?:` are computed. So faults travel with a value, and count only if
/// it is used.
#[derive(Clone, Copy, Default)]
struct Value {
    integer: Integer,
    zero_divisor: Option<Site>,
    overflow: Option<Site>,
}

impl Value {
    fn is_true(self) -> bool {
        self.integer.bits != 0
    }

    /// `integer`, which was computed from this value and `other`.
    fn joined(self, other: Value, integer: Integer) -> Value {
        let zero_divisor = self.zero_divisor.or(other.zero_divisor);
        Value { integer, zero_divisor, overflow: self.overflow.or(other.overflow) }
    }
}

#[derive(Clone, Copy)]
struct Operator {
    text: &'static str,
    precedence: u8,
    site: Site,
}

struct Evaluator<'c> {
    tokens: &'c [Token],
    end: Site,
    scanner: &'c Scanner<'c>,
    macros: &'c Macros<'c>,
    problems: &'c mut Problems,
    /// The operands to the left of the waiting operators.
    values: Vec<Value>,
    operators: Vec<Operator>,
}

/// Whether the expanded `tokens` are not zero. `end` is the end of their line.
pub fn holds(
    tokens: &[Token],
    end: Site,
    scanner: &Scanner<'_>,
    macros: &Macros<'_>,
    problems: &mut Problems,
) -> Outcome<bool> {
    let (values, operators) = (Vec::new(), Vec::new());
    let value = Evaluator { tokens, end, scanner, macros, problems, values, operators }.run()?;
    if let Some(site) = value.zero_divisor {
        return Err(Problem::error(site, "division by zero"));
    }
    if let Some(site) = value.overflow {
        problems.report(Problem::warning(site, "the result does not fit in 64 bits, and wraps"));
    }
    Ok(value.is_true())
}

impl<'c> Evaluator<'c> {
    fn run(mut self) -> Outcome<Value> {
        loop {
            while let Some((text, site)) =
                ["(", "!", "~", "-", "+"].into_iter().find_map(|text| Some((text, self.eat(text)?)))
            {
                self.wait(Operator {
                    text,
                    precedence: if text == "(" { OPEN } else { PREFIX },
                    site,
                })?;
            }
            let mut value = Value { integer: self.operand()?, ..Value::default() };
            while let Some(site) = self.eat(")") {
                value = self.reduce(value, OPEN + 1);
                self.close("(", site, "this `)` closes nothing")?;
            }
            if self.tokens.is_empty() {
                value = self.reduce(value, OPEN + 1);
                return self.operators.last().map_or(Ok(value), |open| Err(unclosed(open)));
            }
            let mut operator = self.infix()?;
            match operator.text {
                "?" => {
                    value = self.reduce(value, CHOICE + 1);
                    operator.precedence = OPEN;
                }
                ":" => {
                    value = self.reduce(value, OPEN + 1);
                    self.close("?", operator.site, "this `:` has no `?`")?;
                }
                _ => value = self.reduce(value, operator.precedence),
            }
            self.values.push(value);
            self.wait(operator)?;
        }
    }

    /// Takes the marks that spell `text`, if they were written side by side.
    fn eat(&mut self, text: &str) -> Option<Site> {
        let (marks, rest) = self.tokens.split_at_checked(text.len())?;
        let fits = |(at, mark): (usize, &Token)| {
            mark.is(&text[at..=at]) && (at == 0 || mark.gap == Gap::None)
        };
        marks.iter().enumerate().all(fits).then(|| {
            self.tokens = rest;
            marks[0].site.through(marks[text.len() - 1].site)
        })
    }

    fn expected(&self, wanted: &str) -> Problem {
        Problem::expected(wanted, self.tokens.first(), self.end)
    }

    fn infix(&mut self) -> Outcome<Operator> {
        let found = INFIX.into_iter().find_map(|(text, precedence)| {
            Some(Operator { text, precedence, site: self.eat(text)? })
        });
        found.ok_or_else(|| {
            let help = self.tokens[0].is("=").then(|| "to compare, write `==`".to_owned());
            self.expected("an operator").with_any_help(help)
        })
    }

    fn wait(&mut self, operator: Operator) -> Outcome<()> {
        if self.operators.len() == MAX_CONDITION_DEPTH {
            return Err(Problem::limit(
                operator.site,
                "nesting in a condition",
                MAX_CONDITION_DEPTH,
            ));
        }
        self.operators.push(operator);
        Ok(())
    }

    fn close(&mut self, opener: &str, site: Site, stray: &str) -> Outcome<()> {
        match self.operators.pop() {
            Some(open) if open.text == opener => Ok(()),
            Some(open) if open.text == "?" => Err(unclosed(&open)),
            _ => Err(Problem::error(site, stray)),
        }
    }

    /// Applies the waiting operators of at least `precedence`, with `right` as the last operand.
    fn reduce(&mut self, mut right: Value, precedence: u8) -> Value {
        while let Some(operator) = self.operators.pop_if(|top| top.precedence >= precedence) {
            let mut pop = || self.values.pop().unwrap_or_default();
            right = match operator.precedence {
                PREFIX => prefix(operator, right),
                CHOICE => {
                    let (middle, test) = (pop(), pop());
                    let chosen = if test.is_true() { middle } else { right };
                    let is_unsigned = middle.integer.is_unsigned || right.integer.is_unsigned;
                    test.joined(chosen, Integer { is_unsigned, ..chosen.integer })
                }
                _ => infix(operator, pop(), right),
            };
        }
        right
    }

    fn take(&mut self, kind: Kind) -> Option<&'c Token> {
        self.tokens.first().filter(|token| token.kind == kind)?;
        self.tokens.split_off_first()
    }

    fn operand(&mut self) -> Outcome<Integer> {
        if let Some(token) = self.take(Kind::Number) {
            let shown = || quoted(&token.text);
            let value = constant::number(&token.text)
                .map_err(|cause| Problem::error(token.site, format!("{} {cause}", shown())))?;
            if constant::is_deceptive_octal(&token.text, value) {
                let message = format!("{} is octal in a condition: it is {}", shown(), value.bits);
                let help = "write `0o` for octal, or drop the leading zeros for decimal";
                self.problems.report(Problem::warning(token.site, message).with_help(help));
            }
            return Ok(value);
        }
        match self.take(Kind::Name) {
            Some(name) if self.scanner.same_name(&name.text, "defined") => self.defined(),
            Some(name) if self.tokens.first().is_some_and(|next| next.is("(")) => {
                let message = format!("{} is not a macro with parameters", quoted(&name.text));
                Err(Problem::error(name.site, message))
            }
            Some(name) => Ok(Integer::signed(self.scanner.same_name(&name.text, "true"))),
            None => self.character().ok_or_else(|| self.expected("an integer or a name")),
        }
    }

    fn defined(&mut self) -> Outcome<Integer> {
        let has_parenthesis = self.eat("(").is_some();
        let name = self.take(Kind::Name).ok_or_else(|| self.expected("the name of a macro"))?;
        if has_parenthesis && self.eat(")").is_none() {
            return Err(self.expected("`)`"));
        }
        Ok(Integer::signed(self.macros.get(&name.text).is_some()))
    }

    /// `'a'` is several tokens where `'` is no quote of the user's language.
    fn character(&mut self) -> Option<Integer> {
        (1..=self.tokens.len().min(4)).find_map(|length| {
            let value = constant::character(&spelled(&self.tokens[..length]))?;
            self.tokens = &self.tokens[length..];
            Some(value)
        })
    }
}

fn unclosed(open: &Operator) -> Problem {
    let closer = if open.text == "(" { ")" } else { ":" };
    Problem::error(open.site, format!("this `{}` has no `{closer}`", open.text))
}

fn prefix(operator: Operator, value: Value) -> Value {
    let integer = match operator.text {
        "-" => return infix(operator, Value::default(), value),
        "!" => Integer::signed(!value.is_true()),
        "~" => Integer { bits: !value.integer.bits, ..value.integer },
        _ => value.integer,
    };
    Value { integer, ..value }
}

fn infix(operator: Operator, left: Value, right: Value) -> Value {
    let is_shift = matches!(operator.text, "<<" | ">>");
    let is_unsigned = left.integer.is_unsigned || right.integer.is_unsigned && !is_shift;
    let [a, b] = [left, right].map(|side| Integer { is_unsigned, ..side.integer }.exact());
    let truth = |holds: bool| left.joined(right, Integer::signed(holds));
    let exact = match operator.text {
        "&&" if !left.is_true() => return left.joined(left, Integer::signed(false)),
        "||" if left.is_true() => return left.joined(left, Integer::signed(true)),
        "&&" | "||" => return truth(right.is_true()),
        "," => return left.joined(right, right.integer),
        "<" => return truth(a < b),
        ">" => return truth(a > b),
        "<=" => return truth(a <= b),
        ">=" => return truth(a >= b),
        "==" => return truth(a == b),
        "!=" => return truth(a != b),
        "/" | "%" if b == 0 => {
            let value = left.joined(right, Integer { bits: 0, is_unsigned });
            return Value { zero_divisor: value.zero_divisor.or(Some(operator.site)), ..value };
        }
        "/" => a / b,
        "%" => a % b,
        "*" => a.wrapping_mul(b),
        "+" => a + b,
        "-" => a - b,
        "&" => a & b,
        "^" => a ^ b,
        "|" => a | b,
        _ => {
            // A negative count shifts the other way.
            let count = right.integer.exact();
            let distance = count.unsigned_abs().min(64);
            if (operator.text == "<<") == (count >= 0) { a << distance } else { a >> distance }
        }
    };
    let integer = Integer { bits: exact as u64, is_unsigned };
    let value = left.joined(right, integer);
    let overflow = (!is_unsigned && integer.exact() != exact).then_some(operator.site);
    Value { overflow: value.overflow.or(overflow), ..value }
}
