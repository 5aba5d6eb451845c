//! The processes below another, from Linux's `/proc`. Other systems show none.

use nix::unistd::Pid;
use std::fs;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Process {
    pub(super) id: Pid,
    pub(super) parent: Pid,
    pub(super) is_stopped: bool,
}

impl Process {
    /// Parses `ID (NAME) STATE PARENT ..`, in which the name may hold any bytes.
    fn parse(stat: &[u8]) -> Option<Self> {
        let stat = String::from_utf8_lossy(stat);
        let pid = |text: &str| text.parse().ok().map(Pid::from_raw);
        let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
        let (state, parent) = (fields.next()?, pid(fields.next()?)?);
        Some(Self { id: pid(stat.split_once(' ')?.0)?, parent, is_stopped: state == "T" })
    }
}

/// The children of `root`, their children, and so on.
pub(super) fn descendants(root: Pid) -> Vec<Process> {
    let folders = fs::read_dir("/proc").into_iter().flatten().flatten();
    let mut others: Vec<Process> = folders
        .filter(|folder| folder.file_name().as_encoded_bytes().iter().all(u8::is_ascii_digit))
        .filter_map(|folder| Process::parse(&fs::read(folder.path().join("stat")).ok()?))
        .collect();
    let (mut found, mut parents) = (Vec::new(), vec![root]);
    while let Some(parent) = parents.pop() {
        for child in others.extract_if(.., |process| process.parent == parent) {
            parents.push(child.id);
            found.push(child);
        }
    }
    found
}

#[test]
fn a_name_may_look_like_fields() {
    let (id, parent) = (Pid::from_raw(12), Pid::from_raw(7));
    let process = Process::parse(b"12 (a) S 1 (\xff) T 7 12 12 0");
    assert_eq!(process, Some(Process { id, parent, is_stopped: true }));
}
