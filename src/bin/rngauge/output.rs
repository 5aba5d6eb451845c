//! Writing results and errors, without a panic when the reader has gone.

use crate::{Outcome, save};
use clap::error::{ContextKind, ContextValue};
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

/// Prints an error.
pub(crate) fn complain(error: &dyn Display) {
    tell(&format!("error: {}", escaped(&error.to_string())));
}

/// Prints what is neither an error nor a part of the report.
pub(crate) fn remark(text: &str) {
    tell(&format!("rngauge: {}", escaped(text)));
}

/// Prints the help, or what is wrong with the arguments, and returns the exit status.
pub(crate) fn refuse(mut error: clap::Error) -> ExitCode {
    let mut arguments = std::env::args_os();
    if !error.use_stderr() || arguments.all(|word| word.to_string_lossy().chars().all(prints)) {
        error.exit();
    }
    for kind in [ContextKind::InvalidArg, ContextKind::InvalidValue, ContextKind::InvalidSubcommand]
    {
        if let Some(ContextValue::String(word)) = error.get(kind) {
            error.insert(kind, ContextValue::String(escaped(word)));
        }
    }
    // The reasons and the tips may repeat the argument.
    let text = error.render().to_string();
    tell(&text.trim_end().split('\n').map(escaped).collect::<Vec<_>>().join("\n"));
    ExitCode::from(2)
}

fn tell(text: &str) {
    // With standard error closed or full, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{text}");
}

/// The text with all that does not print escaped, such as the controls that reorder it.
fn escaped(text: &str) -> String {
    text.chars().map(|c| if prints(c) { c.into() } else { c.escape_debug().to_string() }).collect()
}

fn prints(character: char) -> bool {
    // Rust also escapes quotes, and an accent with no letter before it.
    "'\"\\".contains(character) || format!("a{character}").escape_debug().count() == 2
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
    /// Also write the report to this file, as one page with plots. It replaces only such a page
    #[arg(long, value_name = "FILE")]
    pub(crate) html: Option<PathBuf>,
}

impl Args {
    /// Fails if the page cannot be written, or would replace one of `inputs` or any file but a page.
    pub(crate) fn check<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome<()> {
        self.html.as_ref().map_or(Ok(()), |path| save::check(path, inputs))
    }

    /// Pictures of the start of a source, if there is to be a page for them.
    pub(crate) fn preview(&self, source: &mut Source<'_>) -> Vec<Plot> {
        if self.html.is_some() { plot::preview(source) } else { Vec::new() }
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
        // The file is looked at before anything is printed, since it may be standard output.
        let file = self.html.as_deref().filter(|_| error.is_none()).map(save::Page::at);
        if self.json {
            print(&report.to_json())?;
            // The JSON is that of an unbroken run.
            let restored = report.tests().iter().filter(|test| test.is_restored()).count();
            if restored > 0 {
                remark(&format!("restored {restored} of the tests from the checkpoint"));
            }
        } else if error.is_none() {
            let text = if self.verbose { format!("{report:#}") } else { report.to_string() };
            print(&if wants_colour() { text.lines().map(coloured).collect() } else { text })?;
        }
        if let Some(file) = file {
            file?.write(&page.to_string())?;
        }
        match (error, report.verdict()) {
            (Some(error), _) => Err(error.clone().into()),
            (None, Verdict::Pass) => Ok(ExitCode::SUCCESS),
            (None, Verdict::Fail) => Ok(ExitCode::from(1)),
            (None, Verdict::Inconclusive) => Ok(ExitCode::from(3)),
        }
    }
}
