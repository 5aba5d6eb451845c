//! The table of TestU01's Alphabit.

use super::Battery;
use super::testu01::{G, Samples, SizedRows};
use crate::runner::{Rule, Sharing};

impl Battery {
    /// TestU01's Alphabit, which is meant for hardware: 9 tests, each on at most `bits` bits. The
    /// rest is as for [`rabbit`](Self::rabbit).
    ///
    /// ```
    /// use rngauge::{Battery, generators::Mt19937};
    ///
    /// Battery::alphabit(1 << 20).run(&mut Mt19937::new(5489)).assert_passed();
    /// ```
    pub fn alphabit(bits: u64) -> Self {
        Self::from_table("alphabit", Sharing::InTurn, Rule::Nominal, |battery| {
            let (mut rows, words) = (SizedRows::new(battery, bits)?, bits / 32);
            // Bits that are biased, or follow the few before them.
            [2, 4, 8, 16].into_iter().for_each(|length| rows.dense_patterns(length));
            // A bias that drifts, so that neighbouring blocks have like weights.
            let blocks = Samples::of(words, G);
            rows.hamming_independence(16, blocks, 20);
            rows.hamming_independence(32, Samples::of(words / 2, G / 2), 20);
            rows.hamming_correlation(32, blocks.in_multiples_of(2));
            rows.random_walk(64, Samples::of(words / 2, G), " (L = 64)");
            rows.random_walk(320, Samples::of(words / 10, G), " (L = 320)");
            Ok(())
        })
    }
}
