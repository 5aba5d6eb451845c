//! How a list of tests is run. It knows nothing of what is in the list.
//!
//! A [`Plan`] holds the tests and the settings, and a run of it gives a report. The tests get their
//! data in one of five ways:
//!
//! | Module | The tests | For |
//! |---|---|---|
//! | `one_stream` | all see the start of one stream | `smoke`, `quick` |
//! | `doubling` | share one stream, and are judged at each doubling | `standard`, open-ended runs |
//! | `in_turn` | take their samples one after another | the published batteries |
//! | `sequences` | each run on many short sequences | `nist` |
//! | `seeded` | each have a generator of their own | parallel runs, shards, checkpoints |
//!
//! All five hand their results to the `judge`. So does `sequential`, which runs the checks: their
//! tests take draws, and not a stream of bits.

mod allowance;
mod audience;
#[cfg(feature = "json")]
mod checkpoint;
mod doubling;
mod identity;
mod in_turn;
mod judge;
mod one_stream;
mod plan;
mod progress;
mod pump;
mod queue;
mod run;
mod seeded;
mod selection;
mod sequences;
mod sequential;
mod shard;
#[cfg(test)]
mod tests;

pub(crate) use allowance::SEEN_BY_ALL;
pub(crate) use plan::{Entry, Plan, Rule, Sharing};
pub use progress::Progress;
pub(crate) use selection::{ensure_known, is_named};
pub(crate) use sequential::{Outcome, Sequential};
