use crate::{assert_caught, good, small};
use rand::RngExt;
use rand_distr::{self as sampler, Distribution, Exp1, StandardNormal};
use rngauge::Report;
use rngauge::check::{self, Options};
use rngauge::statrs::distribution::{self as law, ContinuousCDF};

/// Checks a transformation of sound normal variates against the standard normal law.
fn normal(options: Options, mut change: impl FnMut(f64) -> f64) -> Report {
    let mut rng = good();
    options.continuous(&law::Normal::standard(), || change(rng.sample(StandardNormal)))
}

#[track_caller]
fn continuous_passes<T: Into<f64>, E: std::fmt::Debug, F: std::fmt::Debug>(
    options: Options,
    law: Result<impl ContinuousCDF<f64, f64> + 'static, E>,
    sampler: Result<impl Distribution<T>, F>,
) {
    let (mut rng, sampler) = (good(), sampler.unwrap());
    options.continuous(&law.unwrap(), || sampler.sample(&mut rng).into()).assert_passed();
}

#[test]
fn the_continuous_samplers_of_rand_distr_pass() {
    let full = Options::new;
    continuous_passes(full(), law::Normal::new(3.0, 2.0), sampler::Normal::new(3.0f64, 2.0));
    continuous_passes(full(), law::Exp::new(0.5), sampler::Exp::new(0.5f64));
    continuous_passes(full(), law::Gamma::new(2.5, 0.5), sampler::Gamma::new(2.5f64, 2.0));
    continuous_passes(full(), law::Beta::new(2.0, 5.0), sampler::Beta::new(2.0f64, 5.0));
    for shape in [0.005, 0.3, 1e12] {
        continuous_passes(small(), law::Gamma::new(shape, 1.0), sampler::Gamma::new(shape, 1.0));
    }
    for (a, b) in [(0.02, 0.02), (0.5, 0.5), (9e4, 9e4), (1e9, 3e9)] {
        continuous_passes(small(), law::Beta::new(a, b), sampler::Beta::new(a, b));
    }
    for freedom in [0.5, 3.0, 1e10] {
        continuous_passes(
            small(),
            law::StudentsT::new(0.0, 1.0, freedom),
            sampler::StudentT::new(freedom),
        );
    }
    continuous_passes(small(), law::Cauchy::new(1.0, 2.0), sampler::Cauchy::new(1.0f64, 2.0));
    continuous_passes(small(), law::Pareto::new(0.1, 0.2), sampler::Pareto::new(0.1f64, 0.2));
    continuous_passes(small(), law::LogNormal::new(0.0, 9.0), sampler::LogNormal::new(0.0f64, 9.0));
    continuous_passes(small(), law::Normal::new(1e9, 1e-3), sampler::Normal::new(1e9f64, 1e-3));
    continuous_passes(small(), law::Weibull::new(0.5, 2.0), sampler::Weibull::new(2.0f64, 0.5));
    continuous_passes(
        small(),
        law::Triangular::new(0.0, 3.0, 1.0),
        sampler::Triangular::new(0.0f64, 3.0, 1.0),
    );
    let (mut rng, chi) = (good(), law::Chi::new(1).unwrap());
    small().continuous(&chi, || rng.sample::<f64, _>(StandardNormal).abs()).assert_passed();
    small().continuous(&law::Dirac::new(2.5).unwrap(), || 2.5).assert_passed();
}

#[test]
fn single_precision_passes() {
    let full = Options::new;
    continuous_passes(full(), law::Normal::new(1e6, 1.0), sampler::Normal::new(1e6f32, 1.0));
    continuous_passes(full(), law::Beta::new(0.05, 0.05), sampler::Beta::new(0.05f32, 0.05));
    continuous_passes(full(), law::Cauchy::new(0.0, 1.0), sampler::Cauchy::new(0.0f32, 1.0));
    continuous_passes(small(), law::Gamma::new(0.01, 1.0), sampler::Gamma::new(0.01f32, 1.0));
    continuous_passes(small(), law::Uniform::new(-0.1, 0.7), sampler::Uniform::new(-0.1f32, 0.7));
    let mut rng = good();
    let by_inversion = || f64::from(-(1.0 - rng.random::<f32>()).ln()) / 3.0;
    check::continuous(&law::Exp::new(3.0).unwrap(), by_inversion).assert_passed();
}

#[test]
fn rounded_output_passes() {
    let roundings: [fn(f64) -> f64; 8] = [
        |x| (x * 10.0).round() / 10.0,
        |x| (x * 100.0).round() / 100.0,
        |x| (x * 10.0).floor() / 10.0,
        |x| (x * 32.0).trunc() / 32.0,
        |x| ((x * 11.0).floor() + 0.5) / 11.0,
        |x| f64::from((x as f32 * 1e3).ceil() / 1e3),
        |x| format!("{x:.1e}").parse().unwrap(),
        |x| f64::from_bits(x.to_bits() >> 45 << 45),
    ];
    for round in roundings {
        let report = normal(Options::new().draws(1 << 18), round);
        report.assert_passed();
        assert!(report.to_string().contains("rounded to"), "{report}");
    }
    let (mut rng, uniform) = (good(), law::Uniform::new(0.123, 0.987).unwrap());
    small()
        .continuous(&uniform, || (rng.random_range(12.3..98.7f64)).round() / 100.0)
        .assert_passed();
    let exponential = || (rng.sample::<f64, _>(Exp1) * 100.0).round() / 100.0;
    small().continuous(&law::Exp::new(1.0).unwrap(), exponential).assert_passed();
    let mut cauchy = || (std::f64::consts::PI * (rng.random::<f64>() - 0.5)).tan();
    let cauchy = || (10.0 * cauchy()).round() / 10.0;
    small().continuous(&law::Cauchy::new(0.0, 1.0).unwrap(), cauchy).assert_passed();
}

