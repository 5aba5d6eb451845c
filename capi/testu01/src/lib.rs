//! TestU01's calling interface for batteries, from P. L'Ecuyer and R. Simard's *TestU01: user's
//! guide*. The headers in `include` document it, and are the contract that makes it sound.
//!
//! It keeps TestU01's habits, which the rest of rngauge avoids: results are printed and left in
//! global variables, and an error ends the process.

mod bbattery;
mod family;
mod filter;
mod host;
mod job;
mod relay;
mod results;
mod scomp;
mod summary;
mod unif01;
mod verbose;
