//! What the tokens of a text are, as far as the options and its head say.

use super::cells::Cells;
use super::layout::Layout;
use super::lexer::{Origin, SAMPLE, Token};
use super::number;
use super::symbols::{Characters, Words};
use super::uuid::Uuids;
use super::values::{self, Notation};
use crate::Error;
use crate::file::format::FileFormat;
use crate::file::options::FileOptions;
use crate::file::scale::{Clues, Decimal, Range, Scale, Spelling};
use std::collections::HashSet;

/// The digits of the longest integer, in decimal, octal and hexadecimal.
const DECIMAL_DIGITS: usize = 20;
const OCTAL_DIGITS: usize = 22;
const HEX_DIGITS: usize = 16;

const CHOICES: &str = "the input is text, but of no clear format: give `--format` as bits, digits, \
                       hex, int or float, or give `--alphabet` with the possible words or characters";

/// The kinds of text that hold numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    Bits,
    Digits,
    Integers { radix: u32 },
    Floats,
}

/// How to read the tokens of a text, or `None` if its head has none.
pub(super) fn of(
    text: &[u8],
    layout: &Layout,
    options: &FileOptions,
) -> Result<Option<Notation>, Error> {
    let mut head = Head { options, text, layout, tokens: Vec::new() };
    head.tokens = head.collect(SAMPLE, |cells| Ok(cells.token().clone()))?;
    (!head.tokens.is_empty()).then(|| head.notation()).transpose()
}

struct Head<'h> {
    options: &'h FileOptions,
    text: &'h [u8],
    layout: &'h Layout,
    /// The first of those that should be values.
    tokens: Vec<Token>,
}

