//! Where the draws of some classes lie: a string of bits, which is quick to search.
//!
//! Given their number, the marked places are a random subset, and each count here is hypergeometric.

use super::series::{CLASS_SHIFT, Track};
use crate::check::counts::stretches;
use crate::fit::evidence::Strongest;
use crate::fit::lancaster::homogeneity;
use crate::fit::scan::Scan;
use crate::kernel::simd::vectorised;
use std::ops::Range;

/// The longest lag that is tried on the first so many draws. Each row takes about as long.
const LAGS: [(usize, usize); 3] = [(64, 1 << 21), (1024, 1 << 17), (8192, 1 << 14)];
/// The most blocks into which the draws are cut, for the whole draw and for each of many parts.
const BLOCKS: (usize, usize) = (512, 32);

pub(super) struct Marks<'t> {
    track: &'t Track,
    classes: Range<usize>,
    bits: Vec<u64>,
    /// The marks before each word, and in all.
    before: Vec<u64>,
}

impl<'t> Marks<'t> {
    /// Those of the upper half of the draws, and of the middle half, as nearly as classes allow.
    pub(super) fn of(track: &'t Track) -> Vec<Self> {
        let mut below = vec![0];
        track.class_counts().iter().for_each(|count| below.push(below[below.len() - 1] + count));
        let (classes, total) = (below.len() - 1, track.symbols().len() as u64);
        let cut = |quarters: u64| {
            let cuts = (1..classes).filter(|&cut| 0 < below[cut] && below[cut] < total);
            cuts.min_by_key(|&cut| (4 * below[cut]).abs_diff(quarters * total))
        };
        let (Some(low), Some(middle), Some(high)) = (cut(1), cut(2), cut(3)) else {
            return Vec::new();
        };
        let rarer = if 2 * below[middle] < total { 0..middle } else { middle..classes };
        let centre = (below[low] < below[high] && track.is_ordered()).then_some(low..high);
        [rarer].into_iter().chain(centre).map(|classes| Self::new(track, classes)).collect()
    }

    fn new(track: &'t Track, classes: Range<usize>) -> Self {
        let (first, count) = (classes.start as u32, classes.len() as u32);
        let symbols = track.symbols();
        let (mut bits, mut before) =
            (vec![0; symbols.len() / 64 + 1], vec![0; symbols.len() / 64 + 2]);
        vectorised!({
            for (index, symbols) in symbols.chunks(64).enumerate() {
                let (mut word, mut bit) = (0, 0);
                while bit < symbols.len() {
                    word |=
                        (((symbols[bit] >> CLASS_SHIFT).wrapping_sub(first) < count) as u64) << bit;
                    bit += 1;
                }
                (bits[index], before[index + 1]) =
                    (word, before[index] + u64::from(word.count_ones()));
            }
        });
        Self { track, classes, bits, before }
    }

    fn len(&self) -> usize {
        self.track.symbols().len()
    }

    /// The marks among some draws.
    fn count(&self, draws: Range<usize>) -> u64 {
        let before = |end: usize| {
            self.before[end / 64]
                + u64::from((self.bits[end / 64] & !(u64::MAX << (end % 64))).count_ones())
        };
        before(draws.end) - before(draws.start)
    }

    fn describe(&self) -> String {
        format!("{}{}", self.track.place(), self.track.describe(&self.classes))
    }

