//! Small integer relations among numbers modulo 1, by LLL reduction in floating point.
//!
//! The basis is kept triangular by Givens rotations, which lose far fewer digits than updating
//! Gram-Schmidt coefficients would. The result is only a proposal, so no error can mislead.

use super::simd::vectorised;

/// A double cannot carry a finer precision than this through the reduction.
const FINEST: f64 = 1.0 / (1u64 << 36) as f64;
/// The steps that are allowed, over the square of the dimension. Exact arithmetic needs about ten.
const PATIENCE: usize = 80;

/// A lattice vector, and the relation that it stands for.
#[derive(Clone)]
struct Vector {
    coordinates: Vec<f64>,
    relation: Vec<f64>,
}

impl Vector {
    /// Subtracts the multiple of `other` that leaves the least of the coordinate `index`, which is
    /// the last of `other` that is not zero.
    #[inline(always)]
    fn reduce(&mut self, other: &Self, index: usize) {
        let (mine, theirs) = (self.coordinates[index], other.coordinates[index]);
        if mine.abs() > 0.5 * theirs.abs() {
            let quotient = mine / theirs;
            let multiple = (quotient + 0.5f64.copysign(quotient)) as i64 as f64;
            let subtract = |(x, y): (&mut f64, &f64)| *x -= multiple * y;
            self.coordinates.iter_mut().zip(&other.coordinates[..=index]).for_each(subtract);
            self.relation.iter_mut().zip(&other.relation).for_each(subtract);
        }
    }
}

/// Small integers h for which Σ hⱼxⱼ is nearly the same modulo 1 in every tuple x, if there are such.
///
/// A unit of h causes an error of about `precision`. The last integer that is not zero is positive.
pub(crate) fn short_relation(tuples: &[&[f64]], precision: f64) -> Vec<i64> {
    // The first coordinates are each tuple's combination less that of the first, modulo 1, and the
    // others are h, scaled to the error that it causes in them.
    let (first, others) = (tuples[0], &tuples[1..]);
    let size = others.len() + first.len();
    let zero = Vector { coordinates: vec![0.0; size], relation: vec![0.0; first.len()] };
    let mut basis = vec![zero; size];
    (0..others.len()).for_each(|i| basis[i].coordinates[i] = 1.0);
    for (j, vector) in basis[others.len()..].iter_mut().enumerate() {
        vector.coordinates.iter_mut().zip(others).for_each(|(x, tuple)| *x = tuple[j] - first[j]);
        vector.coordinates[others.len() + j] = precision.max(FINEST);
        vector.relation[j] = 1.0;
    }
    vectorised!(reduce(&mut basis));

    let relation = basis[0].relation.iter().map(|h| h.clamp(-1.0 / FINEST, 1.0 / FINEST) as i64);
    let sign = relation.clone().rfind(|&h| h != 0).map_or(0, i64::signum);
    relation.map(|h| h * sign).collect()
}

/// LLL-reduces a lower triangular basis, and rotates it so that it stays so.
#[inline(always)]
fn reduce(basis: &mut [Vector]) {
    let (mut k, mut steps) = (1, 0);
    while k < basis.len() && steps < PATIENCE * basis.len().pow(2) {
        steps += 1;
        let (earlier, [current, ..]) = basis.split_at_mut(k) else { break };
        current.reduce(&earlier[k - 1], k - 1);
        let (x, y) = (current.coordinates[k - 1], current.coordinates[k]);
        if x * x + y * y >= 0.9 * earlier[k - 1].coordinates[k - 1].powi(2) {
            for j in (0..k - 1).rev() {
                current.reduce(&earlier[j], j);
            }
            k += 1;
            continue;
        }
        basis.swap(k - 1, k);
        let length = (x * x + y * y).sqrt();
        let (cos, sin) = (x / length, y / length);
        for Vector { coordinates, .. } in &mut basis[k - 1..] {
            let (a, b) = (coordinates[k - 1], coordinates[k]);
            (coordinates[k - 1], coordinates[k]) = (cos * a + sin * b, cos * b - sin * a);
        }
        basis[k - 1].coordinates[k] = 0.0;
        k = (k - 1).max(1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_recurrence_of_fibonacci() {
        let pairs =
            std::iter::successors(Some((0.123_456_789, 0.718_281_828)), |&(a, b): &(f64, f64)| {
                Some((b, (a + b).fract()))
            });
        let numbers: Vec<f64> = pairs.take(12).map(|pair| pair.0).collect();
        let tuples: Vec<&[f64]> = numbers.windows(3).collect();
        assert_eq!(short_relation(&tuples, 1e-9), [-1, -1, 1]);
    }
}
