//! Goodness of fit on slices: does this sample come from that law?
//!
//! - Counts, or a large sample from any law: [`chi_square`] and [`Bins`].
//! - A continuous law that is fully known: [`kolmogorov_smirnov`] and [`anderson_darling`].
//! - A normal or exponential law that was fitted to the sample: [`Stephens`].
//!
//! Critical values come from [`Law::critical_value`](crate::law::Law::critical_value).

mod bins;
mod cdf;
mod distance;
pub(crate) mod evidence;
mod extreme;
pub(crate) mod lancaster;
mod misfit;
mod pearson;
pub(crate) mod scan;
mod spikes;
mod stephens;

pub use bins::{Bins, chi_square};
pub use cdf::Cdf;
#[cfg(feature = "plot")]
pub(crate) use cdf::split_at_each;
pub(crate) use distance::{
    Distances, anderson_darling_statistic, large_anderson_darling, uniform_anderson_darling,
    uniform_kolmogorov_smirnov,
};
pub use distance::{anderson_darling, kolmogorov_smirnov};
pub(crate) use extreme::{extreme_count, extreme_score, ln_least_tail};
pub(crate) use misfit::{Span, times, with_cause, with_worst_cell};
pub(crate) use pearson::{Cells, lattice_error, uniform_chi_square};
pub(crate) use spikes::Spikes;
pub use stephens::Stephens;
