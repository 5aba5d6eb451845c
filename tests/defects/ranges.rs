use crate::{assert_caught, assert_refused, good, hash, small};
use rand::{Rng, RngExt};
use rngauge::check;

#[test]
fn the_ranges_of_rand_pass() {
    let mut rng = good();
    check::range(0..6, || rng.random_range(0..6)).assert_passed();
    check::range(0..3_000_000_000u64, || rng.random_range(0..3_000_000_000)).assert_passed();
    for size in [2, 3, 16, 17, 1000, 65_537, 1 << 32, (1 << 53) + 1, u64::MAX / 3 * 2, u64::MAX] {
        small().range(0..size, || rng.random_range(0..size)).assert_passed();
    }
    small().range(.., || rng.next_u64()).assert_passed();
    small().range(i8::MIN..=i8::MAX, || rng.random()).assert_passed();
    small().range(-7..i64::MAX, || rng.random_range(-7..i64::MAX)).assert_passed();
    small()
        .range(u128::MAX - 99.., || rng.random_range(u128::MAX - 99..=u128::MAX))
        .assert_passed();
}

/// pytorch/pytorch#148175
#[test]
fn modulo_bias() {
    let mut rng = good();
    let cases =
        [(32, 3_000_000_000), (8, 6), (16, 1000), (31, 100_000_000), (64, u64::MAX / 5 * 2)];
    for (bits, size) in cases {
        let report = check::range(10..10 + size, || 10 + (rng.next_u64() >> (64 - bits)) % size);
        assert_caught(report, &["modulo bias", &format!(" {bits} bits modulo {size}")]);
    }
}

#[test]
fn multiply_and_shift_bias() {
    let mut rng = good();
    let cases =
        [(32, 3_000_000_000), (8, 6), (32, 100_000_007), (53, 10u64.pow(15) + 37), (64, 3 << 62)];
    for (bits, size) in cases {
        let scaled =
            || ((u128::from(rng.next_u64() >> (64 - bits)) * u128::from(size)) >> bits) as u64;
        assert_caught(check::range(0..size, scaled), &["multiply-and-shift"]);
    }
    let size = 10u64.pow(18);
    assert_caught(
        small().range(0..size, || (rng.random::<f64>() * size as f64) as u64),
        &["residues"],
    );
    let size = 5_000_011;
    assert_caught(
        check::range(0..size, || (f64::from(rng.random::<f32>()) * size as f64) as u64),
        &["24 bits"],
    );
}

/// As in nanorand 0.8.0 and frand 0.10.1.
#[test]
fn ranges_of_bytes() {
    let mut rng = good();
    let report = small().range(250..=255u8, || rng.random_range(250..255u8.saturating_add(1)));
    assert_caught(report, &["the value 255: 0 times"]);
    assert_caught(check::range(1..7u8, || 1 + rng.random::<u8>() % 6), &["modulo bias"]);
}

#[test]
fn missing_values() {
    let mut rng = good();
    assert_caught(
        small().range(1..=6, || rng.random_range(1..6)),
        &["highest values", "the value 6: 0 times"],
    );
    assert_caught(
        check::range(0..40_000, || rng.random_range(1..40_000)),
        &["the value 0: 0 times"],
    );
    for end in [5, 6, 7, 9, 11, 13, 20] {
        let report = small().range(0..=end, || rng.random_range(0..end)).to_string();
        assert!(!report.contains("favoured"), "a missing end is blamed on a reduction: {report}");
    }
    let rounded = || (rng.random::<f64>() * 100.0).round() as u8;
    crate::assert_led(small().range(0..=100, rounded), &["a value from 1 to 99"]);
    let gapped = || (12_346 + rng.random_range(0..19_999)) % 20_000;
    assert_caught(check::range(0..20_000, gapped), &["the value 12345: 0 times"]);
    let size = 10u64.pow(15);
    assert_caught(small().range(0..size, || rng.random_range(0..size) & !(1 << 25)), &["bit 25"]);
    assert_caught(check::range(0..size, || hash(rng.next_u32().into()) % size), &["too few bits"]);
}

#[test]
fn draws_that_depend_on_earlier_ones() {
    let (mut rng, mut last) = (good(), 0);
    let never_twice = || {
        last = (last + rng.random_range(1..100)) % 100;
        last
    };
    assert_caught(small().range(0..100, never_twice), &["lag 1"]);
    let mut state = 1u64;
    let low_bits = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        state % 1_000_000
    };
    assert_caught(small().range(0..1_000_000, low_bits), &["low four bits"]);
}

#[test]
fn a_value_outside_is_shown() {
    let mut rng = good();
    assert_caught(
        check::range(0..1000, || rng.random_range(0..=1000)),
        &["is 1000, outside 0..=999"],
    );
    assert_caught(check::range(0..10, || rng.random::<i32>() % 10), &["is -"]);
    assert_caught(check::range(0..10, || 1u128 << 64), &["is 18446744073709551616"]);
}

#[test]
#[allow(clippy::reversed_empty_ranges)]
fn a_range_without_a_choice_is_an_error() {
    assert_refused(check::range(0..0u64, || unreachable!()), "empty");
    assert_refused(check::range(5..=4, || unreachable!()), "empty");
    assert_refused(check::range(5..6, || 5), "one value");
    assert_refused(check::range(.., || 0u128), "more than 2^64");
}

#[test]
fn each_reduction_of_a_byte_to_a_die_leads_with_its_own_name() {
    let mut rng = good();
    let report = check::range(0..6, || (u16::from(rng.random::<u8>()) * 6) >> 8);
    crate::assert_led(report, &["scaling-bias"]);
    crate::assert_led(check::range(0..6, || rng.random::<u8>() % 6), &["modulo-bias"]);
}
