//! Finding the [grid](super::grid) of floats from the first of them.

use super::decimal::Number;
use super::divisor::divisor;
use super::grid::{
    BLURRED_BITS, BLURRED_SINGLE_BITS, DOUBLE_BITS, Grid, Interval, SINGLE_BITS, Steps,
};
use super::precision::{Point, Precision, lie_on};
use super::printing;
use crate::law::{ChiSquare, Law};
use std::ops::RangeInclusive;

/// The widths of the binary grids that are looked for. A coarser one is a flaw, not a format, and
/// the rounding of a double hides a finer one.
const GRID_BITS: RangeInclusive<u32> = 8..=50;
/// The same for decimal grids.
const GRID_DECIMALS: RangeInclusive<u32> = 3..=14;
/// The divisor of MRG32k3a, which is known so that it shows in rounded digits too.
const MRG32K3A: u64 = 4_294_967_088;
/// A grid shows only if its step is longer than the saved one, by more than an error of rounding.
const DISTINCTLY: f64 = 1.001;
/// A value that was rounded digit by digit has moved by up to 1 + 0.1 + 0.01 half-steps.
const ROUNDED_AGAIN: f64 = 1.11;
/// The relative error of a multiple that was divided, scaled and shifted in double precision.
const ARITHMETIC_ERROR: f64 = 1.25 * f64::EPSILON;
/// Grids with fewer steps than this still show after rounding to single precision.
const SURVIVES_SINGLES: u64 = 1 << 22;
/// The fewest values in which a last bit that never changes is no accident.
const FEWEST_FIXED: usize = 32;
/// The most last bits of a double that may never change: more would make one of the grids above.
const MOST_FIXED: u32 = DOUBLE_BITS - *GRID_BITS.end();
/// A divisor is whole if it is this near to an integer. Otherwise the generator multiplies by a
/// rounded 1/m, and the last bits of m's width are dropped as a single's are.
const WHOLE: f64 = 1e-3;
/// An end with so many significant digits, as 6.2832 has, stands for a number with more.
const ROUGH_DIGITS: RangeInclusive<i32> = 4..=14;
/// The bits that are judged between such ends, which hide the grid of any generator.
const ROUGH_BITS: u32 = 20;
/// Stated bits are read off the digits directly if those resolve this many more, and if the bits
/// are no more than scaling leaves of a double.
const SPARE_BITS: i32 = 10;
const MOST_DIRECT_BITS: u32 = DOUBLE_BITS - BLURRED_BITS - 1;
/// The numbers of last bits that are counted: those that rounding to even leaves uneven, and more
/// of doubles that were evidently computed, where a division may have left a pattern.
const ROUNDED_BITS: &[u32] = &[1, 3];
const COMPUTED_BITS: &[u32] = &[1, 3, 6, 10];
/// They are counted over all values, and in bands of them, since a bias may turn with their size.
const BAND_BITS: [u32; 3] = [0, 2, 4];
/// They are uneven if even ones would look so less often than this. It is far above any false-alarm
/// rate that a test is given, so no sample fails for them unnoticed.
const UNEVEN: f64 = 1e-5;
/// The fewest pairs of values that should agree in those bits, for the chi-square law to hold.
const FEWEST_PAIRS: f64 = 5.0;

/// A grid, and what the values gave away of themselves.
pub(super) struct Finding {
    pub(super) grid: Grid,
    /// Whether the grid is coarser than the digits or the type, on the word of the values alone.
    pub(super) is_assumed: bool,
    pub(super) hint: Option<String>,
}

