//! The tests of the sequence: whether draws are independent, whatever their law.
//!
//! Independent draws from one law are equally likely in every order. Each test here is conditional
//! on what was drawn, and asks only whether the order is a likely one. So it holds for any law,
//! rounded or not, and a wrong law is not blamed on dependence. The exception is the count of
//! different draws, which the claim must give.
//!
//! | Module | Finds |
//! |---|---|
//! | `replays` | A stretch that comes again at any distance, and a stuck run |
//! | `copies` | Single values that are copied at one distance |
//! | `neighbours` | Any association of two or three draws that are near each other |
//! | `marks` | Correlation at longer lags, drift, and counts that are too even |

mod copies;
mod marks;
mod neighbours;
mod replays;
mod series;

pub(super) use series::Series;

use super::counts::Repeats;
use super::engine::{Claim, Counter, Draws};
use crate::error::Error;
use crate::fit::evidence::Strongest;
use crate::fit::scan::Scan;
use crate::runner::Outcome;
use crate::stat_test::Statistic;
use marks::Marks;
use series::Track;

/// The family of every test of the sequence.
pub(super) const INDEPENDENCE: &str = "independence";

/// Whether a test of the sequence holds whatever the law is. The others take the claim's for granted.
pub(super) fn is_free_of_law(test: &str) -> bool {
    let kind = test.strip_prefix(INDEPENDENCE);
    kind.is_some_and(|kind| ["", "(replays)", "(copies)", "(drift)", "(evenness)"].contains(&kind))
}

/// The numbers that are kept of a whole draw, and of all of its parts together.
const KEPT: (usize, usize) = (1 << 24, 1 << 22);
/// The same for the tests of `copies` and `neighbours`, which take the most time. A hash counts as a part.
const CLOSELY_WATCHED: (usize, usize) = (1 << 21, 1 << 18);
const LEAST_KEPT: usize = 1024;
/// The most draws among which repeats are counted.
const COMPARED: f64 = (1 << 20) as f64;

/// The number of different draws that a law has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Outcomes {
    EquallyLikely(f64),
    /// None is more probable than one of so many.
    AtLeast(f64),
}

/// The series of the draws so far.
#[derive(Default)]
pub(super) struct Sequence {
    tracks: Vec<Track>,
    repeats: Option<(Repeats, usize)>,
}

/// The share of a whole draw, or of each of so many series.
fn share((whole, parts): (usize, usize), is_whole: bool, series: usize) -> usize {
    if is_whole { whole } else { (parts / series).max(LEAST_KEPT) }
}

impl Sequence {
    /// The pilot, as the start of a sample of about `size` draws.
    pub(super) fn new(claim: &dyn Claim, pilot: &Draws, size: u64) -> Self {
        let (mut tracks, all) = (Vec::new(), claim.series());
        for (index, series) in all.iter().enumerate() {
            let expected = size.min(share(KEPT, series.is_whole, all.len()) as u64) as usize;
            tracks.push(Track::new(series.clone(), &claim.keys(pilot, index), expected));
        }
        let mut sequence = Self { tracks, repeats: claim.outcomes().and_then(repeats) };
        sequence.add_repeats(claim, pilot);
        sequence
    }

    pub(super) fn add(&mut self, claim: &dyn Claim, draws: &Draws) {
        let series = self.tracks.len();
        for (index, track) in self.tracks.iter_mut().enumerate() {
            if track.symbols().len() < share(KEPT, track.is_whole(), series) {
                track.add(&claim.keys(draws, index));
            }
        }
        self.add_repeats(claim, draws);
    }

    fn add_repeats(&mut self, claim: &dyn Claim, draws: &Draws) {
        if let Some((repeats, wanted @ 1..)) = &mut self.repeats {
            let keys = claim.keys(draws, 0);
            let keys = &keys[..keys.len().min(*wanted)];
            repeats.add(keys);
            *wanted -= keys.len();
        }
    }

