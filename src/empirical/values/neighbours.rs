//! The steps from each value to the next few.

use super::counts::{Magnitudes, Residues};
use super::{Counter, circular, counting, step};
use crate::empirical::run_incrementally;
use crate::error::Error;
use crate::fit::scan::{Chance, Scan};
use crate::kernel::simd::vectorised;
use crate::source::Alphabet;
use crate::stat_test::{Incremental, StatTest, TestResult};

/// The longest distances at which values are compared: for their nearness, and for being equal.
const LAGS: usize = 8;
const REACH: usize = 32;

/// Detects values that equal or shun those just before them, or stay near them, and last digits
/// that follow a pattern.
///
/// # Statistics and null law
///
/// The steps from each value to the one some places on, modulo m, are independent and uniform if the
/// values are. So all counts of them are binomial, and Bonferroni's inequality pays for the search.
///
/// - `deviation in nearness`: the most surprising count of steps of at most 0, 1, 3, 7, … either
///   way, at a distance of up to 8 places, or of steps of 0 at up to 32.
/// - `deviation of a step`: the same for the residues of the steps between successive values.
#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    pub(crate) values: u64,
}

impl Neighbours {
    fn start(&self) -> Incremental {
        counting(self.values, |alphabet| Steps {
            alphabet: alphabet.of_steps(),
            window: Vec::new(),
            lengths: [Magnitudes::EMPTY; LAGS],
            equal: [0; REACH - LAGS],
            values: 0,
            residues: Residues::new(alphabet.of_steps()),
        })
    }
}

impl StatTest for Neighbours {
    fn name(&self) -> String {
        "neighbours".into()
    }

    fn meaning(&self) -> String {
        "A value depends on one shortly before it.".into()
    }

    run_incrementally!();
}

struct Steps {
    alphabet: Alphabet,
    /// The latest values.
    window: Vec<u64>,
    lengths: [Magnitudes; LAGS],
    /// The values that equal an earlier one, at each longer distance.
    equal: [u64; REACH - LAGS],
    values: u64,
    residues: Residues,
}

fn count_equal(a: &[u64], b: &[u64]) -> u64 {
    vectorised!({
        let (mut equal, mut index) = (0u64, 0);
        while index < a.len() && index < b.len() {
            equal = equal.wrapping_add((a[index] == b[index]) as u64);
            index += 1;
        }
        equal
    })
}

impl Counter for Steps {
    fn add(&mut self, values: &[u64]) {
        self.window.drain(..self.window.len().saturating_sub(REACH));
        let (earlier, max) = (self.window.len(), self.alphabet.max());
        self.window.extend_from_slice(values);
        let window = &self.window[..];
        let mut steps = Vec::with_capacity(values.len());
        for (lag, lengths) in (1..).zip(&mut self.lengths) {
            let mut index = earlier.max(lag);
            while index < window.len() {
                let step = step(window[index - lag], window[index], max);
                lengths.add(circular(step, max));
                if lag == 1 {
                    steps.push(step);
                }
                index += 1;
            }
        }
        self.residues.add(&steps);
        self.values += values.len() as u64;
        for (lag, equal) in (LAGS + 1..window.len()).zip(&mut self.equal) {
            let later = &window[earlier.max(lag)..];
            *equal += count_equal(later, &window[earlier.max(lag) - lag..][..later.len()]);
        }
    }

    fn result(&self) -> Result<TestResult, Error> {
        let (alphabet, mut nearness, mut steps) = (self.alphabet, Scan::default(), Scan::default());
        let chance = |bound| Chance::exactly((2.0 * bound as f64 + 1.0) / alphabet.size());
        for (lag, lengths) in (1..).zip(&self.lengths) {
            lengths.scan(&mut nearness, alphabet.max().div_ceil(2), chance, |bound| {
                let places = if lag == 1 { String::new() } else { format!("{lag} places ") };
                match bound {
                    0 => format!("a value equals the one {places}before it"),
                    _ => format!(
                        "a value is within {} of the one {places}before it",
                        alphabet.value(bound)
                    ),
                }
            });
        }
        for (lag, &equal) in (LAGS as u64 + 1..self.values).zip(&self.equal) {
            nearness.count(equal, self.values - lag, chance(0), || {
                format!("a value equals the one {lag} places before it")
            });
        }
        self.residues.scan(&mut steps, |step| {
            format!("the step to the next value, modulo {}, is {step}", alphabet.span())
        });
        Ok(TestResult::new(nearness.finish("deviation in nearness"))
            .with(steps.finish("deviation of a step")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;
    use crate::testing::{assert_fails, drawing};
    use rand::RngExt;

    fn found(mut source: Source<'_>) -> String {
        assert_fails(&Neighbours { values: 10_001 }, &mut source).detail().unwrap().into()
    }

    #[test]
    fn names_a_wheel_that_never_repeats() {
        let mut last = 0;
        let detail = found(drawing(100, |_, rng| {
            last = (last + rng.random_range(1..100)) % 100;
            last
        }));
        assert_eq!(detail, "a value equals the one before it: 0 times, expected 100");
    }

    #[test]
    fn names_the_distance_of_an_echo() {
        let mut recent = [0; 5];
        let detail = found(drawing(u64::MAX, |x, rng| {
            recent.rotate_left(1);
            recent[4] = if rng.random_bool(0.01) { recent[4] ^ 2 } else { x };
            recent[4]
        }));
        assert!(
            detail.starts_with("a value is within 3 of the one 5 places before it"),
            "{detail}"
        );
    }

    #[test]
    fn names_the_distance_of_a_copy() {
        let mut recent = [0; 29];
        let detail = found(drawing(1000, |x, rng| {
            recent.rotate_left(1);
            recent[28] = if rng.random_bool(0.01) { recent[28] } else { x };
            recent[28]
        }));
        assert!(detail.starts_with("a value equals the one 29 places before it"), "{detail}");
    }

    #[test]
    fn finds_last_digits_in_a_cycle() {
        let mut digit = 0;
        let detail = found(drawing(1_000_000_000_000, |x, _| {
            digit = (digit + 3) % 10;
            x / 10 * 10 + digit
        }));
        assert!(detail.contains("is 3 plus a multiple of 10: 10000 times"), "{detail}");
    }
}
