//! Summaries of one value over all runs.

use super::judge::Naming;
use crate::error::Error;
use crate::stat_test::Number;

/// The mean and the standard deviation of the finite values, with no overflow or underflow.
pub(super) fn mean_and_sd(values: &[f64]) -> (f64, f64) {
    let finite = || values.iter().copied().filter(|x| x.is_finite());
    let (count, largest) = finite().fold((0.0, 0f64), |(n, most), x| (n + 1.0, most.max(x.abs())));
    if count == 0.0 {
        return (f64::NAN, f64::NAN);
    }
    // A power of two scales exactly, and from the first value a constant has no error at all.
    let unit = largest.max(f64::MIN_POSITIVE).log2().floor().min(1023.0).exp2();
    let first = finite().next().unwrap_or(f64::NAN) / unit;
    let mean = first + finite().map(|x| x / unit - first).sum::<f64>() / count;
    let squares: f64 = finite().map(|x| (x / unit - mean).powi(2)).sum();
    (mean * unit, (squares / f64::max(count - 1.0, 1.0)).sqrt() * unit)
}

/// The distance of `x` above `centre` in some unit, with no overflow and no loss of digits.
pub(super) fn deviation(x: f64, centre: f64, unit: f64) -> f64 {
    if (x - centre).is_finite() { (x - centre) / unit } else { x / unit - centre / unit }
}

/// The values in rising order. None may be NaN.
pub(super) fn sorted(values: &[f64]) -> Vec<f64> {
    // Integers sort twice as fast, and this map from the bits of a double is its own inverse.
    let flip = |bits: i64| bits ^ ((bits >> 63) as u64 >> 1) as i64;
    let mut keys: Vec<i64> = values.iter().map(|x| flip(x.to_bits() as i64)).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| f64::from_bits(flip(key) as u64)).collect()
}

/// Words for the run with the highest value, or else with the lowest.
pub(super) fn extreme(values: &[f64], is_highest: bool, naming: &Naming) -> String {
    let height = |x: f64| if x.is_nan() { f64::INFINITY } else { x };
    let depth = |index: usize| height(values[index]) * if is_highest { -1.0 } else { 1.0 };
    let index = (0..values.len()).min_by(|&a, &b| depth(a).total_cmp(&depth(b))).unwrap_or(0);
    let word = if is_highest { "highest" } else { "lowest" };
    format!("the {word} value, {}, is from {}", Number(values[index]), naming.of(index))
}

/// Fails with the first run whose value is not fit to be judged.
pub(super) fn ensure_all(
    values: &[f64],
    is_fit: fn(f64) -> bool,
    naming: &Naming,
) -> Result<(), Error> {
    values.iter().position(|&x| !is_fit(x)).map_or(Ok(()), |index| {
        Err(Error::invalid_input(format!("{} gave {}", naming.of(index), values[index])))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn moments_at_any_scale() {
        for scale in [1e-300, 1.0, 1e300] {
            let (mean, sd) = mean_and_sd(&[1.0, 3.0, f64::NAN, 5.0].map(|x| x * scale));
            assert_close(mean, 3.0 * scale, 1e-14);
            assert_close(sd, 2.0 * scale, 1e-14);
        }
        assert_eq!(mean_and_sd(&[0.1; 77]), (0.1, 0.0));
    }
}
