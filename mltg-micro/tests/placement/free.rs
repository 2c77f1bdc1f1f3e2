use fastrand::Rng;
use mltg_micro::place::{ConstraintKind, WordId, free, free_within};

use crate::reference::{exists, in_order};
use crate::{Case, align, messages, named, offset, origin, pin, same_page};

fn random_case(rng: &mut Rng) -> Case {
    let size = rng.u32(1..=9);
    let words = rng.u32(size.div_ceil(2)..=size).min(7);
    // Runs of like constraints on fresh words bring out the search's use of symmetry.
    let (mut kinds, in_runs, mut fresh) = (Vec::new(), rng.bool(), 0);
    for _ in 0..rng.u32(0..=if in_runs { 3 } else { 7 }) {
        let (kind, number) = (rng.u32(0..7), rng.u32(1..=size.div_ceil(2) + 1));
        let distance = i128::from(number) * rng.choice([1, 1, 1, -1, -1, 0]).unwrap();
        for _ in 0..if in_runs { rng.u32(1..=3) } else { 1 } {
            let (one, other) = match in_runs {
                true => (fresh % words, (fresh + 1) % words),
                false => (rng.u32(0..words), rng.u32(0..words)),
            };
            fresh += if kind < 3 { 1 } else { rng.u32(1..=2) };
            kinds.push(match kind {
                0 => pin(one, rng.u32(0..size)),
                1 | 2 => align(one, number),
                3 | 4 => offset(one, other, distance),
                _ => same_page(one, other, number + 1),
            });
        }
    }
    let first_uses = (0..rng.u32(0..6)).map(|_| WordId(rng.u32(0..words))).collect();
    Case { size, words, kinds, first_uses }
}

fn subset(case: &Case, members: impl IntoIterator<Item = usize>) -> Vec<ConstraintKind> {
    members.into_iter().map(|member| case.kinds[member]).collect()
}

#[test]
fn follows_the_stated_order_and_else_finds_a_placement_if_there_is_one() {
    let (mut ordered, mut searched, mut refused) = (0, 0, 0);
    for seed in 0..6000 {
        let case = random_case(&mut Rng::with_seed(seed));
        let placed = case.place(free).ok();
        if let Some(expected) = in_order(&case) {
            assert_eq!(placed, Some(expected), "{case:?}");
            ordered += 1;
        } else if let Some(addresses) = placed {
            case.assert_met_by(&addresses);
            searched += 1;
        } else {
            assert!(!exists(case.size, &case.kinds), "{case:?}");
            refused += 1;
        }
    }
    assert!(ordered > 1000 && searched > 200 && refused > 1000, "{ordered} {searched} {refused}");
}

#[test]
fn each_set_named_clashes_and_one_is_the_smallest_of_all() {
    let mut largest = 0;
    for seed in 0..2000 {
        let case = random_case(&mut Rng::with_seed(seed));
        let Err(errors) = case.place(free) else { continue };
        for error in &errors {
            assert!(!exists(case.size, &subset(&case, named(error))), "{case:?}");
            assert!(error.notes.is_empty(), "{case:?}");
        }
        let fewest = errors.iter().map(|error| named(error).len()).min().unwrap();
        let count = case.kinds.len();
        for bits in (0..1_u32 << count).filter(|bits| bits.count_ones() as usize == fewest - 1) {
            let fewer = subset(&case, (0..count).filter(|member| bits >> member & 1 == 1));
            assert!(exists(case.size, &fewer), "{fewer:?} clash in {case:?}");
        }
        largest = largest.max(fewest);
    }
    assert!(largest >= 4);
}

#[test]
fn a_small_budget_never_gives_a_wrong_answer() {
    let mut gave_up = 0;
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let (case, steps) = (random_case(&mut rng), rng.u64(0..1500));
        match case.place(|request| free_within(request, steps)) {
            Ok(addresses) => case.assert_met_by(&addresses),
            Err(errors) if errors[0].message.contains("limit on placement steps") => gave_up += 1,
            Err(errors) => {
                for error in &errors {
                    assert!(!exists(case.size, &subset(&case, named(error))), "{case:?}");
                }
            }
        }
    }
    assert!(gave_up > 20);
}

#[test]
fn pins_then_constraints_then_first_uses_then_the_rest() {
    let mut case = Case::new(16, 7, [offset(2, 1, 8), pin(0, 0), origin(6, 9)]);
    case.first_uses = vec![WordId(5), WordId(1), WordId(4), WordId(5)];
    assert_eq!(case.place(free).unwrap(), [0, 2, 10, 4, 3, 1, 9]);
}

#[test]
fn separate_mistakes_are_all_reported() {
    let kinds = [pin(0, 1), pin(1, 12), offset(1, 0, 8), align(4, 2), pin(2, 3), pin(3, 3)];
    let errors = Case::new(16, 5, kinds).place(free).unwrap_err();
    assert_eq!(errors.iter().map(named).collect::<Vec<_>>(), [vec![0, 1, 2], vec![4, 5]]);
    assert_eq!(errors[0].message, "no placement in `S` meets these 3 constraints");
    assert_eq!(errors[1].message, "two words at address 0x3 of `S`");
}

#[test]
fn numbers_that_make_no_sense_are_refused() {
    for (kind, message) in [
        (pin(0, -1), "address -1 is outside `S`"),
        (pin(0, 1_i128 << 32), "address 0x100000000 is outside `S`"),
        (align(0, 0), "an alignment must be 1 or more"),
        (same_page(0, 1, i128::MIN), "a page must hold 1 word or more"),
        (offset(0, 1, i128::MIN), "this constraint cannot hold in `S`"),
        (offset(0, 1, (1_i128 << 32) + 1), "this constraint cannot hold in `S`"),
        (pin(2, 0), "this names a place after the last word"),
    ] {
        let found = messages(Case::new(8, 2, [kind]).place(free));
        assert!(found.len() == 1 && found[0].starts_with(message), "{found:?}");
    }
    let huge = Case::new(8, 2, [align(1, i128::MAX), same_page(0, 1, i128::MAX)]);
    assert_eq!(huge.place(free).unwrap(), [1, 0]);
    let crowded = messages(Case::new(2, 3, []).place(free));
    assert_eq!(crowded, ["`S` holds 2 words, but the program has 3"]);
}
