//! What the reader of a file leaves out.

use std::cell::Cell;

/// What reading has passed over. It is counted while the tests run.
#[derive(Debug, Default)]
pub(crate) struct Skipped {
    empty_cells: Cell<u64>,
    /// The bytes of a last word that was cut short.
    pub(crate) last_bytes: Cell<u64>,
    /// The values just beyond an assumed range that were replaced, and whether the one above it
    /// has taken the place of its least.
    pub(crate) strays: Cell<u64>,
    pub(crate) is_shifted: Cell<bool>,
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
        let strays = counted(self.strays.get(), "value").map(|values| {
            format!("a hash stands in for {values} at the edge of the assumed range")
        });
        let shift =
            "the values reach one above the assumed range, and that stands in for its least";
        let skipped = cells.into_iter().chain(bytes).map(|what| format!("skipped {what}"));
        skipped.chain(self.is_shifted.get().then(|| shift.into())).chain(strays).collect()
    }
}

/// So many things in words, unless there are none.
fn counted(count: u64, thing: &str) -> Option<String> {
    (count > 0).then(|| format!("{count} {thing}{}", if count == 1 { "" } else { "s" }))
}
