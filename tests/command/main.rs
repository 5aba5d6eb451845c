//! The `rngauge` command, as a script sees it: its output and its exit status.
#![cfg(feature = "cli")]

#[cfg(unix)]
mod exec;
mod law;
mod messages;
mod released;
mod saving;

use rngauge::{Report, Verdict};
use serde_json::Value;
use std::io::{Read, Write};
use std::process::{Command, Output, Stdio};

struct Outcome {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self { status: output.status.code().unwrap(), stdout: output.stdout, stderr }
    }
}

impl Outcome {
    fn text(&self) -> &str {
        std::str::from_utf8(&self.stdout).unwrap()
    }

    fn json(&self) -> Value {
        serde_json::from_slice(&self.stdout).unwrap()
    }
}

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rngauge"));
    command
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn rngauge(arguments: &str, input: &[u8]) -> Outcome {
    let mut child = command(arguments).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command need not read all of its input.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    output.into()
}

#[test]
fn the_exit_status_is_the_verdict() {
    for (generator, status) in [("xoshiro256pp", 0), ("mt19937", 1), ("randu", 1), ("minstd", 1)] {
        let outcome = rngauge(&format!("run --generator {generator} --battery smoke"), &[]);
        assert_eq!((outcome.status, outcome.stderr.as_str()), (status, ""), "{generator}");
    }
    assert_eq!(rngauge("run -g mt19937 -b smoke --allow-failure linear-complexity", &[]).status, 0);
    assert_eq!(rngauge("run -g mt19937 --max-bytes 64GiB", &[]).status, 1);
}

#[test]
fn emit_into_run_equals_run_on_the_generator() {
    let bytes = rngauge("emit --generator mt19937 --seed 5489 --max-bytes 9MiB", &[]).stdout;
    assert_eq!(bytes[..4], 3_499_211_612u32.to_le_bytes());
    let piped = rngauge("run - --battery smoke --json", &bytes).json();
    let direct = rngauge("run --generator mt19937 --seed 5489 --battery smoke --json", &[]).json();
    assert_eq!((&piped["tests"], &piped["bytes"]), (&direct["tests"], &direct["bytes"]));
}

#[test]
fn json_has_the_promised_fields_and_reads_back() {
    let outcome = rngauge("run --battery smoke --json", &vec![0; 9 << 20]);
    let json = outcome.json();
    assert_eq!(
        (&json["format"], &json["battery"], &json["verdict"]),
        (&1.into(), &"smoke".into(), &"fail".into())
    );
    let test = &json["tests"][0];
    assert!(json["bytes"].is_u64() && test["name"].is_string() && test["status"] == "failed");
    for field in ["value", "p_value", "p_left", "p_right", "ln_p_left", "ln_p_right"] {
        assert!(test["statistics"][0][field].is_number(), "{field}");
    }
    assert_eq!(Report::from_json(outcome.text()).unwrap().to_json(), outcome.text().trim_end());
}

/// Each released format has a file here that is never edited.
#[test]
fn stored_reports_keep_opening() {
    let stored = include_str!("../data/report-format-1.json");
    let report = Report::from_json(stored).unwrap();
    assert_eq!((report.verdict(), report.tests().len()), (Verdict::Fail, 3));
    let statistics = report.tests()[0].statistics();
    assert_eq!(statistics[0].tails().ln_right(), -11512.9);
    assert_eq!(
        (statistics[1].value(), statistics[1].tails().ln_right()),
        (f64::INFINITY, f64::NEG_INFINITY)
    );
    let value = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    assert_eq!(value(&report.to_json()), value(stored));
    let newer = Report::from_json(&stored.replace("\"format\": 1", "\"format\": 99"));
    assert!(newer.unwrap_err().to_string().contains("format 99"));
}

#[test]
fn degenerate_input_fails() {
    for pattern in [&[0][..], &[0xff], &[0xde, 0xad, 0xbe]] {
        assert_eq!(rngauge("run", &pattern.repeat(100_000)).status, 1);
    }
}

#[test]
fn short_input_is_inconclusive_and_says_how_much_is_needed() {
    let bytes = rngauge("emit --generator sfc64 --max-bytes 5000", &[]).stdout;
    for (arguments, input) in [("run -b smoke", &bytes[..]), ("run -b quick", &[]), ("run", &[])] {
        let outcome = rngauge(arguments, input);
        assert_eq!(outcome.status, 3);
        assert!(outcome.text().contains("needs at least"), "{}", outcome.text());
    }
}

#[test]
fn bad_usage_exits_with_2_and_names_the_cause() {
    for (arguments, cause) in [
        ("run no-such-file", "no-such-file"),
        ("run .", "directory"),
        ("run --frobnicate", "--frobnicate"),
        ("run -g nonesuch", "xoshiro256pp"),
        ("run -g randu -b nonesuch", "smoke"),
        ("run -g randu -b smoke --without nonesuch", "`nonesuch`"),
        ("run -g randu --threads 0", "--threads"),
        ("run -g randu --max-bytes lots", "64GiB"),
        ("run -g randu --false-alarm-rate 2", "false-alarm rate"),
    ] {
        let outcome = rngauge(arguments, &[]);
        assert_eq!(outcome.status, 2, "{arguments}");
        assert!(outcome.stderr.contains(cause), "{arguments}: {}", outcome.stderr);
    }
}

#[test]
fn a_closed_pipe_ends_emit_quietly() {
    let mut child = command("emit --generator xoshiro256pp").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn list_names_batteries_generators_and_tests() {
    let listed = rngauge("list", &[]);
    assert!(["smoke", "quick", "mt19937", "randu"].iter().all(|name| listed.text().contains(name)));
    let tests = rngauge("list --battery smoke --json", &[]).json();
    assert!(tests["tests"][0]["name"].as_str().unwrap().starts_with("bit-frequency"));
}

#[test]
fn the_batteries_that_fit_the_input_are_listed_and_run_by_name() {
    let words = rngauge("emit --generator sfc64 --max-bytes 8000", &[]).stdout;
    let families = |json: &Value| -> Vec<String> {
        let names = json["tests"].as_array().unwrap().iter().map(|test| test["name"].as_str());
        names.map(|name| name.unwrap().split(['(', ' ']).next().unwrap().into()).collect()
    };
    for name in ["small-sample", "open-ended"] {
        assert!(rngauge("list", &[]).text().contains(&format!("\n  {name} ")));
        let listed = families(&rngauge(&format!("list --battery {name} --json"), &[]).json());
        for format in ["u32", "u64"] {
            let ran = rngauge(&format!("run -f {format} --battery {name} --json"), &words).json();
            assert_eq!((&ran["battery"], &ran["verdict"]), (&name.into(), &"pass".into()));
            assert!(families(&ran).iter().all(|family| listed.contains(family)), "{listed:?}");
        }
        assert!(rngauge(&format!("run -g sfc64 -b {name} --seeded"), &[]).stderr.contains("fixed"));
    }
    assert!(rngauge("run -g sfc64 -b small-sample", &[]).stderr.contains("20 to 50000 values"));
}
