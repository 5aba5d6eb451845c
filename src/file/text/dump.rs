//! Dumps by `xxd`, `hexdump` and `od`: lines of an offset, some words, and perhaps their characters.
//!
//! The step of the offsets gives the size of the words, and their width then gives their radix.
//! A line `*` stands for as many copies of the last as the next offset needs.

use super::{lines, number};
use crate::Error;
use crate::file::GLANCE;
use crate::file::stream::{LONGEST_GAP, Stream, barren};
use std::io::{BufRead, Read};

/// The most bytes in a line.
const LONGEST: u64 = 1 << 12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Dump {
    offset_radix: u32,
    words: Words,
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
}

impl<'t> Line<'t> {
    fn parse(line: &'t [u8]) -> Option<Self> {
        let (offset, rest) =
            line.split_at(line.iter().take_while(|b| b.is_ascii_hexdigit()).count());
        let has_colon = rest.starts_with(b":");
        let rest = rest[usize::from(has_colon)..].trim_ascii_start();
        // The characters follow two blanks, a bar or an angle.
        let end = match has_colon {
            true => rest.windows(2).position(|pair| pair == b"  "),
            false => rest.iter().position(|byte| b"|>".contains(byte)),
        };
        let words = rest[..end.unwrap_or(rest.len())].split(u8::is_ascii_whitespace);
        let words = words.filter(|word| !word.is_empty()).collect();
        (offset.len() >= 6).then_some(Self { offset, has_colon, words })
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
        let parse = |line| if is_star(line) { Some(None) } else { Line::parse(line).map(Some) };
        let all: Vec<Option<Line<'_>>> = all.iter().copied().map(parse).collect::<Option<_>>()?;
        let first = all
            .first()?
            .as_ref()
            .filter(|line| line.offset[0] == b'0' && !line.words.is_empty())?;
        let full = all.iter().flatten().filter(|line| line.words.len() == first.words.len());
        let words: Vec<&[u8]> = full.flat_map(|line| line.words.iter().copied()).collect();
        let is_constant = all.len() == 2 && all[1].is_none();
        [8, 16, 10].into_iter().find_map(|offset_radix| {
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
            };
            let fills = dump.decode(first).is_some_and(|bytes| bytes.len() as u64 == step);
            (step >= 4 && fills && steps.iter().all(|&other| other == step)).then_some(dump)
        })
    }

    fn decode(self, line: &Line<'_>) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        for word in &line.words {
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
                let line = Line::parse(&text);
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
