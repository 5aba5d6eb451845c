//! The tables of TestU01's Rabbit and Alphabit, whose rows are sized by a number of bits.

use super::{Battery, Relabelled, Rule, Sharing};
use crate::empirical::{
    BitAutocorrelation, BitPatterns, BitRunLengths, ClosestBits, Collision, ComplexityJumps,
    FourierPeaks, Grid, HammingCorrelation, HammingIndependence, HammingWeight, LempelZiv,
    LongestRun, MatrixRank, MeanSpectrum, RandomWalk, StringPeriods, Universal, ensure_enough,
};
use crate::error::ensure_within;
use crate::{Error, StatTest, View};

/// The size of both batteries in the catalogue.
pub(super) const USUAL_BITS: u64 = 1 << 25;

impl Battery {
    /// TestU01's Rabbit: 26 tests, each on at most `bits` bits, from 512 to 2⁴⁰.
    ///
    /// [`run`](Self::run) takes 32 bits from each draw and consumes the stream as TestU01 1.2.3
    /// does: about 23 times `bits` in all. A test that needs more bits does not apply.
    /// `docs/testu01.md` lists the differences.
    ///
    /// ```
    /// use rngauge::{Battery, generators::Mt19937};
    ///
    /// Battery::rabbit(1 << 20).run(&mut Mt19937::new(5489)).assert_passed();
    /// ```
    pub fn rabbit(bits: u64) -> Self {
        Self::from_table("rabbit", Sharing::InTurn, Rule::Nominal, |battery| {
            let mut table = Table::new(battery, bits)?;
            table.sparse_patterns();
            table.closest_bits(2);
            table.closest_bits(4);
            table.appearance_spacings()?;
            table.complexities();
            table.spectra();
            table.longest_run();
            table.periods_and_weights()?;
            [32, 64, 128].into_iter().for_each(|length| table.hamming_correlation(length));
            [16, 32, 64].into_iter().for_each(|length| table.hamming_independence(length));
            table.correlations_and_runs();
            [32, 320, 1024].into_iter().for_each(|size| table.matrix_rank(size));
            // The first walks are shortened until there are a hundred.
            table.random_walk(1 << (table.bits / 100).ilog2().min(7), "");
            table.random_walk(1024, " (L = 1024)");
            table.random_walk(10_016, " (L = 10016)");
            Ok(())
        })
    }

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
            let mut table = Table::new(battery, bits)?;
            [2, 4, 8, 16].into_iter().for_each(|length| table.dense_patterns(length));
            [16, 32].into_iter().for_each(|length| table.hamming_independence(length));
            table.hamming_correlation(32);
            table.random_walk(64, " (L = 64)");
            table.random_walk(320, " (L = 320)");
            Ok(())
        })
    }
}

/// Adds rows with the sizes that TestU01 chooses for a number of bits.
struct Table<'b> {
    battery: &'b mut Battery,
    /// A multiple of 32.
    bits: u64,
    /// The 32 leading bits of each draw, from the most significant down.
    view: View,
}

impl<'b> Table<'b> {
    fn new(battery: &'b mut Battery, bits: u64) -> Result<Self, Error> {
        ensure_within("number of bits", bits, 512..=1 << 40)?;
        Ok(Self { battery, bits: bits / 32 * 32, view: View::leading(0, 32)?.reversed() })
    }

    /// Adds a test, and those of its statistics that TestU01 reports, under their names there.
    fn add(
        &mut self,
        name: String,
        test: Result<impl StatTest + 'static, Error>,
        statistics: &[(&str, &str)],
    ) {
        let boxed = test.map(|test| Relabelled::new("", Box::new(test) as Box<dyn StatTest>));
        let shown = |test| {
            statistics.iter().fold(test, |test, &(old, new)| Relabelled::showing(test, old, new))
        };
        self.battery.row(&name, boxed.map(shown));
        self.battery.costing(self.bits as f64 * 1e-9, 0);
    }

    fn sparse_patterns(&mut self) {
        let samples = 1 + self.bits / 10_000_000;
        let n = self.bits / samples / 32 * 32;
        // Long enough for a sample to expect 100 to 200 collisions.
        let length = (n * n / 200).ilog2();
        let test = Grid::of_bits(self.view, length)
            .and_then(|grid| Collision::new(grid, n + 1 - u64::from(length)))
            .and_then(|test| test.repeated(samples)?.with_disjoint_samples());
        let name = format!("MultinomialBitsOver(N={samples}, n={n}, L={length})");
        self.add(name, test, &[("collisions", "MultinomialBitsOver")]);
        self.battery.costing(self.bits as f64 * 1e-8, (16 * n) >> 20);
    }

