//! The fine structure of a range: single values, residues and bits.

use crate::check::counts::Integers;
use crate::fit::scan::{Chance, Scan};
use crate::kernel::popcount::count_by_position;
use crate::stat_test::Statistic;

const PRIMES: [u64; 5] = [3, 5, 7, 11, 13];
const PRODUCT: u64 = 3 * 5 * 7 * 11 * 13;

/// Counts keys modulo a power of two and modulo small primes, and the ones in each of their bits.
pub(super) struct Residues {
    range: Integers,
    binary: Vec<u64>,
    odd: Vec<u64>,
    ones: [u64; 64],
}

impl Residues {
    pub(super) fn new(range: Integers, draws: u64) -> Self {
        // Each value has a count of its own, if the budget can tell that one is missing.
        let modulus = (draws / 32).min(range.last_key).min((1 << 22) - 1) + 1;
        let modulus = if modulus > range.last_key { modulus } else { modulus / 2 + 1 };
        let binary = vec![0; modulus.next_power_of_two() as usize];
        Self { range, binary, odd: vec![0; PRODUCT as usize], ones: [0; 64] }
    }

    /// Considers each residue modulo a divisor of the length of `counts`.
    fn scan(&self, scan: &mut Scan, counts: &[u64], draws: u64) {
        let (modulus, last) = (counts.len() as u64, self.range.last_key);
        for (residue, &count) in (0..=last).zip(counts) {
            let members = (last - residue) / modulus + 1;
            scan.count(count, draws, self.share(members.into()), || match members {
                1 => format!("the value {}", self.range.show_key(residue)),
                _ => format!("{} plus a multiple of {modulus}", self.range.show_key(residue)),
            });
        }
    }

    fn share(&self, keys: u128) -> Chance {
        Chance::exactly(keys as f64 / (self.range.last_key as f64 + 1.0))
    }
}

/// Counts of residues, as counts modulo a divisor of their modulus.
fn folded(counts: &[u64], modulus: usize) -> Vec<u64> {
    (0..modulus).map(|residue| counts[residue..].iter().step_by(modulus).sum()).collect()
}

impl Residues {
    pub(super) fn add(&mut self, keys: &[u64]) {
        let (binary, odd) = (&mut *self.binary, &mut *self.odd);
        for &key in keys {
            binary[key as usize & (binary.len() - 1)] += 1;
            odd[(key % PRODUCT) as usize] += 1;
        }
        count_by_position(keys, &mut self.ones);
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Vec<Statistic> {
        let (mut residues, mut bits, draws) =
            (Scan::tolerating(tolerance), Scan::tolerating(tolerance), self.odd.iter().sum());
        let mut counts = self.binary.clone();
        while counts.len() > 1 {
            self.scan(&mut residues, &counts, draws);
            counts = folded(&counts, counts.len() / 2);
        }
        for prime in PRIMES {
            self.scan(&mut residues, &folded(&self.odd, prime as usize), draws);
        }
        let size = u128::from(self.range.last_key) + 1;
        for bit in 0..=self.range.last_key.ilog2() {
            let set = (size >> (bit + 1) << bit) + (size % (2 << bit)).saturating_sub(1 << bit);
            bits.count(self.ones[bit as usize], draws, self.share(set), || {
                format!("a one in bit {bit} of the distance from {}", self.range.show_key(0))
            });
        }
        vec![residues.finish("deviation of a residue"), bits.finish("deviation of a bit")]
    }
}
