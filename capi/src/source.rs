//! `rngauge_source`.

use crate::boundary::{Next, Release, State, Text, Words, create, given, made, status};
use crate::callback::{forget_error, returned};
use rngauge::{Error, FileFormat, FileOptions, Half, Source};
use std::cell::Cell;
use std::ffi::c_int;
use std::io::{self, Read};
use std::rc::{Rc, Weak};

pub(crate) struct SourceHandle {
    /// An error once an adaptor has refused the source, or its callback has failed.
    pub(crate) source: Result<Source<'static>, Error>,
    owner: Weak<Owner>,
}

/// The state of a callback, and what frees it when the source lets go of it.
pub(crate) struct Owner {
    pub(crate) state: State,
    release: Cell<Release>,
}

impl Drop for Owner {
    fn drop(&mut self) {
        if let Some(release) = self.release.get() {
            release(self.state);
        }
    }
}

/// The handle of a source that calls back with `state`.
pub(crate) fn calling(
    state: State,
    build: impl FnOnce(Rc<Owner>) -> Result<Source<'static>, Error>,
) -> Option<Box<SourceHandle>> {
    forget_error();
    let owner = Rc::new(Owner { state, release: Cell::new(None) });
    create(|| Ok(SourceHandle { owner: Rc::downgrade(&owner), source: Ok(build(owner)?) }))
}

/// A callback as a closure, which keeps its state alive.
fn closure<T>(next: Next<T>, owner: Rc<Owner>) -> Result<impl FnMut() -> T, Error> {
    let next = given("next", next)?;
    Ok(move || returned(next(owner.state)))
}

