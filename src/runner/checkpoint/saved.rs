//! The file of one test, and what each release has changed since.

use crate::error::Error;
use crate::report::{FINGERPRINT, Report, Status, TestReport, ensure_same};
use crate::runner::plan::Sharing;
use crate::runner::run::Run;
use crate::runner::selection::Role;
use crate::stat_test::family;
use serde::{Deserialize, Serialize};
use std::fmt::Display;
use std::io::ErrorKind;
use std::path::Path;

/// Counts the releases that changed a result or a table. A file that states none is of the first.
pub(super) const REVISION: u32 = 3;
/// The families of tests whose ordinary results have changed, each with the revision that did so.
const CHANGED: &[(&str, u32)] = &[
    ("frequency", 2),
    ("kolmogorov-smirnov-uniformity", 2),
    ("two-level", 2),
    ("value-frequency", 3),
    ("AppearanceSpacings", 3),
    ("AutoCor", 3),
    ("LongestHeadRun", 3),
];
/// The last revision that changed the filler bits of narrow draws.
const FILLER_CHANGED: u32 = 2;
/// A result is ordinary if no tail is below this. Those further out are what releases correct.
const ORDINARY: f64 = 1e-3;

/// What tells one run from another. All of its shards have the same.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Heading {
    /// The report of the run, without its tests.
    run: Report,
    fingerprint: String,
}

impl Heading {
    pub(super) fn new(report: &Report, fingerprint: String) -> Self {
        Self { run: Report { tests: Vec::new(), part: None, ..report.clone() }, fingerprint }
    }

    /// Refuses this heading, under the name `what`, unless it is of the same run as `wanted`.
    pub(super) fn ensure_same(&self, what: &dyn Display, wanted: &Self) -> Result<(), Error> {
        self.run.ensure_same_run(what, &wanted.run)?;
        ensure_same(what, FINGERPRINT, &self.fingerprint, &wanted.fingerprint)
    }
}

/// The file of one test, with all that its result depends on.
#[derive(Serialize, Deserialize)]
pub(super) struct Saved {
    release: String,
    #[serde(default = "first_revision")]
    pub(super) revision: u32,
    #[serde(flatten)]
    pub(super) heading: Heading,
    /// The size of the battery, which decides the threshold.
    tests: usize,
    sharing: String,
    may_fail: bool,
    pub(super) test: TestReport,
}

fn first_revision() -> u32 {
    1
}

impl Saved {
    pub(super) fn new(heading: &Heading, run: &Run<'_>, index: usize, test: &TestReport) -> Self {
        Self {
            release: env!("CARGO_PKG_VERSION").into(),
            revision: REVISION,
            heading: heading.clone(),
            tests: run.roles.len(),
            sharing: sharing_name(run.plan.sharing),
            may_fail: run.roles[index] == Role::MayFail,
            test: test.clone(),
        }
    }

    /// The contents of a test's file, if there is one.
    pub(super) fn read(path: &Path) -> Result<Option<Self>, Error> {
        let bytes = match std::fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            read => read.map_err(|error| Error::in_file(path, &error))?,
        };
        serde_json::from_slice(&bytes).map(Some).map_err(|error| {
            Error::invalid_input(format!("{} is not a saved test: {error}", path.display()))
        })
    }

    /// Whether this file has the result that test `index` of the run would give today.
    ///
    /// A file of this revision that was written under other settings is an error.
    pub(super) fn holds(
        &self,
        file: &dyn Display,
        run: &Run<'_>,
        index: usize,
        is_padded: bool,
    ) -> Result<bool, Error> {
        let Self { revision, test, .. } = self;
        let wanted = Self::new(&self.heading, run, index, &run.report.tests[index]);
        if *revision == REVISION {
            ensure_same(file, "test", &test.name, &wanted.test.name)?;
            ensure_same(file, "number of tests", &self.tests, &wanted.tests)?;
            ensure_same(file, "way to divide the stream", &self.sharing, &wanted.sharing)?;
            ensure_same(file, "allowance for failure", &self.may_fail, &wanted.may_fail)?;
            return Ok(true);
        }
        let has_changed =
            |&(changed, since): &(&str, u32)| since > *revision && changed == family(&test.name);
        let is_ordinary =
            test.worst().is_some_and(|worst| worst.tails().ln_smaller() > ORDINARY.ln());
        Ok(*revision < REVISION
            && test.name == wanted.test.name
            && [wanted.sharing, early_sharing_name(run.plan.sharing)].contains(&self.sharing)
            && !CHANGED.iter().any(has_changed)
            && !(is_padded && *revision < FILLER_CHANGED)
            && test.status == Status::Passed
            && is_ordinary)
    }
}

/// What a file calls a way to divide the stream. These words are part of the format.
fn sharing_name(sharing: Sharing) -> String {
    match sharing {
        Sharing::Stream => "stream".into(),
        Sharing::Whole => "whole".into(),
        Sharing::Doubling { max_bytes: None } => "doubling".into(),
        Sharing::Doubling { max_bytes: Some(bytes) } => format!("doubling(max-bytes={bytes})"),
        Sharing::InTurn => "in-turn".into(),
        Sharing::SameData => "same-data".into(),
        Sharing::Sequences { count, bits, corrected } => {
            format!("sequences(count={count}, bits={bits}, corrected={corrected})")
        }
    }
}

/// The same in revisions 1 and 2.
fn early_sharing_name(sharing: Sharing) -> String {
    match sharing {
        Sharing::Stream => "Stream".into(),
        // Their files add a parameter that is gone, so such a test runs again.
        Sharing::Whole => "Whole".into(),
        Sharing::Doubling { max_bytes: None } => "Doubling { max_bytes: None }".into(),
        Sharing::Doubling { max_bytes: Some(bytes) } => {
            format!("Doubling {{ max_bytes: Some({bytes}) }}")
        }
        Sharing::InTurn => "InTurn".into(),
        Sharing::SameData => "SameData".into(),
        Sharing::Sequences { count, bits, corrected } => {
            format!("Sequences {{ count: {count}, bits: {bits}, corrected: {corrected} }}")
        }
    }
}
