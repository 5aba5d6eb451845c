//! Checks of a generator and of all that is drawn with it: numbers, choices, subsets, strings,
//! vectors, the steps of a chain and the terms of an estimator.
//!
//! Most defects that reach production sit there, where no battery looks. Each check is one line of
//! a unit test, and fails sound code with probability at most 10⁻⁹.
//!
//! ```
//! use rand::{RngExt, SeedableRng};
//! use rngauge::{Verdict, check};
//!
//! let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
//! check::range(0..6, || rng.random_range(0..6)).assert_passed();
//!
//! let report = check::range(0..6, || rng.random::<u8>() % 6);
//! assert_eq!(report.verdict(), Verdict::Fail);
//! assert!(report.to_string().contains("modulo bias"));
//! ```
//!
//! A pass says [what it has proved](Report::estimates), such as that no interval's probability is
//! off by more than 0.006. Tests that could not have failed are [no pass](Report::doubt).
//!
//! The functions here use a default budget. [`Options`] has the same checks for any other, and for
//! samplers that are slow, approximate or dependent by design.
//! `docs/checks.md` leads from what your code draws to the line to write.

mod choices;
mod counts;
mod engine;
mod generator;
mod methods;
mod options;
mod range;
mod reference;
mod rounding;
mod samplers;
mod seeds;
mod sequence;
mod shuffle;
mod state;
mod streams;
mod vectors;

pub use options::Options;
pub use reference::Value;
pub use samplers::Interval;

use crate::report::Report;
use num_traits::{NumAssignOps, PrimInt};
use rand_core::{Rng, SeedableRng};
use statrs::distribution::{ContinuousCDF, DiscreteCDF};
use std::ops::{RangeBounds, RangeInclusive};

/// Checks a generator whole, under one verdict: [`smoke`](crate::Battery::smoke), [`rng_methods`],
/// every byte of `from_seed`, and [`seeds`] and [`streams`] of `seed_from_u64`.
///
/// It stops at the first part that fails. [`Options::allow_failure`] allows a known flaw.
///
/// ```
/// rngauge::check::generator::<rand_pcg::Pcg64>().assert_passed();
/// ```
pub fn generator<R: Rng + SeedableRng>() -> Report {
    Options::new().generator::<R>()
}

/// Checks that `next_u32`, `next_u64` and `fill_bytes` each give full, fresh randomness.
///
/// They are called alone and mixed, and `fill_bytes` at every short length and alignment. Every
/// byte must be written, and no output handed out twice. The methods need not share a byte stream.
///
/// ```
/// use rand_core::SeedableRng;
///
/// rngauge::check::rng_methods(&mut rand_pcg::Pcg32::seed_from_u64(1)).assert_passed();
/// ```
pub fn rng_methods<R: Rng + ?Sized>(rng: &mut R) -> Report {
    Options::new().rng_methods(rng)
}

/// Checks that the generators made from the indices 0, 1, 2, … are unrelated.
///
/// It finds streams that are equal or overlap, outputs that follow the index, and streams that are
/// correlated along their length. It asks for 16,384 indices, and for up to 16 times as many to
/// settle a suspicion. If `make` is slow, lower the [budget](Options::draws).
///
/// ```
/// use rand_core::SeedableRng;
///
/// rngauge::check::streams(rand_pcg::Pcg64::seed_from_u64).assert_passed();
/// ```
pub fn streams<R: Rng>(make: impl FnMut(u64) -> R) -> Report {
    Options::new().streams(make)
}

/// Checks that every bit of a seed counts: different seeds give different streams, and one seed
/// always gives the same.
///
/// It finds a seed that is cut, folded, reduced by a modulus, hashed to 32 bits or passed through a
/// float. It asks for about 2¹⁸ seeds. If `make` is slow, lower the [budget](Options::draws).
///
/// ```
/// use rand::SeedableRng;
/// use rngauge::{Verdict, check};
///
/// let report = check::seeds(|seed| rand_pcg::Pcg64::seed_from_u64(seed % 2_147_483_647));
/// assert_eq!(report.verdict(), Verdict::Fail);
/// ```
pub fn seeds<R: Rng>(make: impl FnMut(u64) -> R) -> Report {
    Options::new().seeds(make)
}

