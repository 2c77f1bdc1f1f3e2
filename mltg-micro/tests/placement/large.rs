//! Stores of real sizes, where only a sound method ends within the budget.

use fastrand::Rng;
use mltg_micro::place::{Cover, MAX_ADDRESS_BITS, WordId, decoded, free, free_within, sequential};
use mltg_runtime::span::Span;

use crate::{Case, align, messages, named, offset, pin, same_page};

/// Constraints of real sequencers, read off a hidden placement that fills `percent` of the store.
fn planted(rng: &mut Rng, size: u32, percent: u32) -> Case {
    let mut is_free = vec![true; size as usize];
    let (mut kinds, mut words) = (Vec::new(), 0);
    while words + 4 < size * percent / 100 {
        let (at, w) = (rng.u32(0..size), words);
        let (addresses, new) = match rng.u32(0..8) {
            0 => (vec![at], vec![pin(w, at)]),
            1 | 2 => (vec![at / 2, at / 2 + size / 2], vec![offset(w + 1, w, size / 2)]),
            3 | 4 => (vec![at & !1, at | 1], vec![offset(w + 1, w, 1), align(w, 2)]),
            5 => (
                (at & !3..=at | 3).collect(),
                (1..4).map(|way| offset(w + way, w, way)).chain([align(w, 4)]).collect(),
            ),
            6 => (vec![at, at ^ rng.u32(1..16)], vec![same_page(w, w + 1, 16)]),
            _ => (vec![at], vec![]),
        };
        if addresses.iter().all(|&address| is_free[address as usize]) {
            addresses.iter().for_each(|&address| is_free[address as usize] = false);
            words += addresses.len() as u32;
            kinds.extend(new);
        }
    }
    rng.shuffle(&mut kinds);
    Case::new(size, size, kinds)
}

#[test]
fn crowded_stores_that_have_a_placement_get_one() {
    for (size, percent, seeds) in [(32, 100, 100), (256, 100, 30), (4096, 95, 3), (65_536, 90, 1)] {
        for seed in 0..seeds {
            let case = planted(&mut Rng::with_seed(seed), size, percent);
            match case.place(free) {
                Ok(addresses) => case.assert_met_by(&addresses),
                Err(errors) => panic!("size {size}, seed {seed}: {}", errors[0].message),
            }
        }
    }
}

#[test]
fn a_full_store_of_branch_pairs_is_placed_in_order() {
    let pairs = (0..32_768).map(|pair| offset(2 * pair + 1, 2 * pair, 32_768));
    let addresses = Case::new(65_536, 65_536, pairs).place(free).unwrap();
    assert!(addresses.iter().zip(0..).all(|(&at, word)| at == word / 2 + word % 2 * 32_768));
}

#[test]
fn one_mistake_is_found_among_thousands_of_constraints() {
    let mut case = planted(&mut Rng::with_seed(1), 4096, 80);
    let first = case.kinds.len();
    case.kinds.extend([align(4090, 2), offset(4091, 4090, 1), align(4091, 4)]);
    let errors = case.place(free).unwrap_err();
    assert_eq!(errors.iter().map(named).collect::<Vec<_>>(), [[first, first + 1, first + 2]]);
    assert_eq!(errors[0].notes, [""; 0]);
}

#[test]
fn one_aligned_word_too_many_is_proved_by_counting() {
    let errors = Case::new(512, 40, (0..33).map(|word| align(word, 16))).place(free).unwrap_err();
    assert_eq!(named(&errors[0]).len(), 33);
}

#[test]
fn one_pair_or_one_paged_group_too_many_is_proved_by_counting() {
    let pairs = |count| {
        let pins = (0..16).map(|word| pin(word, word * 4));
        Case::new(64, 64, pins.chain((0..count).map(|at| offset(17 + 2 * at, 16 + 2 * at, 1))))
    };
    let triples = |count| {
        let group = |at: u32| [same_page(3 * at, 3 * at + 1, 8), same_page(3 * at, 3 * at + 2, 8)];
        Case::new(64, 64, (0..count).flat_map(group))
    };
    for (fitting, crowded) in [(pairs(16), pairs(17)), (triples(16), triples(17))] {
        fitting.assert_met_by(&fitting.place(free).unwrap());
        let found = messages(crowded.place(|request| free_within(request, 500_000)));
        assert!(found[0].starts_with("no placement in `S`"), "{found:?}");
    }
}

#[test]
fn every_pin_that_repeats_an_address_is_reported() {
    let errors = Case::new(4096, 4000, (0..4000).map(|w| pin(w, w / 2))).place(free).unwrap_err();
    assert!(errors.iter().map(named).eq((0..2000).map(|at| [2 * at, 2 * at + 1])));
    assert!(errors.iter().all(|error| error.notes.is_empty()));
}

#[test]
fn a_million_addresses_are_decoded() {
    let cover = |mask, value| Cover { mask, value, span: Span::default() };
    let mut covers = vec![cover(0, 0)];
    covers.extend((0..1 << 12).map(|step| cover(0xFFF, step)));
    covers.extend((0..1 << 12).map(|step| cover(0x80FFF, 0x80000 | step)));
    let winners = decoded("S", 20, &covers, |a, b| a == b).unwrap();
    let expected = |address: u32| Some(WordId(1 + (address & 0xFFF) + (address >> 19 << 12)));
    assert!(winners.into_iter().eq((0..1 << 20).map(expected)));
}

#[test]
fn a_store_past_the_limit_is_refused() {
    let refusal = ["`S` is past the limit on address bits, 24"];
    for size in [(1 << MAX_ADDRESS_BITS) + 1, u32::MAX] {
        assert_eq!(messages(Case::new(size, 1, []).place(free)), refusal);
        assert_eq!(messages(Case::new(size, 1, []).place(sequential)), refusal);
    }
    for bits in [MAX_ADDRESS_BITS + 1, 64, u32::MAX] {
        assert_eq!(decoded("S", bits, &[], |_, _| true).unwrap_err()[0].message, refusal[0]);
    }
    let last = (1 << MAX_ADDRESS_BITS) - 1;
    assert_eq!(Case::new(last + 1, 2, [pin(0, last)]).place(free).unwrap(), [last, 0]);
}
