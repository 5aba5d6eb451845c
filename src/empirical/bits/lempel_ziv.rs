//! The compressibility of a string of bits.

use crate::empirical::{ensure_enough, run_incrementally};
use crate::error::{Error, ensure};
use crate::kernel::bits::{BitSlice, mask};
use crate::law::{Law, Normal, Tails};
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Statistic, Tally, TestResult};
use std::collections::HashMap;
use std::f64::consts::LN_2;

const LEAST_BITS: u64 = 4096;

/// Detects a string that compresses, by whatever regularity. This is TestU01's LempelZiv.
///
/// # Statistic
///
/// `phrases`: the number of whole phrases in the parsing of Ziv and Lempel (1978), where each phrase
/// is the shortest that has not occurred before.
///
/// # Null law
///
/// There are at least *w* phrases if the first *w* fit in the *n* bits. Their total length is the
/// path length of a digital search tree, which is normal with a known mean and variance 0.266 *w*
/// (P. Kirschenhofer, H. Prodinger and W. Szpankowski, 1994). It needs 4096 bits.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::LempelZiv};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(LempelZiv::new(View::ALL, 1 << 20)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LempelZiv {
    view: View,
    bits: u64,
}

impl LempelZiv {
    /// The test on `bits` bits of a view.
    ///
    /// # Errors
    ///
    /// Unless they number from 4096 to 2²⁸.
    pub fn new(view: View, bits: u64) -> Result<Self, Error> {
        ensure_enough("bits", bits, LEAST_BITS)?;
        Self::of_any_size(view, bits)
    }

    /// As [`new`](Self::new), even on a sample that is too small for the far tails of the law.
    pub(crate) fn of_any_size(view: View, bits: u64) -> Result<Self, Error> {
        ensure!(bits <= 1 << 28, "sample size", "may have at most 2^28 bits, not {bits}");
        Ok(Self { view, bits })
    }

    fn start(&self) -> Incremental {
        let depth = self.bits.ilog2();
        let tally = Parser {
            depth,
            shallow: vec![0; 2 << depth >> 6],
            deep: HashMap::new(),
            by_length: [0; 64],
            full: 0,
            node: ROOT,
            phrases: 0,
            bits: 0,
        };
        Incremental::new(self.view, self.bits, tally).in_steps_of(LEAST_BITS)
    }
}

impl StatTest for LempelZiv {
    fn name(&self) -> String {
        format!("lempel-ziv({}, n={})", self.view, self.bits)
    }

    fn memory(&self) -> u64 {
        self.bits
    }

    fn meaning(&self) -> String {
        "The bits compress better, or worse, than random ones.".into()
    }

    run_incrementally!();
}

/// The mean total length of the first `phrases` phrases, but for a ripple of 10⁻⁶ bits a phrase.
fn mean_length(phrases: f64) -> f64 {
    const EULER: f64 = 0.577_215_664_901_532_9;
    let alpha: f64 = (1..60).map(|j| 1.0 / (f64::from(j).exp2() - 1.0)).sum();
    // The tree has a node for the empty phrase too.
    let m = phrases + 1.0;
    (m + 1.0) * m.log2() + m * ((EULER - 1.0) / LN_2 + 0.5 - alpha) + (EULER - 0.5) / LN_2 + 2.5
        - alpha
}

/// The empty phrase.
const ROOT: u64 = 1;

/// The phrases make a tree. The node of a short phrase is its bits under a leading one, and longer
/// phrases are numbered from 2^(`depth` + 1) on.
struct Parser {
    depth: u32,
    /// A bit for each phrase of up to `depth` bits.
    shallow: Vec<u64>,
    /// The node of each longer phrase, from that of its parent and its last bit.
    deep: HashMap<(u64, u64), u64>,
    /// The short phrases of each length, and the length up to which all have occurred.
    by_length: [u64; 64],
    full: u32,
    /// The part of the open phrase that has been read.
    node: u64,
    phrases: u64,
    bits: u64,
}

