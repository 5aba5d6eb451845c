//! What a float is worth.
//!
//! Floats have no more bits than their generator gave them, and no more than were saved. So each
//! is taken back to the coarser of two grids: the generator's multiples of 1/m, where the digits
//! show them, or else the numbers that rounding left. Rounding gives each end of the interval half
//! a step, so the two ends count as one value.
//!
//! Where the steps are unequal, or do not divide the interval, a value is *spread*: a hash picks a
//! point among those that are rounded to it. Rounded uniform numbers thus become uniform again.

use super::Number;
use super::divisor::divisor;
use super::precision::{EVIDENCE, Point, Precision, decade, lie_on};
use crate::kernel::mix::derive;
use crate::source::{Format, Legend, to_unit};
use std::fmt;

/// A coarser binary grid than this is a flaw, not a format.
const LEAST_BITS: u32 = 8;
/// The finest grid that the rounding of a double leaves visible.
const MOST_BITS: u32 = 50;
/// The bits of a double that are blurred by scaling it, or by spreading it.
const BLURRED_BITS: u32 = 12;
/// The bits that are judged between rough ends, which hide the grid of any generator.
const ROUGH_BITS: u32 = 20;
/// The steps of a grid that one printed step must span for their number to be as good as even.
const SMOOTH: f64 = 16.0;

/// The rule by which the floats of one input become draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Grid {
    low: f64,
    high: f64,
    steps: Steps,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Steps {
    /// A draw is the value rounded to so many decimals, of the `saved` ones if its printing hides
    /// them. The interval starts at the step `first`.
    Decimals { decimals: i32, saved: Option<i32>, first: i64, modulus: u64 },
    /// A draw is the nearest multiple of 1/`of`, less its `dropped` low bits, modulo `modulus`.
    Multiples { of: u64, dropped: u32, modulus: u64 },
    /// A draw is the leading `bits` of a point that is rounded to the value.
    Spread { precision: Precision, bits: u32 },
}

impl Steps {
    /// The `bits` leading binary places of multiples of 2^−`of`.
    fn binary(of: u32, bits: u32) -> Self {
        Self::Multiples { of: 1 << of, dropped: of - bits, modulus: 1 << bits }
    }

    /// The same steps, cut to the stated leading bits where they are binary.
    fn narrowed(self, stated: Option<u32>) -> Self {
        match (self, stated) {
            (Self::Multiples { of, dropped, modulus }, Some(bits)) if modulus.is_power_of_two() => {
                let extra = modulus.ilog2().saturating_sub(bits);
                Self::Multiples { of, dropped: dropped + extra, modulus: modulus >> extra }
            }
            (Self::Spread { precision, bits }, Some(stated)) => {
                Self::Spread { precision, bits: bits.min(stated) }
            }
            _ => self,
        }
    }
}

impl Grid {
    fn over([low, high]: [f64; 2]) -> Self {
        Self { low, high, steps: Steps::binary(1, 1) }
    }

    /// The grid of numbers that are known to have been rounded so.
    pub(super) fn rounded(ends: [f64; 2], precision: Precision) -> Self {
        let grid = Self::over(ends);
        Self { steps: grid.spread(precision), ..grid }
    }

