//! Run-time choice of the vector instruction set.

/// The instruction sets for which hot loops are compiled. All give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(dead_code, reason = "each architecture has only some")]
pub(crate) enum Level {
    /// Whatever the compilation target guarantees. On aarch64 that is NEON, with its population counts.
    Portable,
    /// aarch64 with carry-less multiplication.
    Pmull,
    /// x86-64-v3 with carry-less multiplication.
    Avx2,
    /// AVX-512 as on Ice Lake and Zen 4, with vector population counts.
    Avx512,
}

/// Gives a function the instructions of a level. [`detect`] lists the same.
#[cfg(target_arch = "x86_64")]
macro_rules! compiled_for {
    (Avx2, $function:item) => {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,pclmulqdq")]
        $function
    };
    (Avx512, $function:item) => {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,pclmulqdq,gfni,vpclmulqdq")]
        #[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl")]
        #[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512bitalg,avx512vpopcntdq")]
        $function
    };
}
#[cfg(target_arch = "x86_64")]
pub(crate) use compiled_for;

#[cfg(target_arch = "x86_64")]
fn detect() -> Level {
    macro_rules! has {
        ($($feature:tt)+) => { $(is_x86_feature_detected!($feature))&&+ };
    }
    let has_avx512 = has!("gfni" "vpclmulqdq" "avx512f" "avx512bw" "avx512cd" "avx512dq" "avx512vl")
        && has!("avx512vbmi" "avx512vbmi2" "avx512bitalg" "avx512vpopcntdq");
    match has!("avx2" "bmi1" "bmi2" "lzcnt" "popcnt" "pclmulqdq") {
        true if has_avx512 => Level::Avx512,
        true => Level::Avx2,
        false => Level::Portable,
    }
}

#[cfg(target_arch = "aarch64")]
fn detect() -> Level {
    // To Rust, PMULL is part of this feature.
    if std::arch::is_aarch64_feature_detected!("aes") { Level::Pmull } else { Level::Portable }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
fn detect() -> Level {
    Level::Portable
}

/// The highest level that the environment allows, so that one machine can time all of them.
fn cap() -> Level {
    match std::env::var_os("RNGAUGE_SIMD").filter(|name| !name.is_empty()) {
        Some(name) if name == "portable" => Level::Portable,
        Some(name) if name == "avx2" => Level::Avx2,
        Some(name) if name != "avx512" => {
            let warning = format!(
                "rngauge: RNGAUGE_SIMD must be portable, avx2 or avx512, so {name:?} is ignored\n"
            );
            // `eprintln!` would panic on a full disk.
            let _ = std::io::Write::write_all(&mut std::io::stderr(), warning.as_bytes());
            Level::Avx512
        }
        _ => Level::Avx512,
    }
}

/// The best level that this processor supports.
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]
pub(crate) fn level() -> Level {
    static BEST: std::sync::LazyLock<Level> = std::sync::LazyLock::new(|| detect().min(cap()));
    #[cfg(test)]
    return CEILING.get().min(*BEST);
    #[cfg(not(test))]
    *BEST
}

/// Evaluates an expression that is compiled for the best level. A profile shows it as `avx2` or
/// `avx512` within the function that has it.
///
/// Mark the functions that it calls `#[inline(always)]`: only code that is inlined here gets the
/// wider instructions. The compiler must assume that a store may change a variable of the enclosing
/// function, so a loop that stores is best a function of its own, which takes those by value.
#[cfg(target_arch = "x86_64")]
macro_rules! vectorised {
    ($body:expr $(,)?) => {{
        use $crate::kernel::simd::{Level, compiled_for, level};
        compiled_for!(
            Avx2,
            fn avx2<T>(body: impl FnOnce() -> T) -> T {
                body()
            }
        );
        compiled_for!(
            Avx512,
            fn avx512<T>(body: impl FnOnce() -> T) -> T {
                body()
            }
        );
        #[allow(unsafe_code)]
        #[inline(always)]
        fn best<T>(body: impl FnOnce() -> T) -> T {
            match level() {
                // SAFETY: `level` returns a level only if all of its features were detected.
                Level::Avx512 => unsafe { avx512(body) },
                // SAFETY: as above.
                Level::Avx2 => unsafe { avx2(body) },
                Level::Portable | Level::Pmull => body(),
            }
        }
        best(
            #[inline(always)]
            || $body,
        )
    }};
}

/// Elsewhere the baseline has all the vectors that are used.
#[cfg(not(target_arch = "x86_64"))]
macro_rules! vectorised {
    ($body:expr $(,)?) => {{
        #[inline(always)]
        fn baseline<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        baseline(
            #[inline(always)]
            || $body,
        )
    }};
}
pub(crate) use vectorised;

/// Marks a loop whose body is itself one or more vectors. Left alone, the compiler would vectorise
/// across its iterations instead, with slow gathers.
#[inline(always)]
pub(crate) fn vectorise_within() {
    std::hint::black_box(());
}

#[cfg(test)]
thread_local!(static CEILING: std::cell::Cell<Level> = const { std::cell::Cell::new(Level::Avx512) });

/// Computes a value at every level, on this thread, and asserts that all agree.
#[cfg(test)]
pub(crate) fn same_at_every_level<T: PartialEq + std::fmt::Debug>(compute: impl Fn() -> T) -> T {
    let [portable, avx2, avx512] = [Level::Portable, Level::Avx2, Level::Avx512].map(|level| {
        CEILING.set(level);
        compute()
    });
    assert_eq!(portable, avx2, "the AVX2 path differs from the portable one");
    assert_eq!(portable, avx512, "the AVX-512 path differs from the portable one");
    portable
}
