//! Natural logarithms of many numbers at once.

use super::simd::vectorised;
use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

/// Replaces each value, which must be positive and normal, by its logarithm, to about 15 digits.
pub(crate) fn take_logarithms(values: &mut [f64]) {
    vectorised!({
        for value in values {
            // The value is 2ᵉm with m from 1/√2 to √2, and ln m = 2 artanh((m − 1)/(m + 1)).
            let bits = value.to_bits() as i64;
            let exponent = bits.wrapping_sub(FRAC_1_SQRT_2.to_bits() as i64) >> 52;
            let m = f64::from_bits(bits.wrapping_sub(exponent << 52) as u64);
            let s = (m - 1.0) / (m + 1.0);
            let terms = [19.0, 17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0];
            let series = terms.into_iter().fold(0.0, |sum, odd: f64| sum * (s * s) + 2.0 / odd);
            *value = f64::from(exponent as i32) * LN_2 + s * series;
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;
    use crate::source::to_unit;
    use crate::testing::{assert_close, random_words};

    #[test]
    fn equals_the_standard_logarithm() {
        let mut values: Vec<f64> = random_words(1, 1000).into_iter().map(to_unit).collect();
        values.extend([f64::MIN_POSITIVE, 1.0 - f64::EPSILON, 1.0, FRAC_1_SQRT_2, 3e200]);
        let logarithms = same_at_every_level(|| {
            let mut logarithms = values.clone();
            take_logarithms(&mut logarithms);
            logarithms
        });
        values.iter().zip(logarithms).for_each(|(x, found)| assert_close(found, x.ln(), 1e-15));
    }
}
