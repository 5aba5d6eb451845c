//! A sample against the law that it should follow.

use super::{Axis, CONFIDENCE, DEVIATIONS, Ink, Mark, Plot, Point, band, checked};
use crate::error::{Error, ensure_within};
use crate::fit::{Cdf, split_at_each};
use crate::law::{KolmogorovSmirnov, Law};
use crate::stat_test::Number;
use num_traits::Float;

/// The most points of a curve. More would share their pixels.
const MOST_POINTS: usize = 1000;

/// The counts in `bins` equal bins, against those that `law` expects.
///
/// # Errors
///
/// If the sample is empty or not finite, `law` does not rise from 0 to 1, or there are not from 1
/// to 200 bins.
pub fn histogram<T: Float, Kind>(
    sample: &[T],
    bins: usize,
    law: impl Cdf<Kind>,
) -> Result<Plot, Error> {
    let values = checked(sample, 1)?;
    let Axis { low, high, .. } = Axis::over("", values.iter().copied());
    histogram_over(&values, (low, high), bins, law)
}

pub(super) fn histogram_over<Kind>(
    values: &[f64],
    (low, high): Point,
    bins: usize,
    law: impl Cdf<Kind>,
) -> Result<Plot, Error> {
    ensure_within("bins", bins, 1..=200)?;
    let mut counts = vec![0.0; bins];
    for x in values {
        counts[(((x - low) / (high - low) * bins as f64) as usize).min(bins - 1)] += 1.0;
    }
    bars(counts, (low, high), law)
}

/// The histogram of values that have been counted, in equal bins from `low` to `high`.
pub(super) fn bars<Kind>(
    counts: Vec<f64>,
    (low, high): Point,
    law: impl Cdf<Kind>,
) -> Result<Plot, Error> {
    let (bins, n) = (counts.len(), counts.iter().sum::<f64>());
    let edges: Vec<f64> = (0..=bins).map(|i| low + (high - low) * i as f64 / bins as f64).collect();
    let below = split_at_each(&edges, &law)?;
    let (mut marks, mut steps) = (Vec::new(), Vec::new());
    for (bin, &count) in counts.iter().enumerate() {
        let share = (below[bin + 1].0 - below[bin].0).max(0.0);
        let spread = DEVIATIONS * (n * share * (1.0 - share)).sqrt();
        steps.extend([edges[bin], edges[bin + 1]].map(|x| (x, n * share, spread)));
        marks.push(Mark::Block(Ink::Faint, (edges[bin], 0.0), (edges[bin + 1], count)));
    }
    marks.push(band(steps.iter().map(|&(x, mean, spread)| (x, mean - spread, mean + spread))));
    marks.push(Mark::Line(Ink::Expected, steps.iter().map(|&(x, mean, _)| (x, mean)).collect()));
    let tops = steps.iter().map(|&(_, mean, spread)| mean + spread).chain(counts);
    let y = Axis::over("count", tops.map(|top| 1.05 * top).chain([0.0]));
    let caption =
        format!("{n} values in {bins} bins. About 19 bars in 20 should end inside the band.");
    Ok(Plot::new("Histogram", caption, Axis::over("value", [low, high]), y, marks))
}

/// The quantile-quantile plot: the sorted sample against the quantiles of `law`.
///
/// # Errors
///
/// If the sample is empty or not finite, or `law` does not rise from 0 to 1.
pub fn quantiles<T: Float, Kind>(sample: &[T], law: impl Cdf<Kind>) -> Result<Plot, Error> {
    let (values, _) = sorted(sample, &law)?;
    let (n, span) = (values.len(), Axis::over("", values.iter().copied()));
    let quantile = |level: f64| {
        let reaches = |x: f64| law.split_at(x).0 >= level;
        let (mut low, mut high) = (span.low, span.high);
        while (reaches(low) || !reaches(high)) && high - low < 1e100 {
            let width = high - low;
            (low, high) =
                (low - width * f64::from(reaches(low)), high + width * f64::from(!reaches(high)));
        }
        for _ in 0..60 {
            let middle = (low + high) / 2.0;
            *(if reaches(middle) { &mut high } else { &mut low }) = middle;
        }
        high
    };
    let points: Vec<Point> =
        ranks(n).map(|i| (quantile((i as f64 + 0.5) / n as f64), values[i])).collect();
    let axis = |label| Axis::over(label, points.iter().flat_map(|&(x, y)| [x, y])).padded();
    let (x, y) = (axis("quantile of the law"), axis("quantile of the sample"));
    let diagonal = Mark::Line(Ink::Expected, vec![(x.low, x.low), (x.high, x.high)]);
    let marks = vec![diagonal, Mark::Dots(Ink::Sample, points, 3.0)];
    let caption = format!("{n} values. A sample from the law follows the diagonal.");
    Ok(Plot::new("Quantiles", caption, x, y, marks).square())
}

