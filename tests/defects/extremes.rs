//! Samplers at the parameters where distribution functions go wrong, and what their reports say.

use crate::{assert_caught, assert_refused, good, small};
use rand::{Rng, RngExt};
use rand_distr::{self as sampler, Distribution, StandardNormal};
use rngauge::check::{self, Options};
use rngauge::statrs::distribution::{self as law, ContinuousCDF, DiscreteCDF};
use rngauge::statrs::statistics::{Max, Min};
use rngauge::{Report, Status, Verdict};
use std::fmt::Debug;

fn continuous<T: Into<f64>>(
    law: Result<impl ContinuousCDF<f64, f64> + 'static, impl Debug>,
    sampler: Result<impl Distribution<T>, impl Debug>,
) -> Report {
    let (mut rng, sampler) = (good(), sampler.unwrap());
    small().continuous(&law.unwrap(), || sampler.sample(&mut rng).into())
}

/// A statrs distribution against its own sampler.
fn own(
    law: Result<impl ContinuousCDF<f64, f64> + Distribution<f64> + Copy + 'static, impl Debug>,
) -> Report {
    let law = law.unwrap();
    continuous(Ok::<_, ()>(law), Ok::<_, ()>(law))
}

/// A distribution on the whole line, or on the whole numbers from 1, with this cdf and sf.
struct Own<F>(F);

impl<F> Min<f64> for Own<F> {
    fn min(&self) -> f64 {
        f64::NEG_INFINITY
    }
}

impl<F> Max<f64> for Own<F> {
    fn max(&self) -> f64 {
        f64::INFINITY
    }
}

impl<F> Min<u64> for Own<F> {
    fn min(&self) -> u64 {
        1
    }
}

impl<F> Max<u64> for Own<F> {
    fn max(&self) -> u64 {
        u64::MAX
    }
}

impl<F: Fn(f64) -> [f64; 2]> ContinuousCDF<f64, f64> for Own<F> {
    fn cdf(&self, x: f64) -> f64 {
        self.0(x)[0]
    }

    fn sf(&self, x: f64) -> f64 {
        self.0(x)[1]
    }
}

impl<F: Fn(f64) -> [f64; 2]> DiscreteCDF<u64, f64> for Own<F> {
    fn cdf(&self, k: u64) -> f64 {
        self.0(k as f64)[0]
    }

    fn sf(&self, k: u64) -> f64 {
        self.0(k as f64)[1]
    }
}

fn with_cdf(cdf: impl Fn(f64) -> f64) -> Own<impl Fn(f64) -> [f64; 2]> {
    Own(move |x| [cdf(x), 1.0 - cdf(x)])
}

/// Asserts the first test that failed, and a clue in the detail of its worst statistic.
#[track_caller]
fn assert_leads(report: Report, test: &str, clue: &str) {
    let first = report.failures().next().unwrap_or_else(|| panic!("{report}"));
    let worst = first.worst().unwrap();
    assert!(first.name() == test && worst.is_exact(), "{report}");
    assert!(worst.detail().unwrap().contains(clue), "no `{clue}` in {:?}", worst.detail());
}

fn has_note(report: &Report, words: &str) -> bool {
    report.notes().iter().any(|note| note.contains(words))
}

fn status(report: &Report, name: &str) -> Status {
    report.tests().iter().find(|test| test.name() == name).unwrap().status()
}

#[test]
fn continuous_laws_with_large_or_lopsided_shapes_pass() {
    for (m, n) in [(5.0, 0.5), (1e4, 1.0), (0.2, 0.2), (1e6, 1e6), (1e8, 1e8)] {
        continuous(law::FisherSnedecor::new(m, n), sampler::FisherF::<f64>::new(m, n))
            .assert_passed();
    }
    for (a, b) in [(9e4, 1e6), (0.5, 1e13), (5e4, 1e12), (0.005, 3.5e11)] {
        continuous(law::Beta::new(a, b), sampler::Beta::<f64>::new(a, b)).assert_passed();
    }
    continuous(law::Weibull::new(60.0, 1e6), sampler::Weibull::new(1e6f64, 60.0)).assert_passed();
    own(law::InverseGamma::new(1e10, 1.0)).assert_passed();
    for freedom in [1e12, 1e15] {
        let chi = sampler::ChiSquared::new(freedom).map(|squares| squares.map(f64::sqrt));
        continuous(law::Chi::new(freedom as u64), chi).assert_passed();
    }
}

