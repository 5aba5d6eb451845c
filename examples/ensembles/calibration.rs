//! How often true claims fail.

use crate::laws::{Law, log_uniform};
use rand::distr::Open01;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rngauge::{Ensemble, Report, Verdict};
use std::collections::BTreeMap;

const RATES: [f64; 3] = [1e-1, 1e-3, 1e-9];

/// The uniform numbers of one run.
type Draws = [f64; 3];
/// Those of a new run, from those of the old run at its place and from fresh ones.
type Coupling = fn(Draws, Draws) -> Draws;

const COUPLINGS: [(&str, Coupling); 5] = [
    ("same, independent", |_, fresh| fresh),
    ("same, equal", |old, _| old),
    ("same, antithetic", |old, _| old.map(|u| 1.0 - u)),
    ("same, reordered", |[u, v, w], _| [v, w, u]),
    ("same, rotated", |old, _| old.map(|u| (u + 0.1).fract())),
];

/// The trials of each claim at each rate: all, the failed and the inconclusive.
#[derive(Default)]
struct Counts(BTreeMap<&'static str, [[u64; 3]; RATES.len()]>);

impl Counts {
    fn add<T: Clone>(
        &mut self,
        name: &'static str,
        runs: &[T],
        claim: impl Fn(&Ensemble<T>) -> Report,
    ) {
        for (counts, rate) in self.0.entry(name).or_default().iter_mut().zip(RATES) {
            let report = claim(&Ensemble::from(runs.to_vec()).false_alarm_rate(rate));
            assert_eq!(report.error(), None);
            counts[0] += 1;
            counts[1] += u64::from(report.verdict() == Verdict::Fail);
            counts[2] += u64::from(report.verdict() == Verdict::Inconclusive);
            if report.verdict() == Verdict::Fail && rate < 1e-6 {
                println!("{report}");
            }
        }
    }

    fn print(&self) {
        println!("failed, at the rates {RATES:?}; and inconclusive at the last");
        for (name, counts) in &self.0 {
            let (failed, [trials, _, open]) =
                (counts.map(|count| count[1]), counts[RATES.len() - 1]);
            println!("{name:20} {trials:7} trials  {failed:6?}  {open}");
        }
    }
}

/// From 20 to 10⁵ runs, and mostly below 2000: small ensembles are both the cheapest and the hardest.
fn size(rng: &mut Pcg64) -> usize {
    match rng.random_range(0..50) {
        0 => log_uniform(rng, 20.0, 1e5) as usize,
        _ => log_uniform(rng, 20.0, 2000.0) as usize,
    }
}

/// Claims that are true with no room to spare.
pub(crate) fn claims(trials: u64) {
    let mut counts = Counts::default();
    for trial in 0..trials {
        let rng = &mut Pcg64::seed_from_u64(trial);
        let (law, sign) = (Law::random(rng), if rng.random() { 1.0 } else { -1.0 });
        let units: Vec<f64> = (0..size(rng)).map(|_| rng.sample(Open01)).collect();
        let runs: Vec<f64> = units.iter().map(|&u| sign * law.quantile(u)).collect();
        let ((mean, sd), level) = (law.moments(), log_uniform(rng, 0.001, 0.999));
        let (mean, quantile) = (sign * mean, sign * law.quantile(0.5 + sign * (level - 0.5)));
        counts.add("probability", &units, |runs| runs.probability(level..=level, |&u| u < level));
        counts.add("quantile", &runs, |runs| runs.quantile(level, quantile..=quantile, |&x| x));
        counts.add("mean", &runs, |runs| runs.mean(mean..=mean, |&x| x));
        if let Some(sd) = sd {
            counts.add("sd", &runs, |runs| runs.sd(sd..=sd, |&x| x));
            counts.add("moments", &runs, |runs| runs.moments(&[mean], &[sd], |&x| [x]));
        }
    }
    counts.print();
}

/// Two sides of one law, with up to three outputs that depend on each other.
pub(crate) fn same(trials: u64) {
    let mut counts = Counts::default();
    for trial in 0..trials {
        let rng = &mut Pcg64::seed_from_u64(trial);
        let laws: Vec<Law> = (0..rng.random_range(1..=3)).map(|_| Law::random(rng)).collect();
        let simulate = |[u, v, w]: Draws| -> Vec<f64> {
            laws.iter().zip([u, u.max(v).powi(2), w]).map(|(law, u)| law.quantile(u)).collect()
        };
        let old_size = size(rng);
        let new_size = if rng.random() { old_size } else { size(rng) };
        let mut draw = || -> Draws { [(); 3].map(|()| rng.sample(Open01)) };
        let draws: Vec<[Draws; 2]> =
            (0..old_size.max(new_size)).map(|_| [draw(), draw()]).collect();
        let old: Vec<_> = draws[..old_size].iter().map(|&[old, _]| simulate(old)).collect();
        let (old, (name, couple)) =
            (Ensemble::from(old), COUPLINGS[trial as usize % COUPLINGS.len()]);
        let new: Vec<_> =
            draws[..new_size].iter().map(|&[old, fresh]| simulate(couple(old, fresh))).collect();
        counts.add(name, &new, |new| new.same(&old, |run| run.iter().copied().enumerate()));
    }
    counts.print();
}
