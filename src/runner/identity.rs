//! Knowing a generator again, in another shard or another sitting.

use super::run::Run;
use super::seeded::{WithSource, description};
use super::shard::digest;
use crate::error::Error;
use crate::kernel::mix;
use crate::source::Source;

/// The draws by which two generators are told apart.
const FINGERPRINT_DRAWS: usize = 256;
/// How often a source is made before its error is believed. A program may fail to start now and then.
const ATTEMPTS: usize = 3;

pub(super) struct Identity {
    /// A hash of the first draws, or `none` for a generator that ignores its seed.
    pub(super) fingerprint: String,
    /// Whether the draws need filler bits.
    #[cfg_attr(not(feature = "json"), expect(dead_code))]
    pub(super) is_padded: bool,
}

impl Run<'_> {
    /// Enters the generator's label and notes in the report, as the test `first` will find them,
    /// and returns what else it is known by. Nothing is taken from a source that fails.
    pub(super) fn identify(
        &mut self,
        first: usize,
        with_source: &WithSource<'_>,
    ) -> Result<Identity, Error> {
        let (report, seed) = (&mut self.report, |index| mix::derive(self.plan.seed, index));
        let is_padded = probe(with_source, seed(first as u64), |source| {
            (report.generator, report.unit, report.notes) = description(source);
            first_draws(source, 1).map(|_| !source.format().fills_slot())
        })?;
        let hash = || {
            probe(with_source, seed(0), |source| {
                let draws = first_draws(source, FINGERPRINT_DRAWS)?;
                Ok(digest(draws.into_iter().chain([source.format().max()])))
            })
        };
        // Two of three decide, since a failed start need not end in an error.
        let hashes = [hash()?, hash()?];
        let last = if hashes[0] == hashes[1] { hashes[0].clone() } else { hash()? };
        let fingerprint = if hashes.contains(&last) { last } else { "none".into() };
        Ok(Identity { fingerprint, is_padded })
    }
}

/// What `examine` finds in the first source of this seed that works.
fn probe<T>(
    with_source: &WithSource<'_>,
    seed: u64,
    mut examine: impl FnMut(&mut Source<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut found = Err(Error::Cancelled);
    for _ in 0..ATTEMPTS {
        if found.is_err() {
            with_source(seed, &mut |source| found = examine(source));
        }
    }
    found
}

/// So many draws, or all of a shorter source.
fn first_draws(source: &mut Source<'_>, count: usize) -> Result<Vec<u64>, Error> {
    let draws = (0..count).map(|_| source.next_draw());
    draws.take_while(|draw| !matches!(draw, Err(Error::NotEnoughData { .. }))).collect()
}
