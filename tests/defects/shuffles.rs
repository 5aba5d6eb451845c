use crate::{assert_caught, assert_refused, good};
use rand::seq::SliceRandom;
use rand::{Rng, RngExt, SeedableRng};
use rngauge::{Report, check};
use std::ops::Range;

/// Swaps each position with one from the range that `partners` gives for it.
fn swapping(len: usize, partners: impl Fn(usize) -> Range<usize>) -> Report {
    let mut rng = good();
    check::shuffle(len, |items| (0..len).for_each(|i| items.swap(i, rng.random_range(partners(i)))))
}

#[test]
fn sound_shuffles_pass() {
    let mut rng = good();
    for len in [2, 5, 8, 9, 52, 65, 1000, 300_000] {
        check::shuffle(len, |items| items.shuffle(&mut rng)).assert_passed();
    }
    swapping(3, |i| i..3).assert_passed();
}

/// Absolucy/nanorand-rs#37
#[test]
fn each_position_swaps_with_any() {
    assert_caught(swapping(3, |_| 0..3), &["swaps with any", "orders"]);
    for len in [52, 100_000] {
        assert_caught(swapping(len, |_| 0..len), &["positions"]);
    }
}

#[test]
fn loops_that_are_off_by_one() {
    for len in [4, 100_000] {
        assert_caught(swapping(len, |i| 0..i.max(1)), &["cannot swap with itself"]);
    }
    assert_caught(
        swapping(10_000, |i| if i == 9999 { i..i + 1 } else { 0..i + 1 }),
        &["item 9999"],
    );
    let mut rng = good();
    // The last step of the loop, which orders the first two, is left out.
    let short =
        |items: &mut [usize]| (2..30).rev().for_each(|i| items.swap(i, rng.random_range(0..=i)));
    assert_caught(check::shuffle(30, short), &["item 0 in position 1"]);
}

#[test]
fn too_little_mixing() {
    let mut rng = good();
    let swaps = |items: &mut [usize]| {
        for _ in 0..200 {
            let i = rng.random_range(0..20);
            items.swap(i, (i + rng.random_range(1..20)) % 20);
        }
    };
    assert_caught(
        check::Options::new().draws(1000).shuffle(20, swaps),
        &["odd permutation: 0 times"],
    );
    let by_byte = |items: &mut [usize]| items.sort_by_cached_key(|_| rng.random::<u8>());
    assert_caught(check::shuffle(300, by_byte), &["neighbours"]);
    let cut = |items: &mut [usize]| items.rotate_left(rng.random_range(0..500));
    assert_caught(check::shuffle(500, cut), &["Neighbours stay together"]);
    let riffles = |items: &mut [usize]| {
        // Nine riffles, undone at once.
        items.sort_by_cached_key(|_| rng.next_u32() % 512);
    };
    assert_caught(check::shuffle(52, riffles), &["neighbours in order"]);
}

#[test]
fn too_little_randomness() {
    let mut rng = good();
    let reseeded = |items: &mut [usize]| {
        items.shuffle(&mut rand_pcg::Pcg32::seed_from_u64(rng.next_u64() >> 40))
    };
    assert_caught(check::shuffle(52, reseeded), &["small seed"]);
    let by_byte = |items: &mut [usize]| {
        (1..52).rev().for_each(|i| items.swap(i, usize::from(rng.random::<u8>()) % (i + 1)))
    };
    assert_caught(check::shuffle(52, by_byte), &["positions"]);
}

#[test]
fn a_lost_item_is_shown() {
    assert_caught(check::shuffle(9, |items| items[4] = 7), &["lost item 4", "a second 7"]);
    assert_caught(
        check::shuffle(9, |items| items[0] = usize::MAX),
        &["lost item 0", &usize::MAX.to_string()],
    );
}

#[test]
fn a_length_without_a_choice_is_an_error() {
    for len in [0, 1, usize::MAX] {
        assert_refused(check::shuffle(len, |_| ()), "invalid length");
    }
}