impl Parser {
    /// Enters a short phrase, and tells whether it is new.
    #[inline(always)]
    fn is_new(&mut self, node: u64, length: u32) -> bool {
        let (word, bit) = (&mut self.shallow[node as usize / 64], 1 << (node % 64));
        let is_new = *word & bit == 0;
        if is_new {
            *word |= bit;
            self.phrases += 1;
            self.by_length[length as usize] += 1;
            self.full += u32::from(self.by_length[length as usize] == 1 << length);
        }
        is_new
    }

    fn read_bit(&mut self, bit: u64) {
        let length = self.node.ilog2();
        self.node = if length < self.depth {
            let child = self.node + ((1 + bit) << length);
            if self.is_new(child, length + 1) { ROOT } else { child }
        } else {
            let fresh = (2 << self.depth) + self.deep.len() as u64;
            let child = *self.deep.entry((self.node, bit)).or_insert(fresh);
            self.phrases += u64::from(child == fresh);
            if child == fresh { ROOT } else { child }
        };
    }
}

impl Tally for Parser {
    fn feed(&mut self, bits: BitSlice<'_>) {
        let mut position = 0;
        while position < bits.len() {
            if self.node != ROOT || position + 64 > bits.len() {
                self.read_bit(bits.field(position, 1));
                position += 1;
                continue;
            }
            // The search starts below the levels that are full.
            let window = bits.field(position, 64);
            let node = |length: u32| 1 << length | window & mask(length);
            let found =
                (self.full + 1..self.depth + 1).find(|&length| self.is_new(node(length), length));
            self.node = if found.is_some() { ROOT } else { node(self.depth) };
            position += found.unwrap_or(self.depth) as usize;
        }
        self.bits += bits.len() as u64;
    }

    fn result(&self) -> Result<TestResult, Error> {
        let (phrases, room) = (self.phrases as f64, self.bits as f64 + 0.5);
        let length =
            |phrases: f64| Normal::new(mean_length(phrases), (0.266 * (phrases + 1.0)).sqrt());
        let tails = Tails::unchecked(
            length(phrases + 1.0)?.tails(room).ln_right(),
            length(phrases)?.tails(room).ln_left(),
        );
        let typical = (0..30).fold(phrases, |phrases, _| phrases * room / mean_length(phrases));
        Ok(Statistic::from_tails("phrases", phrases, tails)
            .with_expected((typical - 0.5).round())
            .into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{leading, sticky, twister};
    use crate::law::Binomial;
    use crate::source::Source;
    use crate::testing::{assert_calibrated, assert_fails};

    #[test]
    fn counts_as_a_plain_parser_does() {
        // By a set of strings in Python.
        let test = LempelZiv::new(leading(0, 32), 1 << 16).unwrap();
        assert_eq!(test.run(&mut twister()).unwrap().statistic(), 6043.0);
        // Zeros make phrases of 1, 2, … 361 bits, and 195 are left.
        assert_eq!(assert_fails(&test, &mut Source::from_fn(|| 0u64)).value(), 361.0);
    }

    #[test]
    fn the_mean_length_equals_its_recurrence() {
        // The nodes under the root are one level deeper, and split binomially.
        let mut lengths = vec![0.0];
        for under in 0..=500 {
            let split = Binomial::new(under, 0.5).unwrap();
            let side: f64 =
                (0..=under).map(|k| split.probability_of(k) * lengths[k as usize]).sum();
            lengths.push(under as f64 + 2.0 * side);
        }
        assert!((mean_length(500.0) - lengths[501]).abs() < 0.02, "{}", lengths[501]);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&LempelZiv::new(View::ALL, 4096).unwrap(), 10_000);
        assert_calibrated(&LempelZiv::new(View::ALL, 100_000).unwrap(), 1000);
    }

    #[test]
    fn finds_sticky_bits() {
        assert_fails(&LempelZiv::new(View::ALL, 1 << 20).unwrap(), &mut sticky());
    }
}
