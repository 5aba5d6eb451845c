//! The covariance of values a fixed distance apart.

use crate::empirical::{sample_bits, scan_uniform, smooth_bits};
use crate::error::{Error, ensure, ensure_probability, ensure_within};
use crate::kernel::simd::vectorised;
use crate::law::{Law, Normal};
use crate::source::Source;
use crate::stat_test::{StatTest, Statistic, TestResult};
use std::ops::RangeInclusive;

/// The fewest products whose mean is taken to be normal.
const LEAST_PRODUCTS: u64 = 100;
/// The excess kurtosis of a sum of m products is this over m: 0.24 from each product, and 4.8 from
/// those that share a factor.
const KURTOSIS: f64 = 5.04;
const MOST_LAGS: usize = 4096;
const LONGEST_LAG: u64 = 1 << 24;

/// Detects a linear dependence between values a fixed distance apart.
///
/// # Statistics
///
/// `lag k`, for each lag: Jain's autocovariance Rₖ, the mean of (Uᵢ − ½)(Uᵢ₊ₖ − ½) over the *n* − *k*
/// pairs. The [product form](Self::by_products) has the mean of UᵢUᵢ₊ₖ instead.
///
/// # Null law
///
/// Normal, which needs 100 pairs. With *m* = *n* − *k*, the exact means and variances are:
///
/// | Form | Lag 0 | Other lags |
/// |---|---|---|
/// | Autocovariance | 1/12 and 1/(180*n*) | 0 and 1/(144*m*) |
/// | Product | 1/3 and 4/(45*n*) | 1/4 and (13*m* − 6 min(*k*, *m*))/(144*m*²) |
///
/// Tails below 10⁻³ allow for the kurtosis of a short sample.
///
/// Nielsen gives 7/(144*n*) for the last, which leaves out that products share their factors.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, empirical::SerialCorrelation};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// let test = SerialCorrelation::new(1..=10, 10_000)?;
/// let result = test.run_on(&mut rng)?;
/// assert!(test.intervals(&result, 0.999_999)?.iter().all(|interval| interval.contains(&0.0)));
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SerialCorrelation {
    lags: Vec<usize>,
    n: u64,
    centred: bool,
}

impl SerialCorrelation {
    /// The test on `n` values, at each of `lags` in the order given.
    ///
    /// # Errors
    ///
    /// Unless there are 1 to 4,096 distinct lags of at most 2²⁴, and each leaves 100 pairs.
    pub fn new(lags: impl IntoIterator<Item = u64>, n: u64) -> Result<Self, Error> {
        let lags: Vec<u64> = lags.into_iter().take(MOST_LAGS + 1).collect();
        ensure!((1..=MOST_LAGS).contains(&lags.len()), "lags", "there must be 1 to {MOST_LAGS}");
        for (index, &lag) in lags.iter().enumerate() {
            ensure_within("lag", lag, 0..=LONGEST_LAG)?;
            ensure!(!lags[..index].contains(&lag), "lags", "{lag} is given twice");
            let least = lag + LEAST_PRODUCTS;
            ensure!(n >= least, "sample size", "must be at least {least} for lag {lag}, not {n}");
        }
        sample_bits(n, 64)?;
        Ok(Self { lags: lags.into_iter().map(|lag| lag as usize).collect(), n, centred: true })
    }

    /// Takes the mean of UᵢUᵢ₊ₖ, as Nielsen does. It also responds to a wrong mean of the U.
    #[must_use]
    pub fn by_products(self) -> Self {
        Self { centred: false, ..self }
    }

    /// The confidence interval around each statistic of a result of this test. A lag passes at that
    /// confidence if its interval holds the [expected](Statistic::expected) value.
    ///
    /// # Errors
    ///
    /// Unless the confidence lies strictly between 0 and 1, and the result has this test's lags.
    pub fn intervals(
        &self,
        result: &TestResult,
        confidence: f64,
    ) -> Result<Vec<RangeInclusive<f64>>, Error> {
        ensure_probability("confidence", confidence)?;
        let names = result.statistics().iter().map(Statistic::name);
        ensure!(names.eq(self.lags.iter().map(label)), "result", "is not of {}", self.name());
        let z = -Normal::STANDARD.critical_value((1.0 - confidence) / 2.0)?;
        let interval = |(statistic, &lag): (&Statistic, &usize)| {
            let margin = z * self.moments(lag).1.sqrt();
            statistic.value() - margin..=statistic.value() + margin
        };
        Ok(result.statistics().iter().zip(&self.lags).map(interval).collect())
    }

