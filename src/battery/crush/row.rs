//! A call of one of TestU01's tests, and the general test that it stands for.

use crate::battery::{Battery, Relabelled};
use crate::empirical::{self as tests, Grid, Sum, TwoLevel};
use crate::{Error, StatTest, View};

/// A million.
pub(super) const M: u64 = 1_000_000;

/// The name in TestU01's summary, the replications *N*, the sample size *n*, the leading bits *r*
/// that each draw drops, and the test.
#[derive(Clone, Copy)]
pub(super) struct Row(
    pub(super) &'static str,
    pub(super) u64,
    pub(super) u64,
    pub(super) u32,
    pub(super) Test,
);

/// A test with its other parameters, as the guide names them. All `d` that divide the axes of a
/// grid are powers of two.
#[derive(Clone, Copy, Debug)]
pub(super) enum Test {
    SerialOver { d: u32, t: u32 },
    Collision { d: u32, t: u32 },
    CollisionOver { d: u32, t: u32 },
    BirthdaySpacings { d: u32, t: u32 },
    ClosePairs { t: u32, m: u32 },
    ClosePairsBitMatch { t: u32 },
    SimpPoker { d: u32, k: u32 },
    CouponCollector { d: u32 },
    Gap { beta: f64 },
    Run { up: bool },
    Permutation { t: u32 },
    CollisionPermut { t: u32 },
    MaxOft { d: u32, t: u32 },
    SampleProd { t: u32 },
    SampleMean,
    SampleCorr { k: u64 },
    AppearanceSpacings { q: u64, s: u32, l: u32 },
    WeightDistrib { k: u32, beta: f64 },
    SumCollector { g: f64 },
    MatrixRank { s: u32, l: u32 },
    Savir2 { m: u32, t: u32 },
    Gcd { s: u32 },
    RandomWalk1 { s: u32, l: u32 },
    LinearComp,
    LempelZiv { s: u32 },
    Fourier3 { s: u32 },
    LongestHeadRun { s: u32, l: u64 },
    PeriodsInStrings { s: u32 },
    HammingWeight2 { s: u32, l: u64 },
    HammingCorr { s: u32, l: u64 },
    HammingIndep { s: u32, l: u64 },
    BitRun { s: u32 },
    AutoCor { s: u32, d: u64 },
}

/// A general test, and which of its statistics TestU01 reports, each with what it adds to the name.
struct Choice(Box<dyn StatTest>, Vec<(String, &'static str)>);

fn choose(test: impl StatTest + 'static, statistics: &[(&str, &'static str)]) -> Choice {
    Choice(Box::new(test), statistics.iter().map(|&(name, tag)| (name.into(), tag)).collect())
}

fn only(statistic: &str, test: impl StatTest + 'static) -> Choice {
    choose(test, &[(statistic, "")])
}

impl Choice {
    /// The test replicated. TestU01 reports A² for the p-values of an A², and otherwise the sum.
    fn replicated(self, count: u64, sum: Sum) -> Result<Self, Error> {
        if count == 1 {
            return Ok(self);
        }
        let second_level = |(name, tag): (String, _)| {
            let kind = if name == "Anderson-Darling" { "A²" } else { "sum" };
            (format!("{name}: {kind}"), tag)
        };
        let test = TwoLevel::published(self.0, count)?.summing(sum);
        Ok(Self(Box::new(test), self.1.into_iter().map(second_level).collect()))
    }
}

impl Row {
    pub(super) fn add_to(self, battery: &mut Battery) -> Result<(), Error> {
        let Self(label, count, n, r, test) = self;
        let (family, rest) =
            label.split_at(label.find(" (").or(label.find(',')).unwrap_or(label.len()));
        let own = format!("{test:?}").replace(": ", "=").replace(" l=", " L=");
        let own = own.split(['{', '}']).nth(1).map_or(String::new(), |own| format!(",{own}"));
        let name = format!("{family}(N={count}, n={n}, r={r}{})", own.trim_end());
        let Choice(test, statistics) = self.general()?;
        battery.add(
            statistics.into_iter().fold(Relabelled::new(name, test), |test, (old, tag)| {
                test.showing(old, format!("{family}{tag}{rest}"))
            }),
        );
        let (seconds, mebibytes) = self.cost();
        battery.costing(seconds, mebibytes);
        Ok(())
    }

