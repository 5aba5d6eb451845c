//! Directions that should be uniform.

use super::moments::{Expected, Moments};
use super::projections::{Projections, StandardLaw};
use super::shape::Shape;
use super::{Blurs, MOST_DIMENSIONS, append, dot};
use crate::check::Options;
use crate::check::counts::key_float;
use crate::check::engine::{
    Breach, Checker, Claim, Constraint, Draws, Misfit, Review, Sampler, Thinning, each_draw,
};
use crate::check::sequence::{Outcomes, Series};
use crate::error::{Error, ensure_within};
use crate::law::special::beta_tails;
use crate::report::Report;
use crate::runner::Outcome;
use std::borrow::Cow;

/// The most by which a length may differ from 1, beyond the rounding of the coordinates.
const LENGTH_ERROR: f64 = 6e-6;

const LENGTH: Constraint =
    Constraint { name: "unit-length", meaning: "A vector does not lie on the unit sphere." };

impl Options {
    /// [`sphere`](crate::check::sphere) with these options.
    pub fn sphere<V: AsRef<[f64]>>(&self, mut sample: impl FnMut() -> V) -> Report {
        let mut dimensions = None;
        self.check_sphere(&mut each_draw(|keys| append(sample().as_ref(), &mut dimensions, keys)))
    }

    fn check_sphere(&self, sampler: &mut Sampler<'_>) -> Report {
        Checker::report("sphere", self, 1, |checker| {
            checker.sample(super::sampling(LENGTH), sampler, &mut |pilot, draws| {
                Ok(Box::new(Sphere::new(pilot, draws, self.tolerance)?))
            })
        })
    }
}

/// That vectors are uniform on the unit sphere.
struct Sphere {
    blurs: Blurs,
    /// The latest vector, scaled to a variance of 1 in each coordinate.
    scaled: Vec<f64>,
    moments: Moments<'static>,
    axes: Projections,
    shape: Shape,
    thinning: Thinning,
    /// Under a tolerance moments say nothing, and the axes get every vector in their place.
    is_tolerant: bool,
}

impl Sphere {
    fn new(pilot: &Draws, draws: u64, tolerance: f64) -> Result<Self, Error> {
        let dimensions = pilot.words().len() / pilot.len();
        ensure_within("number of coordinates", dimensions, 2..=MOST_DIMENSIONS)?;
        let d = dimensions as f64;
        let projection = |x: f64| {
            let x = (x / d.sqrt()).clamp(-1.0, 1.0);
            beta_tails((d - 1.0) / 2.0, (d - 1.0) / 2.0, (1.0 + x) / 2.0, (1.0 - x) / 2.0).into()
        };
        let axes: Vec<_> = (0..dimensions).map(|axis| (axis, 0.0, d.powf(-0.5))).collect();
        let (blurs, thinning) =
            (Blurs::new(pilot, &axes, &projection, tolerance), super::thinning(dimensions, draws));
        // Scaling a vector to its right length spreads the error of each coordinate to the others.
        let blur = 3.0 * blurs.largest();
        let coordinates: Vec<_> =
            (0..dimensions).map(|axis| (format!("coordinate {axis}"), blur)).collect();
        let (law, given_another) = (StandardLaw::new(&projection, thinning.taken)?, d / (d - 1.0));
        Ok(Self {
            scaled: vec![0.0; dimensions],
            axes: law.of(coordinates.clone())?,
            shape: Shape::new(&law, coordinates)?,
            moments: Moments::new(Expected {
                axes,
                correlations: &[],
                error: 0.0,
                given_another,
                blurs: vec![blur; dimensions],
            }),
            blurs,
            thinning,
            is_tolerant: tolerance > 0.0,
        })
    }
}

impl Claim for Sphere {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        let (scaled, allowed) = (&mut *self.scaled, (LENGTH_ERROR + self.blurs.largest()).min(0.5));
        let radius = (scaled.len() as f64).sqrt();
        for (index, keys) in draws.rows().enumerate() {
            scaled.iter_mut().zip(keys).for_each(|(x, &key)| *x = key_float(key));
            let length = dot(scaled, scaled).sqrt();
            if (length - 1.0).abs() > allowed {
                return Err(Breach { index, fault: format!("has length {length:?}") });
            }
            scaled.iter_mut().for_each(|x| *x *= radius / length);
            self.moments.add(scaled);
            let is_taken = self.thinning.takes_next();
            if is_taken || self.is_tolerant {
                self.axes.add(scaled);
            }
            if is_taken {
                self.shape.add(scaled);
            }
        }
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        let mut tests = self.moments.tests(tolerance);
        tests.push(self.axes.test(
            "axes",
            "Some directions are favoured, or the law along one is wrong.",
            tolerance,
        ));
        tests.extend(self.shape.tests(tolerance));
        tests
    }

    fn misfit(&self, rate: f64) -> Misfit {
        self.axes.misfit(rate)
    }

    fn review(&self, review: &mut Review) {
        self.blurs.review(review);
        if self.scaled.len() == 4 && review.has_failed {
            let note = "a quaternion and its negative are one rotation: if the sign is fixed on purpose, flip it at random";
            review.notes.push(note.into());
        }
    }

    fn series(&self) -> Vec<Series> {
        super::series(self.scaled.len())
    }

    fn keys<'d>(&self, draws: &'d Draws, series: usize) -> Cow<'d, [u64]> {
        super::keys(draws, series)
    }

    fn outcomes(&self) -> Option<Outcomes> {
        super::outcomes(self.scaled.len() - 1, self.blurs.largest())
    }
}
