//! The number of runs in a string of bits.

use crate::empirical::{ensure_enough, run_incrementally, sample_bits};
use crate::error::Error;
use crate::kernel::bits::{BitSlice, mask};
use crate::kernel::simd::vectorised;
use crate::law::{ChiSquare, Law, Tails};
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Statistic, Tally, TestResult};

/// Detects bits that change too often or too seldom. This is NIST's runs test.
///
/// It only counts the runs, and allows for a slight bias. [`BitRunLengths`](super::BitRunLengths)
/// judges their lengths.
///
/// # Statistic
///
/// `distance`: |*V* − 2*nπ*(1 − *π*)| / (2√*n* *π*(1 − *π*)), where *n* bits, of which a share *π*
/// are ones, make *V* runs.
///
/// # Null law
///
/// That of the absolute value of a standard normal variable, from 100 bits on.
///
/// NIST reports 0 if *π* is four standard deviations from ½, as it is in one good sequence of
/// 16,000. The p-value is then 10⁻⁷, or that of *π* if it is smaller.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::BitRuns};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(BitRuns::new(View::ALL, 100_000)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BitRuns {
    view: View,
    bits: u64,
}

impl BitRuns {
    /// The test on `bits` bits of a view.
    ///
    /// # Errors
    ///
    /// If there are fewer than 100.
    pub fn new(view: View, bits: u64) -> Result<Self, Error> {
        ensure_enough("bits", sample_bits(bits, 1)?, 100)?;
        Ok(Self { view, bits })
    }

    fn start(&self) -> Incremental {
        Incremental::new(self.view, self.bits, Changes::default()).in_steps_of(1024)
    }
}

impl StatTest for BitRuns {
    fn name(&self) -> String {
        format!("bit-runs({}, n={})", self.view, self.bits)
    }

    fn meaning(&self) -> String {
        "Each bit depends on the one before.".into()
    }

    run_incrementally!();
}

#[derive(Default)]
struct Changes {
    bits: u64,
    ones: u64,
    changes: u64,
    last: Option<u64>,
}

impl Tally for Changes {
    fn feed(&mut self, bits: BitSlice<'_>) {
        vectorised!({
            for position in (0..bits.len()).step_by(64) {
                let count = (bits.len() - position).min(64) as u32;
                let word = bits.field(position, count);
                let before = word << 1 | self.last.unwrap_or(word & 1);
                self.changes += u64::from(((word ^ before) & mask(count)).count_ones());
                self.ones += u64::from(word.count_ones());
                self.last = Some(word >> (count - 1));
            }
        });
        self.bits += bits.len() as u64;
    }

    fn result(&self) -> Result<TestResult, Error> {
        let (n, runs, square) = (self.bits as f64, self.changes as f64 + 1.0, ChiSquare::new(1.0)?);
        let share = self.ones as f64 / n;
        let (mean, bias) = (2.0 * n * share * (1.0 - share), 2.0 * n.sqrt() * (share - 0.5));
        if bias.abs() > 4.0 {
            let statistic = Statistic::from_tails("distance", f64::INFINITY, Tails::ABOVE)
                .guarded(|| square.tails(bias * bias).ln_right());
            let detail =
                format!("{:.3}% of the bits are ones, so runs are not judged", 100.0 * share);
            return Ok(statistic.with_detail(detail).into());
        }
        let scaled = |distance: f64| distance * n.sqrt() / mean;
        let (z, next) = (scaled((runs - mean).abs()), scaled((runs - mean).abs() + 0.5));
        let tails = square.lattice_tails(z * z, next * next - z * z);
        let detail = format!("{runs} runs, not about {mean:.0}");
        // Neither the distance nor the bias goes beyond √n.
        let statistic =
            Statistic::from_tails("distance", z, tails).never_below(square.tails(n).ln_right());
        Ok(statistic.with_detail(detail).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{PI, assert_p_value, spelled, sticky};
    use crate::source::Source;
    use crate::testing::{assert_calibrated, assert_fails};

    #[test]
    fn sp_800_22_section_2_3() {
        let test = |bits| BitRuns { view: View::SEQUENCE, bits };
        assert_p_value(&test(10), spelled("1001101011"), &[0.147232]);
        assert_p_value(&test(100), spelled(PI), &[0.500798]);
    }

    #[test]
    fn an_unlucky_balance_reads_as_zero_but_is_no_proof() {
        let mut source = spelled(&("1".repeat(71) + &"0".repeat(29)));
        let p_value =
            BitRuns::new(View::SEQUENCE, 100).unwrap().run(&mut source).unwrap().p_value();
        assert!((9e-8..5e-7).contains(&p_value));
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&BitRuns::new(View::ALL, 20_001).unwrap(), 2000);
    }

    #[test]
    fn finds_sticky_and_stuck_bits() {
        let test = BitRuns::new(View::ALL, 1 << 20).unwrap();
        assert!(assert_fails(&test, &mut sticky()).value().is_finite());
        assert_fails(&test, &mut Source::from_fn(|| 0u64));
    }
}