/// Checks that a clone of a generator, or one restored from its saved state, goes on with the same
/// stream as the original.
///
/// `copy` is called at 8192 positions, with part-used buffers too.
///
/// ```
/// use rand::SeedableRng;
///
/// rngauge::check::copy(rand_pcg::Pcg64::seed_from_u64(1), |rng| rng.clone()).assert_passed();
/// ```
pub fn copy<R: Rng>(rng: R, copy: impl FnMut(&mut R) -> R) -> Report {
    Options::new().copy(rng, copy)
}

/// Checks that `jump` commutes with drawing, and lands far away.
///
/// It is called at about a thousand positions, with part-used buffers too. Whether the streams that
/// it makes are unrelated is a question for [`streams`].
///
/// ```
/// use rand::SeedableRng;
///
/// let rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
/// rngauge::check::jump(rng, |rng| rng.jump()).assert_passed();
/// ```
pub fn jump<R: Rng + Clone>(rng: R, jump: impl FnMut(&mut R)) -> Report {
    Options::new().jump(rng, jump)
}

/// Checks that `sample` gives independent, uniform integers in a range.
///
/// It finds a value outside the range, a missing end, and modulo or multiply-and-shift bias. A
/// range of fewer than 2 values, or of more than 2⁶⁴, is an [error](Report::error).
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// rngauge::check::range(-5..=5, || rng.random_range(-5..=5)).assert_passed();
/// ```
pub fn range<T: PrimInt>(range: impl RangeBounds<T>, sample: impl FnMut() -> T) -> Report {
    Options::new().range(range, sample)
}

/// Checks that `shuffle` puts `len` items in a uniformly random order.
///
/// Each call gets the items 0, 1, 2, … in order. A length below 2 or above 2²⁴ is an
/// [error](Report::error).
///
/// ```
/// use rand::{SeedableRng, seq::SliceRandom};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// rngauge::check::shuffle(52, |cards| cards.shuffle(&mut rng)).assert_passed();
/// ```
pub fn shuffle(len: usize, shuffle: impl FnMut(&mut [usize])) -> Report {
    Options::new().shuffle(len, shuffle)
}

/// Checks that `event` is true with probability `p`, independently each time.
///
/// If `p` is too small for the budget, a [note](Report::notes) says how many draws it would take.
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// rngauge::check::probability(0.3, || rng.random_bool(0.3)).assert_passed();
/// ```
pub fn probability(p: f64, event: impl FnMut() -> bool) -> Report {
    Options::new().probability(p, event)
}

/// Checks that `choose` gives independent indices, in proportion to `weights`.
///
/// The weights need not add up to 1. One that is negative or not finite, or more than 2²⁴ of them,
/// is an [error](Report::error).
///
/// ```
/// use rand::{RngExt, SeedableRng, distr::weighted::WeightedIndex};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let weights = [5.0, 0.0, 1.0, 2.5];
/// let index = WeightedIndex::new(weights).unwrap();
/// rngauge::check::weighted(&weights, || rng.sample(&index)).assert_passed();
/// ```
pub fn weighted(weights: &[f64], choose: impl FnMut() -> usize) -> Report {
    Options::new().weighted(weights, choose)
}

/// Checks that `sample` gives independent, uniform subsets of `k` items from `0..n`, in any order.
///
/// `n` goes up to 2²⁴, and `k` from 1 to `n`.
///
/// ```
/// use rand::{SeedableRng, seq::index};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// rngauge::check::subset(52, 5, || index::sample(&mut rng, 52, 5).into_vec()).assert_passed();
/// ```
pub fn subset(n: usize, k: usize, sample: impl FnMut() -> Vec<usize>) -> Report {
    Options::new().subset(n, k, sample)
}

/// Checks that `sample` gives `k` indices, in any order, as if each in turn were drawn from those
/// left in proportion to `weights`.
///
/// That is the law of `rand`'s `sample_weighted` and NumPy's `choice`. It is not that of a design
/// which includes each item with a probability in proportion to its weight.
///
/// ```
/// use rand::{SeedableRng, seq::index::sample_weighted};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let weights = [5.0, 0.5, 1.0, 2.5];
/// let two = || sample_weighted(&mut rng, 4, |item| weights[item], 2).unwrap().into_vec();
/// rngauge::check::weighted_subset(&weights, 2, two).assert_passed();
/// ```
pub fn weighted_subset(weights: &[f64], k: usize, sample: impl FnMut() -> Vec<usize>) -> Report {
    Options::new().weighted_subset(weights, k, sample)
}

