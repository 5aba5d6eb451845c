//! Reports as one page of HTML.

use super::causes::Cause;
use super::plot::{self, Escaped, Plot};
use super::{NistRow, Report, Status, TestReport, Verdict};
use crate::stat_test::{Number, Probability, Statistic};
use std::fmt::{self, Display, Formatter};

/// The browser is told to load nothing and to run nothing.
const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">"#;

/// The failed tests that are named for each cause. The table has them all.
const MOST_NAMED: usize = 4;

impl Report {
    /// The report as one page that loads nothing: the verdict, what failed and what that means,
    /// plots, every statistic, and how to run it again. [`Html`] can add to it.
    pub fn to_html(&self) -> String {
        Html::new(self).to_string()
    }
}

/// The page of a [`Report`], with more than the report itself knows. `Display` writes it.
///
/// # Example
///
/// ```
/// use rngauge::{Battery, Html, generators::Randu, plot};
///
/// let mut source = Randu::new(1).into_source();
/// let pictures = plot::preview(&mut source);
/// let report = Battery::smoke().run(&mut source);
/// let page = Html::new(&report).plots(pictures).command("cargo test randu").to_string();
/// assert!(page.contains("15 planes"));
/// ```
#[derive(Clone, Debug)]
#[must_use = "a page is written by `to_string`"]
pub struct Html<'a> {
    report: &'a Report,
    plots: Vec<Plot>,
    command: Option<String>,
}

impl<'a> Html<'a> {
    /// The page of [`Report::to_html`].
    pub fn new(report: &'a Report) -> Self {
        Self { report, plots: Vec::new(), command: None }
    }

    /// Adds pictures of the data.
    pub fn plots(mut self, plots: impl IntoIterator<Item = Plot>) -> Self {
        self.plots.extend(plots);
        self
    }

    /// Sets the command that repeats the run.
    pub fn command(mut self, command: impl Into<String>) -> Self {
        self.command = Some(command.into());
        self
    }

    fn write_verdict(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let report = self.report;
        let (class, meaning) = match report.verdict() {
            Verdict::Pass => (
                "pass",
                "A pass is no proof of quality, and says nothing about cryptographic strength.",
            ),
            Verdict::Fail => ("fail", "These numbers are not random."),
            Verdict::Inconclusive => ("open", "The run did not reach a verdict."),
        };
        writeln!(f, "<header class=\"{class}\">\n<h1>{}</h1>", report.verdict())?;
        writeln!(f, "<p><strong>{}</strong></p>", Escaped(report.headline()))?;
        let kind = if report.is_rate_nominal() { "nominally" } else { "at most" };
        let rate = report.false_alarm_rate();
        writeln!(
            f,
            "<p>{meaning} A perfect generator fails with probability {kind} {rate:e}.</p>"
        )?;
        if let Some(error) = report.error() {
            let label = if *error == crate::Error::Cancelled { "Note" } else { "Error" };
            writeln!(f, "<p>{label}: {}</p>", Escaped(error))?;
        }
        if let Some(doubt) = report.doubt() {
            writeln!(f, "<p>No pass: {}</p>", Escaped(doubt))?;
        }
        for estimate in report.estimates().iter().filter(|_| report.verdict() == Verdict::Pass) {
            writeln!(f, "<p>Proved: {}</p>", Escaped(estimate))?;
        }
        let test_notes = report.tests().iter().flat_map(TestReport::notes);
        for note in report.notes().iter().chain(&report.restoration()).chain(test_notes) {
            writeln!(f, "<p><small>Note: {}</small></p>", Escaped(note))?;
        }
        writeln!(f, "</header>")
    }

    fn write_causes(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let causes = self.report.causes();
        if !causes.is_empty() {
            writeln!(f, "<h2>What was found</h2>")?;
        }
        for Cause { meaning, tests } in causes {
            let class = class(tests[0].status());
            writeln!(f, "<section class=\"cause {class}\">\n<h3>{}</h3>\n<ul>", Escaped(meaning))?;
            for test in tests.iter().take(MOST_NAMED) {
                let (name, status) =
                    (Escaped(test.name()), test.status().to_string().to_lowercase());
                let within = Escaped(self.report.phrase("within", test.bytes()));
                write!(f, "<li><code>{name}</code>: {status}{within}")?;
                if let Some(worst) = test.worst() {
                    write!(
                        f,
                        "<br><small>{}{}</small>",
                        Escaped(worst),
                        Escaped(particulars(worst))
                    )?;
                }
                writeln!(f, "</li>")?;
            }
            if tests.len() > MOST_NAMED {
                writeln!(f, "<li>and {} more, in the table below</li>", tests.len() - MOST_NAMED)?;
            }
            writeln!(f, "</ul>\n</section>")?;
        }
        Ok(())
    }

