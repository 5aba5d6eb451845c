//! Maurer's universal test: the distances between repeats of a block.

use crate::empirical::{ensure_enough, run_incrementally, two_sided};
use crate::error::{Error, ensure, ensure_within};
use crate::kernel::bits::BitSlice;
use crate::kernel::fields::Windows;
use crate::law::{Law, Normal};
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Statistic, Tally, TestResult};

/// The variances of one logarithm that SP 800-22 prints, for blocks of 6 to 16 bits.
const PRINTED_VARIANCES: [f64; 11] =
    [2.954, 3.125, 3.238, 3.311, 3.356, 3.384, 3.401, 3.410, 3.416, 3.419, 3.421];

/// Detects a lack of entropy in blocks of bits. This is NIST's universal test and TestU01's
/// AppearanceSpacings (U. Maurer, *A universal statistical test for random bit generators*, 1992).
///
/// # Statistic
///
/// `mean log distance`: the mean of log₂ *A* over *K* blocks of *L* bits, where *A* is the distance
/// back to the last equal block, or to the start. *Q* blocks before them are only remembered.
///
/// # Null law
///
/// Normal, for *Q* ≥ 10 · 2ᴸ and *K* ≥ 10 · 2ᴸ. The variance includes the covariances of the
/// distances, as Coron and Naccache's does.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::Universal};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(Universal::new(View::ALL, 8, 100_000)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Universal {
    view: View,
    width: u32,
    warm_up: u64,
    blocks: u64,
    variant: Variant,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Variant {
    Plain,
    /// With the sum divided by a number that may be larger than that of its terms.
    DividedBy(u64),
    /// Two-sided, with NIST's constants or with the right ones.
    Nist,
    NistCorrected,
}

impl Universal {
    /// The test on `blocks` blocks of `block_bits` bits, after 10 · 2ᴸ to start with. A block that
    /// is wider than a field of the view starts on a new one.
    ///
    /// # Errors
    ///
    /// Unless a block has 3 to 16 bits, and there are from 10 · 2ᴸ to 2³¹ blocks.
    pub fn new(view: View, block_bits: u64, blocks: u64) -> Result<Self, Error> {
        ensure_within("block length", block_bits, 3..=16)?;
        ensure_within("number of blocks", blocks, 10 << block_bits..=1 << 31)?;
        Ok(Self::of_any_size(view, block_bits as u32, 10 << block_bits, blocks))
    }

    /// As [`new`](Self::new), even on a sample that is too small for the far tails of the law.
    pub(crate) fn of_any_size(view: View, width: u32, warm_up: u64, blocks: u64) -> Self {
        Self { view, width, warm_up, blocks, variant: Variant::Plain }
    }

    /// Sets *Q*, the number of blocks that are only remembered.
    ///
    /// # Errors
    ///
    /// Unless it is from 10 · 2ᴸ to 2³¹.
    pub fn with_warm_up(self, blocks: u64) -> Result<Self, Error> {
        ensure_within("initial blocks", blocks, 10 << self.width..=1 << 31)?;
        Ok(Self { warm_up: blocks, ..self })
    }

    /// Divides the sum of the logarithms by `blocks`, as TestU01 does though it leaves out the
    /// blocks of an unfinished draw. That biases the mean, so tails below 10⁻⁷ are the true mean's.
    pub(crate) fn divided_by(self, blocks: u64) -> Self {
        Self { variant: Variant::DividedBy(blocks), ..self }
    }

    /// The test as SP 800-22 sizes it for `bits` bits. Its statistic is the `distance` from the mean.
    pub(crate) fn nist(bits: u64, corrected: bool) -> Result<Self, Error> {
        let needed = |width: u32| (1010 * u64::from(width)) << width;
        ensure_enough("bits", bits, needed(6))?;
        let width = (6..=16).rfind(|&width| needed(width) <= bits).unwrap_or(6);
        let blocks = bits / u64::from(width) - (10 << width);
        let variant = if corrected { Variant::NistCorrected } else { Variant::Nist };
        Ok(Self { variant, ..Self::new(View::SEQUENCE, width.into(), blocks)? })
    }