    /// The grid that a sample shows, of floats between `ends` with at most `bits` real bits.
    pub(super) fn of(sample: &[Number], ends: [f64; 2], bits: Option<u32>) -> Self {
        let grid = Self::over(ends);
        let error =
            |number: &Number| number.written.map_or(0.0, |x| 0.5 * 10f64.powi(-x.decimals()));
        let mut points: Vec<Point> =
            sample.iter().map(|number| Point { x: number.x, error: error(number) }).collect();
        let (printed, is_exact) = grid.printed(sample);
        let step_of =
            |saved: Option<Precision>| saved.map_or(0.0, |saved| saved.step_below(grid.largest()));
        let hidden = Precision::hidden_in(&points, grid.largest(), step_of(printed));
        if let Some(hidden) = hidden {
            points
                .iter_mut()
                .for_each(|point| point.error = point.error.max(hidden.step(point.x) / 2.0));
        }
        let saved = hidden.or(printed);
        let step = step_of(saved);
        // A value that was rounded twice may have moved further than its last digit shows.
        // Rounding to 16 decimals or more shows nowhere.
        let least = step.max(f64::EPSILON * grid.largest()) / 2.0;
        let loosen = |&Point { x, error }: &Point| Point { x, error: 1.11 * error.max(least) };
        let loose: Vec<Point> = points.iter().map(loosen).collect();
        // Some programs, such as bc, cut the digits off.
        let uncut = |&Point { x, error }: &Point| Point { x: x + error.copysign(x), error };
        let uncut: Vec<Point> = points.iter().map(uncut).collect();
        let readings = [(&points, step), (&loose, step), (&uncut, 2.0 * step)];
        let float = [Precision::HALF, Precision::SINGLE].into_iter().find(|float| {
            let is_finer = |step| step < float.step_below(grid.largest());
            readings.iter().any(|&(all, step)| is_finer(step) && float.holds(all))
        });
        let were_singles =
            float.is_none() && readings.iter().any(|(all, _)| grid.were_singles(all));
        let is_single = were_singles || float == Some(Precision::SINGLE);
        let found = readings
            .iter()
            .find_map(|&(all, step)| grid.generators_steps(all, step, float, is_single));
        let bits = bits.or((found.is_none() && grid.has_rough_ends()).then_some(ROUGH_BITS));
        let steps = match (found, float, saved, bits) {
            (Some(steps), ..) => steps,
            // Rounding to even favours half of the multiples of 2⁻²⁴.
            (_, Some(Precision::SINGLE), ..) if grid.is_unit() => Steps::binary(24, 23),
            (_, Some(float), ..) => grid.spread(float),
            _ if were_singles => Steps::binary(24, 16),
            (.., None, _) => grid.doubles(&points),
            _ if is_exact && hidden.is_none() => grid.doubles(&points),
            (.., Some(bits @ ..=40)) if grid.width() / step > 2f64.powi(bits as i32 + 10) => {
                Steps::binary(53, bits)
            }
            (.., Some(saved), _) => {
                grid.decimals(saved, hidden.is_some(), bits.or(grid.bits_behind(&points, step)))
            }
        };
        Self { steps: steps.narrowed(bits), ..grid }
    }

    fn width(self) -> f64 {
        self.high - self.low
    }

