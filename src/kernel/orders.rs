//! Numbering the relative orders of groups of numbers.

use super::simd::vectorise_within;

/// The longest group whose orders can be numbered in 64 bits.
pub(crate) const LONGEST: usize = 20;
/// Groups that are ranked side by side.
const LANES: usize = 16;

/// The number of orders of a group.
pub(crate) fn orders(length: u32) -> u64 {
    (1..=u64::from(length)).product()
}

/// Appends the number of the order of each group, by Knuth's Algorithm P. Of equal numbers, the
/// first counts as the largest.
#[inline(always)]
pub(crate) fn rank(batch: &[u64], length: usize, ranks: &mut Vec<u64>) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_order_has_its_own_rank() {
        let tuples = (0..256u64).map(|i| [0, 2, 4, 6].map(|shift| i >> shift << 62));
        let distinct = tuples.filter(|x| (0..4).all(|i| !x[..i].contains(&x[i])));
        let mut ranks = Vec::new();
        rank(&distinct.flatten().collect::<Vec<_>>(), 4, &mut ranks);
        ranks.sort_unstable();
        assert_eq!(ranks, (0..24).collect::<Vec<_>>());
    }
}
