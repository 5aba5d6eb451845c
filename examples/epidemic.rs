//! Tests of a whole simulation: an SIR epidemic, by Gillespie's method.
//!
//! `cargo test --example epidemic` runs them, and `cargo run --example epidemic` shows the report of
//! a change that alters the results. After one that is meant to, `RNGAUGE_UPDATE=1` saves new ones.

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_pcg::Pcg64;
use rngauge::Ensemble;

const PEOPLE: u32 = 200;
const FIRST_CASES: u32 = 5;
/// Contacts and recoveries of one case in a day.
const CONTACTS: f64 = 0.5;
const RECOVERIES: f64 = 0.25;

struct Outbreak {
    cases: u32,
    peak: u32,
    days: f64,
}

fn simulate(contacts: f64, seed: u64) -> Outbreak {
    let mut rng = Pcg64::seed_from_u64(seed);
    let mut ill = FIRST_CASES;
    let mut outbreak = Outbreak { cases: ill, peak: ill, days: 0.0 };
    while ill > 0 {
        let infections = contacts * f64::from(PEOPLE - outbreak.cases) / f64::from(PEOPLE);
        outbreak.days += rng.sample::<f64, _>(Exp1) / (f64::from(ill) * (infections + RECOVERIES));
        if rng.random_bool(infections / (infections + RECOVERIES)) {
            (ill, outbreak.cases) = (ill + 1, outbreak.cases + 1);
            outbreak.peak = outbreak.peak.max(ill);
        } else {
            ill -= 1;
        }
    }
    outbreak
}

fn outputs(run: &Outbreak) -> [(&'static str, f64); 3] {
    [("cases", run.cases.into()), ("peak", run.peak.into()), ("days", run.days)]
}

fn main() {
    let [old, new] =
        [CONTACTS, 1.1 * CONTACTS].map(|rate| Ensemble::run(1000, |seed| simulate(rate, seed)));
    println!("With a tenth more contacts:\n\n{}", new.same(&old, outputs));
}

#[test]
fn the_results_have_not_changed() {
    let runs = Ensemble::run(1000, |seed| simulate(CONTACTS, seed));
    runs.snapshot("examples/epidemic.snapshot", outputs).assert_passed();
}

#[test]
fn the_model_keeps_its_promises() {
    let runs = Ensemble::run(1000, |seed| simulate(CONTACTS, seed));
    // As a branching process it dies out with probability (1/R₀)⁵ = 1/32, or a little more.
    runs.probability(0.03..=0.05, |run| run.cases < 30).assert_passed();
    // The final-size equation gives 81% of all people, if it does not.
    runs.quantile(0.5, 155.0..=168.0, |run| run.cases.into()).assert_passed();
    runs.mean(..=60.0, |run| run.days).assert_passed();
}

/// With no contacts, the last of the first cases recovers after a sum of exponential times.
#[test]
fn recovery_alone_has_known_moments() {
    let waits = (1..=FIRST_CASES).map(|ill| 1.0 / (f64::from(ill) * RECOVERIES));
    let (mean, variance): (f64, f64) = (waits.clone().sum(), waits.map(|wait| wait * wait).sum());
    let runs = Ensemble::run(10_000, |seed| simulate(0.0, seed));
    runs.moments(&[mean], &[variance.sqrt()], |run| [run.days]).assert_passed();
}
