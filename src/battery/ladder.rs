//! The one table behind [`Battery::quick`], [`Battery::standard`], [`Battery::deep`] and
//! [`Battery::open_ended`].
//!
//! Each row takes a share of the stream, chosen so that the table costs about the same per byte at
//! any length. A test with large samples joins once its share holds one.

use super::Battery;
use super::rows::terms::{Test::*, of_8, of_16, of_32, of_64, words};
use super::rows::{Row, row};
use crate::empirical::{self as tests, Fitted};
use crate::error::ensure_within;
use crate::runner::{Rule, Sharing};

impl Battery {
    /// The battery for every commit: 512 MiB, in about a second.
    pub fn quick() -> Self {
        Self::ladder("quick", Sharing::Stream, 1 << 29)
    }

    /// The battery for a new generator: 32 GiB, in about a minute on one thread.
    ///
    /// It judges at each doubling, and stops at the first sure failure.
    pub fn standard() -> Self {
        Self::ladder("standard", Sharing::Doubling { max_bytes: None }, 1 << 35)
    }

    /// The battery for a generator that is to be published: 2 TiB, in about an hour on one thread.
    ///
    /// It judges at each doubling, and stops at the first sure failure.
    pub fn deep() -> Self {
        Self::ladder("deep", Sharing::Doubling { max_bytes: None }, 1 << 41)
    }

    /// One pass over a stream, with a verdict at each doubling from 1 KiB on, until the first sure
    /// failure, the end of the input, or `max_bytes` (at most 2⁴⁸).
    ///
    /// The false-alarm rate holds over all the [looks](crate::Report::looks). A short input gets the
    /// tests that fit it. No fresh samples are drawn: the next doubling settles a suspicion.
    ///
    /// ```
    /// use rngauge::{Battery, Verdict, generators::Mt19937};
    ///
    /// let report = Battery::open_ended(64 << 30).run(&mut Mt19937::new(1));
    /// assert_eq!((report.verdict(), report.bytes()), (Verdict::Fail, 512 << 10));
    /// ```
    pub fn open_ended(max_bytes: u64) -> Self {
        Self::ladder("open-ended", Sharing::Doubling { max_bytes: Some(max_bytes) }, max_bytes)
    }

    fn ladder(name: &str, sharing: Sharing, bytes: u64) -> Self {
        Self::from_table(name, sharing, Rule::Settled, |battery| {
            ensure_within("number of bytes", bytes, 1..=1 << 48)?;
            let table = [
                frequencies(),
                repeats(bytes),
                lattices(),
                weights(),
                relations(),
                distances(),
                whole_values(bytes),
                searches(bytes),
                narrow_lanes(),
                rare_repeats(),
                lagged_sums(),
            ];
            table.into_iter().flatten().try_for_each(|row| row.add_to(battery, bytes))
        })
    }
}

#[rustfmt::skip]
fn frequencies() -> Vec<Row> {
    vec![
        // A stuck or biased bit.
        row(BitFrequency { words: 64 }).on_one_byte_in(16),
        // Small states and weak mixers, whose values come too unevenly, or too evenly.
        row(Frequency { of: words(4), n: 128 }).on_one_byte_in(64).at_most(1 << 10),
        row(Frequency { of: words(8), n: 1 << 11 }).on_one_byte_in(256),
        row(FrequencyAndParities { n: 1 << 19 }).on_one_byte_in(2),
        // Short periods in the low bits, and coarse lattices in the high ones.
        row(Serial { of: of_32(0..8), dimensions: 2, n: 1 << 19 }).on_one_byte_in(16),
        row(SerialOverlapping { of: of_32(28..32), dimensions: 3, n: 1 << 15 }).on_one_byte_in(256),
        row(SerialOverlapping { of: of_32(0..1), dimensions: 16, n: 1 << 19 }).on_one_byte_in(64),
        row(SerialOverlapping { of: of_32(28..32), dimensions: 4, n: 1 << 19 }).on_one_byte_in(64),
        // Tables and counters, which bring a value back at certain distances.
        row(RepeatGap { of: words(16), n: 1 << 20 }).on_one_byte_in(32),
        // Chaotic generators that let a bit leak into a later word, always or after zeros.
        row(BitCorrelation { block_words: 4, blocks: 1 }).on_one_byte_in(256),
        row(After { zeros_in: 56..64, words: 4, test: &BitCorrelation { block_words: 4, blocks: 1 << 13 } }).on_one_byte_in(8),
        row(After { zeros_in: 0..8, words: 4, test: &BitCorrelation { block_words: 4, blocks: 1 << 13 } }).on_one_byte_in(16),
        row(After { zeros_in: 58..64, words: 1, test: &const { Frequency { of: of_64(0..16), n: 1 << 19 } } }).on_one_byte_in(8),
    ]
}

