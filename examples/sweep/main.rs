//! Real samplers through `check::continuous` and `check::discrete`, at random parameters.
//!
//! ```text
//! cargo run --release --example sweep -- [CASES [DRAWS [FIRST]]]
//! ```
//!
//! A failure is the sampler's fault only if a second sampler, which shares no code with it or with
//! the check, passes on the same parameters. The sweep exits with 1 unless every failure and
//! every doubt is, and no case takes over a second.

mod cases;
mod reference;

use cases::{Case, Sampler};
use rngauge::check::Options;
use rngauge::{Report, Verdict};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::time::{Duration, Instant};

#[derive(Debug, PartialEq)]
enum Outcome {
    Passed,
    /// The sampler failed or panicked, with this evidence, and the second one passed.
    Flawed(String),
    /// The sampler is too coarse to pass, for this reason, and the second one did not fail.
    Doubted(String),
    /// There was no verdict, or the second sampler did not pass.
    Unexplained(String),
}

/// The outcome of a case, and the time that the check of its first sampler took.
fn judge(case: &Case, options: &Options) -> (Outcome, Duration) {
    let (report, time) =
        timed(|| catch_unwind(AssertUnwindSafe(|| case.run(options, Sampler::Real))));
    let outcome = match report {
        Ok(report) => match (report.verdict(), report.doubt()) {
            (Verdict::Pass, _) => return (Outcome::Passed, time),
            (Verdict::Fail, _) => Outcome::Flawed(evidence(&report)),
            (_, Some(doubt)) => Outcome::Doubted(doubt.into()),
            _ => return (Outcome::Unexplained(report.to_string()), time),
        },
        Err(_) => Outcome::Flawed("it panics".into()),
    };
    let second = case.run(options, Sampler::Reference);
    match second.verdict() {
        Verdict::Pass => (outcome, time),
        _ if second.doubt().is_some() && matches!(outcome, Outcome::Doubted(_)) => (outcome, time),
        _ => (Outcome::Unexplained(format!("the second sampler: {second}")), time),
    }
}

fn evidence(report: &Report) -> String {
    let details = report.failures().filter_map(|test| Some((test.name(), test.worst()?.detail()?)));
    details.map(|(name, detail)| format!("{name}: {detail}")).next().unwrap_or_default()
}

/// The processor time of some work where Linux tells it, and the elapsed time elsewhere.
fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let processor = || {
        let fields = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
        fields.split(' ').next()?.parse().ok().map(Duration::from_nanos)
    };
    let (start, before) = (Instant::now(), processor());
    let result = work();
    (result, processor().zip(before).map_or(start.elapsed(), |(after, before)| after - before))
}

fn main() -> ExitCode {
    let mut settings = [2000u64, 1 << 21, 0];
    for (index, argument) in std::env::args().skip(1).enumerate() {
        let (Some(setting), Ok(value)) = (settings.get_mut(index), argument.parse()) else {
            eprintln!("usage: sweep [CASES [DRAWS [FIRST]]], in whole numbers; got `{argument}`");
            return ExitCode::from(2);
        };
        *setting = value;
    }
    let [cases, draws, first] = settings;
    let (mut flawed, mut doubted, mut unexplained) = (0, 0, 0);
    let (mut total, mut slowest) = (Duration::ZERO, (Duration::ZERO, String::new()));
    for index in first..first.saturating_add(cases) {
        let case = Case::new(index);
        let (outcome, time) = judge(&case, &Options::new().draws(draws));
        match outcome {
            Outcome::Passed => {}
            Outcome::Flawed(evidence) => {
                flawed += 1;
                println!("flawed {index} {}: {evidence}", case.name);
            }
            Outcome::Doubted(doubt) => {
                doubted += 1;
                println!("doubted {index} {}: {doubt}", case.name);
            }
            Outcome::Unexplained(report) => {
                unexplained += 1;
                println!("UNEXPLAINED {index} {}: {report}", case.name);
            }
        }
        total += time;
        slowest = slowest.max((time, case.name));
    }
    println!(
        "{cases} cases in {total:.0?}: {} passed, {flawed} flawed, {doubted} doubted, {unexplained} \
         unexplained; the slowest took {:.2?}: {}",
        cases - flawed - doubted - unexplained,
        slowest.0,
        slowest.1
    );
    ExitCode::from(u8::from(unexplained > 0 || slowest.0 > Duration::from_secs(1)))
}

#[test]
fn a_slice_of_the_sweep_is_explained() {
    for index in 0..3 * cases::LAWS {
        let case = Case::new(index);
        if let (Outcome::Unexplained(report), _) = judge(&case, &Options::new().draws(1 << 14)) {
            panic!("{}: {report}", case.name);
        }
    }
}

#[test]
fn the_second_samplers_pass() {
    for index in 0..3 * cases::LAWS {
        let case = Case::new(index);
        let report = case.run(&Options::new().draws(1 << 14), Sampler::Reference);
        assert_eq!(report.verdict(), Verdict::Pass, "{}: {report}", case.name);
    }
}