    fn write_tests(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "<h2>Every test</h2>\n<p><small>With its least tail: the chance of a value so high or \
             so low. Only a tail beyond the test's share of the false-alarm rate fails it. Open a \
             test to see its statistics.</small></p>"
        )?;
        let numbered = self.report.tests().iter().zip(1..);
        let (idle, run): (Vec<_>, Vec<_>) =
            numbered.partition(|(test, _)| test.status() == Status::LeftOut);
        run.into_iter().try_for_each(|(test, number)| write_test(f, number, test))?;
        if idle.is_empty() {
            return Ok(());
        }
        writeln!(f, "<details><summary class=\"more\">{} not run</summary>", idle.len())?;
        idle.into_iter().try_for_each(|(test, number)| write_test(f, number, test))?;
        writeln!(f, "</details>")
    }

    fn write_rerun(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let report = self.report;
        writeln!(f, "<h2>Run it again</h2>\n<p>The same input gives the same report.</p>")?;
        if let Some(command) = &self.command {
            return writeln!(f, "<pre class=\"wrap\">{}</pre>", Escaped(command));
        }
        let input =
            Escaped(report.generator().unwrap_or("the same generator, from the same state"));
        write!(f, "<p>Run <code>{}</code> on {input}", Escaped(report.battery()))?;
        if let Some(seed) = report.seed() {
            write!(f, ", with <code>.seed({seed})</code> and <code>run_seeded</code>")?;
        }
        writeln!(
            f,
            ". A built-in battery runs as <code>rngauge run --battery NAME</code> or as \
             <code>Battery::named(NAME)</code>, and <code>--only N</code> or \
             <code>.only(\"N\")</code> picks a test by its number above.</p>"
        )
    }
}

struct NistTable<'a>(&'a [NistRow]);

impl Display for NistTable<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        super::nist_summary::write(f, self.0)
    }
}

fn class(status: Status) -> &'static str {
    match status {
        Status::Passed => "passed",
        Status::Failed => "failed",
        Status::Allowed | Status::Suspicious | Status::Skipped => "open",
        Status::NotApplicable | Status::LeftOut => "idle",
    }
}

/// The bits and the detail of a statistic, to follow its value.
fn particulars(statistic: &Statistic) -> String {
    let positions = statistic.positions().map(|positions| format!("; in {positions}"));
    let detail = statistic.detail().map(|detail| format!("; {detail}"));
    positions.into_iter().chain(detail).collect()
}

fn write_plots(f: &mut Formatter<'_>, heading: &str, plots: &[Plot]) -> fmt::Result {
    if plots.is_empty() {
        return Ok(());
    }
    writeln!(f, "<h2>{heading}</h2>\n<div class=\"plots\">")?;
    for plot in plots {
        let caption = Escaped(plot.caption());
        writeln!(f, "<figure>{}<figcaption>{caption}</figcaption></figure>", plot.to_svg())?;
    }
    writeln!(f, "</div>")
}

/// A line for a test, which opens to show its statistics.
fn write_test(f: &mut Formatter<'_>, number: usize, test: &TestReport) -> fmt::Result {
    let least = test.worst().map(|worst| Probability(worst.tails().ln_smaller()).to_string());
    let (status, name) = (test.status(), Escaped(test.name()));
    write!(f, "<details><summary><small>{number}</small>")?;
    write!(f, "<span class=\"status {}\">{status}</span><code>{name}</code>", class(status))?;
    writeln!(f, "<span>{}</span></summary>", least.unwrap_or_default())?;
    if let Some(error) = test.error() {
        writeln!(f, "<p>{}</p>", Escaped(error))?;
    }
    writeln!(f, "<p><small>A failure means: {}</small></p>", Escaped(test.meaning()))?;
    if !test.statistics().is_empty() {
        write!(f, "<div class=\"scroll\"><table>\n<tr><th>statistic<th>value<th>expected")?;
        writeln!(f, "<th>left tail<th>right tail</tr>")?;
        let first = test.statistics().iter().map(|statistic| (statistic, ""));
        let again = test.retests().iter().map(|statistic| (statistic, ", on a fresh sample"));
        for (statistic, when) in first.chain(again) {
            let expected = statistic.expected().map(|x| Number(x).to_string()).unwrap_or_default();
            let (name, tails) = (Escaped(statistic.name()), statistic.tails());
            write!(f, "<tr><td>{name}{when}<small>{}</small>", Escaped(particulars(statistic)))?;
            write!(f, "<td>{}<td>{expected}", Number(statistic.value()))?;
            writeln!(
                f,
                "<td>{}<td>{}</tr>",
                Probability(tails.ln_left()),
                Probability(tails.ln_right())
            )?;
        }
        writeln!(f, "</table></div>")?;
    }
    writeln!(f, "</details>")
}

impl Display for Html<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let report = self.report;
        writeln!(f, "{HEAD}\n<title>{}: {}</title>", report.verdict(), Escaped(report.headline()))?;
        writeln!(f, "<style>\n{}</style>\n</head>\n<body>", include_str!("html.css"))?;
        self.write_verdict(f)?;
        self.write_causes(f)?;
        let growth = plot::evidence(report).filter(|_| report.looks().len() > 1);
        let plots = [plot::least_tails(report), growth, plot::failed_bits(report)];
        let plots: Vec<Plot> = plots.into_iter().flatten().collect();
        write_plots(f, "The evidence", &plots)?;
        write_plots(f, "A look at the data", &self.plots)?;
        self.write_tests(f)?;
        let rows = report.nist_summary();
        if !rows.is_empty() {
            let table = NistTable(rows).to_string();
            writeln!(f, "<h2>NIST's summary</h2>\n<pre>")?;
            table
                .trim_start_matches('\n')
                .lines()
                .try_for_each(|line| writeln!(f, "{}", Escaped(line)))?;
            writeln!(f, "</pre>")?;
        }
        self.write_rerun(f)?;
        // The command knows a page by this ending, and replaces no other file.
        writeln!(f, "<p><small>Written by rngauge {}.</small></p>", env!("CARGO_PKG_VERSION"))?;
        writeln!(f, "</body>\n</html>")
    }
}
