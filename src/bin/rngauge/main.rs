//! The `rngauge` command: a thin layer over the library, for files and for generators in other
//! languages.

// These macros panic if the disk is full. `output` has what takes their place.
#![warn(clippy::print_stdout, clippy::print_stderr)]

mod batteries;
mod calibrate;
mod child;
mod emit;
mod exec;
mod generators;
mod input;
mod interrupt;
mod law;
mod list;
mod merge;
mod nist;
mod output;
mod pipe;
mod progress;
mod rabbit;
mod report;
mod run;
mod save;
mod saved;
mod seeded;
mod size;
mod spectral;

use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// What a subcommand returns: its exit status, or the cause of status 2.
type Outcome<T = ExitCode> = Result<T, Box<dyn std::error::Error>>;

const AFTER_HELP: &str = "\
Examples:
  rngauge run --generator randu                    judge a built-in generator
  my-generator | rngauge run --battery quick       judge raw bytes from a pipe
  rngauge run numbers.txt --html report.html       judge a file, and write a page with plots
  rngauge run rand.bin --format u32 --bits 31      words whose top bit is not random
  rngauge run dice.csv --column roll --range 1..6  one column of a table
  rngauge run bits.txt --battery nist --json       NIST's tests, as JSON
  rngauge run --exec './gen {seed}' -b quick       start a program, and judge its output
  rngauge run heights.txt --law 'normal(170,8)'    numbers from another law than the uniform

Exit status: 0 pass, 1 fail, 2 bad usage or input, 3 inconclusive.";

/// Statistical tests for random number generators.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Judge a built-in generator, a program, a file or standard input
    #[command(after_help = AFTER_HELP)]
    Run(Box<run::Args>),
    /// Write a built-in generator's raw little-endian output, for other suites
    Emit(emit::Args),
    /// List the batteries, generators and laws, or the tests of one battery
    List(list::Args),
    /// Show a run or a calibration that was saved as JSON, or write a run as HTML
    Report(report::Args),
    /// Join the shards of a run or of a calibration under one verdict
    Merge(merge::Args),
    /// Find the hyperplanes on which the tuples of an LCG or an MRG lie
    Spectral(spectral::Args),
    /// Repeat a battery on good generators, and test its p-values
    Calibrate(calibrate::Args),
    #[cfg(unix)]
    #[command(name = child::supervisor::SUBCOMMAND, hide = true)]
    Supervise(child::supervisor::Args),
}

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return output::refuse(error),
    };
    let outcome = match cli.command {
        Command::Run(args) => run::main(&args),
        Command::Emit(args) => emit::main(&args),
        Command::List(args) => list::main(&args),
        Command::Report(args) => report::main(&args),
        Command::Merge(args) => merge::main(&args),
        Command::Spectral(args) => spectral::main(&args),
        Command::Calibrate(args) => calibrate::main(&args),
        #[cfg(unix)]
        Command::Supervise(args) => child::supervisor::main(&args),
    };
    outcome.unwrap_or_else(|error| {
        output::complain(&error);
        ExitCode::from(2)
    })
}
