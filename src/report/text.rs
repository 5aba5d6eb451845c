//! Reports as plain text.

use super::{Printable, Report, Status, TestReport, Verdict};
use crate::error::Error;
use crate::stat_test::{Number, Probability, family};
use std::fmt::{self, Display, Formatter, Write};

/// The most families of failed tests that a summary names.
const MOST_NAMED: usize = 6;

impl Display for Verdict {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "PASS",
            Self::Fail => "FAIL",
            Self::Inconclusive => "INCONCLUSIVE",
        })
    }
}

impl Display for Status {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Passed => "passed",
            Self::Failed => "FAILED",
            Self::Allowed => "allowed",
            Self::Suspicious => "suspicious",
            Self::Skipped => "skipped",
            Self::NotApplicable => "n/a",
            Self::LeftOut => "left out",
        })
    }
}

/// The verdict and what stands in the way of a clean pass, without the table of tests. Only the
/// alternate form has the evidence of every failure.
pub(super) struct Summary<'a>(pub(super) &'a Report);

impl Display for Summary<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let report = self.0;
        writeln!(f, "{}: {}", report.verdict(), Printable(report.headline()))?;
        if let Some(error) = report.error() {
            let label = if *error == Error::Cancelled { "note" } else { "error" };
            writeln!(f, "{label}: {}", Printable(error))?;
        }
        if let Some(doubt) = report.doubt() {
            writeln!(f, "no pass: {}", Printable(doubt))?;
        }
        for estimate in report.estimates().iter().filter(|_| report.verdict() == Verdict::Pass) {
            writeln!(f, "proved: {}", Printable(estimate))?;
        }
        let test_notes = report.tests().iter().flat_map(TestReport::notes);
        for note in report.notes().iter().chain(&report.restoration()).chain(test_notes) {
            writeln!(f, "note: {}", Printable(note))?;
        }
        let (causes, shown) = (report.causes(), if f.alternate() { usize::MAX } else { 1 });
        for cause in causes.iter().take(shown) {
            writeln!(f, "\n{}", Printable(cause.meaning))?;
            cause.tests.iter().take(shown).try_for_each(|test| write_evidence(f, report, test))?;
        }
        let others: Vec<_> = causes.into_iter().flat_map(|cause| cause.tests).skip(shown).collect();
        write_others(f, &others)?;
        let mut short = report.tests().iter().filter(|test| lacked_data(test)).peekable();
        if short.peek().is_some() {
            f.write_char('\n')?;
        }
        short.try_for_each(|test| write_row(f, test, false))
    }
}

/// One sentence for the failures whose evidence is not shown.
fn write_others(f: &mut Formatter<'_>, tests: &[&TestReport]) -> fmt::Result {
    let mut families: Vec<&str> = Vec::new();
    for name in tests.iter().map(|test| family(test.name())) {
        if !families.contains(&name) {
            families.push(name);
        }
    }
    if families.len() > MOST_NAMED {
        families.splice(MOST_NAMED.., ["…"]);
    }
    let count = match tests.len() {
        0 => return Ok(()),
        1 => "1 more test".into(),
        count => format!("{count} more tests"),
    };
    writeln!(f, "\n{count} found fault too: {}.", Printable(families.join(", ")))?;
    writeln!(f, "`--verbose`, or `{{:#}}` in Rust, shows all the evidence.")
}

fn lacked_data(test: &TestReport) -> bool {
    test.status() == Status::Skipped && matches!(test.error(), Some(Error::NotEnoughData { .. }))
}

impl Report {
    /// What ran on what, and how many tests came to each end.
    pub(crate) fn headline(&self) -> String {
        use Status::{Allowed, Failed, LeftOut, NotApplicable, Passed, Skipped, Suspicious};
        let counts: Vec<String> = [
            (Failed, "failed"),
            (Suspicious, "suspicious"),
            (Allowed, "failed as allowed"),
            (Passed, "passed"),
            (Skipped, "skipped"),
            (NotApplicable, "did not apply"),
            (LeftOut, "not run"),
        ]
        .into_iter()
        .map(|(status, words)| {
            (self.tests.iter().filter(|test| test.status == status).count(), words)
        })
        .filter(|&(count, _)| count > 0)
        .map(|(count, words)| format!("{count} {words}"))
        .collect();
        let counts = if counts.is_empty() { "no test ran".into() } else { counts.join(", ") };
        let (on, of) = (self.phrase("on", self.bytes), if self.bytes == 0 { "on" } else { "of" });
        let of = self.generator.as_ref().map_or(String::new(), |label| format!(" {of} {label}"));
        let seed = self.seed.map_or(String::new(), |seed| format!(", master seed {seed}"));
        let part = self.part.as_ref().map_or(String::new(), |part| format!(", {part}"));
        format!("{}{on}{of}{seed}{part}: {counts}", self.battery)
    }
}

