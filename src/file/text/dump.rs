//! Dumps by `xxd`, `hexdump` and `od`: lines of an offset, some words, and perhaps their characters.
//!
//! The step of the offsets gives the size of the words, and their width then gives their radix.
//! Their byte order shows in the characters beside them, or in the zeros that fill the last one.
//! A line `*` stands for as many copies of the last as the next offset needs.

use super::lexer::lines;
use super::number;
use crate::Error;
use crate::file::stream::{GLANCE, LONGEST_GAP, Stream, barren};
use std::io::{BufRead, Read};

/// The most bytes in a line.
const LONGEST: u64 = 1 << 12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Dump {
    offset_radix: u32,
    words: Words,
    /// Whether each word has the other byte order, as from `xxd -e` and `od --endian=big`. It is
    /// `None` if nothing shows that, and the usual order is then assumed.
    is_reversed: Option<bool>,
    /// The columns that the words of a full line take up.
    width: usize,
}

#[derive(Clone, Copy, Debug)]
enum Words {
    /// Bytes in their order, in groups of any size, as `xxd` writes them.
    Bytes {
        radix: u32,
    },
    /// Little-endian integers or floats of so many bytes.
    Integers {
        radix: u32,
        size: usize,
    },
    Floats {
        size: usize,
    },
}

/// A line that is not `*`.
struct Line<'t> {
    offset: &'t [u8],
    has_colon: bool,
    words: Vec<&'t [u8]>,
    /// The columns that the words take up, and what follows them.
    width: usize,
    characters: &'t [u8],
}

impl<'t> Line<'t> {
    /// Splits a line, whose words take up a known `width` or else end where the characters begin.
    fn parse(line: &'t [u8], width: Option<usize>) -> Option<Self> {
        let (offset, rest) =
            line.split_at(line.iter().take_while(|b| b.is_ascii_hexdigit()).count());
        let has_colon = rest.starts_with(b":");
        let rest = &rest[usize::from(has_colon)..];
        let blanks = rest.len() - rest.trim_ascii_start().len();
        // The characters follow two blanks, a bar or an angle.
        let end = width.filter(|_| has_colon).or_else(|| match has_colon {
            true => rest[blanks..].windows(2).position(|pair| pair == b"  ").map(|at| blanks + at),
            false => rest.iter().position(|byte| b"|>".contains(byte)),
        });
        let (words, characters) = rest.split_at(end.unwrap_or(rest.len()).min(rest.len()));
        let width = words.len();
        let words = words.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
        (offset.len() >= 6).then_some(Self { offset, has_colon, words, width, characters })
    }

    /// Whether its characters are those of some bytes, with a point for each that does not print.
    fn shows(&self, bytes: &[u8]) -> bool {
        let character = |&byte: &u8| if matches!(byte, b' '..=b'~') { byte } else { b'.' };
        let text: Vec<u8> = bytes.iter().map(character).collect();
        let text = text.trim_ascii();
        !text.is_empty() && self.characters.windows(text.len()).any(|part| part == text)
    }

    fn offset(&self, radix: u32) -> Option<u64> {
        u64::from_str_radix(str::from_utf8(self.offset).ok()?, radix).ok()
    }
}

