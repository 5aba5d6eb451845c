//! The spectrum of many strings of bits, averaged.

use crate::empirical::{ensure_enough, run_incrementally, sample_bits};
use crate::error::{Error, ensure};
use crate::fit::anderson_darling_statistic;
use crate::kernel::bits::{BitSlice, Records};
use crate::kernel::simd::vectorised;
use crate::kernel::spectrum::Spectrum;
use crate::law::{Law, Normal};
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Tally, TestResult};

const LEAST_STRINGS: u64 = 100;

/// Detects frequencies that are steadily too strong or too weak. This is TestU01's Fourier3.
///
/// It averages many short strings. [`FourierPeaks`](super::FourierPeaks) takes one long one.
///
/// # Statistic
///
/// For *N* strings of *n* bits, taken as ±1, the squared moduli of the Fourier coefficients 1 to
/// *n*/4 are summed over the strings.
///
/// `Anderson-Darling`: the fit of those *n*/4 sums to their law. The transform is in single
/// precision.
///
/// # Null law
///
/// Each sum has a gamma law, which a cube root makes normal from 100 strings on. All powers of one
/// string have a fixed total, which halves the variance of the mean of the sums. That mean is
/// stretched by √2, after which they are as good as independent.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::MeanSpectrum};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(MeanSpectrum::new(View::ALL, 1024, 1000)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MeanSpectrum {
    view: View,
    length: u64,
    strings: u64,
    /// Bits that are drawn after each string, and not looked at.
    spare: u64,
}

impl MeanSpectrum {
    /// The test on `strings` strings of `length` bits. Each starts on a new field of the view.
    ///
    /// # Errors
    ///
    /// Unless the length is a power of two from 64 to 2²⁴, and there are at least 100 strings.
    pub fn new(view: View, length: u64, strings: u64) -> Result<Self, Error> {
        ensure!(
            length.is_power_of_two() && (64..=1 << 24).contains(&length),
            "length",
            "needs strings of a power of two from 64 to 2^24 bits, not {length}"
        );
        ensure_enough("strings", strings, LEAST_STRINGS)?;
        Self::of_any_size(view, length, strings)
    }

    /// As [`new`](Self::new), even on a sample that is too small for the far tails of the law.
    pub(crate) fn of_any_size(view: View, length: u64, strings: u64) -> Result<Self, Error> {
        sample_bits(strings, length)?;
        Ok(Self { view, length, strings, spare: 0 })
    }

    /// Draws one bit more for each string, and so as many fields as TestU01 does.
    pub(crate) fn reading_ahead(self) -> Self {
        Self { spare: 1, ..self }
    }

    fn stride(&self) -> u64 {
        (self.length + self.spare).next_multiple_of(self.view.width().into())
    }

    fn tally(&self) -> Powers {
        Powers {
            records: Records::new(self.stride() as usize),
            spectrum: Spectrum::new(self.length as usize),
            sums: vec![0.0; self.length as usize / 4],
            strings: 0,
        }
    }

    fn start(&self) -> Incremental {
        Incremental::new(self.view, self.strings * self.stride(), self.tally())
            .in_steps_of(LEAST_STRINGS * self.stride())
    }
}

impl StatTest for MeanSpectrum {
    fn name(&self) -> String {
        format!("mean-spectrum({}, length {}, n={})", self.view, self.length, self.strings)
    }

    fn meaning(&self) -> String {
        "Some frequencies are stronger in the bits than others.".into()
    }

    run_incrementally!();
}

struct Powers {
    records: Records,
    spectrum: Spectrum,
    sums: Vec<f64>,
    strings: u64,
}

impl Tally for Powers {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.records.feed(bits, |string| {
            self.spectrum.of(string, &mut |coefficients| {
                let terms = self.sums.iter_mut().zip(&coefficients[1..]);
                vectorised!({
                    terms.for_each(|(sum, coefficient)| *sum += f64::from(coefficient.norm_sqr()))
                });
            });
            self.strings += 1;
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        let (strings, length) = (self.strings as f64, self.spectrum.length() as f64);
        // Wilson and Hilferty's transformation.
        let score = |sum: &f64| {
            ((sum / (length * strings)).cbrt() - 1.0 + 1.0 / (9.0 * strings)) * 3.0 * strings.sqrt()
        };
        let mut scores: Vec<f64> = self.sums.iter().map(score).collect();
        let mean = scores.iter().sum::<f64>() / scores.len() as f64;
        scores.iter_mut().for_each(|score| *score += (std::f64::consts::SQRT_2 - 1.0) * mean);
        fit_to_normal(scores)
    }
}

fn fit_to_normal(mut scores: Vec<f64>) -> Result<TestResult, Error> {
    scores.sort_unstable_by(f64::total_cmp);
    let tails = scores.into_iter().map(|score| Normal::STANDARD.tails(score));
    let split = tails.map(|tails| (tails.left().max(1e-300), tails.right().max(1e-300)));
    anderson_darling_statistic("Anderson-Darling", split).map(Into::into)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{leading, sticky, twister};
    use crate::source::Source;
    use crate::testing::{assert_calibrated, assert_close, assert_fails};

    #[test]
    fn the_sums_are_those_of_testu01() {
        let mut tally = MeanSpectrum::new(leading(0, 30), 256, 300).unwrap().tally();
        tally.feed(twister().read_view(leading(0, 30), 300 * 270).unwrap().as_slice());
        // It takes them for independent and normal.
        let scores =
            tally.sums.iter().map(|sum| (sum / 256.0 - 300.0) / (300.0f64 * 254.0 / 256.0).sqrt());
        assert_close(fit_to_normal(scores.collect()).unwrap().statistic(), 0.6161305636, 1e-5);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&MeanSpectrum::new(View::ALL, 64, 100).unwrap(), 3000);
        assert_calibrated(&MeanSpectrum::new(View::ALL, 1024, 100).unwrap(), 1000);
    }

    #[test]
    fn finds_sticky_and_stuck_bits() {
        let test = MeanSpectrum::new(View::ALL, 256, 1000).unwrap();
        assert_fails(&test, &mut sticky());
        assert_fails(&test, &mut Source::from_fn(|| 0u64));
    }
}
