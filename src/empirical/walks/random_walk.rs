//! Five statistics of a walk on the integers.

use crate::empirical::classes::Classes;
use crate::empirical::{run_incrementally, sample_bits};
use crate::error::{Error, ensure, ensure_within};
use crate::kernel::bits::{BitSlice, Records};
use crate::kernel::simd::vectorised;
use crate::law::special::ln_binomial;
use crate::source::View;
use crate::stat_test::{Incremental, StatTest, Tally, TestResult};

const NAMES: [&str; 5] = ["ups", "maximum", "time above zero", "returns", "crossings"];
/// What each of those counts.
const UNITS: [&str; 5] =
    ["steps up", "as their maximum", "pairs of steps above zero", "returns", "crossings"];
/// Walks that are followed side by side.
const LANES: usize = 16;

/// Detects bias and dependence among bits, over the length of a walk.
///
/// A walk starts at zero and goes up one for each 1 and down one for each 0. Each walk starts on a
/// new field of the view.
///
/// # Statistics
///
/// Each is Pearson's statistic on one number per walk. The letters are TestU01's.
///
/// - `ups` (H): the steps up.
/// - `maximum` (M): the highest position.
/// - `time above zero` (J): the odd times at which the position is positive.
/// - `returns` (R): the visits to zero.
/// - `crossings` (C): the changes of sign.
///
/// # Null law
///
/// The exact laws of W. Feller, *An Introduction to Probability Theory and Its Applications* 1,
/// chapter III. Classes are merged until each is expected 10 times.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::RandomWalk};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// let result = RandomWalk::new(View::ALL, 128, 10_000)?.run_on(&mut rng)?;
/// assert!(result.statistics().iter().all(|statistic| statistic.p_value() > 1e-9));
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RandomWalk {
    view: View,
    steps: u32,
    walks: u64,
    classes: Vec<Classes>,
}

impl RandomWalk {
    /// The test on `walks` walks of `steps` steps.
    ///
    /// # Errors
    ///
    /// Unless the number of steps is even and from 4 to 2²⁰, and there are enough walks to fill two
    /// classes of each statistic. Fifty always are.
    pub fn new(view: View, steps: u32, walks: u64) -> Result<Self, Error> {
        ensure_within("steps", steps, 4..=1 << 20)?;
        ensure!(steps.is_multiple_of(2), "steps", "must be even, not {steps}");
        sample_bits(walks, steps.next_multiple_of(view.width()).into())?;
        let classes = laws(steps).into_iter().map(|law| Classes::new(law, walks));
        Ok(Self { view, steps, walks, classes: classes.collect::<Result<_, _>>()? })
    }

    fn start(&self) -> Incremental {
        let bits = self.steps.next_multiple_of(self.view.width());
        let tally = Walks {
            steps: self.steps as usize,
            spacing: bits as usize,
            records: Records::new(LANES * bits as usize),
            counts: self.classes.iter().map(Classes::zeros).collect(),
            classes: self.classes.clone(),
        };
        Incremental::new(self.view, self.walks * u64::from(bits), tally)
            .in_steps_of(1024 * u64::from(bits))
    }
}

/// The law of each of the five numbers.
fn laws(steps: u32) -> [Vec<f64>; 5] {
    // The probability of being at `position` after `time` steps.
    let at = |time: u32, position: u32| {
        if position > time || (time + position) % 2 == 1 {
            return 0.0;
        }
        ln_binomial(f64::from((time + position) / 2), time.into(), 0.5).exp()
    };
    let half = steps / 2;
    [
        (0..=steps).map(|k| at(steps, steps.abs_diff(2 * k))).collect(),
        (0..=steps).map(|y| at(steps, y) + at(steps, y + 1)).collect(),
        (0..=half).map(|k| at(2 * k, 0) * at(steps - 2 * k, 0)).collect(),
        (0..=half).map(|y| at(steps - y, y)).collect(),
        (0..half).map(|y| 2.0 * at(steps - 1, 2 * y + 1)).collect(),
    ]
}

impl StatTest for RandomWalk {
    fn name(&self) -> String {
        format!("random-walk({}, steps={}, n={})", self.view, self.steps, self.walks)
    }

    fn meaning(&self) -> String {
        "Walks that follow the bits do not wander as those that follow a fair coin.".into()
    }

    run_incrementally!();
}

