//! How the linear complexity of a string grows.

use crate::empirical::ensure_enough;
use crate::error::{Error, ensure};
use crate::fit::Cells;
use crate::kernel::recurrence::linear_complexity;
use crate::law::{Normal, Tails};
use crate::source::{Source, View};
use crate::stat_test::{StatTest, Statistic, TestResult};

/// Detects a linear complexity that stops growing, or grows in the wrong steps. This is TestU01's
/// LinearComp.
///
/// It also sees a string whose final complexity is normal. For an exact law and the degree of a
/// recurrence, choose [`LinearComplexity`](super::LinearComplexity).
///
/// # Statistics
///
/// The linear complexity of the first *i* bits jumps at some *i*.
///
/// - `jumps`: the number of jumps in *n* bits.
/// - `jump sizes`: Pearson's statistic on their sizes. The last class has those above log₂((*n* + 1)/80).
///
/// # Null law
///
/// The number is normal, with mean about *n*/4 and variance about *n*/8 (M. Wang, 1997). The sizes
/// are independent and geometric (G. Carter, 1989). Both need 160 bits.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::ComplexityJumps, generators::Mt19937};
///
/// let test = ComplexityJumps::new(View::leading(0, 1)?, 50_000)?;
/// assert!(test.run_on(&mut Mt19937::new(1))?.statistics()[0].tails().left() < 1e-100);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ComplexityJumps {
    view: View,
    bits: u64,
}

impl ComplexityJumps {
    /// The test on `bits` bits of a view, in time proportional to their square.
    ///
    /// # Errors
    ///
    /// Unless they number from 160 to 2²⁴.
    pub fn new(view: View, bits: u64) -> Result<Self, Error> {
        ensure_enough("bits", bits, 160)?;
        ensure!(bits <= 1 << 24, "sample size", "may have at most 2^24 bits, not {bits}");
        Ok(Self { view, bits })
    }
}

impl StatTest for ComplexityJumps {
    fn name(&self) -> String {
        format!("complexity-jumps({}, n={})", self.view, self.bits)
    }

    fn meaning(&self) -> String {
        super::LINEAR_BITS.into()
    }

    fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        let bits = source.read_view(self.view, self.bits as usize)?;
        let last = ((self.bits + 1) / 80).ilog2() as usize;
        let mut sizes = vec![0; last + 1];
        linear_complexity(bits.as_slice(), |size| sizes[(size - 1).min(last)] += 1);

        let (jumps, law) = (sizes.iter().sum::<u64>(), law_of_jumps(self.bits)?);
        let chances: Vec<f64> =
            (1..=last + 1).map(|size| 0.5f64.powi(size.min(last) as i32)).collect();
        let fit = match jumps {
            0 => Statistic::from_tails("jump sizes", 0.0, Tails::CERTAIN),
            _ => Cells::new(&sizes, &chances).guarded_chi_square("jump sizes", |span| {
                format!("jumps by {}", span.of(|class| class + 1))
            })?,
        };
        Ok(TestResult::new(Statistic::new("jumps", jumps as f64, &law)).with(fit))
    }
}

fn law_of_jumps(bits: u64) -> Result<Normal, Error> {
    let (n, odd) = (bits as f64, (bits % 2) as f64);
    Normal::new(n / 4.0 + (4.0 + odd) / 12.0, (n / 8.0 - (2.0 - odd) / (9.0 - odd)).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{leading, twister};
    use crate::law::Law;
    use crate::testing::{assert_calibrated, assert_close, assert_fails};

    #[test]
    fn equals_testu01() {
        let result =
            ComplexityJumps::new(leading(0, 32), 1984).unwrap().run(&mut twister()).unwrap();
        assert_eq!(result.statistic(), 520.0);
        // Its normal statistic is 1.5035086.
        assert_close(result.p_value(), 0.066354, 1e-4);
        assert_close(result.statistics()[1].value(), 2.973076923, 1e-9);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&ComplexityJumps::new(View::ALL, 4001).unwrap(), 1000);
    }

    #[test]
    fn the_normal_law_is_safe_on_the_fewest_bits() {
        const BITS: usize = 160;
        // The exact chance of each complexity and number of jumps. The complexity L after i bits
        // becomes i + 1 − L with probability ½ if 2L ≤ i, and otherwise stays.
        let mut chances = vec![[0.0; BITS]; BITS + 1];
        chances[0][0] = 1.0;
        for i in 0..BITS {
            for (low, jumps) in (0..=i / 2).flat_map(|low| (0..=low).map(move |j| (low, j))) {
                chances[low][jumps] /= 2.0;
                chances[i + 1 - low][jumps + 1] += chances[low][jumps];
            }
        }
        let exact: Vec<f64> = (0..BITS).map(|j| chances.iter().map(|row| row[j]).sum()).collect();
        let law = law_of_jumps(BITS as u64).unwrap();
        for jumps in 0..BITS {
            let tails = law.tails(jumps as f64);
            let (below, above) = (exact[..=jumps].iter().sum(), exact[jumps..].iter().sum());
            for (nominal, real) in [(tails.left(), below), (tails.right(), above)] {
                assert!(nominal > 1e-9 || nominal >= real, "{jumps} jumps: {nominal} for {real}");
            }
        }
    }

    #[test]
    fn finds_the_mersenne_twister_and_zeros() {
        let test = ComplexityJumps::new(leading(29, 1), 45_000).unwrap();
        assert_eq!(assert_fails(&test, &mut twister()).name(), "jumps");
        assert_fails(&test, &mut Source::from_fn(|| 0u64));
    }
}
