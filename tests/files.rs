//! The command on files and pipes, and the pages that it writes.
#![cfg(all(feature = "cli", unix))]

use rand::{RngExt, SeedableRng};
use std::fs;
use std::io::Write;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Command, Stdio};
use tempfile::{TempDir, tempdir};

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rngauge"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

/// The exit status, and all that was printed.
fn run(folder: &TempDir, arguments: &str) -> (i32, String) {
    let output = command(folder.path(), arguments).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text)
}

fn folder_with(contents: impl AsRef<[u8]>) -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("in"), contents).unwrap();
    folder
}

fn units(count: usize) -> Vec<f64> {
    rand_pcg::Pcg64::seed_from_u64(1).random_iter().take(count).collect()
}

fn lines(units: &[f64], spell: impl Fn(f64) -> String) -> String {
    units.iter().map(|&unit| spell(unit) + "\n").collect()
}

fn die(unit: f64) -> String {
    (1 + (6.0 * unit) as u8).to_string()
}

#[track_caller]
fn assert_judged(contents: impl AsRef<[u8]>, status: i32, words: &str) {
    let (found, text) = run(&folder_with(contents), "run in");
    assert!(found == status && text.contains(words), "status {found}: {text}");
}

#[test]
fn small_samples_get_a_verdict_and_a_warning() {
    let forms: [fn(f64) -> String; 4] = [
        die,
        |x| format!("{x:.6}"),
        |x| (x as f32).to_string(),
        |x| ((x * 2f64.powi(31)) as u32).to_string(),
    ];
    for (count, spell) in [300, 3000].into_iter().flat_map(|n| forms.map(|form| (n, form))) {
        let mut sample = units(count);
        assert_judged(lines(&sample, spell), 0, "small sample");
        sample.sort_by(f64::total_cmp);
        assert_judged(lines(&sample, spell), 1, "FAIL");
    }
    // The six comes one time in four.
    assert_judged(lines(&units(3000), |x| die((x / 0.9).min(0.99))), 1, "FAIL");
}

#[test]
fn coarse_numbers_are_not_failed_for_bits_that_they_never_had() {
    let sample = units(200_000);
    assert_judged(lines(&sample, |x| format!("{x:.6}")), 0, "6 decimals");
    assert_judged(lines(&sample, |x| format!("{x:.2e}")), 0, "3 decimals");
    assert_judged(lines(&sample, |x| (x as f32).to_string()), 0, "23 bits");
    assert_judged(lines(&sample, |x| ((x * 2f64.powi(31)) as u32).to_string()), 0, "31-bit");
}

#[test]
fn broken_empty_and_bad_inputs_have_their_own_statuses() {
    for pattern in [&[0][..], &[0xff], b"U", b"7", b"abc"] {
        assert_judged(pattern.repeat(1 << 16), 1, "FAIL");
    }
    assert_judged("", 3, "INCONCLUSIVE");
    assert_judged("0.5\n0.25\n0.\x1b[2J\n0.5\n0.75\n0.125\n", 2, "line 3, column 1: `0.\\u{1b}`");
}