    fn dense_patterns(&mut self, length: u32) {
        let name = format!("MultinomialBitsOver(n={}, L={length})", self.bits);
        let label = format!("MultinomialBitsOver, L = {length}");
        self.add(
            name,
            BitPatterns::new(self.view, length, self.bits),
            &[("first difference", &label)],
        );
    }

    fn closest_bits(&mut self, t: u32) {
        let points = self.bits / 32 / u64::from(t);
        let samples = points.div_ceil(1 << 25);
        let n = points / samples;
        let test = ClosestBits::new(t, n).and_then(|test| test.repeated(samples));
        let name = format!("ClosePairsBitMatch(N={samples}, n={n}, t={t})");
        self.add(name, test, &[("matching bits", &format!("ClosePairsBitMatch, t = {t}"))]);
        self.battery.costing(self.bits as f64 * 1e-9, (16 * n) >> 20);
    }

    fn appearance_spacings(&mut self) -> Result<(), Error> {
        let half = |length: u64| (self.bits / 32 * (30 / length) / 2).min(1 << 30);
        let length = [15, 10, 6, 5].into_iter().find(|&l| half(l) >= 10 << l).unwrap_or(3);
        let blocks = half(length);
        let test = Universal::new(View::leading(0, 30)?, length, blocks)
            .and_then(|t| t.with_warm_up(blocks));
        let name = format!("AppearanceSpacings(Q={blocks}, K={blocks}, L={length})");
        self.add(name, test, &[("mean log distance", "AppearanceSpacings")]);
        Ok(())
    }

    fn complexities(&mut self) {
        let n = self.bits.min(10_000 + (4 * self.bits).isqrt()) / 32 * 32;
        let statistics = [("jump sizes", "LinearComp"), ("jumps", "LinearComp")];
        self.add(format!("LinearComp(n={n})"), ComplexityJumps::new(self.view, n), &statistics);
        let k = self.bits.ilog2().min(28);
        self.add(
            format!("LempelZiv(k={k})"),
            LempelZiv::new(self.view, 1 << k),
            &[("phrases", "LempelZiv")],
        );
    }

    fn spectra(&mut self) {
        let k = self.bits.ilog2().min(20);
        let test = FourierPeaks::new(self.view, 1 << k);
        self.add(format!("Fourier1(k={k})"), test, &[("low coefficients", "Fourier1")]);
        let k = ((self.bits / 2).ilog2() / 2).max(5);
        let strings = self.bits / ((1 << k) + 32);
        let test = MeanSpectrum::new(self.view, 1 << k, strings).map(MeanSpectrum::reading_ahead);
        self.add(
            format!("Fourier3(N={strings}, k={k})"),
            test,
            &[("Anderson-Darling", "Fourier3")],
        );
    }

    fn longest_run(&mut self) {
        let n = match self.bits / 600 {
            ..1000 => 30,
            1000..100_000 => 60,
            _ => 600,
        };
        let length = (self.bits / 600 * (600 / n) / 32 * 32).min(1 << 30);
        let test = ensure_enough("bits in a block", length, 1000)
            .and(LongestRun::new(self.view, length, n));
        self.add(
            format!("LongestHeadRun(n={n}, L={length})"),
            test,
            &[("chi-square", "LongestHeadRun")],
        );
    }

    fn periods_and_weights(&mut self) -> Result<(), Error> {
        let n = self.bits / 32;
        let test = StringPeriods::new(View::leading(0, 31)?, n);
        self.add(format!("PeriodsInStrings(n={n})"), test, &[("chi-square", "PeriodsInStrings")]);
        let test = HammingWeight::new(self.view, 32, n);
        self.add(format!("HammingWeight(n={n}, L=32)"), test, &[("chi-square", "HammingWeight")]);
        Ok(())
    }

    fn hamming_correlation(&mut self, length: u64) {
        let (n, label) = (self.bits / length, format!("HammingCorr, L = {length}"));
        let test = HammingCorrelation::new(self.view, length, n);
        self.add(format!("HammingCorr(n={n}, L={length})"), test, &[("z", &label)]);
    }

    fn hamming_independence(&mut self, length: u64) {
        let (n, label) = (self.bits / (2 * length), format!("HammingIndep, L = {length}"));
        // TestU01 takes the low block of a draw first.
        let test = HammingIndependence::new(self.view.reversed(), length, n);
        self.add(format!("HammingIndep(n={n}, L={length})"), test, &[("chi-square", &label)]);
    }

    fn correlations_and_runs(&mut self) {
        let pairs = self.bits - 64;
        for lag in [1, 2] {
            let test = BitAutocorrelation::new(self.view, lag, pairs);
            let name = format!("AutoCor(n={}, d={lag})", pairs + lag);
            self.add(name, test, &[("differences", "AutoCor")]);
        }
        let n = self.bits / 5;
        let statistics = [("chi-square", "Run of bits"), ("bits", "Run of bits")];
        self.add(format!("Run of bits(n={n})"), BitRunLengths::new(self.view, n), &statistics);
    }

