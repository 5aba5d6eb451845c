//! Resuming, and what a checkpoint refuses.

use crate::battery::Battery;
use crate::empirical::{Frequency, ValueFrequency};
use crate::error::Error;
use crate::report::{TestReport, Verdict};
use crate::runner::shard::tests::small;
use crate::source::{Source, View};
use crate::stat_test::{StatTest, TestResult};
use crate::testing::good;
use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// A test that counts its runs.
struct Counted(Arc<dyn StatTest>, Arc<AtomicUsize>);

impl StatTest for Counted {
    fn name(&self) -> String {
        self.0.name()
    }

    fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        self.1.fetch_add(1, Relaxed);
        self.0.run(source)
    }
}

#[test]
fn a_stopped_run_resumes_without_redoing_a_test() {
    let (directory, runs) = (tempfile::tempdir().unwrap(), Arc::new(AtomicUsize::new(0)));
    let counted =
        small("small").plan.entries.into_iter().map(|entry| Counted(entry.test, runs.clone()));
    let battery = counted.fold(Battery::new("small").threads(1), Battery::with);
    let whole = battery.run_seeded(good);
    assert!(whole.tests().iter().all(|test| test.retests().is_empty()));

    let battery = battery.checkpoint(directory.path().join("new"));
    let stopped = battery.clone().on_progress(|progress| match progress.fraction() {
        ..0.4 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    });
    assert_eq!(stopped.run_seeded(good).error(), Some(&Error::Cancelled));
    assert!(!whole.to_string().contains("restored"));
    for (left, note) in [(4, "not run again: tests 1 to 3"), (0, "not run again: every test")] {
        runs.store(0, Relaxed);
        let resumed = battery.run_seeded(good);
        assert_eq!((&resumed, resumed.to_json()), (&whole, whole.to_json()));
        assert_eq!(runs.load(Relaxed), left);
        assert!(resumed.to_string().contains(note), "{resumed}");
    }
}

#[test]
fn files_of_another_run_are_refused_and_kept() {
    let directory = tempfile::tempdir().unwrap();
    let battery = small("small").checkpoint(directory.path());
    let whole = battery.run_seeded(good);
    for (report, cause) in [
        (small("big").checkpoint(directory.path()).run_seeded(good), "another battery"),
        (battery.clone().seed(6).run_seeded(good), "test-001.json has another seed: 5, not 6"),
        (battery.run_seeded(|seed| good(!seed)), "another generator"),
        (battery.clone().allow_failure("3").run_seeded(good), "test-003.json"),
    ] {
        assert!(report.error().unwrap().to_string().contains(cause), "{report}");
    }
    assert_eq!(battery.run_seeded(good), whole);

    let file = directory.path().join("test-002.json");
    fs::write(&file, "notes").unwrap();
    assert!(battery.run_seeded(good).error().unwrap().to_string().contains("not a saved test"));
    assert!(matches!(battery.checkpoint(&file).run_seeded(good).error(), Some(Error::Io { .. })));
    assert_eq!(fs::read(file).unwrap(), b"notes");
}

#[test]
fn shards_share_a_directory_with_the_whole() {
    let directory = tempfile::tempdir().unwrap();
    let battery = small("small").checkpoint(directory.path());
    battery.clone().shard(2, 3).run_seeded(good).assert_passed();
    assert_eq!(battery.run_seeded(good), small("small").run_seeded(good));
}

#[test]
fn a_shard_of_another_run_is_refused_though_its_own_tests_have_no_files() {
    let directory = tempfile::tempdir().unwrap();
    let battery = small("small").checkpoint(directory.path());
    battery.clone().shard(1, 2).run_seeded(good).assert_passed();
    let stranger = battery.seed(6).shard(2, 2).run_seeded(good);
    assert!(stranger.error().unwrap().to_string().contains("another seed"), "{stranger}");
}

/// The errors of `others`, each run while shard 1 of 2 is at work and has saved nothing.
fn errors_beside_a_live_shard(directory: &Path, others: Vec<Battery>) -> Vec<Option<Error>> {
    let (others, errors) = (Mutex::new(others), Arc::new(Mutex::new(Vec::new())));
    let (found, path) = (Arc::clone(&errors), directory.to_owned());
    let first = small("small").threads(1).shard(1, 2).on_progress(move |_| {
        for other in others.lock().unwrap().drain(..) {
            found.lock().unwrap().push(other.checkpoint(&path).run_seeded(good).error().cloned());
        }
        ControlFlow::Continue(())
    });
    first.checkpoint(directory).run_seeded(good).assert_passed();
    errors.lock().unwrap().clone()
}