#[test]
fn a_page_is_checked_first_and_never_replaces_the_input() {
    let dice = lines(&units(3000), die);
    let folder = folder_with(&dice);
    let path = |name| folder.path().join(name);
    fs::hard_link(path("in"), path("link")).unwrap();
    for (page, words) in [("./in", "is the input"), ("link", "is the input"), (".", "directory")] {
        let (status, text) = run(&folder, &format!("run in --html {page}"));
        assert!(status == 2 && text.contains(words), "{text}");
    }
    // Without the check this run would not end.
    let (status, text) = run(&folder, "run -g chacha8 --max-bytes 1PiB --html no/page");
    assert!(status == 2 && text.contains("cannot write no/page"), "{text}");
    let stdin = fs::File::open(path("in")).unwrap();
    let piped = command(folder.path(), "run --html in").stdin(stdin).output().unwrap();
    assert_eq!((piped.status.code(), fs::read_to_string(path("in")).unwrap()), (Some(2), dice));

    assert_eq!(run(&folder, "run ./in --html page").0, 0);
    let old = fs::read_to_string(path("page")).unwrap();
    fs::hard_link(path("page"), path("old")).unwrap();
    assert_eq!(run(&folder, "run in --range 1..5 --html page").0, 2);
    assert_eq!(fs::read_to_string(path("page")).unwrap(), old);
    assert_eq!(run(&folder, "run in --html page").0, 0);
    assert!(fs::read_to_string(path("page")).unwrap().contains("rngauge run in --html page"));
    assert_eq!(fs::read_to_string(path("old")).unwrap(), old, "it was written in place");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn a_saved_report_is_shown_as_it_was() {
    let folder = folder_with(lines(&units(3000), die));
    fs::write(folder.path().join("saved"), run(&folder, "run in --json").1).unwrap();
    assert_eq!(run(&folder, "report saved --html page"), run(&folder, "run in"));
    assert!(fs::read_to_string(folder.path().join("page")).unwrap().contains("<h1>PASS</h1>"));
}

#[test]
fn the_flags_that_settle_a_question_do() {
    let sample = units(3000);
    let moves = lines(&sample, |x| ["rock", "paper", "scissors"][(3.0 * x) as usize].into());
    let centred = lines(&sample, |x| (x - 0.5).to_string());
    let table = "x,y\n".to_owned() + &lines(&sample, |x| format!("{},{x}", x * x));
    let cases = [
        (moves, "--alphabet rock,paper,scissors"),
        (centred, "--range -0.5..0.5"),
        (table, "--column y"),
    ];
    for (contents, flag) in cases {
        let folder = folder_with(contents);
        let (status, text) = run(&folder, "run in");
        assert!(status == 2 && text.contains(flag.split(' ').next().unwrap()), "{text}");
        assert_eq!(run(&folder, &format!("run in {flag}")).0, 0, "{flag}");
    }
}

#[test]
fn no_control_that_reorders_text_is_printed() {
    let folder = folder_with("\u{202e}x\n".to_owned() + &lines(&units(3000), die));
    for arguments in ["run in", "run in --column y"] {
        let (_, text) = run(&folder, arguments);
        assert!(text.contains("\\u{202e}x") && !text.contains('\u{202e}'), "{text}");
    }
    let (_, json) = run(&folder, "run in --json");
    assert!(json.contains("\\u202ex") && !json.contains('\u{202e}'), "{json}");
}

#[test]
fn a_saved_report_may_be_in_utf_16_but_not_endless() {
    let folder = folder_with(lines(&units(3000), die));
    let (json, shown) =
        ("\u{feff}".to_owned() + &run(&folder, "run in --json").1, run(&folder, "run in"));
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    for saved in
        [wide(&json, u16::to_le_bytes), wide(&json[3..], u16::to_be_bytes), json.into_bytes()]
    {
        fs::write(folder.path().join("saved"), saved).unwrap();
        assert_eq!(run(&folder, "report saved"), shown);
    }
    for arguments in ["report /dev/zero", "merge /dev/zero"] {
        let (status, text) = run(&folder, arguments);
        assert!(status == 2 && text.contains("not a rngauge report"), "{text}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_on_a_stalled_pipe_judges_what_has_come() {
    // Each is more than a pipe holds, so the command is reading once it is written. The first is
    // also more than the head, and the second ends within a value.
    let bytes: Vec<u8> = rand_pcg::Pcg64::seed_from_u64(1).random_iter().take(3 << 20).collect();
    let text = lines(&units(20_000), |x| format!("{x:e}")) + "1.5e-";
    for input in [bytes, text.into_bytes()] {
        // As a background job, these tests would hand on a SIGINT that is ignored.
        let mut command = Command::new("env");
        command.args(["--default-signal=INT", env!("CARGO_BIN_EXE_rngauge"), "run"]);
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(&input).unwrap();
        let kill = format!("kill -INT {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let output = child.wait_with_output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(
            text.contains("cancelled") && text.contains("passed") && !text.contains("error"),
            "{text}"
        );
        assert_eq!((output.status.code(), output.stderr), (Some(3), Vec::new()));
    }
}

/// The document that Chromium makes of a page and the messages of its console, or `None` if there
/// is no Chromium.
fn browse(page: &Path) -> Option<(String, Vec<String>)> {
    let profile = tempdir().unwrap();
    let is_root = profile.path().metadata().unwrap().uid() == 0;
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
                 --disable-background-networking --disable-component-update \
                 --enable-logging=stderr --dump-dom";
    let launch = |program| {
        let mut command = Command::new(program);
        command.args(flags.split(' ')).args(is_root.then_some("--no-sandbox"));
        command.arg("--host-resolver-rules=MAP * ~NOTFOUND");
        command.arg(format!("--user-data-dir={}", profile.path().display()));
        command.arg(format!("file://{}", page.display())).output().ok()
    };
    let output = ["chromium", "chromium-browser"].into_iter().find_map(launch)?;
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{messages}");
    let console = messages.lines().filter(|line| line.contains(":CONSOLE")).map(String::from);
    Some((String::from_utf8(output.stdout).unwrap(), console.collect()))
}

#[test]
fn a_browser_shows_the_page_without_an_error_or_a_request() {
    let name = "<script>alert(1)<\u{1b}img\tsrc=x>";
    let folder = tempdir().unwrap();
    fs::write(folder.path().join(name), lines(&units(3000), |x| format!("{:.6}", x * x))).unwrap();
    let (status, text) = run(&folder, &format!("run {name} --html page.html"));
    assert!(status == 1 && !text.contains('\u{1b}'), "{text}");
    let page = folder.path().join("page.html");
    let Some((document, console)) = browse(&page) else {
        assert!(std::env::var_os("CI").is_none(), "CI needs chromium on its PATH");
        return eprintln!("skipped: there is no chromium on the PATH");
    };
    assert!(document.contains("<h1>FAIL</h1>") && document.contains("&lt;script&gt;alert(1)"));
    assert!(document.matches("<svg").count() >= 6 && !document.contains("<script"));
    // The page's policy turns any request into a message, as a picture beside it shows.
    assert!(console.is_empty(), "{console:?}");
    fs::write(&page, fs::read_to_string(&page).unwrap() + "<img src=\"picture.png\">").unwrap();
    assert!(browse(&page).unwrap().1.concat().contains("picture.png"));
}
