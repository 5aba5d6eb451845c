//! What the reader of a file leaves out.

use std::cell::Cell;

/// What reading has passed over. It is counted while the tests run.
#[derive(Debug, Default)]
pub(crate) struct Skipped {
    empty_cells: Cell<u64>,
    /// The bytes of a last word that was cut short.
    pub(crate) last_bytes: Cell<u64>,
    /// Whether all the rest was, since the reader was cancelled.
    pub(crate) rest: Cell<bool>,
}

impl Skipped {
    pub(crate) fn count_cells(&self, count: u64) {
        self.empty_cells.update(|cells| cells + count);
    }

    pub(crate) fn notes(&self) -> Vec<String> {
        let cells = counted(self.empty_cells.get(), "empty cell");
        let bytes = counted(self.last_bytes.get(), "byte");
        let bytes = bytes.map(|bytes| format!("a trailing part of a word, {bytes}"));
        cells.into_iter().chain(bytes).map(|what| format!("skipped {what}")).collect()
    }
}

/// So many things in words, unless there are none.
fn counted(count: u64, thing: &str) -> Option<String> {
    (count > 0).then(|| format!("{count} {thing}{}", if count == 1 { "" } else { "s" }))
}
