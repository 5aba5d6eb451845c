//! From a draw to a row of cells, cut where a pilot sample of both laws lies.
//!
//! The cuts depend on the two sides together, and not on which draw of a pair is which. So the pilot
//! can be tested on them too.

use super::blur::{Blur, typical};
use super::value::Kind;
use crate::check::counts::{Partition, Split, favourites};
use crate::kernel::mix::mix;
use std::ops::Range;

/// The probabilities at which the few classes of a column end.
const LEVELS: [f64; 9] = [1.0 / 64.0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 63.0 / 64.0];
/// Scores lie from minus this to this.
pub(super) const TOP_SCORE: i32 = 15;

/// One number that is read off each draw.
pub(super) struct Column {
    /// Words such as "coordinate 2", unless the number is the whole draw.
    pub(super) name: Option<String>,
    pub(super) cells: Partition,
    pub(super) classes: Partition,
    /// For each cell, its class, and a score that is in proportion to its rank.
    pub(super) class_of: Vec<u8>,
    pub(super) scores: Vec<i32>,
    /// The probability that rounding may carry across the start of each cell, and the last one's end.
    pub(super) blurs: Vec<f64>,
    /// The cells that hold one frequent value, as far as rounding tells.
    pub(super) points: Vec<usize>,
    pub(super) note: Option<String>,
}

impl Column {
    fn new(
        name: Option<String>,
        kind: Kind,
        sides: [Vec<u64>; 2],
        most: usize,
        scale: f64,
    ) -> Self {
        let mut sample = sides.concat();
        sample.sort_unstable();
        let blur = (kind == Kind::Float).then(|| Blur::new(&sides, &sample, scale));
        let body = most.min(2 * sample.len().isqrt()).max(16);
        let (cuts, alone) =
            cuts(&sample, body, &|key| blur.as_ref().map_or([key; 2], |blur| blur.reach(key)));
        let blurs = cuts.iter().map(|&cut| blur.as_ref().map_or(0.0, |blur| blur.across(cut)));
        let blurs = [0.0].into_iter().chain(blurs).chain([0.0]).collect();
        let cells = Partition::of_sample(kind.keys(), cuts, &sample);
        let classes = cells.at_levels(&LEVELS);
        let last_keys = cells.cuts().iter().copied().chain([u64::MAX]);
        let score = |ends: &[Split]| {
            (f64::from(TOP_SCORE) * (ends[0].below + ends[1].below - 1.0)).round() as i32
        };
        Self {
            name,
            points: alone.into_iter().map(|key| cells.cell(key)).collect(),
            note: blur.and_then(|blur| blur.note()),
            class_of: last_keys.map(|key| classes.cell(key) as u8).collect(),
            scores: cells.splits().windows(2).map(score).collect(),
            cells,
            classes,
            blurs,
        }
    }

    /// The most that rounding carries across any one cut.
    pub(super) fn blur(&self) -> f64 {
        self.blurs.iter().copied().fold(0.0, f64::max)
    }

    pub(super) fn describe(&self, partition: &Partition, cells: &Range<usize>) -> String {
        self.name.as_ref().map_or(String::new(), |name| format!("{name} has "))
            + &partition.describe(cells)
    }
}

/// Cuts after `body` equal shares of a sorted sample, ever closer to its ends, and on both sides of
/// each value that is frequent. With them come those values.
fn cuts(sorted: &[u64], body: usize, reach: &dyn Fn(u64) -> [u64; 2]) -> (Vec<u64>, Vec<u64>) {
    let len = sorted.len();
    let tails = (0..).map(|power| (1 << (2 * power)) - 1).take_while(|&rank| rank < len / body);
    let ranks = (1..body)
        .map(|part| part * len / body)
        .chain(tails.flat_map(|rank| [rank, len - 1 - rank]));
    let is_frequent = |run: &&[u64]| run.len() > 1 && run.len() * body > len;
    let frequent = sorted.chunk_by(|a, b| a == b).filter(is_frequent).map(|run| run[0]);
    let alone: Vec<u64> = frequent.chain(favourites(sorted)).chain([sorted[0]]).collect();
    let below = alone.iter().filter_map(|&key| reach(key)[0].checked_sub(1));
    let above =
        ranks.map(|rank| sorted[rank]).chain(alone.iter().copied()).map(|key| reach(key)[1]);
    let mut cuts: Vec<u64> = below.chain(above).filter(|&cut| cut < u64::MAX).collect();
    cuts.sort_unstable();
    cuts.dedup();
    (cuts, alone)
}