/// The empirical distribution function, in the Kolmogorov-Smirnov band around that of `law`.
///
/// # Errors
///
/// As [`quantiles`].
pub fn cdf<T: Float, Kind>(sample: &[T], law: impl Cdf<Kind>) -> Result<Plot, Error> {
    let Staircase { corners, limit, caption, .. } = Staircase::new(sample, &law)?;
    let x = Axis::over("value", corners.iter().map(|corner| corner.0));
    let grid: Vec<f64> =
        (0..=200).map(|i| x.low + (x.high - x.low) * f64::from(i) / 200.0).collect();
    let truth: Vec<Point> =
        grid.iter().zip(split_at_each(&grid, &law)?).map(|(&x, (p, _))| (x, p)).collect();
    let marks = vec![
        band(truth.iter().map(|&(x, p)| (x, p - limit, p + limit))),
        Mark::Line(Ink::Expected, truth),
        Mark::Line(Ink::Sample, corners.iter().map(|&(x, share, _)| (x, share)).collect()),
    ];
    Ok(Plot::new(
        "Distribution function",
        caption,
        x,
        Axis::over("share up to the value", [0.0, 1.0]),
        marks,
    ))
}

/// The empirical distribution function less that of `law`, in the Kolmogorov-Smirnov band. It
/// shows what [`cdf`] is too coarse for in a large sample.
///
/// # Errors
///
/// As [`quantiles`].
pub fn cdf_difference<T: Float, Kind>(sample: &[T], law: impl Cdf<Kind>) -> Result<Plot, Error> {
    let Staircase { corners, distance, limit, caption } = Staircase::new(sample, &law)?;
    let x = Axis::over("value", corners.iter().map(|corner| corner.0));
    let reach = 1.15 * distance.max(limit);
    let marks = vec![
        band([x.low, x.high].into_iter().map(|x| (x, -limit, limit))),
        Mark::Line(Ink::Expected, vec![(x.low, 0.0), (x.high, 0.0)]),
        Mark::Line(Ink::Sample, corners.iter().map(|&(x, share, p)| (x, share - p)).collect()),
    ];
    let y = Axis::over("sample less law", [-reach, reach]);
    Ok(Plot::new("Error of the distribution function", caption, x, y, marks))
}

/// An empirical distribution function.
struct Staircase {
    /// A value, the share of the sample up to it, and the law's.
    corners: Vec<(f64, f64, f64)>,
    /// The Kolmogorov-Smirnov distance, and its critical value.
    distance: f64,
    limit: f64,
    caption: String,
}

impl Staircase {
    fn new<T: Float, Kind>(sample: &[T], law: &impl Cdf<Kind>) -> Result<Self, Error> {
        let (values, shares) = sorted(sample, law)?;
        let n = values.len();
        let step =
            |i: usize| [i, i + 1].map(|below| (values[i], below as f64 / n as f64, shares[i]));
        let distance =
            (0..n).flat_map(step).map(|(_, share, p)| (share - p).abs()).fold(0.0, f64::max);
        let limit = KolmogorovSmirnov::new(n as u64)?.critical_value(CONFIDENCE)?;
        let caption = format!(
            "{n} values, at most {} from the law. Of 20 sound samples, 19 stay inside the band \
             of ±{}.",
            Number(distance),
            Number(limit)
        );
        Ok(Self { corners: ranks(n).flat_map(step).collect(), distance, limit, caption })
    }
}

/// A sample in rising order, and the law's distribution function at each value.
fn sorted<T: Float, Kind>(
    sample: &[T],
    law: &impl Cdf<Kind>,
) -> Result<(Vec<f64>, Vec<f64>), Error> {
    let mut values = checked(sample, 1)?;
    values.sort_unstable_by(f64::total_cmp);
    let shares = split_at_each(&values, law)?.into_iter().map(|(below, _)| below).collect();
    Ok((values, shares))
}

/// Evenly spread ranks among `n`, with the first and the last.
fn ranks(n: usize) -> impl Iterator<Item = usize> {
    let count = n.min(MOST_POINTS) as u64;
    (0..count).map(move |i| (i * (n as u64 - 1) / (count - 1).max(1)) as usize)
}
