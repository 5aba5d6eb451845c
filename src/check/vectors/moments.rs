//! Means, variances and correlations of standardised coordinates.
//!
//! Each bound is Chernoff's for normal coordinates. Those of a sphere have thinner tails, so it
//! holds for them too.

use super::covariance::Covariance;
use super::{BLUR, add_multiple};
use crate::check::probe::{Counter, Probe};
use crate::check::run::{Rule, Run, frames, rough, tests};
use crate::error::Error;
use crate::fit::evidence::{Strongest, Sums};
use crate::kernel::simd::vectorised;
use crate::law::special::deviance;
use crate::stat_test::{Number, Statistic};
use std::sync::Arc;

/// What the moments should be.
pub(super) struct Moments {
    /// The number, mean and standard deviation of each coordinate.
    axes: Vec<(usize, f64, f64)>,
    correlations: Vec<Vec<f64>>,
    /// The most variance that one coordinate has, given another that it is not correlated with.
    given_another: f64,
    /// The most that rounding moves a standardised coordinate.
    blur: f64,
}

impl Moments {
    pub(super) fn on_sphere(dimensions: usize) -> Self {
        let d = dimensions as f64;
        let axes = (0..dimensions).map(|axis| (axis, 0.0, d.powf(-0.5))).collect();
        let correlations = vec![vec![0.0; dimensions]; dimensions];
        Self { axes, correlations, given_another: d / (d - 1.0), blur: BLUR }
    }

    pub(super) fn of_normal(mean: &[f64], covariance: &Covariance, blur: f64) -> Self {
        let axes =
            covariance.varying.iter().map(|&axis| (axis, mean[axis], covariance.deviations[axis]));
        Self {
            axes: axes.collect(),
            correlations: covariance.correlations.clone(),
            given_another: 1.0,
            blur,
        }
    }

    /// Tests so many vectors, which `next` writes in standard deviations from the mean.
    pub(super) fn stage(
        self,
        run: &mut Run,
        rule: Rule,
        vectors: u64,
        next: &mut dyn FnMut(&mut [f64]) -> Result<(), String>,
    ) -> Result<(), Error> {
        let (len, law) = (self.axes.len(), Arc::new(self));
        run.counting("vectors", len as u64);
        run.note(format!(
            "the smallest error that {vectors} vectors can show is about {} in a correlation, or as \
             many standard deviations in a mean",
            rough(run.deviations() / (vectors as f64).sqrt() + 3.0 * law.blur)
        ));
        let probe = |name, part, meaning| {
            let products =
                vec![0.0; if part == Part::Correlations { len * (len - 1) / 2 } else { 0 }];
            let (law, sums) = (law.clone(), vec![Sums::default(); len]);
            let counter = Summed { law, part, count: 0.0, sums, products, vector: vec![0.0; len] };
            Probe::framed(name, (vectors, len), counter, meaning)
        };
        let mut tests = tests()
            .with(probe("means", Part::Means, "A coordinate has the wrong mean."))
            .with(probe("variances", Part::Variances, "A coordinate has the wrong variance."));
        if len > 1 {
            tests.add(probe(
                "correlations",
                Part::Correlations,
                "Two coordinates have the wrong correlation.",
            ));
        }
        let mut vector = vec![0.0; len];
        let mut fill = frames(len, |frame| {
            next(&mut vector)?;
            frame
                .iter_mut()
                .zip(&vector)
                .for_each(|(word, x)| *word = x.clamp(-1e100, 1e100).to_bits());
            Ok(())
        });
        run.stage(Some(rule), tests, &mut fill)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Means,
    Variances,
    Correlations,
}

#[derive(Clone)]
struct Summed {
    law: Arc<Moments>,
    part: Part,
    count: f64,
    sums: Vec<Sums>,
    /// The lower triangle of the sums of products, by rows.
    products: Vec<f64>,
    vector: Vec<f64>,
}

impl Summed {
    /// A sum, less what rounding could have added to its terms by moving each `gain` blurs.
    fn beyond_blur(&self, sum: f64, gain: f64) -> f64 {
        (sum.abs() - self.count * gain * self.law.blur * (1.0 + self.law.blur)).max(0.0)
    }

    fn correlations(&self, strongest: &mut Strongest) {
        let pairs = (0..self.sums.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        for ((i, j), &product) in pairs.zip(&self.products) {
            // Given one coordinate, what it does not predict of the other is a fresh normal variate.
            let (due, squares) = (self.law.correlations[i][j], self.sums[i].squares);
            let variance = (1.0 - due * due).max(1e-12) * self.law.given_another * squares;
            let sums =
                Sums { sum: self.beyond_blur(product - due * squares, 4.0), squares: variance };
            strongest.consider(sums.asymmetry(), || {
                let seen = product / (squares * self.sums[j].squares).sqrt();
                let [i, j] = [i, j].map(|place| self.law.axes[place].0);
                format!(
                    "that of coordinates {i} and {j} is {}, expected {}",
                    Number(seen),
                    Number(due)
                )
            });
        }
    }
}

impl Counter for Summed {
    fn add(&mut self, frame: &[u64]) {
        let (vector, sums, mut axis) = (&mut *self.vector, &mut *self.sums, 0);
        while axis < frame.len() {
            vector[axis] = f64::from_bits(frame[axis]);
            sums[axis].add(vector[axis]);
            axis += 1;
        }
        self.count += 1.0;
        if self.part == Part::Correlations {
            vectorised!({
                let (products, mut start) = (&mut *self.products, 0);
                for row in 1..vector.len() {
                    add_multiple(&mut products[start..start + row], vector[row], vector);
                    start += row;
                }
            });
        }
    }

    fn statistics(&self) -> Result<Vec<Statistic>, Error> {
        let (mut strongest, n) = (Strongest::default(), self.count);
        for (&Sums { sum, squares }, &(axis, mean, deviation)) in
            self.sums.iter().zip(&self.law.axes)
        {
            if self.part == Part::Means {
                // By symmetry alone, so that a wrong variance is not taken for a wrong mean.
                strongest.consider(
                    Sums { sum: self.beyond_blur(sum, 1.0), squares }.asymmetry(),
                    || {
                        let (side, error) =
                            (if sum > 0.0 { "high" } else { "low" }, deviation * sum.abs() / n);
                        format!(
                            "that of coordinate {axis} should be {}, and is too {side} by {}",
                            Number(mean),
                            rough(error)
                        )
                    },
                );
            } else if self.part == Part::Variances {
                let squares_at_best = n + self.beyond_blur(squares - n, 2.0).copysign(squares - n);
                strongest.consider(deviance(n, squares_at_best.max(1e-300)) / 2.0, || {
                    let (seen, due) = (deviation * deviation * squares / n, deviation * deviation);
                    format!(
                        "that of coordinate {axis} is {}, expected {}",
                        Number(seen),
                        Number(due)
                    )
                });
            }
        }
        if self.part == Part::Correlations {
            self.correlations(&mut strongest);
        }
        let most = if self.part == Part::Means { n / 2.0 } else { f64::INFINITY };
        Ok(vec![strongest.finish("largest deviation", most)])
    }
}
