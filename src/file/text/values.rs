//! From tokens to draws.

use super::cells::Cells;
use super::lexer::{LONGEST, Token};
use super::number;
use super::symbols::{Characters, Words};
use super::uuid::Uuids;
use crate::Error;
use crate::file::scale::{Decimal, Number, Range, Scale};
use crate::source::{Format, Legend, Skipped, Source};
use std::io::{self, BufRead, Read};

/// How the tokens of a text are read.
#[derive(Clone, Debug)]
pub(super) enum Notation {
    Integers {
        radix: u32,
        scale: Scale,
        /// Whether they are laid out as `od` prints words, of which it fills the last with zeros.
        are_dumped: bool,
    },
    Floats(Scale),
    /// Each character is a digit, and a value.
    Digits(Scale),
    /// Each two hexadecimal digits are a byte.
    HexBytes,
    Uuids(Uuids),
    Characters(Characters),
    Words(Words),
}

impl Notation {
    fn scale(&self) -> Option<&Scale> {
        match self {
            Self::Integers { scale, .. } | Self::Floats(scale) | Self::Digits(scale) => Some(scale),
            _ => None,
        }
    }

    pub(super) fn is_numeric(&self) -> bool {
        self.scale().is_some() || matches!(self, Self::HexBytes)
    }

    /// Whether the tokens spell bytes, which are then read as binary input is.
    pub(super) fn spells_bytes(&self) -> bool {
        match self {
            Self::Characters(characters) => characters.spell_bytes(),
            _ => matches!(self, Self::HexBytes | Self::Uuids(_)),
        }
    }

    /// The bound below which a last value is only a part of a word: its two high bytes are zero.
    /// A part that lacks just one byte is too like a whole word to matter.
    fn padding_bound(&self) -> u128 {
        match self {
            Self::Integers { scale, are_dumped: true, .. } => {
                let bits = scale.range().and_then(Range::bits);
                bits.filter(|bits| [32, 64].contains(bits)).map_or(0, |bits| 1 << (bits - 16))
            }
            _ => 0,
        }
    }

    pub(super) fn has_slashes(&self) -> bool {
        matches!(self, Self::Characters(characters) if characters.alphabet().contains(&b'/'))
    }

    pub(super) fn assumption(&self) -> Option<String> {
        self.scale().and_then(|scale| scale.assumption.clone())
    }

    /// The values in words, and any hint about them.
    pub(super) fn description(&self) -> (String, Option<String>) {
        let description = match self {
            Self::Integers { radix: radix @ (2 | 8 | 16), scale, .. } => {
                format!("{}, in base {radix}", scale.description)
            }
            Self::Integers { scale, .. } | Self::Floats(scale) => scale.description.clone(),
            Self::Digits(scale) if scale.range() == Some(Range::of_bits(1, false)) => "bits".into(),
            Self::Digits(scale) => format!("single digits, {}", scale.description),
            Self::HexBytes => "bytes in hexadecimal".into(),
            Self::Uuids(uuids) => uuids.description(),
            Self::Characters(characters) => characters.description(),
            Self::Words(words) => format!("the words {}, counted from 0", words.0.join(", ")),
        };
        (description, self.scale().and_then(|scale| scale.hint.clone()))
    }
}

/// The draws of a text.
pub(super) struct Values<R> {
    cells: Cells<R>,
    notation: Notation,
    padding_bound: u128,
    /// The draws of the current token, of which the first `taken` have been handed out.
    pending: Vec<u64>,
    taken: usize,
    /// The tokens so far, and the bytes of those since the last that had a draw.
    index: u64,
    gap: u64,
}

impl<R: BufRead> Values<R> {
    pub(super) fn new(cells: Cells<R>, notation: Notation) -> Self {
        let padding_bound = notation.padding_bound();
        Self { cells, notation, padding_bound, pending: Vec::new(), taken: 0, index: 0, gap: 0 }
    }

    /// The source of a notation that does not spell bytes.
    pub(super) fn into_source<'a>(mut self) -> Source<'a>
    where
        R: 'a,
    {
        let counted =
            |count: usize| (Format::up_to(count as u64 - 1), Legend::Integers { first: 0 });
        let (format, legend) = match (&self.notation, self.notation.scale()) {
            (_, Some(scale)) => (scale.format(), scale.legend()),
            (Notation::Characters(characters), _) => counted(characters.alphabet().len()),
            (Notation::Words(words), _) => counted(words.0.len()),
            _ => counted(256),
        };
        let draws = move |draws: &mut [u64]| self.fill(draws, |draw| draw);
        Source::from_draws(format, Box::new(draws)).with_legend(legend)
    }

    /// The number of draws, or the first fault.
    pub(super) fn count(mut self) -> Result<u64, Error> {
        let mut count = 0;
        loop {
            match self.fill(&mut [(); 1 << 16], drop)? {
                0 => return Ok(count),
                more => count += more as u64,
            }
        }
    }

    /// Fills `out`, unless the text ends or is cancelled first, and returns the number of draws.
    fn fill<T>(&mut self, out: &mut [T], convert: impl Fn(u64) -> T) -> Result<usize, Error> {
        let mut count = 0;
        let mut fill = || loop {
            for (slot, &draw) in out[count..].iter_mut().zip(&self.pending[self.taken..]) {
                *slot = convert(draw);
                (count, self.taken) = (count + 1, self.taken + 1);
            }
            if let Notation::Integers { radix: 10, scale, .. } = &self.notation
                && let Some(range) = scale.range()
            {
                let (least, before) = (scale.least_plain_draw(), count);
                let (first, others) = (range.ends()[0] + i128::from(least), range.max() - least);
                self.cells.plain_integers(|value| {
                    let place = u64::try_from(value - first).ok().filter(|&place| place <= others);
                    let place = place.filter(|_| value.cast_unsigned() >= self.padding_bound);
                    let (Some(slot), Some(place)) = (out.get_mut(count), place) else {
                        return false;
                    };
                    (*slot, count) = (convert(least + place), count + 1);
                    true
                })?;
                self.index += (count - before) as u64;
            }
            if count == out.len() || !self.advance()? {
                return Ok(());
            }
        };
        match fill() {
            Ok(()) | Err(Error::Cancelled) => Ok(count),
            Err(error) => Err(error),
        }
    }

