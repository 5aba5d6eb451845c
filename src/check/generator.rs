//! A generator, whole: its output, its methods, and both ways to seed it.

use super::engine::{Checker, Constraint};
use super::streams::stream_of;
use super::{Options, methods, seeds, streams};
use crate::battery::Battery;
use crate::kernel::mix::{derive, mix};
use crate::report::Report;
use crate::source::Source;
use rand_core::{Rng, SeedableRng};
use std::collections::HashMap;

const FROM_SEED: Constraint = Constraint {
    name: "from-seed",
    meaning: "from_seed ignores part of its seed, or folds one part onto another.",
};

/// The bits of a byte that are set to change it. Generators may rightly ignore a lowest or a highest
/// bit, as PCG does that of its increment.
const CHANGE: u8 = 0x3c;

impl Options {
    /// [`generator`](super::generator) with these options. The budget is that of each part but
    /// `smoke`, whose size is fixed.
    pub fn generator<R: Rng + SeedableRng>(&self) -> Report {
        let stages = 1 + methods::STAGES + seeds::STAGES + streams::STAGES;
        Checker::report("generator", self, stages, |checker| {
            let (draws, mut rng) = (self.outputs()?, R::seed_from_u64(1));
            checker.counting("outputs", 1);
            checker.battery(Battery::smoke(), &mut Source::from_rng(&mut rng))?;
            checker.unless_failed(|checker| methods::check(checker, draws, &mut rng))?;
            checker.unless_failed(|checker| {
                checker.enter(FROM_SEED, every_byte_counts::<R>().err());
                Ok(())
            })?;
            let mut make = |seed| stream_of(R::seed_from_u64(seed));
            checker.unless_failed(|checker| seeds::check(checker, draws, &mut make))?;
            checker.unless_failed(|checker| streams::check(checker, draws, &mut make))
        })
    }
}

/// Changes each byte of a seed in turn. No two of those seeds may give one stream.
fn every_byte_counts<R: Rng + SeedableRng>() -> Result<(), String> {
    let len = R::Seed::default().as_mut().len();
    let fingerprint = |changed: Option<usize>, bits: u8| {
        let mut seed = R::Seed::default();
        for (place, byte) in seed.as_mut().iter_mut().enumerate() {
            *byte = derive(0, place as u64) as u8 & !CHANGE;
            *byte ^= if changed == Some(place) { bits } else { 0 };
        }
        // A long state may take a whole turn to show its last byte.
        let mut rng = R::from_seed(seed);
        (0..64 + len / 2).fold(0, |hash, _| mix(hash ^ rng.next_u64()))
    };
    let mut seen = HashMap::from([(fingerprint(None, 0), None)]);
    if !seen.contains_key(&fingerprint(None, 0)) {
        return Err("one seed gives two different streams".into());
    }
    for bit in [0, 7] {
        let ignored =
            (0..len).filter(|&place| seen.contains_key(&fingerprint(Some(place), 1 << bit)));
        let count = ignored.count();
        if count >= 2 && 2 * count > len {
            return Err(format!("bit {bit} has no effect in {count} of the {len} bytes"));
        }
    }
    (0..len).try_for_each(|place| {
        match seen.insert(fingerprint(Some(place), CHANGE), Some(place)) {
            None => Ok(()),
            Some(None) => Err(format!("byte {place} of the {len} has no effect")),
            Some(Some(other)) => Err(format!("bytes {other} and {place} have the same effect")),
        }
    })
}
