//! Checks against a reference: another sampler, the target of a chain, or a known mean.

mod blur;
mod columns;
mod dependence;
mod margins;
mod mean;
mod pairs;
mod value;
mod wording;

pub use value::Value;
