//! From text to tokens, each with its place.

use super::number::leading_integer;
use crate::Error;
use crate::file::stream::{LONGEST_GAP, barren};
use std::io::{BufRead, ErrorKind};

/// The tokens that decide the punctuation and the notation.
pub(super) const SAMPLE: usize = 4096;
/// The most bytes in a token. A longer run of characters comes in pieces.
pub(super) const LONGEST: usize = 256;

/// What spreadsheets write in place of a value. These start no comment.
const FAILED_CELLS: [&[u8]; 6] = [b"#DIV/0!", b"#N/A", b"#NAME?", b"#NUM!", b"#REF!", b"#VALUE!"];

/// What the lines of a text were, so that a message can name the place of a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Origin {
    #[default]
    Text,
    /// The rows of a sheet or of an array.
    Rows,
    /// Values that have been picked out already.
    Values,
    /// The same, for strings in which punctuation counts as any other character does.
    Strings,
}

/// What a comma inside a run of digits does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Comma {
    #[default]
    Separates,
    /// It stays in the token, for the sake of finding out what it does.
    Unknown,
    Decimal,
    Thousands,
}

/// The punctuation of a text.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Dialect {
    pub(super) comma: Comma,
    /// What divides a row into cells. Without one, each token or quoted string is a cell.
    pub(super) delimiter: Option<u8>,
    /// Whether `//` may start a value, as it may in base64.
    pub(super) keeps_slashes: bool,
    /// Whether all but blanks is part of a value, as it is in passwords.
    pub(super) is_verbatim: bool,
    pub(super) origin: Origin,
}

impl Dialect {
    pub(super) fn new(comma: Comma, delimiter: Option<u8>) -> Self {
        Self { comma, delimiter, ..Self::default() }
    }
}

/// A run of characters between separators.
#[derive(Clone, Debug, Default)]
pub(super) struct Token {
    pub(super) text: Vec<u8>,
    /// Its place for a reader, from 1.
    pub(super) line: u64,
    pub(super) column: u64,
    /// Its place in a table: the line on which its row begins, and its cell from 0.
    pub(super) row: u64,
    pub(super) cell: usize,
    pub(super) quoted: bool,
    /// Whether the run goes on in the next token.
    pub(super) cut: bool,
    origin: Origin,
}

impl Token {
    /// The error that gives the place and the text of the token, and then its `fault`.
    pub(super) fn error(&self, fault: &str) -> Error {
        let text = String::from_utf8_lossy(&self.text);
        let shown: String = text.chars().take(40).collect();
        let more = if shown.len() < text.len() { "..." } else { "" };
        let place = match self.origin {
            Origin::Text => format!("line {}, column {}", self.line, self.column),
            Origin::Rows => format!("row {}, column {}", self.line, self.cell + 1),
            Origin::Values | Origin::Strings => format!("value {}", self.line),
        };
        Error::invalid_input(format!("{place}: `{}{more}` {fault}", shown.escape_debug()))
    }

    /// A short token, or a long one from its `index`-th byte on.
    pub(super) fn part(&self, index: usize) -> Self {
        let index = if self.text.len() <= 16 { 0 } else { index };
        Self { text: self.text[index..].into(), column: self.column + index as u64, ..self.clone() }
    }

    /// Drops what clings to a value without being part of it, and settles its commas.
    fn tidy(&mut self, comma: Comma) {
        const PADDING: [&str; 7] = [",", "'", "`", "\u{a0}", "\u{feff}", "\u{200b}", "\u{1a}"];
        let text = &mut self.text;
        while let Some(padding) = PADDING.iter().find(|p| text.starts_with(p.as_bytes())) {
            text.drain(..padding.len());
            self.column += 1;
        }
        while let Some(padding) = PADDING.iter().find(|p| text.ends_with(p.as_bytes())) {
            text.truncate(text.len() - padding.len());
        }
        if text.starts_with("\u{2212}".as_bytes()) {
            text.splice(..3, *b"-");
        }
        match comma {
            Comma::Decimal => text.iter_mut().filter(|b| **b == b',').for_each(|b| *b = b'.'),
            Comma::Thousands => text.retain(|&byte| byte != b','),
            Comma::Separates | Comma::Unknown => {}
        }
    }
}

/// Splits a text at blanks, delimiters, quotes and brackets, and skips its comments.
pub(super) struct Lexer<R> {
    reader: R,
    state: State,
    /// The bytes read since a token was last [accepted](Self::accept).
    gap: u64,
}

