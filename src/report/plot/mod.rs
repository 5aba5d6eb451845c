//! Pictures of samples and of reports, as SVG.
//!
//! Each function returns a [`Plot`]. `docs/plots.md` says what each one shows.
//!
//! ```
//! use rngauge::{generators::Randu, plot};
//!
//! let mut units = vec![0.0; 3000];
//! Randu::new(1).into_source().fill_units(&mut units)?;
//! let planes = plot::triples(&units)?.titled("RANDU");
//! assert!(planes.caption().contains("15 planes"));
//! assert!(planes.to_svg().starts_with("<svg"));
//! # Ok::<(), rngauge::Error>(())
//! ```

mod fit;
mod reports;
mod sequence;
mod source;
mod svg;
#[cfg(test)]
mod tests;

pub use fit::{cdf, cdf_difference, histogram, quantiles};
pub use reports::{evidence, failed_bits, least_tails};
pub use sequence::{autocorrelation, pairs, triples, walk_ends, walk_paths};
pub use source::{observe, preview};
pub(crate) use svg::Escaped;

use crate::error::Error;
use crate::stat_test::Number;
use num_traits::Float;

/// The confidence of every band.
pub(crate) const CONFIDENCE: f64 = 0.95;
/// The standard deviations of a normal law that hold that much.
pub(crate) const DEVIATIONS: f64 = 1.96;

/// A chart with a title and a caption.
#[derive(Clone, Debug)]
pub struct Plot {
    title: String,
    caption: String,
    x: Axis,
    y: Axis,
    marks: Vec<Mark>,
    /// Whether both axes have one scale.
    square: bool,
}

/// One direction of a chart.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    /// An axis with no label is not drawn.
    label: &'static str,
    low: f64,
    high: f64,
    tick: fn(f64) -> String,
}

pub(crate) type Point = (f64, f64);

/// Something drawn in a chart. Later marks cover earlier ones.
#[derive(Clone, Debug)]
pub(crate) enum Mark {
    /// Points, and their diameter in pixels.
    Dots(Ink, Vec<Point>, f64),
    Line(Ink, Vec<Point>),
    /// The inside of a polygon.
    Area(Ink, Vec<Point>),
    /// A rectangle between two corners.
    Block(Ink, Point, Point),
    /// Text that starts at a point.
    Label(Point, String),
}

/// What a mark stands for, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ink {
    Sample,
    /// One of many samples.
    Faint,
    Expected,
    Band,
    Failure,
}

impl Plot {
    pub(crate) fn new(title: &str, caption: String, x: Axis, y: Axis, marks: Vec<Mark>) -> Self {
        Self { title: title.into(), caption, x, y, marks, square: false }
    }

    fn square(self) -> Self {
        Self { square: true, ..self }
    }

    /// Replaces the title.
    #[must_use]
    pub fn titled(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// The title, which is part of the picture.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// A few sentences on how to read the picture, to be set beside it.
    pub fn caption(&self) -> &str {
        &self.caption
    }
}

impl Axis {
    const UNIT: Self = Self { label: "", low: 0.0, high: 1.0, tick: plain };

    /// An axis that holds all of `values`.
    pub(crate) fn over(label: &'static str, values: impl IntoIterator<Item = f64>) -> Self {
        let widen = |(low, high): Point, x: f64| (low.min(x), high.max(x));
        let (low, high) = values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        // Ticks cannot be found for a span that is lost in the rounding of its ends.
        let least = (1e-9 * low.abs().max(high.abs())).max(1e-200);
        let margin = if high - low > least { 0.0 } else { least.max(0.5) };
        let (low, high) = if low <= high { (low - margin, high + margin) } else { (0.0, 1.0) };
        Self { label, low, high, tick: plain }
    }

    /// The same axis with a little room at both ends.
    pub(crate) fn padded(self) -> Self {
        let room = 0.04 * (self.high - self.low);
        Self { low: self.low - room, high: self.high + room, ..self }
    }

    /// The same axis with `tick` as the text of each mark.
    pub(crate) fn ticks(self, tick: fn(f64) -> String) -> Self {
        Self { tick, ..self }
    }
}

fn plain(x: f64) -> String {
    Number(x).to_string()
}

/// The text of a tick on an axis of whole numbers.
pub(crate) fn if_whole(x: f64, text: impl ToString) -> String {
    if (x - x.round()).abs() < 1e-6 { text.to_string() } else { String::new() }
}

/// The band between two curves.
pub(crate) fn band(points: impl DoubleEndedIterator<Item = (f64, f64, f64)> + Clone) -> Mark {
    let lower = points.clone().map(|(x, low, _)| (x, low));
    Mark::Area(Ink::Band, lower.chain(points.rev().map(|(x, _, high)| (x, high))).collect())
}

/// A sample as doubles, if it has at least `least` values and all can be drawn.
fn checked<T: Float>(sample: &[T], least: usize) -> Result<Vec<f64>, Error> {
    let values: Vec<f64> = sample.iter().map(|x| x.to_f64().unwrap_or(f64::NAN)).collect();
    if let Some(index) = values.iter().position(|x| x.is_nan() || x.abs() > 1e100) {
        return Err(Error::invalid_input(format!(
            "{:e} at index {index} cannot be drawn",
            values[index]
        )));
    } else if values.len() < least {
        let (needed, available) = (least as u64, values.len() as u64);
        return Err(Error::NotEnoughData { needed, available, unit: "values".into() });
    }
    Ok(values)
}
