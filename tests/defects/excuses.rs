//! What rounding excuses and what it does not, and what a pass has proved.

use crate::{
    assert_caught, assert_doubted, assert_led, draws, good, normal, other, small,
    suggested_tolerance,
};
use rand::{Rng, RngExt};
use rand_distr::Beta;
use rand_xoshiro::Xoshiro256PlusPlus as Good;
use rngauge::check::{self, Options};
use rngauge::statrs::distribution::{ContinuousCDF, Empirical, Exp, Normal, Poisson};
use rngauge::{NamedLaw, Report, Verdict};

const FAR: f64 = f64::INFINITY;

fn phi(x: f64) -> f64 {
    Normal::standard().cdf(x)
}

/// A sampler against the standard normal law, by each way to say so.
fn against_normal(options: &Options, sample: fn(&mut Good) -> f64) -> Vec<Report> {
    let (law, named) = (Normal::standard(), "normal(0,1)".parse::<NamedLaw>().unwrap());
    let (mut rng, mut second) = (good(), other());
    vec![
        options.continuous(&law, || sample(&mut rng)),
        options.cdf(phi, || sample(&mut rng)),
        options.density(-FAR..=FAR, |x| (-x * x / 2.0).exp(), || sample(&mut rng)),
        named.check_values(options, (0..5000).map(|_| Ok(sample(&mut rng)))),
        options.multivariate_normal(&[0.0], &[[1.0]], || [sample(&mut rng)]),
        options.same(|| sample(&mut rng), || normal(&mut second)),
        options.invariant(|| normal(&mut second), |_| sample(&mut rng)),
    ]
}

#[test]
fn a_gap_that_is_wider_than_the_law_is_no_rounding() {
    for options in [Options::new(), draws(100)] {
        for report in against_normal(&options, |rng| rng.next_u64() as f64) {
            assert_caught(report, &[]);
        }
    }
    let mut rng = good();
    assert_caught(
        check::continuous(&Exp::new(1e9).unwrap(), || 1e9 * rng.sample::<f64, _>(rand_distr::Exp1)),
        &[],
    );
    let (three, values) = (rand_distr::Poisson::new(3.0).unwrap(), [20, 1000]);
    for (mean, count) in [1e16, 1e18].into_iter().zip(values) {
        assert_caught(
            check::discrete(&Poisson::new(mean).unwrap(), || rng.sample(three) as u64),
            &[],
        );
        let law: NamedLaw = format!("poisson({mean})").parse().unwrap();
        assert_caught(
            law.check_values(&Options::new(), (0..count).map(|_| Ok(rng.sample(three)))),
            &[],
        );
    }
}

#[test]
fn a_constant_must_be_the_right_rounding_of_all_the_mass() {
    let mut rng = good();
    for spread in [1.5, 5.0, 50.0] {
        assert_caught(check::cdf(|x| phi((x - 1e8) / spread), || 1e8), &[]);
        assert_caught(check::multivariate_normal(&[1e8], &[[spread * spread]], || [1e8]), &[]);
    }
    check::cdf(|x| phi((x - 1e8) / 0.1), || 1e8).assert_passed();
    assert_caught(check::cdf(|x| phi((x - 1e8) / 0.1), || 1e8 + 8.0), &[]);
    assert_caught(check::continuous(&Normal::new(1e16, 5.0).unwrap(), || 1e16), &[]);
    assert_caught(
        check::same(|| 1.7e9 + f64::from(rng.random_range(0..600)), || 1.7e9),
        &["different laws"],
    );
    assert_led(check::mean(1e7 + 0.1, 1e7..=1e7 + 1.0, || 1e7 + 1.0), &["too high by 0.9"]);
    assert_doubted(
        check::mean(1e7 + 0.1, 1e7..=1e7 + 1.0, || 1e7 + f64::from(rng.random::<bool>())),
        "rounding",
    );
}

#[test]
fn the_rounding_of_one_coordinate_blurs_no_other() {
    let mut rng = good();
    let mut spread = |spread: f64| {
        small().multivariate_normal(&[0.0, 1.7e9], &[[1.0, 0.0], [0.0, 1e-12]], || {
            [spread * normal(&mut rng), 1.7e9 + 1e-6 * normal(&mut rng)]
        })
    };
    assert_led(spread(3.0), &["variance", "coordinate 0"]);
    assert_led(spread(1.05), &["variance", "coordinate 0"]);
    spread(1.0).assert_passed();
}

