//! What holds of a whole permutation: its cycles, neighbours and inversions.

use crate::error::Error;
use crate::fit::scan::{Chance, Scan};
use crate::law::Normal;
use crate::stat_test::Statistic;

/// Larger counts within one shuffle are lumped with this one.
const MANY: usize = 32;

/// The share of the orders of `len` items that leave none in place.
fn deranged(len: usize) -> f64 {
    (1..=len.min(MANY)).rev().fold(1.0, |rest, k| 1.0 - rest / k as f64)
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|factor| factor as f64).product()
}

/// The probability that exactly `k` of `len` items stay in place.
fn fixed_point_law(len: usize, k: usize) -> f64 {
    if k > len { 0.0 } else { deranged(len - k) / factorial(k) }
}

/// The probability that exactly `k` of `len` items are followed by their successors.
fn succession_law(len: usize, k: usize) -> f64 {
    if k >= len {
        return 0.0;
    }
    ((len - k) as f64 * deranged(len - k) + deranged(len - k - 1)) / (len as f64 * factorial(k))
}

/// The number of shuffles with each count of some feature.
struct Tallies([u64; MANY + 1]);

impl Tallies {
    const EMPTY: Self = Self([0; MANY + 1]);

    fn add(&mut self, count: usize) {
        self.0[if count < MANY { count } else { MANY }] += 1;
    }

    /// Considers the shuffles with at least 1, 2, … of the feature, whose count follows `law`.
    fn scan(&self, scan: &mut Scan, feature: &str, law: impl Fn(usize) -> f64) {
        let shuffles = self.0.iter().sum();
        let (mut count, mut chance) = (0, (MANY + 1..2 * MANY).map(&law).sum::<f64>());
        for least in (1..=MANY).rev() {
            (count, chance) = (count + self.0[least], chance + law(least));
            scan.count(count, shuffles, Chance::exactly(chance), || {
                format!("a shuffle with {least} or more {feature}")
            });
        }
    }
}

/// The sum over `shuffles` shuffles of a nearly normal count that moves in whole steps.
fn total(
    name: &str,
    sum: f64,
    shuffles: u64,
    mean: f64,
    variance: f64,
) -> Result<Statistic, Error> {
    let shuffles = shuffles as f64;
    Ok(Statistic::new(name, sum, &Normal::new(shuffles * mean, (shuffles * variance).sqrt())?))
}

pub(super) struct Cycles {
    len: usize,
    /// The successor and the predecessor of each item in its cycle.
    links: Vec<[u32; 2]>,
    shuffles: u64,
    cycles: u64,
    odd: u64,
    fixed: Tallies,
}

impl Cycles {
    pub(super) fn new(len: usize) -> Self {
        Self { len, links: Vec::new(), shuffles: 0, cycles: 0, odd: 0, fixed: Tallies::EMPTY }
    }

