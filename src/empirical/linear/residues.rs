//! Linear relations between outputs, modulo a small number.

use crate::empirical::{run_incrementally, sample_bits};
use crate::error::{Error, ensure, ensure_within};
use crate::fit::with_cause;
use crate::kernel::bits::BitSlice;
use crate::kernel::fields::Windows;
use crate::kernel::remainders::lane_remainders;
use crate::kernel::simd::vectorised;
use crate::kernel::tuples::Tuples;
use crate::law::{ChiSquare, Law};
use crate::source::View;
use crate::stat_test::{Incremental, Name, StatTest, Statistic, Tally, TestResult};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// The most patterns of residues that are counted.
const MOST_PATTERNS: u64 = 20_000;
/// The fewest fields for which the sums are close enough to normal.
const LEAST_FIELDS: u64 = 1 << 15;

/// Detects a sum of nearby outputs, with any small coefficients, that is uneven modulo 3, 5 or
/// another small odd number.
///
/// Modulo a divisor of 2³² − 1 a rotation is a multiplication, and an addition is off only by its
/// carry. So this finds generators built from additions and rotations.
///
/// # Statistics
///
/// The patterns of residues of *t* successive fields are counted, with *t* = 9 modulo 3 and fewer
/// for a larger modulus *q*. Their Fourier transform gives, for every choice of coefficients, the
/// sum *S* of exp(2π*i* (*c*₀*x*ₙ + *c*₁*x*ₙ₋₁ + …)/*q*) over the sample.
///
/// - `strongest relation`: the largest 2|*S*|²/*n*, for *c*₀ ≠ 0 and up to conjugation.
/// - `chi-square`: the sum of all of these.
///
/// # Null law
///
/// The sums are uncorrelated, and each 2|*S*|²/*n* is asymptotically chi-square with two degrees
/// of freedom. A residue is not quite uniform, so a sum with one coefficient has its mean taken
/// off. With fields of 16 bits or more, the means of the other sums are negligible.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::Residues};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// assert!(Residues::new(View::ALL, 3, 100_000)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Residues {
    view: View,
    modulus: u16,
    fields: u64,
}

impl Residues {
    /// The test on `fields` fields of a view.
    ///
    /// # Errors
    ///
    /// Unless the modulus is odd and from 3 to 25, a field has at least 16 bits, and there are at
    /// least 32768 fields.
    pub fn new(view: View, modulus: u32, fields: u64) -> Result<Self, Error> {
        ensure!(modulus % 2 == 1, "modulus", "must be odd, not {modulus}");
        ensure_within("modulus", modulus, 3..=25)?;
        ensure_within("field width", view.width(), 16..=64)?;
        ensure_within("fields", fields, LEAST_FIELDS..=u64::MAX)?;
        sample_bits(fields, view.width().into())?;
        Ok(Self { view, modulus: modulus as u16, fields })
    }

    fn start(&self) -> Incremental {
        let (width, modulus) = (self.view.width(), self.modulus);
        let span = MOST_PATTERNS.ilog(modulus.into());
        let tally = Patterns {
            fields: Windows::new(width, width),
            width,
            modulus,
            span: span as usize,
            residues: Tuples::new(modulus, span),
        };
        Incremental::new(self.view, self.fields * u64::from(width), tally)
            .in_steps_of(LEAST_FIELDS * u64::from(width))
    }
}

impl StatTest for Residues {
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        Name::new("residues")
            .with(format!("{} modulo {}", self.view, self.modulus))
            .sized(self.fields)
    }

    fn meaning(&self) -> String {
        "A sum of nearby outputs is uneven modulo a small number, as when a generator only adds and rotates.".into()
    }

    run_incrementally!();
}

/// A pattern is a number in base `modulus`, whose least significant digit is its oldest residue.
struct Patterns {
    fields: Windows,
    width: u32,
    modulus: u16,
    span: usize,
    residues: Tuples,
}