#[test]
fn a_test_has_one_writer_and_a_directory_one_run() {
    let (directory, battery) = (tempfile::tempdir().unwrap(), small("small"));
    let cases = [
        (battery.clone().seed(6), Some("another seed: 5, not 6")),
        (battery.clone().seed(6).shard(2, 2), Some("another seed")),
        (small("big").shard(2, 2), Some("another battery")),
        (battery.clone().shard(1, 2), Some("already: wait")),
        (battery.clone().only("7"), Some("has test 7 already")),
        (battery.clone().shard(2, 2), None),
    ];
    let (others, causes): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    let errors = errors_beside_a_live_shard(directory.path(), others);
    assert_eq!(errors.len(), causes.len());
    for (error, cause) in errors.into_iter().zip(causes) {
        let message = error.map(|error| error.to_string());
        assert_eq!(message.is_some(), cause.is_some(), "{message:?}");
        assert!(message.iter().zip(cause).all(|(text, cause)| text.contains(cause)), "{message:?}");
    }
    let whole = battery.clone().checkpoint(directory.path()).run_seeded(good);
    assert!(whole.tests().iter().all(TestReport::is_restored));
    assert_eq!(whole, battery.run_seeded(good));
}

#[test]
fn a_file_that_appears_during_a_run_is_kept() {
    let other = tempfile::tempdir().unwrap();
    small("small").seed(6).checkpoint(other.path()).run_seeded(good).assert_passed();
    let of_another_run = fs::read(other.path().join("test-001.json")).unwrap();
    for contents in [of_another_run, b"notes".to_vec()] {
        let directory = tempfile::tempdir().unwrap();
        let file = directory.path().join("test-001.json");
        let (path, bytes) = (file.clone(), contents.clone());
        let battery = small("small").only("1").on_progress(move |_| {
            fs::write(&path, &bytes).unwrap();
            ControlFlow::Continue(())
        });
        let report = battery.checkpoint(directory.path()).run_seeded(good);
        assert!(report.notes()[0].starts_with("not saved"), "{report}");
        assert_eq!((report.verdict(), fs::read(file).unwrap()), (Verdict::Pass, contents));
    }
}

#[test]
fn no_failed_start_spoils_a_checkpoint() {
    let sound = |seed| Source::from_rng(good(seed)).labelled("good");
    let faults: [fn(u64) -> Source<'static>; 2] = [
        |_| Source::from_error(Error::invalid_input("no licence")),
        |seed| Source::from_rng(good(seed)).take(80).labelled("good"),
    ];
    let battery = small("small").threads(1).only("1").only("2");
    let whole = battery.run_seeded(sound);
    // A run makes three sources to know the generator, and then one for each test.
    for (fault, failed) in faults.into_iter().flat_map(|fault| (0..5).map(move |n| (fault, n))) {
        let directory = tempfile::tempdir().unwrap();
        let battery = battery.clone().checkpoint(directory.path());
        let faulty_run = || {
            let starts = AtomicUsize::new(0);
            let is_failed = || starts.fetch_add(1, Relaxed) == failed;
            battery.run_seeded(|seed| if is_failed() { fault(seed) } else { sound(seed) })
        };
        let verdict = if failed < 3 { Verdict::Pass } else { Verdict::Inconclusive };
        assert_eq!(faulty_run().verdict(), verdict, "start {failed}");
        assert_eq!(battery.run_seeded(sound), whole, "start {failed}");
        assert_eq!(faulty_run(), whole, "start {failed}");
    }
}

#[test]
fn a_generator_that_never_starts_is_the_error() {
    let (directory, error) = (tempfile::tempdir().unwrap(), Error::invalid_input("no licence"));
    let battery = small("small").checkpoint(directory.path());
    battery.run_seeded(good).assert_passed();
    assert_eq!(battery.run_seeded(|_| Source::from_error(error.clone())).error(), Some(&error));
}

#[test]
fn a_changed_test_runs_again_beside_its_old_file() {
    let directory = tempfile::tempdir().unwrap();
    let battery = Battery::new("mine")
        .with(Frequency::new(View::new(8, 0..2).unwrap(), 10_000).unwrap())
        .with(ValueFrequency { values: 10_000 })
        .checkpoint(directory.path());
    let die = |seed| {
        let mut rng = good(seed);
        Source::from_modulus(6, move || rand::RngExt::random_range(&mut rng, 0..6u32)).unwrap()
    };
    let whole = battery.run_seeded(die);
    for number in 1..=2 {
        // Revision 2 put its file beside that of revision 1.
        let path = |tag| directory.path().join(format!("test-00{number}{tag}.json"));
        let text = fs::read_to_string(path("")).unwrap();
        let revision = format!("\"revision\": {}", super::REVISION);
        for (tag, old) in [("", "\"revision\": 1"), (".r2", "\"revision\": 2")] {
            fs::write(path(tag), text.replace(&revision, old)).unwrap();
        }
    }
    for restored in [[true, false], [true, true]] {
        let resumed = battery.run_seeded(die);
        assert!(resumed.tests().iter().map(TestReport::is_restored).eq(restored), "{resumed}");
        assert_eq!(resumed, whole);
    }
}
