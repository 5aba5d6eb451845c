//! The ways in which numbers are rounded, and the evidence that some were.

/// Values lie on a grid only if others would do so with a probability below e⁻²⁰.
pub(super) const EVIDENCE: f64 = 20.0;

/// What is kept of a number when it is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precision {
    Decimals(i32),
    /// Significant decimal digits.
    Digits(i32),
    /// Significant binary digits, as in a float.
    Bits(i32),
}

/// A value, and how far printing may have moved it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) error: f64,
}

impl Precision {
    pub(super) const HALF: Self = Self::Bits(11);
    pub(super) const SINGLE: Self = Self::Bits(24);
    pub(super) const DOUBLE: Self = Self::Bits(53);

    /// The decimal rounding that the points went through, if it is coarser than the `printed`
    /// step: `0.06` may have been printed as `5.999999999999999778e-02`. None exceeds `largest`.
    pub(super) fn hidden_in(points: &[Point], largest: f64, printed: f64) -> Option<Self> {
        let first = -decade(largest * (1.0 - 1e-9));
        let mut candidates =
            (0..15).flat_map(|n| [(n, Self::Decimals(first + n)), (n, Self::Digits(n + 1))]);
        let lies_on = |&(n, precision): &(i32, Self)| {
            // Six digits survive in single precision, and 13 survive a subtraction.
            let (relative, absolute) = match n {
                ..6 => (f64::from(f32::EPSILON) * 0.51, 2.0 * f64::EPSILON * largest),
                6..13 => (1.5 * f64::EPSILON, 2.0 * f64::EPSILON * largest),
                _ => (1.5 * f64::EPSILON, 0.0),
            };
            let slack = |x: f64| relative * x.abs() + absolute;
            precision.step_below(largest) > 2.0 * printed
                && lie_on(points, slack, |x| (precision.nearest(x), precision.step(x)))
        };
        candidates.find(lies_on).map(|(_, precision)| precision)
    }

    /// Whether the points are all numbers of this precision, beyond what chance explains.
    pub(super) fn holds(self, points: &[Point]) -> bool {
        lie_on(points, |x| f64::EPSILON * x.abs(), |x| (self.nearest(x), self.step(x)))
    }

    /// The decimals that are kept of `x`, unless the rounding is binary.
    pub(super) fn decimals(self, x: f64) -> Option<i32> {
        match self {
            Self::Decimals(decimals) => Some(decimals),
            Self::Digits(digits) => Some(digits - 1 - decade(x)),
            Self::Bits(_) => None,
        }
    }

    /// The distance between neighbouring numbers of about the size of `x`.
    pub(super) fn step(self, x: f64) -> f64 {
        match self {
            Self::Bits(bits) => {
                let power = f64::from_bits(x.to_bits() & f64::INFINITY.to_bits());
                power.max(1e-280) * 2f64.powi(1 - bits)
            }
            _ => 10f64.powi(-self.decimals(x).unwrap_or(0)),
        }
    }

    /// The step among the largest numbers that are smaller than `end`.
    pub(super) fn step_below(self, end: f64) -> f64 {
        self.step(end * (1.0 - 1e-9))
    }

    pub(super) fn nearest(self, x: f64) -> f64 {
        match self.decimals(x) {
            // Powers of ten are exact, and their reciprocals are not.
            Some(decimals @ 0..) => (x * 10f64.powi(decimals)).round() / 10f64.powi(decimals),
            _ => (x / self.step(x)).round() * self.step(x),
        }
    }

    /// The ends of the interval that is rounded to the same number as `x`.
    pub(super) fn cell(self, x: f64) -> [f64; 2] {
        let x = self.nearest(x);
        let (inner, outer) = (self.step_below(x) / 2.0, self.step(x * (1.0 + 1e-9)) / 2.0);
        if x < 0.0 { [x - outer, x + inner] } else { [x - inner, x + outer] }
    }
}

/// The power of ten of the first digit.
pub(super) fn decade(x: f64) -> i32 {
    (x.abs().log10().floor() as i32).clamp(-280, 280)
}

/// Whether the points lie on a grid, beyond what chance explains. `slack` is how far arithmetic
/// may have moved a value, and `nearest` gives the closest step to it and the spacing there.
pub(super) fn lie_on(
    points: &[Point],
    slack: impl Fn(f64) -> f64,
    nearest: impl Fn(f64) -> (f64, f64),
) -> bool {
    let evidence = |point: &Point| {
        let (step, spacing) = nearest(point.x);
        let tolerance = point.error * (1.0 + 1e-6) + slack(point.x);
        let chance = (2.0 * tolerance / spacing).clamp(1e-3, 1.0);
        ((step - point.x).abs() <= tolerance)
            .then(|| if chance < 0.999 { -chance.ln() } else { 0.0 })
    };
    points.iter().map(evidence).sum::<Option<f64>>().is_some_and(|sum| sum > EVIDENCE)
}

#[cfg(test)]
mod tests {
    use super::Precision::{Bits, Decimals, Digits};
    use crate::testing::assert_close;

    #[test]
    fn a_cell_is_narrower_on_the_side_of_the_smaller_numbers() {
        let cases = [
            (Decimals(2), 0.0599, [0.055, 0.065]),
            (Digits(2), 0.1, [0.0995, 0.105]),
            (Digits(2), -1000.0, [-1050.0, -995.0]),
            (Bits(3), 1.0, [0.9375, 1.125]),
        ];
        for (precision, x, expected) in cases {
            let found = precision.cell(x);
            (0..2).for_each(|end| assert_close(found[end], expected[end], 1e-12));
        }
    }
}
