//! Permutations that should be uniform.

mod orders;
mod positions;
mod structure;

use super::Options;
use super::counts::{Integers, Keys};
use super::engine::{Breach, Checker, Claim, Constraint, Draws, Misfit, Sampling, each_draw};
use super::sequence::{Outcomes, Series};
use crate::error::ensure_within;
use crate::report::Report;
use crate::runner::Outcome;
use orders::Orders;
use positions::Positions;
use std::borrow::Cow;
use structure::{Cycles, Inversions, Neighbours};

const PERMUTATION: Constraint =
    Constraint { name: "permutation", meaning: "The shuffle lost an item, or made one up." };

impl Options {
    /// [`shuffle`](super::shuffle) with these options.
    pub fn shuffle(&self, len: usize, mut shuffle: impl FnMut(&mut [usize])) -> Report {
        self.check_shuffle(len, &mut shuffle)
    }

    fn check_shuffle(&self, len: usize, shuffle: &mut dyn FnMut(&mut [usize])) -> Report {
        Checker::report("shuffle", self, 1, |checker| {
            ensure_within("length", len, 2..=1 << 24)?;
            let sorted: Vec<usize> = (0..len).collect();
            // For each item, the parity of the last shuffle in which it was seen.
            let (mut items, mut seen, mut parity) = (sorted.clone(), vec![false; len], false);
            let next = |words: &mut Vec<u64>| {
                items.copy_from_slice(&sorted);
                shuffle(&mut items);
                parity = !parity;
                let (items, seen, mut position) = (&*items, &mut *seen, 0);
                while position < len {
                    let item = items[position];
                    if item >= len || seen[item] == parity {
                        return Err(fault(items, position));
                    }
                    seen[item] = parity;
                    position += 1;
                }
                words.extend(items.iter().map(|&item| item as u64));
                Ok(())
            };
            checker.sample(
                Sampling::new("shuffle", PERMUTATION),
                &mut each_draw(next),
                &mut |_, shuffles| {
                    Ok(Box::new(Uniform {
                        len,
                        orders: Orders::new(len, shuffles),
                        positions: Positions::new(len),
                        cycles: (len >= 3).then(|| Cycles::new(len)),
                        order_kept: (len >= 5)
                            .then(|| (Neighbours::new(len), Inversions::new(len))),
                    }))
                },
            )
        })
    }
}

/// What is wrong with items whose first fault is at `position`.
fn fault(items: &[usize], position: usize) -> String {
    let mut present = vec![false; items.len()];
    items.iter().filter(|&&item| item < items.len()).for_each(|&item| present[item] = true);
    let (lost, item) = (present.iter().take_while(|&&present| present).count(), items[position]);
    let kind = if item < items.len() { "a second" } else { "the foreign item" };
    format!("lost item {lost}, and has {kind} {item} at position {position}")
}

/// That all orders are equally likely. Of few items, the counts of the orders say all.
struct Uniform {
    len: usize,
    orders: Orders,
    positions: Positions,
    cycles: Option<Cycles>,
    order_kept: Option<(Neighbours, Inversions)>,
}

impl Claim for Uniform {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        for items in draws.rows() {
            self.orders.add(items);
            self.positions.add(items);
            if let Some(cycles) = &mut self.cycles {
                cycles.add(items);
            }
            if let Some((neighbours, inversions)) = &mut self.order_kept {
                neighbours.add(items);
                inversions.add(items);
            }
        }
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        let mut tests: Vec<_> = self.orders.tests(tolerance).into();
        let meaning = "Some items are more likely than others to end in some positions, as when \
                       each position swaps with any, or an item cannot swap with itself.";
        tests.push(Outcome::new("positions", meaning, Ok(self.positions.statistics(tolerance))));
        if let Some(cycles) = &self.cycles {
            let meaning = "The cycles or fixed points are off, as when an item cannot swap with \
                           itself, or the swaps are too few.";
            tests.push(Outcome::new("cycles", meaning, cycles.statistics(tolerance)));
        }
        if let Some((neighbours, inversions)) = &self.order_kept {
            let meaning = "Neighbours stay together, or keep their order, too often or too seldom.";
            tests.push(Outcome::new("neighbours", meaning, neighbours.statistics(tolerance)));
            let meaning = "The items keep something of their first order, or of its reverse.";
            tests.push(Outcome::new("inversions", meaning, inversions.statistics(tolerance)));
        }
        tests
    }

    fn misfit(&self, rate: f64) -> Misfit {
        self.positions.misfit(rate)
    }

    fn series(&self) -> Vec<Series> {
        let at = |end| Series::of_part(end, Keys::Integers(Integers::indices(self.len)));
        vec![Series::of_hashes(), at("the first position"), at("the last position")]
    }

    fn keys<'d>(&self, draws: &'d Draws, series: usize) -> Cow<'d, [u64]> {
        match series {
            0 => draws.hashes(),
            1 => draws.column(0),
            _ => draws.column(self.len - 1),
        }
        .into()
    }

    fn outcomes(&self) -> Option<Outcomes> {
        Some(Outcomes::EquallyLikely((1..=self.len.min(30)).map(|factor| factor as f64).product()))
    }
}