/// Whole 32-bit words, in the order in which a Rust generator joins them.
pub(crate) fn of_u32(mut next: impl FnMut() -> u32 + 'static) -> Source<'static> {
    Source::from_rng(Words(move || u64::from(next()) | u64::from(next()) << 32))
}

/// Integers from `min` to `max`.
pub(crate) fn of_range(
    (min, max): (u64, u64),
    mut next: impl FnMut() -> u64 + 'static,
) -> Result<Source<'static>, Error> {
    if min >= max {
        return Err(Error::invalid_parameter("range", format!("{min} is not below {max}")));
    }
    match (max - min).checked_add(1) {
        None => Ok(Source::from_rng(Words(next))),
        Some(modulus) if min == 0 => Source::from_modulus(modulus, next),
        Some(modulus) => {
            Source::from_modulus(modulus, move || i128::from(next()) - i128::from(min))
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_u64(next: Next<u64>, state: State) -> Option<Box<SourceHandle>> {
    calling(state, |owner| Ok(Source::from_rng(Words(closure(next, owner)?))))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_u32(next: Next<u32>, state: State) -> Option<Box<SourceHandle>> {
    calling(state, |owner| closure(next, owner).map(of_u32))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_bits(
    bits: u32,
    next: Next<u64>,
    state: State,
) -> Option<Box<SourceHandle>> {
    calling(state, |owner| Source::from_bits(bits, closure(next, owner)?))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_range(
    min: u64,
    max: u64,
    next: Next<u64>,
    state: State,
) -> Option<Box<SourceHandle>> {
    calling(state, |owner| of_range((min, max), closure(next, owner)?))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_double(
    bits: u32,
    next: Next<f64>,
    state: State,
) -> Option<Box<SourceHandle>> {
    calling(state, |owner| {
        let next = closure(next, owner)?;
        if bits > 0 { Source::from_floats(bits, next) } else { of_any_doubles(next) }
    })
}

/// Doubles in [0, 1), at the resolution or with the divisor that the reader of files finds.
fn of_any_doubles(mut next: impl FnMut() -> f64 + 'static) -> Result<Source<'static>, Error> {
    FileOptions::new().format(FileFormat::F64).read(Blocks::new(move |words: &mut [u64]| {
        words.fill_with(|| next().to_bits().to_le());
        Ok(size_of_val(words))
    }))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_buffer(
    fill: Option<extern "C" fn(State, *mut u64, usize) -> usize>,
    state: State,
) -> Option<Box<SourceHandle>> {
    calling(state, |owner| {
        let fill = given("fill", fill)?;
        Ok(Source::from_reader(Blocks::new(move |words: &mut [u64]| {
            let size = size_of_val(words);
            match returned(fill(owner.state, words.as_mut_ptr(), size)) {
                written if written <= size => Ok(written),
                written => Err(Error::invalid_input(format!(
                    "`fill` was asked for {size} bytes, and returned {}",
                    written.cast_signed()
                ))),
            }
        })))
    })
}

/// A reader on a function that fills whole words and returns the bytes written, of which too few
/// mean the end.
struct Blocks<F> {
    fill: F,
    has_ended: bool,
    /// What is left of a word that was wanted in part.
    spare: Vec<u8>,
}

impl<F: FnMut(&mut [u64]) -> Result<usize, Error>> Blocks<F> {
    fn new(fill: F) -> Self {
        Self { fill, has_ended: false, spare: Vec::new() }
    }

    fn fill(&mut self, words: &mut [u64]) -> io::Result<usize> {
        let written =
            if self.has_ended { 0 } else { (self.fill)(words).map_err(io::Error::other)? };
        self.has_ended = written < size_of_val(words);
        Ok(written)
    }
}

impl<F: FnMut(&mut [u64]) -> Result<usize, Error>> Read for Blocks<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.spare.is_empty() {
            // SAFETY: any eight bytes are a `u64`, and any `u64` is eight bytes.
            if let ([], words @ [_, ..], _) = unsafe { buffer.align_to_mut() } {
                return self.fill(words);
            }
            let mut word = [0];
            let written = self.fill(&mut word)?;
            self.spare.extend(&word[0].to_ne_bytes()[..written]);
        }
        let count = self.spare.as_slice().read(buffer)?;
        self.spare.drain(..count);
        Ok(count)
    }
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_bytes(data: *const u8, size: usize) -> Option<Box<SourceHandle>> {
    create(|| {
        given("data", (!data.is_null()).then_some(()))?;
        // SAFETY: the header asks for `size` bytes that outlive the source.
        let bytes = unsafe { std::slice::from_raw_parts(data, size) };
        Ok(SourceHandle { source: Ok(Source::from_bytes(bytes)), owner: Weak::new() })
    })
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_file(path: Text) -> Option<Box<SourceHandle>> {
    create(|| {
        let source = FileOptions::new().open(path.path("path")?)?;
        Ok(SourceHandle { source: Ok(source), owner: Weak::new() })
    })
}

/// Replaces a source with what `adaptor` makes of it.
fn adapt(
    handle: Option<&mut SourceHandle>,
    adaptor: impl FnOnce(Source<'static>) -> Result<Source<'static>, Error>,
) -> c_int {
    status(|| {
        let source = &mut made("source", handle)?.source;
        *source = std::mem::replace(source, Err(Error::Cancelled)).and_then(adaptor);
        source.as_ref().map(drop).map_err(Error::clone)
    })
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_label(source: Option<&mut SourceHandle>, label: Text) -> c_int {
    adapt(source, |source| Ok(source.labelled(label.read("label")?)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_limit(source: Option<&mut SourceHandle>, bytes: u64) -> c_int {
    adapt(source, |source| Ok(source.take(bytes)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_half(source: Option<&mut SourceHandle>, half: c_int) -> c_int {
    adapt(source, |source| match half {
        0 => source.half(Half::Both),
        1 => source.half(Half::High),
        2 => source.half(Half::Low),
        _ => Err(Error::invalid_parameter("half", format!("{half} is no RNGAUGE_HALF_ constant"))),
    })
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_reverse_bits(source: Option<&mut SourceHandle>) -> c_int {
    adapt(source, Source::reverse_bits)
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_own(source: Option<&mut SourceHandle>, release: Release) -> c_int {
    status(|| {
        let handle = made("source", source)?;
        handle.source.as_ref().map_err(Error::clone)?;
        let stateless = || Error::invalid_parameter("source", "it has no state to own");
        handle.owner.upgrade().ok_or_else(stateless)?.release.set(Some(given("release", release)?));
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_source_free(_: Option<Box<SourceHandle>>) {}
