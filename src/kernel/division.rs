//! Dividing many numbers by one, with multiplications.
//!
//! After N. Möller and T. Granlund, *Improved division by invariant integers*, IEEE Transactions on
//! Computers 60 (2011).

/// A divisor, shifted until its top bit is set, and its reciprocal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Divisor {
    shifted: u64,
    shift: u32,
    /// ⌊(2¹²⁸ − 1)/`shifted`⌋, less its top bit, which is worth 2⁶⁴.
    reciprocal: u64,
}

impl Divisor {
    /// The divisor must not be zero.
    pub(crate) fn new(divisor: u64) -> Self {
        let shift = divisor.leading_zeros();
        let shifted = divisor << shift;
        Self { shifted, shift, reciprocal: (u128::MAX / u128::from(shifted)) as u64 }
    }

    /// The quotient of 2⁶⁴·`high` + `low`, where `high` is less than the divisor.
    #[inline(always)]
    pub(crate) fn quotient(self, high: u64, low: u64) -> u64 {
        let (high, low) = (high << self.shift | low >> 1 >> (63 - self.shift), low << self.shift);
        let product = high as u128 * self.reciprocal as u128;
        let estimate = product.wrapping_add((high as u128) << 64 | low as u128);
        // This is right, or off by one either way.
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = low.wrapping_sub(quotient.wrapping_mul(self.shifted));
        let is_over = (rest > estimate as u64) as u64;
        let rest = rest.wrapping_add(self.shifted & is_over.wrapping_neg());
        quotient.wrapping_sub(is_over).wrapping_add((rest >= self.shifted) as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::good;
    use rand::RngExt;

    #[test]
    fn quotients_equal_those_of_long_division() {
        let mut rng = good(1);
        for _ in 0..200_000 {
            let (any, near) = (rng.random::<u64>(), rng.random_range(0..3));
            let any = [any, u64::MAX - near, (1 << 63) + near][rng.random_range(0..3)];
            let divisor = (any >> rng.random_range(0..64)).max(1);
            for high in [0, rng.random_range(0..divisor), divisor - 1] {
                for low in [0, rng.random(), u64::MAX] {
                    let long = (u128::from(high) << 64 | u128::from(low)) / u128::from(divisor);
                    assert_eq!(u128::from(Divisor::new(divisor).quotient(high, low)), long);
                }
            }
        }
    }
}
