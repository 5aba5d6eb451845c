//! Stretches that come again at any distance. A stuck run is one that comes again at distance 1.
//!
//! Deal the symbols that were drawn into two stretches, one by one. The chance that the second goes
//! on matching the first is at most the share of that symbol's bucket in what is left. The product
//! of those shares bounds the chance of the match (Ville's inequality), and Bonferroni's pays for
//! all pairs of places. So the search itself may be as rough as it likes.

use super::series::{BUCKET_SHIFT, Track};
use crate::fit::evidence::Strongest;
use crate::kernel::mix::GOLDEN;

/// The entropy of a window that is looked up, in nats, and its greatest length.
const TELLING: f64 = 24.0;
const LONGEST_WINDOW: usize = 4096;
/// About the most windows that are looked up. They are picked by their contents, so a copy of one
/// is picked too.
const ANCHORS: usize = 1 << 16;
/// A longer match has all the evidence that is needed.
const LONGEST_MATCH: usize = 1 << 16;

/// Symbols that equal those some distance before them.
#[derive(Clone, Copy, Default)]
struct Match {
    start: usize,
    end: usize,
    distance: usize,
    /// Roughly its evidence.
    score: f64,
}

impl Match {
    /// The whole match at this distance that ends no sooner than `place`.
    fn around(track: &Track, place: usize, distance: usize, earliest: usize) -> Self {
        let (symbols, mut start, mut end) = (track.symbols(), place, place);
        while start > distance.max(earliest) && symbols[start - 1] == symbols[start - 1 - distance]
        {
            start -= 1;
        }
        while end < symbols.len() && symbols[end] == symbols[end - distance] {
            end += 1;
        }
        Self { start, end, distance, score: 0.0 }
    }

    fn symbols<'t>(&self, track: &'t Track) -> &'t [u32] {
        &track.symbols()[self.start..self.end.min(self.start + LONGEST_MATCH)]
    }

    /// Minus the logarithm of the bound on its chance.
    fn evidence(&self, track: &Track) -> f64 {
        let (mut left, mut total) = (track.buckets().map(f64::from), track.symbols().len() as f64);
        let (mut evidence, mut most) = (0.0, 0f64);
        for (offset, &symbol) in self.symbols(track).iter().enumerate() {
            let bucket = &mut left[(symbol >> BUCKET_SHIFT) as usize];
            if offset < self.distance {
                (*bucket, total) = (*bucket - 1.0, total - 1.0);
            }
            evidence += (total / *bucket).ln();
            (*bucket, total, most) = (*bucket - 1.0, total - 1.0, most.max(evidence));
        }
        most
    }
}

/// The best match so far, by the surprise of its symbols.
struct Best<'t> {
    track: &'t Track,
    surprises: Vec<f32>,
    found: Match,
}

impl Best<'_> {
    /// Considers a match, and returns its end.
    fn consider(&mut self, found: Match) -> usize {
        let surprise = |&symbol: &u32| f64::from(self.surprises[(symbol >> BUCKET_SHIFT) as usize]);
        let score = found.symbols(self.track).iter().map(surprise).sum();
        if score > self.found.score {
            self.found = Match { score, ..found };
        }
        found.end
    }

    /// Tries one place in each stretch that is half a window long.
    fn stuck_runs(&mut self, window: usize) {
        let (symbols, stride, mut place) = (self.track.symbols(), (window / 2).max(2), 1);
        while place + stride < symbols.len() {
            let symbol = symbols[place];
            let is_run = (symbol == symbols[place - 1])
                & (symbol == symbols[place + 1])
                & (symbol == symbols[place + stride / 2])
                & (symbol == symbols[place + stride]);
            if is_run {
                place = self.consider(Match::around(self.track, place, 1, 0));
            }
            place += stride;
        }
    }

    /// Looks up a rolling hash of the last `window` symbols, among those that came before.
    fn replays(&mut self, window: usize) {
        let symbols = self.track.symbols();
        let spacing = symbols.len().div_ceil(ANCHORS) as u64;
        // Each slot has the place of a window, and the low half of its hash.
        let mut slots = vec![[0u32; 2]; symbols.len().min(ANCHORS).next_power_of_two()];
        let (mask, limit) = (slots.len() - 1, u64::MAX / spacing);
        let (oldest, mut hash) = (GOLDEN.wrapping_pow(window as u32), 0u64);
        let (mut place, mut done) = (0, window);
        while place < symbols.len() {
            let gone = if place >= window { symbols[place - window] as u64 } else { 0 };
            hash =
                hash.wrapping_add((symbols[place] as u64).wrapping_sub(gone.wrapping_mul(oldest)));
            hash = hash.wrapping_mul(GOLDEN);
            if hash <= limit {
                let slot = &mut slots[(hash >> 32) as usize & mask];
                let [earlier, tag] = std::mem::replace(slot, [place as u32, hash as u32]);
                if tag == hash as u32 && place >= done {
                    let (distance, earliest) =
                        (place - earlier as usize, place.saturating_sub(4 * window));
                    done = self.consider(Match::around(self.track, place, distance, earliest))
                        + window;
                }
            }
            place += 1;
        }
    }
}

pub(super) fn search(track: &Track, strongest: &mut Strongest) {
    let n = track.symbols().len();
    let window =
        ((TELLING / track.entropy()).ceil() as usize).clamp(2, (n / 8).clamp(2, LONGEST_WINDOW));
    let surprise = |&count: &u32| if count > 0 { (n as f32 / count as f32).ln() } else { 0.0 };
    let mut best = Best {
        track,
        surprises: track.buckets().iter().map(surprise).collect(),
        found: Match::default(),
    };
    best.stuck_runs(window);
    best.replays(window);
    if best.found.distance == 0 {
        return strongest.consider(0.0, String::new);
    }
    let found @ Match { start, end, distance, .. } =
        Match::around(track, best.found.start, best.found.distance, 0);
    let evidence = found.evidence(track).max(best.found.evidence(track));
    strongest.consider(evidence - (n as f64 * n as f64 / 2.0).ln(), || match distance {
        1 => format!("{}draws {start} to {end} are all equal", track.place()),
        _ => format!(
            "{}draws {} to {end} repeat those {distance} places earlier",
            track.place(),
            start + 1
        ),
    });
}