#[rustfmt::skip]
fn repeats(bytes: u64) -> Vec<Row> {
    // A cycle anywhere in the stream: one sample of all of it, thinned to half a million points.
    let sieve = (bytes / 8).max(1).ilog2().saturating_sub(18).min(24);
    let points = (bytes / 8) >> sieve;
    let cycle = (points >= 1 << 18).then(|| row(Collision { of: words(64), dimensions: 1, points, sieve }).once());
    vec![
        // A 32-bit counter through a mixer, which never repeats, or repeats twice too often.
        row(Collision { of: words(32), dimensions: 1, points: 1 << 17, sieve: 1 }).once(),
        row(Collision { of: words(32), dimensions: 1, points: 1 << 17, sieve: 4 }).at_most(2),
        row(Collision { of: words(32), dimensions: 1, points: 1 << 17, sieve: 6 }).on_one_byte_in(16),
        // Short cycles, and states of few bits.
        row(Collision { of: words(64), dimensions: 1, points: 1 << 17, sieve: 0 }).once(),
    ].into_iter().chain(cycle).chain([
        // States of up to 48 bits: repeats of 40 or 48 bits in a row, of which the first may be zeros.
        row(Collision { of: of_64(0..40), dimensions: 1, points: 1 << 20, sieve: 7 }).on_one_byte_in(2).once(),
        row(After { zeros_in: 56..64, words: 1, test: &const { Collision { of: of_64(0..32), dimensions: 1, points: 1 << 19, sieve: 0 } } }).on_one_byte_in(2),
        row(After { zeros_in: 54..64, words: 1, test: &const { Collision { of: of_64(0..38), dimensions: 1, points: 1 << 21, sieve: 0 } } }),
    ]).collect()
}

#[rustfmt::skip]
fn lattices() -> Vec<Row> {
    vec![
        // Congruential, lagged Fibonacci and multiply-with-carry generators of about 32 bits.
        row(Birthdays { of: words(32), dimensions: 1, points: 1 << 12, sieve: 0 }).on_one_byte_in(128),
        row(Birthdays { of: of_32(16..32), dimensions: 2, points: 1 << 12, sieve: 0 }).on_one_byte_in(512),
        row(Birthdays { of: of_32(0..16), dimensions: 2, points: 1 << 12, sieve: 0 }).on_one_byte_in(512),
        row(Birthdays { of: of_32(0..8), dimensions: 4, points: 1 << 12, sieve: 0 }).on_one_byte_in(128),
        row(Birthdays { of: of_32(0..4), dimensions: 8, points: 1 << 12, sieve: 0 }).on_one_byte_in(128),
        // The same with ever larger moduli, up to primes near 2⁶⁴.
        row(Birthdays { of: words(64), dimensions: 1, points: 1 << 16, sieve: 4 }).on_one_byte_in(2).once(),
        row(Birthdays { of: words(64), dimensions: 1, points: 1 << 19, sieve: 5 }).on_one_byte_in(2).once(),
        row(Birthdays { of: words(64), dimensions: 1, points: 1 << 22, sieve: 4 }).once(),
        row(Birthdays { of: words(64), dimensions: 1, points: 1 << 22, sieve: 7 }).on_one_byte_in(2).at_most(4),
        row(Birthdays { of: words(64), dimensions: 1, points: 1 << 23, sieve: 12 }).on_one_byte_in(2),
        // Those whose lattice shows only in three or four dimensions.
        row(Birthdays { of: of_32(0..16), dimensions: 4, points: 1 << 18, sieve: 4 }).on_one_byte_in(4).once(),
        row(Birthdays { of: of_32(0..16), dimensions: 4, points: 1 << 22, sieve: 5 }).on_one_byte_in(4).at_most(2),
        row(Birthdays { of: of_32(11..32), dimensions: 3, points: 1 << 22, sieve: 4 }).on_one_byte_in(8).at_most(2),
        // Congruential generators modulo a power of two, however wide and truncated.
        row(FiniteDifferences { stride: 1 << 6, n: 200 }).once(),
        row(FiniteDifferences { stride: 1 << 12, n: 200 }).once(),
        row(FiniteDifferences { stride: 1 << 16, n: 200 }).once(),
        row(FiniteDifferences { stride: 1 << 20, n: 200 }).once(),
    ]
}

