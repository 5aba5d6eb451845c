//! Measures the claims of `Ensemble`, for `docs/simulations.md`.
//!
//! `cargo run --release --example ensembles -- WHAT COUNT`

mod calibration;
mod laws;
mod power;

use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let count = arguments.get(1).and_then(|count| count.parse().ok());
    match (arguments.first().map(String::as_str), count) {
        (Some("calibrate-claims"), Some(trials)) => calibration::claims(trials),
        (Some("calibrate-same"), Some(trials)) => calibration::same(trials),
        (Some("power-mean"), Some(trials)) => power::mean(trials),
        (Some("power-same"), Some(trials)) => power::same(trials),
        (Some("speed"), Some(runs)) => power::speed(runs),
        _ => {
            eprintln!("usage: calibrate-claims | calibrate-same | power-mean | power-same TRIALS");
            eprintln!("       speed RUNS");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}
