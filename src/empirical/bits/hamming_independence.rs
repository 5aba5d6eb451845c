//! The joint law of the weights of neighbouring blocks.

use crate::empirical::classes::LEAST_EXPECTED;
use crate::empirical::{ensure_enough, run_incrementally, sample_bits};
use crate::error::{Error, ensure_within};
use crate::fit::{Cells, Span};
use crate::kernel::bits::BitSlice;
use crate::kernel::block_weights::BlockWeights;
use crate::law::Binomial;
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Tally, TestResult};

/// Detects blocks whose number of ones depends on that of the block before, as with multipliers
/// of the form ±2ᵖ ± 2ᵠ.
///
/// Each block starts on a new field of the view, unless whole blocks fill a field.
///
/// It sees a dependence of any form. [`HammingCorrelation`](super::HammingCorrelation) is sharper
/// for a linear one, and [`HammingDependence`](super::HammingDependence) looks further back.
///
/// # Statistic
///
/// `chi-square`: Pearson's statistic on the two weights of disjoint pairs of blocks.
///
/// # Null law
///
/// The weights are binomial and independent. Pairs of weights that are expected fewer than 10 times
/// make one class. P. L'Ecuyer and R. Simard, *Beware of linear congruential generators with
/// multipliers of the form a = ±2^q ± 2^r*, ACM TOMS 25 (1999).
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::HammingIndependence};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// let words = HammingIndependence::new(View::ALL, 32, 10_000)?;
/// assert!(words.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct HammingIndependence {
    view: View,
    block_bits: u64,
    pairs: u64,
    /// The bits of the view from one block to the next.
    stride: u64,
}

impl HammingIndependence {
    /// The test on `pairs` pairs of blocks of `block_bits` bits.
    ///
    /// # Errors
    ///
    /// Unless a block has 2 to 2¹⁴ bits, and the likeliest two weights are expected 10 times.
    pub fn new(view: View, block_bits: u64, pairs: u64) -> Result<Self, Error> {
        ensure_within("block length", block_bits, 2..=1 << 14)?;
        let likeliest = Binomial::new(block_bits, 0.5)?.probability_of(block_bits / 2);
        let least = (LEAST_EXPECTED / (likeliest * likeliest)) as u64 + 1;
        ensure_enough("pairs", pairs, least)?;
        Self::of_any_size(view, block_bits, pairs)
    }

    /// As [`new`](Self::new), even if no two weights are expected 10 times. There are then two
    /// classes, by whether the second block has more ones than zeros.
    pub(crate) fn of_any_size(view: View, block_bits: u64, pairs: u64) -> Result<Self, Error> {
        let width = u64::from(view.width());
        let stride = if width.is_multiple_of(block_bits) {
            block_bits
        } else {
            block_bits.next_multiple_of(width)
        };
        sample_bits(pairs, 2 * stride)?;
        Ok(Self { view, block_bits, pairs, stride })
    }

    fn start(&self) -> Incremental {
        // Weights beyond ten standard deviations share the outermost rows and columns.
        let length = self.block_bits as usize;
        let lightest = (length / 2).saturating_sub(5 * length.isqrt() + 5);
        let side = length - 2 * lightest + 1;
        let tally = Weights {
            blocks: BlockWeights::new(self.block_bits, self.stride),
            length,
            lightest,
            side,
            counts: vec![0; side * side],
            first: None,
        };
        Incremental::new(self.view, 2 * self.pairs * self.stride, tally)
    }
}

impl StatTest for HammingIndependence {
    fn name(&self) -> String {
        format!("hamming-independence({}, L={}, n={})", self.view, self.block_bits, self.pairs)
    }

    fn meaning(&self) -> String {
        "The number of ones in a block depends on that in the block before.".into()
    }

    run_incrementally!();
}

struct Weights {
    blocks: BlockWeights,
    length: usize,
    lightest: usize,
    side: usize,
    counts: Vec<u64>,
    /// The weight of a block that waits for the second of its pair.
    first: Option<u64>,
}

