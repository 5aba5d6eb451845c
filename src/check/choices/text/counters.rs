//! What is counted of strings, beyond their characters.

use super::{Alphabet, Letter, PLACES};
use crate::fit::scan::{Chance, Scan};
use crate::stat_test::Statistic;

/// The classes of characters at each position from the start, and from the end.
pub(super) struct Positions {
    alphabet: Alphabet,
    counts: Vec<u64>,
}

impl Positions {
    pub(super) fn new(alphabet: &Alphabet) -> Self {
        Self { alphabet: alphabet.clone(), counts: vec![0; 2 * (PLACES + 1) * alphabet.classes()] }
    }

    pub(super) fn add(&mut self, words: &[u64]) {
        let (classes, counts) = (self.alphabet.classes(), &mut *self.counts);
        for &word in words {
            let ([before, after], class) = (Letter(word).places(), Letter(word).class());
            counts[2 * before * classes + class] += 1;
            counts[(2 * after + 1) * classes + class] += 1;
        }
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Vec<Statistic> {
        let (mut scan, alphabet) = (Scan::tolerating(tolerance), &self.alphabet);
        let rows = self.counts.chunks(alphabet.classes()).take(2 * PLACES).enumerate();
        // Of equal counts, that from the start is named.
        for (row, counts) in rows.clone().step_by(2).chain(rows.skip(1).step_by(2)) {
            let (total, side) = (counts.iter().sum(), ["", " from the end"][row % 2]);
            for (class, &count) in counts.iter().enumerate().filter(|_| total > 0) {
                scan.count(count, total, Chance::exactly(alphabet.share(class)), || {
                    format!(
                        "{} at position {}{side}",
                        alphabet.name(alphabet.members(class)),
                        row / 2
                    )
                });
            }
        }
        vec![scan.finish("largest deviation")]
    }
}

/// Neighbouring characters, and equal characters at longer lags. Both run on from string to string.
pub(super) struct Pairs {
    alphabet: Alphabet,
    /// The pairs of classes that end at an even character, and at an odd one.
    tables: Vec<u64>,
    /// Each lag, with the comparisons at it and the equal ones. For uniform characters those are
    /// independent, though they overlap.
    ties: Vec<(usize, u64, u64)>,
    recent: Vec<u64>,
    seen: u64,
}

impl Pairs {
    pub(super) fn new(alphabet: &Alphabet, len: usize) -> Self {
        let mut lags = vec![1, 2, 3, 4, 8, 16, len / 2, len - 1, len, len + 1];
        lags.sort_unstable();
        lags.dedup();
        let ties = lags.into_iter().filter(|&lag| lag > 0).map(|lag| (lag, 0, 0)).collect();
        let tables = vec![0; 2 * alphabet.classes().pow(2)];
        Self { alphabet: alphabet.clone(), tables, ties, recent: Vec::new(), seen: 0 }
    }

    pub(super) fn add(&mut self, words: &[u64]) {
        let (old, classes) = (self.recent.len(), self.alphabet.classes());
        self.recent.extend_from_slice(words);
        let (all, tables) = (&*self.recent, &mut *self.tables);
        for at in old.max(1)..all.len() {
            let phase = (self.seen as usize ^ (at - old)) & 1;
            tables[(phase * classes + Letter(all[at - 1]).class()) * classes
                + Letter(all[at]).class()] += 1;
        }
        for (lag, compared, equal) in &mut self.ties {
            let mut at = old.max(*lag);
            *compared += all.len().saturating_sub(at) as u64;
            while at < all.len() {
                *equal += (all[at] as u32 == all[at - *lag] as u32) as u64;
                at += 1;
            }
        }
        let reach = self.ties.last().map_or(1, |&(lag, ..)| lag);
        self.recent.drain(..self.recent.len().saturating_sub(reach));
        self.seen += words.len() as u64;
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Vec<Statistic> {
        let (mut pairs, mut ties, alphabet) =
            (Scan::tolerating(tolerance), Scan::tolerating(tolerance), &self.alphabet);
        let (classes, name) = (alphabet.classes(), |class| alphabet.name(alphabet.members(class)));
        for table in self.tables.chunks(classes * classes) {
            let total = table.iter().sum();
            for (cell, &count) in table.iter().enumerate() {
                let (first, second) = (cell / classes, cell % classes);
                let chance = Chance::exactly(alphabet.share(first) * alphabet.share(second));
                pairs.count(count, total, chance, || {
                    format!("{}, then {}", name(first), name(second))
                });
            }
        }
        for &(lag, compared, equal) in &self.ties {
            ties.count(equal, compared, Chance::exactly(1.0 / alphabet.0.len() as f64), || {
                format!("a character equals the one {lag} before it")
            });
        }
        vec![pairs.finish("deviation of a pair"), ties.finish("deviation in ties")]
    }
}
