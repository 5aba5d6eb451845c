//! Every cell of a table, with each row kept together.

use super::header::{self, HEADER_ROWS, Row};
use super::layout::TOKENS;
use super::lexer::{Dialect, Lexer, Origin, Token};
use super::table::Table;
use super::{commas, console, json, number};
use crate::error::Error;
use crate::file::options::FileOptions;
use crate::file::stream::{HEAD, Stream};
use std::io::Read;

/// From twice this size on, a double rounds integers.
const LONG: f64 = (1u64 << 52) as f64;

/// One column of a table.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WholeColumn {
    pub(crate) name: Option<String>,
    /// A value for each row, which is NaN if it is missing. A column of words has none.
    pub(crate) numbers: Option<Vec<f64>>,
    /// The exact values of the integers beyond [`LONG`], in order.
    pub(crate) long_integers: Vec<i128>,
}

/// The cells of a column so far.
#[derive(Debug, Default)]
struct Cells {
    numbers: Vec<f64>,
    long_integers: Vec<i128>,
    words: usize,
    first_word: Option<Error>,
}

impl Cells {
    fn push(&mut self, text: &[u8], fault: impl FnOnce(&str) -> Error) {
        let value = value(text);
        self.numbers.push(value.unwrap_or(f64::NAN));
        if value.is_some_and(|x| x.abs() >= LONG) {
            self.long_integers.extend(number::integer(text, 10));
        }
        if value.is_none() {
            self.words += 1;
            self.first_word.get_or_insert_with(|| fault("is not a number"));
        }
    }

    /// A few words among numbers are a fault.
    fn finish(self, name: Option<String>) -> Result<WholeColumn, Error> {
        let numbers = self.numbers.iter().filter(|x| !x.is_nan()).count();
        let numbers = match self.first_word {
            Some(fault) if numbers >= self.words => return Err(fault),
            Some(_) => None,
            None if numbers == 0 && name.is_none() => None,
            None => Some(self.numbers),
        };
        Ok(WholeColumn { name, numbers, long_integers: self.long_integers })
    }
}

/// What a cell is worth, unless it is a word.
fn value(text: &[u8]) -> Option<f64> {
    number::float(text).or_else(|| match &text.to_ascii_lowercase()[..] {
        b"" | b"na" | b"n/a" | b"#n/a" | b"null" | b"none" => Some(f64::NAN),
        b"true" | b"t" => Some(1.0),
        b"false" | b"f" => Some(0.0),
        _ => None,
    })
}

/// The columns of a text in UTF-8, unless it is a console's printout of a list.
pub(crate) fn whole_text(
    options: &FileOptions,
    input: Stream<'_>,
) -> Result<Option<Vec<WholeColumn>>, Error> {
    let text = contents(input)?;
    let head = &text[..text.len().min(HEAD)];
    if json::starts(head) {
        fields(&text).map(Some)
    } else if console::is_printout(head) {
        Ok(None)
    } else {
        rows(options, &text, Origin::Text).map(Some)
    }
}

/// The columns of the table that a sheet or an array was spelled out as.
pub(crate) fn whole_sheet(
    options: &FileOptions,
    table: Stream<'_>,
) -> Result<Vec<WholeColumn>, Error> {
    rows(options, &contents(table)?, Origin::Rows)
}

fn contents(input: Stream<'_>) -> Result<Vec<u8>, Error> {
    let mut text = Vec::new();
    input.into_reader().read_to_end(&mut text)?;
    Ok(text)
}

fn fields(text: &[u8]) -> Result<Vec<WholeColumn>, Error> {
    let column = |(name, texts): json::WholeField| {
        let mut cells = Cells::default();
        for (text, row) in texts.iter().zip(1..) {
            cells.push(text, |fault| {
                Error::invalid_input(format!("value {row} of `{name}` {fault}"))
            });
        }
        cells.finish(Some(name).filter(|name| !name.bytes().all(|byte| byte.is_ascii_digit())))
    };
    json::whole_fields(text)?.into_iter().map(column).collect()
}

