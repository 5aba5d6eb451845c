//! One run of a shell command, which ends with whatever it has started when its output is dropped.

#[cfg(unix)]
mod processes;
#[cfg(unix)]
pub(crate) mod supervisor;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
use unix::Job;
#[cfg(windows)]
use windows::Job;

use crate::pipe::Pipe;
use crate::{interrupt, output};
use std::io::{self, Read};
use std::process::{ChildStderr, ExitStatus};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// The milliseconds that a read waits before it looks for a Ctrl-C.
const PATIENCE: u8 = 50;
/// Silence is counted in such waits, and not by the clock, which runs on while a job is suspended.
const WAITS_A_SECOND: u32 = 1000 / PATIENCE as u32;
/// The seconds that a command is given to exit, or to write once it seems unable to.
const GRACE: u32 = 2;
/// The seconds of silence after which the user is told what the run is waiting for.
const LONG_SILENCE: u32 = 30;
/// The bytes that are kept of standard error, and its lines that are shown.
const KEPT: usize = 400;
const LINES: usize = 3;

/// How the output of a command came to its end.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Exited(ExitStatus),
    /// It closed its output, and lives on.
    Closed,
    /// It exited, and what it left in the background holds its output open and writes nothing.
    Abandoned(ExitStatus),
    /// The system has stopped it, as it does a program in the background that uses the terminal.
    Stopped,
}

pub(crate) struct Child {
    command: String,
    job: Job,
    output: Pipe,
    /// Why the output was given up, though it was still open.
    stall: Option<End>,
    /// The end of its standard error, and the thread that collects it.
    messages: Arc<Mutex<Vec<u8>>>,
    listener: JoinHandle<()>,
}

impl Child {
    pub(crate) fn spawn(command: &str) -> io::Result<Self> {
        let mut job = Job::start(command)?;
        let pipes = job.process.stdout.take().zip(job.process.stderr.take());
        let (output, errors) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        let (output, messages) = (Pipe::new(output)?, Arc::default());
        let heard = Arc::clone(&messages);
        let listener = thread::Builder::new().spawn(move || listen(errors, &heard))?;
        Ok(Self { command: command.into(), job, output, stall: None, messages, listener })
    }

    /// Ends a command whose output has ended. Returns how it did, and the command's last message.
    pub(crate) fn finish(&mut self) -> (End, String) {
        let end = self.stall.or_else(|| soon(|| self.job.status()).map(End::Exited));
        self.job.kill();
        soon(|| self.listener.is_finished().then_some(()));
        (end.unwrap_or(End::Closed), self.last_message())
    }

    /// The last lines that it wrote to standard error.
    fn last_message(&self) -> String {
        let messages = self.messages.lock().unwrap_or_else(PoisonError::into_inner);
        let text = String::from_utf8_lossy(&messages);
        let lines: Vec<_> =
            text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect();
        lines[lines.len().saturating_sub(LINES)..].join(" / ")
    }

    /// Why a silent command is unlikely to write again, if it is.
    fn cause_of_silence(&mut self) -> Option<End> {
        let abandoned = self.job.status().map(End::Abandoned);
        if self.job.is_stopped() { Some(End::Stopped) } else { abandoned }
    }

    /// A command that lives and is silent may be slow, so only the user can give it up.
    fn explain_wait(&self) {
        let (command, message) = (&self.command, self.last_message());
        let said = if message.is_empty() { "" } else { ". Its last message: " };
        output::remark(&format!(
            "`{command}` has written nothing for {LONG_SILENCE} seconds; Ctrl-C ends the \
             run{said}{message}"
        ));
    }
}

/// The output also ends at Ctrl-C, and once there has been a cause of silence for the time of grace.
impl Read for Child {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (mut waits, mut bad_seconds) = (0, 0);
        while self.stall.is_none() && !interrupt::requested() {
            if let Some(read) = self.output.read_within(buffer, PATIENCE) {
                return read;
            }
            waits += 1;
            if waits % WAITS_A_SECOND == 0 {
                let cause = self.cause_of_silence();
                bad_seconds = if cause.is_some() { bad_seconds + 1 } else { 0 };
                self.stall = cause.filter(|_| bad_seconds >= GRACE);
            }
            if waits == LONG_SILENCE * WAITS_A_SECOND {
                self.explain_wait();
            }
        }
        Ok(0)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.kill();
    }
}

/// The first answer that `ask` gives within the time of grace.
fn soon<T>(ask: impl FnMut() -> Option<T>) -> Option<T> {
    within(GRACE, ask)
}

/// The first answer that `ask` gives within at least so many seconds.
fn within<T>(seconds: u32, mut ask: impl FnMut() -> Option<T>) -> Option<T> {
    (0..1000 * seconds).find_map(|_| {
        ask().or_else(|| {
            thread::sleep(Duration::from_millis(1));
            None
        })
    })
}

/// Drains standard error, so that a talkative command never waits, and keeps its end.
fn listen(mut errors: ChildStderr, messages: &Mutex<Vec<u8>>) {
    let mut block = [0; 4096];
    while let Ok(count @ 1..) = errors.read(&mut block) {
        let mut messages = messages.lock().unwrap_or_else(PoisonError::into_inner);
        messages.extend(&block[..count]);
        let excess = messages.len().saturating_sub(KEPT);
        messages.drain(..excess);
    }
}
