//! How the coordinates of a vector go together, on the two sides of a pair.

use super::columns::{Column, Columns, TOP_SCORE};
use super::wording::Wording;
use crate::check::counts::{Rectangles, members, odd_counts, stretches};
use crate::fit::evidence::{Strongest, Sums, most_of_count};
use crate::kernel::simd::vectorised;
use crate::stat_test::Statistic;
use std::rc::Rc;

/// About the most pairs of coordinates that are compared: all, in up to 100 dimensions.
const MOST_PAIRS: usize = 10_000;
/// The most classes of a column.
const SIDE: usize = 10;
/// The coordinates whose signs are counted together.
const WINDOW: usize = 10;

/// The pairs of coordinates that are compared, in the order of their distance.
fn near_pairs(width: usize) -> impl Iterator<Item = (usize, usize)> {
    distances(width).flat_map(move |distance| (distance..width).map(move |j| (j - distance, j)))
}

fn distances(width: usize) -> std::ops::Range<usize> {
    1..width.min(1 + MOST_PAIRS / width)
}

/// Considers an event that came so often on either side. The pairs in which it held for just one
/// are coin tosses, and are no more than both counts together. Rounding and the
/// tolerance may explain a difference of `blurred`.
fn contrast(
    strongest: &mut Strongest,
    wording: &Wording,
    [first, second]: [u64; 2],
    blurred: f64,
    event: impl FnOnce() -> String,
) {
    let sums = Sums {
        sum: (first.abs_diff(second) as f64 - blurred).max(0.0),
        squares: (first + second) as f64,
    };
    strongest.consider(sums.asymmetry(), || {
        let side = wording.sides[usize::from(second > first)];
        format!("{}: {} more times {side}", event(), first.abs_diff(second))
    });
}

/// Rank correlations. The product of two scores has one mean on both sides.
pub(super) struct Concordance {
    wording: &'static Wording,
    columns: Rc<Columns>,
    scores: [Vec<i32>; 2],
    /// For each pair of coordinates, the differences of the products and their squares.
    sums: [Vec<i64>; 2],
    /// The squares of the scores of each coordinate, on the first side.
    norms: Vec<i64>,
    pairs: u64,
}

impl Concordance {
    pub(super) fn new(wording: &'static Wording, columns: &Rc<Columns>) -> Self {
        let (width, columns) = (columns.width, columns.clone());
        let (scores, sums) = (vec![0; width], vec![0; near_pairs(width).count()]);
        let (scores, sums) = ([scores.clone(), scores], [sums.clone(), sums]);
        Self { wording, columns, scores, sums, norms: vec![0; width], pairs: 0 }
    }

    pub(super) fn add(&mut self, frame: &[u64]) {
        let (width, row) = (self.columns.width, frame.len() / 2);
        let ([a, b], [sums, squares]) = (&mut self.scores, &mut self.sums);
        let (a, b, mut index) = (&mut **a, &mut **b, 0);
        while index < width {
            let scores = &*self.columns.all[index].scores;
            (a[index], b[index]) =
                (scores[frame[index] as usize], scores[frame[row + index] as usize]);
            self.norms[index] += (a[index] * a[index]) as i64;
            index += 1;
        }
        vectorised!({
            let mut start = 0;
            for distance in distances(width) {
                let (len, mut i) = (width - distance, 0);
                let (sums, squares) =
                    (&mut sums[start..start + len], &mut squares[start..start + len]);
                let (a, later_a, b, later_b) =
                    (&a[..len], &a[distance..][..len], &b[..len], &b[distance..][..len]);
                while i < len {
                    let difference =
                        a[i].wrapping_mul(later_a[i]).wrapping_sub(b[i].wrapping_mul(later_b[i]));
                    sums[i] = sums[i].wrapping_add(difference as i64);
                    squares[i] =
                        squares[i].wrapping_add(difference.wrapping_mul(difference) as i64);
                    i += 1;
                }
                start += len;
            }
        });
        self.pairs += 1;
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Vec<Statistic> {
        let (mut strongest, room) = (Strongest::default(), f64::from(2 * TOP_SCORE * TOP_SCORE));
        let blurs: Vec<f64> = self.columns.all.iter().map(Column::blur).collect();
        for (pair, (i, j)) in near_pairs(self.columns.width).enumerate() {
            let sums = Sums { sum: self.sums[0][pair] as f64, squares: self.sums[1][pair] as f64 };
            let blurred = room * self.pairs as f64 * (blurs[i] + blurs[j] + tolerance);
            strongest.consider(sums.less(blurred).drift([room; 2]), || {
                let gap = sums.sum.abs() / (self.norms[i] as f64 * self.norms[j] as f64).sqrt();
                let side = self.wording.sides[usize::from(sums.sum < 0.0)];
                format!("the rank correlation of coordinates {i} and {j} is higher by about {gap:.3} {side}")
            });
        }
        vec![strongest.finish("largest difference", 0.3 * self.pairs as f64)]
    }
}

/// The classes of two coordinates together, which show a dependence that is no correlation.
pub(super) struct Tables {
    wording: &'static Wording,
    columns: Rc<Columns>,
    coordinates: Vec<(usize, usize)>,
    /// By pair of coordinates, side, and cell. Pairs of draws in one cell are left out.
    counts: Vec<u64>,
    classes: Vec<[usize; 2]>,
    pairs: u64,
}

impl Tables {
    pub(super) fn new(wording: &'static Wording, columns: &Rc<Columns>) -> Self {
        let coordinates: Vec<_> = near_pairs(columns.width).collect();
        let (counts, classes) =
            (vec![0; coordinates.len() * 2 * SIDE * SIDE], vec![[0; 2]; columns.width]);
        Self { wording, columns: columns.clone(), coordinates, counts, classes, pairs: 0 }
    }

