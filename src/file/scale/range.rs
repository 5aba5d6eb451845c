//! The range of the integers in a file.

use super::RULED_OUT;
use crate::kernel::bits::mask;
use crate::source::{Format, Legend};
use std::fmt;

/// When each integer is expected this often, the extremes of a sample are the ends of its range.
const DENSE: u128 = 5;
/// When each is expected this often, one that came only once or twice is a stray.
const CROWDED: u128 = 30;
/// A usual range is not assumed if it would leave such gaps at its ends less often than this.
const PLAUSIBLE: f64 = 1e-5;

/// From 2 to 2⁶⁴ consecutive integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    low: i128,
    high: i128,
}

impl Range {
    pub(crate) fn new(low: i128, high: i128) -> Option<Self> {
        let fits = low >= i64::MIN.into() && high <= u64::MAX.into();
        (fits && low < high && high - low <= u64::MAX.into()).then_some(Self { low, high })
    }

    /// The integers of 1 to 64 bits.
    pub(crate) fn of_bits(bits: u32, signed: bool) -> Self {
        let low = if signed { -(1 << (bits - 1)) } else { 0 };
        Self { low, high: low + i128::from(mask(bits)) }
    }

    /// The range from which a sorted sample was evidently drawn, if there is one.
    pub(crate) fn of_sample(sorted: &[i128]) -> Option<Self> {
        let (count, seen) = (sorted.len(), Self::new(*sorted.first()?, *sorted.last()?)?);
        let holds_each = |range: &Self, times| count as u128 >= times * range.len();
        let core = sorted.get(2..count.saturating_sub(2)).unwrap_or_default();
        let core = core.first().zip(core.last()).and_then(|(&low, &high)| Self::new(low, high));
        if let Some(core) = core.filter(|core| holds_each(core, CROWDED)) {
            return Some(core);
        }
        if holds_each(&seen, DENSE) {
            return Some(seen);
        }
        let covering =
            Self::usual().filter(|range| range.low <= seen.low && seen.high <= range.high);
        let chance = |range: &Self| range.chance(sorted);
        // A power of two has the benefit of the doubt.
        let odds = |range: &Self| chance(range) * if range.bits().is_some() { 100.0 } else { 1.0 };
        covering
            .filter(|range| chance(range) > PLAUSIBLE)
            .min_by(|a, b| odds(b).total_cmp(&odds(a)))
    }

    /// About the chance that a sorted sample of this range spans no more of it than it does.
    fn chance(self, sorted: &[i128]) -> f64 {
        let span = sorted.last().zip(sorted.first()).map_or(0.0, |(a, b)| *a as f64 - *b as f64);
        ((span + 1.0) / self.len() as f64).powf(sorted.len() as f64)
    }

    /// Whether a sorted sample leaves more of the range empty than chance explains.
    pub(crate) fn is_too_wide_for(self, sorted: &[i128]) -> bool {
        self.chance(sorted) < RULED_OUT
    }

    /// The ranges that people ask for: whole bits, round numbers from 0 or 1 or about 0, and all
    /// numbers of so many digits.
    fn usual() -> impl Iterator<Item = Self> {
        let binary = (1..=64).flat_map(|bits| [false, true].map(|sign| Self::of_bits(bits, sign)));
        let round = (0..19).flat_map(|power| (1..=9).map(move |digit| digit * 10i128.pow(power)));
        let decimal = round.flat_map(|n| [(0, n - 1), (1, n), (0, n), (-n, n)]);
        let digits = (1..19).map(|power| (10i128.pow(power), 10i128.pow(power + 1) - 1));
        binary.chain(decimal.chain(digits).filter_map(|(low, high)| Self::new(low, high)))
    }

    pub(crate) fn ends(self) -> [i128; 2] {
        [self.low, self.high]
    }

    pub(crate) fn len(self) -> u128 {
        u128::from(self.max()) + 1
    }

    /// The largest draw.
    pub(crate) fn max(self) -> u64 {
        (self.high - self.low) as u64
    }

    pub(crate) fn is_signed(self) -> bool {
        self.low < 0
    }

    /// The width of the integers, if these are all the signed or unsigned ones of some width.
    pub(crate) fn bits(self) -> Option<u32> {
        let bits = self.len().ilog2();
        (self == Self::of_bits(bits, self.is_signed())).then_some(bits)
    }

    /// The option that states this range.
    pub(crate) fn option(self) -> String {
        match self.bits() {
            Some(bits) if !self.is_signed() => format!("--bits {bits}"),
            _ => format!("--range {}..{}", self.low, self.high),
        }
    }

    pub(crate) fn format(self) -> Format {
        Format::up_to(self.max())
    }

    pub(crate) fn legend(self) -> Legend {
        Legend::Integers { first: self.low }
    }

    /// The place of `value` in the range, from 0.
    #[inline]
    pub(crate) fn draw(self, value: i128) -> Option<u64> {
        (self.low..=self.high).contains(&value).then(|| (value - self.low) as u64)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(bits @ 8..) = self.bits() {
            write!(f, "{bits}-bit ")?;
        }
        write!(f, "integers from {} to {}", self.low, self.high)
    }
}