/// The grid of floats that are `stated` to have so many real bits, and whose type holds `room`.
pub(super) fn grid(
    interval: Interval,
    sample: &[Number],
    stated: Option<u32>,
    room: u32,
) -> Finding {
    let (steps, had) = steps(interval, sample, stated);
    let grid = Grid::new(interval, steps);
    match (stated.map(|bits| bits.min(room)), had) {
        (Some(bits), Some(had)) if had < bits => {
            let hint = format!(
                "the values have only {had} bits, and are held to the {bits} that are stated: give \
                 `--bits {had}`, or none, if they are meant to have no more"
            );
            Finding { grid: grid.held_to(bits), is_assumed: false, hint: Some(hint) }
        }
        (Some(_), _) => Finding { grid, is_assumed: false, hint: None },
        (None, _) => match blurred_bits(grid, steps, sample) {
            Some(blurred) => {
                let bits = steps.count().ilog2();
                let hint = format!(
                    "the last bits are uneven, as arithmetic leaves them, so {blurred} were left \
                     out: `--bits {bits}` judges them too"
                );
                let grid = Grid::new(interval, steps.narrowed(Some(bits - blurred)));
                Finding { grid, is_assumed: true, hint: Some(hint) }
            }
            None => Finding { grid, is_assumed: had.is_some_and(|had| had < room), hint: None },
        },
    }
}

/// The steps that a sample shows, and the bits that its values evidently have at most.
fn steps(interval: Interval, sample: &[Number], stated: Option<u32>) -> (Steps, Option<u32>) {
    let error = |number: &Number| number.written.map_or(0.0, |x| 0.5 * 10f64.powi(-x.decimals()));
    let mut points: Vec<Point> =
        sample.iter().map(|number| Point { x: number.x, error: error(number) }).collect();
    let (largest, (printed, is_exact)) =
        (interval.largest(), printing::precision(interval, sample));
    let step_of = |saved: Option<Precision>| saved.map_or(0.0, |saved| saved.step_below(largest));
    let hidden = Precision::hidden_in(&points, largest, step_of(printed));
    if let Some(hidden) = hidden {
        points
            .iter_mut()
            .for_each(|point| point.error = point.error.max(hidden.step(point.x) / 2.0));
    }
    let saved = hidden.or(printed);
    let step = step_of(saved);
    // Rounding to 16 decimals or more shows nowhere.
    let least = step.max(f64::EPSILON * largest) / 2.0;
    let loosen = |&Point { x, error }: &Point| Point { x, error: ROUNDED_AGAIN * error.max(least) };
    let loose: Vec<Point> = points.iter().map(loosen).collect();
    // Some programs, such as bc, cut the digits off.
    let uncut = |&Point { x, error }: &Point| Point { x: x + error.copysign(x), error };
    let uncut: Vec<Point> = points.iter().map(uncut).collect();
    let readings = [(&points, step), (&loose, step), (&uncut, 2.0 * step)];
    let float = [Precision::HALF, Precision::SINGLE].into_iter().find(|float| {
        readings.iter().any(|&(all, step)| step < float.step_below(largest) && float.holds(all))
    });
    let were_singles =
        float.is_none() && readings.iter().any(|(all, _)| were_singles(interval, all));
    let is_single = were_singles || float == Some(Precision::SINGLE);
    let found =
        readings.iter().find_map(|&(all, step)| generators(interval, all, step, float, is_single));
    let bits = stated.or((found.is_none() && has_rough_ends(interval)).then_some(ROUGH_BITS));
    let is_resolved = |bits: u32| {
        bits <= MOST_DIRECT_BITS && interval.width() / step > 2f64.powi(bits as i32 + SPARE_BITS)
    };
    let rounded_to = hidden.map(|_| bits_for(interval.width() / step));
    let (steps, had) = match (found, float, saved, bits) {
        (Some((steps, had)), ..) => (steps, Some(had)),
        // Rounding to even favours half of the multiples of 2⁻²⁴.
        (_, Some(Precision::SINGLE), ..) if interval.is_unit() => {
            (Steps::binary(SINGLE_BITS, SINGLE_BITS - 1), Some(SINGLE_BITS))
        }
        (_, Some(float), ..) => (interval.spread(float), float.bits()),
        _ if were_singles => {
            (Steps::binary(SINGLE_BITS, SINGLE_BITS - BLURRED_SINGLE_BITS), Some(SINGLE_BITS))
        }
        (.., None, _) => doubles(interval, &points),
        _ if is_exact && hidden.is_none() => doubles(interval, &points),
        (.., Some(bits)) if is_resolved(bits) => (Steps::binary(DOUBLE_BITS, bits), rounded_to),
        (.., Some(saved), _) => {
            let bits = bits.or(printing::bits_behind(interval, &points, step));
            (printing::steps(interval, saved, hidden.is_some(), bits), rounded_to)
        }
    };
    (steps.narrowed(bits), had)
}

