//! `rngauge run --exec`: any program as a generator.

use crate::child::{Child, End};
use crate::interrupt;
use rngauge::{Error, FileOptions, Source};
use std::io::{self, Read};
use std::process::ExitStatus;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// The most early ends that a report describes.
const MOST_NOTED: usize = 3;

/// A command with a place for a seed, and what has become of the runs of it.
pub(crate) struct Program {
    template: String,
    /// An end before so many bytes is early, whatever the tests make of it.
    least_bytes: u64,
    endings: Endings,
}

/// How a run came to the end of its output.
#[derive(Clone, PartialEq)]
struct Ending {
    command: String,
    bytes: u64,
    end: End,
    message: String,
}

#[derive(Clone, Default)]
struct Endings(Arc<Mutex<Vec<Ending>>>);

impl Endings {
    fn lock(&self) -> MutexGuard<'_, Vec<Ending>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Program {
    pub(crate) fn new(template: &str, least_bytes: u64) -> Self {
        Self { template: template.into(), least_bytes, endings: Endings::default() }
    }

    fn command(&self, seed: u64) -> String {
        let narrow = (seed % (1 << 31)).to_string();
        self.template.replace("{seed}", &seed.to_string()).replace("{seed31}", &narrow)
    }

    /// What a report calls the run with this seed.
    pub(crate) fn label(&self, seed: u64) -> String {
        format!("`{}`", self.command(seed))
    }

    /// What is wrong with the command for a seeded run, if anything.
    pub(crate) fn warning(&self) -> Option<&'static str> {
        (self.command(0) == self.template)
            .then_some("the command has no {seed}, so every test may see the same numbers")
    }

    /// Starts the program, and returns its numbers, labelled as those of any seed.
    pub(crate) fn source(
        &self,
        seed: u64,
        options: &FileOptions,
    ) -> Result<Source<'static>, Error> {
        let source = self.open(seed, |output| options.read(output))?;
        Ok(source.labelled(format!("`{}`", self.template)))
    }

    /// Starts the program, and returns what `read` makes of the start of its output.
    ///
    /// The error is [`Error::Cancelled`] if the program wrote nothing, or if it died after what
    /// cannot be read, which is then likely a complaint.
    pub(crate) fn open<T>(
        &self,
        seed: u64,
        read: impl FnOnce(Output) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let command = self.command(seed);
        let child = Child::spawn(&command);
        if interrupt::requested() {
            return Err(Error::Cancelled);
        }
        let child = child
            .map_err(|error| io::Error::other(format!("cannot start `{command}`: {error}")))?;
        let (least_bytes, endings) = (self.least_bytes, self.endings.clone());
        let own = Arc::new(OnceLock::new());
        let ending = Arc::clone(&own);
        let opened = read(Output { child, command, bytes: 0, least_bytes, endings, ending });
        let is_void = |ending: &Ending| ending.bytes == 0 || opened.is_err() && !ending.is_clean();
        if own.get().is_some_and(is_void) { Err(Error::Cancelled) } else { opened }
    }

    /// What the report should say about the runs that ended by themselves.
    pub(crate) fn notes(&self) -> Vec<String> {
        let mut endings = self.endings.lock();
        endings.sort_by(|a, b| (a.is_clean(), &a.command).cmp(&(b.is_clean(), &b.command)));
        endings.dedup();
        let mut notes: Vec<String> = endings.iter().take(MOST_NOTED).map(Ending::note).collect();
        if endings.len() > MOST_NOTED {
            notes.push(format!("{} more runs of it ended", endings.len() - MOST_NOTED));
        }
        if endings.iter().any(|ending| ending.is_clean() && ending.bytes < self.least_bytes) {
            notes.push("to judge all of an output that ends, pipe it into `rngauge run`".into());
        }
        notes
    }
}

impl Ending {
    fn is_clean(&self) -> bool {
        matches!(self.end, End::Exited(status) if status.success())
    }

    fn note(&self) -> String {
        let Self { command, bytes, end, message } = self;
        let (how, why) = match *end {
            End::Exited(status) => (exit(status), ""),
            End::Closed => ("closed its output".into(), ""),
            End::Abandoned(status) => (
                exit(status),
                ", and left a process in the background that held its output open and wrote \
                 nothing. If that was to write more, end the command with `wait`",
            ),
            End::Stopped => (
                "was stopped".into(),
                ", as a program is that asks for input at the terminal. To answer it, pipe its \
                 output into `rngauge run`",
            ),
        };
        let said = if message.is_empty() { "" } else { ". Its last message: " };
        format!("`{command}` {how} after {bytes} bytes{why}{said}{message}")
    }
}

fn exit(status: ExitStatus) -> String {
    match status.code() {
        Some(code) => format!("ended with exit status {code}"),
        None => format!("was killed by {status}").replace("signal:", "signal"),
    }
}

/// The output of one run. An end that is not in order reads as [`Error::Cancelled`], so that the
/// whole values before it are judged, and no pass comes of them.
pub(crate) struct Output {
    child: Child,
    command: String,
    bytes: u64,
    least_bytes: u64,
    endings: Endings,
    /// That of this run, once it has one.
    ending: Arc<OnceLock<Ending>>,
}

impl Read for Output {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let cancelled = || Err(io::Error::other(Error::Cancelled));
        if self.ending.get().is_none() {
            let count = self.child.read(buffer)?;
            self.bytes += count as u64;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            } else if interrupt::requested() {
                return cancelled();
            }
        }
        let ending = self.ending.get_or_init(|| {
            let (end, message) = self.child.finish();
            let ending = Ending { command: self.command.clone(), bytes: self.bytes, end, message };
            self.endings.lock().push(ending.clone());
            ending
        });
        if ending.is_clean() && self.bytes >= self.least_bytes { Ok(0) } else { cancelled() }
    }
}
