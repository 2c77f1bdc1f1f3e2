use fastrand::Rng;
use mltg_micro::place::sequential;

use crate::{Case, align, messages, offset, origin, pin};

#[test]
fn agrees_with_a_location_counter() {
    let mut placed = 0;
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let mut case = Case::new(24, rng.u32(0..9), []);
        let (mut counter, mut expected) = (0, Vec::new());
        for word in 0..case.words {
            while rng.u32(0..5) == 0 {
                counter = rng.u32(0..case.size);
                case.kinds.push(origin(word, counter));
            }
            let multiples: Vec<u32> = (0..rng.i32(-4..3)).map(|_| rng.u32(1..6)).collect();
            case.kinds.extend(multiples.iter().map(|&multiple| align(word, multiple)));
            while multiples.iter().any(|multiple| counter % multiple != 0) {
                counter += 1;
            }
            expected.push(counter);
            counter += 1;
        }
        let fits =
            |(word, address): (usize, &u32)| *address < 24 && !expected[..word].contains(address);
        let fits = expected.iter().enumerate().all(fits);
        placed += usize::from(fits);
        assert_eq!(case.place(sequential).ok(), fits.then_some(expected), "{case:?}");
    }
    assert!(placed > 1000);
}

#[test]
fn a_pin_moves_the_counter_and_other_constraints_are_checked() {
    let place = |last| Case::new(16, 3, [pin(1, 6), last]).place(sequential);
    assert_eq!(place(offset(2, 0, 7)).unwrap(), [0, 6, 7]);
    for unmet in [offset(2, 0, 8), align(1, 4), pin(1, 7)] {
        assert_eq!(messages(place(unmet)), ["this constraint does not hold: …"]);
    }
}

#[test]
fn a_run_that_overlaps_or_overflows_is_one_mistake() {
    let place = |address| messages(Case::new(8, 8, [origin(4, address)]).place(sequential));
    assert_eq!(place(1), ["two words at address 0x1 of `S`"]);
    assert_eq!(place(7), ["this word is outside `S`, whose last address is 0x7"]);
}
