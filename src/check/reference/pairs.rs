//! Pairs of draws that should have one law: from two samplers, or before and after a step.
//!
//! The two of a pair may depend on each other. If an event is as likely for either, then among the
//! pairs in which it holds for just one, that one is either by the toss of a coin (McNemar, 1947).
//! A chain need not be reversible for that, and a short step is judged by what it moves.

use super::columns::Columns;
use super::dependence::{Concordance, Signs, Tables};
use super::margins::Margins;
use super::value::{Kind, Value};
use super::wording::{INVARIANT, SAME, Wording};
use crate::check::Options;
use crate::check::counts::key_float;
use crate::check::engine::{
    Breach, Checker, Claim, Constraint, Draws, Misfit, Review, Sampling, Thinning, each_draw, rough,
};
use crate::check::options::within_budget;
use crate::check::sequence::Series;
use crate::error::{Error, ensure};
use crate::report::Report;
use crate::runner::Outcome;
use std::borrow::Cow;
use std::collections::HashSet;
use std::rc::Rc;

/// The pairs that show a correlation of 0.02.
const FOR_CORRELATIONS: u64 = 1 << 18;
const LONGEST: usize = 4096;
/// A step that changes fewer states than this could not fail, however it changed them.
const FEWEST_MOVES: u64 = 50;

const NUMBERS: Constraint = Constraint { name: "numbers", meaning: "A draw is not a number." };

/// Appends the keys of the two draws of a pair, and returns the place between them.
type Pair<'a> = &'a mut dyn FnMut(&mut Vec<u64>) -> usize;

/// The two draws of a pair, which the length of the first follows.
#[inline(always)]
fn sides(pair: &[u64]) -> [&[u64]; 2] {
    let (first, last) = (pair[pair.len() - 1] as usize, pair.len() - 1);
    [&pair[..first], &pair[first..last]]
}

impl Options {
    /// [`same`](crate::check::same) with these options. The budget counts the draws of each.
    pub fn same<T: Value>(
        &self,
        mut first: impl FnMut() -> T,
        mut second: impl FnMut() -> T,
    ) -> Report {
        self.check_pairs(&SAME, (T::KIND, T::IS_SIZED), &mut |keys| {
            first().keys(keys);
            let middle = keys.len();
            second().keys(keys);
            middle
        })
    }

    /// [`invariant`](crate::check::invariant) with these options.
    pub fn invariant<T: Value>(
        &self,
        mut exact: impl FnMut() -> T,
        mut step: impl FnMut(T) -> T,
    ) -> Report {
        self.check_pairs(&INVARIANT, (T::KIND, T::IS_SIZED), &mut |keys| {
            let state = exact();
            state.keys(keys);
            let middle = keys.len();
            step(state).keys(keys);
            middle
        })
    }

    fn check_pairs(
        &self,
        wording: &'static Wording,
        (kind, is_sized): (Kind, bool),
        draw: Pair<'_>,
    ) -> Report {
        let next = |keys: &mut Vec<u64>| {
            let (start, middle) = (keys.len(), draw(keys));
            if kind == Kind::Float
                && let Some(at) = keys[start..].iter().position(|&key| key_float(key).is_nan())
            {
                return Err(format!(
                    "{} is or has NaN",
                    wording.sides[usize::from(start + at >= middle)]
                ));
            }
            keys.push((middle - start) as u64);
            Ok(())
        };
        let default_budget = &|words: usize| {
            let within = within_budget((words / 2).max(1));
            within.max(FOR_CORRELATIONS.min(16 * within))
        };
        let sampling = Sampling { default_budget, ..Sampling::new("pair", NUMBERS) };
        Checker::report(wording.name, self, 1, |checker| {
            checker.sample(sampling, &mut each_draw(next), &mut |pilot, draws| {
                Ok(Box::new(OneLaw::new(wording, kind, is_sized, pilot, draws)?))
            })
        })
    }
}

/// That the two draws of a pair have one law.
struct OneLaw {
    wording: &'static Wording,
    kind: Kind,
    is_sized: bool,
    columns: Rc<Columns>,
    /// The cells of both draws of the latest pair.
    frame: Vec<u64>,
    margins: Margins,
    dependence: Option<(Concordance, Tables, Signs, Thinning)>,
    pairs: u64,
    /// The pairs whose draws differ, and the first of those in which some number is in another cell.
    differing: u64,
    crossing: u64,
    /// The cuts that were crossed once. A cut lies at a draw, whose least change would cross it.
    grazed: HashSet<(usize, u64)>,
}

impl OneLaw {
    fn new(
        wording: &'static Wording,
        kind: Kind,
        is_sized: bool,
        pilot: &Draws,
        draws: u64,
    ) -> Result<Self, Error> {
        let pilot: Vec<_> = pilot.rows().map(sides).collect();
        let longest = pilot.iter().flatten().map(|draw| draw.len()).max().unwrap_or(0);
        ensure!(
            longest <= LONGEST,
            "draws",
            "one has {longest} numbers, and {LONGEST} are the most"
        );
        ensure!(longest > 0 || !is_sized, "draws", "all are empty");
        let columns = Rc::new(Columns::new(kind, is_sized, &pilot));
        let dependence = (columns.width > 1).then(|| {
            let tables = Tables::new(wording, &columns);
            let thinning = Thinning::new(draws, tables.cost(), 1024);
            (Concordance::new(wording, &columns), tables, Signs::new(wording, &columns), thinning)
        });
        let (frame, margins) = (vec![0; 2 * columns.all.len()], Margins::new(wording, &columns));
        Ok(Self {
            wording,
            kind,
            is_sized,
            columns,
            frame,
            margins,
            dependence,
            pairs: 0,
            differing: 0,
            crossing: 0,
            grazed: HashSet::new(),
        })
    }