    pub(super) fn add(&mut self, items: &[u64]) {
        self.links.resize(self.len, [0; 2]);
        let (links, mut cycles, mut fixed, mut index) = (&mut *self.links, 0, 0, 0);
        while index < items.len() {
            let next = items[index] as usize;
            (links[index][0], links[next][1]) = (next as u32, index as u32);
            fixed += (next == index) as usize;
            index += 1;
        }
        // Items leave their cycles one by one, and the last of each is its own successor. Following
        // the cycles instead would wait for memory at every step.
        while index > 0 {
            index -= 1;
            let [next, previous] = links[index];
            cycles += (next as usize == index) as usize;
            (links[previous as usize][0], links[next as usize][1]) = (next, previous);
        }
        self.shuffles += 1;
        self.cycles += cycles as u64;
        self.odd += (items.len() - cycles) as u64 % 2;
        self.fixed.add(fixed);
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Result<Vec<Statistic>, Error> {
        let (len, mut fixed, mut cycles) =
            (self.len, Scan::tolerating(tolerance), Scan::tolerating(tolerance));
        self.fixed.scan(&mut fixed, "fixed points", |k| fixed_point_law(len, k));
        // The k-th item closes a further cycle with probability 1/k, whatever the others do.
        let chance = (2..=len).map(|k| 1.0 / k as f64).sum::<f64>() / (len - 1) as f64;
        let (further, trials) = (self.cycles - self.shuffles, self.shuffles * (len as u64 - 1));
        cycles
            .count(further, trials, Chance::exactly(chance), || "a cycle beyond the first".into());
        let mut parity = Scan::tolerating(tolerance);
        parity.count(self.odd, self.shuffles, Chance::exactly(0.5), || "an odd permutation".into());
        Ok(vec![
            cycles.finish("deviation in cycles"),
            fixed.finish("deviation in fixed points"),
            parity.finish("deviation in parity"),
        ])
    }
}

pub(super) struct Neighbours {
    /// The position of each item in the latest shuffle.
    positions: Vec<u64>,
    shuffles: u64,
    successors: Tallies,
    predecessors: Tallies,
    /// Ascents and distances of neighbouring positions' items, and of neighbouring items' positions.
    ascents: [u64; 2],
    distances: [u128; 2],
}

impl Neighbours {
    pub(super) fn new(len: usize) -> Self {
        let (successors, predecessors) = (Tallies::EMPTY, Tallies::EMPTY);
        let positions = vec![0; len];
        Self {
            positions,
            shuffles: 0,
            successors,
            predecessors,
            ascents: [0; 2],
            distances: [0; 2],
        }
    }

    pub(super) fn add(&mut self, items: &[u64]) {
        let (positions, mut position) = (&mut *self.positions, 0);
        while position < items.len() {
            positions[items[position] as usize] = position as u64;
            position += 1;
        }
        for (side, order) in [items, positions].into_iter().enumerate() {
            let (mut ascents, mut distance, mut up, mut down, mut index) = (0, 0, 0, 0, 1);
            while index < order.len() {
                let step = order[index] as i64 - order[index - 1] as i64;
                ascents += (step > 0) as u64;
                distance += if step > 0 { step } else { -step };
                up += (step == 1) as usize;
                down += (step == -1) as usize;
                index += 1;
            }
            self.ascents[side] += ascents;
            self.distances[side] += distance as u128;
            if side == 0 {
                self.successors.add(up);
                self.predecessors.add(down);
            }
        }
        self.shuffles += 1;
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Result<Vec<Statistic>, Error> {
        let (len, mut scan) = (self.positions.len(), Scan::tolerating(tolerance));
        let law = |k| succession_law(len, k);
        self.successors.scan(&mut scan, "items followed by their successors", law);
        self.predecessors.scan(&mut scan, "items followed by their predecessors", law);
        let (n, mut statistics) = (len as f64, vec![scan.finish("deviation in successions")]);
        let spread = (n + 1.0) * (n - 2.0) * (4.0 * n - 7.0) / 90.0;
        // A tolerance leaves no law for a total.
        let sides = ["new neighbours", "old neighbours"].into_iter().filter(|_| tolerance == 0.0);
        for (side, pairs) in sides.enumerate() {
            let (ascents, distance) = (self.ascents[side] as f64, self.distances[side] as f64);
            statistics.extend([
                total(
                    &format!("{pairs} in order"),
                    ascents,
                    self.shuffles,
                    (n - 1.0) / 2.0,
                    (n + 1.0) / 12.0,
                )?,
                total(
                    &format!("distance of {pairs}"),
                    distance,
                    self.shuffles,
                    (n * n - 1.0) / 3.0,
                    spread,
                )?,
            ]);
        }
        Ok(statistics)
    }
}

pub(super) struct Inversions {
    len: usize,
    /// The items so far as a set of bits, and a Fenwick tree over the words of that set.
    seen: Vec<u64>,
    tree: Vec<u32>,
    shuffles: u64,
    inversions: u128,
}

impl Inversions {
    pub(super) fn new(len: usize) -> Self {
        let words = len.div_ceil(64);
        Self { len, seen: vec![0; words], tree: vec![0; words], shuffles: 0, inversions: 0 }
    }

