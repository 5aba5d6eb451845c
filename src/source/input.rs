//! What a battery or a test can run on.

use super::Source;
use rand_core::Rng;

/// A generator or a [`Source`]: anything that a battery can run on.
///
/// It is implemented for every [`rand_core::Rng`] of `rand_core` 0.10, and for `Source`.
/// Generators on older versions go in a `RandCore06` or a `RandCore09`, which the features
/// `rand_core_06` and `rand_core_09` provide. The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a `rand_core` 0.10 generator nor a `rngauge::Source`",
    note = "for a generator on rand_core 0.6 (rand 0.8), enable rngauge's feature `rand_core_06` and pass `&mut rngauge::RandCore06::new(rng)`",
    note = "for a generator on rand_core 0.9 (rand 0.9), enable rngauge's feature `rand_core_09` and pass `&mut rngauge::RandCore09::new(rng)`",
    note = "for a closure or a reader, see `rngauge::Source::from_fn` and `rngauge::Source::from_reader`"
)]
pub trait Input: sealed::Sealed {}

#[diagnostic::do_not_recommend]
impl<R: Rng + ?Sized> Input for R {}

impl Input for Source<'_> {}

mod sealed {
    use super::{Rng, Source};

    pub trait Sealed {
        /// Calls `body` with this input as a source.
        fn with_source<T>(&mut self, body: impl FnOnce(&mut Source<'_>) -> T) -> T;
    }

    impl<R: Rng + ?Sized> Sealed for R {
        fn with_source<T>(&mut self, body: impl FnOnce(&mut Source<'_>) -> T) -> T {
            body(&mut Source::from_rng(self))
        }
    }

    impl Sealed for Source<'_> {
        fn with_source<T>(&mut self, body: impl FnOnce(&mut Source<'_>) -> T) -> T {
            body(self)
        }
    }
}

/// Defines the wrapper for one older version of `rand_core`.
#[cfg(any(feature = "rand_core_06", feature = "rand_core_09"))]
macro_rules! wrapper {
    ($name:ident, $old:ident, $version:literal) => {
        #[doc = concat!("A generator written for `rand_core` ", $version, ", as one of 0.10.")]
        ///
        /// It can own the generator or borrow it.
        #[derive(Clone, Debug)]
        pub struct $name<R>(R);

        impl<R: $old::RngCore> $name<R> {
            /// Wraps a generator.
            pub fn new(rng: R) -> Self {
                Self(rng)
            }

            /// Unwraps the generator.
            pub fn into_inner(self) -> R {
                self.0
            }
        }

        impl<R: $old::RngCore> rand_core::TryRng for $name<R> {
            type Error = std::convert::Infallible;

            fn try_next_u32(&mut self) -> Result<u32, Self::Error> {
                Ok(self.0.next_u32())
            }

            fn try_next_u64(&mut self) -> Result<u64, Self::Error> {
                Ok(self.0.next_u64())
            }

            fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Self::Error> {
                self.0.fill_bytes(bytes);
                Ok(())
            }
        }
    };
}

#[cfg(feature = "rand_core_06")]
wrapper!(RandCore06, rand_core_06, "0.6 (`rand` 0.8)");
#[cfg(feature = "rand_core_09")]
wrapper!(RandCore09, rand_core_09, "0.9 (`rand` 0.9)");
