//! The values that a check needs to find a fault, over those that the best classical test needs.
//!
//! `cargo run --release --example check_power [SAMPLES]`
//!
//! Each fault has the size at which the classical test, two-sided at a rate of 10⁻⁹, fails half of
//! all samples of n values. That size comes from the test's exact law. Bisection then finds the
//! budget at which the check fails half of SAMPLES samples, 400 by default. It has no retests.

use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus as Good;
use rngauge::check::Options;
use rngauge::law::{ChiSquare, Law};
use rngauge::statrs::distribution::{Exp, Laplace, Normal, Poisson};
use rngauge::{Report, Verdict};

/// Either tail of the classical test, and the z-score that has it.
const TAIL: f64 = 5e-10;
const Z: f64 = 6.1094;

/// The factor on a sum of squares at which its median lies at a critical value.
fn critical_factor(degrees: f64, is_high: bool) -> f64 {
    let quantile =
        |p| ChiSquare::new(degrees).and_then(|law| law.critical_value(p)).expect("a valid law");
    quantile(if is_high { 1.0 - TAIL } else { TAIL }) / quantile(0.5)
}

fn normal(options: &Options, rng: &mut Good, shift: f64, spread: f64) -> Report {
    options
        .continuous(&Normal::standard(), || shift + spread * rng.sample::<f64, _>(StandardNormal))
}

fn exponential(options: &Options, rng: &mut Good, scale: f64) -> Report {
    options.continuous(&Exp::new(1.0).expect("a valid law"), || scale * rng.sample::<f64, _>(Exp1))
}

/// A fault, its classical test, and the check of a sampler with the fault that n values just show.
type Row = (&'static str, &'static str, fn(&Options, &mut Good, f64) -> Report);

const ROWS: &[Row] = &[
    ("Normal, shifted", "z", |options, rng, n| normal(options, rng, Z / n.sqrt(), 1.0)),
    ("The same, as a list", "z", |options, rng, n| {
        let values = std::iter::repeat_with(|| Z / n.sqrt() + rng.sample::<f64, _>(StandardNormal));
        options.continuous_values(&Normal::standard(), values)
    }),
    ("Laplace, shifted", "z", |options, rng, n| {
        let sample =
            || Z * (2.0 / n).sqrt() + rng.sample::<f64, _>(Exp1) - rng.sample::<f64, _>(Exp1);
        options.continuous(&Laplace::new(0.0, 1.0).expect("a valid law"), sample)
    }),
    ("Poisson(20), mean too high", "z", |options, rng, n| {
        let sampler = rand_distr::Poisson::new(20.0 + Z * (20.0 / n).sqrt()).expect("a valid law");
        options.discrete(&Poisson::new(20.0).expect("a valid law"), || rng.sample(sampler) as u64)
    }),
    ("Coin, biased", "z", |options, rng, n| {
        options.probability(0.5, || rng.random_bool(0.5 + Z / 2.0 / n.sqrt()))
    }),
    ("Normal, too wide", "χ² of the variance", |options, rng, n| {
        normal(options, rng, 0.0, critical_factor(n, true).sqrt())
    }),
    ("Normal, too narrow", "χ² of the variance", |options, rng, n| {
        normal(options, rng, 0.0, critical_factor(n, false).sqrt())
    }),
    ("Exponential, too wide", "χ² of the sum", |options, rng, n| {
        exponential(options, rng, critical_factor(2.0 * n, true))
    }),
    ("Exponential, too narrow", "χ² of the sum", |options, rng, n| {
        exponential(options, rng, critical_factor(2.0 * n, false))
    }),
];

fn main() {
    let samples: u64 =
        std::env::args().nth(1).map_or(400, |text| text.parse().expect("a number of samples"));
    println!("| Fault | Classical test | n = 100 | 1,000 | 10,000 |\n|---|---|---|---|---|");
    for (fault, test, check) in ROWS {
        let ratios = [100.0, 1000.0, 10_000.0].map(|n: f64| {
            let (mut low, mut high) = (0.5, 2.1);
            while high - low > 0.015 {
                let middle = f64::midpoint(low, high);
                let options = Options::new().max_calls((middle * n).round() as u64);
                let fails = |&seed: &u64| {
                    check(&options, &mut Good::seed_from_u64(seed), n).verdict() == Verdict::Fail
                };
                if 2 * (0..samples).filter(fails).count() as u64 >= samples {
                    high = middle
                } else {
                    low = middle
                }
            }
            format!("{high:.2}")
        });
        println!("| {fault} | {test} | {} |", ratios.join(" | "));
    }
}
