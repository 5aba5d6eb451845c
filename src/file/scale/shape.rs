//! The shape of a sample, as far as it shows at a glance.
//!
//! Nothing here decides a verdict. It only chooses between asking and judging, and what to advise.

use super::precision::decade;
use std::f64::consts::{PI, TAU};

/// The advice for values that follow another law.
pub(super) const OTHER_LAW: &str = "the values are plainly not uniform. If they are meant to follow \
    another law, as normal variates do, name it, as in `--law 'normal(MEAN,SD)'`";

/// A sample in the order in which it came, and sorted.
pub(crate) struct Shape {
    sorted: Vec<f64>,
    rises: usize,
    falls: usize,
}

impl Shape {
    pub(crate) fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut sorted: Vec<f64> = values.filter(|x| x.is_finite()).collect();
        let steps =
            |test: fn(&f64, &f64) -> bool| sorted.windows(2).filter(|w| test(&w[0], &w[1])).count();
        let (rises, falls) = (steps(f64::lt), steps(f64::gt));
        sorted.sort_unstable_by(f64::total_cmp);
        Self { sorted, rises, falls }
    }

    /// The least and the greatest value.
    pub(super) fn extremes(&self) -> [f64; 2] {
        [self.sorted.first(), self.sorted.last()].map(|end| end.copied().unwrap_or(0.0))
    }

    /// Whether the values go up and down, as those of a constant or a counter do not.
    pub(crate) fn is_jumbled(&self) -> bool {
        8 * self.rises.min(self.falls) > self.sorted.len()
    }

    /// Whether the values could be those of a generator whose range is their own extremes.
    pub(crate) fn is_level(&self) -> bool {
        self.is_jumbled() && !self.is_uneven(3.5)
    }

    /// Whether the values are plainly not uniform. A sound sample is so about once in 10¹⁰.
    pub(super) fn follows_another_law(&self) -> bool {
        let has_variety = self.sorted.chunk_by(|a, b| a == b).nth(2).is_some();
        has_variety && self.is_jumbled() && self.is_uneven(3.5)
    }

    /// Whether Kolmogorov's distance from the uniform law between the extremes is large, and more
    /// than `least` over the root of the sample size. Equal values count at their middle.
    pub(super) fn is_uneven(&self, least: f64) -> bool {
        let ([low, high], count) = (self.extremes(), self.sorted.len() as f64);
        let gaps = self.sorted.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0);
        let step = gaps.fold(f64::INFINITY, f64::min);
        let (mut below, mut distance) = (0.0, 0.0f64);
        for equal in self.sorted.chunk_by(|a, b| a == b) {
            let expected = (equal[0] - low + step / 2.0) / (high - low + step);
            distance = distance.max(((below + equal.len() as f64 / 2.0) / count - expected).abs());
            below += equal.len() as f64;
        }
        distance > 0.07 && distance * count.sqrt() > least
    }

    /// The option that states the round ends which the values come close to, if there are any.
    pub(crate) fn range_option(&self) -> String {
        let [low, high] = self.extremes();
        let gap = 10.0 * (high - low) / self.sorted.len() as f64;
        // Many digits would fit the head by chance, and not the rest.
        let decimals = (-decade(4.0 * gap) - 1).min(1 - decade(high - low));
        let round = |from: f64, to: f64| {
            let end = (from * 10f64.powi(decimals)).ceil() / 10f64.powi(decimals) + 0.0;
            let end: f64 = format!("{end:.*}", decimals.max(0) as usize).parse().ok()?;
            (gap > 0.0 && end <= to).then_some(end)
        };
        let fits = |&(from, to): &(f64, f64)| {
            let slack = 1e-6 * (high - low);
            let is_near = |distance: f64| (-slack..=gap).contains(&distance);
            self.sorted.len() >= 1000 && is_near(low - from) && is_near(to - high)
        };
        let angles = [(0.0, TAU), (-PI, PI), (0.0, PI)].into_iter().find(fits);
        match angles.or(round(low - gap, low).zip(round(high, high + gap))) {
            Some((low, high)) => format!("--range {low}..{high}"),
            None => "--range LOW..HIGH".into(),
        }
    }
}