#[test]
fn discrete_laws_with_large_parameters_pass() {
    let mut rng = good();
    let waiting = law::NegativeBinomial::new(1e9, 0.99991).unwrap();
    check::discrete(&waiting, || waiting.sample(&mut rng)).assert_passed();
    let (n, p) = (10u64.pow(16), 1.0 - 1e-14);
    let failures = sampler::Poisson::new(n as f64 * (1.0 - p)).unwrap();
    let trials = law::Binomial::new(p, n).unwrap();
    small().discrete(&trials, || n - failures.sample(&mut rng) as u64).assert_passed();
    let digits = law::DiscreteUniform::new(1 << 60, (1 << 60) + 9).unwrap();
    small().discrete(&digits, || (1 << 60) + rng.random_range(0..10)).assert_passed();
    let short = small().discrete(&digits, || (1 << 60) + rng.random_range(0..9));
    assert_leads(short, "body", "the value 1152921504606846985: 0 times");
}

#[test]
fn a_constant_can_be_right_but_proves_little() {
    let (mut rng, single) = (good(), sampler::Poisson::new(1e18f32).unwrap());
    let huge = law::Poisson::new(1e18).unwrap();
    let reports = [
        small().discrete(&huge, || single.sample(&mut rng) as u64),
        own(law::Normal::new(0.1, 1e-30)),
        own(law::Dirac::new(2.5)),
    ];
    for report in reports {
        report.assert_passed();
        assert!(has_note(&report, "one value only"), "{report}");
        for test in ["independence", "independence(replays)"] {
            assert_eq!(status(&report, test), Status::NotApplicable, "{report}");
        }
    }
    assert_eq!(small().discrete(&huge, || 1.001e18f32 as u64).verdict(), Verdict::Fail);
    assert_eq!(
        small().continuous(&law::Normal::new(0.1, 1e-30).unwrap(), || 0.2).verdict(),
        Verdict::Fail
    );
}

#[test]
fn infinity_is_right_as_often_as_the_law_overflows() {
    let report = own(law::InverseGamma::new(0.001, 0.001));
    report.assert_passed();
    assert!(has_note(&report, "overflow to infinity"), "{report}");
    let wide = || law::LogNormal::new(0.0, 100.0);
    continuous(wide(), sampler::LogNormal::new(0.0f32, 100.0)).assert_passed();
    let early = |x: f32| if x > 1e20 { f32::INFINITY } else { x };
    let report = continuous(wide(), sampler::LogNormal::new(0.0f32, 100.0).map(|d| d.map(early)));
    assert_leads(report, "body", ": 0 times");
}

#[test]
fn the_exponential_of_a_large_f32_is_too_coarse_to_pass() {
    for (mu, sigma) in [(-25.0, 2.3e-6), (70.0, 5e-6), (40.0, 1e-6)] {
        let log_normal = law::LogNormal::new(mu.into(), sigma.into());
        let report = continuous(log_normal, sampler::LogNormal::<f32>::new(mu, sigma));
        assert_ne!(report.verdict(), Verdict::Pass, "{report}");
        assert!(report.to_string().contains("rounded to single precision"), "{report}");
    }
}

#[test]
fn the_whole_range_of_floats_is_resolved() {
    for scale in [1e-300, 1e-200, 1e200, 1e300] {
        let normal = |spread: f64| {
            continuous(law::Normal::new(0.0, scale), sampler::Normal::new(0.0, spread))
        };
        normal(scale).assert_passed();
        assert_leads(normal(5.0 * scale), "body", "times too wide");
        let logistic = with_cdf(move |x| 1.0 / (1.0 + (-x / scale).exp()));
        for (spread, verdict) in [(scale, Verdict::Pass), (5.0 * scale, Verdict::Fail)] {
            let mut rng = good();
            let draw = || spread * (1.0 / rng.random::<f64>() - 1.0).ln();
            assert_eq!(small().continuous(&logistic, draw).verdict(), verdict);
        }
    }
}

