//! An event that should come with a given probability.

use crate::check::Options;
use crate::check::counts::{Keys, first_where};
use crate::check::engine::{
    Breach, Checker, Claim, Constraint, Draws, Misfit, Review, Sampler, Sampling, each_word,
};
use crate::check::options::MOST_DRAWS;
use crate::check::sequence::Series;
use crate::error::ensure_within;
use crate::fit::scan::{Chance, Scan};
use crate::law::special::deviance;
use crate::report::Report;
use crate::runner::Outcome;

/// The step of a uniform `f32`.
const SINGLE_STEP: f64 = 1.0 / (1 << 24) as f64;

const CERTAINTY: Constraint =
    Constraint { name: "certainty", meaning: "An outcome of probability 0 came." };

impl Options {
    /// [`probability`](crate::check::probability) with these options.
    pub fn probability(&self, p: f64, mut event: impl FnMut() -> bool) -> Report {
        let possible = [p < 1.0, p > 0.0];
        self.check_probability(
            p,
            &mut each_word(|| match event() {
                came if possible[came as usize] => Ok(came as u64),
                came => Err(format!("is {came}")),
            }),
        )
    }

    fn check_probability(&self, p: f64, sampler: &mut Sampler<'_>) -> Report {
        Checker::report("probability", self, 1, |checker| {
            ensure_within("probability", p, 0.0..=1.0)?;
            checker.sample(Sampling::new("draw", CERTAINTY), sampler, &mut |_, _| {
                Ok(Box::new(Frequency {
                    rarer: p <= 0.5,
                    chance: p.min(1.0 - p),
                    draws: 0,
                    hits: 0,
                }))
            })
        })
    }
}

/// That the rarer outcome has this chance.
struct Frequency {
    rarer: bool,
    chance: f64,
    draws: u64,
    hits: u64,
}

impl Claim for Frequency {
    fn count(&mut self, draws: &Draws) -> Result<(), Breach> {
        let (count, trues) = (draws.len() as u64, draws.words().iter().sum::<u64>());
        self.draws += count;
        self.hits += if self.rarer { trues } else { count - trues };
        Ok(())
    }

    fn tests(&mut self, tolerance: f64) -> Vec<Outcome> {
        let mut scan = Scan::tolerating(tolerance);
        scan.count(self.hits, self.draws, Chance::exactly(self.chance), || self.rarer.to_string());
        let statistics = Ok(vec![scan.finish("deviation")]);
        vec![
            Outcome::new("frequency", "The event comes too often or too seldom.", statistics)
                .with_share(0.8),
        ]
    }

    /// The bound is Chernoff's, which shrinks with the probability.
    fn misfit(&self, rate: f64) -> Misfit {
        let (hits, n) = (self.hits as f64, self.draws as f64);
        let is_ruled_out =
            |p: f64| deviance(hits, n * p) + deviance(n - hits, n * (1.0 - p)) > -rate.ln();
        let low = first_where([0.0, hits / n], |p| !is_ruled_out(p));
        let high = first_where([hits / n, 1.0], is_ruled_out);
        let bound = (self.chance - low).max(high - self.chance);
        Misfit {
            observed: (hits / n - self.chance).abs(),
            bound,
            of: "the probability of the event",
        }
    }

    fn review(&self, review: &mut Review) {
        let (&Self { rarer, chance, .. }, evidence) = (self, review.evidence_needed());
        if review.has_failed || chance == 0.0 || chance * review.draws as f64 > evidence {
            return;
        }
        // Twice the evidence that fails on average is nearly sure to.
        let coarse = ((chance / SINGLE_STEP).floor() + 1.0) * SINGLE_STEP;
        let needed = 2.0 * evidence / deviance(coarse, chance).min(4.0 * coarse * 2f64.ln());
        let needed = (needed.min(2.0 * MOST_DRAWS as f64) as u64).next_power_of_two();
        if (review.draws + 1..=MOST_DRAWS).contains(&needed) {
            review.notes.push(format!(
                "it would take {needed} draws to show that {rarer} comes with probability \
                 {coarse:.1e}, as when a uniform f32 decides it"
            ));
        }
        review.note_rare(&rarer.to_string(), chance);
    }

    fn series(&self) -> Vec<Series> {
        vec![Series::of_values(Keys::Booleans).lightly_watched()]
    }
}
