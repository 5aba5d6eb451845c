//! Integers that have passed through a float.

use crate::check::counts::Integers;

/// The significant bits of a sampler's values: those of an `f32`, of an `f64`, or all.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    pub(crate) bits: u32,
    support: Integers,
}

impl Precision {
    /// The coarsest, before any value is known.
    pub(crate) fn new(support: Integers) -> Self {
        Self { bits: f32::MANTISSA_DIGITS, support }
    }

    /// The coarsest that holds this value too. A float that is too large for the type saturates to
    /// its last value.
    #[inline]
    pub(crate) fn holding(mut self, value: u128) -> Self {
        while !self.holds(value) && value != self.support.value(self.support.last_key) {
            self.bits =
                if self.bits < f64::MANTISSA_DIGITS { f64::MANTISSA_DIGITS } else { u128::BITS };
        }
        self
    }

    #[inline]
    fn size(self, value: u128) -> u128 {
        if self.support.signed { (value as i128).unsigned_abs() } else { value }
    }

    #[inline]
    fn holds(self, value: u128) -> bool {
        let size = self.size(value);
        size >> f32::MANTISSA_DIGITS == 0
            || size.leading_zeros() + size.trailing_zeros() + self.bits >= u128::BITS
    }

    /// Half a unit in the last place of the value of a key, or 0 where all integers are held.
    pub(crate) fn type_error(self, key: u64) -> u64 {
        let length = u128::BITS - self.size(self.support.value(key)).leading_zeros();
        length.checked_sub(self.bits + 1).map_or(0, |power| 1 << power.min(63))
    }

    /// The error of arithmetic there: a few units.
    pub(crate) fn error(self, key: u64) -> u64 {
        self.type_error(key).saturating_mul(12)
    }

    /// The key of the end of the support that rounding has carried to `value`, if it could have.
    pub(crate) fn rounded_end(self, value: u128) -> Option<u64> {
        let support = self.support;
        let overshoots = [
            (0, support.first.wrapping_sub(value)),
            (support.last_key, value.wrapping_sub(support.value(support.last_key))),
        ];
        let is_rounded = |&(key, overshoot): &(u64, u128)| {
            self.holds(value)
                && !self.holds(support.value(key))
                && overshoot <= self.error(key).into()
        };
        overshoots.into_iter().find(is_rounded).map(|(key, _)| key)
    }
}
