//! The law of each column, on the two sides of a pair.

use super::columns::{Column, Columns, Summary};
use super::wording::Wording;
use crate::check::counts::{Rectangles, shifted, stretched, stretches};
use crate::check::engine::Misfit;
use crate::fit::evidence::most_of_count;
use crate::fit::scan::{Chance, Scan};
use crate::stat_test::Statistic;
use std::f64::consts::LN_2;
use std::ops::Range;
use std::rc::Rc;

/// The quantiles that are compared to word a difference.
const LEVELS: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];

pub(super) struct Margins {
    wording: &'static Wording,
    columns: Rc<Columns>,
    /// For each column, its cells, and the pairs by the cell of the first draw and then of the second.
    tables: Vec<(usize, Vec<u64>)>,
    pairs: u64,
}

impl Margins {
    pub(super) fn new(wording: &'static Wording, columns: &Rc<Columns>) -> Self {
        let table = |column: &Column| (column.cells.cells(), vec![0; column.cells.cells().pow(2)]);
        Self {
            wording,
            columns: columns.clone(),
            tables: columns.all.iter().map(table).collect(),
            pairs: 0,
        }
    }

    pub(super) fn add(&mut self, frame: &[u64]) {
        let (row, mut index) = (frame.len() / 2, 0);
        for (side, table) in &mut self.tables {
            table[frame[index] as usize * *side + frame[row + index] as usize] += 1;
            index += 1;
        }
        self.pairs += 1;
    }

    /// The share of each cell of a column, on either side.
    fn shares(&self, column: usize) -> [Vec<f64>; 2] {
        let ((cells, table), n) = (&self.tables[column], self.pairs as f64);
        let mut shares = [vec![0.0; *cells], vec![0.0; *cells]];
        for (at, &count) in table.iter().enumerate().filter(|&(_, &count)| count > 0) {
            shares[0][at / cells] += count as f64 / n;
            shares[1][at % cells] += count as f64 / n;
        }
        shares
    }

    /// The difference within a pair lies from −1 to 1, so it takes four pairs to do as one draw does.
    pub(super) fn misfit(&self, rate: f64) -> Misfit {
        let (mut observed, mut resolution) = (0f64, 0f64);
        for (index, column) in self.columns.all[..self.columns.width].iter().enumerate() {
            let ([first, second], [mut sum, mut lowest, mut highest]) =
                (self.shares(index), [0f64; 3]);
            for cell in 0..first.len() {
                sum += first[cell] - second[cell];
                (lowest, highest) = (lowest.min(sum), highest.max(sum));
                if !column.points.contains(&cell) && !column.cells.is_one_key(&(cell..cell + 1)) {
                    resolution = resolution.max(first[cell].min(second[cell]));
                }
            }
            observed = observed.max(highest - lowest);
        }
        let of = match self.columns.width {
            1 => "the probability of any interval",
            _ => "the probability that a given coordinate lies in any interval",
        };
        Misfit::new(observed, self.pairs / 4, rate, of).plus(2.0 * resolution)
    }

    /// Words for the shift or the stretch of a coordinate, if its quantiles agree on one.
    fn cause(&self, index: usize) -> Option<String> {
        let (column, suspect) = (&self.columns.all[index], self.wording.suspect);
        let cuts = column.cells.cuts();
        let place =
            |cut: usize| Some(column.cells.keys().distance(cuts[cuts.len() / 2], *cuts.get(cut)?));
        let quantile = |shares: &[f64], mut level: f64| {
            let cell = shares.iter().position(|share| {
                level -= share;
                level <= 0.0
            })?;
            let (low, high) = (place(cell.checked_sub(1)?)?, place(cell)?);
            (shares[cell] < 0.3).then(|| high + (high - low) * level / shares[cell])
        };
        let quantiles = |shares: &[f64]| {
            LEVELS.map(|level| quantile(shares, level)).into_iter().collect::<Option<Vec<_>>>()
        };
        let shares = self.shares(index);
        let (seen, due) = (quantiles(&shares[suspect])?, quantiles(&shares[1 - suspect])?);
        let gaps: Vec<f64> = seen.iter().zip(&due).map(|(seen, due)| seen - due).collect();
        let (shift, stretch) =
            (gaps.iter().sum::<f64>() / 5.0, (seen[4] - seen[0]) / (due[4] - due[0]));
        let name = column.name.as_deref().unwrap_or("a draw");
        let words = if gaps.iter().all(|gap| gap * shift > 0.0) {
            format!("{name} is {}", shifted(shift))
        } else if (0..2).all(|level| {
            gaps[level] * (1.0 - stretch) > 0.0 && gaps[4 - level] * (1.0 - stretch) < 0.0
        }) {
            format!("the spread of {name} is {}", stretched(stretch))
        } else {
            return None;
        };
        Some(format!("{}, {words}", self.wording.sides[suspect]))
    }

