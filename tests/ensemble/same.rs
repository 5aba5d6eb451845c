//! Two ensembles against each other.

use super::{assert_says, normal, other_runs, runs};
use rand::RngExt;
use rand_pcg::Pcg64;
use rngauge::Verdict::{Fail, Inconclusive, Pass};
use rngauge::{Ensemble, Report};
use std::collections::HashMap;

type Draw = fn(&mut Pcg64) -> f64;

fn compare(old: &Ensemble<f64>, new: &Ensemble<f64>) -> Report {
    new.same(old, |&x| [("x", x)])
}

#[test]
fn each_kind_of_change_is_named() {
    let changes: [(Draw, &str); 6] = [
        (normal, "could have been missed"),
        (|rng| normal(rng) + 0.25, "it is higher"),
        (|rng| normal(rng) * 0.8, "it varies less"),
        (|rng| (rng.random::<f64>() - 0.5) * 12f64.sqrt(), "change in s"),
        (|rng| normal(rng).round(), "change in shape"),
        (|rng| if rng.random_bool(0.04) { f64::NAN } else { normal(rng) }, "not finite"),
    ];
    let old = other_runs(4000, normal);
    for (index, (draw, words)) in changes.into_iter().enumerate() {
        assert_says(compare(&old, &runs(4000, draw)), if index == 0 { Pass } else { Fail }, words);
    }
}

#[test]
fn a_change_in_dependence_alone_is_found() {
    let pairs = |rho: f64| {
        move |rng: &mut Pcg64| {
            let (x, y) = (normal(rng), normal(rng));
            [x, normal(rng), rho * x + (1.0 - rho * rho).sqrt() * y]
        }
    };
    let outputs = |run: &[f64; 3]| ["a", "b", "c"].into_iter().zip(*run);
    for (old, new, verdict) in [(0.0, 0.4, Fail), (0.99, 0.96, Fail), (0.99, 0.99, Pass)] {
        let report = runs(1500, pairs(new)).same(&other_runs(1500, pairs(old)), outputs);
        assert_says(report, verdict, if verdict == Fail { "of `a` and `c`" } else { "" });
    }
    let scaled = |rng: &mut Pcg64| {
        let [x, y, z] = pairs(0.0)(rng);
        [x, y, x.abs().copysign(z)]
    };
    assert_says(runs(500, scaled).same(&runs(500, pairs(0.0)), outputs), Fail, "from its median");
}

/// A two-sample test that took the sides for independent would fail a sixth of the antithetic pairs.
#[test]
fn the_rate_holds_under_any_coupling() {
    let couplings: [fn(f64) -> f64; 3] = [|u| u, |u| 1.0 - u, |u| (u + 0.05).fract()];
    let units = runs(12_000, |rng| rng.random::<f64>());
    for couple in couplings {
        let fails = |(index, old): &(usize, &[f64])| {
            let new: Vec<f64> =
                old[..[120, 80, 35][index % 3]].iter().map(|&u| couple(u)).collect();
            let new = Ensemble::from(new).false_alarm_rate(0.05);
            compare(&Ensemble::from(old.to_vec()), &new).verdict() == Fail
        };
        assert!(units.runs().chunks(120).enumerate().filter(fails).count() <= 5);
    }
}

#[test]
fn sorted_runs_are_judged_as_they_would_be_unsorted() {
    let sorted = |runs: Ensemble<f64>| {
        let mut values = runs.runs().to_vec();
        values.sort_by(f64::total_cmp);
        Ensemble::from(values)
    };
    for count in [700, 2000] {
        let old = sorted(other_runs(count, normal));
        assert_says(compare(&old, &sorted(runs(2000, normal))), Pass, "");
        assert_says(compare(&old, &sorted(runs(2000, |rng| normal(rng) + 0.5))), Fail, "higher");
    }
}

#[test]
fn few_runs_are_inconclusive_unless_the_other_side_has_many() {
    let far = runs(15, |rng| normal(rng) + 9.0);
    assert_says(compare(&other_runs(15, normal), &far), Inconclusive, "runs on each side");
    assert_says(compare(&other_runs(2000, normal), &far), Fail, "seed");
    for count in [1, 2, 40, 41, 42, 43, 44, 45] {
        let old = other_runs(count, normal);
        let worst = compare(&old, &runs(count, |rng| normal(rng) + 99.0));
        assert!(worst.verdict() == Fail || compare(&old, &old).verdict() == Inconclusive);
    }
}

#[test]
fn rounding_is_no_change() {
    fn die(rng: &mut Pcg64) -> f64 {
        f64::from(rng.random_range(0..6))
    }
    let pairs: [(Draw, Draw); 7] = [
        (|rng| die(rng) / 10.0, |rng| die(rng) * 0.1),
        (die, |rng| die(rng) * (0.1 + 0.2) / 0.3),
        (|rng| die(rng) / 7.0, |rng| f64::from(die(rng) as f32 / 7.0)),
        (|rng| die(rng) / 7.0, |rng| format!("{:.5e}", die(rng) / 7.0).parse().unwrap()),
        (|rng| normal(rng).max(0.0), |rng| normal(rng).max(0.1 + 0.2 - 0.3)),
        (normal, |rng| normal(rng).next_up()),
        (
            |rng| die(rng).max(4.0) / 3.0,
            |rng| (0..1000).map(|_| 1e-3).sum::<f64>() * die(rng).max(4.0) / 3.0,
        ),
    ];
    for (old, new) in pairs {
        assert_says(compare(&runs(1000, old), &runs(1000, new)), Pass, "");
    }
    // An error of conservation is nothing but rounding.
    let [old, new] =
        [0.0, 1.0].map(|k| runs(500, |rng| [normal(rng), k * die(rng) * f64::EPSILON]));
    assert_says(new.same(&old, |run| ["x", "error"].into_iter().zip(*run)), Pass, "`error` differ");
}

