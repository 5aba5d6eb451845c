//! `rngauge run --subset`: draws of several different numbers, as a lottery's are.

use crate::exec::Program;
use crate::{Outcome, input};
use rngauge::Report;
use rngauge::check::Options;

/// The check holds every draw. It takes this much memory unless told, as a battery does.
const USUAL_MEMORY: u64 = 1 << 30;
/// The most memory that a draw takes, and that each of its numbers adds.
const BYTES_A_DRAW: u64 = 80;
const BYTES_A_NUMBER: u64 = 16;

#[derive(clap::Args)]
#[group(id = "lottery")]
pub(crate) struct Args {
    /// Each draw is K different integers, in any order, as a lottery's is
    #[arg(long, value_name = "K", help_heading = "Files", conflicts_with_all = [
        "generator", "battery", "max_bytes", "only", "without", "part", "per-test",
        "law", "alphabet",
    ])]
    pub(crate) subset: Option<usize>,
}

/// The report on the draws of `size` numbers that a program or the input gives.
pub(crate) fn run(
    size: usize,
    input: &input::Args,
    program: Option<&Program>,
    options: Options,
    memory: Option<u64>,
) -> Outcome<Report> {
    let reading = input.options();
    let (draws, label) = match program {
        Some(program) => {
            let draws = program.open(input.seed, |output| reading.read_subsets(size, output))?;
            (draws, program.label(input.seed))
        }
        None => input.read(
            "a file",
            |path| reading.open_subsets(size, path),
            |pipe| reading.read_subsets(size, pipe),
        )?,
    };
    let each = BYTES_A_NUMBER.saturating_mul(size as u64).saturating_add(BYTES_A_DRAW);
    Ok(draws.check(&options.draws(memory.unwrap_or(USUAL_MEMORY) / each)).labelled(label))
}