    fn start(&self) -> Incremental {
        let field = self.view.width();
        let stride =
            if field < self.width { self.width.next_multiple_of(field) } else { self.width };
        let tally = Distances {
            test: self.clone(),
            blocks: Windows::new(stride, stride),
            last_seen: vec![0; 1 << self.width],
            count: 0,
            mantissa: 1.0,
            exponent: 0,
        };
        Incremental::new(self.view, (self.warm_up + self.blocks) * u64::from(stride), tally)
    }

    /// NIST's mean and standard deviation: eight digits of the one, and Maurer's heuristic.
    fn published(&self, mean: f64, blocks: f64) -> (f64, f64) {
        let (l, digits) = (f64::from(self.width), if mean < 10.0 { 1e7 } else { 1e6 });
        let factor = 0.7 - 0.8 / l + (4.0 + 32.0 / l) * blocks.powf(-3.0 / l) / 15.0;
        let variance = PRINTED_VARIANCES[self.width as usize - 6];
        ((mean * digits).round() / digits, factor * (variance / blocks).sqrt())
    }
}

impl StatTest for Universal {
    fn name(&self) -> String {
        format!("universal({}, L={}, Q={}, n={})", self.view, self.width, self.warm_up, self.blocks)
    }

    fn meaning(&self) -> String {
        "Blocks of bits repeat sooner or later than chance would have them.".into()
    }

    run_incrementally!();
}

/// The mean and the variance of the statistic on `blocks` blocks of `width` bits.
///
/// Take a block with distance i, and the block k places later with distance k + t. They are
/// independent unless t > 0. Then their joint probability is the product of the two times
/// ρ^(min(i, t) − 1)/q, or zero if i = t, where q = 1 − 2⁻ᴸ and ρ = (2q − 1)/q².
fn moments(width: u32, blocks: f64) -> (f64, f64) {
    let p = 0.5f64.powi(width as i32);
    let (q, rho) = (1.0 - p, 1.0 - (p / (1.0 - p)).powi(2));
    // P[A = i] log₂ i for i = 1, 2, …, and the sums of those beyond t, plain and times i − t.
    let (mut terms, mut chance) = (Vec::new(), p);
    let (mut beyond, mut beyond_by_lag, mut second) = (0.0, 0.0, 0.0);
    for i in 1..=28u32 << width {
        let log = f64::from(i).log2();
        terms.push(chance * log);
        beyond += chance * log;
        beyond_by_lag += chance * log * f64::from(i);
        second += chance * log * log;
        chance *= q;
    }
    let mean = beyond;
    // The ratio of joint to independent probability at min(i, t) = t, less one.
    let (mut excess, mut before) = (p / q, 0.0);
    let mut variance = second - mean * mean;
    for term in terms {
        beyond_by_lag -= beyond;
        beyond -= term;
        let first = before - term + excess * beyond;
        variance += 2.0 * first * (beyond - beyond_by_lag / blocks);
        before += term * excess;
        excess = excess * rho - (1.0 - rho);
    }
    (mean, variance / blocks)
}

struct Distances {
    test: Universal,
    blocks: Windows,
    /// The number, modulo 2³², of the last block with each value.
    last_seen: Vec<u32>,
    count: u64,
    /// The product of the distances, which takes the place of a logarithm for each.
    mantissa: f64,
    exponent: u64,
}

