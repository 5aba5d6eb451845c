//! The grids on which a sample may lie: even steps, or a few significant digits.

use super::Rounding;

/// The values that a rounding sampler can give.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Grid {
    Even { origin: f64, step: f64 },
    Significant { base: f64, digits: i32 },
}

impl Grid {
    /// The last point up to `x`, and the first above it.
    pub(super) fn around(self, x: f64) -> (f64, f64) {
        let (origin, step) = match self {
            Self::Even { origin, step } => (origin, step),
            Self::Significant { base, digits } => {
                let exponent = x.abs().clamp(f64::MIN_POSITIVE, f64::MAX).log(base).floor();
                (0.0, base.powf(exponent + f64::from(1 - digits)))
            }
        };
        let below = origin + ((x - origin) / step).floor() * step;
        if below.is_finite() { (below, below + step) } else { (x, x) }
    }

    pub(super) fn origin(self) -> f64 {
        if let Self::Even { origin, .. } = self { origin } else { 0.0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Direction {
    Nearest,
    Down,
    Up,
    TowardZero,
}

impl Rounding {
    /// The grids that hold the sample, whose middle value is `median`.
    pub(super) fn find_grids(&self, median: Option<f64>) -> Vec<Grid> {
        // One or two values lie on many grids, and are no distribution at all.
        let Some(origin) = median.filter(|_| self.distinct.len() > 2) else { return Vec::new() };
        let closest = self.distinct.windows(2).find(|x| x[1] - x[0] == self.smallest_gap);
        let mut steps = (1..=64).map(|parts| self.smallest_gap / f64::from(parts));
        let even = closest.and_then(|two| steps.find_map(|step| self.even_grid(origin, step, two)));
        [even, self.significant_grid(2.0, 20), self.significant_grid(10.0, 7)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// The even grid through `origin` with about this step, if it holds the sample. The step is a
    /// part of the distance between the `closest` two values.
    fn even_grid(&self, origin: f64, mut step: f64, closest: &[f64]) -> Option<Grid> {
        // The step is measured anew at each value, so it gets finer as they get further out.
        let unit = if self.is_single { f64::from(f32::EPSILON) } else { 2.0 * f64::EPSILON };
        let (mut doubt, mut confirmed) = (unit * (closest[0].abs() + closest[1].abs()), 0);
        let (lower, upper) = self.distinct.split_at(self.distinct.partition_point(|&x| x < origin));
        for side in [&mut upper.iter() as &mut dyn Iterator<Item = _>, &mut lower.iter().rev()] {
            for &x in side {
                let (steps, error) =
                    (((x - origin) / step).round(), self.error(x.abs() + origin.abs()));
                let tolerance = error + steps.abs() * doubt;
                if tolerance >= step / 4.0 {
                    break;
                } else if (x - origin - steps * step).abs() > tolerance {
                    return None;
                } else if error < steps.abs() * doubt {
                    (step, doubt) = ((x - origin) / steps, error / steps.abs());
                }
                confirmed += 1;
            }
        }
        (2 * confirmed > self.distinct.len()).then_some(Grid::Even { origin, step })
    }

    /// The grid with the fewest significant digits, up to `most`, that holds the sample.
    fn significant_grid(&self, base: f64, most: i32) -> Option<Grid> {
        if self.distinct.iter().all(|x| x.abs() < 1e5 * self.floor) {
            return None;
        }
        (1..=most).map(|digits| Grid::Significant { base, digits }).find(|grid| {
            self.distinct.iter().all(|&x| {
                let (below, above) = grid.around(x);
                (x - below).min(above - x) <= self.error(x) && 8.0 * self.error(x) < above - below
                    || x.abs() < 1e5 * self.floor
            })
        })
    }
}
