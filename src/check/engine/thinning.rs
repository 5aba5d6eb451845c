//! Which draws get the tests that take too long to have them all.

/// Takes the first draws of a sample, and as many of each further sample of a retest.
pub(crate) struct Thinning {
    pub(crate) taken: u64,
    sample: u64,
    place: u64,
}

impl Thinning {
    /// Takes one part in so many of a `sample`, but no fewer than `least` draws if it has those.
    pub(crate) fn new(sample: u64, parts: u64, least: u64) -> Self {
        Self { taken: sample.div_ceil(parts).max(least.min(sample)), sample, place: 0 }
    }

    /// Whether it takes the next draw.
    #[inline]
    pub(crate) fn takes_next(&mut self) -> bool {
        let takes = self.place < self.taken;
        self.place = if self.place + 1 == self.sample { 0 } else { self.place + 1 };
        takes
    }
}