#[rustfmt::skip]
fn weights() -> Vec<Row> {
    const NEAR: &[u64] = &[1, 2, 3, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096];
    vec![
        // Sparse shift registers and lagged sums, whose weights follow those of earlier words.
        row(HammingDependence { of: words(64), block_bits: 8, scales: 2, n: 1 << 13 }).on_one_byte_in(32),
        row(HammingDependence { of: words(64), block_bits: 32, scales: 1, n: 1 << 13 }).on_one_byte_in(2),
        row(HammingDependence { of: words(64), block_bits: 64, scales: 17, n: 1 << 13 }).on_one_byte_in(8),
        // The same where only the lowest or the highest bits are weak.
        row(HammingDependence { of: of_32(0..8), block_bits: 8, scales: 16, n: 1 << 13 }).on_one_byte_in(32),
        row(HammingDependence { of: of_32(0..1), block_bits: 8, scales: 16, n: 1 << 13 }).on_one_byte_in(2),
        row(HammingDependence { of: of_32(28..32), block_bits: 8, scales: 16, n: 1 << 13 }).on_one_byte_in(32),
        // Counters through a weak hash, whose outputs resemble earlier ones.
        row(HammingDistance { of: words(16), lags: &[1, 2, 4], n: 1 << 12 }).on_one_byte_in(64),
        row(HammingDistance { of: words(32), lags: &[1, 2, 3, 4, 5, 6, 7, 8], n: 1 << 12 }).on_one_byte_in(64),
        row(HammingDistance { of: words(64), lags: NEAR, n: 1 << 12 }).on_one_byte_in(8),
    ]
}

#[rustfmt::skip]
fn relations() -> Vec<Row> {
    // Generators that are linear over GF(2), in all bits or in the lowest, with ever larger states.
    let ranks = [
        row(MatrixRank { of: words(64), size: 64 }).on_one_byte_in(1024),
        row(MatrixRank { of: words(64), size: 256 }).on_one_byte_in(1024).at_most(16),
        row(MatrixRank { of: words(64), size: 1024 }).on_one_byte_in(1024),
        row(MatrixRank { of: words(64), size: 4096 }).on_one_byte_in(256).once(),
        row(MatrixRank { of: of_64(0..4), size: 4096 }).on_one_byte_in(16).once(),
        row(MatrixRank { of: of_64(0..8), size: 8192 }).on_one_byte_in(32).once(),
        row(MatrixRank { of: of_64(0..2), size: 16384 }).on_one_byte_in(64).once(),
    ];
    // The same in one bit, as after an addition. A length finds states of up to half of it.
    let complexities = [0, 32, 63].into_iter().flat_map(|bit| [
        row(LinearComplexity { bit, length: 512 }).once(),
        row(LinearComplexity { bit, length: 4096 }).once(),
        row(LinearComplexity { bit, length: 40_960 }).once(),
        row(LinearComplexity { bit, length: 140_000 }).on_one_byte_in(8).once(),
        row(LinearComplexity { bit, length: 1 << 20 }).on_one_byte_in(2048).once(),
    ]);
    ranks.into_iter().chain(complexities).chain([
        // Recurrences of three terms with ever longer lags: lagged Fibonacci, carries and borrows.
        row(EqualBits { after_zeros_in: 55..64, words: 128 }).at_most(2),
        row(EqualBits { after_zeros_in: 0..12, words: 2048 }).at_most(2),
        row(EqualBits { after_zeros_in: 52..64, words: 4608 }).at_most(2),
        row(EqualBits { after_zeros_in: 48..64, words: 1 << 14 }).on_one_byte_in(2).once(),
        row(EqualBits { after_zeros_in: 44..64, words: 1 << 16 }).on_one_byte_in(4).once(),
        // The same where a carry or a second generator blurs the relation.
        row(SparseRelations { of: of_32(0..1), terms: 3, longest_lag: 128 }).on_one_byte_in(256),
        row(SparseRelations { of: of_32(31..32), terms: 3, longest_lag: 128 }).on_one_byte_in(256),
        // Generators of additions and rotations, which keep something modulo 3 or 5.
        row(Residues { of: words(16), modulus: 3, n: 1 << 15 }).on_one_byte_in(32),
        row(Residues { of: words(32), modulus: 3, n: 1 << 15 }).on_one_byte_in(32),
        row(Residues { of: words(64), modulus: 3, n: 1 << 15 }).on_one_byte_in(16),
        row(Residues { of: words(32), modulus: 5, n: 1 << 15 }).on_one_byte_in(64),
    ]).collect()
}

