//! Old runs against new ones, as plots.

use super::comparison::Comparison;
use super::{same, sample};
use crate::report::plot::{Axis, Ink, Mark, Plot, Point};
use crate::report::{Report, Status};
use crate::stat_test::Number;

/// The most outputs that are drawn, and the most steps in a curve.
const MOST_PLOTS: usize = 200;
const MOST_STEPS: usize = 400;
/// The share of runs at each end that may lie beyond the axis.
const OUTLIERS: f64 = 0.002;

impl Comparison {
    /// The old and the new distribution function of each output, up to 200. Those that failed in the
    /// `report` of this comparison come first, and then those whose functions are furthest apart.
    pub fn plots(&self, report: &Report) -> Vec<Plot> {
        // The report has a test for each shared output, in their order.
        let outputs = same::shared(&self.old, &self.new).into_iter().zip(report.tests());
        let mut outputs: Vec<_> = outputs
            .map(|((name, sides), test)| {
                (test.status() == Status::Failed, same::distance(sides), name, sides)
            })
            .collect();
        outputs.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
        outputs.truncate(MOST_PLOTS);
        outputs
            .into_iter()
            .map(|(has_changed, _, name, sides)| distributions(name, sides, has_changed))
            .collect()
    }
}

fn distributions(name: &str, sides: [&[f64]; 2], has_changed: bool) -> Plot {
    let drawable = sides.map(|side| {
        sample::sorted(&side.iter().copied().filter(|x| x.abs() < 1e100).collect::<Vec<_>>())
    });
    let ends = drawable.iter().flat_map(|side| {
        let inner = &side[(OUTLIERS * side.len() as f64) as usize..];
        [inner.first(), inner.iter().rev().nth(side.len() - inner.len())].into_iter().flatten()
    });
    let (ink, colour) = if has_changed { (Ink::Failure, "red") } else { (Ink::Sample, "blue") };
    let marks = [(0, Ink::Expected), (1, ink)]
        .map(|(side, ink)| Mark::Line(ink, steps(&drawable[side], sides[side].len())));
    let [old, new] = sides.map(|side| {
        let (mean, sd) = sample::mean_and_sd(side);
        format!(
            "{} runs of mean {} and standard deviation {}",
            side.len(),
            Number(mean),
            Number(sd)
        )
    });
    let finding = if has_changed { "It has changed." } else { "No change was proved." };
    let caption = format!("{finding} Old, in grey: {old}. New, in {colour}: {new}.");
    let (x, y) =
        (Axis::over("value", ends.copied()), Axis::over("share of runs below", [0.0, 1.0]));
    Plot::new(name, caption, x.padded(), y.padded(), marks.into())
}

/// The staircase of sorted values, which are some or all of those of so many runs.
fn steps(sorted: &[f64], runs: usize) -> Vec<Point> {
    let stride = sorted.len().div_ceil(MOST_STEPS).max(1);
    let (mut points, mut share) = (vec![(f64::NEG_INFINITY, 0.0)], 0.0);
    for stretch in sorted.chunks(stride) {
        let value = stretch[stretch.len() / 2];
        points.push((value, share));
        share += stretch.len() as f64 / runs as f64;
        points.push((value, share));
    }
    points.push((f64::INFINITY, share));
    points
}
