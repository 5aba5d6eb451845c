//! `rngauge calibrate`: test the tests.

use crate::generators::{self, Generator};
use crate::{Outcome, batteries, interrupt, output, seeded};
use rngauge::calibration::{Calibration, CalibrationReport};
use rngauge::{Battery, Error, Verdict};
use std::ops::{ControlFlow, RangeInclusive};
use std::process::ExitCode;
use std::str::FromStr;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The battery to repeat; see `rngauge list`
    #[arg(long, short, value_name = "NAME", default_value = "smoke")]
    battery: String,
    /// Repeat only this test, by family, whole name or number (may be repeated)
    #[arg(long, value_name = "TEST")]
    only: Vec<String>,
    /// Leave this test out (may be repeated)
    #[arg(long, value_name = "TEST")]
    without: Vec<String>,
    /// A generator with no flaw that the battery can find (may be repeated)
    #[arg(long, short, value_name = "NAME", value_parser = generators::named)]
    #[arg(default_values = ["xoshiro256pp", "pcg64dxsm", "sfc64", "chacha8"])]
    generator: Vec<&'static Generator>,
    /// Turn the outputs into values of so many bits: one number, or a range such as 1..64 from which
    /// each seed picks (may be repeated)
    #[arg(long, value_name = "BITS", value_parser = span::<u32>)]
    widths: Vec<RangeInclusive<u32>>,
    /// The same for values below a modulus, such as 6 or 2..1000000
    #[arg(long, value_name = "MODULI", value_parser = span::<u64>)]
    moduli: Vec<RangeInclusive<u64>>,
    /// The size of each sample of small-sample: one number, or a range [default: 20..50000]
    #[arg(long, value_name = "N", value_parser = span::<u64>)]
    values: Option<RangeInclusive<u64>>,
    /// The number of seeds of each generator
    #[arg(long, value_name = "N", default_value_t = 4)]
    seeds: u64,
    /// The number of runs on each seed of each generator
    #[arg(long, value_name = "N", default_value_t = 64)]
    repetitions: u64,
    /// The master seed, of which the generators' seeds are hashes
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The most that exact null laws risk of a rejection [default: 1e-3]
    #[arg(long, value_name = "P")]
    false_alarm_rate: Option<f64>,
    /// Reject conservative laws and tiny errors too
    #[arg(long)]
    strict: bool,
    /// The number of threads [default: one per core]
    #[arg(long, value_name = "N")]
    threads: Option<std::num::NonZeroUsize>,
    /// Run only part I of N, from 1, and print its p-values as JSON for `rngauge merge`
    #[arg(long, value_name = "I/N", value_parser = seeded::parse_shard, conflicts_with = "verbose")]
    shard: Option<(usize, usize)>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Show every tail count with its interval
    #[arg(long, short, conflicts_with = "json")]
    verbose: bool,
}

/// Parses a number, or `LOW..HIGH` with both ends included.
fn span<T: FromStr>(text: &str) -> Result<RangeInclusive<T>, &'static str> {
    let (low, high) = text.split_once("..=").or(text.split_once("..")).unwrap_or((text, text));
    let ends = low.parse().ok().zip(high.parse().ok());
    ends.map(|(low, high)| low..=high).ok_or("expected a whole number, or two as in 1..64")
}

impl Args {
    fn subject(&self) -> Outcome<Calibration<'static>> {
        if self.battery == batteries::SMALL_SAMPLE {
            if !(self.only.is_empty() && self.without.is_empty()) {
                return Err("small-sample chooses its own tests: drop --only and --without".into());
            }
            return Ok(Calibration::of_small_samples(self.values.clone().unwrap_or(20..=50_000)));
        } else if self.values.is_some() {
            return Err("--values needs --battery small-sample: the others have fixed sizes".into());
        }
        let mut battery = batteries::named(&self.battery)?;
        battery = self.only.iter().fold(battery, Battery::only);
        battery = self.without.iter().fold(battery, Battery::without);
        Ok(Calibration::of_battery(battery))
    }

    fn calibration(&self) -> Outcome<Calibration<'static>> {
        let mut calibration =
            self.widths.iter().cloned().fold(self.subject()?, Calibration::widths);
        calibration = self
            .moduli
            .iter()
            .cloned()
            .fold(calibration, Calibration::moduli)
            .seeds(self.seeds)
            .repetitions(self.repetitions)
            .seed(self.seed)
            .threads(self.threads.map_or(0, usize::from));
        for &generator in &self.generator {
            calibration = calibration.generator(generator.name, |seed| generator.source(seed));
        }
        if let Some(rate) = self.false_alarm_rate {
            calibration = calibration.false_alarm_rate(rate);
        }
        Ok(if self.strict { calibration.strict() } else { calibration })
    }
}

/// Shows a report, and returns the exit status that it earns.
pub(crate) fn show(report: &CalibrationReport, json: bool, verbose: bool) -> Outcome {
    let error = report.error().filter(|error| **error != Error::Cancelled);
    if json {
        output::print(&report.to_json())?;
    } else if error.is_none() {
        output::print(&if verbose { format!("{report:#}") } else { report.to_string() })?;
    }
    match (error, report.verdict()) {
        (Some(error), _) => Err(error.clone().into()),
        (None, Verdict::Pass) => Ok(ExitCode::SUCCESS),
        (None, Verdict::Fail) => Ok(ExitCode::from(1)),
        (None, Verdict::Inconclusive) => Ok(ExitCode::from(3)),
    }
}

pub(crate) fn main(args: &Args) -> Outcome {
    let calibration = args.calibration()?;
    interrupt::listen();
    let bar = indicatif::ProgressBar::no_length();
    let shown = bar.clone();
    let calibration = calibration.on_progress(move |progress| {
        shown.set_length(progress.planned_runs());
        shown.set_position(progress.runs());
        if interrupt::requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    if let Some((index, count)) = args.shard {
        let shard = calibration.run_shard(index, count);
        bar.finish_and_clear();
        output::print(&shard?.to_json())?;
        return Ok(ExitCode::SUCCESS);
    }
    let report = calibration.run();
    bar.finish_and_clear();
    show(&report, args.json, args.verbose)
}
