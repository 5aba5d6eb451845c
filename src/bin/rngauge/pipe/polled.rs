//! Reading straight into the caller's buffer, once the system says that something has come.

use nix::errno::Errno;
use nix::fcntl::{F_SETPIPE_SZ, fcntl};
use nix::poll::{PollFd, PollFlags, poll};
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsFd;

pub(crate) struct Pipe(File);

impl Pipe {
    pub(crate) fn new(input: impl AsFd) -> io::Result<Self> {
        // The ends of a pipe that holds a mebibyte take turns less often.
        let _ = fcntl(&input, F_SETPIPE_SZ(1 << 20));
        Ok(Self(input.as_fd().try_clone_to_owned()?.into()))
    }

    /// A read, or `None` if nothing came within so many milliseconds.
    pub(crate) fn read_within(
        &mut self,
        buffer: &mut [u8],
        millis: u8,
    ) -> Option<io::Result<usize>> {
        match poll(&mut [PollFd::new(self.0.as_fd(), PollFlags::POLLIN)], millis) {
            Ok(0) | Err(Errno::EINTR) => None,
            Ok(_) => Some(self.0.read(buffer)),
            Err(error) => Some(Err(error.into())),
        }
    }
}
