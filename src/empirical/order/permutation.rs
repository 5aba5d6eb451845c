//! The permutation test: the relative order of successive numbers.

use crate::empirical::ensure_enough;
use crate::empirical::numbers::{Numbers, skipping};
use crate::error::ensure_within;
use crate::fit::uniform_chi_square;
use crate::kernel::histogram::Histogram;
use crate::kernel::simd::vectorise_within;
use crate::{Error, Source, StatTest, TestResult};

/// The fewest times that each order must be expected.
const LEAST_EXPECTED: u64 = 8;
/// The longest group whose orders can be numbered in 64 bits.
pub(super) const LONGEST: usize = 20;
/// Groups that are ranked side by side.
const LANES: usize = 16;

/// Detects groups of successive numbers that favour some of their *t*! possible orders.
///
/// For groups too long to count each order, choose
/// [`PermutationCollision`](super::PermutationCollision).
///
/// # Statistic
///
/// `chi-square`: Pearson's statistic on the counts of the orders of disjoint groups.
///
/// # Null law
///
/// Chi-square with *t*! − 1 degrees of freedom, which needs each order to be expected 8 times.
/// D. Knuth, *The Art of Computer Programming* 2, §3.3.2 F.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, empirical::Permutation};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(Permutation::new(5, 10_000)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Permutation {
    length: u32,
    groups: u64,
    numbers: Numbers,
}

impl Permutation {
    /// The test on `groups` groups of `length` numbers.
    ///
    /// # Errors
    ///
    /// Unless the length is from 2 to 11, and each order is expected at least 8 times.
    pub fn new(length: u32, groups: u64) -> Result<Self, Error> {
        ensure_within("group length", length, 2..=11)?;
        ensure_enough("groups", groups, LEAST_EXPECTED * orders(length))?;
        Numbers::check_size(groups, length)?;
        Ok(Self { length, groups, numbers: fine_enough(length, groups) })
    }

    skipping!();
}

pub(super) fn orders(length: u32) -> u64 {
    (1..=u64::from(length)).product()
}

/// Numbers whose ties, which shift the odds of an order by about t/2ᵇ, stay far below the noise.
pub(super) fn fine_enough(length: u32, groups: u64) -> Numbers {
    let resolution = f64::from(length) * (groups as f64 / (orders(length) as f64).sqrt()).sqrt();
    Numbers::to_places((resolution.log2() as u32 + 5).max(16))
}

/// Appends the number of the order of each group, by Knuth's Algorithm P. Of equal numbers, the
/// first counts as the largest.
#[inline(always)]
pub(super) fn rank(batch: &[u64], length: usize, ranks: &mut Vec<u64>) {
    let mut keys = [[0; LANES]; LONGEST];
    let keys = &mut keys[..length];
    for block in batch.chunks(LANES * length) {
        for (lane, group) in (0..LANES).zip(block.chunks_exact(length)) {
            for (key, fraction) in keys.iter_mut().zip(group) {
                key[lane] = (fraction >> 32) as u32;
                vectorise_within();
            }
        }
        let mut rank = [0u64; LANES];
        for last in (1..length).rev() {
            let (mut largest, mut place, moved) = (keys[0], [0; LANES], keys[last]);
            for (index, key) in (1u32..).zip(&keys[1..=last]) {
                for lane in 0..LANES {
                    place[lane] = if key[lane] > largest[lane] { index } else { place[lane] };
                    largest[lane] = largest[lane].max(key[lane]);
                }
                vectorise_within();
            }
            for (index, key) in (0u32..).zip(&mut keys[..last]) {
                for lane in 0..LANES {
                    let chosen = u32::from(place[lane] == index).wrapping_neg();
                    key[lane] = moved[lane] & chosen | key[lane] & !chosen;
                }
                vectorise_within();
            }
            for (rank, place) in rank.iter_mut().zip(place) {
                *rank = rank.wrapping_mul(last as u64 + 1).wrapping_add(place.into());
            }
        }
        ranks.extend_from_slice(&rank[..block.len() / length]);
    }
}

impl StatTest for Permutation {
    fn name(&self) -> String {
        format!("permutation(t={}, n={}{})", self.length, self.groups, self.numbers)
    }

    fn meaning(&self) -> String {
        "Successive numbers do not come in every order equally often.".into()
    }

    fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        let (mut histogram, mut ranks) = (Histogram::new(orders(self.length) as usize), Vec::new());
        self.numbers.groups(
            source,
            self.groups,
            self.length,
            #[inline(always)]
            |batch| {
                ranks.clear();
                rank(batch, self.length as usize, &mut ranks);
                histogram.count(&ranks);
            },
        )?;
        Ok(uniform_chi_square("chi-square", &histogram.counts())?.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_calibrated, assert_fails, assert_like_testu01, echoing, good};
    use rand_core::Rng;

    #[test]
    fn every_order_has_its_own_rank() {
        let tuples = (0..256u64).map(|i| [0, 2, 4, 6].map(|shift| i >> shift << 62));
        let distinct = tuples.filter(|x| (0..4).all(|i| !x[..i].contains(&x[i])));
        let mut ranks = Vec::new();
        rank(&distinct.flatten().collect::<Vec<_>>(), 4, &mut ranks);
        ranks.sort_unstable();
        assert_eq!(ranks, (0..24).collect::<Vec<_>>());
    }

    #[test]
    fn equals_testu01() {
        assert_like_testu01(&Permutation::new(4, 10_000).unwrap(), &[0.72346735], 40_000);
        let with_ties = Permutation::new(7, 100_000).unwrap().skipping(15).unwrap();
        assert_like_testu01(&with_ties, &[0.15330352], 700_000);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&Permutation::new(4, 1000).unwrap(), 1000);
    }

    #[test]
    fn the_ties_of_a_narrow_source_are_no_fault() {
        let mut rng = good(2);
        let mut source = Source::from_bits(3, || rng.next_u32() >> 29).unwrap();
        assert!(Permutation::new(4, 100_000).unwrap().run(&mut source).unwrap().p_value() > 1e-6);
    }

    #[test]
    fn fails_numbers_that_repeat() {
        assert_fails(&Permutation::new(4, 10_000).unwrap(), &mut echoing(0.1));
    }

    #[test]
    fn refuses_thin_cells() {
        assert!(Permutation::new(5, 959).is_err());
        assert!(Permutation::new(1, 1000).is_err());
    }
}
