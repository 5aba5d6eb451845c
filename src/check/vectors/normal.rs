//! Vectors that should be normal, with a given mean and covariance.

use super::covariance::Covariance;
use super::fixed::{FixedCoordinates, OUTSIDE};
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
use crate::error::{Error, ensure, ensure_within};
use crate::law::special::gamma_tails;
use crate::law::{Law, Normal};
use crate::report::Report;
use crate::runner::Outcome;
use std::borrow::Cow;

const SUPPORT: Constraint = Constraint { name: "support", meaning: OUTSIDE };

impl Options {
    /// [`multivariate_normal`](crate::check::multivariate_normal) with these options.
    pub fn multivariate_normal<V: AsRef<[f64]>>(
        &self,
        mean: &[f64],
        covariance: &[impl AsRef<[f64]>],
        mut sample: impl FnMut() -> V,
    ) -> Report {
        let (rows, mut dimensions): (Vec<&[f64]>, _) =
            (covariance.iter().map(AsRef::as_ref).collect(), Some(mean.len()));
        self.check_normal(
            mean,
            &rows,
            &mut each_draw(|keys| append(sample().as_ref(), &mut dimensions, keys)),
        )
    }

    fn check_normal(&self, mean: &[f64], rows: &[&[f64]], sampler: &mut Sampler<'_>) -> Report {
        Checker::report("multivariate-normal", self, 1, |checker| {
            ensure_within("number of coordinates", mean.len(), 1..=MOST_DIMENSIONS)?;
            ensure!(mean.iter().all(|x| x.is_finite()), "mean", "it is not finite: {mean:?}");
            let covariance = &Covariance::new(rows, mean.len())?;
            checker.sample(super::sampling(SUPPORT), sampler, &mut |pilot, draws| {
                Ok(Box::new(Gaussian::new(mean, covariance, pilot, draws, self.tolerance)?))
            })
        })
    }
}

/// That vectors are normal.
struct Gaussian<'a> {
    mean: &'a [f64],
    covariance: &'a Covariance,
    blurs: Blurs,
    /// The coordinates of the latest vector that vary, in standard deviations, and the same whitened.
    standard: Vec<f64>,
    white: Vec<f64>,
    fixed: FixedCoordinates,
    moments: Moments<'a>,
    coordinates: Projections,
    axes: Projections,
    distance: Projections,
    shape: Shape,
    thinning: Thinning,
    /// Under a tolerance moments say nothing, and the coordinates get every vector in their place.
    is_tolerant: bool,
}

impl<'a> Gaussian<'a> {
    fn new(
        mean: &'a [f64],
        covariance: &'a Covariance,
        pilot: &Draws,
        draws: u64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let (Covariance { deviations, varying, correlations, .. }, rank) =
            (covariance, covariance.rank());
        let (normal, thinning) =
            (|x| Normal::STANDARD.tails(x).into(), super::thinning(mean.len(), draws));
        let axes: Vec<_> =
            varying.iter().map(|&axis| (axis, mean[axis], deviations[axis])).collect();
        let (blurs, error) = (Blurs::new(pilot, &axes, &normal, tolerance), covariance.error());
        let coordinates = varying
            .iter()
            .zip(&blurs.sizes)
            .map(|(axis, blur)| (format!("coordinate {axis}"), blur + 2.5 * error));

        let magnified = covariance.magnified(&blurs.sizes);
        let part = if covariance.is_diagonal() { "" } else { "what is new in " };
        let whitened = |step: usize| {
            let name = format!("{part}coordinate {}", varying[covariance.pivot(step)]);
            (name, magnified[step] + covariance.distortion(step))
        };
        let whitened: Vec<_> = (0..rank).map(whitened).collect();
        let chi = |x: f64| gamma_tails(rank as f64 / 2.0, x.max(0.0).powi(2) / 2.0).into();
        let distance = (
            "the distance from the mean".into(),
            whitened.iter().fold(0.0, |sum, (_, blur)| blur.hypot(sum)),
        );
        let law = StandardLaw::new(&normal, thinning.taken)?;
        Ok(Self {
            mean,
            covariance,
            standard: vec![0.0; varying.len()],
            white: vec![0.0; varying.len()],
            fixed: FixedCoordinates::new(mean, covariance, pilot, &magnified),
            coordinates: law.of(coordinates.collect())?,
            axes: law.of(whitened.clone())?,
            distance: StandardLaw::new(&chi, thinning.taken)?.of(vec![distance])?,
            shape: Shape::new(&law, whitened)?,
            moments: Moments::new(Expected {
                axes,
                correlations,
                error,
                given_another: 1.0,
                blurs: blurs.sizes.clone(),
            }),
            blurs,
            thinning,
            is_tolerant: tolerance > 0.0,
        })
    }
}

impl Claim for Gaussian<'_> {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        let (covariance, rank) = (self.covariance, self.covariance.rank());
        for (index, keys) in draws.rows().enumerate() {
            for (x, &axis) in self.standard.iter_mut().zip(&covariance.varying) {
                *x = ((key_float(keys[axis]) - self.mean[axis]) / covariance.deviations[axis])
                    .clamp(-1e100, 1e100);
            }
            let is_taken = self.thinning.takes_next();
            if is_taken || rank < self.standard.len() {
                covariance.whiten(&self.standard, &mut self.white);
            }
            self.fixed.add(keys, &self.white).map_err(|fault| Breach { index, fault })?;
            self.moments.add(&self.standard);
            if is_taken || self.is_tolerant {
                self.coordinates.add(&self.standard);
            }
            if is_taken {
                let white = &self.white[..rank];
                self.axes.add(white);
                self.distance.add(&[dot(white, white).sqrt()]);
                self.shape.add(white);
            }
        }
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        let mut tests = self.moments.tests(tolerance);
        tests.extend(self.fixed.test());
        tests.push(self.coordinates.test("coordinates", "A coordinate is not normal.", tolerance));
        tests.push(self.axes.test(
            "axes",
            "Some directions are favoured, or the law along one is wrong.",
            tolerance,
        ));
        tests.extend(self.shape.tests(tolerance));
        tests.push(self.distance.test(
            "distance",
            "The distance from the mean has the wrong law.",
            tolerance,
        ));
        tests
    }

    fn misfit(&self, rate: f64) -> Misfit {
        self.coordinates.misfit(rate)
    }

    fn review(&self, review: &mut Review) {
        self.blurs.review(review);
        let rank = self.covariance.rank();
        if rank < self.standard.len() {
            review.notes.push(format!(
                "the covariance has rank {rank}, or nearly: of the rest, only a bound is checked"
            ));
        }
    }

    fn series(&self) -> Vec<Series> {
        super::series(self.mean.len())
    }

    fn keys<'d>(&self, draws: &'d Draws, series: usize) -> Cow<'d, [u64]> {
        super::keys(draws, series)
    }

    fn outcomes(&self) -> Option<Outcomes> {
        let (blurs, freedom) =
            (self.covariance.magnified(&self.blurs.sizes), self.covariance.rank().min(2));
        super::outcomes(freedom, blurs[..freedom].iter().copied().fold(0.0, f64::max))
    }
}
