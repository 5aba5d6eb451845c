//! `rngauge compare`: whether the results of a simulation have changed.

use crate::{Outcome, input, output};
use rngauge::{Comparison, FileFormat, FileOptions};
use std::path::PathBuf;

const AFTER_HELP: &str = "\
Each file has a row for each run and a column for each output, or is a snapshot. If the two share
seeds, give their rows in the same order.

Exit status: 0 no change was found, 1 changed, 2 bad usage or input, 3 inconclusive.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Args {
    /// The runs before a change
    old: PathBuf,
    /// The runs after it
    new: PathBuf,
    /// Compare only this output, by its name or else its number from 1; may be repeated
    #[arg(long, value_name = "COLUMN")]
    column: Vec<String>,
    /// The type of the words, if the files are raw binary with one output
    #[arg(long, short, value_parser = input::format(), ignore_case = true, hide_possible_values = true)]
    format: Option<FileFormat>,
    /// The most that runs of one distribution may risk of a failure [default: 1e-9]
    #[arg(long, value_name = "RATE")]
    false_alarm_rate: Option<f64>,
    #[command(flatten)]
    output: output::Args,
}

pub(crate) fn main(args: &Args) -> Outcome {
    args.output.check([&*args.old, &args.new])?;
    let options = args.format.into_iter().fold(FileOptions::new(), FileOptions::format);
    let mut comparison = Comparison::open(&args.old, &args.new, &options)?;
    if !args.column.is_empty() {
        comparison = comparison.only(&args.column)?;
    }
    let comparison =
        args.false_alarm_rate.into_iter().fold(comparison, Comparison::false_alarm_rate);
    let report = comparison.report();
    let pictures = if args.output.html.is_some() { comparison.plots(&report) } else { Vec::new() };
    args.output.show_run(&report, pictures)
}