    fn matrix_rank(&mut self, size: u32) {
        let (n, label) =
            (self.bits / u64::from(size * size), format!("MatrixRank, {size} x {size}"));
        let test =
            ensure_enough("matrices", n, 50).and(MatrixRank::new(self.view, (size, size), n));
        let name = format!("MatrixRank(n={n}, L={size})");
        self.add(name, test.map(MatrixRank::like_testu01), &[("chi-square", &label)]);
    }

    fn random_walk(&mut self, steps: u32, tag: &str) {
        let n = self.bits / u64::from(steps.next_multiple_of(32));
        let test =
            ensure_enough("walks", n, 30).and_then(|()| RandomWalk::new(self.view, steps, n));
        let names = ["ups", "maximum", "time above zero", "returns", "crossings"];
        let labels = ['H', 'M', 'J', 'R', 'C'].map(|letter| format!("RandomWalk1 {letter}{tag}"));
        let statistics: Vec<_> = names.into_iter().zip(labels.iter().map(String::as_str)).collect();
        self.add(format!("RandomWalk1(n={n}, L={steps})"), test, &statistics);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::examples::{sticky, twister};
    use crate::testing::good;
    use crate::{Source, Verdict};

    /// Compares with TestU01 1.2.3 on MT19937 with seed 5489. `None` stands for a corrected law.
    fn assert_equals_testu01(battery: Battery, words: u64, expected: &[Option<f64>]) {
        let report = battery.run(&mut twister());
        report.assert_passed();
        let statistics: Vec<_> = report.tests().iter().flat_map(|test| test.statistics()).collect();
        assert_eq!((statistics.len(), report.bytes() / 4), (expected.len(), words));
        for (statistic, expected) in statistics.into_iter().zip(expected) {
            let found = match statistic.name().starts_with("ClosePairsBitMatch") {
                true => 1.0 - statistic.tails().left(),
                false => statistic.p_value(),
            };
            assert!(expected.is_none_or(|p| (found - p).abs() < 1e-3), "{statistic}: {expected:?}");
        }
    }

    #[test]
    fn rabbit_equals_testu01() {
        const CORRECTED: f64 = -1.0;
        let expected = [
            CORRECTED, 0.393469, 0.393468, 0.581157, 0.866400, 0.949863, CORRECTED, CORRECTED,
            CORRECTED, 0.279738, 0.930236, 0.671703, 0.114511, 0.371324, 0.579742, 0.287437,
            0.028157, 0.291869, 0.259477, 0.973135, CORRECTED, CORRECTED, 0.660450, 0.136549,
            0.957795, 0.280189, 0.596856, 0.308815, 0.499316, 0.229143, 0.198348, 0.208496,
            0.343444, 0.923776, 0.000235, 0.105236, 0.426887, 0.138671, 0.264313,
        ];
        let expected = expected.map(|p| (p != CORRECTED).then_some(p));
        assert_equals_testu01(Battery::rabbit(USUAL_BITS), 23_938_729, &expected);
    }

    #[test]
    fn alphabit_equals_testu01() {
        let expected = [
            0.451729, 0.017016, 0.668229, 0.727553, 0.787663, 0.997030, 0.212868, 0.401602,
            0.252219, 0.041903, 0.945491, 0.140200, 0.146836, 0.723127, 0.876035, 0.664385,
            0.478722,
        ];
        assert_equals_testu01(Battery::alphabit(USUAL_BITS), 9_437_178, &expected.map(Some));
    }

    #[test]
    fn a_recording_of_any_size_is_enough_for_itself() {
        for bits in [512, 2000, 20_000, 100_008, 1 << 20] {
            for battery in [Battery::rabbit(bits), Battery::alphabit(bits)] {
                battery
                    .on_same_data()
                    .run(&mut Source::from_rng(good(1)).take(bits / 8))
                    .assert_passed();
            }
        }
    }

    #[test]
    fn bad_bits_fail() {
        for battery in [Battery::rabbit(1 << 18), Battery::alphabit(1 << 18)] {
            assert_eq!(battery.run(&mut sticky()).verdict(), Verdict::Fail);
            assert_eq!(battery.run(&mut Source::from_fn(|| 0u32)).verdict(), Verdict::Fail);
        }
    }

    #[test]
    fn sizes_are_checked() {
        assert!(
            Battery::rabbit(511).error.is_some() && Battery::alphabit(u64::MAX).error.is_some()
        );
        assert!(Battery::rabbit(1 << 40).error.is_none());
    }
}
