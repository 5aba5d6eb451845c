//! Dependence between the Hamming weights of successive blocks.

use crate::empirical::{run_incrementally, sample_bits};
use crate::error::{Error, ensure, ensure_within};
use crate::fit::{extreme_score, with_cause};
use crate::kernel::bits::BitSlice;
use crate::kernel::popcount::lane_excesses;
use crate::kernel::simd::vectorised;
use crate::kernel::tuples::Tuples;
use crate::law::{Binomial, ChiSquare, Law};
use crate::source::View;
use crate::stat_test::{Incremental, Name, StatTest, Statistic, Tally, TestResult};

/// The successive blocks that make a pattern.
const SPAN: usize = 9;
const PATTERNS: usize = 3usize.pow(SPAN as u32);
/// The fewest blocks for which the scores are close enough to normal.
const LEAST_BLOCKS: u64 = 1 << 13;
/// The fewest times that the rarest pattern must be expected, for the chi-square law.
const LEAST_EXPECTED: f64 = 8.0;
/// Words whose weights are taken at a time.
const BATCH: usize = 1024;

/// Detects blocks whose number of ones depends on that of the blocks before.
///
/// Shifts, rotations, XORs and sums all keep some of the weight of their inputs, so this finds
/// generators that mix too little. Long blocks find the same at long lags.
///
/// # Statistics
///
/// Each block is classed as light, middling or heavy, and the patterns of nine successive classes
/// are counted. A transform in the manner of Walsh's turns the counts into scores, one for each
/// product of a linear or quadratic contrast of the newest block with such contrasts of any earlier
/// ones. For each size of block:
///
/// - `strongest simple pattern`: the largest score of a product of at most three blocks;
/// - `strongest pattern`: the largest score of all;
/// - `chi-square`: the sum of the squared scores.
///
/// The last two look back only as far as leaves the rarest pattern expected 8 times.
///
/// # Null law
///
/// The scores are uncorrelated sums of martingale differences, with variance one, and so
/// asymptotically independent and normal. A size of block needs 8192 blocks.
///
/// After D. Blackman and S. Vigna, *A new test for Hamming-weight dependencies*, ACM TOMACS 32 (2022).
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::HammingDependence};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// // Blocks of 32, 64 and 128 bits.
/// let test = HammingDependence::new(View::ALL, 32, 1 << 18)?.across_scales(3)?;
/// assert!(test.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct HammingDependence {
    view: View,
    block_bits: u32,
    blocks: u64,
    scales: u32,
}

impl HammingDependence {
    /// The test on `blocks` blocks of `block_bits` bits of a view.
    ///
    /// # Errors
    ///
    /// Unless the size is a power of two from 8 to 2²⁴, and there are at least 8192 blocks.
    pub fn new(view: View, block_bits: u64, blocks: u64) -> Result<Self, Error> {
        ensure!(
            block_bits.is_power_of_two(),
            "block size",
            "must be a power of two, not {block_bits}"
        );
        ensure_within("block size", block_bits, 8..=1 << 24)?;
        ensure_within("blocks", blocks, LEAST_BLOCKS..=u64::MAX)?;
        sample_bits(blocks, block_bits)?;
        Ok(Self { view, block_bits: block_bits as u32, blocks, scales: 1 })
    }

    /// Tests `scales` sizes of block on the same data, each twice the one before. That at most
    /// doubles the time. A size with too few blocks is passed over.
    ///
    /// # Errors
    ///
    /// If there is no size, or the largest exceeds 2²⁴ bits.
    pub fn across_scales(self, scales: u32) -> Result<Self, Error> {
        ensure_within("scales", scales, 1..=25 - self.block_bits.ilog2())?;
        Ok(Self { scales, ..self })
    }

    fn start(&self) -> Incremental {
        let (lane, first) = (self.block_bits.min(64), self.block_bits);
        let sizes = (lane.ilog2()..first.ilog2() + self.scales).map(|log| 1 << log);
        let scales = sizes.map(|bits| (Vec::new(), (bits >= first).then(|| Patterns::new(bits))));
        let tally = Scales { lane, scales: scales.collect() };
        let length = (self.blocks * u64::from(first)).next_multiple_of(64);
        Incremental::new(self.view, length, tally).in_steps_of(LEAST_BLOCKS * u64::from(first))
    }
}

impl StatTest for HammingDependence {
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        let (first, last) = (self.block_bits, self.block_bits << (self.scales - 1));
        let sizes = if first == last { first.to_string() } else { format!("{first} to {last}") };
        let blocks = format!("blocks of {sizes} bits of {}", self.view);
        Name::new("hamming-dependence").with(blocks).sized(self.blocks)
    }

    fn memory(&self) -> u64 {
        8 * PATTERNS as u64 * u64::from(self.scales)
    }

    fn meaning(&self) -> String {
        "The number of ones in a stretch of output depends on the stretches before it: the state is mixed too little.".into()
    }

    run_incrementally!();
}

