//! Generators that should be unrelated: many of them at their start, and a few at length.

mod across;
mod along;
mod words;

use super::Options;
use super::counts::{Echoes, Repeats};
use super::engine::{Checker, Probe, frames};
use crate::error::Error;
use crate::report::Report;
use across::{Across, Family};
use along::{Combinations, Weights};
use rand_core::Rng;

/// The outputs taken from each of the many streams.
const START: usize = 32;
/// The most streams that are compared in one block.
const BLOCK: u64 = 1 << 14;
/// The streams that are followed at length.
const FEW: usize = 4;

const OVERLAP: &str =
    "Streams are equal, or overlap at a shift: workers would replay the same draws.";

/// What a failure means, and what mends it.
fn with_remedy(meaning: &str) -> String {
    format!(
        "{meaning} Hash the index before it becomes the seed, as with SplitMix64, or derive the \
         streams with the generator's own split or jump."
    )
}

/// Fills a slice with the next outputs of one generator.
pub(super) type Stream<'a> = Box<dyn FnMut(&mut [u64]) + 'a>;

impl Options {
    /// [`streams`](super::streams) with these options. It asks for one index per 128 draws of the
    /// budget, and for 32 at least.
    pub fn streams<R: Rng>(&self, mut make: impl FnMut(u64) -> R) -> Report {
        Checker::report("streams", self, STAGES, |checker| {
            checker.counting("outputs", 1);
            check(checker, self.outputs()?, &mut |index| stream_of(make(index)))
        })
    }
}

pub(super) const STAGES: u32 = 2;

pub(super) fn stream_of<'a>(mut rng: impl Rng + 'a) -> Stream<'a> {
    Box::new(move |words| words.fill_with(|| rng.next_u64()))
}

pub(super) fn check<'a>(
    checker: &mut Checker<'_>,
    draws: u64,
    make: &mut dyn FnMut(u64) -> Stream<'a>,
) -> Result<(), Error> {
    let wanted = (draws / 128).max(32).min(checker.options.generator_calls()?);
    let block = 1 << wanted.min(BLOCK).ilog2();
    let streams = wanted / block * block;
    let length = (draws / 8).next_multiple_of(along::ROWS as u64);
    checker.note_power(streams, "streams", "any bit of a given output");
    checker.note(format!(
        "overlaps show up to a shift of {} among the first {streams} streams, and of {} among \
                 the first {FEW}",
        START - 2,
        length - 2
    ));
    // Each index is asked for once, so the first few streams are kept to be continued.
    let mut first = Vec::new();
    starts(checker, streams, block as usize, &mut |index, words| {
        let mut stream = make(index);
        stream(words);
        if first.len() < FEW {
            first.push((stream, words.to_vec()));
        }
    })?;
    lengths(checker, length, first)
}

/// Tests the first outputs of many streams, which `start` writes given an index.
fn starts(
    checker: &mut Checker<'_>,
    streams: u64,
    block: usize,
    start: &mut dyn FnMut(u64, &mut [u64]),
) -> Result<(), Error> {
    let words = streams * START as u64;
    let repeats = Repeats::new(2f64.powi(64), |word, _| place(word / START, word % START));
    let overlap = &with_remedy(OVERLAP);
    let mut tests = vec![
        Probe::new("overlap(starts)", words, repeats.clone(), overlap),
        Probe::new("half-overlap(starts)", words / 2, repeats.in_halves(), overlap),
    ];
    for family in Family::ALL {
        let probe = Probe::new(
            family.name(),
            words,
            Across::new(family, block),
            &with_remedy(family.meaning()),
        );
        tests.push(probe.in_frames_of(block * START));
    }
    let mut indices = 0..;
    let mut fill = frames(START, |words| {
        start(indices.next().unwrap_or_default(), words);
    });
    checker.stage(tests, &mut fill)
}

/// Tests the first `length` outputs of a few streams, interleaved. Each comes with those that it
/// has already given.
fn lengths(
    checker: &mut Checker<'_>,
    length: u64,
    mut streams: Vec<(Stream<'_>, Vec<u64>)>,
) -> Result<(), Error> {
    let (words, frame) = (length * FEW as u64, along::ROWS * FEW);
    let repeats = Repeats::new(2f64.powi(64), |word, _| place(word % FEW, word / FEW));
    let related = &with_remedy(
        "Streams are correlated along their length: their outputs are not independent \
                   once interleaved.",
    );
    let short = (words / 8).next_multiple_of(frame as u64);
    let overlap = &with_remedy(OVERLAP);
    let tests = vec![
        Probe::new("overlap(interleaved)", words, repeats.clone(), overlap),
        Probe::new("half-overlap(interleaved)", words / 4, repeats.in_halves(), overlap),
        Probe::new("combinations(interleaved)", short, Combinations::new(), related)
            .in_frames_of(frame),
        Probe::new("weights(interleaved)", words, Weights::new(length), related)
            .in_frames_of(frame),
        Echoes::probe("echoes(interleaved)", short, related),
    ];
    let mut outputs = vec![0; along::ROWS];
    let mut fill = frames(frame, |frame| {
        for (index, (stream, given)) in streams.iter_mut().enumerate() {
            let (old, new) = outputs.split_at_mut(given.len());
            old.copy_from_slice(&std::mem::take(given));
            stream(new);
            for (row, &output) in outputs.iter().enumerate() {
                frame[row * FEW + index] = output;
            }
        }
    });
    checker.stage(tests, &mut fill)
}

fn place(stream: usize, output: usize) -> String {
    format!("output {output} of stream {stream}")
}
