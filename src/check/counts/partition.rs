//! Cells of keys, and what is known of their probabilities.

use super::{Edge, Keys, LAST_DIGITS, Split};
use crate::error::{Error, ensure};
use crate::fit::scan::Chance;
use std::collections::HashSet;
use std::ops::Range;

/// The fewest and the most cells in the body. Between those there are four times the root of the draws.
const BODY_CELLS: [f64; 2] = [24.0, 768.0];
/// A cell this improbable is not divided.
const NEGLIGIBLE: f64 = 1e-17;
/// No distribution function that only rises needs more cuts than this.
const MOST_CUTS: usize = 1 << 18;
/// A distribution function may contradict itself by this much, as one computed in `f32` does.
pub(crate) const TOLERATED: f64 = 1e-6;

/// Cells that each hold the keys above one cut and up to the next.
#[derive(Clone, Debug)]
pub(crate) struct Partition {
    keys: Keys,
    cuts: Vec<u64>,
    /// The split at each cut, with the start before them and the end after them.
    nominal: Vec<Split>,
    /// The same for each way in which the sampler may round. It is sound if one of them fits.
    readings: Vec<Vec<Edge>>,
    /// The most by which the distribution function contradicts itself. Every edge allows for it.
    doubt: f64,
    /// The cuts at about the quartiles. Values are shown with digits enough to tell them from these.
    quartiles: Option<[u64; 2]>,
}

impl Partition {
    /// Up to about a thousand cells over `keys`, which shrink towards both ends until `draws` draws
    /// cannot fill them. The `special` cuts are made in any case.
    ///
    /// # Errors
    ///
    /// If `split` is not a distribution function: it falls, or its sides are not probabilities that
    /// add up to one.
    pub(crate) fn new(
        kind: Keys,
        keys: Range<u64>,
        special: &[u64],
        draws: u64,
        split: &dyn Fn(u64) -> Split,
    ) -> Result<Self, Error> {
        let largest = 1.0 / (4.0 * (draws as f64).sqrt()).clamp(BODY_CELLS[0], BODY_CELLS[1]);
        let is_fine = |from: Split, to: Split| {
            let outside = from.below.min(to.above);
            let share = if outside * draws as f64 > 1.0 { 1.0 / 3.0 } else { 30.0 };
            from.until(to) <= (share * outside).clamp(NEGLIGIBLE, largest)
        };
        let mut pending: Vec<u64> =
            special.iter().copied().filter(|key| keys.contains(key)).collect();
        pending.extend(
            [keys.start, keys.end.saturating_sub(1)].iter().filter(|key| keys.contains(key)),
        );
        pending.sort_unstable_by(|a, b| b.cmp(a));
        pending.dedup();
        let special: HashSet<u64> = special.iter().copied().collect();
        let mut pending: Vec<(u64, Split)> = pending.iter().map(|&key| (key, split(key))).collect();
        let mut fine: Vec<(u64, Split)> = Vec::new();
        let (mut doubt, mut peak) = (0f64, (keys.start, Split::START));
        while let Some(&(key, at)) = pending.last() {
            doubt = doubt.max(contradiction(kind, key, at)?);
            ensure!(fine.len() < MOST_CUTS, "distribution", "its cdf rises and falls");
            match fine.last() {
                Some(&(last, from)) if key - last > 1 && !is_fine(from, at) => {
                    // Not quite the middle, so that cuts avoid the round numbers that outputs favour.
                    let middle = last + ((key - last) / 1009 * 499).max((key - last) / 3).max(1);
                    pending.push((middle, split(middle)));
                }
                _ => {
                    let fall = -peak.1.until(at);
                    ensure!(
                        fall <= TOLERATED,
                        "distribution",
                        "its cdf falls from {:?} at {} to {:?} at {}",
                        peak.1.below,
                        kind.show(peak.0),
                        at.below,
                        kind.show(key)
                    );
                    (doubt, peak) =
                        if fall > 0.0 { (doubt.max(fall), peak) } else { (doubt, (key, at)) };
                    fine.extend(pending.pop());
                }
            }
        }
        let (mut cuts, mut nominal) = (Vec::new(), vec![Split::START]);
        for (index, &(key, at)) in fine.iter().enumerate() {
            let next = fine.get(index + 1).map_or(Split::END, |&(_, next)| next);
            if special.contains(&key) || !is_fine(nominal[cuts.len()], next) {
                cuts.push(key);
                nominal.push(at);
            }
        }
        nominal.push(Split::END);
        let doubt = if doubt > LAST_DIGITS { doubt } else { 0.0 };
        Ok(Self { doubt, ..Self::at_cuts(kind, cuts, nominal) })
    }

