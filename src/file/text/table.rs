//! The first rows of a text, seen as a table with a header and columns.

use super::columns::{self, Choice, Column};
use super::draws::{self, Draws};
use super::header::{self, HEADER_ROWS, Row, cells, spelled, width};
use super::lexer::{Comma, Dialect, Lexer, SAMPLE, Token};
use super::number;
use crate::Error;
use crate::file::format::FileFormat;
use crate::file::options::FileOptions;
use crate::file::scale::Range;
use crate::file::word::Word;

/// The most columns in a table.
const WIDEST: usize = 1 << 14;

pub(super) struct Table<'t> {
    rows: &'t [Row<'t>],
    comments: &'t [Vec<Token>],
    /// The rows that are surely neither header nor cut short.
    body: &'t [Row<'t>],
    has_delimiters: bool,
    /// As many as most rows have, and all their cells as one.
    columns: Vec<Column<'t>>,
    list: Column<'t>,
    /// The rows up to the one that names the columns, and whether that leaves out the first.
    named_in: usize,
    has_row_names: bool,
    has_sought_names: bool,
}

impl<'t> Table<'t> {
    pub(super) fn new(
        rows: &'t [Row<'t>],
        comments: &'t [Vec<Token>],
        dialect: Dialect,
        options: &FileOptions,
    ) -> Self {
        let body = &rows[(rows.len() / 3).clamp(1, HEADER_ROWS).min(rows.len() - 1)..];
        let body = if body.len() > 4 { &body[..body.len() - 1] } else { body };
        let has_delimiters = dialect.delimiter.is_some();
        let mut widths: Vec<usize> = body.iter().map(|row| width(row).min(WIDEST)).collect();
        widths.sort_unstable();
        // Delimited rows may end in empty cells.
        let count = widths[if has_delimiters { widths.len() * 9 / 10 } else { widths.len() / 2 }];
        let mut texts = vec![Vec::new(); count];
        for cell in body.iter().flat_map(|row| cells(row)) {
            texts
                .get_mut(cell[0].cell)
                .into_iter()
                .for_each(|column| column.push(&cell[0].text[..]));
        }
        let is_stated = options.format.is_some() && Word::stated(options).is_none();
        let hexadecimal = is_stated.then_some(options.format == Some(FileFormat::Hex));
        let column = |texts| Column::new(texts, hexadecimal);
        let all = body.iter().copied().flatten().take(SAMPLE).map(|token| &token.text[..]);
        let (columns, list) = (texts.into_iter().map(column).collect(), column(all.collect()));
        Self {
            rows,
            comments,
            body,
            has_delimiters,
            columns,
            list,
            named_in: 0,
            has_row_names: false,
            has_sought_names: false,
        }
    }

    /// Whether a leading row has a word above a column that holds no such thing.
    fn has_words(&self, index: usize) -> bool {
        let (row, is_short) = (self.rows[index], width(self.rows[index]) < self.columns.len());
        let is_foreign = |token: &Token, cell: usize| {
            let column = self.columns.get(cell).filter(|column| !column.cells().is_empty());
            column.unwrap_or(&self.list).is_foreign(&token.text)
        };
        let is_word = |t: &Token| is_foreign(t, t.cell) || is_short && is_foreign(t, t.cell + 1);
        let is_data = index > 0 && !is_short && self.starts_with_number(row);
        !is_data && cells(row).any(|cell| is_word(&cell[0]))
    }

    fn starts_with_number(&self, row: Row<'_>) -> bool {
        row[0].cell == 0 && self.columns[0].is_numeric() && number::is_number(&row[0].text, false)
    }

    /// Names the columns by the leading row or comment that fits them best, if any does.
    fn find_names(&mut self) {
        if std::mem::replace(&mut self.has_sought_names, true) {
            return;
        }
        let most = HEADER_ROWS.min(self.rows.len() - 1);
        let wordy = (0..most).take_while(|&index| self.has_words(index)).count();
        let has_names = self.rows[..wordy].iter().any(|row| width(row) == self.columns.len());
        let is_numeric = wordy < most
            && !has_names
            && header::is_numeric_header(&self.rows[wordy..], &self.columns);
        let rows = self.rows[..wordy + usize::from(is_numeric)].iter().copied().zip(1..);
        let all = rows.chain(self.comments.iter().rev().map(|comment| (&comment[..], 0)));
        let shortfall = |row: Row<'_>| self.columns.len().saturating_sub(width(row));
        // A comment counts only if it fits exactly, and a title has fewer cells than a header.
        let fits = |&(row, index): &(Row<'_>, usize)| {
            let is_exact = width(row) == self.columns.len();
            shortfall(row) < 2 && (index > 0 || is_exact) && self.offset(row).is_some()
        };
        if let Some((row, index)) = all.filter(fits).min_by_key(|&(row, _)| shortfall(row)) {
            self.name_by(row, index);
        }
    }

    fn offset(&self, header: Row<'_>) -> Option<usize> {
        let quoted = self.body.iter().all(|row| row[0].quoted);
        header::offset(header, &self.columns, quoted, self.has_delimiters)
    }

    /// Takes the names of a header that is the `index`-th row from 1, or a comment.
    fn name_by(&mut self, header: Row<'_>, index: usize) {
        let offset = self.offset(header).unwrap_or(0);
        let count = self.columns.len().max(width(header).min(WIDEST));
        self.columns.resize_with(count, Column::default);
        self.columns.iter_mut().for_each(|column| column.name = None);
        for cell in cells(header) {
            let column = self.columns.get_mut(cell[0].cell + offset);
            column.into_iter().for_each(|column| column.name = Some(spelled(cell)));
        }
        (self.named_in, self.has_row_names) =
            (index, offset > 0 || header[0].cell > self.body[0][0].cell);
        if self.has_row_names {
            self.columns[0] = Column::default();
        }
    }

    /// The columns to read if the user has not said, or `None` for all tokens.
    pub(super) fn choose(&mut self) -> Result<Option<Vec<usize>>, Error> {
        self.find_names();
        let full = self.body.iter().filter(|row| width(row) == self.columns.len()).count();
        let is_headed = self.named_in > 0 && self.has_delimiters || self.has_row_names;
        let is_cut = self.body.iter().any(|row| row[0].cut);
        let is_indexed = self.columns[0].is_numeric() && self.columns[0].keeps_books();
        if (10 * full < 9 * self.body.len() || is_cut) && !is_headed && !is_indexed {
            return Ok(None);
        }
        match columns::choose(&self.columns) {
            Choice::Everything if self.has_row_names => Ok(Some((1..self.columns.len()).collect())),
            Choice::Everything => Ok(None),
            Choice::One(column) => Ok(Some(vec![column])),
            Choice::Doubt(columns) => {
                let titles: Vec<String> = columns.iter().take(16).map(|&c| self.title(c)).collect();
                let rivals: Vec<&Column<'_>> = columns.iter().map(|&c| &self.columns[c]).collect();
                let or_all = match columns::are_alike(&rivals) {
                    true => ", or give `--column all` if together they are one stream, row by row",
                    false => "",
                };
                let or_draws = Draws::among(self.body, &columns).map(|(draws, [first, last])| {
                    format!(". But {}", draws.advice(&format!(" --column {first}-{last}")))
                });
                let others = or_draws.unwrap_or(or_all.into());
                Err(Error::invalid_input(format!(
                    "this table begins `{}`: choose one of the columns {} with `--column`{others}",
                    spelled(self.rows[0]),
                    titles.join(", ")
                )))
            }
        }
    }

    /// The draws of several numbers that some columns seem to hold, or all if `None`.
    pub(super) fn draws(&self, columns: Option<&[usize]>) -> Option<Draws> {
        Draws::of(self.body, columns)
    }

    /// The columns that hold draws of `size` numbers, or `None` for all tokens. The user may have
    /// `given` several, as in `2-6` or `a,b,c`.
    pub(super) fn find_subsets(
        &mut self,
        given: Option<&str>,
        size: usize,
    ) -> Result<Option<Vec<usize>>, Error> {
        let Some(given) = given.filter(|&given| given != "all") else {
            let all = self.find("all")?;
            let all = self.without_labels(all.as_deref()).or(all);
            let shared = draws::column_of(self.body, size).filter(|_| size > 1);
            return Ok(shared.map(|column| vec![column]).or(all));
        };
        let number = |text: &str| text.parse::<usize>().ok().filter(|&number| number <= WIDEST);
        let span =
            given.split_once('-').and_then(|(first, last)| Some(number(first)?..=number(last)?));
        self.find_names();
        let parts: Vec<String> = match span {
            _ if self.named(given).is_some() => vec![given.into()],
            Some(span) if !span.is_empty() => {
                span.map(|number| format!("number:{number}")).collect()
            }
            _ => given.split(',').map(|part| part.trim().into()).collect(),
        };
        let mut columns = Vec::new();
        for part in parts {
            columns.extend(self.find(&part)?.into_iter().flatten());
        }
        columns.sort_unstable();
        columns.dedup();
        Ok(Some(columns))
    }

    /// Those of some columns, or of all if `None`, that hold numbers, if only a part of them does.
    fn without_labels(&self, columns: Option<&[usize]>) -> Option<Vec<usize>> {
        let all = columns.map_or_else(|| (0..self.columns.len()).collect(), <[usize]>::to_vec);
        let (labels, numbers): (Vec<usize>, Vec<usize>) = all
            .into_iter()
            .partition(|&c| draws::is_label(self.body, c, self.columns[c].hexadecimal));
        (!labels.is_empty() && !numbers.is_empty()).then_some(numbers)
    }

    /// Whether the first rows have a cell in some of these columns, or in any if `None`.
    pub(super) fn fills(&self, columns: &Option<Vec<usize>>) -> bool {
        let is_filled = |&column: &usize| !self.columns[column].cells().is_empty();
        columns.as_ref().is_none_or(|columns| columns.iter().any(is_filled))
    }

    /// Refuses a table whose values are missing: its header names a column with no cells, and all
    /// others keep the books. Such rows may show no delimiter, so the header is split at each.
    pub(super) fn refuse_empty_column(&self, head: &[u8]) -> Result<(), Error> {
        let most = HEADER_ROWS.min(self.rows.len() - 1);
        let header = (0..most).take_while(|&index| self.has_words(index)).last();
        let Some(header) = header.filter(|_| columns::only_keep_books(&self.columns)) else {
            return Ok(());
        };
        let (row, first) = (self.rows[header][0].row, usize::from(self.has_row_names));
        for delimiter in *b"\t;,|" {
            let tokens = Lexer::all(head, Dialect::new(Comma::Separates, Some(delimiter)));
            let names: Vec<Token> =
                tokens.skip_while(|t| t.row < row).take_while(|t| t.row == row).collect();
            let is_empty = |name: &Row<'_>| {
                let column = self.columns.get(name[0].cell.max(first));
                column.is_none_or(|column| column.cells().is_empty())
            };
            if let Some(name) = cells(&names).find(is_empty).filter(|_| width(&names) > 1) {
                return Err(columns::empty_beside_books(&spelled(name)));
            }
        }
        Ok(())
    }

    /// Asks about a lone number above a list that it far exceeds. It may be a year or a seed.
    pub(super) fn ask_of_first_line(&self, options: &FileOptions) -> Result<(), Error> {
        let ([first], [column], 0) = (self.rows[0], &self.columns[..], self.named_in) else {
            return Ok(());
        };
        let is_stated = |value| Range::stated(options, false).and_then(|range| range.draw(value));
        let value = number::integer(&first.text, 10).filter(|&value| is_stated(value).is_none());
        if value.is_some_and(|value| column.is_dwarfed_by(value as f64)) {
            let name = spelled(self.rows[0]);
            return Err(first.error(&format!(
                "is far above the values after it: give `--column name:{name}` if it is a header, \
                 or a `--range` that holds it"
            )));
        }
        Ok(())
    }

    /// The columns that the user has given, or `None` for all tokens.
    pub(super) fn find(&mut self, given: &str) -> Result<Option<Vec<usize>>, Error> {
        self.find_names();
        let (name, number) = match given.split_once(':') {
            Some(("name", name)) => (Some(name), None),
            Some(("number", number)) => (None, number.parse::<usize>().ok()),
            _ => (Some(given), given.parse().ok()),
        };
        let numbered = number.and_then(|n| n.checked_sub(1)).filter(|&n| n < self.columns.len());
        let column = match (name.and_then(|name| self.named(name)), numbered) {
            (Some(named), Some(numbered)) if named != numbered => {
                return Err(Error::invalid_input(format!(
                    "column {} of this table is named `{given}`: give `--column name:{given}` for \
                     that, or `--column number:{given}` to count from 1",
                    named + 1
                )));
            }
            (None, Some(0)) if self.has_row_names => {
                let reason =
                    "column 1 holds the names of the rows: give a name, or count from there";
                return Err(Error::invalid_parameter("column", reason));
            }
            (Some(column), _) | (_, Some(column)) => column,
            _ if given == "all" => {
                let columns = columns::candidates(&self.columns);
                return Ok(Some(columns).filter(|columns| columns.len() < self.columns.len()));
            }
            _ => self.search(name.unwrap_or(given), number)?,
        };
        Ok(Some(vec![column]))
    }

    fn named(&self, given: &str) -> Option<usize> {
        let by = |test: &dyn Fn(&str) -> bool| {
            self.columns.iter().position(|column| column.name.as_deref().is_some_and(test))
        };
        by(&|name| name == given).or_else(|| by(&|name| columns::is_same_name(name, given)))
    }

    /// The column with a name that the likeliest header lacks, or that is a `number` beyond all.
    fn search(&mut self, name: &str, number: Option<usize>) -> Result<usize, Error> {
        let most = if number.is_some() { 1 } else { HEADER_ROWS };
        let rows = self.rows.iter().copied().take(most).zip(1..);
        let all: Vec<_> =
            rows.chain(self.comments.iter().map(|comment| (&comment[..], 0))).collect();
        let holds =
            |row: Row<'_>| cells(row).any(|cell| columns::is_same_name(&spelled(cell), name));
        let widest = |rows: &mut dyn DoubleEndedIterator<Item = &(Row<'t>, usize)>| {
            rows.rev().max_by_key(|(row, _)| cells(row).count()).copied()
        };
        match (widest(&mut all.iter().filter(|(row, _)| holds(row))), number) {
            (Some((row, index)), _)
                if self.offset(row).is_some()
                    && (index > 0 || width(row) >= self.columns.len()) =>
            {
                self.name_by(row, index);
            }
            (Some((row, _)), _) => {
                return Err(Error::invalid_input(format!(
                    "the header `{}` has {} cells and the rows have {}, so it is not clear which \
                     is `{name}`: give `--column` as a number from 1",
                    spelled(row),
                    width(row),
                    self.columns.len()
                )));
            }
            (None, Some(_)) => {
                let reason = format!(
                    "columns are numbered from 1, and this table has {}",
                    self.columns.len()
                );
                return Err(Error::invalid_parameter("column", reason));
            }
            (None, None) => {}
        }
        self.named(name).ok_or_else(|| {
            let names = self.columns.iter().filter_map(|column| column.name.clone());
            let mut choices: Vec<String> = names.take(32).collect();
            if choices.is_empty() {
                choices.extend((1..=self.columns.len().min(32)).map(|number| number.to_string()));
            }
            Error::UnknownName { name: name.into(), choices }
        })
    }

    /// The name of every column, and the rows above the values. The names of rows are called `row`.
    pub(super) fn names_and_header(mut self) -> (Vec<Option<String>>, &'t [Row<'t>]) {
        self.find_names();
        let header = self.header(self.columns.iter().position(Column::is_numeric));
        let mut names: Vec<_> = self.columns.into_iter().map(|column| column.name).collect();
        if self.has_row_names {
            names[0] = Some("row".into());
        }
        (names, header)
    }

    /// A column's number from 1, with its name.
    pub(super) fn title(&self, column: usize) -> String {
        let name = self.columns[column].name.as_ref().map(|name| format!(" (`{name}`)"));
        format!("{}{}", column + 1, name.unwrap_or_default())
    }

    /// The rows above the values, which are in a column or anywhere.
    pub(super) fn header(&self, column: Option<usize>) -> &'t [Row<'t>] {
        let is_header = |row: &Row<'_>| match column {
            Some(_) if row[0].row > 1 && self.starts_with_number(row) => false,
            Some(column) => {
                let cell = cells(row).find(|cell| cell[0].cell == column);
                let is_word = |token: &Token| self.columns[column].is_foreign(&token.text);
                cell.map_or(width(row) + 1 < self.columns.len() || self.named_in == 0, |cell| {
                    cell.iter().any(is_word)
                })
            }
            None => {
                let is_number =
                    |token: &&Token| number::is_number(&token.text, self.list.hexadecimal);
                let numbers =
                    if self.list.is_numeric() { row.iter().filter(is_number).count() } else { 0 };
                2 * numbers <= row.len()
                    && row.iter().take(64).any(|token| self.list.is_foreign(&token.text))
            }
        };
        let rest = self.rows.iter().take(HEADER_ROWS).skip(self.named_in);
        let header = &self.rows[..self.named_in + rest.take_while(|row| is_header(row)).count()];
        // Words with no values after them are no header.
        let is_whole = self.named_in > 0 || header::dieharder(header).is_some();
        let has_values = self.rows.get(header.len()).is_some_and(|row| !is_header(row));
        if is_whole || has_values { header } else { &[] }
    }
}
