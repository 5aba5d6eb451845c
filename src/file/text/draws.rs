//! Rows that are each a draw of several different numbers, as a lottery's are.

use super::header::{Row, cells};
use super::lexer::{SAMPLE, Token};
use super::number;
use crate::Error;
use crate::file::account::Account;
use crate::file::scale::RULED_OUT;
use crate::file::stream::Stream;
use std::io::{BufRead, Read};

/// A longer line is no draw, and is passed on in pieces.
const LONGEST_LINE: u64 = 1 << 16;
/// The digits of a year, with which no draw starts.
const YEAR: usize = 4;

/// What the rows of some columns look like, if not like independent values.
pub(super) struct Draws {
    size: usize,
    /// Whether the numbers of each row are sorted, as those of no stream are.
    are_evident: bool,
}

impl Draws {
    /// The draws in `rows`, if each has equally many different integers in the `columns`.
    pub(super) fn of(rows: &[Row<'_>], columns: Option<&[usize]>) -> Option<Self> {
        let is_read =
            |token: &&Token| columns.is_none_or(|all| all.binary_search(&token.cell).is_ok());
        let numbers = |row: &Row<'_>| {
            let numbers = row.iter().filter(is_read).map(|token| number::integer(&token.text, 10));
            numbers.collect::<Option<Vec<_>>>()
        };
        let several = |row| numbers(row).filter(|numbers| numbers.len() > 1);
        let first = rows.iter().take(SAMPLE / rows.first()?.len());
        Self::of_numbers(first.map(several).collect::<Option<_>>()?)
    }

    /// The same for rows of numbers.
    pub(super) fn of_numbers(mut draws: Vec<Vec<i128>>) -> Option<Self> {
        let size = draws.first()?.len();
        let all = draws.concat();
        let span = (*all.iter().max()? as f64 - *all.iter().min()? as f64) + 1.0;
        // A counter that is wrapped into rows rises through them all, or up to its period.
        let falls = all.windows(2).filter(|pair| pair[0] > pair[1]).count();
        let are_sorted = 4 * falls >= draws.len() && draws.iter().all(|draw| draw.is_sorted());
        draws.iter_mut().for_each(|draw| draw.sort_unstable());
        let is_subset = |draw: &Vec<i128>| draw.len() == size && draw.is_sorted_by(|a, b| a < b);
        let varies = draws.iter().any(|draw| *draw != draws[0]);
        if size < 2 || !varies || !draws.iter().all(is_subset) {
            return None;
        }
        let ruled_out = |chance: f64| chance.powf(draws.len() as f64) < RULED_OUT;
        let sorted: f64 = (1..=size).map(|place| 1.0 / place as f64).product();
        let different: f64 = (0..size).map(|earlier| 1.0 - earlier as f64 / span).product();
        let are_evident = are_sorted && ruled_out(sorted);
        (are_evident || ruled_out(different)).then_some(Self { size, are_evident })
    }

    /// The longest run of adjacent `columns` that evidently holds draws, and their numbers from 1.
    pub(super) fn among(rows: &[Row<'_>], columns: &[usize]) -> Option<(Self, [usize; 2])> {
        // A table may have a few other numbers, such as a bonus, at either side.
        let runs = (0..3).flat_map(|start| (0..3).map(move |cut| (start, cut)));
        let found = runs.filter_map(|(start, cut)| {
            let run = columns.get(start..columns.len().checked_sub(cut)?)?;
            let ends = [run.first()? + 1, run.last()? + 1];
            let draws = Self::of(rows, Some(run)).filter(|draws| draws.are_evident)?;
            (ends[1] - ends[0] + 1 == run.len()).then_some((draws, ends))
        });
        found.max_by_key(|(draws, _)| draws.size)
    }

    /// Stops at rows that are evidently draws, and leaves a hint about any others.
    pub(super) fn ask(&self, account: &mut Account) -> Result<(), Error> {
        if self.are_evident {
            return Err(Error::invalid_input(self.advice("")));
        }
        account.note(self.advice(""));
        Ok(())
    }

    /// The question or the hint for such rows. `others` are further options to give.
    pub(super) fn advice(&self, others: &str) -> String {
        let (size, kind) = (self.size, if self.are_evident { "sorted" } else { "different" });
        format!(
            "each row has {size} {kind} numbers: if it is one draw, as of a lottery, give \
             `--subset {size}{others}`"
        )
    }
}

/// The only column whose cells hold `size` tokens each, in most rows.
pub(super) fn column_of(rows: &[Row<'_>], size: usize) -> Option<usize> {
    let is_draw = |cell: &Row<'_>| {
        cell.len() == size && cell.iter().all(|token| number::is_number(&token.text, false))
    };
    let mut found: Vec<usize> =
        rows.iter().flat_map(|row| cells(row)).filter(is_draw).map(|cell| cell[0].cell).collect();
    found.sort_unstable();
    let mut usual = found.chunk_by(|a, b| a == b).filter(|same| 2 * same.len() > rows.len());
    usual.next().filter(|_| usual.next().is_none()).map(|same| same[0])
}

/// Whether a column labels several rows, with a date or a weekday: none of its cells is all numbers.
pub(super) fn is_label(rows: &[Row<'_>], column: usize, hexadecimal: bool) -> bool {
    let is_number = |token: &Token| number::is_number(&token.text, hexadecimal);
    let mut all = rows.iter().filter_map(|row| cells(row).find(|cell| cell[0].cell == column));
    rows.len() > 1 && all.all(|cell| !cell.iter().all(is_number))
}

/// Checks that the values come `size` to a row, so that a missing one does not shift all others.
/// One to a row, or all in one, are a list that says nothing of where a draw ends.
pub(super) struct RowCheck {
    size: usize,
    /// The current row and its values so far, and the number in the first row once that has ended.
    row: u64,
    count: usize,
    first: Option<usize>,
}

impl RowCheck {
    pub(super) fn new(size: usize) -> Self {
        Self { size, row: 0, count: 0, first: None }
    }

    /// Counts a value in a row.
    pub(super) fn add(&mut self, row: u64) -> Result<(), Error> {
        if row != self.row && self.count > 0 {
            let expected = if *self.first.get_or_insert(self.count) == 1 { 1 } else { self.size };
            if self.count != expected {
                return Err(Error::invalid_input(format!(
                    "row {} has {} numbers, and `--subset` asks for {}: `--column` picks the \
                     columns of a draw, as `FIRST-LAST` or as names with commas between",
                    self.row, self.count, self.size
                )));
            }
            self.count = 0;
        }
        (self.row, self.count) = (row, self.count + 1);
        Ok(())
    }
}

/// The text with blanks for the hyphens in each draw of `size` numbers, such as `06-36-42`.
pub(super) fn without_hyphens(input: Stream<'_>, size: usize) -> Stream<'_> {
    let (length, mut reader) = (input.length(), input.into_buffered());
    let step = move |out: &mut Vec<u8>| {
        let read = reader.by_ref().take(LONGEST_LINE).read_until(b'\n', out);
        for run in out.split_mut(|&byte| !byte.is_ascii_digit() && byte != b'-') {
            let numbers = || run.split(|&byte| byte == b'-');
            let is_date = size == 3 && numbers().any(|number| number.len() == YEAR);
            if numbers().count() == size && !numbers().any(<[u8]>::is_empty) && !is_date {
                run.iter_mut().filter(|byte| **byte == b'-').for_each(|byte| *byte = b' ');
            }
        }
        Ok(read? > 0)
    };
    Stream::from_steps(step).of_length(length)
}
