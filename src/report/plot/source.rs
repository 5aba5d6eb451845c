//! The pictures of a source, in the values that its user knows.

use super::fit::{bars, histogram_over};
use super::{Axis, Mark, Plot, Point, autocorrelation, cdf_difference, if_whole, pairs, triples};
use crate::source::{Alphabet, Format, Legend, Source};

/// The most values, from the next, and the fewest, that are pictured.
const MOST_VALUES: usize = 4096;
const FEWEST_VALUES: usize = 64;
/// The most possible values that each get a bar, and whose counts are listed too.
const MOST_FACES: u64 = 200;
const MOST_LISTED: usize = 20;
const BINS: usize = 20;
const LAGS: usize = 32;
/// An axis cannot tell its ticks apart if it is shorter than this share of its ends.
const SHORTEST_AXIS: f64 = 1e-4;

/// Pictures of the next few thousand values of a source, which it does not consume: their
/// histogram, distribution function, autocorrelation, pairs and triples. Up to 200 possible values,
/// such as the faces of a die, get a bar each and no distribution function.
///
/// There are none if the source has fewer than 64 values, or fails. Its error is then left for
/// the next reader.
pub fn preview(source: &mut Source<'_>) -> Vec<Plot> {
    let (draws, units) = source.preview(MOST_VALUES).unwrap_or_default();
    if draws.len() < FEWEST_VALUES {
        return Vec::new();
    }
    let (alphabet, (low, high)) = (source.alphabet(), ends(source.alphabet()));
    let mut plots = Vec::new();
    if has_faces(alphabet) {
        let mut counts = vec![0; alphabet.max() as usize + 1];
        draws.iter().for_each(|&draw| counts[draw as usize] += 1);
        plots.extend(faces(alphabet, &counts));
    } else {
        let values: Vec<f64> = units.iter().map(|unit| low + (high - low) * unit).collect();
        plots.extend(histogram_over(&values, (low, high), BINS, uniform((low, high))));
        plots.extend(cdf_difference(&values, uniform((low, high))));
    }
    // Filler bits would dilute a correlation, but keep dots from covering each other.
    let draws: Vec<f64> = draws.iter().map(|&draw| draw as f64).collect();
    plots.extend(autocorrelation(&draws, LAGS));
    plots.extend(pairs(&units).map(|plot| in_values(plot, alphabet)));
    plots.extend(triples(&units));
    plots
}

/// What `run` makes of a source, and the pictures of [`preview`]. If each possible value has a bar,
/// that counts all the values which `run` consumed.
///
/// ```
/// use rngauge::{Battery, FileOptions, plot};
///
/// let text = "1 2 3 4 5 6 6 ".repeat(1000);
/// let mut rolls = FileOptions::new().read(text.as_bytes())?;
/// let battery = Battery::small_sample(&rolls).expect("7,000 values are few");
/// let (report, pictures) = plot::observe(&mut rolls, |rolls| battery.run(rolls));
/// assert!(pictures[0].caption().contains("5: 1000, 6: 2000"));
/// # Ok::<(), rngauge::Error>(())
/// ```
pub fn observe<'a, T>(
    source: &mut Source<'a>,
    run: impl FnOnce(&mut Source<'a>) -> T,
) -> (T, Vec<Plot>) {
    let (mut plots, alphabet) = (preview(source), source.alphabet());
    if has_faces(alphabet) {
        source.begin_census();
    }
    let outcome = run(source);
    if let Some(counted) = source.end_census().and_then(|counts| faces(alphabet, &counts)) {
        plots.splice(..plots.len().min(1), [counted]);
    }
    (outcome, plots)
}

fn has_faces(alphabet: Alphabet) -> bool {
    alphabet.max() < MOST_FACES
}

/// The ends of the axis of values, on which an integer stands in the middle of its stretch. Raw
/// bytes, and values too far from 0 for their range, run from 0 to 1.
fn ends(alphabet: Alphabet) -> Point {
    let (low, high) = match alphabet.legend {
        Legend::Integers { first } => (first as f64 - 0.5, first as f64 - 0.5 + alphabet.size()),
        Legend::Floats { low, high } => (low, high),
    };
    let is_legible = high - low > SHORTEST_AXIS * low.abs().max(high.abs());
    if is_legible && alphabet.format != Format::BYTES { (low, high) } else { (0.0, 1.0) }
}

fn uniform((low, high): Point) -> impl Fn(f64) -> f64 {
    move |x| ((x - low) / (high - low)).clamp(0.0, 1.0)
}

/// The axis of values, whose ticks are whole if the values are.
fn axis(label: &'static str, alphabet: Alphabet) -> Axis {
    let (low, high) = ends(alphabet);
    let axis = Axis::over(label, [low, high]);
    let are_whole = matches!(alphabet.legend, Legend::Integers { .. }) && low != 0.0;
    // Adding zero drops the sign of −0.
    if are_whole && has_faces(alphabet) {
        axis.ticks(|x| if_whole(x, x.round() + 0.0))
    } else {
        axis
    }
}

/// A bar for each possible value, unless none was counted.
fn faces(alphabet: Alphabet, counts: &[u64]) -> Option<Plot> {
    let total: u64 = counts.iter().sum();
    let heights = counts.iter().map(|&count| count as f64).collect();
    let plot = bars(heights, ends(alphabet), uniform(ends(alphabet))).ok().filter(|_| total > 0)?;
    let each = (0..).zip(counts).map(|(draw, count)| format!("{}: {count}", alphabet.value(draw)));
    let list = match counts.len() {
        ..=MOST_LISTED => format!(" ({})", each.collect::<Vec<_>>().join(", ")),
        _ => String::new(),
    };
    let caption = format!("{total} values{list}. About 19 bars in 20 should end inside the band.");
    Some(Plot { caption, x: axis("value", alphabet), ..plot.titled("Counts of each value") })
}

/// A plot of dots in the unit square, stretched to the values.
fn in_values(mut plot: Plot, alphabet: Alphabet) -> Plot {
    let (low, high) = ends(alphabet);
    let stretch = |unit: f64| low + (high - low) * unit;
    for mark in &mut plot.marks {
        if let Mark::Dots(_, points, _) = mark {
            points.iter_mut().for_each(|point| *point = (stretch(point.0), stretch(point.1)));
        }
    }
    if has_faces(alphabet) {
        plot.caption += " Equal pairs are scattered over a cell of their own.";
    }
    Plot { x: axis(plot.x.label, alphabet), y: axis(plot.y.label, alphabet), ..plot }
}
