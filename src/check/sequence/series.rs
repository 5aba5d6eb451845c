//! One number of each draw, kept as a *symbol*: its class, above a hash of it.
//!
//! Classes are cut at the quantiles of the pilot. Equal numbers have equal symbols.

use crate::check::counts::Keys;
use crate::kernel::mix::GOLDEN;
use crate::kernel::pages;
use std::ops::Range;

/// The most classes, and the bits of a symbol below its class.
pub(super) const CLASSES: usize = 32;
pub(super) const CLASS_SHIFT: u32 = 27;
/// Symbols are counted by their top bits, in so many buckets.
pub(super) const BUCKETS: usize = 1 << 12;
pub(super) const BUCKET_SHIFT: u32 = 20;
/// The probabilities of the classes in each tail. Those between are sixteenths.
const TAILS: [f64; 3] = [1.0 / 8192.0, 1.0 / 1024.0, 1.0 / 128.0];

/// A number that is read off each draw.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// Where it is found, such as "in coordinate 2, ".
    place: String,
    /// What its keys stand for, unless they are hashes.
    keys: Option<Keys>,
    pub(super) is_whole: bool,
    /// The most draws that get the tests which take the most time.
    closely_watched: usize,
}

impl Series {
    /// The draws themselves.
    pub(crate) fn of_values(keys: Keys) -> Self {
        Self { place: String::new(), keys: Some(keys), is_whole: true, closely_watched: usize::MAX }
    }

    /// A hash of the whole draw.
    pub(crate) fn of_hashes() -> Self {
        Self { keys: None, ..Self::of_values(Keys::Floats) }
    }

    /// One part of a draw, such as "coordinate 2".
    pub(crate) fn of_part(part: &str, keys: Keys) -> Self {
        Self { is_whole: false, ..Self::of_values(keys).within(part) }
    }

    pub(crate) fn within(self, place: &str) -> Self {
        Self { place: format!("in {place}, "), ..self }
    }

    /// For a claim that takes far less time than the tests of the sequence would.
    pub(crate) fn lightly_watched(self) -> Self {
        Self { closely_watched: 1 << 17, ..self }
    }
}

/// A series and its symbols so far.
pub(super) struct Track {
    series: Series,
    /// The last key of each class, padded for the search.
    cuts: [u64; CLASSES],
    classes: usize,
    symbols: Vec<u32>,
    buckets: Box<[u32; BUCKETS]>,
}

impl Track {
    /// The keys of the pilot, as the first of about `expected`.
    pub(super) fn new(series: Series, pilot: &[u64], expected: usize) -> Self {
        let mut sorted = pilot[..pilot.len().min(1 << 14)].to_vec();
        sorted.sort_unstable();
        let body = (1..16).map(|sixteenths| f64::from(sixteenths) / 16.0);
        let levels = TAILS.into_iter().chain(body).chain(TAILS.into_iter().rev().map(|p| 1.0 - p));
        let quantile = |p: f64| sorted.get((p * sorted.len() as f64) as usize).copied();
        let mut found: Vec<u64> = levels.filter_map(quantile).collect();
        // A value that spans two levels gets a class of its own, so that rarer ones stand apart.
        for index in 1..found.len() {
            if found[index - 1] == found[index] {
                found[index - 1] = found[index].saturating_sub(1);
            }
        }
        found.sort_unstable();
        found.dedup();
        let mut cuts = [u64::MAX; CLASSES];
        cuts[..found.len()].copy_from_slice(&found);
        let (symbols, buckets) = (pages::with_capacity(expected), Box::new([0; BUCKETS]));
        let mut track = Self { series, cuts, classes: found.len() + 1, symbols, buckets };
        track.add(pilot);
        track
    }

    pub(super) fn add(&mut self, keys: &[u64]) {
        let start = self.symbols.len();
        self.symbols.resize(start + keys.len(), 0);
        let (symbols, buckets, cuts) = (&mut self.symbols[start..], &mut *self.buckets, &self.cuts);
        let mut index = 0;
        while index < keys.len() {
            let key = keys[index];
            let mut class = 16 * (cuts[15] < key) as usize;
            class += 8 * (cuts[class + 7] < key) as usize;
            class += 4 * (cuts[class + 3] < key) as usize;
            class += 2 * (cuts[class + 1] < key) as usize;
            class += (cuts[class] < key) as usize;
            let hash = (key ^ key >> 29).wrapping_mul(GOLDEN) >> (64 - CLASS_SHIFT);
            let symbol = (class as u32) << CLASS_SHIFT | hash as u32;
            symbols[index] = symbol;
            buckets[(symbol >> BUCKET_SHIFT) as usize] += 1;
            index += 1;
        }
    }

    pub(super) fn symbols(&self) -> &[u32] {
        &self.symbols
    }

    /// The first symbols, for the tests that can afford so many.
    pub(super) fn closely_watched(&self, affordable: usize) -> &[u32] {
        &self.symbols[..self.symbols.len().min(affordable).min(self.series.closely_watched)]
    }

    /// The number of symbols in each bucket.
    pub(super) fn buckets(&self) -> &[u32; BUCKETS] {
        &self.buckets
    }

    /// The number of symbols in each class.
    pub(super) fn class_counts(&self) -> Vec<u64> {
        let classes = self.buckets.chunks(BUCKETS / CLASSES).take(self.classes);
        classes.map(|buckets| buckets.iter().map(|&count| u64::from(count)).sum()).collect()
    }

    /// Whether two draws or more differ from the commonest.
    pub(super) fn varies(&self) -> bool {
        self.buckets.iter().all(|&count| count as usize + 2 <= self.symbols.len())
    }

    /// The entropy of the bucket of a symbol, in nats.
    pub(super) fn entropy(&self) -> f64 {
        let shares = self.buckets.iter().filter(|&&count| count > 0);
        shares.map(|&count| f64::from(count) / self.symbols.len() as f64).map(|p| -p * p.ln()).sum()
    }

    pub(super) fn is_whole(&self) -> bool {
        self.series.is_whole
    }

    /// Whether the order of its keys means anything.
    pub(super) fn is_ordered(&self) -> bool {
        self.series.keys.is_some()
    }

    /// Words that open a finding.
    pub(super) fn place(&self) -> &str {
        &self.series.place
    }

    /// Words for a draw in some classes.
    pub(super) fn describe(&self, classes: &Range<usize>) -> String {
        let Some(keys) = self.series.keys else { return "one of a certain set of draws".into() };
        let above = classes.start.checked_sub(1).map(|class| self.cuts[class]);
        let up_to = (classes.end < self.classes).then(|| self.cuts[classes.end - 1]);
        let [low, high] = [1, 3].map(|quarter| self.cuts[(self.classes - 1) * quarter / 4]);
        keys.describe(above, up_to, keys.distance(low, high))
    }
}
