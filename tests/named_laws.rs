//! `NamedLaw`: each law against another crate's sampler, and the texts that name them.

use rand::{RngExt, SeedableRng};
use rand_distr::{self as peer, Distribution};
use rand_pcg::Pcg64;
use rngauge::{NamedLaw, Report, Verdict, check::Options};

fn check(law: &str, sample: impl FnMut() -> f64) -> Report {
    law.parse::<NamedLaw>().unwrap().check(&Options::new().draws(20_000), sample)
}

fn sampler<T, D: Distribution<T> + 'static, E: std::fmt::Debug>(
    law: Result<D, E>,
    convert: fn(T) -> f64,
) -> Box<dyn FnMut() -> f64>
where
    T: 'static,
{
    let (law, mut rng) = (law.unwrap(), Pcg64::seed_from_u64(1));
    Box::new(move || convert(law.sample(&mut rng)))
}

/// Each law against a sampler of `rand_distr`, whose parameters are in its own order and terms.
#[test]
fn every_law_has_the_parameters_that_it_states() {
    let same: fn(f64) -> f64 = |x| x;
    let count: fn(u64) -> f64 = |k| k as f64;
    let cases = [
        ("beta(2, 5)", sampler(peer::Beta::new(2.0, 5.0), same)),
        ("cauchy(3, 2)", sampler(peer::Cauchy::new(3.0, 2.0), same)),
        ("chi(3)", sampler(peer::ChiSquared::new(3.0), f64::sqrt)),
        ("chi-squared(2.5)", sampler(peer::ChiSquared::new(2.5), same)),
        ("dirac(7)", Box::new(|| 7.0)),
        ("erlang(3, 2)", sampler(peer::Gamma::new(3.0, 0.5), same)),
        ("exponential(4)", sampler(peer::Exp::new(4.0), same)),
        ("f(3, 9)", sampler(peer::FisherF::new(3.0, 9.0), same)),
        ("gamma(2.5, 4)", sampler(peer::Gamma::new(2.5, 0.25), same)),
        ("gumbel(3, 2)", sampler(peer::Gumbel::new(3.0, 2.0), same)),
        ("inverse-gamma(3, 2)", sampler(peer::Gamma::new(3.0, 0.5), f64::recip)),
        (
            "laplace(3, 2)",
            sampler(peer::Uniform::new(-1.0, 1.0), |u: f64| 3.0 - 2.0 * u.signum() * u.abs().ln()),
        ),
        ("levy(3, 2)", sampler(peer::Normal::new(0.0, 1.0), |z: f64| 3.0 + 2.0 / (z * z))),
        ("log-normal(1, 0.5)", sampler(peer::LogNormal::new(1.0, 0.5), same)),
        ("normal(5, 2)", sampler(peer::Normal::new(5.0, 2.0), same)),
        ("pareto(2, 3)", sampler(peer::Pareto::new(2.0, 3.0), same)),
        ("student-t(4, 1, 2)", sampler(peer::StudentT::new(4.0), |t: f64| 1.0 + 2.0 * t)),
        ("triangular(1, 2, 5)", sampler(peer::Triangular::new(1.0, 5.0, 2.0), same)),
        ("uniform(-1, 3)", sampler(peer::Uniform::new(-1.0, 3.0), same)),
        ("weibull(1.5, 3)", sampler(peer::Weibull::new(3.0, 1.5), same)),
        ("bernoulli(0.3)", sampler(peer::Bernoulli::new(0.3), f64::from)),
        ("binomial(2e1, 0.3)", sampler(peer::Binomial::new(20, 0.3), count)),
        (
            "categorical(1, 0, 3)",
            sampler(peer::weighted::WeightedIndex::new([1, 0, 3]), |k: usize| k as f64),
        ),
        ("discrete-uniform(-2, 3)", sampler(peer::Uniform::new(-2, 4), |k: i32| k.into())),
        ("geometric(0.3)", sampler(peer::Geometric::new(0.3), |k| k as f64 + 1.0)),
        ("hypergeometric(50, 20, 9)", sampler(peer::Hypergeometric::new(50, 20, 9), count)),
        ("negative-binomial(1, 0.3)", sampler(peer::Geometric::new(0.3), count)),
        ("poisson(3.5)", sampler(peer::Poisson::new(3.5), same)),
    ];
    assert_eq!(cases.len(), NamedLaw::catalogue().count());
    for (law, mut sample) in cases {
        check(law, &mut sample).assert_passed();
        assert_eq!(check(law, || sample() + 1.0).verdict(), Verdict::Fail, "{law}");
    }
}