    fn general(self) -> Result<Choice, Error> {
        let Self(_, count, n, r, test) = self;
        // TestU01 reads the `s` bits of a draw from the most significant down.
        let bits = |s: u32| View::leading(r, s).map(View::reversed);
        let grid = |d: u32, t: u32| Grid::new(View::leading(r, d.ilog2())?, t);
        let summed = |choice: Choice| choice.replicated(count, Sum::ChiSquare);
        Ok(match test {
            Test::SerialOver { d, t } => only(
                "chi-square",
                tests::Serial::new(grid(d, t)?.overlapping(), n + 1 - u64::from(t))?,
            ),
            Test::Collision { d, t } => {
                only("collisions", tests::Collision::new(grid(d, t)?, n)?.repeated(count)?)
            }
            Test::CollisionOver { d, t } => {
                let test = tests::Collision::new(grid(d, t)?.overlapping(), n + 1 - u64::from(t))?;
                only("collisions", test.repeated(count)?.with_disjoint_samples()?)
            }
            Test::BirthdaySpacings { d, t } => {
                let test = tests::BirthdaySpacings::new(Grid::new(bits(d.ilog2())?, t)?, n)?;
                only("equal spacings", test.repeated(count)?.with_first_bit_leading())
            }
            Test::ClosePairs { t, m } => choose(
                tests::ClosePairs::new(t, m, n)?.repeated(count)?,
                &[
                    ("nearest pair", " NP"),
                    ("spacings", " mNP"),
                    ("pooled spacings", " mNP1"),
                    ("jump times", " mNP2"),
                    ("jumps", " NJumps"),
                    ("jump spacings", " mNP2S"),
                ],
            ),
            Test::ClosePairsBitMatch { t } => {
                only("matching bits", tests::ClosestBits::new(t, n)?.repeated(count)?)
            }
            Test::SimpPoker { d, k } => {
                only("chi-square", tests::Poker::new(d, k, n)?.skipping(r)?)
            }
            Test::CouponCollector { d } => {
                only("chi-square", tests::CouponCollector::giving_up_after(61, d, n)?.skipping(r)?)
            }
            Test::Gap { beta } => only(
                "chi-square",
                tests::Gap::new(0.0..beta, n)?.skipping(r)?.with_one_tail_class(),
            ),
            Test::Run { up } => {
                let test = tests::RunsUp::new(n)?.skipping(r)?.with_plain_law();
                summed(only("V", if up { test } else { test.falling() }))?
            }
            Test::Permutation { t } => {
                only("chi-square", tests::Permutation::new(t, n)?.skipping(r)?)
            }
            Test::CollisionPermut { t } => only(
                "collisions",
                tests::PermutationCollision::new(t, n)?.repeated(count)?.skipping(r)?,
            ),
            Test::MaxOft { d, t } => summed(choose(
                tests::MaximumOfT::new(t, n)?.with_classes(d)?.skipping(r)?,
                &[("chi-square", ""), ("Anderson-Darling", " AD")],
            ))?,
            Test::SampleProd { t } => {
                summed(only("Anderson-Darling", tests::SampleProduct::new(t, n)?.skipping(r)?))?
            }
            Test::SampleMean => {
                only("Anderson-Darling", tests::SampleMean::new(n as u32, count)?.skipping(r)?)
            }
            Test::SampleCorr { k } => {
                only(&format!("lag {k}"), tests::SerialCorrelation::new([k], n)?.by_products())
            }
            Test::AppearanceSpacings { q, s, l } => {
                // A draw with several blocks gives its lowest first.
                let view = if s > l { View::leading(r, s)? } else { bits(s)? };
                only(
                    "mean log distance",
                    tests::Universal::new(view, l.into(), n)?.with_warm_up(q)?,
                )
            }
            Test::WeightDistrib { k, beta } => {
                only("chi-square", tests::WeightDistribution::new(0.0..beta, k, n)?.skipping(r)?)
            }
            Test::SumCollector { g } => {
                only("chi-square", tests::SumCollector::new(g, n)?.skipping(r)?)
            }
            Test::MatrixRank { s, l } => summed(only(
                "chi-square",
                tests::MatrixRank::new(bits(s)?, (l, l), n)?.like_testu01(),
            ))?,
            Test::Savir2 { m, t } => {
                summed(only("chi-square", tests::Savir::new(m, t, n)?.skipping(r)?))?
            }
            Test::Gcd { s } => summed(only("chi-square", tests::Gcd::new(s, n)?.skipping(r)?))?,
            Test::RandomWalk1 { s, l } => choose(
                tests::RandomWalk::new(bits(s)?, l, n)?,
                &[
                    ("ups", " H"),
                    ("maximum", " M"),
                    ("time above zero", " J"),
                    ("returns", " R"),
                    ("crossings", " C"),
                ],
            ),
            Test::LinearComp => choose(
                tests::ComplexityJumps::new(bits(1)?, n)?,
                &[("jumps", ""), ("jump sizes", "")],
            ),
            Test::LempelZiv { s } => only("phrases", tests::LempelZiv::new(bits(s)?, n)?)
                .replicated(count, Sum::Scores)?,
            Test::Fourier3 { s } => only(
                "Anderson-Darling",
                tests::MeanSpectrum::new(bits(s)?, n, count)?.reading_ahead(),
            ),
            Test::LongestHeadRun { s, l } => choose(
                tests::LongestRun::new(bits(s)?, l, n)?,
                &[("chi-square", ""), ("longest", "")],
            ),
            Test::PeriodsInStrings { s } => {
                summed(only("chi-square", tests::StringPeriods::new(bits(s)?, n)?))?
            }
            Test::HammingWeight2 { s, l } => {
                summed(only("chi-square", tests::BlockFrequency::new(bits(s)?, l, n / l)?))?
            }
            Test::HammingCorr { s, l } => {
                only("z", tests::HammingCorrelation::new(View::leading(r, s)?, l, n)?)
            }
            Test::BitRun { s } => {
                choose(tests::BitRunLengths::new(bits(s)?, n)?, &[("chi-square", ""), ("bits", "")])
            }
            Test::AutoCor { s, d } => {
                let pairs = (n - d) / u64::from(s) * u64::from(s);
                let test = tests::BitAutocorrelation::new(bits(s)?, d, pairs)?.reading_ahead();
                only("differences", test).replicated(count, Sum::Scores)?
            }
            Test::HammingIndep { s, l } => summed(only(
                "chi-square",
                tests::HammingIndependence::new(View::leading(r, s)?, l, n)?,
            ))?,
        })
    }

