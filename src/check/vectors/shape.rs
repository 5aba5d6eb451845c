//! Whether vectors look the same in every direction.
//!
//! If they do, their projections on all lines have one law, their angles in all planes are uniform,
//! and their signs are coin tosses.

use super::dot;
use super::projections::{GRAIN, Projections, StandardLaw};
use crate::check::counts::{members, odd_counts};
use crate::error::Error;
use crate::fit::scan::{Chance, Scan};
use crate::runner::Outcome;
use crate::stat_test::Statistic;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

const LAGS: usize = 2;
/// The coordinates whose signs are counted together.
const WINDOW: usize = 10;
/// About the most planes that are looked at: all, in up to 100 dimensions.
const MOST_PLANES: usize = 10_000;

/// The counts of projections on diagonals and on earlier vectors, of angles and of signs.
pub(super) struct Shape {
    names: Vec<String>,
    /// For each coordinate, the most probability that lies within its blur of a line.
    slacks: Vec<f64>,
    diagonals: Projections,
    lags: Projections,
    /// The directions of the last vectors, the latest first.
    earlier: [Vec<f64>; LAGS],
    scratch: Vec<f64>,
    planes: Vec<(usize, usize)>,
    /// The sixteenths of a turn in each plane: by whether it is near an axis, which axis is nearer,
    /// and the two signs.
    angles: Vec<[u64; 16]>,
    /// The patterns of signs in each run of a few coordinates.
    signs: Vec<[u64; 1 << WINDOW]>,
}

impl Shape {
    /// For coordinates of variance 1, each with its name and the most that rounding moves it.
    pub(super) fn new(
        law: &StandardLaw<'_>,
        coordinates: Vec<(String, f64)>,
    ) -> Result<Self, Error> {
        let (names, blurs): (Vec<String>, Vec<f64>) = coordinates.into_iter().unzip();
        let (d, along_any_line) = (names.len(), dot(&blurs, &blurs).sqrt());
        let difference = |j: usize| {
            (format!("{} less {}", names[j - 1], names[j]), blurs[j - 1].hypot(blurs[j]))
        };
        let sum = ("the sum of all coordinates".into(), along_any_line);
        let lag =
            |lag| (format!("the part of a vector along the one {lag} before it"), along_any_line);
        let axis: Vec<f64> = (0..d).map(|axis| f64::from(axis == 0)).collect();
        let reach = MOST_PLANES / d;
        let planes: Vec<_> =
            (0..d).flat_map(|j| (j.saturating_sub(reach)..j).map(move |i| (i, j))).collect();
        Ok(Self {
            slacks: blurs.iter().map(|blur| 2.0 * blur + GRAIN).collect(),
            diagonals: law.of([sum].into_iter().chain((1..d).map(difference)).collect())?,
            lags: law.of((1..=LAGS).map(lag).collect())?,
            earlier: std::array::from_fn(|_| axis.clone()),
            scratch: axis,
            angles: vec![[0; 16]; planes.len()],
            signs: vec![[0; 1 << WINDOW]; d.div_ceil(WINDOW)],
            planes,
            names,
        })
    }

    pub(super) fn add(&mut self, vector: &[f64]) {
        self.scratch[0] = vector.iter().sum::<f64>() / (vector.len() as f64).sqrt();
        for (difference, two) in self.scratch[1..].iter_mut().zip(vector.windows(2)) {
            *difference = (two[0] - two[1]) * FRAC_1_SQRT_2;
        }
        self.diagonals.add(&self.scratch);
        self.lags.add(&self.earlier.each_ref().map(|earlier| dot(vector, earlier)));
        let length = dot(vector, vector).sqrt();
        if length.is_normal() {
            self.earlier.rotate_right(1);
            self.earlier[0].iter_mut().zip(vector).for_each(|(unit, x)| *unit = x / length);
        }
        let (planes, counts, mut plane) = (&*self.planes, &mut *self.angles, 0);
        while plane < planes.len() {
            let (x, y) = (vector[planes[plane].0], vector[planes[plane].1]);
            let (x2, y2) = (x * x, y * y);
            // The square of tan 22.5° is 3 − 2√2.
            let is_axial = (x2 < (3.0 - 2.0 * SQRT_2) * y2) | (y2 < (3.0 - 2.0 * SQRT_2) * x2);
            let sector = 8 * is_axial as usize + 4 * (x2 < y2) as usize + 2 * (x < 0.0) as usize;
            counts[plane][sector + (y < 0.0) as usize] += 1;
            plane += 1;
        }
        for (counts, run) in self.signs.iter_mut().zip(vector.chunks(WINDOW)) {
            counts[run.iter().rfold(0, |pattern, &x| 2 * pattern + (x >= 0.0) as usize)] += 1;
        }
    }

    pub(super) fn tests(&self, tolerance: f64) -> Vec<Outcome> {
        let meaning = "Some directions are favoured: the coordinates depend on each other wrongly.";
        let mut tests = Vec::new();
        if self.names.len() > 1 {
            tests.push(self.diagonals.test("diagonals", meaning, tolerance));
            tests.push(Outcome::new("angles", meaning, Ok(vec![self.of_angles(tolerance)])));
            tests.push(Outcome::new("signs", meaning, Ok(vec![self.of_signs(tolerance)])));
        }
        tests.push(self.lags.test(
            "independence(directions)",
            "A vector depends on an earlier one.",
            tolerance,
        ));
        tests
    }

    fn of_angles(&self, tolerance: f64) -> Statistic {
        let mut scan = Scan::tolerating(tolerance);
        for (&(i, j), counts) in self.planes.iter().zip(&self.angles) {
            let about =
                |share| Chance::exactly(share).widened(4.0 * self.slacks[i].max(self.slacks[j]));
            let (total, [i, j]) = (counts.iter().sum(), [i, j].map(|axis| &self.names[axis]));
            scan.count(counts[8..].iter().sum(), total, about(0.5), || {
                format!(
                    "a direction nearer to an axis than to a diagonal, in the plane of {i} and {j}"
                )
            });
            for (sector, &count) in counts.iter().enumerate() {
                scan.count(count, total, about(1.0 / 16.0), || {
                    let angle: f64 = [33.75, 56.25, 11.25, 78.75][sector / 4];
                    let angle = [angle, 360.0 - angle, 180.0 - angle, 180.0 + angle][sector % 4];
                    format!(
                        "an angle from {}° to {}° in the plane of {i} and {j}",
                        angle - 11.25,
                        angle + 11.25
                    )
                });
            }
        }
        scan.finish("largest deviation")
    }

    fn of_signs(&self, tolerance: f64) -> Statistic {
        let mut scan = Scan::tolerating(tolerance);
        for ((names, slacks), counts) in
            self.names.chunks(WINDOW).zip(self.slacks.chunks(WINDOW)).zip(&self.signs)
        {
            let (total, odd) = (counts.iter().sum(), odd_counts(&counts[..1 << names.len()]));
            for (mask, &count) in odd.iter().enumerate().skip(1) {
                let slack = (0..names.len())
                    .filter(|axis| mask >> axis & 1 == 1)
                    .map(|axis| slacks[axis])
                    .sum();
                scan.count(count, total, Chance::exactly(0.5).widened(slack), || {
                    let names: Vec<&str> =
                        members(0, mask).into_iter().map(|axis| &*names[axis]).collect();
                    format!("an odd number are positive of {}", names.join(", "))
                });
            }
        }
        scan.finish("largest deviation")
    }
}
