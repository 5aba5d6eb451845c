//! Stretches of values that come again.

use super::FEWEST_VALUES;
use crate::empirical::run_incrementally;
use crate::error::Error;
use crate::fit::scan::bounded;
use crate::kernel::bits::{BitSlice, BitVec, mask};
use crate::kernel::mix::mix;
use crate::source::Alphabet;
use crate::stat_test::{Incremental, StatTest, Tally, TestResult};

/// The words of draws that are compared. The first is the key by which they are looked up.
const WORDS: usize = 4;
const BITS: usize = 64 * WORDS;
/// The most anchors that are held.
const CAPACITY: u64 = 1 << 16;
/// At least one position in this many is looked up.
const SPARSEST: u64 = 64;
/// The values, from the first, that show whether some are far too common.
const OPENING: usize = 4096;
/// A value is common if it comes so often among those: twice is what a copy does.
const COMMON: usize = 16;
/// Common values explain a match if they make one as long with this probability.
const EXPLAINED: f64 = 1e-6;

/// Detects a stretch of values that comes again at any distance: a copied block, a restart from the
/// same seed, a short cycle.
///
/// # Method
///
/// The values from every g-th position on are kept as an *anchor*, and g doubles whenever there are
/// 2¹⁶ of those. Now and then g positions in a row are looked up among the anchors. If they lie in
/// a replay, one of them must meet an anchor. So it finds any replay among the first 65,536 values,
/// and later any that is longer than 1/500 of the stream so far.
///
/// # Statistic and null law
///
/// `matching values`: the most values in a row that agree, up to the 256 bits that are compared. Any
/// two stretches of k values below m agree with probability m⁻ᵏ, even if they overlap, and
/// Bonferroni's inequality pays for the number of pairs.
///
/// Biased values make long matches too. Those fail the test, but are not reported as a replay.
#[derive(Clone, Debug)]
pub(crate) struct Replays {
    pub(crate) values: u64,
}

impl Replays {
    fn start(&self) -> Incremental {
        Incremental::of_values(self.values, Search::new).in_steps_of(FEWEST_VALUES)
    }
}

impl StatTest for Replays {
    fn name(&self) -> String {
        "replays".into()
    }

    fn memory(&self) -> u64 {
        // The anchors and their table, twice over while it is judged.
        2 * CAPACITY * (size_of::<Anchor>() as u64 + 32)
    }

    fn meaning(&self) -> String {
        "A stretch of values comes again, as after a copy, a restart or a short cycle.".into()
    }

    run_incrementally!();
}

/// The values from one position on.
#[derive(Clone, Copy)]
struct Anchor {
    position: u64,
    words: [u64; WORDS],
}

/// Anchors by their first word, in a hash table with linear probing.
#[derive(Clone, Default)]
struct Anchors {
    list: Vec<Anchor>,
    /// One more than an index into the list, or zero.
    table: Vec<u32>,
}

impl Anchors {
    /// The place of a key in the table, or the free one where it belongs.
    fn place(&self, key: u64) -> usize {
        let mut place = mix(key) as usize;
        loop {
            place &= self.table.len() - 1;
            match self.table[place] as usize {
                entry if entry == 0 || self.list[entry - 1].words[0] == key => return place,
                _ => place += 1,
            }
        }
    }

    fn find(&self, key: u64) -> Option<&Anchor> {
        self.list.get((self.table[self.place(key)] as usize).checked_sub(1)?)
    }

    /// Adds an anchor whose key is new.
    fn insert(&mut self, anchor: Anchor) {
        let place = self.place(anchor.words[0]);
        self.list.push(anchor);
        self.table[place] = self.list.len() as u32;
        if 4 * self.list.len() > self.table.len() {
            self.retain(|_| true);
        }
    }

    /// Keeps some anchors, in a table with room for as many more.
    fn retain(&mut self, keep: impl FnMut(&Anchor) -> bool) {
        self.list.retain(keep);
        self.table = vec![0; (4 * self.list.len() + 1024).next_power_of_two()];
        for index in 0..self.list.len() {
            let place = self.place(self.list[index].words[0]);
            self.table[place] = index as u32 + 1;
        }
    }
}

