//! Counting the overlapping tuples in a string of digits.

use super::histogram::Histogram;
use super::simd::vectorised;

/// The digits that are gathered before their table is fetched.
const BATCH: usize = 4096;

/// Counts of the tuples that start at each digit, as numbers whose lowest digit is the oldest.
///
/// Where it fits 16 bits, a window of one more digit is counted at every other digit. That halves
/// the counting, and the two tuples in each window are credited at the end.
#[derive(Clone, Debug)]
pub(crate) struct Tuples {
    base: u16,
    span: usize,
    /// The digits from one window to the next.
    step: usize,
    /// Those in which no counted window starts.
    digits: Vec<u16>,
    windows: Histogram,
}

impl Tuples {
    /// Counts of the tuples of `span` digits, of which there may be up to 2¹⁶ kinds.
    pub(crate) fn new(base: u16, span: u32) -> Self {
        let kinds = |digits: u32| usize::from(base).pow(digits);
        let step = if span % 2 == 1 && kinds(span + 1) <= 1 << 16 { 2 } else { 1 };
        let windows = Histogram::new(kinds(span + step - 1));
        Self { base, span: span as usize, step: step as usize, digits: Vec::new(), windows }
    }

    /// Takes in the digits that `append` adds to a vector.
    pub(crate) fn feed(&mut self, append: impl FnOnce(&mut Vec<u16>)) {
        append(&mut self.digits);
        if self.digits.len() >= BATCH {
            let windows = numbers(&self.digits, self.base, self.step, self.span + self.step - 1);
            self.windows.count(&windows);
            self.digits.drain(..self.step * windows.len());
        }
    }

    /// The count of each tuple.
    pub(crate) fn counts(&self) -> Vec<u64> {
        let (mut counts, base) = (self.windows.counts(), usize::from(self.base));
        if self.step == 2 {
            let mut tuples = vec![0; counts.len() / base];
            vectorised!(match base {
                3 => credit(&counts, 3, &mut tuples),
                _ => credit(&counts, base, &mut tuples),
            });
            counts = tuples;
        }
        for tuple in numbers(&self.digits, self.base, 1, self.span) {
            counts[usize::from(tuple)] += 1;
        }
        counts
    }
}

/// Adds the count of each window to the tuple of its later digits, and to that of its earlier ones.
#[inline(always)]
fn credit(windows: &[u64], base: usize, tuples: &mut [u64]) {
    for (count, later) in tuples.iter_mut().zip(windows.chunks_exact(base)) {
        *count = later.iter().sum();
    }
    for earlier in windows.chunks_exact(tuples.len()) {
        tuples.iter_mut().zip(earlier).for_each(|(count, more)| *count += more);
    }
}

/// The numbers of `length` digits that start at every digit, or with a `step` of 2 at every other.
fn numbers(digits: &[u16], base: u16, step: usize, length: usize) -> Vec<u16> {
    if step == 2 {
        let mut pairs = vec![0; digits.len() / 2];
        vectorised!(join_pairs(digits, base, &mut pairs));
        return numbers(&pairs, base.wrapping_mul(base), 1, length / 2);
    }
    let Some(highest) = digits.get(length - 1..) else { return Vec::new() };
    let mut numbers = highest.to_vec();
    for place in (0..length - 1).rev() {
        vectorised!(append_digits(&mut numbers, base, &digits[place..]));
    }
    numbers
}

#[inline(always)]
fn join_pairs(digits: &[u16], base: u16, pairs: &mut [u16]) {
    let (digits, mut index) = (&digits[..2 * pairs.len()], 0);
    while index < pairs.len() {
        pairs[index] = digits[2 * index + 1].wrapping_mul(base).wrapping_add(digits[2 * index]);
        index += 1;
    }
}

#[inline(always)]
fn append_digits(numbers: &mut [u16], base: u16, digits: &[u16]) {
    let (digits, mut index) = (&digits[..numbers.len()], 0);
    while index < numbers.len() {
        numbers[index] = numbers[index].wrapping_mul(base).wrapping_add(digits[index]);
        index += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::good;
    use rand::RngExt;

    #[test]
    fn counts_equal_a_plain_count() {
        let mut rng = good(1);
        for (base, span) in [(3, 9), (5, 6), (7, 5), (7, 1), (13, 3), (25, 3), (4, 7), (2, 16)] {
            for length in [0, 5, rng.random_range(0..5 * BATCH), 3 * BATCH + 1] {
                let digits: Vec<u16> = (0..length).map(|_| rng.random_range(0..base)).collect();
                let piece = rng.random_range(1..2 * BATCH);
                let counts = same_at_every_level(|| {
                    let mut tuples = Tuples::new(base, span);
                    digits.chunks(piece).for_each(|new| tuples.feed(|all| all.extend(new)));
                    tuples.counts()
                });
                let mut plain = vec![0; usize::from(base).pow(span)];
                for tuple in digits.windows(span as usize) {
                    plain[usize::from(tuple.iter().rev().fold(0, |x, digit| x * base + digit))] +=
                        1;
                }
                assert!(counts == plain, "{length} digits, {span} at a time in base {base}");
            }
        }
    }
}
