//! A compiled parser gives the counts that the interpreter gives.
#![cfg(feature = "tools")]

use mltg::coverage::{Coverage, Sampler, Settings};

mltg::mltg_grammar! {
    grammar lists;
    syntax {
        -> List;
        -> Item;
        List -> "[" Item ** "," "]" "!"?;
        Item -> List | ("-" | "+")? $NUM;
    }
}

mltg::mltg_grammar! {
    grammar lamp;
    facilities { Colour { red = 1, green = 2 } }
    fields { store Control[4]: 2 { colour[1:0]; } }
    syntax {
        -> Program;
        Program -> (c:Colour { assert(here() < 2, "too long"); colour = c; emit(); })*;
    }
}

fn report(coverage: &Coverage) -> String {
    coverage.report().unwrap().to_json()
}

#[test]
fn an_observer_counts_as_the_command_does() {
    let sampler = Sampler::new(lists::DESCRIPTION).unwrap().size(20);
    let settings = Settings::new().order(1).separate(["Item"]);
    let [observed, parsed] =
        [(); 2].map(|()| Coverage::with(lists::DESCRIPTION, &settings).unwrap());
    for seed in 0..30 {
        let sample = if seed % 3 == 0 { sampler.near_miss(seed) } else { sampler.sentence(seed) };
        let (name, text) = (seed.to_string(), sample.unwrap().text().into_owned());
        let outcome = lists::Parser::new().observe(&mut observed.observer(&name)).parse(&text);
        assert_eq!(outcome.is_err(), seed % 3 == 0, "{text}");
        parsed.add(&name, &text).unwrap();
    }
    lists::Parser::new().observe(&mut observed.observer("1.Item.txt")).parse_item("-1").unwrap();
    parsed.add("1.Item.txt", "-1").unwrap();
    assert_eq!(report(&observed), report(&parsed));
}

#[test]
fn one_observer_can_watch_several_parses() {
    let coverage = Coverage::new(lists::DESCRIPTION).unwrap();
    let mut observer = coverage.observer("all");
    for input in ["[]", "[1 1]", "[]!"] {
        _ = lists::Parser::new().observe(&mut observer).parse(input);
    }
    drop(observer);
    assert_eq!(coverage.report().unwrap().covered(), 3);
}

#[test]
fn an_assembler_gives_its_messages_and_fields() {
    let [observed, parsed] = [(); 2].map(|()| Coverage::new(lamp::DESCRIPTION).unwrap());
    for source in ["red red", "red green red"] {
        let mut observer = observed.observer(source);
        if let Ok(assembly) = lamp::Parser::new().observe(&mut observer).assemble(source) {
            observer.assembled(&assembly);
        }
        parsed.add(source, source).unwrap();
    }
    assert_eq!(report(&observed), report(&parsed));
    let text = observed.report().unwrap().to_string();
    assert!(text.contains("1 of 1 raised") && text.contains("never 0, 2, 3"), "{text}");
}

#[test]
fn the_wrong_description_is_noticed() {
    let coverage = Coverage::new(lamp::DESCRIPTION).unwrap();
    lists::Parser::new().observe(&mut coverage.observer("a")).parse("[]").unwrap();
    assert!(
        coverage.report().unwrap_err().to_string().contains("does not come from this description")
    );
}
