//! The frequency of each order: of all items if they are few, or else of those at either end.

use crate::check::counts::EVEN_COUNTS;
use crate::fit::lancaster::{Cell, Multinomial};
use crate::fit::scan::{Chance, Scan};
use crate::runner::Outcome;

/// The fewest times that each order must be expected.
const LEAST_EXPECTED: u64 = 6;

pub(super) struct Orders {
    len: usize,
    /// The number of positions whose order is counted.
    span: usize,
    /// For the first positions and, unless those are all, for the last.
    counts: Vec<Vec<u64>>,
}

fn factorial(n: usize) -> u64 {
    (1..=n as u64).product()
}

/// The place of an order of distinct items in the lexicographic list of all.
fn rank(items: &[u64]) -> usize {
    let (mut rank, mut i) = (0, 0);
    while i < items.len() {
        rank *= items.len() - i;
        let mut j = i + 1;
        while j < items.len() {
            rank += (items[j] < items[i]) as usize;
            j += 1;
        }
        i += 1;
    }
    rank
}

/// The order of 0, 1, … `len` − 1 with a given [`rank`].
fn order(mut rank: u64, len: usize) -> Vec<usize> {
    let mut left: Vec<usize> = (0..len).collect();
    let mut take = |later| {
        let index = rank / factorial(later);
        rank %= factorial(later);
        left.remove(index as usize)
    };
    (0..len).rev().map(&mut take).collect()
}

impl Orders {
    pub(super) fn new(len: usize, shuffles: u64) -> Self {
        let fits = |&span: &usize| LEAST_EXPECTED * factorial(span) <= shuffles;
        let span = (2..=len.min(9)).rfind(fits).unwrap_or(2);
        let span = if span < len { span.min(6) } else { span };
        let ends = if span < len { 2 } else { 1 };
        Self { len, span, counts: vec![vec![0; factorial(span) as usize]; ends] }
    }

    pub(super) fn add(&mut self, items: &[u64]) {
        self.counts[0][rank(&items[..self.span])] += 1;
        if self.span < self.len {
            self.counts[1][rank(&items[self.len - self.span..])] += 1;
        }
    }

    pub(super) fn tests(&self, tolerance: f64) -> [Outcome; 2] {
        let (shuffles, orders) = (self.counts[0].iter().sum::<u64>(), factorial(self.span));
        let (mut scan, mut misfits, mut evenness) =
            (Scan::tolerating(tolerance), Vec::new(), Vec::new());
        for (counts, end) in self.counts.iter().zip(["first", "last"]) {
            let place = match self.span < self.len {
                true => format!(" in the {end} {} positions", self.span),
                false => String::new(),
            };
            let words =
                |rank: usize| format!("the order {:?}{place}", order(rank as u64, self.span));
            scan.counts(counts, shuffles, Chance::exactly(1.0 / orders as f64), words);
            let cells: Vec<_> = counts.iter().map(|&count| (count, 1.0)).collect();
            if let Ok(cells) = Multinomial::new(Cell::chain(&cells)) {
                let misfit = if tolerance == 0.0 {
                    cells.misfit(&words)
                } else {
                    cells.total_variation(shuffles, tolerance)
                };
                let name = format!("{}{place}", misfit.name());
                misfits.push(misfit.renamed(name));
                evenness.push(cells.evenness().renamed(format!("chi-square{place}")));
            }
        }
        misfits.insert(0, scan.finish("largest deviation"));
        let meaning = "Some orders are more likely than others, as when each position swaps with any \
                       position, and not only with itself or a later one.";
        [
            Outcome::new("orders", meaning, Ok(misfits)),
            Outcome::new(EVEN_COUNTS[0], EVEN_COUNTS[1], Ok(evenness)),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_are_lexicographic() {
        assert_eq!([rank(&[1, 5, 9]), rank(&[5, 9, 1]), rank(&[9, 5, 1])], [0, 3, 5]);
        assert_eq!(order(3, 3), [1, 2, 0]);
    }
}