    /// The cells between rising `cuts`, with the shares of a sorted sample for their probabilities.
    pub(crate) fn of_sample(kind: Keys, cuts: Vec<u64>, sorted: &[u64]) -> Self {
        let split = |&cut: &u64| {
            let below = sorted.partition_point(|&key| key <= cut);
            Split::in_ratio(below as f64, (sorted.len() - below) as f64)
        };
        let splits = [Split::START].into_iter().chain(cuts.iter().map(split)).chain([Split::END]);
        let nominal = splits.collect();
        Self::at_cuts(kind, cuts, nominal)
    }

    fn at_cuts(keys: Keys, cuts: Vec<u64>, nominal: Vec<Split>) -> Self {
        let quartile = |p| cuts.get(nominal[1..].partition_point(|split| split.below < p));
        let quartiles = quartile(0.25).zip(quartile(0.75)).map(|(&low, &high)| [low, high]);
        Self { keys, cuts, nominal, readings: Vec::new(), doubt: 0.0, quartiles }
    }

    /// Adds a reading, from its edge at each cut and nominal split.
    ///
    /// # Errors
    ///
    /// If the sides of an edge are not probabilities that add up to one.
    pub(crate) fn admit(&mut self, edge: impl Fn(u64, Split) -> Edge) -> Result<(), Error> {
        let mut edges = vec![Edge::sharp(Split::START)];
        for (&key, &split) in self.cuts.iter().zip(&self.nominal[1..]) {
            let edge = edge(key, split);
            contradiction(self.keys, key, edge.low)
                .and(contradiction(self.keys, key, edge.high))?;
            edges.push(edge.widened(self.doubt));
        }
        edges.push(Edge::sharp(Split::END));
        self.readings.push(edges);
        Ok(())
    }

    /// The coarser partition with the cuts that `keep` accepts, given their splits in order.
    pub(crate) fn retaining(&self, mut keep: impl FnMut(Split) -> bool) -> Self {
        let kept: Vec<usize> = (1..self.cells()).filter(|&edge| keep(self.nominal[edge])).collect();
        let edges = || [0].into_iter().chain(kept.iter().copied()).chain([self.cells()]);
        Self {
            keys: self.keys,
            doubt: self.doubt,
            quartiles: self.quartiles,
            cuts: kept.iter().map(|edge| self.cuts[edge - 1]).collect(),
            nominal: edges().map(|edge| self.nominal[edge]).collect(),
            readings: self.readings.iter().map(|all| edges().map(|e| all[e]).collect()).collect(),
        }
    }

    /// The coarser partition with the first cut at or after each of some rising probabilities.
    pub(crate) fn at_levels(&self, levels: &[f64]) -> Self {
        let rank = |below: f64| levels.partition_point(|&level| level <= below + 1e-9);
        let mut last = 0;
        self.retaining(|split| std::mem::replace(&mut last, rank(split.below)) < last)
    }

    pub(crate) fn keys(&self) -> Keys {
        self.keys
    }

    /// The last key of each cell but the last.
    pub(crate) fn cuts(&self) -> &[u64] {
        &self.cuts
    }

    /// The most by which the distribution function contradicts itself, beyond its last digits.
    pub(crate) fn doubt(&self) -> f64 {
        self.doubt
    }

    pub(crate) fn cells(&self) -> usize {
        self.cuts.len() + 1
    }

    pub(crate) fn readings(&self) -> usize {
        self.readings.len()
    }

    /// The nominal split before each cell, and after the last.
    pub(crate) fn splits(&self) -> &[Split] {
        &self.nominal
    }

    /// The cell of a key. The search is written out because unoptimised builds run it too.
    #[inline(always)]
    pub(crate) fn cell(&self, key: u64) -> usize {
        let cuts = &*self.cuts;
        let (mut first, mut len) = (0, cuts.len());
        if len == 0 || key <= cuts[0] {
            return 0;
        } else if key > cuts[len - 1] {
            return len;
        }
        while len > 1 {
            let half = len / 2;
            first = std::hint::select_unpredictable(cuts[first + half] < key, first + half, first);
            len -= half;
        }
        first + 1
    }

    /// The edge before each cell, and after the last.
    pub(crate) fn edges(&self, reading: usize) -> &[Edge] {
        &self.readings[reading]
    }

    /// The distance between the quartiles, if there are cuts near them.
    pub(crate) fn interquartile_range(&self) -> Option<f64> {
        self.quartiles.map(|[low, high]| self.keys.distance(low, high)).filter(|&range| range > 0.0)
    }

    /// The largest error in the probability of a run of cells, given the keys `before` each cell and
    /// in all; and how much larger that of an interval which ends within cells may be.
    pub(crate) fn misfit(&self, before: &[u64]) -> [f64; 2] {
        let share = |edge: usize| before[edge] as f64 / before[self.cells()].max(1) as f64;
        let (mut at_cuts, mut anywhere) = ([0f64; 2], [0f64; 2]);
        for end in 1..=self.cells() {
            let start = if self.is_one_key(&(end - 1..end)) { end } else { end - 1 };
            for (largest, start) in [(&mut at_cuts, end), (&mut anywhere, start)] {
                largest[0] = largest[0].max(share(end) - self.nominal[start].below);
                largest[1] = largest[1].max(self.nominal[end].below - share(start));
            }
        }
        let observed = at_cuts[0] + at_cuts[1];
        [observed, anywhere[0] + anywhere[1] - observed + 2.0 * self.doubt]
    }

