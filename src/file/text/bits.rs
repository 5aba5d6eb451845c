//! Bytes from pieces of fewer bits.

/// Bits on their way to becoming bytes, the first one highest.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bits {
    value: u32,
    count: u32,
}

impl Bits {
    /// Adds a value of up to 8 bits, and appends a byte to `out` if that completes one.
    pub(super) fn push(&mut self, value: u8, width: u32, out: &mut Vec<u64>) {
        (self.value, self.count) = (self.value << width | u32::from(value), self.count + width);
        if self.count >= 8 {
            self.count -= 8;
            out.push((self.value >> self.count & 0xff).into());
        }
    }
}
