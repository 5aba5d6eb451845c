//! The collision test.

use super::Grid;
use super::samples::{Collector, Keep, Sampling};
use crate::empirical::run_incrementally;
use crate::error::{Error, ensure};
use crate::fit::ln_least_tail;
use crate::kernel::bits::BitSlice;
use crate::kernel::repeats::count_repeats;
use crate::law::{Clumps, Collisions, Law};
use crate::stat_test::{Incremental, Name, StatTest, Statistic, Tally, TestResult};

/// More points than this can always fail, and their least tail is slow to compute.
const MANY_POINTS: usize = 1000;

/// Detects points, or whole words, that repeat too often or too seldom.
///
/// A short cycle or a mixer that is not one-to-one gives too many repeats. A generator that
/// outputs its whole state gives none. For divisions that are not a power of two see
/// [`Multinomial`](super::Multinomial), and for orders
/// [`PermutationCollision`](crate::empirical::PermutationCollision).
///
/// # Statistic
///
/// `collisions`: the points that fall into a cell which an earlier point of their sample took,
/// summed over the samples. For *n* points in *k* ≫ *n* cells, about *n*²/2*k* are expected.
///
/// # Null law
///
/// Sparse samples have a Poisson law, whose tails are upper bounds. Denser ones, up to 8 points
/// per cell, have a binomial law fitted to three moments. Overlapping points collide in
/// clumps, which gives a Pólya–Aeppli law; they need 32 cells per point.
///
/// D. Knuth, *The Art of Computer Programming*, §3.3.2; P. L'Ecuyer, R. Simard and
/// S. Wegenkittl, *Sparse serial tests of uniformity*, SIAM J. Sci. Comput. 24 (2002).
///
/// # Example
///
/// ```
/// use rngauge::{StatTest, View, empirical::{Collision, Grid}};
/// # let mut rng = <rand_pcg::Pcg64 as rand_core::SeedableRng>::seed_from_u64(1);
///
/// let whole_words = Grid::new(View::new(32, 0..32)?, 1)?;
/// assert!(Collision::new(whole_words, 1 << 18)?.run_on(&mut rng)?.p_value() > 1e-9);
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Collision {
    sampling: Sampling,
}

impl Collision {
    /// The test on one sample of `points` points, which takes 16 bytes per point.
    ///
    /// # Errors
    ///
    /// Unless there are 2 to 2²⁸ points, and enough cells for the null law.
    pub fn new(grid: Grid, points: u64) -> Result<Self, Error> {
        Self::checked(Sampling::new(grid, points, 1, 0)?)
    }

    /// As [`new`](Self::new), even on a sample that is too small for the far tails of the law.
    pub(crate) fn of_any_size(grid: Grid, points: u64) -> Result<Self, Error> {
        Ok(Self { sampling: Sampling::new(grid, points, 1, 0)? })
    }

    /// Adds up the collisions of `repetitions` samples.
    ///
    /// # Errors
    ///
    /// If there are none, or more than could ever be drawn.
    pub fn repeated(self, repetitions: u64) -> Result<Self, Error> {
        let Sampling { grid, points, sieve, .. } = self.sampling;
        Self::checked(Sampling::new(grid, points, repetitions, sieve)?)
    }

    /// Draws 2^`bits` times as many points, and keeps those whose `bits` leading bits are zero.
    ///
    /// In the same memory, that multiplies the expected collisions by 2^`bits`.
    ///
    /// # Errors
    ///
    /// If that is more than 24 bits or half of a point's, or leaves too few cells.
    pub fn sieved(self, bits: u32) -> Result<Self, Error> {
        let Sampling { grid, points, repetitions, .. } = self.sampling;
        Self::checked(Sampling::new(grid, points, repetitions, bits)?)
    }

    /// Starts each sample after the last field of the one before, as TestU01 does. Call it last.
    pub(crate) fn with_disjoint_samples(self) -> Result<Self, Error> {
        Ok(Self { sampling: self.sampling.disjoint()? })
    }

    fn checked(sampling: Sampling) -> Result<Self, Error> {
        let (test, points) = (Self { sampling }, sampling.points);
        let cells = test.cells();
        ensure!(cells >= 64.0, "grid", "must have at least 64 cells, not {cells}");
        let most = if sampling.grid.is_overlapping() { cells / 32.0 } else { cells * 8.0 };
        ensure!(
            points as f64 <= most,
            "points",
            "must be at most {most} for {cells} cells, not {points}"
        );
        Ok(test)
    }

    /// The cells that the sieve leaves.
    fn cells(&self) -> f64 {
        f64::from(self.sampling.grid.bits() - self.sampling.sieve).exp2()
    }

