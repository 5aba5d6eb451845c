//! The words in which the tables of TestU01's batteries are written.

mod call;
mod general;
mod samples;
mod sized;
#[cfg(test)]
mod tests;
mod time;

pub(super) use call::{Call, M, Test};
pub(super) use samples::{G, Samples};
pub(super) use sized::{SizedRows, USUAL_BITS};

use super::Battery;
use crate::runner::{Rule, Sharing};

impl Battery {
    /// One of the Crush batteries.
    pub(super) fn from_calls(name: &str, calls: &[Call]) -> Self {
        Self::from_table(name, Sharing::InTurn, Rule::Nominal, |battery| {
            for call in calls {
                battery.plan.add(call.build()?, call.seconds());
            }
            Ok(())
        })
    }
}
