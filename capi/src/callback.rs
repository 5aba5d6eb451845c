//! Errors that a callback signals.
//!
//! A callback must return a value, and the tests take no error from a sampler. So once it has
//! returned, the run is left by unwinding to [`attempt`](crate::boundary::attempt), through Rust's
//! frames alone.

use crate::boundary::Text;
use rngauge::Error;
use std::cell::Cell;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    static SIGNALLED: Cell<Option<Error>> = const { Cell::new(None) };
}

/// Whether any thread has ever signalled. It is quicker to read than a thread's own variable.
static IS_IN_USE: AtomicBool = AtomicBool::new(false);

#[unsafe(no_mangle)]
extern "C" fn rngauge_callback_error(message: Text) {
    let message = message.read("message").unwrap_or("it gave no reason".into());
    let error = Error::from(std::io::Error::other(format!("a callback failed: {message}")));
    IS_IN_USE.store(true, Relaxed);
    // The first error is the cause of any others.
    let _ = SIGNALLED.try_with(|signalled| signalled.set(signalled.take().or(Some(error))));
}

/// Forgets what was signalled while the library was not calling.
pub(crate) fn forget_error() {
    take_error();
}

fn take_error() -> Option<Error> {
    SIGNALLED.try_with(Cell::take).ok().flatten()
}

/// The value that a callback has just returned, unless it signalled an error.
#[inline]
pub(crate) fn returned<T>(value: T) -> T {
    if IS_IN_USE.load(Relaxed) {
        leave_on_error();
    }
    value
}

#[cold]
fn leave_on_error() {
    if let Some(error) = take_error() {
        resume_unwind(Box::new(error));
    }
}
