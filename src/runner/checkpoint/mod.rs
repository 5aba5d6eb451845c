//! Saving each finished test of a seeded run, so that the run can be killed and resumed.

mod claim;
mod saved;
#[cfg(test)]
mod tests;

use super::identity::Identity;
use super::run::Run;
use crate::error::Error;
use crate::report::{Status, TestReport};
use claim::Claim;
use saved::{Heading, REVISION, Saved};
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// A directory of finished tests, some of which are this run's to write.
pub(super) struct Checkpoint<'a> {
    directory: &'a Path,
    heading: Heading,
    _claim: Option<Claim>,
}

impl<'a> Checkpoint<'a> {
    /// Makes the directory, and claims the `pending` tests. Those that are saved there move to the
    /// run's report.
    pub(super) fn resume(
        directory: &'a Path,
        identity: &Identity,
        run: &mut Run<'_>,
        pending: &mut Vec<usize>,
    ) -> Result<Self, Error> {
        fs::create_dir_all(directory).map_err(|error| Error::in_file(directory, &error))?;
        let heading = Heading::new(&run.report, identity.fingerprint.clone());
        let _claim = Claim::new(directory, &heading, pending)?;
        let checkpoint = Self { directory, heading, _claim };
        // The files of other shards count too: no run could resume from a mixed directory.
        for index in 0..run.roles.len() {
            for path in (1..=REVISION).map(|revision| checkpoint.path(index, revision)) {
                let (Some(found), file) = (Saved::read(&path)?, &path.display()) else { continue };
                found.heading.ensure_same(file, &checkpoint.heading)?;
                if pending.contains(&index) && found.holds(file, run, index, identity.is_padded)? {
                    run.report.tests[index] = found.test.restored();
                    pending.retain(|&other| other != index);
                }
            }
        }
        Ok(checkpoint)
    }

    /// Writes a test's file. A test that an error or the end of its source may have cut short is
    /// not saved.
    pub(super) fn save(&self, run: &Run<'_>, index: usize, test: &TestReport) -> Result<(), Error> {
        if matches!(test.status, Status::Skipped | Status::Suspicious) {
            return Ok(());
        }
        let usual = self.path(index, 1);
        let is_taken = Saved::read(&usual)?.is_some_and(|found| found.revision != REVISION);
        let path = if is_taken { self.path(index, REVISION) } else { usual };
        let scratch = unique_path(self.directory, "tmp");
        let written = create(&path, &scratch, &Saved::new(&self.heading, run, index, test));
        // It may have been renamed, or never have existed.
        let _ = fs::remove_file(&scratch);
        written.map_err(|error| Error::in_file(&path, &error))
    }

    /// The file that a revision gives a test if another has taken the usual one, that of revision 1.
    fn path(&self, index: usize, revision: u32) -> PathBuf {
        let tag = if revision == 1 { String::new() } else { format!(".r{revision}") };
        self.directory.join(format!("test-{:03}{tag}.json", index + 1))
    }
}

/// Makes a file appear whole, by way of `scratch`, unless there is one at `path` already.
fn create(path: &Path, scratch: &Path, saved: &Saved) -> io::Result<()> {
    let mut file = File::create_new(scratch)?;
    file.write_all(&serde_json::to_vec_pretty(saved)?)?;
    file.sync_all()?;
    drop(file);
    // A new link never replaces a file, as a rename would. But some file systems have none.
    fs::hard_link(scratch, path).or_else(|_| match path.symlink_metadata() {
        Ok(_) => Err(ErrorKind::AlreadyExists.into()),
        Err(_) => fs::rename(scratch, path),
    })
}

/// A name that no other thread, process or machine will pick.
fn unique_path(directory: &Path, extension: &str) -> PathBuf {
    directory.join(format!(".{:016x}.{extension}", RandomState::new().hash_one(())))
}
