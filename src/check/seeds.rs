//! Whether different seeds give different streams.
//!
//! Seeds are picked so that the usual ways to lose part of one make two of them collide.

use super::Options;
use super::engine::{Checker, Constraint, Counter, Probe, frames};
use super::streams::{Stream, stream_of};
use crate::error::Error;
use crate::fit::scan::{Chance, Scan};
use crate::kernel::mix::{derive, mix};
use crate::kernel::repeats::count_repeats;
use crate::report::Report;
use crate::stat_test::{Number, Statistic};
use rand_core::Rng;
use std::collections::HashMap;

pub(super) const STAGES: u32 = 2;
/// The outputs that tell streams apart.
const OUTPUTS: usize = 8;
/// The most seeds that are compared.
const MOST_SEEDS: u64 = 1 << 24;

const REPRODUCIBLE: Constraint =
    Constraint { name: "reproducible", meaning: "One seed gives two different streams." };

impl Options {
    /// [`seeds`](super::seeds) with these options. It asks for one seed per 8 draws of the budget,
    /// up to 2²⁴, and for 600 more.
    pub fn seeds<R: Rng>(&self, mut make: impl FnMut(u64) -> R) -> Report {
        Checker::report("seeds", self, STAGES, |checker| {
            checker.counting("seeds", 2);
            check(checker, self.outputs()?, &mut |seed| stream_of(make(seed)))
        })
    }
}

pub(super) fn check<'a>(
    checker: &mut Checker<'_>,
    draws: u64,
    make: &mut dyn FnMut(u64) -> Stream<'a>,
) -> Result<(), Error> {
    let mut fingerprint = |seed| {
        let mut outputs = [0; OUTPUTS];
        make(seed)(&mut outputs);
        outputs.into_iter().fold(0, |hash, output| mix(hash ^ output))
    };
    let unsteady =
        [0, 1, u64::MAX].into_iter().find(|&seed| fingerprint(seed) != fingerprint(seed));
    checker.enter(REPRODUCIBLE, unsteady.map(|seed| format!("the seed {seed} does")));
    // Under a cap, each stage has half of the calls that are left.
    let calls = (checker.options.generator_calls()? - 6) / 2;
    let side = (draws / 8).min(MOST_SEEDS).min(calls / 2) / 2;
    checker.note(format!(
        "seeds show a modulus of up to {}, or a hash of up to about {} bits",
        side * side,
        (2 * side * side).ilog2()
    ));
    let mut stage = |name, meaning, count: u64, seed: &dyn Fn(u64, u64) -> u64| {
        let (mut number, count) = (0, count.min(calls));
        // Each further sample starts from another base.
        let mut fill = frames(2, |frame| {
            let base = if number < count { 0 } else { derive(count, number / count) };
            frame[0] = seed(base, number % count);
            (frame[1], number) = (fingerprint(frame[0]), number + 1);
        });
        let probe = Probe::new(name, 2 * count, Collisions::default(), meaning).in_frames_of(2);
        checker.stage(vec![probe], &mut fill)
    };
    let changes = changes();
    stage(
        "seed-bits",
        "Different seeds give one stream, as when the seed is cut, folded, or passed through a float.",
        changes.len() as u64,
        &|base, index| base ^ changes[index as usize],
    )?;
    let offsets = offsets(side);
    stage(
        "seed-differences",
        "Different seeds give one stream, as when the seed is reduced by a modulus or hashed to fewer bits.",
        offsets.len() as u64,
        &|base, index| base.wrapping_add(offsets[index as usize]),
    )
}

/// Small, large and random seeds, each alone, with each bit flipped, negated and complemented.
fn changes() -> Vec<u64> {
    let around = |base: u64| {
        let flipped = (0..64).map(move |bit| base ^ 1 << bit);
        [base].into_iter().chain(flipped).chain([base.wrapping_neg(), !base])
    };
    [1 << 8, 0, u64::MAX]
        .into_iter()
        .chain((0..5).map(|index| derive(1, index)))
        .flat_map(around)
        .collect()
}

/// Numbers whose differences include all up to `side`², and all near a power of 2 or 10.
fn offsets(side: u64) -> Vec<u64> {
    let round = (1..64).map(|power| 1 << power).chain((1..20).map(|power| 10u64.pow(power)));
    let (near, far) = (0..side, (1..=side).map(|multiple| multiple * side));
    near.chain(far).chain(round.map(|round| round + side / 2)).collect()
}

/// Counts the seeds whose stream has the fingerprint of another's.
#[derive(Default)]
struct Collisions {
    seeds: Vec<u64>,
    fingerprints: Vec<u64>,
}

impl Collisions {
    /// Words for the first two seeds that collide.
    fn example(&self) -> Option<String> {
        let mut seen = HashMap::new();
        let mut pairs = self.fingerprints.iter().zip(&self.seeds);
        let (a, b) = pairs.find_map(|(fingerprint, &seed)| {
            Some((*seen.entry(fingerprint).or_insert(seed), seed)).filter(|(a, b)| a != b)
        })?;
        let (low, high) = ((a ^ b).trailing_zeros(), (a ^ b).ilog2());
        let how = match (a ^ b).count_ones() {
            1 => format!("which differ in bit {low}"),
            2 => format!("which differ in bits {low} and {high}"),
            _ => format!("which are {} apart", a.abs_diff(b)),
        };
        Some(format!("the seeds {a} and {b}, {how}, give one stream"))
    }
}

impl Counter for Collisions {
    fn add(&mut self, frame: &[u64]) {
        self.seeds.push(frame[0]);
        self.fingerprints.push(frame[1]);
    }

    fn statistics(&self) -> Result<Vec<Statistic>, Error> {
        let repeats = |words: &[u64]| count_repeats(&mut words.to_vec(), &mut Vec::new());
        let (again, count) = (repeats(&self.seeds), self.seeds.len() as f64);
        let collisions = repeats(&self.fingerprints).saturating_sub(again);
        // A sound generator may hash its seed into 64 bits of state, and we hash its outputs.
        let (mut scan, chance) = (Scan::worded(), count * 0.5f64.powi(64));
        scan.count(collisions, count as u64, Chance::between(0.0, chance), || {
            let example = self.example().unwrap_or_default();
            format!("{example}; {collisions} of {} repeat another", Number(count))
        });
        Ok(vec![scan.finish("excess of collisions")])
    }
}
