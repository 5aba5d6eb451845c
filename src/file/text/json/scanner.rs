//! The scalars of JSON, JSON Lines or a Python literal, one at a time and in constant memory.

use crate::Error;
use crate::file::stream::barren;
use std::io::{BufRead, ErrorKind};

/// The most brackets within one another, and the most bytes in a key.
pub(super) const DEEPEST: usize = 64;
pub(super) const LONGEST_KEY: usize = 256;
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
    /// The brackets opened so far. Until there is one, the text may be JSON Lines of bare strings.
    brackets: u64,
}

impl<R: BufRead> Scanner<R> {
    pub(super) fn new(reader: R) -> Self {
        let (levels, text) = Default::default();
        Self { reader, levels, text, is_string: false, gap: 0, line: 1, brackets: 0 }
    }

    /// Records that the current scalar is a value.
    pub(super) fn accept(&mut self) {
        self.gap = 0;
    }

    /// A number that the scalars share between which no bracket opens.
    pub(super) fn bracket(&self) -> u64 {
        self.brackets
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
                    self.brackets += 1;
                }
                b']' | b'}' | b')' if self.levels.pop().is_some() => {}
                b']' | b'}' | b')' | b':' => return Err(self.fault("has a stray bracket or colon")),
                // A comment may stand between documents.
                b'#' | b'/' if self.levels.is_empty() => {
                    _ = self.pass(|byte| byte != b'\n', false)?
                }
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
        let is_key = self.pass(|byte| byte.is_ascii_whitespace(), false)? == Some(b':');
        match self.levels.last_mut() {
            None if self.is_string && self.brackets == 0 && !is_key => {}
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

    /// Reads the rest of a string.
    fn string(&mut self, quote: u8) -> Result<(), Error> {
        // A character beyond 16 bits is written as two escapes, which are decoded together.
        let mut units = Vec::new();
        loop {
            let length = self.text.len();
            let end = self.pass(|byte| byte != quote && byte != b'\\', true)?;
            let end = end.ok_or_else(|| self.fault("is cut short"))?;
            self.consume(1)?;
            if !units.is_empty() && (self.text.len() > length || end == quote) {
                self.text.splice(length..length, String::from_utf16_lossy(&units).bytes());
                units.clear();
            }
            if end == quote {
                return Ok(());
            }
            self.escape(&mut units)?;
        }
    }

    /// Reads what follows a backslash, and appends it to `units` of UTF-16. These are the escapes
    /// of RFC 8259, section 7, and Python's `\'` and `\x`. In any other the backslash is itself.
    fn escape(&mut self, units: &mut Vec<u16>) -> Result<(), Error> {
        let Some(letter) = self.pass(|_| false, false)? else { return Ok(()) };
        let (byte, digits) = match letter {
            b'"' | b'\'' | b'\\' | b'/' => (letter, 0),
            b'b' => (8, 0),
            b'f' => (12, 0),
            b'n' => (b'\n', 0),
            b'r' => (b'\r', 0),
            b't' => (b'\t', 0),
            b'x' => (0, 2),
            b'u' => (0, 4),
            _ => {
                units.push(b'\\'.into());
                return Ok(());
            }
        };
        self.consume(1)?;
        let (mut unit, mut written) = (u16::from(byte), [b'\\', letter, 0, 0, 0, 0]);
        for length in 2..2 + digits {
            let next = self.pass(|_| false, false)?.unwrap_or_default();
            let Some(digit) = char::from(next).to_digit(16) else {
                units.extend(written[..length].iter().copied().map(u16::from));
                return Ok(());
            };
            self.consume(1)?;
            written[length] = next;
            unit = unit << 4 | digit as u16;
        }
        units.push(unit);
        Ok(())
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

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use serde_json::Value;

    /// Documents with blanks and escapes wherever RFC 8259 allows them.
    fn any_json() -> impl Strategy<Value = String> {
        const STRING: &str = r#""([a-z é😀:,;'(){}\[\]]|\\["\\/bfnrt]|\\u[0-9a-cA-C][0-9a-fA-F]{3}|\\ud83d\\uDE[0-4][0-9a-f]){0,8}""#;
        const BLANKS: &str = "[ \t\r\n]{0,2}";
        let scalar = prop_oneof![
            STRING,
            r"true|false|null|-?(0|[1-9][0-9]{0,20})(\.[0-9]{1,20})?([eE][-+]?[0-9])?"
        ];
        let nested = scalar.prop_recursive(4, 24, 4, |inner| {
            let members = prop::collection::vec((STRING, inner, BLANKS), 0..4);
            (members, any::<bool>()).prop_map(|(members, has_keys)| {
                // The keys rise, as serde_json sorts them.
                let spell = |(n, (key, value, b)): (usize, (String, String, String))| match has_keys
                {
                    true => format!("{b}\"{n}{}{b}:{b}{value}{b}", &key[1..]),
                    false => format!("{b}{value}{b}"),
                };
                let body = members.into_iter().enumerate().map(spell).collect::<Vec<_>>().join(",");
                if has_keys { format!("{{{body}}}") } else { format!("[{body}]") }
            })
        });
        nested.prop_map(|value| format!("[{value}]"))
    }

    /// Each scalar, with the key or the place from 1 of each step to it.
    fn scalars(value: &Value, path: Vec<String>) -> Vec<(Vec<String>, Value)> {
        let within = |(step, member)| scalars(member, [&path[..], &[step]].concat());
        match value {
            Value::Array(all) => {
                (1..).map(|n: u32| n.to_string()).zip(all).flat_map(within).collect()
            }
            Value::Object(all) => all.keys().cloned().zip(all.values()).flat_map(within).collect(),
            scalar => vec![(path, scalar.clone())],
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 500, ..crate::testing::properties() })]

        #[test]
        fn agrees_with_serde_json(json in any_json(), buffer in 1..9usize) {
            let mut scanner = Scanner::new(std::io::BufReader::with_capacity(buffer, json.as_bytes()));
            let mut found = Vec::new();
            while scanner.advance()? {
                let step = |level: &Level| match &level.key {
                    Some(key) => String::from_utf8(key.clone()).unwrap(),
                    None => level.count.to_string(),
                };
                let text = String::from_utf8(scanner.text.clone())?;
                let value = if scanner.is_string { Value::String(text) } else { text.parse()? };
                found.push((scanner.levels.iter().map(step).collect(), value));
            }
            prop_assert_eq!(found, scalars(&json.parse()?, Vec::new()));
        }
    }

    #[test]
    fn what_is_no_escape_of_json_does_no_harm() {
        let mut scanner = Scanner::new(&br#"["C:\data\users", 'it\'s \x41', "\ud83d"]"#[..]);
        for expected in [r"C:\data\users", "it's A", "\u{fffd}"] {
            assert_eq!((scanner.advance(), &scanner.text[..]), (Ok(true), expected.as_bytes()));
        }
    }
}