impl Dump {
    /// The kind of dump that starts so, if it is one.
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        let all: Vec<&[u8]> = lines(&head[..head.len().min(GLANCE)]).collect();
        // The last line may be cut, or shorter than the others.
        let all = &all[..all.len().checked_sub(1)?];
        let parse =
            |line| if is_star(line) { Some(None) } else { Line::parse(line, None).map(Some) };
        let all: Vec<Option<Line<'_>>> = all.iter().copied().map(parse).collect::<Option<_>>()?;
        let first = all
            .first()?
            .as_ref()
            .filter(|line| line.offset[0] == b'0' && !line.words.is_empty())?;
        let full = all.iter().flatten().filter(|line| line.words.len() == first.words.len());
        let words: Vec<&[u8]> = full.flat_map(|line| line.words.iter().copied()).collect();
        let is_constant = all.len() == 2 && all[1].is_none();
        let dump = [8, 16, 10].into_iter().find_map(|offset_radix| {
            let step = |pair: &[Option<Line<'_>>]| {
                let (a, b) =
                    (pair[0].as_ref()?, pair[1].as_ref().filter(|line| !line.words.is_empty())?);
                Some(
                    b.offset(offset_radix)
                        .zip(a.offset(offset_radix))
                        .and_then(|(b, a)| b.checked_sub(a)),
                )
            };
            let steps: Vec<u64> = all.windows(2).filter_map(step).collect::<Option<_>>()?;
            let step = steps.first().copied().or(is_constant.then_some(16))?;
            let dump = Self {
                offset_radix,
                words: Words::of(first, &words, usize::try_from(step).ok()?)?,
                is_reversed: None,
                width: first.width,
            };
            let fills = dump.decode(first).is_some_and(|bytes| bytes.len() as u64 == step);
            (step >= 4 && fills && steps.iter().all(|&other| other == step)).then_some(dump)
        })?;
        let shown = |order: Self| {
            let is_shown = |line: &&Line<'_>| order.decode(line).is_some_and(|b| line.shows(&b));
            all.iter().flatten().filter(is_shown).count()
        };
        let is_reversed = dump.prefers(shown).or_else(|| dump.prefers(|order| order.ends(head)));
        Some(Self { is_reversed, ..dump })
    }

    /// Whether the reversed order scores more than the usual one, unless they score the same.
    fn prefers<T: Ord>(self, score: impl Fn(Self) -> T) -> Option<bool> {
        let [usual, reversed] =
            [false, true].map(|is| score(Self { is_reversed: Some(is), ..self }));
        (usual != reversed).then_some(reversed > usual)
    }

    /// Whether a text ends as a whole dump does: with its length, beyond which there are zeros.
    fn ends(self, text: &[u8]) -> bool {
        let last: Vec<&[u8]> = lines(&text[text.len().saturating_sub(GLANCE)..]).collect();
        let parse = |line| Line::parse(line, None);
        let padding = || {
            let [line, end] = last.last_chunk()?.map(parse);
            let (line, end) = (line?, end.filter(|end| end.words.is_empty())?);
            let count =
                end.offset(self.offset_radix)?.checked_sub(line.offset(self.offset_radix)?)?;
            Some(self.decode(&line)?.get(usize::try_from(count).ok()?..)?.to_vec())
        };
        padding().is_some_and(|padding| padding.iter().all(|&byte| byte == 0))
    }

    /// What the report says of the byte order, unless that is certainly the usual one.
    pub(super) fn note(self) -> Option<String> {
        let note = match (self.is_reversed, self.words) {
            (Some(true), Words::Bytes { .. }) => "the dump's words are little-endian",
            (Some(true), _) => "the dump's words are big-endian",
            (None, Words::Integers { size: 2.., .. } | Words::Floats { .. }) => {
                "the dump does not show its byte order, so its words were taken as little-endian: \
                 `od -tx1` leaves no doubt"
            }
            _ => return None,
        };
        Some(note.into())
    }

    fn decode(self, line: &Line<'_>) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        for word in &line.words {
            let start = bytes.len();
            match self.words {
                Words::Bytes { radix } => {
                    let width = 8 / radix.ilog2() as usize;
                    for digits in word.chunks(width) {
                        let byte = u8::from_str_radix(str::from_utf8(digits).ok()?, radix).ok();
                        bytes.push(byte.filter(|_| digits.len() == width)?);
                    }
                }
                Words::Integers { radix, size } => {
                    let value = i128::from_str_radix(str::from_utf8(word).ok()?, radix).ok();
                    let value = value.filter(|value| matches!(value >> (8 * size - 1), -1..=1))?;
                    bytes.extend(&value.to_le_bytes()[..size]);
                }
                Words::Floats { size: 4 } => {
                    bytes.extend((number::float(word)? as f32).to_le_bytes())
                }
                Words::Floats { .. } => bytes.extend(number::float(word)?.to_le_bytes()),
            }
            if self.is_reversed == Some(true) {
                bytes[start..].reverse();
            }
        }
        Some(bytes)
    }

    /// The bytes that were dumped. Those of a line are held until the next offset says how many
    /// of them there are: fewer if the last word was padded, and more after a `*`.
    pub(super) fn bytes(self, input: Stream<'_>) -> Stream<'_> {
        let (mut reader, mut text, mut number) = (input.into_buffered(), Vec::new(), 0);
        let (mut held, mut position) = (Vec::<u8>::new(), None);
        let (mut copied, mut owed) = (Vec::<u8>::new(), 0);
        Stream::from_steps(move |out| {
            let (mut has_star, mut gap) = (false, 0);
            while owed == 0 {
                text.clear();
                number += 1;
                gap += reader.by_ref().take(LONGEST).read_until(b'\n', &mut text)? as u64;
                let fault =
                    |fault| Error::invalid_input(format!("line {number} of the dump {fault}"));
                if gap > LONGEST_GAP {
                    return Err(barren(LONGEST_GAP));
                } else if text.is_empty() {
                    out.append(&mut held);
                    return Ok(false);
                } else if is_star(&text) || text.trim_ascii().is_empty() {
                    has_star |= is_star(&text);
                    continue;
                }
                // `xxd -e` sets a short last word to the right, after more than one blank.
                let line =
                    Line::parse(&text, (self.is_reversed == Some(true)).then_some(self.width));
                let parsed =
                    line.and_then(|line| line.offset(self.offset_radix).zip(self.decode(&line)));
                let (offset, bytes) = parsed.ok_or_else(|| fault("is unlike those before it"))?;
                let (step, length) =
                    (offset.checked_sub(position.unwrap_or(offset)), held.len() as u64);
                let follows = |&step: &u64| {
                    step == length || has_star && length > 0 || bytes.is_empty() && step < length
                };
                owed = step
                    .filter(follows)
                    .ok_or_else(|| fault("does not follow on the one before"))?;
                let are_integers = matches!(self.words, Words::Integers { .. });
                if are_integers
                    && owed < length
                    && held[owed as usize..].iter().any(|&byte| byte != 0)
                {
                    return Err(fault("shows that its words are big-endian: use `od -tx1`"));
                }
                (copied, position, has_star) =
                    (std::mem::replace(&mut held, bytes), Some(offset), false);
            }
            let count = owed.min(LONGEST * copied.len() as u64);
            out.extend(copied.iter().cycle().take(count as usize));
            owed -= count;
            Ok(true)
        })
    }
}