#[derive(Clone)]
struct Search {
    alphabet: Alphabet,
    anchors: Anchors,
    /// The distance g between anchors.
    spacing: u64,
    /// The next position to look up, and the pairs of positions compared so far.
    next: u64,
    pairs: f64,
    /// The length of the longest match, its position, that of the original, and its first word.
    longest: (u64, u64, u64, u64),
    /// The last bits that were fed, and the number before them.
    tail: BitVec,
    before_tail: u64,
    opening: Vec<u64>,
}

impl Search {
    fn new(alphabet: Alphabet) -> Self {
        let mut anchors = Anchors::default();
        anchors.retain(|_| true);
        let (next, pairs, longest, tail, before_tail, opening) = Default::default();
        Self { alphabet, anchors, spacing: 1, next, pairs, longest, tail, before_tail, opening }
    }

    /// Goes through `bits`, which follow `before` others, while at least `least` of them are left.
    fn advance(&mut self, bits: BitSlice<'_>, before: u64, least: usize) {
        let slot = u64::from(self.alphabet.format.slot());
        while self.next * slot + least as u64 <= before + bits.len() as u64 {
            let start = (self.next * slot - before) as usize;
            let compared = (bits.len() - start).min(BITS);
            let word = |index: usize| {
                if 64 * index < compared { bits.field(start + 64 * index, 64) } else { 0 }
            };
            self.visit(Anchor { position: self.next, words: std::array::from_fn(word) }, compared);

            let period = self.spacing * self.spacing.min(SPARSEST);
            let is_in_run = self.next & (period - 1) < self.spacing;
            self.next += if is_in_run { 1 } else { self.spacing };
            if self.next == self.spacing * CAPACITY {
                self.spacing *= 2;
                self.anchors.retain(|anchor| anchor.position % self.spacing == 0);
            }
        }
    }

    /// Looks up the `compared` bits at a position, and keeps them if that is due.
    fn visit(&mut self, here: Anchor, compared: usize) {
        if self.opening.len() < OPENING {
            self.opening.push(here.words[0] & mask(self.alphabet.format.slot()));
        }
        self.pairs += here.position.div_ceil(self.spacing) as f64;
        if let Some(anchor) = self.anchors.find(here.words[0]) {
            let equal = (0..WORDS).take_while(|&i| anchor.words[i] == here.words[i]).count();
            let more = here
                .words
                .get(equal)
                .map_or(0, |word| (word ^ anchor.words[equal]).trailing_zeros());
            let bits = (64 * equal + more as usize).min(compared) as u64;
            let length = bits / u64::from(self.alphabet.format.slot());
            if length > self.longest.0 {
                self.longest = (length, here.position, anchor.position, here.words[0]);
            }
        } else if here.position & (self.spacing - 1) == 0 {
            self.anchors.insert(here);
        }
    }

    /// Whether independent values, as uneven as the first ones, would make a match of this length.
    /// A short cycle is uneven too, but goes on at its `distance`.
    fn is_explained_by_bias(&self, length: u64, distance: usize) -> bool {
        let late = &self.opening[self.opening.len() / 2..];
        let cycles =
            2 * distance <= late.len() && late[distance..] == late[..late.len() - distance];
        let mut sorted = self.opening.clone();
        sorted.sort_unstable();
        let counts = || sorted.chunk_by(|a, b| a == b).map(<[u64]>::len);
        let agreement: f64 =
            counts().map(|count| (count as f64 / sorted.len() as f64).powi(2)).sum();
        !cycles
            && counts().any(|count| count >= COMMON)
            && self.pairs * agreement.powi(length as i32) > EXPLAINED
    }
}

impl Tally for Search {
    fn feed(&mut self, bits: BitSlice<'_>) {
        // First the stretches that begin in the tail, then those within the new bits.
        let mut seam = std::mem::take(&mut self.tail);
        let before = self.before_tail + seam.len() as u64;
        seam.extend(bits, 0..bits.len().min(BITS));
        self.advance(seam.as_slice(), self.before_tail, BITS);
        self.advance(bits, before, BITS);
        let last = if bits.len() < BITS { seam.as_slice() } else { bits };
        self.tail.extend(last, last.len().saturating_sub(BITS)..last.len());
        self.before_tail = before + bits.len() as u64 - self.tail.len() as u64;
    }

