//! `rngauge run --law`: numbers that should follow another law than the uniform.

use crate::interrupt::{self, Interruptible};
use crate::pipe::Pipe;
use crate::{Outcome, input};
use rngauge::check::Options;
use rngauge::plot::{self, Plot};
use rngauge::{Error, FileOptions, FileValues, NamedLaw, Report};
use std::fs::File;
use std::io::{self, IsTerminal};

/// The values, from the first, that the pictures show.
const PICTURED: usize = 100_000;
/// The most memory that a check takes for each value: up to 20 bytes, and room for its list to grow.
const BYTES_A_VALUE: u64 = 32;

#[derive(clap::Args)]
#[group(id = "sampler")]
#[command(next_help_heading = "Samplers")]
pub(crate) struct Args {
    /// Check the values against this law, such as 'normal(5,2)'; see `rngauge list`
    #[arg(long, conflicts_with_all = [
        "generator", "battery", "max_bytes", "only", "without", "part", "per-test",
    ])]
    pub(crate) law: Option<NamedLaw>,
    /// Take no more values than this, all of which are held in memory [default: 16777216]
    #[arg(long, value_name = "N", requires = "law")]
    max_values: Option<u64>,
    /// Let the probability of any interval, or set of outcomes, be off by this much [default: 0]
    #[arg(long, value_name = "P", requires = "law", allow_negative_numbers = true)]
    tolerance: Option<f64>,
}

impl Args {
    /// The report on the values, and the first of them.
    pub(crate) fn run(
        &self,
        law: &NamedLaw,
        mut values: FileValues<'_>,
        options: Options,
        memory: Option<u64>,
    ) -> (Report, Vec<f64>) {
        let options = self.max_values.into_iter().fold(options, Options::draws);
        let options = self.tolerance.into_iter().fold(options, Options::tolerance);
        let most = self.max_values.map_or(PICTURED, |most| most.min(PICTURED as u64) as usize);
        let mut first = Vec::new();
        let room = memory.map_or(u64::MAX, |bytes| bytes / BYTES_A_VALUE);
        // A check reads one value more than it takes, to learn whether there is one.
        let room = if self.max_values.is_some_and(|most| most <= room) { u64::MAX } else { room };
        let watched = values.by_ref().zip(1..).map(|(value, count): (_, u64)| {
            first.extend(value.as_ref().ok().filter(|_| first.len() < most).copied());
            match value {
                _ if interrupt::requested() => Err(Error::Cancelled),
                Ok(_) if count > room => Err(out_of_room(room)),
                value => value,
            }
        });
        let report = law.check_values(&options, watched);
        let notes = as_flags(&report).into_iter().chain(values.notes());
        (notes.fold(report, Report::with_note), first)
    }
}

/// The option that a report suggests, as this command takes it.
fn as_flags(report: &Report) -> Option<String> {
    let mut advice = report.doubt().into_iter().chain(report.notes().iter().map(String::as_str));
    let flag = |text: &str, option: &str| {
        let (value, _) = text.split_once(&format!("`{option}("))?.1.split_once(')')?;
        Some(format!(
            "on the command line that option is `--{} {}`",
            option.replace('_', "-"),
            value.trim_matches('"')
        ))
    };
    advice.find_map(|text| flag(text, "tolerance").or_else(|| flag(text, "allow_failure")))
}

fn out_of_room(room: u64) -> Error {
    let reason = format!(
        "--law holds every value, and this leaves room for {room}: give more, or judge the first \
         of them with `--max-values {room}`"
    );
    Error::invalid_parameter("memory", reason)
}

/// The Q-Q plot, and a histogram if the law is continuous.
pub(crate) fn pictures(law: &NamedLaw, values: &[f64]) -> Vec<Plot> {
    let cdf = |x: f64| law.cdf(x);
    let bins = (values.len().isqrt() / 2).clamp(5, 40);
    let histogram = (!law.is_discrete()).then(|| plot::histogram(values, bins, cdf));
    [plot::quantiles(values, cdf)].into_iter().chain(histogram).flatten().collect()
}

/// The values of a file or of standard input, and what a report calls them.
pub(crate) fn open(
    input: &input::Args,
    options: &FileOptions,
) -> Outcome<(FileValues<'static>, String)> {
    let label = input.path().map_or("standard input".into(), |path| path.display().to_string());
    let values = match input.path() {
        Some(path) if path.exists() && !path.is_file() && !path.is_dir() => {
            let file = File::open(path).map_err(|error| format!("{label}: {error}"))?;
            options.read_values(Interruptible(Pipe::new(file)?))
        }
        Some(path) => options.open_values(path),
        None if input.file.is_none() && io::stdin().is_terminal() => {
            return Err("nothing to judge: name a file, or pipe numbers in".into());
        }
        None => options.read_values(Interruptible(Pipe::new(io::stdin())?)),
    };
    Ok((values?, label))
}