/// What can be read off a whole draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Summary {
    Length,
    /// The sums of the scores of the coordinates, and of their squares.
    Height,
    Extremity,
    Hash,
    Residue,
}

impl Summary {
    const ALL: [Self; 5] = [Self::Length, Self::Height, Self::Extremity, Self::Hash, Self::Residue];

    fn name(self) -> &'static str {
        match self {
            Self::Length => "the length",
            Self::Height => "the sum of the ranks of the coordinates",
            Self::Extremity => "the sum of their squared ranks",
            Self::Hash => "a hash of all coordinates",
            Self::Residue => "the residue modulo 16 of the whole",
        }
    }
}

/// The coordinates of a draw, and some numbers that depend on them all.
pub(super) struct Columns {
    /// The coordinates. A shorter draw is padded with zeros, and a longer one cut.
    pub(super) width: usize,
    zero: u64,
    /// Those that follow the coordinates.
    pub(super) summaries: Vec<Summary>,
    pub(super) all: Vec<Column>,
}

impl Columns {
    /// From pairs of draws, which all have one length if they are `sized`.
    pub(super) fn new(kind: Kind, is_sized: bool, pilot: &[[&[u64]; 2]]) -> Self {
        let draws = || pilot.iter().flatten();
        let (width, zero) = (draws().map(|draw| draw.len()).max().unwrap_or(0).max(1), kind.zero());
        // A coordinate may be the residue of a constraint on others of ordinary size.
        let scale = if width > 1 {
            typical(draws().flat_map(|draw| draw.iter().copied())).min(16.0)
        } else {
            0.0
        };
        let coordinate = |index: usize| {
            let name = (width > 1 || !is_sized).then(|| format!("coordinate {index}"));
            let side = |side: usize| {
                pilot.iter().map(|pair| pair[side].get(index).copied().unwrap_or(zero)).collect()
            };
            Column::new(name, kind, [side(0), side(1)], 256 / width, scale)
        };
        let applies = |summary: &Summary| match summary {
            Summary::Length => !is_sized,
            Summary::Residue => kind != Kind::Float,
            _ => width > 1,
        };
        let summaries: Vec<Summary> = Summary::ALL.into_iter().filter(applies).collect();
        let all = (0..width).map(coordinate).collect();
        let (mut columns, mut row) =
            (Self { width, zero, summaries: summaries.clone(), all }, vec![0; width]);
        let pilot = &pilot[..if summaries.is_empty() { 0 } else { pilot.len() }];
        let keys: Vec<_> =
            pilot.iter().map(|pair| pair.map(|draw| columns.coordinates(draw, &mut row))).collect();
        // A summary moves when any coordinate crosses any cut.
        let blur = columns.all.iter().flat_map(|column| &column.blurs).sum::<f64>();
        for summary in summaries {
            let kind = if summary == Summary::Height { Kind::Signed } else { Kind::Unsigned };
            let sides =
                [0, 1].map(|side| keys.iter().map(|pair| pair[side][summary as usize]).collect());
            let mut column = Column::new(Some(summary.name().into()), kind, sides, 64, 0.0);
            column.blurs.fill(if summary == Summary::Length { 0.0 } else { blur });
            columns.all.push(column);
        }
        columns
    }

    /// Writes the cell of each coordinate, and returns the keys of the summaries.
    #[inline(always)]
    fn coordinates(&self, draw: &[u64], row: &mut [u64]) -> [u64; Summary::ALL.len()] {
        let (mut sum, mut size, mut hash, mut residue, mut index) = (0, 0, 0u64, 0, 0);
        while index < self.width {
            let (column, key) =
                (&self.all[index], if index < draw.len() { draw[index] } else { self.zero });
            let cell = column.cells.cell(key);
            let score = column.scores[cell] as i64;
            (row[index], sum, size) = (cell as u64, sum + score, size + score * score);
            (hash, residue) =
                (hash.wrapping_mul(1021).wrapping_add(cell as u64), residue + key % 16);
            index += 1;
        }
        [draw.len() as u64, sum as u64 ^ 1 << 63, size as u64, mix(hash), residue % 16]
    }

    /// Writes the cell of each column.
    pub(super) fn row(&self, draw: &[u64], row: &mut [u64]) {
        let (summaries, mut index) = (self.coordinates(draw, row), self.width);
        while index < row.len() {
            let key = summaries[self.summaries[index - self.width] as usize];
            row[index] = self.all[index].cells.cell(key) as u64;
            index += 1;
        }
    }
}