#[rustfmt::skip]
fn distances() -> Vec<Row> {
    const FAR: &[u64] = &[1 << 13, 1 << 14, 1 << 15, 1 << 16, 1 << 17, 1 << 18, 1 << 19];
    // Weakly mixed counters, ciphers with too few rounds and T-functions, all of which relate words
    // that are a power of two apart.
    vec![
        row(FarApart { test: &const { Serial { of: of_64(0..2), dimensions: 4, n: 1 << 14 } }, words: 1 << 16, thinning: 1024 }),
        row(FarApart { test: &const { Serial { of: of_64(61..64), dimensions: 4, n: 1 << 15 } }, words: 1 << 17, thinning: 1024 }),
        row(FarApart { test: &BitCorrelation { block_words: 4, blocks: 1 << 12 }, words: 1 << 14, thinning: 2048 }),
        row(HammingDistance { of: words(64), lags: FAR, n: 1 << 12 }).on_one_byte_in(16),
    ]
}

#[rustfmt::skip]
fn whole_values(bytes: u64) -> Vec<Row> {
    // The most parts of each axis, up to a hundred, that leave ten points in a cell.
    let cells = |dimensions: u32| move |n: u64, modulus: u128| {
        let points = n / u64::from(dimensions);
        let most = ((points / 10) as f64).powf(1.0 / f64::from(dimensions)) as u128;
        tests::Multinomial::new(modulus.min(most).min(100) as u32, dimensions, points)
    };
    let n = (bytes / 256).max(1 << 20);
    vec![
        // Dice, wheels and other narrow sources. The more specific diagnoses come first.
        row(Replays { n: u64::MAX }),
        row(SmallLattice),
        row(ValueFrequency { n }).on_one_byte_in(16),
        row(Neighbours { n }).on_one_byte_in(16),
        row(DistinctValues { n: 1 << 18 }),
        // Gross faults in samples too short for the other rows: the textbooks' tests.
        row(Fitted::new("multinomial(single values)", cells(1))),
        row(Fitted::new("kolmogorov-smirnov-uniformity", |n, _| tests::KolmogorovSmirnovUniformity::new(n))),
        row(Fitted::new("serial-correlation(lags 1-8)", |n, _| tests::SerialCorrelation::new(1..=8, n))),
        row(Fitted::new("runs-above-below", |n, _| tests::RunsAboveBelow::new(n))),
        row(Fitted::new("runs-up-down", |n, _| tests::RunsUpDown::new(n))),
        row(Fitted::new("multinomial(pairs)", cells(2))),
        row(Fitted::new("multinomial(triples)", cells(3))),
    ]
}

#[rustfmt::skip]
fn searches(bytes: u64) -> Vec<Row> {
    const NONE: std::ops::Range<u32> = 0..0;
    vec![
        // Small chaotic and scrambled generators, in which a few bits have a leaning sum.
        row(ParitySearch { words: 8, around_zeros_in: NONE, probes: 48 }).on_one_byte_in(128),
        row(ParitySearch { words: 3, around_zeros_in: 0..8, probes: 48 }),
        row(ParitySearch { words: 3, around_zeros_in: 4..12, probes: 48 }),
        row(ParitySearch { words: 5, around_zeros_in: 56..64, probes: 48 }),
        // Linear recurrences with moduli of up to about 160 bits, or with a few dozen terms.
        row(Hyperplanes { of: words(16), dimensions: 24, n: 1 << 18 }).once(),
        row(Hyperplanes { of: of_32(16..32), dimensions: 24, n: 1 << 17 }).once(),
        row(Hyperplanes { of: of_64(48..64), dimensions: 24, n: 1 << 16 }).once(),
        row(Hyperplanes { of: words(16), dimensions: 64, n: 1 << 20 }).on_one_byte_in(1024).once(),
        row(Hyperplanes { of: of_32(16..32), dimensions: 64, n: 1 << 19 }).on_one_byte_in(1024).once(),
        row(Hyperplanes { of: of_64(48..64), dimensions: 64, n: 1 << 18 }).on_one_byte_in(1024).once(),
        // Congruential generators behind a shuffle or a rotation.
        row(FarApart { test: &RareDifferences { tuples: 1 << 15 }, words: 1 << 17, thinning: 2048 }),
        // RC4, which takes all of 32 GiB to show, and its weaker kin.
        row(NearRepeats { words: 1 << 16 }).on_one_byte_in(if bytes >> 35 > 0 { 1 } else { 8 }),
    ]
}

