//! Numbers with enough digits to tell them apart.

/// The significant digits that are always shown.
const FEWEST: usize = 5;
/// A double holds no more for sure, and is then shown whole.
const MOST: usize = f64::DIGITS as usize;

/// The significant digits that show two of the difference between two numbers.
fn needed([a, b]: [f64; 2]) -> usize {
    let shared = (a.abs().max(b.abs()) / (b - a).abs()).log10().ceil();
    (shared as usize).saturating_add(2).max(FEWEST)
}

/// The nearest number with so many significant digits.
pub(super) fn rounded(x: f64, digits: usize) -> f64 {
    if digits > MOST { x } else { format!("{x:.*e}", digits - 1).parse().unwrap_or(x) }
}

/// The same, but never on the other side of `x` than `sign` points to.
fn rounded_towards(sign: f64, x: f64, digits: usize) -> f64 {
    let nearest = rounded(x, digits);
    if sign * (nearest - x) >= 0.0 || !x.is_finite() {
        return nearest;
    }
    let last_place = 10f64.powf(x.abs().log10().floor() + 1.0 - digits as f64);
    Some(rounded(nearest + sign * last_place, digits))
        .filter(|next| sign * (next - x) >= 0.0)
        .unwrap_or(x)
}

fn shown(x: f64) -> String {
    if x == 0.0 || (1e-3..1e15).contains(&x.abs()) { x.to_string() } else { format!("{x:e}") }
}

/// The ends of an interval, rounded outwards.
pub(super) fn ends([low, high]: [f64; 2]) -> [String; 2] {
    let digits = needed([low, high]);
    [(-1.0, low), (1.0, high)].map(|(sign, end)| shown(rounded_towards(sign, end, digits)))
}

/// A number, with the digits that tell a `pair` apart.
pub(super) fn beside(x: f64, pair: [f64; 2]) -> String {
    shown(rounded(x, needed(pair)))
}

/// Two numbers that look alike only if they are equal.
pub(super) fn pair(pair: [f64; 2]) -> [String; 2] {
    pair.map(|x| beside(x, pair))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ends_differ_and_are_rounded_outwards() {
        assert_eq!(ends([1.000_001_26e-7, 1.000_004_31e-7]), ["1.0000012e-7", "1.0000044e-7"]);
        assert_eq!(ends([-0.123_451, 0.999_991]), ["-0.12346", "1"]);
        assert_eq!(ends([0.999_999, f64::INFINITY]), ["0.99999", "inf"]);
        assert_eq!(ends([6.0, 15.0]), ["6", "15"]);
        assert_eq!(ends([0.1 + 0.2; 2]), ["0.30000000000000004"; 2]);
    }
}