#[test]
fn every_check_forgives_fine_rounding_and_none_passes_coarse() {
    let fine: [fn(&mut Good) -> f64; 4] = [
        |rng| f64::from(normal(rng) as f32),
        |rng| (100.0 * normal(rng)).round() / 100.0,
        |rng| (20.0 * normal(rng)).floor() / 20.0,
        |rng| format!("{:.2e}", normal(rng)).parse().unwrap(),
    ];
    fine.into_iter()
        .flat_map(|sample| against_normal(&small(), sample))
        .for_each(|report| report.assert_passed());
    for report in against_normal(&small(), |rng| (2.0 * normal(rng)).round() / 2.0) {
        assert_ne!(report.verdict(), Verdict::Pass, "{report}");
    }
    // A cell of a half holds 2Φ(1/4) − 1 = 0.197 at the most.
    let mut rng = good();
    let mut halves = |options: Options| {
        options.continuous(&Normal::standard(), || (2.0 * normal(&mut rng)).round() / 2.0)
    };
    let report = halves(small());
    let tolerance = suggested_tolerance(&report);
    assert_doubted(report, "by 0.2:");
    halves(small().tolerance(tolerance)).assert_passed();
}

#[test]
fn tests_that_could_not_have_failed_are_no_pass() {
    let (mut a, mut b) = (good(), other());
    let mut apart = |options: Options| options.same(|| normal(&mut a), || normal(&mut b) + 1000.0);
    assert_doubted(apart(Options::new().max_calls(20)), "too few");
    assert_led(apart(draws(20)), &["too low by about 1000"]);
    assert_doubted(draws(5).mean(0.0, -10.0..=10.0, || 9.0), "too ");
    assert_doubted(Options::new().max_calls(25).probability(0.5, || true), "too few");
    assert_doubted(check::invariant(|| normal(&mut a), |x| x), "changed 0 of");
    let never_accepts = |x: f64| if (x + 1e3 + normal(&mut b)).abs() < 9.0 { 0.0 } else { x };
    assert_doubted(small().invariant(|| normal(&mut a), never_accepts), "ever accepts");
    assert_doubted(small().invariant(|| normal(&mut a), |x| x * (1.0 + 1e-13)), "noticeably");
    for reach in [1e5, 1e6] {
        assert_doubted(check::mean(1.0, -reach..=reach, || 1.5 + normal(&mut a)), "too wide");
    }
}

#[test]
fn the_values_of_a_law_with_few_are_not_taken_for_a_grid() {
    let (mut rng, law) = (good(), [0.3, 1.7].into_iter().collect::<Empirical>());
    let mut coin = |p| small().continuous(&law, || if rng.random_bool(p) { 0.3 } else { 1.7 });
    coin(0.5).assert_passed();
    assert_led(coin(0.52), &["0.3"]);
}

#[test]
fn a_sampler_that_always_overflows_or_underflows() {
    for (mean, value) in [(1e198, f64::INFINITY), (1e-100, 0.0), (0.0, 0.0)] {
        let law = Normal::new(mean, mean * 1e-8 + 1e-110).unwrap();
        assert_doubted(small().continuous(&law, || value), "all 0 or infinite");
    }
    let mut rng = good();
    assert_doubted(small().same(|| 0.0, || 1e-50 * (1.0 + rng.random::<f64>())), "all 0");
}

/// The `f32` nearest to the mean takes all values up to 2 standard deviations above it.
#[test]
fn a_constant_that_is_the_rounding_of_most_of_the_mass() {
    let law = Normal::new(1e8 + 2.0, 1.0).unwrap();
    assert_doubted(Options::new().max_calls(500).continuous(&law, || 1e8), "all values are equal");
    assert_eq!(small().continuous(&law, || 1e8).verdict(), Verdict::Fail);
}

#[test]
fn the_bound_of_same_excuses_no_rounding() {
    let (mut a, mut b) = (good(), other());
    let either = |rng: &mut Good| if rng.random() { 0.1 } else { 0.7 };
    let report = small().same(|| either(&mut a), || f64::from(either(&mut b) as f32));
    report.assert_passed();
    assert!(report.estimates()[0].interval().contains(&0.5), "{report}");
}

#[test]
fn strata_in_their_order_can_be_allowed() {
    let (mut rng, mut strata) = (good(), (0..1000).cycle());
    let term = || (f64::from(strata.next().unwrap()) + rng.random::<f64>()) / 1000.0;
    draws(20_000).allow_failure("independence").mean(0.5, 0.0..=1.0, term).assert_passed();
}

#[test]
fn a_tolerance_that_an_early_failure_suggests_passes() {
    let mut rng = good();
    for share in [0.1, 0.3, 0.6, 1.0] {
        let mut often_even = |options: Options| {
            options.range(0..1u64 << 40, || {
                rng.random_range(0..1u64 << 40) & !u64::from(rng.random_bool(share))
            })
        };
        let report = often_even(small());
        assert_eq!(report.verdict(), Verdict::Fail);
        if share < 0.5 || report.to_string().contains("`tolerance(") {
            often_even(small().tolerance(suggested_tolerance(&report))).assert_passed();
        }
    }
}

