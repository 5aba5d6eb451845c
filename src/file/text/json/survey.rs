//! The fields that the head of JSON shows, and which of them hold the values.

use super::scanner::{DEEPEST, Level, Scanner};
use crate::Error;
use crate::file::stream::GLANCE;
use crate::file::text::columns::{self, Choice, Column};
use crate::file::text::draws::Draws;
use crate::file::text::lexer::SAMPLE;
use crate::file::text::number;
use std::collections::HashMap;

/// A bracket with more members than this is a list, and a field with fewer values is a remark.
pub(super) const FEW: usize = 16;
/// The most fields in the head.
const MOST_FIELDS: usize = 4096;

pub(super) fn is_empty(text: &[u8], is_string: bool) -> bool {
    text.is_empty() || !is_string && matches!(text, b"null" | b"None")
}

/// Writes the path of a scalar. `lists` says at which depths there are long brackets.
pub(super) fn write_path(levels: &[Level], lists: &[bool; DEEPEST], path: &mut String) {
    path.clear();
    let mut has_rows = false;
    for (level, &is_list) in levels.iter().zip(lists) {
        let counts_rows = match &level.key {
            Some(key) => is_list && key.first().is_some_and(u8::is_ascii_digit),
            None => is_list || !has_rows,
        };
        has_rows |= counts_rows;
        if !counts_rows {
            path.extend((!path.is_empty()).then_some('.'));
            match &level.key {
                Some(key) => path.push_str(&String::from_utf8_lossy(key)),
                None => path.push_str(&level.count.to_string()),
            }
        }
    }
}

/// Whether a path is the one that a user gave, or has that as a step.
pub(super) fn is_within(path: &str, given: &str) -> bool {
    path == given || path.split('.').any(|step| columns::is_same_name(step, given))
}

pub(super) fn doubt(names: impl Iterator<Item = String>) -> Error {
    let names: Vec<String> = names.take(16).map(|name| format!("`{name}`")).collect();
    Error::invalid_input(format!(
        "several fields of this JSON could hold the values: choose one of {} with `--column`, or \
         give `--subset K` if K of them are one draw",
        names.join(", ")
    ))
}

pub(super) struct Field {
    pub(super) path: String,
    /// Its first values.
    cells: Vec<Vec<u8>>,
    /// Whether its last step is a key, and not a place in an array.
    has_name: bool,
}

/// What the head shows.
pub(super) struct Survey {
    pub(super) lists: [bool; DEEPEST],
    pub(super) fields: Vec<Field>,
    /// Whether the head ends within the one object that it starts with.
    pub(super) may_have_more: bool,
}

impl Survey {
    pub(super) fn of(head: &[u8], is_whole: bool) -> Result<Self, Error> {
        // A head that is not the whole is cut short. The run meets any real fault itself.
        let scan = |visit: &mut dyn FnMut(&Scanner<&[u8]>)| {
            let mut scanner = Scanner::new(head);
            loop {
                match scanner.advance() {
                    Ok(true) => visit(&scanner),
                    Err(error) if is_whole => return Err(error),
                    _ => return Ok(()),
                }
            }
        };
        let (mut lists, mut members, mut may_have_more) = ([false; DEEPEST], 0, !is_whole);
        scan(&mut |scanner| {
            lists
                .iter_mut()
                .zip(&scanner.levels)
                .for_each(|(is_list, level)| *is_list |= level.count > FEW);
            let outermost = scanner.levels.first().filter(|level| level.key.is_some());
            may_have_more &= outermost.is_some_and(|level| level.count >= members);
            members = outermost.map_or(0, |level| level.count);
        })?;
        let (mut fields, mut places, mut path) =
            (Vec::<Field>::new(), HashMap::new(), String::new());
        scan(&mut |scanner| {
            write_path(&scanner.levels, &lists, &mut path);
            if !places.contains_key(&path) && fields.len() <= MOST_FIELDS {
                let is_place = scanner.levels.last().is_some_and(|level| {
                    level.key.is_none() && path.rsplit('.').next() == Some(&level.count.to_string())
                });
                places.insert(path.clone(), fields.len());
                fields.push(Field { path: path.clone(), cells: Vec::new(), has_name: !is_place });
            }
            let cells = places.get(&path).map(|&place| &mut fields[place].cells);
            if let Some(cells) = cells
                .filter(|cells| cells.len() < SAMPLE && !is_empty(&scanner.text, scanner.is_string))
            {
                cells.push(scanner.text.clone());
            }
        })?;
        if fields.len() > MOST_FIELDS {
            return Err(Error::invalid_input(format!(
                "the JSON has more than {MOST_FIELDS} fields, the limit"
            )));
        }
        Ok(Self { lists, fields, may_have_more })
    }

