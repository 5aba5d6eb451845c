//! Ctrl-C: the first ends the run with the report so far, and the second ends the process.

use rngauge::Error;
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

/// The exit status that shells give to a process killed by Ctrl-C.
const KILLED: i32 = 130;
/// How long a read waits before it looks for a Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(50);
/// The most bytes in one block of a relay, and the blocks that it has.
const BLOCK: usize = 1 << 18;
const BLOCKS: usize = 4;

static REQUESTED: AtomicBool = AtomicBool::new(false);
/// Whether a relay has answered the request, by ending the input.
static INPUT_ENDED: AtomicBool = AtomicBool::new(false);

/// Starts to listen for Ctrl-C, unless the parent has set it to be ignored, as a shell does for a
/// job in the background.
pub(crate) fn listen() {
    // Where no handler is set, Ctrl-C keeps the meaning that it had.
    let _ = ctrlc::try_set_handler(|| {
        if REQUESTED.swap(true, Relaxed) {
            std::process::exit(KILLED);
        }
        if io::stderr().is_terminal() {
            let _ = std::thread::Builder::new().spawn(explain_delay);
        }
    });
}

/// Says why the process lives on, if it does: a large sort or transform cannot be broken off.
fn explain_delay() {
    std::thread::sleep(Duration::from_secs(1));
    let _ = writeln!(io::stderr(), "\nfinishing a step for the report; Ctrl-C again quits at once");
}

/// Whether the work should stop for a Ctrl-C. It goes on if that ended an input which it was
/// waiting for, since little is then left to judge.
pub(crate) fn requested() -> bool {
    REQUESTED.load(Relaxed) && !INPUT_ENDED.load(Relaxed)
}

/// Makes a pipe hold a mebibyte if it can, so that its ends take turns less often.
#[cfg(target_os = "linux")]
pub(crate) fn widen(pipe: &impl std::os::fd::AsFd) {
    let _ = nix::fcntl::fcntl(pipe, nix::fcntl::F_SETPIPE_SZ(1 << 20));
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn widen<T>(_: &T) {}

/// Reads a pipe or device on a thread of its own, so that Ctrl-C is heard while it is stalled.
pub(crate) struct Relay {
    /// Blocks with the number of their bytes that were read, and the way back for them.
    filled: Receiver<io::Result<(Vec<u8>, usize)>>,
    emptied: Sender<Vec<u8>>,
    current: Vec<u8>,
    unread: Range<usize>,
}

impl Relay {
    pub(crate) fn of_file(file: File) -> io::Result<Self> {
        widen(&file);
        Self::new(file)
    }

    pub(crate) fn of_stdin() -> io::Result<Self> {
        widen(&io::stdin());
        Self::new(io::stdin())
    }

    fn new(mut reader: impl Read + Send + 'static) -> io::Result<Self> {
        let ((sender, filled), (emptied, returned)) = (mpsc::channel(), mpsc::channel());
        std::thread::Builder::new().spawn(move || {
            for mut block in vec![vec![0; BLOCK]; BLOCKS - 1].into_iter().chain(returned) {
                let read = loop {
                    match reader.read(&mut block) {
                        Ok(0) => return,
                        Err(error) if error.kind() == ErrorKind::Interrupted => {}
                        read => break read,
                    }
                };
                if sender.send(read.map(|count| (block, count))).is_err() {
                    return;
                }
            }
        })?;
        Ok(Self { filled, emptied, current: vec![0; BLOCK], unread: 0..0 })
    }
}

impl Read for Relay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty() {
            if INPUT_ENDED.load(Relaxed) {
                return Err(io::Error::other(Error::Cancelled));
            }
            // After a Ctrl-C only what has come already is read, however steadily more would.
            let was_requested = REQUESTED.load(Relaxed);
            match self.filled.recv_timeout(if was_requested { Duration::ZERO } else { PATIENCE }) {
                Ok(read) => {
                    let (block, count) = read?;
                    // The thread has no use for it once the input has ended.
                    let _ = self.emptied.send(std::mem::replace(&mut self.current, block));
                    self.unread = 0..count;
                }
                // The same Ctrl-C ends the writer too, perhaps in the middle of a value.
                Err(_) if REQUESTED.load(Relaxed) => INPUT_ENDED.store(true, Relaxed),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        let count = (&self.current[self.unread.clone()]).read(buffer)?;
        self.unread.start += count;
        Ok(count)
    }
}
