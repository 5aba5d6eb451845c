//! `rngauge run --law`: numbers that should follow another law than the uniform.

use crate::{Outcome, input, interrupt};
use rngauge::check::Options;
use rngauge::plot::{self, Plot};
use rngauge::{Error, FileOptions, FileValues, NamedLaw, Report};

/// The values, from the first, that the pictures show.
const PICTURED: usize = 100_000;

#[derive(clap::Args)]
#[group(id = "sampler")]
#[command(next_help_heading = "Samplers")]
pub(crate) struct Args {
    /// Check the values against this law, such as 'normal(5,2)'; see `rngauge list`
    #[arg(long, conflicts_with_all = [
        "generator", "battery", "max_bytes", "only", "without", "allow_failure", "part", "per-test",
    ])]
    pub(crate) law: Option<NamedLaw>,
    /// Take no more values than this, all of which are held in memory [default: 16777216]
    #[arg(long, value_name = "N", requires = "law")]
    max_values: Option<u64>,
}

impl Args {
    /// The report on the values, and the first of them.
    pub(crate) fn run(
        &self,
        law: &NamedLaw,
        mut values: FileValues<'_>,
        false_alarm_rate: Option<f64>,
    ) -> (Report, Vec<f64>) {
        let options = self.max_values.into_iter().fold(Options::new(), Options::draws);
        let options = false_alarm_rate.into_iter().fold(options, Options::false_alarm_rate);
        let most = self.max_values.map_or(PICTURED, |most| most.min(PICTURED as u64) as usize);
        let mut first = Vec::new();
        let watched = values.by_ref().map(|value| {
            first.extend(value.as_ref().ok().filter(|_| first.len() < most).copied());
            if interrupt::requested() { Err(Error::Cancelled) } else { value }
        });
        let report = law.check_values(&options, watched);
        (values.notes().into_iter().fold(report, Report::with_note), first)
    }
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
    input.read("a file", |path| options.open_values(path), |pipe| options.read_values(pipe))
}
