//! The worked examples and exercises of R. Jain, *Testing Random-Number Generators* (2006).
//!
//! Run it with `cargo run --example jain`.

use rngauge::empirical::{Multinomial, SerialCorrelation, TwoLevel};
use rngauge::generators::Lcg;
use rngauge::law::{ChiSquare, Law, Smirnov};
use rngauge::{Error, Source, StatTest, fit};

const MERSENNE: u128 = (1 << 31) - 1;

fn main() -> Result<(), Error> {
    chi_square("Example 27.1", lcg(125, 1, 1 << 12, 1)?, 1000)?;
    kolmogorov_smirnov("Example 27.2", lcg(3, 0, 31, 15)?, 30, 0.9)?;
    serial_correlation("Example 27.3", lcg(16807, 0, MERSENNE, 1)?)?;
    chi_square("Exercise 27.1", lcg(16807, 0, MERSENNE, 1)?, 10_000)?;
    kolmogorov_smirnov("Exercise 27.2", lcg(5, 1, 16, 1)?, 15, 0.95)?;
    serial_correlation("Exercise 27.3", lcg(48271, 0, MERSENNE, 1)?)?;

    println!("The serial test, and chi-square on chi-square");
    let mut source = lcg(16807, 0, MERSENNE, 1)?;
    let pairs = Multinomial::new(10, 2, 5000)?.run_on(&mut source)?;
    println!("  pairs in 10 × 10 cells: {}", pairs.statistics()[0]);
    let segments = TwoLevel::new(Multinomial::new(10, 1, 1000)?, 100)?.run_on(&mut source)?;
    for statistic in segments.statistics() {
        println!("  {statistic}");
        statistic.detail().inspect(|detail| println!("    {detail}"));
    }
    Ok(())
}

/// The outputs of x ← ax + c mod m that follow the seed.
fn lcg(a: u128, c: u128, m: u128, seed: u128) -> Result<Source<'static>, Error> {
    Ok(Lcg::new(a, c, m)?.with_state(seed)?.into_source())
}

fn verdict(passes: bool) -> &'static str {
    if passes { "passes" } else { "fails" }
}

fn chi_square(title: &str, mut source: Source<'_>, n: u64) -> Result<(), Error> {
    let result = Multinomial::new(10, 1, n)?.run_on(&mut source)?;
    let (value, critical) = (result.statistic(), ChiSquare::new(9.0)?.critical_value(0.9)?);
    println!("{title}: chi-square test on {n} values");
    println!("  {}", result.statistics()[0].detail().unwrap_or_default());
    println!("  χ² = {value:.2}, p = {:.6}", result.p_value());
    println!("  critical value at 90%: {critical:.4}, so it {}\n", verdict(value < critical));
    Ok(())
}

fn kolmogorov_smirnov(
    title: &str,
    mut source: Source<'_>,
    n: usize,
    confidence: f64,
) -> Result<(), Error> {
    let mut sample = vec![0.0; n];
    source.fill_units(&mut sample)?;
    let result = fit::kolmogorov_smirnov(&sample, |x: f64| x)?;
    let [above, below] = [1, 2].map(|index| result.statistics()[index].value());
    let critical = (n as f64).sqrt() * Smirnov::new(n as u64)?.critical_value(confidence)?;
    println!("{title}: Kolmogorov-Smirnov test on {n} values");
    println!("  K+ = {above:.6}, K- = {below:.6}");
    let (percent, verdict) = (100.0 * confidence, verdict(above.max(below) < critical));
    println!("  critical value at {percent}%: {critical:.5}, so it {verdict}\n");
    Ok(())
}

fn serial_correlation(title: &str, mut source: Source<'_>) -> Result<(), Error> {
    let test = SerialCorrelation::new(1..=10, 10_000)?;
    let result = test.run_on(&mut source)?;
    println!("{title}: autocovariances of 10000 values, with 90% confidence intervals");
    for (statistic, interval) in result.statistics().iter().zip(test.intervals(&result, 0.9)?) {
        let (lag, value, verdict) =
            (statistic.name(), statistic.value(), verdict(interval.contains(&0.0)));
        println!(
            "  {lag:<6} {value:9.6}  [{:9.6}, {:9.6}]  {verdict}",
            interval.start(),
            interval.end()
        );
    }
    println!();
    Ok(())
}
