//! The form of a test that is fed its data instead of pulling it.

use super::{Feeder, TestResult};
use crate::error::Error;
use crate::kernel::bits::BitSlice;
use crate::source::{Alphabet, Block, Extractor, Format, Source, View};
use std::fmt;

/// The 32-bit words of raw bytes that a test of whole values takes. The tests of bits see the rest
/// far faster.
const GLANCE: u64 = 1 << 14;

/// The running counts of an incremental test.
///
/// A tally sees a string of bits that are fair and independent if the generator is perfect,
/// whatever the format of the source. Its result must not depend on how the string was cut.
///
/// # Example
///
/// ```
/// use rngauge::law::Binomial;
/// use rngauge::{BitSlice, Error, Incremental, Source, Statistic, Tally, TestResult, View};
///
/// #[derive(Default)]
/// struct Ones {
///     bits: u64,
///     ones: u64,
/// }
///
/// impl Tally for Ones {
///     fn feed(&mut self, bits: BitSlice<'_>) {
///         self.bits += bits.len() as u64;
///         self.ones += bits.iter().filter(|&bit| bit).count() as u64;
///     }
///
///     fn result(&self) -> Result<TestResult, Error> {
///         let law = Binomial::new(self.bits, 0.5)?;
///         Ok(Statistic::new("ones", self.ones as f64, &law).exact().into())
///     }
/// }
///
/// // What `StatTest::incremental` would return, run on a generator of odd numbers.
/// let lowest_bits = Incremental::new(View::new(32, 0..1)?, 1000, Ones::default());
/// assert_eq!(lowest_bits.run(&mut Source::from_fn(|| 7u32))?.statistic(), 1000.0);
/// # Ok::<(), Error>(())
/// ```
pub trait Tally: Send {
    /// Takes in the next bits. Every piece but the last is a whole number of 64-bit words.
    fn feed(&mut self, bits: BitSlice<'_>);

    /// The statistics of all that was fed. It is called only after a first
    /// [step](Incremental::in_steps_of), and feeding may go on afterwards.
    ///
    /// # Errors
    ///
    /// [`Error::NotApplicable`], if the sample does not allow the test.
    fn result(&self) -> Result<TestResult, Error>;
}

/// A [`Tally`] together with the bits that it asks for.
///
/// A battery may feed it more than it asks for, to settle a suspicion.
pub struct Incremental {
    pub(super) view: View,
    unit: Unit,
    length: u64,
    step: u64,
    /// The length is taken so many times.
    samples: u64,
    /// The most bits of stream that it takes, whatever its length.
    limit: u64,
    /// In a run that judges at each doubling, it sees one byte in this many.
    pub(super) share: u64,
    start: Box<dyn FnOnce(Alphabet) -> Box<dyn Tally> + Send>,
}

/// What a tally is fed, and so what the length of its sample counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    /// The bits of a view.
    Bits,
    /// Draws as they are, each in its [slot](Format::slot).
    Values,
}

impl Incremental {
    /// A tally whose sample is `length` bits of `view`.
    pub fn new(view: View, length: u64, tally: impl Tally + 'static) -> Self {
        Self::of_boxed(view, length, Box::new(tally))
    }

    fn of_boxed(view: View, length: u64, tally: Box<dyn Tally>) -> Self {
        Self { view, unit: Unit::Bits, ..Self::starting(length, Box::new(|_| tally)) }
    }

    /// A tally of `length` whole values, which `start` makes once it is known what they can be.
    pub(crate) fn of_values<T: Tally + 'static>(
        length: u64,
        start: impl FnOnce(Alphabet) -> T + Send + 'static,
    ) -> Self {
        Self::starting(length, Box::new(|alphabet| Box::new(start(alphabet))))
    }

    fn starting(length: u64, start: Box<dyn FnOnce(Alphabet) -> Box<dyn Tally> + Send>) -> Self {
        Self {
            view: View::STREAM,
            unit: Unit::Values,
            length: length.max(1),
            step: length.max(1),
            samples: 1,
            limit: u64::MAX,
            share: 1,
            start,
        }
    }

    /// Declares that a result is valid from `step` bits on, and is best read at multiples of that:
    /// the size of one matrix, say. An open-ended run can then judge the test early.
    #[must_use]
    pub fn in_steps_of(mut self, step: u64) -> Self {
        self.step = step.clamp(1, self.length);
        self
    }

    /// Feeds the tally its sample from `source`, and returns the result. This is the
    /// [`run`](crate::StatTest::run) of an incremental test.
    ///
    /// # Errors
    ///
    /// Those of the source and of [`Tally::result`].
    pub fn run(self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        let mut feeder = Feeder::new(self, source.alphabet());
        let mut missing = feeder.aim_at(feeder.length());
        source.require_stream(missing)?;
        let mut block = Block::default();
        while missing > 0 {
            source.read_block(missing.min(1 << 19) as usize, &mut block)?;
            if block.len() == 0 {
                return Err(source.exhausted(missing));
            }
            missing = missing.saturating_sub(block.len() as u64);
            feeder.feed_block(&block);
        }
        feeder.result()
    }

    /// The same test on `factor` times the sample.
    pub(crate) fn enlarged(self, factor: u64) -> Self {
        let [samples, limit] = [self.samples, self.limit].map(|size| size.saturating_mul(factor));
        Self { samples, limit, ..self }
    }

    pub(crate) fn with_share(self, share: u64) -> Self {
        Self { share, ..self }
    }

    /// The same test on no more than `bits` bits of stream, which must hold a step.
    pub(crate) fn within(self, bits: u64) -> Self {
        Self { limit: self.limit.min(bits), ..self }
    }

    /// The same test with its tally wrapped in another.
    pub(crate) fn map<T: Tally + 'static>(
        self,
        wrap: impl FnOnce(Box<dyn Tally>) -> T + Send + 'static,
    ) -> Self {
        let start = self.start;
        Self { start: Box::new(|alphabet| Box::new(wrap(start(alphabet)))), ..self }
    }

    /// The bits of stream in the whole sample, and in the smallest valid one.
    pub(crate) fn stream_bits(&self, format: Format) -> (u64, u64) {
        let (extractor, (length, step)) =
            (Extractor::new(self.view, format), self.view_bits(format));
        (extractor.stream_bits(length), extractor.stream_bits(step))
    }

    /// The same in bits of the view.
    pub(super) fn view_bits(&self, format: Format) -> (u64, u64) {
        let (each, most) = match self.unit {
            Unit::Bits => (1, Extractor::new(self.view, format).view_bits(self.limit)),
            Unit::Values => (format.slot().into(), self.limit / u64::from(format.slot())),
        };
        let is_glance = self.takes_values() && format == Format::BYTES;
        let length = if is_glance { self.length.min(GLANCE) } else { self.length };
        (length.saturating_mul(self.samples).min(most).saturating_mul(each), self.step * each)
    }

    pub(crate) fn takes_values(&self) -> bool {
        self.unit == Unit::Values
    }

    pub(super) fn start(self, alphabet: Alphabet) -> Box<dyn Tally> {
        (self.start)(alphabet)
    }
}

impl fmt::Debug for Incremental {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Incremental")
            .field("view", &self.view)
            .field("length", &self.length.saturating_mul(self.samples))
            .field("step", &self.step)
            .finish_non_exhaustive()
    }
}