impl Tally for Weights {
    fn feed(&mut self, bits: BitSlice<'_>) {
        let (lightest, side, counts) = (self.lightest, self.side, &mut self.counts[..]);
        let place = move |weight: u64| (weight as usize).saturating_sub(lightest).min(side - 1);
        self.blocks.feed(bits, |mut weights| {
            if let (Some(first), [second, rest @ ..]) = (self.first, weights) {
                counts[place(first) * side + place(*second)] += 1;
                weights = rest;
            }
            let (pairs, single) = weights.as_chunks();
            for &[first, second] in pairs {
                counts[place(first) * side + place(second)] += 1;
            }
            self.first = single.first().copied();
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        let (law, pairs) =
            (Binomial::new(self.length as u64, 0.5)?, self.counts.iter().sum::<u64>());
        let single: Vec<f64> = (0..self.side)
            .map(|place| law.probability_of((self.lightest + place) as u64))
            .collect();
        let joint = single.iter().flat_map(|p| single.iter().map(move |q| p * q));
        let common = |&(_, probability): &(u64, f64)| probability * pairs as f64 >= LEAST_EXPECTED;
        let all = self.counts.iter().copied().zip(joint);
        let (mut counts, mut probabilities): (Vec<u64>, Vec<f64>) =
            all.clone().filter(common).unzip();
        let is_sparse = counts.is_empty();
        if is_sparse {
            let light = self.length / 2 + 1 - self.lightest;
            counts.push(self.counts.chunks(self.side).flat_map(|row| &row[..light]).sum());
            probabilities.push(single[..light].iter().sum());
        }
        counts.push(pairs - counts.iter().sum::<u64>());
        probabilities.push((1.0 - probabilities.iter().sum::<f64>()).max(0.0));
        let cells = Cells::new(&counts, &probabilities);
        let cells = if is_sparse { cells } else { cells.merged(LEAST_EXPECTED) };
        let words = |span: Span| {
            if is_sparse {
                let ones = ["no more", "more"][span.first];
                return format!("second blocks with {ones} ones than zeros");
            }
            let mut kept = all.enumerate().filter(|(_, cell)| common(cell));
            let Some((index, _)) = kept.nth(span.first) else {
                return "pairs of rare weights".into();
            };
            let [first, second] =
                [index / self.side, index % self.side].map(|place| self.lightest + place);
            let rest = if span.last.is_none() { ", or a pair of rare weights" } else { "" };
            format!("a block with {first} ones before one with {second}{rest}")
        };
        Ok(cells.guarded_chi_square("chi-square", words)?.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_calibrated, assert_fails, assert_like_testu01, congruential};

    #[test]
    fn equals_testu01() {
        let test = |skip, take, length| {
            let view = View::leading(skip, take).unwrap().reversed();
            HammingIndependence::new(view, length, 10_000).unwrap()
        };
        assert_like_testu01(&test(20, 10, 300), &[0.70416953], 600_000);
        assert_like_testu01(&test(0, 32, 16), &[0.50736364], 10_000);
        assert_like_testu01(&test(0, 30, 40), &[0.96940112], 40_000);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&HammingIndependence::new(View::ALL, 16, 4000).unwrap(), 1000);
        assert_calibrated(&HammingIndependence::new(View::ALL, 2, 1000).unwrap(), 1000);
    }

    #[test]
    fn fails_a_multiplier_with_two_terms() {
        let test = HammingIndependence::new(View::leading(0, 30).unwrap(), 30, 1 << 18).unwrap();
        assert_fails(&test, &mut congruential((1 << 15) - (1 << 10), 0, (1 << 31) - 1));
    }

    #[test]
    fn refuses_a_sample_with_one_class() {
        assert!(HammingIndependence::new(View::ALL, 300, 4000).is_err());
    }
}
