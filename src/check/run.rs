//! How a check runs: in stages, each of which shows one stream of 64-bit words to a battery.

use super::Options;
use crate::battery::Battery;
use crate::error::{Error, ensure_probability};
use crate::report::{Report, Status, TestReport, Unit, Verdict};
use crate::runner::Sharing;
use crate::source::{Format, Source};
use crate::stat_test::{Number, Statistic};
use statrs::function::erf::erfc_inv;
use std::f64::consts::SQRT_2;

/// Fills a slice with the next words, or describes an output that no sound code gives.
pub(super) type Fill<'a> = dyn FnMut(&mut [u64]) -> Result<(), String> + 'a;

/// A rule that every output must obey. The stream enforces it, and ends at the first breach.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub(super) name: &'static str,
    pub(super) meaning: &'static str,
}

/// A check in progress.
pub(super) struct Run {
    report: Report,
    stages: u32,
    /// The bits that each thing counts for in the report, and those that it takes of the stream.
    bits: [u64; 2],
    /// Whether the stream ends with the budget, so that no suspicion can be settled.
    is_finite: bool,
}

type Check<'c> = Box<dyn FnOnce(&mut Run) -> Result<(), Error> + 'c>;

impl Run {
    /// Runs a check of `stages` stages, which share the false-alarm rate evenly.
    pub(super) fn report(
        name: &str,
        options: &Options,
        stages: u32,
        check: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Report {
        Self::report_boxed(name, options, stages, Box::new(check))
    }

    /// The same, compiled only once.
    fn report_boxed(name: &str, options: &Options, stages: u32, check: Check<'_>) -> Report {
        let rate = options.false_alarm_rate;
        let mut run = Self { report: Report::new(name), stages, bits: [64; 2], is_finite: false };
        run.counting("draws", 1);
        let outcome = ensure_probability("false-alarm rate", rate).and_then(|()| {
            run.report.false_alarm_rate = rate;
            check(&mut run)
        });
        Report { error: outcome.err(), ..run.report }
    }

    /// Makes the report count in these things, each of which is so many words of the stream.
    pub(super) fn counting(&mut self, things: &str, words: u64) {
        self.report.unit = Some(Unit::new(things, 64 * words));
        self.bits = [64 * words; 2];
    }

    /// Says that in the next stages each of those things takes so many bits of the stream.
    pub(super) fn each_taking(&mut self, bits: u64) {
        self.bits[1] = bits;
    }

    /// Says that there is nothing to draw beyond what the tests ask for.
    pub(super) fn without_retests(&mut self) {
        self.is_finite = true;
    }

    pub(super) fn has_failed(&self) -> bool {
        self.report.verdict() == Verdict::Fail
    }

    /// Runs a further part of a check. After a failure, it would only find the same flaw again.
    pub(super) fn unless_failed(
        &mut self,
        part: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.has_failed() { Ok(()) } else { part(self) }
    }

    /// Runs `tests` on the words of `fill`, unless an earlier stage has failed.
    pub(super) fn stage(
        &mut self,
        rule: Option<Rule>,
        tests: Battery,
        fill: &mut Fill<'_>,
    ) -> Result<(), Error> {
        let left_out: Vec<_> =
            tests.tests().map(|test| TestReport::left_out(test.name(), test.meaning())).collect();
        if self.has_failed() {
            self.report.tests.extend(left_out);
            return Ok(());
        }
        let mut breach = None;
        let draws = |words: &mut [u64]| {
            breach = fill(words).err();
            if breach.is_some() { Err(Error::Cancelled) } else { Ok(words.len()) }
        };
        let mut source = Source::from_draws(Format::up_to(u64::MAX), Box::new(draws));
        let mut report = self.judge(tests.threads(1), &mut source);
        drop(source);
        // Bit positions in a stream of keys would mean nothing to the reader.
        for statistic in report.tests.iter_mut().flat_map(|test| &mut test.statistics) {
            if statistic.positions().is_some_and(|bits| bits.as_slice().len() == 64) {
                *statistic = statistic.clone().with_positions(None);
            }
        }
        if breach.is_some() {
            (report.tests, report.error) = (left_out, None);
        }
        if let Some(rule) = rule {
            self.enter(rule, breach);
        }
        self.absorb(report)
    }

    /// Runs a battery as a stage, on a source of its own.
    pub(super) fn battery(&mut self, tests: Battery, source: &mut Source<'_>) -> Result<(), Error> {
        self.absorb(self.judge(tests, source))
    }

    fn judge(&self, mut tests: Battery, source: &mut Source<'_>) -> Report {
        if self.is_finite {
            tests.plan.sharing = Sharing::Whole { peers: 0 };
        }
        tests.false_alarm_rate(self.report.false_alarm_rate).one_of(self.stages).run(source)
    }

    fn absorb(&mut self, report: Report) -> Result<(), Error> {
        let [counted, taken] = self.bits.map(u128::from);
        let rescaled = |bytes: u64| (u128::from(bytes) * counted / taken) as u64;
        self.report.bytes += rescaled(report.bytes);
        let tests = report.tests.into_iter();
        self.report
            .tests
            .extend(tests.map(|test| TestReport { bytes: rescaled(test.bytes), ..test }));
        report.error.map_or(Ok(()), Err)
    }

    /// Records whether a rule held. One that several stages enforce is shown once.
    pub(super) fn enter(&mut self, rule: Rule, breach: Option<String>) {
        if breach.is_none() && self.report.tests.iter().any(|test| test.name == rule.name) {
            return;
        }
        self.report.tests.retain(|test| test.name != rule.name);
        let statistic = Statistic::forbidden("breaches", breach.is_some().into());
        self.report.tests.push(TestReport {
            status: if breach.is_some() { Status::Failed } else { Status::Passed },
            statistics: vec![breach.into_iter().fold(statistic, Statistic::with_detail)],
            ..TestReport::left_out(rule.name.into(), rule.meaning.into())
        });
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.report.notes.push(note.into());
    }

    /// About one event's share of the rate, among tests, occasions, statistics and a thousand events.
    pub(super) fn threshold(&self) -> f64 {
        (self.report.false_alarm_rate * 1e-6 / f64::from(self.stages)).max(1e-300)
    }

    /// The standard deviations by which a count must be off, to fail at least half of the time.
    pub(super) fn deviations(&self) -> f64 {
        SQRT_2 * erfc_inv(2.0 * self.threshold())
    }

    /// Notes the smallest flaws that `trials` trials reveal at least half of the time.
    pub(super) fn note_power(&mut self, trials: u64, noun: &str, event: &str, probability: f64) {
        let bias = self.deviations() * ((1.0 - probability) / (probability * trials as f64)).sqrt();
        let missing = -(self.threshold().ln() / trials as f64).exp_m1();
        self.note(format!(
            "the smallest bias that {trials} {noun} can show is about {}% in the probability of \
             {event}, or the absence of an outcome of probability {}",
            rough(100.0 * bias),
            rough(missing),
        ));
    }

    /// Notes the draws that an outcome would take, if it is too rare for `draws` to miss it.
    pub(super) fn note_rare(&mut self, draws: u64, outcome: &str, probability: f64) {
        let needed = -self.threshold().ln() / probability;
        if probability > 0.0 && needed > draws as f64 {
            self.note(format!(
                "{outcome} has probability {}, too rare for this budget: it would take about \
                 {needed:.1e} draws to show that it never comes",
                rough(probability)
            ));
        }
    }
}

/// A number to two digits.
pub(super) fn rough(x: f64) -> Number {
    Number(format!("{x:.1e}").parse().unwrap_or(x))
}

/// A battery with no tests yet, for a stage.
pub(super) fn tests() -> Battery {
    Battery::new("stage")
}

/// The stream of the frames that `next` writes, each of `len` words.
pub(super) fn frames<'a>(
    len: usize,
    mut next: impl FnMut(&mut [u64]) -> Result<(), String> + 'a,
) -> impl FnMut(&mut [u64]) -> Result<(), String> + 'a {
    let (mut frame, mut used) = (vec![0; len], len);
    move |mut words| {
        while !words.is_empty() {
            if used == len {
                next(&mut frame)?;
                used = 0;
            }
            let (head, rest) = words.split_at_mut(words.len().min(len - used));
            head.copy_from_slice(&frame[used..used + head.len()]);
            used += head.len();
            words = rest;
        }
        Ok(())
    }
}

/// The stream of the keys that `next` returns. A breach is given the number of its draw, which
/// follows `earlier` others.
pub(super) fn keys<'a>(
    mut earlier: u64,
    mut next: impl FnMut() -> Result<u64, String> + 'a,
) -> impl FnMut(&mut [u64]) -> Result<(), String> + 'a {
    move |words| {
        for word in words {
            earlier += 1;
            match next() {
                Ok(key) => *word = key,
                Err(breach) => return Err(format!("draw {earlier} {breach}")),
            }
        }
        Ok(())
    }
}
