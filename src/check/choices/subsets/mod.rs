//! Subsets of a given size, uniform or by weight.
//!
//! The chance that successive draws by weight include an item has no formula. So each subset is
//! compared with one that we draw exactly, and any count should be as likely to favour either.
//! A part of the uniform subsets are compared in the same way, and the items of all are counted.

mod contrast;
mod exact;
mod features;

use super::items::Items;
use super::{MOST_ITEMS, admit, items_in, shares};
use crate::check::Options;
use crate::check::counts::{Integers, Keys};
use crate::check::engine::{
    Breach, Checker, Claim, Constraint, Draws, Misfit, Sampling, Thinning, each_draw,
};
use crate::check::options::within_budget;
use crate::check::sequence::{Outcomes, Series};
use crate::error::{Error, ensure, ensure_within};
use crate::kernel::mix::{GOLDEN, mix};
use crate::report::Report;
use crate::runner::Outcome;
use contrast::{Contrast, Features, Members};
use exact::Exact;
use features::{Bands, Crowding, Overlap, Pairs};
use std::borrow::Cow;

/// Many samplers pass over all items for each subset. By default they pass over no more than this.
const MOST_PASSED: u64 = 1 << 31;
/// The fewest comparisons that can end in a failure.
const FEWEST: u64 = 64;

const SUBSET: Constraint = Constraint {
    name: "subset",
    meaning: "A subset has the wrong size, an item twice, or one that cannot be chosen.",
};

type Subsets<'a> = &'a mut dyn FnMut() -> Vec<usize>;

impl Options {
    /// [`subset`](crate::check::subset) with these options.
    pub fn subset(&self, n: usize, k: usize, mut sample: impl FnMut() -> Vec<usize>) -> Report {
        Checker::report("subset", self, 1, |checker| uniform(checker, [n, k], None, &mut sample))
    }

    /// As [`continuous_values`](Self::continuous_values), for subsets such as the draws of a lottery.
    pub fn subset_values(
        &self,
        n: usize,
        k: usize,
        subsets: impl IntoIterator<Item = Vec<usize>>,
    ) -> Report {
        Checker::report("subset", self, 1, |checker| {
            let mut subsets = checker.listed(&mut subsets.into_iter())?.into_iter();
            uniform(checker, [n, k], Some(subsets.len() as u64), &mut || {
                subsets.next().unwrap_or_default()
            })
        })
    }

    /// [`weighted_subset`](crate::check::weighted_subset) with these options.
    pub fn weighted_subset(
        &self,
        weights: &[f64],
        k: usize,
        mut sample: impl FnMut() -> Vec<usize>,
    ) -> Report {
        Checker::report("weighted-subset", self, 1, |checker| {
            weighted(checker, weights, k, &mut sample)
        })
    }
}

fn uniform(
    checker: &mut Checker<'_>,
    [n, k]: [usize; 2],
    listed: Option<u64>,
    sample: Subsets<'_>,
) -> Result<(), Error> {
    ensure_within("n", n, 1..=MOST_ITEMS)?;
    ensure_within("k", k, 1..=n)?;
    let (shares, default) =
        (&vec![1.0 / n as f64; n], within_budget(k).min(MOST_PASSED / n as u64));
    let count =
        (0..k.min(n - k)).fold(1.0, |count, taken| count * (n - taken) as f64 / (taken + 1) as f64);
    let sampling = Sampling { default_budget: &|_| default, listed, ..sampling(n, k) };
    checker.sample(sampling, &mut each_draw(admitted(shares, k, sample)), &mut |_, draws| {
        let items = Inclusions::Known(Items::new(shares, &items_in).in_subsets_of(k));
        let thinning = Thinning::new(draws, 4, 4096.min(within_budget(4 * k)));
        Ok(Box::new(Sampled::new(
            shares,
            k,
            items,
            Exact::uniform(n),
            thinning,
            Outcomes::EquallyLikely(count),
        )))
    })
}

fn weighted(
    checker: &mut Checker<'_>,
    weights: &[f64],
    k: usize,
    sample: Subsets<'_>,
) -> Result<(), Error> {
    let shares = &shares(weights)?;
    let possible = shares.iter().filter(|&&share| share > 0.0).count();
    let reason = "must be from 1 to the number of positive weights";
    ensure!((1..=possible).contains(&k), "k", "{reason}, {possible}, not {k}");
    let default = within_budget(2 * k).min(MOST_PASSED / 8 / shares.len() as u64).max(FEWEST);
    let (sampling, outcomes) = (
        Sampling { default_budget: &|_| default, ..sampling(shares.len(), k) },
        fewest_outcomes(shares, k),
    );
    checker.sample(sampling, &mut each_draw(admitted(shares, k, sample)), &mut |_, draws| {
        let (items, all) =
            (Inclusions::Compared(Members::new(shares, k)), Thinning::new(draws, 1, 0));
        Ok(Box::new(Sampled::new(shares, k, items, Exact::weighted(shares), all, outcomes)))
    })
}

fn sampling(n: usize, k: usize) -> Sampling<'static> {
    Sampling { earliest_look: (n / k / 2) as u64, ..Sampling::new("subset", SUBSET) }
}

