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

/// One column of a table.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WholeColumn {
    pub(crate) name: Option<String>,
    /// A value for each row, which is NaN if it is missing. A column of words has none.
    pub(crate) numbers: Option<Vec<f64>>,
}

/// The cells of a column so far.
#[derive(Debug, Default)]
struct Cells {
    numbers: Vec<f64>,
    words: usize,
    first_word: Option<Error>,
}

impl Cells {
    fn push(&mut self, text: &[u8], fault: impl FnOnce(&str) -> Error) {
        let value = value(text);
        self.numbers.push(value.unwrap_or(f64::NAN));
        if value.is_none() {
            self.words += 1;
            self.first_word.get_or_insert_with(|| fault("is not a number"));
        }
    }

    /// A few words among numbers are a fault.
    fn finish(self, name: Option<String>) -> Result<WholeColumn, Error> {
        let numbers = self.numbers.iter().filter(|x| !x.is_nan()).count();
        match self.first_word {
            Some(fault) if numbers >= self.words => Err(fault),
            Some(_) => Ok(WholeColumn { name, numbers: None }),
            None if numbers == 0 && name.is_none() => Ok(WholeColumn { name, numbers: None }),
            None => Ok(WholeColumn { name, numbers: Some(self.numbers) }),
        }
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
    let comments = header::comments(head, dialect);
    let (names, header) = Table::new(&first, &comments, dialect, options).names_and_header();

    let mut columns: Vec<Cells> = names.iter().map(|_| Cells::default()).collect();
    let (mut lexer, mut row) = (Lexer::new(text, dialect), Vec::<Token>::new());
    loop {
        let has_more = lexer.advance()?;
        lexer.accept();
        if row.first().is_some_and(|first| !has_more || first.row != lexer.token().row) {
            if !is_repeat(&row) && !header.iter().any(|line| are_alike(line, &row)) {
                add_row(&mut columns, &row, dialect)?;
            }
            row.clear();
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
