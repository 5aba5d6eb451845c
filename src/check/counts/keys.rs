//! From values to keys, and back to words for the report.

use num_traits::PrimInt;

/// The key of a number that is not NaN. Both zeros have the same.
pub(crate) fn float_key(x: f64) -> u64 {
    let bits = (x + 0.0).to_bits();
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}

pub(crate) fn key_float(key: u64) -> f64 {
    f64::from_bits(if key >> 63 == 1 { key ^ 1 << 63 } else { !key })
}

/// The least float between two others from which on a condition holds, or else the higher one.
pub(crate) fn first_where(between: [f64; 2], holds: impl Fn(f64) -> bool) -> f64 {
    let [mut low, mut high] = between.map(float_key);
    while low < high {
        let middle = low.midpoint(high);
        if holds(key_float(middle)) { high = middle } else { low = middle + 1 }
    }
    key_float(high)
}

/// Consecutive integers of any type. The key of each is its distance from the first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Integers {
    /// The first one, [widened](Self::widen).
    pub(crate) first: u128,
    pub(crate) last_key: u64,
    pub(crate) signed: bool,
}

impl Integers {
    /// The indices of `len` items, of which there is at least one.
    pub(crate) fn indices(len: usize) -> Self {
        Self { first: 0, last_key: len as u64 - 1, signed: false }
    }

    /// An integer modulo 2¹²⁸.
    pub(crate) fn widen<T: PrimInt>(value: T) -> u128 {
        match value.to_i128() {
            Some(value) => value as u128,
            None => value.to_u128().unwrap_or(u128::MAX),
        }
    }

    /// The key of a widened value, or the complaint that it has none.
    pub(crate) fn key(&self, value: u128) -> Result<u64, String> {
        let key = value.wrapping_sub(self.first);
        if key <= self.last_key as u128 {
            return Ok(key as u64);
        }
        let (first, last) = (self.show_key(0), self.show_key(self.last_key));
        Err(format!("is {}, outside {first}..={last}", self.show(value)))
    }

    pub(crate) fn value(&self, key: u64) -> u128 {
        self.first.wrapping_add(key.into())
    }

    pub(crate) fn show(&self, value: u128) -> String {
        if self.signed { (value as i128).to_string() } else { value.to_string() }
    }

    pub(crate) fn show_key(&self, key: u64) -> String {
        self.show(self.value(key))
    }
}

/// What keys stand for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Keys {
    Floats,
    Integers(Integers),
    /// `false` as 0, and `true` as 1.
    Booleans,
}

impl Keys {
    /// The value of a key, in full.
    pub(crate) fn show(&self, key: u64) -> String {
        match self {
            Self::Floats => format!("{:?}", key_float(key)),
            Self::Integers(integers) => integers.show_key(key),
            Self::Booleans => (key > 0).to_string(),
        }
    }

    /// How far the value of one key lies above that of another.
    pub(crate) fn distance(&self, from: u64, to: u64) -> f64 {
        match self {
            Self::Floats => key_float(to) - key_float(from),
            Self::Integers(_) | Self::Booleans => (i128::from(to) - i128::from(from)) as f64,
        }
    }

    /// Whether just one value lies above one bound and up to another.
    pub(crate) fn is_one(&self, above: Option<u64>, up_to: Option<u64>) -> bool {
        match self {
            Self::Floats => {
                above.zip(up_to).is_some_and(|(a, b)| key_float(a).next_up() >= key_float(b))
            }
            Self::Integers(all) => {
                above.map_or(0, |key| key.saturating_add(1)) == up_to.unwrap_or(all.last_key)
            }
            Self::Booleans => above.is_some() != up_to.is_some(),
        }
    }

    /// Words for the keys above one bound and up to another, with digits enough to resolve the
    /// `spread` of the distribution.
    pub(crate) fn describe(&self, above: Option<u64>, up_to: Option<u64>, spread: f64) -> String {
        if matches!(self, Self::Booleans) {
            return self.show(above.is_some().into());
        }
        let Self::Integers(integers) = self else {
            let end = |x: f64| short(x, spread.min((1.0 - x).abs()));
            return match (above.map(key_float), up_to.map(key_float)) {
                (_, Some(high)) if self.is_one(above, up_to) => format!("exactly {high:?}"),
                (Some(low), Some(high)) => {
                    let width = spread.min(high - low);
                    format!("a value from {:?} to {:?}", short(low, width), short(high, width))
                }
                (Some(low), None) => format!("a value above {:?}", end(low)),
                (None, Some(high)) => format!("a value up to {:?}", end(high)),
                (None, None) => "any value".into(),
            };
        };
        let (first, last) =
            (above.map_or(0, |key| key.saturating_add(1)), up_to.unwrap_or(integers.last_key));
        if self.is_one(above, up_to) {
            format!("the value {}", integers.show_key(first))
        } else if above.is_some() && up_to.is_none() {
            format!("a value from {} up", integers.show_key(first))
        } else if above.is_none() && integers.signed && integers.last_key == u64::MAX {
            format!("a value up to {}", integers.show_key(last))
        } else {
            format!("a value from {} to {}", integers.show_key(first), integers.show_key(last))
        }
    }
}

/// A number cut to five digits, or as many more as it takes to resolve `distance`.
fn short(x: f64, distance: f64) -> f64 {
    let decimals = ((x / distance).abs().log10() + 2.0).clamp(4.0, 16.0) as usize;
    format!("{x:.decimals$e}").parse().ok().filter(|x: &f64| x.is_finite()).unwrap_or(x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn float_keys_keep_the_order() {
        let values = [f64::NEG_INFINITY, -2.5, -5e-324, 0.0, 5e-324, 1.0, f64::MAX];
        assert!(values.map(float_key).is_sorted_by(|a, b| a < b));
        assert_eq!(values.map(float_key).map(key_float), values);
        assert_eq!(float_key(-0.0), float_key(0.0));
    }

    #[test]
    fn integers_of_either_sign() {
        let integers = Integers { first: Integers::widen(-3i8), last_key: 6, signed: true };
        assert_eq!(integers.key(Integers::widen(2i8)), Ok(5));
        assert_eq!(integers.key(Integers::widen(-4i8)).unwrap_err(), "is -4, outside -3..=3");
        assert_eq!(Keys::Integers(integers).describe(Some(5), None, 3.0), "the value 3");
    }
}
