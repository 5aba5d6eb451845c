//! Ctrl-C: the first ends the run with the report so far, and the second ends the process.

use crate::pipe::Pipe;
use rngauge::Error;
use std::io::{self, IsTerminal, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

/// The exit status that shells give to a process killed by Ctrl-C.
const KILLED: i32 = 130;
/// The milliseconds that a read waits before it looks for a Ctrl-C.
const PATIENCE: u8 = 50;

static REQUESTED: AtomicBool = AtomicBool::new(false);
/// Whether a reader has answered the request, by ending the input.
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

/// Reads a pipe or device, and hears Ctrl-C while it is stalled.
pub(crate) struct Interruptible(pub(crate) Pipe);

impl Read for Interruptible {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !INPUT_ENDED.load(Relaxed) {
            // After a Ctrl-C only what has come already is read, however steadily more would.
            let patience = if REQUESTED.load(Relaxed) { 0 } else { PATIENCE };
            match self.0.read_within(buffer, patience) {
                // The same Ctrl-C ends the writer too, perhaps in the middle of a value.
                None | Some(Ok(0)) if REQUESTED.load(Relaxed) => INPUT_ENDED.store(true, Relaxed),
                None => {}
                Some(read) => return read,
            }
        }
        Err(io::Error::other(Error::Cancelled))
    }
}
