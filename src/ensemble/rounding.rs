//! Values that are one up to rounding.
//!
//! A refactoring changes the last digits of a result, and a snapshot drops some. That is nothing to a
//! continuous law, but it moves an atom, and all runs at that atom would seem to have changed.

/// The error of a long computation in doubles, or of a snapshot, relative to the value.
const DOUBLES: f64 = 1e-10;
/// The same for values that all have single precision.
const SINGLES: f64 = 1e-6;
/// The error of a value that was printed with six digits. It is allowed for only as far as it is
/// below [`NEGLIGIBLE`] times the spread.
const PRINTED: f64 = 1e-5;
const NEGLIGIBLE: f64 = 1e-3;
/// What should be 0 comes out as a residue of at most this, relative to the largest value.
const RESIDUE: f64 = 1e-13;
/// Nothing larger is taken for a residue.
const LARGEST_RESIDUE: f64 = 1e-9;
/// A residue is a few units in the last place of larger numbers, so it has at most so many bits.
const RESIDUE_BITS: u32 = 12;

/// How far apart two values of one output may be, and still be equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rounding {
    relative: f64,
    negligible: f64,
    residue: f64,
}

impl Rounding {
    /// That of some samples of one output, each sorted and none empty.
    pub(super) fn of(samples: &[&[f64]]) -> Self {
        let all = || samples.iter().flat_map(|sample| finite(sample));
        if all().all(is_whole) {
            return Self { relative: 0.0, negligible: 0.0, residue: 0.0 };
        }
        // A few short numbers, such as 0.5, fit in a single by nature and not by rounding.
        let are_singles = |sample: &&[f64]| {
            finite(sample).all(|x| has_bits(x, f32::MANTISSA_DIGITS))
                && !finite(sample).all(|x| is_whole(x) || has_bits(x, RESIDUE_BITS))
        };
        let spread = |sample: &&[f64]| {
            let tenth = sample.len() / 10;
            (sample[sample.len() - 1 - tenth] - sample[tenth]).max(0.0)
        };
        let (mut largest, mut largest_tiny, mut are_short) = (0f64, 0f64, true);
        for size in all().map(f64::abs) {
            largest = largest.max(size);
            if size <= LARGEST_RESIDUE {
                largest_tiny = largest_tiny.max(size);
                are_short &= has_bits(size, RESIDUE_BITS);
            }
        }
        Self {
            relative: if samples.iter().any(are_singles) { SINGLES } else { DOUBLES },
            negligible: NEGLIGIBLE * samples.iter().map(spread).fold(f64::INFINITY, f64::min),
            residue: 2.0 * largest_tiny.min(if are_short { 1.0 } else { RESIDUE * largest }),
        }
    }

    /// The distance within which a value equals `x`.
    pub(super) fn reach(&self, x: f64) -> f64 {
        let size = if x.abs() < f64::MAX { x.abs() } else { 0.0 };
        (self.relative * size).max((PRINTED * size).min(self.negligible)).max(self.residue)
    }

    /// Whether the values of a sorted sample are all equal.
    pub(super) fn is_constant(&self, sorted: &[f64]) -> bool {
        sorted[sorted.len() - 1] <= sorted[0] + self.reach(sorted[0])
    }

    /// Whether rounding is all that tells a tenth or more of a sorted sample apart.
    pub(super) fn hides_much(&self, sorted: &[f64]) -> bool {
        let mut tenths = sorted.chunks_exact((sorted.len() / 10).max(10));
        tenths.any(|tenth| tenth[0] < tenth[tenth.len() - 1] && self.is_constant(tenth))
    }
}

/// The values that are numbers. The largest double stands for none, as does infinity.
fn finite(sample: &[f64]) -> impl Iterator<Item = f64> {
    sample.iter().copied().filter(|x| x.abs() < f64::MAX)
}

/// Whether a value is an integer, which a double holds exactly.
pub(super) fn is_whole(x: f64) -> bool {
    x.abs() < (1u64 << f64::MANTISSA_DIGITS) as f64 && x as i64 as f64 == x
}

/// Whether a value has at most so many significant bits, as far as a snapshot's digits tell.
fn has_bits(x: f64, bits: u32) -> bool {
    const BLUR: u64 = 1 << 13;
    let last_place = 1 << (f64::MANTISSA_DIGITS - bits);
    x.to_bits().wrapping_add(BLUR) % last_place <= 2 * BLUR
}