impl Tally for Distances {
    fn feed(&mut self, bits: BitSlice<'_>) {
        let Self { test, last_seen, count, mantissa, exponent, .. } = self;
        let last = last_seen.len() - 1;
        self.blocks.feed(bits, |values| {
            let (last_seen, mut number) = (&mut last_seen[..=last], *count as u32);
            let mut distance = |&value: &u64| {
                number = number.wrapping_add(1);
                number
                    .wrapping_sub(std::mem::replace(&mut last_seen[value as usize & last], number))
            };
            let early = test.warm_up.saturating_sub(*count).min(values.len() as u64) as usize;
            values[..early].iter().for_each(|value| _ = distance(value));
            // Sixteen distances cannot overflow, and moving the exponent out rounds nothing.
            for group in values[early..].chunks(16) {
                let product =
                    group.iter().fold(*mantissa, |x, value| x * f64::from(distance(value)));
                let shift = (product.to_bits() >> 52).saturating_sub(1023);
                *mantissa = f64::from_bits(product.to_bits() - (shift << 52));
                *exponent += shift;
            }
            *count += values.len() as u64;
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        ensure!(self.count > self.test.warm_up, "sample size", "must go beyond the initial blocks");
        let blocks = (self.count - self.test.warm_up) as f64;
        let value = (self.exponent as f64 + self.mantissa.log2()) / blocks;
        let (mean, variance) = moments(self.test.width, blocks);
        let law = Normal::new(mean, variance.sqrt())?;
        let (centre, deviation) = match self.test.variant {
            Variant::Plain => return Ok(Statistic::new("mean log distance", value, &law).into()),
            Variant::DividedBy(count) => {
                let (mean, variance) = moments(self.test.width, count as f64);
                let (biased, its_law) =
                    (value * (blocks / count as f64), Normal::new(mean, variance.sqrt())?);
                let [fair, shown] = [(value, law), (biased, its_law)]
                    .map(|(value, law)| Statistic::new("mean log distance", value, &law));
                let is_far = |s: &Statistic| s.tails().ln_smaller() < 1e-7f64.ln();
                return Ok(if is_far(&fair) || is_far(&shown) { fair } else { shown }.into());
            }
            Variant::Nist => self.test.published(mean, blocks),
            Variant::NistCorrected => (mean, variance.sqrt()),
        };
        let statistic = two_sided::distance((value - centre).abs(), deviation, 0.0)?
            .guarded(|| law.tails(mean + (value - mean).abs()).folded().ln_right());
        Ok(statistic
            .with_detail(format!("the mean log distance is {value:.6}, not {mean:.6}"))
            .into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{leading, spelled, sticky, twister};
    use crate::testing::{assert_calibrated, assert_close, assert_fails};

    #[test]
    fn the_statistic_of_sp_800_22_section_2_9_4() {
        let (view, variant) = (View::SEQUENCE, Variant::Plain);
        let test = Universal { view, width: 2, warm_up: 4, blocks: 6, variant };
        let value = test.run(&mut spelled("01011010011101010111")).unwrap().statistic();
        assert_close(value, 1.1949875, 1e-7);
    }

    #[test]
    fn the_moments_are_those_of_maurer_and_of_coron_and_naccache() {
        // The variance is Var[log₂ A] (d + e 2ᴸ/K)/K.
        for (width, mean, variance, d, e) in [
            (7, 6.1962507, 3.1253919, 0.3631815, 0.3813210),
            (10, 9.1723243, 3.3564569, 0.3845867, 0.3643695),
        ] {
            let blocks = f64::from(50 << width);
            assert_close(moments(width, blocks).0, mean, 1e-8);
            assert_close(moments(width, blocks).1, variance * (d + e / 50.0) / blocks, 1e-6);
        }
    }

    #[test]
    fn equals_testu01() {
        let test =
            |view, first| Universal::new(view, 15, 1_000_000).unwrap().with_warm_up(first).unwrap();
        let p_value = |test: Universal| test.run(&mut twister()).unwrap().p_value();
        // It takes the low block of a draw first, but joins narrow draws from the top. Its mean is
        // rounded, which moves the fifth decimal.
        assert_close(p_value(test(View::leading(0, 30).unwrap(), 400_000)), 0.285409, 1e-4);
        assert_close(p_value(test(leading(20, 10), 400_001)), 0.742825, 1e-4);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&Universal::new(View::ALL, 5, 5000).unwrap(), 2000);
    }

    #[test]
    fn finds_a_lack_of_entropy() {
        assert_fails(&Universal::new(View::ALL, 8, 1 << 20).unwrap(), &mut sticky());
    }

    #[test]
    fn refuses_small_samples() {
        assert!(Universal::new(View::ALL, 8, 2559).is_err());
        assert!(Universal::new(View::ALL, 8, 8192).unwrap().with_warm_up(2559).is_err());
    }
}
