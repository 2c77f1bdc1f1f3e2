//! Finds values for the open tokens of a line, so that all that its actions ask of them holds.
//!
//! It undoes the operators to get good guesses, and tries each guess on every condition. So it can
//! miss a solution, but never gives a wrong one.

use std::rc::Rc;

use mltg_runtime::layout::StoreId;
use mltg_runtime::layout::arithmetic::{Binary, Compare};
use mltg_runtime::tables::Terminal;

use super::syntax::Table;
use super::term::{HoleId, Operator, Term};

/// The values that one call may try.
const MOST_TRIES: usize = 6000;

/// Where no guess holds, the numbers below this are tried in turn.
const SMALL_NUMBERS: i128 = 260;

#[derive(Clone)]
pub struct Hole {
    pub role: Role,
    pub terminal: Terminal,
    /// What the actions strip from the token's text.
    pub prefix: Rc<str>,
    pub suffix: Rc<str>,
    /// A value with which all conditions so far hold.
    pub value: i128,
    /// The text between the prefix and the suffix, once that is chosen.
    pub text: Option<Rc<str>>,
    /// The width of the field that it goes into, or 0.
    pub width: u32,
}

#[derive(Clone)]
pub enum Role {
    /// A facility, or a rule that is like one.
    Member(Rc<Table>),
    Numeral,
    /// The argument of `number`, with its radix.
    Digits(u32),
    /// No action has asked for its meaning.
    Name,
    /// A label, whose value is an address below the number.
    Label(StoreId, usize),
    /// A name that a line of its own defines.
    Constant,
    /// A name that this line defines.
    Defined,
}

#[derive(Clone, Default)]
pub struct Unknowns {
    pub holes: Vec<Hole>,
    /// None of them may be 0.
    conditions: Vec<Term>,
}

/// Some bits of a number: their values, and which they are.
type Bits = (i128, i128);

impl Unknowns {
    pub fn add(&mut self, role: Role, terminal: Terminal) -> HoleId {
        let (value, kind) = match &role {
            Role::Member(table) => (table.members[0].code, 2 * table.index + 1),
            _ => (0, 2 * terminal.index()),
        };
        let (prefix, suffix) = Default::default();
        self.holes.push(Hole { role, terminal, prefix, suffix, value, text: None, width: 0 });
        HoleId(self.holes.len() - 1, kind)
    }

    pub fn value(&self, term: &Term) -> Option<i128> {
        term.value(&|hole| Some(self.holes[hole.0].value))
    }

    /// Adds `condition`, and says whether it can hold. `wish` is an equation that only gives
    /// guesses, and `near` the address that labels should lie close to.
    pub fn require(&mut self, condition: Term, wish: Option<Term>, near: usize) -> bool {
        if let Term::Known(value) = condition {
            return value != 0;
        }
        let holds = wish.is_none() && self.value(&condition).is_some_and(|value| value != 0);
        let mut open = condition.holes();
        self.conditions.push(condition);
        if holds {
            return true;
        }
        let mut next = 0;
        while let Some(&hole) = open.get(next) {
            next += 1;
            for other in self.conditions.iter().filter(|it| it.has(hole)).flat_map(Term::holes) {
                if !open.contains(&other) {
                    open.push(other);
                }
            }
        }
        // What has few values goes first, and numbers make up the rest.
        let is_alone =
            |hole: usize| self.conditions.iter().any(|it| it.is_equation() && it.holes() == [hole]);
        open.sort_by_cached_key(|&hole| {
            (!is_alone(hole), !matches!(self.holes[hole].role, Role::Member(_)), hole)
        });
        Solver { unknowns: self, open, wish, near: near as i128, tries: 0 }.assign(0)
    }
}

struct Solver<'a> {
    unknowns: &'a mut Unknowns,
    open: Vec<usize>,
    wish: Option<Term>,
    near: i128,
    tries: usize,
}

