use fastrand::Rng;
use mltg_micro::place::{Cover, WordId, decoded};
use mltg_runtime::span::Span;

/// Each word's addresses as a set of bits.
fn address_sets(bits: u32, covers: &[Cover]) -> Vec<u128> {
    let set = |cover: &Cover| {
        (0..1 << bits).filter(|address| address & cover.mask == cover.value).map(|a| 1 << a).sum()
    };
    covers.iter().map(set).collect()
}

#[test]
fn agrees_with_comparing_sets_of_addresses() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        // Many words on few masks take the path that hashes.
        let (bits, count) = if seed % 3 == 0 { (7, 60) } else { (rng.u32(0..6), rng.u32(0..7)) };
        let masks: Vec<u32> = (0..rng.u32(1..5)).map(|_| rng.u32(0..1 << bits)).collect();
        let cover = |word| {
            let mask = *rng.choice(&masks).unwrap();
            Cover { mask, value: rng.u32(..) & mask, span: Span::at(word) }
        };
        let covers: Vec<Cover> = (0..count).map(cover).collect();
        let contents: Vec<bool> = (0..count).map(|_| rng.u32(0..count / 2 + 2) == 0).collect();
        let sets = address_sets(bits, &covers);
        let beats = |a: usize, b: usize| sets[a] != sets[b] && sets[a] & !sets[b] == 0;
        let conflict = |a: usize, b: usize| {
            sets[a] & sets[b] != 0 && contents[a] != contents[b] && !beats(a, b) && !beats(b, a)
        };
        let words = || 0..count as usize;
        match decoded("S", bits, &covers, |a, b| contents[a.index()] == contents[b.index()]) {
            Ok(winners) => {
                accepted += 1;
                assert!(words().all(|a| words().all(|b| !conflict(a, b))), "seed {seed}");
                assert_eq!(winners.len(), 1 << bits);
                for (address, winner) in winners.into_iter().enumerate() {
                    let here = words().filter(|&word| sets[word] >> address & 1 == 1);
                    let narrowest = here.min_by_key(|&word| sets[word].count_ones());
                    assert_eq!(winner.map(WordId::index), narrowest, "seed {seed}");
                }
            }
            Err(errors) => {
                refused += 1;
                for error in errors {
                    let pair = [error.span, error.related[0].span].map(|span| span.start as usize);
                    assert!(conflict(pair[0], pair[1]), "seed {seed}");
                    let first = (sets[pair[0]] & sets[pair[1]]).trailing_zeros();
                    assert!(error.message.contains(&format!("address {first:#x} ")), "seed {seed}");
                }
            }
        }
    }
    assert!(accepted > 500 && refused > 500, "{accepted} {refused}");
}

#[test]
fn a_conflict_shows_what_each_word_covers() {
    let covers = [(0b100, 0b100), (0b011, 0b001)];
    let covers = covers.map(|(mask, value)| Cover { mask, value, span: Span::default() });
    let errors = decoded("S", 3, &covers, |_, _| false).unwrap_err();
    assert_eq!(errors[0].message, "two different words at address 0x5 of `S`");
    assert_eq!(errors[0].label.as_deref(), Some("this word covers x01"));
    assert_eq!(errors[0].related[0].label, "this word covers 1xx");
}
