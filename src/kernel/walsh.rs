//! The Walsh–Hadamard transform of a table of counts.

use super::simd::{vectorise_within, vectorised};

/// The cells of a table: one for each 16-bit value.
pub(crate) const CELLS: usize = 1 << 16;

/// Counts modulo 256, which keep a table close to the first cache.
pub(crate) type Counts = [u8; CELLS];

/// Sums that start on a cache line, so that no vector load is split.
#[derive(Clone)]
#[repr(align(64))]
struct Sums([i16; CELLS]);

/// The room for one transform.
#[derive(Default)]
pub(crate) struct Walsh(Vec<Sums>);

impl Walsh {
    /// For each mask but 0, the values that have an even number of its bits less those that have an
    /// odd number. Calls `each` on every such sum of magnitude `least` or more, with its mask.
    ///
    /// The sums are right if every count is within 127 of `mean`, and no partial sum passes ±2¹⁵.
    /// A larger one stays large.
    pub(crate) fn peaks(
        &mut self,
        counts: &Counts,
        mean: u8,
        least: u16,
        mut each: impl FnMut(u16, i16),
    ) {
        self.0.resize_with(2, || Sums([0; CELLS]));
        let [Sums(sums), Sums(spare)] = &mut self.0[..] else { return };
        vectorised!({
            for (sum, count) in sums.iter_mut().zip(counts) {
                *sum = (count.wrapping_sub(mean) as i8).into();
            }
            // The four lowest bits of an index lie within a vector, so others take their place.
            top_bits_to_bottom(sums, spare);
            top_bits_to_bottom(spare, sums);
            for cached in sums.chunks_exact_mut(1 << 12) {
                two_bits_in_place::<{ 1 << 4 }>(cached);
                two_bits_in_place::<{ 1 << 6 }>(cached);
                two_bits_in_place::<{ 1 << 8 }>(cached);
                two_bits_in_place::<{ 1 << 10 }>(cached);
            }
            two_bits_in_place::<{ 1 << 12 }>(sums);
            two_bits_in_place::<{ 1 << 14 }>(sums);
            for (start, group) in (0..).step_by(64).zip(sums.as_chunks::<64>().0) {
                if group.iter().fold(0, |most, sum| sum.unsigned_abs().max(most)) >= least {
                    let peaks = (start..)
                        .zip(group)
                        .filter(|(index, sum)| *index != 0 && sum.unsigned_abs() >= least);
                    peaks.for_each(|(index, &sum): (u32, _)| {
                        each((index as u16).rotate_right(4), sum)
                    });
                }
            }
        });
    }
}

/// For each mask, the values that have an odd number of its bits, from the count of each value.
pub(crate) fn odd_counts(counts: Vec<u64>) -> Vec<u64> {
    let mut sums = counts;
    let mut next = sums.clone();
    for _ in 0..sums.len().ilog2() {
        // Each pass transforms the lowest bit of the index, and moves it to the top.
        let (low, high) = next.split_at_mut(sums.len() / 2);
        let rows = low.iter_mut().zip(high).zip(sums.as_chunks().0);
        vectorised!(for ((sum, difference), &[a, b]) in rows {
            (*sum, *difference) = (u64::wrapping_add(a, b), a.wrapping_sub(b));
        });
        std::mem::swap(&mut sums, &mut next);
    }
    sums.iter().map(|&sum| sums[0].wrapping_sub(sum) / 2).collect()
}

/// The transform of four numbers.
#[inline(always)]
fn butterfly([a, b, c, d]: [i16; 4]) -> [i16; 4] {
    let (a, b) = (a.saturating_add(b), a.saturating_sub(b));
    let (c, d) = (c.saturating_add(d), c.saturating_sub(d));
    [a.saturating_add(c), b.saturating_add(d), a.saturating_sub(c), b.saturating_sub(d)]
}

#[inline(always)]
fn quarters(block: &mut [i16]) -> impl Iterator<Item = [&mut i16; 4]> {
    let (low, high) = block.split_at_mut(block.len() / 2);
    let ((a, b), (c, d)) = (low.split_at_mut(low.len() / 2), high.split_at_mut(high.len() / 2));
    a.iter_mut().zip(b).zip(c.iter_mut().zip(d)).map(|((a, b), (c, d))| [a, b, c, d])
}

/// Transforms along the two top bits of the index, and makes them its lowest.
#[inline(always)]
fn top_bits_to_bottom(from: &mut [i16], to: &mut [i16]) {
    for (to, [a, b, c, d]) in to.as_chunks_mut::<4>().0.iter_mut().zip(quarters(from)) {
        *to = butterfly([*a, *b, *c, *d]);
    }
}

/// Transforms along the bits of the index that are worth `UNIT` and twice that.
#[inline(always)]
fn two_bits_in_place<const UNIT: usize>(sums: &mut [i16]) {
    for block in sums.chunks_exact_mut(4 * UNIT) {
        for [a, b, c, d] in quarters(block) {
            [*a, *b, *c, *d] = butterfly([*a, *b, *c, *d]);
        }
        vectorise_within();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::random_words;

    fn peaks(values: &[u16], mean: u8, least: u16) -> Vec<(u16, i16)> {
        let mut counts = [0u8; CELLS];
        for &value in values {
            counts[usize::from(value)] = counts[usize::from(value)].wrapping_add(1);
        }
        same_at_every_level(|| {
            let mut peaks = Vec::new();
            Walsh::default().peaks(&counts, mean, least, |mask, sum| peaks.push((mask, sum)));
            peaks.sort_unstable();
            peaks
        })
    }

    #[test]
    fn peaks_equal_plain_sums() {
        let values: Vec<u16> = random_words(1, 300).into_iter().map(|word| word as u16).collect();
        let sum =
            |mask: u16| values.iter().map(|x| 1 - 2 * ((x & mask).count_ones() % 2) as i16).sum();
        let plain = (1..=u16::MAX).map(|mask| (mask, sum(mask)));
        let plain: Vec<(u16, i16)> = plain.filter(|(_, sum): &(_, i16)| sum.abs() >= 40).collect();
        assert!(plain.len() > 1000 && peaks(&values, 3, 40) == plain);
    }

    #[test]
    fn odd_counts_of_two_bits() {
        assert_eq!(odd_counts(vec![1, 20, 300, 4000]), [0, 4020, 4300, 320]);
    }

    #[test]
    fn a_sum_that_overflows_stays_large() {
        let even: Vec<u16> =
            (0..=u16::MAX).filter(|x| (x & 0x8101).count_ones() % 2 == 0).collect();
        assert_eq!(peaks(&even.repeat(4), 2, 1), [(0x8101, i16::MAX)]);
    }
}
