//! The types of the draws that two samplers can be compared on.

use crate::check::counts::{Integers, Keys, float_key};

/// A draw that [`same`](crate::check::same) and [`invariant`](crate::check::invariant) can judge: a
/// float, an integer or a `bool`, or an array or `Vec` of those. The trait is sealed.
pub trait Value: Sealed {}

/// What the numbers in a value are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Float,
    Signed,
    Unsigned,
}

impl Kind {
    pub(super) fn keys(self) -> Keys {
        let integers =
            |first, signed| Keys::Integers(Integers { first, last_key: u64::MAX, signed });
        match self {
            Self::Float => Keys::Floats,
            Self::Signed => integers(Integers::widen(i64::MIN), true),
            Self::Unsigned => integers(0, false),
        }
    }

    /// The key of 0.
    pub(super) fn zero(self) -> u64 {
        if self == Self::Unsigned { 0 } else { 1 << 63 }
    }
}

pub trait Sealed {
    const KIND: Kind;
    /// Whether all values have as many numbers.
    const IS_SIZED: bool = true;

    /// Appends the key of each number.
    fn keys(&self, keys: &mut Vec<u64>);
}

macro_rules! numbers {
    ($kind:ident, $key:expr, $($number:ty),+) => {$(
        impl Value for $number {}

        impl Sealed for $number {
            const KIND: Kind = Kind::$kind;

            #[inline]
            fn keys(&self, keys: &mut Vec<u64>) {
                keys.push($key(*self as _));
            }
        }
    )+};
}

numbers!(Float, float_key, f32, f64, i128, u128);
numbers!(Signed, |x: i64| x as u64 ^ 1 << 63, i8, i16, i32, i64, isize);
numbers!(Unsigned, |x: u64| x, bool, u8, u16, u32, u64, usize);

impl<T: Value, const N: usize> Value for [T; N] {}

impl<T: Value, const N: usize> Sealed for [T; N] {
    const KIND: Kind = T::KIND;
    const IS_SIZED: bool = T::IS_SIZED;

    fn keys(&self, keys: &mut Vec<u64>) {
        self.iter().for_each(|item| item.keys(keys));
    }
}

impl<T: Value> Value for Vec<T> {}

impl<T: Value> Sealed for Vec<T> {
    const KIND: Kind = T::KIND;
    const IS_SIZED: bool = false;

    fn keys(&self, keys: &mut Vec<u64>) {
        self.iter().for_each(|item| item.keys(keys));
    }
}
