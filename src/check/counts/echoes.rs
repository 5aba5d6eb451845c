//! Bytes that come again a short way on.

use crate::check::engine::{Counter, Probe};
use crate::error::Error;
use crate::fit::scan::{Chance, Scan};
use crate::stat_test::Statistic;

/// The longest lag, in words.
const REACH: usize = 4;
const FRAME: usize = 256;
/// The sizes of the groups of bytes that are compared.
const SIZES: [usize; 3] = [1, 2, 4];

/// Counts the groups of bytes that equal those a given number of bytes later.
///
/// The XOR of a uniform string with a shifted copy is uniform, so each count is binomial.
#[derive(Clone)]
pub(crate) struct Echoes {
    words: u64,
    matches: [[u64; SIZES.len()]; 8 * REACH],
}

impl Echoes {
    pub(crate) fn probe(name: &str, words: u64, meaning: &str) -> Probe {
        let empty = Self { words: 0, matches: [[0; SIZES.len()]; 8 * REACH] };
        Probe::new(name, words.next_multiple_of(FRAME as u64), empty, meaning).in_frames_of(FRAME)
    }
}

impl Counter for Echoes {
    fn add(&mut self, words: &[u64]) {
        const LOW_SEVEN: u64 = 0x7f7f_7f7f_7f7f_7f7f;
        let compared = FRAME - REACH - 1;
        self.words += compared as u64;
        for (lag, matches) in (1..).zip(&mut self.matches) {
            let (later, shift) = (&words[lag / 8..], lag % 8 * 8);
            let mut index = 0;
            while index < compared {
                let x =
                    words[index] ^ (later[index] >> shift | later[index + 1] << 1 << (63 - shift));
                // The top bit of each byte of x that is zero.
                let bytes = !(((x & LOW_SEVEN) + LOW_SEVEN) | x | LOW_SEVEN);
                if bytes != 0 {
                    let pairs = bytes & bytes >> 8 & 0x0080_0080_0080_0080;
                    let fours = pairs & pairs >> 16 & 0x0000_0080_0000_0080;
                    matches[0] += u64::from(bytes.count_ones());
                    matches[1] += u64::from(pairs.count_ones());
                    matches[2] += u64::from(fours.count_ones());
                }
                index += 1;
            }
        }
    }

    fn statistics(&self) -> Result<Vec<Statistic>, Error> {
        let mut scan = Scan::default();
        for (lag, matches) in (1..).zip(&self.matches) {
            for (size, &count) in SIZES.into_iter().zip(matches) {
                let chance = Chance::exactly(256f64.powi(-(size as i32)));
                scan.count(count, self.words * (8 / size) as u64, chance, || {
                    format!("{} bits come again {lag} bytes later", 8 * size)
                });
            }
        }
        Ok(vec![scan.finish("deviation in echoes")])
    }
}
