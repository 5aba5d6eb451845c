//! A sampler against a continuous distribution in the form of statrs.

use super::real_law::RealLaw;
use super::values::Values;
use crate::check::Options;
use crate::check::counts::Split;
use crate::check::engine::Checker;
use crate::error::ensure;
use crate::law::distributions;
use crate::report::Report;
use statrs::distribution::{ContinuousCDF, Empirical};
use statrs::statistics::Distribution;
use std::any::Any;

impl Options {
    /// [`continuous`](crate::check::continuous) with these options.
    pub fn continuous<D>(&self, distribution: &D, mut sample: impl FnMut() -> f64) -> Report
    where
        D: ContinuousCDF<f64, f64> + 'static,
    {
        self.check_continuous(distribution, Values::Sampler(&mut sample))
    }

    /// [`continuous`](crate::check::continuous) on values that come to an end, as a file's do.
    ///
    /// It takes them up to the [budget](Self::draws), or up to 2²⁴ if none was set, and holds them
    /// in memory. Fewer than 20 are an [error](Report::error). They are judged once, in the
    /// order in which they come.
    ///
    /// ```
    /// use rngauge::{Verdict, check::Options, statrs::distribution::Normal};
    ///
    /// let heights = (0..100).map(|step| 170.0 + f64::from(step) / 7.0);
    /// let report = Options::new().continuous_values(&Normal::standard(), heights);
    /// assert_eq!(report.verdict(), Verdict::Fail);
    /// ```
    pub fn continuous_values<D>(
        &self,
        distribution: &D,
        values: impl IntoIterator<Item = f64>,
    ) -> Report
    where
        D: ContinuousCDF<f64, f64> + 'static,
    {
        self.check_continuous(distribution, Values::List(&mut values.into_iter()))
    }

    fn check_continuous<D>(&self, distribution: &D, values: Values<'_, f64>) -> Report
    where
        D: ContinuousCDF<f64, f64> + 'static,
    {
        let split = |x| Split { below: distribution.cdf(x), above: distribution.sf(x) };
        self.check_distribution(
            distribution,
            &|| [distribution.min(), distribution.max()],
            &split,
            values,
        )
    }

    /// The same, compiled only once. The distribution's `own` function serves if it is not statrs's.
    fn check_distribution(
        &self,
        distribution: &dyn Any,
        support: &dyn Fn() -> [f64; 2],
        own: &dyn Fn(f64) -> Split,
        values: Values<'_, f64>,
    ) -> Report {
        let accurate = distributions::continuous(distribution);
        let split = |x| accurate.as_ref().map_or_else(|| own(x), |tails| tails(x).into());
        Checker::report("continuous", self, 1, |checker| {
            let data = distribution.downcast_ref::<Empirical>();
            ensure!(
                data.is_none_or(|data| data.mean().is_some()),
                "distribution",
                "it has no data"
            );
            let mut law = RealLaw::new(support(), &split)?;
            if accurate.is_none() {
                law.ensure_ends()?;
                law.has_atoms = true;
            }
            values.check_real(checker, &mut |pilot, draws| {
                Ok(Box::new(law.claim(pilot.words(), draws, self.tolerance)?))
            })
        })
    }
}
