//! Means, variances and correlations of standardised coordinates.
//!
//! Each bound is Chernoff's for normal coordinates. Those of a sphere have thinner tails, so it
//! holds for them too.

use super::add_multiple;
use crate::check::counts::shifted;
use crate::error::Error;
use crate::fit::evidence::{Strongest, Sums};
use crate::kernel::simd::vectorised;
use crate::law::special::deviance;
use crate::runner::Outcome;
use crate::stat_test::{Number, Statistic};

/// What the moments should be.
pub(super) struct Expected<'a> {
    /// The number, mean and standard deviation of each coordinate.
    pub(super) axes: Vec<(usize, f64, f64)>,
    /// If there are none, all are 0.
    pub(super) correlations: &'a [Vec<f64>],
    /// The most by which those of a sound sampler may differ.
    pub(super) error: f64,
    /// The most variance that one coordinate has, given another that it is not correlated with.
    pub(super) given_another: f64,
    /// The most that rounding moves each standardised coordinate.
    pub(super) blurs: Vec<f64>,
}

pub(super) struct Moments<'a> {
    expected: Expected<'a>,
    count: f64,
    sums: Vec<Sums>,
    /// The lower triangle of the sums of products, by rows.
    products: Vec<f64>,
}

impl<'a> Moments<'a> {
    pub(super) fn new(expected: Expected<'a>) -> Self {
        let len = expected.axes.len();
        Self {
            expected,
            count: 0.0,
            sums: vec![Sums::default(); len],
            products: vec![0.0; len * (len - 1) / 2],
        }
    }

    /// Takes in a vector, in standard deviations from the mean.
    pub(super) fn add(&mut self, vector: &[f64]) {
        let (sums, products, mut axis) = (&mut *self.sums, &mut *self.products, 0);
        while axis < vector.len() {
            sums[axis].add(vector[axis]);
            axis += 1;
        }
        self.count += 1.0;
        vectorised!({
            let mut start = 0;
            for row in 1..vector.len() {
                add_multiple(&mut products[start..start + row], vector[row], vector);
                start += row;
            }
        });
    }

    /// What rounding could have added to a sum, by moving each term `gain` blurs of a coordinate.
    fn blurred(&self, place: usize, gain: f64) -> f64 {
        let blur = self.expected.blurs[place];
        self.count * (gain * blur * (1.0 + blur) + self.expected.error)
    }

    pub(super) fn tests(&self, tolerance: f64) -> Vec<Outcome> {
        let test = |name, meaning, statistic: fn(&Self) -> Statistic| {
            let statistics = match tolerance {
                0.0 => Ok(vec![statistic(self)]),
                _ => Err(Error::not_applicable("a tolerance on probabilities allows any moments")),
            };
            Outcome::new(name, meaning, statistics).with_share(0.25)
        };
        let mut tests = vec![
            test("means", "A coordinate has the wrong mean.", Self::means),
            test("variances", "A coordinate has the wrong variance.", Self::variances),
        ];
        if self.sums.len() > 1 {
            tests.push(test(
                "correlations",
                "Two coordinates have the wrong correlation.",
                Self::correlations,
            ));
        }
        tests
    }

    fn means(&self) -> Statistic {
        let mut strongest = Strongest::default();
        for (place, (sums, &(axis, mean, deviation))) in
            self.sums.iter().zip(&self.expected.axes).enumerate()
        {
            // A variance that is far too large is not taken for a wrong mean.
            let seen = sums.squares - sums.sum * sums.sum / self.count;
            let squares = if seen > 2.0 * self.count { seen } else { self.count };
            strongest.consider(
                Sums { squares, ..sums.less(self.blurred(place, 1.0)) }.asymmetry(),
                || {
                    let shift = shifted(deviation * sums.sum / self.count);
                    format!("coordinate {axis} is {shift}: its mean should be {}", Number(mean))
                },
            );
        }
        strongest.finish("largest deviation", f64::INFINITY)
    }

    fn variances(&self) -> Statistic {
        let (mut strongest, n) = (Strongest::default(), self.count);
        for (place, (sums, &(axis, _, deviation))) in
            self.sums.iter().zip(&self.expected.axes).enumerate()
        {
            let at_best =
                n + Sums { sum: sums.squares - n, ..*sums }.less(self.blurred(place, 2.0)).sum;
            strongest.consider(deviance(n, at_best.max(1e-300)) / 2.0, || {
                let [seen, due] = [sums.squares / n, 1.0]
                    .map(|variance| Number(deviation * deviation * variance));
                format!("that of coordinate {axis} is {seen}, expected {due}")
            });
        }
        strongest.finish("largest deviation", f64::INFINITY)
    }

    fn correlations(&self) -> Statistic {
        let (mut strongest, Expected { axes, correlations, error, given_another, .. }) =
            (Strongest::default(), &self.expected);
        let pairs = (0..self.sums.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        for ((i, j), &product) in pairs.zip(&self.products) {
            // Given one coordinate, what it does not predict of the other is a fresh normal variate.
            let (due, squares) =
                (correlations.get(i).map_or(0.0, |row| row[j]), self.sums[i].squares);
            let variance = (1.0 - due * due + 4.0 * error) * given_another * squares;
            let sums = Sums { sum: product - due * squares, squares: variance };
            strongest.consider(
                sums.less(self.blurred(i, 2.0) + self.blurred(j, 2.0)).asymmetry(),
                || {
                    let [seen, due] =
                        [product / (squares * self.sums[j].squares).sqrt(), due].map(Number);
                    format!(
                        "that of coordinates {} and {} is {seen}, expected {due}",
                        axes[i].0, axes[j].0
                    )
                },
            );
        }
        strongest.finish("largest deviation", f64::INFINITY)
    }
}
