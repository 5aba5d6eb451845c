//! The calls that a check makes, and what it can show with them.

use crate::{assert_caught, assert_refused, draws, good, normal, other};
use rand::seq::{SliceRandom, index};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Good;
use rngauge::check::Options;
use rngauge::statrs::distribution::{Bernoulli, Normal};
use rngauge::{Report, Verdict};

/// A check of sound code, which gets its generator anew for each call of its closure.
type Check = fn(&Options, &mut dyn FnMut() -> Good) -> Report;

const SAMPLERS: &[Check] = &[
    |options, rng| options.probability(0.5, || rng().random()),
    |options, rng| options.range(0..1000, || rng().random_range(0..1000)),
    |options, rng| options.unit_f64(|| rng().random()),
    |options, rng| options.continuous(&Normal::standard(), || normal(&mut rng())),
    |options, rng| options.discrete(&Bernoulli::new(0.5).unwrap(), || rng().random_range(0..2)),
    |options, rng| options.cdf(|x| x.clamp(0.0, 1.0), || rng().random()),
    |options, rng| options.density(0.0..=1.0, |_| 1.0, || rng().random()),
    |options, rng| options.weighted(&[1.0; 9], || rng().random_range(0..9)),
    |options, rng| options.subset(20, 3, || index::sample(&mut rng(), 20, 3).into_vec()),
    |options, rng| {
        options.weighted_subset(&[1.0; 20], 3, || index::sample(&mut rng(), 20, 3).into_vec())
    },
    |options, rng| options.shuffle(9, |items| items.shuffle(&mut rng())),
    |options, rng| options.text("01", || format!("{:08b}", rng().random::<u8>())),
    |options, rng| options.sphere(|| rng().sample::<[f64; 3], _>(rand_distr::UnitSphere)),
    |options, rng| options.multivariate_normal(&[0.0], &[[1.0]], || [normal(&mut rng())]),
    |options, rng| options.mean(0.5, 0.0..=1.0, || rng().random()),
    |options, rng| {
        let mut second = other();
        options.same(|| normal(&mut rng()), || normal(&mut second))
    },
    |options, rng| options.invariant(|| rng().random::<f64>(), |x| 1.0 - x),
];

const GENERATORS: &[Check] = &[
    |options, rng| options.streams(|_| rng()),
    |options, rng| options.seeds(|seed| [rng(), Good::seed_from_u64(seed)][1].clone()),
    |options, rng| options.copy(good(), |original| [rng(), original.clone()][1].clone()),
    |options, rng| {
        options.jump(good(), |original| {
            rng();
            original.jump();
        })
    },
];

fn counted(check: Check, options: Options) -> (Report, u64) {
    let (mut rng, mut calls) = (good(), 0);
    let report = check(&options, &mut || {
        calls += 1;
        Good::from_rng(&mut rng)
    });
    (report, calls)
}

#[test]
fn a_check_makes_the_calls_of_its_budget() {
    for (&check, budget) in
        SAMPLERS.iter().flat_map(|check| [63, 64, 1000, 4032, 40_001].map(|budget| (check, budget)))
    {
        let (report, calls) = counted(check, draws(budget));
        report.assert_passed();
        let is_retested = report.notes().iter().any(|note| note.contains("suspicion"));
        assert!(calls == budget || is_retested, "{calls} calls: {report}");
        assert!(report.to_string().contains(&format!(" on {calls} ")), "{calls} calls: {report}");
    }
}

#[test]
fn max_calls_is_a_hard_cap() {
    for cap in [1, 2, 7, 32, 33, 100, 501] {
        for &check in SAMPLERS.iter().chain(GENERATORS.iter().filter(|_| cap >= 32)) {
            let (report, calls) = counted(check, Options::new().max_calls(cap));
            assert!(calls <= cap && report.error().is_none(), "{calls} calls of {cap}: {report}");
            let wanted: &[_] = match cap {
                ..=2 => &[Verdict::Inconclusive],
                100.. => &[Verdict::Pass],
                _ => &[Verdict::Pass, Verdict::Inconclusive],
            };
            assert!(wanted.contains(&report.verdict()), "{report}");
        }
    }
    assert_refused(Options::new().max_calls(0).unit_f64(|| 0.5), "max_calls");
    assert_refused(Options::new().max_calls(9).seeds(Good::seed_from_u64), "at least 32");
    assert_refused(Options::new().tolerance(f64::NAN).unit_f64(|| 0.5), "tolerance");
}

/// The report on normals with a shift, and the calls that it took.
fn shifted(options: Options, shift: f64) -> (Report, u64) {
    let (mut rng, mut calls) = (good(), 0);
    let report = options.continuous(&Normal::standard(), || {
        calls += 1;
        normal(&mut rng) + shift
    });
    (report, calls)
}

#[test]
fn a_misspelt_allowance_is_pointed_out() {
    let misspelt = || draws(1000).allow_failure("locatoin");
    assert_refused(shifted(misspelt(), 0.0).0, "locatoin");
    assert_caught(shifted(misspelt(), 1.0).0, &["\"locatoin\" may fail, but no test"]);
}

#[test]
fn a_gross_fault_ends_the_check_early() {
    for (shift, most) in [(3.0, 64), (0.5, 512), (0.07, 32_768)] {
        let (report, calls) = shifted(Options::new(), shift);
        assert!(calls <= most, "{calls} calls: {report}");
        assert_caught(report, &["too high"]);
    }
    assert_caught(shifted(Options::new().max_calls(24), 3.0).0, &["too high"]);
}

#[test]
fn a_suspicion_is_settled_within_the_cap() {
    // The z-score is 5.5 at the budget, give or take 1, and 11 at four times that.
    let (report, calls) = shifted(draws(10_000), 0.055);
    assert!(report.verdict() == Verdict::Fail && calls <= 40_000, "{calls} calls: {report}");
    assert!(shifted(draws(10_000).max_calls(11_000), 0.055).1 <= 11_000);
}

/// Half of all samples fail a z-test at 10⁻⁹ if the shift is 6.11/√n. With 1.3 times the values,
/// the check must do as well. Its estimate over 200 samples has a standard deviation of 7.
#[test]
fn a_shift_takes_few_more_values_than_a_z_test_does() {
    let (mut rng, shift) = (good(), 6.11 / 10.0);
    let fails = |_: &u32| {
        let values = (0..130).map(|_| normal(&mut rng) + shift);
        Options::new().continuous_values(&Normal::standard(), values).verdict() == Verdict::Fail
    };
    let failed = (0..200).filter(fails).count();
    assert!(failed >= 85, "{failed}");
}
