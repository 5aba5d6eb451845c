//! `rngauge_report`.

use crate::boundary::{ERROR, Text, attempt, c_string, given, remember};
use crate::callback::forget_error;
use rngauge::{Error, Report, Status, Verdict};
use std::ffi::{CString, c_char, c_int};
use std::sync::OnceLock;
use std::thread::{self, Thread};

/// A report, and the forms of it that C has asked for and may still hold.
pub(crate) struct ReportHandle {
    report: Report,
    error: OnceLock<CString>,
    text: OnceLock<CString>,
    details: OnceLock<CString>,
    json: OnceLock<CString>,
    statistics: OnceLock<Statistics>,
}

/// `rngauge_statistic`. It may grow at its end.
#[repr(C)]
struct Statistic {
    test_number: usize,
    test: *const c_char,
    name: *const c_char,
    failed: c_int,
    value: f64,
    p_left: f64,
    p_right: f64,
    ln_p_left: f64,
    ln_p_right: f64,
}

struct Statistics {
    rows: Vec<Statistic>,
    /// What the rows point to.
    _names: Vec<CString>,
}

impl Statistics {
    fn of(report: &Report) -> Self {
        let (mut rows, mut names) = (Vec::new(), Vec::new());
        let mut keep = |name: &str| {
            names.push(c_string(name.into()));
            names[names.len() - 1].as_ptr()
        };
        for (test, test_number) in report.tests().iter().zip(1..) {
            let test_name = keep(test.name());
            rows.extend(test.statistics().iter().map(|statistic| Statistic {
                test_number,
                test: test_name,
                name: keep(statistic.name()),
                failed: (test.status() == Status::Failed).into(),
                value: statistic.value(),
                p_left: statistic.tails().left(),
                p_right: statistic.tails().right(),
                ln_p_left: statistic.tails().ln_left(),
                ln_p_right: statistic.tails().ln_right(),
            }));
        }
        Self { rows, _names: names }
    }
}

/// Rust never frees the handle of C's main thread, and keeps only a pointer into its middle, which
/// valgrind reports as possibly lost. This keeps one to its start.
fn hold_thread() {
    static FIRST: OnceLock<Thread> = OnceLock::new();
    FIRST.get_or_init(thread::current);
}

/// The report that `body` gives, or else one that holds its error.
pub(crate) fn report(body: impl FnOnce() -> Result<Report, Error>) -> Box<ReportHandle> {
    hold_thread();
    forget_error();
    let report = attempt(body).unwrap_or_else(|error| Report::from_error("rngauge", error));
    report.error().into_iter().for_each(remember);
    let (error, text, details, json, statistics) = Default::default();
    Box::new(ReportHandle { report, error, text, details, json, statistics })
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_verdict(report: Option<&ReportHandle>) -> c_int {
    let Ok(ReportHandle { report, .. }) = attempt(|| given("report", report)) else { return ERROR };
    match report.verdict() {
        _ if report.error().is_some_and(|error| *error != Error::Cancelled) => ERROR,
        Verdict::Pass => 0,
        Verdict::Fail => 1,
        Verdict::Inconclusive => 3,
    }
}

/// One of a report's strings, which is written at the first request and lives as long as it does.
fn string(
    handle: Option<&ReportHandle>,
    slot: fn(&ReportHandle) -> &OnceLock<CString>,
    write: fn(&Report) -> String,
) -> *const c_char {
    let string = attempt(|| {
        let handle = given("report", handle)?;
        Ok(slot(handle).get_or_init(|| c_string(write(&handle.report))).as_c_str())
    });
    string.unwrap_or(c"error: there is no report to show\n").as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_report_error(report: Option<&ReportHandle>) -> *const c_char {
    if report.is_some_and(|handle| handle.report.error().is_none()) {
        return std::ptr::null();
    }
    let message = |report: &Report| report.error().map(Error::to_string).unwrap_or_default();
    string(report, |handle| &handle.error, message)
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_report_text(report: Option<&ReportHandle>) -> *const c_char {
    string(report, |handle| &handle.text, Report::to_string)
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_report_details(report: Option<&ReportHandle>) -> *const c_char {
    string(report, |handle| &handle.details, |report| format!("{report:#}"))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_report_json(report: Option<&ReportHandle>) -> *const c_char {
    string(report, |handle| &handle.json, Report::to_json)
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_report_bytes(report: Option<&ReportHandle>) -> u64 {
    attempt(|| Ok(given("report", report)?.report.bytes())).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_report_misfit(report: Option<&ReportHandle>) -> f64 {
    let estimates = attempt(|| Ok(given("report", report)?.report.estimates())).unwrap_or_default();
    let misfit = estimates.iter().find(|estimate| estimate.quantity() == "misfit");
    misfit.map_or(f64::NAN, |misfit| *misfit.interval().end())
}

fn statistics(handle: Option<&ReportHandle>) -> &[Statistic] {
    let rows = attempt(|| {
        let handle = given("report", handle)?;
        Ok(handle.statistics.get_or_init(|| Statistics::of(&handle.report)).rows.as_slice())
    });
    rows.unwrap_or_default()
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_report_statistics(report: Option<&ReportHandle>) -> usize {
    statistics(report).len()
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_report_statistic(
    report: Option<&ReportHandle>,
    index: usize,
) -> Option<&Statistic> {
    statistics(report).get(index)
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_report_from_json(json: Text) -> Box<ReportHandle> {
    report(|| Report::from_json(&json.read("json")?))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_report_merge(
    shards: *const Option<&ReportHandle>,
    count: usize,
) -> Box<ReportHandle> {
    report(|| {
        given("shards", (!shards.is_null()).then_some(()))?;
        // SAFETY: the header asks for `count` pointers.
        let shards = unsafe { std::slice::from_raw_parts(shards, count) };
        let shards = shards.iter().map(|&shard| Ok(given("shard", shard)?.report.clone()));
        Report::merge(shards.collect::<Result<Vec<_>, Error>>()?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_report_free(_: Option<Box<ReportHandle>>) {}
