//! The k-th outputs of successive streams, written r(0), r(1), …

use super::START;
use super::words::{self, Operation, Words};
use crate::check::engine::Counter;
use crate::error::Error;
use crate::stat_test::Statistic;

/// The outputs on which the costlier families are tried. Weak seeding shows most in the first.
const CHOSEN: [usize; 3] = [0, 1, START - 1];
/// The most words that one avalanche or square takes from a block.
const MOST_PAIRS: usize = 4096;
const MOST_SQUARES: usize = 512;

#[derive(Clone, Copy, Debug)]
pub(super) enum Family {
    Outputs,
    Neighbours,
    Avalanche,
    Squares,
}

impl Family {
    pub(super) const ALL: [Self; 4] =
        [Self::Outputs, Self::Neighbours, Self::Avalanche, Self::Squares];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Outputs => "kth-outputs",
            Self::Neighbours => "neighbours",
            Self::Avalanche => "avalanche",
            Self::Squares => "additivity",
        }
    }

    pub(super) fn meaning(self) -> &'static str {
        match self {
            Self::Outputs => {
                "The k-th outputs r(i) of the streams i = 0, 1, 2, … are not uniform: they follow the seed."
            }
            Self::Neighbours => {
                "The k-th outputs r(i) of neighbouring streams are related, as when the state is \
                 nearly linear in the seed."
            }
            Self::Avalanche => {
                "Weak avalanche: flipping one bit of the index i does not renew the output r(i)."
            }
            Self::Squares => {
                "The outputs r(i) of four streams nearly cancel, as when states are additive \
                 offsets of one another."
            }
        }
    }
}

/// A way to combine the outputs of streams into words that are independent and uniform.
#[derive(Clone, Copy)]
enum Shape {
    Single,
    /// r(i + distance) against r(i), for all i: each word brings in one fresh output.
    Chain {
        distance: usize,
        operation: Operation,
    },
    /// The same for the i that lack a bit.
    Pair {
        bit: usize,
        operation: Operation,
    },
    /// Two such pairs against each other, for the i that lack two bits.
    Square {
        low: usize,
        high: usize,
        operation: Operation,
    },
}

/// The `rank`-th number in which the one bit of `bit` is clear.
#[inline(always)]
fn without(bit: usize, rank: usize) -> usize {
    (rank & !(bit - 1)) << 1 | rank & (bit - 1)
}

impl Shape {
    fn formula(self) -> String {
        match self {
            Self::Single => "r(i)".into(),
            Self::Chain { distance, operation } | Self::Pair { bit: distance, operation } => {
                format!("r(i+{distance}) {} r(i)", operation.sign())
            }
            Self::Square { low, high, operation } => {
                let sign = operation.sign();
                format!("(r(i+{}) {sign} r(i+{high})) {sign} (r(i+{low}) {sign} r(i))", low + high)
            }
        }
    }

    /// Writes the words that `r` gives to the start of `words`, and returns their number.
    fn combine(self, r: &[u64], words: &mut [u64]) -> usize {
        let count = match self {
            Self::Single => r.len(),
            Self::Chain { distance, .. } => r.len() - distance,
            Self::Pair { .. } => MOST_PAIRS.min(r.len() / 2),
            Self::Square { .. } => MOST_SQUARES.min(r.len() / 4),
        };
        let mut rank = 0;
        while rank < count {
            words[rank] = match self {
                Self::Single => r[rank],
                Self::Chain { distance, operation } => operation.apply(r[rank + distance], r[rank]),
                Self::Pair { bit, operation } => {
                    let i = without(bit, rank);
                    operation.apply(r[i + bit], r[i])
                }
                Self::Square { low, high, operation } => {
                    let i = without(high, without(low, rank));
                    let upper = operation.apply(r[i + high + low], r[i + high]);
                    operation.apply(upper, operation.apply(r[i + low], r[i]))
                }
            };
            rank += 1;
        }
        count
    }
}

/// The words of one family, from blocks of streams.
pub(super) struct Across {
    /// By output.
    words: Vec<Vec<(Shape, Words)>>,
}

impl Across {
    /// For blocks of `block` streams, a power of two.
    pub(super) fn new(family: Family, block: usize) -> Self {
        let bits = || (0..block.ilog2()).map(|power| 1usize << power);
        let shapes = |output: usize, operation: Operation| -> Vec<Shape> {
            let is_chosen = CHOSEN.contains(&output);
            match family {
                Family::Outputs if matches!(operation, Operation::Xor) => vec![Shape::Single],
                Family::Neighbours => {
                    let distances = 1..=if is_chosen { 3 } else { 1 };
                    distances.map(|distance| Shape::Chain { distance, operation }).collect()
                }
                Family::Avalanche if is_chosen => {
                    bits().map(|bit| Shape::Pair { bit, operation }).collect()
                }
                Family::Squares if is_chosen => {
                    let pairs = bits().flat_map(|low| bits().map(move |high| (low, high)));
                    let ordered = pairs.filter(|(low, high)| low < high);
                    ordered.map(|(low, high)| Shape::Square { low, high, operation }).collect()
                }
                _ => Vec::new(),
            }
        };
        let of_output = |output| {
            let label = |shape: Shape| format!("{}, in output {output}", shape.formula());
            let shapes =
                Operation::BOTH.into_iter().flat_map(|operation| shapes(output, operation));
            shapes.map(|shape| (shape, Words::new(label(shape)))).collect()
        };
        Self { words: (0..START).map(of_output).collect() }
    }
}

impl Counter for Across {
    fn add(&mut self, block: &[u64]) {
        let mut combined = vec![0; block.len() / START];
        for (output, shapes) in self.words.iter_mut().enumerate().filter(|(_, all)| !all.is_empty())
        {
            let outputs: Vec<u64> =
                block.as_chunks::<START>().0.iter().map(|row| row[output]).collect();
            for (shape, words) in shapes {
                let count = shape.combine(&outputs, &mut combined);
                words.add(&combined[..count]);
            }
        }
    }

    fn statistics(&self) -> Result<Vec<Statistic>, Error> {
        Ok(words::statistics(self.words.iter().flatten().map(|(_, words)| words)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn squares_share_no_stream() {
        let corners = (0..8).map(|rank| without(8, without(2, rank)));
        let mut streams: Vec<usize> = corners.flat_map(|i| [i, i + 2, i + 8, i + 10]).collect();
        streams.sort_unstable();
        assert_eq!(streams, (0..32).collect::<Vec<_>>());
    }
}
