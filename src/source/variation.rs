//! Noticing that floats have fewer bits than they are stated to have.

use std::cell::Cell;

/// The fewest draws in which a bit that never changes is no accident.
const FEWEST: u64 = 64;

/// The bits in which draws have differed from the first.
#[derive(Debug, Default)]
pub(super) struct Variation {
    first: Cell<Option<u64>>,
    bits: Cell<u64>,
    draws: Cell<u64>,
}

impl Variation {
    pub(super) fn add(&self, draws: &[u64]) {
        // Once the last bit has changed there is nothing more to learn.
        if self.bits.get() & 1 == 0 {
            self.first.update(|first| first.or(draws.first().copied()));
            let first = self.first.get().unwrap_or(0);
            self.bits.update(|bits| draws.iter().fold(bits, |bits, draw| bits | draw ^ first));
            self.draws.update(|count| count + draws.len() as u64);
        }
    }

    /// What to say if the last of the `stated` bits have never changed, and others have.
    pub(super) fn note(&self, stated: u32) -> Option<String> {
        let real = stated.saturating_sub(self.bits.get().trailing_zeros());
        ((1..stated).contains(&real) && self.draws.get() >= FEWEST).then(|| {
            format!(
                "the floats have only {real} bits, and are held to the {stated} that are stated: \
                 state {real} if they are meant to have no more"
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::good;
    use crate::{Battery, Source, Verdict};
    use rand::RngExt;

    #[test]
    fn floats_that_lack_stated_bits_are_told_how_many_they_have() {
        let notes = |stated: u32, next: &mut dyn FnMut() -> f64| {
            let mut source = Source::from_floats(stated, next).unwrap();
            let report = Battery::smoke().only("bit-frequency").run(&mut source);
            (report.verdict(), report.notes().concat())
        };
        let mut rng = good(0);
        let (verdict, note) = notes(53, &mut || rng.random_range(0.0..1.0));
        assert!(verdict == Verdict::Fail && note.contains("only 52 bits"), "{note}");
        let (verdict, note) = notes(32, &mut || rng.random::<f32>().into());
        assert!(verdict == Verdict::Fail && note.contains("only 24 bits"), "{note}");
        assert_eq!(notes(52, &mut || rng.random_range(0.0..1.0)), (Verdict::Pass, String::new()));
        assert_eq!(notes(53, &mut || 0.5), (Verdict::Fail, String::new()));
    }
}