    /// The marks that have another at some lag, on a circle of the first draws. If its length is
    /// prime, steps of any lag go round all of it, and the count is that of Wald and Wolfowitz's
    /// runs test. The longer lags are cut short by `divisor`.
    pub(super) fn lags(&self, divisor: usize, scan: &mut Scan) {
        let mut done = 0;
        for (longest, draws) in LAGS {
            let is_prime = |&n: &usize| (2..=n.isqrt()).all(|factor| !n.is_multiple_of(factor));
            let len = (2..=self.len().min(draws)).rfind(is_prime).unwrap_or(0);
            let (longest, marks) =
                ((longest / divisor).max(LAGS[0].0).min(len / 2), self.count(0..len));
            if longest <= done || marks < 2 {
                continue;
            }
            let mut circle = self.bits[..=len / 64].to_vec();
            circle[len / 64] &= !(u64::MAX << (len % 64));
            let mut wrapped = circle.clone();
            wrapped.resize(circle.len() + longest / 64 + 2, 0);
            for place in 0..longest {
                wrapped[(len + place) / 64] |=
                    (circle[place / 64] >> (place % 64) & 1) << ((len + place) % 64);
            }
            for lag in done + 1..=longest {
                scan.overlap(
                    coincidences(&circle, &wrapped, lag),
                    [marks, marks - 1, len as u64 - 1],
                    || format!("{}, and again at lag {lag}", self.describe()),
                );
            }
            done = longest;
        }
    }

    /// The marks in stretches of every length, and up to every place.
    pub(super) fn drift(&self, divisor: usize, scan: &mut Scan) {
        let (len, marks) = (self.len(), self.count(0..self.len()));
        let blocks = (BLOCKS.0 / divisor).max(BLOCKS.1).min(len.div_ceil(4));
        for run in stretches(blocks).into_iter().chain((3..blocks).map(|end| 0..end)) {
            let [start, end] = [run.start, run.end]
                .map(|block| (block as u64 * len as u64 / blocks as u64) as usize);
            scan.overlap(self.count(start..end), [marks, (end - start) as u64, len as u64], || {
                format!("{}, among draws {} to {end}", self.describe(), start + 1)
            });
        }
    }

    /// Whether the marks in successive blocks of 4, 8, 16, … draws vary too little, or too much.
    pub(super) fn dispersion(&self, divisor: usize, [too_even, too_uneven]: [&mut Strongest; 2]) {
        let most = (BLOCKS.0 / divisor).max(BLOCKS.1);
        for size in (2..self.len().ilog2().saturating_sub(2)).map(|power| 1 << power) {
            let blocks = (self.len() / size).min(most);
            let count = |block: usize| [self.count(block * size..(block + 1) * size), size as u64];
            let counts: Vec<_> = (1..blocks).map(count).collect();
            let [even, uneven] =
                homogeneity(&counts, [self.count(0..blocks * size), (blocks * size) as u64]);
            let words = |how| {
                format!("{}: its count in blocks of {size} draws varies {how}", self.describe())
            };
            too_even.consider(even, || words("less than chance makes it"));
            too_uneven.consider(uneven, || words("more than chance makes it"));
        }
    }
}

/// The places at which `first` has a one, and `second` has one `lag` places later.
fn coincidences(first: &[u64], second: &[u64], lag: usize) -> u64 {
    let (len, shift) = (first.len(), lag % 64);
    let (low, high) = (&second[lag / 64..][..len], &second[lag / 64 + 1..][..len]);
    vectorised!({
        let (mut count, mut index) = (0u64, 0);
        while index < len {
            let both = first[index] & (low[index] >> shift | high[index] << 1 << (63 - shift));
            count = count.wrapping_add(both.count_ones() as u64);
            index += 1;
        }
        count
    })
}

#[cfg(test)]
mod tests {
    use crate::law::hypergeometric_tails;
    use crate::testing::assert_close;

    #[test]
    fn coincidences_on_a_circle_of_prime_length_are_hypergeometric() {
        for lag in [1, 3, 5] {
            let circles = (0u32..1 << 11).filter(|bits| bits.count_ones() == 4);
            let counts: Vec<u32> =
                circles.map(|bits| (bits & (bits | bits << 11) >> lag).count_ones()).collect();
            for least in 0..4 {
                let share = counts.iter().filter(|&&count| count >= least).count() as f64 / 330.0;
                assert_close(hypergeometric_tails(least.into(), [4, 3, 10]).right(), share, 1e-12);
            }
        }
    }
}
