//! The table of TestU01's Rabbit.

use super::Battery;
use super::testu01::{G, M, Samples, SizedRows};
use crate::runner::{Rule, Sharing};

impl Battery {
    /// TestU01's Rabbit: 26 tests, each on at most `bits` bits, from 512 to 2⁴⁰.
    ///
    /// [`run`](Self::run) takes 32 bits from each draw and consumes the stream as TestU01 1.2.3
    /// does: about 23 times `bits` in all. A test that needs more bits does not apply, though it
    /// shows a p-value if TestU01 does. `docs/testu01.md` lists the differences.
    ///
    /// ```
    /// use rngauge::{Battery, generators::Mt19937};
    ///
    /// Battery::rabbit(1 << 20).run(&mut Mt19937::new(5489)).assert_passed();
    /// ```
    pub fn rabbit(bits: u64) -> Self {
        Self::from_table("rabbit", Sharing::InTurn, Rule::Nominal, |battery| {
            let (mut rows, words) = (SizedRows::new(battery, bits)?, bits / 32);
            // Small states and lattices.
            rows.sparse_patterns()?;
            [2, 4].into_iter().for_each(|dimensions| rows.closest_bits(dimensions));
            // Too little entropy, linear recurrences and periods.
            rows.appearance_spacings()?;
            rows.complexities();
            rows.spectra();
            // Biased or sticky bits, and sparse recurrences.
            rows.longest_run();
            rows.periods_and_weights()?;
            rows.hamming_correlation(32, Samples::of(words, G).at_most(10));
            rows.hamming_correlation(64, Samples::of(words / 2, G).at_most(1));
            rows.hamming_correlation(128, Samples::of(words / 4, G / 4).at_most(1));
            rows.hamming_independence(16, Samples::of(words, G).at_most(5), 30);
            rows.hamming_independence(32, Samples::of(words / 2, G / 2).at_most(1), 30);
            rows.hamming_independence(64, Samples::of(words / 4, 100 * M).at_most(1), 30);
            rows.correlations_and_runs();
            // Generators that are linear over GF(2).
            rows.matrix_rank(32, 50 * M);
            rows.matrix_rank(320, 300_000);
            rows.matrix_rank(1024, 20_000);
            // Dependence over long stretches.
            rows.short_random_walk();
            rows.random_walk(1024, Samples::one((words / 32).min(50 * M)), " (L = 1024)");
            rows.random_walk(10_016, Samples::one((words / 313).min(5 * M)), " (L = 10016)");
            Ok(())
        })
    }
}
