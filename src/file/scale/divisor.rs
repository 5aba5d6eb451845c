//! Finding m from doubles k/m, as congruential generators give them.

/// How far from a multiple a number may lie, in steps.
const TOLERANCE: f64 = 1e-3;
/// The fewest numbers that show a step, and the most steps between the closest two.
const FEWEST: usize = 64;
const MOST_STEPS: u32 = 1 << 16;

/// The number of steps in 1, from 2¹⁶ to 2³⁶, if all of a sample are multiples of one step. It is not
/// whole if the generator multiplies by a rounded 1/m.
pub(super) fn divisor(sample: impl Iterator<Item = f64>) -> Option<f64> {
    let mut sorted: Vec<f64> = sample.collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let mut gaps: Vec<f64> =
        sorted.windows(2).map(|x| x[1] - x[0]).filter(|&gap| gap > 0.0).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    let least = gaps.first().filter(|_| gaps.len() >= FEWEST)?;
    // Each larger multiple makes the step more accurate.
    let refine = |step: f64, &x: &f64| {
        let (steps, whole) = (x / step, (x / step).round());
        ((steps - whole).abs() < TOLERANCE).then(|| if whole > 0.0 { x / whole } else { step })
    };
    let guesses = (1..=MOST_STEPS).map(|steps| least / f64::from(steps));
    let mut guesses = guesses.filter(|guess| (2f64.powi(-36)..2f64.powi(-16)).contains(guess));
    guesses.find_map(|guess| gaps.iter().chain(&sorted).try_fold(guess, refine)).map(f64::recip)
}

#[cfg(test)]
mod tests {
    use crate::testing::random_words;
    use crate::{Battery, FileOptions};

    /// L'Ecuyer's RANECU divides by the first, or multiplies by the inverse of the second.
    #[test]
    fn sound_doubles_of_any_modulus_pass() {
        for (modulus, of) in [
            (2_147_483_563, 2_147_483_563.0),
            (2_147_483_563, 1.0 / 4.656613e-10),
            (99_999_989, 99_999_989.0),
        ] {
            for count in [3000, 60_000] {
                let line = |word: &u64| format!("{:?}\n", (word % modulus) as f64 / of);
                let text: String = random_words(1, count).iter().map(line).collect();
                let mut source = FileOptions::new().read(text.as_bytes()).unwrap();
                assert!((16..32).contains(&source.bits()), "{}", source.bits());
                Battery::open_ended(1 << 20).run(&mut source).assert_passed();
            }
        }
    }
}
