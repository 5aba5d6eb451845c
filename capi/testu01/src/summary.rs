//! What a battery prints. Scripts read the summary, so it has the layout of TestU01's.

use crate::host::{cpu_seconds, suspect_p};
use crate::results::{PValue, p_values};
use rngauge::{Status, TestReport, Verdict};
use std::fmt::{self, Display, Formatter};

const RULE: &str = "----------------------------------------------";

pub(crate) struct Summary {
    title: &'static str,
    /// `Generator` or `File`, and its name.
    subject: (&'static str, String),
    bits: Option<u64>,
    start: f64,
    /// Each with its number in the battery.
    tests: Vec<(usize, TestReport)>,
}

impl Summary {
    pub(crate) fn start(
        title: &'static str,
        subject: (&'static str, String),
        bits: Option<u64>,
    ) -> Self {
        Self { title, subject, bits, start: cpu_seconds(), tests: Vec::new() }
    }

    pub(crate) fn add(&mut self, number: usize, test: &TestReport) {
        self.tests.push((number, test.clone()));
    }

    fn with_status(&self, status: Status) -> impl Iterator<Item = &(usize, TestReport)> {
        self.tests.iter().filter(move |(_, test)| test.status() == status)
    }

    fn verdict(&self) -> Verdict {
        let any = |status| self.with_status(status).next().is_some();
        match (any(Status::Failed), any(Status::Skipped) || !any(Status::Passed)) {
            (true, _) => Verdict::Fail,
            (false, true) => Verdict::Inconclusive,
            (false, false) => Verdict::Pass,
        }
    }

    fn write_heading(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "\n========= Summary results of {} =========\n", self.title)?;
        writeln!(f, " Version:          rngauge {}", env!("CARGO_PKG_VERSION"))?;
        writeln!(f, " {:<18}{}", format!("{}:", self.subject.0), self.subject.1)?;
        self.bits.iter().try_for_each(|bits| writeln!(f, " Number of bits:   {bits}"))?;
        let count: usize = self.tests.iter().map(|(_, test)| test.statistics().len()).sum();
        writeln!(f, " Number of statistics:  {count}")?;
        let ticks = (100.0 * (cpu_seconds() - self.start)) as u64;
        let (hours, minutes, seconds) = (ticks / 360_000, ticks / 6000 % 60, ticks / 100 % 60);
        writeln!(f, " Total CPU time:   {hours:02}:{minutes:02}:{seconds:02}.{:02}", ticks % 100)
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_heading(f)?;
        let (level, verdict) = (suspect_p(), self.verdict());
        let mut suspects = String::new();
        for (number, test) in &self.tests {
            for (statistic, p) in p_values(test).filter(|(_, p)| p.is_suspect()) {
                suspects += &format!(" {number:>2}  {:<30}{p}\n", statistic.name());
            }
        }
        if !suspects.is_empty() {
            let high = 1.0 - level;
            writeln!(f, " The following tests gave p-values outside [{level}, {high:.4}]:")?;
            writeln!(f, " (eps  means a value < 1.0e-300):\n (eps1 means a value < 1.0e-15):\n")?;
            writeln!(
                f,
                "       Test                          p-value\n {RULE}\n{suspects} {RULE}"
            )?;
        }
        for (number, test) in self.with_status(Status::Skipped) {
            let reason = test.error().map(ToString::to_string).unwrap_or_default();
            writeln!(f, " Test {number} did not run: {reason}")?;
        }
        let is_whole = self.with_status(Status::Skipped).next().is_none();
        if !suspects.is_empty() && is_whole {
            writeln!(f, " All other tests were passed")?;
        } else if suspects.is_empty() && verdict == Verdict::Pass {
            writeln!(f, "\n All tests were passed")?;
        }
        writeln!(f, "\n Verdict:          {verdict}, at a nominal false-alarm rate of 1e-9\n")
    }
}

/// As TestU01 shows it: in eight columns, and near 1 as a difference.
impl Display for PValue {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.p, self.complement) {
            (..1e-300, _) => write!(f, "   eps  "),
            (_, ..1e-15) => write!(f, " 1 - eps1"),
            (p @ ..0.01, _) => write!(f, "{p:8.1e}"),
            (_, complement @ ..1e-4) => write!(f, " 1 - {complement:7.1e}"),
            (p @ ..=0.99, _) => write!(f, "{p:8.2}"),
            (p, _) => write!(f, "{p:8.4}"),
        }
    }
}
