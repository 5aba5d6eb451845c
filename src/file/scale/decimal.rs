//! Decimal numbers, exactly as they are written.

/// Digits past this value are dropped. They lie beyond any precision that is used.
const MOST_DIGITS: i128 = 10i128.pow(30);

/// A decimal number, exactly as written: `digits` × 10^−`decimals`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    digits: i128,
    decimals: i32,
}

impl Decimal {
    /// Reads a sign, digits with a point among them, and an exponent, which Fortran marks with D.
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        let (negative, text) = unsigned(text);
        let (mut digits, mut decimals, mut has_point, mut has_digit) = (0, 0, false, false);
        for (index, &byte) in text.iter().enumerate() {
            match byte {
                b'0'..=b'9' if digits < MOST_DIGITS => {
                    digits = 10 * digits + i128::from(byte - b'0');
                    decimals += i32::from(has_point);
                    has_digit = true;
                }
                b'0'..=b'9' => decimals -= i32::from(!has_point),
                b'.' if !has_point => has_point = true,
                b'e' | b'E' | b'd' | b'D' => {
                    decimals -=
                        i32::from(str::from_utf8(&text[index + 1..]).ok()?.parse::<i16>().ok()?);
                    break;
                }
                _ => return None,
            }
        }
        has_digit.then_some(Self { digits: if negative { -digits } else { digits }, decimals })
    }

    /// The place of the last digit after the point.
    pub(crate) fn decimals(self) -> i32 {
        self.decimals
    }

    pub(crate) fn ends_in_zero(self) -> bool {
        self.digits % 10 == 0
    }

    /// The number in units of 10^−`decimals`, with halves rounded up.
    pub(crate) fn scaled(self, decimals: i32) -> Option<i128> {
        let shift = decimals - self.decimals;
        match 10i128.checked_pow(shift.unsigned_abs()) {
            _ if self.digits == 0 => Some(0),
            Some(power) if shift < 0 => Some((self.digits + power / 2).div_euclid(power)),
            None if shift < 0 => Some(0),
            power => self.digits.checked_mul(power?),
        }
    }

    /// The number, if it is whole.
    pub(crate) fn integer(self) -> Option<i128> {
        if self.decimals == 0 {
            return Some(self.digits);
        }
        let digits = self.scaled(0)?;
        (self.decimals < 0 || Self { digits, decimals: 0 }.scaled(self.decimals)? == self.digits)
            .then_some(digits)
    }
}

/// Whether a text starts with a minus sign, and the text after any sign.
pub(crate) fn unsigned(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}