impl<'h> Head<'h> {
    /// What `read` makes of each of the first `limit` tokens.
    fn collect<T>(
        &self,
        limit: usize,
        mut read: impl FnMut(&Cells<&'h [u8]>) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let (mut cells, mut values) =
            (self.layout.cells(self.text, Default::default()), Vec::new());
        while values.len() < limit && cells.advance()? {
            values.push(read(&cells)?);
        }
        Ok(values)
    }

    fn texts(&self) -> Vec<&[u8]> {
        self.tokens.iter().map(|token| &token.text[..]).collect()
    }

    fn count(&self, test: impl Fn(&[u8]) -> bool) -> usize {
        self.tokens.iter().filter(|token| test(&token.text)).count()
    }

    /// Whether nearly all tokens pass a test. The few others are then errors.
    fn nearly_all(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        self.count(test) >= self.tokens.len() - self.tokens.len() / 50
    }

    fn notation(&self) -> Result<Notation, Error> {
        if let Some(alphabet) = &self.options.alphabet {
            return match Words::stated(alphabet)? {
                Some(words) => Ok(Notation::Words(words)),
                None => Characters::stated(alphabet, &self.tokens).map(Notation::Characters),
            };
        }
        if self.options.is_plain {
            return Ok(match self.stated_form().unwrap_or(Form::Floats) {
                Form::Bits | Form::Digits => Notation::Digits(Scale::plain()),
                Form::Integers { radix } => {
                    Notation::Integers { radix, scale: Scale::plain(), are_dumped: false }
                }
                Form::Floats => Notation::Floats(Scale::plain()),
            });
        }
        let form = match self.stated_form() {
            Some(form) => form,
            None => match self.symbols()? {
                Some(notation) => return Ok(notation),
                None => self.recognise()?,
            },
        };
        match form {
            Form::Bits => self.bits(),
            Form::Digits => {
                let digits =
                    self.texts().concat().into_iter().filter_map(|b| char::from(b).to_digit(10));
                let clues = Clues { capacity: Range::new(0, 9), ..Clues::default() };
                Scale::of_integers(digits.map(i128::from).collect(), clues, self.options)
                    .map(Notation::Digits)
            }
            Form::Integers { radix } => self.integers(radix),
            Form::Floats => {
                let sample = self.collect(usize::MAX, values::float)?;
                Scale::of_floats(&sample, f64::MANTISSA_DIGITS, self.options).map(Notation::Floats)
            }
        }
    }

    /// The form that the options or dieharder's header state.
    fn stated_form(&self) -> Option<Form> {
        let letter = self.layout.dieharder.map(|(letter, _)| letter);
        Some(match (self.options.format, letter) {
            (Some(FileFormat::Bits), _) => Form::Bits,
            (Some(FileFormat::Digits), _) => Form::Digits,
            (Some(FileFormat::Float), _) => Form::Floats,
            (Some(FileFormat::Hex), _) => Form::Integers { radix: 16 },
            (Some(FileFormat::Octal), _) | (_, Some(b'o')) => Form::Integers { radix: 8 },
            (_, Some(b'e' | b'f' | b'g')) => Form::Floats,
            (_, Some(b'x')) => Form::Integers { radix: 16 },
            (_, Some(b'b')) => Form::Integers { radix: 2 },
            (Some(FileFormat::Int), _) | (_, Some(_)) => Form::Integers { radix: 10 },
            _ if self.options.implies_floats() => Form::Floats,
            _ if self.options.subset.is_some() => Form::Integers { radix: 10 },
            _ => return None,
        })
    }

    /// The notation of tokens that are no numbers, if it is a known one.
    fn symbols(&self) -> Result<Option<Notation>, Error> {
        if let Some(uuids) = Uuids::of(&self.tokens)? {
            return Ok(Some(Notation::Uuids(uuids)));
        }
        if let Some(coin) = Words::of_coin(&self.texts()) {
            return Ok(Some(Notation::Words(coin)));
        }
        // One slip does not turn a long string of digits into a token.
        let characters = self.texts().concat();
        let strays = characters.iter().filter(|byte| !byte.is_ascii_hexdigit()).count();
        let numbers = self.count(|text| number::is_number(text, true));
        if 10 * numbers >= 9 * self.tokens.len() || 50 * strays <= characters.len() {
            return Ok(None);
        }
        Ok(Characters::of(&self.tokens)?.map(Notation::Characters))
    }

    /// The form of nearly all tokens.
    fn recognise(&self) -> Result<Form, Error> {
        let (texts, characters) = (self.texts(), self.texts().concat());
        let others = characters.iter().filter(|byte| !b"01".contains(byte)).count();
        let has_runs = texts.iter().any(|text| text.len() > 1);
        let is_wide = Range::stated(self.options, false).is_some_and(|range| range.max() > 1);
        let is_long = |text: &[u8]| {
            text.len() > DECIMAL_DIGITS
                && !text.contains(&b'.')
                && text[..8].iter().all(u8::is_ascii_digit)
        };
        let is_number = |text: &[u8]| number::is_number(text, true);
        let is_in_base_2 =
            |text: &[u8]| text.starts_with(b"0b") && number::integer(text, 10).is_some();
        Ok(if others <= characters.len() / 200 && (has_runs || others == 0) {
            match (is_wide, has_runs) {
                (true, false) => Form::Integers { radix: 10 },
                _ if is_wide || self.are_unpadded() => Form::Integers { radix: 2 },
                _ => Form::Bits,
            }
        } else if self.nearly_all(is_in_base_2) {
            Form::Integers { radix: 10 }
        } else if number::look_hexadecimal(&texts) {
            Form::Integers { radix: 16 }
        } else if self.are_octal()? {
            Form::Integers { radix: 8 }
        } else if 2 * self.count(is_long) >= texts.len() {
            if self.are_unpadded() {
                return Err(too_wide());
            }
            Form::Digits
        } else if 2 * self.count(is_number) <= texts.len() {
            let stray = self.tokens.iter().find(|token| !is_number(&token.text));
            return Err(stray
                .unwrap_or(&self.tokens[0])
                .error(&format!("is not a number; {CHOICES}")));
        } else if self.are_whole() {
            Form::Integers { radix: 10 }
        } else {
            Form::Floats
        })
    }

    /// Whether the numbers are integers. A rare fraction is a slip among plain digits, but among
    /// numbers with a point it shows that they are floats, most of them too large to have one.
    fn are_whole(&self) -> bool {
        let is_whole = |text: &[u8]| Decimal::parse(text).is_none_or(|x| x.integer().is_some());
        if self.nearly_all(|text| text.contains(&b'.')) {
            self.count(is_whole) == self.tokens.len()
        } else {
            self.nearly_all(is_whole)
        }
    }

    /// Whether the tokens are integers with no leading zeros, and not strings of digits: they vary
    /// in length, and none starts with a zero.
    fn are_unpadded(&self) -> bool {
        let (count, longest) =
            (self.tokens.len(), self.texts().iter().map(|text| text.len()).max());
        let shorter = self.count(|text| Some(text.len()) < longest);
        let has_zeros = self.count(|text| text == b"0" || text.contains(&b'0')) > 0;
        let is_cut = self.tokens.iter().any(|token| token.cut);
        count >= 20
            && 20 * shorter > count
            && has_zeros
            && !is_cut
            && self.count(|text| text.len() > 1 && text[0] == b'0') == 0
    }

    /// Whether the tokens are octal: so many digits have no 8 or 9, and make a whole number of bits.
    fn are_octal(&self) -> Result<bool, Error> {
        let is_octal = |text: &[u8]| {
            text.len() <= OCTAL_DIGITS && text.iter().all(|b| (b'0'..b'8').contains(b))
        };
        let distinct: HashSet<&[u8]> = self.texts().into_iter().collect();
        let digits: Vec<u8> = distinct.iter().flat_map(|text| &text[1..]).copied().collect();
        let has_all = (b'0'..b'8').all(|digit| digits.contains(&digit));
        // Decimal digits look so with a probability of 0.8 each.
        if digits.len() < 56 || !has_all || self.count(is_octal) < self.tokens.len() {
            return Ok(false);
        }
        let mut values: Vec<i128> =
            self.texts().iter().filter_map(|text| number::integer(text, 8)).collect();
        values.sort_unstable();
        let holds = |range: Range| values.iter().all(|&value| range.draw(value).is_some());
        match Range::stated(self.options, false) {
            Some(range) if holds(range) && !range.is_too_wide_for(&values) => Ok(true),
            None if Range::of_sample(&values).and_then(Range::bits).is_some() => Ok(true),
            _ => Err(Error::invalid_input(
                "these integers have no digit 8 or 9: give `--format octal` if they are octal, or \
                 `--format int` if they are decimal",
            )),
        }
    }

    fn bits(&self) -> Result<Notation, Error> {
        let bit = Range::of_bits(1, false);
        if Range::stated(self.options, false).is_some_and(|range| range != bit) {
            return Err(Error::invalid_parameter("width", "text of bits has one bit a value"));
        }
        // Words of one width that all start with zeros may be padded beyond their real bits.
        let width = self.tokens[0].text.len();
        let zeros = |text: &[u8]| text.iter().take_while(|&&byte| byte == b'0').count();
        let used = width - self.texts().into_iter().map(zeros).min().unwrap_or(0).min(width);
        let are_words =
            width <= 64 && self.tokens.len() >= 64 && self.count(|text| text.len() != width) == 0;
        let varies = self.texts().into_iter().collect::<HashSet<_>>().len() >= 4;
        if are_words && varies && used < width && self.options.format.is_none() {
            return Err(Error::invalid_input(format!(
                "these words of {width} bits use only {used}: give `--bits {used}` if the generator \
                 claims no more, or `--format bits` if all should be random"
            )));
        }
        Ok(Notation::Digits(Scale::of_range(bit)))
    }

    fn integers(&self, radix: u32) -> Result<Notation, Error> {
        let digits = |text: &[u8]| number::without_prefix(text).len();
        let are_pairs = radix == 16 && self.count(|text| digits(text) != 2) == 0;
        let is_stated = Range::stated(self.options, false).is_some();
        let are_bare_pairs = are_pairs && self.count(|text| text.len() != 2) == 0;
        let are_long = 2 * self.count(|text| digits(text) > HEX_DIGITS) >= self.tokens.len();
        let is_hex = radix == 16 && self.layout.dieharder.is_none();
        if is_hex && (are_long || are_bare_pairs && !is_stated) {
            return Ok(Notation::HexBytes);
        }
        if radix == 2 && 2 * self.count(|text| text.len() > 64) >= self.tokens.len() {
            return Err(too_wide());
        }
        let mut spelling = Spelling::Digits;
        let sample = self.collect(usize::MAX, |cells| {
            let text = &cells.token().text;
            if radix == 10 && text.contains(&b'.') {
                let is_abridged = Decimal::parse(text).is_some_and(|x| x.decimals() < 0);
                spelling =
                    spelling.max(if is_abridged { Spelling::Abridged } else { Spelling::Float });
            }
            values::integer(cells, radix)
        })?;
        let widest = self.texts().into_iter().map(digits).max().unwrap_or(1).clamp(1, HEX_DIGITS);
        let signed = sample.iter().filter(|&&value| value < 0).count() > sample.len() / 10;
        let numbit = self.layout.dieharder.and_then(|(_, bits)| bits);
        let clues = Clues {
            spelling,
            declared: numbit
                .map(|bits| (Range::of_bits(bits, signed), "dieharder's header declares")),
            capacity: (radix == 16).then(|| Range::of_bits(4 * widest as u32, false)),
        };
        let scale = Scale::of_integers(sample, clues, self.options)?;
        let are_bytes = are_pairs && scale.range() == Some(Range::of_bits(8, false));
        let are_dumped = self.have_one_width();
        Ok(if are_bytes {
            Notation::HexBytes
        } else {
            Notation::Integers { radix, scale, are_dumped }
        })
    }

    /// Whether the tokens are set to the right in fields of one width, with no header above them.
    fn have_one_width(&self) -> bool {
        let end = |token: &Token| token.column - 1 + token.text.len() as u64;
        let width = end(&self.tokens[0]);
        self.layout.dialect.origin == Origin::Text
            && self.layout.header_end == 0
            && self.tokens.iter().all(|token| end(token) == width * (token.cell as u64 + 1))
    }
}

fn too_wide() -> Error {
    Error::invalid_input(
        "these integers have more than 64 bits: save them in hexadecimal with their leading zeros, \
         or as bytes",
    )
}
