//! The values under test: those of a sampler, or a list that comes to an end.

use super::SUPPORT;
use crate::check::engine::{Checker, Maker, Sampling, each_word};
use crate::error::Error;

pub(super) enum Values<'a, T> {
    Sampler(&'a mut dyn FnMut() -> T),
    List(&'a mut dyn Iterator<Item = T>),
}

impl<T: Copy> Values<'_, T> {
    /// Tests the claim that `make` makes of the keys of the values. One that has no key is a breach.
    pub(super) fn check(
        self,
        checker: &mut Checker<'_>,
        mut key: impl FnMut(T) -> Result<u64, String>,
        make: &mut Maker<'_, '_>,
    ) -> Result<(), Error> {
        match self {
            Self::Sampler(sample) => checker.sample(
                Sampling::new("draw", SUPPORT),
                &mut each_word(|| key(sample())),
                make,
            ),
            Self::List(all) => {
                let (values, mut places) = (checker.listed(all)?, 0..);
                let sampling = Sampling {
                    listed: Some(values.len() as u64),
                    ..Sampling::new("value", SUPPORT)
                };
                let next = || key(values[places.next().unwrap_or_default()]);
                checker.sample(sampling, &mut each_word(next), make)
            }
        }
    }
}
