//! `Ensemble`: true claims pass, false ones fail, and the report says why.

mod claims;
mod same;
mod snapshots;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rngauge::{Ensemble, Report, Verdict};

fn runs<T: Send>(count: usize, simulate: impl Fn(&mut Pcg64) -> T + Sync) -> Ensemble<T> {
    Ensemble::run(count, |seed| simulate(&mut Pcg64::seed_from_u64(seed)))
}

/// As [`runs`], from other seeds.
fn other_runs<T: Send>(count: usize, simulate: impl Fn(&mut Pcg64) -> T + Sync) -> Ensemble<T> {
    Ensemble::run(count, |seed| simulate(&mut Pcg64::seed_from_u64(!seed)))
}

fn normal(rng: &mut Pcg64) -> f64 {
    rng.sample(rand_distr::StandardNormal)
}

#[track_caller]
fn assert_says(report: Report, verdict: Verdict, words: &str) {
    let text = report.to_string();
    assert!(report.verdict() == verdict && text.contains(words), "{text}");
}
