//! The evidence that there would be if the two sides were independent.
//!
//! No bet counts for more. Closely coupled sides, such as two sorted tables, differ in nearly every
//! block in the same direction, though by less than new seeds would make them.

/// Evidence up to this is none at all.
pub(super) const NEGLIGIBLE: f64 = 2.0;

/// A score, and how many old and new runs have it.
pub(super) type Tally = (f32, [usize; 2]);

/// Chernoff's bound on so large a difference in scores, if each run fell to a side at random.
pub(super) fn evidence(tallies: &[Tally]) -> f64 {
    let sum = |term: &dyn Fn(f64) -> f64, runs: fn([usize; 2]) -> usize| -> f64 {
        tallies.iter().map(|&(score, counts)| runs(counts) as f64 * term(score.into())).sum()
    };
    let over_all = |term: &dyn Fn(f64) -> f64| sum(term, |[old, new]| old + new);
    let over_new = |term: &dyn Fn(f64) -> f64| sum(term, |[_, new]| new);
    let total = over_all(&|_| 1.0);
    let (share, mean) = (over_new(&|_| 1.0) / total, over_all(&|x| x) / total);
    let excess = over_new(&|x| x - mean);
    let variance = share * (1.0 - share) * over_all(&|x| (x - mean).powi(2));
    // The best tilt is that of a normal sum, or less if the scores are lopsided.
    let (mut tilt, mut best) = (excess / variance.max(f64::MIN_POSITIVE), 0.0);
    for _ in 0..32 {
        let found = tilt * excess - over_all(&|x| (share * (tilt * (x - mean)).exp_m1()).ln_1p());
        if tilt * excess <= NEGLIGIBLE || best > 0.0 && found < best {
            break;
        }
        (tilt, best) = (tilt / 2.0, found.max(best));
    }
    best
}