#[test]
fn a_cdf_that_contradicts_itself_is_inconclusive() {
    fn logistic(x: f64) -> f64 {
        1.0 / (1.0 + (-x).exp())
    }
    let flawed = |inside: fn(f64) -> f64| {
        let law = with_cdf(move |x| if (1.0..2.0).contains(&x) { inside(x) } else { logistic(x) });
        small().continuous(&law, || 0.5)
    };
    assert_refused(flawed(|x| logistic(x) - 0.01), " at 1.0");
    assert_refused(flawed(|x| logistic(x) - 0.01), "falls from 0.73");
    assert_refused(flawed(|_| 1.5), "are 1.5 and -0.5 at 1.0");
    assert_refused(flawed(|_| f64::NAN), "are NaN and NaN at 1.0");
    assert_refused(small().continuous(&Own(|x| [logistic(x); 2]), || 0.5), "add up to 1");
    assert_refused(small().continuous(&with_cdf(|x| 0.9 * logistic(x)), || 0.5), "be 1 at inf");
    assert_refused(small().discrete(&with_cdf(|k| 1.0 / k), || 1u64), "falls from 1.0 at 1 to");
    assert_refused(small().continuous(&law::Empirical::new().unwrap(), || 0.5), "no data");
}

#[test]
fn the_allowance_for_coarse_input_is_noted() {
    let mut rng = good();
    let rare = law::Bernoulli::new(1e-10).unwrap();
    let report = Options::new().draws(1 << 20).discrete(&rare, || rng.random_bool(1e-10).into());
    report.assert_passed();
    assert!(has_note(&report, "16 times too heavy"), "{report}");
}

#[test]
#[ignore = "takes 2²⁸ draws: cargo test --test defects a_rate_of -- --ignored"]
fn a_rate_of_one_step_for_a_far_rarer_outcome() {
    let (mut rng, large) = (good(), Options::new().draws(1 << 28));
    let report = large
        .discrete(&law::Bernoulli::new(1e-10).unwrap(), || u64::from(rng.next_u32() >> 9 == 0));
    assert_caught(report, &["the value 1"]);
    let cauchy = sampler::Cauchy::new(0.0f32, 1.0).unwrap();
    large
        .continuous(&law::Cauchy::new(0.0, 1.0).unwrap(), || cauchy.sample(&mut rng).into())
        .assert_passed();
}

#[test]
fn an_input_of_zero_may_reach_the_end_of_the_support() {
    // An `f32` is 0 once in 2²⁴ draws, so twice in one check is no proof of a flaw.
    let (mut rng, mut draws) = (good(), 0..);
    let ramp = || {
        let is_zero = matches!(draws.next(), Some(40_000 | 90_000));
        f64::from(if is_zero { 0.0 } else { rng.random::<f32>().sqrt() })
    };
    small().continuous(&law::Triangular::new(0.0, 1.0, 1.0).unwrap(), ramp).assert_passed();
}

#[test]
fn the_cause_leads() {
    let normal = |mean, spread| {
        continuous(law::Normal::new(10.0, 2.0), sampler::Normal::<f64>::new(mean, spread))
    };
    assert_leads(normal(10.5, 2.0), "body", "the values are too high by about 0.5");
    assert_leads(normal(-990.0, 2.0), "body", "the values are too low by about 1000;");
    assert_leads(normal(10.0, 2.6), "body", "% too wide");
    assert_leads(normal(10.0, 0.02), "body", "times too narrow");
    let (mut rng, five) = (good(), sampler::Poisson::new(55.0).unwrap());
    let report =
        small().discrete(&law::Poisson::new(50.0).unwrap(), || five.sample(&mut rng) as u64);
    assert_leads(report, "body", "too high by about");

    let often = || u64::from(rng.random_bool(1e-3));
    assert_leads(
        small().discrete(&law::Bernoulli::new(1e-6).unwrap(), often),
        "upper-tail",
        "value 1",
    );

    let mut changed = |rate: f64, value: f64| {
        let draw = || if rng.random_bool(rate) { value } else { rng.sample(StandardNormal) };
        check::continuous(&law::Normal::standard(), draw)
    };
    assert_leads(changed(0.05, 0.3), "body", "exactly 0.3");
    assert_leads(changed(1e-5, 6.25), "upper-tail", "exactly 6.25");
    let arcs = sampler::Beta::new(0.01, 0.01).unwrap();
    let halves = || if rng.random_bool(0.002) { 0.5 } else { arcs.sample(&mut rng) };
    assert_leads(
        small().continuous(&law::Beta::new(0.01, 0.01).unwrap(), halves),
        "body",
        "exactly 0.5",
    );
}

