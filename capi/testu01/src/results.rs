//! P-values in TestU01's convention, and the global arrays that hold them.

use crate::family;
use crate::host::suspect_p;
use rngauge::{Statistic, TestReport};
use std::ffi::{CString, c_char};
use std::sync::atomic::{AtomicI32, AtomicPtr, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// The length of the arrays. A summary has any further statistics too.
const CAPACITY: usize = 4096;

#[unsafe(no_mangle)]
static bbattery_NTests: AtomicI32 = AtomicI32::new(0);
/// The bits of doubles.
#[unsafe(no_mangle)]
static bbattery_pVal: [AtomicU64; CAPACITY] = [const { AtomicU64::new(0) }; CAPACITY];
#[unsafe(no_mangle)]
static bbattery_TestNames: [AtomicPtr<c_char>; CAPACITY] =
    [const { AtomicPtr::new(std::ptr::null_mut()) }; CAPACITY];

/// Every name that has been handed out, once each, so that no pointer to one ever dangles.
static NAMES: Mutex<Vec<CString>> = Mutex::new(Vec::new());

pub(crate) fn clear() {
    bbattery_NTests.store(0, Relaxed);
}

pub(crate) fn add(test: &TestReport) {
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    for (statistic, p_value) in p_values(test) {
        let index = bbattery_NTests.load(Relaxed) as usize;
        if index >= CAPACITY {
            return;
        }
        let name = CString::new(statistic.name()).unwrap_or_default();
        let known = names.iter().position(|known| *known == name).unwrap_or_else(|| {
            names.push(name);
            names.len() - 1
        });
        bbattery_TestNames[index].store(names[known].as_ptr().cast_mut(), Relaxed);
        bbattery_pVal[index].store(p_value.p.to_bits(), Relaxed);
        bbattery_NTests.store(index as i32 + 1, Relaxed);
    }
}

/// A p-value, and its distance from 1 without the loss of digits in a subtraction.
#[derive(Clone, Copy)]
pub(crate) struct PValue {
    pub(crate) p: f64,
    pub(crate) complement: f64,
}

impl PValue {
    pub(crate) fn is_suspect(self) -> bool {
        self.p.min(self.complement) < suspect_p()
    }
}

/// Each statistic with the p-value that TestU01 gives it. `docs/testu01.md` has the rules.
pub(crate) fn p_values(test: &TestReport) -> impl Iterator<Item = (&Statistic, PValue)> {
    let (family, parameters) = family::split(test.name());
    test.statistics().iter().enumerate().map(move |(index, statistic)| {
        let (left, right) = (statistic.tails().left(), statistic.tails().right());
        let is_count = match family {
            "Collision" | "CollisionOver" | "CollisionPermut" | "BirthdaySpacings" => true,
            // Rabbit's is sparse, and counts collisions.
            "MultinomialBitsOver" => statistic.name() == family,
            "ClosePairs" => statistic.name().contains("NJumps"),
            "LongestHeadRun" => index == 1,
            _ => false,
        };
        let is_mirrored = parameters.starts_with("N=1,")
            && (family == "SampleProd" || statistic.name().starts_with("MaxOft AD"));
        let (p, complement) = if is_mirrored {
            (left, right)
        } else if family == "ClosePairsBitMatch" || is_count && left <= right && left < 0.5 {
            (1.0 - left, left)
        } else if is_count && left <= right {
            (0.5, 0.5)
        } else {
            (right, left)
        };
        (statistic, PValue { p, complement })
    })
}