/// Walks so far, side by side.
#[derive(Default)]
struct Walkers {
    position: [i32; LANES],
    maximum: [i32; LANES],
    above: [i32; LANES],
    returns: [i32; LANES],
    crossings: [i32; LANES],
}

impl Walkers {
    /// Takes a step from an odd position, which may lead to zero, and another that leads on.
    #[inline(always)]
    fn stride(&mut self, bits: &mut [u32; LANES]) {
        let add = |count: &mut i32, event: bool| *count = count.wrapping_add(event.into());
        for (lane, bits) in bits.iter_mut().enumerate() {
            let start = self.position[lane];
            let middle = stepped(start, *bits);
            let end = stepped(middle, *bits >> 1);
            (self.position[lane], *bits) = (end, *bits >> 2);
            self.maximum[lane] = self.maximum[lane].max(middle).max(end);
            add(&mut self.above[lane], end > 0);
            add(&mut self.returns[lane], middle == 0);
            add(&mut self.crossings[lane], start ^ end < 0);
        }
    }
}

#[inline(always)]
fn stepped(position: i32, bit: u32) -> i32 {
    position.wrapping_add((bit << 1 & 2) as i32).wrapping_sub(1)
}

/// Counts the five numbers of up to `LANES` walks, of which one starts every `spacing` bits.
#[inline(always)]
fn count(bits: BitSlice<'_>, spacing: usize, steps: usize, counts: &mut [Vec<u64>]) {
    let walks = (bits.len() / spacing).min(LANES);
    let fetch = |time: usize, len: usize| {
        let mut fields = [0; LANES];
        for (lane, field) in fields[..walks].iter_mut().enumerate() {
            *field = bits.field(lane * spacing + time, len as u32) as u32;
        }
        fields
    };
    // The first step leads to an odd position, as do all strides, and one step is left over.
    let first = fetch(0, 1).map(|bit| bit as i32);
    let position = first.map(|bit| 2 * bit - 1);
    let mut all = Walkers { position, maximum: first, above: first, ..Walkers::default() };
    for time in (1..steps - 1).step_by(32) {
        let len = (steps - 1 - time).min(32);
        let mut fields = fetch(time, len);
        for _ in 0..len / 2 {
            all.stride(&mut fields);
        }
    }
    for (lane, &bit) in fetch(steps - 1, 1)[..walks].iter().enumerate() {
        let end = stepped(all.position[lane], bit);
        let (ups, maximum) = ((steps as i32 + end) / 2, all.maximum[lane].max(end));
        let returns = all.returns[lane] + i32::from(end == 0);
        let numbers = [ups, maximum, all.above[lane], returns, all.crossings[lane]];
        counts.iter_mut().zip(numbers).for_each(|(counts, number)| counts[number as usize] += 1);
    }
}

struct Walks {
    steps: usize,
    spacing: usize,
    /// Each has `LANES` walks.
    records: Records,
    counts: Vec<Vec<u64>>,
    classes: Vec<Classes>,
}