#[test]
fn every_chi_square_names_its_worst_cell() {
    let mut rng = good();
    let reports = [
        small().range(1..=6, || rng.random_range(1..=6)),
        Options::new().draws(5000).shuffle(3, |items| items.swap(0, rng.random_range(0..3))),
        Options::new()
            .draws(1 << 15)
            .streams(<rand_pcg::Pcg64 as rand::SeedableRng>::seed_from_u64),
    ];
    for report in reports {
        let statistics = report.tests().iter().flat_map(|test| test.statistics());
        let squares: Vec<_> = statistics.filter(|s| s.name().starts_with("chi-square")).collect();
        assert!(!squares.is_empty() && squares.iter().all(|s| s.detail().is_some()), "{report}");
    }
}

#[test]
fn the_defects_of_statrs_are_caught() {
    assert_caught(own(law::Gumbel::new(0.0, 1.0)), &["NaN"]);
    assert_caught(own(law::Beta::new(0.001, 0.001)), &["NaN"]);
    let mut rng = good();
    let poisson = law::Poisson::new(1e15).unwrap();
    assert_caught(check::discrete(&poisson, || poisson.sample(&mut rng)), &[]);
    let geometric = law::Geometric::new(1e-16).unwrap();
    assert_leads(small().discrete(&geometric, || geometric.sample(&mut rng)), "body", "too low");
}

#[test]
fn the_defects_of_rand_distr_are_caught() {
    let mut rng = good();
    let (n, p) = (10u64.pow(15), 1e-15);
    let (trials, binomial) =
        (law::Binomial::new(p, n).unwrap(), sampler::Binomial::new(n, p).unwrap());
    assert_caught(small().discrete(&trials, || binomial.sample(&mut rng)), &[]);
    assert_caught(continuous(law::Beta::new(2.0, 1e9), sampler::Beta::new(2.0f32, 1e9)), &[]);

    // The inverse Gaussian law of mean 1000 and shape 1.
    let normal = |z| law::Normal::standard().cdf(z);
    let passage = with_cdf(move |x: f64| match x.sqrt() {
        root if root > 0.0 => {
            normal(root / 1e3 - 1.0 / root) + 0.002f64.exp() * normal(-root / 1e3 - 1.0 / root)
        }
        _ => 0.0,
    });
    let (double, single) =
        (sampler::InverseGaussian::new(1e3f64, 1.0), sampler::InverseGaussian::new(1e3f32, 1.0));
    let (double, single) = (double.unwrap(), single.unwrap());
    small().continuous(&passage, || double.sample(&mut rng)).assert_passed();
    assert_caught(small().continuous(&passage, || single.sample(&mut rng).into()), &[]);

    let parts = sampler::multi::Dirichlet::new(&[0.05f64; 3]).unwrap();
    let last = || Distribution::<Vec<f64>>::sample(&parts, &mut rng)[2];
    assert_leads(
        small().continuous(&law::Beta::new(0.05, 0.1).unwrap(), last),
        "body",
        "exactly 0.0",
    );

    // The tail of Zeta(1.1), by the formula of Euler and Maclaurin from the hundredth term on.
    let beyond = |k: f64| {
        let terms: f64 = (k as u64..100).map(|j| (j as f64 + 1.0).powf(-1.1)).sum();
        terms + 10.0 * (k.max(100.0) + 0.5).powf(-0.1)
    };
    let (zeta, power) =
        (with_cdf(move |k| 1.0 - beyond(k) / beyond(0.0)), sampler::Zeta::new(1.1f64).unwrap());
    assert_caught(small().discrete(&zeta, || power.sample(&mut rng) as u64), &[]);
}
