//! The tests that several checks share.
//!
//! They see *keys*: 64-bit words in the order of the values that they stand for.

mod diagnosis;
mod echoes;
mod fit;
mod keys;
mod partition;
mod repeats;
mod scores;
mod split;

pub(super) use diagnosis::{shifted, stretched};
pub(super) use echoes::Echoes;
pub(super) use fit::{EVEN_COUNTS, Fit, SURPRISING};
pub(super) use keys::{Integers, Keys, first_where, float_key, key_float};
pub(super) use partition::{Partition, TOLERATED};
pub(super) use repeats::{Repeats, repeat_chance};
pub(super) use split::{Edge, Grain, LAST_DIGITS, Split};

use std::ops::Range;

/// The most values of a pilot that are watched for coming often.
const FAVOURITES: usize = 8;

/// The keys that came most often in a pilot sample, among those that came more than once.
pub(super) fn favourites(pilot: &[u64]) -> impl Iterator<Item = u64> + use<> {
    let mut keys = pilot.to_vec();
    keys.sort_unstable();
    let runs = keys.chunk_by(|a, b| a == b).filter(|run| run.len() > 1);
    let mut runs: Vec<_> = runs.map(|run| (std::cmp::Reverse(run.len()), run[0])).collect();
    runs.sort_unstable();
    runs.into_iter().take(FAVOURITES).map(|(_, key)| key)
}

/// Runs of 1, 2, 4, … out of `cells` cells, each of which overlaps the next by half.
pub(super) fn stretches(cells: usize) -> Vec<Range<usize>> {
    let widths = (0..usize::BITS).map(|power| 1 << power).take_while(|&width| width < cells);
    let of_width = |width: usize| {
        let starts = (0..cells - width).step_by(width.div_ceil(2)).chain([cells - width]);
        starts.map(move |start| start..start + width)
    };
    widths.flat_map(of_width).collect()
}

/// From the number of draws with each pattern of bits, the number in which an odd count of the
/// bits of each mask is set. This is the Walsh-Hadamard transform.
pub(super) fn odd_counts(patterns: &[u64]) -> Vec<u64> {
    let mut excess: Vec<i64> = patterns.iter().map(|&count| count as i64).collect();
    for half in (0..patterns.len().ilog2()).map(|bit| 1 << bit) {
        for low in (0..patterns.len()).filter(|index| index & half == 0) {
            let (clear, set) = (excess[low], excess[low + half]);
            (excess[low], excess[low + half]) = (clear + set, clear - set);
        }
    }
    excess.iter().map(|even_less_odd| (excess[0] - even_less_odd) as u64 / 2).collect()
}

/// The numbers, from `first` on, of the bits that are set in a mask.
pub(super) fn members(first: usize, mask: usize) -> Vec<usize> {
    (0..usize::BITS as usize).filter(|bit| mask >> bit & 1 == 1).map(|bit| first + bit).collect()
}

/// The sums of the rectangles of a square table.
pub(super) struct Rectangles {
    side: usize,
    /// The sum of all entries above and to the left of each corner.
    corners: Vec<u64>,
}

impl Rectangles {
    /// For a table of `side` rows, laid end to end.
    pub(super) fn new(table: &[u64], side: usize) -> Self {
        let mut corners = vec![0; (side + 1) * (side + 1)];
        for row in 0..side {
            let mut sum = 0;
            for column in 0..side {
                sum += table[row * side + column];
                let above = row * (side + 1) + column + 1;
                corners[above + side + 1] = corners[above] + sum;
            }
        }
        Self { side, corners }
    }

    pub(super) fn sum(&self, rows: &Range<usize>, columns: &Range<usize>) -> u64 {
        let corner = |row, column| self.corners[row * (self.side + 1) + column];
        corner(rows.end, columns.end) + corner(rows.start, columns.start)
            - corner(rows.start, columns.end)
            - corner(rows.end, columns.start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stretches_reach_both_ends() {
        assert_eq!(stretches(3), [0..1, 1..2, 2..3, 0..2, 1..3]);
        assert!(stretches(1).is_empty());
    }

    #[test]
    fn odd_counts_of_two_bits() {
        assert_eq!(odd_counts(&[1, 20, 300, 4000]), [0, 4020, 4300, 320]);
    }

    #[test]
    fn sums_of_rectangles() {
        let sums = Rectangles::new(&[1, 2, 3, 4, 5, 6, 7, 8, 9], 3);
        assert_eq!((sums.sum(&(1..3), &(0..2)), sums.sum(&(0..3), &(2..3))), (24, 18));
    }
}
