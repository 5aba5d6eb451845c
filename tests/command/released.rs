//! What each release accepted and wrote. The files under `tests/data/released` are never edited.

use super::{Outcome, command};
use serde_json::Value;
use std::path::{Path, PathBuf};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/released");
/// The commit of each release, which names its folder.
const RELEASES: [Release; 2] = [Release("16f9a99"), Release("921393c")];

#[derive(Clone, Copy)]
struct Release(&'static str);

impl Release {
    fn folder(self) -> PathBuf {
        Path::new(FOLDER).join(self.0)
    }

    fn text_of(self, file: &str) -> String {
        std::fs::read_to_string(self.folder().join(file)).unwrap()
    }

    fn json_of(self, file: &str) -> Value {
        serde_json::from_str(&self.text_of(file)).unwrap()
    }

    /// Runs the command among its files.
    fn rngauge(self, arguments: &str) -> Outcome {
        command(arguments).current_dir(self.folder()).output().unwrap().into()
    }
}

/// Asserts that `new` has all that `old` has. It may have more keys. Fractions may differ in their
/// last digits, since some are computed again from others.
#[track_caller]
fn assert_holds(new: &Value, old: &Value, path: &str) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            for (key, old) in old {
                let Some(new) = new.get(key) else { panic!("{path}.{key} is lost") };
                assert_holds(new, old, &format!("{path}.{key}"));
            }
        }
        (Value::Array(new), Value::Array(old)) => {
            assert_eq!(new.len(), old.len(), "the length of {path}");
            for (index, (new, old)) in new.iter().zip(old).enumerate() {
                assert_holds(new, old, &format!("{path}[{index}]"));
            }
        }
        (Value::Number(new), Value::Number(old)) if old.is_f64() => {
            let (new, old) = (new.as_f64().unwrap(), old.as_f64().unwrap());
            assert!((new - old).abs() <= 1e-9 * old.abs(), "{path} is {new}, and was {old}");
        }
        _ => assert_eq!(new, old, "{path}"),
    }
}

#[test]
fn every_flag_is_still_known() {
    for release in RELEASES {
        // The flag that follows stops the command before it does anything.
        let is_known = |subcommand: &str, flag: &str| {
            let complaint = release.rngauge(&format!("{subcommand} {flag} --nonesuch")).stderr;
            ![flag, subcommand].iter().any(|word| {
                let unknown = ["unexpected argument", "unrecognized subcommand"];
                unknown.iter().any(|unknown| complaint.contains(&format!("{unknown} '{word}'")))
            })
        };
        assert!(!is_known("run", "--frobnicate") && !is_known("frobnicate", "--json"));
        for line in release.text_of("flags.tsv").lines() {
            let (subcommand, flag) = line.split_once('\t').unwrap();
            // The help of `merge` speaks of `run --shard`. It never had that flag itself.
            let subcommand =
                if (subcommand, flag) == ("merge", "--shard") { "run" } else { subcommand };
            assert!(is_known(subcommand, flag), "`{subcommand}` has lost {flag}");
        }
    }
}

#[test]
fn reports_open_whole() {
    for release in RELEASES {
        let names = "pass fail inconclusive open-ended nist seeded shard-1 shard-2 calibration";
        let later = if release.0 == "16f9a99" { &[][..] } else { &["law", "dice"] };
        for file in names.split(' ').chain(later.iter().copied()).map(|name| format!("{name}.json"))
        {
            let old = release.json_of(&file);
            assert_holds(&release.rngauge(&format!("report {file} --json")).json(), &old, &file);
            let (shown, verdict) = (release.rngauge(&format!("report {file} -v")), &old["verdict"]);
            let (word, status) = match verdict.as_str().unwrap() {
                "pass" => ("PASS", 0),
                "fail" => ("FAIL", 1),
                _ => ("INCONCLUSIVE", 3),
            };
            assert_eq!(shown.status, status, "{file}: {}", shown.stderr);
            assert!(shown.text().starts_with(word), "{file}: {}", shown.text());
        }
    }
}

