//! Hot loops with no statistics in them. All `unsafe` code of the crate is here.
#![allow(unsafe_code)]

pub(crate) mod bits;
pub(crate) mod block_weights;
pub(crate) mod columns;
pub(crate) mod division;
pub(crate) mod echoes;
pub(crate) mod fields;
mod fourier;
pub(crate) mod histogram;
pub(crate) mod lanes;
pub(crate) mod logarithm;
pub(crate) mod mix;
pub(crate) mod neighbours;
pub(crate) mod orders;
pub(crate) mod pages;
pub(crate) mod parallel;
pub(crate) mod parities;
pub(crate) mod patterns;
pub(crate) mod popcount;
pub(crate) mod rank;
pub(crate) mod recurrence;
pub(crate) mod remainders;
pub(crate) mod repeats;
pub(crate) mod run_lengths;
pub(crate) mod seams;
pub(crate) mod select;
pub(crate) mod short_relation;
pub(crate) mod simd;
pub(crate) mod sliced_complexity;
pub(crate) mod sort;
pub(crate) mod spectrum;
pub(crate) mod transpose;
pub(crate) mod tuples;
pub(crate) mod walsh;
