//! NumPy's `.npy` files: a header that gives the type and the shape, and then raw words.
//!
//! An array with columns is spelled out as a table, so that one rule picks the column of any file.

use super::contents::Contents;
use super::literal::Literal::{self, Count, List, Text, Truth, Tuple};
use crate::Error;
use crate::file::account::Account;
use crate::file::options::FileOptions;
use crate::file::stream::Stream;
use crate::file::word::{Kind, Word};
use std::io::{Cursor, Read};

/// The most bytes in a header, and in a row of a table.
const LONGEST: usize = 1 << 16;
/// The most parts of a record, and the characters that are kept of the name of each.
const MOST_FIELDS: usize = 1 << 14;
const LONGEST_NAME: usize = 60;
/// An array with more columns is a block of values, not a table.
const WIDEST: usize = 64;
/// The most bytes of a table that is stored by columns, which is turned in memory.
const MOST_TURNED: usize = 256 << 20;

struct Header {
    descr: Literal,
    fortran_order: bool,
    shape: Vec<usize>,
}

/// A part of each element: its name, its bytes, and its type if it is a number.
#[derive(Clone)]
struct Field {
    /// A path such as `point.x`. The members of an inner array are numbered from 1, as in JSON.
    name: String,
    size: usize,
    word: Option<Word>,
}

pub(super) fn open<'a>(
    options: &mut FileOptions,
    mut input: Stream<'a>,
    account: &mut Account,
) -> Result<Contents<'a>, Error> {
    let Header { descr, fortran_order, shape } = header(&mut input)?;
    account.enter("a NumPy array");
    let element = fields("", &descr).filter(|all| all.iter().any(|field| field.word.is_some()));
    let element = element.ok_or_else(|| {
        Error::invalid_input(format!(
            "this NumPy array holds no numbers, or more than {MOST_FIELDS} fields or {LONGEST} \
             bytes in a record: its type is {descr}"
        ))
    })?;
    let size: usize = element.iter().map(|field| field.size).sum();
    let length = shape.iter().try_fold(size, |length, &count| length.checked_mul(count));
    let length = length.ok_or_else(|| malformed("its shape is too large"))?;
    let data = exactly(input, length as u64)?;
    let width = shape.last().copied().filter(|_| shape.len() == 2);
    let is_table = |width: usize| {
        options.column.is_some() || (2..=WIDEST).contains(&width) && shape[0] > width
    };
    match (element[0].word, width) {
        _ if !matches!(descr, Text(_)) => Ok(table(options, element, data)),
        (_, Some(width @ 1..)) if is_table(width) => {
            if width > LONGEST / size {
                return Err(malformed("its rows are too long for `--column`"));
            }
            let data = if fortran_order { turned(data, length, size, width)? } else { data };
            Ok(table(options, vec![element; width].concat(), data))
        }
        _ if options.column.as_ref().is_some_and(|column| column != "1" && column != "all") => {
            Err(Error::invalid_parameter("column", "this NumPy array has no columns"))
        }
        (Some(word), _) if Word::stated(options).is_some() => {
            options.big_endian |= word.big_endian;
            Ok(Contents::Bytes(data))
        }
        (Some(word), _) => Ok(Contents::Words(word, data)),
        (None, _) => Err(malformed("it has no type")),
    }
}

fn malformed(reason: impl std::fmt::Display) -> Error {
    Error::invalid_input(format!("this NumPy array cannot be read: {reason}"))
}

/// Reads the header: a Python dictionary, in Latin-1 up to version 2 and in UTF-8 from version 3.
fn header(input: &mut Stream<'_>) -> Result<Header, Error> {
    let (version, start, length) = match *input.head() {
        [_, _, _, _, _, _, 1, _, a, b, ..] => (1, 10, u16::from_le_bytes([a, b]).into()),
        [_, _, _, _, _, _, version @ (2 | 3), _, a, b, c, d, ..] => {
            (version, 12, u32::from_le_bytes([a, b, c, d]) as usize)
        }
        _ => return Err(malformed("its version is unknown")),
    };
    if length > LONGEST {
        return Err(malformed(format!("its header is longer than {LONGEST} bytes, the limit")));
    }
    input.peek(start + length)?;
    let bytes =
        input.head().get(start..start + length).ok_or_else(|| malformed("it is cut short"))?;
    let text: String = match version {
        3 => String::from_utf8_lossy(bytes).into(),
        _ => bytes.iter().copied().map(char::from).collect(),
    };
    input.skip(start + length);
    let header = Literal::parse(&text).map_err(|rest| {
        malformed(format!("its header is no Python literal, at `{:.20}`", rest.trim()))
    })?;
    let shape = header.get("shape").and_then(dimensions);
    match (header.get("descr"), header.get("fortran_order"), shape) {
        (Some(descr), Some(&Truth(fortran_order)), Some(shape)) => {
            Ok(Header { descr: descr.clone(), fortran_order, shape })
        }
        _ => Err(malformed("its header lacks a valid `descr`, `fortran_order` or `shape`")),
    }
}

