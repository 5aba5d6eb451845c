//! How often each value, residue and stretch of values comes.

use super::counts::{Magnitudes, Residues};
use super::{Counter, counting};
use crate::empirical::run_incrementally;
use crate::error::Error;
use crate::fit::Spikes;
use crate::fit::lancaster::{Cell, Multinomial};
use crate::fit::scan::{Chance, Scan, bounded};
use crate::source::Alphabet;
use crate::stat_test::{Incremental, StatTest, Statistic, TestResult};
use crate::theory::gcd;

/// The logarithm of the most bands into which the range is cut.
const LOG_BANDS: u32 = 6;

/// Detects values that are too common or too rare: one face of a die, the even numbers, a last
/// digit, an end of the range, or one value among billions.
///
/// # Statistics and null law
///
/// - `deviation of a residue`: the most surprising count of a residue modulo a prime up to 31, or a
///   power of two or ten up to 1024. Up to 1024 values also have a count each.
/// - `deviation of a stretch`: the same for up to 64 bands of the range, the values beyond each, and
///   the 1, 2, 4, … values at either end.
/// - `spike`: the same for single values among more than 1024, of which only those that come often are counted.
/// - `chi-square`: all counts together, of up to 1024 values, with a tail that is a bound.
/// - `common step`: the greatest common divisor of the differences.
///
/// Each count is binomial, and Bonferroni's inequality pays for the search.
#[derive(Clone, Debug)]
pub(crate) struct ValueFrequency {
    pub(crate) values: u64,
}

impl ValueFrequency {
    fn start(&self) -> Incremental {
        counting(self.values, Counts::new)
    }
}

impl StatTest for ValueFrequency {
    fn name(&self) -> String {
        "value-frequency".into()
    }

    fn meaning(&self) -> String {
        "Some values come too often or too seldom.".into()
    }

    run_incrementally!();
}

struct Counts {
    alphabet: Alphabet,
    total: u64,
    residues: Residues,
    /// A band holds the values that agree but for their `shift` lowest bits.
    shift: u32,
    bands: Vec<u64>,
    from_lowest: Magnitudes,
    from_highest: Magnitudes,
    spikes: Spikes,
    first: u64,
    /// The greatest common divisor of the distances from the first value.
    common_step: u64,
}

impl Counts {
    fn new(alphabet: Alphabet) -> Self {
        let shift = (alphabet.max().ilog2() + 1).saturating_sub(LOG_BANDS);
        Self {
            alphabet,
            total: 0,
            residues: Residues::new(alphabet),
            shift,
            bands: vec![0; (alphabet.max() >> shift) as usize + 1],
            from_lowest: Magnitudes::EMPTY,
            from_highest: Magnitudes::EMPTY,
            spikes: Spikes::new(),
            first: 0,
            common_step: 0,
        }
    }

    fn stretches(&self) -> Statistic {
        let (alphabet, max, mut scan) = (self.alphabet, self.alphabet.max(), Scan::default());
        let up_to = |last: u64| Chance::exactly((last as f64 + 1.0) / alphabet.size());
        let mut so_far = 0;
        for (band, &count) in (0u64..).zip(&self.bands) {
            let first = band << self.shift;
            let last = max.min(first + ((1 << self.shift) - 1));
            so_far += count;
            scan.count(count, self.total, up_to(last - first), || alphabet.values(first, last));
            // Of the two sides of a cut, the smaller one is named.
            if last < max / 2 {
                scan.count(so_far, self.total, up_to(last), || alphabet.values(0, last));
            } else if last < max {
                scan.count(self.total - so_far, self.total, up_to(max - last - 1), || {
                    alphabet.values(last + 1, max)
                });
            }
        }
        self.from_lowest.scan(&mut scan, max / 2, up_to, |bound| alphabet.values(0, bound));
        self.from_highest
            .scan(&mut scan, max / 2, up_to, |bound| alphabet.values(max - bound, max));
        scan.finish("deviation of a stretch")
    }

