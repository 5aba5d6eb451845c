use crate::{assert_caught, assert_led, assert_refused, draws, good, named_budget, normal, small};
use rand::{Rng, RngExt};
use rand_distr::Beta;
use rngauge::check::Options;
use rngauge::statrs::distribution::{Normal, Poisson};
use rngauge::{Report, Verdict};

const FAR: f64 = f64::INFINITY;

fn bell(x: f64) -> f64 {
    (-x * x / 2.0).exp()
}

#[test]
fn distribution_functions_as_people_write_them() {
    let mut rng = good();
    let mut waiting =
        |cdf: fn(f64) -> f64| small().cdf(cdf, || -f64::from(1.0 - rng.random::<f32>()).ln());
    waiting(|x| 1.0 - (-x).exp()).assert_passed();
    waiting(|x| f64::from(1.0 - (-x.max(0.0) as f32).exp())).assert_passed();
    assert_led(waiting(|x| 1.0 - (-1.1 * x).exp()), &["too wide"]);
    assert_refused(waiting(|x| x), "which the sampler gave");
    assert_refused(waiting(|x| (-x.max(0.0)).exp()), "cdf");
    small().cdf(|x| x * x, || rng.random::<f64>().sqrt()).assert_passed();
    small().cdf(|x| (x - 1.0).sqrt(), || 1.0 + rng.random::<f64>().powi(2)).assert_passed();
    small()
        .cdf(|x| (1.0 - x.cos()) / 2.0, || rng.random_range(-1.0..1.0f64).acos())
        .assert_passed();
    let logistic = || (1.0 / rng.random::<f64>() - 1.0).ln();
    small().cdf(|x| x.exp() / (1.0 + x.exp()), logistic).assert_passed();
}

#[test]
fn atoms() {
    let mut rng = good();
    let rain = |x: f64| if x < 0.0 { 0.0 } else { 1.0 - 0.7 * (-x).exp() };
    let mut dry = |p| {
        small().cdf(rain, || if rng.random_bool(p) { 0.0 } else { rng.sample(rand_distr::Exp1) })
    };
    dry(0.3).assert_passed();
    assert_eq!(dry(0.32).verdict(), Verdict::Fail);
    let tenths = |x: f64| ((10.0 * x).floor() / 6.0).clamp(0.0, 1.0);
    let mut rolled = |face: fn(u32) -> f64| small().cdf(tenths, || face(rng.random_range(0..600)));
    rolled(|x| 0.1 * f64::from(x % 6 + 1)).assert_passed();
    for face in [
        |x| 0.1 * f64::from(x % 6),
        |x: u32| 0.1 * f64::from(x.min(590) % 6 + 1),
        |x| if x == 0 { 0.15 } else { 0.1 * f64::from(x % 6 + 1) },
    ] {
        assert_eq!(rolled(face).verdict(), Verdict::Fail);
    }
}

/// pyro-ppl/numpyro#942
#[test]
fn a_beta_that_is_often_one_half() {
    let mut rng = good();
    for shape in [0.01, 0.003] {
        let density = |x: f64| (x * (1.0 - x)).powf(shape - 1.0);
        // Both gamma variates underflow, and are raised to the least float.
        let mut gamma = || {
            (rng.sample(rand_distr::Gamma::new(shape, 1.0).unwrap()) as f32).max(f32::MIN_POSITIVE)
        };
        let ratio = || {
            let (x, y) = (gamma(), gamma());
            f64::from(x / (x + y))
        };
        assert_led(small().density(0.0..=1.0, density, ratio), &["exactly 0.5"]);
        let sound = || rng.sample(Beta::new(shape, shape).unwrap());
        small().density(0.0..=1.0, density, sound).assert_passed();
    }
}

#[test]
fn steep_poles_are_integrated_from_few_draws() {
    let mut rng = good();
    for _ in 0..40 {
        let [a, b] = [(); 2].map(|()| rng.random_range(0.02..0.05));
        let (law, density) =
            (Beta::new(a, b).unwrap(), |x: f64| x.powf(a - 1.0) * (1.0 - x).powf(b - 1.0));
        crate::draws(1000).density(0.0..=1.0, density, || rng.sample(law)).assert_passed();
    }
}

