//! Writing results and errors, without a panic when the reader has gone.

use crate::{Outcome, save};
use rngauge::plot::{self, Plot};
use rngauge::{Error, Html, Report, Source, Verdict};
use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Takes a closed pipe for success: the reader has all that it wants.
pub(crate) fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

/// Prints to standard output, with one final newline.
pub(crate) fn print(text: &str) -> io::Result<()> {
    unless_closed(writeln!(io::stdout().lock(), "{}", text.trim_end()))
}

/// Prints an error, with its control characters escaped.
pub(crate) fn complain(error: &dyn Display) {
    // Rust escapes all that does not print, such as the controls that reorder text, and quotes.
    let escape =
        |c: char| if "'\"\\".contains(c) { c.into() } else { c.escape_debug().to_string() };
    let message: String = error.to_string().chars().map(escape).collect();
    // With standard error closed too, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "error: {message}");
}

/// Whether standard output is a terminal whose user has not asked for plain text.
fn wants_colour() -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    // The older consoles of Windows would show the escape codes.
    let capable = !cfg!(windows) || !variable("WT_SESSION").is_empty();
    let plain = !variable("NO_COLOR").is_empty() || variable("TERM") == "dumb";
    io::stdout().is_terminal() && capable && !plain
}

/// A line of a report, with its newline, and in colour where it starts with a verdict or status.
fn coloured(line: &str) -> String {
    let word = line.trim_start().split([' ', ':']).next().unwrap_or_default();
    let code = match word {
        "PASS" => "1;32",
        "FAIL" | "FAILED" => "1;31",
        "INCONCLUSIVE" => "1;33",
        "passed" => "32",
        "suspicious" | "allowed" | "skipped" => "33",
        _ => return format!("{line}\n"),
    };
    line.replacen(word, &format!("\x1b[{code}m{word}\x1b[0m"), 1) + "\n"
}

/// This command as it could be typed into a shell.
fn command_line() -> String {
    let is_safe = |c: char| c.is_alphanumeric() || "-_./=:,+".contains(c);
    let quoted = |argument: std::ffi::OsString| match argument.to_string_lossy() {
        word if !word.is_empty() && word.chars().all(is_safe) => format!(" {word}"),
        word => format!(" '{}'", word.replace('\'', r"'\''")),
    };
    "rngauge".to_owned() + &std::env::args_os().skip(1).map(quoted).collect::<String>()
}

/// How to show a report.
#[derive(clap::Args)]
#[group(id = "output")]
pub(crate) struct Args {
    /// Print the report as JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// Show every statistic
    #[arg(long, short, conflicts_with = "json")]
    pub(crate) verbose: bool,
    /// Also write the report to this file, as one page with plots
    #[arg(long, value_name = "FILE")]
    pub(crate) html: Option<PathBuf>,
}

impl Args {
    /// Fails if the page cannot be written, or would replace one of `inputs`.
    pub(crate) fn check<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome<()> {
        self.html.as_ref().map_or(Ok(()), |path| save::check(path, inputs))
    }

    /// The report of `run`, with pictures of its source if there is to be a page for them.
    pub(crate) fn observe<'a>(
        &self,
        source: &mut Source<'a>,
        run: impl FnOnce(&mut Source<'a>) -> Report,
    ) -> (Report, Vec<Plot>) {
        if self.html.is_some() { plot::observe(source, run) } else { (run(source), Vec::new()) }
    }

    /// Shows a report, and returns the exit status that it earns.
    pub(crate) fn show(&self, report: &Report) -> Outcome {
        self.show_with(report, Html::new(report))
    }

    /// As [`show`](Self::show), for the report of this very command.
    pub(crate) fn show_run(&self, report: &Report, pictures: Vec<Plot>) -> Outcome {
        self.show_with(report, Html::new(report).plots(pictures).command(command_line()))
    }

    fn show_with(&self, report: &Report, page: Html<'_>) -> Outcome {
        let error = report.error().filter(|error| **error != Error::Cancelled);
        if self.json {
            print(&report.to_json())?;
        } else if error.is_none() {
            let text = if self.verbose { format!("{report:#}") } else { report.to_string() };
            print(&if wants_colour() { text.lines().map(coloured).collect() } else { text })?;
        }
        if let Some(path) = self.html.as_ref().filter(|_| error.is_none()) {
            save::write(path, &page.to_string())?;
        }
        match (error, report.verdict()) {
            (Some(error), _) => Err(error.clone().into()),
            (None, Verdict::Pass) => Ok(ExitCode::SUCCESS),
            (None, Verdict::Fail) => Ok(ExitCode::from(1)),
            (None, Verdict::Inconclusive) => Ok(ExitCode::from(3)),
        }
    }
}
