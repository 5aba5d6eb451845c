//! Sound floats of any size of sample, from any usual generator and however they were rounded.
//!
//! The tests of whole values see repeats and residues, so a grid that is misjudged makes them fail.

use super::*;
use crate::testing::good;
use rand::RngExt;
use std::f64::consts::TAU;

/// A text of sound floats, the flags that state their ends, and how they were made.
fn sample(seed: u64, most: f64) -> (String, String, String) {
    let rng = &mut good(seed);
    let count = (20.0 * (most / 20.0).powf(rng.random())) as usize;
    let bits = pick(rng, &[53, 53, 52, 48, 32, 32, 31, 24, 24, 23, 15]);
    let divisor =
        2f64.powi(bits as i32) - if bits < 48 { pick(rng, &[0.0, 0.0, 1.0]) } else { 0.0 };
    let ends = [
        (0.0, 1.0, ""),
        (0.0, 1.0, ""),
        (0.0, 1.0, ""),
        (-1.0, 1.0, "--range -1..1"),
        (0.0, 100.0, "--range 0..100"),
        (0.25, 0.75, "--range 0.25..0.75"),
        (10.0, 20.0, "--range 10..20"),
        (0.0, TAU, "--range 0..6.283185307179586"),
        (0.0, TAU, "--range 0..6.28318531"),
    ];
    let (low, high, flags) = pick(rng, &ends[..if bits < 24 { 8 } else { 9 }]);
    let spellings: [fn(f64, usize) -> String; 9] = [
        |x, _| format!("{x:?}"),
        |x, _| format!("{x:.18e}"),
        |x, _| format!("{:?}", x as f32),
        |x, _| format!("{:.18e}", x as f32),
        |x, places| format!("{x:.places$}"),
        |x, places| format!("{:.places$}", x as f32),
        |x, places| format!("{x:.places$e}"),
        |x, places| format!("{:.18e}", format!("{x:.places$}").parse::<f64>().unwrap()),
        |x, places| {
            let long = format!("{x:.40}");
            long[..long.len() - 40 + places].into()
        },
    ];
    // Digits that are cut off are cut towards zero, which is a bias where the sign varies.
    let spelling = rng.random_range(0..if low < 0.0 { 8 } else { 9 });
    let places = rng.random_range(2..17);
    let scalings: [fn(f64, f64, f64) -> f64; 3] = [
        |unit, low, width| low + width * unit,
        |unit, low, width| low + width * f64::from(unit as f32),
        |unit, low, width| (low as f32 + width as f32 * unit as f32).into(),
    ];
    let scaling = pick(rng, &[0, 0, 1, 2]);
    let spell = |word: u64| {
        let unit = (word >> (64 - bits)) as f64 / divisor;
        spellings[spelling](scalings[scaling](unit, low, high - low), places)
    };
    let origin =
        format!("{count} of k/{divisor}, scaling {scaling}, spelling {spelling} to {places}");
    (lines(&random_words(seed, count), spell), flags.into(), origin)
}

fn assert_none_fails(seeds: std::ops::Range<u64>, most: f64) {
    let fault = |seed| {
        let (text, flags, origin) = sample(seed, most);
        let found = judge(&with_flags(auto(), &flags), text.as_bytes());
        let is_right = matches!(found, Ok((Verdict::Pass, _)));
        (!is_right).then(|| format!("seed {seed}, {origin}, `{flags}`: {found:?}"))
    };
    let faults: Vec<String> = seeds.filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_last_digit_that_a_narrow_generator_fills_unevenly_is_dropped() {
    let modulus = |steps: u64, divisor: f64| {
        let text = lines(&below(steps, 20_000), |k| format!("{:.4}", k as f64 / divisor));
        read(&auto(), text.as_bytes()).unwrap().0
    };
    assert_eq!([32_768.0, 32_767.0].map(|divisor| modulus(1 << 15, divisor)), [1000; 2]);
    assert_eq!(modulus(1 << 32, 2f64.powi(32)), 10_000);
}

#[test]
fn sound_floats_pass() {
    assert_none_fails(0..60, 10_000.0);
}

#[test]
#[ignore = "takes minutes"]
fn sound_floats_pass_in_many_more_cases() {
    assert_none_fails(60..1000, 300_000.0);
}
