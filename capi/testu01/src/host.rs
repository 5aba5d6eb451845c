//! The C program around the library: its strings, its output, its switches and its end.

use rngauge::Error;
use std::ffi::{CStr, CString, c_char, c_int, c_long, c_void};
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, AtomicU64, Ordering::Relaxed};
use std::thread::{self, Thread};

unsafe extern "C" {
    fn printf(format: *const c_char, ...) -> c_int;
    fn fflush(stream: *mut c_void) -> c_int;
    safe fn clock() -> c_long;
}

/// POSIX fixes it.
const CLOCKS_PER_SEC: f64 = 1e6;

/// Defines `lebool` variables for the program to set.
macro_rules! switches {
    ($($name:ident = $value:literal,)+) => {$(
        #[unsafe(no_mangle)]
        static $name: AtomicI32 = AtomicI32::new($value);
    )+};
}

// Only the first has an effect.
switches! {
    swrite_Basic = 1,
    swrite_Parameters = 0,
    swrite_Collectors = 0,
    swrite_Classes = 0,
    swrite_Counters = 0,
    swrite_Host = 0,
}

/// The bits of a `double`.
#[unsafe(no_mangle)]
static gofw_Suspectp: AtomicU64 = AtomicU64::new(0.001f64.to_bits());

/// Whether each test is to be printed.
pub(crate) fn is_verbose() -> bool {
    swrite_Basic.load(Relaxed) != 0
}

/// A summary lists the p-values within this of 0 or 1.
pub(crate) fn suspect_p() -> f64 {
    f64::from_bits(gofw_Suspectp.load(Relaxed))
}

pub(crate) fn cpu_seconds() -> f64 {
    clock() as f64 / CLOCKS_PER_SEC
}

/// Prints through C's buffer, and so in order with what the program prints. Only the progress
/// of a verbose run is flushed: a quiet program may have turned its output aside for the call.
pub(crate) fn print(text: &str) {
    let text = CString::new(text).unwrap_or_default();
    // SAFETY: the format takes one string, and a null stream stands for all.
    unsafe {
        printf(c"%s".as_ptr(), text.as_ptr());
        if is_verbose() {
            fflush(std::ptr::null_mut());
        }
    }
}

/// Rust never frees the handle of C's main thread, and keeps only a pointer into its middle, which
/// valgrind reports as possibly lost. This keeps one to its start.
fn hold_thread() {
    static FIRST: OnceLock<Thread> = OnceLock::new();
    FIRST.get_or_init(thread::current);
}

/// Runs the body of the exported `function`, which has no way to return an error.
pub(crate) fn or_exit<T>(function: &str, body: impl FnOnce() -> Result<T, Error>) -> T {
    hold_thread();
    let message = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(value)) => return value,
        Ok(Err(error)) => error.to_string(),
        Err(_) => "internal error".into(),
    };
    // With standard error closed, the status is all that is left.
    let _ = writeln!(std::io::stderr(), "error: {function}: {message}");
    std::process::exit(1)
}

/// The argument called `name`, unless it is null.
pub(crate) fn given<T>(name: &str, pointer: Option<T>) -> Result<T, Error> {
    pointer.ok_or_else(|| Error::invalid_parameter(name, "it is a null pointer"))
}

/// A `char *` from C.
#[repr(transparent)]
pub(crate) struct Text(*const c_char);

impl Text {
    pub(crate) fn read(&self) -> Option<&CStr> {
        // SAFETY: a `Text` is null, or a string that outlives it.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) })
    }

    /// # Safety
    ///
    /// The string must outlive the result.
    pub(crate) unsafe fn new(string: &CStr) -> Self {
        Self(string.as_ptr())
    }
}
