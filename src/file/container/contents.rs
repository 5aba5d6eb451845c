//! What comes out of a container.

use crate::file::stream::Stream;
use crate::file::word::Word;

/// The contents of a container, in the form that it is known to give them.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) enum Contents<'a> {
    /// An input of any form, which may be another container.
    File(Stream<'a>),
    /// Binary input, of the type that the options state.
    Bytes(Stream<'a>),
    Words(Word, Stream<'a>),
    /// Text with a line for each row, and tabs between the cells.
    Table(Stream<'a>),
}
