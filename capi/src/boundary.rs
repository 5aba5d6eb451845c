//! What crosses between C and Rust: strings, callbacks and errors, but no panic.

use rngauge::Error;
use rngauge::rand_core::{TryRng, utils};
use std::borrow::Cow;
use std::cell::RefCell;
use std::convert::Infallible;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

/// `RNGAUGE_ERROR`: the command's exit status for bad usage or input.
pub(crate) const ERROR: c_int = 2;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Keeps an error for `rngauge_last_error`.
pub(crate) fn remember(error: &Error) {
    // A thread that is ending has nobody left to ask.
    let _ = LAST_ERROR.try_with(|message| message.replace(c_string(error.to_string())));
}

/// Runs the body of an exported function. A panic becomes an error, as does a
/// [callback's signal](crate::callback), and any error is remembered.
#[inline]
pub(crate) fn attempt<T>(body: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        if let Some(signalled) = panic.downcast_ref::<Error>() {
            return Err(signalled.clone());
        }
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(std::io::Error::other(format!("internal error: {text}")).into())
    });
    outcome.inspect_err(remember)
}

/// As [`attempt`], for a function that returns a new object, or null.
pub(crate) fn create<T>(body: impl FnOnce() -> Result<T, Error>) -> Option<Box<T>> {
    attempt(body).ok().map(Box::new)
}

/// As [`attempt`], for a function that returns 0 or `RNGAUGE_ERROR`.
pub(crate) fn status(body: impl FnOnce() -> Result<(), Error>) -> c_int {
    attempt(body).map_or(ERROR, |()| 0)
}

/// The argument called `name`, unless it is null.
#[inline]
pub(crate) fn given<T>(name: &str, pointer: Option<T>) -> Result<T, Error> {
    pointer.ok_or_else(|| Error::invalid_parameter(name, "it is a null pointer"))
}

/// As [`given`], for an object that is most likely null because its constructor failed.
pub(crate) fn made<T>(name: &str, pointer: Option<T>) -> Result<T, Error> {
    const NULL: &str = "it is a null pointer";
    pointer.ok_or_else(|| {
        let last = LAST_ERROR.try_with(|last| last.borrow().to_string_lossy().into_owned());
        let last = last.unwrap_or_default();
        // Each further call with the same null pointer keeps the first cause.
        let reason = match last.rsplit("the last error was: ").next() {
            None | Some("") => NULL.into(),
            Some(cause) => format!("{NULL}, and the last error was: {cause}"),
        };
        Error::invalid_parameter(name, reason)
    })
}

pub(crate) fn c_string(text: String) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// A `const char *` argument.
#[repr(transparent)]
pub(crate) struct Text(*const c_char);

impl Text {
    fn bytes(&self, name: &str) -> Result<&[u8], Error> {
        // SAFETY: only C makes a `Text`, from null or a string that outlives the call.
        given(name, (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) }.to_bytes()))
    }

    pub(crate) fn read(&self, name: &str) -> Result<Cow<'_, str>, Error> {
        self.bytes(name).map(String::from_utf8_lossy)
    }

    pub(crate) fn path(&self, name: &str) -> Result<PathBuf, Error> {
        #[cfg(unix)]
        let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(self.bytes(name)?);
        #[cfg(not(unix))]
        let path = self.read(name)?.into_owned();
        Ok(path.into())
    }
}

/// A `void *` that is only handed back to the caller's own functions.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct State(pub(crate) *mut c_void);

// SAFETY: the header says which callbacks are called on other threads.
unsafe impl Send for State {}
// SAFETY: as for `Send`.
unsafe impl Sync for State {}

/// A callback that gives the next value.
pub(crate) type Next<T> = Option<extern "C" fn(State) -> T>;
/// A callback that frees a state.
pub(crate) type Release = Option<extern "C" fn(State)>;

/// A closure that gives 64-bit words, as a generator.
pub(crate) struct Words<F>(pub(crate) F);

impl<F: FnMut() -> u64> TryRng for Words<F> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.0)() as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok((self.0)())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}
