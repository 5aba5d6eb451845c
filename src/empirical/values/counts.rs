//! The two ways in which numbers that should be uniform up to some maximum are counted.

use crate::fit::scan::{Chance, Scan};
use crate::kernel::bits::mask;
use crate::source::Alphabet;

/// The moduli by which numbers are counted, each with the divisors of it that are judged: the last
/// ten bits, the last three digits, and the other primes up to 31.
const TABLES: [(u64, &[u64]); 6] = [
    (1024, &[2, 4, 8, 16, 32, 64, 128, 256, 512, 1024]),
    (1000, &[5, 10, 25, 100, 125, 1000]),
    (693, &[3, 7, 9, 11]),
    (221, &[13, 17]),
    (437, &[19, 23]),
    (899, &[29, 31]),
];

/// Counts of residues.
pub(super) struct Residues {
    alphabet: Alphabet,
    /// One for each of the [`TABLES`]. A small alphabet has just one, with a count for each value.
    tables: Vec<Vec<u64>>,
}

impl Residues {
    pub(super) fn new(alphabet: Alphabet) -> Self {
        let tables = match alphabet.max() {
            max if max < TABLES[0].0 => vec![vec![0; max as usize + 1]],
            _ => TABLES.iter().map(|&(modulus, _)| vec![0; modulus as usize]).collect(),
        };
        Self { alphabet, tables }
    }

    /// The count of each value, if the alphabet is small.
    pub(super) fn each_value(&self) -> Option<&[u64]> {
        (self.tables.len() == 1).then(|| &*self.tables[0])
    }

    pub(super) fn add(&mut self, numbers: &[u64]) {
        for (table, (modulus, _)) in self.tables.iter_mut().zip(TABLES) {
            // With a constant modulus, the division compiles to a multiplication.
            let count = match modulus {
                1024 => count_modulo::<1024>,
                1000 => count_modulo::<1000>,
                693 => count_modulo::<693>,
                221 => count_modulo::<221>,
                437 => count_modulo::<437>,
                _ => count_modulo::<899>,
            };
            count(numbers, table);
        }
    }

    /// Considers each residue of each divisor. `event` is given the words for its numbers.
    pub(super) fn scan(&self, scan: &mut Scan, event: impl Fn(String) -> String) {
        let (max, trials) = (self.alphabet.max(), self.tables[0].iter().sum());
        let mut consider = |counts: &[u64]| {
            // The residues up to that of the maximum have one member more than the others.
            let divisor = counts.len() as u64;
            let (more, fewer) = counts.split_at((max % divisor) as usize + 1);
            for (first, counts) in [(0, more), (more.len() as u64, fewer)] {
                let members = (max / divisor) as f64 + f64::from(first == 0);
                let chance = Chance::exactly(members / self.alphabet.size());
                scan.counts(counts, trials, chance, |index| {
                    event(self.alphabet.progression(first + index as u64, divisor))
                });
            }
        };
        self.each_value().into_iter().for_each(&mut consider);
        for (table, (_, divisors)) in self.tables.iter().cycle().zip(TABLES) {
            for &divisor in divisors.iter().filter(|&&divisor| divisor <= max) {
                let mut counts = vec![0; divisor as usize];
                for row in table.chunks(counts.len()) {
                    counts.iter_mut().zip(row).for_each(|(sum, count)| *sum += count);
                }
                consider(&counts);
            }
        }
    }
}

fn count_modulo<const MODULUS: u64>(numbers: &[u64], counts: &mut [u64]) {
    let mut index = 0;
    while index < numbers.len() {
        counts[(numbers[index] % MODULUS) as usize] += 1;
        index += 1;
    }
}

/// Counts of numbers by their length in bits.
#[derive(Clone)]
pub(super) struct Magnitudes([u64; 65]);

impl Magnitudes {
    pub(super) const EMPTY: Self = Self([0; 65]);

    #[inline(always)]
    pub(super) fn add(&mut self, number: u64) {
        self.0[64 - number.leading_zeros() as usize] += 1;
    }

    /// Considers the numbers up to each of the bounds 0, 1, 3, 7, … that is below `largest`.
    pub(super) fn scan(
        &self,
        scan: &mut Scan,
        largest: u64,
        chance: impl Fn(u64) -> Chance,
        event: impl Fn(u64) -> String,
    ) {
        let (trials, mut count) = (self.0.iter().sum(), 0);
        for (length, bound) in (0..64).map(mask).take_while(|&bound| bound < largest).enumerate() {
            count += self.0[length];
            scan.count(count, trials, chance(bound), || event(bound));
        }
    }
}
