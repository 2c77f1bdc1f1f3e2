//! Time and memory of generated parsers at ten times the input.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use mltg_benchmarks::{Inputs, Race, Table};

mltg::mltg_grammar!(include "grammars/json.mltg");

mltg::mltg_grammar! {
    // In a run of `a`, a plain lexer reads to the end for each token.
    grammar backing;
    lexer { $LONG = r"a+b"; }
    syntax { -> Run; Run -> ("a" | $LONG)*; }
}

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: each call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

fn main() {
    let heads = ["Input", "Time", "At ten times", "Heap, bytes", "At ten times"];
    let mut table = Table::new("Parsing at ten times the input", heads);
    let mut row = |name: &str, make: &dyn Fn(usize) -> String, accepts: fn(&str) -> bool| {
        let [small, large] = [1, 10].map(make);
        let (_, timings) =
            Race::new(9).entry("", || accepts(&small)).entry("", || accepts(&large)).run();
        let heap = |text: &str| {
            let before = HELD.load(Relaxed);
            PEAK.store(before, Relaxed);
            assert!(accepts(text), "{name} is refused");
            (PEAK.load(Relaxed) - before).to_string()
        };
        table.row([
            name.to_owned(),
            timings[0].to_string(),
            timings[1].to_string(),
            heap(&small),
            heap(&large),
        ]);
    };
    let is_json = |text: &str| json::parse(text).is_ok();
    let sample = Inputs::from_arguments().json().remove(0);
    row(&sample.name, &|times| format!("[{}]", vec![sample.text(); times].join(",")), is_json);
    row(
        "100,000 nested brackets",
        &|times| ["[", "]"].map(|it| it.repeat(100_000 * times)).concat(),
        is_json,
    );
    row("A string of 1 MB", &|times| format!("\"{}\"", "x".repeat(1_000_000 * times)), is_json);
    row("100,000 `a` for `a` and `a+b`", &|times| "a".repeat(100_000 * times), |text| {
        backing::parse(text).is_ok()
    });
    println!("{table}");
}
