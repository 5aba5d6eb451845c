//! The rows of Rabbit and Alphabit, which are sized by a number of bits.
//!
//! The guide does not give the sizes. These rules reproduce those that TestU01 1.2.3 prints.

use super::call::M;
use super::samples::{G, Samples};
use crate::battery::Battery;
use crate::battery::rows::{Relabelled, Undersized};
use crate::empirical::{
    BitAutocorrelation, BitPatterns, BitRunLengths, ClosestBits, Collision, ComplexityJumps,
    FourierPeaks, Grid, HammingCorrelation, HammingIndependence, HammingWeight, LempelZiv,
    LongestRun, MatrixRank, MeanSpectrum, RandomWalk, StringPeriods, Sum, TwoLevel, Universal,
    ensure_enough,
};
use crate::error::{Error, ensure_within};
use crate::source::View;
use crate::stat_test::StatTest;

/// The size of both batteries in the catalogue.
pub(in crate::battery) const USUAL_BITS: u64 = 1 << 25;

/// What TestU01 reports of a statistic on several samples.
#[derive(Clone, Copy)]
enum Summary {
    SumOfChiSquares,
    SumOfScores,
    AndersonDarling,
}

/// A test, or why TestU01 leaves it out.
type Built = Result<Box<dyn StatTest>, Error>;

fn boxed(test: Result<impl StatTest + 'static, Error>) -> Built {
    Ok(Box::new(test?))
}

/// The first test if it accepts the size of the sample, and otherwise the second, as undersized.
fn or_undersized<T: StatTest + 'static>(sound: Result<T, Error>, rough: Result<T, Error>) -> Built {
    boxed(sound).or_else(|_| boxed(rough.map(Undersized)))
}

/// Adds rows with the sizes that TestU01 chooses for a number of bits.
pub(in crate::battery) struct SizedRows<'b> {
    battery: &'b mut Battery,
    /// A multiple of 32.
    bits: u64,
    /// The 32 leading bits of each draw, from the most significant down.
    view: View,
}

impl<'b> SizedRows<'b> {
    pub(in crate::battery) fn new(battery: &'b mut Battery, bits: u64) -> Result<Self, Error> {
        ensure_within("number of bits", bits, 512..=1 << 40)?;
        Ok(Self { battery, bits: bits / 32 * 32, view: View::leading(0, 32)?.reversed() })
    }

    /// Adds a test, and those of its statistics that TestU01 reports, under their names there.
    fn add(&mut self, name: String, test: Built, statistics: &[(impl AsRef<str>, &str)]) {
        let shown = |test| {
            let all = Relabelled::new("", test);
            statistics.iter().fold(all, |test, (old, new)| test.showing(old.as_ref(), *new))
        };
        // A nanosecond for each bit.
        self.battery.add_if_fit(&name, test.map(shown), self.bits as f64 * 1e-9);
    }

    /// As [`add`](Self::add), for a test that runs on each of some samples.
    fn add_replicated(
        &mut self,
        name: String,
        test: Built,
        (samples, summary): (Samples, Summary),
        statistics: &[(&str, &str)],
    ) {
        if samples.count == 1 {
            return self.add(name, test, statistics);
        }
        let test = test.and_then(|test| TwoLevel::published(test, samples.count));
        let (kind, sum) = match summary {
            Summary::SumOfChiSquares => ("sum", Sum::ChiSquare),
            Summary::SumOfScores => ("sum", Sum::Scores),
            Summary::AndersonDarling => ("A²", Sum::Scores),
        };
        let summaries: Vec<_> =
            statistics.iter().map(|&(old, new)| (format!("{old}: {kind}"), new)).collect();
        self.add(name, boxed(test.map(|test| test.summing(sum))), &summaries);
    }

    pub(in crate::battery) fn sparse_patterns(&mut self) -> Result<(), Error> {
        let Samples { count, size: n } =
            Samples::of(self.bits, 10 * M).at_most(30).in_multiples_of(32);
        // Long enough for a sample to expect 100 to 200 collisions.
        let length = (n * n / 200).ilog2();
        let (grid, points) = (Grid::of_bits(self.view, length)?, n + 1 - u64::from(length));
        let test = or_undersized(
            Collision::new(grid, points).and_then(|t| t.repeated(count)?.with_disjoint_samples()),
            Collision::of_any_size(grid, points),
        );
        let name = format!("MultinomialBitsOver(N={count}, n={n}, L={length})");
        self.add(name, test, &[("collisions", "MultinomialBitsOver")]);
        // It sorts a point for each bit.
        if let Some(entry) = self.battery.plan.entries.last_mut() {
            entry.seconds = (count * n) as f64 * 1e-8;
        }
        Ok(())
    }

