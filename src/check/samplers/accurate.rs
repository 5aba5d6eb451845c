//! Distribution functions for the parameters at which those of statrs lose accuracy.
//!
//! Its incomplete beta function stops after 140 terms, and both that and its incomplete gamma
//! function subtract logarithms of huge factorials. A sound sampler must not be failed for that.

use crate::check::counts::Split;
use crate::law::special::gamma_tails;
use crate::law::{self, Law, Normal, Tails, hypergeometric_tails};
use statrs::distribution::{
    Beta, Binomial, ChiSquared, Erlang, Gamma, Hypergeometric, NegativeBinomial, Poisson, StudentsT,
};
use std::any::Any;

/// From this shape or variance on, one correction for skewness leaves an error below 10⁻⁶.
const LARGE: f64 = 1e5;

/// P[X ≤ x] and P[X > x] by the Cornish-Fisher expansion.
fn nearly_normal(x: f64, mean: f64, variance: f64, skewness: f64) -> Split {
    let z = ((x - mean) / variance.sqrt()).clamp(-40.0, 40.0);
    split(Normal::STANDARD.tails(z - skewness / 6.0 * (z * z - 1.0)))
}

/// The split at a point that has no probability of its own.
fn split(tails: Tails) -> Split {
    Split { below: tails.left(), above: tails.right() }
}

/// The split of a continuous distribution at `x`, unless statrs is to be trusted with it.
pub(super) fn continuous(distribution: &dyn Any, x: f64) -> Option<Split> {
    if let Some(beta) = distribution.downcast_ref::<Beta>() {
        let (a, b) = (beta.shape_a(), beta.shape_b());
        let variance = a * b / ((a + b) * (a + b) * (a + b + 1.0));
        let skewness = 2.0 * (b - a) * (a + b + 1.0).sqrt() / ((a + b + 2.0) * (a * b).sqrt());
        return (a.min(b) > LARGE).then(|| nearly_normal(x, a / (a + b), variance, skewness));
    } else if let Some(t) = distribution.downcast_ref::<StudentsT>() {
        let z = ((x - t.location()) / t.scale()).clamp(-40.0, 40.0);
        let corrected = z - (z * z * z + z) / (4.0 * t.freedom());
        return (t.freedom() > LARGE).then(|| split(Normal::STANDARD.tails(corrected)));
    }
    let (shape, rate) = (distribution.downcast_ref::<Gamma>().map(|d| (d.shape(), d.rate())))
        .or_else(|| distribution.downcast_ref::<ChiSquared>().map(|d| (d.shape(), d.rate())))
        .or_else(|| distribution.downcast_ref::<Erlang>().map(|d| (d.shape() as f64, d.rate())))?;
    Some(if shape > LARGE {
        nearly_normal(x * rate, shape, shape, 2.0 / shape.sqrt())
    } else {
        split(gamma_tails(shape, x * rate))
    })
}

/// The split of a discrete distribution just above `k`, unless statrs is to be trusted with it.
pub(super) fn discrete(distribution: &dyn Any, k: u64) -> Option<Split> {
    let x = k as f64 + 0.5;
    if let Some(poisson) = distribution.downcast_ref::<Poisson>() {
        binomial(x, poisson.lambda(), 0.0, &law::Poisson::new(poisson.lambda().min(LARGE)).ok()?)
    } else if let Some(trials) = distribution.downcast_ref::<Binomial>() {
        let (n, p) = (trials.n(), trials.p());
        match law::Binomial::new(n, p) {
            Ok(law) => binomial(x, n as f64 * p, p, &law),
            Err(_) if p >= 1.0 => None,
            Err(_) => {
                binomial(x, n as f64 * p, p, &law::Poisson::new((n as f64 * p).min(LARGE)).ok()?)
            }
        }
    } else if let Some(waiting) = distribution.downcast_ref::<NegativeBinomial>() {
        let (r, p) = (waiting.r(), waiting.p());
        let size = r * (1.0 - p);
        if size > LARGE {
            Some(nearly_normal(x, size / p, size / (p * p), (2.0 - p) / size.sqrt()))
        } else {
            (x > 1e7 && r < x / 1e3).then(|| split(gamma_tails(r, -(x + r / 2.0) * (-p).ln_1p())))
        }
    } else {
        let urn = distribution.downcast_ref::<Hypergeometric>()?;
        let sizes = [urn.successes(), urn.draws(), urn.population()];
        let [a, b, n] = sizes.map(|size| size as f64);
        let variance = a * b * (n - a) * (n - b) / (n * n * (n - 1.0));
        let skewness = (n - 2.0 * a) * (n - 2.0 * b) / (n * (n - 2.0) * variance.sqrt());
        Some(if variance > LARGE {
            nearly_normal(x, a * b / n, variance, skewness)
        } else {
            let above = || hypergeometric_tails(k.saturating_add(1), sizes).right();
            Split::new(hypergeometric_tails(k, sizes).left(), above)
        })
    }
}

/// The split at `x` of a count of events of probability `p`, whose law is `exact` while its
/// variance is not large.
fn binomial(x: f64, mean: f64, p: f64, exact: &dyn Law) -> Option<Split> {
    let variance = mean * (1.0 - p);
    Some(if variance > LARGE {
        nearly_normal(x, mean, variance, (1.0 - 2.0 * p) / variance.sqrt())
    } else {
        split(exact.tails(x))
    })
}
