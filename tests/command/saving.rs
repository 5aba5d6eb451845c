//! `--html` replaces no file but a page of ours.

use super::{Outcome, command};
use std::fs;
use std::path::Path;

const REPORT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/released/921393c/pass.json");

fn run_in(directory: &Path, arguments: &str) -> Outcome {
    fs::copy(REPORT, directory.join("saved")).unwrap();
    command(arguments).current_dir(directory).output().unwrap().into()
}

#[test]
fn no_other_file_is_replaced() {
    let directory = tempfile::tempdir().unwrap();
    let (here, file) = (directory.path(), directory.path().join("a"));
    assert_eq!(run_in(here, "report saved --html a").status, 0);
    let page = fs::read_to_string(&file).unwrap();
    let others = [
        "1\n2\n3\n".into(),
        "\n".into(),
        "<!DOCTYPE html>\n<html><body><p><small>Mine.</small></p>\n</body>\n</html>\n".into(),
        page.replace("</body>", "<p><small>My remarks.</small></p></body>"),
        format!("{page}1\n2\n"),
        format!("1\n2\n{page}"),
    ];
    for other in others {
        fs::write(&file, &other).unwrap();
        // Without the check at the start, the first would not end.
        for command in ["run -g chacha8 --max-bytes 1TiB", "run", "report saved", "merge saved"] {
            let outcome = run_in(here, &format!("{command} --html a"));
            assert!(outcome.status == 2 && outcome.stderr.contains("not a page"), "{command}");
            assert_eq!(fs::read_to_string(&file).unwrap(), other);
        }
    }
    for replaceable in [String::new(), page.replace('\n', "\r\n")] {
        fs::write(&file, replaceable).unwrap();
        assert_eq!(run_in(here, "report saved --html a").status, 0);
        assert_eq!(fs::read_to_string(&file).unwrap(), page);
    }
}

#[cfg(unix)]
#[test]
fn a_file_that_appears_during_the_run_is_kept() {
    let directory = tempfile::tempdir().unwrap();
    let mut run = command("run --html a --exec");
    let outcome = Outcome::from(run.arg("echo mine > a").current_dir(&directory).output().unwrap());
    assert!(outcome.stderr.contains("not a page") && outcome.text().starts_with("INCONCLUSIVE"));
    assert_eq!(fs::read_to_string(directory.path().join("a")).unwrap(), "mine\n");
}

#[cfg(unix)]
#[test]
fn links_and_streams_are_written_through() {
    let directory = tempfile::tempdir().unwrap();
    let (here, path) = (directory.path(), |name| directory.path().join(name));
    std::os::unix::fs::symlink("target", path("link")).unwrap();
    for _ in ["new", "again"] {
        assert_eq!(run_in(here, "report saved --html link").status, 0);
        assert!(path("link").is_symlink() && path("target").is_file());
    }
    assert!(run_in(here, "report saved --html /dev/stdout").text().ends_with("</html>\n"));
    fs::write(path("target"), "mine").unwrap();
    assert_eq!(run_in(here, "report saved --html link").status, 2);
    std::os::unix::fs::symlink("loop", path("loop")).unwrap();
    assert!(run_in(here, "report saved --html loop").stderr.contains("symbolic links"));
}
