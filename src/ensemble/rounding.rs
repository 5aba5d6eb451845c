//! Values that are one up to rounding.
//!
//! A refactoring changes the last digits of a result, and a snapshot drops some. That is nothing to a
//! continuous law, but it moves an atom, and all runs at that atom would seem to have changed.
//! The allowance is inferred from the values, so it is kept far below their own spread.

/// The error of a few operations, relative to the value. All but integers are allowed it.
const LAST_PLACES: f64 = 4.0 * f64::EPSILON;
/// The error of a long computation in doubles, and in singles.
const DOUBLES: f64 = 1e-10;
const SINGLES: f64 = 1e-6;
/// The error of a value that was printed with six digits.
const PRINTED: f64 = 1e-5;
/// Those three are allowed for only up to this share of the spread, or of ten times that of any
/// tenth of the runs.
const NEGLIGIBLE: f64 = 1e-3;
/// A tenth of the runs that is no wider than this, relative to its values, is one blurred atom.
const ATOM: f64 = 1e-13;
/// What should be 0 comes out as a residue of at most this, relative to the largest value.
const RESIDUE: f64 = 1e-13;
/// Nothing larger is taken for a residue.
const LARGEST_RESIDUE: f64 = 1e-9;
/// A residue is a few units in the last place of larger numbers, so it has at most so many bits.
const RESIDUE_BITS: u32 = 12;

/// How far apart two values of one output may be, and still be equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rounding {
    /// Errors relative to a value, each with the most that it may come to.
    errors: [(f64, f64); 2],
    /// What any value is allowed.
    least: f64,
}

impl Rounding {
    /// Nothing is excused.
    pub(super) const NONE: Self = Self { errors: [(0.0, 0.0); 2], least: 0.0 };

    /// That of some samples of one output, each sorted.
    pub(super) fn of(samples: &[&[f64]]) -> Self {
        let samples: Vec<&[f64]> = samples.iter().map(|sample| finite(sample)).collect();
        let all = || samples.iter().copied().flatten().copied();
        if all().all(is_whole) {
            return Self::NONE;
        }
        let (computed, atom) = match samples.iter().any(|sample| are_singles(sample)) {
            true => (SINGLES, SINGLES),
            false => (DOUBLES, ATOM),
        };
        let least_of = |measure: &dyn Fn(&[f64]) -> f64| {
            samples.iter().map(|sample| measure(sample)).fold(f64::INFINITY, f64::min)
        };
        let finest = least_of(&|sample| {
            let widths = tenths(sample).map(relative_width).filter(|&width| width > atom);
            (10.0 * NEGLIGIBLE * widths.fold(f64::INFINITY, f64::min)).max(atom)
        });
        // Where nearly all runs are at one atom, the others give the scale.
        let scale = |sample: &[f64]| {
            width(if relative_width(bulk(sample)) > LAST_PLACES { bulk(sample) } else { sample })
        };
        let errors = [(computed, least_of(&scale)), (PRINTED, least_of(&|s| width(bulk(s))))];
        let (mut largest, mut largest_tiny, mut are_short) = (0f64, 0f64, true);
        for size in all().map(f64::abs) {
            largest = largest.max(size);
            if size <= LARGEST_RESIDUE {
                largest_tiny = largest_tiny.max(size);
                are_short &= has_bits(size, RESIDUE_BITS);
            }
        }
        let residue = 2.0 * largest_tiny.min(if are_short { 1.0 } else { RESIDUE * largest });
        Self {
            errors: errors.map(|(error, spread)| (error.min(finest), NEGLIGIBLE * spread)),
            least: residue.max(single_rounding(&samples)).max(conserved(&samples)),
        }
    }

    /// The distance within which a value equals `x`.
    pub(super) fn reach(&self, x: f64) -> f64 {
        let size = if x.abs() < f64::MAX && *self != Self::NONE { x.abs() } else { 0.0 };
        let errors = self.errors.iter().map(|&(error, most)| (error * size).min(most));
        errors.fold(self.least.max(LAST_PLACES * size), f64::max)
    }

    /// Whether the values of a sorted sample are all equal.
    pub(super) fn is_constant(&self, sorted: &[f64]) -> bool {
        sorted[sorted.len() - 1] <= sorted[0] + self.reach(sorted[0])
    }

    /// Whether rounding is all that tells a tenth or more of a sorted sample apart.
    pub(super) fn hides_much(&self, sorted: &[f64]) -> bool {
        tenths(sorted).any(|tenth| width(tenth) > 0.0 && self.is_constant(tenth))
    }
}

/// The sorted values that are numbers. The largest double stands for none, as does infinity.
fn finite(sorted: &[f64]) -> &[f64] {
    &sorted[sorted.partition_point(|&x| x <= -f64::MAX)..sorted.partition_point(|&x| x < f64::MAX)]
}

/// Sorted values without the first tenth and the last.
fn bulk(sorted: &[f64]) -> &[f64] {
    &sorted[sorted.len() / 10..sorted.len() - sorted.len() / 10]
}

fn tenths(sorted: &[f64]) -> impl Iterator<Item = &[f64]> {
    sorted.chunks_exact((sorted.len() / 10).max(10))
}

fn width(sorted: &[f64]) -> f64 {
    if let [first, .., last] = sorted { last - first } else { 0.0 }
}

fn relative_width(sorted: &[f64]) -> f64 {
    width(sorted) / sorted.first().map_or(1.0, |x| x.abs().max(f64::MIN_POSITIVE))
}

/// A few short numbers, such as 0.5, fit in a single by nature and not by rounding.
fn are_singles(sample: &[f64]) -> bool {
    sample.iter().all(|&x| has_bits(x, f32::MANTISSA_DIGITS))
        && !sample.iter().all(|&x| is_whole(x) || has_bits(x, RESIDUE_BITS))
}

/// The width of two samples together if they are one blurred atom, as a conserved total is, or else 0.
fn conserved(samples: &[&[f64]]) -> f64 {
    let &[[a, ..], [b, ..]] = samples else { return 0.0 };
    let greatest = samples.iter().filter_map(|sample| sample.last().copied()).fold(*a, f64::max);
    let ends = [a.min(*b), greatest];
    if relative_width(&ends) <= ATOM { 2.0 * width(&ends) } else { 0.0 }
}

/// How far apart two constants are, if one is the other in single precision, or else 0.
pub(super) fn single_rounding(samples: &[&[f64]]) -> f64 {
    let &[a, b] = samples else { return 0.0 };
    let is_constant = |side: &[f64]| !side.is_empty() && relative_width(side) <= LAST_PLACES;
    let rounds_to = |double: &[f64], single: &[f64]| {
        are_singles(single) && f64::from(double[0] as f32) == single[0]
    };
    let are_one = is_constant(a) && is_constant(b) && (rounds_to(a, b) || rounds_to(b, a));
    if are_one { (a[0] - b[0]).abs() + 2.0 * LAST_PLACES * a[0].abs() } else { 0.0 }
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