/// No subset is likelier than the k heaviest items would be in each of their k! orders, if the
/// heaviest were always gone first.
fn fewest_outcomes(shares: &[f64], k: usize) -> Outcomes {
    let mut rising = shares.to_vec();
    rising.sort_unstable_by(f64::total_cmp);
    let (light, heavy) = rising.split_at(shares.len() - k);
    let (mut left, mut ln_count) = (light.iter().sum::<f64>(), 0.0);
    for (orders, share) in (1..).zip(heavy) {
        left += share;
        ln_count += (left / share / f64::from(orders)).ln();
    }
    Outcomes::AtLeast(ln_count.exp())
}

/// The sampler under test, held to the constraint.
fn admitted<'a>(
    shares: &'a [f64],
    k: usize,
    sample: Subsets<'a>,
) -> impl FnMut(&mut Vec<u64>) -> Result<(), String> + 'a {
    // For each item, the number of the last subset that had it.
    let (mut seen, mut number) = (vec![0u64; shares.len()], 0);
    move |words| {
        let items = sample();
        number += 1;
        if items.len() != k {
            return Err(format!("has {} items, not {k}", items.len()));
        }
        for item in items {
            words.push(admit(shares, item).map_err(|item| format!("has {item}"))?);
            if std::mem::replace(&mut seen[item], number) == number {
                return Err(format!("has item {item} twice"));
            }
        }
        Ok(())
    }
}

/// How often each item is chosen.
enum Inclusions<'a> {
    Known(Items<'a>),
    Compared(Members),
}

/// That subsets are drawn as the exact ones are.
struct Sampled<'a> {
    inclusions: Inclusions<'a>,
    /// Each test against exact subsets, with its name and meaning.
    contrasts: Vec<(&'static str, &'static str, Contrast)>,
    exact: Exact,
    twin: Vec<u64>,
    thinning: Thinning,
    outcomes: Outcomes,
}

const BY_WEIGHT: &str = "Items are not chosen as often as successive draws by weight choose them.";

impl<'a> Sampled<'a> {
    fn new(
        shares: &[f64],
        k: usize,
        inclusions: Inclusions<'a>,
        exact: Exact,
        thinning: Thinning,
        outcomes: Outcomes,
    ) -> Self {
        let (n, mut contrasts) = (shares.len(), Vec::new());
        let mut add = |name, meaning, features: Box<dyn Features>| {
            contrasts.push((name, meaning, Contrast::new(features, k, thinning.taken)));
        };
        if let Inclusions::Compared(_) = inclusions {
            add("groups", BY_WEIGHT, Box::new(Bands::new(shares)));
        }
        if k > 1 {
            let meaning = "Some items are chosen together too often or too seldom.";
            add("pairs", meaning, Box::new(Pairs::new(n)));
            add("crowding", meaning, Box::new(Crowding::new(n, k)));
        }
        add(
            "independence(members)",
            "A subset depends on the one before it.",
            Box::new(Overlap::new(n)),
        );
        Self { inclusions, contrasts, exact, twin: vec![0; k], thinning, outcomes }
    }
}

impl Claim for Sampled<'_> {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        if let Inclusions::Known(items) = &mut self.inclusions {
            items.add(draws.words());
        }
        for drawn in draws.rows().filter(|_| self.thinning.takes_next()) {
            self.exact.draw(&mut self.twin);
            self.exact.stir(drawn);
            if let Inclusions::Compared(members) = &mut self.inclusions {
                members.add(drawn, &self.twin);
            }
            self.contrasts.iter_mut().for_each(|(.., contrast)| contrast.add(drawn, &self.twin));
        }
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        let meaning =
            "Some items are chosen more often than others, or some groups of them together.";
        let mut tests = match &self.inclusions {
            Inclusions::Known(items) => items.tests("items", meaning, tolerance).into(),
            Inclusions::Compared(members) => {
                vec![Outcome::new("items", BY_WEIGHT, Ok(members.statistics(tolerance)))]
            }
        };
        for (name, meaning, contrast) in &self.contrasts {
            tests.push(Outcome::new(name, meaning, Ok(contrast.statistics(tolerance))));
        }
        tests
    }

    fn misfit(&self, rate: f64) -> Misfit {
        let of = "the probability that any given item is chosen";
        match &self.inclusions {
            Inclusions::Known(items) => items.misfit(rate, of),
            Inclusions::Compared(members) => members.misfit(rate, of),
        }
    }

    fn series(&self) -> Vec<Series> {
        let of_items = Keys::Integers(Integers::indices(MOST_ITEMS));
        let part = |name| Series::of_part(name, of_items).lightly_watched();
        vec![Series::of_hashes(), part("the least item"), part("the mean of the items")]
    }

    /// None depends on the order of the items.
    fn keys<'d>(&self, draws: &'d Draws, series: usize) -> Cow<'d, [u64]> {
        let key = |items: &[u64]| match series {
            0 => items.iter().fold(0u64, |sum, &item| sum.wrapping_add(mix(item ^ GOLDEN))),
            1 => items.iter().copied().fold(u64::MAX, u64::min),
            _ => items.iter().sum::<u64>() / items.len() as u64,
        };
        draws.rows().map(key).collect()
    }

    fn outcomes(&self) -> Option<Outcomes> {
        Some(self.outcomes)
    }
}
