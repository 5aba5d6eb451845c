//! The longest run of ones in each block.

use crate::empirical::{ensure_enough, run_incrementally, sample_bits};
use crate::error::{Error, ensure_within};
use crate::fit::{Cells, Span};
use crate::kernel::bits::{BitSlice, Records};
use crate::kernel::simd::vectorised;
use crate::law::Tails;
use crate::law::special::ln_complement;
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Statistic, Tally, TestResult};
use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

/// Runs of this length or more are counted together. No sample expects one.
const LONG: usize = 80;

/// Detects runs of ones that are too long, or cut short. This is NIST's longest run test and
/// TestU01's LongestHeadRun.
///
/// # Statistics
///
/// - `chi-square`: Pearson's statistic on the lengths of the longest runs of *n* blocks, in classes
///   that expect at least 10.
/// - `longest`: the longest of those runs.
///
/// # Null law
///
/// The law of a block's longest run is exact, and so is that of `longest`. The chi-square law
/// needs 30 blocks.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::LongestRun};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(LongestRun::new(View::ALL, 1024, 500)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LongestRun {
    view: View,
    block_bits: u64,
    blocks: u64,
    /// Fixed classes: one for each length in the range, of which the outer two are open.
    classes: Option<RangeInclusive<usize>>,
    /// Their probabilities as a publication has them, if not the exact ones.
    published: Option<&'static [f64]>,
    /// Whether free classes have the probabilities of the limit law.
    is_asymptotic: bool,
}

impl LongestRun {
    /// The test on `blocks` blocks of `block_bits` bits.
    ///
    /// # Errors
    ///
    /// Unless a block has 8 to 2³⁰ bits, and there are at least 30.
    pub fn new(view: View, block_bits: u64, blocks: u64) -> Result<Self, Error> {
        ensure_within("block length", block_bits, 8..=1 << 30)?;
        ensure_enough("blocks", blocks, 30)?;
        sample_bits(blocks, block_bits)?;
        Ok(Self { view, block_bits, blocks, classes: None, published: None, is_asymptotic: false })
    }

    /// The test with the blocks and classes that SP 800-22 gives for a sequence of `bits` bits.
    pub(crate) fn nist(bits: u64, corrected: bool) -> Result<Self, Error> {
        const INEXACT: &[f64] = &[0.0882, 0.2092, 0.2483, 0.1933, 0.1208, 0.0675, 0.0727];
        ensure_enough("bits", bits, 128)?;
        let (block_bits, classes, published) = match bits {
            ..6272 => (8, 1..=4, None),
            6272..750_000 => (128, 4..=9, None),
            _ => (10_000, 10..=16, (!corrected).then_some(INEXACT)),
        };
        let (blocks, classes) = (bits / block_bits, Some(classes));
        Ok(Self {
            view: View::SEQUENCE,
            block_bits,
            blocks,
            classes,
            published,
            is_asymptotic: false,
        })
    }

    /// Gives the classes their probabilities by the limit law exp(−*L*/2ᵏ⁺¹) for no run of *k* in
    /// *L* bits, as TestU01 does. From 1000 bits on, its distribution function is within 0.005.
    pub(crate) fn with_limit_law(self) -> Self {
        Self { is_asymptotic: true, ..self }
    }

    fn start(&self) -> Incremental {
        let records = Records::new(self.block_bits as usize);
        let tally = Lengths { test: self.clone(), records, counts: [0; LONG + 1], longest: 0 };
        Incremental::new(self.view, self.block_bits * self.blocks, tally)
            .in_steps_of(30 * self.block_bits)
    }
}

impl StatTest for LongestRun {
    fn name(&self) -> String {
        format!("longest-run({}, L={}, n={})", self.view, self.block_bits, self.blocks)
    }

    fn meaning(&self) -> String {
        "The longest runs of ones are longer or shorter than chance makes them.".into()
    }

    run_incrementally!();
}

/// The tails at `run` − ½ of the longest run of ones in `bits` bits.
fn tails_below(run: usize, bits: u64) -> Tails {
    let (k, n) = (run as f64, bits as f64);
    // The chance of a zero and then `run` ones at a given place.
    let start = 0.5f64.powf(k + 1.0);
    if run == 0 {
        Tails::BELOW
    } else if k > n {
        Tails::ABOVE
    } else if run == 1 {
        Tails::from_ln_right(-n * LN_2).mirrored()
    } else if run >= LONG {
        Tails::from_ln_right((n - k + 2.0).ln() - (k + 1.0) * LN_2)
    } else if bits <= 256 {
        // The first run ends at bit i if it starts there, and there was none before.
        let mut reached = vec![0.0; bits as usize + 1];
        reached[run] = 2.0 * start;
        for i in run + 1..reached.len() {
            reached[i] = reached[i - 1] + (1.0 - reached[i - run - 1]) * start;
        }
        Tails::from_ln_right(reached[bits as usize].ln())
    } else {
        // Feller, volume 1, XIII.7: the root 1 + ε of x = 1 + (x/2)ᵏ⁺¹ decides. The terms of the
        // other roots are smaller by a factor of about 2⁻ⁿ.
        let (mut epsilon, mut before) = (start, 0.0);
        while epsilon > before {
            (before, epsilon) = (epsilon, start * ((k + 1.0) * f64::ln_1p(epsilon)).exp());
        }
        let ln_none = (-epsilon).ln_1p() - (-k * epsilon).ln_1p() - (n + 1.0) * epsilon.ln_1p();
        Tails::unchecked(ln_none, ln_complement(ln_none))
    }
}

