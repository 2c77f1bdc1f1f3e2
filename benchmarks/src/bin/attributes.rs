//! Attribute evaluation beside a recursive walk, written by hand, of the `Tree` of the same input.
//!
//! "After parsing" runs from the parser's last reduction, or from the finished `Tree`, until the
//! result is there and the tree is freed.

use std::collections::HashMap;
use std::hint::black_box;

use fastrand::Rng;
use mltg::{Node, Observer, RuleEvent};
use mltg_benchmarks::{Goal, Race, Table, Timing, cpu_seconds};

const ROUNDS: usize = 30;
const BY_HAND: &str = "a walk by hand";

type Names<'a> = HashMap<&'a str, i64>;

mltg::mltg_grammar! {
    // With almost nothing to compute, it shows the evaluator's own cost.
    grammar sums;
    attributes {
        inherited depth: i64 for Expr;
        synthesized value: i64 for Top, Expr;
    }
    syntax {
        -> Top;
        Top -> e:Expr where { e.depth = 0; self.value = e.value; };
        Expr -> "(" a:Expr "+" b:Expr ")" where {
                    a.depth = self.depth + 1;
                    b.depth = self.depth + 1;
                    self.value = a.value + b.value;
                }
              | n:$ID where { self.value = self.depth * n.len() as i64; };
    }
}

mltg::mltg_grammar! {
    grammar lets;
    attributes {
        #[copy]
        inherited names: Names<'input> for Let, Expr;
        synthesized out: Names<'input> for Let;
        synthesized value: i64 for Top, Expr;
    }
    syntax {
        -> Top;
        Top -> items:Let* where {
            items.names = thread(Names::new(), items.out);
            self.value = after(items.names).values().sum();
        };
        Let -> name:$ID "=" e:Expr ";" where {
            self.out = { let mut names = self.names; names.insert(name, e.value); names };
        };
        Expr -> "(" a:Expr "+" b:Expr ")" where { self.value = (a.value + b.value) % 1009; }
              | name:$ID where { self.value = self.names.get(name).copied().unwrap_or(1); };
    }
}

fn sum(node: Node<'_, '_, sums::Kind>, depth: i64) -> i64 {
    let mut children = node.children();
    let first = children.next().unwrap();
    match children.next() {
        Some(left) => sum(left, depth + 1) + sum(children.nth(1).unwrap(), depth + 1),
        None => depth * first.text().len() as i64,
    }
}

fn value(node: Node<'_, '_, lets::Kind>, names: &Names<'_>) -> i64 {
    let mut children = node.children();
    let first = children.next().unwrap();
    match children.next() {
        Some(left) => (value(left, names) + value(children.nth(1).unwrap(), names)) % 1009,
        None => names.get(first.text()).copied().unwrap_or(1),
    }
}

fn total(root: Node<'_, '_, lets::Kind>) -> i64 {
    let mut names = Names::new();
    for item in root.children() {
        let mut parts = item.children();
        names.insert(parts.next().unwrap().text(), value(parts.nth(1).unwrap(), &names));
    }
    names.values().sum()
}

/// It has no blanks, which the walk would have to step over.
fn expression(rng: &mut Rng, leaves: usize) -> String {
    if leaves == 1 {
        return format!("v{}", rng.usize(..1000));
    }
    let left = rng.usize(1..leaves);
    format!("({}+{})", expression(rng, left), expression(rng, leaves - left))
}

/// Reads the clock when the parser has found the root.
struct Clock(f64);

impl Observer for Clock {
    fn reduce(&mut self, rule: &RuleEvent<'_>) {
        if rule.name == "Top" {
            self.0 = cpu_seconds();
        }
    }
}

macro_rules! race {
    ($grammar:ident, $text:expr, $walk:expr) => {{
        let (text, walk): (&str, fn(Node<'_, '_, $grammar::Kind>) -> i64) = (&$text, $walk);
        let evaluated = || {
            let mut clock = Clock(0.0);
            let value = $grammar::Parser::new().observe(&mut clock).evaluate(text).unwrap().value;
            (value, cpu_seconds() - clock.0)
        };
        let walked = || {
            let tree = $grammar::tree(text);
            let start = cpu_seconds();
            let value = black_box(walk(tree.root()));
            drop(tree);
            (value, cpu_seconds() - start)
        };
        Race::new(ROUNDS)
            .self_timed("MLTG", evaluated)
            .self_timed(BY_HAND, walked)
            .entry("MLTG", || $grammar::evaluate(black_box(text)).unwrap().value)
            .entry(BY_HAND, || walk($grammar::tree(black_box(text)).root()))
            .run()
            .1
    }};
}

fn main() {
    let mut rng = Rng::with_seed(1);
    let nested = expression(&mut rng, 250_000);
    let items: String = (0..50_000)
        .map(|index| format!("v{}={};", index % 1000, expression(&mut rng, 1 + index % 9)))
        .collect();
    let rows: [(&str, Vec<Timing>); 2] = [
        ("Depths in a sum", race!(sums, nested, |root| sum(root.children().next().unwrap(), 0))),
        ("A threaded table", race!(lets, items, total)),
    ];
    let heads = ["Work", "After parsing", "By hand", "Times", "With parsing", "By hand", "Times"];
    let mut table = Table::new("Attributes on 500,000 nodes", heads);
    for (work, timings) in &rows {
        let cells = |pair: &[Timing]| {
            [
                pair[0].to_string(),
                pair[1].to_string(),
                format!("{:.2}", pair[0].best / pair[1].best),
            ]
        };
        table.row([(*work).to_owned()].into_iter().chain(timings.chunks(2).flat_map(cells)));
    }
    println!("{table}");
    for (work, timings) in &rows {
        Goal::faster(
            &format!("Attributes: {}", work.to_lowercase()),
            &timings[0],
            &timings[1],
            1.0 / 3.0,
        )
        .record();
    }
}
