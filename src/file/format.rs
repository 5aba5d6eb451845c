//! The formats of files, and their names.

use crate::Error;
use std::fmt;
use std::str::FromStr;

/// How the numbers in a file are written.
///
/// It shows as its name in lower case, and parses from that in any case. `dieharder` is another
/// name for `int`.
///
/// ```
/// use rngauge::FileFormat;
///
/// assert_eq!("U32".parse(), Ok(FileFormat::U32));
/// assert_eq!(FileFormat::Hex.to_string(), "hex");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileFormat {
    /// Raw bytes.
    Bytes,
    /// Binary 16-bit words.
    U16,
    /// Binary 32-bit words.
    U32,
    /// Binary 64-bit words.
    U64,
    /// Binary single-precision numbers from 0 to 1.
    F32,
    /// Binary double-precision numbers from 0 to 1.
    F64,
    /// Text in which each `0` or `1` is a bit.
    Bits,
    /// Text in which each decimal digit is a value.
    Digits,
    /// Hexadecimal text: integers of up to 16 digits, or longer strings of bytes.
    Hex,
    /// Text of decimal integers.
    Int,
    /// Text of decimal fractions.
    Float,
    /// Text of octal integers.
    Octal,
}

/// Each format with its name, and a line of description.
const CATALOGUE: &[(FileFormat, &str, &str)] = &[
    (FileFormat::Bytes, "bytes", "Raw bytes"),
    (FileFormat::U16, "u16", "Binary 16-bit words"),
    (FileFormat::U32, "u32", "Binary 32-bit words"),
    (FileFormat::U64, "u64", "Binary 64-bit words"),
    (FileFormat::F32, "f32", "Binary single-precision numbers from 0 to 1"),
    (FileFormat::F64, "f64", "Binary double-precision numbers from 0 to 1"),
    (FileFormat::Bits, "bits", "Text in which each 0 or 1 is a bit"),
    (FileFormat::Digits, "digits", "Text in which each decimal digit is a value"),
    (FileFormat::Hex, "hex", "Hexadecimal integers, or longer strings of bytes"),
    (FileFormat::Int, "int", "Decimal integers, with or without dieharder's header"),
    (FileFormat::Float, "float", "Decimal fractions"),
    (FileFormat::Octal, "octal", "Octal integers"),
];

impl FileFormat {
    /// The name of each format, with a line that describes it.
    pub fn catalogue() -> impl Iterator<Item = (&'static str, &'static str)> {
        CATALOGUE.iter().map(|&(_, name, description)| (name, description))
    }
}

impl fmt::Display for FileFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        CATALOGUE.iter().filter(|row| row.0 == *self).try_for_each(|row| f.pad(row.1))
    }
}

impl FromStr for FileFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let wanted = if name.eq_ignore_ascii_case("dieharder") { "int" } else { name };
        let row = CATALOGUE.iter().find(|row| row.1.eq_ignore_ascii_case(wanted));
        row.map(|row| row.0).ok_or_else(|| {
            let choices = Self::catalogue().map(|(name, _)| name.into()).collect();
            Error::UnknownName { name: name.into(), choices }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_name_is_that_of_its_variant() {
        for (name, _) in FileFormat::catalogue() {
            let format: FileFormat = name.to_uppercase().parse().unwrap();
            assert_eq!(format.to_string(), name);
            assert_eq!(format!("{format:?}").to_lowercase(), name);
        }
        assert_eq!("dieharder".parse(), Ok(FileFormat::Int));
    }

    #[test]
    fn an_unknown_name_gets_the_choices() {
        let message = "u128".parse::<FileFormat>().unwrap_err().to_string();
        assert!(message.contains("`u128`; the choices are bytes, u16, u32"), "{message}");
    }
}
