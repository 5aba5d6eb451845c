//! Whether a draw depends on those shortly before it.
//!
//! The pairs at one lag fall into two sets, within each of which no two share a draw. The sets are
//! judged apart, which also suits samplers that make their values two at a time.

use super::series::{CLASS_SHIFT, CLASSES, Track};
use crate::check::counts::{Rectangles, stretches};
use crate::fit::evidence::Strongest;
use crate::fit::lancaster::homogeneity;
use crate::fit::scan::{Chance, Scan};
use crate::kernel::simd::vectorised;
use std::ops::Range;

const LAGS: [usize; 6] = [1, 2, 3, 4, 8, 16];
/// A multiple of twice each lag.
const PERIOD: usize = 96;

/// Runs of classes that are counted as one.
struct Groups {
    /// The group of each class, and the first class of each group.
    of_class: [u8; CLASSES],
    starts: Vec<usize>,
}

impl Groups {
    /// About so many groups of equal size, or else a group for each class that is not empty.
    fn new(track: &Track, most: Option<u64>) -> Self {
        let (counts, total) = (track.class_counts(), track.symbols().len() as u64);
        let filled = counts.iter().filter(|&&count| count > 0).count() as u64;
        let (mut of_class, mut starts, mut below, mut last) = ([0; CLASSES], vec![0], 0, None);
        for (class, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
            let rank = match most {
                Some(most) if most < filled => (2 * below + count) * most / (2 * total),
                _ => class as u64,
            };
            if last.replace(rank).is_some_and(|last| last != rank) {
                starts.push(class);
            }
            (of_class[class], below) = (starts.len() as u8 - 1, below + count);
        }
        starts.push(counts.len());
        Self { of_class, starts }
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    fn of(&self, symbol: u32) -> usize {
        self.of_class[(symbol >> CLASS_SHIFT) as usize] as usize % CLASSES
    }

    fn describe(&self, track: &Track, groups: &Range<usize>) -> String {
        track.describe(&(self.starts[groups.start]..self.starts[groups.end]))
    }
}

/// Fisher's exact test of each run of groups of one draw against each of a later one.
pub(super) fn pairs(track: &Track, symbols: &[u32], scan: &mut Scan) {
    let most = match symbols.len() {
        ..8192 => Some(4),
        8192..131_072 => Some(8),
        _ => None,
    };
    let groups = Groups::new(track, most);
    let (side, all) = (groups.len(), 0..groups.len());
    // The marks of a draw say all of two groups, and take far less time.
    if side <= 2 {
        return;
    }
    let mut events = stretches(side);
    events
        .extend((3..side).map(|end| 0..end).chain((1..side / 2).map(|start| start..side - start)));
    for (lag, table) in LAGS
        .into_iter()
        .zip(tables(symbols, &groups))
        .flat_map(|(lag, sets)| sets.map(|set| (lag, set)))
    {
        let (sums, total) = (Rectangles::new(&table, side), table.iter().sum());
        let seconds: Vec<u64> = events.iter().map(|second| sums.sum(&all, second)).collect();
        for first in &events {
            let firsts = sums.sum(first, &all);
            for (second, &seconds) in events.iter().zip(&seconds) {
                scan.overlap(sums.sum(first, second), [firsts, seconds, total], || {
                    let [first, second] = [first, second].map(|run| groups.describe(track, run));
                    format!("{}{first}, then at lag {lag} {second}", track.place())
                });
            }
        }
    }
}

/// For each lag and each of its two sets of pairs, the pairs by their groups.
fn tables(symbols: &[u32], groups: &Groups) -> Vec<[Vec<u64>; 2]> {
    const BLOCK: usize = 32 * PERIOD;
    const SET: usize = CLASSES * CLASSES;
    let mut counts = vec![[0u32; 2 * SET]; LAGS.len()];
    let sets =
        LAGS.map(|lag| (0..BLOCK).map(|place| (place / lag % 2 * SET) as u16).collect::<Vec<_>>());
    let mut cells = [0; BLOCK];
    for start in (0..symbols.len()).step_by(BLOCK) {
        let block = &symbols[start..symbols.len().min(start + BLOCK + PERIOD)];
        let block: Vec<u16> = block.iter().map(|&symbol| groups.of(symbol) as u16).collect();
        for ((lag, sets), counts) in LAGS.into_iter().zip(&sets).zip(&mut counts) {
            let len = block.len().saturating_sub(lag).min(BLOCK);
            let (cells, sets, first) = (&mut cells[..len], &sets[..len], &block[..len]);
            let (second, mut index) = (&block[lag.min(block.len())..][..len], 0);
            while index < len {
                cells[index] = sets[index] | first[index] << 5 | second[index];
                index += 1;
            }
            while index > 0 {
                index -= 1;
                counts[cells[index] as usize % (2 * SET)] += 1;
            }
        }
    }
    let side = groups.len();
    let square = |set: &[u32]| {
        (0..side * side).map(|at| set[at / side * CLASSES + at % side].into()).collect()
    };
    counts.iter().map(|counts| [square(&counts[..SET]), square(&counts[SET..])]).collect()
}

/// Whether two pairs, one from each half of the symbols, hold more ties than they do with their
/// second draws exchanged. Either is as likely as the other.
pub(super) fn ties(track: &Track, symbols: &[u32], scan: &mut Scan) {
    for lag in LAGS.into_iter().filter(|lag| symbols.len() > 6 * lag) {
        let half = (symbols.len() - lag) / (4 * lag) * (2 * lag);
        let [a, b, c, d] = [0, lag, half, half + lag].map(|start| &symbols[start..start + half]);
        // The exchanges that lose ties and those that gain some, by place in the period.
        let mut counts = [[0u32; PERIOD]; 2];
        vectorised!({
            let [lost, gained] = &mut counts;
            for start in (0..half).step_by(PERIOD) {
                let (len, mut i) = (PERIOD.min(half - start), 0);
                let (a, b) = (&a[start..start + len], &b[start..start + len]);
                let (c, d) = (&c[start..start + len], &d[start..start + len]);
                while i < len {
                    let ties = (a[i] == b[i]) as u32 + (c[i] == d[i]) as u32;
                    let crossed = (a[i] == d[i]) as u32 + (c[i] == b[i]) as u32;
                    lost[i] = lost[i].wrapping_add((ties > crossed) as u32);
                    gained[i] = gained[i].wrapping_add((ties < crossed) as u32);
                    i += 1;
                }
            }
        });
        for set in 0..2 {
            let [lost, gained] = counts.each_ref().map(|counts| {
                (0..PERIOD)
                    .filter(|place| place / lag % 2 == set)
                    .map(|place| u64::from(counts[place]))
                    .sum()
            });
            scan.count(lost, lost + gained, Chance::exactly(0.5), || {
                format!(
                    "{}a draw repeats the one at lag {lag}, and not a distant one",
                    track.place()
                )
            });
        }
    }
}

/// Whether the groups of two draws tell if the next is high. That shows the planes of a lattice.
pub(super) fn triples(track: &Track, symbols: &[u32], strongest: &mut Strongest) {
    let groups = Groups::new(track, Some(if symbols.len() < 2048 { 2 } else { 16 }));
    let (side, mut rows) = (groups.len(), vec![[0; 2]; CLASSES * CLASSES]);
    for &[a, b, c] in symbols.as_chunks().0 {
        rows[groups.of(a) * CLASSES + groups.of(b)][(groups.of(c) < side / 2) as usize] += 1;
    }
    let mut rows: Vec<[u64; 2]> = rows.into_iter().map(|[high, low]| [high, high + low]).collect();
    rows.retain(|row| row[1] > 0);
    let whole = [0, 1].map(|column| rows.iter().map(|row| row[column]).sum());
    rows.pop();
    strongest.consider(homogeneity(&rows, whole)[1], || {
        format!(
            "{}two successive draws tell whether the next is high, as on the planes of a congruential generator",
            track.place()
        )
    });
}
