//! Pearson's statistic on counts.

use super::{Span, with_worst_cell};
use crate::error::Error;
use crate::law::special::{deviance, gamma_tails, ln_poisson};
use crate::law::{ChiSquare, Law, Tails};
use crate::stat_test::Statistic;

/// Observed and expected counts, with equal totals.
///
/// The detail of each statistic names the cell that is furthest off, in the `words` that its caller
/// has for the classes in it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cells {
    counts: Vec<(f64, f64)>,
    /// The first class of each cell, if any were merged.
    firsts: Option<Vec<usize>>,
}

impl Cells {
    /// Counts, and weights in proportion to the probabilities of their cells.
    pub(crate) fn new(counts: &[u64], weights: &[f64]) -> Self {
        let scale = counts.iter().sum::<u64>() as f64 / weights.iter().sum::<f64>();
        Self::scaled(counts, weights, scale)
    }

    fn scaled(counts: &[u64], weights: &[f64], scale: f64) -> Self {
        let cells =
            counts.iter().zip(weights).map(|(&count, weight)| (count as f64, weight * scale));
        Self { counts: cells.collect(), firsts: None }
    }

    /// Joins neighbours, from the first on, until each cell expects at least `least`. A remainder
    /// at the end joins the last cell.
    pub(crate) fn merged(self, least: f64) -> Self {
        let (mut cells, mut firsts, mut open) = (Vec::new(), vec![0], (0.0, 0.0));
        for (class, (observed, expected)) in self.counts.into_iter().enumerate() {
            open = (open.0 + observed, open.1 + expected);
            if open.1 >= least {
                cells.push(std::mem::take(&mut open));
                firsts.push(class + 1);
            }
        }
        let last = cells.pop().unwrap_or_default();
        cells.push((last.0 + open.0, last.1 + open.1));
        firsts.truncate(cells.len());
        Self { counts: cells, firsts: Some(firsts) }
    }

    /// The classes in a cell.
    fn span(&self, cell: usize) -> Span {
        let classes = Span { first: cell, last: (cell + 1 < self.counts.len()).then_some(cell) };
        self.firsts.as_ref().map_or(classes, |firsts| classes.of(|cell| firsts[cell]))
    }

    /// Σ (observed − expected)² / expected, with one degree of freedom less than there are cells
    /// and `constraints` fewer still.
    ///
    /// # Errors
    ///
    /// [`Error::NotApplicable`] if that leaves no degree of freedom.
    pub(crate) fn chi_square(
        &self,
        name: &str,
        constraints: usize,
        words: impl FnOnce(Span) -> String,
    ) -> Result<Statistic, Error> {
        self.explained_chi_square(name, constraints, Box::new(words))
    }

    /// The same, compiled only once.
    fn explained_chi_square(
        &self,
        name: &str,
        constraints: usize,
        words: Box<dyn FnOnce(Span) -> String + '_>,
    ) -> Result<Statistic, Error> {
        let cells = self.counts.len();
        if cells <= constraints + 1 {
            return Err(Error::not_applicable(
                "the sample fills too few cells for a chi-square test",
            ));
        }
        let value = self.counts.iter().map(|(o, e)| (o - e) * (o - e) / e).sum();
        let total: f64 = self.counts.iter().map(|(observed, _)| observed).sum();
        let law = ChiSquare::new((cells - 1 - constraints) as f64)?;
        // With equal cells the statistic moves in steps of 2/expected.
        let tails = law.lattice_tails(value, 2.0 * cells as f64 / total);
        // With unequal ones it has no fixed step, but P[X ≤ x] includes these very counts.
        let ln_left = if tails.left() < 0.01 {
            let ln_counts: f64 = self.counts.iter().map(|&(o, e)| ln_poisson(o, e)).sum();
            tails.ln_left().max(ln_counts - ln_poisson(total, total))
        } else {
            tails.ln_left()
        };
        let tails = Tails::unchecked(ln_left, tails.ln_right());
        // At the worst, all counts fall into the smallest cell.
        let smallest = self.counts.iter().map(|&(_, expected)| expected).fold(total, f64::min);
        let ln_floor = law.tails(total * (total / smallest - 1.0)).ln_right();
        let statistic = Statistic::from_tails(name, value, tails)
            .with_expected(law.mean())
            .never_below(ln_floor);
        Ok(with_worst_cell(statistic, self.counts.iter().copied(), |cell| words(self.span(cell))))
    }

    /// Pearson's statistic, [guarded](Statistic::guarded) by the likelihood ratio. A small cell
    /// that overflows makes the first far larger than its law allows, but not the second.
    pub(crate) fn guarded_chi_square(
        &self,
        name: &str,
        words: impl FnOnce(Span) -> String,
    ) -> Result<Statistic, Error> {
        Ok(self.chi_square(name, 0, words)?.guarded(|| self.ln_likelihood_tail()))
    }