    /// The mean and the variance of the statistic at a lag.
    fn moments(&self, lag: usize) -> (f64, f64) {
        let pairs = (self.n - lag as u64) as f64;
        let (mean, variance) = match (self.centred, lag) {
            (true, 0) => (1.0 / 12.0, 1.0 / 180.0),
            (true, _) => (0.0, 1.0 / 144.0),
            (false, 0) => (1.0 / 3.0, 4.0 / 45.0),
            (false, _) => (0.25, (13.0 - 6.0 * (lag as f64 / pairs).min(1.0)) / 144.0),
        };
        (mean, variance / pairs)
    }

    fn longest_lag(&self) -> usize {
        self.lags.iter().copied().max().unwrap_or(0)
    }
}

fn label(lag: &usize) -> String {
    format!("lag {lag}")
}

impl StatTest for SerialCorrelation {
    fn name(&self) -> String {
        let lags = match self.lags[..] {
            [lag] => label(&lag),
            [first, .., last] if self.lags.iter().copied().eq(first..=last) => {
                format!("lags {first}-{last}")
            }
            _ => format!("lags {:?}", self.lags),
        };
        let form = if self.centred { "" } else { "products, " };
        format!("serial-correlation({form}{lags}, n={})", self.n)
    }

    fn meaning(&self) -> String {
        "Values a fixed distance apart are correlated.".into()
    }

    fn max_repetitions(&self) -> u64 {
        // The skewness of a mean of m products puts its law off by less than 0.1/√m.
        (4 * (self.n - self.longest_lag() as u64)).min(50_000)
    }

    fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        let (centre, history) = (if self.centred { 0.5 } else { 0.0 }, self.longest_lag());
        // Zeros stand for the values before the first, whose products do not count.
        let (mut window, mut sums) = (vec![0.0; history], vec![0.0; self.lags.len()]);
        scan_uniform(source, smooth_bits(self.n), self.n, |units| {
            if window.len() >= 2 * history {
                window.drain(..window.len() - history);
            }
            let start = window.len();
            window.extend(units.iter().map(|unit| unit - centre));
            for (sum, lag) in sums.iter_mut().zip(&self.lags) {
                *sum += dot(&window[start..], &window[start - lag..window.len() - lag]);
            }
        })?;
        // The mean of the highest draw, which gives the largest products.
        let highest = 1.0 - 0.5 / source.modulus() as f64;
        let statistic = |(sum, lag): (&f64, &usize)| {
            let (mean, variance) = self.moments(*lag);
            let value = sum / (self.n - *lag as u64) as f64;
            let law = Normal::new(mean, variance.sqrt())?;
            let ln_floor = law.tails((highest - centre).powi(2)).ln_smaller();
            let statistic = Statistic::new(label(lag), value, &law).never_below(ln_floor);
            // Filler bits add to no covariance, so the variance that counts is that of the draws.
            let correlation = 12.0 * value / (1.0 - (source.modulus() as f64).powi(-2));
            let statistic = match self.centred && *lag > 0 {
                true => statistic.with_detail(format!(
                    "this autocovariance is a correlation of {:.3}",
                    correlation.clamp(-1.0, 1.0)
                )),
                false => statistic,
            };
            // Student's law with the kurtosis of the autocovariance, by Wallace's normal score.
            let degrees = 4.0 + 6.0 * (self.n - *lag as u64) as f64 / KURTOSIS;
            let square = degrees * ((value - mean).powi(2) / variance / degrees).ln_1p();
            Ok(statistic.tempered(|| Normal::STANDARD.tails(square.sqrt()).ln_right()))
        };
        let statistics: Result<_, Error> = sums.iter().zip(&self.lags).map(statistic).collect();
        TestResult::from_statistics(statistics?)
    }
}

