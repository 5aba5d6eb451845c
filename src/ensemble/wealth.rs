//! Tests by betting.
//!
//! A gambler starts with 1, and each run multiplies that by a factor that is never negative and has
//! mean at most 1 if the claim is true. By Markov's inequality the wealth reaches W with probability
//! at most 1/W, so its logarithm is [evidence](crate::fit::evidence).

/// The product of this many factors stays within the range of a double.
const FACTORS_PER_LOGARITHM: usize = 16;
/// A larger factor counts as this, which only loses evidence.
const LARGEST_FACTOR: f64 = 1e18;

/// The logarithm of the product of one factor for each term. None may be below 10⁻¹⁸.
pub(super) fn ln_wealth<T: Copy>(terms: &[T], factor: impl Fn(T) -> f64) -> f64 {
    let product = |terms: &[T]| -> f64 {
        terms.iter().map(|&term| factor(term).min(LARGEST_FACTOR)).product()
    };
    terms.chunks(FACTORS_PER_LOGARITHM).map(|terms| product(terms).ln()).sum()
}

/// The stake on terms of variance 1 that wins the evidence `needed` from the smallest drift.
///
/// A stake λ on n terms of mean δ wins about n(λδ − λ²/2). So this one does at δ = λ, as early as
/// Chernoff's bound on a normal sum would, and a larger drift wins more.
pub(super) fn best_stake(needed: f64, terms: usize) -> f64 {
    (2.0 * needed / terms as f64).sqrt()
}
