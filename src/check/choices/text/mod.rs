//! Strings whose characters should be independent and uniform over an alphabet.
//!
//! Each character is a word of its draw. Strings may differ in length.

mod counters;

use super::items::Items;
use crate::check::Options;
use crate::check::engine::{
    Breach, Checker, Claim, Constraint, Draws, Misfit, Review, Sampling, each_draw,
};
use crate::check::sequence::{Outcomes, Series};
use crate::error::ensure;
use crate::report::Report;
use crate::runner::Outcome;
use counters::{Pairs, Positions};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// The positions that are told apart at the start of a string, and at its end.
const PLACES: usize = 64;
/// A larger alphabet is counted in so many runs, where positions and pairs are concerned.
const CLASSES: usize = 128;
/// So many empty strings in a row end the check.
const PATIENCE: u32 = 10_000;

const ALPHABET: Constraint = Constraint {
    name: "alphabet",
    meaning: "A string has a character that is not in the alphabet, or none.",
};

/// A character of a string, as a word.
#[derive(Clone, Copy)]
struct Letter(u64);

impl Letter {
    fn new(index: u32, class: usize, before: usize, after: usize) -> Self {
        let [before, after] = [before.min(PLACES) as u64, after.min(PLACES) as u64];
        Self(index as u64 | (class as u64) << 32 | before << 40 | after << 48)
    }

    #[inline(always)]
    fn class(self) -> usize {
        (self.0 >> 32) as u8 as usize
    }

    /// The characters before it in its string and after it, counted up to `PLACES`.
    #[inline(always)]
    fn places(self) -> [usize; 2] {
        [(self.0 >> 40) as u8 as usize, (self.0 >> 48) as usize]
    }
}

#[derive(Clone)]
struct Alphabet(Arc<[char]>);

impl Alphabet {
    fn classes(&self) -> usize {
        self.0.len().min(CLASSES)
    }

    fn members(&self, class: usize) -> Range<usize> {
        let start = |class: usize| (class * self.0.len()).div_ceil(self.classes());
        start(class)..start(class + 1)
    }

    fn share(&self, class: usize) -> f64 {
        self.members(class).len() as f64 / self.0.len() as f64
    }

    fn name(&self, run: Range<usize>) -> String {
        match self.0[run] {
            [first, .., last] => format!("the characters {first:?} to {last:?}"),
            ref one => format!("{:?}", one[0]),
        }
    }
}

impl Options {
    /// [`text`](crate::check::text) with these options.
    pub fn text(&self, alphabet: &str, mut sample: impl FnMut() -> String) -> Report {
        self.check_text(Alphabet(alphabet.chars().collect()), &mut sample)
    }

    fn check_text(&self, alphabet: Alphabet, sample: &mut dyn FnMut() -> String) -> Report {
        Checker::report("text", self, 1, |checker| {
            let size = alphabet.0.len();
            ensure!(size >= 2, "alphabet", "it must have at least 2 characters, not {size}");
            let mut indices =
                vec![None; alphabet.0.iter().max().map_or(0, |&last| last as usize + 1)];
            for (index, &character) in (0..).zip(&*alphabet.0) {
                let earlier = indices[character as usize].replace(index);
                ensure!(earlier.is_none(), "alphabet", "it has {character:?} twice");
            }
            let mut empty = 0;
            let spell = |letters: &mut Vec<u64>| {
                let text = sample();
                let len = text.chars().count();
                for (before, character) in text.chars().enumerate() {
                    let Some(&Some(index)) = indices.get(character as usize) else {
                        return Err(format!("has {character:?} at position {before}"));
                    };
                    let class = index as usize * size.min(CLASSES) / size;
                    letters.push(Letter::new(index, class, before, len - 1 - before).0);
                }
                empty = if len == 0 { empty + 1 } else { 0 };
                if empty < PATIENCE {
                    Ok(())
                } else {
                    Err(format!("and the {} before it are empty", PATIENCE - 1))
                }
            };
            let (shares, name) = (&vec![1.0 / size as f64; size], &|run| alphabet.name(run));
            checker.sample(
                Sampling::new("string", ALPHABET),
                &mut each_draw(spell),
                &mut |pilot, _| {
                    let mut lengths: Vec<usize> = pilot.rows().map(<[u64]>::len).collect();
                    lengths.sort_unstable();
                    let len = lengths[lengths.len() * 3 / 4].max(1);
                    Ok(Box::new(Text {
                        characters: Items::new(shares, name),
                        positions: Positions::new(&alphabet),
                        pairs: Pairs::new(&alphabet, len),
                        common: (len, (size as f64).powf(len as f64)),
                        lengths: [usize::MAX, 0],
                    }))
                },
            )
        })
    }
}

/// That characters are independent and uniform.
struct Text<'a> {
    characters: Items<'a>,
    positions: Positions,
    pairs: Pairs,
    /// A common length, and the number of strings that have it.
    common: (usize, f64),
    /// The shortest and the longest so far.
    lengths: [usize; 2],
}

impl Claim for Text<'_> {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        self.characters.add(draws.words());
        self.positions.add(draws.words());
        self.pairs.add(draws.words());
        for len in draws.rows().map(<[u64]>::len) {
            self.lengths = [self.lengths[0].min(len), self.lengths[1].max(len)];
        }
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        let meaning = "Some characters are favoured, as by modulo bias: a byte reduced with % and no rejection.";
        let mut tests: Vec<_> = self.characters.tests("characters", meaning, tolerance).into();
        let (positions, pairs) =
            (self.positions.statistics(tolerance), self.pairs.statistics(tolerance));
        tests.push(Outcome::new(
            "positions",
            "Some positions favour some characters.",
            Ok(positions),
        ));
        tests.push(Outcome::new(
            "independence(characters)",
            "A character depends on an earlier one.",
            Ok(pairs),
        ));
        tests
    }

    fn misfit(&self, rate: f64) -> Misfit {
        self.characters.misfit(rate, "the probability of any character or run of the alphabet")
    }

    fn review(&self, review: &mut Review) {
        let [shortest, longest] = self.lengths;
        if longest == 0 {
            review.doubt = Some(format!("all {} strings are empty", review.draws));
        } else if shortest < longest {
            review
                .notes
                .push(format!("lengths run from {shortest} to {longest}, and are not judged"));
        }
    }

    fn series(&self) -> Vec<Series> {
        vec![Series::of_hashes()]
    }

    /// Lengths are not judged, so only the strings of one length are followed.
    fn keys<'d>(&self, draws: &'d Draws, _: usize) -> Cow<'d, [u64]> {
        draws.rows().filter(|string| string.len() == self.common.0).map(Draws::hash).collect()
    }

    fn outcomes(&self) -> Option<Outcomes> {
        Some(Outcomes::EquallyLikely(self.common.1))
    }
}
