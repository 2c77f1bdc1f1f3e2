use std::collections::BTreeSet;

use mltg::mltg_grammar;

use crate::brief;

type Set<'a> = BTreeSet<&'a str>;

mltg_grammar! {
    // `a -> b c;` is an edge from `a` to each of the others.
    grammar reach;
    attributes {
        #[circular(Set::new())]
        synthesized reached: Set<'input> for Graph;
        inherited known: Set<'input> for Edges;
        synthesized next: Vec<&'input str> for Edges;
    }
    syntax {
        -> Graph;
        Graph -> first:$ID ":" edges:Edges* where {
            edges.known = self.reached;
            self.reached = edges.next.into_iter().flatten().chain([first]).collect();
        };
        Edges -> from:$ID "->" to:$ID* end:"!"? ";" where {
            self.next = match self.known.contains(from) {
                true => to,
                false => {
                    if end.is_some() { error(from, "never reached") }
                    Vec::new()
                }
            };
        };
    }
}

#[test]
fn a_cycle_settles_at_its_least_fixed_point() {
    let reached =
        reach::evaluate("a: c -> d a; b -> c !; x -> y; a -> b; y -> x;").unwrap().reached;
    assert_eq!(reached, Set::from(["a", "b", "c", "d"]));
    assert_eq!(reach::evaluate("a:").unwrap().reached, Set::from(["a"]));
}

#[test]
fn only_the_last_round_reports_errors() {
    assert_eq!(
        brief(reach::evaluate("a: b -> c !; a -> b; x -> y !;").unwrap_err()),
        ["1:22 never reached"]
    );
}

#[test]
fn a_cycle_may_be_long() {
    assert_eq!(
        reach::evaluate(&format!("a: {}", "a -> b;".repeat(30_000))).unwrap().reached.len(),
        2
    );
}

mltg_grammar! {
    grammar restless;
    attributes {
        #[circular(0)]
        synthesized count: u32 for Loop;
    }
    syntax {
        -> Loop;
        Loop -> "to" n:$NUM where { self.count = (self.count + 1).min(n.parse().unwrap()); }
              | "flip" where { self.count = 1 - self.count; };
    }
}

#[test]
fn an_attribute_that_does_not_settle_is_named() {
    assert_eq!(restless::evaluate("to 500").unwrap().count, 500);
    assert_eq!(
        brief(restless::evaluate(" flip").unwrap_err()),
        ["1:2 `Loop.count` does not settle: it still changes after the limit on rounds, 10000"]
    );
}

mltg::mltg_grammar! {
    grammar ring;
    attributes { #[circular(8)] inherited seen: u32 for Item; synthesized all: u32 for Ring, Item; }
    syntax {
        -> Ring;
        Ring -> items:Item* where {
            items.seen = thread(after(items.seen), items.all);
            self.all = after(items.seen);
            if self.all > 15 { error(items, "too much") }
        };
        Item -> n:$NUM where { self.all = self.seen | n.parse::<u32>().unwrap(); };
    }
}

#[test]
fn a_thread_in_a_ring_starts_from_its_start_value_even_if_it_is_empty() {
    assert_eq!(["1 2", ""].map(|text| ring::evaluate(text).unwrap().all), [11, 8]);
    assert_eq!(ring::evaluate(" 1 16 ").err().unwrap()[0].span(), 1..5);
}