impl Solver<'_> {
    fn assign(&mut self, done: usize) -> bool {
        let Some(&hole) = self.open.get(done) else { return true };
        let later = &self.open[done + 1..];
        let is_ready = |term: &&Term| term.has(hole) && !later.iter().any(|&it| term.has(it));
        let ready: Vec<Term> = self.unknowns.conditions.iter().filter(is_ready).cloned().collect();
        for value in self.candidates(done) {
            self.tries += 1;
            if self.tries > MOST_TRIES {
                return false;
            }
            self.unknowns.holes[hole].value = value;
            let holds = |term| self.unknowns.value(term).is_some_and(|value| value != 0);
            if ready.iter().all(holds) && self.assign(done + 1) {
                return true;
            }
        }
        false
    }

    fn candidates(&self, done: usize) -> Vec<i128> {
        let (hole, later) = (self.open[done], &self.open[done + 1..]);
        let holes = &self.unknowns.holes;
        let range = match &holes[hole].role {
            Role::Member(table) => {
                let mut codes: Vec<i128> = table.members.iter().map(|it| it.code).collect();
                // A list of facilities seldom names one twice.
                codes.sort_by_key(|&code| {
                    self.open[..done].iter().any(|&it| holes[it].value == code)
                });
                return codes;
            }
            Role::Label(_, size) => 0..=*size as i128 - 1,
            Role::Digits(_) | Role::Defined => i128::MIN..=i128::MAX,
            _ => 0..=i128::MAX,
        };
        let others = |it: HoleId| Some(if later.contains(&it.0) { 0 } else { holes[it.0].value });
        let (mut guesses, mut constants, mut merged) = (Vec::new(), Vec::new(), (0, 0));
        let conditions = self.unknowns.conditions.iter().filter(|it| it.has(hole));
        for (condition, is_wish) in
            self.wish.iter().map(|it| (it, true)).chain(conditions.map(|it| (it, false)))
        {
            let mut is_exact = !is_wish && !later.iter().any(|&it| condition.has(it));
            if let Some((value, mask)) = undo(condition, (1, -1), hole, &others, &mut is_exact) {
                if is_exact {
                    return Vec::from_iter(Some(value).filter(|value| range.contains(value)));
                }
                merged = (merged.0 | value & mask & !merged.1, merged.1 | mask);
                guesses.push(value & mask);
            }
            condition.each_leaf(&mut |leaf| {
                if let &Term::Known(value) = leaf {
                    constants.extend([value, value.saturating_add(1), value.saturating_sub(1)]);
                }
            });
        }
        let (value, mask) = merged;
        let mut all = Vec::new();
        if let Role::Label(..) = holes[hole].role {
            // The bits that the word does not hold most likely come from its own address.
            let (close, page) = (value | self.near & !mask, mask.saturating_add(1).max(0));
            all.extend([close, close.saturating_sub(page), close.saturating_add(page)]);
            all.sort_by_key(|address| address.abs_diff(self.near));
        }
        all.push(value);
        all.extend(guesses);
        all.extend(constants.iter().map(|constant| value | constant & !mask));
        all.extend(constants);
        let free = (!mask).trailing_zeros().min(100);
        all.extend((1..16).map(|high| value | high << free));
        all.extend(0..SMALL_NUMBERS);
        all.extend((8..64).map(|shift| 1 << shift));
        all.retain(|value| range.contains(value));
        all
    }
}

/// The bits that `hole` should have, for `term` to have the `wanted` ones. `is_exact` is cleared
/// unless no other value can do.
fn undo(
    term: &Term,
    wanted: Bits,
    hole: usize,
    others: &impl Fn(HoleId) -> Option<i128>,
    is_exact: &mut bool,
) -> Option<Bits> {
    let Term::Operation(operation) = term else { return Some(wanted) };
    let (value, mask) = wanted;
    let is_left = operation.left.has(hole);
    let (inner, other) = match is_left {
        true => (&operation.left, &operation.right),
        false => (&operation.right, &operation.left),
    };
    if other.has(hole) {
        // Such as `n[3:0] << 4 | n[7:4]`: each side tells some bits.
        *is_exact = false;
        let sides = [inner, other].map(|side| undo(side, wanted, hole, others, is_exact));
        let merge = |a: Bits, b: Bits| (a.0 & a.1 | b.0 & b.1, a.1 | b.1);
        return sides.into_iter().flatten().reduce(merge);
    }
    let known = other.value(others)?;
    // A carry can pass through all bits below the highest that is wanted.
    let low = if mask < 0 { -1 } else { i128::MAX.checked_shr(mask.leading_zeros() - 1)? };
    let count = || u32::try_from(known).ok().filter(|count| *count < 127);
    *is_exact &= matches!(
        operation.operator,
        Operator::Compare(Compare::Eq) | Operator::Binary(Binary::Add | Binary::Sub | Binary::Xor)
    );
    let inner_wanted = match (operation.operator, is_left) {
        (Operator::Compare(Compare::Eq), _) if value == 1 => (known, -1),
        (Operator::Compare(Compare::Ne), _) if value == 0 => (known, -1),
        (Operator::Compare(_), _) => return None,
        (Operator::Min | Operator::Max, _) => wanted,
        (Operator::Ones, _) => (Binary::Shl.apply(1, value)? - 1, -1),
        (Operator::Binary(operator), _) => match (operator, is_left) {
            (Binary::Add, _) => (value.wrapping_sub(known), low),
            (Binary::Sub, true) => (value.wrapping_add(known), low),
            (Binary::Sub, false) => (known.wrapping_sub(value), low),
            (Binary::Xor, _) => (value ^ known, mask),
            (Binary::And, _) => (value, mask & known),
            (Binary::Or, _) => (value & !known, mask & !known),
            (Binary::Mul, _) => {
                (value.checked_div(known)?, mask >> known.trailing_zeros().min(127))
            }
            (Binary::Div, true) if known.count_ones() == 1 && known > 0 => {
                (value.checked_mul(known)?, mask << known.trailing_zeros())
            }
            (Binary::Div, true) => (value.checked_mul(known)?, -1),
            (Binary::Div, false) => (known.checked_div(value)?, -1),
            (Binary::Rem, true) if known.count_ones() == 1 && known > 0 => {
                (value, mask & (known - 1))
            }
            (Binary::Rem, _) => wanted,
            (Binary::Shl, true) => (value >> count()?, mask >> count()?),
            (Binary::Shr, true) => (value << count()?, mask << count()?),
            (Binary::Shl, false) => (value.checked_div(known)?.trailing_zeros().into(), -1),
            (Binary::Shr, false) => (known.checked_div(value)?.checked_ilog2()?.into(), -1),
        },
    };
    undo(inner, inner_wanted, hole, others, is_exact)
}
