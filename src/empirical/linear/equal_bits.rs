//! Two bits, anywhere in a long block, that are always equal.

use crate::empirical::{run_incrementally, sample_bits};
use crate::error::{Error, ensure, ensure_within};
use crate::kernel::bits::{BitSlice, Records};
use crate::kernel::pages::with_capacity;
use crate::kernel::repeats::count_repeats;
use crate::kernel::transpose::{LANES, Tile, transpose};
use crate::law::Collisions;
use crate::source::View;
use crate::stat_test::{Incremental, Name, StatTest, Statistic, Tally, TestResult};

/// The blocks that make a signature.
const BLOCKS: usize = 48;

/// Detects a bit that equals another at any distance up to millions of bits, or its opposite, or a
/// constant.
///
/// On the windows of a [`Conditional`](crate::empirical::Conditional) test, that finds any
/// recurrence of three terms without knowing its lags, rotations or signs: lagged Fibonacci,
/// subtract-with-borrow and shift-register generators alike.
///
/// # Statistic
///
/// The bits of a view are cut into blocks, and these are taken 48 at a time. Each position in a
/// block has a signature: its bit in each of the 48, complemented if the first is set.
/// `equal signatures` counts those that repeat another or are zero. Hashing finds them in time
/// proportional to the size of a block, not to its square.
///
/// # Null law
///
/// The signatures are independent and uniform on 2⁴⁷ values, so the count is a number of
/// collisions, which a Poisson law bounds.
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::{Conditional, EqualBits}};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// // Relations of three terms within 256 words.
/// let test = Conditional::new(EqualBits::new(View::ALL, 256, 1)?, 52..64, 256)?;
/// assert!(test.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct EqualBits {
    view: View,
    words: usize,
    rounds: u64,
}

impl EqualBits {
    /// The test on `rounds` times 48 blocks of `words` 64-bit words. It takes 1.4 KiB per word.
    ///
    /// # Errors
    ///
    /// Unless there is a round, and a block has a multiple of 8 words up to 2²⁰.
    pub fn new(view: View, words: u64, rounds: u64) -> Result<Self, Error> {
        ensure_within("words in a block", words, LANES as u64..=1 << 20)?;
        ensure!(
            words.is_multiple_of(LANES as u64),
            "words in a block",
            "must be a multiple of 8, not {words}"
        );
        sample_bits(rounds, 64 * words * BLOCKS as u64)?;
        Ok(Self { view, words: words as usize, rounds })
    }

    fn start(&self) -> Incremental {
        let round = 64 * self.words * BLOCKS;
        let tally =
            Signatures { rounds: Records::new(round), law: Collisions::default(), equal: 0 };
        Incremental::new(self.view, self.rounds * round as u64, tally).in_steps_of(round as u64)
    }
}

impl StatTest for EqualBits {
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        let blocks = format!("blocks of {} bits of {}", 64 * self.words, self.view);
        Name::new("equal-bits").with(blocks).sized(self.rounds)
    }

    fn memory(&self) -> u64 {
        // A round of blocks, a signature for each bit of one, and the room to sort those.
        (8 * self.words * (BLOCKS + 2 * 64)) as u64
    }

    fn meaning(&self) -> String {
        "Some bits are constant, or copies of bits that may be far away.".into()
    }

    run_incrementally!();
}

struct Signatures {
    rounds: Records,
    law: Collisions,
    equal: u64,
}

impl Tally for Signatures {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.rounds.feed(bits, |round| {
            let vectors = round.words().as_chunks::<LANES>().0;
            let per_block = vectors.len() / BLOCKS;
            let mut signatures = with_capacity(64 * LANES * per_block + 1);
            signatures.push(0);
            for (index, first) in vectors[..per_block].iter().enumerate() {
                let mut tile: Tile = [[0; LANES]; 64];
                for (block, row) in tile[..BLOCKS].iter_mut().enumerate() {
                    *row = std::array::from_fn(|lane| {
                        vectors[block * per_block + index][lane] ^ first[lane]
                    });
                }
                transpose(&mut tile);
                signatures.extend_from_slice(tile.as_flattened());
            }
            self.law.add(signatures.len() as f64, (BLOCKS as f64 - 1.0).exp2());
            self.equal += count_repeats(&mut signatures, &mut Vec::new());
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        Ok(Statistic::new("equal signatures", self.equal as f64, &self.law).exact().into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::empirical::Conditional;
    use crate::source::Source;
    use crate::testing::{assert_calibrated, assert_fails, random_words, tampered};

    #[test]
    fn a_stuck_bit_and_an_inverted_copy_count_once_in_each_word() {
        let mut source = tampered(|word, _| (word & !2) | ((!word >> 63) << 1) | 1);
        assert_eq!(
            EqualBits::new(View::ALL, 8, 1).unwrap().run(&mut source).unwrap().statistic(),
            16.0
        );
    }

    #[test]
    fn is_calibrated() {
        assert_calibrated(&EqualBits::new(View::ALL, 64, 1).unwrap(), 200);
    }

    #[test]
    fn finds_a_lagged_fibonacci_generator_in_its_high_bits() {
        let (mut state, mut index) = (random_words(1, 607), 0);
        let mut source = Source::from_fn(|| {
            index = (index + 1) % 607;
            state[index] = state[index].wrapping_sub(state[(index + 334) % 607]);
            (state[index] >> 32) as u32
        });
        let test =
            Conditional::new(EqualBits::new(View::ALL, 512, 1).unwrap(), 52..64, 512).unwrap();
        assert_fails(&test, &mut source);
    }
}
