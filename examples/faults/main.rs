//! Every check of a sampler against the faults that any sampler can have, at random sizes and budgets.
//!
//! ```text
//! cargo run --release --example faults -- [CASES [FIRST]]
//! ```
//!
//! A case is a check with random arguments, a budget and a fault. The sound sampler must pass, and
//! the faulty one must not. Neither may be called more often than was allowed. It exits with 1 if
//! any case is wrong. A new check joins by a row of [`subjects::ALL`].

mod fault;
mod subjects;

use fault::{FAULTS, Faulty};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Good;
use rngauge::check::Options;
use rngauge::{Report, Verdict};
use std::collections::BTreeMap;
use std::process::ExitCode;

/// Each check has a bound on its misfit. Of a sound sampler it must be below this, from 1000 draws up.
const TELLING: f64 = 0.65;

/// What became of the faulty sampler of a case, or what went wrong.
fn judge(index: u64) -> Result<(&'static str, Verdict), String> {
    let (name, make) = subjects::ALL[index as usize % subjects::ALL.len()];
    let mut rng = Good::seed_from_u64(index);
    let subject = make(&mut rng);
    let kinds: Vec<_> = FAULTS.iter().filter(|(_, kind)| subject.may_have(*kind)).collect();
    let &(fault, kind) = kinds[index as usize / subjects::ALL.len() % kinds.len()];
    // Most budgets are small, where a fault is hardest to see.
    let most = (subject.most_draws as f64 / 1000.0).max(1.0);
    let budget = (1000.0 * most.powf(rng.random::<f64>().powi(3))) as u64;
    let is_capped = rng.random();
    let options =
        if is_capped { Options::new().max_calls(budget) } else { Options::new() }.draws(budget);
    let case = format!("case {index}, {name} {} on {budget} draws", subject.arguments);

    let run = |mut sampler: Faulty<'_>| -> Result<(Report, String), String> {
        let mut calls = 0;
        let report = (subject.check)(&options, &mut || {
            calls += 1;
            sampler.draw()
        });
        let is_retested =
            !is_capped && report.notes().iter().any(|note| note.contains("suspicion"));
        // A list is asked for one value more, to see whether it ends.
        match calls <= budget + u64::from(name.ends_with("_values")) || is_retested {
            true => Ok((report, sampler.words)),
            false => Err(format!("{case}: {calls} calls")),
        }
    };
    let (sound, _) = run(Faulty::sound(&subject, Good::from_rng(&mut rng)))?;
    let is_telling = |found: &rngauge::Estimate| {
        found.quantity() != "misfit" || *found.interval().end() < TELLING
    };
    if sound.verdict() != Verdict::Pass || !sound.estimates().first().is_some_and(is_telling) {
        return Err(format!("{case}, sound: {sound}"));
    }
    match run(Faulty::new(&subject, kind, budget, rng))? {
        (report, words) if report.verdict() == Verdict::Pass => {
            Err(format!("{case}, {words}: {report}"))
        }
        (report, _) => Ok((fault, report.verdict())),
    }
}

fn main() -> ExitCode {
    let settings: Result<Vec<u64>, _> =
        std::env::args().skip(1).map(|argument| argument.parse()).collect();
    let (cases, first) = match settings.as_deref() {
        Ok([]) => (20_000, 0),
        Ok(&[cases]) => (cases, 0),
        Ok(&[cases, first]) => (cases, first),
        _ => {
            eprintln!("usage: faults [CASES [FIRST]], in whole numbers");
            return ExitCode::from(2);
        }
    };
    let (mut counts, mut wrong) = (BTreeMap::<_, [u64; 2]>::new(), 0);
    for index in first..first.saturating_add(cases) {
        match judge(index) {
            Ok((fault, verdict)) => {
                counts.entry(fault).or_default()[usize::from(verdict != Verdict::Fail)] += 1
            }
            Err(words) => {
                wrong += 1;
                println!("WRONG {words}");
            }
        }
    }
    println!("| Fault | Failed | Inconclusive |\n|---|---|---|");
    counts
        .iter()
        .for_each(|(fault, [failed, unsettled])| println!("| {fault} | {failed} | {unsettled} |"));
    println!("\n{wrong} of {cases} cases are wrong.");
    ExitCode::from(u8::from(wrong > 0))
}

#[test]
fn every_check_meets_every_fault() {
    let wrong: Vec<String> = (0..(subjects::ALL.len() * FAULTS.len()) as u64)
        .filter_map(|index| judge(index).err())
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
