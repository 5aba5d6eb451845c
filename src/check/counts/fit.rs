//! Whether the cells of a partition are hit as often as they should be.
//!
//! The body lumps each far tail into one cell. So a wrong location or spread is reported as such,
//! and a flaw in a tail is left to the test of that tail.

use super::diagnosis::shift_and_stretch;
use super::scores::{Score, Scores};
use super::{Keys, Partition, Split, shifted, stretched, stretches};
use crate::check::engine::Misfit;
use crate::error::Error;
use crate::fit::lancaster::{self, Multinomial};
use crate::fit::scan::{Chance, Scan};
use crate::runner::Outcome;
use crate::stat_test::{Number, Statistic};
use std::hint::select_unpredictable;
use std::ops::Range;

/// The probability of what counts as a tail. The body overlaps half of each.
const TAIL: f64 = 1.0 / 64.0;
/// The fewest draws that a cell of the chi-square statistic expects.
const LEAST_EXPECTED: f64 = 16.0;
/// The keys that are kept for a diagnosis.
const KEPT: usize = 4096;
/// The logarithm of a tail that gets a diagnosis.
pub(crate) const SURPRISING: f64 = -9.0;
/// The interquartile range of a standard normal.
const NORMAL_RANGE: f64 = 1.349;

/// The name and the meaning of the test of counts that are too even.
pub(crate) const EVEN_COUNTS: [&str; 2] = [
    "independence(even counts)",
    "The counts are too even, as when draws are stratified or dealt from a deck.",
];

/// A count, with two keys that may be a spike in it.
#[derive(Clone, Copy, Default)]
struct Cell {
    count: u64,
    /// The key that has a majority if any has, by Boyer and Moore's vote. It came so often at least.
    leader: u64,
    votes: u64,
    /// A key that came often in the pilot, and its exact count.
    favourite: u64,
    hits: u64,
}

/// The counts of the cells of a partition.
pub(crate) struct Fit {
    partition: Partition,
    cells: Vec<Cell>,
    /// Each cell that has a favourite, and the most probability that this may have.
    watched: Vec<(usize, f64)>,
    first: Vec<u64>,
}

impl Fit {
    /// Also counts each of some `favourites`, the first in each cell, which have the probability
    /// `most` or less.
    pub(crate) fn new(partition: Partition, favourites: &[u64], most: &dyn Fn(u64) -> f64) -> Self {
        let (mut cells, mut watched) = (vec![Cell::default(); partition.cells()], Vec::new());
        for &key in favourites {
            let cell = partition.cell(key);
            if !partition.is_one_key(&(cell..cell + 1))
                && watched.iter().all(|&(other, _)| other != cell)
            {
                cells[cell].favourite = key;
                watched.push((cell, most(key)));
            }
        }
        Self { partition, cells, watched, first: Vec::new() }
    }

    pub(crate) fn partition(&self) -> &Partition {
        &self.partition
    }

    pub(crate) fn add(&mut self, keys: &[u64]) {
        self.first.extend(keys.iter().take(KEPT - self.first.len()));
        let (partition, cells) = (&self.partition, &mut *self.cells);
        for &key in keys {
            let cell = &mut cells[partition.cell(key)];
            cell.count += 1;
            cell.leader = select_unpredictable(cell.votes == 0, key, cell.leader);
            cell.votes = cell.votes + 2 * (cell.leader == key) as u64 - 1;
            cell.hits += (cell.favourite == key) as u64;
        }
    }

