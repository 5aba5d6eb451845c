//! Turning rows of bits into columns, and comparing columns.

use super::bits::mask;
use super::fields::replicate;
use super::simd::{vectorise_within, vectorised};

/// The matrices that are transposed side by side, one in each lane of a vector.
pub(crate) const LANES: usize = 8;

/// Eight matrices of 64×64 bits: `tile[row][lane]`.
pub(crate) type Tile = [[u64; LANES]; 64];

/// Transposes each matrix of a tile, by swapping ever smaller blocks across the diagonal.
pub(crate) fn transpose(tile: &mut Tile) {
    vectorised!({
        for half in [32, 16, 8, 4, 2, 1] {
            let lower = replicate(mask(half as u32), 2 * half as u32);
            for block in tile.chunks_exact_mut(2 * half) {
                let (top, bottom) = block.split_at_mut(half);
                for (top, bottom) in top.iter_mut().zip(bottom) {
                    let (mut upper_row, mut lower_row, mut lane) = (*top, *bottom, 0);
                    while lane < LANES {
                        let difference = ((upper_row[lane] >> half) ^ lower_row[lane]) & lower;
                        upper_row[lane] ^= difference << half;
                        lower_row[lane] ^= difference;
                        lane += 1;
                    }
                    (*top, *bottom) = (upper_row, lower_row);
                    vectorise_within();
                }
            }
        }
    });
}

/// Adds to `distances` the Hamming distance of each column from each column before it, in the
/// order (1, 0), (2, 0), (2, 1), (3, 0), …
pub(crate) fn add_pair_distances<const WORDS: usize>(
    columns: &[[u64; WORDS]],
    distances: &mut [u64],
) {
    vectorised!({
        let mut distances = distances.iter_mut();
        for (index, &a) in columns.iter().enumerate() {
            for (b, distance) in columns[..index].iter().zip(&mut distances) {
                let (mut word, mut sum) = (0, 0u64);
                while word < WORDS {
                    sum = sum.wrapping_add((a[word] ^ b[word]).count_ones() as u64);
                    word += 1;
                }
                *distance += sum;
                vectorise_within();
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::random_words;

    #[test]
    fn rows_become_columns() {
        let rows: Tile = random_words(1, 64 * LANES).as_chunks().0.try_into().unwrap();
        let columns = same_at_every_level(|| {
            let mut tile = rows;
            transpose(&mut tile);
            tile
        });
        for (i, j) in (0..64).flat_map(|i| (0..64).map(move |j| (i, j))) {
            assert_eq!(
                rows[i].map(|row| (row >> j) & 1),
                columns[j].map(|column| (column >> i) & 1)
            );
        }
    }

    #[test]
    fn distances_of_three_columns() {
        let mut distances = [0, 0, 10];
        add_pair_distances(&[[0, 0], [1, 3], [15, 3]], &mut distances);
        assert_eq!(distances, [3, 6, 13]);
    }
}