/// The statistic that tells most against the generator, with the bits concerned and its retests.
fn write_evidence(f: &mut Formatter<'_>, report: &Report, test: &TestReport) -> fmt::Result {
    let within = Printable(report.phrase("within", test.bytes()));
    writeln!(f, "  {} {}{within}", test.status(), Printable(test.name()))?;
    let Some(statistic) = test.worst() else { return Ok(()) };
    writeln!(f, "    {}", Printable(statistic))?;
    for retest in test.retests() {
        writeln!(f, "    on a fresh sample: {}", Printable(retest))?;
    }
    match (statistic.positions(), statistic.detail()) {
        (Some(positions), Some(detail)) => writeln!(f, "    {positions}: {}", Printable(detail)),
        (Some(positions), None) => writeln!(f, "    in {positions}"),
        (None, Some(detail)) if test.of_digits => {
            writeln!(
                f,
                "    in the binary digits of each value's place in its range: {}",
                Printable(detail)
            )
        }
        (None, Some(detail)) => writeln!(f, "    {}", Printable(detail)),
        (None, None) => Ok(()),
    }
}

/// One line for a test with its smallest tail, and one more for each statistic if `in_full`.
fn write_row(f: &mut Formatter<'_>, test: &TestReport, in_full: bool) -> fmt::Result {
    let smallest = test.worst().map(|worst| Probability(worst.tails().ln_smaller()).to_string());
    write!(
        f,
        "{:<10} {:>10}  {}",
        test.status(),
        smallest.unwrap_or_default(),
        Printable(test.name())
    )?;
    match test.error() {
        Some(Error::NotApplicable { reason }) => writeln!(f, ": {}", Printable(reason))?,
        Some(error) => writeln!(f, ": {}", Printable(error))?,
        None if test.status() == Status::Passed && !test.retests().is_empty() => {
            writeln!(f, ": cleared on fresh samples")?;
        }
        None => writeln!(f)?,
    }
    for statistic in test.statistics().iter().filter(|_| in_full) {
        let (name, value) = (Printable(statistic.name()), Number(statistic.value()));
        let p_value = Probability(statistic.tails().ln_right());
        writeln!(f, "{:25}{name} = {value}, p-value {p_value}", "")?;
    }
    Ok(())
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Summary(self).fmt(f)?;
        let is_folded =
            (self.verdict() == Verdict::Fail || self.doubt().is_some()) && !f.alternate();
        if is_folded || self.tests().iter().all(lacked_data) {
            return Ok(());
        }
        // Those who run a published battery come for its p-values.
        let rate = self.false_alarm_rate();
        if self.verdict() == Verdict::Pass && !self.nominal_rate && !f.alternate() {
            return writeln!(
                f,
                "Sound code fails with probability at most {rate:e}. `--verbose`, or `{{:#}}` in Rust, shows each test."
            );
        }
        writeln!(f, "\n{:<10} {:>10}  test", "status", "least tail")?;
        // A run that stops early leaves dozens of tests out, which the headline has counted.
        let unreached =
            |test: &TestReport| test.status() == Status::LeftOut && !self.looks().is_empty();
        // Nor do tests that had nothing to say need a line each.
        let in_full = f.alternate();
        let is_mute = |test: &TestReport| {
            !in_full && test.status() == Status::NotApplicable && test.statistics().is_empty()
        };
        for test in self
            .tests()
            .iter()
            .filter(|test| !lacked_data(test) && !unreached(test) && !is_mute(test))
        {
            write_row(f, test, in_full)?;
        }
        let mute: Vec<_> = self.tests().iter().filter(|test| is_mute(test)).collect();
        for tests in mute.chunk_by(|a, b| a.error() == b.error()) {
            let name = match tests {
                [test] => test.name().into(),
                _ => format!("{} and {} more", tests[0].name(), tests.len() - 1),
            };
            write_row(f, &TestReport { name, ..tests[0].clone() }, false)?;
        }
        let kind = if self.nominal_rate { "nominally" } else { "at most" };
        writeln!(f, "\nA perfect generator fails with probability {kind} {rate:e}.")?;
        super::nist_summary::write(f, self.nist_summary())
    }
}
