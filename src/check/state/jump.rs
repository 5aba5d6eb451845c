//! A jump goes the same distance from every position, and that distance is long.

use super::{Walk, stretch};
use crate::check::Options;
use crate::check::engine::{Checker, Constraint};
use crate::report::Report;
use rand_core::Rng;
use std::collections::HashMap;

/// The jumps that are made in a row.
const IN_A_ROW: u64 = 64;

const COMMUTES: Constraint = Constraint {
    name: "commutes",
    meaning: "Drawing and then jumping does not end where jumping and then drawing does: the jump \
              is right at some positions only, such as the start of a block.",
};
const BUFFERED: Constraint = Constraint {
    name: "commutes(part-used buffers)",
    meaning: "The jump mishandles output that is buffered, such as the second half of a word.",
};
const FAR: Constraint = Constraint {
    name: "lands-far",
    meaning: "The jump lands near where it started, so the streams that it makes overlap.",
};

impl Options {
    /// [`jump`](crate::check::jump) with these options. It makes one jump per 2048 draws of the
    /// budget, and about 100 more.
    pub fn jump<R: Rng + Clone>(&self, rng: R, mut jump: impl FnMut(&mut R)) -> Report {
        let mut jumped = |rng: &R| {
            let mut rng = rng.clone();
            jump(&mut rng);
            rng
        };
        Checker::report("jump", self, 1, |checker| {
            let draws = self.outputs()?;
            // The search for short cycles has a third of the calls, and each walk starts with one.
            let calls = self.generator_calls()?;
            let in_a_row = IN_A_ROW.min(calls / 3);
            let positions = (draws / 4096).max(16).min((calls - in_a_row - 3) / 2);
            checker.note(format!(
                "jumps are made at {} positions, and one of up to {draws} outputs would show",
                2 * positions
            ));
            checker.enter(FAR, lands_far(&rng, &mut jumped, draws, in_a_row).err());
            for (constraint, is_mixed) in [(COMMUTES, false), (BUFFERED, true)] {
                checker.unless_failed(|checker| {
                    let walk = Walk::new(is_mixed);
                    checker.enter(
                        constraint,
                        commutes(rng.clone(), &mut jumped, walk, positions).err(),
                    );
                    Ok(())
                })?;
            }
            Ok(())
        })
    }
}

/// Walks a generator and its jumped twin side by side. From each position, a jump must reach the twin.
fn commutes<R: Rng + Clone>(
    mut rng: R,
    jumped: &mut dyn FnMut(&R) -> R,
    mut walk: Walk,
    positions: u64,
) -> Result<(), String> {
    let mut ahead = jumped(&rng);
    for position in 0..positions {
        let (calls, count, is_mixed) = (walk.calls, stretch(position), walk.is_mixed);
        let (landed, mut skipping) = (walk.outputs(&mut jumped(&rng), count), ahead.clone());
        // Dropping the buffered half of a word does no harm.
        skipping.next_u32();
        if landed != walk.outputs(&mut ahead.clone(), count)
            && !(is_mixed && landed == walk.outputs(&mut skipping, count))
        {
            return Err(format!("a jump after {calls} calls lands elsewhere than one before them"));
        }
        // Single steps meet each place of a short block, and longer ones reach into further blocks.
        walk.both(
            [&mut rng, &mut ahead],
            if 4 * position < 3 * positions { 1 } else { stretch(position) },
        );
    }
    Ok(())
}

fn lands_far<R: Rng + Clone>(
    rng: &R,
    jumped: &mut dyn FnMut(&R) -> R,
    draws: u64,
    in_a_row: u64,
) -> Result<(), String> {
    let landed = jumped(rng);
    for (from, to, reach, side) in
        [(rng, &landed, draws, "ahead"), (&landed, rng, draws / 4, "back")]
    {
        if let Some(outputs) = distance(from.clone(), to, reach) {
            return Err(format!("it lands about {outputs} outputs of 64 bits {side}"));
        }
    }
    let (mut seen, mut rng) = (HashMap::new(), rng.clone());
    for jumps in 0..in_a_row {
        if let Some(fewer) = seen.insert(start(rng.clone()), jumps) {
            return Err(format!("{jumps} jumps in a row land where {fewer} do"));
        }
        rng = jumped(&rng);
    }
    Ok(())
}

fn start(mut rng: impl Rng) -> [u64; 4] {
    [(); 4].map(|()| rng.next_u64())
}

/// The outputs after which one generator comes to where another is, if that is within `reach`.
fn distance<R: Rng + Clone>(mut from: R, to: &R, reach: u64) -> Option<u64> {
    // They may be an odd number of half words apart.
    let mut shifted = to.clone();
    shifted.next_u32();
    let (whole, half) = (start(to.clone()), start(shifted));
    for outputs in 0..reach {
        let next = from.next_u64();
        if next == whole[0] || next == half[0] {
            let [second, third, fourth, _] = start(from.clone());
            if [whole, half].contains(&[next, second, third, fourth]) {
                return Some(outputs);
            }
        }
    }
    None
}
