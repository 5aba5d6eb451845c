//! `unif01.h`: generators.

use crate::filter::{Field, Words};
use crate::host::{Text, given, or_exit, print};
use rngauge::rand_core::{TryRng, utils};
use rngauge::{Error, Source};
use std::cell::Cell;
use std::convert::Infallible;
use std::ffi::{CString, c_int, c_long, c_uint, c_ulong, c_void};
use std::ptr::{fn_addr_eq, null_mut};

const TWO_32: f64 = (1u64 << 32) as f64;

type GetU01 = extern "C" fn(*mut c_void, *mut c_void) -> f64;
type GetBits = extern "C" fn(*mut c_void, *mut c_void) -> c_ulong;

/// `unif01_Gen`, which a program may also fill in by itself.
#[repr(C)]
pub(crate) struct Generator {
    state: *mut c_void,
    param: *mut c_void,
    name: Text,
    get_u01: Option<GetU01>,
    get_bits: Option<GetBits>,
    write: Option<extern "C" fn(*mut c_void)>,
}

/// The function behind an external generator.
#[derive(Clone, Copy)]
enum Function {
    Unit(extern "C" fn() -> f64),
    Int(extern "C" fn() -> c_uint),
    Long(extern "C" fn() -> c_ulong),
}

/// An external generator, with what its `param` and `name` point to.
#[repr(C)]
struct External {
    generator: Generator,
    function: Function,
    name: CString,
}

fn function(param: *mut c_void) -> Function {
    // SAFETY: only an `External` has the two functions below, and this is its `param`.
    unsafe { *param.cast() }
}

#[inline(never)]
extern "C" fn external_u01(param: *mut c_void, state: *mut c_void) -> f64 {
    match function(param) {
        Function::Unit(next) => next(),
        _ => external_bits(param, state) as f64 / TWO_32,
    }
}

#[inline(never)]
extern "C" fn external_bits(param: *mut c_void, _: *mut c_void) -> c_ulong {
    match function(param) {
        Function::Unit(next) => (next() * TWO_32) as u32 as c_ulong,
        Function::Int(next) => next() as c_ulong,
        Function::Long(next) => next(),
    }
}

/// The state of an external generator is not known.
extern "C" fn external_write(_: *mut c_void) {}

fn create(name: &Text, function: Option<Function>) -> *mut External {
    let function = or_exit("unif01_CreateExternGen", || given("generator", function));
    let name = name.read().map(CString::from).unwrap_or_default();
    let generator = Generator {
        state: null_mut(),
        param: null_mut(),
        // SAFETY: both end up in one box, and moving a `CString` leaves its bytes in place.
        name: unsafe { Text::new(&name) },
        get_u01: Some(external_u01),
        get_bits: Some(external_bits),
        write: Some(external_write),
    };
    let external = Box::into_raw(Box::new(External { generator, function, name }));
    // SAFETY: it has just been allocated.
    unsafe { (*external).generator.param = (&raw mut (*external).function).cast() };
    external
}

#[unsafe(no_mangle)]
extern "C" fn unif01_CreateExternGen01(
    name: Text,
    next: Option<extern "C" fn() -> f64>,
) -> *mut External {
    create(&name, next.map(Function::Unit))
}

#[unsafe(no_mangle)]
extern "C" fn unif01_CreateExternGenBits(
    name: Text,
    next: Option<extern "C" fn() -> c_uint>,
) -> *mut External {
    create(&name, next.map(Function::Int))
}

#[unsafe(no_mangle)]
extern "C" fn unif01_CreateExternGenBitsL(
    name: Text,
    next: Option<extern "C" fn() -> c_ulong>,
) -> *mut External {
    create(&name, next.map(Function::Long))
}

#[unsafe(no_mangle)]
extern "C" fn unif01_DeleteExternGen01(_: Option<Box<External>>) {}

#[unsafe(no_mangle)]
extern "C" fn unif01_DeleteExternGenBits(_: Option<Box<External>>) {}

#[unsafe(no_mangle)]
extern "C" fn unif01_DeleteExternGenBitsL(_: Option<Box<External>>) {}

#[unsafe(no_mangle)]
extern "C" fn unif01_StripD(generator: Option<&Generator>, r: c_int) -> f64 {
    or_exit("unif01_StripD", || Ok((given("gen", generator)?.units()?() * 2f64.powi(r)).fract()))
}

#[unsafe(no_mangle)]
extern "C" fn unif01_StripL(generator: Option<&Generator>, r: c_int, d: c_long) -> c_long {
    (unif01_StripD(generator, r) * d as f64) as c_long
}

