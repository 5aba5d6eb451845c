//! The tokens of a text that should be values: those after the header, in the chosen columns.

use super::draws::RowCheck;
use super::layout::Layout;
use super::lexer::{Lexer, Token};
use crate::Error;
use crate::source::Skipped;
use std::io::BufRead;
use std::rc::Rc;

pub(super) struct Cells<R> {
    lexer: Lexer<R>,
    header_end: u64,
    /// In rising order, or `None` for all.
    columns: Option<Vec<usize>>,
    /// Without delimiters, an empty cell cannot be told from its neighbours.
    has_delimiters: bool,
    skipped: Rc<Skipped>,
    /// The row of the last token, or 0, and the chosen columns in which it has had none yet.
    row: u64,
    missing: usize,
    /// The last cell of this row that had a value, and whether that is its second.
    cell: Option<usize>,
    repeated: bool,
    /// Set if the draws are subsets, whose values may share a cell.
    subsets: Option<RowCheck>,
}

impl Layout {
    /// The values of a text with this layout. Empty cells are counted in `skipped`.
    pub(super) fn cells<R: BufRead>(&self, reader: R, skipped: Rc<Skipped>) -> Cells<R> {
        Cells {
            lexer: Lexer::new(reader, self.dialect),
            header_end: self.header_end,
            columns: self.columns.clone(),
            has_delimiters: self.dialect.delimiter.is_some(),
            skipped,
            row: 0,
            missing: 0,
            cell: None,
            repeated: false,
            subsets: self.subset.map(RowCheck::new),
        }
    }
}

impl<R: BufRead> Cells<R> {
    pub(super) fn token(&self) -> &Token {
        self.lexer.token()
    }

    pub(super) fn skipped(&self) -> &Skipped {
        &self.skipped
    }

    /// Whether the token shares its cell with an earlier one, as only those of a subset may.
    pub(super) fn is_repeated(&self) -> bool {
        self.repeated && self.subsets.is_none()
    }

    /// As [`Lexer::is_last`].
    pub(super) fn is_last(&mut self) -> Result<bool, Error> {
        self.lexer.is_last()
    }

    /// As [`Lexer::plain_integers`], where every token from here on is a value.
    #[inline]
    pub(super) fn plain_integers(&mut self, take: impl FnMut(i128) -> bool) -> Result<(), Error> {
        if self.columns.is_none() && self.row > 0 && self.subsets.is_none() {
            self.lexer.plain_integers(take)
        } else {
            Ok(())
        }
    }

    /// Moves to the next token, and returns whether there is one.
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        loop {
            let more = self.lexer.advance()?;
            let (empty, token) = (self.lexer.take_empty_cells(), self.lexer.token());
            let (row, cell) = (token.row, token.cell);
            if more && row <= self.header_end {
                continue;
            }
            let is_chosen = match &self.columns {
                None => {
                    self.skipped.count_cells(if self.row > 0 { empty } else { 0 });
                    self.row = row;
                    true
                }
                Some(columns) => {
                    if !more || row != self.row {
                        if self.missing > 0 && !self.has_delimiters {
                            let (row, number) =
                                (self.row, columns[columns.len() - self.missing] + 1);
                            let reason = format!("line {row} has no value in column {number}");
                            return Err(Error::invalid_input(reason));
                        }
                        self.skipped.count_cells(self.missing as u64);
                        (self.row, self.cell) = (row, None);
                        self.missing = if more { columns.len() } else { 0 };
                    }
                    let is_chosen = more && columns.binary_search(&cell).is_ok();
                    if is_chosen {
                        self.repeated = self.cell.replace(cell) == Some(cell);
                        self.missing -= usize::from(!self.repeated);
                    }
                    is_chosen
                }
            };
            if is_chosen || !more {
                self.lexer.accept();
                if let Some(check) = self.subsets.as_mut().filter(|_| more) {
                    check.add(row)?;
                }
                return Ok(more);
            }
        }
    }
}