/// The bits that it takes to tell so many steps apart.
fn bits_for(count: f64) -> u32 {
    (count.round() as u64).saturating_sub(1).max(1).ilog2() + 1
}

fn has_rough_ends(interval: Interval) -> bool {
    let fits = |end: f64, digits| {
        (Precision::Digits(digits).nearest(end) - end).abs() <= f64::EPSILON * end.abs()
    };
    [interval.low, interval.high].into_iter().any(|end| {
        end.fract() != 0.0 && !fits(end, ROUGH_DIGITS.start() - 1) && fits(end, *ROUGH_DIGITS.end())
    })
}

/// The coarsest grid of a generator that the points lie on, and its bits. Its steps are longer
/// than the saved `step`, and no shorter than those of the narrow `float` that held the values. If
/// `is_single`, they went through single precision, before or after they were scaled.
fn generators(
    interval: Interval,
    points: &[Point],
    step: f64,
    float: Option<Precision>,
    is_single: bool,
) -> Option<(Steps, u32)> {
    let binary = GRID_BITS.flat_map(|bits| {
        // C divides by RAND_MAX, and some add one to keep clear of both ends.
        [1 << bits, (1 << bits) - 1, (1 << bits) + 1].map(|of: u64| (of, 1 << bits))
    });
    let others = GRID_DECIMALS.map(|power| 10u64.pow(power)).chain([MRG32K3A]);
    let mut grids: Vec<(u64, u64)> = binary.chain(others.map(|of| (of, of))).collect();
    // Narrow floats lie on every finer binary grid too, but do not fill it.
    let floats = interval.width() / float.map_or(0.0, |float| float.step_below(interval.largest()));
    // Nor do those that were shifted towards zero, which keep the steps that they had near 1.
    let floats = if is_single { floats.min(f64::from(1 << SINGLE_BITS)) } else { floats };
    grids.retain(|&(of, modulus)| {
        modulus as f64 <= floats && DISTINCTLY * step < interval.width() / of as f64
    });
    grids.sort_by_key(|&(_, modulus)| modulus);
    let offset = if interval.is_unit() { 0.0 } else { interval.largest() };
    let (of, modulus) = grids.into_iter().find(|&(of, _)| {
        let (of, is_rounded) = (of as f64, is_single && of < SURVIVES_SINGLES);
        let relative = if is_rounded { f32::EPSILON.into() } else { ARITHMETIC_ERROR };
        let nearest = |x| interval.low + (interval.unit(x) * of).round() / of * interval.width();
        let slack = |x: f64| relative * x.abs().max(offset);
        lie_on(points, slack, |x| (nearest(x), interval.width() / of))
    })?;
    // Midpoints, (k + ½)/2ⁿ, are all odd multiples. Sums that were rounded favour even ones.
    let is_odd = |point: &Point| (interval.unit(point.x) * of as f64).round() as u64 % 2 == 1;
    let are_midpoints = points.len() >= FEWEST_FIXED && points.iter().all(is_odd);
    let fills_floats = modulus as f64 == floats;
    let are_sums = fills_floats && (interval.low > 0.0 || interval.high < 0.0);
    let dropped = u32::from(of.is_power_of_two() && (are_midpoints || are_sums));
    let steps = Steps::Multiples { of, dropped, modulus: modulus >> dropped };
    // Sums have as many bits as their type, of which the interval takes some.
    let had = float.filter(|_| are_sums).and_then(Precision::bits);
    Some((steps, had.unwrap_or(bits_for(steps.count() as f64))))
}