    pub(super) fn add(&mut self, items: &[u64]) {
        let (seen, tree, mut in_order) = (&mut *self.seen, &mut *self.tree, 0);
        seen.fill(0);
        tree.fill(0);
        for &item in items {
            let (word, bit) = (item as usize / 64, 1 << (item % 64));
            in_order += (seen[word] & (bit - 1)).count_ones() as u64;
            seen[word] |= bit;
            let (mut below, mut above) = (word, word);
            while below > 0 {
                in_order += tree[below - 1] as u64;
                below &= below - 1;
            }
            while above < tree.len() {
                tree[above] += 1;
                above |= above + 1;
            }
        }
        self.shuffles += 1;
        self.inversions += (self.len as u64 * (self.len as u64 - 1) / 2 - in_order) as u128;
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Result<Vec<Statistic>, Error> {
        if tolerance > 0.0 {
            return Err(Error::not_applicable("a tolerance leaves no law for a total"));
        }
        let n = self.len as f64;
        let (mean, variance) = (n * (n - 1.0) / 4.0, n * (n - 1.0) * (2.0 * n + 5.0) / 72.0);
        Ok(vec![total("inversions", self.inversions as f64, self.shuffles, mean, variance)?])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, good};
    use rand::seq::SliceRandom;

    /// All orders of six items.
    fn all_orders() -> Vec<Vec<u64>> {
        let digits = |code: u64| (0..6).map(|place| code / 6u64.pow(place) % 6).collect::<Vec<_>>();
        (0..6u64.pow(6))
            .map(digits)
            .filter(|order| (0..6).all(|item| order.contains(&item)))
            .collect()
    }

    #[test]
    fn the_laws_of_counts_match_an_enumeration() {
        let (mut cycles, mut neighbours) = (Cycles::new(6), Neighbours::new(6));
        for order in all_orders() {
            cycles.add(&order);
            neighbours.add(&order);
        }
        // 1764 is the Stirling number [7, 2], which is 6!·H₆.
        assert_eq!((cycles.cycles, cycles.odd), (1764, 360));
        for k in 0..8 {
            assert_close(720.0 * fixed_point_law(6, k), cycles.fixed.0[k] as f64, 1e-12);
            assert_close(720.0 * succession_law(6, k), neighbours.successors.0[k] as f64, 1e-12);
        }
    }

    #[test]
    fn the_moments_of_totals_match_an_enumeration() {
        let scores = |order: &Vec<u64>| {
            let (mut neighbours, mut inversions) = (Neighbours::new(6), Inversions::new(6));
            neighbours.add(order);
            inversions.add(order);
            let all = [
                neighbours.statistics(0.0).unwrap().split_off(1),
                inversions.statistics(0.0).unwrap(),
            ];
            let score =
                |s: &Statistic| 2f64.sqrt() * statrs::function::erf::erfc_inv(2.0 * s.p_value());
            all.concat().iter().map(score).collect::<Vec<_>>()
        };
        let scores: Vec<_> = all_orders().iter().map(scores).collect();
        for index in 0..5 {
            assert!(scores.iter().map(|z| z[index]).sum::<f64>().abs() < 1e-6);
            assert_close(scores.iter().map(|z| z[index] * z[index]).sum(), 720.0, 1e-8);
        }
    }

    #[test]
    fn inversions_equal_a_plain_count() {
        let mut items: Vec<u64> = (0..700).collect();
        items.shuffle(&mut good(1));
        let mut inversions = Inversions::new(700);
        inversions.add(&items);
        let plain = (0..700).map(|i| items[i..].iter().filter(|&&later| later < items[i]).count());
        assert_eq!(inversions.inversions, plain.sum::<usize>() as u128);
    }
}
