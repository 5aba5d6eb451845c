//! A covariance matrix, and the map that makes its vectors independent standard normals.
//!
//! Cholesky's method takes the coordinate with the most variance left at each step, so it finds the
//! rank, and is stable on a matrix that is singular or nearly so (Higham, 1990).

use super::add_multiple;
use crate::error::{Error, ensure};

/// A coordinate with less than this share of its variance left is fixed by the others.
const DETERMINED: f64 = 1e-4;
/// The error that a correlation may have from being typed to six digits, or computed in `f32`.
const TOLERANCE: f64 = 1e-5;
/// What samplers add to the diagonal, so that a singular matrix has a factor. It is allowed for as a
/// share of each variance, and also as it stands if that is no more than the second share of any.
const JITTER: [f64; 2] = [1e-6, 1e-3];

pub(super) struct Covariance {
    pub(super) deviations: Vec<f64>,
    /// The least of them that is not 0.
    pub(super) smallest: f64,
    /// The coordinates that vary. All below is by place in this list.
    pub(super) varying: Vec<usize>,
    pub(super) correlations: Vec<Vec<f64>>,
    /// The places in the order in which they were taken.
    order: Vec<usize>,
    /// The columns of the factor, in that order, each from its diagonal entry down.
    factor: Vec<Vec<f64>>,
    /// For each place, the sizes of its weights in the whitened coordinates.
    weights: Vec<Vec<f64>>,
    /// The sum of those for each whitened coordinate: how much it magnifies errors.
    gains: Vec<f64>,
    /// For each fixed coordinate, the variance that is left.
    rest: Vec<f64>,
}

impl Covariance {
    pub(super) fn new(rows: &[&[f64]], dimensions: usize) -> Result<Self, Error> {
        let is_square = rows.len() == dimensions && rows.iter().all(|row| row.len() == dimensions);
        ensure!(
            is_square,
            "covariance",
            "it must be {dimensions} by {dimensions}, as the mean has it"
        );
        let deviations: Vec<f64> = (0..dimensions).map(|i| rows[i][i].sqrt()).collect();
        for (i, j) in (0..dimensions).flat_map(|i| (0..=i).rev().map(move |j| (i, j))) {
            let (entry, mirror, most) = (rows[i][j], rows[j][i], deviations[i] * deviations[j]);
            let is_possible = entry.abs() <= (1.0 + TOLERANCE) * most && most.is_finite();
            ensure!(is_possible, "covariance", "no law has {entry:?} in row {i} and column {j}");
            let is_symmetric = (entry - mirror).abs() <= TOLERANCE * most;
            ensure!(is_symmetric, "covariance", "it is not symmetric in row {i} and column {j}");
        }
        let varying: Vec<usize> = (0..dimensions).filter(|&i| deviations[i] > 0.0).collect();
        ensure!(!varying.is_empty(), "covariance", "it is 0, so nothing is random");
        let correlation =
            |i: usize, j: usize| (rows[i][j] / deviations[i] / deviations[j]).clamp(-1.0, 1.0);
        let row = |&i: &usize| varying.iter().map(|&j| correlation(i, j)).collect();
        let correlations: Vec<Vec<f64>> = varying.iter().map(row).collect();
        let smallest = varying.iter().map(|&i| deviations[i]).fold(f64::MAX, f64::min);
        let (order, factor, weights, gains, rest) = Default::default();
        Self { deviations, smallest, varying, correlations, order, factor, weights, gains, rest }
            .factored()
    }

