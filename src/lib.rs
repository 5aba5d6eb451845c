//! Statistical tests for random number generators, and for the code around them.
//!
//! ```
//! use rngauge::{Battery, check, rand_core::SeedableRng};
//!
//! check::generator::<rand_pcg::Pcg64>().assert_passed();
//!
//! let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
//! Battery::smoke().run(&mut rng).assert_passed();
//! ```
//!
//! A [`Battery`] runs many [`StatTest`]s on a generator or a [`Source`] and returns a [`Report`]
//! with one [`Verdict`]. Its thresholds are set so that a perfect generator fails with
//! probability at most 10⁻⁹, and `docs/calibration.md` says how far that is measured.
//! A pass is no proof of quality, and says nothing about cryptographic strength.
#![cfg_attr(docsrs, feature(doc_cfg))]

// A module imports only from those above it, and from `generators` and `theory`.
mod error;

mod kernel;

pub mod law;

mod source;

mod stat_test;

pub mod fit;

pub mod empirical;

mod report;

mod runner;

mod battery;

pub mod check;

mod named_law;

mod file;

pub mod calibration;

pub mod generators;

pub mod theory;

#[cfg(any(test, doctest))]
mod manual;

#[cfg(test)]
mod testing;

pub use battery::{Battery, NistOptions};
pub use error::Error;
pub use file::{FileFormat, FileOptions, FileValues};
pub use kernel::bits::BitSlice;
pub use named_law::NamedLaw;
pub use report::{Estimate, Look, NistRow, Report, Status, TestReport, Verdict};
#[cfg(feature = "plot")]
pub use report::{Html, plot};
pub use runner::Progress;
#[cfg(feature = "rand_core_06")]
pub use source::RandCore06;
#[cfg(feature = "rand_core_09")]
pub use source::RandCore09;
pub use source::{Half, Input, Positions, RngFn, Source, View};
pub use stat_test::{Incremental, StatTest, Statistic, Tally, TestResult};

// The crates whose traits appear in signatures.
pub use {num_traits, rand_core, statrs};

/// Users send these between threads, so a private field must not take that away.
#[cfg(test)]
const _: () = {
    const fn shareable<T: Send + Sync + 'static>() {}
    shareable::<(Battery, Error, Report, TestResult, View, FileOptions, NistOptions)>();
    shareable::<(calibration::CalibrationReport, calibration::CalibrationShard)>();
    shareable::<(check::Options, fit::Bins, theory::Spectral, theory::Hyperplanes)>();
};
