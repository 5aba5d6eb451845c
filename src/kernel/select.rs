//! Finding the few values that meet a condition.

use super::simd::vectorised;

/// The values that are searched at a time.
const BATCH: usize = 1024;

/// The words whose bits in a mask make a number from `low` to `low + span`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sieve {
    mask: u64,
    low: u64,
    span: u64,
}

impl Sieve {
    /// Passes the words from `low` to `low + span`.
    pub(crate) fn within(low: u64, span: u64) -> Self {
        Self { mask: u64::MAX, low, span }
    }

    /// Passes the words in which all bits of `mask` are zero.
    pub(crate) fn zeros_in(mask: u64) -> Self {
        Self { mask, low: 0, span: 0 }
    }

    /// Calls `hit` with the index of each value that passes, in order.
    #[inline(always)]
    pub(crate) fn each(self, values: &[u64], mut hit: impl FnMut(usize)) {
        let mut places = [0; BATCH + 4];
        for (number, batch) in values.chunks(BATCH).enumerate() {
            let count = self.list(batch, &mut places);
            places[..count].iter().for_each(|&place| hit(BATCH * number + usize::from(place)));
        }
    }

    /// Writes the places of the values that pass, and returns their number.
    fn list(self, batch: &[u64], places: &mut [u16; BATCH + 4]) -> usize {
        let Self { mask, low, span } = self;
        vectorised!(match (low, span) {
            (0, 0) => list(
                batch,
                places,
                #[inline(always)]
                |x| x & mask == 0
            ),
            _ => list(
                batch,
                places,
                #[inline(always)]
                |x| (x & mask).wrapping_sub(low) <= span
            ),
        })
    }
}

#[inline(always)]
fn list(batch: &[u64], places: &mut [u16; BATCH + 4], passes: impl Fn(u64) -> bool) -> usize {
    let ((groups, rest), mut count) = (batch.as_chunks::<64>(), 0);
    for (number, group) in groups.iter().enumerate() {
        let (mut hits, mut index) = (0u64, 0);
        while index < 64 {
            hits |= (passes(group[index]) as u64) << index;
            index += 1;
        }
        // Places are written four at a time, hits or not, since a branch on each would be a guess.
        let end = count + hits.count_ones() as usize;
        loop {
            for place in &mut places[count % BATCH..][..4] {
                *place = (64 * number) as u16 + hits.trailing_zeros() as u16;
                hits &= hits.wrapping_sub(1);
            }
            count += 4;
            if hits == 0 {
                break;
            }
        }
        count = end;
    }
    for (place, &value) in (64 * groups.len() as u16..).zip(rest) {
        places[count] = place;
        count += usize::from(passes(value));
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;

    #[test]
    fn finds_both_ends() {
        let values: Vec<u64> = (0..150).map(|index| index % 70).collect();
        let hits = same_at_every_level(|| {
            let mut hits = Vec::new();
            Sieve::within(3, 1).each(&values, |index| hits.push(index));
            hits
        });
        assert_eq!(hits, [3, 4, 73, 74, 143, 144]);
    }

    #[test]
    fn markers_of_any_density_equal_a_plain_search() {
        let values = crate::testing::random_words(1, 3 * BATCH + 70);
        for mask in [0, 1 << 63, 0b110, 0xf0, 0xff << 30] {
            let hits = same_at_every_level(|| {
                let mut hits = Vec::new();
                Sieve::zeros_in(mask).each(&values, |index| hits.push(index));
                hits
            });
            assert!((0..values.len()).filter(|&index| values[index] & mask == 0).eq(hits));
        }
    }
}
