//! The lines above the values: titles, the names of columns, and dieharder's header.

use super::columns::{self, Column};
use super::lexer::{Comma, Dialect, Lexer, Token};
use super::{lines, number};

/// The most rows of titles and headers.
pub(super) const HEADER_ROWS: usize = 32;

pub(super) type Row<'t> = &'t [Token];

/// The number of cells up to the last that is not empty.
pub(super) fn width(row: Row<'_>) -> usize {
    row.last().map_or(0, |token| token.cell + 1)
}

/// The cells of a row that are not empty.
pub(super) fn cells(row: Row<'_>) -> impl Iterator<Item = Row<'_>> {
    row.chunk_by(|a, b| a.cell == b.cell)
}

/// The start of a row or cell, for a message.
pub(super) fn spelled(row: Row<'_>) -> String {
    let words: Vec<_> =
        row.iter().take(60).map(|token| String::from_utf8_lossy(&token.text)).collect();
    words.join(" ").chars().take(60).collect()
}

/// The comments above the first row, each as a row of its own. NumPy writes its header as one.
pub(super) fn comments(head: &[u8], dialect: Dialect) -> Vec<Vec<Token>> {
    let is_mark = |byte: &u8| b"#%/".contains(byte);
    let comments = lines(head).take(HEADER_ROWS).take_while(|line| is_mark(&line[0]));
    let row = |line: &[u8]| {
        let text = &line[line.iter().take_while(|byte| is_mark(byte)).count()..];
        // A label such as `columns:` may come first, and any punctuation may part the names.
        let text = text.rsplit(|&byte| byte == b':').next().unwrap_or(text);
        let delimiter = dialect.delimiter.filter(|delimiter| text.contains(delimiter));
        Lexer::all(text, Dialect::new(Comma::Separates, delimiter))
            .take(1 << 14)
            .collect::<Vec<_>>()
    };
    let is_names = |row: &Vec<Token>| {
        let is_name =
            |token: &Token| !token.text.contains(&b'=') && number::float(&token.text).is_none();
        !row.is_empty() && cells(row).all(|cell| is_name(&cell[0]))
    };
    comments.map(row).filter(is_names).collect()
}

/// Whether the first row is a header of numbers: those that pandas gives to columns, the number of
/// values, or integers above fractions. Only its difference from the `columns` below shows that.
pub(super) fn is_numeric_header(rows: &[Row<'_>], columns: &[Column<'_>]) -> bool {
    let [row, next, ..] = *rows else { return false };
    let integer = |text: &[u8]| str::from_utf8(text).ok()?.parse::<u64>().ok();
    let Some(numbers) = row.iter().map(|token| integer(&token.text)).collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    let below = |token: &Token| columns.get(token.cell).map_or(&[][..], Column::cells);
    let counts = numbers[0] < 2.min(row.len() as u64)
        && numbers.is_sorted_by(|&a, &b| a.checked_add(1) == Some(b));
    if width(row) != columns.len() {
        // A printed frame has no name above its index.
        return counts && width(row) + 1 == columns.len() && columns[0].rises();
    } else if below(&row[0]).len() < 16 {
        // A counter would go on in the next row.
        let goes_on = integer(&next[0].text) == numbers[row.len() - 1].checked_add(1);
        return counts && row.len() >= 16 && !goes_on;
    }
    let are_fractions = |token: &Token| below(token).iter().all(|cell| cell.contains(&b'.'));
    let is_total = numbers == [rows.len() as u64 - 1]
        && below(&row[0]).iter().all(|cell| cell.len() < row[0].text.len());
    let is_index =
        columns[row[0].cell].rises() && integer(&next[0].text) == numbers[0].checked_add(1);
    let is_new =
        |token: &Token| below(token).len() >= 64 && !below(token).contains(&&token.text[..]);
    let stands_out =
        row[0].cell > next[0].cell || !is_index && (row.len() >= 8 || row.iter().any(is_new));
    row.iter().all(are_fractions) || is_total || counts && stands_out
}

/// How many columns lie to the left of those that a header names, if that is clear. R writes no
/// name above the names of its rows, which are `quoted` unless it is told otherwise.
pub(super) fn offset(
    header: Row<'_>,
    columns: &[Column<'_>],
    quoted: bool,
    has_delimiters: bool,
) -> Option<usize> {
    if width(header) + 1 != columns.len() {
        return (has_delimiters || width(header) == columns.len()).then_some(0);
    }
    let (first, second) = (&columns[0], &columns[1]);
    let are_distinct = first.variety() == first.cells().len();
    let could_be_names = !first.is_numeric() || first.rises();
    // A first name such as `id` fits the first column, unless it fits the second too.
    let is_taken = columns::is_name_of_books(&spelled(&header[..1]))
        && second.is_numeric()
        && !second.has_pattern();
    if first.is_numeric() && quoted && are_distinct || could_be_names && !is_taken {
        Some(1)
    } else {
        // Or else the last column has remarks, and no name.
        let has_remarks = columns.last().is_some_and(|last| !last.is_numeric());
        (has_delimiters && has_remarks).then_some(0)
    }
}

/// The `type` and the `numbit` that a header in dieharder's form declares.
pub(super) fn dieharder(header: &[Row<'_>]) -> Option<(u8, Option<u32>)> {
    let field = |key: &str| {
        let value = |row: &Row<'_>| {
            let line = spelled(row).to_lowercase().replace(' ', "");
            Some(line.strip_prefix(key)?.strip_prefix(':')?.to_owned())
        };
        header.iter().find_map(value)
    };
    let bits = field("numbit").and_then(|bits| bits.parse().ok());
    match field("type")?.as_bytes() {
        &[letter] if b"diuxobefg".contains(&letter) => {
            Some((letter, bits.filter(|bits| (1..=64).contains(bits))))
        }
        _ => None,
    }
}