impl Tally for Patterns {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.fields.feed_lanes(bits, |words, lane| {
            self.residues.feed(|residues| lane_remainders(words, lane, self.modulus, residues));
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        let (counts, q) = (self.residues.counts(), usize::from(self.modulus));
        let (n, newest) = (counts.iter().sum::<u64>() as f64, counts.len() / q);
        // The newest coefficient runs from 1 to (q − 1)/2; the other half are conjugates.
        let mut sums = fourier(&counts, q);
        // The lowest residues have one field more than the others.
        let extra: Vec<u64> =
            (0..q as u128).map(|r| (r < (1 << self.width) % q as u128).into()).collect();
        let each = n / f64::from(self.width).exp2();
        for (sum, mean) in sums.iter_mut().step_by(newest).zip(fourier(&extra, q)) {
            *sum -= each * mean;
        }
        let sums = &sums[newest..newest * q.div_ceil(2)];
        let powers = sums.iter().map(|sum| 2.0 * sum.norm_sqr() / n);
        let (index, largest) =
            (newest..).zip(powers.clone()).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();

        let relations = sums.len() as f64;
        let coefficients: Vec<usize> =
            (0..self.span as u32).rev().map(|digit| index / q.pow(digit) % q).collect();
        let tails = ChiSquare::new(2.0)?.tails(largest).of_maximum(relations);
        let relation = format!("coefficients {coefficients:?}, newest first");
        let strongest = Statistic::from_tails("strongest relation", largest, tails)
            .with_expected((2.0 * relations.ln()).round())
            .with_detail(&relation);
        let all = Statistic::new("chi-square", powers.sum(), &ChiSquare::new(2.0 * relations)?);
        Ok(TestResult::new(strongest)
            .with(with_cause(all, || format!("most of all, the sum with {relation}"))))
    }
}

/// The Fourier transform of a table along each digit of its index in base `q`.
fn fourier(counts: &[u64], q: usize) -> Vec<Complex64> {
    let roots: Vec<_> = (0..q).map(|k| Complex64::cis(TAU * k as f64 / q as f64)).collect();
    let mut table: Vec<_> = counts.iter().map(|&count| Complex64::from(count as f64)).collect();
    let mut next = table.clone();
    for _ in 0..counts.len().ilog(q) {
        // Each pass transforms the lowest digit, and moves it to the top.
        for (frequency, row) in next.chunks_mut(counts.len() / q).enumerate() {
            let turns: Vec<_> = (0..q).map(|digit| roots[digit * frequency % q]).collect();
            // The commonest moduli go much faster as constants.
            vectorised!(match q {
                3 => weigh(&table, &turns[..3], row),
                5 => weigh(&table, &turns[..5], row),
                _ => weigh(&table, &turns, row),
            });
        }
        std::mem::swap(&mut table, &mut next);
    }
    table
}

/// Writes the weighted sum of each group of values.
#[inline(always)]
fn weigh(values: &[Complex64], weights: &[Complex64], sums: &mut [Complex64]) {
    for (sum, group) in sums.iter_mut().zip(values.chunks_exact(weights.len())) {
        *sum = group.iter().zip(weights).fold(Complex64::ZERO, |sum, (x, weight)| sum + x * weight);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_calibrated, tampered};

    #[test]
    fn is_calibrated() {
        assert_calibrated(&Residues::new(View::ALL, 3, LEAST_FIELDS).unwrap(), 300);
        assert_calibrated(
            &Residues::new(View::new(32, 0..32).unwrap(), 17, LEAST_FIELDS).unwrap(),
            300,
        );
    }

    #[test]
    fn one_of_each_field_has_no_excess_of_any_residue() {
        // Only the single-coefficient sums are at issue, so the table holds single residues.
        let (fields, mut residues) = (Windows::new(16, 16), Tuples::new(7, 1));
        residues.feed(|residues| residues.extend((0..=u16::MAX).map(|field| field % 7)));
        let tally = Patterns { fields, width: 16, modulus: 7, span: 1, residues };
        assert!(tally.result().unwrap().statistic() < 1e-20);
    }

    #[test]
    fn names_the_coefficients_of_a_rotated_sum() {
        let mut past = [1u64, 2, 3];
        let mut source = tampered(|word, chance| {
            let sum = past[0].rotate_left(13).wrapping_add(past[2].rotate_left(40));
            past = [if chance < 0.2 { sum } else { word }, past[0], past[1]];
            past[0]
        });
        let result = Residues::new(View::ALL, 3, 1 << 16).unwrap().run(&mut source).unwrap();
        assert!(result.p_value() < 1e-15);
        // Modulo 3, 2¹³ is −1 and 2⁴⁰ is 1.
        assert_eq!(
            result.statistics()[0].detail(),
            Some("coefficients [1, 1, 0, 2, 0, 0, 0, 0, 0], newest first")
        );
    }
}
