//! The words in which the tables are written: tests with named parameters, and what a row can do
//! to a test.

mod paced;
mod relabelled;
mod repeated;
pub(super) mod terms;
mod undersized;
mod unfit;

pub(super) use paced::{Paced, Row, row};
pub(crate) use relabelled::Relabelled;
pub(super) use repeated::Repeated;
pub(super) use undersized::Undersized;
