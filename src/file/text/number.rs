//! Numbers as they are spelled.

use crate::file::scale::{Decimal, unsigned};

/// The nearest double to a text that [`Decimal::parse`] accepts.
pub(super) fn float(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text).ok()?;
    text.parse().or_else(|_| text.replace(['d', 'D'], "e").parse()).ok()
}

/// An integer in `radix`, or in the one that its prefix names. A decimal one may be spelled `4.0e0`.
pub(super) fn integer(text: &[u8], radix: u32) -> Option<i128> {
    let (negative, rest) = unsigned(text);
    let (radix, digits) = match prefixed(rest) {
        // In hexadecimal, `0b1` is three digits.
        Some((2, _)) if radix == 16 => (radix, rest),
        found => found.unwrap_or((radix, rest)),
    };
    if radix == 10 {
        return Decimal::parse(text)?.integer();
    }
    let append = |value: i128, &byte: &u8| {
        value.checked_mul(radix.into())?.checked_add(char::from(byte).to_digit(radix)?.into())
    };
    let value = digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())?;
    Some(if negative { -value } else { value })
}

/// The radix that `0x`, `0o` or `0b` names, and the text after that.
pub(super) fn prefixed(text: &[u8]) -> Option<(u32, &[u8])> {
    match text {
        [b'0', b'x' | b'X', digits @ ..] => Some((16, digits)),
        [b'0', b'o' | b'O', digits @ ..] => Some((8, digits)),
        [b'0', b'b' | b'B', digits @ ..] => Some((2, digits)),
        _ => None,
    }
}

/// The text after any `0x`.
pub(super) fn without_prefix(text: &[u8]) -> &[u8] {
    match text {
        [b'0', b'x' | b'X', digits @ ..] => digits,
        _ => text,
    }
}

pub(super) fn is_hexadecimal(text: &[u8]) -> bool {
    let digits = without_prefix(text);
    !digits.is_empty() && digits.iter().all(u8::is_ascii_hexdigit)
}

/// Whether a text is a number, in a file whose plain numbers may be `hexadecimal`.
pub(super) fn is_number(text: &[u8], hexadecimal: bool) -> bool {
    Decimal::parse(text).is_some()
        || hexadecimal && is_hexadecimal(text)
        || prefixed(unsigned(text).1).is_some() && integer(text, 10).is_some()
}

/// Whether enough texts have the letters of hexadecimal, and not just those of exponents.
pub(super) fn look_hexadecimal(texts: &[&[u8]]) -> bool {
    let is_lettered =
        |text: &&&[u8]| is_hexadecimal(text) && float(text).is_none_or(|_| text.contains(&b'd'));
    let lettered = texts.iter().filter(is_lettered).count();
    lettered > 0 && 6 * lettered >= texts.len()
}

/// The integer of up to 20 digits that starts a text, and its length, which is 0 if there is none.
#[inline]
pub(super) fn leading_integer(text: &[u8]) -> (i128, usize) {
    let sign = usize::from(text.first() == Some(&b'-'));
    let (mut value, mut end) = (0u64, sign);
    // Any 19 digits fit in a word.
    while end < sign + 19
        && let Some(digit @ b'0'..=b'9') = text.get(end)
    {
        (value, end) = (10 * value + u64::from(digit - b'0'), end + 1);
    }
    let (value, end) = match text.get(end) {
        Some(digit @ b'0'..=b'9') => (10 * i128::from(value) + i128::from(digit - b'0'), end + 1),
        _ => (value.into(), end),
    };
    (if sign == 1 { -value } else { value }, if end > sign { end } else { 0 })
}