    /// The counts in the cells between the cuts that `keep` accepts.
    fn counts(&self, tolerance: f64, keep: impl FnMut(Split) -> bool) -> Counts<'_> {
        let partition = self.partition.retaining(keep);
        let inner = partition.cuts().iter().map(|&cut| self.partition.cell(cut) + 1);
        let starts: Vec<usize> = [0].into_iter().chain(inner).chain([self.cells.len()]).collect();
        let mut before = vec![0];
        for run in starts.windows(2) {
            let count: u64 = self.cells[run[0]..run[1]].iter().map(|cell| cell.count).sum();
            before.push(before[before.len() - 1] + count);
        }
        Counts { fit: self, partition, starts, before, tolerance }
    }

    pub(crate) fn misfit(&self, rate: f64) -> Misfit {
        let all = self.counts(0.0, |_| true);
        let [observed, resolution] = self.partition.misfit(&all.before);
        Misfit::new(observed, all.total(), rate, "the probability of any interval").plus(resolution)
    }

    /// The tests of the body, of each tail, of location, spread and scale, and of all cells.
    pub(crate) fn tests(&self, tolerance: f64) -> Vec<Outcome> {
        const BODY: &str =
            "The values do not follow the distribution: its location, spread or shape is off.";
        if self.cells.len() == 1 {
            return vec![Outcome::new(
                "body",
                BODY,
                Ok(vec![Statistic::forbidden("other values", 0)]),
            )];
        }
        // Each tail has at least its outermost cell, unless that holds most of the probability.
        let splits = self.partition.splits();
        let [lower, upper] = [splits[1].below, splits[splits.len() - 2].above]
            .map(|outermost| if outermost <= 0.5 { TAIL.max(outermost) } else { TAIL });
        let body = self.counts(tolerance, |split| split.below.min(split.above) >= TAIL / 2.0);
        let cause = shift_and_stretch(&body.partition, &body.before, &self.first);
        let local = [
            Outcome::new("body", BODY, body.of_body(cause.as_deref())),
            Outcome::new(
                "lower-tail",
                "The lowest values are missing, too rare or too common.",
                self.counts(tolerance, |split| split.below <= lower).of_tail(),
            ),
            Outcome::new(
                "upper-tail",
                "The highest values are missing, too rare or too common.",
                self.counts(tolerance, |split| split.above <= upper).of_tail(),
            ),
        ];
        let all = self.counts(tolerance, |_| true);
        let overall = all.of_scores(cause.as_deref());
        // A local flaw moves the scores too, but far less than it does its own count. Sound code
        // always gets the same order, by which a calibration tells tests apart.
        let least =
            |tests: &[Outcome]| tests.iter().map(Outcome::ln_least_tail).fold(0.0, f64::min);
        let order = if cause.is_none() && least(&overall) < least(&local).min(2.0 * SURPRISING) {
            [overall, local]
        } else {
            [local, overall]
        };
        order.into_iter().flatten().chain(all.of_all_cells()).collect()
    }
}

fn by_tail(a: &Statistic, b: &Statistic) -> std::cmp::Ordering {
    a.tails().ln_smaller().total_cmp(&b.tails().ln_smaller())
}

/// The result of a scan.
struct Finding {
    statistic: Statistic,
    /// Whether one value is at fault.
    is_sharp: bool,
}

/// The counts of a fit, in runs of its cells.
struct Counts<'a> {
    fit: &'a Fit,
    partition: Partition,
    /// The cells of the fit and the keys before each run, and in all.
    starts: Vec<usize>,
    before: Vec<u64>,
    tolerance: f64,
}

