//! A chi-square statistic whose tails are bounds at any depth, and for cells of any size.
//!
//! A table of counts is a chain of *splits*: the count of each cell, given those before it, has an
//! exact law (Lancaster, 1949). That count is the rounding of a standard normal variable Z, and the
//! split adds E[Z² | count] to the statistic. By Jensen's inequality the sum of d such terms is
//! less variable than a chi-square of d degrees of freedom, so Chernoff's bound for that law holds
//! for it, in both tails.

use super::scan::{Chance, bounded};
use super::with_worst_cell;
use crate::error::Error;
use crate::law::special::deviance;
use crate::law::{Binomial, Law, Tails, hypergeometric_tails};
use crate::stat_test::Statistic;
use statrs::function::erf::erfc_inv;
use std::f64::consts::{SQRT_2, TAU};

/// Evidence below this is far from any threshold, and is not worth the exact laws.
const SLIGHT: f64 = 2.0;

/// E[Z² | count], from the tails of the count.
fn squared_score(tails: Tails) -> f64 {
    let tails = if tails.ln_left() < tails.ln_right() { tails.mirrored() } else { tails };
    let ln_from = tails.ln_right();
    if ln_from < -600.0 {
        let twice = (-2.0 * ln_from).min(1e300);
        return twice - (TAU * twice).ln();
    }
    let (from, beyond) = (ln_from.exp(), -tails.ln_left().exp_m1());
    let [low, high] = [from, beyond].map(|tail| SQRT_2 * erfc_inv(2.0 * tail));
    if high - low < 1e-3 {
        return low.midpoint(high).powi(2);
    }
    let moment = |z: f64| if z.is_finite() { z * (-z * z / 2.0).exp() / TAU.sqrt() } else { 0.0 };
    1.0 + (moment(low) - moment(high)) / (from - beyond)
}

/// The evidence that a sum of so many squared scores is too small, and that it is too large.
fn evidence(sum: f64, splits: f64) -> [f64; 2] {
    let evidence = deviance(splits, sum.max(1e-300)) / 2.0;
    if sum < splits { [evidence, 0.0] } else { [0.0, evidence] }
}

/// The evidence that hits are spread over some groups too evenly, and too unevenly. Each group has
/// its hits and its size, and so has the `whole` of which they are parts.
pub(crate) fn homogeneity(groups: &[[u64; 2]], whole: [u64; 2]) -> [f64; 2] {
    let sum = |term: &dyn Fn([u64; 2], [u64; 2]) -> f64| {
        let (mut rest, mut sum) = (whole, 0.0);
        for &group in groups {
            sum += term(group, rest);
            rest = [rest[0] - group[0], rest[1] - group[1]];
        }
        evidence(sum, groups.len() as f64)
    };
    let pearson = sum(&|group, rest| {
        let ([hits, size], [all_hits, all]) = (group.map(|n| n as f64), rest.map(|n| n as f64));
        let share = all_hits / all;
        let variance = size * share * (1.0 - share) * (all - size) / (all - 1.0);
        if variance > 0.0 { (hits - size * share).powi(2) / variance } else { 1.0 }
    });
    if pearson[0].max(pearson[1]) < SLIGHT {
        return [0.0; 2];
    }
    sum(&|[hits, size], [all_hits, all]| {
        squared_score(hypergeometric_tails(hits, [size, all_hits, all]))
    })
}

/// One cell of a multinomial sample.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(crate) count: u64,
    pub(crate) chance: Chance,
    /// Given the cells before it, its count is that of so many trials with this chance.
    pub(crate) trials: u64,
    pub(crate) conditional: Chance,
}

impl Cell {
    /// The cells of independent draws, from their counts and exact weights.
    pub(crate) fn chain(cells: &[(u64, f64)]) -> Vec<Self> {
        let total: f64 = cells.iter().map(|cell| cell.1).sum();
        let (mut trials, mut rest, mut chain) = (0, 0.0, Vec::new());
        for &(count, weight) in cells.iter().rev() {
            (trials, rest) = (trials + count, rest + weight);
            let [chance, conditional] = [total, rest].map(|all| Chance::exactly(weight / all));
            chain.push(Self { count, chance, trials, conditional });
        }
        chain.reverse();
        chain
    }

    fn squared_score(&self, probability: f64) -> f64 {
        let law = Binomial::new(self.trials, probability.clamp(1e-300, 1.0 - f64::EPSILON));
        law.map_or(1.0, |law| squared_score(law.tails(self.count as f64)))
    }

    /// The least that an admissible probability makes its term, and the most.
    fn least_term(&self) -> f64 {
        let (share, Chance { least, most }) =
            (self.count as f64 / self.trials as f64, self.conditional);
        match self.trials {
            0 => 1.0,
            _ if least < share && share < most => 0.0,
            _ => self.squared_score(self.conditional.nearest(share)),
        }
    }

    fn greatest_term(&self) -> f64 {
        let Chance { least, most } = self.conditional;
        let term = self.squared_score(least);
        if least < most { term.max(self.squared_score(most)) } else { term }
    }
}

/// A multinomial sample in two cells or more.
pub(crate) struct Multinomial {
    cells: Vec<Cell>,
    total: f64,
}

impl Multinomial {
    pub(crate) fn new(cells: Vec<Cell>) -> Result<Self, Error> {
        if cells.len() < 2 {
            return Err(Error::not_applicable(
                "the sample fills too few cells for a chi-square test",
            ));
        }
        Ok(Self { total: cells.iter().map(|cell| cell.count as f64).sum(), cells })
    }

    fn splits(&self) -> &[Cell] {
        &self.cells[..self.cells.len() - 1]
    }

