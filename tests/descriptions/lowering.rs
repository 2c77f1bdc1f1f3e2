//! Random alternatives against a matcher that walks them as they are written.

use fastrand::Rng;

use crate::{assemble, compile};

const TOKENS: usize = 14;
/// Stands for a string, which is bound somewhere in the alternative and read at its end.
const KEPT: usize = 99;

enum Part {
    Token(usize),
    /// A rule with an action, and its one token.
    Rule(usize),
    Action(usize),
    Group(Vec<Vec<Part>>),
    Repeat(Box<Part>, usize, Option<usize>),
}

fn part(random: &mut Rng, depth: usize) -> Part {
    match random.usize(..if depth == 0 { 5 } else { 11 }) {
        0..3 => Part::Token(random.usize(..TOKENS)),
        3 => Part::Rule(random.usize(..TOKENS)),
        4 => Part::Action(random.usize(..100)),
        5 | 6 => {
            Part::Group((0..random.usize(1..4)).map(|_| sequence(random, depth - 1, 3)).collect())
        }
        _ => {
            let (least, most) = [
                (0, Some(1)),
                (0, Some(1)),
                (0, Some(1)),
                (0, None),
                (1, None),
                (2, None),
                (1, Some(3)),
            ][random.usize(..7)];
            let mut pass = sequence(random, depth - 1, 2);
            pass.insert(random.usize(..=pass.len()), Part::Token(random.usize(..TOKENS)));
            Part::Repeat(Box::new(Part::Group(vec![pass])), least, most)
        }
    }
}

fn sequence(random: &mut Rng, depth: usize, most: usize) -> Vec<Part> {
    (0..random.usize(..=most)).map(|_| part(random, depth)).collect()
}

/// Odd actions use the name that the alternative binds first.
fn write(parts: &[Part]) -> String {
    let write_part = |part: &Part| match part {
        Part::Token(KEPT) => "kept:$STR".to_owned(),
        Part::Token(token) => format!("\"t{token}\""),
        Part::Rule(token) => format!("R{token}"),
        Part::Action(n) => format!(
            "{{ log = log + format(\" {{}}\", {n}{}); }}",
            if n % 2 == 1 { " + first" } else { "" }
        ),
        Part::Group(ways) => {
            format!("({})", ways.iter().map(|way| write(way)).collect::<Vec<_>>().join(" | "))
        }
        Part::Repeat(inner, least, most) => {
            let inner = write(std::slice::from_ref(inner));
            match (least, most) {
                (0, Some(1)) => format!("{inner}?"),
                (_, Some(most)) => format!("{inner}[{least}..={most}]"),
                _ => format!("{inner}[{least}..]"),
            }
        }
    };
    if parts.is_empty() {
        "@".to_owned()
    } else {
        parts.iter().map(write_part).collect::<Vec<_>>().join(" ")
    }
}

/// Every way in which `part` can go on from a position and a log.
fn matches(part: &Part, input: &[usize], (at, log): (usize, String)) -> Vec<(usize, String)> {
    let all = |part: &Part, states: Vec<_>| {
        states.into_iter().flat_map(|state| matches(part, input, state)).collect::<Vec<_>>()
    };
    match part {
        Part::Token(token) | Part::Rule(token) if input.get(at) != Some(token) => Vec::new(),
        Part::Token(_) => vec![(at + 1, log)],
        Part::Rule(token) => vec![(at + 1, format!("{log} r{token}"))],
        Part::Action(n) => vec![(at, format!("{log} {}", n + n % 2 * 1000))],
        Part::Group(ways) => ways
            .iter()
            .flat_map(|way| {
                way.iter().fold(vec![(at, log.clone())], |states, part| all(part, states))
            })
            .collect(),
        Part::Repeat(inner, least, most) => {
            let passes = std::iter::successors(Some(vec![(at, log)]), |states| {
                Some(all(inner, states.clone())).filter(|it| !it.is_empty())
            });
            passes.take(most.map_or(usize::MAX, |most| most + 1)).skip(*least).flatten().collect()
        }
    }
}

fn sample(part: &Part, random: &mut Rng, input: &mut Vec<usize>) {
    match part {
        Part::Token(token) | Part::Rule(token) => input.push(*token),
        Part::Action(_) => {}
        Part::Group(ways) => {
            ways[random.usize(..ways.len())].iter().for_each(|part| sample(part, random, input))
        }
        Part::Repeat(inner, least, most) => {
            (0..random.usize(*least..=most.unwrap_or(3))).for_each(|_| sample(inner, random, input))
        }
    }
}

#[test]
fn actions_run_as_the_alternative_is_written() {
    let mut random = Rng::with_seed(2);
    let (mut checked, mut with_tails) = (0, 0);
    for round in 0..400 {
        let mut parts = sequence(&mut random, 2, 4);
        if round % 2 == 0 {
            for token in TOKENS..TOKENS + 8 {
                let option = Part::Group(vec![
                    [Part::Token(token)].into_iter().chain(sequence(&mut random, 0, 1)).collect(),
                ]);
                parts.insert(
                    random.usize(..=parts.len()),
                    Part::Repeat(Box::new(option), 0, Some(1)),
                );
            }
        }
        parts.insert(random.usize(..=parts.len()), Part::Token(KEPT));
        let rules: String = (0..TOKENS)
            .map(|token| format!("R{token} -> \"t{token}\" {{ log = log + \" r{token}\"; }};"))
            .collect();
        let text = format!(
            "grammar g; vars {{ log = \"\"; }} syntax {{ -> S; S -> first:$NUM {} {{ note(\"{{log}} {{kept}}\"); }}; {rules} }}",
            write(&parts)
        );
        let Some(description) = compile(&text).0 else { continue };
        checked += 1;
        with_tails += usize::from(!description.roles().is_empty());
        let whole = Part::Group(vec![parts]);
        for trial in 0..12 {
            let mut input = Vec::new();
            sample(&whole, &mut random, &mut input);
            if trial % 3 == 0 {
                input.insert(random.usize(..=input.len()), random.usize(..TOKENS));
            }
            let ends = matches(&whole, &input, (0, String::new()))
                .into_iter()
                .filter(|(at, _)| *at == input.len());
            let expected: Vec<String> = ends.map(|(_, log)| log + " \"t99\"").collect();
            let source = input
                .iter()
                .fold("1000".to_owned(), |source, token| format!("{source} t{token}"))
                .replace("t99", "\"t99\"");
            let found = assemble(&description, &source)
                .map(|assembly| assembly.messages()[0].message().to_owned());
            assert_eq!(Vec::from_iter(found.ok()), expected, "{source}\n{text}");
        }
    }
    assert!(checked > 150 && with_tails > 40, "{checked} grammars, {with_tails} with tails");
}
