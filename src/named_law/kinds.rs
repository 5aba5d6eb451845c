//! Continuous and discrete distributions behind one interface, on doubles.

use crate::check::Options;
use crate::error::Error;
use crate::law::distributions;
use crate::report::{Report, Status, TestReport};
use crate::stat_test::Statistic;
use num_traits::{NumAssignOps, PrimInt};
use statrs::distribution::{ContinuousCDF, DiscreteCDF};
use std::fmt::Display;
use std::marker::PhantomData;
use std::sync::Arc;

/// Up to this, every integer is a double.
const EXACT: f64 = (1u64 << 53) as f64;

pub(super) trait Kind: Send + Sync {
    fn check(&self, options: &Options, sample: &mut dyn FnMut() -> f64) -> Report;
    fn check_values(&self, options: &Options, values: &mut dyn Iterator<Item = f64>) -> Report;
    fn cdf(&self, x: f64) -> f64;
    fn is_discrete(&self) -> bool;
}

/// A law, or what is wrong with its parameters.
pub(super) type Built = Result<Arc<dyn Kind>, String>;

pub(super) fn continuous<D>(law: Result<D, impl Display>) -> Built
where
    D: ContinuousCDF<f64, f64> + Send + Sync + 'static,
{
    Ok(Arc::new(Continuous(law.map_err(|error| error.to_string())?)))
}

pub(super) fn discrete<K, D>(law: Result<D, impl Display>) -> Built
where
    K: PrimInt + NumAssignOps + Send + Sync + 'static,
    D: DiscreteCDF<K, f64> + Send + Sync + 'static,
{
    Ok(Arc::new(Discrete(law.map_err(|error| error.to_string())?, PhantomData)))
}

struct Continuous<D>(D);

impl<D: ContinuousCDF<f64, f64> + Send + Sync + 'static> Kind for Continuous<D> {
    fn check(&self, options: &Options, sample: &mut dyn FnMut() -> f64) -> Report {
        options.continuous(&self.0, sample)
    }

    fn check_values(&self, options: &Options, values: &mut dyn Iterator<Item = f64>) -> Report {
        options.continuous_values(&self.0, values)
    }

    fn cdf(&self, x: f64) -> f64 {
        match distributions::continuous(&self.0) {
            Some(tails) if (self.0.min()..self.0.max()).contains(&x) => tails(x).left(),
            _ => (x >= self.0.max()).into(),
        }
    }

    fn is_discrete(&self) -> bool {
        false
    }
}

struct Discrete<K, D>(D, PhantomData<K>);

impl<K, D> Kind for Discrete<K, D>
where
    K: PrimInt + NumAssignOps + Send + Sync + 'static,
    D: DiscreteCDF<K, f64> + Send + Sync + 'static,
{
    fn check(&self, options: &Options, sample: &mut dyn FnMut() -> f64) -> Report {
        let mut integers = Integers::default();
        let report = options.discrete(&self.0, || integers.convert(sample()));
        integers.amend(report)
    }

    fn check_values(&self, options: &Options, values: &mut dyn Iterator<Item = f64>) -> Report {
        let mut integers = Integers::default();
        let report = options.discrete_values(&self.0, values.map(|x| integers.convert(x)));
        integers.amend(report)
    }

    fn cdf(&self, x: f64) -> f64 {
        let [min, max] = [self.0.min(), self.0.max()].map(|end| end.to_i128().unwrap_or(0));
        let k = x.floor() as i128;
        match distributions::discrete(&self.0) {
            Some(tails) if (min..max).contains(&k) => tails(k).left(),
            _ => (k >= max).into(),
        }
    }

    fn is_discrete(&self) -> bool {
        true
    }
}

/// Turns doubles into integers, and keeps the first that is none, with its number.
#[derive(Default)]
struct Integers {
    count: u64,
    stray: Option<(u64, f64)>,
}

impl Integers {
    fn convert<K: PrimInt>(&mut self, x: f64) -> K {
        self.count += 1;
        K::from(x).filter(|_| x.fract() == 0.0 && x.abs() <= EXACT).unwrap_or_else(|| {
            self.stray.get_or_insert((self.count, x));
            K::zero()
        })
    }

    /// The check's report, unless a stray has made it void.
    fn amend(self, report: Report) -> Report {
        let Some((draw, x)) = self.stray else { return report };
        let blank = Report {
            bytes: report.bytes,
            unit: report.unit,
            false_alarm_rate: report.false_alarm_rate,
            ..Report::new(report.battery)
        };
        if x.is_finite() && x.abs() > EXACT {
            let reason = format!("draw {draw} is {x:e}, and doubles that large skip integers");
            return Report { error: Some(Error::invalid_input(reason)), ..blank };
        }
        let fault = if x.fract() == 0.0 { "negative" } else { "not a whole number" };
        let detail = format!("draw {draw} is {x:?}, which is {fault}");
        let meaning = "The sampler gave a value that the distribution never takes.";
        let support = TestReport {
            status: Status::Failed,
            statistics: vec![Statistic::forbidden("breaches", 1).with_detail(detail)],
            ..TestReport::left_out("support".into(), meaning.into())
        };
        Report { tests: vec![support], ..blank }
    }
}
