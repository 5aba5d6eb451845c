//! A search for any few nearby bits whose sum leans to even or to odd.

mod probe;
mod search;

use crate::empirical::run_incrementally;
use crate::error::{Error, ensure, ensure_within};
use crate::fit::scan::bounded;
use crate::kernel::bits::{BitSlice, mask};
use crate::kernel::columns::{Columns, TILE};
use crate::kernel::seams::Seams;
use crate::kernel::select::Sieve;
use crate::kernel::walsh::CELLS;
use crate::source::{Positions, View};
use crate::stat_test::{Incremental, Name, StatTest, Tally, TestResult};
use probe::Window;
use search::{BATCH, Search};
use std::ops::Range;

const STATISTIC: &str = "strongest parity";

/// Detects generators of a few additions, rotations, XORs and multiplications, by linear
/// cryptanalysis without knowledge of the design.
///
/// In such a generator the XOR of some bits of some successive outputs is zero a little more often
/// than not. A stretch of zeros in one output makes that far plainer, since it stops carries. No
/// list of tests could foresee the bits, so this one looks for them.
///
/// # Method
///
/// A *window* is a few 64-bit words: each one in turn, or those around every word with zeros in
/// some bits. A *probe* counts the values of 16 bits of each window, and the Walsh transform of its
/// table gives all 65,535 parities of those bits at once. The few that lean become *leads*, which
/// cost a fiftieth of a probe to follow through later windows. Weak leads give way to new ones.
///
/// Windows lie a multiple of 8 bytes apart. That fixes the low bits of a counter in the generator,
/// which would otherwise average a relation away.
///
/// # Statistic and null law
///
/// `strongest parity` is the excess of even windows, or of odd ones, in standard deviations.
///
/// The probes are fixed in advance. A parity has a bit that no earlier window has used, so its sum
/// since its probe began is one of fair coin tosses, whether it was followed or not. Hoeffding's
/// bound, times the number of parities of all probes, is thus a bound on the right tail. Markers
/// leave the number of batches in doubt by one or two, which the slack of that bound covers.
#[derive(Clone, Debug)]
pub(crate) struct ParitySearch {
    words: usize,
    /// The bits of the middle word that must be zero, if any.
    zeros: Range<u32>,
    probes: usize,
}

impl ParitySearch {
    /// The search of one batch of windows of `words` words, by `probes` probes at a time.
    pub(crate) fn new(words: u32, zeros: Range<u32>, probes: u32) -> Result<Self, Error> {
        ensure_within("words in a window", words, 1..=64)?;
        ensure!(zeros.end <= 64 && zeros.len() <= 16, "marker", "must be up to 16 bits of 64");
        ensure_within("probes", probes, 1..=1 << 12)?;
        Ok(Self { words: words as usize, zeros, probes: probes as usize })
    }

    fn start(&self) -> Incremental {
        let Range { start, end } = self.zeros;
        let (before, spacing) = match end - start {
            0 => (0, self.words),
            zeros => (self.words / 2, 1 << zeros),
        };
        let in_window = |bit| 64 * before as u16 + bit as u16;
        let window =
            Window { bits: 64 * self.words as u16, zeros: in_window(start)..in_window(end) };
        let tally = Parities {
            words: self.words,
            marker: mask(end - start) << start,
            taken: 0,
            seams: Seams::new(self.words),
            windows: Vec::new(),
            batch: Columns::new(self.words),
            search: Search::new(window, self.probes),
        };
        // A batch is eight standard deviations short of the markers to expect in this many words.
        Incremental::new(View::ALL, (64 * CELLS * spacing) as u64, tally)
    }
}

