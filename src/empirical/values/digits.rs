//! Counts of each binary and decimal digit of the values.
//!
//! Residues show the last digits, and stretches the first. A bit that is stuck between them hides
//! from both, and scaling a value to its place in the range smears it over all others.

use crate::fit::scan::{Chance, Scan};
use crate::source::{Alphabet, Legend};
use crate::stat_test::Statistic;

/// The values, from the first, whose digits are counted. A digit that is off by 1% shows in them.
const MOST_VALUES: u64 = 1 << 20;

/// The digits in one `RADIX`, which are counted in groups: as digits in the radix `GROUP`.
struct Places<const RADIX: u64, const GROUP: u64>(Vec<Vec<u64>>);

impl<const RADIX: u64, const GROUP: u64> Places<RADIX, GROUP> {
    fn new(greatest: u64) -> Self {
        Self(vec![vec![0; GROUP as usize]; greatest.ilog(GROUP) as usize + 1])
    }

    fn add(&mut self, mut value: u64) {
        let (groups, mut index) = (&mut self.0[..], 0);
        while index < groups.len() {
            groups[index][(value % GROUP) as usize] += 1;
            (value, index) = (value / GROUP, index + 1);
        }
    }

    /// Considers each digit of values from `least` to `greatest`, but for the last group of places,
    /// which residues show.
    fn scan(
        &self,
        scan: &mut Scan,
        [least, greatest]: [u64; 2],
        event: impl Fn(u32, u64) -> String,
    ) {
        let (trials, per_group) = (self.0[0].iter().sum(), GROUP.ilog(RADIX));
        let (least, end) = (u128::from(least), u128::from(greatest) + 1);
        for place in per_group..=greatest.ilog(RADIX) {
            let (within, mut counts) = (RADIX.pow(place % per_group), vec![0; RADIX as usize]);
            for (group, count) in (0..).zip(&self.0[(place / per_group) as usize]) {
                counts[(group / within % RADIX) as usize] += count;
            }
            let (unit, period) = (RADIX.pow(place).into(), u128::from(RADIX).pow(place + 1));
            for (digit, count) in (0..).zip(counts) {
                // The integers below `end` that have this digit here.
                let below = |end: u128| {
                    end / period * unit
                        + (end % period).saturating_sub(u128::from(digit) * unit).min(unit)
                };
                let members = below(end) - below(least);
                if (1..end - least).contains(&members) {
                    let chance = Chance::exactly(members as f64 / (end - least) as f64);
                    scan.count(count, trials, chance, || event(place, digit));
                }
            }
        }
    }
}

pub(super) struct Digits {
    /// The least and the greatest value, which are the user's own if `are_values`, or else draws.
    ends: [u64; 2],
    are_values: bool,
    values: u64,
    binary: Places<2, 256>,
    decimal: Places<10, 1000>,
}

impl Digits {
    pub(super) fn new(alphabet: Alphabet) -> Self {
        let own = match alphabet.legend {
            Legend::Integers { first } => u64::try_from(first).ok(),
            Legend::Floats { .. } => None,
        };
        let own = own.and_then(|first| Some([first, first.checked_add(alphabet.max())?]));
        let ends = own.unwrap_or([0, alphabet.max()]);
        let (binary, decimal) = (Places::new(ends[1]), Places::new(ends[1]));
        Self { ends, are_values: own.is_some(), values: 0, binary, decimal }
    }

    pub(super) fn add(&mut self, draws: &[u64]) {
        for &draw in &draws[..draws.len().min((MOST_VALUES - self.values) as usize)] {
            self.binary.add(self.ends[0] + draw);
            self.decimal.add(self.ends[0] + draw);
            self.values += 1;
        }
    }

    pub(super) fn statistic(&self) -> Statistic {
        let whose = if self.are_values { "a value" } else { "a value's place in its range" };
        let mut scan = Scan::default();
        self.binary
            .scan(&mut scan, self.ends, |place, bit| format!("bit {place} of {whose} is {bit}"));
        self.decimal.scan(&mut scan, self.ends, |place, digit| {
            format!("digit {} from the right of {whose} is {digit}", place + 1)
        });
        scan.finish("deviation of a digit")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Format;
    use crate::testing::{any_modulus, good};
    use rand::RngExt;

    fn statistic(first: u64, max: u64, draws: &[u64]) -> Statistic {
        let legend = Legend::Integers { first: first.into() };
        let mut digits = Digits::new(Alphabet { format: Format::up_to(max), legend });
        digits.add(draws);
        digits.statistic()
    }

    #[test]
    fn a_whole_range_has_each_digit_as_often_as_expected() {
        let mut rng = good(0);
        for _ in 0..20 {
            let (first, max) = (any_modulus(&mut rng), rng.random_range(1024..20_000));
            let all: Vec<u64> = (0..=max).collect();
            let found = statistic(first, max, &all.repeat(3));
            assert!(found.p_value() > 0.99, "{first} and {max} more: {found:?}");
        }
    }

    #[test]
    fn names_any_stuck_bit_and_any_missing_digit() {
        let mut rng = good(1);
        let mut found = |first: u64, is_possible: &dyn Fn(u64) -> bool| {
            let draws = std::iter::repeat_with(|| rng.random_range(0..1_000_000_000));
            let draws: Vec<u64> = draws.filter(|x| is_possible(first + x)).take(1000).collect();
            let statistic = statistic(first, 999_999_999, &draws);
            assert!(statistic.p_value() < 1e-20, "{statistic:?}");
            statistic.detail().unwrap().to_owned()
        };
        for (bit, first) in (8..29).zip([0, 1, 25_000].into_iter().cycle()) {
            let detail = found(first, &|value| value >> bit & 1 == 0);
            assert!(detail.starts_with(&format!("bit {bit} of a value is")), "{detail}");
        }
        for place in 3..9 {
            let detail = found(1, &|value| value / 10u64.pow(place) % 10 != 7);
            let words = format!("digit {} from the right of a value is 7: 0 times", place + 1);
            assert!(detail.starts_with(&words), "{detail}");
        }
    }
}