#[test]
fn a_wrong_correlation_is_not_blamed_on_the_sequence() {
    let (mut rng, covariance) = (good(), [[1.0, 0.9], [0.9, 1.0]]);
    let report =
        small().multivariate_normal(&[0.0; 2], &covariance, || [(); 2].map(|()| normal(&mut rng)));
    assert!(!report.to_string().contains("allow_failure"), "{report}");
    assert_caught(report, &["correlation"]);
}

#[test]
fn a_vector_that_grows_after_the_pilot() {
    let growing = |mut rng: Good| {
        let mut calls = 0..;
        move || vec![normal(&mut rng); if calls.next() < Some(40_000) { 1 } else { 2 }]
    };
    let mut rng = other();
    assert_caught(small().same(growing(good()), || vec![normal(&mut rng)]), &["length"]);
    let mut step = growing(good());
    assert_caught(small().invariant(|| vec![normal(&mut rng)], |_| step()), &["length"]);
    assert_caught(small().same(growing(good()), growing(other())), &["length"]);
}

#[test]
fn an_end_has_room_for_rounding() {
    let mut rng = good();
    let (start, width) = (1.7e9, 0.01);
    let pole = |x: f64| if x <= start + width { (x - start).powf(-0.5) } else { 0.0 };
    let mut power = |power| {
        small().density(start..=start + width, pole, || {
            start + width * rng.random::<f64>().powf(power)
        })
    };
    power(2.0).assert_passed();
    assert_caught(power(1.5), &[]);

    let mut reaching = |end: f64| {
        let mut calls = 0..;
        small().density(
            0.3..=0.9,
            |_| 1.0,
            || if calls.next() == Some(50) { end } else { rng.random_range(0.3..0.9) },
        )
    };
    reaching(0.900_000_000_000_000_1).assert_passed();
    assert_led(reaching(0.900_001), &["never takes"]);

    let tenths = |count: u32| f64::from((0..count).map(|_| 0.1f32).sum::<f32>());
    assert!(tenths(10) > 1.0);
    small().mean(0.5, 0.0..=1.0, || tenths(rng.random_range(0..=10))).assert_passed();
    small().mean(1.0, 0.0..=1.0, || tenths(10)).assert_passed();
    assert_led(small().mean(0.55, 0.0..=1.0, || tenths(rng.random_range(0..=11))), &["outside"]);
}

#[test]
fn a_singular_covariance_need_not_be_exact() {
    let mut rng = good();
    for dimensions in [3, 7, 30] {
        let d = dimensions as f64;
        let matrix = |round: fn(f64) -> f64| -> Vec<Vec<f64>> {
            (0..dimensions)
                .map(|i| (0..dimensions).map(|j| round(f64::from(i == j) - 1.0 / d)).collect())
                .collect()
        };
        let (exact, typed, few) =
            (matrix(|x| x), matrix(|x| format!("{x:.5e}").parse().unwrap()), draws(1 << 14));
        let mut centred = |covariance: &[Vec<f64>], jitter: f64| {
            few.multivariate_normal(&vec![0.0; dimensions], covariance, || {
                let vector: Vec<f64> = (0..dimensions).map(|_| normal(&mut rng)).collect();
                let mean = vector.iter().sum::<f64>() / d;
                vector
                    .iter()
                    .map(|x| x - mean + jitter.sqrt() * normal(&mut rng))
                    .collect::<Vec<_>>()
            })
        };
        centred(&typed, 0.0).assert_passed();
        centred(&exact, 1e-6).assert_passed();
        assert_led(centred(&exact, 1e-3), &["the others fix"]);

        let mut factor = vec![vec![0f32; dimensions]; dimensions];
        for (i, j) in (0..dimensions).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let left =
                exact[i][j] as f32 - (0..j).map(|k| factor[i][k] * factor[j][k]).sum::<f32>();
            factor[i][j] = if i == j { left.abs().sqrt() } else { left / factor[j][j] };
        }
        let single = || {
            let normals: Vec<f32> = (0..dimensions).map(|_| normal(&mut rng) as f32).collect();
            factor
                .iter()
                .map(|row| row.iter().zip(&normals).map(|(a, b)| a * b).sum::<f32>().into())
                .collect::<Vec<f64>>()
        };
        few.multivariate_normal(&vec![0.0; dimensions], &exact, single).assert_passed();
    }
}

