//! Which values were possible, and how finely they were saved: the step from numbers to draws.

mod decimal;
mod divisor;
mod grid;
mod inference;
mod lost_digits;
mod margin;
mod precision;
mod printing;
mod range;
mod shape;

pub(super) use decimal::{Decimal, Number, unsigned};
pub(super) use lost_digits::Spelling;
pub(super) use range::{NARROW, RULED_OUT, Range};
pub(super) use shape::Shape;

use super::options::FileOptions;
use crate::Error;
use crate::source::{Format, Legend, Skipped};
use grid::{Grid, Interval};
use inference::Finding;
use margin::Margin;
use precision::Precision;
use shape::OTHER_LAW;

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
    complaint: String,
    /// The range of integers, if the user did not state it.
    assumed: Option<Range>,
    /// What to tell a user whose values are about to fail.
    pub(super) hint: Option<String>,
    /// The values in words, if only they themselves say that no others were possible.
    pub(super) assumption: Option<String>,
    margin: Option<Margin>,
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
    fn new(rule: Rule, description: String, complaint: String) -> Self {
        Self {
            rule,
            description,
            complaint,
            assumed: None,
            hint: None,
            assumption: None,
            margin: None,
        }
    }

    /// The scale of numbers that are wanted as they stand.
    pub(super) fn plain() -> Self {
        Self::new(Rule::Plain, "numbers".into(), "is not a finite number".into())
    }

    /// The scale of the integers in a range that is known.
    pub(super) fn of_range(range: Range) -> Self {
        let complaint =
            format!("lies outside the range, the {range}: give another with `--range` or `--bits`");
        Self::new(Rule::Integers(range), range.to_string(), complaint)
    }

    /// The same for a range that is assumed from a sorted sample.
    fn of_assumed(range: Range, sorted: &[i128]) -> Self {
        Self {
            description: format!(
                "{range} (assumed from the values; `--range` or `--bits` states it)"
            ),
            assumption: Some(range.to_string()),
            assumed: Some(range),
            margin: Margin::of(range, sorted),
            ..Self::of_range(range)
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
        let stated = Range::stated(options, signed);
        let are_signs = sample.contains(&-1) && sample.iter().all(|x| x.unsigned_abs() == 1);
        if are_signs && !options.states_ends() && options.bits.is_none_or(|bits| bits == 1) {
            let description = "signs, with -1 as 0".into();
            return Ok(Self::new(Rule::Signs, description, "is neither -1 nor 1".into()));
        }
        let lost = lost_digits::precision(&sample, clues.spelling);
        if let Some(precision) = lost {
            // Plain digits that a float could hold may be all that the generator gave.
            let is_evident =
                clues.spelling != Spelling::Digits || precision.decimals(1.0).is_some();
            if is_evident || stated.is_none() {
                let (range, is_assumed) = match stated {
                    Some(range) => (range, false),
                    None => range_of(&inner(&sample, precision), &shape, clues)?,
                };
                let assumed = is_assumed.then_some(range);
                let assumption = assumed.map(|range| range.to_string());
                return if is_evident {
                    Ok(Self { assumed, assumption, ..Self::of_rounded(range, precision) })
                } else {
                    Err(Error::invalid_input(float_or_flaw(range)))
                };
            }
        }
        let (range, is_assumed) =
            stated.map_or_else(|| range_of(&sample, &shape, clues), |range| Ok((range, false)))?;
        let hint = match lost {
            Some(_) => Some(float_or_flaw(range)),
            None if options.subset.is_some() => None,
            None => shape.follows_another_law().then(|| OTHER_LAW.into()),
        };
        let scale =
            if is_assumed { Self::of_assumed(range, &sample) } else { Self::of_range(range) };
        Ok(Self { hint, ..scale })
    }

    /// The scale of integers whose last digits were lost.
    fn of_rounded(range: Range, precision: Precision) -> Self {
        let [low, high] = range.ends();
        let interval = Interval { low: low as f64 - 0.5, high: high as f64 + 0.5 };
        let grid = Grid::new(interval, interval.spread(precision));
        let description = format!("{range} that have lost their last digits, {}", grid.fineness());
        Self { rule: Rule::Floats(grid), description, ..Self::of_range(range) }
    }

    /// The scale of floats, of which `sample` are the first, and whose type holds `room` bits.
    pub(super) fn of_floats(
        sample: &[Number],
        room: u32,
        options: &FileOptions,
    ) -> Result<Self, Error> {
        let [low, high] = options.ends();
        let Finding { grid, is_assumed, hint } =
            inference::grid(Interval { low, high }, sample, options.bits, room);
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
        let hint = shape.follows_another_law().then(|| OTHER_LAW.into()).or(narrow).or(hint);
        let complaint = format!("lies outside {low} to {high}{advice}");
        let assumption = is_assumed.then(|| grid.to_string());
        Ok(Self { hint, assumption, ..Self::new(Rule::Floats(grid), grid.to_string(), complaint) })
    }

    pub(super) fn complaining(self, complaint: String) -> Self {
        Self { complaint, ..self }
    }

    /// What is wrong with a number that has no draw, and is this `integer` if it is one.
    pub(super) fn complaint(&self, integer: Option<i128>) -> String {
        let Some(range) = self.assumed else { return self.complaint.clone() };
        let [low, high] = range.ends();
        let wider = integer.and_then(|value| Range::new(low.min(value), high.max(value)));
        let option = wider.filter(|&wider| wider != range).map(Range::option);
        let option = option.map_or(String::new(), |option| format!(", such as `{option}`"));
        format!(
            "lies outside the range that was assumed from the other values, the {range}: if it is \
             a possible value, state the true range{option}"
        )
    }

    /// The range, if each integer in it is a draw.
    pub(super) fn range(&self) -> Option<Range> {
        if let Rule::Integers(range) = self.rule { Some(range) } else { None }
    }

    /// The least draw that follows from the [`range`](Self::range) alone.
    pub(super) fn least_plain_draw(&self) -> u64 {
        self.margin.is_some().into()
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

    /// The draw of the `index`-th value, unless it is not a possible one. A value that is replaced
    /// is counted in `skipped`.
    #[inline]
    pub(super) fn integer(&mut self, value: i128, index: u64, skipped: &Skipped) -> Option<u64> {
        match self.rule {
            Rule::Integers(range) => match (range.draw(value), &mut self.margin) {
                (Some(0) | None, Some(margin)) => margin.draw(value, index, skipped),
                (draw, _) => draw,
            },
            Rule::Signs => (value.unsigned_abs() == 1).then_some(u64::from(value > 0)),
            Rule::Floats(grid) => grid.draw(Number { x: value as f64, written: None }, index),
            Rule::Plain => Some((value as f64).to_bits()),
        }
    }

    /// As [`integer`](Self::integer), for a float.
    #[inline]
    pub(super) fn float(&mut self, number: Number, index: u64, skipped: &Skipped) -> Option<u64> {
        match self.rule {
            Rule::Floats(grid) => grid.draw(number, index),
            Rule::Plain => number.x.is_finite().then(|| number.x.to_bits()),
            _ if number.x.fract() == 0.0 => self.integer(number.x as i128, index, skipped),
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
