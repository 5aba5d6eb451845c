//! Pairs of bytes that come again at once.

use crate::empirical::{run_incrementally, sample_bits};
use crate::error::{Error, ensure_within};
use crate::fit::scan::{Chance, Scan};
use crate::kernel::bits::BitSlice;
use crate::kernel::echoes::{DISTANCES, HISTORY, count_echoes};
use crate::kernel::seams::Seams;
use crate::source::View;
use crate::stat_test::{Incremental, Name, StatTest, Tally, TestResult};

/// Detects generators that stir a table and read from it, such as RC4.
///
/// A pair of outputs comes again a little too often while the table has hardly changed: in RC4 by
/// one part in 300. That takes tens of gigabytes to show, so this test is a bare count that can keep
/// up with all of a stream. I. Mantin, *Predicting and distinguishing attacks on RC4 keystream
/// generator* (2005).
///
/// # Statistic and null law
///
/// `deviation from chance`: that of the count of 16-bit words which equal the two bytes 2 to 11 bytes
/// before them. Whatever came before, a word has 1 to 10 chances in 65,536. So binomial tails are
/// bounds.
#[derive(Clone, Debug)]
pub(crate) struct NearRepeats {
    words: u64,
}

impl NearRepeats {
    /// The test on so many 64-bit words.
    pub(crate) fn new(words: u64) -> Result<Self, Error> {
        ensure_within("words", words, 64..=u64::MAX)?;
        sample_bits(words, 64).map(|_| Self { words })
    }

    fn start(&self) -> Incremental {
        Incremental::new(View::ALL, 64 * self.words, Echoes::new())
    }
}

impl StatTest for NearRepeats {
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        Name::new("near-repeats").sized(self.words)
    }

    fn meaning(&self) -> String {
        "Pairs of bytes come again too soon, as from a table that is stirred too slowly.".into()
    }

    run_incrementally!();
}

struct Echoes {
    seams: Seams,
    echoes: u64,
}

impl Echoes {
    fn new() -> Self {
        Self { seams: Seams::new(HISTORY + 1), echoes: 0 }
    }
}

impl Tally for Echoes {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.seams.feed(bits.words(), |words, _| self.echoes += count_echoes(words));
    }

    fn result(&self) -> Result<TestResult, Error> {
        let (mut scan, each) = (Scan::default(), 0.5f64.powi(16));
        let chance = Chance::between(each, DISTANCES.len() as f64 * each);
        scan.count(self.echoes, 4 * (self.seams.seen() - HISTORY as u64), chance, || {
            format!("two bytes repeat those up to {} bytes before", DISTANCES.end - 1)
        });
        Ok(scan.finish("deviation from chance").into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;
    use crate::testing::{assert_bounded, assert_fails, random_words};

    #[test]
    fn is_a_bound() {
        assert_bounded(&NearRepeats::new(1 << 15).unwrap(), 500);
    }

    #[test]
    fn does_not_depend_on_how_the_stream_is_cut() {
        let words: Vec<u64> =
            random_words(1, 99).iter().map(|x| x & 0x0101_0101_0101_0303).collect();
        for size in 1..5 {
            let mut tally = Echoes::new();
            words.chunks(size).for_each(|piece| tally.feed(piece.into()));
            assert_eq!(tally.echoes, count_echoes(&words));
        }
    }

    #[test]
    fn finds_a_rare_echo_at_an_odd_distance() {
        let mut bytes: Vec<u8> =
            random_words(2, 1 << 16).iter().flat_map(|x| x.to_le_bytes()).collect();
        (20..bytes.len()).step_by(4000).for_each(|at| bytes.copy_within(at - 7..at - 5, at));
        assert_fails(&NearRepeats::new(1 << 16).unwrap(), &mut Source::from_bytes(&bytes));
    }
}