    pub(crate) fn chance(&self, reading: usize, cells: &Range<usize>) -> Chance {
        let (from, to) = (self.readings[reading][cells.start], self.readings[reading][cells.end]);
        Chance::between(from.high.until(to.low), from.low.until(to.high))
    }

    /// Whether some sample of `draws` keys would speak against every reading.
    pub(crate) fn can_refute(&self, draws: u64) -> bool {
        self.has_cut(|chance| chance.least.max(1.0 - chance.most) * draws as f64 > 10.0)
    }

    /// Whether a sound sampler must give keys on both sides of some cut, in `draws` draws.
    pub(crate) fn must_vary(&self, draws: u64) -> bool {
        self.has_cut(|chance| chance.least.min(1.0 - chance.most) * draws as f64 > 1.0)
    }

    /// Whether every reading has a cut such that the chance of a key up to it meets a condition.
    fn has_cut(&self, holds: impl Fn(Chance) -> bool) -> bool {
        let has_cut = |reading| (1..self.cells()).any(|end| holds(self.chance(reading, &(0..end))));
        (0..self.readings()).all(has_cut)
    }

    /// The cuts on either side of some cells, where there are any.
    fn bounds(&self, cells: &Range<usize>) -> [Option<u64>; 2] {
        [
            cells.start.checked_sub(1).map(|cut| self.cuts[cut]),
            self.cuts.get(cells.end - 1).copied(),
        ]
    }

    pub(crate) fn describe(&self, cells: &Range<usize>) -> String {
        let [above, up_to] = self.bounds(cells);
        let spread =
            self.quartiles.zip(above.or(up_to)).map_or(f64::INFINITY, |(quartiles, cut)| {
                let [low, high] = quartiles.map(|quartile| self.keys.distance(quartile, cut).abs());
                low.max(high)
            });
        self.keys.describe(above, up_to, spread)
    }

    pub(crate) fn is_one_key(&self, cells: &Range<usize>) -> bool {
        let [above, up_to] = self.bounds(cells);
        self.keys.is_one(above, up_to)
    }

    /// For each cut, the cells on its less probable side.
    pub(crate) fn sides(&self) -> Vec<Range<usize>> {
        let side =
            |cut: usize| if self.nominal[cut].below <= 0.5 { 0..cut } else { cut..self.cells() };
        (1..self.cells()).map(side).collect()
    }

    /// The runs of cells that leave about as much probability on one side as on the other.
    pub(crate) fn centres(&self) -> Vec<Range<usize>> {
        let around = |start: usize| {
            let end = self.nominal.partition_point(|split| split.above > self.nominal[start].below);
            start..end
        };
        (1..self.cells())
            .map(around)
            .filter(|cells| !cells.is_empty() && cells.end < self.cells())
            .collect()
    }
}

/// How far a split contradicts itself, if that is tolerable.
fn contradiction(kind: Keys, key: u64, split: Split) -> Result<f64, Error> {
    ensure!(
        split.contradiction() <= TOLERATED,
        "distribution",
        "its cdf and sf must be probabilities that add up to 1, but are {:?} and {:?} at {}",
        split.below,
        split.above,
        kind.show(key)
    );
    Ok(split.contradiction())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::counts::Integers;

    fn uniform(values: u64) -> Result<Partition, Error> {
        let keys = Keys::Integers(Integers { first: 0, last_key: values - 1, signed: false });
        let share = |count: u64| count as f64 / values as f64;
        let split = |key| Split { below: share(key + 1), above: share(values - 1 - key) };
        Partition::new(keys, 0..values - 1, &[], 1 << 20, &split)
    }

    #[test]
    fn each_face_of_a_die_has_a_cell() {
        let die = uniform(6).unwrap();
        assert_eq!([0, 1, 2, 3, 4, 5].map(|face| die.cell(face)), [0, 1, 2, 3, 4, 5]);
        assert_eq!(die.centres(), [1..5, 2..4]);
    }

    #[test]
    fn cells_shrink_towards_the_ends() {
        let wide = uniform(1_000_000).unwrap();
        assert!((768..2000).contains(&wide.cells()), "{}", wide.cells());
        assert_eq!(wide.describe(&(0..1)), "the value 0");
        assert_eq!(wide.describe(&(wide.cells() - 1..wide.cells())), "the value 999999");
    }

    #[test]
    fn refuses_what_is_not_a_distribution() {
        let split = |_| Split { below: f64::NAN, above: f64::NAN };
        assert!(Partition::new(Keys::Floats, 1 << 63..3 << 62, &[], 1000, &split).is_err());
    }
}
