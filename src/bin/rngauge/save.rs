//! Writing a file so that nothing is lost.

use crate::Outcome;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// The page of every release starts with the first, and ends with the others around its version.
const START: &str = "<!DOCTYPE html>";
const SIGNATURE: [&str; 2] = ["<p><small>Written by rngauge ", ".</small></p></body></html>"];
/// The bytes at each end of a file that are searched for them.
const SEARCHED: u64 = 256;
/// The most symbolic links in a row that are followed.
const MOST_LINKS: usize = 40;

/// Fails unless a page can be written at `path`, and that is neither standard input nor in `inputs`.
pub(crate) fn check<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Outcome<()> {
    let mut inputs = inputs.into_iter().chain([Path::new("/dev/stdin")]);
    if path.is_file() && inputs.any(|input| is_same_file(input, path)) {
        return Err(format!("{} is the input, and will not be overwritten", path.display()).into());
    }
    Page::at(path).map(drop)
}

/// A place where a page may be written: a new or empty file, an earlier page, a pipe or a terminal.
pub(crate) struct Page<'a>(&'a Path);

impl<'a> Page<'a> {
    pub(crate) fn at(path: &'a Path) -> Outcome<Self> {
        named(path, probe(path)).map(|()| Self(path))
    }

    /// Replaces a file in one step, so that a reader finds the old text or the new.
    pub(crate) fn write(self, text: &str) -> Outcome<()> {
        let Self(path) = self;
        let to_file = || replace(&resolved(path)?, text);
        named(path, if is_stream(path) { fs::write(path, text) } else { to_file() })
    }
}

fn probe(path: &Path) -> io::Result<()> {
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(ErrorKind::IsADirectory.into());
    } else if is_stream(path) {
        return Ok(());
    } else if path.exists() && !is_replaceable(path)? {
        return Err(io::Error::other(
            "it exists, and is not a page that rngauge wrote: give --html another name",
        ));
    }
    let draft = draft_beside(&resolved(path)?)?;
    File::create_new(&draft)?;
    fs::remove_file(draft)
}

/// Whether this is a page of ours, or an empty file, such as `mktemp` makes.
fn is_replaceable(path: &Path) -> io::Result<bool> {
    if !path.is_file() {
        return Ok(false);
    }
    let mut file = OpenOptions::new().read(true).write(true).open(path)?;
    let length = file.metadata()?.len();
    let mut text_at = |offset| -> io::Result<String> {
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(offset))?;
        (&file).take(SEARCHED).read_to_end(&mut bytes)?;
        // Git on Windows changes the ends of lines.
        Ok(String::from_utf8_lossy(&bytes).replace(['\r', '\n'], ""))
    };
    let (head, tail) = (text_at(0)?, text_at(length.saturating_sub(SEARCHED))?);
    let version = tail.strip_suffix(SIGNATURE[1]).and_then(|rest| rest.rsplit_once(SIGNATURE[0]));
    let is_signed = version.is_some_and(|(_, version)| !version.contains('<'));
    Ok(head.is_empty() && length == 0 || head.starts_with(START) && is_signed)
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let draft = draft_beside(path)?;
    let mut file = File::create_new(&draft)?;
    let mut complete = || {
        if let Ok(old) = fs::metadata(path) {
            file.set_permissions(old.permissions())?;
        }
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        fs::rename(&draft, path)
    };
    complete().inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// Whether this is a pipe or a device that stores nothing, which is written to and not replaced.
fn is_stream(path: &Path) -> bool {
    #[cfg(unix)]
    let is_disk =
        |file: &fs::Metadata| std::os::unix::fs::FileTypeExt::is_block_device(&file.file_type());
    #[cfg(not(unix))]
    let is_disk = |_: &fs::Metadata| false;
    fs::metadata(path).is_ok_and(|file| !file.is_file() && !is_disk(&file))
}

/// The file behind any symbolic links, which need not exist yet.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn draft_beside(path: &Path) -> io::Result<PathBuf> {
    let mut name = path.file_name().ok_or(ErrorKind::InvalidFilename)?.to_owned();
    name.push(format!(".{}.tmp", std::process::id()));
    Ok(path.with_file_name(name))
}

#[cfg(unix)]
fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    identity(a) == identity(b)
}

#[cfg(not(unix))]
fn is_same_file(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).ok() == fs::canonicalize(b).ok()
}

fn named(path: &Path, outcome: io::Result<()>) -> Outcome<()> {
    Ok(outcome.map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}
