//! One writer for each test of a checkpoint.
//!
//! A run lists its tests in a file of its own, and holds a lock on that file for as long as it lives.
//! The system drops the lock however the run ends, so a claim without one is void.

use super::saved::Heading;
use super::unique_path;
use crate::error::Error;
use serde::{Deserialize, Serialize};
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The file that a run locks while it reads the claims of others and makes its own.
const TURNSTILE: &str = ".rngauge.lock";
const EXTENSION: &str = "claim";

/// What a claim says.
#[derive(Serialize, Deserialize)]
struct Terms {
    heading: Heading,
    tests: Vec<usize>,
}

/// The right to write some tests, until this is dropped.
pub(super) struct Claim {
    path: PathBuf,
    file: File,
}

impl Claim {
    /// Claims `tests`, unless a live run has one of them, or is not a part of the same whole.
    ///
    /// There is no claim on a file system without locks.
    pub(super) fn new(
        directory: &Path,
        heading: &Heading,
        tests: &[usize],
    ) -> Result<Option<Self>, Error> {
        let in_directory = |error| Error::in_file(directory, &error);
        let turnstile = lockable().create(true).open(directory.join(TURNSTILE));
        let turnstile = turnstile.map_err(in_directory)?;
        let has_locks = turnstile.lock().is_ok();
        let rival = format!("a run that is using {}", directory.display());
        for terms in live_claims(directory).map_err(in_directory)? {
            terms.heading.ensure_same(&rival, heading)?;
            if let Some(index) = tests.iter().find(|index| terms.tests.contains(index)) {
                let number = index + 1;
                return Err(Error::invalid_input(format!(
                    "{rival} has test {number} already: wait for it to end, or stop it"
                )));
            }
        }
        let terms = Terms { heading: heading.clone(), tests: tests.into() };
        // This also shows, before any work is done, whether the directory takes files.
        let claim = Self::write(directory, &terms).map_err(in_directory)?;
        // The lock is shared, since on Windows any other would keep readers out.
        let is_held = has_locks && claim.file.lock_shared().is_ok();
        Ok(is_held.then_some(claim))
    }

    fn write(directory: &Path, terms: &Terms) -> io::Result<Self> {
        let path = unique_path(directory, EXTENSION);
        let mut claim = Self { file: lockable().create_new(true).open(&path)?, path };
        claim.file.write_all(&serde_json::to_vec(terms)?)?;
        // Another machine must be able to read it.
        claim.file.sync_all()?;
        Ok(claim)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        // If it stays, the next run removes it.
        let _ = fs::remove_file(&self.path);
    }
}

/// Reads the claims of live runs, and removes those that killed runs have left.
fn live_claims(directory: &Path) -> io::Result<Vec<Terms>> {
    let mut claims = Vec::new();
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        if path.extension().is_none_or(|extension| extension != EXTENSION) {
            continue;
        }
        // It may have been given up since it was listed, or be no file of ours.
        let terms = fs::read(&path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let file = lockable().open(&path).or_else(|_| File::open(&path));
        let (Some(terms), Ok(file)) = (terms, file) else { continue };
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => claims.push(terms),
            Err(TryLockError::Error(_)) => {}
            Ok(()) => drop(fs::remove_file(&path)),
        }
    }
    Ok(claims)
}

/// NFS grants a shared lock only to a reader, and an exclusive one only to a writer.
fn lockable() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.read(true).write(true);
    options
}