#[test]
fn parameters_go_by_place_or_by_name() {
    for (text, shown) in [
        (" Normal ( 5,2 ) ", "normal(mean=5, sd=2)"),
        ("normal(SD = 2, mean=-1e3)", "normal(mean=-1e3, sd=2)"),
        ("lognormal(0, sigma=1)", "log-normal(mu=0, sigma=1)"),
        ("student_t(3, scale=2)", "student-t(freedom=3, location=0, scale=2)"),
        ("categorical(1,2)", "categorical(1, 2)"),
    ] {
        for text in [text, shown] {
            assert_eq!(text.parse::<NamedLaw>().unwrap().to_string(), shown);
        }
    }
}

/// Each law as NumPy, SciPy or R is called, with a point and SciPy's distribution function there.
#[test]
fn the_names_of_other_libraries_mean_what_they_do_there() {
    for (text, x, expected) in [
        ("beta(shape1=2, shape2=5)", 0.3, 0.579825),
        ("cauchy(loc=3)", 4.0, 0.75),
        ("chi(df=3)", 1.0, 0.198748),
        ("chi2(4)", 3.0, 0.442175),
        ("erlang(a=3, scale=2)", 5.0, 0.456187),
        ("exp(4)", 0.5, 0.864665),
        ("exponential(lambda=4)", 0.5, 0.864665),
        ("exponential(scale=4)", 0.5, 0.117503),
        ("expon(0, 4)", 0.5, 0.117503),
        ("f(dfn=3, dfd=9)", 2.0, 0.815393),
        ("gamma(shape=2, scale=4)", 5.0, 0.355364),
        ("gamma(a=2, loc=0.0, scale=3)", 5.0, 0.496332),
        ("gumbel_r(3, 2)", 4.0, 0.545239),
        ("invgamma(3, scale=2)", 1.0, 0.676676),
        ("laplace(loc=3, scale=2)", 4.0, 0.696735),
        ("levy(loc=3, scale=2)", 4.0, 0.157299),
        ("lognormal(mean=1, sigma=0.5)", 2.0, 0.269705),
        ("lognorm(0.5, scale=3)", 2.0, 0.208703),
        ("norm", 1.0, 0.841345),
        ("norm(5, 2)", 4.0, 0.308538),
        ("normal(loc=5, scale=2)", 4.0, 0.308538),
        ("standard_normal", 1.0, 0.841345),
        ("pareto(b=3, scale=2)", 2.5, 0.488),
        ("t(4, loc=1, scale=2)", 2.0, 0.678335),
        ("triangular(left=1, mode=2, right=5)", 3.0, 0.666667),
        ("uniform(low=2, high=3)", 2.25, 0.25),
        ("uniform(loc=2, scale=5)", 3.0, 0.2),
        ("weibull_min(1.5, scale=3)", 2.0, 0.41977),
        ("bernoulli(prob=0.3)", 0.0, 0.7),
        ("binom(size=20, prob=0.3)", 5.0, 0.416371),
        ("hypergeometric(ngood=7, nbad=13, nsample=5)", 1.0, 0.405831),
        ("nbinom(3, 0.4)", 4.0, 0.580096),
        // These are worked out by hand.
        ("triang(0.25, loc=1, scale=4)", 3.0, 2.0 / 3.0),
        ("hypergeom(20, 7, 5)", 1.0, 6292.0 / 15504.0),
        ("hypergeom(N=5, M=20, n=7)", 1.0, 6292.0 / 15504.0),
        ("hyper(m=7, n=13, k=5)", 1.0, 6292.0 / 15504.0),
        ("integers(-1, 7)", 0.0, 0.25),
        ("nbinom(size=5, mu=3)", 0.0, 3125.0 / 32768.0),
        ("poisson(lam=3.5)", 2.0, 0.320847),
    ] {
        let law: NamedLaw = text.parse().unwrap();
        assert!((law.cdf(x) - expected).abs() < 1e-6, "{text} is {law}");
        assert_eq!(law.to_string().parse::<NamedLaw>().unwrap().cdf(x), law.cdf(x), "{text}");
    }
}

