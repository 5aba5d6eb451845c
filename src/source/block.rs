//! A stretch of a stream, as incremental tests are fed it.

use super::Source;
use crate::error::Error;
use crate::kernel::bits::{BitSlice, BitVec};

/// Some successive draws, each in a slot of its own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    stream: BitVec,
    /// Empty if the draws fill their slots, and so are the stream.
    draws: BitVec,
}

impl Block {
    /// The number of bits, which is zero only at the end of the input.
    pub(crate) fn len(&self) -> usize {
        self.stream.len()
    }

    /// The draws scaled to their slots with filler bits: fair bits, if the source is perfect.
    pub(crate) fn stream(&self) -> BitSlice<'_> {
        self.stream.as_slice()
    }

    /// The draws as they are.
    pub(crate) fn draws(&self) -> BitSlice<'_> {
        if self.draws.len() == 0 { self.stream() } else { self.draws.as_slice() }
    }
}

impl Source<'_> {
    /// Replaces `block` with the next `bits` bits of the stream, or with all that are left.
    pub(crate) fn read_block(&mut self, bits: usize, block: &mut Block) -> Result<(), Error> {
        block.draws.clear();
        if self.format.fills_slot() {
            self.read_stream(bits, &mut block.stream)
        } else {
            block.stream.clear();
            self.read_widened(bits, &mut block.stream, Some(&mut block.draws))
        }
    }
}