/// Checks that the characters of the strings from `sample` are independent and uniform over an
/// alphabet, which lists each once.
///
/// The lengths may vary, and are not judged.
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let token = || format!("{:016x}", rng.random::<u64>());
/// rngauge::check::text("0123456789abcdef", token).assert_passed();
/// ```
pub fn text(alphabet: &str, sample: impl FnMut() -> String) -> Report {
    Options::new().text(alphabet, sample)
}

/// Checks that `sample` gives independent, uniform numbers in [0, 1), or in another
/// [interval](Options::interval).
///
/// The report notes the resolution in bits. Any from 16 up is legal.
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let report = rngauge::check::unit_f64(|| rng.random());
/// report.assert_passed();
/// assert!(report.to_string().contains("the resolution is 53 bits"));
/// ```
pub fn unit_f64(sample: impl FnMut() -> f64) -> Report {
    Options::new().unit_f64(sample)
}

/// As [`unit_f64`], for `f32`.
///
/// A double that is cast to `f32` rounds to 1 once in 2²⁵ draws. It takes a
/// [budget](Options::draws) of 2²⁸ to be nearly sure of seeing that.
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// rngauge::check::unit_f32(|| rng.random()).assert_passed();
/// ```
pub fn unit_f32(sample: impl FnMut() -> f32) -> Report {
    Options::new().unit_f32(sample)
}

/// Checks that `sample` gives independent draws from a continuous distribution.
///
/// It looks at the support, the body, each tail, and successive draws. Output that is computed in
/// `f32`, or rounded to even steps or to a few significant digits, passes as long as that moves no
/// probability by more than 0.05.
///
/// The distribution's type must be `'static`, as all of statrs's are: the check recognises those,
/// and computes their tails itself. Any other whose `cdf` and `sf` contradict themselves is an
/// [error](Report::error).
///
/// ```
/// use rand::{RngExt, SeedableRng};
/// use rngauge::statrs::distribution::Exp;
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let waiting_time = || -(1.0 - rng.random::<f64>()).ln() / 3.0;
/// rngauge::check::continuous(&Exp::new(3.0).unwrap(), waiting_time).assert_passed();
/// ```
pub fn continuous<D>(distribution: &D, sample: impl FnMut() -> f64) -> Report
where
    D: ContinuousCDF<f64, f64> + 'static,
{
    Options::new().continuous(distribution, sample)
}

/// Checks that `sample` gives independent draws from a discrete distribution.
///
/// It looks at the support, the body, each tail, and successive draws. The distribution's type is
/// `'static` for the same reason as in [`continuous`].
///
/// ```
/// use rand::{RngExt, SeedableRng};
/// use rngauge::statrs::distribution::Binomial;
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let heads = || u64::from(rng.random::<u16>().count_ones());
/// rngauge::check::discrete(&Binomial::new(0.5, 16).unwrap(), heads).assert_passed();
/// ```
pub fn discrete<K, D>(distribution: &D, sample: impl FnMut() -> K) -> Report
where
    K: PrimInt + NumAssignOps,
    D: DiscreteCDF<K, f64> + 'static,
{
    Options::new().discrete(distribution, sample)
}

/// Checks that `sample` gives independent draws from the law with this distribution function.
///
/// `cdf(x)` is the probability of a value up to `x`, and may jump where a single value has
/// probability. One that falls, or is no probability where the sampler draws, is an
/// [error](Report::error). The tests are those of [`continuous`].
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let radius = || rng.random::<f64>().sqrt();
/// rngauge::check::cdf(|r| r.clamp(0.0, 1.0).powi(2), radius).assert_passed();
/// ```
pub fn cdf(cdf: impl Fn(f64) -> f64, sample: impl FnMut() -> f64) -> Report {
    Options::new().cdf(cdf, sample)
}