impl StatTest for ParitySearch {
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        let Range { start, end } = self.zeros;
        Name::new("parity-search").with(match end - start {
            0 => format!("{} words", self.words),
            _ => format!("{} words around zeros in bits {start}-{}", self.words, end - 1),
        })
    }

    fn memory(&self) -> u64 {
        // Both forms of a batch, the tables of the deeper probes, and the transform.
        (16 * self.words * BATCH + (self.probes + 4) * CELLS) as u64
    }

    fn meaning(&self) -> String {
        "The XOR of a few bits of nearby outputs leans one way: the generator mixes too little between outputs.".into()
    }

    run_incrementally!();
}

struct Parities {
    words: usize,
    marker: u64,
    /// The windows that were taken at their markers.
    taken: u64,
    seams: Seams,
    /// The windows that do not make a tile yet, one after another.
    windows: Vec<u64>,
    batch: Columns,
    search: Search,
}

impl Parities {
    /// Adds the windows around the markers that the next words complete.
    fn take_marked(&mut self, words: &[u64]) {
        let Self { words: size, marker, taken, seams, windows, .. } = self;
        let (size, marker) = (*size, *marker);
        seams.feed(words, |words, start| {
            let Some(last) = words.len().checked_sub(size) else { return };
            Sieve::zeros_in(marker).each(&words[size / 2..][..=last], |first| {
                // A generator that is all markers may take twice the time of another, and no more.
                if *taken < TILE as u64 + ((start + first as u64) >> (marker.count_ones() - 1)) {
                    windows.extend_from_slice(&words[first..first + size]);
                    *taken += 1;
                }
            });
        });
    }
}

impl Tally for Parities {
    fn feed(&mut self, bits: BitSlice<'_>) {
        for words in bits.words().chunks(1 << 15) {
            if self.marker == 0 {
                self.windows.extend_from_slice(words);
            } else {
                self.take_marked(words);
            }
            let tiles = self.windows.chunks_exact(TILE * self.words);
            let used = self.windows.len() - tiles.remainder().len();
            for tile in tiles {
                if self.batch.len() == 0 {
                    self.batch.reserve(BATCH);
                }
                self.batch.push(tile);
                if self.batch.len() == BATCH {
                    self.search.examine(&self.batch);
                    self.batch.clear();
                }
            }
            self.windows.drain(..used);
        }
    }

