//! Integers that have lost their last digits, in a float or to a format such as `%g`.
//!
//! Such rounding keeps so many *significant* digits, so smaller numbers keep finer ones. That tells
//! it from a generator whose last digits are stuck, where all numbers are multiples of one step.

use super::precision::{EVIDENCE, Precision};

/// How the integers were written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spelling {
    /// As integers.
    #[default]
    Digits,
    /// As floats, in binary or with a point or an exponent.
    Float,
    /// With an exponent that stands for digits which are not shown, as in `4.29497e+09`.
    Abridged,
}

/// The precision to which a sorted sample has evidently been rounded.
pub(super) fn precision(sorted: &[i128], spelling: Spelling) -> Option<Precision> {
    let sizes = sorted.chunk_by(|a, b| a == b).map(|equal| equal[0].unsigned_abs());
    let sizes: Vec<u128> = sizes.filter(|&size| size > 0).collect();
    let in_decimal = significant(&sizes, 10).filter(|&(digits, is_graded)| {
        digits >= 2 && (is_graded || spelling == Spelling::Abridged)
    });
    let in_binary = || match significant(&sizes, 2)? {
        (24, true) => Some(Precision::SINGLE),
        (53, true) => Some(Precision::DOUBLE),
        (50..=53, false) if spelling >= Spelling::Float => Some(Precision::DOUBLE),
        _ => None,
    };
    in_decimal.map(|(digits, _)| Precision::Digits(digits as i32)).or_else(in_binary)
}

/// The most significant digits that any of the numbers has, if more are zero than chance explains,
/// and whether some have digits in places where the largest have none.
fn significant(sizes: &[u128], radix: u128) -> Option<(u32, bool)> {
    let length = |size: u128| size.ilog(radix) + 1;
    let zeros = |size: u128| {
        let quotients = std::iter::successors(Some(size), |size| Some(size / radix));
        quotients.take_while(|size| size % radix == 0).count() as u32
    };
    let digits = sizes.iter().map(|&size| length(size) - zeros(size)).max()?;
    let lost = |size: u128| length(size).saturating_sub(digits);
    let evidence =
        sizes.iter().map(|&size| f64::from(lost(size))).sum::<f64>() * (radix as f64).ln();
    let most_lost = lost(*sizes.iter().max()?);
    (evidence > EVIDENCE).then(|| (digits, sizes.iter().any(|&size| zeros(size) < most_lost)))
}
