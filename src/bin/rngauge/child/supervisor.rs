//! The process between rngauge and a command, which sees to it that nothing is left behind.
//!
//! It is a second start of this program, with a socket for its standard input. When that closes,
//! because the run is over or because rngauge was killed, it kills the command's process group. On
//! Linux it also adopts the command's orphans, and so reaches those that have left the group, as
//! under `timeout` or `setsid`.

use super::{processes, soon};
use crate::Outcome;
use nix::errno::Errno;
use nix::sys::signal::{SigSet, Signal, kill, killpg};
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::{Pid, dup2_stderr, dup2_stdout};
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitCode, Stdio};
use std::time::Duration;

pub(crate) const SUBCOMMAND: &str = "supervise";
/// How often the end of the shell is looked for.
const GLANCE: Duration = Duration::from_millis(20);
/// The leader of the group kills it if the supervisor is itself killed. The shell cannot lead, since
/// `setsid` would then go to the background.
const LEADER: &str = "trap '' HUP INT TERM TTIN TTOU; read -r line; kill -s KILL 0";

#[derive(clap::Args)]
pub(crate) struct Args {
    command: String,
}

pub(crate) fn main(args: &Args) -> Outcome {
    let mut leash = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    leash.set_read_timeout(Some(GLANCE)).map_err(|_| "only `rngauge run --exec` starts this")?;
    // Without it the group is still killed.
    #[cfg(target_os = "linux")]
    let _ = nix::sys::prctl::set_child_subreaper(true);

    let null = File::options().write(true).open("/dev/null")?;
    let leader = shell(LEADER, 0)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let group = pid(&leader);
    let shell = pid(&shell(&args.command, group.as_raw()).stdin(Stdio::null()).spawn()?);
    // The shell must not inherit this.
    SigSet::from_iter([Signal::SIGHUP, Signal::SIGINT, Signal::SIGTERM]).thread_block()?;
    // The output must end when the command closes it.
    dup2_stdout(&null).and_then(|()| dup2_stderr(&null))?;

    let is_waiting = |error: io::Error| {
        matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
    };
    let mut has_leader = true;
    while leash.read(&mut [0]).is_err_and(is_waiting) {
        for change in changes() {
            has_leader &= change.pid() != Some(group) || matches!(change, WaitStatus::Stopped(..));
            if let Some(raw) = raw_status(change).filter(|_| change.pid() == Some(shell)) {
                // If rngauge has gone, the next read says so.
                let _ = leash.write_all(&raw.to_ne_bytes());
            }
        }
    }
    // Once the leader is reaped, the group's number may come to be another's.
    if has_leader {
        let _ = killpg(group, Signal::SIGKILL);
    }
    kill_children();
    Ok(ExitCode::SUCCESS)
}

/// Group 0 is a new one.
fn shell(command: &str, group: i32) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", command]).process_group(group);
    shell
}

fn pid(child: &Child) -> Pid {
    Pid::from_raw(child.id().cast_signed())
}

/// The children that have ended or were stopped since the last call. It reaps those that have ended.
fn changes() -> impl Iterator<Item = WaitStatus> {
    let next = || waitpid(None, Some(WaitPidFlag::WNOHANG | WaitPidFlag::WUNTRACED)).ok();
    std::iter::from_fn(next).take_while(|change| *change != WaitStatus::StillAlive)
}

/// An end, or a stop for using the terminal, as `wait` encodes it. Other stops may be brief.
fn raw_status(change: WaitStatus) -> Option<i32> {
    match change {
        WaitStatus::Exited(_, code) => Some(code << 8),
        WaitStatus::Signaled(_, signal, _) => Some(signal as i32),
        WaitStatus::Stopped(_, signal @ (Signal::SIGTTIN | Signal::SIGTTOU)) => {
            Some((signal as i32) << 8 | 0x7f)
        }
        _ => None,
    }
}

/// Kills and reaps children, whose own children are then adopted, until none is left within reach.
///
/// Only children are sent a signal, since no other process can take the number of one that has not
/// been reaped.
fn kill_children() {
    soon(|| {
        changes().for_each(drop);
        if waitpid(None, Some(WaitPidFlag::WNOHANG)) == Err(Errno::ECHILD) {
            return Some(());
        }
        let family = processes::descendants(Pid::this());
        let children = family.iter().filter(|process| process.parent == Pid::this());
        // A child that has become another user's is out of reach.
        let reached = children.filter(|child| kill(child.id, Signal::SIGKILL).is_ok()).count();
        (reached == 0).then_some(())
    });
}