/// Whether the points were singles from 0 to 1, which were then scaled in double precision.
fn were_singles(interval: Interval, points: &[Point]) -> bool {
    let blur = 2.0 * f64::EPSILON * interval.largest();
    let unscaled = |point: &Point| Point {
        x: interval.unit(point.x),
        error: (point.error + blur) / interval.width(),
    };
    !interval.is_unit() && Precision::SINGLE.holds(&points.iter().map(unscaled).collect::<Vec<_>>())
}

/// All the binary places in which doubles vary, and their number if that is less than a double's.
fn doubles(interval: Interval, points: &[Point]) -> (Steps, Option<u32>) {
    // The multiples of a step that no list foresaw fill the leading places only.
    if let Some(of) = divisor(points.iter().map(|point| interval.unit(point.x))) {
        let steps = match of.round() as u64 {
            whole if (of - of.round()).abs() < WHOLE => {
                Steps::Multiples { of: whole, dropped: 0, modulus: whole }
            }
            _ => Steps::binary(DOUBLE_BITS, (of as u64).ilog2() - BLURRED_SINGLE_BITS),
        };
        return (steps, Some(bits_for(of)));
    } else if !interval.is_unit() {
        return (Steps::binary(DOUBLE_BITS, interval.scaled_bits()), None);
    }
    let places = |point: &Point| (point.x * (1u64 << DOUBLE_BITS) as f64).round() as u64;
    let varying = points.iter().fold(0, |bits, point| bits | places(point) ^ places(&points[0]));
    let fixed = if points.len() < FEWEST_FIXED { 0 } else { varying.trailing_zeros() };
    let bits = DOUBLE_BITS - fixed.min(MOST_FIXED);
    (Steps::binary(DOUBLE_BITS, bits), (bits < DOUBLE_BITS).then_some(bits))
}

/// The bits to drop of floats that are judged to their last place, if that is uneven. Such values
/// were computed, as by a distribution function, and not drawn.
fn blurred_bits(grid: Grid, steps: Steps, sample: &[Number]) -> Option<u32> {
    let Steps::Multiples { of, modulus, .. } = steps else { return None };
    let bits = modulus.ilog2();
    let blurred = match of {
        _ if of == 1 << DOUBLE_BITS && bits >= DOUBLE_BITS - MOST_FIXED => BLURRED_BITS,
        _ if of == 1 << SINGLE_BITS && bits >= SINGLE_BITS - 1 => BLURRED_SINGLE_BITS,
        _ => return None,
    };
    let draws: Vec<u64> = sample.iter().filter_map(|&number| grid.draw(number, 0)).collect();
    let is_uneven = |band_bits: u32, last_bits: u32| {
        let mut counts = vec![0usize; 1 << (band_bits + last_bits)];
        for draw in &draws {
            let (band, last) = (draw >> (bits - band_bits), draw % (1 << last_bits));
            counts[(band << last_bits | last) as usize] += 1;
        }
        let (mut statistic, mut degrees) = (0.0, 0.0);
        for band in counts.chunks(1 << last_bits) {
            let total = band.iter().sum::<usize>() as f64;
            let expected = total / band.len() as f64;
            if total * expected / 2.0 >= FEWEST_PAIRS {
                let square = |&count: &usize| (count as f64 - expected).powi(2) / expected;
                statistic += band.iter().map(square).sum::<f64>();
                degrees += band.len() as f64 - 1.0;
            }
        }
        ChiSquare::new(degrees).is_ok_and(|law| law.tails(statistic).right() < UNEVEN)
    };
    // A generator's doubles are whole multiples, even near 0 where finer ones exist.
    let is_finer = |number: &Number| number.x * of as f64 != (number.x * of as f64) as i64 as f64;
    let were_computed = blurred == BLURRED_BITS && sample.iter().any(is_finer);
    let lasts = if were_computed { COMPUTED_BITS } else { ROUNDED_BITS };
    let is_found = |&last: &u32| BAND_BITS.into_iter().any(|band| is_uneven(band, last));
    lasts.iter().any(is_found).then_some(blurred)
}
