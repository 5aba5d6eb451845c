//! `rngauge run --exec`.

use super::{Outcome, rngauge};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const EMIT: &str = "\"$RNGAUGE\" emit --generator sfc64 --seed {seed}";
/// Three quick tests.
const BRIEF: &str = "--battery smoke --only 1 --only 3 --only 4";

fn start(directory: &Path, command: &str, arguments: &str) -> Child {
    let program = env!("CARGO_BIN_EXE_rngauge");
    Command::new(program)
        .args(["run", "--exec", command])
        .args(arguments.split_whitespace())
        .env("RNGAUGE", program)
        .current_dir(directory)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn exec_in(directory: &Path, command: &str, arguments: &str) -> Outcome {
    start(directory, command, arguments).wait_with_output().unwrap().into()
}

fn exec(command: &str, arguments: &str) -> Outcome {
    exec_in(Path::new("."), command, arguments)
}

#[track_caller]
fn assert_says(outcome: &Outcome, status: i32, words: &str) {
    let all = format!("{}{}", outcome.text(), outcome.stderr);
    assert!(outcome.status == status && all.contains(words), "{}: {all}", outcome.status);
}

#[track_caller]
fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_program_gets_the_report_of_its_generator() {
    for mode in ["--seed 7", "--seed 7 --seeded --half high"] {
        let direct = rngauge(&format!("run --generator sfc64 {BRIEF} {mode} --json"), &[]).json();
        let outcome = exec(EMIT, &format!("{BRIEF} {mode} --json"));
        assert_eq!((outcome.status, &outcome.json()["tests"]), (0, &direct["tests"]));
    }
    assert_says(&exec(&EMIT.replace("sfc64", "mt19937"), ""), 1, "linear-complexity");
    assert_says(&exec(EMIT, "--max-bytes 1MiB"), 0, "--seed 1`");
}

#[test]
fn the_flags_of_files_describe_its_output() {
    assert_says(&exec(EMIT, "-b smoke --format u32 --bits 31"), 2, "not among the stated");
    assert_says(&exec("yes 3", "--range 1..6"), 1, "FAIL");
    assert_says(&exec("yes 7", "--range 1-6"), 2, "1 to 6");
    assert_says(&exec("yes 0.25", "--range -0.5..0.125 -b smoke --seeded"), 2, "0.125");
}

#[test]
fn a_program_that_dies_or_ends_early_is_inconclusive() {
    let short = format!("{EMIT} --max-bytes 100KiB");
    for mode in ["", "--max-bytes 1MiB", BRIEF, &format!("{BRIEF} --seeded")] {
        for (command, words) in [
            (format!("{short}; echo no disk >&2; exit 7"), "status 7 after 102400 bytes"),
            (format!("{short}; echo one >&2; echo two >&2"), "Its last message: one / two"),
            (format!("{short}; kill -s KILL $$"), "killed by signal 9"),
            ("echo Usage: gen SEED; exit 64".into(), "status 64"),
            ("no-such-program {seed}".into(), "not found"),
            ("true".into(), "status 0 after 0 bytes"),
        ] {
            let outcome = exec(&command, mode);
            assert_says(&outcome, 3, words);
            assert_says(&outcome, 3, "INCONCLUSIVE");
        }
    }
    assert_says(&exec(&short, "--max-bytes 100KiB"), 0, "PASS");
}

#[test]
fn seeds_reach_the_command() {
    let outcome = exec("echo {seed} {seed31} >&2", "--seed 18446744073709551615");
    assert_says(&outcome, 3, "message: 18446744073709551615 2147483647");
    let unseeded = exec(&EMIT.replace("{seed}", "1"), &format!("{BRIEF} --seeded"));
    assert_says(&unseeded, 0, "has no {seed}");
    let talkative = format!("yes | head -c 300000 >&2; {EMIT}");
    assert_says(&exec(&talkative, BRIEF), 0, "PASS");
}

#[test]
fn shards_resume_after_a_death_and_merge_into_the_whole() {
    let directory = tempfile::tempdir().unwrap();
    let (here, fault) = (directory.path(), directory.path().join("fault"));
    let command = format!("if [ -e fault ]; then {EMIT} --max-bytes 300KiB; exit 9; fi; {EMIT}");
    let shard = |index| {
        exec_in(here, &command, &format!("{BRIEF} --shard {index}/2 --checkpoint saved --json"))
    };
    std::fs::write(&fault, "").unwrap();
    assert_says(&shard(1), 3, "status 9");
    std::fs::remove_file(fault).unwrap();
    let shards = [1, 2].map(|index| rngauge::Report::from_json(shard(index).text()).unwrap());
    let whole = exec_in(here, &command, &format!("{BRIEF} --seeded --json"));
    assert_eq!(whole.status, 0);
    assert_eq!(rngauge::Report::merge(shards).unwrap().to_json(), whole.text().trim_end());
}

#[test]
fn no_failed_start_spoils_a_checkpoint() {
    let command = format!("echo >> starts; [ $(wc -l < starts) -ne $(cat fault) ] && {EMIT}");
    let arguments = "--battery smoke --only 1 --checkpoint saved";
    // A trial, three starts to know the generator by, and one for the test.
    for fault in 1..=5 {
        let directory = tempfile::tempdir().unwrap();
        let run = |fault: u32| {
            std::fs::write(directory.path().join("starts"), "").unwrap();
            std::fs::write(directory.path().join("fault"), fault.to_string()).unwrap();
            exec_in(directory.path(), &command, arguments)
        };
        assert_says(&run(fault), if fault < 5 { 0 } else { 3 }, "status 1 after 0 bytes");
        assert_says(&run(0), 0, "PASS");
        assert_says(&run(fault), 0, "restored from a checkpoint, and not run again: every test");
    }
}

#[test]
fn a_checkpoint_is_closed_to_a_second_run_until_the_first_is_killed() {
    let directory = tempfile::tempdir().unwrap();
    let (here, hold) = (directory.path(), directory.path().join("hold"));
    // The first run waits in its test, which is its fifth start.
    let command = format!(
        "echo >> starts; if [ $(wc -l < starts) -eq 5 ]; then : > hold; sleep 600; fi; {EMIT}"
    );
    let arguments = "--battery smoke --only 1 --checkpoint saved";
    let mut first = start(here, &command, arguments);
    wait_until(|| hold.exists());
    assert_says(&exec_in(here, &command, &format!("{arguments} --seed 2")), 2, "another seed");
    assert_says(&exec_in(here, &command, arguments), 2, "has test 1 already");
    first.kill().unwrap();
    first.wait().unwrap();
    assert_says(&exec_in(here, &command, arguments), 0, "PASS");
    assert_says(&exec_in(here, &command, &format!("{arguments} --json")), 0, "restored 1 of");
    assert_eq!(std::fs::read_dir(here.join("saved")).unwrap().count(), 2, "a test and the lock");
}

/// Ways to leave a process in the background. All but the first take it out of its group.
const LEFTOVERS: &str = if cfg!(target_os = "linux") {
    "sleep 600 & timeout 600 sleep 600 & setsid sleep 600 & (setsid sh -c 'sleep 600 &' &);"
} else {
    "sleep 600 &"
};

/// Each process that the command leaves holds a pipe open for as long as it lives.
#[test]
fn nothing_outlives_the_run() {
    for signal in [None, Some("KILL"), Some("TERM"), Some("INT")] {
        let directory = tempfile::tempdir().unwrap();
        let (here, fifo) = (directory.path(), directory.path().join("fifo"));
        assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
        let then = if signal.is_some() { "wait" } else { EMIT };
        let command = format!(
            "exec 3>fifo; trap '' HUP INT TERM PIPE; {LEFTOVERS} sleep 0.2; : > ready; {then}"
        );
        let mut run = start(here, &command, BRIEF);
        let opener = std::thread::spawn(|| std::fs::File::open(fifo).unwrap());
        wait_until(|| opener.is_finished() && here.join("ready").exists());
        let mut held = opener.join().unwrap();
        if let Some(signal) = signal {
            let kill = format!("kill -s {signal} {}", run.id());
            assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        }
        // A test that runs as a background job of a script has SIGINT ignored.
        let start = Instant::now();
        wait_until(|| {
            run.try_wait().unwrap().is_some() || signal.is_some() && start.elapsed().as_secs() > 2
        });
        run.kill().unwrap();
        run.wait().unwrap();
        let reader = std::thread::spawn(move || std::io::copy(&mut held, &mut std::io::sink()));
        wait_until(|| reader.is_finished());
    }
}

/// What a run says, which must end by itself.
fn outcome_of(mut run: Child) -> Outcome {
    wait_until(|| run.try_wait().unwrap().is_some());
    run.wait_with_output().unwrap().into()
}

#[test]
fn a_process_left_in_the_background_is_read_for_as_long_as_it_writes() {
    let short = format!("{EMIT} --max-bytes 100KiB");
    let runs = [
        (format!("sleep 600 & {short}"), 3, "status 0 after 102400 bytes, and left a process"),
        ("sleep 600 & exit 4".into(), 3, "status 4 after 0 bytes, and left a process"),
        (format!("{EMIT} &"), 0, "PASS"),
        (format!("(sleep 3; {EMIT}) & wait"), 0, "PASS"),
    ]
    .map(|(command, status, words)| (start(Path::new("."), &command, BRIEF), status, words));
    for (run, status, words) in runs {
        assert_says(&outcome_of(run), status, words);
    }
}

/// `script` gives the command a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_prompt_ends_the_run() {
    let prompt = "read answer < /dev/tty";
    let runs = [
        (prompt.into(), 3, "was stopped after 0 bytes, as a program is that asks for input"),
        ("stty -echo < /dev/tty".into(), 3, "was stopped"),
        (format!("timeout 600 sh -c '{prompt}'"), 3, "was stopped"),
        (format!("{EMIT} --max-bytes 100KiB; {prompt}"), 3, "was stopped after 102400 bytes"),
        (format!("timeout 600 {EMIT}"), 0, "PASS"),
        (format!("setsid {EMIT}"), 0, "PASS"),
    ]
    .map(|(command, status, words): (String, _, _)| {
        let run = format!(r#""$RNGAUGE" run {BRIEF} --exec "$PROGRAM""#);
        let mut script = Command::new("script");
        script.args(["--quiet", "--return", "--command", &run, "/dev/null"]);
        script.env("RNGAUGE", env!("CARGO_BIN_EXE_rngauge")).env("PROGRAM", command);
        script.env("SHELL", "/bin/sh").stdin(Stdio::piped()).stdout(Stdio::piped());
        (script.spawn().unwrap(), status, words)
    });
    for (run, status, words) in runs {
        assert_says(&outcome_of(run), status, words);
    }
}

#[test]
fn it_excludes_the_other_inputs() {
    assert_says(&exec("true", "--generator sfc64"), 2, "cannot be used with");
    assert_says(&exec("true", "numbers.txt"), 2, "cannot be used with");
    assert_says(&exec("true", "--shard 1/2"), 2, "--battery");
    assert_says(&rngauge("run --battery smoke --seeded", &[]), 2, "--exec");
}