/// For each size of block from one lane up, the weights that await a partner to make a block of
/// the next size, and the patterns if that size is tested.
///
/// A weight is held as its excess over half of the block. In the largest blocks 16 bits reach to
/// 16 standard deviations, and beyond that a sum saturates.
struct Scales {
    lane: u32,
    scales: Vec<(Vec<i16>, Option<Patterns>)>,
}

impl Tally for Scales {
    fn feed(&mut self, bits: BitSlice<'_>) {
        for words in bits.words().chunks(BATCH) {
            let mut held = self.scales[0].0.len();
            lane_excesses(words, self.lane, &mut self.scales[0].0);
            let mut rest = &mut self.scales[..];
            while let [(weights, patterns), larger @ ..] = rest {
                if let Some(patterns) = patterns {
                    patterns.count(&weights[held..]);
                }
                let (pairs, paired) = (weights.as_chunks::<2>().0, weights.len() / 2 * 2);
                if let [(sums, _), ..] = larger {
                    held = sums.len();
                    sums.resize(held + pairs.len(), 0);
                    let sums = sums[held..].iter_mut().zip(pairs);
                    vectorised!(sums.for_each(|(sum, &[a, b])| *sum = a.saturating_add(b)));
                }
                weights.drain(..paired);
                rest = if paired > 0 { larger } else { &mut [] };
            }
        }
    }

    fn result(&self) -> Result<TestResult, Error> {
        let mut statistics = Vec::new();
        for patterns in self.scales.iter().filter_map(|(_, patterns)| patterns.as_ref()) {
            if patterns.blocks >= LEAST_BLOCKS {
                statistics.extend(patterns.statistics()?);
            }
        }
        TestResult::from_statistics(statistics)
    }
}

/// The counts of patterns for one size of block. A pattern is a number in base three, whose least
/// significant digit is the class of its oldest block.
struct Patterns {
    block_bits: u32,
    /// A block is middling if its weight is within this of half, and else light or heavy.
    half_width: i16,
    classes: Tuples,
    blocks: u64,
}

impl Patterns {
    fn new(block_bits: u32) -> Self {
        // About 0.55 standard deviations each way suits both linear and quadratic effects.
        let half_width = (0.275 * f64::from(block_bits).sqrt()) as i16;
        Self { block_bits, half_width, classes: Tuples::new(3, SPAN as u32), blocks: 0 }
    }

    fn count(&mut self, excesses: &[i16]) {
        let (least, most) = (-self.half_width, self.half_width);
        self.classes.feed(|classes| {
            let start = classes.len();
            classes.resize(start + excesses.len(), 0);
            let classes = classes[start..].iter_mut().zip(excesses);
            vectorised!(
                classes.for_each(|(class, &x)| *class = (x >= least) as u16 + (x > most) as u16)
            );
        });
        self.blocks += excesses.len() as u64;
    }

    /// The score of each product of contrasts, indexed as patterns are: a digit is 0 for a block
    /// that takes no part, 1 for its linear contrast and 2 for its quadratic one.
    fn scores(&self, outer: f64) -> Vec<f64> {
        let counts = self.classes.counts();
        let scale = (counts.iter().sum::<u64>() as f64).sqrt().recip();
        let mut scores: Vec<f64> = counts.iter().map(|&n| n as i64 as f64 * scale).collect();
        let (mut next, middle) = (scores.clone(), 1.0 - 2.0 * outer);
        let (linear, quadratic) = ((2.0 * outer).sqrt().recip(), (middle / (2.0 * outer)).sqrt());
        for _ in 0..SPAN {
            // Each pass transforms the lowest digit, and moves it to the top.
            let (sums, contrasts) = next.split_at_mut(PATTERNS / 3);
            let (slopes, bends) = contrasts.split_at_mut(PATTERNS / 3);
            let rows = sums.iter_mut().zip(slopes).zip(bends).zip(scores.as_chunks().0);
            vectorised!(for (((sum, slope), bend), &[low, mid, high]) in rows {
                *sum = low + mid + high;
                *slope = (high - low) * linear;
                *bend = (high + low) * quadratic - mid * quadratic.recip();
            });
            std::mem::swap(&mut scores, &mut next);
        }
        scores
    }

