//! NumPy's `.npy` files: a header that gives the type and the shape, and then raw words.
//!
//! An array with columns is spelled out as a table, so that one rule picks the column of any file.

use crate::file::FileOptions;
use crate::file::account::Account;
use crate::file::binary::{self, Kind, Word};
use crate::file::stream::Stream;
use crate::file::text::{self, Origin};
use crate::{Error, Source};
use serde::Deserialize;
use serde_json::Value;
use std::io::{Cursor, Read};

/// The most bytes in a header, and in a row of a table.
const LONGEST: usize = 1 << 16;
/// An array with more columns is a block of values, not a table.
const WIDEST: usize = 64;
/// The most bytes of a table that is stored by columns, which is turned in memory.
const MOST_TURNED: usize = 256 << 20;

#[derive(Deserialize)]
struct Header {
    descr: Value,
    fortran_order: bool,
    shape: Vec<usize>,
}

/// A part of each element: its name, its bytes, and its type if it is a number.
#[derive(Clone)]
struct Field {
    name: String,
    size: usize,
    word: Option<Word>,
}

pub(super) fn source<'a>(
    options: &FileOptions,
    mut input: Stream<'a>,
    mut account: Account,
) -> Result<Source<'a>, Error> {
    let Header { descr, fortran_order, shape } = header(&mut input)?;
    account.enter("a NumPy array");
    let element = fields(&descr).filter(|fields| fields.iter().any(|field| field.word.is_some()));
    let element = element.ok_or_else(|| {
        Error::invalid_input(format!("this NumPy array holds no numbers: its type is {descr}"))
    })?;
    let size: usize = element.iter().map(|field| field.size).sum();
    let length = shape.iter().try_fold(size, |length, &count| length.checked_mul(count));
    let length = length.ok_or_else(|| malformed("its shape is too large"))?;
    let data = exactly(input, length as u64)?;
    let (is_record, width) = (descr.is_array(), shape.last().copied().filter(|_| shape.len() == 2));
    let is_table = |width: usize| {
        options.column.is_some() || (2..=WIDEST).contains(&width) && shape[0] > width
    };
    match (element[0].word, width) {
        _ if is_record => table(options, element, data, account),
        (_, Some(width @ 1..)) if is_table(width) => {
            if width > LONGEST / size {
                return Err(malformed("its rows are too long for `--column`"));
            }
            let data = if fortran_order { turned(data, length, size, width)? } else { data };
            table(options, vec![element; width].concat(), data, account)
        }
        _ if options.column.as_ref().is_some_and(|column| column != "1" && column != "all") => {
            Err(Error::invalid_parameter("column", "this NumPy array has no columns"))
        }
        _ if options.word().is_some() => {
            binary::source(&in_order_of(&element, options), data, account)
        }
        (Some(word), _) => binary::typed(options, word, data, account),
        (None, _) => Err(malformed("it has no type")),
    }
}

fn malformed(reason: impl std::fmt::Display) -> Error {
    Error::invalid_input(format!("this NumPy array cannot be read: {reason}"))
}

/// The options, with the byte order that the header gives.
fn in_order_of(element: &[Field], options: &FileOptions) -> FileOptions {
    let is_big = element[0].word.is_some_and(|word| word.big_endian);
    if is_big { options.clone().big_endian() } else { options.clone() }
}

/// Reads the header, which is a Python literal and differs from JSON in its punctuation only.
fn header(input: &mut Stream<'_>) -> Result<Header, Error> {
    let (start, length) = match *input.head() {
        [_, _, _, _, _, _, 1, _, a, b, ..] => (10, u16::from_le_bytes([a, b]).into()),
        [_, _, _, _, _, _, 2 | 3, _, a, b, c, d, ..] => {
            (12, u32::from_le_bytes([a, b, c, d]) as usize)
        }
        _ => return Err(malformed("its version is unknown")),
    };
    if length > LONGEST {
        return Err(malformed(format!("its header is longer than {LONGEST} bytes, the limit")));
    }
    input.peek(start + length)?;
    let literal =
        input.head().get(start..start + length).ok_or_else(|| malformed("it is cut short"))?;
    let pairs = [
        ("'", "\""),
        ("(", "["),
        (")", "]"),
        (",]", "]"),
        (", }", "}"),
        (": True", ": true"),
        (": False", ": false"),
    ];
    let json =
        pairs.iter().fold(String::from_utf8_lossy(literal).into_owned(), |text, (python, json)| {
            text.replace(python, json)
        });
    input.skip(start + length);
    serde_json::from_str(&json).map_err(malformed)
}

