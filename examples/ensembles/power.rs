//! The runs that a flaw takes, against those of the classical test.

use crate::laws::normal_quantile;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use rngauge::{Ensemble, Verdict};
use statrs::distribution::{ContinuousCDF, StudentsT};
use std::time::Instant;

const RATE: f64 = 1e-9;
const POWERS: [f64; 2] = [0.5, 0.9];

fn normal(rng: &mut Pcg64) -> f64 {
    rng.sample(StandardNormal)
}

/// The runs at which a test `catches` a flaw in a share `power` of its trials, to within 1%.
fn runs_needed(
    start: f64,
    power: f64,
    trials: u64,
    catches: impl Fn(usize, &mut Pcg64) -> bool,
) -> f64 {
    let (mut low, mut high) = (start, 3.0 * start);
    while high > 1.02 * low {
        let runs = (low * high).sqrt();
        let caught =
            (0..trials).filter(|&trial| catches(runs as usize, &mut Pcg64::seed_from_u64(trial)));
        if caught.count() as f64 >= power * trials as f64 { high = runs } else { low = runs }
    }
    (low * high).sqrt()
}

/// The runs that a one-sample z-test needs.
fn z_test(shift: f64, power: f64) -> f64 {
    ((normal_quantile(power) - normal_quantile(RATE / 2.0)) / shift).powi(2)
}

/// A shift in one of 10 normal outputs, against a two-sample z-test on that output alone.
pub(crate) fn same(trials: u64) {
    for (shift, power) in
        [0.15, 0.3, 0.5, 1.0].into_iter().flat_map(|shift| POWERS.map(|power| (shift, power)))
    {
        let classical = 2.0 * z_test(shift, power);
        let ours = runs_needed(classical, power, trials, |runs, rng| {
            let [old, new] = [0.0, shift].map(|shift| {
                let run = |_| {
                    std::array::from_fn(|index| normal(rng) + if index == 3 { shift } else { 0.0 })
                };
                Ensemble::from((0..runs).map(run).collect::<Vec<[f64; 10]>>())
            });
            new.same(&old, |run| run.iter().copied().enumerate()).verdict() == Verdict::Fail
        });
        println!(
            "shift {shift}, power {power}: {ours:.0} runs, z-test {classical:.0}, ratio {:.2}",
            ours / classical
        );
    }
}

/// A mean that is lower than claimed, against a two-sided t-test.
pub(crate) fn mean(trials: u64) {
    type Draw = fn(&mut Pcg64) -> f64;
    let laws: [(&str, Draw); 4] = [
        ("normal", normal),
        ("uniform", |rng| (rng.random::<f64>() - 0.5) * 12f64.sqrt()),
        ("Poisson(10)", |rng| {
            (rng.sample(rand_distr::Poisson::new(10.0).unwrap()) - 10.0) / 10f64.sqrt()
        }),
        ("exponential", |rng| rng.sample::<f64, _>(rand_distr::Exp1) - 1.0),
    ];
    for (name, draw) in laws {
        for (shift, power) in
            [0.1, 0.25, 0.5, 1.0].into_iter().flat_map(|shift| POWERS.map(|power| (shift, power)))
        {
            let sample = |runs, rng: &mut Pcg64| (0..runs).map(|_| draw(rng)).collect::<Vec<f64>>();
            let classical = runs_needed(0.7 * z_test(shift, power), power, trials, |runs, rng| {
                let (values, n) = (sample(runs, rng), runs as f64);
                let mean = values.iter().sum::<f64>() / n;
                let variance = values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (n - 1.0);
                StudentsT::new(0.0, 1.0, n - 1.0)
                    .unwrap()
                    .cdf((mean - shift) / (variance / n).sqrt())
                    < RATE / 2.0
            });
            let ours = runs_needed(classical, power, trials, |runs, rng| {
                Ensemble::from(sample(runs, rng)).mean(shift..=shift, |&x| x).verdict()
                    == Verdict::Fail
            });
            let ratio = ours / classical;
            let over = if ratio > 2.95 { " or more" } else { "" };
            println!(
                "{name}, shift {shift}, power {power}: t-test {classical:.0} runs, ratio {ratio:.2}{over}"
            );
        }
    }
}

/// The time that it takes to judge so many runs of 100 outputs.
pub(crate) fn speed(runs: u64) {
    let [old, new] = [0, 1].map(|key| {
        Ensemble::run(runs as usize, |seed| {
            let rng = &mut Pcg64::seed_from_u64(seed ^ key);
            (0..100).map(|_| normal(rng)).collect::<Vec<f64>>()
        })
    });
    let names: Vec<String> = (0..100).map(|index| format!("output {index}")).collect();
    let start = Instant::now();
    new.same(&old, |run| names.iter().zip(run.iter().copied())).assert_passed();
    println!("same: {:.2?}", start.elapsed());
    let start = Instant::now();
    new.moments(&[0.0; 100], &[1.0; 100], |run| run).assert_passed();
    println!("moments: {:.2?}", start.elapsed());
}