#[unsafe(no_mangle)]
extern "C" fn unif01_StripB(generator: Option<&Generator>, r: c_int, s: c_int) -> c_ulong {
    or_exit("unif01_StripB", || {
        Ok(Field::new(r, s)?.of(given("gen", generator)?.bits()?() as u32).into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn unif01_WriteNameGen(generator: Option<&Generator>) {
    or_exit("unif01_WriteNameGen", || given("gen", generator).map(|g| print(&(g.name() + "\n"))));
}

impl Generator {
    pub(crate) fn name(&self) -> String {
        self.name.read().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The function behind it, if it is an external generator that nobody has altered.
    fn external(&self) -> Option<Function> {
        let is_ours = fn_addr_eq(self.get_u01?, external_u01 as GetU01)
            && fn_addr_eq(self.get_bits?, external_bits as GetBits);
        is_ours.then(|| function(self.param))
    }

    /// The function of a generator from `unif01_CreateExternGenBits`.
    pub(crate) fn word_function(&self) -> Option<extern "C" fn() -> c_uint> {
        if let Function::Int(next) = self.external()? { Some(next) } else { None }
    }

    fn units(&self) -> Result<impl Fn() -> f64, Error> {
        given("GetU01", self.get_u01).map(|get| move || get(self.param, self.state))
    }

    fn bits(&self) -> Result<impl Fn() -> c_ulong, Error> {
        given("GetBits", self.get_bits).map(|get| move || get(self.param, self.state))
    }

    /// Numbers in [0, 1) from whichever function is wanted at the time, or from the only one.
    fn either(&self, wants_bits: impl Fn() -> bool) -> Result<impl Fn() -> f64, Error> {
        given("GetU01", (self.get_u01.is_some() || self.get_bits.is_some()).then_some(()))?;
        Ok(move || match (self.get_u01, self.get_bits) {
            (Some(get), bits) if bits.is_none() || !wants_bits() => {
                below_one(get(self.param, self.state))
            }
            // A long may have more than the 32 bits that are asked for.
            (_, bits) => bits.map_or(0, |get| get(self.param, self.state) as u32) as f64 / TWO_32,
        })
    }

    /// Its words, with none drawn before it is asked for.
    pub(crate) fn one_by_one(&self) -> Result<impl Words, Error> {
        let (external, either) = (self.external(), self.either(|| true)?);
        Ok(move || {
            let unit = match external {
                Some(Function::Int(next)) => return Ok(next()),
                Some(Function::Long(next)) => next() as f64 / TWO_32,
                Some(Function::Unit(next)) => below_one(next()),
                None => either(),
            };
            match unit {
                0.0..1.0 => Ok((unit * TWO_32) as u32),
                _ => Err(Error::invalid_input(format!(
                    "an output, as a fraction, is {unit}: outside [0, 1)"
                ))),
            }
        })
    }

    /// The source for Rabbit, whose tests see 32 bits of a draw.
    pub(crate) fn words<'g>(&'g self, wants_bits: &'g Cell<bool>) -> Result<Source<'g>, Error> {
        match self.external() {
            Some(Function::Int(next)) => Ok(of_words(move || next())),
            Some(Function::Unit(next)) => Source::from_floats(32, move || below_one(next())),
            Some(Function::Long(next)) => Source::from_bits(32, move || next()),
            None => Source::from_floats(32, self.either(|| wants_bits.get())?),
        }
    }

    /// The source for the Crush batteries, some of whose tests see all the bits of a double.
    pub(crate) fn numbers<'g>(&'g self, wants_bits: &'g Cell<bool>) -> Result<Source<'g>, Error> {
        match self.external() {
            Some(Function::Int(_) | Function::Long(_)) => self.words(wants_bits),
            Some(Function::Unit(next)) => Source::from_floats(53, move || below_one(next())),
            None => Source::from_floats(53, self.either(|| wants_bits.get())?),
        }
    }
}

/// Programs that divide by the largest word give 1 now and then, and TestU01 mostly lets them.
#[inline]
fn below_one(unit: f64) -> f64 {
    if unit == 1.0 { unit.next_down() } else { unit }
}

/// Whole 32-bit words, on the fastest way into a source: two at a time.
fn of_words<'a>(next: impl FnMut() -> u32 + 'a) -> Source<'a> {
    struct Pairs<F>(F);

    impl<F: FnMut() -> u32> TryRng for Pairs<F> {
        type Error = Infallible;

        fn try_next_u32(&mut self) -> Result<u32, Infallible> {
            Ok((self.0)())
        }

        #[inline]
        fn try_next_u64(&mut self) -> Result<u64, Infallible> {
            Ok(u64::from((self.0)()) | u64::from((self.0)()) << 32)
        }

        fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
            utils::fill_bytes_via_next_word(bytes, || self.try_next_u32())
        }
    }

    Source::from_rng(Pairs(next))
}
