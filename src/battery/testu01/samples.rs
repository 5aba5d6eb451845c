//! How Rabbit and Alphabit divide what is too much for one sample.

use std::fmt;

/// A billion.
pub(in crate::battery) const G: u64 = 1_000_000_000;

/// TestU01's *N* replications of a sample of size *n*.
#[derive(Clone, Copy)]
pub(in crate::battery) struct Samples {
    pub(super) count: u64,
    pub(super) size: u64,
}

impl Samples {
    pub(in crate::battery) fn one(size: u64) -> Self {
        Self { count: 1, size }
    }

    /// The fewest equal parts of `total` that are each below `limit`.
    pub(in crate::battery) fn of(total: u64, limit: u64) -> Self {
        let count = 1 + total / limit;
        Self { count, size: total / count }
    }

    /// Drops the samples beyond `count`.
    pub(in crate::battery) fn at_most(self, count: u64) -> Self {
        Self { count: self.count.min(count), ..self }
    }

    /// Rounds the size down.
    pub(in crate::battery) fn in_multiples_of(self, step: u64) -> Self {
        Self { size: self.size / step * step, ..self }
    }
}

/// As in the name of a test, where *N* = 1 goes without saying.
impl fmt::Display for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            1 => write!(f, "n={}", self.size),
            count => write!(f, "N={count}, n={}", self.size),
        }
    }
}
