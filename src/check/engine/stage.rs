//! The checks of a generator: stages, each of which shows one stream of words to some probes.

use super::{Checker, rough};
use crate::battery::Battery;
use crate::error::Error;
use crate::kernel::bits::BitSlice;
use crate::report::TestReport;
use crate::runner::{Outcome, is_named};
use crate::source::{Format, Source};
use crate::stat_test::{Feeder, StatTest, Statistic};
use statrs::function::erf::erfc_inv;
use std::f64::consts::SQRT_2;

/// The fewest words that are drawn at a time.
const BATCH: usize = 1 << 13;

/// Fills a slice with the next words.
pub(crate) type Fill<'a> = dyn FnMut(&mut [u64]) + 'a;

/// The running counts of one test.
pub(crate) trait Counter {
    /// Takes in the next words: one whole frame, if the probe has frames.
    fn add(&mut self, words: &[u64]);

    fn statistics(&self) -> Result<Vec<Statistic>, Error>;
}

impl Counter for Feeder {
    fn add(&mut self, words: &[u64]) {
        self.feed(BitSlice::new(words, 64 * words.len()));
    }

    fn statistics(&self) -> Result<Vec<Statistic>, Error> {
        Ok(self.result()?.statistics().to_vec())
    }
}

/// A [`Counter`] with its name, and the words that it takes from the start of a stage.
pub(crate) struct Probe {
    name: String,
    meaning: String,
    words: u64,
    frame: Option<usize>,
    counter: Box<dyn Counter>,
}

impl Probe {
    pub(crate) fn new(
        name: &str,
        words: u64,
        counter: impl Counter + 'static,
        meaning: &str,
    ) -> Self {
        Self {
            name: name.into(),
            meaning: meaning.into(),
            words,
            frame: None,
            counter: Box::new(counter),
        }
    }

    /// An incremental test of a battery, under another name.
    pub(crate) fn of_test(name: &str, words: u64, test: &dyn StatTest) -> Result<Self, Error> {
        let tally = test.incremental().ok_or(Error::not_applicable("it is not incremental"))?;
        let mut feeder = Feeder::new(tally, Format::up_to(u64::MAX));
        feeder.aim_at(1 << 56);
        Ok(Self::new(name, words, feeder, &test.meaning()))
    }

    /// Delivers the words in frames of so many. The longest frame of a stage holds the others whole.
    pub(crate) fn in_frames_of(self, words: usize) -> Self {
        Self { frame: Some(words), ..self }
    }

    /// Takes what it wants of words that follow `earlier` others of the stage.
    fn add(&mut self, earlier: u64, words: &[u64]) {
        let words = &words[..self.words.saturating_sub(earlier).min(words.len() as u64) as usize];
        match self.frame {
            Some(len) => words.chunks_exact(len).for_each(|frame| self.counter.add(frame)),
            None if words.is_empty() => {}
            None => self.counter.add(words),
        }
    }
}

impl Checker<'_> {
    /// Shows the words of `fill` to the probes, unless an earlier stage has failed. A retest takes
    /// as many words again, which `max_calls` does not allow.
    pub(crate) fn stage(
        &mut self,
        mut probes: Vec<Probe>,
        fill: &mut Fill<'_>,
    ) -> Result<(), Error> {
        if self.has_failed() {
            let left_out = |probe: Probe| TestReport::left_out(probe.name, probe.meaning);
            self.report.tests.extend(probes.into_iter().map(left_out));
            return Ok(());
        }
        let frame = probes.iter().filter_map(|probe| probe.frame).max().unwrap_or(1);
        let budget = probes.iter().map(|probe| probe.words).max().unwrap_or(1);
        let limit = if self.options.max_calls.is_some() { budget } else { u64::MAX };
        let (mut batch, mut drawn) = (vec![0; BATCH.next_multiple_of(frame)], 0);
        let tests = self.schedule(budget, limit, budget).run(&mut |size| {
            while drawn < size {
                let (earlier, most) = (drawn % budget, batch.len() as u64);
                let words = &mut batch[..most.min(budget - earlier) as usize];
                fill(words);
                probes.iter_mut().for_each(|probe| probe.add(earlier, words));
                drawn += words.len() as u64;
            }
            let test = |probe: &Probe| {
                Outcome::new(&probe.name, &probe.meaning, probe.counter.statistics())
            };
            Ok(Some(probes.iter().map(test).collect()))
        })?;
        self.absorb(tests, drawn);
        Ok(())
    }

    /// Runs a battery as a stage, on a source of its own.
    pub(crate) fn battery(&mut self, tests: Battery, source: &mut Source<'_>) -> Result<(), Error> {
        let names = tests.plan.names();
        let allowed = self.options.allowed.iter();
        let allowed = allowed.filter(|pattern| names.iter().any(|name| is_named(name, pattern)));
        let tests = allowed.fold(tests, Battery::allow_failure);
        let report =
            tests.false_alarm_rate(self.options.false_alarm_rate).one_of(self.stages).run(source);
        self.report.bytes += report.bytes;
        self.report.tests.extend(report.tests);
        report.error.map_or(Ok(()), Err)
    }

    /// Notes the smallest bias that so many `trials` reveal in a bit, at least half of the time.
    pub(crate) fn note_power(&mut self, trials: u64, noun: &str, bit: &str) {
        // A million events share the rate of a stage.
        let share = self.options.false_alarm_rate * 1e-6 / f64::from(self.stages);
        let bias =
            rough(100.0 * SQRT_2 * erfc_inv(2.0 * share.max(1e-300)) / (trials as f64).sqrt());
        self.note(format!("{trials} {noun} would show a bias of about {bias}% in {bit}"));
    }
}

/// The stream of the frames that `next` writes, each of `len` words.
pub(crate) fn frames<'a>(
    len: usize,
    mut next: impl FnMut(&mut [u64]) + 'a,
) -> impl FnMut(&mut [u64]) + 'a {
    let (mut frame, mut used) = (vec![0; len], len);
    move |mut words| {
        while !words.is_empty() {
            if used == len {
                next(&mut frame);
                used = 0;
            }
            let (head, rest) = words.split_at_mut(words.len().min(len - used));
            head.copy_from_slice(&frame[used..used + head.len()]);
            used += head.len();
            words = rest;
        }
    }
}