    fn statistics(&self) -> Result<[Statistic; 3], Error> {
        let heaviest_light = f64::from(self.block_bits / 2) - f64::from(self.half_width + 1);
        let outer = Binomial::new(self.block_bits.into(), 0.5)?.tails(heaviest_light).left();
        let scores = self.scores(outer);
        let rarest = outer.min(1.0 - 2.0 * outer);
        let span =
            ((LEAST_EXPECTED / self.blocks as f64).ln() / rarest.ln()).min(SPAN as f64) as u32;
        let within_span = || {
            let with_newest = PATTERNS / 3..PATTERNS;
            with_newest.step_by(3usize.pow(SPAN as u32 - span)).map(|index| (index, scores[index]))
        };

        let name = |what: &str| format!("{what} of {}-bit blocks", self.block_bits);
        let explained = |(index, statistic): (usize, Statistic)| {
            let lags: Vec<String> = lags(index).map(|lag| lag.to_string()).collect();
            statistic.with_detail(match lags.is_empty() {
                true => "the weights of single blocks are off".into(),
                false => {
                    format!("a block's weight depends on those {} blocks back", lags.join(", "))
                }
            })
        };
        let simple = simple_products().map(|index| (index, scores[index]));
        let squares = within_span().map(|(_, score)| score * score).sum();
        let strongest = explained(extreme_score(&name("strongest pattern"), within_span()));
        let law = ChiSquare::new(within_span().count() as f64)?;
        let all = with_cause(Statistic::new(name("chi-square"), squares, &law), || {
            format!("most of all, {}", strongest.detail().unwrap_or_default())
        });
        Ok([explained(extreme_score(&name("strongest simple pattern"), simple)), strongest, all])
    }
}

/// The indices of the products of the newest block with at most two others, in ascending order.
fn simple_products() -> impl Iterator<Item = usize> {
    let below = |digit: u32| (0..digit).flat_map(|d| [(d, 3usize.pow(d)), (d, 2 * 3usize.pow(d))]);
    let or_none = move |digit: u32| [(0, 0)].into_iter().chain(below(digit));
    [PATTERNS / 3, 2 * PATTERNS / 3].into_iter().flat_map(move |newest| {
        or_none(SPAN as u32 - 1)
            .flat_map(move |(digit, first)| or_none(digit).map(move |last| newest + first + last.1))
    })
}

/// How far back each earlier block of a product lies.
fn lags(index: usize) -> impl Iterator<Item = u32> {
    (1..SPAN as u32)
        .filter(move |lag| !(index / 3usize.pow(SPAN as u32 - 1 - lag)).is_multiple_of(3))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;
    use crate::testing::{assert_calibrated, assert_close, assert_fails, tampered};

    #[test]
    fn simple_products_have_at_most_two_lags() {
        let filtered = (PATTERNS / 3..PATTERNS).filter(|&index| lags(index).count() <= 2);
        assert!(simple_products().eq(filtered));
    }

    #[test]
    fn the_scores_of_constant_blocks() {
        // A byte is heavy with probability 93/256, so each linear contrast is √(128/93).
        let mut patterns = Patterns::new(8);
        patterns.count(&[4; 108]);
        let scores = patterns.scores(93.0 / 256.0);
        assert_close(scores[PATTERNS / 3 + 1], 10.0 * 128.0 / 93.0, 1e-12);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(
            &HammingDependence::new(View::ALL, 8, 1 << 15).unwrap().across_scales(3).unwrap(),
            500,
        );
        assert_calibrated(&HammingDependence::new(View::ALL, 256, LEAST_BLOCKS).unwrap(), 500);
    }

    #[test]
    fn names_the_lags_of_a_sparse_recurrence() {
        let mut past =
            [1u32, 0x9e37_79b9, 0x7f4a_7c15, 0xbf58_476d, 0x1ce4_e5b9, 0x94d0_49bb, 0x1331_11eb];
        let mut source = Source::from_fn(|| {
            past.rotate_right(1);
            past[0] = (past[0] ^ past[3]).rotate_left(7);
            past[0]
        });
        let test = HammingDependence::new(View::ALL, 32, 1 << 18).unwrap();
        assert_fails(&test, &mut source);
        let result = test.run(&mut source).unwrap();
        assert_eq!(
            result.statistics()[0].detail(),
            Some("a block's weight depends on those 3, 7 blocks back")
        );
    }

    #[test]
    fn long_blocks_find_a_long_lag() {
        let (mut past, mut index) = ([0u64; 300], 0);
        let mut source = tampered(|word, chance| {
            index = (index + 1) % 300;
            past[index] = if chance < 0.2 { past[index].rotate_left(1) } else { word };
            past[index]
        });
        let test =
            HammingDependence::new(View::ALL, 1024, 1 << 16).unwrap().across_scales(4).unwrap();
        assert_fails(&test, &mut source);
    }
}