#[test]
fn a_failure_says_what_others_mean_by_the_same_words() {
    let lomax = || sampler(peer::Pareto::new(1.0, 3.0), |x: f64| x - 1.0);
    let good_of_30_and_10 = || sampler(peer::Hypergeometric::new(40, 30, 9), |k| k as f64);
    let scale_4 = || sampler(peer::Gamma::new(2.0, 4.0), |x| x);
    for (report, hint) in [
        (check("pareto(1, 3)", lomax()), "add 1 to its values"),
        (check("hypergeometric(30, 10, 9)", good_of_30_and_10()), "ngood=G"),
        (check("gamma(2, 4)", scale_4()), "scale=S"),
    ] {
        assert!(report.verdict() == Verdict::Fail && report.to_string().contains(hint), "{report}");
    }
    let mut lomax = lomax();
    for report in [
        check("pareto(1, 3)", || lomax() + 1.0),
        check("hypergeometric(ngood=30, nbad=10, nsample=9)", good_of_30_and_10()),
        check("gamma(2, scale=4)", scale_4()),
    ] {
        report.assert_passed();
        assert!(!report.to_string().contains("NumPy"), "{report}");
    }
}

#[test]
fn a_bad_law_names_the_cause() {
    for (text, cause) in [
        ("gauss(0,1)", "the choices are beta, cauchy"),
        ("", "the choices are"),
        ("normal(0,1", "not of the form"),
        ("normal", "normal(mean, sd): mean is missing"),
        ("normal(0,)", "sd is missing"),
        ("normal(0,1,2)", "3 parameters are too many"),
        ("normal(0,mean=1)", "mean is given twice"),
        ("normal(0,inf)", "`inf` is not a finite number"),
        ("normal(0,-1)", "deviation"),
        ("gamma(2,size=3)", "gamma(shape, rate): it has no parameter `size`"),
        ("gamma(2,rate=1,scale=3)", "too many"),
        ("gamma(2,scale=0)", "scale must be positive"),
        ("gamma(2,loc=1,scale=3)", "loc can only be 0 here: subtract it from the values"),
        ("beta(2,3,scale=5)", "scale can only be 1"),
        ("expon(2)", "loc can only be 0"),
        ("norm(0,var=4)", "norm: it has no parameter `var`"),
        ("norm(loc=1,mean=2)", "loc is given twice"),
        ("geom(0.3)", "geometric(P) for SciPy's, or negative-binomial(1, P) for R's"),
        ("randint(1,7)", "discrete-uniform(MIN, MAX) for Python's, or integers(LOW, HIGH)"),
        ("pareto(3)", "add 1 to its values"),
        ("pareto(a=3)", "add 1 to its values"),
        ("hypergeometric(7,13,5)", "hypergeometric(ngood=G, nbad=B, nsample=N)"),
        ("binomial(0.3,20)", "n must be a whole number"),
        ("categorical()", "categorical(weight, ..)"),
    ] {
        let message = text.parse::<NamedLaw>().unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn one_value_that_is_no_count_fails_a_discrete_law() {
    for (stray, verdict, cause) in [
        (0.5, Verdict::Fail, "draw 700 is 0.5, which is not a whole number"),
        (f64::NAN, Verdict::Fail, "draw 700 is NaN"),
        (-1.0, Verdict::Fail, "draw 700 is -1.0, which is negative"),
        (1e17, Verdict::Inconclusive, "skip integers"),
    ] {
        let (mut rng, mut draws) = (Pcg64::seed_from_u64(1), 1..);
        let coin = || if draws.next() == Some(700) { stray } else { rng.random_bool(0.5).into() };
        let report = check("bernoulli(0.5)", coin);
        assert!(report.verdict() == verdict && report.to_string().contains(cause), "{report}");
    }
}

#[test]
fn the_distribution_function_holds_on_the_whole_line() {
    let at = |law: &str, points: [f64; 4]| {
        let law: NamedLaw = law.parse().unwrap();
        points.map(|x| (law.cdf(x) * 1e9).round() / 1e9)
    };
    assert_eq!(at("binomial(2, 0.5)", [-0.5, 0.0, 1.5, 1e300]), [0.0, 0.25, 0.75, 1.0]);
    assert_eq!(at("uniform(1, 5)", [-1e300, 2.0, 5.0, 6.0]), [0.0, 0.25, 1.0, 1.0]);
    assert_eq!(at("dirac(1)", [0.0, 1.0, 2.0, 3.0]), [0.0, 1.0, 1.0, 1.0]);
}