    pub(in crate::battery) fn dense_patterns(&mut self, length: u32) {
        let samples = match self.bits {
            ..=G => Samples::one(self.bits),
            _ => Samples::of(self.bits, G).in_multiples_of(32),
        };
        let (view, n, least) = (self.view, samples.size, if length == 16 { 65_000 } else { 0 });
        let rough =
            ensure_enough("bits", n, least).map(|()| BitPatterns::of_any_size(view, length, n));
        self.add_replicated(
            format!("MultinomialBitsOver({samples}, L={length})"),
            or_undersized(BitPatterns::new(view, length, n), rough),
            (samples, Summary::AndersonDarling),
            &[("first difference", &format!("MultinomialBitsOver, L = {length}"))],
        );
    }

    pub(in crate::battery) fn closest_bits(&mut self, t: u32) {
        let Samples { count, size: words } = Samples::of(self.bits / 32, 4 * M).at_most(25);
        let n = words / u64::from(t);
        let sound = ClosestBits::new(t, n).and_then(|test| test.repeated(count));
        self.add(
            format!("ClosePairsBitMatch(N={count}, n={n}, t={t})"),
            or_undersized(sound, ClosestBits::of_any_size(t, n)),
            &[("matching bits", &format!("ClosePairsBitMatch, t = {t}"))],
        );
    }

    pub(in crate::battery) fn appearance_spacings(&mut self) -> Result<(), Error> {
        let (view, words) = (View::leading(0, 30)?, self.bits / 32);
        let blocks = |length: u64| words * (30 / length);
        let length = [15, 10, 6, 5, 3].into_iter().find(|&l| blocks(l) > 20 << l).unwrap_or(2);
        let half = Samples::of(blocks(length) / 2, 2 * G).size;
        // Each half is cut down to whole draws.
        let used = half - half % (30 / length);
        let test = or_undersized(
            Universal::new(view, length, used)
                .and_then(|test| Ok(test.with_warm_up(used)?.divided_by(half))),
            Ok(Universal::of_any_size(view, length as u32, used, used).divided_by(half)),
        );
        let name = format!("AppearanceSpacings(Q={half}, K={half}, L={length})");
        self.add(name, test, &[("mean log distance", "AppearanceSpacings")]);
        Ok(())
    }

    pub(in crate::battery) fn complexities(&mut self) {
        let n = self.bits.min(10_000 + (4 * self.bits).isqrt()).min(300_000) / 32 * 32;
        let statistics = [("jump sizes", "LinearComp"), ("jumps", "LinearComp")];
        let test = boxed(ComplexityJumps::new(self.view, n));
        self.add(format!("LinearComp(n={n})"), test, &statistics);
        let (view, k) = (self.view, self.bits.ilog2().min(28));
        let test =
            or_undersized(LempelZiv::new(view, 1 << k), LempelZiv::of_any_size(view, 1 << k));
        self.add(format!("LempelZiv(k={k})"), test, &[("phrases", "LempelZiv")]);
    }

    pub(in crate::battery) fn spectra(&mut self) {
        let (view, k) = (self.view, self.bits.ilog2().min(20));
        let test =
            or_undersized(FourierPeaks::new(view, 1 << k), FourierPeaks::of_any_size(view, 1 << k));
        self.add(format!("Fourier1(k={k})"), test, &[("low coefficients", "Fourier1")]);
        // There are two to eight times as many strings as bits in one.
        let k = (6..=14).rfind(|k| self.bits > (2 << k) * ((1 << k) - 1)).unwrap_or(5);
        let strings = (self.bits / ((1 << k) + 32)).min(300_000);
        let [sound, rough] = [MeanSpectrum::new, MeanSpectrum::of_any_size]
            .map(|build| build(view, 1 << k, strings).map(MeanSpectrum::reading_ahead));
        let name = format!("Fourier3(N={strings}, k={k})");
        self.add(name, or_undersized(sound, rough), &[("Anderson-Darling", "Fourier3")]);
    }

    pub(in crate::battery) fn longest_run(&mut self) {
        let shortest = self.bits.min(100 * G) / 600;
        let n = match shortest {
            ..=1000 => 30,
            1001..=100_000 => 60,
            _ => 600,
        };
        let length = shortest * (600 / n) / 32 * 32;
        let test = ensure_enough("bits in a block", length, 1000)
            .and(LongestRun::new(self.view, length, n).map(LongestRun::with_limit_law));
        let name = format!("LongestHeadRun(n={n}, L={length})");
        self.add(name, boxed(test), &[("chi-square", "LongestHeadRun")]);
    }