    fn factored(mut self) -> Result<Self, Error> {
        let (mut left, size) = (self.correlations.clone(), self.varying.len());
        let (mut open, mut columns): (Vec<usize>, Vec<Vec<f64>>) =
            ((0..size).rev().collect(), Vec::new());
        while let Some(&pivot) = open.iter().max_by(|&&a, &&b| left[a][a].total_cmp(&left[b][b]))
            && left[pivot][pivot] >= DETERMINED
        {
            let column: Vec<f64> =
                left[pivot].iter().map(|x| x / left[pivot][pivot].sqrt()).collect();
            open.retain(|&place| place != pivot);
            open.iter().for_each(|&place| add_multiple(&mut left[place], -column[place], &column));
            self.order.push(pivot);
            columns.push(column);
        }
        self.order.extend(&open);
        let in_order = |(step, column): (usize, &Vec<f64>)| {
            self.order[step..].iter().map(|&place| column[place]).collect()
        };
        self.factor = columns.iter().enumerate().map(in_order).collect();

        let mut white = vec![0.0; size];
        for place in 0..size {
            let unit: Vec<f64> = (0..size).map(|other| f64::from(other == place)).collect();
            self.whiten(&unit, &mut white);
            self.weights.push(white.iter().map(|weight| weight.abs()).collect());
        }
        self.gains = self.magnified(&vec![1.0; size]);
        for (&place, &gain) in open.iter().zip(&self.gains[self.factor.len()..]) {
            let worst = open.iter().map(|&other| left[place][other].abs()).fold(0.0, f64::max);
            ensure!(
                worst <= DETERMINED + TOLERANCE * gain * gain,
                "covariance",
                "it is not positive semidefinite"
            );
            self.rest.push(worst);
        }
        Ok(self)
    }

    /// The most that errors of these sizes in the standardised coordinates move the whitened ones.
    pub(super) fn magnified(&self, errors: &[f64]) -> Vec<f64> {
        let mut magnified = vec![0.0; errors.len()];
        self.weights
            .iter()
            .zip(errors)
            .for_each(|(weights, &error)| add_multiple(&mut magnified, error, weights));
        magnified
    }

    /// The share of the least variance that a sampler may have added to each.
    pub(super) fn jitter(&self) -> f64 {
        let share = JITTER[0] / (self.smallest * self.smallest);
        if share <= JITTER[1] { share.max(JITTER[0]) } else { JITTER[0] }
    }

    /// The most by which the sampler's correlations may differ from these.
    pub(super) fn error(&self) -> f64 {
        TOLERANCE + self.jitter()
    }

    /// How far that may move a whitened coordinate. It changes the variance by a share that may be
    /// large, and then the coordinate can be anything.
    pub(super) fn distortion(&self, step: usize) -> f64 {
        let share = self.error() * self.gains[step].powi(2);
        2.5 * share + 10.0 * share * share
    }

    /// The most variance that is left of a fixed coordinate.
    pub(super) fn variance_left(&self, step: usize) -> f64 {
        self.rest[step - self.rank()] + 2.0 * self.jitter() * self.gains[step].powi(2)
    }

    pub(super) fn rank(&self) -> usize {
        self.factor.len()
    }

    pub(super) fn is_diagonal(&self) -> bool {
        self.gains[..self.rank()].iter().all(|&gain| gain < 1.0 + 1e-9)
    }

    /// The place that was taken at some step.
    pub(super) fn pivot(&self, step: usize) -> usize {
        self.order[step]
    }

    /// Writes as many independent standard normals as the rank, and then what is left of each other
    /// coordinate.
    pub(super) fn whiten(&self, standard: &[f64], white: &mut [f64]) {
        white.iter_mut().zip(&self.order).for_each(|(x, &place)| *x = standard[place]);
        for (step, column) in self.factor.iter().enumerate() {
            let new = white[step] / column[0];
            add_multiple(&mut white[step..], -new, column);
            white[step] = new;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_sum_of_two_coordinates_is_fixed_by_them() {
        let rows: [&[f64]; 3] = [&[4.0, 0.0, 4.0], &[0.0, 9.0, 9.0], &[4.0, 9.0, 13.0]];
        let (covariance, mut white) = (Covariance::new(&rows, 3).unwrap(), [0.0; 3]);
        covariance.whiten(&[1.0, -2.0, (2.0 - 6.0) / 13f64.sqrt()], &mut white);
        assert!(covariance.rank() == 2 && white[2].abs() < 1e-12);
        assert_close(white[0].hypot(white[1]), 5f64.sqrt(), 1e-12);
    }
}
