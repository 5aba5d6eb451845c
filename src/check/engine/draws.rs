//! Draws as rows of 64-bit words, and the samplers that write them.

use crate::kernel::mix::mix;
use std::ops::Range;

/// Successive draws, laid end to end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draws {
    words: Vec<u64>,
    /// Where each draw ends, unless each is one word.
    ends: Vec<usize>,
}

impl Draws {
    pub(crate) fn len(&self) -> usize {
        if self.ends.is_empty() { self.words.len() } else { self.ends.len() }
    }

    /// The words of all draws.
    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    /// The average number of words in a draw, and at least 1.
    pub(crate) fn width(&self) -> usize {
        self.words.len().div_ceil(self.len().max(1)).max(1)
    }

    #[inline(always)]
    fn span(&self, index: usize) -> Range<usize> {
        match index {
            _ if self.ends.is_empty() => index..index + 1,
            0 => 0..self.ends[0],
            _ => self.ends[index - 1]..self.ends[index],
        }
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = &[u64]> + Clone {
        (0..self.len()).map(|index| &self.words[self.span(index)])
    }

    /// The word at one place of each draw, if all are of one size.
    pub(crate) fn column(&self, place: usize) -> Vec<u64> {
        self.words.iter().skip(place).step_by(self.width()).copied().collect()
    }

    /// A hash of each draw.
    pub(crate) fn hashes(&self) -> Vec<u64> {
        self.rows().map(Self::hash).collect()
    }

    /// A hash of some words in their order. Its terms do not wait for each other.
    pub(crate) fn hash(words: &[u64]) -> u64 {
        let (mut sum, mut salt, mut index) = (0u64, 0u64, 0);
        while index < words.len() {
            salt = salt.wrapping_add(crate::kernel::mix::GOLDEN);
            sum = sum.wrapping_add(mix(words[index].wrapping_add(salt)));
            index += 1;
        }
        sum
    }

    pub(super) fn clear(&mut self) {
        self.words.clear();
        self.ends.clear();
    }
}

/// Appends so many draws. It stops at one that no sound code gives, and says what that "is" or "has".
pub(crate) type Sampler<'a> = dyn FnMut(usize, &mut Draws) -> Result<(), String> + 'a;

/// The sampler whose draws are the words that `next` returns.
pub(crate) fn each_word(
    mut next: impl FnMut() -> Result<u64, String>,
) -> impl FnMut(usize, &mut Draws) -> Result<(), String> {
    move |count, draws| {
        let start = draws.words.len();
        draws.words.resize(start + count, 0);
        let (words, mut index) = (&mut draws.words[start..], 0);
        while index < count {
            match next() {
                Ok(word) => words[index] = word,
                Err(breach) => {
                    draws.words.truncate(start + index);
                    return Err(breach);
                }
            }
            index += 1;
        }
        Ok(())
    }
}

/// The sampler whose draws are the words that `next` appends.
pub(crate) fn each_draw(
    mut next: impl FnMut(&mut Vec<u64>) -> Result<(), String>,
) -> impl FnMut(usize, &mut Draws) -> Result<(), String> {
    move |count, draws| {
        for _ in 0..count {
            let start = draws.words.len();
            next(&mut draws.words).inspect_err(|_| draws.words.truncate(start))?;
            draws.ends.push(draws.words.len());
        }
        Ok(())
    }
}