    fn largest(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    fn is_unit(self) -> bool {
        (self.low, self.high) == (0.0, 1.0)
    }

    /// Whether an end seems to stand for a number with more digits, as 6.2832 does for 2π.
    fn has_rough_ends(self) -> bool {
        let fits = |end: f64, digits| {
            (Precision::Digits(digits).nearest(end) - end).abs() <= f64::EPSILON * end.abs()
        };
        [self.low, self.high]
            .into_iter()
            .any(|end| end.fract() != 0.0 && !fits(end, 3) && fits(end, 14))
    }

    fn unit(self, x: f64) -> f64 {
        (x - self.low) / self.width()
    }

    /// The precision to which a sample was printed, if it was, and whether that loses nothing.
    fn printed(self, sample: &[Number]) -> (Option<Precision>, bool) {
        // With significant digits, the largest values have the fewest decimals. Final zeros are
        // often left out, so the precision is what a quarter of those values reach.
        let largest = sample.iter().fold(0.0, |largest, number| number.x.abs().max(largest));
        let top = decade(self.largest().min(largest) * (1.0 - 1e-9));
        let large = sample.iter().filter(|number| number.x.abs() >= 10f64.powi(top));
        let written = large.filter_map(|number| number.written);
        let zeros = written.clone().filter(|x| x.ends_in_zero()).count();
        let mut places: Vec<i32> = written.map(|x| x.decimals()).collect();
        places.sort_unstable();
        let reached = |percent: usize| places.get(places.len() * (100 - percent) / 100).copied();
        let is_text = sample.iter().any(|number| number.written.is_some());
        let mut usual = reached(25).unwrap_or(6);
        // Where they are kept, a shorter value was rounded further, as R does column by column.
        if 40 * zeros > places.len() {
            let mut near = places.iter().filter(|&&places| places >= usual - 3);
            usual = near.nth(places.len() / 1000).copied().unwrap_or(usual);
        }
        let precision = match usual.clamp(-280, 280) {
            decimals @ 0.. => Precision::Decimals(decimals),
            decimals => Precision::Digits((decimals + top + 1).max(1)),
        };
        // Only a form that gives every double back ever has 17 digits.
        (is_text.then_some(precision), reached(5).is_some_and(|places| places + top >= 16))
    }

    /// The coarsest grid of a generator that the points lie on. Its steps are longer than the
    /// saved `step`, and no shorter than those of the narrow `float` that held the values. If
    /// `is_single`, they went through single precision, before or after they were scaled.
    fn generators_steps(
        self,
        points: &[Point],
        step: f64,
        float: Option<Precision>,
        is_single: bool,
    ) -> Option<Steps> {
        let binary = (LEAST_BITS..=MOST_BITS).flat_map(|bits| {
            // C divides by RAND_MAX, and some add one to keep clear of both ends.
            [1 << bits, (1 << bits) - 1, (1 << bits) + 1].map(|of: u64| (of, 1 << bits))
        });
        let decimal = (3..=14).map(|power| (10u64.pow(power), 10u64.pow(power)));
        // The divisor of MRG32k3a.
        let mut grids: Vec<(u64, u64)> =
            binary.chain(decimal).chain([(4_294_967_088, 4_294_967_088)]).collect();
        // Narrow floats lie on every finer binary grid too, but do not fill it.
        let float_step = float.map_or(0.0, |float| float.step_below(self.largest()));
        let floats = self.width() / float_step;
        // Nor do those that were shifted towards zero, which keep the steps that they had near 1.
        let floats = if is_single { floats.min(f64::from(1 << 24)) } else { floats };
        grids.retain(|&(of, modulus)| {
            modulus as f64 <= floats && 1.001 * step < self.width() / of as f64
        });
        grids.sort_by_key(|&(_, modulus)| modulus);
        let offset = if self.is_unit() { 0.0 } else { self.largest() };
        let (of, modulus) = grids.into_iter().find(|&(of, _)| {
            let (of, is_rounded) = (of as f64, is_single && of < 1 << 22);
            let relative = if is_rounded { f32::EPSILON.into() } else { 1.25 * f64::EPSILON };
            let nearest = |x| self.low + (self.unit(x) * of).round() / of * self.width();
            let slack = |x: f64| relative * x.abs().max(offset);
            lie_on(points, slack, |x| (nearest(x), self.width() / of))
        })?;
        // Midpoints, (k + ½)/2ⁿ, are all odd multiples. Sums that were rounded favour even ones.
        let is_odd = |point: &Point| (self.unit(point.x) * of as f64).round() as u64 % 2 == 1;
        let are_midpoints = points.len() >= 32 && points.iter().all(is_odd);
        let are_sums = modulus as f64 == floats && (self.low > 0.0 || self.high < 0.0);
        let dropped = u32::from(of.is_power_of_two() && (are_midpoints || are_sums));
        Some(Steps::Multiples { of, dropped, modulus: modulus >> dropped })
    }

    /// Whether the points were singles from 0 to 1, which were then scaled in double precision.
    fn were_singles(self, points: &[Point]) -> bool {
        let blur = 2.0 * f64::EPSILON * self.largest();
        let unscaled = |point: &Point| Point {
            x: self.unit(point.x),
            error: (point.error + blur) / self.width(),
        };
        !self.is_unit() && Precision::SINGLE.holds(&points.iter().map(unscaled).collect::<Vec<_>>())
    }

    /// The bits of a generator that has only a few of its own steps to each saved `step`. Four
    /// decimals of a 15-bit number stand for three multiples or for four, and come as often as that.
    fn bits_behind(self, points: &[Point], step: f64) -> Option<u32> {
        let is_likely = |of: f64| {
            let ratio = of * step / self.width();
            let ln_odds = |point: &Point| {
                let middle = self.unit(point.x) * of;
                (((middle + ratio / 2.0).ceil() - (middle - ratio / 2.0).ceil()) / ratio).ln()
            };
            (1.0..SMOOTH).contains(&ratio) && points.iter().map(ln_odds).sum::<f64>() > EVIDENCE
        };
        // Coarser grids would fit a flaw by chance, and finer ones are allowed for anyway.
        [15, 16]
            .into_iter()
            .find(|bits| is_likely(f64::from(1 << bits)) || is_likely(f64::from((1 << bits) - 1)))
    }

    /// The binary places of a double that are left after scaling it to [0, 1].
    fn scaled_bits(self) -> u32 {
        let blur = ((self.largest() / self.width()) as u64).saturating_add(1).ilog2();
        53u32.saturating_sub(blur + BLURRED_BITS).max(1)
    }

    /// All the binary places in which doubles vary.
    fn doubles(self, points: &[Point]) -> Steps {
        // The multiples of a step that no list foresaw fill the leading places only.
        match divisor(points.iter().map(|point| self.unit(point.x))) {
            Some(of) if (of - of.round()).abs() < 1e-3 => {
                let of = of.round() as u64;
                return Steps::Multiples { of, dropped: 0, modulus: of };
            }
            Some(of) => return Steps::binary(53, (of as u64).ilog2() - 8),
            None => (),
        }
        let places = |point: &Point| (self.unit(point.x) * (1u64 << 53) as f64).round() as u64;
        let varying =
            points.iter().fold(0, |bits, point| bits | places(point) ^ places(&points[0]));
        let fixed = if points.len() < 32 { 0 } else { varying.trailing_zeros().min(3) };
        Steps::binary(53, if self.is_unit() { 53 - fixed } else { self.scaled_bits() })
    }

    /// As many of the saved decimals as no likely generator fills unevenly: seven decimals of a
    /// 24-bit number stand for one multiple of 2⁻²⁴ or for two, and six stand for 16 or 17.
    fn decimals(self, saved: Precision, is_hidden: bool, bits: Option<u32>) -> Steps {
        let Precision::Decimals(most @ 0..=22) = saved else { return self.spread(saved) };
        let count = |decimals: i32| 10f64.powi(decimals) * self.width();
        let is_even = |&decimals: &i32| {
            let spans = |bits: u32| count(decimals) * SMOOTH <= 2f64.powi(bits as i32);
            let ruled_out = |bits: u32| count(decimals) > 2f64.powi(bits as i32);
            let likely = [24, 32].into_iter().all(|bits| spans(bits) || ruled_out(bits));
            likely && spans(48) && bits.is_none_or(spans)
        };
        let decimals = (1..=most).rev().find(is_even).unwrap_or(most.min(1));
        let [first, last] = [self.low, self.high].map(|end| end * 10f64.powi(decimals));
        let is_step = |x: f64| x.abs() < 2f64.powi(50) && (x - x.round()).abs() <= 1e-15 * x.abs();
        let modulus = (last.round() - first.round()) as u64;
        if !is_step(first) || !is_step(last) || modulus < 2 {
            return self.spread(saved);
        }
        let saved = is_hidden.then_some(most);
        Steps::Decimals { decimals, saved, first: first.round() as i64, modulus }
    }

    /// Fewer steps than the values have, so that most equal values stay equal. Many steps get a
    /// wider margin, since the generator behind them may have had hardly more.
    fn spread(self, precision: Precision) -> Steps {
        let count = self.width() / precision.step_below(self.largest());
        let bits = match (count as u64).max(2).ilog2() {
            bits if precision == Precision::SINGLE && bits >= 20 => bits.min(24) - 8,
            bits @ 22.. => bits - 8,
            bits @ 16.. => bits - 4,
            bits @ 6.. => bits - 2,
            bits => bits.min(4),
        };
        Steps::Spread { precision, bits: bits.min(self.scaled_bits()) }
    }

    pub(super) fn format(self) -> Format {
        Format::up_to(match self.steps {
            Steps::Decimals { modulus, .. } | Steps::Multiples { modulus, .. } => modulus - 1,
            Steps::Spread { bits, .. } => (1 << bits) - 1,
        })
    }

    pub(super) fn legend(self) -> Legend {
        Legend::Floats { low: self.low, high: self.high }
    }

    /// The draw of the `index`-th number, unless it lies outside the interval.
    #[inline]
    pub(super) fn draw(self, number: Number, index: u64) -> Option<u64> {
        let Number { x, written } = number;
        // Other ends than 0 and 1 may have been rounded themselves.
        let margin = if self.is_unit() { 0.0 } else { 1e-7 };
        let is_inside = (0.0 - margin..=1.0 + margin).contains(&self.unit(x));
        match self.steps {
            Steps::Multiples { of, dropped, modulus } => is_inside
                .then(|| ((self.unit(x).min(1.0) * of as f64).round() as u64 >> dropped) % modulus),
            Steps::Decimals { decimals, saved, first, modulus } => {
                let step = match saved {
                    Some(saved) => {
                        let ratio = 10i128.pow((saved - decimals) as u32);
                        let fine = (x * 10f64.powi(saved)).round() as i64;
                        (i128::from(fine) + ratio / 2).div_euclid(ratio)
                    }
                    None => written?.scaled(decimals)?,
                };
                is_inside.then(|| (step as i64 - first).rem_euclid(modulus as i64) as u64)
            }
            Steps::Spread { precision, bits } => {
                let [from, to] = precision.cell(x).map(|end| self.unit(end));
                let (from, to) = (from.max(0.0), to.min(1.0));
                let point = from + (to - from) * to_unit(derive(x.to_bits(), index));
                (x.is_finite() && (is_inside || from < to))
                    .then(|| ((point * (1u64 << bits) as f64) as u64).min((1 << bits) - 1))
            }
        }
    }

    /// How finely the values are judged, in words.
    pub(super) fn fineness(self) -> String {
        match self.steps {
            Steps::Decimals { decimals: 1, .. } => "judged to 1 decimal".into(),
            Steps::Decimals { decimals, .. } => format!("judged to {decimals} decimals"),
            Steps::Multiples { of, modulus, .. } if !modulus.is_power_of_two() => {
                format!("judged as multiples of 1/{of}")
            }
            _ => format!("judged to {} bits", self.format().real_bits()),
        }
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "floats from {} to {}, {}", self.low, self.high, self.fineness())
    }
}
