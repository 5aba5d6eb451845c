//! A command under a [supervisor](super::supervisor), as rngauge sees it.

use super::supervisor::SUBCOMMAND;
use super::{GRACE, processes, within};
use nix::unistd::Pid;
use std::io::{self, ErrorKind, Read};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};

pub(super) struct Job {
    /// The supervisor, whose output is the command's.
    pub(super) process: Child,
    /// The supervisor sends the shell's status here, and kills everything when this closes.
    leash: UnixStream,
    /// The last status that it sent.
    status: Option<ExitStatus>,
}

impl Job {
    pub(super) fn start(command: &str) -> io::Result<Self> {
        let (leash, far_end) = UnixStream::pair()?;
        leash.set_nonblocking(true)?;
        // The file may be replaced during a long run.
        let program = std::env::current_exe().ok().filter(|path| path.exists());
        let process = Command::new(program.unwrap_or_else(|| "/proc/self/exe".into()))
            .args([SUBCOMMAND, "--", command])
            .process_group(0)
            .stdin(OwnedFd::from(far_end))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        Ok(Self { process, leash, status: None })
    }

    /// The exit status of the shell, once it has one.
    pub(super) fn status(&mut self) -> Option<ExitStatus> {
        self.news().filter(|status| status.stopped_signal().is_none())
    }

    /// Whether the shell or anything that it has started is stopped.
    pub(super) fn is_stopped(&mut self) -> bool {
        let family = processes::descendants(Pid::from_raw(self.process.id().cast_signed()));
        self.news().is_some_and(|status| status.stopped_signal().is_some())
            || family.iter().any(|process| process.is_stopped)
    }

    fn news(&mut self) -> Option<ExitStatus> {
        let mut raw = [0; 4];
        match self.leash.read_exact(&mut raw) {
            Ok(()) => self.status = Some(ExitStatus::from_raw(i32::from_ne_bytes(raw))),
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            // The supervisor has failed, or was killed.
            Err(_) => self.status = self.status.or_else(|| self.process.try_wait().ok().flatten()),
        }
        self.status
    }

    pub(super) fn kill(&mut self) {
        let _ = self.leash.shutdown(Shutdown::Write);
        // The supervisor takes one time of grace at most, unless it is itself stopped.
        if within(5 * GRACE, || self.process.try_wait().transpose()).is_none() {
            let _ = self.process.kill();
            let _ = self.process.wait();
        }
    }
}
