//! The hypergeometric law.

use super::Tails;
use super::special::{ln_binomial, sum_of_products};

/// The tails at `both` of the overlap of random subsets of sizes `first` and `second` in `total`.
pub(crate) fn hypergeometric_tails(both: u64, [first, second, total]: [u64; 3]) -> Tails {
    let (least, most) = (first.saturating_sub(total - second), first.min(second));
    if both < least {
        return Tails::BELOW;
    } else if both > most {
        return Tails::ABOVE;
    } else if least == most {
        return Tails::CERTAIN;
    }
    let (k, a, b, n) = (both as f64, first as f64, second as f64, total as f64);
    let (p, neither) = (b / n, n - a - b + k);
    let ln_at = ln_binomial(k, a, p) + ln_binomial(b - k, n - a, p) - ln_binomial(b, n, p);
    if k >= a * p {
        let above =
            sum_of_products(|j| (a - k - j + 1.0) * (b - k - j + 1.0) / ((k + j) * (neither + j)));
        Tails::from_ln_beyond(ln_at + above.ln(), ln_at)
    } else {
        let below =
            sum_of_products(|j| (k - j + 1.0) * (neither - j + 1.0) / ((a - k + j) * (b - k + j)));
        Tails::from_ln_beyond(ln_at + below.ln(), ln_at).mirrored()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_lady_tasting_tea() {
        assert_close(hypergeometric_tails(4, [4, 4, 8]).right(), 1.0 / 70.0, 1e-12);
        assert_close(hypergeometric_tails(3, [4, 4, 8]).right(), 17.0 / 70.0, 1e-12);
        assert_close(hypergeometric_tails(1, [4, 4, 8]).left(), 17.0 / 70.0, 1e-12);
    }
}
