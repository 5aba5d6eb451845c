//! The tests of our own tables, with their parameters by name. Each type in `empirical` explains
//! its own.

use crate::battery::Battery;
use crate::empirical::{self as tests, Grid};
use crate::error::Error;
use crate::source::View;
use crate::stat_test::StatTest;
use std::ops::Range;

/// Whole words of so many bits.
pub(in crate::battery) const fn words(bits: u32) -> View {
    View::of_words(bits, 0..bits)
}

/// Some bits of each byte. Bit 0 is the least significant.
pub(in crate::battery) const fn of_8(bits: Range<u32>) -> View {
    View::of_words(8, bits)
}

/// Likewise of each word of 16 bits.
pub(in crate::battery) const fn of_16(bits: Range<u32>) -> View {
    View::of_words(16, bits)
}

/// Likewise of 32.
pub(in crate::battery) const fn of_32(bits: Range<u32>) -> View {
    View::of_words(32, bits)
}

/// Likewise of 64.
pub(in crate::battery) const fn of_64(bits: Range<u32>) -> View {
    View::of_words(64, bits)
}

/// The leading bits of each draw.
pub(in crate::battery) const fn top(bits: u32) -> View {
    View::of_draws(0, bits)
}

/// A test. `of` is the bits that it looks at, `dimensions` the successive fields in a point, and
/// `n` the size of its sample. A `sieve` of s keeps one point in 2ˢ.
#[derive(Clone)]
#[rustfmt::skip]
pub(in crate::battery) enum Test {
    // Counts.
    BitFrequency {
        words: u64,
    },
    Frequency {
        of: View,
        n: u64,
    },
    /// Of 16-bit words, and of the sums of their bits.
    FrequencyAndParities {
        n: u64,
    },
    Serial {
        of: View,
        dimensions: u32,
        n: u64,
    },
    SerialOverlapping {
        of: View,
        dimensions: u32,
        n: u64,
    },
    RepeatGap {
        of: View,
        n: u64,
    },
    BitCorrelation {
        block_words: u64,
        blocks: u64,
    },
    NearRepeats {
        words: u64,
    },
    // Points.
    Collision {
        of: View,
        dimensions: u32,
        points: u64,
        sieve: u32,
    },
    Birthdays {
        of: View,
        dimensions: u32,
        points: u64,
        sieve: u32,
    },
    BirthdaysRepeated {
        of: View,
        dimensions: u32,
        points: u64,
        times: u64,
    },
    /// Of the low half of every `stride`-th 64-bit word.
    FiniteDifferences {
        stride: u32,
        n: u64,
    },
    RareDifferences {
        tuples: u64,
    },
    Hyperplanes {
        of: View,
        dimensions: u32,
        n: u64,
    },
    // Weights.
    HammingDependence {
        of: View,
        block_bits: u64,
        scales: u32,
        n: u64,
    },
    HammingDistance {
        of: View,
        lags: &'static [u64],
        n: u64,
    },
    // Relations.
    MatrixRank {
        of: View,
        size: u32,
    },
    /// Of one bit of each 64-bit word.
    LinearComplexity {
        bit: u32,
        length: u64,
    },
    /// Among the `words` words that follow each stretch of zeros.
    EqualBits {
        after_zeros_in: Range<u32>,
        words: u64,
    },
    SparseRelations {
        of: View,
        terms: u32,
        longest_lag: u64,
    },
    Residues {
        of: View,
        modulus: u32,
        n: u64,
    },
    /// In windows of `words` 64-bit words, by so many `probes` at a time.
    ParitySearch {
        words: u32,
        around_zeros_in: Range<u32>,
        probes: u32,
    },
    // Another test, on some of the words.
    After {
        zeros_in: Range<u32>,
        words: u64,
        test: &'static Test,
    },
    FarApart {
        test: &'static Test,
        words: u64,
        thinning: u64,
    },
    // Whole values.
    Replays {
        n: u64,
    },
    SmallLattice,
    ValueFrequency {
        n: u64,
    },
    Neighbours {
        n: u64,
    },
    DistinctValues { n: u64 },
    // The textbooks' tests of numbers in [0, 1).
    Multinomial {
        divisions: u32,
        dimensions: u32,
        n: u64,
    },
    KolmogorovSmirnov {
        n: u64,
    },
    Autocovariance {
        up_to_lag: u64,
        n: u64,
    },
    MeanProduct {
        lag: u64,
        n: u64,
    },
    RunsAboveBelow {
        n: u64,
    },
    RunsUp {
        n: u64,
    },
    RunsDown {
        n: u64,
    },
    RunsUpDown {
        n: u64,
    },
    Permutation {
        length: u32,
        n: u64,
    },
    Maximum {
        length: u32,
        n: u64,
    },
    ClosePairs {
        dimensions: u32,
        pairs: u32,
        points: u64,
    },
    Gap {
        below: f64,
        n: u64,
    },
    Poker {
        kinds: u32,
        cards: u32,
        n: u64,
    },
    CouponCollector {
        kinds: u32,
        n: u64,
    },
    RandomWalk {
        steps: u32,
        n: u64,
    },
    PlaneWalk {
        steps: u32,
        n: u64,
    },
    TwoLevel {
        test: &'static Test,
        times: u64,
    },
}

/// What a table can list: a [`Test`], or whatever a test's own constructor returns.
pub(in crate::battery) trait Listed {
    fn build(self) -> Result<Box<dyn StatTest>, Error>;
}

impl<T: StatTest + 'static> Listed for Result<T, Error> {
    fn build(self) -> Result<Box<dyn StatTest>, Error> {
        Ok(Box::new(self?))
    }
}

