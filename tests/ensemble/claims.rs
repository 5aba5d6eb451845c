//! Claims on one ensemble.

use super::{assert_says, normal, runs};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rngauge::Ensemble;
use rngauge::Verdict::{Fail, Inconclusive, Pass};

#[test]
fn a_probability_may_beat_its_promise_but_not_break_it() {
    let runs = runs(5000, |rng| rng.random::<f64>());
    assert_says(runs.probability(..=0.01, |&u| u < 0.001), Pass, "20000 runs would halve");
    let first = runs.runs().iter().position(|&u| u < 0.03).unwrap();
    let witness = format!("seed {} has it", runs.seeds().unwrap()[first]);
    assert_says(runs.probability(..=0.01, |&u| u < 0.03), Fail, &witness);
    assert_says(runs.probability(0.99.., |&u| u < 0.97), Fail, "the probability is from 0.9");
    assert_says(runs.probability(..=0.0, |&u| u < 0.001), Fail, "p = 0");
    assert_says(runs.probability(1.0.., |_| true), Pass, "ignored its seed");
}

/// The interval and the tail are from binomial sums in Python.
#[test]
fn the_interval_is_that_of_clopper_and_pearson() {
    let runs = Ensemble::from((0..20).collect::<Vec<_>>()).false_alarm_rate(0.05);
    let report = runs.probability(..=0.1, |&run| run < 7);
    let (low, high) = report.estimates()[0].interval().into_inner();
    assert!((low - 0.153909).abs() < 1e-6 && (high - 0.592189).abs() < 1e-6, "{report}");
    assert!((report.tests()[0].statistics()[0].p_value() - 0.002386).abs() < 1e-6);
}

/// For 20 values the 95% interval of the median is from the 6th to the 15th.
#[test]
fn a_quantile_lies_between_order_statistics() {
    let runs = Ensemble::from((1..=20).map(f64::from).collect::<Vec<_>>()).false_alarm_rate(0.05);
    assert_eq!(runs.quantile(0.5, ..=9.0, |&x| x).estimates()[0].interval(), 6.0..=15.0);
    assert_says(runs.quantile(0.5, 15.0.., |&x| x), Pass, "from 6 to 15");
    assert_says(runs.quantile(0.5, 15.5.., |&x| x), Fail, "15 of 20 runs");
    assert_says(runs.quantile(0.5, ..=6.0, |&x| x), Pass, "");
    assert_says(runs.quantile(0.5, ..6.0, |&x| x), Fail, "");
}

#[test]
fn an_atom_at_the_end_of_a_range_is_within_it() {
    let runs = runs(500, |rng| if rng.random() { 0.1 + 0.2 } else { 0.0 });
    assert_says(runs.quantile(0.9, 0.3..=0.3, |&x| x), Pass, "");
    assert_says(runs.quantile(0.9, ..=0.2999, |&x| x), Fail, "");
}

#[test]
fn a_claim_that_could_not_have_failed_is_inconclusive() {
    // 0.99²¹³¹ is the first power below half of 10⁻⁹.
    assert_says(runs(1000, normal).probability(0.01.., |&x| x > 0.0), Inconclusive, "2131 runs");
    assert_says(runs(1000, normal).quantile(0.99, 0.0..=3.0, |&x| x), Inconclusive, "2131 runs");
    assert_says(runs(20, normal).mean(5.0..=6.0, |&x| x), Inconclusive, "31 runs");
    assert_says(runs(100, normal).probability(0.0..=1.0, |_| true), Inconclusive, "rules nothing");
}

#[test]
fn a_mean_and_a_standard_deviation_at_any_scale() {
    for scale in [1e-200, 1.0, 1e200] {
        let runs = runs(2000, |rng| scale * (7.0 + normal(rng)));
        assert_says(runs.mean(7.0 * scale..=7.0 * scale, |&x| x), Pass, "assumes");
        assert_says(runs.mean(7.25 * scale.., |&x| x), Fail, "lower than was claimed");
        assert_says(runs.mean(..6.75 * scale, |&x| x), Fail, "the mean is from");
        assert_says(runs.sd(scale..=scale, |&x| x), Pass, "");
        assert_says(runs.sd(..=0.85 * scale, |&x| x), Fail, "higher than was claimed");
        assert_says(runs.sd(1.4 * scale.., |&x| x), Fail, "");
    }
}

#[test]
fn samples_that_cast_doubt_are_inconclusive() {
    let mut values = runs(500, normal).runs().to_vec();
    values[7] = 1e4;
    let outlier = Ensemble::from(values);
    assert_says(outlier.mean(1e3.., |&x| x), Inconclusive, "most of the variance");
    assert_says(outlier.sd(1e5.., |&x| x), Inconclusive, "most of the variance");
    let stuck = Ensemble::run(500, |_| normal(&mut Pcg64::seed_from_u64(42)));
    assert_says(stuck.mean(0.0..=0.0, |&x| x), Inconclusive, "ignored its seed");
}

/// A t-test fails these true means in about a fifth of all samples, at a rate of 1%.
#[test]
fn skewed_laws_do_not_fail_too_often() {
    let (mean, sd) = (2f64.exp(), (8f64.exp() - 4f64.exp()).sqrt());
    let all = runs(40_000, |rng| (2.0 * normal(rng)).exp());
    let mut failures = [0; 3];
    for sample in all.runs().chunks(100) {
        let runs = Ensemble::from(sample.to_vec()).false_alarm_rate(0.01);
        let reports = [
            runs.mean(mean..=mean, |&x| x),
            runs.sd(sd..=sd, |&x| x),
            runs.moments(&[mean], &[sd], |&x| [x]),
        ];
        for (count, report) in failures.iter_mut().zip(reports) {
            *count += usize::from(report.verdict() == Fail);
        }
    }
    assert!(failures.iter().all(|&count| count <= 4), "{failures:?}");
}

