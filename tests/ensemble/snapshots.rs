//! Snapshots that are read. The unit tests of the module write them, as that takes a variable of
//! the environment.

use super::{assert_says, other_runs};
use rand::RngExt;
use rngauge::Verdict::{Fail, Inconclusive, Pass};
use rngauge::{Ensemble, Report};
use std::path::Path;

/// 200 runs of a die and of a third of a uniform number, written by a Python script.
const SAVED: &str = include_str!("../data/snapshot-format-1.txt");

fn judge(path: &Path, faces: u32, second: &str) -> Report {
    let runs: Ensemble<(u32, f64)> =
        other_runs(300, |rng| (rng.random_range(1..=faces), rng.random()));
    runs.snapshot(path, |&(die, unit)| [("die", die.into()), (second, unit / 3.0)])
}

fn judge_text(text: &str, faces: u32, second: &str) -> Report {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dice.snapshot");
    std::fs::write(&path, text).unwrap();
    let report = judge(&path, faces, second);
    assert_eq!(std::fs::read_to_string(path).unwrap(), text);
    report
}

/// These would write their files if the variable were set.
fn is_updating() -> bool {
    std::env::var_os("RNGAUGE_UPDATE").is_some()
}

#[test]
fn format_1_stays_readable() {
    if !is_updating() {
        assert_says(judge_text(SAVED, 6, "third"), Pass, "against 200 old runs");
        assert_says(
            judge_text(&format!("\u{feff}{}\n", SAVED.replace('\n', " \r\n")), 6, "third"),
            Pass,
            "",
        );
        assert_says(judge_text(SAVED, 12, "third"), Fail, "RNGAUGE_UPDATE=1");
        assert_says(judge_text(SAVED, 6, "unit"), Inconclusive, "`third` removed and `unit` added");
    }
}

#[test]
fn a_missing_snapshot_is_not_written() {
    if !is_updating() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("dice.snapshot");
        assert_says(judge(&path, 6, "third"), Inconclusive, "RNGAUGE_UPDATE=1 cargo test");
        assert!(!path.exists());
    }
}

#[test]
fn a_damaged_snapshot_is_an_error() {
    for (text, words) in [
        (String::new(), "not a snapshot"),
        (SAVED[..2000].into(), "last line is missing"),
        (SAVED.replacen("\n3 ", "\n4 ", 1), "checksum"),
        (SAVED.replacen("\n3 ", "\n=======\n3 ", 1), "is not 2 numbers"),
        (SAVED.replace("format 1", "format 2"), "has format 2"),
    ] {
        let report = judge_text(&text, 6, "third");
        assert!(report.error().is_some());
        assert_says(report, Inconclusive, words);
    }
}