    fn result(&self) -> Result<TestResult, Error> {
        let mut all = self.clone();
        all.advance(self.tail.as_slice(), self.before_tail, 64);
        let slot = u64::from(self.alphabet.format.slot());
        let values = (self.before_tail + self.tail.len() as u64) / slot;
        let ln_tail =
            |length: u64| all.pairs.max(1.0).ln() - length as f64 * self.alphabet.size().ln();
        let possible = if all.pairs > 0.0 { (values - 1).min(BITS as u64 / slot) } else { 0 };
        let (length, position, original, word) = all.longest;
        let statistic = bounded("matching values", length as f64, ln_tail(length));
        let statistic = statistic.never_below(ln_tail(possible));
        let (first, last) = (position + 1, position + length);
        Ok(TestResult::new(match position - original {
            0 => statistic,
            distance if all.is_explained_by_bias(length, distance as usize) => statistic,
            1 => {
                let value = self.alphabet.value(word & mask(slot as u32));
                statistic.with_detail(format!(
                    "values number {position} to {last}, at least, are all {value}"
                ))
            }
            distance => statistic.with_detail(format!(
                "values number {first} to {last}, at least, repeat those {distance} places earlier"
            )),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{Format, Source};
    use crate::testing::{any_modulus, assert_fails, good};
    use rand::RngExt;

    #[test]
    fn finds_a_replay_at_any_offset_in_any_alphabet() {
        let mut rng = good(0);
        for case in 0..40 {
            let (modulus, n) = (any_modulus(&mut rng), rng.random_range(1000..2000) << (case / 4));
            let mut values: Vec<u64> = (0..n).map(|_| rng.random_range(0..modulus)).collect();
            let length = 256 + n / 500;
            let from = rng.random_range(0..n - 2 * length);
            let to = rng.random_range(from + length..=n - length);
            values.copy_within(from..from + length, to);
            let mut source = Source::from_values(Format::up_to(modulus - 1).into(), &values);
            let statistic = assert_fails(&Replays { values: n as u64 }, &mut source);
            let ending = format!(" {} places earlier", to - from);
            assert!(statistic.detail().unwrap().ends_with(&ending), "{statistic:?}");
        }
    }

    #[test]
    fn bias_is_not_called_a_replay_and_a_cycle_is() {
        let cause = |modulus: u64, values: &[u64]| {
            let mut source = Source::from_values(Format::up_to(modulus - 1).into(), values);
            let battery = crate::Battery::small_sample(&source).unwrap();
            let text = battery.threads(1).run(&mut source).to_string();
            assert!(text.starts_with("FAIL"), "{text}");
            text.contains("a copy, a restart or a short cycle")
        };
        let mut rng = good(2);
        for (modulus, share) in [(2, 0.96), (2, 0.8), (6, 0.9), (1 << 32, 0.5), (u64::MAX, 0.02)] {
            let draw = |_| if rng.random_bool(share) { 0 } else { rng.random_range(0..modulus) };
            assert!(!cause(modulus, &(0..3000).map(draw).collect::<Vec<_>>()), "{modulus}");
            let cycle: Vec<u64> = (0..29).map(|_| rng.random_range(0..modulus)).collect();
            assert!(cause(modulus, &cycle.repeat(100)), "{modulus}");
        }
    }

    #[test]
    fn sixty_rolls_are_enough() {
        let mut rng = good(1);
        let half: Vec<u64> = (0..30).map(|_| rng.random_range(0..6)).collect();
        let rolls = half.repeat(2);
        let mut source = Source::from_values(Format::up_to(5).into(), &rolls);
        let statistic = assert_fails(&Replays { values: 60 }, &mut source);
        assert_eq!(statistic.value(), 30.0);
        // The 45 positions with 16 rolls after them make 990 pairs.
        crate::testing::assert_close(statistic.p_value(), 990.0 / 6f64.powi(30), 1e-12);
    }
}