#[derive(Default)]
struct State {
    dialect: Dialect,
    token: Token,
    /// Whether the token holds more than letters, digits, points and signs.
    untidy: bool,
    /// Whether the token looks like the first word of a comment.
    opens_comment: bool,
    line: u64,
    /// The characters so far on this line, and the last byte.
    column: u64,
    previous: u8,
    row: u64,
    cell: usize,
    /// Whether the current cell has a token.
    filled: bool,
    quoted: bool,
    in_comment: bool,
    /// The cells so far that had no token, after the first one of their row that had.
    empty_cells: u64,
    row_is_filled: bool,
}

impl<R: BufRead> Lexer<R> {
    pub(super) fn new(reader: R, dialect: Dialect) -> Self {
        let token = Token { origin: dialect.origin, ..Token::default() };
        let state = State { dialect, token, line: 1, row: 1, ..State::default() };
        Self { reader, state, gap: 0 }
    }

    /// Records that the current token is a value.
    pub(super) fn accept(&mut self) {
        self.gap = 0;
    }

    /// The number of empty cells since the last call.
    pub(super) fn take_empty_cells(&mut self) -> u64 {
        std::mem::take(&mut self.state.empty_cells)
    }

    /// Passes the next tokens to `take` for as long as they are plain integers, it accepts them,
    /// and they lie in the buffer. This is a short cut for [`advance`](Self::advance).
    #[inline]
    pub(super) fn plain_integers(
        &mut self,
        mut take: impl FnMut(i128) -> bool,
    ) -> Result<(), Error> {
        let state = &mut self.state;
        if state.quoted || state.in_comment || state.token.cut {
            return Ok(());
        }
        let bytes = match self.reader.fill_buf() {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            bytes => bytes?,
        };
        let commas_part = state.dialect.comma == Comma::Separates;
        let parts = |byte: &&u8| {
            matches!(byte, b'\n' | b'\r' | b' ' | b'\t' | b';') || commas_part && **byte == b','
        };
        let mut rest = bytes;
        loop {
            while let Some(&byte) = rest.first().filter(parts) {
                state.pass(byte);
                (state.previous, rest) = (byte, &rest[1..]);
            }
            let (value, length) = leading_integer(rest);
            if length == 0 || rest.get(length).filter(parts).is_none() || !take(value) {
                break;
            }
            state.column += length as u64;
            (state.previous, state.filled, state.row_is_filled) = (b'0', true, true);
            rest = &rest[length..];
        }
        let used = bytes.len() - rest.len();
        self.reader.consume(used);
        Ok(())
    }

    pub(super) fn token(&self) -> &Token {
        &self.state.token
    }

    /// Whether only blanks follow the current token.
    pub(super) fn is_last(&mut self) -> Result<bool, Error> {
        while self.gap <= LONGEST_GAP {
            let next = match self.reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                bytes => bytes?.first().copied(),
            };
            let Some(blank) = next.filter(u8::is_ascii_whitespace) else {
                return Ok(next.is_none());
            };
            self.state.pass(blank);
            self.reader.consume(1);
            (self.state.previous, self.gap) = (blank, self.gap + 1);
        }
        Err(barren(LONGEST_GAP))
    }

    /// Moves to the next token, and returns whether there is one.
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        let state = &mut self.state;
        state.token.text.clear();
        loop {
            let bytes = match self.reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                bytes => bytes?,
            };
            if bytes.is_empty() {
                return Ok(state.finish(false));
            }
            let (used, finished) = state.scan(bytes);
            self.reader.consume(used);
            self.gap += used as u64;
            if self.gap > LONGEST_GAP {
                return Err(barren(LONGEST_GAP));
            }
            if finished {
                return Ok(true);
            }
        }
    }
}

impl<'a> Lexer<&'a [u8]> {
    /// The tokens of a text in memory.
    pub(super) fn all(text: &'a [u8], dialect: Dialect) -> impl Iterator<Item = Token> + 'a {
        let mut lexer = Self::new(text, dialect);
        std::iter::from_fn(move || (lexer.advance() == Ok(true)).then(|| lexer.token().clone()))
    }
}

/// The lines of a text, whatever ends them.
pub(super) fn lines(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.trim_ascii().is_empty())
}

fn is_plain(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'+')
}

impl State {
    /// Takes in bytes up to the end of a token. Returns their number, and whether one ended.
    fn scan(&mut self, bytes: &[u8]) -> (usize, bool) {
        let mut used = 0;
        while let Some(&byte) = bytes.get(used) {
            let room = LONGEST - self.token.text.len();
            let belongs = !self.in_comment && (is_plain(byte) || self.belongs(byte));
            if (!belongs || room == 0) && self.finish(belongs) {
                return (used, true);
            }
            if belongs && !self.in_comment {
                let rest = bytes[used + 1..].iter().take(room.saturating_sub(1));
                let run = &bytes[used..=used + rest.take_while(|&&next| is_plain(next)).count()];
                self.extend(run);
                used += run.len();
            } else {
                self.pass(byte);
                used += 1;
            }
            self.previous = bytes[used - 1];
        }
        (used, false)
    }