impl Listed for Test {
    fn build(self) -> Result<Box<dyn StatTest>, Error> {
        match self {
            Self::BitFrequency { words } => tests::BitFrequency::new(words).build(),
            Self::Frequency { of, n } => tests::Frequency::new(of, n).build(),
            Self::FrequencyAndParities { n } => {
                Ok(tests::Frequency::new(words(16), n)?.with_parities()).build()
            }
            Self::Serial { of, dimensions, n } => {
                tests::Serial::new(Grid::new(of, dimensions)?, n).build()
            }
            Self::SerialOverlapping { of, dimensions, n } => {
                tests::Serial::new(Grid::new(of, dimensions)?.overlapping(), n).build()
            }
            Self::RepeatGap { of, n } => tests::RepeatGap::new(of, n).build(),
            Self::BitCorrelation { block_words, blocks } => {
                tests::BitCorrelation::new(View::ALL, block_words, blocks).build()
            }
            Self::Collision { of, dimensions, points, sieve } => {
                tests::Collision::new(Grid::new(of, dimensions)?, points)?.sieved(sieve).build()
            }
            Self::Birthdays { of, dimensions, points, sieve } => {
                tests::BirthdaySpacings::new(Grid::new(of, dimensions)?, points)?
                    .sieved(sieve)
                    .build()
            }
            Self::BirthdaysRepeated { of, dimensions, points, times } => {
                tests::BirthdaySpacings::new(Grid::new(of, dimensions)?, points)?
                    .repeated(times)
                    .build()
            }
            Self::FiniteDifferences { stride, n } => {
                tests::FiniteDifferences::new(of_64(0..32).every(stride)?, n).build()
            }
            Self::HammingDependence { of, block_bits, scales, n } => {
                tests::HammingDependence::new(of, block_bits, n)?.across_scales(scales).build()
            }
            Self::HammingDistance { of, lags, n } => {
                tests::HammingDistance::new(of, lags.iter().copied(), n).build()
            }
            Self::MatrixRank { of, size } => tests::MatrixRank::new(of, (size, size), 1).build(),
            Self::LinearComplexity { bit, length } => {
                tests::LinearComplexity::new(View::new(64, bit..bit + 1)?, length).build()
            }
            Self::EqualBits { after_zeros_in, words } => tests::Conditional::new(
                tests::EqualBits::new(View::ALL, words, 1)?,
                after_zeros_in,
                words,
            )
            .build(),
            Self::SparseRelations { of, terms, longest_lag } => {
                tests::SparseRelations::new(of, terms, longest_lag, 1).build()
            }
            Self::Residues { of, modulus, n } => tests::Residues::new(of, modulus, n).build(),
            Self::NearRepeats { words } => tests::NearRepeats::new(words).build(),
            Self::RareDifferences { tuples } => tests::RareDifferences::new(tuples).build(),
            Self::Hyperplanes { of, dimensions, n } => {
                tests::Hyperplanes::new(of, dimensions, n).build()
            }
            Self::ParitySearch { words, around_zeros_in, probes } => {
                tests::ParitySearch::new(words, around_zeros_in, probes).build()
            }
            Self::After { zeros_in, words, test } => {
                tests::Conditional::new(test.clone().build()?, zeros_in, words).build()
            }
            Self::FarApart { test, words, thinning } => {
                tests::Interleaved::new(test.clone().build()?, words)?.thinned(thinning).build()
            }
            Self::Replays { n } => Ok(tests::Replays { values: n }).build(),
            Self::SmallLattice => Ok(tests::SmallLattice).build(),
            Self::ValueFrequency { n } => Ok(tests::ValueFrequency { values: n }).build(),
            Self::Neighbours { n } => Ok(tests::Neighbours { values: n }).build(),
            Self::DistinctValues { n } => Ok(tests::DistinctValues { values: n }).build(),
            Self::Multinomial { divisions, dimensions, n } => {
                tests::Multinomial::new(divisions, dimensions, n).build()
            }
            Self::KolmogorovSmirnov { n } => tests::KolmogorovSmirnovUniformity::new(n).build(),
            Self::Autocovariance { up_to_lag, n } => {
                tests::SerialCorrelation::new(0..=up_to_lag, n).build()
            }
            Self::MeanProduct { lag, n } => {
                Ok(tests::SerialCorrelation::new([lag], n)?.by_products()).build()
            }
            Self::RunsAboveBelow { n } => tests::RunsAboveBelow::new(n).build(),
            Self::RunsUp { n } => tests::RunsUp::new(n).build(),
            Self::RunsDown { n } => Ok(tests::RunsUp::new(n)?.falling()).build(),
            Self::RunsUpDown { n } => tests::RunsUpDown::new(n).build(),
            Self::Permutation { length, n } => tests::Permutation::new(length, n).build(),
            Self::Maximum { length, n } => tests::MaximumOfT::new(length, n).build(),
            Self::ClosePairs { dimensions, pairs, points } => {
                tests::ClosePairs::new(dimensions, pairs, points).build()
            }
            Self::Gap { below, n } => tests::Gap::new(0.0..below, n).build(),
            Self::Poker { kinds, cards, n } => tests::Poker::new(kinds, cards, n).build(),
            Self::CouponCollector { kinds, n } => tests::CouponCollector::new(kinds, n).build(),
            Self::RandomWalk { steps, n } => tests::RandomWalk::new(top(1), steps, n).build(),
            Self::PlaneWalk { steps, n } => tests::PlaneWalk::new(top(2), steps, n).build(),
            Self::TwoLevel { test, times } => {
                tests::TwoLevel::new(test.clone().build()?, times).build()
            }
        }
    }
}

impl Battery {
    /// Adds the tests of a table.
    pub(in crate::battery) fn add_all(&mut self, table: &[Test]) -> Result<(), Error> {
        table.iter().try_for_each(|test| test.clone().build().map(|test| self.add(test)))
    }
}
