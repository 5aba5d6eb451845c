//! A test that a published battery runs on less data than its law needs.

use crate::error::Error;
use crate::law::Tails;
use crate::source::Source;
use crate::stat_test::{StatTest, Statistic, TestResult};

/// The least tail that is shown. It is too large to fail a battery at the default rate.
const LEAST_TAIL: f64 = 1e-7;

/// A test whose law is too rough to judge by. It takes the sample and shows the p-values that the
/// original does, but none below [`LEAST_TAIL`], so it is reported as not applicable.
pub(crate) struct Undersized<T>(pub(crate) T);

impl<T: StatTest> StatTest for Undersized<T> {
    fn name(&self) -> String {
        self.0.name()
    }

    fn meaning(&self) -> String {
        self.0.meaning()
    }

    fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        TestResult::from_statistics(self.0.run(source)?.statistics().iter().map(floored).collect())
    }
}

fn floored(statistic: &Statistic) -> Statistic {
    let (tails, ln_least) = (statistic.tails(), LEAST_TAIL.ln());
    let with = |tails| Statistic::from_tails(statistic.name(), statistic.value(), tails);
    let raised = if tails.ln_right() < ln_least {
        with(Tails::from_ln_right(ln_least))
    } else if tails.ln_left() < ln_least {
        with(Tails::from_ln_right(ln_least).mirrored())
    } else {
        statistic.clone()
    };
    raised.never_below(ln_least)
}