/// A ziggurat of 128 layers, whose tail hangs on the layer `tail_layer`; the right one is 0.
fn ziggurat(tail_layer: usize) -> Report {
    const EDGE: f64 = 3.442619855899;
    const AREA: f64 = 9.91256303526217e-3;
    let density = |x: f64| (-x * x / 2.0).exp();
    let mut widths = vec![AREA / density(EDGE), EDGE];
    for layer in 1..127 {
        widths.push((-2.0 * (AREA / widths[layer] + density(widths[layer])).ln()).sqrt());
    }
    widths.push(0.0);
    let mut rng = good();
    check::continuous(&law::Normal::standard(), || {
        loop {
            let layer = rng.random_range(0..128);
            let x = rng.random_range(-1.0..1.0) * widths[layer];
            let (outer, inner) = (density(widths[layer]), density(widths[layer + 1]));
            if x.abs() < widths[layer + 1] {
                return x;
            } else if layer == tail_layer {
                loop {
                    let beyond = rng.sample::<f64, _>(Exp1) / EDGE;
                    if 2.0 * rng.sample::<f64, _>(Exp1) > beyond * beyond {
                        return (EDGE + beyond).copysign(x);
                    }
                }
            } else if layer > 0 && rng.random_range(outer..inner) < density(x) {
                return x;
            }
        }
    })
}

/// bmad-sim/bmad-ecosystem#2075
#[test]
fn a_tail_on_the_wrong_layer() {
    assert_caught(ziggurat(127), &["lower-tail", "upper-tail", "a value above 3."]);
    assert!(!ziggurat(127).to_string().contains("too wide"));
    assert_caught(ziggurat(1), &["upper-tail"]);
    ziggurat(0).assert_passed();
}

#[test]
fn a_spread_that_is_off_by_one_percent() {
    assert_caught(normal(Options::new(), |x| x * 1.01), &["% too wide"]);
    assert_caught(normal(Options::new(), |x| f64::from(x as f32 * 0.99)), &["too narrow"]);
    assert_caught(normal(Options::new(), |x| (x * 10.1).round() / 10.0), &["spread"]);
    let mut rng = good();
    let slow = || rng.sample::<f64, _>(Exp1) * 1.01;
    assert_caught(check::continuous(&law::Exp::new(1.0).unwrap(), slow), &["too high"]);
    let wide = || (std::f64::consts::PI * (rng.random::<f64>() - 0.5)).tan() * 1.01;
    assert_caught(check::continuous(&law::Cauchy::new(0.0, 1.0).unwrap(), wide), &["spread"]);
}

#[test]
fn a_tail_that_is_cut_at_one_in_ten_thousand() {
    assert_caught(
        normal(Options::new(), |x| if x > 3.719 { x - 3.0 } else { x }),
        &["upper-tail", ": 0 times"],
    );
    assert_caught(normal(Options::new(), |x| x.max(-3.719)), &["exactly -3.719"]);
    assert_caught(
        normal(Options::new(), |x| (x.clamp(-3.89, 3.89) * 100.0).round() / 100.0),
        &["lower-tail", "upper-tail"],
    );
}

