//! Collecting points into samples, for the tests that compare every point with every other.

use super::Grid;
use crate::error::{Error, ensure_within};
use crate::kernel::bits::{BitSlice, mask};
use crate::kernel::fields::Windows;
use crate::kernel::pages::with_capacity;
use crate::kernel::select::Sieve;
use crate::stat_test::{Incremental, Name, Tally};

/// The most points in a sample, which then takes 4 GiB.
const MOST_POINTS: u64 = 1 << 28;
/// Room for more points than this is given back between samples, for other tests to use.
const KEPT: usize = 1 << 16;

/// Which points a sieve keeps. It looks for points whose leading bits are all zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    /// Those points.
    Marked,
    /// The points that follow them.
    Successors,
}

/// How many points make a sample, and how they are chosen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampling {
    pub(super) grid: Grid,
    /// The points in a sample; their expected number if there is a sieve.
    pub(super) points: u64,
    pub(super) repetitions: u64,
    /// The leading bits that the sieve tests, or zero.
    pub(super) sieve: u32,
    /// The points that are dropped between samples.
    between: u64,
    /// The bits of the view in one sample and in all.
    lengths: (u64, u64),
}

impl Sampling {
    pub(super) fn new(
        grid: Grid,
        points: u64,
        repetitions: u64,
        sieve: u32,
    ) -> Result<Self, Error> {
        ensure_within("points", points, 2..=MOST_POINTS)?;
        ensure_within("sieve bits", sieve, 0..=(grid.bits() / 2).min(24))?;
        ensure_within("repetitions", repetitions, 1..=1 << 40)?;
        let seen = points << sieve;
        let lengths =
            (grid.sample_bits(seen)?, grid.sample_bits(seen.saturating_mul(repetitions))?);
        Ok(Self { grid, points, repetitions, sieve, between: 0, lengths })
    }

    /// Drops the overlapping points that would have fields of two samples.
    pub(super) fn disjoint(self) -> Result<Self, Error> {
        let between = self.grid.overlaps();
        let all = ((self.points << self.sieve) + between).saturating_mul(self.repetitions);
        Ok(Self {
            between,
            lengths: (self.lengths.0, self.grid.sample_bits(all - between)?),
            ..self
        })
    }

    pub(super) fn start(self, tally: impl Tally + 'static) -> Incremental {
        Incremental::new(self.grid.view(), self.lengths.1, tally).in_steps_of(self.lengths.0)
    }

    pub(super) fn collector(self, keep: Keep) -> Collector {
        let (cells, points, scratch) = (self.grid.cells(), Vec::new(), Vec::new());
        Collector {
            sampling: self,
            keep,
            cells,
            points,
            scratch,
            seen: 0,
            previous: u64::MAX,
            to_drop: 0,
        }
    }

    pub(super) fn name(self, family: &str) -> Name {
        let sieved = match self.sieve {
            0 => String::new(),
            sieve => format!(" sieved from 2^{sieve} times as many"),
        };
        Name::new(family)
            .with(self.grid)
            .with(format!("{} points{sieved}", self.points))
            .sized(self.repetitions)
    }

    /// The bytes of one sample, and of the room to sort it.
    pub(super) fn memory(self) -> u64 {
        17 * self.points
    }
}

/// The sample being collected.
pub(super) struct Collector {
    sampling: Sampling,
    keep: Keep,
    cells: Windows,
    points: Vec<u64>,
    scratch: Vec<u64>,
    /// The points seen for this sample, kept or not, and the last of them.
    seen: u64,
    previous: u64,
    to_drop: u64,
}

impl Collector {
    /// The cell numbers of the sample that is not complete yet.
    pub(super) fn open(&self) -> &[u64] {
        &self.points
    }

    /// Calls `each` on the cell numbers of every sample that `bits` completes, with scratch space.
    pub(super) fn feed(
        &mut self,
        bits: BitSlice<'_>,
        mut each: impl FnMut(&mut [u64], &mut Vec<u64>),
    ) {
        let Self { sampling, keep, cells, points, scratch, seen, previous, to_drop } = self;
        let (per_sample, marked) =
            (sampling.points << sampling.sieve, mask(sampling.grid.bits()) >> sampling.sieve);
        let sieve = Sieve::zeros_in(!marked);
        // A broken generator may get every point through the sieve.
        let capacity = (sampling.points + sampling.points / 16 + 256) as usize;
        cells.feed(bits, |mut batch| {
            while !batch.is_empty() {
                if *to_drop > 0 {
                    (batch, *to_drop) = (&batch[1..], *to_drop - 1);
                    continue;
                }
                let (part, rest) =
                    batch.split_at((per_sample - *seen).min(batch.len() as u64) as usize);
                if points.capacity() == 0 {
                    *points = with_capacity(capacity + 1024);
                }
                match keep {
                    _ if sampling.sieve == 0 => points.extend_from_slice(part),
                    Keep::Marked => sieve.each(part, |index| points.push(part[index])),
                    Keep::Successors => {
                        points.extend((*previous <= marked).then_some(part[0]));
                        sieve.each(part, |index| points.extend(part.get(index + 1)));
                    }
                }
                points.truncate(capacity);
                (batch, *seen, *previous) = (rest, *seen + part.len() as u64, part[part.len() - 1]);
                if *seen == per_sample {
                    each(points, scratch);
                    points.clear();
                    if capacity > KEPT {
                        (*points, *scratch) = Default::default();
                    }
                    (*seen, *to_drop) = (0, sampling.between);
                }
            }
        });
    }
}