    /// Whether a byte that is not plain is part of a token.
    fn belongs(&self, byte: u8) -> bool {
        let is_delimiter = !self.quoted && self.dialect.delimiter == Some(byte);
        match byte {
            9..=13 | b' ' => false,
            _ if self.dialect.is_verbatim => true,
            b';' | b'|' | b'"' | b'[' | b']' | b'(' | b')' | b'{' | b'}' => false,
            b',' => self.dialect.comma != Comma::Separates && !is_delimiter,
            _ => self.token.text.is_empty() || !self.starts_comment(byte),
        }
    }

    fn starts_comment(&self, byte: u8) -> bool {
        let follows_blank = self.column == 0 || self.previous.is_ascii_whitespace();
        !self.quoted
            && !self.dialect.is_verbatim
            && match byte {
                b'#' => follows_blank || self.dialect.delimiter.is_none(),
                b'%' => self.column == 0,
                _ => false,
            }
    }

    /// Adds a run of bytes, of which all but the first are plain, to the token.
    fn extend(&mut self, run: &[u8]) {
        self.opens_comment |= self.starts_comment(run[0]);
        let token = &mut self.token;
        if token.text.is_empty() {
            (token.line, token.column) = (self.line, self.column + 1);
            (token.row, token.cell, token.quoted) = (self.row, self.cell, self.quoted);
        }
        token.text.extend_from_slice(run);
        self.untidy |= !is_plain(run[0]) && !self.dialect.is_verbatim;
        let continues_character = run[0] & 0xc0 == 0x80;
        self.column += run.len() as u64 - u64::from(continues_character);
        let keeps_slashes = self.quoted || self.dialect.keeps_slashes || self.dialect.is_verbatim;
        self.opens_comment |= token.text.starts_with(b"//") && !keeps_slashes;
    }

    /// Passes over a byte that is no part of a token.
    #[inline(always)]
    fn pass(&mut self, byte: u8) {
        if matches!(byte, b'\n' | b'\r') {
            self.line += u64::from((self.previous, byte) != (b'\r', b'\n'));
            (self.column, self.in_comment) = (0, false);
            // Only the cells of a delimited table can span lines.
            if !self.quoted || self.dialect.delimiter.is_none() {
                (self.row, self.cell, self.filled, self.quoted) = (self.line, 0, false, false);
                self.row_is_filled = false;
            }
            return;
        }
        if byte == b'"' && !self.in_comment {
            // A quote in the middle of a cell is an inch, or the second of a doubled pair.
            let opens = !self.filled || self.previous == b'"' || self.dialect.delimiter.is_none();
            let is_empty = self.quoted && self.previous == b'"' && !self.filled;
            self.empty_cells += u64::from(is_empty && self.dialect.delimiter.is_none());
            self.quoted = !self.quoted && opens;
        }
        let ends_cell = self.dialect.delimiter.map_or(self.filled, |delimiter| delimiter == byte);
        if ends_cell && !self.quoted {
            self.empty_cells += u64::from(self.row_is_filled && !self.filled && !self.in_comment);
            (self.cell, self.filled) = (self.cell.saturating_add(1), false);
        }
        self.column += 1;
    }

    /// Ends the token, and returns whether anything is left of it.
    fn finish(&mut self, cut: bool) -> bool {
        if std::mem::take(&mut self.opens_comment) && !FAILED_CELLS.contains(&&self.token.text[..])
        {
            self.token.text.clear();
            self.in_comment = true;
        }
        if std::mem::take(&mut self.untidy) {
            self.token.tidy(self.dialect.comma);
        }
        self.token.cut = cut;
        self.filled |= !self.token.text.is_empty();
        self.row_is_filled |= self.filled;
        !self.token.text.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::properties())]

        #[test]
        fn tokens_do_not_depend_on_the_buffer(text in "([0-9]{0,300}|[-a.,;\"'#/ \r\n\u{a0}]){0,40}", size in 1..9usize) {
            let dialect = Dialect::new(Comma::Decimal, Some(b';'));
            let mut small = Lexer::new(std::io::BufReader::with_capacity(size, text.as_bytes()), dialect);
            for token in Lexer::all(text.as_bytes(), dialect) {
                prop_assert!(small.advance()?);
                prop_assert_eq!(format!("{:?}", small.token()), format!("{token:?}"));
            }
            prop_assert!(!small.advance()?);
        }
    }
}