impl Words {
    /// The kind of `words`, of which those in the `first` line stand for `step` bytes.
    fn of(first: &Line<'_>, words: &[&[u8]], step: usize) -> Option<Self> {
        let digits: usize = first.words.iter().map(|word| word.len()).sum();
        if first.has_colon {
            return Some(Self::Bytes { radix: if digits / 8 == step { 2 } else { 16 } });
        }
        let size = Some(step / first.words.len()).filter(|size| [1, 2, 4, 8].contains(size))?;
        // Decimal words may all be as wide as others, but have no letters and few leading zeros.
        let is_padded =
            words.iter().any(|word| word[0] == b'0' || word.iter().any(u8::is_ascii_alphabetic));
        let is_in = |radix: &u32| {
            let is_digit = |&byte: &u8| char::from(byte).is_digit(*radix);
            let width = (8 * size).div_ceil(radix.ilog2() as usize);
            is_padded && words.iter().all(|word| word.len() == width && word.iter().all(is_digit))
        };
        Some(match [16, 8].into_iter().find(is_in) {
            None if size >= 4 && words.iter().any(|word| word.contains(&b'.')) => {
                Self::Floats { size }
            }
            radix => Self::Integers { radix: radix.unwrap_or(10), size },
        })
    }
}

fn is_star(line: &[u8]) -> bool {
    line.trim_ascii() == b"*"
}