    /// The guarded `chi-square`, against the probabilities that were `published` if there are any.
    /// They need not add up to one. The guard uses the `exact` ones.
    pub(crate) fn published_chi_square(
        counts: &[u64],
        published: Option<&[f64]>,
        exact: &[f64],
        words: impl FnOnce(Span) -> String,
    ) -> Result<Statistic, Error> {
        let total = counts.iter().sum::<u64>() as f64;
        let cells = Self::scaled(counts, published.unwrap_or(exact), total);
        let statistic = cells.chi_square("chi-square", 0, words)?;
        Ok(statistic.guarded(|| Self::new(counts, exact).ln_likelihood_tail()))
    }

    fn ln_likelihood_tail(&self) -> f64 {
        let half: f64 =
            self.counts.iter().map(|&(observed, expected)| deviance(observed, expected)).sum();
        gamma_tails((self.counts.len() - 1) as f64 / 2.0, half).ln_right()
    }
}

/// Pearson's statistic for cells of equal probability, which `words` name by their index.
///
/// With ten counts in a cell its right tail is twice too thin at 10⁻⁵, so the likelihood ratio
/// [tempers](Statistic::tempered) it.
pub(crate) fn uniform_chi_square(
    name: &str,
    counts: &[u64],
    words: impl FnOnce(usize) -> String,
) -> Result<Statistic, Error> {
    let cells = Cells::new(counts, &vec![1.0; counts.len()]);
    let statistic = cells.chi_square(name, 0, |span| words(span.first))?;
    let is_high = statistic.tails().ln_right() < statistic.tails().ln_left();
    Ok(statistic.tempered(|| if is_high { cells.ln_likelihood_tail() } else { f64::NEG_INFINITY }))
}

/// Roughly the largest error of the chi-square law on cells that each expect `expected` counts. It
/// comes from the lattice, and has the order that Esseen (1945) found.
pub(crate) fn lattice_error(degrees: f64, expected: f64) -> f64 {
    0.5 / degrees.sqrt() * expected.powf(-degrees / (degrees + 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn fit(counts: &[u64]) -> Statistic {
        uniform_chi_square("fit", counts, |cell| format!("cell {cell}")).unwrap()
    }

    #[test]
    fn jain_27_1() {
        let counts = [100, 96, 98, 85, 105, 93, 97, 125, 107, 94];
        let statistic = fit(&counts);
        assert_close(statistic.value(), 10.38, 1e-12);
        assert_close(statistic.p_value(), 0.320607, 2e-6);
    }

    #[test]
    fn perfectly_even_counts_are_not_impossible() {
        // Exactly 50 heads in 100 tosses has probability 0.0796.
        let left = fit(&[50, 50]).tails().left();
        assert!((0.0796..0.2).contains(&left), "{left}");
        // Each face of a die ten times in 60 throws has probability 7.456e-5.
        let left = fit(&[10; 6]).tails().left();
        assert!((7.456e-5..2e-3).contains(&left), "{left}");
    }

    #[test]
    fn a_small_tail_comes_no_more_often_than_it_says() {
        // All ways to throw a die 30 times, by the counts of the faces in falling order.
        fn add(counts: &mut Vec<u64>, left: u64, total: &mut f64) {
            let factorial = |n: u64| statrs::function::factorial::factorial(n);
            if counts.len() < 6 {
                for count in 0..=left.min(counts.last().copied().unwrap_or(left)) {
                    counts.push(count);
                    add(counts, left - count, total);
                    counts.pop();
                }
            } else if left == 0
                && uniform_chi_square("", counts, |_| String::new()).unwrap().p_value() <= 1e-6
            {
                let ties = counts.chunk_by(|a, b| a == b).map(|run| run.len() as u64);
                let ways: f64 = counts.iter().copied().chain(ties).map(factorial).product();
                *total += factorial(30) * factorial(6) / ways / 6f64.powi(30);
            }
        }
        let mut total = 0.0;
        add(&mut Vec::new(), 30, &mut total);
        assert!((1e-7..=1e-6).contains(&total), "{total}");
    }

    #[test]
    fn thin_cells_are_merged() {
        let cells = Cells::new(&[1, 3, 10, 5, 1], &[2.0, 4.0, 8.0, 5.0, 1.0]).merged(5.0);
        assert_eq!(cells.counts, [(4.0, 6.0), (10.0, 8.0), (6.0, 6.0)]);
    }

    #[test]
    fn the_detail_names_the_classes_that_are_furthest_off() {
        let detail = |counts: [u64; 5]| {
            let cells = Cells::new(&counts, &[2.0, 4.0, 8.0, 5.0, 1.0]).merged(5.0);
            let statistic = cells.chi_square("fit", 0, |span| format!("gaps of {span}")).unwrap();
            statistic.detail().unwrap().to_owned()
        };
        assert_eq!(detail([7, 7, 3, 2, 1]), "gaps of 0 to 1: 14 times, expected 6");
        assert_eq!(detail([4, 6, 1, 6, 3]), "gaps of 2: once, expected 8");
        assert_eq!(detail([1, 2, 4, 5, 8]), "gaps of 3 or more: 13 times, expected 6");
        assert!(fit(&[100; 6]).detail().unwrap().contains("too even"));
    }
}
