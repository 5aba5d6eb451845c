//! Vectors that look the same in every direction: on a sphere, or normal once whitened.
//!
//! Moments take many vectors and little work on each, so all are counted. The shape of the law is
//! judged on a part of them.

mod covariance;
mod fixed;
mod moments;
mod normal;
mod projections;
mod shape;
mod sphere;

use super::counts::{Edge, Keys, Split, float_key, key_float};
use super::engine::{Constraint, Draws, Review, Sampling, Thinning};
use super::options::within_budget;
use super::rounding::{Excuse, FEWEST_BITS, Rounding};
use super::sequence::{Outcomes, Series};
use std::borrow::Cow;

/// The most dimensions. The work on a vector grows as their square.
const MOST_DIMENSIONS: usize = 1024;
/// The error of a standardised coordinate that was computed in `f32`.
const BLUR: f64 = 4e-6;

/// Appends the keys of the next vector, which must be finite and have so many `dimensions` if that
/// is known.
fn append(
    vector: &[f64],
    dimensions: &mut Option<usize>,
    keys: &mut Vec<u64>,
) -> Result<(), String> {
    let wanted = *dimensions.get_or_insert(vector.len());
    if vector.len() != wanted {
        return Err(format!("has {} coordinates, not {wanted}", vector.len()));
    } else if let Some(at) = vector.iter().position(|x| !x.is_finite()) {
        return Err(format!("has {:?} as coordinate {at}", vector[at]));
    }
    keys.extend(vector.iter().map(|&x| float_key(x)));
    Ok(())
}

/// Enough vectors for a correlation of 0.02, in up to 128 dimensions.
fn default_budget(dimensions: usize) -> u64 {
    within_budget(dimensions).max((1 << 18).min((1 << 32) / (dimensions as u64).pow(2)))
}

fn sampling(constraint: Constraint) -> Sampling<'static> {
    Sampling { default_budget: &default_budget, ..Sampling::new("vector", constraint) }
}

/// The vectors, of a sample of so many, whose shape is judged.
fn thinning(dimensions: usize, draws: u64) -> Thinning {
    let affordable = within_budget(4 * dimensions);
    Thinning::new(draws, default_budget(dimensions).div_ceil(affordable), affordable)
}

/// What the pilot shows of the rounding of each coordinate that varies.
#[derive(Default)]
struct Blurs {
    /// The most that it moves each, in standard deviations.
    sizes: Vec<f64>,
    excuses: Vec<(usize, Excuse)>,
    note: Option<String>,
}

impl Blurs {
    /// For coordinates with these numbers, means and standard deviations, which have one `law` once
    /// they are standardised.
    fn new(
        pilot: &Draws,
        axes: &[(usize, f64, f64)],
        law: &dyn Fn(f64) -> Split,
        tolerance: f64,
    ) -> Self {
        let mut blurs = Self::default();
        for &(axis, mean, deviation) in axes {
            let rounding = Rounding::new(pilot.column(axis).into_iter().map(key_float));
            let (rounding, excuse) =
                rounding.limited(&|x| Edge::sharp(law((x - mean) / deviation)), mean, tolerance);
            blurs.sizes.push(BLUR + rounding.reach(mean.abs() + 4.0 * deviation) / deviation);
            blurs.excuses.push((axis, excuse));
            blurs.note = blurs.note.or(rounding.note());
        }
        blurs
    }

    fn largest(&self) -> f64 {
        self.sizes.iter().copied().fold(0.0, f64::max)
    }

    fn review(&self, review: &mut Review) {
        review.notes.extend(self.note.clone());
        for (axis, excuse) in self.excuses.iter().rev() {
            excuse.review(&format!("the values of coordinate {axis}"), review);
        }
    }
}

/// The fewest vectors that a law has, if it has so much `freedom` and is blurred by so much.
fn outcomes(freedom: usize, blur: f64) -> Option<Outcomes> {
    let likeliest = (4.0 * blur).max(0.5f64.powi(FEWEST_BITS)).min(1.0);
    Some(Outcomes::AtLeast(likeliest.powi(-(freedom.min(2) as i32))))
}

/// The whole vector, and then each coordinate.
fn series(dimensions: usize) -> Vec<Series> {
    let coordinate = |axis| Series::of_part(&format!("coordinate {axis}"), Keys::Floats);
    [Series::of_hashes()].into_iter().chain((0..dimensions).map(coordinate)).collect()
}

fn keys(draws: &Draws, series: usize) -> Cow<'static, [u64]> {
    series.checked_sub(1).map_or_else(|| draws.hashes(), |axis| draws.column(axis)).into()
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (mut sum, mut index) = (0.0, 0);
    while index < a.len() {
        sum += a[index] * b[index];
        index += 1;
    }
    sum
}

/// Adds a multiple of `terms` to `sums`.
#[inline(always)]
fn add_multiple(sums: &mut [f64], factor: f64, terms: &[f64]) {
    let (terms, mut index) = (&terms[..sums.len()], 0);
    while index < sums.len() {
        sums[index] += factor * terms[index];
        index += 1;
    }
}