fn rows(options: &FileOptions, text: &[u8], origin: Origin) -> Result<Vec<WholeColumn>, Error> {
    let head = &text[..text.len().min(HEAD)];
    let dialect = Dialect { origin, ..commas::dialect(head, options)? };
    let tokens: Vec<Token> = Lexer::all(head, dialect).take(TOKENS).collect();
    let mut first: Vec<Row<'_>> = tokens.chunk_by(|a, b| a.row == b.row).collect();
    // Files that were joined end to end repeat their header, perhaps above every row.
    let is_wordy = |row: &&Row<'_>| row.iter().all(|token| number::float(&token.text).is_none());
    let titles: Vec<Row<'_>> =
        first.iter().take(HEADER_ROWS).take_while(is_wordy).copied().collect();
    let is_repeat = |row: Row<'_>| {
        titles.iter().any(|title| title[0].row < row[0].row && are_alike(title, row))
            && row.iter().any(|token| value(&token.text).is_none())
    };
    first.retain(|row| !is_repeat(row));
    if first.is_empty() {
        return Ok(Vec::new());
    }
    let filled: Vec<Vec<Token>> =
        first.iter().enumerate().map(|(index, row)| filled(row, index == 0)).collect();
    let first: Vec<Row<'_>> = filled.iter().map(Vec::as_slice).collect();
    let comments = header::comments(head, dialect);
    let (names, header) = Table::new(&first, &comments, dialect, options).names_and_header();
    let header_end = header.last().map_or(0, |row| row[0].row);
    // A blank line is the empty cell of a lone column, unless the text is double-spaced.
    let blanks_count = names.len() == 1
        && first[header.len()..].windows(2).any(|pair| pair[0][0].row + 1 == pair[1][0].row);

    let mut columns: Vec<Cells> = names.iter().map(|_| Cells::default()).collect();
    let (mut lexer, mut row) = (Lexer::new(text, dialect), Vec::<Token>::new());
    let mut lines = all_lines(text).zip(1..).peekable();
    loop {
        let has_more = lexer.advance()?;
        lexer.accept();
        let last_line = row.last().map_or(0, |token| token.line);
        if row.first().is_some_and(|first| !has_more || first.row != lexer.token().row) {
            let is_header = row[0].row <= header_end || header.iter().any(|h| are_alike(h, &row));
            if !is_header && !is_repeat(&row) {
                add_row(&mut columns, &row, dialect)?;
            }
            row.clear();
        }
        // Rows of empty cells have no tokens, so they are sought between those that have.
        let next_row = if has_more { lexer.token().row } else { u64::MAX };
        while let Some((line, place)) = lines.next_if(|&(_, place)| place < next_row) {
            let is_inside = has_more && !columns[0].numbers.is_empty();
            let is_run = is_empty_row(line, dialect)
                || blanks_count && is_inside && line.trim_ascii().is_empty();
            if is_run && place > last_line.max(header_end) {
                columns.iter_mut().for_each(|column| column.numbers.push(f64::NAN));
            }
        }
        if !has_more {
            return columns
                .into_iter()
                .zip(names)
                .map(|(cells, name)| cells.finish(name))
                .collect();
        }
        row.push(lexer.token().clone());
    }
}

/// A row with a number for each missing value, so that its column is seen to hold numbers. Among
/// the words of the first row, `Na` or `none` is a name.
fn filled(row: Row<'_>, is_first: bool) -> Vec<Token> {
    let mut row = row.to_vec();
    if !is_first || row.iter().all(|token| value(&token.text).is_some()) {
        let missing = row.iter_mut().filter(|token| value(&token.text).is_some_and(f64::is_nan));
        missing.for_each(|token| token.text = b"0.5".into());
    }
    row
}

/// Every line, as the lexer counts them.
fn all_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b'\n')
        .flat_map(|line| line.strip_suffix(b"\r").unwrap_or(line).split(|&byte| byte == b'\r'))
}

/// Whether a line has cells, and nothing in them.
fn is_empty_row(line: &[u8], dialect: Dialect) -> bool {
    let tabs_part = dialect.delimiter.is_none_or(|delimiter| delimiter == b'\t');
    line.iter().all(|byte| b",;|\"\t ".contains(byte))
        && line.iter().any(|&byte| byte != b' ' && (tabs_part || byte != b'\t'))
        && line.iter().filter(|&&byte| byte == b'"').count() % 2 == 0
}

fn are_alike(first: Row<'_>, second: Row<'_>) -> bool {
    first.iter().map(|token| &token.text).eq(second.iter().map(|token| &token.text))
}

fn add_row(columns: &mut [Cells], row: Row<'_>, dialect: Dialect) -> Result<(), Error> {
    // Without delimiters, an empty cell cannot be told from its neighbours.
    let (width, count) = (header::width(row), columns.len());
    if width > count || width < count && dialect.delimiter.is_none() {
        return Err(
            row[0].error(&format!("starts a row of {width} cells, where others have {count}"))
        );
    }
    let mut cells = header::cells(row).peekable();
    for (place, column) in columns.iter_mut().enumerate() {
        match cells.next_if(|cell| cell[0].cell == place) {
            Some([token]) => column.push(&token.text, |fault| token.error(fault)),
            Some(cell) => {
                column.push(header::spelled(cell).as_bytes(), |fault| cell[0].error(fault))
            }
            None => column.numbers.push(f64::NAN),
        }
    }
    Ok(())
}
