//! Peaks in the spectrum of a string of bits.

use crate::empirical::{ensure_enough, two_sided};
use crate::error::{Error, ensure};
use crate::kernel::bits::BitSlice;
use crate::kernel::simd::vectorised;
use crate::kernel::spectrum::{Spectrum, power_at};
use crate::law::{Law, Normal};
use crate::source::{Source, View};
use crate::stat_test::{StatTest, Statistic, TestResult};

/// The share of the coefficients that should be peaks.
const PEAKS: f64 = 0.05;
/// Powers this close to the threshold, relatively, are beyond single precision.
const DOUBT: f64 = 4e-6;
/// The most powers that are computed again. A flat spectrum could put all in doubt.
const RECHECKS: usize = 256;

/// Detects periodic features. This is NIST's discrete Fourier transform test and TestU01's
/// Fourier1.
///
/// It takes one long string. [`MeanSpectrum`](super::MeanSpectrum) averages many short ones.
///
/// # Statistic
///
/// `low coefficients`: of the first *n*/2 Fourier coefficients of *n* bits, taken as ±1, the
/// number whose squared modulus is below *n* ln 20.
///
/// # Null law
///
/// Normal with mean 0.95 *n*/2, from 1000 bits on. The squared moduli are exponential, but have a
/// fixed sum, which takes (0.05 ln 20)² from the variance 0.95 · 0.05 of each term. So the variance
/// is 0.95 · 0.05 *n*/3.79, where NIST divides by 4 and TestU01 by 2.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::FourierPeaks};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(FourierPeaks::new(View::ALL, 4096)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FourierPeaks {
    view: View,
    spectrum: Spectrum,
    /// The divisor of the variance, if the test is NIST's, which is two-sided.
    nist_divisor: Option<f64>,
}

impl FourierPeaks {
    /// The test on `bits` bits of a view. It holds about 16 bytes for each.
    ///
    /// # Errors
    ///
    /// Unless they number from 1000 to 2²⁷. A number that is odd or has a prime factor above 5
    /// takes three times the memory, and may be 2²⁵ at most.
    pub fn new(view: View, bits: u64) -> Result<Self, Error> {
        ensure_enough("bits", bits, 1000)?;
        Self::of_any_size(view, bits)
    }

    /// As [`new`](Self::new), even on a sample that is too small for the far tails of the law.
    pub(crate) fn of_any_size(view: View, bits: u64) -> Result<Self, Error> {
        ensure!(bits <= 1 << 27, "sample size", "may have at most 2^27 bits, not {bits}");
        let spectrum = Spectrum::new(bits as usize);
        ensure!(
            spectrum.is_smooth() || bits <= 1 << 25,
            "sample size",
            "may have at most 2^25 bits if it is odd or has a prime factor above 5, unlike {bits}"
        );
        Ok(Self { view, spectrum, nist_divisor: None })
    }

    /// The test with NIST's p-value, whose statistic is the `distance` of the count from its mean.
    pub(crate) fn nist(bits: u64, corrected: bool) -> Result<Self, Error> {
        let nist_divisor = Some(if corrected { true_divisor() } else { 4.0 });
        Ok(Self { nist_divisor, ..Self::new(View::SEQUENCE, bits)? })
    }

    /// The number of low coefficients. It does not depend on the rounding of the fast transform.
    fn count(&self, bits: BitSlice<'_>) -> usize {
        let threshold = -PEAKS.ln() * bits.len() as f64;
        let [sure, possible] = [1.0 - DOUBT, 1.0 + DOUBT].map(|factor| (threshold * factor) as f32);
        let (mut low, mut doubtful) = (0, Vec::new());
        self.spectrum.of(bits, &mut |coefficients| {
            for (index, group) in coefficients[..bits.len() / 2].chunks(1024).enumerate() {
                let powers = || group.iter().map(|coefficient| coefficient.norm_sqr());
                let (least, most) = vectorised!({
                    powers().fold((0, 0), |(a, b), x| {
                        (a + u32::from(x < sure), b + u32::from(x < possible))
                    })
                });
                low += least as usize;
                if least < most {
                    let numbered = (1024 * index..).zip(powers());
                    doubtful.extend(numbered.filter(|(_, power)| (sure..possible).contains(power)));
                }
            }
        });
        let power = |(index, (frequency, power)): (usize, (usize, f32))| {
            if index < RECHECKS { power_at(bits, frequency) } else { power.into() }
        };
        low + doubtful.into_iter().enumerate().map(power).filter(|&power| power < threshold).count()
    }
}

/// The D for which the count of *n* bits has variance 0.95 · 0.05 *n*/D.
fn true_divisor() -> f64 {
    let binomial = PEAKS * (1.0 - PEAKS);
    2.0 * binomial / (binomial - (PEAKS * PEAKS.ln()).powi(2))
}

impl StatTest for FourierPeaks {
    fn name(&self) -> String {
        format!("fourier-peaks({}, n={})", self.view, self.spectrum.length())
    }

    fn memory(&self) -> u64 {
        self.spectrum.memory() as u64
    }

    fn meaning(&self) -> String {
        "The bits have periodic features.".into()
    }

    fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        ensure!(
            self.spectrum.has_room(),
            "sample size",
            "a transform of {} bits needs {} MiB of memory, which the system does not grant",
            self.spectrum.length(),
            self.memory() >> 20
        );
        let bits = source.read_view(self.view, self.spectrum.length())?;
        let (low, n) = (self.count(bits.as_slice()) as f64, bits.len() as f64);
        let mean = (1.0 - PEAKS) * n / 2.0;
        let deviation = |divisor: f64| (PEAKS * (1.0 - PEAKS) * n / divisor).sqrt();
        let law = Normal::new(mean, deviation(true_divisor()))?;
        let Some(divisor) = self.nist_divisor else {
            return Ok(Statistic::new("low coefficients", low, &law).into());
        };
        let distance = (low - mean).abs();
        let statistic = two_sided::distance(distance, deviation(divisor), 1.0)?
            .guarded(|| law.tails(mean + distance).folded().ln_right());
        Ok(statistic.with_detail(format!("{low} low coefficients, not about {mean:.0}")).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{PI, spelled};
    use crate::testing::{assert_calibrated, assert_close, assert_fails, tampered};

    #[test]
    fn the_count_is_that_of_numpy() {
        // SP 800-22, section 2.6.8, prints 46.
        let test =
            FourierPeaks { view: View::SEQUENCE, spectrum: Spectrum::new(100), nist_divisor: None };
        assert_eq!(test.run(&mut spelled(PI)).unwrap().statistic(), 48.0);
    }

    #[test]
    fn the_variance_is_the_one_derived() {
        // The relative error of a variance from 20,000 runs is 1%, and a divisor of 4 is 5.5% off.
        let test = FourierPeaks::new(View::ALL, 4096).unwrap();
        let mut source = tampered(|word, _| word);
        let square = |_| (test.run(&mut source).unwrap().statistic() - 0.95 * 2048.0).powi(2);
        let variance = (0..20_000).map(square).sum::<f64>() / 20_000.0;
        assert_close(0.0475 * 4096.0 / variance, true_divisor(), 0.03);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&FourierPeaks::new(View::ALL, 20_000).unwrap(), 1000);
    }

    #[test]
    fn finds_an_echo() {
        let mut source = tampered(|word, _| word << 32 | word & 0xffff_ffff);
        assert_fails(&FourierPeaks::new(View::ALL, 1 << 18).unwrap(), &mut source);
    }
}