#[test]
fn shards_merge_to_the_whole() {
    for release in RELEASES {
        for (shard, whole) in [("shard", "seeded.json"), ("calibration-shard", "calibration.json")]
        {
            let merged = release.rngauge(&format!("merge {shard}-2.json {shard}-1.json --json"));
            assert_eq!(merged.status, 0, "{}", merged.stderr);
            assert_holds(&merged.json(), &release.json_of(whole), whole);
        }
    }
}

#[test]
fn shards_of_a_calibration_open_whole() {
    for release in RELEASES {
        for (file, other) in [("calibration-shard-1.json", 2), ("calibration-shard-2.json", 1)] {
            let shard =
                rngauge::calibration::CalibrationShard::from_json(&release.text_of(file)).unwrap();
            assert_holds(
                &serde_json::from_str(&shard.to_json()).unwrap(),
                &release.json_of(file),
                file,
            );
            let shown = release.rngauge(&format!("report {file}"));
            assert_eq!(shown.status, 3);
            assert!(shown.text().contains(&format!("missing shard {other}/2")), "{}", shown.text());
        }
    }
}

#[test]
fn a_saved_calibration_shows_all_that_its_shards_do() {
    for release in RELEASES {
        let merged = release.rngauge("merge calibration-shard-1.json calibration-shard-2.json -v");
        assert_eq!(release.rngauge("report calibration.json -v").text(), merged.text());
        assert!(
            release.rngauge("merge calibration.json").stderr.contains("`rngauge report` shows it")
        );
    }
}

#[test]
fn a_checkpoint_resumes() {
    for release in RELEASES {
        let directory = tempfile::tempdir().unwrap();
        let path = |file: &str| directory.path().join(file);
        let files: Vec<String> = (1..=9).map(|number| format!("test-{number:03}.json")).collect();
        for file in &files {
            std::fs::write(path(file), release.text_of(&format!("checkpoint/{file}"))).unwrap();
        }
        let run = |more: &str| {
            let mut command = command(&format!("run -g sfc64 -b textbook --json {more}"));
            let outcome = Outcome::from(command.current_dir(&directory).output().unwrap());
            serde_json::from_slice::<Value>(&outcome.stdout).unwrap()
        };
        let (resumed, fresh) = (run("--checkpoint ."), run("--seeded"));
        assert_eq!(resumed["verdict"], "pass");
        // A test that is reused keeps the words that its release had for a detail.
        let mut numbers = resumed.clone();
        for test in numbers["tests"].as_array_mut().unwrap() {
            for statistic in test["statistics"].as_array_mut().unwrap() {
                statistic.as_object_mut().unwrap().remove("detail");
            }
        }
        assert_holds(&fresh, &numbers, "the resumed run");
        assert_eq!(run("--checkpoint ."), resumed);
        for file in &files {
            assert_eq!(
                std::fs::read_to_string(path(file)).unwrap(),
                release.text_of(&format!("checkpoint/{file}"))
            );
        }
        // Only a test whose tails have changed was run again.
        let again: Vec<_> =
            (1..=9).filter(|number| path(&format!("test-{number:03}.r3.json")).exists()).collect();
        assert_eq!(again, if release.0 == "16f9a99" { &[2][..] } else { &[] });
    }
}

#[test]
fn the_page_of_a_release_may_be_replaced() {
    let (release, directory) = (RELEASES[1], tempfile::tempdir().unwrap());
    let page = directory.path().join("page.html");
    std::fs::write(&page, release.text_of("page.html")).unwrap();
    assert_eq!(release.rngauge(&format!("report pass.json --html {}", page.display())).status, 0);
    assert!(std::fs::read_to_string(page).unwrap().contains("<h1>PASS</h1>"));
}
