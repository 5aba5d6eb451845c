//! A few streams side by side, along their length.

use super::FEW;
use super::words::{self, Operation, Words};
use crate::check::engine::Counter;
use crate::error::Error;
use crate::law::{ChiSquare, Law};
use crate::stat_test::Statistic;

/// The outputs of each stream in one frame. Every period that is looked for divides it.
pub(super) const ROWS: usize = 512;
const PAIRS: [(usize, usize); 6] = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
/// The fewest products in a sum that is taken for normal.
const LEAST_TERMS: u64 = 256;

/// Differences, sums and XORs of two streams, and of all four.
pub(super) struct Combinations(Vec<Words>);

impl Combinations {
    pub(super) fn new() -> Self {
        let of_two = |(a, b)| ["-", "^", "+"].map(|sign| format!("stream {b} {sign} stream {a}"));
        let of_four = Operation::BOTH
            .map(Operation::sign)
            .map(|sign| format!("(stream 3 {sign} stream 2) {sign} (stream 1 {sign} stream 0)"));
        Self(PAIRS.into_iter().flat_map(of_two).chain(of_four).map(Words::new).collect())
    }
}

impl Counter for Combinations {
    fn add(&mut self, frame: &[u64]) {
        let (mut all, rows) = (self.0.iter_mut(), frame.as_chunks::<FEW>().0);
        let mut add = |combine: &dyn Fn(&[u64; FEW]) -> u64| {
            let combined: Vec<u64> = rows.iter().map(combine).collect();
            all.next().into_iter().for_each(|words| words.add(&combined));
        };
        for (a, b) in PAIRS {
            add(&|row| row[b].wrapping_sub(row[a]));
            add(&|row| row[b] ^ row[a]);
            add(&|row| row[b].wrapping_add(row[a]));
        }
        for operation in Operation::BOTH {
            add(&|&[a, b, c, d]| operation.apply(operation.apply(d, c), operation.apply(b, a)));
        }
    }

    fn statistics(&self) -> Result<Vec<Statistic>, Error> {
        Ok(words::statistics(&self.0))
    }
}

/// The correlation of the Hamming weights of two streams, by position in a period of 2ᵏ outputs.
///
/// Congruential states that agree in their low bits differ by a sequence whose next bits have short
/// periods. A rotation of the output hides which bits agree, but not how many are set, and the
/// correlation that averages to zero along the streams does not within each phase.
pub(super) struct Weights {
    periods: Vec<usize>,
    frames: u64,
    /// The sum of the products of centred weights, for each row of a frame and each pair.
    products: Vec<[i64; PAIRS.len()]>,
}

impl Weights {
    /// For streams of `length` outputs.
    pub(super) fn new(length: u64) -> Self {
        let fits = |&period: &usize| period as u64 * LEAST_TERMS <= length;
        let periods = [1, 8, 32, 128, ROWS].into_iter().filter(fits).collect();
        Self { periods, frames: 0, products: vec![[0; PAIRS.len()]; ROWS] }
    }

    /// The sum of the squared scores of one pair in each phase.
    fn chi_square(&self, pair: usize, period: usize) -> f64 {
        // A centred weight has variance 16.
        let variance = 256.0 * self.frames as f64 * (ROWS / period) as f64;
        let sum = |phase: usize| -> i64 {
            self.products[phase..].iter().step_by(period).map(|row| row[pair]).sum()
        };
        (0..period).map(|phase| (sum(phase) as f64).powi(2) / variance).sum()
    }
}

impl Counter for Weights {
    fn add(&mut self, frame: &[u64]) {
        for (row, sums) in frame.as_chunks::<FEW>().0.iter().zip(&mut self.products) {
            let weight = |stream: usize| row[stream].count_ones() as i64 - 32;
            let (weights, mut pair) = ([weight(0), weight(1), weight(2), weight(3)], 0);
            while pair < PAIRS.len() {
                sums[pair] += weights[PAIRS[pair].0] * weights[PAIRS[pair].1];
                pair += 1;
            }
        }
        self.frames += 1;
    }

    fn statistics(&self) -> Result<Vec<Statistic>, Error> {
        let mut statistics = Vec::new();
        for &period in &self.periods {
            let values: [f64; PAIRS.len()] =
                std::array::from_fn(|pair| self.chi_square(pair, period));
            let all = ChiSquare::new((PAIRS.len() * period) as f64)?;
            let worst = (0..PAIRS.len()).fold(0, |a, b| if values[b] > values[a] { b } else { a });
            let (a, b) = PAIRS[worst];
            let detail = format!("the numbers of ones are most correlated in streams {a} and {b}");
            let name = format!("chi-square at period {period}");
            statistics.push(Statistic::new(name, values.iter().sum(), &all).with_detail(&detail));
            let tails =
                ChiSquare::new(period as f64)?.tails(values[worst]).of_maximum(PAIRS.len() as f64);
            let name = format!("chi-square of the worst pair at period {period}");
            statistics.push(Statistic::from_tails(name, values[worst], tails).with_detail(detail));
        }
        Ok(statistics)
    }
}