#[test]
fn cancellation_and_underflow_leave_a_law_the_same() {
    let (mut a, mut b) = (good(), other());
    let die = |rng: &mut Good| f64::from(rng.random_range(1..=6));
    let faces = |x: f64| (x / 0.01).floor().clamp(0.0, 6.0) / 6.0;
    small().same(|| (100.0 + 0.01 * die(&mut a)) - 100.0, || 0.01 * die(&mut b)).assert_passed();
    small().cdf(faces, || (100.0 + 0.01 * die(&mut a)) - 100.0).assert_passed();
    assert_caught(small().same(|| 0.0101 * die(&mut a), || 0.01 * die(&mut b)), &[]);
    assert_caught(small().same(|| 1e7 + die(&mut a).min(5.0), || 1e7 + die(&mut b)), &[]);
    check::same(|| f64::from(a.random::<f32>().powi(20)), || b.random::<f64>().powi(20))
        .assert_passed();
    check::invariant(|| a.sample(Beta::new(0.25, 0.25).unwrap()), |x: f64| 1.0 - x).assert_passed();
}

#[test]
fn a_failure_gives_its_size_and_a_tolerance_that_passes() {
    let exponential = |options: Options| {
        let mut rng = good();
        options.draws(1 << 23).mean(1.717, 1.0..=3.0, || rng.random::<f64>().exp())
    };
    // The angle of a direction within 0.01 of the pole, whose cosine has few steps in `f32`.
    let cone = |options: Options| {
        let (mut rng, depth) = (good(), 1.0 - 0.01f64.cos());
        options.cdf(
            |angle| ((1.0 - angle.clamp(0.0, 1.0).cos()) / depth).min(1.0),
            || f64::from((1.0 - depth as f32 * rng.random::<f32>()).acos()),
        )
    };
    let loaded = |options: Options| {
        let mut rng = good();
        options.weighted(&[1.0; 300], || rng.random_range(0..310) % 300)
    };
    let skewed = |options: Options| {
        let mut rng = good();
        options.multivariate_normal(&[0.0; 2], &[[1.0, 0.0], [0.0, 1.0]], || {
            [normal(&mut rng), 1.02 * normal(&mut rng)]
        })
    };
    for check in [exponential, cone, loaded, skewed] {
        let report = check(Options::new());
        let tolerance = suggested_tolerance(&report);
        assert!(tolerance < 0.2, "{report}");
        assert_caught(report, &["is off by up to"]);
        check(Options::new().tolerance(tolerance)).assert_passed();
    }
}

#[test]
fn a_tolerance_excuses_its_size_and_no_more() {
    // Shifted by δ, the normal law is off by 2Φ(δ/2) − 1: 0.00997 and 0.0199.
    for report in against_normal(&small().tolerance(0.01), |rng| normal(rng) + 0.025) {
        report.assert_passed();
    }
    let (mut rng, tolerant) = (good(), Options::new().tolerance(0.01));
    assert_caught(tolerant.continuous(&Normal::standard(), || normal(&mut rng) + 0.05), &[]);
    tolerant.probability(0.3, || rng.random_bool(0.31)).assert_passed();
    assert_caught(tolerant.probability(0.3, || rng.random_bool(0.315)), &[]);
    // No item is off by more than 0.001, nor any run or residue by much, but a set of them is by 0.25.
    let favoured = || loop {
        let item = rng.random_range(0..1000);
        if crate::hash(item).is_multiple_of(2) || rng.random_bool(1.0 / 3.0) {
            break item as usize;
        }
    };
    assert_caught(
        Options::new().tolerance(0.1).weighted(&[1.0; 1000], favoured),
        &["total variation"],
    );
}

#[test]
fn a_pass_states_a_bound_that_holds_whatever_was_excused() {
    let mut rng = good();
    let mut bound = |options: Options, shift: f64, step: f64| {
        let report = options
            .continuous(&Normal::standard(), || ((normal(&mut rng) + shift) / step).round() * step);
        report.assert_passed();
        let text = report.to_string();
        assert!(
            text.lines()
                .nth(1)
                .unwrap()
                .starts_with("proved: the probability of any interval is off by at most")
        );
        assert!(text.lines().count() <= 7 && format!("{report:#}").lines().count() > 20, "{text}");
        *report.estimates()[0].interval().end()
    };
    assert!(bound(Options::new(), 0.0, 1e-12) < 0.006);
    // The cell of the grid at 0 holds 2Φ(0.05) − 1, and the shift moves 2Φ(0.1) − 1.
    assert!((0.0398..0.06).contains(&bound(small(), 0.0, 0.1)));
    assert!((0.0796..0.11).contains(&bound(small().tolerance(0.1), 0.2, 1e-12)));

    let report = small().mean(0.5, 0.0..=1.0, || rng.random());
    let interval = report.estimates()[0].interval();
    assert!(interval.contains(&0.5) && interval.end() - interval.start() < 0.013, "{report}");
}