    pub(in crate::battery) fn periods_and_weights(&mut self) -> Result<(), Error> {
        let words = self.bits / 32;
        let enough = ensure_enough("words", words, 30);
        let (view, samples) = (View::leading(0, 31)?, Samples::of(words.min(4 * G), G));
        let rough = enough.clone().and(StringPeriods::of_any_size(view, samples.size));
        self.add_replicated(
            format!("PeriodsInStrings({samples})"),
            or_undersized(StringPeriods::new(view, samples.size), rough),
            (samples, Summary::SumOfChiSquares),
            &[("chi-square", "PeriodsInStrings")],
        );
        let (view, samples) = (self.view, Samples::of(words, G).at_most(10));
        let rough = enough.and(HammingWeight::of_any_size(view, 32, samples.size));
        self.add_replicated(
            format!("HammingWeight({samples}, L=32)"),
            or_undersized(HammingWeight::new(view, 32, samples.size), rough),
            (samples, Summary::SumOfChiSquares),
            &[("chi-square", "HammingWeight")],
        );
        Ok(())
    }

    pub(in crate::battery) fn hamming_correlation(&mut self, length: u64, blocks: Samples) {
        let [sound, rough] = [HammingCorrelation::new, HammingCorrelation::of_any_size]
            .map(|build| build(self.view, length, blocks.size));
        self.add_replicated(
            format!("HammingCorr({blocks}, L={length})"),
            or_undersized(sound, rough),
            (blocks, Summary::SumOfScores),
            &[("z", &format!("HammingCorr, L = {length}"))],
        );
    }

    /// It is left out if there are fewer than `least` pairs.
    pub(in crate::battery) fn hamming_independence(
        &mut self,
        length: u64,
        pairs: Samples,
        least: u64,
    ) {
        // TestU01 takes the low block of a draw first.
        let [sound, rough] = [HammingIndependence::new, HammingIndependence::of_any_size]
            .map(|build| build(self.view.reversed(), length, pairs.size));
        self.add_replicated(
            format!("HammingIndep({pairs}, L={length})"),
            or_undersized(sound, ensure_enough("pairs", pairs.size, least).and(rough)),
            (pairs, Summary::SumOfChiSquares),
            &[("chi-square", &format!("HammingIndep, L = {length}"))],
        );
    }

    pub(in crate::battery) fn correlations_and_runs(&mut self) {
        let samples = Samples::of(self.bits, G).at_most(100);
        for lag in [1, 2] {
            let pairs = (samples.size - 32 - lag) / 32 * 32;
            let test = BitAutocorrelation::new(self.view, lag, pairs);
            self.add_replicated(
                format!("AutoCor({}, d={lag})", Samples { size: pairs + lag, ..samples }),
                boxed(test.map(BitAutocorrelation::with_normal_law)),
                (samples, Summary::SumOfScores),
                &[("differences", "AutoCor")],
            );
        }
        let runs = Samples::of(self.bits / 5, G).at_most(20);
        self.add_replicated(
            format!("Run of bits({runs})"),
            boxed(BitRunLengths::new(self.view, runs.size)),
            (runs, Summary::SumOfScores),
            &[("chi-square", "Run of bits"), ("bits", "Run of bits")],
        );
    }

    /// On at most `most` matrices.
    pub(in crate::battery) fn matrix_rank(&mut self, size: u32, most: u64) {
        let n = (self.bits / u64::from(size * size)).min(most);
        let test =
            ensure_enough("matrices", n, 50).and(MatrixRank::new(self.view, (size, size), n));
        self.add(
            format!("MatrixRank(n={n}, L={size})"),
            boxed(test.map(MatrixRank::like_testu01)),
            &[("chi-square", &format!("MatrixRank, {size} x {size}"))],
        );
    }

    /// Walks of 128 steps, halved until the bits of those would make a hundred.
    pub(in crate::battery) fn short_random_walk(&mut self) {
        let steps: u32 = 1 << (self.bits / 128 * 128 / 100).ilog2().min(7);
        let walks = self.bits / u64::max(steps.into(), 32);
        self.random_walk(steps, Samples::one(walks.min(500 * M)), "");
    }

    pub(in crate::battery) fn random_walk(&mut self, steps: u32, walks: Samples, tag: &str) {
        let test = ensure_enough("walks", walks.size, 30)
            .and_then(|()| RandomWalk::new(self.view, steps, walks.size));
        let names = ["ups", "maximum", "time above zero", "returns", "crossings"];
        let labels = ['H', 'M', 'J', 'R', 'C'].map(|letter| format!("RandomWalk1 {letter}{tag}"));
        let statistics: Vec<_> = names.into_iter().zip(labels.iter().map(String::as_str)).collect();
        let name = format!("RandomWalk1({walks}, L={steps})");
        self.add_replicated(name, boxed(test), (walks, Summary::SumOfChiSquares), &statistics);
    }
}
