//! What is known of the probabilities on either side of a cut.

use crate::law::Tails;

/// The error of a distribution function that is right to the last digits of a double.
pub(crate) const LAST_DIGITS: f64 = 1e-15;

/// The probabilities of a key up to some cut, and of one above it. The smaller is the accurate one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Split {
    pub(crate) below: f64,
    pub(crate) above: f64,
}

impl Split {
    pub(crate) const START: Self = Self { below: 0.0, above: 1.0 };
    pub(crate) const END: Self = Self { below: 1.0, above: 0.0 };

    /// From the value of a distribution function.
    pub(crate) fn up_to(below: f64) -> Self {
        Self { below, above: 1.0 - below }
    }

    /// From masses that need not add up to one.
    pub(crate) fn in_ratio(below: f64, above: f64) -> Self {
        let total = below + above;
        Self { below: below / total, above: above / total }
    }

    /// The probability between this cut and a later one.
    pub(crate) fn until(self, later: Self) -> f64 {
        if self.below < 0.5 { later.below - self.below } else { self.above - later.above }
    }

    /// How far the two are from being probabilities that add up to one.
    pub(super) fn contradiction(self) -> f64 {
        let gap = (self.below + self.above - 1.0).abs();
        if gap.is_nan() { f64::INFINITY } else { gap.max(-self.below).max(-self.above) }
    }

    fn raised(self, by: f64) -> Self {
        Self { below: (self.below + by).clamp(0.0, 1.0), above: (self.above - by).clamp(0.0, 1.0) }
    }
}

impl From<Tails> for Split {
    /// From tails that do not overlap.
    fn from(tails: Tails) -> Self {
        Self { below: tails.left(), above: tails.right() }
    }
}

/// The lowest and the highest split that a sound sampler may have at one cut.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) low: Split,
    pub(crate) high: Split,
}

impl Edge {
    pub(crate) fn sharp(split: Split) -> Self {
        Self { low: split, high: split }
    }

    /// Allows `slack` more probability on either side.
    pub(crate) fn widened(self, slack: f64) -> Self {
        Self { low: self.low.raised(-slack), high: self.high.raised(slack) }
    }
}

/// The allowance for a sampler whose uniform input moves in steps.
///
/// That shifts any probability by up to a step, and may cut a far tail off. It does not excuse a
/// wild outlier, or a rare outcome that comes far too often.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grain {
    /// The bits of the input, at the fewest.
    pub(crate) bits: i32,
    /// Whether the lower and the upper tail may gain a whole step, however small they are. The
    /// inverse of a continuous distribution function takes an input of 0 to the end of the support.
    pub(crate) reaches_ends: [bool; 2],
}

impl Grain {
    /// The most by which any other tail may be multiplied. The tangent of an `f32` angle, which
    /// samples Cauchy's law, makes the last one over four times too heavy.
    const GROWTH: f64 = 16.0;

    pub(crate) fn step(self) -> f64 {
        0.5f64.powi(self.bits)
    }

    pub(crate) fn widen(self, Edge { low, high }: Edge) -> Edge {
        let gain = |tail: f64, reaches_end: bool| match reaches_end {
            true => self.step(),
            false => self.step().min((Self::GROWTH - 1.0) * tail + LAST_DIGITS),
        };
        Edge {
            low: low.raised(-gain(low.above, self.reaches_ends[1])),
            high: high.raised(gain(high.below, self.reaches_ends[0])),
        }
    }

    /// What the report should say of this allowance.
    pub(crate) fn note(self) -> String {
        let (step, bits, growth) = (self.step(), self.bits, Self::GROWTH);
        let allowance = format!(
            "each tail may be off by {step:.1e} in probability, as with uniform numbers of {bits} bits"
        );
        let tail = match self.reaches_ends {
            [true, true] => return allowance,
            [true, false] => "upper tail",
            [false, true] => "lower tail",
            [false, false] => "tail",
        };
        format!("{allowance}, but no {tail} above {LAST_DIGITS:e} may be {growth} times too heavy")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_far_tail_may_vanish_but_not_grow_to_a_step() {
        let rare = Edge::sharp(Split { below: 1.0 - 1e-10, above: 1e-10 });
        let Edge { low, high } = Grain { bits: 23, reaches_ends: [false; 2] }.widen(rare);
        assert_close(low.above, 1.6e-9, 1e-6);
        assert_eq!(high.above, 0.0);
    }
}