    fn start(&self) -> Incremental {
        let Sampling { grid, sieve, .. } = self.sampling;
        self.sampling
            .start(Repeats {
                collector: self.sampling.collector(Keep::Marked),
                cells: self.cells(),
                // The next point collides too if one coordinate agrees and it passes the sieve.
                persistence: grid
                    .is_overlapping()
                    .then(|| (-f64::from(grid.width() + sieve)).exp2()),
                law: Collisions::default(),
                collisions: 0,
                most: 0,
            })
            .in_steps_of(u64::from(grid.bits()) << (sieve + 6))
    }
}

impl StatTest for Collision {
    fn name(&self) -> String {
        self.name_in_parts().to_string()
    }

    fn name_in_parts(&self) -> Name {
        self.sampling.name("collision")
    }

    fn memory(&self) -> u64 {
        // A sample that is still open is copied to be judged.
        2 * self.sampling.memory()
    }

    fn meaning(&self) -> String {
        "Values repeat too often or too seldom, as with a short cycle or a state no larger than the output.".into()
    }

    run_incrementally!();
}

struct Repeats {
    collector: Collector,
    cells: f64,
    persistence: Option<f64>,
    law: Collisions,
    collisions: u64,
    /// The collisions if all points of each sample were equal.
    most: usize,
}

impl Tally for Repeats {
    fn feed(&mut self, bits: BitSlice<'_>) {
        self.collector.feed(bits, |points, scratch| {
            self.law.add(points.len() as f64, self.cells);
            self.most = self.most.saturating_add(points.len().saturating_sub(1));
            self.collisions += count_repeats(points, scratch);
        });
    }

    fn result(&self) -> Result<TestResult, Error> {
        // The law holds for a part of a sample too.
        let (mut law, mut open) = (self.law, self.collector.open().to_vec());
        law.add(open.len() as f64, self.cells);
        let collisions = self.collisions + count_repeats(&mut open, &mut Vec::new());
        let most = self.most.saturating_add(self.collector.open().len().saturating_sub(1));
        let statistic = |law: &dyn Law| {
            let statistic = Statistic::new("collisions", collisions as f64, law);
            if most > MANY_POINTS {
                return statistic;
            }
            statistic.never_below(ln_least_tail(|count| law.tails(count), [0.0, most as f64]))
        };
        Ok(TestResult::new(match self.persistence {
            Some(persistence) if law.mean() > 0.0 => {
                statistic(&Clumps { mean: law.mean(), persistence })
            }
            None if law.is_bound() => statistic(&law).exact(),
            _ => statistic(&law),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::mix::mix;
    use crate::source::{Source, View};
    use crate::testing::{assert_calibrated, assert_fails, tampered};

    fn grid(bits: u32, dimensions: u32) -> Grid {
        Grid::new(View::leading(0, bits).unwrap(), dimensions).unwrap()
    }

    #[test]
    fn counts_the_repeats_of_each_sample() {
        let bytes = [1, 2, 1, 1, 3, 4, 5, 5];
        let test = Collision::new(Grid::new(View::new(8, 0..8).unwrap(), 1).unwrap(), 4).unwrap();
        let result = test.repeated(2).unwrap().run_on(&mut Source::from_bytes(&bytes)).unwrap();
        assert_eq!(result.statistic(), 3.0);
    }

    #[test]
    fn is_calibrated_at_every_density() {
        assert_calibrated(&Collision::new(grid(10, 2), 4096).unwrap(), 1000);
        assert_calibrated(&Collision::new(grid(5, 2), 2048).unwrap(), 1000);
        assert_calibrated(
            &Collision::new(grid(20, 1), 512).unwrap().sieved(4).unwrap().repeated(3).unwrap(),
            500,
        );
    }

    #[test]
    fn is_calibrated_on_overlapping_points() {
        assert_calibrated(&Collision::new(grid(1, 20).overlapping(), 1 << 13).unwrap(), 1000);
    }

    #[test]
    fn finds_a_rare_repeat_of_the_last_word() {
        let mut last = 0;
        let mut source = tampered(|word, chance| {
            last = if chance < 1e-4 { last } else { word };
            last
        });
        assert_fails(
            &Collision::new(Grid::new(View::ALL, 1).unwrap(), 1 << 17).unwrap(),
            &mut source,
        );
    }

    #[test]
    fn a_sieve_finds_a_mixer_that_never_repeats() {
        let mut count = 0u32;
        let mut source = Source::from_fn(|| {
            count += 1;
            // A Feistel network is one-to-one.
            let round =
                |(a, b): (u32, u32), key: u64| (b, a ^ mix(u64::from(b) ^ key << 32) as u16 as u32);
            let (high, low) = (1..5).fold((count >> 16, count & 0xffff), round);
            high << 16 | low
        });
        let test = Collision::new(grid(32, 1), 1 << 16).unwrap().sieved(7).unwrap();
        assert_eq!(assert_fails(&test, &mut source).value(), 0.0);
    }

    #[test]
    fn refuses_crowded_cells() {
        assert!(Collision::new(grid(4, 2), 2049).is_err());
        assert!(Collision::new(grid(4, 4).overlapping(), 2049).is_err());
    }
}