#[test]
fn the_moments_of_a_random_walk() {
    let walks = |drift: f64, step: f64| {
        runs(3000, move |rng| {
            let next = |x: &f64| Some(x + drift + step * normal(rng));
            std::iter::successors(Some(0.0), next).take(5).collect::<Vec<f64>>()
        })
    };
    let sds = [0.0, 1.0, 2.0, 3.0, 4.0].map(f64::sqrt);
    let judge = |runs: Ensemble<Vec<f64>>| runs.moments(&[0.0; 5], &sds, |walk| walk);
    assert_says(judge(walks(0.0, 1.0)), Pass, "standard deviations");
    assert_says(judge(walks(0.1, 1.0)), Fail, "value 4");
    assert_says(judge(walks(0.0, 1.15)), Fail, "mean square");
    assert_says(judge(walks(0.0, 0.8)), Fail, "mean square");
    assert_says(walks(0.0, 1.0).moments(&[1e-3], &[0.0], |walk| &walk[..1]), Fail, "off the mean");
}

#[test]
fn a_rare_event_that_never_came_is_no_failure() {
    let (p, never) = (1e-5f64, Ensemble::from(vec![0.0; 5000]));
    assert_says(never.moments(&[p], &[p.sqrt()], |&x| [x]), Inconclusive, "varied less");
    // A jackpot of 10⁴ at that chance, on top of a normal value.
    let report = runs(5000, normal).moments(&[1e4 * p], &[(1.0 + 1e8 * p).sqrt()], |&x| [x]);
    assert_says(report, Inconclusive, "varied less");
}

#[test]
fn a_spread_far_too_small_never_passes() {
    for (count, values) in (30..70).flat_map(|count| [(count, 1), (count, 10), (count, 100)]) {
        let (runs, means) = (runs(count, normal), vec![0.0; values]);
        for (sd, scale) in [(1e6, 1.0), (1.0, 0.0)] {
            let report = runs.moments(&means, &vec![sd; values], |z| vec![scale * z; values]);
            assert_says(report, Inconclusive, "");
        }
    }
}

#[test]
fn a_small_spread_far_from_zero_is_judged() {
    let runs = runs(1000, normal);
    for (mean, sd) in [(1e11, 1.0), (1.7e9, 0.01), (1e14, 1.0)] {
        let value = |z: &f64| mean + sd * z;
        assert_says(runs.mean(mean..=mean, value), Pass, "");
        assert_says(runs.mean(mean + 0.5 * sd.., value), Fail, "");
        assert_says(runs.sd(sd..=sd, value), Pass, "");
        assert_says(runs.sd(..=0.7 * sd, value), Fail, "");
        assert_says(runs.quantile(0.5, mean + sd.., value), Fail, "");
        // Within 10⁻¹³ of its mean, a value counts as a conserved total.
        let (verdict, clue) = if sd < 1e-13 * mean { (Pass, "") } else { (Fail, "off the mean") };
        assert_says(runs.moments(&[mean], &[0.0], |z| [value(z)]), verdict, clue);
    }
    for constant in [0.1 + 0.2, f64::from(0.3f32)] {
        assert_says(runs.moments(&[0.3], &[0.0], |_| [constant]), Pass, "");
        assert_says(runs.quantile(0.5, 0.3..=0.3, |_| constant), Pass, "");
    }
}

#[test]
fn what_a_report_states_is_true() {
    let runs = runs(1000, normal);
    assert_says(runs.mean(..=1.0, |z| 1e-7 + 1e-12 * z), Pass, "e-8 to 1.00000");
    assert_says(
        runs.moments(&[0.0], &[1.0], |z| [z + 1e100]),
        Fail,
        "e99 to 1.0000000000000002e100",
    );
    assert_says(runs.mean(0.5..=0.5, |&z| f64::from(z > 0.0)), Pass, "`probability` is exact");
}

#[test]
fn infinity_may_be_excluded() {
    let runs = runs(1000, normal);
    assert_says(runs.quantile(0.5, 0.0..f64::INFINITY, |_| f64::INFINITY), Fail, "below inf");
    assert_says(runs.quantile(0.5, 0.0..=f64::INFINITY, |_| f64::INFINITY), Pass, "");
    assert_says(runs.quantile(0.01, 0.0..f64::INFINITY, |z| z.abs()), Pass, "");
}

#[test]
fn bad_arguments_are_errors() {
    let runs = Ensemble::from(vec![1.0, 2.0, f64::NAN]);
    for (report, words) in [
        (runs.mean(..=1.0, |&x| x), "the run at index 2 gave NaN"),
        (runs.mean(2.0..=1.0, |_| 0.0), "is empty"),
        (runs.sd(..=f64::NAN, |_| 0.0), "an end is NaN"),
        (runs.probability(5.0.., |_| true), "nothing from 0 to 1"),
        (runs.quantile(99.0, ..=1.0, |_| 0.0), "invalid level"),
        (runs.moments(&[0.0], &[], |_| [0.0]), "0, for 1 means"),
        (runs.moments(&[0.0], &[1.0], |_| [0.0; 2]), "gave 2 values"),
        (runs.moments(&[0.0], &[-1.0], |_| [0.0]), "is -1"),
        (runs.clone().false_alarm_rate(0.0).mean(..=1.0, |_| 0.0), "false-alarm rate"),
        (Ensemble::from(Vec::new()).mean(..=1.0, |&x| x), "no runs"),
    ] {
        assert!(report.error().is_some());
        assert_says(report, Inconclusive, words);
    }
}
