//! The arguments of `rngauge run` for a generator per test, for shards, and for 64-bit generators.

use crate::progress;
use rngauge::{Battery, Error, Half, Report, Source};
use std::path::PathBuf;

/// The part of each output to test.
#[derive(clap::Args)]
#[group(id = "part")]
#[command(next_help_heading = "64-bit generators")]
pub(crate) struct PartArgs {
    /// Test these 32-bit words of each 64-bit output
    #[arg(long, value_name = "high|low|both", value_parser = parse_half)]
    half: Option<Half>,
    /// Reverse the bits of each word
    #[arg(long)]
    reverse_bits: bool,
}

impl PartArgs {
    pub(crate) fn apply<'a>(&self, source: Source<'a>) -> Result<Source<'a>, Error> {
        let source = self.half.into_iter().try_fold(source, Source::half)?;
        if self.reverse_bits { source.reverse_bits() } else { Ok(source) }
    }
}

#[derive(clap::Args)]
#[group(id = "per-test", requires_all = ["seedable", "battery"], conflicts_with_all = ["max_bytes", "file"])]
#[command(next_help_heading = "Parallel and long runs (each option implies --seeded)")]
pub(crate) struct Args {
    /// Give each test its own generator, seeded from --seed, and run the tests on all cores
    #[arg(long)]
    seeded: bool,
    /// Run only part I of N, from 1, for `rngauge merge` to join
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<(usize, usize)>,
    /// Save each finished test in this directory, and resume from what is there
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,
}

impl Args {
    pub(crate) fn is_wanted(&self) -> bool {
        self.seeded || self.is_in_parts()
    }

    /// Whether the run may take several machines or sittings.
    pub(crate) fn is_in_parts(&self) -> bool {
        self.shard.is_some() || self.checkpoint.is_some()
    }

    /// Runs each test on the source that `make` gives for its seed.
    pub(crate) fn run(
        &self,
        mut battery: Battery,
        make: impl Fn(u64) -> Result<Source<'static>, Error> + Sync,
    ) -> Report {
        battery = self.checkpoint.iter().fold(battery, Battery::checkpoint);
        if let Some((index, count)) = self.shard {
            battery = battery.shard(index, count);
        }
        let make = |seed| make(seed).unwrap_or_else(Source::from_error);
        progress::watch(battery, |battery| battery.run_seeded(make))
    }
}

fn parse_half(text: &str) -> Result<Half, String> {
    match text {
        "high" => Ok(Half::High),
        "low" => Ok(Half::Low),
        "both" => Ok(Half::Both),
        _ => Err("expected high, low or both".into()),
    }
}

/// Parses `I/N`.
pub(crate) fn parse_shard(text: &str) -> Result<(usize, usize), String> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    numbers
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or_else(|| "expected I/N with I from 1 to N, such as 3/8".into())
}
