//! A sampler against a density, which is integrated numerically.

use super::quadrature::Integral;
use super::real_law::{RealClaim, RealLaw};
use super::values::Values;
use crate::check::Options;
use crate::check::counts::key_float;
use crate::check::engine::{Breach, Checker, Claim, Draws, Misfit, Review};
use crate::check::rounding::SMALL_MISFIT;
use crate::check::sequence::{INDEPENDENCE, Outcomes, Series};
use crate::error::{Error, ensure};
use crate::report::Report;
use crate::runner::{Outcome, is_named};
use std::ops::RangeInclusive;

/// The draws that are kept to audit the integral. Of later ones, only records are.
const AUDITED: usize = 1 << 22;
/// The logarithm of a tail that calls for an audit.
const SURPRISING: f64 = -9.0;

impl Options {
    /// [`density`](crate::check::density) with these options.
    pub fn density(
        &self,
        support: RangeInclusive<f64>,
        density: impl Fn(f64) -> f64,
        mut sample: impl FnMut() -> f64,
    ) -> Report {
        self.check_density(support.into_inner().into(), &density, &mut sample)
    }

    fn check_density(
        &self,
        support @ [min, max]: [f64; 2],
        density: &dyn Fn(f64) -> f64,
        sample: &mut dyn FnMut() -> f64,
    ) -> Report {
        Checker::report("density", self, 1, |checker| {
            ensure!(min < max, "support", "it runs from {min:?} to {max:?}");
            Values::Sampler(sample).check_real(checker, &mut |pilot, draws| {
                let law = Density {
                    density,
                    support,
                    pilot: pilot.words().to_vec(),
                    draws,
                    tolerance: self.tolerance,
                };
                let (integral, claim) = law.integrated(Vec::new())?;
                let (kept, records) = (Vec::new(), [u64::MAX, 0]);
                Ok(Box::new(Audited { law, integral, claim, kept, records, is_complete: true }))
            })
        })
    }
}

/// A density, and all else from which a claim is made.
struct Density<'a> {
    density: &'a dyn Fn(f64) -> f64,
    support: [f64; 2],
    pilot: Vec<u64>,
    draws: u64,
    tolerance: f64,
}

impl<'a> Density<'a> {
    /// The integral that is cut at the pilot and at some further `cuts`, and its claim.
    fn integrated(&self, mut cuts: Vec<f64>) -> Result<(Integral<'a>, RealClaim), Error> {
        cuts.extend(self.pilot.iter().map(|&key| key_float(key)));
        let integral = Integral::new(self.density, self.support, cuts)?;
        let (split, doubt) = (|x| integral.split(x), |x, _| integral.edge(x));
        let mut law = RealLaw::new(self.support, &split)?;
        law.doubt = &doubt;
        let claim =
            law.reaching_near(self.support).claim(&self.pilot, self.draws, self.tolerance)?;
        Ok((integral, claim))
    }
}

/// No quadrature finds every narrow peak, but a sound sampler does. So a surprise stands only if the
/// density at each draw is what the integral took it for.
struct Audited<'a> {
    law: Density<'a>,
    integral: Integral<'a>,
    claim: RealClaim,
    kept: Vec<u64>,
    /// The least and the greatest key so far.
    records: [u64; 2],
    /// Whether all draws are kept.
    is_complete: bool,
}

impl Audited<'_> {
    /// Counts the draws again on a better integral, if some lie on peaks that this one missed.
    fn audit(&mut self) -> Result<(), Error> {
        let missed =
            self.kept.iter().map(|&key| key_float(key)).filter(|&x| self.integral.has_missed(x));
        let peaks: Vec<f64> = missed.take(1 << 16).collect();
        let Some(peak) = peaks.first() else { return Ok(()) };
        ensure!(
            self.is_complete,
            "density",
            "it has peaks too narrow to integrate, as at {peak:?}"
        );
        (self.integral, self.claim) = self.law.integrated(peaks)?;
        self.claim.fit.add(&self.kept);
        Ok(())
    }
}

impl Claim for Audited<'_> {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        for &key in draws.words() {
            let [least, greatest] = self.records;
            self.is_complete &= self.kept.len() < AUDITED;
            if self.is_complete || key < least || key > greatest {
                self.kept.push(key);
                self.records = [least.min(key), greatest.max(key)];
            }
        }
        self.claim.count(draws)
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        let tests = self.claim.tests(tolerance);
        let is_surprising = |test: &Outcome| {
            test.ln_least_tail() < SURPRISING && !is_named(&test.name, INDEPENDENCE)
        };
        if !tests.iter().any(is_surprising) {
            return tests;
        }
        match self.audit() {
            Ok(()) => self.claim.tests(tolerance),
            Err(error) => vec![Outcome::new("body", "", Err(error))],
        }
    }

    fn misfit(&self, rate: f64) -> Misfit {
        self.claim.misfit(rate).plus(2.0 * self.integral.relative_error())
    }

    fn review(&self, review: &mut Review) {
        self.claim.review(review);
        let error = self.integral.relative_error();
        if error > SMALL_MISFIT {
            review.doubt = Some(format!(
                "the density could be integrated only to {error:.1e} of itself: give its distribution function to `cdf`"
            ));
        } else if error * review.draws as f64 > 1.0 {
            review.notes.push(format!(
                "the integral may be off by {error:.1e} of itself, which is allowed for"
            ));
        }
    }

    fn series(&self) -> Vec<Series> {
        self.claim.series()
    }

    fn outcomes(&self) -> Option<Outcomes> {
        self.claim.outcomes()
    }
}
