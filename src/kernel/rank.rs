//! Ranks of matrices over GF(2).

use super::bits::BitSlice;
use super::simd::{vectorise_within, vectorised};

/// Words in the widest vector.
const LANES: usize = 8;
type Vector = [u64; LANES];

/// `count` vectors of zeros, none of which straddles two cache lines.
fn aligned(storage: &mut Vec<u64>, count: usize) -> &mut [Vector] {
    *storage = vec![0; (count + 1) * LANES];
    let start = storage.as_ptr().align_offset(size_of::<Vector>()).min(LANES);
    &mut storage[start..].as_chunks_mut().0[..count]
}

/// Calls `each` with the rank of each matrix of `rows` rows, a row being one of the `words`.
///
/// Eight matrices are reduced side by side, one in each lane of a vector.
pub(crate) fn narrow_ranks(words: &[u64], rows: usize, mut each: impl FnMut(usize)) {
    let mut side_by_side = Vec::new();
    let side_by_side = aligned(&mut side_by_side, rows);
    vectorised!({
        for matrices in words.chunks(rows * LANES) {
            for (lane, matrix) in matrices.chunks_exact(rows).enumerate() {
                side_by_side.iter_mut().zip(matrix).for_each(|(row, &word)| row[lane] = word);
            }
            let mut ranks = [0; LANES];
            let mut rest = &mut side_by_side[..];
            while let [row, below @ ..] = rest {
                // The lowest set bit of a row is its pivot, to be cleared in the rows below.
                let row = *row;
                let pivot = row.map(|word| word & word.wrapping_neg());
                for other in below.iter_mut() {
                    let mut lane = 0;
                    while lane < LANES {
                        other[lane] ^= if other[lane] & pivot[lane] != 0 { row[lane] } else { 0 };
                        lane += 1;
                    }
                    vectorise_within();
                }
                ranks.iter_mut().zip(row).for_each(|(rank, word)| *rank += usize::from(word != 0));
                rest = below;
            }
            ranks[..matrices.len() / rows].iter().for_each(|&rank| each(rank));
        }
    });
}

/// The rank of the matrix whose rows, of `columns` bits each, make up `bits`.
///
/// This is elimination by the method of the four Russians. For each stripe of eight columns, up to
/// eight pivot rows span all the bytes that occur there, and a table of their 256 sums clears the
/// stripe with one addition per row.
pub(crate) fn wide_rank(bits: BitSlice<'_>, columns: usize) -> usize {
    let (rows, width) = (bits.len() / columns, columns.div_ceil(64 * LANES));
    let mut storage = Vec::new();
    let (sums, matrix) = aligned(&mut storage, (256 + rows) * width).split_at_mut(256 * width);
    for (number, row) in matrix.chunks_exact_mut(width).enumerate() {
        for (word, column) in row.as_flattened_mut().iter_mut().zip((0..columns).step_by(64)) {
            *word = bits.field(number * columns + column, (columns - column).min(64) as u32);
        }
    }
    vectorised!({
        let mut rank = 0;
        for stripe in 0..columns.div_ceil(8) {
            // Short rows go much faster if their length is a constant.
            let rest = &mut matrix[rank * width..];
            rank += match width - stripe / (8 * LANES) {
                1 => clear_stripe(rest, (width, 1), stripe, sums),
                2 => clear_stripe(rest, (width, 2), stripe, sums),
                3 => clear_stripe(rest, (width, 3), stripe, sums),
                live => clear_stripe(rest, (width, live), stripe, sums),
            };
        }
        rank
    })
}

