//! Which values were possible, and how finely they were saved: the step from numbers to draws.

mod decimal;
mod divisor;
mod grid;
mod lost_digits;
mod precision;
mod range;
mod shape;

pub(super) use decimal::{Decimal, unsigned};
pub(super) use lost_digits::Spelling;
pub(super) use range::Range;
pub(super) use shape::Shape;

use super::FileOptions;
use crate::Error;
use crate::source::{Format, Legend};
use grid::Grid;
use precision::Precision;
use shape::OTHER_LAW;

/// Values that span no more than this share of their room may have been meant to.
pub(super) const NARROW: f64 = 0.8;
/// A range that would leave such gaps less often than this is not the one that was drawn from.
pub(super) const RULED_OUT: f64 = 1e-12;

/// A float, and its digits if it comes from a text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number {
    pub(super) x: f64,
    pub(super) written: Option<Decimal>,
}

/// What the form of an input says of its integers.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Clues {
    pub(super) spelling: Spelling,
    /// The range that a header declares, and that header in words.
    pub(super) declared: Option<(Range, &'static str)>,
    /// All that the notation or the type can hold.
    pub(super) capacity: Option<Range>,
}

/// The rule by which the numbers of one input become draws.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    rule: Rule,
    /// The values in words, as in "integers from 1 to 6".
    pub(super) description: String,
    /// What is wrong with a number that has no draw.
    pub(super) complaint: String,
    /// What to tell a user whose values are about to fail.
    pub(super) hint: Option<String>,
}

#[derive(Clone, Copy, Debug)]
enum Rule {
    Integers(Range),
    /// −1 and 1.
    Signs,
    Floats(Grid),
    /// A draw is the bits of the number itself, as a double.
    Plain,
}

impl Scale {
    /// The scale of numbers that are wanted as they stand.
    pub(super) fn plain() -> Self {
        let (description, complaint) = ("numbers".into(), "is not a finite number".into());
        Self { rule: Rule::Plain, description, complaint, hint: None }
    }

    /// The scale of the integers in a range that was stated, or else `assumed`.
    pub(super) fn of_range(range: Range, is_assumed: bool) -> Self {
        let how = if is_assumed {
            " (assumed from the values; `--range` or `--bits` states it)"
        } else {
            ""
        };
        let complaint =
            format!("lies outside the range, the {range}: give another with `--range` or `--bits`");
        Self {
            rule: Rule::Integers(range),
            description: format!("{range}{how}"),
            complaint,
            hint: None,
        }
    }

    /// The scale of integers, of which `sample` are the first.
    pub(super) fn of_integers(
        mut sample: Vec<i128>,
        clues: Clues,
        options: &FileOptions,
    ) -> Result<Self, Error> {
        let shape = Shape::of(sample.iter().map(|&value| value as f64));
        sample.sort_unstable();
        let signed = sample.get(sample.len() / 10).is_some_and(|&value| value < 0);
        let stated = options.stated_range(signed);
        let are_signs = sample.contains(&-1) && sample.iter().all(|x| x.unsigned_abs() == 1);
        if are_signs && !options.states_ends() && options.bits.is_none_or(|bits| bits == 1) {
            let (description, complaint) =
                ("signs, with -1 as 0".into(), "is neither -1 nor 1".into());
            return Ok(Self { rule: Rule::Signs, description, complaint, hint: None });
        }
        let lost = lost_digits::precision(&sample, clues.spelling);
        if let Some(precision) = lost {
            // Plain digits that a float could hold may be all that the generator gave.
            let is_evident =
                clues.spelling != Spelling::Digits || precision.decimals(1.0).is_some();
            if is_evident || stated.is_none() {
                let range = match stated {
                    Some(range) => range,
                    None => range_of(&inner(&sample, precision), &shape, clues)?.0,
                };
                return if is_evident {
                    Ok(Self::of_rounded(range, precision))
                } else {
                    Err(Error::invalid_input(float_or_flaw(range)))
                };
            }
        }
        let (range, is_assumed) =
            stated.map_or_else(|| range_of(&sample, &shape, clues), |range| Ok((range, false)))?;
        let hint = match lost {
            Some(_) => Some(float_or_flaw(range)),
            None => shape.follows_another_law().then(|| OTHER_LAW.into()),
        };
        Ok(Self { hint, ..Self::of_range(range, is_assumed) })
    }

    /// The scale of integers whose last digits were lost.
    fn of_rounded(range: Range, precision: Precision) -> Self {
        let [low, high] = range.ends();
        let grid = Grid::rounded([low as f64 - 0.5, high as f64 + 0.5], precision);
        let description = format!("{range} that have lost their last digits, {}", grid.fineness());
        Self { rule: Rule::Floats(grid), description, ..Self::of_range(range, false) }
    }