/// Checks that `sample` gives independent draws from the law with this density on `support`.
///
/// The density need not integrate to 1, and the ends may be infinite. It is integrated numerically,
/// and the verdict allows for the error of that. One that is negative or has no integral is an
/// [error](Report::error). The tests are those of [`continuous`].
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let polar_angle = || rng.random_range(-1.0..1.0f64).acos();
/// rngauge::check::density(0.0..=std::f64::consts::PI, f64::sin, polar_angle).assert_passed();
/// ```
pub fn density(
    support: RangeInclusive<f64>,
    density: impl Fn(f64) -> f64,
    sample: impl FnMut() -> f64,
) -> Report {
    Options::new().density(support, density, sample)
}

/// Checks that `sample` gives independent, uniform directions: vectors of length 1, with 2 to 1024
/// coordinates.
///
/// On quaternions it checks that rotations are uniform. If yours have a fixed sign, flip it at random.
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// rngauge::check::sphere(|| rng.sample::<[f64; 3], _>(rand_distr::UnitSphere)).assert_passed();
/// ```
pub fn sphere<V: AsRef<[f64]>>(sample: impl FnMut() -> V) -> Report {
    Options::new().sphere(sample)
}

/// Checks that `sample` gives independent normal vectors with this mean and covariance.
///
/// The covariance is given by rows, and may be singular. One that is not symmetric and positive
/// semidefinite, or has more than 1024 rows, is an [error](Report::error).
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let walk = || {
///     let [a, b]: [f64; 2] = [(); 2].map(|()| rng.sample(rand_distr::StandardNormal));
///     [a, a + b]
/// };
/// rngauge::check::multivariate_normal(&[0.0; 2], &[[1.0, 1.0], [1.0, 2.0]], walk).assert_passed();
/// ```
pub fn multivariate_normal<V: AsRef<[f64]>>(
    mean: &[f64],
    covariance: &[impl AsRef<[f64]>],
    sample: impl FnMut() -> V,
) -> Report {
    Options::new().multivariate_normal(mean, covariance, sample)
}

/// Checks that two samplers give independent draws from one law: a fast one, say, and an obvious one.
///
/// For vectors it compares each coordinate, and how they depend on each other. Values that differ
/// by rounding alone count as equal.
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let [mut a, mut b] = [1, 2].map(rand_pcg::Pcg64::seed_from_u64);
/// let fast = || a.random::<f64>().sqrt();
/// let obvious = || f64::max(b.random(), b.random());
/// rngauge::check::same(fast, obvious).assert_passed();
/// ```
pub fn same<T: Value>(first: impl FnMut() -> T, second: impl FnMut() -> T) -> Report {
    Options::new().same(first, second)
}

/// Checks that one `step` of a Markov chain keeps the law that `exact` draws from.
///
/// Each step starts from a fresh exact draw, so the chain need not be reversible, nor mix well. A
/// pass does not show that it reaches every state. A step that hardly ever moves is inconclusive.
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let [mut a, mut b] = [1, 2].map(rand_pcg::Pcg64::seed_from_u64);
/// let metropolis = |x: f64| {
///     let proposal = x + b.random_range(-0.3..0.3);
///     if (0.0..1.0).contains(&proposal) { proposal } else { x }
/// };
/// rngauge::check::invariant(|| a.random::<f64>(), metropolis).assert_passed();
/// ```
pub fn invariant<T: Value>(exact: impl FnMut() -> T, step: impl FnMut(T) -> T) -> Report {
    Options::new().invariant(exact, step)
}

/// Checks that the independent terms of a Monte Carlo estimator have the `expected` mean.
///
/// Every term must lie within finite `bounds`. Nothing else is assumed of their law, and the verdict
/// holds at every [budget](Options::draws). The tighter the bounds, the smaller the bias that shows.
/// Bounds that are too wide to judge by are inconclusive.
///
/// ```
/// use rand::{RngExt, SeedableRng};
///
/// let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
/// let term = || 4.0 * (1.0 - rng.random::<f64>().powi(2)).sqrt();
/// rngauge::check::mean(std::f64::consts::PI, 0.0..=4.0, term).assert_passed();
/// ```
pub fn mean(expected: f64, bounds: RangeInclusive<f64>, term: impl FnMut() -> f64) -> Report {
    Options::new().mean(expected, bounds, term)
}
