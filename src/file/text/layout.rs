//! Where the values of a text are: after which header, and in which columns.

use super::header::{self, Row, spelled};
use super::lexer::{Comma, Dialect, Lexer, Origin, SAMPLE, Token};
use super::table::Table;
use super::{commas, symbols};
use crate::Error;
use crate::file::account::Account;
use crate::file::options::FileOptions;

/// The tokens that decide the layout.
pub(super) const TOKENS: usize = 8 * SAMPLE;

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub(super) dialect: Dialect,
    /// The line of the last row of the header, or 0.
    pub(super) header_end: u64,
    /// The columns that hold the values, unless all tokens do.
    pub(super) columns: Option<Vec<usize>>,
    /// The `type` and `numbit` of dieharder's header.
    pub(super) dieharder: Option<(u8, Option<u32>)>,
    /// The values in each draw, if the draws are subsets.
    pub(super) subset: Option<usize>,
}

impl Layout {
    /// The layout of the text that starts with `head`.
    pub(super) fn of(
        head: &[u8],
        options: &FileOptions,
        origin: Origin,
        account: &mut Account,
    ) -> Result<Self, Error> {
        let is_verbatim = match origin {
            Origin::Text => symbols::have_punctuation(head, options),
            _ => origin == Origin::Strings,
        };
        let dialect = match is_verbatim {
            true => Dialect { is_verbatim, origin, ..Dialect::default() },
            false => Dialect { origin, ..commas::dialect(head, options)? },
        };
        if dialect.comma == Comma::Decimal {
            account.note("commas were read as decimal commas");
        }
        let tokens: Vec<Token> = Lexer::all(head, dialect).take(TOKENS).collect();
        let rows: Vec<Row<'_>> = tokens.chunk_by(|a, b| a.row == b.row).collect();
        if rows.is_empty() || matches!(origin, Origin::Values | Origin::Strings) {
            return Ok(Self { dialect, subset: options.subset, ..Self::default() });
        }
        let comments = header::comments(head, dialect);
        let mut table = Table::new(&rows, &comments, dialect, options);
        let columns = match (options.column.as_deref(), options.subset) {
            (given, Some(size)) => table.find_subsets(given, size),
            (Some(given), _) => table.find(given),
            (None, _) => table.choose(),
        };
        if options.column.is_none() || !columns.as_ref().is_ok_and(|found| table.fills(found)) {
            table.refuse_empty_column(head)?;
        }
        let columns = columns?;
        if options.wants_one_stream_of_decimals() {
            table.draws(columns.as_deref()).map_or(Ok(()), |draws| draws.ask(account))?;
        }
        if columns.is_none() && !options.is_plain && options.subset.is_none() {
            table.ask_of_first_line(options)?;
        }
        match columns.as_deref() {
            Some([]) => {
                return Err(Error::invalid_input("this table has row names, but no values"));
            }
            Some(&[column]) => account.enter(format!("column {}", table.title(column))),
            Some(columns) => account.enter(format!("{} columns, row by row", columns.len())),
            None => {}
        }
        let header = table.header(columns.as_ref().map(|columns| columns[0]));
        let dieharder = header::dieharder(header);
        account.note_all(header.last().map(|last| match dieharder {
            Some(_) => "the header is dieharder's".into(),
            None => format!("skipped a header, to line {}: `{}`", last[0].row, spelled(last)),
        }));
        let header_end = header.last().map_or(0, |last| last[0].row);
        Ok(Self { dialect, header_end, columns, dieharder, subset: options.subset })
    }
}
