//! Whether an input is text, and in which encoding.

use crate::Error;
use crate::file::GLANCE;
use crate::file::binary::{Kind, Word};
use crate::file::stream::Stream;
use std::io::Read;

/// A way to store characters. Every encoding that extends ASCII counts as UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    unit_bytes: usize,
    big_endian: bool,
}

const BYTE_ORDER_MARK: u32 = 0xfeff;

impl Encoding {
    pub(crate) const UTF8: Self = Self { unit_bytes: 1, big_endian: false };

    /// The encoding in which `head` is text, if there is one.
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        [(1, false), (2, false), (2, true), (4, false), (4, true)]
            .map(|(unit_bytes, big_endian)| Self { unit_bytes, big_endian })
            .into_iter()
            .find(|encoding| encoding.is_text(head))
    }

    fn is_text(self, head: &[u8]) -> bool {
        let units = || head.chunks_exact(self.unit_bytes).map(|unit| self.code(unit));
        let is_plain = |code: &u32| matches!(code, 9..=13 | 32..=126);
        let (total, plain) = (units().count(), units().filter(is_plain).count());
        let marked = head.starts_with(b"\xef\xbb\xbf") || units().next() == Some(BYTE_ORDER_MARK);
        let has_controls = units().any(|code| code < 32 && !is_plain(&code));
        if self.unit_bytes > 1 && !marked {
            // Small binary words are not text, unless they spell numbers or lines.
            let spell = units().filter(|code| matches!(code, 9 | 10 | 13 | 32 | 44..=57)).count();
            let has_lines = plain == total && units().any(|code| code == 10);
            let is_spelled = has_lines || 2 * spell > total;
            return !has_controls && total >= 16 && is_spelled && 10 * plain >= 9 * total;
        }
        // Titles and comments may be in any language.
        let has_room = marked && total < 16 || (marked || total >= 128) && 2 * plain >= total;
        total > 0 && (10 * plain >= 9 * total || has_room && !has_controls)
    }

    fn code(self, unit: &[u8]) -> u32 {
        Word::new(Kind::Unsigned, self.unit_bytes, self.big_endian).unsigned(unit) as u32
    }

    /// Some bytes in UTF-8. Surrogates, which no number holds, and a last part of a unit become
    /// replacement characters.
    fn to_utf8(self, bytes: &[u8]) -> Vec<u8> {
        let character = |unit: &[u8]| {
            char::from_u32(self.code(unit))
                .filter(|_| unit.len() == self.unit_bytes)
                .unwrap_or(char::REPLACEMENT_CHARACTER)
        };
        bytes.chunks(self.unit_bytes).map(character).collect::<String>().into_bytes()
    }

    /// The text of an input in UTF-8, without its byte-order mark. Its length is only a guess.
    pub(crate) fn decode(self, input: Stream<'_>) -> Result<Stream<'_>, Error> {
        let mut text = if self == Self::UTF8 {
            input
        } else {
            let length = input.length().map(|length| length / self.unit_bytes as u64);
            let (mut units, mut bytes) = (input.into_reader(), Vec::new());
            let step = move |out: &mut Vec<u8>| {
                bytes.clear();
                let read = units.by_ref().take(GLANCE as u64).read_to_end(&mut bytes);
                *out = self.to_utf8(&bytes);
                Ok(read? > 0)
            };
            Stream::from_steps(step).of_length(length)
        };
        text.peek(GLANCE)?;
        if text.head().starts_with("\u{feff}".as_bytes()) {
            text.skip(3);
        }
        Ok(text)
    }
}
