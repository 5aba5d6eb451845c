//! One item out of many, by weight.

use super::items::Items;
use super::{admit, items_in, shares};
use crate::check::Options;
use crate::check::counts::{Integers, Keys};
use crate::check::engine::{
    Breach, Checker, Claim, Constraint, Draws, Misfit, Review, Sampling, each_word,
};
use crate::check::sequence::Series;
use crate::report::{Estimate, Report};
use crate::runner::Outcome;

const SUPPORT: Constraint =
    Constraint { name: "support", meaning: "The choice was an item that cannot be chosen." };

impl Options {
    /// [`weighted`](crate::check::weighted) with these options.
    pub fn weighted(&self, weights: &[f64], mut choose: impl FnMut() -> usize) -> Report {
        self.check_weighted(weights, &mut choose)
    }

    fn check_weighted(&self, weights: &[f64], choose: &mut dyn FnMut() -> usize) -> Report {
        Checker::report("weighted", self, 1, |checker| {
            let shares = &shares(weights)?;
            let sampling = Sampling {
                earliest_look: shares.len() as u64 / 2,
                ..Sampling::new("draw", SUPPORT)
            };
            let key = || admit(shares, choose()).map_err(|item| format!("is {item}"));
            checker.sample(sampling, &mut each_word(key), &mut |_, _| {
                Ok(Box::new(Weighted { shares, items: Items::new(shares, &items_in) }))
            })
        })
    }
}

/// That items come with these shares.
struct Weighted<'a> {
    shares: &'a [f64],
    items: Items<'a>,
}

impl Claim for Weighted<'_> {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        self.items.add(draws.words());
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        self.items
            .tests("items", "Items are not chosen in proportion to their weights.", tolerance)
            .into()
    }

    fn misfit(&self, rate: f64) -> Misfit {
        self.items.misfit(rate, "the probability of any item or run of items")
    }

    fn estimates(&self, rate: f64) -> Vec<Estimate> {
        vec![
            self.misfit(rate).estimate("misfit"),
            self.items.total_variation(rate, "the probability of any set of items"),
        ]
    }

    fn review(&self, review: &mut Review) {
        let possible =
            self.shares.iter().enumerate().filter(|&(_, &share)| 0.0 < share && share < 1.0);
        if let Some((lightest, &share)) = possible.min_by(|a, b| a.1.total_cmp(b.1)) {
            review.note_rare(&format!("item {lightest}"), share);
        }
    }

    fn series(&self) -> Vec<Series> {
        vec![Series::of_values(Keys::Integers(Integers::indices(self.shares.len())))]
    }
}
