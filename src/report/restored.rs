//! Which tests came from a checkpoint.

use super::{Report, Status, TestReport};

/// Whether a result was read from a checkpoint. That is no part of the result: all values are equal,
/// so that the report of a resumed run equals that of an unbroken one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Restored(bool);

impl PartialEq for Restored {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl TestReport {
    /// Whether this run took the result from a checkpoint, and did not
    /// run the test. Neither `==` nor the JSON of a report shows it.
    pub fn is_restored(&self) -> bool {
        self.restored.0
    }

    #[cfg(feature = "json")]
    pub(crate) fn restored(self) -> Self {
        Self { restored: Restored(true), ..self }
    }
}

impl Report {
    /// The note that names the restored tests, if there are any.
    pub(super) fn restoration(&self) -> Option<String> {
        let numbered = (1..).zip(&self.tests).filter(|(_, test)| test.is_restored());
        let numbers: Vec<usize> = numbered.map(|(number, _)| number).collect();
        let wanted = self.tests.iter().filter(|test| test.status != Status::LeftOut).count();
        let spans = numbers.chunk_by(|a, b| a + 1 == *b).map(|span| match span {
            [first, .., last] => format!("{first} to {last}"),
            _ => span[0].to_string(),
        });
        let tests = match numbers[..] {
            [] => return None,
            _ if numbers.len() == wanted => "every test".into(),
            [number] => format!("test {number}"),
            _ => format!("tests {}", spans.collect::<Vec<_>>().join(", ")),
        };
        Some(format!("restored from a checkpoint, and not run again: {tests}"))
    }
}
