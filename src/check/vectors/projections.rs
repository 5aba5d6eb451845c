//! Numbers that are read off each vector, and all have one law.

use crate::check::counts::{Edge, Keys, Partition, Split, float_key, key_float, stretches};
use crate::check::engine::Misfit;
use crate::error::Error;
use crate::fit::scan::Scan;
use crate::runner::Outcome;

/// The most that uniform numbers of 22 bits move a probability.
pub(super) const GRAIN: f64 = 1.0 / (1 << 22) as f64;
/// Blurs are rounded up to a power of this, so that few readings serve all numbers.
const BLUR_STEP: f64 = 1.2;

/// A law in standard deviations, with its cells.
pub(super) struct StandardLaw<'a> {
    split: &'a dyn Fn(f64) -> Split,
    partition: Partition,
}

impl<'a> StandardLaw<'a> {
    pub(super) fn new(split: &'a dyn Fn(f64) -> Split, draws: u64) -> Result<Self, Error> {
        let (keys, mut last) = (float_key(-64.0)..float_key(64.0), Split::START);
        let fine = Partition::new(Keys::Floats, keys, &[], draws, &|key| split(key_float(key)))?;
        let partition = fine.retaining(|split| {
            let outside = split.below.min(split.above);
            let is_kept = outside > GRAIN && last.until(split) >= (outside / 2.0).min(1.0 / 96.0);
            last = if is_kept { split } else { last };
            is_kept
        });
        Ok(Self { split, partition })
    }

    /// The counts of some numbers that have this law, each with its name and its blur.
    pub(super) fn of(&self, numbers: Vec<(String, f64)>) -> Result<Projections, Error> {
        let (mut partition, mut powers, mut columns) =
            (self.partition.clone(), Vec::new(), Vec::new());
        for (name, blur) in numbers {
            let power = blur.log(BLUR_STEP).ceil();
            if !powers.contains(&power) {
                let at =
                    |key, sign: f64| (self.split)(key_float(key) + sign * BLUR_STEP.powf(power));
                partition.admit(|key, _| {
                    Edge { low: at(key, -1.0), high: at(key, 1.0) }.widened(GRAIN)
                })?;
                powers.push(power);
            }
            columns.push((name, powers.iter().take_while(|&&other| other != power).count()));
        }
        Ok(Projections { counts: vec![0; columns.len() * partition.cells()], partition, columns })
    }
}

pub(super) struct Projections {
    partition: Partition,
    /// The name of each number, and the reading that has its blur.
    columns: Vec<(String, usize)>,
    counts: Vec<u64>,
}

impl Projections {
    pub(super) fn add(&mut self, numbers: &[f64]) {
        let (partition, counts, mut column) = (&self.partition, &mut *self.counts, 0);
        while column < numbers.len() {
            counts[column * partition.cells() + partition.cell(float_key(numbers[column]))] += 1;
            column += 1;
        }
    }

    /// For each number, the draws before each cell and in all.
    fn cumulated(&self) -> impl Iterator<Item = Vec<u64>> {
        self.counts.chunks(self.partition.cells()).map(|counts| {
            let mut before = vec![0];
            counts.iter().for_each(|count| before.push(before[before.len() - 1] + count));
            before
        })
    }

    pub(super) fn test(&self, name: &str, meaning: &str, tolerance: f64) -> Outcome {
        let (mut scan, partition) = (Scan::tolerating(tolerance), &self.partition);
        let events =
            [partition.sides(), partition.centres(), stretches(partition.cells())].concat();
        for ((name, reading), before) in self.columns.iter().zip(self.cumulated()) {
            for cells in &events {
                let (count, chance) =
                    (before[cells.end] - before[cells.start], partition.chance(*reading, cells));
                scan.count(count, before[partition.cells()], chance, || {
                    format!("{name}, in standard deviations, has {}", partition.describe(cells))
                });
            }
        }
        Outcome::new(name, meaning, Ok(vec![scan.finish("largest deviation")]))
    }

    /// That of numbers which are coordinates.
    pub(super) fn misfit(&self, rate: f64) -> Misfit {
        let (mut observed, mut anywhere, mut draws) = (0f64, 0f64, 0);
        for before in self.cumulated() {
            let [at_cuts, resolution] = self.partition.misfit(&before);
            (observed, anywhere) = (observed.max(at_cuts), anywhere.max(at_cuts + resolution));
            draws = before[self.partition.cells()];
        }
        let of = "the probability that a given coordinate lies in any interval";
        Misfit::new(observed, draws, rate, of).plus(anywhere - observed)
    }
}
