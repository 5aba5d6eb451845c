//! A sampler against a distribution function that is a plain closure.

use super::real_law::{RealClaim, RealLaw};
use super::values::Values;
use crate::check::Options;
use crate::check::counts::{Edge, LAST_DIGITS, Split, TOLERATED, first_where, key_float};
use crate::check::engine::Checker;
use crate::error::{Error, ensure};
use crate::report::Report;

/// The error of a distribution function that is computed in `f32`.
const SINGLE_ERROR: f64 = 2.0 * f32::EPSILON as f64;

impl Options {
    /// [`cdf`](crate::check::cdf) with these options.
    pub fn cdf(&self, cdf: impl Fn(f64) -> f64, mut sample: impl FnMut() -> f64) -> Report {
        self.check_cdf(&cdf, &mut sample)
    }

    fn check_cdf(&self, cdf: &dyn Fn(f64) -> f64, sample: &mut dyn FnMut() -> f64) -> Report {
        Checker::report("cdf", self, 1, |checker| {
            Values::Sampler(sample).check_real(checker, &mut |pilot, draws| {
                Ok(Box::new(claim(cdf, pilot.words(), draws, self.tolerance)?))
            })
        })
    }
}

fn claim(
    cdf: &dyn Fn(f64) -> f64,
    pilot: &[u64],
    draws: u64,
    tolerance: f64,
) -> Result<RealClaim, Error> {
    let finite = || pilot.iter().map(|&key| key_float(key)).filter(|x| x.is_finite());
    let drawn = [f64::min, f64::max].map(|pick| finite().reduce(pick).unwrap_or(0.0));
    for x in drawn {
        let p = cdf(x);
        let is_probability = (-TOLERATED..=1.0 + TOLERATED).contains(&p);
        ensure!(is_probability, "cdf", "it is {p:?} at {x:?}, which the sampler gave");
    }
    let ends @ [min, max] = ends(cdf, drawn);
    let split = |x: f64| match x {
        _ if x < min => Split::START,
        _ if x == min && cdf(x).is_nan() => Split::START,
        _ if x >= max && max.is_finite() => Split::END,
        _ => Split::up_to(cdf(x)),
    };
    let is_single = is_single(finite().take(1000).map(cdf));
    let slack = if is_single { SINGLE_ERROR } else { 0.0 };
    let doubt = |_, split| Edge::sharp(split).widened(slack);
    let mut law = RealLaw::new([f64::NEG_INFINITY, f64::INFINITY], &split)?;
    law.ensure_ends()?;
    (law.doubt, law.has_atoms) = (&doubt, true);
    let mut claim = law.reaching_near(ends).claim(pilot, draws, tolerance)?;
    if is_single {
        claim.notes.push(format!("the cdf is rounded to f32, so it may be off by {slack:.1e}"));
    }
    Ok(claim)
}

/// Where a distribution function leaves 0 and reaches 1, sought outwards from the values `drawn`.
/// It is asked no further, since a formula often holds on its support alone.
fn ends(cdf: &dyn Fn(f64) -> f64, [least, most]: [f64; 2]) -> [f64; 2] {
    let step = |x: f64| (f64::EPSILON * x.abs()).max(1e-9 * (most - least)).max(f64::MIN_POSITIVE);
    [-end(&|x| cdf(-x), -least, step(least)), end(&|x| 1.0 - cdf(x), most, step(most))]
}

/// The place beyond `from` at which a falling `tail` comes to 0, or else infinity.
fn end(tail: &dyn Fn(f64) -> f64, from: f64, step: f64) -> f64 {
    let is_spent = |x| tail(x) <= LAST_DIGITS;
    if from < 0.0 && is_spent(0.0) {
        return first_where([from, 0.0], is_spent);
    }
    let height = |x| Some(tail(x)).filter(|tail| !tail.is_nan()).unwrap_or(f64::INFINITY);
    let steps = std::iter::successors(Some(step), |step| Some(2.0 * step));
    for x in steps.map(|step| from + step).take_while(|x| x.is_finite()) {
        if is_spent(x) {
            return first_where([from, x], is_spent);
        } else if height(x) > height(from) + TOLERATED {
            // It has turned, or has no value. The end is its lowest point, if that is low enough.
            let (mut near, mut far) = (from, x);
            for _ in 0..200 {
                let third = far / 3.0 - near / 3.0;
                if height(near + third) <= height(far - third) {
                    far -= third
                } else {
                    near += third
                }
            }
            return if height(near) <= TOLERATED { near } else { f64::INFINITY };
        }
    }
    f64::INFINITY
}

/// Whether all are `f32`, other than by being short binary fractions.
fn is_single(mut probabilities: impl Iterator<Item = f64> + Clone) -> bool {
    probabilities.clone().all(|p| f64::from(p as f32) == p)
        && probabilities.any(|p| (p * 65536.0).fract() != 0.0)
}