    /// Words for a sum over the coordinates of a power of their scores, by its largest term.
    fn cause_of_sum(&self, power: i32, [more, less]: [&str; 2]) -> String {
        let excess = |index: usize| -> f64 {
            let (shares, suspect) = (self.shares(index), self.wording.suspect);
            let scores =
                self.columns.all[index].scores.iter().map(|&score| f64::from(score).powi(power));
            scores
                .enumerate()
                .map(|(cell, score)| score * (shares[suspect][cell] - shares[1 - suspect][cell]))
                .sum()
        };
        let excesses: Vec<f64> = (0..self.columns.width).map(excess).collect();
        let sign = excesses.iter().sum::<f64>().signum();
        let worst = (0..excesses.len())
            .max_by(|&a, &b| (sign * excesses[a]).total_cmp(&(sign * excesses[b])))
            .unwrap_or(0);
        format!(
            "the coordinates are {} {}, taken together, and coordinate {worst} most of all{}",
            if sign > 0.0 { more } else { less },
            self.wording.sides[self.wording.suspect],
            self.cause(worst).map_or(String::new(), |cause| format!(": {cause}"))
        )
    }

    fn describe(&self, index: usize, event: &Range<usize>, [first, second]: [u64; 2]) -> String {
        let (column, [here, there]) = (&self.columns.all[index], self.wording.sides);
        let counts = format!(
            "{}: {first} times {here}, and {second} {there}",
            column.describe(&column.cells, event)
        );
        match index.checked_sub(self.columns.width).map(|summary| self.columns.summaries[summary]) {
            Some(Summary::Height) => self.cause_of_sum(1, ["too high", "too low"]),
            Some(Summary::Extremity) => self.cause_of_sum(2, ["too far out", "too central"]),
            None if event.len() > 2 => {
                self.cause(index).map_or(counts.clone(), |cause| format!("{cause}; {counts}"))
            }
            _ => counts,
        }
    }

    /// McNemar's tests of some columns.
    pub(super) fn statistics(&self, which: Range<usize>, tolerance: f64) -> Vec<Statistic> {
        let mut scans = [(); 3].map(|()| (Scan::worded(), None));
        for index in which {
            let (column, (side, table)) = (&self.columns.all[index], &self.tables[index]);
            let (sums, all, cells) = (Rectangles::new(table, *side), 0..*side, &column.cells);
            for ((scan, worst), events) in
                scans.iter_mut().zip([cells.sides(), cells.centres(), stretches(*side)])
            {
                for event in events {
                    let (first, second) = (sums.sum(&event, &all), sums.sum(&all, &event));
                    let both = sums.sum(&event, &event);
                    let excused = column.blurs[event.start] + column.blurs[event.end] + tolerance;
                    let trials = first + second - 2 * both;
                    let slack =
                        most_of_count(excused * self.pairs as f64) / (2 * trials).max(1) as f64;
                    scan.count(first - both, trials, Chance::exactly(0.5).widened(slack), || {
                        *worst = Some((index, event.clone(), [first, second]));
                        String::new()
                    });
                }
            }
        }
        // At the worst all pairs differ in one way, however many did here.
        let ln_floor = 10.0 - self.pairs as f64 * LN_2;
        let names = ["difference in location", "difference in spread", "largest local difference"];
        let finish = |((scan, worst), name): ((Scan, Option<_>), _)| {
            let detail = worst.map(|(index, event, counts): (_, Range<usize>, _)| {
                self.describe(index, &event, counts)
            });
            detail.into_iter().fold(scan.finish(name).never_below(ln_floor), Statistic::with_detail)
        };
        scans.into_iter().zip(names).map(finish).collect()
    }
}