/// The length of the longest run of ones.
#[inline(always)]
fn longest_run(bits: BitSlice<'_>) -> usize {
    let (whole, rest) = (bits.words(), bits.len() % 64);
    let last = if rest == 0 { 0 } else { bits.field(bits.len() - rest, rest as u32) };
    let (mut longest, mut open) = (0, 0);
    for &word in whole.iter().chain(&[last]) {
        if word == u64::MAX {
            open += 64;
            continue;
        }
        longest = longest.max(open + word.trailing_ones() as usize);
        open = word.leading_ones() as usize;
        // Few words hold 8 or 16 ones in a row, so few can beat a record of that length.
        let fours = word & word >> 1 & (word & word >> 1) >> 2;
        let eights = fours & fours >> 4;
        let (mut starts, mut run) = match longest {
            ..8 => (word, 0),
            8..16 => (eights, 7),
            _ => (eights & eights >> 8, 15),
        };
        while starts != 0 {
            (starts, run) = (starts & starts >> 1, run + 1);
            longest = longest.max(run);
        }
    }
    longest
}

struct Lengths {
    test: LongestRun,
    records: Records,
    counts: [u64; LONG + 1],
    longest: usize,
}

impl Tally for Lengths {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.records.feed(bits, |block| {
            let run = vectorised!(longest_run(block));
            self.counts[run.min(LONG)] += 1;
            self.longest = self.longest.max(run);
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        let below = |run| tails_below(run, self.test.block_bits);
        let (first, last) = self.test.classes.clone().unwrap_or(0..=LONG).into_inner();
        let edges: Vec<usize> = [0].into_iter().chain(first + 1..=last).chain([LONG + 1]).collect();
        let counts: Vec<u64> =
            edges.windows(2).map(|edge| self.counts[edge[0]..edge[1]].iter().sum()).collect();
        let reached = |run: usize| match self.test.is_asymptotic {
            true => -(-(self.test.block_bits as f64) / (run as f64 + 1.0).exp2()).exp_m1(),
            false => below(run).right(),
        };
        let chances: Vec<f64> =
            edges.windows(2).map(|edge| reached(edge[0]) - reached(edge[1])).collect();
        let words =
            |span: Span| format!("blocks whose longest run is {}", span.of(|class| edges[class]));
        let fit = match (&self.test.classes, self.test.published) {
            (None, _) => {
                Cells::new(&counts, &chances).merged(10.0).guarded_chi_square("chi-square", words)
            }
            (_, published) => Cells::published_chi_square(&counts, published, &chances, words),
        }?;
        let tails =
            Tails::unchecked(below(self.longest + 1).ln_left(), below(self.longest).ln_right());
        let blocks = counts.iter().sum::<u64>() as f64;
        let longest =
            Statistic::from_tails("longest", self.longest as f64, tails.of_maximum(blocks))
                .with_expected(((blocks * self.test.block_bits as f64).log2() - 0.67).round());
        Ok(TestResult::new(fit).with(longest.exact()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{assert_p_value, spelled};
    use crate::source::Source;
    use crate::testing::{assert_calibrated, assert_close, assert_fails, random_words, tampered};

    #[test]
    fn sp_800_22_section_2_4() {
        let bits = "11001100000101010110110001001100111000000000001001001101010100010001\
                    001111010110100000001101011111001100111001101101100010110010";
        assert_p_value(&LongestRun::nist(128, false).unwrap(), spelled(bits), &[0.180609]);
    }

    #[test]
    fn the_law_is_exact() {
        // 55 of the 256 bytes have no two ones in a row.
        assert_close(tails_below(2, 8).left(), 55.0 / 256.0, 1e-14);
        // The first classes for blocks of 128 and 10,000 bits, by counting the strings in integers.
        assert_close(tails_below(5, 128).left(), 0.1174035788, 1e-9);
        assert_close(tails_below(11, 10_000).left(), 0.0866323, 1e-6);
        // Beyond half of the block there is room for one run only.
        assert_close(tails_below(60, 300).right(), 242.0 * 0.5f64.powi(61), 1e-9);
    }

    #[test]
    fn equals_a_plain_search() {
        let dense = |words: &[u64]| words.iter().fold(0, |all, word| all | word);
        for ors in 1..9 {
            let words: Vec<u64> = random_words(7, 40 * ors).chunks(ors).map(dense).collect();
            for length in [9, 64, 700, 2560] {
                let bits = BitSlice::new(&words, length);
                let listed: Vec<bool> = bits.iter().collect();
                assert_eq!(Some(longest_run(bits)), listed.split(|bit| !bit).map(<[_]>::len).max());
            }
        }
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&LongestRun::new(View::ALL, 300, 100).unwrap(), 1000);
    }

    #[test]
    fn finds_runs_that_are_cut_short_or_endless() {
        let test = LongestRun::new(View::ALL, 4096, 2000).unwrap();
        assert_fails(
            &test,
            &mut tampered(|word, _| word & !(1..12).fold(word, |x, i| x & word << i)),
        );
        assert_fails(&test, &mut Source::from_fn(|| u64::MAX));
    }
}