/// Moves the pivot rows of a stripe to the top, clears the stripe in the other rows, and returns
/// the number of pivots. The stripes before it must be clear, which leaves `live` vectors in a row.
#[inline(always)]
fn clear_stripe(
    matrix: &mut [Vector],
    (width, live): (usize, usize),
    stripe: usize,
    sums: &mut [Vector],
) -> usize {
    let first = width - live;
    let byte = |vector: &Vector| (vector[stripe / 8 % LANES] >> (stripe % 8 * 8)) as u8 as usize;
    // For each byte in the span of the pivots so far, the sum that has it. Sum 0 is all zeros.
    let mut sum_with = [0u8; 256];
    sums[..live].fill([0; LANES]);
    let (rows, mut pivots) = (matrix.len() / width, 0);
    for row in 0..rows {
        let value = byte(&matrix[row * width + first]);
        if value == 0 || sum_with[value] != 0 {
            continue;
        }
        (first..width).for_each(|index| matrix.swap(row * width + index, pivots * width + index));
        let pivot = &matrix[pivots * width + first..][..live];
        let (known, new) = sums.split_at_mut(live << pivots);
        let pairs = known.chunks_exact(live).zip(new.chunks_exact_mut(live));
        for (number, (known, new)) in (1usize << pivots..).zip(pairs) {
            for ((new, known), pivot) in new.iter_mut().zip(known).zip(pivot) {
                *new = add(known, pivot);
            }
            sum_with[byte(&known[0]) ^ value] = number as u8;
        }
        pivots += 1;
        if pivots == 8 {
            break;
        }
    }
    for row in matrix[pivots * width..].chunks_exact_mut(width) {
        let sum = &sums[usize::from(sum_with[byte(&row[first])]) * live..][..live];
        row[first..][..live]
            .iter_mut()
            .zip(sum)
            .for_each(|(vector, sum)| *vector = add(vector, sum));
    }
    pivots
}

#[inline(always)]
fn add(a: &Vector, b: &Vector) -> Vector {
    [
        a[0] ^ b[0],
        a[1] ^ b[1],
        a[2] ^ b[2],
        a[3] ^ b[3],
        a[4] ^ b[4],
        a[5] ^ b[5],
        a[6] ^ b[6],
        a[7] ^ b[7],
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::bits::{BitVec, mask};
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::{properties, random_words};
    use proptest::prelude::*;

    /// Gaussian elimination on single bits.
    fn plain_rank(bits: BitSlice<'_>, columns: usize) -> usize {
        let bits: Vec<bool> = bits.iter().collect();
        let mut rows: Vec<Vec<bool>> = bits.chunks_exact(columns).map(Vec::from).collect();
        let mut rank = 0;
        while let Some(row) = rows.pop() {
            let Some(pivot) = row.iter().position(|&bit| bit) else { continue };
            for other in rows.iter_mut().filter(|other| other[pivot]) {
                other.iter_mut().zip(&row).for_each(|(a, b)| *a ^= b);
            }
            rank += 1;
        }
        rank
    }

    /// Random words in which a bit is set with probability 2^−`thinning`.
    fn sparse_words(seed: u64, count: usize, thinning: usize) -> Vec<u64> {
        let words = random_words(seed, count * thinning);
        words.chunks(thinning).map(|words| words.iter().fold(u64::MAX, |a, b| a & b)).collect()
    }

    proptest! {
        #![proptest_config(properties())]

        #[test]
        fn wide_ranks_equal_plain_elimination(
            seed: u64, rows in 1..150usize, columns in prop_oneof![1..150usize, 500..1100usize], thinning in 1..10usize,
        ) {
            let words = sparse_words(seed, rows * columns / 64 + 1, thinning);
            let bits = BitSlice::new(&words, rows * columns);
            prop_assert_eq!(same_at_every_level(|| wide_rank(bits, columns)), plain_rank(bits, columns));
        }

        #[test]
        fn narrow_ranks_equal_plain_elimination(
            seed: u64, rows in 1..70usize, columns in 1..=64u32, count in 1..12usize, thinning in 1..5usize,
        ) {
            let words: Vec<u64> = sparse_words(seed, rows * count, thinning).iter().map(|x| x & mask(columns)).collect();
            let ranks = same_at_every_level(|| {
                let mut ranks = Vec::new();
                narrow_ranks(&words, rows, |rank| ranks.push(rank));
                ranks
            });
            let expected = words.chunks(rows).map(|matrix| {
                let mut bits = BitVec::default();
                bits.push_all(matrix, columns);
                plain_rank(bits.as_slice(), columns as usize)
            });
            prop_assert_eq!(ranks, expected.collect::<Vec<_>>());
        }
    }
}
