//! The two points whose coordinates agree in the most leading bits.

use crate::empirical::sample_bits;
use crate::error::{Error, ensure_within};
use crate::fit::ln_least_tail;
use crate::kernel::sort::sort;
use crate::law::Tails;
use crate::source::Source;
use crate::stat_test::{StatTest, Statistic, TestResult};

/// Points that are drawn at a time.
const BATCH: usize = 512;

/// Detects points that come too close, or keep apart as on a lattice. This is TestU01's
/// ClosePairsBitMatch.
///
/// # Statistic
///
/// `matching bits`: the largest *b* for which two of *n* points agree in the *b* leading bits of
/// each of their *t* coordinates. At most 32 bits are compared, and 64 in all.
///
/// # Null law
///
/// Some pair agrees in *b* bits with probability 1 − (1 − 2^(−*tb*))^(*n*(*n* − 1)/2), as if the pairs
/// were independent. It needs 100 points.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, empirical::ClosestBits};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(ClosestBits::new(2, 10_000)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ClosestBits {
    dimensions: u32,
    points: u64,
    samples: u64,
}

impl ClosestBits {
    /// The test on `points` points, which take 16 bytes each.
    ///
    /// # Errors
    ///
    /// Unless there are 1 to 8 dimensions, and 100 to 2²⁸ points.
    pub fn new(dimensions: u32, points: u64) -> Result<Self, Error> {
        ensure_within("points", points, 100..=1 << 28)?;
        Self::of_any_size(dimensions, points)
    }

    /// As [`new`](Self::new), even on a sample that is too small for the far tails of the law.
    pub(crate) fn of_any_size(dimensions: u32, points: u64) -> Result<Self, Error> {
        ensure_within("dimensions", dimensions, 1..=8)?;
        Ok(Self { dimensions, points, samples: 1 })
    }

    /// Takes the closest pair of any of `samples` samples.
    ///
    /// # Errors
    ///
    /// If there are none, or more than could ever be drawn.
    pub fn repeated(self, samples: u64) -> Result<Self, Error> {
        sample_bits(samples, 64 * self.points * u64::from(self.dimensions))?;
        Ok(Self { samples, ..self })
    }

    /// The bits of a coordinate that are compared.
    fn precision(&self) -> u32 {
        (64 / self.dimensions).min(32)
    }

    /// Draws points as keys that have the bits of their coordinates in turn, from the top down.
    fn draw(&self, source: &mut Source<'_>, keys: &mut [u64]) -> Result<(), Error> {
        let (t, precision) = (self.dimensions, self.precision());
        let spread: [u64; 256] = std::array::from_fn(|byte| {
            (0..8).map(|i| (byte as u64 >> (7 - i) & 1) << (63 - i * t)).sum()
        });
        let mut fractions = vec![0; BATCH * t as usize];
        for keys in keys.chunks_mut(BATCH) {
            source.fill_fractions(precision, &mut fractions[..keys.len() * t as usize])?;
            keys.fill(0);
            for (axis, byte) in
                (0..t).flat_map(|axis| (0..precision.div_ceil(8)).map(move |b| (axis, b)))
            {
                for (key, point) in keys.iter_mut().zip(fractions.chunks_exact(t as usize)) {
                    let bits = (point[axis as usize] >> (56 - 8 * byte)) as u8;
                    *key |= spread[usize::from(bits)] >> (8 * byte * t) >> axis;
                }
            }
        }
        Ok(())
    }
}

impl StatTest for ClosestBits {
    fn name(&self) -> String {
        format!("closest-bits(t={}, n={} x {})", self.dimensions, self.samples, self.points)
    }

    fn memory(&self) -> u64 {
        17 * self.points
    }

    fn meaning(&self) -> String {
        "The closest two points are too close, or too far apart, as on a lattice.".into()
    }

    fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        source.require(self.samples * self.points * u64::from(self.dimensions))?;
        let (mut keys, mut scratch, mut closest) =
            (vec![0; self.points as usize], Vec::new(), u64::MAX);
        for _ in 0..self.samples {
            self.draw(source, &mut keys)?;
            sort(&mut keys, &mut scratch);
            closest = keys.windows(2).fold(closest, |closest, pair| closest.min(pair[0] ^ pair[1]));
        }
        let bits = (closest.leading_zeros() / self.dimensions).min(self.precision());
        let pairs = self.samples as f64 * (self.points * (self.points - 1) / 2) as f64;
        let ln_none = |bits: u32| match bits > self.precision() {
            true => 0.0,
            false => pairs * (-0.5f64.powi((bits * self.dimensions) as i32)).ln_1p(),
        };
        let tails = |bits: f64| {
            Tails::unchecked(ln_none(bits as u32 + 1), (-ln_none(bits as u32).exp_m1()).ln())
        };
        let ln_floor = ln_least_tail(tails, [0.0, self.precision().into()]);
        let typical =
            (pairs.log2() / f64::from(self.dimensions)).round().min(self.precision().into());
        let statistic = Statistic::from_tails("matching bits", bits.into(), tails(bits.into()));
        Ok(statistic.with_expected(typical).never_below(ln_floor).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{assert_p_value, twister};
    use crate::testing::{assert_calibrated, assert_fails};

    #[test]
    fn equals_testu01() {
        // It finds 14 and 7 bits. The p-values are those of the formula in its guide.
        assert_p_value(&ClosestBits::new(2, 10_000).unwrap(), twister(), &[0.169931]);
        let test = ClosestBits::new(4, 10_000).unwrap().repeated(3).unwrap();
        assert_p_value(&test, twister(), &[0.428069]);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&ClosestBits::new(3, 300).unwrap().repeated(2).unwrap(), 2000);
    }

    #[test]
    fn finds_a_lattice_and_a_constant() {
        let (test, mut x) = (ClosestBits::new(2, 1 << 21).unwrap(), 1u32);
        let mut lcg = Source::from_fn(|| {
            x = x.wrapping_mul(69069).wrapping_add(1);
            x
        });
        assert!(assert_fails(&test, &mut lcg).tails().left() < 1e-15);
        let result = ClosestBits::new(2, 100).unwrap().run(&mut Source::from_fn(|| 7u32)).unwrap();
        assert!(result.p_value() < 1e-15);
    }
}