/// Σ aᵢbᵢ, added in an order that vectorises and is the same on every machine.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    const LANES: usize = 16;
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let sums = vectorised!({
        let mut sums = [0.0; LANES];
        for (a, b) in a.iter().zip(b) {
            (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
        }
        sums
    });
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{
        assert_calibrated, assert_close, assert_fails, congruential, good, tampered,
    };

    const MERSENNE: u64 = (1 << 31) - 1;

    fn millionths(x: f64) -> i32 {
        (x * 1e6).round() as i32
    }

    #[test]
    fn jain_27_3() {
        let test = SerialCorrelation::new(1..=10, 10_000).unwrap();
        let result = test.run(&mut congruential(16807, 0, MERSENNE)).unwrap();
        let found: Vec<i32> = result.statistics().iter().map(|s| millionths(s.value())).collect();
        assert_eq!(found, [-38, -1017, -489, -33, -531, -1277, -385, -207, 1031, -224]);
        let intervals = test.intervals(&result, 0.9).unwrap();
        // Jain rounds the normal quantile to 1.645, which moves the last digit of his limits.
        assert!((intervals[0].start() + 0.001409).abs() < 1e-6);
        assert!((intervals[0].end() - 0.001333).abs() < 1e-6);
        assert!(intervals.iter().all(|interval| interval.contains(&0.0)));
    }

    #[test]
    fn jain_exercise_3() {
        let test = SerialCorrelation::new(1..=10, 10_000).unwrap();
        let result = test.run(&mut congruential(48271, 0, MERSENNE)).unwrap();
        assert_eq!(millionths(result.statistic()), -1696);
        let intervals = test.intervals(&result, 0.9).unwrap();
        let excluding: Vec<usize> = (1..=10).filter(|k| !intervals[k - 1].contains(&0.0)).collect();
        assert_eq!(excluding, [1]);
    }

    #[test]
    fn lags_longer_than_a_batch_equal_the_definition() {
        let (lags, mut units) = ([3001, 0, 17], vec![0.0; 20_011]);
        Source::from_rng(good(2)).fill_units(&mut units).unwrap();
        let test =
            SerialCorrelation::new(lags.map(|lag| lag as u64), 20_011).unwrap().by_products();
        for (statistic, lag) in test.run_on(&mut good(2)).unwrap().statistics().iter().zip(lags) {
            let sum: f64 = units.iter().zip(&units[lag..]).map(|(u, v)| u * v).sum();
            assert_close(statistic.value(), sum / (units.len() - lag) as f64, 1e-12);
        }
    }

    #[test]
    fn is_calibrated() {
        let test = SerialCorrelation::new([0, 1, 2, 100, 300], 400).unwrap();
        assert_calibrated(&test, 10_000);
        assert_calibrated(&test.by_products(), 10_000);
    }

    #[test]
    fn names_the_lag_of_an_echo() {
        let (mut past, mut index) = ([0; 7], 0);
        let mut source = tampered(|word, chance| {
            index = (index + 1) % past.len();
            past[index] = if chance < 0.05 { past[index] } else { word };
            past[index]
        });
        let test = SerialCorrelation::new(0..=10, 100_000).unwrap();
        assert_eq!(assert_fails(&test, &mut source).name(), "lag 7");
    }

    #[test]
    fn refuses_bad_lags_and_confidences() {
        assert!(SerialCorrelation::new([], 1000).is_err());
        assert!(SerialCorrelation::new(0.., 1 << 30).is_err());
        assert!(SerialCorrelation::new([1, 1], 1000).is_err());
        assert!(SerialCorrelation::new([901], 1000).is_err());
        let [one, two] = [1, 2].map(|lag| SerialCorrelation::new([lag], 1000).unwrap());
        let result = one.run_on(&mut good(0)).unwrap();
        assert!(one.intervals(&result, 90.0).is_err());
        assert!(two.intervals(&result, 0.9).is_err());
    }
}
