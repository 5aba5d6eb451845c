//! The scalars of JSON, JSON Lines or a Python literal, one at a time and in constant memory.

use crate::Error;
use crate::file::stream::barren;
use std::io::{BufRead, ErrorKind};

/// The most brackets within one another, and the most bytes in a key.
pub(super) const DEEPEST: usize = 64;
const LONGEST_KEY: usize = 256;
/// The most bytes in a string.
const LONGEST: usize = 16 << 20;
/// The most bytes without a value. Whole other fields may lie before the one that is read.
const LONGEST_GAP: u64 = 32 << 20;

/// An open bracket, and the member of it that is being read.
pub(super) struct Level {
    pub(super) key: Option<Vec<u8>>,
    /// The number of members so far.
    pub(super) count: usize,
}

pub(super) struct Scanner<R> {
    reader: R,
    /// Where the current scalar is, from the outside in.
    pub(super) levels: Vec<Level>,
    pub(super) text: Vec<u8>,
    pub(super) is_string: bool,
    /// The bytes read since a scalar was last [accepted](Self::accept).
    gap: u64,
    line: u64,
}

impl<R: BufRead> Scanner<R> {
    pub(super) fn new(reader: R) -> Self {
        Self { reader, levels: Vec::new(), text: Vec::new(), is_string: false, gap: 0, line: 1 }
    }

    /// Records that the current scalar is a value.
    pub(super) fn accept(&mut self) {
        self.gap = 0;
    }

    /// Moves to the next scalar, and returns whether there is one.
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        loop {
            self.text.clear();
            let Some(byte) =
                self.pass(|byte| byte.is_ascii_whitespace() || b",;".contains(&byte), false)?
            else {
                return if self.levels.is_empty() {
                    Ok(false)
                } else {
                    Err(self.fault("is cut short"))
                };
            };
            if b"[{()}]\"':".contains(&byte) {
                self.consume(1)?;
            }
            match byte {
                b'[' | b'{' | b'(' if self.levels.len() == DEEPEST => {
                    return Err(
                        self.fault(&format!("is nested more than {DEEPEST} deep, the limit"))
                    );
                }
                b'[' | b'{' | b'(' => {
                    self.count_member();
                    self.levels.push(Level { key: None, count: 0 });
                }
                b']' | b'}' | b')' if self.levels.pop().is_some() => {}
                b']' | b'}' | b')' | b':' => return Err(self.fault("has a stray bracket or colon")),
                _ if self.scalar(byte)? => return Ok(true),
                _ => {}
            }
        }
    }

    /// Reads a string or a bare word that starts with `first`, and returns whether it is no key.
    fn scalar(&mut self, first: u8) -> Result<bool, Error> {
        self.is_string = matches!(first, b'"' | b'\'');
        if self.is_string {
            self.string(first)?;
        } else {
            self.pass(|byte| !byte.is_ascii_whitespace() && !b",:[{()}]".contains(&byte), true)?;
        }
        let is_key = self.pass(|byte| byte == b' ', false)? == Some(b':');
        match self.levels.last_mut() {
            None => return Err(self.fault("has text outside its brackets")),
            Some(level) if is_key => {
                let key = level.key.get_or_insert_default();
                key.clear();
                key.extend(self.text.iter().take(LONGEST_KEY));
                self.consume(1)?;
            }
            Some(_) => self.count_member(),
        }
        Ok(!is_key)
    }

    /// Reads the rest of a string. An escaped character stands for itself.
    fn string(&mut self, quote: u8) -> Result<(), Error> {
        loop {
            let end = self.pass(|byte| byte != quote && byte != b'\\', true)?;
            let end = end.ok_or_else(|| self.fault("is cut short"))?;
            self.consume(1)?;
            if end == quote {
                return Ok(());
            }
            if let Some(escaped) = self.pass(|_| false, false)? {
                self.text.push(if b"nrt".contains(&escaped) { b' ' } else { escaped });
                self.consume(1)?;
            }
        }
    }

    fn count_member(&mut self) {
        self.levels.last_mut().into_iter().for_each(|level| level.count += 1);
    }

    /// Passes bytes while they meet a condition, and returns the first that does not.
    #[inline]
    fn pass(&mut self, condition: impl Fn(u8) -> bool, keep: bool) -> Result<Option<u8>, Error> {
        loop {
            let bytes = match self.reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                bytes => bytes?,
            };
            let count = bytes.iter().take_while(|&&byte| condition(byte)).count();
            let (next, is_end) = (bytes.get(count).copied(), bytes.is_empty());
            if keep {
                self.text.extend(&bytes[..count]);
            } else {
                self.line += bytes[..count].iter().filter(|&&byte| byte == b'\n').count() as u64;
            }
            self.consume(count)?;
            if self.text.len() > LONGEST {
                return Err(self.fault(&format!(
                    "has a string of more than {} MiB, the limit",
                    LONGEST >> 20
                )));
            }
            if next.is_some() || is_end {
                return Ok(next);
            }
        }
    }

    #[inline]
    fn consume(&mut self, count: usize) -> Result<(), Error> {
        self.reader.consume(count);
        self.gap += count as u64;
        if self.gap > LONGEST_GAP { Err(barren(LONGEST_GAP)) } else { Ok(()) }
    }

    fn fault(&self, fault: &str) -> Error {
        Error::invalid_input(format!("line {}: the JSON {fault}", self.line))
    }
}
