//! A copy of a generator goes on with the same stream.

use super::{Walk, stretch};
use crate::check::Options;
use crate::check::engine::{Checker, Constraint};
use crate::report::Report;
use rand_core::Rng;

const SAME_STREAM: Constraint = Constraint {
    name: "same-stream",
    meaning: "A copy does not go on as the original does: it lacks part of the state, such as a \
              buffer, or shares the state with the original.",
};

impl Options {
    /// [`copy`](crate::check::copy) with these options. It makes one copy per 256 draws of the budget.
    pub fn copy<R: Rng>(&self, mut rng: R, mut copy: impl FnMut(&mut R) -> R) -> Report {
        Checker::report("copy", self, 1, |checker| {
            let (positions, mut walk) =
                (self.outputs()?.div_ceil(256).min(self.limit()), Walk::new(true));
            checker.note(format!(
                "copies are made at {positions} positions, part-used buffers included"
            ));
            let breach = (0..positions).find_map(|position| {
                let (mut twin, calls) = (copy(&mut rng), walk.calls);
                let byte = walk.both([&mut rng, &mut twin], stretch(position));
                // Now and then the copy is the next original, as after a restart.
                if position % 4 == 3 {
                    rng = twin;
                }
                byte.map(|byte| {
                    format!("a copy made after {calls} calls differs from its byte {byte} on")
                })
            });
            checker.enter(SAME_STREAM, breach);
            Ok(())
        })
    }
}