    /// The scale of floats, of which `sample` are the first.
    pub(super) fn of_floats(sample: &[Number], options: &FileOptions) -> Result<Self, Error> {
        let [low, high] = options.ends();
        let grid = Grid::of(sample, [low, high], options.bits);
        let shape = Shape::of(sample.iter().map(|number| number.x));
        let outside = sample.iter().filter(|number| !(low..=high).contains(&number.x)).count();
        let advice = match 50 * outside > sample.len() {
            true if shape.is_uneven(1.5) => format!(
                ", and {OTHER_LAW}. If they are meant to be uniform, give their ends with `--range`"
            ),
            true => format!(": if the values have other ends, give `{}`", shape.range_option()),
            false => ": give other ends with `--range`".into(),
        };
        let [least, greatest] = shape.extremes();
        let share = (greatest - least) / (high - low);
        let is_narrow = share.powf(sample.len() as f64) < RULED_OUT && shape.is_level();
        let narrow = (is_narrow && outside == 0 && !options.states_ends()).then(|| {
            format!(
                "the first values run only from {least} to {greatest}: give `{}` if they are meant to",
                shape.range_option()
            )
        });
        // Values that nearly fill the interval were hardly meant to stop short of it.
        if let Some(narrow) = narrow.as_ref().filter(|_| share <= NARROW) {
            let reason = format!("{narrow}, or `--range 0..1` if they should fill that");
            return Err(Error::invalid_input(reason));
        }
        let hint = shape.follows_another_law().then(|| OTHER_LAW.into()).or(narrow);
        let complaint = format!("lies outside {low} to {high}{advice}");
        Ok(Self { rule: Rule::Floats(grid), description: grid.to_string(), complaint, hint })
    }

    pub(super) fn complaining(self, complaint: String) -> Self {
        Self { complaint, ..self }
    }

    /// The range, if each integer in it is a draw.
    pub(super) fn range(&self) -> Option<Range> {
        if let Rule::Integers(range) = self.rule { Some(range) } else { None }
    }

    pub(super) fn format(&self) -> Format {
        match self.rule {
            Rule::Integers(range) => range.format(),
            Rule::Signs => Format::of_bits(1),
            Rule::Floats(grid) => grid.format(),
            Rule::Plain => Format::of_bits(64),
        }
    }

    pub(super) fn legend(&self) -> Legend {
        match self.rule {
            Rule::Integers(range) => range.legend(),
            Rule::Signs | Rule::Plain => Legend::Integers { first: 0 },
            Rule::Floats(grid) => grid.legend(),
        }
    }

    /// The draw of the `index`-th value, unless it is not a possible one.
    #[inline]
    pub(super) fn integer(&self, value: i128, index: u64) -> Option<u64> {
        match self.rule {
            Rule::Integers(range) => range.draw(value),
            Rule::Signs => (value.unsigned_abs() == 1).then_some(u64::from(value > 0)),
            Rule::Floats(grid) => grid.draw(Number { x: value as f64, written: None }, index),
            Rule::Plain => Some((value as f64).to_bits()),
        }
    }

    /// As [`integer`](Self::integer), for a float.
    #[inline]
    pub(super) fn float(&self, number: Number, index: u64) -> Option<u64> {
        match self.rule {
            Rule::Floats(grid) => grid.draw(number, index),
            Rule::Plain => number.x.is_finite().then(|| number.x.to_bits()),
            _ if number.x.fract() == 0.0 => self.integer(number.x as i128, index),
            _ => None,
        }
    }
}

/// The range of a sorted sample, and whether it is assumed from the values.
fn range_of(sorted: &[i128], shape: &Shape, clues: Clues) -> Result<(Range, bool), Error> {
    let seen = Range::of_sample(sorted);
    let option = || seen.map_or_else(|| shape.range_option(), Range::option);
    let (least, greatest) = (sorted.first().unwrap_or(&0), sorted.last().unwrap_or(&0));
    // Values that could be sound are not failed for a range that nobody may have meant.
    let is_doubtful = |range: Range| range.is_too_wide_for(sorted) && shape.is_level();
    let doubt = |range: Range, origin: &str| {
        Error::invalid_input(format!(
            "{origin} {range}, but the first values run only from {least} to {greatest}: give `{}` \
             if the generator claims no more, or `{}` if it does",
            option(),
            range.option()
        ))
    };
    match (clues.declared, seen, clues.capacity) {
        (Some((range, origin)), ..) if is_doubtful(range) => Err(doubt(range, origin)),
        (Some((range, _)), ..) => Ok((range, false)),
        (_, Some(range), _) => Ok((range, true)),
        (.., Some(range)) if is_doubtful(range) => Err(doubt(range, "there is room for")),
        (.., Some(range)) => Ok((range, true)),
        _ => Err(Error::invalid_input(format!(
            "the range of these integers is not clear from the first ones, which run from {least} \
             to {greatest}: give `{}` with the ends that they should have{}",
            option(),
            if shape.follows_another_law() { format!(". But {OTHER_LAW}") } else { String::new() }
        ))),
    }
}

/// A sorted sample with each rounded value moved to the end of its cell that is nearer to zero.
fn inner(sorted: &[i128], precision: Precision) -> Vec<i128> {
    let half_step = |value: i128| (precision.step_below(value as f64) / 2.0) as i128;
    sorted.iter().map(|&value| value - value.signum() * half_step(value)).collect()
}

fn float_or_flaw(range: Range) -> String {
    let [low, high] = range.ends();
    format!(
        "these integers have no more significant bits than a float: give `--format float --range \
         {low}..{high}` if they lost the others when they were saved, or `{}` if the generator \
         gave them so",
        range.option()
    )
}
