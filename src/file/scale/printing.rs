//! What the digits of a text say of how its floats were saved.

use super::decimal::Number;
use super::grid::{Interval, SINGLE_BITS, Steps};
use super::precision::{EVIDENCE, JUST_BELOW, MOST_DECADES, Point, Precision, decade};

/// Final zeros are often left out, so the precision is what this percentage of the values reach.
const USUAL_PERCENT: usize = 25;
/// The decimals of `%f`, for a sample with no large value to show its own.
const DEFAULT_DECIMALS: i32 = 6;
/// Final zeros are kept if more than one value in so many has one. Chance gives one in ten.
const ZEROS_KEPT: usize = 40;
/// Where they are kept, a shorter value was rounded further, as R does column by column. That
/// counts if it is at most so many decimals shorter, and more than one value in so many.
const SHORTER_BY: i32 = 3;
const RARELY_SHORTER: usize = 1000;
/// Only a form that gives every double back has 17 digits, and in this percentage of its values.
const EXACT_DIGITS: i32 = 17;
const EXACT_PERCENT: usize = 5;
/// The steps of a grid that one printed step must span for their number to be as good as even.
const SMOOTH: f64 = 16.0;
/// The widths of generators that can show through too few decimals: C's `rand` on Windows, and
/// 16-bit words. Coarser grids would fit a flaw by chance, and finer ones are allowed for anyway.
const NARROW_BITS: [u32; 2] = [15, 16];
/// The usual widths of generators that are allowed for unseen, and the least of any wider one.
const USUAL_BITS: [u32; 2] = [SINGLE_BITS, 32];
const WIDE_BITS: u32 = 48;
/// The largest power of ten that a double holds exactly.
const MOST_DECIMALS: i32 = 22;
/// An end is a whole number of steps if it is within a few last places of one, and small enough
/// for those to be less than a step.
const STEP_TOLERANCE: f64 = 1e-15;
const MOST_STEPS: f64 = (1u64 << 50) as f64;

/// The precision to which a sample was printed, if it was, and whether that loses nothing.
pub(super) fn precision(interval: Interval, sample: &[Number]) -> (Option<Precision>, bool) {
    // With significant digits, the largest values have the fewest decimals.
    let largest = sample.iter().fold(0.0, |largest, number| number.x.abs().max(largest));
    let top = decade(interval.largest().min(largest) * JUST_BELOW);
    let large = sample.iter().filter(|number| number.x.abs() >= 10f64.powi(top));
    let written = large.filter_map(|number| number.written);
    let zeros = written.clone().filter(|x| x.ends_in_zero()).count();
    let mut places: Vec<i32> = written.map(|x| x.decimals()).collect();
    places.sort_unstable();
    let reached = |percent: usize| places.get(places.len() * (100 - percent) / 100).copied();
    let is_text = sample.iter().any(|number| number.written.is_some());
    let mut usual = reached(USUAL_PERCENT).unwrap_or(DEFAULT_DECIMALS);
    if ZEROS_KEPT * zeros > places.len() {
        let mut near = places.iter().filter(|&&places| places >= usual - SHORTER_BY);
        usual = near.nth(places.len() / RARELY_SHORTER).copied().unwrap_or(usual);
    }
    let digits = |decimals: i32| decimals + top + 1;
    let precision = match usual.clamp(-MOST_DECADES, MOST_DECADES) {
        decimals @ 0.. => Precision::Decimals(decimals),
        decimals => Precision::Digits(digits(decimals).max(1)),
    };
    let is_exact = reached(EXACT_PERCENT).is_some_and(|places| digits(places) >= EXACT_DIGITS);
    (is_text.then_some(precision), is_exact)
}

/// The bits of a generator that has only a few of its own steps to each saved `step`. Four
/// decimals of a 15-bit number stand for three multiples or for four, and come as often as that.
pub(super) fn bits_behind(interval: Interval, points: &[Point], step: f64) -> Option<u32> {
    let is_likely = |of: f64| {
        let ratio = of * step / interval.width();
        let ln_odds = |point: &Point| {
            let middle = interval.unit(point.x) * of;
            (((middle + ratio / 2.0).ceil() - (middle - ratio / 2.0).ceil()) / ratio).ln()
        };
        (1.0..SMOOTH).contains(&ratio) && points.iter().map(ln_odds).sum::<f64>() > EVIDENCE
    };
    NARROW_BITS
        .into_iter()
        .find(|bits| is_likely(f64::from(1 << bits)) || is_likely(f64::from((1 << bits) - 1)))
}

/// As many of the `saved` decimals as no likely generator fills unevenly, nor one of `bits` bits:
/// seven decimals of a 24-bit number stand for one multiple of 2⁻²⁴ or for two, and six stand for
/// 16 or 17. If the rounding `is_hidden`, more digits were printed than were saved.
pub(super) fn steps(
    interval: Interval,
    saved: Precision,
    is_hidden: bool,
    bits: Option<u32>,
) -> Steps {
    let Precision::Decimals(most @ 0..=MOST_DECIMALS) = saved else {
        return interval.spread(saved);
    };
    let count = |decimals: i32| 10f64.powi(decimals) * interval.width();
    let is_even = |&decimals: &i32| {
        let spans = |bits: u32| count(decimals) * SMOOTH <= 2f64.powi(bits as i32);
        let ruled_out = |bits: u32| count(decimals) > 2f64.powi(bits as i32);
        let likely = USUAL_BITS.into_iter().all(|bits| spans(bits) || ruled_out(bits));
        likely && spans(WIDE_BITS) && bits.is_none_or(spans)
    };
    let decimals = (1..=most).rev().find(is_even).unwrap_or(most.min(1));
    let [first, last] = [interval.low, interval.high].map(|end| end * 10f64.powi(decimals));
    let is_step =
        |x: f64| x.abs() < MOST_STEPS && (x - x.round()).abs() <= STEP_TOLERANCE * x.abs();
    let modulus = (last.round() - first.round()) as u64;
    if !is_step(first) || !is_step(last) || modulus < 2 {
        return interval.spread(saved);
    }
    let saved = is_hidden.then_some(most);
    Steps::Decimals { decimals, saved, first: first.round() as i64, modulus }
}
