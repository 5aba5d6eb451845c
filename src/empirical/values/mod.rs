//! Tests of whole values, for sources with a declared width or range: dice, bits, any modulus.
//!
//! Other tests see a draw x below m as the fraction x/m, padded with filler bits. That hides its
//! residues, and makes equal draws unequal. These see x itself. Their tails are bounds at any depth,
//! for every m and every size of sample.

mod counts;
mod digits;
mod distinct;
mod fitted;
mod lattice;
mod neighbours;
mod replays;
mod value_frequency;

pub(crate) use distinct::DistinctValues;
pub(crate) use fitted::Fitted;
pub(crate) use lattice::SmallLattice;
pub(crate) use neighbours::Neighbours;
pub(crate) use replays::Replays;
pub(crate) use value_frequency::ValueFrequency;

use crate::error::Error;
use crate::kernel::bits::BitSlice;
use crate::kernel::fields::Windows;
use crate::source::Alphabet;
use crate::stat_test::{Incremental, Tally, TestResult};

/// The fewest values that are judged.
pub(crate) const FEWEST_VALUES: u64 = 20;

/// A [`Tally`] that takes its values one to a word.
trait Counter: Send + 'static {
    fn add(&mut self, values: &[u64]);

    fn result(&self) -> Result<TestResult, Error>;
}

/// The incremental form of a test that shows `values` values to the counter that `start` makes.
fn counting<C: Counter>(
    values: u64,
    start: impl FnOnce(Alphabet) -> C + Send + 'static,
) -> Incremental {
    let start = |alphabet: Alphabet| {
        let slot = alphabet.format.slot();
        Unpacked { slots: Windows::new(slot, slot), counter: start(alphabet) }
    };
    Incremental::of_values(values, start).in_steps_of(FEWEST_VALUES)
}

struct Unpacked<C> {
    slots: Windows,
    counter: C,
}

impl<C: Counter> Tally for Unpacked<C> {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.slots.feed(bits, |values| self.counter.add(values));
    }

    fn result(&self) -> Result<TestResult, Error> {
        self.counter.result()
    }
}

/// A counter that keeps its values, for a judge that needs them all at once.
struct Kept<F> {
    values: Vec<u64>,
    judge: F,
}

impl<F: Fn(&[u64]) -> Result<TestResult, Error> + Send + 'static> Counter for Kept<F> {
    fn add(&mut self, values: &[u64]) {
        self.values.extend_from_slice(values);
    }

    fn result(&self) -> Result<TestResult, Error> {
        (self.judge)(&self.values)
    }
}

/// (`to` − `from`) modulo `max` + 1.
#[inline(always)]
fn step(from: u64, to: u64, max: u64) -> u64 {
    to.wrapping_sub(from).wrapping_add(if to < from { max.wrapping_add(1) } else { 0 })
}

/// The length of a step modulo `max` + 1, whichever way round is shorter.
#[inline(always)]
fn circular(step: u64, max: u64) -> u64 {
    let back = max.wrapping_sub(step).wrapping_add(1);
    if back < step { back } else { step }
}
