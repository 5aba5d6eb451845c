//! The two biased ways to reduce a draw of *w* bits to *n* values.
//!
//! Both give one draw more to each of r = 2ʷ mod n values. Knowing which those are, for every *w*,
//! one count shows a bias that no histogram could, however large the range.

use crate::check::counts::{Integers, Keys};
use crate::fit::scan::{Chance, Scan};
use crate::kernel::simd::vectorised;
use crate::stat_test::Statistic;

/// The draws that suffice where a draw is too narrow to reach half of the values.
const FEW: u64 = 1024;
/// The largest range in which the general tests see a bias of any pattern about as well.
const SMALL: u64 = 1024;

/// a·2ʷ mod n.
fn shifted(a: u64, width: u32, size: u64) -> u64 {
    (((a as u128) << width) % size as u128) as u64
}

/// Whether a count of favoured values is about what a reduction from `width` bits would give. If it
/// is not, any bias has another cause, which the general tests will describe better.
fn explains(width: u32, size: u64, count: u64, draws: u64) -> bool {
    let each = ((1u128 << width) / u128::from(size) + 1) as f64 / 2f64.powi(width as i32);
    let expected = shifted(1, width, size) as f64 * each * draws as f64;
    let variance = expected * (1.0 - expected / draws as f64);
    (count as f64 - expected).abs() <= 5.0 * variance.max(1.0).sqrt()
}

/// The chance of the values that a width favours. Only an excess of them counts.
fn at_most_fair(width: u32, size: u64) -> Chance {
    Chance::between(0.0, shifted(1, width, size) as f64 / size as f64)
}

/// Counts the values that x mod n favours: those below r.
pub(super) struct Modulo {
    range: Integers,
    size: u64,
    /// Each r in ascending order, padded for the search.
    bounds: Vec<u64>,
    /// The draws that are below each bound, and below no earlier one.
    counts: Vec<u64>,
}

impl Modulo {
    pub(super) fn new(range: Integers, size: u64) -> Self {
        let mut bounds: Vec<u64> = (1..=64).map(|width| shifted(1, width, size)).collect();
        bounds.sort_unstable();
        bounds.dedup();
        bounds.resize(128, u64::MAX);
        Self { range, size, bounds, counts: vec![0; 128] }
    }

    pub(super) fn add(&mut self, keys: &[u64]) {
        let (bounds, counts) = (&self.bounds[..128], &mut self.counts[..128]);
        for &key in keys {
            let (mut passed, mut step) = (0, 64);
            while step > 0 {
                passed += step * (bounds[passed + step - 1] <= key) as usize;
                step /= 2;
            }
            counts[passed] += 1;
        }
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Vec<Statistic> {
        let (mut scan, size, draws) =
            (Scan::tolerating(tolerance), self.size, self.counts.iter().sum());
        // Several widths can give the same evidence, and then the first is named.
        for width in [8, 16, 32, 64].into_iter().chain((1..64).filter(|w| ![8, 16, 32].contains(w)))
        {
            let bound = shifted(1, width, size);
            let below = self.counts[..self.bounds.partition_point(|&r| r <= bound)].iter().sum();
            if explains(width, size, below, draws) {
                scan.count(below, draws, at_most_fair(width, size), || {
                    let values = Keys::Integers(self.range).describe(None, Some(bound - 1), 1.0);
                    format!("{values}, as favoured by {width} bits modulo {size}")
                });
            } else {
                scan.pass_over(1);
            }
        }
        vec![scan.finish("largest excess")]
    }
}

/// Counts the values that ⌊x·n / 2ʷ⌋ favours: those v for which (v + 1)·2ʷ mod n is from 1 to r.
pub(super) struct Scaling {
    size: u64,
    /// Beyond this width the bias is too small for the budget.
    widest: u32,
    draws: [u64; 65],
    favoured: [u64; 65],
}

impl Scaling {
    pub(super) fn new(size: u64, draws: u64) -> Self {
        let widest = (size.ilog2() + draws.ilog2() / 2).min(64);
        Self { size, widest, draws: [0; 65], favoured: [0; 65] }
    }

    pub(super) fn add(&mut self, keys: &[u64]) {
        let size = self.size;
        for keys in keys.chunks(FEW as usize) {
            let narrowest = if self.draws[1] < FEW { 1 } else { size.ilog2() };
            let phases = &mut [0; FEW as usize][..keys.len()];
            for (phase, key) in phases.iter_mut().zip(keys) {
                *phase = shifted(key + 1, narrowest, size);
            }
            for width in narrowest..=self.widest {
                let bound = shifted(1, width, size);
                self.draws[width as usize] += keys.len() as u64;
                self.favoured[width as usize] += vectorised!({
                    let (mut favoured, mut index) = (0u32, 0);
                    while index < phases.len() {
                        let (phase, rest) = (phases[index], size.wrapping_sub(phases[index]));
                        favoured = favoured.wrapping_add((phase.wrapping_sub(1) < bound) as u32);
                        phases[index] = phase.wrapping_sub(rest).wrapping_add(if phase < rest {
                            size
                        } else {
                            0
                        });
                        index += 1;
                    }
                    u64::from(favoured)
                });
            }
        }
    }

    pub(super) fn statistics(&self, tolerance: f64) -> Vec<Statistic> {
        let (mut scan, size) = (Scan::tolerating(tolerance), self.size);
        for width in 1..=self.widest {
            let (count, draws) = (self.favoured[width as usize], self.draws[width as usize]);
            // A rounded product blurs the pattern, and in a large range no other test would see it.
            if size > SMALL || explains(width, size, count, draws) {
                scan.count(count, draws, at_most_fair(width, size), || {
                    format!("a value that is favoured when {width} bits are scaled to {size}")
                });
            } else {
                scan.pass_over(1);
            }
        }
        vec![scan.finish("largest excess")]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_favoured_values_are_those_with_one_draw_more() {
        for size in [6, 100, 255, 1000] {
            let mut draws = vec![0; size as usize];
            (0..256).for_each(|x| draws[((x * size) >> 8) as usize] += 1);
            for value in 0..size {
                let mut scaling = Scaling::new(size, 1 << 20);
                scaling.add(&[value]);
                assert_eq!(scaling.favoured[8], draws[value as usize] - 256 / size);
            }
        }
    }
}