#[test]
fn flaws_of_shape() {
    let mut rng = good();
    let twelve = |_| (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
    assert_caught(normal(Options::new(), twelve), &["upper-tail"]);
    assert_caught(normal(Options::new(), |x| x + 0.01), &["location"]);
    assert_caught(
        normal(Options::new(), |x| if (0.7..0.702).contains(&x) { -x } else { x }),
        &["local"],
    );
    assert_caught(
        normal(Options::new(), |x| if rng.random_bool(1e-5) { 0.0 } else { x }),
        &["exactly 0.0"],
    );
    assert_caught(
        normal(Options::new(), |x| if rng.random_bool(3e-6) { 1e9 } else { x }),
        &["upper-tail"],
    );
    assert_caught(normal(small(), f64::signum), &["body"]);
    assert_caught(
        small().continuous(&law::Normal::new(1000.0, 1.0).unwrap(), || 1000.0),
        &["body"],
    );
}

#[test]
fn draws_that_depend_on_earlier_ones() {
    let mut last = 0.0;
    let correlated = |x: f64| {
        last = 0.02 * last + (1.0f64 - 0.02 * 0.02).sqrt() * x;
        last
    };
    assert_caught(normal(Options::new(), correlated), &["lag 1"]);
    // The spare value of a pair is the first with a new sign.
    let mut spare: Option<f64> = None;
    let paired = |x: f64| spare.take().map_or_else(|| *spare.insert(x), |first| first.copysign(x));
    assert_caught(normal(small(), paired), &["copies an earlier one"]);
    let (mut rng, mut last) = (good(), 0.0);
    let stale = |x| {
        last = if rng.random_bool(1e-4) { last } else { x };
        last
    };
    assert_caught(normal(Options::new(), stale), &["repeats the one at lag 1"]);
}

#[test]
fn a_value_outside_the_support_is_shown() {
    for bad in [f64::NAN, f64::NEG_INFINITY] {
        assert_caught(
            normal(Options::new(), |x| if x > 4.0 { bad } else { x }),
            &[&format!("is {bad:?}")],
        );
    }
    let (mut rng, mut draws) = (good(), 1..);
    let negative = || if draws.next() == Some(5) { -1e-9 } else { rng.sample(Exp1) };
    assert_caught(check::continuous(&law::Exp::new(1.0).unwrap(), negative), &["draw 5 is -1e-9"]);
    assert_caught(
        check::discrete(&law::Binomial::new(0.5, 10).unwrap(), || 11),
        &["is 11, outside 0..=10"],
    );
    assert_caught(check::discrete(&law::Geometric::new(0.5).unwrap(), || 0), &["is 0, outside"]);
    let holed = law::Categorical::new(&[1.0, 0.0, 1.0]).unwrap();
    assert_caught(
        check::discrete(&holed, || rng.random_range(0..3)),
        &["is 1, which has probability 0"],
    );
}

#[test]
fn the_discrete_samplers_of_rand_distr_pass() {
    let mut rng = good();
    let budget = |full: bool| if full { Options::new() } else { small() };
    for mean in [1e-9, 0.5, 4.0, 100.0, 9e4, 1e9, 1e13] {
        let (law, sampler) =
            (law::Poisson::new(mean).unwrap(), sampler::Poisson::new(mean).unwrap());
        budget(mean == 4.0 || mean == 100.0)
            .discrete(&law, || sampler.sample(&mut rng) as u64)
            .assert_passed();
    }
    for (n, p) in
        [(20, 0.3), (1000, 0.6), (1, 0.5), (9, 0.0), (9, 1.0), (1 << 30, 0.3), (1 << 40, 1e-12)]
    {
        let (law, sampler) =
            (law::Binomial::new(p, n).unwrap(), sampler::Binomial::new(n, p).unwrap());
        budget(n == 20 || n == 1000).discrete(&law, || sampler.sample(&mut rng)).assert_passed();
    }
    for p in [0.3, 1e-12] {
        let (law, sampler) = (law::Geometric::new(p).unwrap(), sampler::Geometric::new(p).unwrap());
        small().discrete(&law, || sampler.sample(&mut rng) + 1).assert_passed();
        let law = law::NegativeBinomial::new(2.0, p).unwrap();
        small()
            .discrete(&law, || sampler.sample(&mut rng) + sampler.sample(&mut rng))
            .assert_passed();
    }
    let (law, urn) = (
        law::Hypergeometric::new(50, 20, 40).unwrap(),
        sampler::Hypergeometric::new(50, 20, 40).unwrap(),
    );
    small().discrete(&law, || urn.sample(&mut rng)).assert_passed();
    small()
        .discrete(&law::DiscreteUniform::new(-3, 3).unwrap(), || rng.random_range(-3..=3))
        .assert_passed();
    small()
        .discrete(&law::Bernoulli::new(1e-4).unwrap(), || rng.random_bool(1e-4).into())
        .assert_passed();
    let (law, sampler) =
        (law::Poisson::new(1e10).unwrap(), sampler::Poisson::new(1e10f64).unwrap());
    small().discrete(&law, || sampler.sample(&mut rng) as f32 as u64).assert_passed();
}

#[test]
fn flawed_discrete_samplers() {
    let mut rng = good();
    let poisson = |mean| law::Poisson::new(mean).unwrap();
    let mut nearly_normal = |mean: f64, spread: f64| {
        let draw =
            || (mean + spread * mean.sqrt() * rng.sample::<f64, _>(StandardNormal)).round() as u64;
        check::discrete(&poisson(mean), draw)
    };
    assert_caught(nearly_normal(300.0, 1.0), &["tail"]);
    assert_caught(nearly_normal(1e12, 1.01), &["body"]);
    nearly_normal(1e15, 1.0).assert_passed();
    // P[X > 13] is 7.6e-5.
    let sampler = sampler::Poisson::new(4.0).unwrap();
    assert_caught(
        check::discrete(&poisson(4.0), || (sampler.sample(&mut rng) as u64).min(13)),
        &["from 14"],
    );
    let by_byte = || u64::from(rng.random::<u8>() <= 25);
    assert_caught(check::discrete(&law::Bernoulli::new(0.1).unwrap(), by_byte), &["the value"]);
    assert_caught(check::discrete(&law::Bernoulli::new(1e-4).unwrap(), || 0), &["0 times"]);
}