/// The parts of an element of a type such as `"<f8"`, or `[["id", "<i8"], ["x", "<f8"]]`.
fn fields(descr: &Value) -> Option<Vec<Field>> {
    let Some(parts) = descr.as_array() else { return simple("", descr.as_str()?) };
    let part = |part: &Value| match part.as_array()?.as_slice() {
        [name, code] => simple(name.as_str()?, code.as_str()?),
        _ => None,
    };
    let fields = parts.iter().map(part).collect::<Option<Vec<_>>>()?.concat();
    (fields.iter().map(|field| field.size).sum::<usize>() <= LONGEST).then_some(fields)
}

/// The parts of a type of one byte order, one letter and one size. A complex number has two.
fn simple(name: &str, code: &str) -> Option<Vec<Field>> {
    let (order, letter) = (code.get(..1)?, code.get(1..2)?);
    let size = usize::from(code[2..].split('[').next()?.parse::<u16>().ok()?);
    let (kind, size, count) = match (letter, size) {
        ("b" | "u", 1 | 2 | 4 | 8) => (Some(Kind::Unsigned), size, 1),
        ("i", 1 | 2 | 4 | 8) => (Some(Kind::Signed), size, 1),
        ("f", 2 | 4 | 8 | 16) => (Some(Kind::Float), size, 1),
        ("c", 8 | 16 | 32) => (Some(Kind::Float), size / 2, 2),
        ("U", _) => (None, 4 * size, 1),
        _ => (None, size, 1),
    };
    let word = kind.map(|kind| Word::new(kind, size, order == ">"));
    Some(vec![Field { name: name.into(), size, word }; count])
}

/// The data of an array, which must be as long as its header says.
fn exactly(input: Stream<'_>, length: u64) -> Result<Stream<'_>, Error> {
    let cut = move || malformed(format!("it is cut short of its {length} bytes"));
    match input.length() {
        Some(found) if found < length => return Err(cut()),
        Some(found) if found > length => {
            return Err(malformed("more follows it: save one array a file"));
        }
        _ => {}
    }
    let mut reader = input.into_reader().take(length);
    let step = move |out: &mut Vec<u8>| match reader.by_ref().take(1 << 16).read_to_end(out)? {
        0 if reader.limit() > 0 => Err(cut()),
        count => Ok(count > 0),
    };
    Ok(Stream::from_steps(step).of_length(Some(length)))
}

/// The rows of a table that is stored column by column.
fn turned(data: Stream<'_>, length: usize, size: usize, width: usize) -> Result<Stream<'_>, Error> {
    if length > MOST_TURNED {
        return Err(malformed(format!(
            "a table in Fortran order may have {} MiB at most: save `numpy.ascontiguousarray` of it",
            MOST_TURNED >> 20
        )));
    }
    let mut columns = Vec::with_capacity(length);
    data.into_reader().read_to_end(&mut columns)?;
    let mut starts = (0..length / width).step_by(size);
    Ok(Stream::from_steps(move |out| {
        let Some(start) = starts.next() else { return Ok(false) };
        (start..length).step_by(length / width).for_each(|at| out.extend(&columns[at..at + size]));
        Ok(true)
    }))
}

/// The source of the table whose rows have these fields.
fn table<'a>(
    options: &FileOptions,
    fields: Vec<Field>,
    data: Stream<'a>,
    account: Account,
) -> Result<Source<'a>, Error> {
    let numbers = || fields.iter().filter(|field| field.word.is_some());
    let names: Vec<String> = numbers().map(|field| format!("\"{}\"", field.name)).collect();
    let has_names = numbers().any(|field| !field.name.is_empty());
    let header = if has_names { names.join("\t") + "\n" } else { String::new() };
    let (mut reader, mut row) = (data.into_buffered(), Vec::new());
    let size: usize = fields.iter().map(|field| field.size).sum();
    let rows = Stream::from_steps(move |out| {
        row.clear();
        if reader.by_ref().take(size as u64).read_to_end(&mut row)? < size {
            return Ok(false);
        }
        let mut rest = &row[..];
        for field in &fields {
            let bytes = rest.split_off(..field.size).unwrap_or_default();
            field
                .word
                .iter()
                .for_each(|word| out.extend(word.spelled(bytes).bytes().chain([b'\t'])));
        }
        out.pop();
        out.push(b'\n');
        Ok(true)
    });
    let text = Stream::new(Cursor::new(header).chain(rows.into_reader()), None);
    text::rows(
        &FileOptions {
            format: options.format.filter(|_| options.word().is_none()),
            ..options.clone()
        },
        text,
        Origin::Rows,
        account,
    )
}