/// A narrow normal law cut off at ±2, whose inverse takes a uniform 0 of so many bits to −2.
fn truncated(options: &Options, deviation: f64, bits: u32) -> Report {
    let mut rng = good();
    options.density(
        -2.0..=2.0,
        |x| bell(x / deviation),
        || match rng.next_u64() >> (64 - bits) {
            0 => -2.0,
            _ => f64::from((deviation * normal(&mut rng)) as f32),
        },
    )
}

/// pytorch/pytorch#155588
#[test]
fn a_truncated_normal_that_reaches_its_end() {
    assert_led(truncated(&small(), 0.001, 14), &["exactly -2.0"]);
    assert_led(truncated(&small(), 0.05, 14), &["exactly -2.0"]);
    let sound = truncated(&small(), 0.001, 60);
    sound.assert_passed();
    assert_eq!(named_budget(&sound), 1 << 27);
}

#[test]
#[ignore = "takes half a minute"]
fn an_outlier_of_24_bits_shows_at_the_budget_that_the_note_names() {
    assert_led(truncated(&draws(1 << 27), 0.001, 24), &["exactly -2.0"]);
    truncated(&draws(1 << 27), 0.001, 60).assert_passed();
}

#[test]
fn densities() {
    let mut rng = good();
    small()
        .density(-FAR..=FAR, |x| bell((x - 1e9) * 1e3), || 1e9 + normal(&mut rng) / 1e3)
        .assert_passed();
    assert_led(small().density(-FAR..=FAR, bell, || 1.05 * normal(&mut rng)), &["too wide"]);
    let logarithmic = || (-std::f64::consts::LN_2 / (1.0 - rng.random::<f64>())).exp();
    draws(1 << 20).density(0.0..=0.5, |x| 1.0 / (x * x.ln().powi(2)), logarithmic).assert_passed();
    let fringed = || loop {
        let x: f64 = rng.sample(rand_distr::Cauchy::new(0.0, 1.0).unwrap());
        if rng.random::<f64>() < x.cos().powi(2) {
            break x;
        }
    };
    small().density(-FAR..=FAR, |x| x.cos().powi(2) / (1.0 + x * x), fringed).assert_passed();
    let two_modes = |x: f64| bell(x) + 0.01 * bell(x - 300.0);
    assert_caught(small().density(-FAR..=FAR, two_modes, || normal(&mut rng)), &["0 times"]);
    assert_led(small().density(0.0..=FAR, bell, || normal(&mut rng)), &["never takes"]);
    assert_refused(small().density(-1.0..=1.0, |x| x, || 0.5), "must not be negative");
    assert_refused(small().density(-2.0..=2.0, |x| 1.0 + x.sqrt(), || 0.5), "NaN");
    assert_refused(small().density(1.0..=0.0, bell, || 0.5), "invalid support");
}

#[test]
fn a_peak_that_the_integral_misses_is_not_held_against_the_sampler() {
    let (mut rng, mut calls) = (good(), 0..);
    let needle = |x: f64| bell(x) + 1e-4 * bell((x - 77.7) * 1e6) * 1e6;
    // The first draws, from which the integral is cut, happen to miss it.
    let sample = || match rng.random_bool(1e-4 / 1.0001) && calls.next() >= Some(10) {
        true => 77.7 + normal(&mut rng) / 1e6,
        false => normal(&mut rng),
    };
    draws(1 << 18).density(-FAR..=FAR, needle, sample).assert_passed();
}

#[test]
fn lists_of_values() {
    let (mut rng, options, law) = (good(), Options::new(), Normal::standard());
    for count in [20, 100, 1000, 40_000] {
        let values: Vec<f64> =
            (0..count).map(|_| (100.0 * normal(&mut rng)).round() / 100.0).collect();
        let report = options.continuous_values(&law, values.iter().copied());
        report.assert_passed();
        assert!(report.to_string().contains(&format!("on {count} values")), "{report}");
        assert_eq!(
            options.continuous_values(&law, values.iter().map(|x| x + 4.0)).verdict(),
            Verdict::Fail
        );
    }
    assert_refused(options.continuous_values(&law, [0.0; 19]), "there are 19");
    let counts =
        std::iter::repeat_with(|| rng.sample(rand_distr::Poisson::new(4.0f64).unwrap()) as u64);
    let report = draws(5000).discrete_values(&Poisson::new(4.0).unwrap(), counts);
    report.assert_passed();
    assert!(report.to_string().contains("only the first 5000"));
}