#[test]
fn a_conserved_total_may_be_summed_in_another_order() {
    let shares = runs(500, |rng| {
        let weights: Vec<f64> = (0..1000).map(|_| normal(rng).exp()).collect();
        let sum: f64 = weights.iter().sum();
        weights.into_iter().map(|weight| weight / sum).collect::<Vec<f64>>()
    });
    let totals = |total: fn(&Vec<f64>) -> f64| {
        let with_another = |run: &Vec<f64>| [run[0], total(run)];
        Ensemble::from(shares.runs().iter().map(with_another).collect::<Vec<_>>())
    };
    let old = totals(|run| run.iter().sum());
    let new = totals(|run| run.iter().fold(100.0, |sum, share| sum + 100.0 * share) / 200.0);
    assert_says(new.same(&old, |run| ["x", "total"].into_iter().zip(*run)), Pass, "`total` differ");
}

#[test]
fn rounding_excuses_no_real_change() {
    let outputs: [fn(f64) -> f64; 9] = [
        |x| 1.7e9 + 0.01 * x,
        |x| 1e12 + x,
        |x| f64::from((1e6 + x) as f32),
        |x| if x < -1.0 { 0.0 } else { 1.7e9 + 0.01 * x },
        |x| 1e-30 * x,
        |x| 1e8 + x,
        |x| 1e15 + (3.0 * x).round(),
        |x| (20.0 * x).exp(),
        |x| if x.to_bits() % 16 == 0 { 1e300 } else { x },
    ];
    for output in outputs {
        let [old, new] = [0.0, 0.5].map(|shift| runs(1000, |rng| output(normal(rng) + shift)));
        assert_says(compare(&old, &new), Fail, "higher");
    }
}

/// Compares two constants, beside an output that varies.
fn compare_constants(constants: [f64; 2]) -> Report {
    let [old, new] = constants.map(|constant| runs(300, |rng| [normal(rng), constant]));
    new.same(&old, |run| ["x", "constant"].into_iter().zip(*run))
}

#[test]
fn a_constant_may_only_be_rounded_rightly() {
    let single = 0.1f32;
    assert_says(compare_constants([1_000_000.5, 1_000_001.0]), Fail, "1000000.5 to 1000001");
    assert_says(compare_constants([1.7e9, 1.7e9 + 0.1]), Fail, "");
    assert_says(compare_constants([0.1, single.next_up().into()]), Fail, "");
    for constants in [[0.1, single.into()], [single.into(), 0.1], [0.3, 0.1 + 0.2]] {
        let report = compare_constants(constants);
        assert_eq!(*report.estimates()[0].interval().end(), 1.0);
        assert_says(report, Pass, "`constant` differ by as little as rounding");
    }
}

#[test]
fn printed_digits_are_named_as_a_cause() {
    assert_says(compare_constants([1.0 / 3.0, 0.333_333]), Fail, "`constant` vanishes at 6");
    assert!(!compare_constants([1.0 / 3.0, 0.334]).to_string().contains("vanishes"));
}

#[test]
fn values_that_are_not_finite_are_counted() {
    let (old, mut new) = (other_runs(1000, normal), runs(1000, normal).runs().to_vec());
    new[..10].fill(f64::NAN);
    assert_says(compare(&old, &new.into()), Pass, "0 of 1000 old runs and 10 of 1000 new");
    assert_says(compare(&old, &runs(1000, |_| f64::NAN)), Fail, "to NaN, without");
}

#[test]
fn a_gross_change_in_spread_never_passes() {
    let all = runs(30_000, normal);
    let mut values = all.runs().iter();
    for count in 45..160 {
        let scales = if count % 2 == 0 { [1.0, 1e3] } else { [1e3, 1.0] };
        let [old, new] = scales
            .map(|scale| values.by_ref().take(count).map(|z| scale * z).collect::<Vec<f64>>());
        let report = compare(&old.into(), &new.into());
        assert_ne!(report.verdict(), Pass, "{report}");
    }
}

#[test]
fn a_simulation_that_ignores_its_seed_is_said_to() {
    let (stuck, sound) = (Ensemble::run(100, |_| 0.25), runs(400, normal));
    assert_says(compare(&stuck, &stuck), Inconclusive, "every run gave the same outputs");
    assert_says(compare(&sound, &stuck), Fail, "every new run gave the same outputs");
}

#[test]
fn outputs_are_matched_by_name() {
    let maps = |second: &'static str| {
        runs(200, |rng| HashMap::from([("a", normal(rng)), (second, 9.0 + normal(rng))]))
    };
    let same = |old: &Ensemble<HashMap<&'static str, f64>>, new: &Ensemble<_>| {
        new.same(old, HashMap::clone)
    };
    assert_says(same(&maps("b"), &maps("b")), Pass, "");
    assert_says(same(&maps("b"), &maps("c")), Inconclusive, "`b` removed and `c` added");
    let runs = Ensemble::from(vec![2, 1]);
    assert_says(
        runs.same(&runs, |&n| (0..n).map(|k| (k, 0.0))),
        Inconclusive,
        "lacks the output `1`",
    );
    assert_says(runs.same(&runs, |_| [("a", 0.0); 2]), Inconclusive, "two outputs named `a`");
    assert_says(runs.same(&runs, |_| [("a", 0.0); 0]), Inconclusive, "no outputs");
}
