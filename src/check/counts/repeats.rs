//! Values that come twice.

use crate::check::engine::Counter;
use crate::error::Error;
use crate::fit::scan::{Chance, Scan};
use crate::kernel::repeats::count_repeats;
use crate::law::{Collisions, Law};
use crate::stat_test::Statistic;
use std::collections::HashMap;
use std::sync::Arc;

/// The most values that are held. Any more are ignored.
const CAPACITY: usize = 1 << 24;

/// Bounds on the average chance that one of `draws` draws from `values` values repeats an earlier
/// one, as long as there are no more than `repeats` repeats.
pub(crate) fn repeat_chance(repeats: u64, draws: u64, values: f64) -> Chance {
    let earlier = (draws as f64 - 1.0) / 2.0;
    Chance::between((earlier - repeats as f64) / values, earlier / values)
}

/// Counts the words that equal an earlier one, and says where the first two were.
#[derive(Clone)]
pub(crate) struct Repeats {
    possible: f64,
    in_halves: bool,
    too_few_fail: bool,
    /// Words for the place of a word, given the number before it, and its value.
    place: Arc<dyn Fn(usize, u64) -> String + Send + Sync>,
    values: Vec<u64>,
}

impl Repeats {
    /// For words that take `possible` equally likely values, or more.
    pub(crate) fn new(
        possible: f64,
        place: impl Fn(usize, u64) -> String + Send + Sync + 'static,
    ) -> Self {
        let place = Arc::new(place);
        Self { possible, in_halves: false, too_few_fail: false, place, values: Vec::new() }
    }

    /// Compares the 32-bit halves of uniform words instead.
    pub(crate) fn in_halves(self) -> Self {
        Self { possible: 2f64.powi(32), in_halves: true, ..self }
    }

    /// Declares that the number of possible values is exact, so that repeats can be too few.
    pub(crate) fn two_sided(self) -> Self {
        Self { too_few_fail: true, ..self }
    }

    /// The indices of two equal values. A repeat that closely follows another is preferred, as
    /// less likely to be one of chance.
    fn example(&self) -> Option<[usize; 2]> {
        let (mut seen, mut last) = (HashMap::new(), None::<[usize; 2]>);
        for (index, value) in self.values.iter().enumerate() {
            let earlier = *seen.entry(value).or_insert(index);
            if earlier < index {
                if last.is_some_and(|[_, later]| index - later <= 8) {
                    break;
                }
                last = Some([earlier, index]);
            }
        }
        last
    }
}

impl Counter for Repeats {
    fn add(&mut self, words: &[u64]) {
        if self.values.len() >= CAPACITY {
            return;
        }
        if self.in_halves {
            for word in words {
                self.values.push(word & 0xffff_ffff);
                self.values.push(word >> 32);
            }
        } else {
            self.values.extend_from_slice(words);
        }
    }

    fn statistics(&self) -> Result<Vec<Statistic>, Error> {
        let repeats = count_repeats(&mut self.values.clone(), &mut Vec::new());
        let draws = self.values.len() as u64;
        let chance = if self.too_few_fail {
            // The count is a sum of independent trials, whose mean is known.
            let mut law = Collisions::default();
            law.add(draws as f64, self.possible);
            let share = law.mean() / draws as f64;
            Chance::between(share * (1.0 - 1e-9), share * (1.0 + 1e-9))
        } else {
            Chance { least: 0.0, ..repeat_chance(repeats, draws, self.possible) }
        };
        let mut scan = Scan::default();
        scan.count(repeats, draws, chance, || {
            let place = |index| (self.place)(index >> u8::from(self.in_halves), self.values[index]);
            let half = if self.in_halves { "half of " } else { "" };
            // The search for an example is slow, and only an excess needs one.
            let mean = chance.most * draws as f64;
            let example = (repeats as f64 > mean + 4.0 * mean.sqrt()).then(|| self.example());
            example.flatten().map_or("a repeat".into(), |[earlier, later]| {
                format!("a repeat, as when {half}{} equals {half}{}", place(later), place(earlier))
            })
        });
        Ok(vec![scan.finish("deviation in repeats")])
    }
}