    /// Roughly, the seconds and the mebibytes that the row takes.
    fn cost(self) -> (f64, u64) {
        let Self(_, count, n, _, test) = self;
        let per = |bits: u64, s: u32| bits as f64 / f64::from(s);
        // For each of the Nn items: the draws, at a nanosecond each; further nanoseconds; and bytes.
        let (draws, work, bytes): (f64, f64, u64) = match test {
            Test::SerialOver { d, t } => {
                return (n as f64 * 5e-9, (14 * u64::from(d).pow(t)) >> 20);
            }
            Test::CollisionOver { .. } => (1.0, 12.0, 17),
            Test::Collision { t, .. } => (t.into(), 15.0, 17),
            Test::BirthdaySpacings { t, .. } => (t.into(), 30.0, 17),
            Test::ClosePairs { t, .. } => {
                (t.into(), 30.0 * 1.35f64.powi(t as i32), 48 + 4 * u64::from(t))
            }
            Test::ClosePairsBitMatch { t } => (t.into(), 30.0, 17),
            Test::SimpPoker { k, .. } | Test::WeightDistrib { k, .. } => (k.into(), 0.0, 0),
            Test::CouponCollector { d } => (3.0 * f64::from(d), 25.0, 0),
            Test::Gap { beta } => (1.0 / beta, 8.0, 0),
            Test::Run { .. } | Test::SampleCorr { .. } => (1.0, 0.3, 0),
            Test::Permutation { t } | Test::Savir2 { t, .. } => (t.into(), t.into(), 0),
            Test::CollisionPermut { t } | Test::MaxOft { t, .. } | Test::SampleProd { t } => {
                (t.into(), 30.0, 17)
            }
            Test::SampleMean => return ((count * n) as f64 * 3e-9, (17 * count) >> 20),
            Test::AppearanceSpacings { s, l, .. } => (per(l.into(), s), 3.0, 0),
            Test::SumCollector { g } => (2.0 * g, 25.0, 0),
            Test::MatrixRank { s, l } => (per((l * l).into(), s), f64::from(l * l) * 0.4, 0),
            Test::Gcd { .. } => (2.0, 5.0, 0),
            Test::RandomWalk1 { s, l } => (per(l.into(), s), f64::from(l) / 7.0, 0),
            Test::LinearComp => (1.0, n as f64 / 100.0, 0),
            Test::LempelZiv { s } => (per(1, s), 5.0, 1),
            Test::Fourier3 { s } => (per(1, s), 1.5, 0),
            Test::LongestHeadRun { s, l } => (per(l, s), l as f64 / 30.0, 0),
            Test::PeriodsInStrings { .. } => (1.0, 2.0, 0),
            Test::HammingWeight2 { s, .. } | Test::AutoCor { s, .. } => (per(1, s), 0.02, 0),
            Test::HammingCorr { s, l } => (per(l, s), 3.0, 0),
            Test::HammingIndep { s, l } => (2.0 * per(l, s), 6.0, 0),
            Test::BitRun { s } => (per(4, s), 0.5, 0),
        };
        ((count * n) as f64 * (draws + work) / 1e9, (n * bytes) >> 20)
    }
}
