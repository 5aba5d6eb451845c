//! Outputs saved as text. Every later release reads what this one writes.
//!
//! ```text
//! rngauge snapshot, format 1
//! output "peak"
//! output "days"
//! 212 61.03772468193
//! 187 58.5
//! end of 2 runs, checksum 5f0c3e1a9b7d2468
//! ```
//!
//! The checksum covers the words of the lines before it, so other line ends and spacing are harmless.

use super::digits::rounded;
use super::judge::{Judge, Naming};
use super::outputs::{Gatherer, Outputs};
use super::rounding::{Rounding, is_whole};
use super::{same, sample};
use crate::error::Error;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

const TITLE: &str = "rngauge snapshot, format ";
const FORMAT: &str = "1";
/// The significant digits of a value that needs no more.
const DIGITS: usize = 13;
const UPDATE: &str = "`RNGAUGE_UPDATE=1 cargo test`";

/// Judges new outputs against the file, which is first replaced by them if the user `updates`.
pub(super) fn judge(
    judge: &mut Judge,
    path: &Path,
    new: &Outputs,
    updates: bool,
) -> Result<(), Error> {
    let (saved, shown) = (read(path)?, path.display());
    if updates {
        let text = to_text(new);
        replace(path, &text).map_err(|error| Error::in_file(path, &error))?;
        judge.note(format!("{shown} was written from these runs, so it has not tested them"));
        return same::judge(judge, &parse(&text).map_err(Error::invalid_input)?, new);
    }
    let Some(old) = saved else {
        judge.doubt(format!("there is no snapshot {shown}: write it with {UPDATE}, and commit it"));
        return Ok(());
    };
    same::judge(judge, &old, new)?;
    if !judge.passes() {
        judge.note(format!("if the new runs are right, {UPDATE} saves them in {shown}"));
    }
    Ok(())
}

/// The snapshot in a file, if there is a file.
fn read(path: &Path) -> Result<Option<Outputs>, Error> {
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|error| Error::in_file(path, &error))?,
    };
    parse(&String::from_utf8_lossy(&bytes)).map(Some).map_err(|reason| {
        let path = path.display();
        Error::invalid_input(format!(
            "{path}: {reason}. It was left as it is: restore it, or delete it and run {UPDATE}"
        ))
    })
}

fn to_text(outputs: &Outputs) -> String {
    let mut lines = vec![format!("{TITLE}{FORMAT}")];
    lines.extend(outputs.names.iter().map(|name| format!("output \"{}\"", escaped(name))));
    let columns: Vec<Vec<f64>> = outputs.columns.iter().map(|column| shortened(column)).collect();
    lines.extend(
        (0..outputs.runs()).map(|run| {
            columns.iter().map(|column| number(column[run])).collect::<Vec<_>>().join(" ")
        }),
    );
    lines.push(last_line(outputs.runs(), lines.iter().map(String::as_str)));
    lines.join("\n") + "\n"
}

/// Whether a file is meant to be a snapshot.
pub(super) fn starts(bytes: &[u8]) -> bool {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).starts_with(TITLE.as_bytes())
}

/// The outputs in a text, or what is wrong with it.
pub(super) fn parse(text: &str) -> Result<Outputs, String> {
    let lines: Vec<&str> =
        text.trim_start_matches('\u{feff}').trim_end().lines().map(str::trim).collect();
    match lines.first().and_then(|line| line.strip_prefix(TITLE)) {
        Some(FORMAT) => {}
        Some(other) => {
            return Err(format!("it has format {other}, and this release reads {FORMAT}"));
        }
        None => return Err("it is not a snapshot".into()),
    }
    let (last, lines) = match lines.split_last() {
        Some((last, lines)) if last.starts_with("end of ") => (last, lines),
        _ => return Err("the snapshot is damaged: its last line is missing".into()),
    };
    let name = |line: &&str| Some(unescaped(line.strip_prefix("output \"")?.strip_suffix('"')?));
    let names: Vec<String> = lines[1..].iter().map_while(name).collect();
    let rows = &lines[1 + names.len()..];
    let mut gatherer = Gatherer::new(Naming::Row, rows.len());
    for (row, line) in rows.iter().zip(2 + names.len()..) {
        let values: Option<Vec<f64>> =
            row.split_whitespace().map(|word| word.parse().ok()).collect();
        let values = values.filter(|values| values.len() == names.len()).ok_or_else(|| {
            format!("the snapshot is damaged: line {line} is not {} numbers", names.len())
        })?;
        let pushed = names.iter().zip(values).try_for_each(|(name, x)| gatherer.push(name, x));
        pushed.and_then(|()| gatherer.end_run()).map_err(|error| error.to_string())?;
    }
    if *last != last_line(rows.len(), lines.iter().copied()) {
        return Err("the snapshot is damaged: its runs do not match its checksum".into());
    }
    gatherer.finish().map_err(|error| error.to_string())
}

