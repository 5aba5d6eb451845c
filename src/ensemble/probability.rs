//! The probability of an event: the exact binomial test, and the interval of Clopper and Pearson.

use super::claim::{Claim, Measurement, Objection, boundary};
use super::judge::{IGNORES_ITS_SEED, Judge, too_few};
use crate::error::Error;
use crate::law::{Binomial, Law, Tails};

pub(super) fn judge(judge: &mut Judge, claim: Claim, events: &[bool]) -> Result<(), Error> {
    let claim = claim.within([0.0, 1.0])?;
    let (runs, ln_rate) = (events.len(), Claim::ln_rate(judge));
    let count = events.iter().filter(|&&event| event).count();
    let (value, is_constant) = (count as f64 / runs as f64, count == 0 || count == runs);
    if is_constant {
        let which = if count == 0 { "no run" } else { "every run" };
        judge.note(format!("the event came in {which}, {IGNORES_ITS_SEED}"));
    }
    let rejects = |probability| count_tails(count, runs, probability).ln_smaller() < ln_rate;
    let measurement = Measurement {
        quantity: "probability".into(),
        value,
        interval: [0.0, 1.0].map(|extreme| boundary(value, extreme, rejects)),
        runs_to_halve: if is_constant { 2 * runs } else { 4 * runs },
    };
    let naming = judge.naming.clone();
    claim.judge(judge, measurement, |end| {
        let tails = count_tails(count, runs, end.bound);
        let (ln_p, chance, verb) = match end.is_upper {
            true => (tails.ln_right(), end.bound, "has"),
            false => (tails.ln_left(), 1.0 - end.bound, "lacks"),
        };
        let first = naming.of(events.iter().position(|&event| event == end.is_upper).unwrap_or(0));
        let witness = format!("the event came in {count} of {runs} runs; {first} {verb} it");
        Objection { ln_p, witness, obstacle: too_few(runs, (ln_rate / chance.ln()).abs()) }
    });
    Ok(())
}

/// The tails of a count of independent events, whose probability may be 0 or 1.
pub(super) fn count_tails(count: usize, runs: usize, probability: f64) -> Tails {
    match Binomial::new(runs as u64, probability) {
        Ok(law) => law.tails(count as f64),
        Err(_) if probability <= 0.0 && count > 0 => Tails::ABOVE,
        Err(_) if probability >= 1.0 && count < runs => Tails::BELOW,
        Err(_) => Tails::CERTAIN,
    }
}
