//! Where rounding may carry the values of two samplers. Sound ones may compute a value differently.
//!
//! Each side has the [`Rounding`] of any other check. There is no law to weigh that against, so what
//! is inferred is capped instead, at about a [`SMALL_MISFIT`]. A larger difference fails.

use crate::check::counts::{float_key, key_float};
use crate::check::rounding::{Rounding, SMALL_MISFIT};

/// Rounding errors of what should be one value take no more values than this: of 0, and of another.
const RESIDUES: usize = 64;
const VARIANTS: usize = 8;
/// The draws on either side of a cut from which the density there is taken.
const NEIGHBOURS: usize = 8;

/// The magnitude that four fifths of some floats stay within.
pub(super) fn typical(keys: impl Iterator<Item = u64>) -> f64 {
    let mut sizes: Vec<f64> = keys.map(|key| key_float(key).abs()).collect();
    let rank = sizes.len() * 4 / 5;
    sizes.select_nth_unstable_by(rank, f64::total_cmp).1.min(f64::MAX)
}

/// What the pilots of both sides show of the rounding of one coordinate.
pub(super) struct Blur {
    /// The values of both sides, sorted.
    values: Vec<f64>,
    /// The rounding of each side, and of the values in `f32` if neither side has only those.
    roundings: Vec<Rounding>,
    /// Whether a side is on a grid that is fine enough to be excused.
    is_fine: [bool; 2],
    /// The most that arithmetic may move a value.
    cap: f64,
    /// Magnitudes up to the floor count as 0, and those from the ceiling up as infinite.
    floor: f64,
    ceiling: f64,
}

impl Blur {
    /// `scale` is the size of any other numbers from which these may have been computed.
    pub(super) fn new(sides: &[Vec<u64>; 2], sorted: &[u64], scale: f64) -> Self {
        let values: Vec<f64> = sorted.iter().map(|&key| key_float(key)).collect();
        let mut roundings: Vec<_> = sides
            .iter()
            .map(|side| Rounding::new(side.iter().map(|&key| key_float(key))))
            .collect();
        let singles = || values.iter().copied().filter(|&x| f64::from(x as f32) == x);
        if !roundings.iter().any(|side| side.is_single) && 3 * singles().count() > values.len() {
            roundings.push(Rounding::new(singles()));
        }
        let distinct = |values: &[f64]| values.chunk_by(|a, b| a == b).count();
        let range = |tenths: usize| {
            values[(values.len() - 1) * (10 - tenths) / 10] - values[values.len() * tenths / 10]
        };
        let spread = if range(1) > 0.0 { range(1) } else { range(0) };
        let blur = Self {
            is_fine: [0, 1].map(|side| roundings[side].commonest_share() <= 1.5 * SMALL_MISFIT),
            cap: if distinct(&values) > VARIANTS { SMALL_MISFIT * spread } else { f64::INFINITY },
            floor: roundings.iter().map(|side| side.floor).fold(0.0, f64::max),
            ceiling: roundings.iter().map(|side| side.ceiling).fold(f64::MAX, f64::min),
            roundings,
            values,
        };
        // What should be 0 comes out as a few units in the last place of larger values.
        let least = blur.arithmetic_error(typical(sorted.iter().copied()).max(scale));
        let tiny: Vec<f64> = blur.values.iter().copied().filter(|x| x.abs() <= least).collect();
        let is_residue =
            distinct(&tiny) <= RESIDUES && tiny.len() >= 2 * distinct(&tiny) && tiny.contains(&0.0);
        let is_small = tiny.len() as f64 <= SMALL_MISFIT * sorted.len() as f64;
        Self {
            floor: if is_residue || is_small { least.max(blur.floor) } else { blur.floor },
            ..blur
        }
    }

    fn arithmetic_error(&self, x: f64) -> f64 {
        self.roundings.iter().map(|side| side.arithmetic_error(x)).fold(0.0, f64::max)
    }

    /// The step near `x` of a fine grid that only one side is on.
    fn step(&self, x: f64) -> f64 {
        let steps = [0, 1].map(|side| self.roundings[side].grid_step(x));
        let is_excused = |&side: &usize| self.is_fine[side] && steps[side] > 1.5 * steps[1 - side];
        (0..2).find(is_excused).map_or(0.0, |side| steps[side])
    }

    /// The furthest double in the direction of `sign` that the coarser type does not tell from `x`.
    fn last_like(&self, x: f64, sign: f64) -> f64 {
        let (x, single) = (sign * x, (sign * x) as f32);
        sign * match x {
            _ if x.abs() <= self.floor => self.floor,
            _ if x >= self.ceiling => f64::INFINITY,
            _ if x <= -self.ceiling => -self.ceiling,
            _ if self.roundings.iter().any(|side| side.is_single) => {
                let middle = f64::from(single).midpoint(single.next_up().into());
                if middle as f32 == single { middle } else { middle.next_down() }
            }
            _ => x,
        }
    }

    /// The first and the last key of a value. No cut should go between them.
    pub(super) fn reach(&self, key: u64) -> [u64; 2] {
        let x = key_float(key);
        let error = if x.is_finite() { self.arithmetic_error(x).min(self.cap) } else { 0.0 };
        [-1.0, 1.0].map(|sign| float_key(self.last_like(x + sign * error, sign)))
    }

    /// About the most probability that rounding carries across a cut.
    pub(super) fn across(&self, cut: u64) -> f64 {
        let (cut, values) = (key_float(cut), &*self.values);
        if !cut.is_finite() {
            return 0.0;
        }
        let (step, rank) = (self.step(cut), |x| values.partition_point(|&value| value < x));
        let error = self.arithmetic_error(cut).min(self.cap) / 2.0 + 1.01 * step;
        let last = (rank(cut) + NEIGHBOURS).min(values.len() - 1);
        let width = values[last] - values[rank(cut).saturating_sub(NEIGHBOURS)];
        let by_density = if width > 0.0 { 4.0 * NEIGHBOURS as f64 * error / width } else { 0.0 };
        let near = rank(cut + error).saturating_sub(rank(cut - error)) as f64;
        let share = (near + by_density.min(NEIGHBOURS as f64)) / values.len() as f64;
        share.min(if step > 0.0 { 1.5 * SMALL_MISFIT } else { SMALL_MISFIT })
    }

    /// What the report should say, if a side is on a grid.
    pub(super) fn note(&self) -> Option<String> {
        let step = self.step(self.values[self.values.len() / 2]);
        (step > 0.0).then(|| {
            format!("one side is rounded to steps of {:?}, which is allowed for", step as f32)
        })
    }
}
