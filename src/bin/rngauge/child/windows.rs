//! A command under `cmd.exe`.

use std::io;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};

pub(super) struct Job {
    pub(super) process: Child,
}

impl Job {
    pub(super) fn start(command: &str) -> io::Result<Self> {
        // `arg` would quote for the C runtime's parser, which `cmd` does not use. With `/S` it drops
        // the outer quotes, and takes the rest as typed.
        let process = Command::new("cmd")
            .args(["/S", "/C"])
            .raw_arg(format!("\"{command}\""))
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        Ok(Self { process })
    }

    /// The exit status of the shell, once it has one.
    pub(super) fn status(&mut self) -> Option<ExitStatus> {
        self.process.try_wait().ok().flatten()
    }

    /// Windows stops no program for using the console.
    pub(super) fn is_stopped(&mut self) -> bool {
        false
    }

    /// Kills the shell and its descendants. What has outlived its parent ends at its next write.
    pub(super) fn kill(&mut self) {
        if self.status().is_none() {
            let id = self.process.id().to_string();
            let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &id]).output();
            let _ = self.process.kill();
            let _ = self.process.wait();
        }
    }
}