/// The count of the runs, and the hash FNV-1a of every word with a space after it.
fn last_line<'a>(runs: usize, lines: impl Iterator<Item = &'a str>) -> String {
    let bytes =
        lines.flat_map(str::split_ascii_whitespace).flat_map(|word| word.bytes().chain([b' ']));
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    format!("end of {runs} runs, checksum {hash:016x}")
}

/// The values to 13 digits, if that is mere rounding for all. Integers and atoms stay as they are.
fn shortened(values: &[f64]) -> Vec<f64> {
    let numbers: Vec<f64> = values.iter().copied().filter(|x| !x.is_nan()).collect();
    let sorted = sample::sorted(&numbers);
    let rounding = Rounding::of(&[&sorted]);
    let shorten = |&x: &f64| {
        let is_atom = sorted.get(sorted.partition_point(|&y| y < x) + 1) == Some(&x);
        if is_atom || is_whole(x) { x } else { rounded(x, DIGITS) }
    };
    let short: Vec<f64> = values.iter().map(shorten).collect();
    let is_harmed = |(&x, short): (&f64, &f64)| (short - x).abs() > rounding.reach(x) / 2.0;
    if values.iter().zip(&short).any(is_harmed) { values.to_vec() } else { short }
}

fn number(x: f64) -> String {
    let (plain, scientific) = (x.to_string(), format!("{x:e}"));
    if plain.len() <= scientific.len() + 2 { plain } else { scientific }
}

/// A name on one line.
fn escaped(name: &str) -> String {
    name.replace('%', "%25").replace('\n', "%0A").replace('\r', "%0D")
}

fn unescaped(name: &str) -> String {
    name.replace("%0D", "\r").replace("%0A", "\n").replace("%25", "%")
}

/// Replaces a file in one step, so that a reader finds the old text or the new.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    /// Tests that write one snapshot at once each need a draft of their own.
    static DRAFTS: AtomicU64 = AtomicU64::new(0);
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut draft = path.clone().into_os_string();
    draft.push(format!(".{}-{}.tmp", std::process::id(), DRAFTS.fetch_add(1, Ordering::Relaxed)));
    let mut file = File::create_new(&draft)?;
    let written = file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::{Report, Verdict};
    use crate::testing::good;
    use rand::RngExt;

    fn update(path: &Path, outputs: &Outputs) -> Report {
        Judge::report("", outputs.runs(), Naming::Row, 1e-9, &|to| judge(to, path, outputs, true))
    }

    fn outputs(names: &[&str], columns: Vec<Vec<f64>>) -> Outputs {
        let names = names.iter().map(|&name| name.into()).collect();
        Outputs { names, columns, naming: Naming::Row }
    }

    #[test]
    fn odd_names_and_values_come_back() {
        let values = vec![f64::INFINITY, -f64::MAX, 5e-324, -0.25, 9007199254740991.0, 1e22];
        let saved = outputs(&["", " a\t\"b\" \r\n%0A"], vec![values.clone(), values]);
        assert_eq!(parse(&to_text(&saved)), Ok(saved));
        assert!(
            parse(&to_text(&outputs(&["x"], vec![vec![f64::NAN]]))).unwrap().columns[0][0].is_nan()
        );
    }

    #[test]
    fn digits_are_kept_where_they_count() {
        let mut rng = good(1);
        let narrow = (0..200).map(|_| 1e14 + rng.random::<f64>()).collect();
        let saved = outputs(&["narrow", "constant"], vec![narrow, vec![1.0 / 3.0; 200]]);
        assert_eq!(parse(&to_text(&saved)), Ok(saved));
    }

    #[test]
    fn an_update_writes_one_small_file_and_spares_any_other() {
        let (mut rng, folder) = (good(1), tempfile::tempdir().unwrap());
        let mut column =
            |scale: f64| (0..1000).map(|_| scale * rng.random_range(-1.0..1.0)).collect();
        let new = outputs(
            &["a", "b", "c", "d", "e"],
            [1e-12, 1e-4, 1e-3, 1e25, 1e200].map(&mut column).into(),
        );
        let path = folder.path().join("tests/model.snapshot");
        for _ in 0..2 {
            update(&path, &new).assert_passed();
        }
        assert!(fs::metadata(&path).unwrap().len() < 100_000);
        assert_eq!(fs::read_dir(folder.path().join("tests")).unwrap().count(), 1);

        fs::write(&path, "notes").unwrap();
        assert_eq!(update(&path, &new).verdict(), Verdict::Inconclusive);
        assert_eq!(fs::read_to_string(&path).unwrap(), "notes");
    }
}