    /// The observed and the expected count of each cell.
    fn counts(&self) -> impl Iterator<Item = (f64, f64)> {
        self.cells.iter().map(|cell| {
            let count = cell.count as f64;
            (count, self.total * cell.chance.nearest(count / self.total).max(1e-300))
        })
    }

    /// Pearson's statistic, with the bound on one tail: 0 for the left and 1 for the right.
    fn statistic(&self, side: usize, term: fn(&Cell) -> f64) -> Statistic {
        let pearson: f64 = self.counts().map(|(count, mean)| (count - mean).powi(2) / mean).sum();
        let splits = self.splits().len() as f64;
        let mut ln_tails = [0.0; 2];
        if evidence(pearson, splits)[side] >= SLIGHT {
            ln_tails[side] = -evidence(self.splits().iter().map(term).sum(), splits)[side];
        }
        Statistic::from_tails("chi-square", pearson, Tails::unchecked(ln_tails[0], ln_tails[1]))
            .with_expected(splits)
            .exact()
    }

    /// Whether the counts are too far from their means. `words` name a cell by its index.
    pub(crate) fn misfit(&self, words: &dyn Fn(usize) -> String) -> Statistic {
        let rarest = self.cells.iter().map(|cell| cell.chance.most).fold(1.0, f64::min);
        let splits = self.splits().len() as f64;
        let most = evidence(splits - 2.0 * self.total * rarest.ln(), splits)[1];
        let statistic = self.statistic(1, Cell::least_term).never_below(3.0 - most);
        with_worst_cell(statistic, self.counts(), |cell| format!("furthest off is {}", words(cell)))
    }

    /// Whether they are too close to them.
    pub(crate) fn evenness(&self) -> Statistic {
        // A count that is right at its mean has a term of about 1/12 of its inverse.
        let least = self.counts().skip(1).map(|(_, mean)| (0.08 / mean).min(1.0)).sum();
        self.statistic(0, Cell::greatest_term)
            .never_below(-evidence(least, self.splits().len() as f64)[0])
            .with_detail("the counts are too even: closer to their means than chance puts them")
    }

    /// Whether some set of cells is off by more than `tolerance` in probability, in so many
    /// independent `draws`.
    ///
    /// Chance adds at most √(cells/draws)/2 to the total variation on average, and one draw moves
    /// it by at most 1/draws. So McDiarmid's inequality bounds its tail.
    pub(crate) fn total_variation(&self, draws: u64, tolerance: f64) -> Statistic {
        let distance = self.counts().map(|(count, mean)| (count - mean).abs()).sum::<f64>() / 2.0;
        let (distance, n) = (distance / self.total, draws as f64);
        let excused = tolerance + (self.cells.len() as f64 / n).sqrt() / 2.0;
        let ln_tail = |distance: f64| -2.0 * n * (distance - excused).max(0.0).powi(2);
        bounded("total variation", distance, ln_tail(distance))
            .never_below(ln_tail(1.0))
            .with_detail("the outcomes that come too often do so by that much between them")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;
    use statrs::function::factorial::factorial;

    fn sample(counts: &[u64], weights: &[f64]) -> Multinomial {
        let cells: Vec<_> = counts.iter().copied().zip(weights.iter().copied()).collect();
        Multinomial::new(Cell::chain(&cells)).unwrap()
    }

    #[test]
    fn a_squared_score_has_mean_one() {
        for (trials, p) in [(1, 0.5), (7, 0.01), (40, 0.3), (3000, 0.999)] {
            let law = Binomial::new(trials, p).unwrap();
            let term = |k: u64| law.probability_of(k) * squared_score(law.tails(k as f64));
            assert_close((0..=trials).map(term).sum(), 1.0, 1e-9);
        }
    }

    #[test]
    fn no_tail_comes_more_often_than_it_says_at_any_depth() {
        let (weights, n) = ([0.01, 0.09, 0.4, 0.5], 40);
        let mut found = [Vec::new(), Vec::new()];
        for (a, b, c) in (0..=n)
            .flat_map(|a| (0..=n - a).flat_map(move |b| (0..=n - a - b).map(move |c| (a, b, c))))
        {
            let counts = [a, b, c, n - a - b - c];
            let factors =
                counts.iter().zip(weights).map(|(&k, p): (_, f64)| p.powi(k as i32) / factorial(k));
            let (probability, sample) =
                (factorial(n) * factors.product::<f64>(), sample(&counts, &weights));
            found[0].push((sample.evenness().tails().left(), probability));
            found[1].push((sample.misfit(&|_| String::new()).p_value(), probability));
        }
        for tails in &mut found {
            tails.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut so_far = 0.0;
            for &(bound, probability) in &*tails {
                so_far += probability;
                assert!(so_far <= bound * (1.0 + 1e-9), "{so_far} for {bound}");
            }
        }
        assert!(found[1][0].0 < 1e-70);
    }

    #[test]
    fn the_bound_keeps_most_digits_of_the_chi_square_law() {
        // Pearson's statistic is 20·56²/400 = 156.8, whose tail on 19 degrees of freedom is 1e-23.
        let statistic = sample(&[456, 344].repeat(10), &[1.0; 20]).misfit(&|_| String::new());
        assert_close(statistic.value(), 156.8, 1e-12);
        assert!((1e-24..1e-20).contains(&statistic.p_value()), "{statistic}");
    }

    #[test]
    fn groups_that_are_too_even_or_too_uneven() {
        let whole = [3000, 10_000];
        assert!(homogeneity(&[[30, 100]; 99], whole)[0] > 100.0);
        assert!(homogeneity(&[[20, 100], [40, 100]].repeat(49), whole)[1] > 50.0);
        assert_eq!(
            homogeneity(&[[25, 100], [34, 100], [35, 100], [26, 100]].repeat(24), whole),
            [0.0; 2]
        );
    }
}