    /// On one draw in so many, it takes no longer than the other tests do.
    pub(super) fn cost(&self) -> u64 {
        self.coordinates.len().div_ceil(2 * self.columns.width) as u64
    }

    pub(super) fn add(&mut self, frame: &[u64]) {
        let (row, classes, counts) = (frame.len() / 2, &mut *self.classes, &mut *self.counts);
        for (index, (class, column)) in classes.iter_mut().zip(&self.columns.all).enumerate() {
            let class_of = &*column.class_of;
            *class = [
                class_of[frame[index] as usize] as usize,
                class_of[frame[row + index] as usize] as usize,
            ];
        }
        let mut table = 0;
        for &(i, j) in &*self.coordinates {
            let (first, second) =
                (classes[i][0] * SIDE + classes[j][0], classes[i][1] * SIDE + classes[j][1]);
            counts[table + first] += (first != second) as u64;
            counts[table + SIDE * SIDE + second] += (first != second) as u64;
            table += 2 * SIDE * SIDE;
        }
        self.pairs += 1;
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Vec<Statistic> {
        let (mut strongest, all) = (Strongest::default(), &self.columns.all);
        let blurs: Vec<f64> = all.iter().map(Column::blur).collect();
        let events: Vec<_> = all.iter().map(|column| stretches(column.classes.cells())).collect();
        for (&(i, j), tables) in self.coordinates.iter().zip(self.counts.chunks(2 * SIDE * SIDE)) {
            let blurred =
                most_of_count(self.pairs as f64 * (2.0 * (blurs[i] + blurs[j]) + tolerance));
            let sums = [0, SIDE * SIDE].map(|start| Rectangles::new(&tables[start..], SIDE));
            for (rows, columns) in
                events[i].iter().flat_map(|rows| events[j].iter().map(move |c| (rows, c)))
            {
                contrast(
                    &mut strongest,
                    self.wording,
                    [sums[0].sum(rows, columns), sums[1].sum(rows, columns)],
                    blurred,
                    || {
                        let [first, second] = [(i, rows), (j, columns)]
                            .map(|(k, cells)| all[k].describe(&all[k].classes, cells));
                        format!("{first}, and {second}")
                    },
                );
            }
        }
        vec![strongest.finish("largest difference", self.pairs as f64 / 2.0)]
    }
}

/// Which of several coordinates are above their medians. Any two may be independent, and three not.
pub(super) struct Signs {
    wording: &'static Wording,
    columns: Rc<Columns>,
    /// By window, side and pattern. Pairs of draws with one pattern are left out.
    counts: Vec<[[u64; 1 << WINDOW]; 2]>,
    pairs: u64,
}

impl Signs {
    pub(super) fn new(wording: &'static Wording, columns: &Rc<Columns>) -> Self {
        let counts = vec![[[0; 1 << WINDOW]; 2]; columns.width.div_ceil(WINDOW)];
        Self { wording, columns: columns.clone(), counts, pairs: 0 }
    }

    pub(super) fn add(&mut self, frame: &[u64]) {
        let (row, width, mut index) = (frame.len() / 2, self.columns.width, 0);
        let (mut first, mut second) = (0, 0);
        while index < width {
            let scores = &*self.columns.all[index].scores;
            first |= ((scores[frame[index] as usize] > 0) as usize) << (index % WINDOW);
            second |= ((scores[frame[row + index] as usize] > 0) as usize) << (index % WINDOW);
            index += 1;
            if index % WINDOW == 0 || index == width {
                let counts = &mut self.counts[(index - 1) / WINDOW];
                counts[0][first] += (first != second) as u64;
                counts[1][second] += (first != second) as u64;
                (first, second) = (0, 0);
            }
        }
        self.pairs += 1;
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Vec<Statistic> {
        let mut strongest = Strongest::default();
        for (start, counts) in (0..).step_by(WINDOW).zip(&self.counts) {
            let patterns = 1 << (self.columns.width - start).min(WINDOW);
            let window = self.columns.all[start..self.columns.width].iter().take(WINDOW);
            let blurred = most_of_count(
                self.pairs as f64 * (window.map(Column::blur).sum::<f64>() + tolerance),
            );
            let [first, second] = [0, 1].map(|side| odd_counts(&counts[side][..patterns]));
            for mask in (0..patterns).filter(|mask| mask.count_ones() > 1) {
                contrast(
                    &mut strongest,
                    self.wording,
                    [first[mask], second[mask]],
                    blurred,
                    || {
                        format!(
                            "an odd number of the coordinates {:?} are high",
                            members(start, mask)
                        )
                    },
                );
            }
        }
        vec![strongest.finish("largest difference", self.pairs as f64 / 2.0)]
    }
}