    /// The test of the number of different draws. A tolerance admits laws with far fewer.
    pub(super) fn repeats(&self, tolerance: f64) -> Outcome {
        let statistics = match &self.repeats {
            Some((repeats, _)) if tolerance == 0.0 => repeats.statistics(),
            _ => Err(Error::not_applicable("the claim does not say how often draws may repeat")),
        };
        let meaning = "Whole draws repeat too often, as when they are made from a small seed or from \
                       too few bits, or too seldom, as when they are dealt from a deck.";
        Outcome::new(&format!("{INDEPENDENCE}(repeats)"), meaning, statistics)
    }

    /// The tests of the order of the draws, from the plainest fault to the subtlest. An early look
    /// tries fewer lags and blocks.
    pub(super) fn tests(&self, is_early: bool) -> Vec<Outcome> {
        let [mut replays, mut copies, mut triples, mut clusters, mut evenness] =
            <[Strongest; 5]>::default();
        let [mut pairs, mut ties, mut lags, mut drift] = <[Scan; 4]>::default();
        let series = self.tracks.len();
        // The most evidence that any order of the draws could give.
        let mut most = 0f64;
        for track in self.tracks.iter().filter(|track| track.varies()) {
            most = most.max(track.entropy() * track.symbols().len() as f64);
            replays::search(track, &mut replays);
            let near = track.closely_watched(share(
                CLOSELY_WATCHED,
                track.is_whole() && track.is_ordered(),
                series,
            ));
            copies::search(track, near, &mut copies);
            neighbours::pairs(track, near, &mut pairs);
            neighbours::ties(track, near, &mut ties);
            neighbours::triples(track, near, &mut triples);
            let parts = if track.is_whole() { 1 } else { series };
            let divisor = if is_early { 16 * parts } else { parts };
            for marks in Marks::of(track) {
                marks.lags(divisor, &mut lags);
                marks.drift(divisor, &mut drift);
                marks.dispersion(divisor, [&mut evenness, &mut clusters]);
            }
        }
        let test = |kind: &str, meaning, statistics: Vec<Statistic>| {
            let floored = |statistic: Statistic| {
                let ln_floor = statistic.ln_floor().max(-most);
                statistic.never_below(ln_floor)
            };
            let statistics = match most > 0.0 {
                true => Ok(statistics.into_iter().map(floored).collect()),
                false => {
                    Err(Error::not_applicable("the draws hardly vary, so no dependence could show"))
                }
            };
            Outcome::new(&format!("{INDEPENDENCE}{kind}"), meaning, statistics)
        };
        vec![
            test(
                "(replays)",
                "A stretch of draws comes again, as when a buffer is reused, workers share a seed, \
                 or the sampler is stuck.",
                vec![replays.finish("longest replay", most)],
            ),
            test(
                "(copies)",
                "A draw copies an earlier one.",
                vec![copies.finish("excess of copies", most)],
            ),
            test(
                "",
                "A draw depends on an earlier one.",
                vec![
                    pairs.finish("largest association"),
                    ties.finish("deviation in ties"),
                    lags.finish("largest autocorrelation"),
                    triples.finish("association of triples", most),
                ],
            ),
            test(
                "(drift)",
                "The law changes as the draws go on, or they come in clusters.",
                vec![drift.finish("largest drift"), clusters.finish("clustering", most)],
            ),
            test(
                "(evenness)",
                "The draws come too regularly, as when they are stratified or dealt from a deck.",
                vec![evenness.finish("evenness", most)],
            ),
        ]
    }
}

/// The counter of repeats for a law, and the draws that it takes.
fn repeats(outcomes: Outcomes) -> Option<(Repeats, usize)> {
    // Two keys agree if the draws do, and otherwise by chance if they are hashes.
    let counter = |count: f64| {
        Repeats::new(1.0 / (1.0 / count + 0.5f64.powi(64)), |draw, _| format!("draw {}", draw + 1))
    };
    let (counter, draws) = match outcomes {
        Outcomes::EquallyLikely(count) => (counter(count).two_sided(), count / 2.0),
        Outcomes::AtLeast(count) => (counter(count), count / 4.0),
    };
    (draws >= 16.0).then_some((counter, draws.min(COMPARED) as usize))
}
