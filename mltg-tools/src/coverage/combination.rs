//! Combinations: how many a rule has, how they follow each other, and how they are written.
//!
//! A combination is the choices made on a way through a rule, in order: the alternative at each
//! fork, and 0 or 1 for no pass or a pass of a repetition. Above order 0, each rule on the way adds
//! a combination of its own, one order lower.

use mltg_grammar::grammar::InstanceId;
use mltg_runtime::tables::Terminal;
use num_bigint::BigUint;

use super::Refusal;
use super::model::{Model, Point};

/// The largest complexity that is worked out.
const MOST_BITS: u64 = 1 << 20;
/// The longest combination that is listed as a gap.
const MOST_STEPS: usize = 10_000;

/// For each rule, C(`order`).
pub fn complexities(model: &Model, order: usize) -> Result<Vec<BigUint>, Refusal> {
    let mut rules = vec![BigUint::from(1u8); model.rules.len()];
    for _ in 0..=order {
        let mut ways: Vec<BigUint> = Vec::with_capacity(model.points.len());
        for point in &model.points {
            let count = match *point {
                Point::End => 1u8.into(),
                Point::Token(_, next) => ways[next.index()].clone(),
                Point::Rule(rule, next) => &rules[rule.index()] * &ways[next.index()],
                Point::Fork(ref all) => all.iter().map(|way| &ways[way.index()]).sum(),
                Point::Between(id) => ways[model.repetition(id).after.index()].clone(),
                Point::Open(id) => {
                    let repetition = model.repetition(id);
                    let none = (repetition.bounds.least == 0).then_some(repetition.after);
                    none.into_iter().chain([repetition.body]).map(|way| &ways[way.index()]).sum()
                }
            };
            if count.bits() > MOST_BITS {
                let message = format!(
                    "at order {order} a complexity passes the limit on its size, {MOST_BITS} bits"
                );
                return Err(Refusal::new(message).with_help("choose a lower order"));
            }
            ways.push(count);
        }
        rules = model.rule_ids().map(|rule| ways[model.entry(rule).index()].clone()).collect();
    }
    Ok(rules)
}

/// What a way through a rule meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Token(Terminal),
    /// A rule that stands for any of its combinations.
    Rule(InstanceId),
    /// A rule whose steps follow, up to `Leave`.
    Enter(InstanceId),
    Leave,
    Pass,
    PassEnd,
}

/// Goes through `rule`. `choose` gets the least and the greatest choice that there is. It is false
/// if there was no choice, or the way has more than `most_steps`.
fn walk(
    model: &Model,
    rule: InstanceId,
    (order, most_steps): (usize, usize),
    mut choose: impl FnMut(u32, u32) -> Option<u32>,
    mut meet: impl FnMut(Step),
) -> bool {
    let (mut at, mut returns) = (model.entry(rule), Vec::new());
    for _ in 0..most_steps {
        at = match *model.point(at) {
            Point::End => {
                let Some(next) = returns.pop() else { return true };
                meet(Step::Leave);
                next
            }
            Point::Token(terminal, next) => {
                meet(Step::Token(terminal));
                next
            }
            Point::Rule(rule, next) if returns.len() == order => {
                meet(Step::Rule(rule));
                next
            }
            Point::Rule(rule, next) => {
                meet(Step::Enter(rule));
                returns.push(next);
                model.entry(rule)
            }
            Point::Fork(ref ways) => match choose(0, ways.len() as u32 - 1) {
                Some(way) => ways[way as usize],
                None => return false,
            },
            Point::Open(id) => {
                let repetition = model.repetition(id);
                match choose(u32::from(repetition.bounds.least > 0), 1) {
                    None => return false,
                    Some(0) => repetition.after,
                    _ => {
                        meet(Step::Pass);
                        repetition.body
                    }
                }
            }
            Point::Between(id) => {
                meet(Step::PassEnd);
                model.repetition(id).after
            }
        };
    }
    false
}

/// The steps of `choices`, unless they are no combination of `rule`.
pub fn steps(model: &Model, rule: InstanceId, order: usize, choices: &[u32]) -> Option<Vec<Step>> {
    let (mut rest, mut steps) = (choices.iter().copied(), Vec::new());
    let choose = |least, most| rest.next().filter(|choice| (least..=most).contains(choice));
    let is_whole = walk(model, rule, (order, usize::MAX), choose, |step| steps.push(step));
    (is_whole && rest.len() == 0).then_some(steps)
}

/// `"(" Decl[$ID {Attr}] ")"`: a rule's own combination in brackets, and a pass in braces.
pub fn spell(model: &Model, rule: InstanceId, order: usize, choices: &[u32]) -> String {
    let Some(steps) = steps(model, rule, order, choices) else { return "…".to_owned() };
    let (mut text, mut is_first) = (String::new(), true);
    for step in steps {
        match step {
            Step::Leave | Step::PassEnd if is_first => text.push('@'),
            Step::Leave | Step::PassEnd => {}
            _ if !is_first => text.push(' '),
            _ => {}
        }
        match step {
            Step::Token(terminal) => text += &model.spellings[terminal.index()],
            Step::Rule(rule) => text += &model.rule(rule).name,
            Step::Enter(rule) => text.extend([&model.rule(rule).name, "["]),
            Step::Leave => text.push(']'),
            Step::Pass => text.push('{'),
            Step::PassEnd => text.push('}'),
        }
        is_first = matches!(step, Step::Enter(_) | Step::Pass);
    }
    if is_first { "@".to_owned() } else { text }
}

/// The combinations of one alternative, in order. They end early at one that is too long.
pub fn all(
    model: &Model,
    rule: InstanceId,
    alternative: usize,
    order: usize,
) -> impl Iterator<Item = Vec<u32>> {
    let mut prefix = vec![alternative as u32];
    std::iter::from_fn(move || {
        let (mut choices, mut last_open) = (std::mem::take(&mut prefix), 0);
        if choices.is_empty() {
            return None;
        }
        let mut index = 0;
        let choose = |least, most| {
            if index == choices.len() {
                choices.push(least);
            }
            if choices[index] < most {
                last_open = index;
            }
            index += 1;
            Some(choices[index - 1])
        };
        if !walk(model, rule, (order, MOST_STEPS), choose, |_| {}) {
            return None;
        }
        if last_open > 0 {
            prefix = choices[..=last_open].to_vec();
            prefix[last_open] += 1;
        }
        Some(choices)
    })
}
