//! The three methods of a generator, alone and mixed.

mod round;
pub(super) mod script;

use super::Options;
use super::counts::{Echoes, Repeats};
use super::engine::{Checker, Fill, Probe, frames};
use crate::empirical::{BitFrequency, Frequency};
use crate::error::Error;
use crate::kernel::mix::derive;
use crate::report::Report;
use crate::source::View;
use rand_core::Rng;
use round::{Bonds, Unwritten};
use script::{Call, Script};
use std::sync::Arc;

/// The words of one long call of `fill_bytes`.
const LONG_FILL: usize = 2048;

const REUSED: &str = "Output is handed out twice, or is made from too few random bits.";

impl Options {
    /// [`rng_methods`](super::rng_methods) with these options.
    pub fn rng_methods<R: Rng + ?Sized>(&self, mut rng: &mut R) -> Report {
        Checker::report("rng-methods", self, STAGES, |checker| {
            checker.counting("words", 1);
            check(checker, self.outputs()?, &mut rng)
        })
    }
}

pub(super) const STAGES: u32 = 6;

pub(super) fn check(checker: &mut Checker<'_>, draws: u64, rng: &mut dyn Rng) -> Result<(), Error> {
    let words = (draws / 8).max(1024).next_multiple_of(256);
    checker.note_power(words, "words from each method", "any bit");
    rounds(checker, rng, (draws >> 14).max(96))?;

    let mut wide = |words: &mut [u64]| {
        words.fill_with(|| rng.next_u64());
    };
    stream(checker, "next_u64", 4 * words, &mut wide)?;
    let mut narrow = |words: &mut [u64]| {
        words.fill_with(|| u64::from(rng.next_u32()) | u64::from(rng.next_u32()) << 32);
    };
    stream(checker, "next_u32 in pairs", words, &mut narrow)?;
    let mut bytes = vec![0; 8 * LONG_FILL];
    let long = |frame: &mut [u64]| {
        bytes.fill(0);
        rng.fill_bytes(&mut bytes);
        script::pack(&bytes, frame);
    };
    stream(checker, "fill_bytes", words, &mut frames(LONG_FILL, long))?;
    // In whole words a replay keeps its boundaries, and so shows at any distance.
    stream(checker, "mixed calls", words, &mut frames(LONG_FILL, mixed(rng, 1)))?;
    stream(checker, "whole words of mixed calls", words, &mut frames(LONG_FILL, mixed(rng, 4)))
}

/// Repeats one script of calls, and follows each bit of it through the rounds.
fn rounds(checker: &mut Checker<'_>, rng: &mut dyn Rng, rounds: u64) -> Result<(), Error> {
    let script = Arc::new(Script::new());
    let (len, words) = (script.words(), script.words() as u64 * rounds);
    let unwritten = "fill_bytes leaves some bytes of its buffer unwritten.";
    let stuck = "A bit of some call's output never changes.";
    let copied = "A bit of output is a copy of another, so it is not fresh.";
    let tests = [
        Probe::new("unwritten-bytes", words, Unwritten::new(&script), unwritten),
        Probe::new("stuck-bits", words, Bonds::stuck(&script), stuck),
        Probe::new("copied-bits", words, Bonds::copied(&script), copied),
    ];
    let tests = tests.map(|probe| probe.in_frames_of(len)).into();
    let mut scratch = Vec::new();
    let mut fill = frames(len, |frame| {
        script.play(rng, &mut scratch, frame);
    });
    checker.stage(tests, &mut fill)
}

/// Tests the output of some method as a string of bits.
fn stream(
    checker: &mut Checker<'_>,
    method: &str,
    words: u64,
    fill: &mut Fill<'_>,
) -> Result<(), Error> {
    let name = |family: &str| format!("{family}({method})");
    let repeats = Repeats::new(2f64.powi(64), |word, _| format!("word {word}"));
    let short = words.min(1 << 18).max(words / 4);
    let tests = vec![
        Probe::of_test(&name("bit-frequency"), words, &BitFrequency::new(words)?)?,
        Probe::of_test(
            &name("byte-frequency"),
            short,
            &Frequency::new(View::new(8, 0..8)?, 8 * short)?,
        )?,
        Echoes::probe(&name("echoes"), short / 2, REUSED),
        Probe::new(&name("repeated-halves"), short, repeats.clone().in_halves(), REUSED),
        Probe::new(&name("repeated-words"), words, repeats, REUSED),
    ];
    checker.stage(tests, fill)
}

/// Fills frames from calls in no fixed order, so that they meet every state of a generator's
/// buffer. Of each call it keeps a multiple of `unit` bytes.
fn mixed(rng: &mut dyn Rng, unit: usize) -> impl FnMut(&mut [u64]) {
    let (mut bytes, mut scratch, mut calls) = (Vec::new(), Vec::new(), 0);
    move |frame| {
        while bytes.len() < 8 * frame.len() {
            calls += 1;
            Call::picked(derive(unit as u64, calls)).make(rng, &mut scratch, &mut bytes);
            bytes.truncate(bytes.len() / unit * unit);
        }
        script::pack(&bytes, frame);
        bytes.drain(..8 * frame.len());
    }
}
