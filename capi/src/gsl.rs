//! GSL's generators as sources, and ours as GSL's.
//!
//! GSL's two structures are all that is needed, so nothing here links to it. `rngauge_gsl.h`
//! checks their layout when it is compiled.

use crate::boundary::{State, attempt, given};
use crate::callback::returned;
use crate::source::{SourceHandle, calling, of_range, of_u32};
use rngauge::generators::{Doubles, Mt19937, Xor4096x32, Xor4096x64};
use rngauge::rand_core::{Rng, SeedableRng};
use std::ffi::{CStr, c_char, c_ulong};

/// `gsl_rng_type`.
#[repr(C)]
struct Kind {
    name: *const c_char,
    max: c_ulong,
    min: c_ulong,
    size: usize,
    set: extern "C" fn(State, c_ulong),
    get: extern "C" fn(State) -> c_ulong,
    get_double: extern "C" fn(State) -> f64,
}

// SAFETY: its one pointer is to a constant string.
unsafe impl Sync for Kind {}

/// `gsl_rng`.
#[repr(C)]
struct GslRng {
    kind: Option<&'static Kind>,
    state: State,
}

#[unsafe(no_mangle)]
#[allow(clippy::useless_conversion, reason = "a long may have 32 bits")]
extern "C" fn rngauge_source_gsl(rng: *mut GslRng) -> Option<Box<SourceHandle>> {
    calling(State(rng.cast()), |owner| {
        // SAFETY: the header asks for a generator that outlives the source.
        let rng = given("gsl_rng", unsafe { rng.as_ref() })?;
        let (kind, state) = (given("type of the gsl_rng", rng.kind)?, rng.state);
        let next = move || {
            let _keeps_it_alive = &owner;
            u64::from(returned((kind.get)(state)))
        };
        let source = match (kind.min.into(), kind.max.into()) {
            (0, 0xffff_ffff) => of_u32(move || next() as u32),
            range => of_range(range, next)?,
        };
        // SAFETY: a name is null or a string.
        let name = (!kind.name.is_null()).then(|| unsafe { CStr::from_ptr(kind.name) });
        Ok(name.map(CStr::to_string_lossy).into_iter().fold(source, rngauge::Source::labelled))
    })
}

/// GSL's view of the generator `R`, whose outputs have `BITS` bits: 32 or 64.
///
/// GSL clones and saves a state by copying its bytes, which these generators allow.
#[allow(clippy::useless_conversion, reason = "a long may have 32 bits")]
const fn kind<R: Rng + SeedableRng, const BITS: u32>(name: &'static CStr) -> Kind {
    extern "C" fn set<R: SeedableRng>(state: State, seed: c_ulong) {
        // SAFETY: GSL has allocated `size` bytes, aligned for any type.
        unsafe { state.0.cast::<R>().write(R::seed_from_u64(seed.into())) }
    }

    fn with<R, T>(state: State, body: impl FnOnce(&mut R) -> T) -> Option<T> {
        // SAFETY: `set` has written an `R` there, which is integers only.
        attempt(|| Ok(body(unsafe { &mut *state.0.cast() }))).ok()
    }

    extern "C" fn get<R: Rng, const BITS: u32>(state: State) -> c_ulong {
        let word = |rng: &mut R| if BITS == 32 { rng.next_u32().into() } else { rng.next_u64() };
        with(state, word).unwrap_or(0) as c_ulong
    }

    extern "C" fn get_double<R: Rng, const BITS: u32>(state: State) -> f64 {
        let double = |rng: &mut R| Doubles::with_bits(rng, BITS.min(53)).ok()?.next();
        with(state, double).flatten().unwrap_or(f64::NAN)
    }

    Kind {
        name: name.as_ptr(),
        max: (u64::MAX >> (64 - BITS)) as c_ulong,
        min: 0,
        size: size_of::<R>(),
        set: set::<R>,
        get: get::<R, BITS>,
        get_double: get_double::<R, BITS>,
    }
}

#[unsafe(export_name = "rngauge_gsl_mt19937")]
static MT19937: &Kind = &kind::<Mt19937, 32>(c"rngauge-mt19937");

#[unsafe(export_name = "rngauge_gsl_xor4096")]
static XOR4096: &Kind = &kind::<Xor4096x32, 32>(c"xor4096-32");

#[unsafe(export_name = "rngauge_gsl_xor4096_64")]
static XOR4096_64: &Kind = &if c_ulong::BITS == 64 {
    kind::<Xor4096x64, 64>(c"xor4096-64")
} else {
    kind::<Xor4096x64, 32>(c"xor4096-64")
};
