//! What R and Python print around their values: `[17]`, `array(…, dtype=uint8)` and the like.
//!
//! It is overwritten with blanks, so that every value keeps its line and column.

use super::lines;
use crate::file::GLANCE;
use crate::file::stream::Stream;
use std::io::{BufRead, Read};

/// A longer line is rewritten in pieces, each of which ends with a comma.
const PIECE: u64 = 1 << 16;

/// The starts of calls that wrap values.
const CALLS: [&str; 7] = ["UUID(", "array(", "matrix(", "tensor(", "np.float", "np.int", "np.uint"];
/// The starts of lines that hold no values: prompts, the footers of R and pandas, and the lines
/// around `xxd -i` and PEM.
const ASIDES: [&str; 11] = [
    "> ",
    ">>> ",
    "In [",
    "[ reached",
    "Levels:",
    "Name:",
    "Length:",
    "dtype:",
    "unsigned ",
    "-----BEGIN ",
    "-----END ",
];
/// The arguments that follow the values of a call.
const KEYWORDS: [&str; 4] = ["dtype", "shape", "device", "requires_grad"];

/// Whether a text was printed by a console.
pub(super) fn is_printout(head: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&head[..head.len().min(GLANCE)]);
    let is_r = |line: &str| {
        let line = &line.as_bytes()[margin(line.as_bytes())..];
        let index = index(line).filter(|&length| !line[length..].trim_ascii().is_empty());
        line.starts_with(b"c(")
            || index.is_some_and(|length| {
                line[length] == b' ' && line.starts_with(b"[1") && !line[length..].contains(&b']')
            })
    };
    let has_footer =
        lines(head).last().is_some_and(|line| line.windows(7).any(|part| part == b"dtype: "));
    CALLS.iter().chain(&["<- c(", "unsigned char ", "-----BEGIN "]).any(|call| start.contains(call))
        || start.lines().any(is_r)
        || has_footer
}

/// The text with blanks for all that the console added.
pub(super) fn blanked(input: Stream<'_>) -> Stream<'_> {
    let length = input.length();
    let (mut reader, mut starts_line) = (input.into_buffered(), true);
    let step = move |out: &mut Vec<u8>| {
        let mut read = reader.by_ref().take(PIECE).read_until(b'\n', out);
        if read.is_ok() && !out.ends_with(b"\n") {
            read = reader.by_ref().take(PIECE).read_until(b',', out);
        }
        if std::mem::replace(&mut starts_line, out.ends_with(b"\n")) {
            blank_start(out);
        }
        blank_words(out);
        Ok(read.map(|_| !out.is_empty())?)
    };
    Stream::from_steps(step).of_length(length)
}

/// The length of the blanks and marks that notebooks put before each line of output.
fn margin(line: &[u8]) -> usize {
    let mark = match line {
        [b'#', b'#' | b'>', b' ', ..] => 2,
        [b'O', b'u', b't', b'[', ..] => {
            line.iter().position(|&byte| byte == b':').map_or(0, |at| at + 1)
        }
        _ => 0,
    };
    line.len() - line[mark..].trim_ascii_start().len()
}

/// The length of the index of R's that starts a text: `[7]`, `[7,]` or `[,7]`.
fn index(text: &[u8]) -> Option<usize> {
    let inner = text.strip_prefix(b"[")?;
    let inner = &inner[..inner.iter().take(16).position(|&byte| byte == b']')?];
    let digits = inner.strip_prefix(b",").or(inner.strip_suffix(b",")).unwrap_or(inner);
    (!digits.is_empty() && digits.iter().all(u8::is_ascii_digit)).then_some(inner.len() + 2)
}

fn blank(text: &mut [u8]) {
    text.iter_mut().filter(|byte| !byte.is_ascii_whitespace()).for_each(|byte| *byte = b' ');
}

fn blank_start(line: &mut [u8]) {
    let mut end = margin(line);
    if ASIDES.iter().any(|aside| line[end..].starts_with(aside.as_bytes())) && !line.contains(&b'{')
    {
        end = line.len();
    }
    while let Some(length) = index(&line[end..])
        .filter(|&length| line.get(end + length).is_none_or(u8::is_ascii_whitespace))
    {
        end = line.len() - line[end + length..].trim_ascii_start().len();
    }
    blank(&mut line[..end]);
}

/// Blanks the names of calls and of variables, keyword arguments, and the `L` of R's integers.
fn blank_words(text: &mut [u8]) {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"._".contains(byte);
    let mut start = 0;
    while start < text.len() {
        let length = text[start..].iter().take_while(|byte| is_part(byte)).count();
        let (word, rest) = text[start..].split_at(length);
        let is_keyword = KEYWORDS.iter().any(|keyword| keyword.as_bytes() == word);
        let blanks = match (word, rest) {
            ([b'a'..=b'z', ..] | b"UUID", [b'(', ..]) => 0..length,
            (_, [b' ', b'<', b'-', ..]) => 0..length + 3,
            (_, [b'=', b'(', ..]) if is_keyword => {
                0..length
                    + rest.iter().position(|&byte| byte == b')').map_or(rest.len(), |at| at + 1)
            }
            (_, [b'=', ..]) if is_keyword => {
                0..length + rest.iter().position(|byte| b",)".contains(byte)).unwrap_or(rest.len())
            }
            ([b'0'..=b'9', .., b'L'], _) => length - 1..length,
            _ => length..length,
        };
        blank(&mut text[start..][blanks.clone()]);
        start += blanks.end.max(1);
    }
}
