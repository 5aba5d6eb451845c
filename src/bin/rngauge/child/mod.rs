//! One run of a shell command, which ends with whatever it has started when its output is dropped.

use crate::{interrupt, pipe};
use std::io::{self, Read};
use std::process::{self, ChildStderr, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// How often a Ctrl-C is looked for, and how often the end of a process.
const PATIENCE: Duration = Duration::from_millis(50);
const GLANCE: Duration = Duration::from_millis(1);
/// How long a command that has closed its output is given to exit.
const GRACE: Duration = Duration::from_secs(2);
/// The bytes that are kept of standard error, and its lines that are shown.
const KEPT: usize = 400;
const LINES: usize = 3;

pub(crate) struct Child {
    process: process::Child,
    output: ChildStdout,
    /// The end of its standard error, and the thread that collects it.
    messages: Arc<Mutex<Vec<u8>>>,
    listener: JoinHandle<()>,
    /// Dropping this makes the keeper kill the group.
    leash: Option<Sender<()>>,
    keeper: Option<JoinHandle<()>>,
}

impl Child {
    pub(crate) fn spawn(command: &str) -> io::Result<Self> {
        let group = Group::new()?;
        let mut shell = group.shell(command);
        let (leash, held) = mpsc::channel();
        // Killing the group at Ctrl-C ends a read from a stalled command.
        let keeper = thread::Builder::new().spawn(move || {
            let _group = group;
            while held.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout)
                && !interrupt::requested()
            {}
        })?;
        let mut process =
            shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let pipes = process.stdout.take().zip(process.stderr.take());
        let (output, errors) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        let messages = Arc::default();
        let heard = Arc::clone(&messages);
        pipe::widen(&output);
        let listener = thread::Builder::new().spawn(move || listen(errors, &heard))?;
        Ok(Self { process, output, messages, listener, leash: Some(leash), keeper: Some(keeper) })
    }

    /// The exit status of a command whose output has ended, unless it goes on without one.
    pub(crate) fn status(&mut self) -> Option<ExitStatus> {
        soon(|| self.process.try_wait().ok().flatten())
    }

    /// Ends the command, and returns the last lines that it wrote to standard error.
    pub(crate) fn last_message(&mut self) -> String {
        self.kill();
        soon(|| self.listener.is_finished().then_some(()));
        let messages = self.messages.lock().unwrap_or_else(PoisonError::into_inner);
        let text = String::from_utf8_lossy(&messages);
        let lines: Vec<_> =
            text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect();
        lines[lines.len().saturating_sub(LINES)..].join(" / ")
    }

    fn kill(&mut self) {
        self.leash = None;
        self.keeper.take().map(JoinHandle::join);
        // It may have left the group, or have ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Read for Child {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.output.read(buffer)
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.kill();
    }
}

/// The first answer that `ask` gives within the time of grace.
fn soon<T>(mut ask: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match ask() {
            None if start.elapsed() < GRACE => thread::sleep(GLANCE),
            answer => return answer,
        }
    }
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

/// A process group, whose leader kills all of it when its standard input closes. That happens when
/// this is dropped, and also when rngauge dies, even by SIGKILL.
#[cfg(unix)]
struct Group(process::Child);

#[cfg(unix)]
impl Group {
    fn new() -> io::Result<Self> {
        let mut leader = Self::shell_in(0, "trap '' HUP INT TERM; read -r line; kill -s KILL 0");
        leader.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().map(Self)
    }

    fn shell(&self, command: &str) -> Command {
        Self::shell_in(self.0.id().cast_signed(), command)
    }

    /// Group 0 is a new one.
    fn shell_in(group: i32, command: &str) -> Command {
        use std::os::unix::process::CommandExt;
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", command]).process_group(group);
        shell
    }
}

#[cfg(unix)]
impl Drop for Group {
    fn drop(&mut self) {
        // Waiting closes its standard input first.
        let _ = self.0.wait();
    }
}

/// Here only the shell is killed. What it has started ends at its next write.
#[cfg(not(unix))]
struct Group;

#[cfg(not(unix))]
impl Group {
    fn new() -> io::Result<Self> {
        Ok(Self)
    }

    fn shell(&self, command: &str) -> Command {
        let mut shell = Command::new("cmd");
        shell.args(["/C", command]);
        shell
    }
}
