//! Which words a binary input holds, when no header says so.

use super::word::{Kind, Word};
use crate::file::scale::{NARROW, RULED_OUT, Range, Shape};
use crate::file::{FileOptions, GLANCE, stream};
use std::ops::RangeInclusive;

/// The fewest words that show their type.
const FEWEST: usize = 20;

/// The words of a kind and of some sizes, in each byte order that the options allow.
fn words(kind: Kind, sizes: &[usize], options: &FileOptions) -> Vec<Word> {
    let orders = if options.big_endian { &[true][..] } else { &[false, true] };
    let each = |&size| orders.iter().map(move |&big_endian| Word::new(kind, size, big_endian));
    sizes.iter().flat_map(each).filter(|word| word.size > 1 || !word.big_endian).collect()
}

/// The type of floats that the head holds, if it does: nearly all have like exponents, of an
/// everyday size. Random bytes do so with a probability below 10⁻¹⁵.
pub(super) fn floats(head: &[u8], options: &FileOptions) -> Option<Word> {
    let head = &head[..head.len().min(GLANCE)];
    let are_alike = |floats: Vec<f64>| {
        let mut sizes: Vec<f64> = floats.iter().map(|x| x.abs()).filter(|&x| x != 0.0).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let size = |index: usize| sizes.get(index).copied().unwrap_or(f64::NAN);
        let (low, high) = (size(sizes.len() / 8), size(sizes.len().saturating_sub(1)));
        4 * sizes.len() >= floats.len() && 1e-12 < high && high < 1e20 && high < 4096.0 * low
    };
    // Half of a double may look like a single, but not both halves.
    let holds = |word: &Word| {
        let half = |start| word.split(head).skip(start).step_by(2).map(|x| word.float(x)).collect();
        head.len() >= FEWEST * word.size && are_alike(half(0)) && are_alike(half(1))
    };
    // Any small integers would pass for such halves, so these must lie as fractions do.
    let holds_fractions = |word: &Word| {
        let count = |ends: RangeInclusive<f64>| {
            word.split(head).filter(|x| ends.contains(&word.float(x))).count()
        };
        let all = head.len() / word.size;
        all >= 2 * FEWEST
            && count(0.0..=1.0) == all
            && 2 * count(0.0625..=1.0) >= all
            && count(0.75..=1.0) > 0
            && options.stated_range(false).is_none()
    };
    let halves = || words(Kind::Float, &[2], options).into_iter().find(holds_fractions);
    let found = words(Kind::Float, &[4, 8], options).into_iter().find(holds).or_else(halves);
    found.filter(|_| !stream::repeats(head))
}

/// Whether the head holds doubles after a length of 4 bytes.
pub(super) fn follows_length(head: &[u8], options: &FileOptions) -> bool {
    head.get(4..).and_then(|rest| floats(rest, options)).is_some_and(|word| word.size == 8)
}

/// Words that use only a part of their range, as a converter's or a die's do.
pub(super) struct Narrow {
    pub(super) word: Word,
    pub(super) sample: Vec<i128>,
}

impl Narrow {
    /// Whether the values could be sound ones of their own range.
    pub(super) fn is_level(&self) -> bool {
        Shape::of(self.sample.iter().map(|&value| value as f64)).is_level()
    }

    /// Whether each value is −1 or 1.
    pub(super) fn are_signs(&self) -> bool {
        self.sample.iter().all(|value| value.unsigned_abs() == 1)
    }
}

/// The most compact way to see the head as small values in wider words, if there is one.
pub(super) fn narrow(head: &[u8], sizes: &[usize], options: &FileOptions) -> Option<Narrow> {
    let mut all = [Kind::Unsigned, Kind::Signed].map(|kind| words(kind, sizes, options)).concat();
    // Some converters put their bits at the top of two bytes.
    let shifted = |word: &Word| {
        let shift = word.split(head).fold(0, |all, x| all | word.unsigned(x)).trailing_zeros();
        (word.size == 2 && word.kind == Kind::Unsigned && (2..=6).contains(&shift))
            .then_some(Word { shift, ..*word })
    };
    all.extend(all.iter().filter_map(shifted).collect::<Vec<_>>());
    let rated = all.into_iter().filter_map(|word| {
        let sample: Vec<i128> = word.split(head).filter_map(|x| word.integer(x)).collect();
        let (&least, &greatest) = (sample.iter().min()?, sample.iter().max()?);
        let (span, room) = ((greatest - least + 1) as f64, word.capacity().len() as f64);
        // Words that are stuck far from zero are a flaw that nobody would have asked for.
        let is_small = span > 1.0 && least.abs().max(greatest.abs()) as f64 <= room / 256.0;
        let is_near_zero = greatest > 0 && least as f64 <= span / 2.0 || is_small;
        let is_narrow =
            span <= NARROW * room && (span / room).powf(sample.len() as f64) < RULED_OUT;
        let is_fit = sample.len() >= FEWEST && is_near_zero && is_narrow;
        is_fit.then(|| (span.log2() / word.size as f64, Narrow { word, sample }))
    });
    let (_, best) = rated.min_by(|a, b| a.0.total_cmp(&b.0))?;
    (!stream::repeats(&head[..head.len().min(GLANCE)])).then_some(best)
}

/// The words that hold values of the range that the options state, and that range: the widest
/// that all do, since wide words also make narrow ones, with zeros between.
pub(super) fn fitting(head: &[u8], options: &FileOptions) -> Option<(Word, Range)> {
    let stated = options.stated_range(false)?;
    let with_sign = |word: Word, range: Range| {
        (
            Word { kind: if range.is_signed() { Kind::Signed } else { Kind::Unsigned }, ..word },
            range,
        )
    };
    let sizes = options
        .word()
        .map_or_else(|| words(Kind::Unsigned, &[8, 4, 2, 1], options), |word| vec![word]);
    let readings = sizes.into_iter().flat_map(|word| {
        let shift = options
            .bits
            .filter(|&bits| word.size == 2 && bits >= 10)
            .map_or(0, |bits| 16u32.saturating_sub(bits));
        let signed = options.stated_range(true).unwrap_or(stated);
        [
            with_sign(word, stated),
            with_sign(word, signed),
            with_sign(Word { shift, ..word }, stated),
        ]
    });
    let fits = |&(word, range): &(Word, Range)| {
        let holds = |x| word.integer(x).and_then(|value| range.draw(value)).is_some();
        range.max().ilog2() < word.bits()
            && head.len() >= 8 * word.size
            && word.split(head).all(holds)
    };
    let found = readings.into_iter().find(fits);
    // Anything fits words that are no wider than the range, and nothing fits one stray value. In
    // both cases the stray value is to be named.
    let is_telling = found.is_some_and(|(word, range)| range.len() < word.capacity().len());
    let wider = || {
        let size = found.map_or(0, |(word, _)| word.size);
        let word = narrow(head, &[1, 2, 4, 8], options)?.word;
        (word.size > size && word.bits() > stated.max().ilog2())
            .then_some(Word { shift: 0, ..word })
    };
    let usual = || {
        Word::new(Kind::Unsigned, if stated.max() >> 32 == 0 { 4 } else { 8 }, options.big_endian)
    };
    Some(match (found, options.word()) {
        (Some(found), word) if is_telling || word.is_some() => found,
        (_, Some(word)) => with_sign(word, stated),
        _ => wider()
            .map(|word| with_sign(word, stated))
            .or(found)
            .unwrap_or_else(|| with_sign(usual(), stated)),
    })
}