impl Tally for Walks {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.records.feed(bits, |walks| {
            vectorised!(count(walks, self.spacing, self.steps, &mut self.counts));
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        let mut counts = self.counts.clone();
        count(self.records.unfinished(), self.spacing, self.steps, &mut counts);
        let each = |index: usize| {
            self.classes[index].chi_square(NAMES[index], &counts[index], |span| {
                format!("walks with {} {}", span.up_to(counts[index].len() - 1), UNITS[index])
            })
        };
        TestResult::from_statistics((0..NAMES.len()).map(each).collect::<Result<_, _>>()?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;
    use crate::testing::{
        assert_calibrated, assert_close, assert_fails, assert_like_testu01, properties,
        random_words, tampered,
    };
    use proptest::prelude::*;
    use std::collections::BTreeMap;

    /// The five numbers by their definitions, after the position at `time` has joined the last two.
    fn updated(numbers: [i32; 5], time: u32, [before, last, now]: [i32; 3]) -> [i32; 5] {
        let [ups, maximum, above, returns, crossings] = numbers;
        [
            ups + i32::from(now > last),
            maximum.max(now),
            above + i32::from(time % 2 == 1 && now > 0),
            returns + i32::from(now == 0),
            crossings + i32::from(before * now < 0),
        ]
    }

    /// How many of all walks give each value of one of the five numbers.
    fn census(steps: u32, index: usize) -> BTreeMap<usize, u64> {
        let mut walks = BTreeMap::from([((0, 0, 0), 1)]);
        for time in 1..=steps {
            for ((before, last, number), count) in std::mem::take(&mut walks) {
                for now in [last - 1, last + 1] {
                    let number = updated([number; 5], time, [before, last, now])[index];
                    *walks.entry((last, now, number)).or_default() += count;
                }
            }
        }
        walks.into_iter().fold(BTreeMap::new(), |mut counts, ((.., number), count)| {
            *counts.entry(number as usize).or_default() += count;
            counts
        })
    }

    #[test]
    fn the_laws_equal_a_count_of_all_walks() {
        for steps in [4, 6, 14, 32, 50, 62] {
            for (index, law) in laws(steps).into_iter().enumerate() {
                let counts = census(steps, index);
                assert_eq!(counts.len(), law.len());
                for (number, count) in counts {
                    assert_close(law[number], count as f64 / (1u64 << steps) as f64, 1e-12);
                }
            }
        }
    }

    proptest! {
        #![proptest_config(properties())]

        #[test]
        fn equals_walks_taken_step_by_step(
            seed: u64, skip in 0..16u32, take in 1..=48u32, half in 2..70u32, walks in 50..300usize,
        ) {
            let (steps, view) = (2 * half, View::leading(skip, take).unwrap().reversed());
            let per_walk = steps.div_ceil(take) as usize;
            let words = random_words(seed, walks * per_walk);
            let test = RandomWalk::new(view, steps, walks as u64).unwrap();
            let mut counts: Vec<_> = test.classes.iter().map(Classes::zeros).collect();
            for walk in words.chunks(per_walk) {
                let field = |&word: &u64| (skip..skip + take).map(move |bit| word << bit >> 63);
                let (mut numbers, mut path) = ([0; 5], [0; 3]);
                for (time, bit) in (1..=steps).zip(walk.iter().flat_map(field)) {
                    path = [path[1], path[2], path[2] + 2 * bit as i32 - 1];
                    numbers = updated(numbers, time, path);
                }
                counts.iter_mut().zip(numbers).for_each(|(counts, n)| counts[n as usize] += 1);
            }
            let mut words = words.into_iter().cycle();
            let result = test.run(&mut Source::from_fn(|| words.next().unwrap())).unwrap();
            for (index, found) in result.statistics().iter().enumerate() {
                let expected = test.classes[index].chi_square("", &counts[index], |_| String::new()).unwrap();
                prop_assert_eq!(found.value(), expected.value(), "{}", NAMES[index]);
            }
        }
    }

    #[test]
    fn equals_testu01() {
        let test = |skip, take, steps| {
            RandomWalk::new(View::leading(skip, take).unwrap().reversed(), steps, 10_000).unwrap()
        };
        let whole_words = [0.02187790, 0.63142557, 0.19449703, 0.48799791, 0.96069114];
        assert_like_testu01(&test(0, 30, 150), &whole_words, 50_000);
        let bits_to_spare = [0.90626420, 0.98762268, 0.79877780, 0.48775862, 0.01808688];
        assert_like_testu01(&test(20, 10, 96), &bits_to_spare, 100_000);
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&RandomWalk::new(View::ALL, 64, 2000).unwrap(), 1000);
    }

    #[test]
    fn fails_bits_that_balance_too_well() {
        let mut source =
            tampered(
                |word, chance| if chance < 0.2 { word << 32 | !word & 0xffff_ffff } else { word },
            );
        assert_fails(&RandomWalk::new(View::ALL, 256, 10_000).unwrap(), &mut source);
    }

    #[test]
    fn walks_in_one_direction_fail() {
        for word in [0, u64::MAX] {
            let test = RandomWalk::new(View::ALL, 130, 100).unwrap();
            let maximum = test.run(&mut Source::from_fn(|| word)).unwrap().statistics()[1].clone();
            assert!(maximum.p_value() < 1e-15);
        }
    }

    #[test]
    fn refuses_odd_lengths_and_small_samples() {
        assert!(RandomWalk::new(View::ALL, 101, 1000).is_err());
        assert!(RandomWalk::new(View::ALL, 100, 19).is_err());
        assert!((2..50).all(|half| RandomWalk::new(View::ALL, 2 * half, 50).is_ok()));
    }
}