    /// The draws of several numbers that the first brackets seem to hold in some fields.
    pub(super) fn draws(&self, head: &[u8], paths: &[String]) -> Option<Draws> {
        let (mut scanner, mut path, mut numbers) = (Scanner::new(head), String::new(), Vec::new());
        for _ in 0..SAMPLE {
            if scanner.advance() != Ok(true) {
                break;
            }
            write_path(&scanner.levels, &self.lists, &mut path);
            if paths.contains(&path) {
                numbers.push((scanner.bracket(), number::integer(&scanner.text, 10)?));
            }
        }
        let brackets = numbers.chunk_by(|a, b| a.0 == b.0);
        let mut draws: Vec<Vec<i128>> =
            brackets.map(|all| all.iter().map(|x| x.1).collect()).collect();
        // The last may be cut short.
        draws.pop();
        Draws::of_numbers(draws)
    }

    /// The first values of some fields, each on a line.
    pub(super) fn start_of(&self, paths: &[String]) -> Vec<u8> {
        let fields = self.fields.iter().filter(|field| paths.contains(&field.path));
        let cells = fields.flat_map(|field| &field.cells);
        cells.flat_map(|cell| cell.iter().chain(b"\n")).take(GLANCE).copied().collect()
    }

    /// The names in the field `columns`, which pandas may write for the places in `data`.
    fn column_names(&self) -> impl Iterator<Item = (String, String)> {
        let names = self
            .fields
            .iter()
            .filter(|field| field.path == "columns")
            .flat_map(|field| &field.cells);
        names
            .zip(1..)
            .map(|(name, place)| (format!("data.{place}"), String::from_utf8_lossy(name).into()))
    }

    pub(super) fn name(&self, path: &str) -> String {
        self.column_names()
            .find(|named| named.0 == path)
            .map_or_else(|| path.into(), |named| named.1)
    }

    /// Some fields as the columns of a table, with none for those that are mere remarks.
    fn columns(&self, is_wanted: impl Fn(&Field) -> bool) -> Vec<Column<'_>> {
        let wanted = || self.fields.iter().filter(|field| is_wanted(field));
        let least = wanted().map(|field| field.cells.len()).max().unwrap_or(0).min(FEW);
        let columns = self.fields.iter().map(|field| {
            let is_column = is_wanted(field) && field.cells.len() >= least;
            let cells = field.cells.iter().filter(|_| is_column).map(Vec::as_slice).collect();
            let name =
                Some(self.name(&field.path)).filter(|name| field.has_name || *name != field.path);
            Column::new(cells, None).named(name)
        });
        columns.collect()
    }

    /// The paths of the values among some fields.
    fn choose_among(&self, columns: &[Column<'_>]) -> Result<Vec<String>, Error> {
        let path = |index: usize| self.fields[index].path.clone();
        let used = (0..columns.len()).filter(|&index| !columns[index].cells().is_empty());
        match columns::choose(columns) {
            Choice::Everything => Ok(used.map(path).collect()),
            Choice::One(index) => Ok(vec![path(index)]),
            Choice::Doubt(indices) => {
                Err(doubt(indices.into_iter().map(|index| self.name(&path(index)))))
            }
        }
    }

    pub(super) fn choose(&self) -> Result<Vec<String>, Error> {
        let columns = self.columns(|_| true);
        let is_likely = |column: &Column<'_>| column.cells().len() >= FEW && !column.keeps_books();
        if self.may_have_more && !columns.iter().any(is_likely) {
            let reason =
                "this JSON does not start with its values: name their field with `--column`";
            return Err(Error::invalid_input(reason));
        }
        let empty = self.fields.iter().find(|field| field.cells.is_empty());
        if let Some(empty) = empty.filter(|_| columns::only_keep_books(&columns)) {
            return Err(columns::empty_beside_books(&self.name(&empty.path)));
        }
        self.choose_among(&columns)
    }

    /// The paths of the field that a user gave. There are none if it may lie beyond the head.
    pub(super) fn find(&self, given: &str) -> Result<Vec<String>, Error> {
        let named = self.column_names().find(|named| columns::is_same_name(&named.1, given));
        let exact =
            self.fields.iter().find(|field| field.path == given).map(|field| field.path.clone());
        let within = self.columns(|field| is_within(&field.path, given));
        if let Some(path) = named.map(|named| named.0).or(exact) {
            Ok(vec![path])
        } else if within.iter().any(|column| !column.cells().is_empty()) {
            self.choose_among(&within)
        } else if given == "all" {
            let candidates = columns::candidates(&self.columns(|_| true));
            Ok(candidates.into_iter().map(|index| self.fields[index].path.clone()).collect())
        } else if self.may_have_more {
            Ok(Vec::new())
        } else {
            let choices = self.fields.iter().take(32).map(|field| self.name(&field.path)).collect();
            Err(Error::UnknownName { name: given.into(), choices })
        }
    }
}