impl Counts<'_> {
    fn count(&self, cells: &Range<usize>) -> u64 {
        self.before[cells.end] - self.before[cells.start]
    }

    fn total(&self) -> u64 {
        self.count(&(0..self.partition.cells()))
    }

    fn ensure_refutable(&self) -> Result<(), Error> {
        let reason =
            "this part of the distribution is one value, as far as the sampler's precision shows";
        if self.partition.can_refute(self.total()) {
            Ok(())
        } else {
            Err(Error::not_applicable(reason))
        }
    }

    fn of_body(&self, cause: Option<&str>) -> Result<Vec<Statistic>, Error> {
        self.ensure_refutable()?;
        let mut findings = [
            self.scan("deviation in location", &self.partition.sides()),
            self.scan("deviation in spread", &self.partition.centres()),
            self.scan("largest local deviation", &stretches(self.partition.cells())),
            self.spikes(),
        ];
        let worst = findings.iter_mut().min_by(|a, b| by_tail(&a.statistic, &b.statistic));
        if let (Some(Finding { statistic, is_sharp: false }), Some(cause)) = (worst, cause)
            && statistic.tails().ln_right() < SURPRISING
        {
            let detail = format!("{cause}; {}", statistic.detail().unwrap_or_default());
            *statistic = statistic.clone().with_detail(detail);
        }
        Ok(findings.map(|finding| finding.statistic).into())
    }

    fn of_tail(&self) -> Result<Vec<Statistic>, Error> {
        self.ensure_refutable()?;
        Ok(vec![
            self.scan("largest deviation", &self.partition.sides()).statistic,
            self.scan("largest local deviation", &stretches(self.partition.cells())).statistic,
        ])
    }

    /// The worst of some events, under the reading that they speak against least.
    fn scan(&self, name: &str, events: &[Range<usize>]) -> Finding {
        let partition = &self.partition;
        let under = |reading| {
            let (mut scan, mut worst) = (Scan::tolerating(self.tolerance), None);
            for cells in events {
                scan.count(
                    self.count(cells),
                    self.total(),
                    partition.chance(reading, cells),
                    || {
                        worst = Some(cells);
                        String::new()
                    },
                );
            }
            (scan.finish(name), reading, worst)
        };
        let (statistic, reading, worst) = (1..partition.readings())
            .map(under)
            .fold(under(0), |best, next| std::cmp::max_by(next, best, |a, b| by_tail(&a.0, &b.0)));
        let Some(cells) = worst else { return Finding { statistic, is_sharp: false } };
        let is_one = partition.is_one_key(cells);
        let spike = if is_one { None } else { self.spike(reading, cells) };
        let often = spike
            .map_or(String::new(), |key| format!(", often exactly {}", partition.keys().show(key)));
        let detail = format!(
            "{}{often}{}",
            partition.describe(cells),
            statistic.detail().unwrap_or_default()
        );
        Finding { statistic: statistic.with_detail(detail), is_sharp: is_one || spike.is_some() }
    }

    /// The key that makes up half or more of an excess in some cells.
    fn spike(&self, reading: usize, cells: &Range<usize>) -> Option<u64> {
        let (fit, total) = (self.fit, self.total() as f64);
        let excess = self.count(cells) as f64 - self.partition.chance(reading, cells).most * total;
        let cell = (self.starts[cells.start]..self.starts[cells.end])
            .max_by_key(|&cell| fit.cells[cell].votes)?;
        let Cell { leader, votes, .. } = fit.cells[cell];
        let expected = fit.partition.chance(reading, &(cell..cell + 1)).most * total;
        (excess > 0.0 && votes as f64 > (excess / 2.0).max(1.0 + 2.0 * expected)).then_some(leader)
    }

    /// The favourites were picked by their counts. So each is judged as one draw that others
    /// repeat, and every draw is paid for.
    fn spikes(&self) -> Finding {
        let (mut scan, total) = (Scan::worded(), self.total());
        for &(cell, most) in &self.fit.watched {
            let Cell { favourite, hits, .. } = self.fit.cells[cell];
            scan.count(
                hits.max(1) - 1,
                total - 1,
                Chance::between(0.0, most + self.tolerance),
                || {
                    let (value, mean) =
                        (self.partition.keys().show(favourite), Number(most * total as f64));
                    format!("exactly {value}: {hits} times, expected at most {mean}")
                },
            );
        }
        Finding { statistic: scan.finish_among("spike", total as f64), is_sharp: true }
    }

    /// Location has half of the rate, which keeps it within a quarter of the draws of a z-test.
    fn of_scores(&self, cause: Option<&str>) -> [Outcome; 3] {
        let scores = |score| Scores::new(score, &self.partition, &self.before);
        let judged = |scores: &Scores<'_>, name: &str, words: String| {
            scores.statistic(name, self.tolerance).with_detail(cause.map_or(words, String::from))
        };
        let side = |scores: &Scores<'_>| if scores.excess > 0.0 { "high" } else { "low" };
        let (normal, squared) = (scores(Score::Normal), scores(Score::Squared));
        let shift =
            match self.partition.interquartile_range().filter(|_| self.partition.cells() > 16) {
                Some(range) => shifted(normal.excess * range / NORMAL_RANGE),
                None => format!("too {} on the whole", side(&normal)),
            };
        let stretch = ((squared.mean + squared.excess - normal.excess.powi(2)) / squared.mean)
            .max(1e-6)
            .sqrt();
        let tails = [(Score::UpperExponential, "higher"), (Score::LowerExponential, "lower")].map(
            |(score, part)| {
                let scores = scores(score);
                let words = format!("the {part} values are too {}", side(&scores));
                judged(&scores, &format!("deviation of the {part} values"), words)
            },
        );
        let location =
            judged(&normal, "deviation of the mean score", format!("the values are {shift}"));
        let spread = judged(
            &squared,
            "deviation of the squared scores",
            format!("the spread is {}", stretched(stretch)),
        );
        [
            Outcome::new("location", "The values are too high or too low.", Ok(vec![location]))
                .with_share(0.5),
            Outcome::new(
                "spread",
                "The values are spread too widely or too narrowly.",
                Ok(vec![spread]),
            )
            .with_share(0.1),
            Outcome::new(
                "scale",
                "The values are off by a factor, as when a rate is wrong.",
                Ok(tails.into()),
            )
            .with_share(0.1),
        ]
    }

    /// The runs of cells of the chi-square statistic, and their counts.
    fn multinomial(&self, reading: usize) -> Result<(Vec<Range<usize>>, Multinomial), Error> {
        let (total, len) = (self.total(), self.partition.cells());
        let chance = |cells: Range<usize>| self.partition.chance(reading, &cells);
        let (mut start, mut runs, mut cells) = (0, Vec::new(), Vec::new());
        for end in 1..=len {
            if end == len
                || chance(start..end).least.min(chance(end..len).least) * total as f64
                    >= LEAST_EXPECTED
            {
                let (own, rest) = (chance(start..end), chance(start..len));
                cells.push(lancaster::Cell {
                    count: self.count(&(start..end)),
                    chance: own,
                    trials: self.count(&(start..len)),
                    conditional: Chance::between(own.least / rest.most, own.most / rest.least),
                });
                runs.push(std::mem::replace(&mut start, end)..end);
            }
        }
        Ok((runs, Multinomial::new(cells)?))
    }

    /// Each tail of the chi-square statistic, under the reading that it speaks against least.
    fn of_all_cells(&self) -> [Outcome; 2] {
        let readings: Result<Vec<_>, _> =
            (0..self.partition.readings()).map(|reading| self.multinomial(reading)).collect();
        let judged = |statistic: &dyn Fn(&[Range<usize>], &Multinomial) -> Statistic| {
            let readings = readings.as_ref().map_err(Error::clone)?;
            Ok(readings
                .iter()
                .map(|(runs, cells)| statistic(runs, cells))
                .max_by(by_tail)
                .into_iter()
                .collect())
        };
        let misfit = match self.partition.keys() {
            _ if self.tolerance == 0.0 => {
                judged(&|runs, cells| cells.misfit(&|run| self.partition.describe(&runs[run])))
            }
            Keys::Floats => Err(Error::not_applicable(
                "a tolerance on intervals allows any counts in single cells",
            )),
            _ => judged(&|_, cells| cells.total_variation(self.total(), self.tolerance)),
        };
        [
            Outcome::new(
                "all-cells",
                "Over the whole range, the counts are too uneven for the distribution.",
                misfit,
            ),
            Outcome::new(EVEN_COUNTS[0], EVEN_COUNTS[1], judged(&|_, cells| cells.evenness())),
        ]
    }
}