    fn result(&self) -> Result<TestResult, Error> {
        if self.search.parities() == 0.0 {
            return Err(Error::not_applicable("too few words had the zeros that it waits for"));
        }
        let Some(lead) = self.search.strongest() else {
            return Ok(bounded(STATISTIC, 0.0, 0.0).into());
        };
        let ln_bound = (2.0 * self.search.parities()).ln() - lead.evidence();
        let bits: Vec<u16> = lead.bits().collect();
        let in_words = bits.chunk_by(|a, b| a / 64 == b / 64).map(|bits| {
            let places: Vec<String> = bits.iter().map(|bit| (bit % 64).to_string()).collect();
            format!("{} of word {}", places.join(", "), bits[0] / 64 + 1)
        });
        let detail = format!(
            "bits {} have an even sum in {:.3}% of {} windows",
            in_words.collect::<Vec<_>>().join(" and "),
            50.0 + 50.0 * lead.excess as f64 / lead.windows as f64,
            lead.windows
        );
        let places = bits.iter().fold(0, |places, bit| places | 1 << (bit % 64));
        Ok(bounded(STATISTIC, (2.0 * lead.evidence()).sqrt(), ln_bound)
            .with_positions(Some(Positions::new(64, places)))
            .with_detail(detail)
            .into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{Format, Source};
    use crate::stat_test::Feeder;
    use crate::testing::{assert_bounded, good, random_words, tampered};
    use rand::RngExt;

    fn of_batches(test: &ParitySearch, batches: u64, source: &mut Source<'_>) -> TestResult {
        test.start().enlarged(batches).run(source).unwrap()
    }

    #[test]
    fn is_a_bound_even_where_windows_overlap() {
        assert_bounded(&ParitySearch::new(2, 0..0, 2).unwrap(), 100);
        assert_bounded(&ParitySearch::new(3, 5..6, 4).unwrap(), 100);
    }

    #[test]
    fn names_the_bits_of_a_relation_that_holds_only_beside_zeros() {
        let (mut earlier, mut last) = (0, 0);
        let mut source = tampered(|word, chance| {
            let is_tied = last & 0xf0 == 0 && chance < 0.05;
            let next = if is_tied { word & !1 | (earlier >> 48 ^ last >> 32) & 1 } else { word };
            (earlier, last) = (last, next);
            next
        });
        let result = of_batches(&ParitySearch::new(3, 4..8, 64).unwrap(), 8, &mut source);
        let detail = result.statistics()[0].detail().unwrap();
        let bits = "bits 48 of word 1 and 32 of word 2 and 0 of word 3 have an even sum in 52.";
        assert!(result.p_value() < 1e-100 && detail.starts_with(bits), "{detail}");
    }

    #[test]
    fn finds_a_generator_of_two_words() {
        let (mut a, mut b) = (1u32, 2u32);
        let mut source = Source::from_fn(|| {
            a = a.rotate_left(10) ^ b;
            b = b.wrapping_add(a);
            a.wrapping_add(b)
        });
        let result = of_batches(&ParitySearch::new(8, 0..0, 48).unwrap(), 2, &mut source);
        assert!(result.p_value() < 1e-15, "{result:?}");
    }

    #[test]
    fn a_stream_of_markers_is_thinned_and_counted_exactly() {
        let mut source = tampered(|word, _| word & !0b111 | (word >> 63) << 2 | 1 << 3);
        let result = of_batches(&ParitySearch::new(1, 0..2, 16).unwrap(), 1, &mut source);
        let detail = result.statistics()[0].detail().unwrap();
        // Every word is a marker, which would make four batches.
        let exact =
            |windows| ["100", "0"].map(|share| format!(" {share}.000% of {windows} windows"));
        assert!(
            [BATCH, 2 * BATCH].into_iter().flat_map(exact).any(|end| detail.ends_with(&end)),
            "{detail}"
        );
    }

    #[test]
    fn a_short_cycle_fails_though_its_counts_wrap_around() {
        for (period, zeros) in [(1, 0..0), (2, 0..0), (3, 0..0), (125, 0..0), (1, 0..2), (7, 0..2)]
        {
            let mut cycle = random_words(1, period).into_iter().cycle();
            let mut source = Source::from_fn(|| cycle.next().unwrap() & !3);
            let result = of_batches(&ParitySearch::new(3, zeros, 4).unwrap(), 1, &mut source);
            assert!(result.p_value() < 1e-15, "{period}: {result:?}");
        }
    }

    #[test]
    fn follows_a_lead_that_no_probe_could_prove() {
        // The deepest probes here see 8 batches, in which this lean is 5 standard deviations.
        let lean = 5.0 / (8.0 * BATCH as f64).sqrt();
        let mut source = tampered(|word, chance| if chance < lean { word & !1 } else { word });
        let result = of_batches(&ParitySearch::new(1, 0..0, 8).unwrap(), 60, &mut source);
        assert!(result.p_value() < 1e-20, "{result:?}");
    }

    #[test]
    fn does_not_depend_on_how_the_stream_is_cut() {
        let (test, mut rng) = (ParitySearch::new(5, 9..10, 2).unwrap(), good(2));
        let words = random_words(1, 2 * CELLS);
        let [whole, cut] = [words.len(), 6].map(|longest| {
            let (mut feeder, mut rest) = (Feeder::new(test.start(), Format::BYTES), &words[..]);
            feeder.aim_at(feeder.length());
            while let Some(piece) =
                rest.split_off(..rng.random_range(1..=longest).min(rest.len().max(1)))
            {
                feeder.feed(piece.into());
            }
            feeder.result().unwrap()
        });
        assert_eq!(whole, cut);
    }
}