    fn is_chain(&self) -> bool {
        self.wording.name == INVARIANT.name
    }

    /// The series of one side: the draw or its hash, any coordinates, and any length.
    fn series_of_side(&self) -> usize {
        if self.columns.width == 1 && self.is_sized {
            1
        } else {
            1 + self.columns.width + usize::from(!self.is_sized)
        }
    }
}

impl Claim for OneLaw {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        for [first, second] in draws.rows().map(sides) {
            let (before, after) = self.frame.split_at_mut(self.columns.all.len());
            self.columns.row(first, before);
            self.columns.row(second, after);
            self.differing += (first != second) as u64;
            if self.crossing < FEWEST_MOVES {
                let crosses = |(column, (&a, &b)): (usize, (&u64, &u64))| {
                    a.abs_diff(b) > 1 || a != b && !self.grazed.insert((column, a.min(b)))
                };
                self.crossing += before.iter().zip(&*after).enumerate().any(crosses) as u64;
            }
            self.margins.add(&self.frame);
            if let Some((concordance, tables, signs, thinning)) = &mut self.dependence {
                concordance.add(&self.frame);
                signs.add(&self.frame);
                if thinning.takes_next() {
                    tables.add(&self.frame);
                }
            }
        }
        self.pairs += draws.len() as u64;
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        let (Wording { margins: meaning, dependence, .. }, width) =
            (self.wording, self.columns.width);
        let margins = |which| Ok(self.margins.statistics(which, tolerance));
        let mut tests = vec![Outcome::new("margins", meaning, margins(0..width)).with_share(0.5)];
        if let Some((concordance, tables, signs, _)) = &self.dependence {
            tests.push(Outcome::new(
                "correlations",
                dependence,
                Ok(concordance.statistics(tolerance)),
            ));
            tests.push(Outcome::new("joint-classes", dependence, Ok(tables.statistics(tolerance))));
            tests.push(Outcome::new("signs", dependence, Ok(signs.statistics(tolerance))));
        }
        if !self.columns.summaries.is_empty() {
            tests.push(Outcome::new(
                "whole-draws",
                meaning,
                margins(width..self.columns.all.len()),
            ));
        }
        tests
    }

    fn misfit(&self, rate: f64) -> Misfit {
        self.margins.misfit(rate)
    }

    fn review(&self, review: &mut Review) {
        let coordinates = &self.columns.all[..self.columns.width];
        let blur = coordinates.iter().map(|column| column.blur()).fold(0.0, f64::max);
        review.notes.extend(coordinates.iter().find_map(|column| column.note.clone()));
        if blur > 1e-3 {
            review.notes.push(format!(
                "rounding may move a probability by {blur:.1e}, which is allowed for"
            ));
        }
        if !self.is_chain() {
            return;
        }
        let (moved, pairs) = (self.differing, self.pairs);
        review.notes.push(format!(
            "the step changed {}% of the states",
            rough(100.0 * moved as f64 / pairs as f64)
        ));
        if self.crossing < FEWEST_MOVES {
            review.doubt = Some(format!(
                "the step changed {moved} of {pairs} states, and {} of them noticeably, so no test \
                 could have failed: see whether it ever accepts, take several steps at a time, or draw more",
                self.crossing
            ));
        } else if review.has_failed && moved < pairs {
            review.notes.push(
                "a guess: the step sometimes stays, as Metropolis's does. If its proposal is not \
                 symmetric, it needs a Hastings factor"
                    .into(),
            );
        }
    }

    fn series(&self) -> Vec<Series> {
        let (keys, mut all) = (self.kind.keys(), Vec::new());
        for sample in self.wording.samples {
            if self.series_of_side() == 1 {
                all.push(Series::of_values(keys).within(sample).lightly_watched());
                continue;
            }
            all.push(Series::of_hashes().within(sample));
            all.extend(
                (0..self.columns.width)
                    .map(|index| Series::of_part(&format!("coordinate {index} of {sample}"), keys)),
            );
            if !self.is_sized {
                all.push(Series::of_part(
                    &format!("the lengths of {sample}"),
                    Kind::Unsigned.keys(),
                ));
            }
        }
        all
    }

    fn keys<'d>(&self, draws: &'d Draws, series: usize) -> Cow<'d, [u64]> {
        let (side, part) = (series / self.series_of_side(), series % self.series_of_side());
        let draws = draws.rows().map(|pair| sides(pair)[side]);
        match part {
            0 if self.series_of_side() == 1 => draws.map(|draw| draw[0]).collect(),
            0 => draws.map(Draws::hash).collect(),
            _ if part > self.columns.width => draws.map(|draw| draw.len() as u64).collect(),
            _ => {
                draws.map(|draw| draw.get(part - 1).copied().unwrap_or(self.kind.zero())).collect()
            }
        }
    }
}
