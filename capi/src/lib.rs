//! The functions of `rngauge.h` and `rngauge_gsl.h`, which document them.
//!
//! Only C calls them, and the headers are the contract that makes their signatures sound: a
//! reference is null or points to a live object, a `Box` came from this library and is not used
//! again, and a callback accepts the state that came with it.

mod battery;
mod boundary;
mod callback;
mod check;
mod gsl;
mod report;
mod rng;
mod source;