/// The lengths in a shape, which may be a single one.
fn dimensions(shape: &Literal) -> Option<Vec<usize>> {
    let length = |item: &Literal| if let Count(count) = item { Some(*count) } else { None };
    match shape {
        Tuple(items) | List(items) => items.iter().map(length).collect(),
        single => length(single).map(|count| vec![count]),
    }
}

/// The parts of an element of a type such as `'<f8'`, `('<f8', (3,))`, or
/// `[('id', '<i8'), ('x', '<f8', (3,))]`.
fn fields(name: &str, descr: &Literal) -> Option<Vec<Field>> {
    match descr {
        Text(code) => simple(name, code),
        Tuple(pair) => match &pair[..] {
            [descr, shape] => repeated(name, descr, shape),
            _ => None,
        },
        List(parts) => joined(parts.iter().map(|part| {
            let (Tuple(part) | List(part)) = part else { return None };
            // A name may come second in a pair, after a title.
            let own = match part.first()? {
                Tuple(pair) => pair.last()?,
                own => own,
            };
            match (own, &part[1..]) {
                (Text(own), [descr]) => fields(&path(name, own), descr),
                (Text(own), [descr, shape]) => repeated(&path(name, own), descr, shape),
                _ => None,
            }
        })),
        _ => None,
    }
}

/// The parts of an array within an element.
fn repeated(name: &str, descr: &Literal, shape: &Literal) -> Option<Vec<Field>> {
    let count = dimensions(shape)?.into_iter().try_fold(1, usize::checked_mul)?;
    let member = fields("", descr).filter(|_| count <= MOST_FIELDS)?;
    joined((1..=count).take_while(|_| !member.is_empty()).map(|place| {
        let name = if count == 1 { name.into() } else { path(name, &place.to_string()) };
        let named = |field: &Field| Field { name: path(&name, &field.name), ..*field };
        Some(member.iter().map(named).collect())
    }))
}

/// All the fields of some parts, unless they are more than a record may have.
fn joined(parts: impl Iterator<Item = Option<Vec<Field>>>) -> Option<Vec<Field>> {
    let (mut all, mut size) = (Vec::new(), 0);
    for part in parts {
        for field in part? {
            size += field.size;
            all.push(field);
        }
        if all.len() > MOST_FIELDS || size > LONGEST {
            return None;
        }
    }
    Some(all)
}

fn path(outer: &str, inner: &str) -> String {
    let between = if outer.is_empty() || inner.is_empty() { "" } else { "." };
    [outer, between, inner].into_iter().flat_map(str::chars).take(LONGEST_NAME).collect()
}

/// The parts of a type of one byte order, one letter and one size. A complex number has two.
fn simple(name: &str, code: &str) -> Option<Vec<Field>> {
    let is_big_endian = code.starts_with('>');
    let (letter, size) = match code.strip_prefix(['<', '>', '=', '|']).unwrap_or(code) {
        "?" => ("b", "1"),
        code => code.split_at_checked(1)?,
    };
    let size = usize::from(size.split('[').next()?.parse::<u16>().ok()?);
    let (kind, size, count) = match (letter, size) {
        ("b" | "u", 1 | 2 | 4 | 8) => (Some(Kind::Unsigned), size, 1),
        ("i", 1 | 2 | 4 | 8) => (Some(Kind::Signed), size, 1),
        ("f", 2 | 4 | 8 | 16) => (Some(Kind::Float), size, 1),
        ("c", 8 | 16 | 32) => (Some(Kind::Float), size / 2, 2),
        ("U", _) => (None, 4 * size, 1),
        // Objects are saved as a pickle.
        ("O", _) => return None,
        _ => (None, size, 1),
    };
    let word = kind.map(|kind| Word::new(kind, size, is_big_endian));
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

/// The table whose rows have these fields.
fn table<'a>(options: &mut FileOptions, mut fields: Vec<Field>, data: Stream<'a>) -> Contents<'a> {
    options.format = options.format.filter(|_| Word::stated(options).is_none());
    // The name of an inner array or record stands for all of its members.
    let is_within = |field: &Field, outer: &str| {
        field.name.strip_prefix(outer).is_some_and(|rest| rest.starts_with('.'))
    };
    let is_outer = |given: &mut String| {
        let mut numbers = fields.iter().filter(|field| field.word.is_some());
        numbers.clone().any(|field| is_within(field, given))
            && numbers.all(|field| field.name != *given)
    };
    if let Some(outer) = options.column.take_if(is_outer) {
        fields.iter_mut().filter(|field| !is_within(field, &outer)).for_each(|f| f.word = None);
        options.column = Some("all".into());
    }
    let numbers = || fields.iter().filter(|field| field.word.is_some());
    let quoted =
        |field: &Field| format!("\"{}\"", field.name.replace(['"', '\t', '\n', '\r'], " "));
    let names: Vec<String> = numbers().map(quoted).collect();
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
    Contents::Table(Stream::new(Cursor::new(header).chain(rows.into_reader()), None))
}
