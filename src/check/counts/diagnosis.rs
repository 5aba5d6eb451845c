//! Whether a misfit is one of location or spread.
//!
//! The quantiles of the sample are fitted by a straight line in those of the distribution. This
//! only words a failure that other statistics have proved, so its thresholds decide no verdict.

use super::Partition;
use crate::check::engine::rough;

/// The quantiles compared are those at 1/20, 2/20, … 19/20.
const PARTS: u32 = 20;
/// And these from either end, so that a heavy tail is not taken for a wide spread.
const OUTER: [f64; 2] = [0.015, 0.02];
/// A distribution with so few values that fewer quantiles lie between its cuts has no diagnosis.
const FEWEST: usize = 12;

/// One level, with the quantiles there as distances from the first cut.
struct Quantile {
    level: f64,
    expected: f64,
    observed: f64,
}

/// Words for the shift and stretch that explain most of a misfit, if there are such.
///
/// `before` has the number of keys before each cell, and in all. The `first` few keys serve where
/// the cells are too coarse for the sample, as when all of it lies in the last.
pub(super) fn shift_and_stretch(
    partition: &Partition,
    before: &[u64],
    first: &[u64],
) -> Option<String> {
    let (quantiles, draws) = quantiles(partition, before, first);
    if quantiles.len() < FEWEST {
        return None;
    }
    // In units of half the distance between the outer quantiles, from the middle one.
    let centre = quantiles[quantiles.len() / 2].expected;
    let unit = (quantiles[quantiles.len() - 1].expected - quantiles[0].expected) / 2.0;
    let point = |near: &[Quantile]| {
        let Quantile { level, expected, observed } = near[1];
        let slope = (near[2].expected - near[0].expected) / unit / (near[2].level - near[0].level);
        let weight = draws / (level * (1.0 - level) * slope * slope);
        [(expected - centre) / unit, (observed - centre) / unit, weight]
    };
    let points: Vec<[f64; 3]> = quantiles.windows(3).map(point).collect();
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        points.iter().map(|&[x, y, weight]| weight * term(x, y)).sum()
    };
    let [mean_x, mean_y] = [sum(&|x, _| x), sum(&|_, y| y)].map(|total| total / sum(&|_, _| 1.0));
    let stretch = sum(&|x, y| (x - mean_x) * (y - mean_y)) / sum(&|x, _| (x - mean_x).powi(2));
    let shift = mean_y - stretch * mean_x;

    let misfit = sum(&|x, y| (y - x).powi(2));
    let remainder = sum(&|x, y| ((y - shift) / stretch - x).powi(2));
    if !(stretch > 0.0 && misfit > 100.0 && remainder < misfit / 8.0) {
        return None;
    }
    let (location, spread) = (
        format!("the values are {}", shifted(shift * unit)),
        format!("the spread is {}", stretched(stretch)),
    );
    let (moved, stretched) = (shift.abs() / stretch.max(1.0), stretch.ln().abs());
    Some(match (moved > stretched / 4.0, stretched > moved.min(1.0) / 4.0) {
        (true, true) => format!("{location}, and {spread}"),
        (true, false) => location,
        (false, _) => spread,
    })
}

/// Words for values that lie `shift` above their place.
pub(crate) fn shifted(shift: f64) -> String {
    format!("too {} by about {}", if shift > 0.0 { "high" } else { "low" }, rough(shift.abs()))
}

/// Words for a spread that is `stretch` times what it should be.
pub(crate) fn stretched(stretch: f64) -> String {
    match stretch {
        ..0.5 => format!("about {} times too narrow", rough(1.0 / stretch)),
        ..1.0 => {
            format!("about {}% too narrow", rough(100.0 - 100.0 * stretch))
        }
        ..2.0 => {
            format!("about {}% too wide", rough(100.0 * stretch - 100.0))
        }
        _ => format!("about {} times too wide", rough(stretch)),
    }
}

/// The quantiles that lie between two cuts, and the fewest draws on which any of them rests.
fn quantiles(partition: &Partition, before: &[u64], first: &[u64]) -> (Vec<Quantile>, f64) {
    let (cuts, mut draws) = (partition.cuts(), before[partition.cells()] as f64);
    let expected: Vec<f64> = partition.splits().iter().map(|split| split.below).collect();
    let observed: Vec<f64> = before.iter().map(|&count| count as f64 / draws).collect();
    let mut sorted = first.to_vec();
    sorted.sort_unstable();
    let place = |key| partition.keys().distance(cuts[0], key);
    // The quantile by interpolation in its cell, and whether that cell is fine enough.
    let interpolated = |shares: &[f64], level: f64| {
        let cell = shares.partition_point(|&share| share <= level).checked_sub(1)?;
        let (low, high) = (*cuts.get(cell.checked_sub(1)?)?, *cuts.get(cell)?);
        let share = shares[cell + 1] - shares[cell];
        let quantile = place(low) + (place(high) - place(low)) * ((level - shares[cell]) / share);
        Some((quantile, share < 0.02 || high - low == 1))
    };
    let quantile = |level| {
        let (expected, _) = interpolated(&expected, level)?;
        let observed = match interpolated(&observed, level) {
            Some((observed, true)) => observed,
            _ if level.min(1.0 - level) < 0.5 / f64::from(PARTS) => return None,
            _ => {
                draws = sorted.len() as f64;
                place(*sorted.get((level * draws) as usize)?)
            }
        };
        Some(Quantile { level, expected, observed })
    };
    let parts = (1..PARTS).map(|part| f64::from(part) / f64::from(PARTS));
    let levels = OUTER.into_iter().chain(parts).chain(OUTER.into_iter().rev().map(|p| 1.0 - p));
    (levels.filter_map(quantile).collect(), draws)
}