    /// Each later value is in step with the first, for one of fewer than m steps as long as this.
    fn common_step(&self) -> Statistic {
        let (size, step) = (self.alphabet.size(), self.common_step);
        let members = self.alphabet.max().checked_div(step).unwrap_or(0) as f64 + 1.0;
        let ln_tail = |members: f64| size.ln() + (self.total - 1) as f64 * (members / size).ln();
        let statistic = bounded("common step", step as f64, ln_tail(members));
        let statistic = statistic.with_expected(1.0).never_below(ln_tail(1.0));
        match step {
            0 => {
                statistic.with_detail(format!("every value is {}", self.alphabet.value(self.first)))
            }
            1 => statistic,
            _ => {
                let values = self.alphabet.progression(self.first % step, step);
                statistic.with_detail(format!("every value is {values}"))
            }
        }
    }
}

impl Counter for Counts {
    fn add(&mut self, values: &[u64]) {
        if self.total == 0 {
            self.first = values[0];
        }
        self.total += values.len() as u64;
        self.residues.add(values);
        self.spikes.add(values);
        let max = self.alphabet.max();
        for &value in values {
            self.bands[(value >> self.shift) as usize] += 1;
            self.from_lowest.add(value);
            self.from_highest.add(max - value);
            if self.common_step != 1 {
                let distance = value.abs_diff(self.first);
                self.common_step = gcd(distance.into(), self.common_step.into()) as u64;
            }
        }
    }

    fn result(&self) -> Result<TestResult, Error> {
        let mut residues = Scan::default();
        self.residues.scan(&mut residues, |values| values);
        let residues = residues.finish("deviation of a residue");
        let result = TestResult::new(residues).with(self.stretches()).with(self.common_step());
        let spike = || self.spikes.statistic(self.alphabet.size(), |x| self.alphabet.value(x));
        let Some(counts) = self.residues.each_value() else { return Ok(result.with(spike())) };
        let cells: Vec<_> = counts.iter().map(|&count| (count, 1.0)).collect();
        let name = |value: usize| self.alphabet.values(value as u64, value as u64);
        Ok(result.with(Multinomial::new(Cell::chain(&cells))?.misfit(&name)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_fails, drawing};
    use rand::RngExt;

    fn found(modulus: u64, fault: impl FnMut(u64, &mut crate::testing::Good) -> u64) -> String {
        let test = ValueFrequency { values: 20_000 };
        assert_fails(&test, &mut drawing(modulus, fault)).detail().unwrap().into()
    }

    #[test]
    fn names_a_loaded_face() {
        let detail = found(6, |face, rng| if rng.random_bool(0.05) { 4 } else { face });
        assert!(detail.starts_with("the value 4: "), "{detail}");
    }

    #[test]
    fn names_a_missing_residue_or_last_digit() {
        let detail = found(6_000_000_000, |x, _| x & !1);
        assert!(detail.contains("even value") || detail.contains("odd value"), "{detail}");
        let detail = found(1_000_000_000_000, |x, _| if x % 10 == 7 { x - 1 } else { x });
        assert!(detail.starts_with("7 plus a multiple of 10: 0 times"), "{detail}");
    }

    #[test]
    fn names_a_step_of_any_size() {
        let detail = found(1 << 60, |x, _| x / 65_537 * 65_537 + 5);
        assert_eq!(detail, "every value is 5 plus a multiple of 65537");
    }

    #[test]
    fn names_a_spike_among_billions() {
        let detail = found(1 << 31, |x, rng| if rng.random_bool(0.002) { 123_456 } else { x });
        assert!(detail.starts_with("the value 123456"), "{detail}");
    }

    #[test]
    fn names_a_missing_end() {
        let detail = found(1_000_000, |x, _| x % 990_000);
        assert!(detail.contains("to 999999: 0 times"), "{detail}");
    }
}
