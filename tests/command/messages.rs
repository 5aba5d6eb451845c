//! Errors and remarks: safe to show, and never a cause of a panic.

use super::rngauge;

#[test]
fn an_argument_is_escaped_in_its_error() {
    for (character, shown) in
        [('\r', r"\r"), ('\n', r"\n"), ('\u{202e}', r"\u{202e}"), ('\u{1b}', r"\u{1b}")]
    {
        for arguments in [
            "run --law a?b",
            "run --law normal(0,1?2)",
            "run -g a?b",
            "run -g sfc64 -b a?b",
            "run --format a?b",
            "run --a?b",
            "run a?b",
            "a?b",
            "spectral -a 1?2 -m 7",
        ] {
            let outcome = rngauge(&arguments.replace('?', &character.to_string()), &[]);
            let is_raw = character != '\n' && outcome.stderr.contains(character);
            assert!(outcome.stderr.contains(shown) && !is_raw, "{:?}", outcome.stderr);
            assert_eq!(outcome.status, 2);
        }
    }
    assert!(rngauge("run cafe\u{301}'s", &[]).stderr.contains("cafe\u{301}'s"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_no_cause_for_a_panic() {
    let full = || std::fs::File::options().write(true).open("/dev/full").unwrap();
    for (arguments, status) in [
        ("run -g sfc64 -b smoke --only 1", 0),
        ("run -b collisions --memory 64MiB", 3),
        ("run no-such-file", 2),
        ("run --law a\rb", 2),
        ("--frobnicate", 2),
    ] {
        let mut command = super::command(arguments);
        let output = command.env("RNGAUGE_SIMD", "nonesuch").stderr(full()).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}");
    }
    assert_eq!(super::command("list").stdout(full()).output().unwrap().status.code(), Some(2));
}