#[rustfmt::skip]
fn narrow_lanes() -> Vec<Row> {
    vec![
        // Generators of 8 or 16 bits, in which a few outputs leave little choice for the next.
        row(Collision { of: of_32(16..32), dimensions: 2, points: 1 << 18, sieve: 4 }).on_one_byte_in(16).at_most(8),
        row(Collision { of: of_32(0..16), dimensions: 2, points: 1 << 18, sieve: 4 }).on_one_byte_in(16).at_most(8),
        row(SerialOverlapping { of: of_16(0..4), dimensions: 4, n: 1 << 19 }).on_one_byte_in(128),
        row(HammingDependence { of: of_16(0..4), block_bits: 8, scales: 16, n: 1 << 13 }).on_one_byte_in(128),
        row(HammingDependence { of: of_16(0..1), block_bits: 8, scales: 16, n: 1 << 13 }).on_one_byte_in(16),
        row(HammingDependence { of: of_8(0..1), block_bits: 8, scales: 16, n: 1 << 13 }).on_one_byte_in(16),
    ]
}

#[rustfmt::skip]
fn rare_repeats() -> Vec<Row> {
    // Buffers that now and then give a word twice. In small samples, chance seldom does.
    vec![row(Collision { of: words(32), dimensions: 1, points: 1 << 12, sieve: 0 }).on_one_byte_in(32)]
}

#[rustfmt::skip]
fn lagged_sums() -> Vec<Row> {
    // Behind a mixer, in which a product moves what is left of the relation up a bit or two.
    let lanes = [of_32(1..2), of_32(2..3), of_64(0..1), of_64(1..2), of_64(2..3), of_64(63..64)];
    lanes.map(|of| row(SparseRelations { of, terms: 3, longest_lag: 128 }).at_most(8)).into()
}

#[cfg(test)]
mod tests_of_the_table {
    use super::*;
    use crate::report::Verdict;
    use crate::source::Source;
    use crate::testing::{random_words, tampered};

    #[test]
    fn a_slow_test_has_its_first_sample_at_once() {
        // One 16-bit word in 400 repeats the one 28 before it.
        let mut past = [0; 7];
        let mut source = tampered(|word, chance| {
            past[0] = if chance < 0.01 { word & !0xffff | past[0] & 0xffff } else { word };
            past.rotate_left(1);
            past[6]
        });
        let report = Battery::open_ended(1 << 30).only("repeat-gap").run(&mut source);
        assert_eq!((report.verdict(), report.bytes()), (Verdict::Fail, 2 << 20));
    }

    #[test]
    fn quick_finds_a_lagged_sum_behind_a_shift_and_a_product() {
        for (long, short) in [(122, 38), (55, 24), (127, 97)] {
            let (mut past, mut index) = (random_words(1, long), 0);
            let mut source = Source::from_fn(|| {
                index = (index + 1) % long;
                past[index] = past[index].wrapping_add(past[(index + long - short) % long]);
                (past[index] ^ past[index] >> 45).wrapping_mul(0x5cd6_8638_09e2_45bf)
            });
            let report = Battery::quick().only("sparse-relations").run(&mut source);
            assert_eq!(report.verdict(), Verdict::Fail, "with lags {long} and {short}");
        }
    }

    #[test]
    fn quick_finds_a_rare_copy_of_a_word_or_its_half_at_any_near_lag() {
        for (lag, copied) in [(22, u64::MAX), (3, u64::MAX << 32), (250, u64::MAX >> 32)] {
            let (mut past, mut index) = (vec![0; lag], 0);
            let mut source = tampered(|word, chance| {
                index = (index + 1) % lag;
                let copied = if chance < 2e-5 { copied } else { 0 };
                past[index] = word & !copied | past[index] & copied;
                past[index]
            });
            let battery = Battery::quick().only("collision(32-bit words, 4096 points)");
            assert_eq!(battery.run(&mut source).verdict(), Verdict::Fail, "at lag {lag}");
        }
    }
}