    /// Reads the draws of the next token, and returns whether there is one.
    fn advance(&mut self) -> Result<bool, Error> {
        let continued = self.cells.token().cut;
        if !self.cells.advance()? || self.skips_padded_word()? {
            return Ok(false);
        }
        let (token, skipped, out) = (self.cells.token(), self.cells.skipped(), &mut self.pending);
        out.clear();
        match &mut self.notation {
            Notation::Integers { radix, scale, .. } => {
                let value = integer(&self.cells, *radix)?;
                let draw = scale.integer(value, self.index, skipped);
                out.push(draw.ok_or_else(|| token.error(&scale.complaint(Some(value))))?);
            }
            Notation::Floats(scale) => {
                let draw = scale.float(float(&self.cells)?, self.index, skipped);
                out.push(draw.ok_or_else(|| token.error(&scale.complaint(None)))?);
            }
            Notation::Digits(scale) => digits(token, scale, skipped, out)?,
            Notation::HexBytes => hex_bytes(token, continued, out)?,
            Notation::Uuids(uuids) => uuids.read(token, out)?,
            Notation::Characters(characters) => characters.read(token, continued, out)?,
            Notation::Words(words) => out.push(words.read(token)?),
        }
        self.gap = if out.is_empty() { self.gap + token.text.len() as u64 } else { 0 };
        if self.gap > LONGEST as u64 {
            return Err(token.error("follows a long stretch that holds no value"));
        }
        (self.taken, self.index) = (0, self.index + 1);
        Ok(true)
    }

    /// Whether the current token is a last word that was filled with zeros. It is then noted.
    fn skips_padded_word(&mut self) -> Result<bool, Error> {
        let (&Notation::Integers { radix, .. }, 1..) = (&self.notation, self.padding_bound) else {
            return Ok(false);
        };
        let value = integer(&self.cells, radix)?.cast_unsigned();
        let is_padded = value < self.padding_bound && self.cells.is_last()?;
        if is_padded {
            self.cells.skipped().last_bytes.set((value.max(1).ilog(256) + 1).into());
        }
        Ok(is_padded)
    }
}

impl<R: BufRead> Read for Values<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.fill(bytes, |draw| draw as u8).map_err(io::Error::other)
    }
}

fn digits(
    token: &Token,
    scale: &mut Scale,
    skipped: &Skipped,
    out: &mut Vec<u64>,
) -> Result<(), Error> {
    for (index, &byte) in token.text.iter().enumerate() {
        let value = char::from(byte).to_digit(10);
        out.push(value.and_then(|value| scale.integer(value.into(), 0, skipped)).ok_or_else(
            || {
                token.part(index).error(&match value {
                    _ if scale.range() == Some(Range::of_bits(1, false)) => "is not a bit".into(),
                    Some(value) => scale.complaint(Some(value.into())),
                    None => "is not a digit".into(),
                })
            },
        )?);
    }
    Ok(())
}

fn hex_bytes(token: &Token, continued: bool, out: &mut Vec<u64>) -> Result<(), Error> {
    let digits = if continued { &token.text } else { number::without_prefix(&token.text) };
    if let Some(index) = digits.iter().position(|byte| !byte.is_ascii_hexdigit()) {
        return Err(token
            .part(token.text.len() - digits.len() + index)
            .error("is not hexadecimal"));
    }
    if digits.is_empty() || digits.len() % 2 == 1 {
        return Err(token.error("has a trailing part of a byte: an odd number of digits"));
    }
    let nibble = |byte: u8| char::from(byte).to_digit(16).map_or(0, u64::from);
    out.extend(digits.chunks(2).map(|pair| nibble(pair[0]) << 4 | nibble(pair[1])));
    Ok(())
}

/// The current token, if it can be one number.
fn whole<R: BufRead>(cells: &Cells<R>) -> Result<&Token, Error> {
    match cells.token() {
        token if token.cut => {
            Err(token.error(&format!("is too long: a number has at most {LONGEST} characters")))
        }
        token if cells.is_repeated() => Err(token.error(
"is a second value in one cell: if each cell is one draw of K numbers, give `--subset K`")),
        token if token.text == b"..." => {
            Err(token.error("stands for values that were not printed: save all of them"))
        }
        token => Ok(token),
    }
}

/// The current token as an integer.
pub(super) fn integer<R: BufRead>(cells: &Cells<R>, radix: u32) -> Result<i128, Error> {
    let token = whole(cells)?;
    number::integer(&token.text, radix).ok_or_else(|| {
        token.error(match radix {
            2 => "is not in base 2",
            8 => "is not octal",
            16 => "is not hexadecimal",
            _ if number::float(&token.text).is_some_and(f64::is_finite) => {
                "is not an integer: give `--format float` if the values are floats"
            }
            _ => "is not an integer",
        })
    })
}

/// The current token as a double, and as written.
pub(super) fn float<R: BufRead>(cells: &Cells<R>) -> Result<Number, Error> {
    let token = whole(cells)?;
    let both = Decimal::parse(&token.text).zip(number::float(&token.text));
    both.map(|(written, x)| Number { x, written: Some(written) })
        .ok_or_else(|| token.error("is not a number"))
}
