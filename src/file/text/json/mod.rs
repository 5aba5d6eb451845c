//! JSON and JSON Lines, as a table whose columns are its *fields*.
//!
//! A field is a path of keys, such as `result.data`, with every step left out that only counts the
//! rows. So records, an object of arrays, and each of pandas's orientations all have the same
//! fields. The members of a short inner array are fields too, numbered from 1.

mod scanner;

use super::SAMPLE;
use super::columns::{self, Choice, Column};
use crate::Error;
use crate::file::FileOptions;
use crate::file::account::Account;
use crate::file::stream::Stream;
use scanner::{DEEPEST, Level, Scanner};
use std::collections::HashMap;

/// A bracket with more members than this is a list, and a field with fewer values is a remark.
const FEW: usize = 16;
/// The most fields in the head.
const MOST_FIELDS: usize = 4096;

/// Whether a text starts with an object, or with an array of objects or arrays.
pub(super) fn starts(head: &[u8]) -> bool {
    let mut marks = head.iter().filter(|byte| !byte.is_ascii_whitespace());
    match (marks.next(), marks.next()) {
        (Some(b'{'), _) => marks.take(256).any(|&byte| byte == b':'),
        (Some(b'['), Some(second)) => b"[{(".contains(second),
        _ => false,
    }
}

/// The values of the field that the options name, or of the only likely one, each on a line.
pub(super) fn values<'a>(
    options: &FileOptions,
    input: Stream<'a>,
    account: &mut Account,
) -> Result<Stream<'a>, Error> {
    let survey = Survey::of(input.head(), input.is_whole() && !input.is_cut())?;
    let given = options.column.as_deref().map(|given| given.strip_prefix("name:").unwrap_or(given));
    let mut chosen = match given {
        Some(given) => survey.find(given)?,
        None => survey.choose()?,
    };
    account.enter(match (&chosen[..], given) {
        ([path], _) if !path.is_empty() => format!("the field `{}` of JSON", survey.name(path)),
        ([], Some(given)) => format!("the field `{given}` of JSON"),
        _ => "JSON".into(),
    });
    // What lies beyond the head can still be the field that was named, or a rival to the chosen.
    let sought = given.filter(|_| chosen.is_empty()).map(String::from);
    let (is_open, mut rivals) = (given.is_none() && survey.may_have_more, 0);
    let known: Vec<String> = survey.fields.into_iter().map(|field| field.path).collect();
    let (lists, skipped) = (survey.lists, account.skipped.clone());
    let (mut scanner, mut path) = (Scanner::new(input.into_buffered()), String::new());
    Ok(Stream::from_steps(move |out| {
        while scanner.advance()? {
            write_path(&scanner.levels, &lists, &mut path);
            if !chosen.contains(&path) {
                let is_sought = sought.as_ref().is_some_and(|given| is_within(&path, given));
                rivals += usize::from(is_open && !known.contains(&path));
                if is_sought && !chosen.is_empty() || rivals > FEW {
                    return Err(doubt(chosen.iter().chain([&path]).cloned()));
                } else if !is_sought {
                    continue;
                }
                chosen.push(path.clone());
            }
            if is_empty(&scanner.text, scanner.is_string) {
                skipped.count_cells(1);
                continue;
            }
            scanner.accept();
            let quote = if scanner.is_string { &b"\""[..] } else { b"" };
            let text = scanner
                .text
                .iter()
                .map(|&byte| if b"\"\n\r".contains(&byte) { b' ' } else { byte });
            out.extend(quote.iter().copied().chain(text).chain(quote.iter().copied()));
            out.push(b'\n');
            return Ok(true);
        }
        match &sought {
            Some(name) if chosen.is_empty() => {
                Err(Error::UnknownName { name: name.clone(), choices: known.clone() })
            }
            _ => Ok(false),
        }
    }))
}

fn is_empty(text: &[u8], is_string: bool) -> bool {
    text.is_empty() || !is_string && matches!(text, b"null" | b"None")
}

/// Writes the path of a scalar. `lists` says at which depths there are long brackets.
fn write_path(levels: &[Level], lists: &[bool; DEEPEST], path: &mut String) {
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
fn is_within(path: &str, given: &str) -> bool {
    path == given || path.split('.').any(|step| columns::is_same_name(step, given))
}

fn doubt(names: impl Iterator<Item = String>) -> Error {
    let names: Vec<String> = names.take(16).map(|name| format!("`{name}`")).collect();
    Error::invalid_input(format!(
        "several fields of this JSON could hold the values: choose one of {} with `--column`",
        names.join(", ")
    ))
}

struct Field {
    path: String,
    /// Its first values.
    cells: Vec<Vec<u8>>,
    /// Whether its last step is a key, and not a place in an array.
    has_name: bool,
}

/// What the head shows.
struct Survey {
    lists: [bool; DEEPEST],
    fields: Vec<Field>,
    /// Whether the head ends within the one object that it starts with.
    may_have_more: bool,
}

impl Survey {
    fn of(head: &[u8], is_whole: bool) -> Result<Self, Error> {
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
            let outermost = &scanner.levels[0];
            may_have_more &= outermost.key.is_some() && outermost.count >= members;
            members = outermost.count;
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

    fn name(&self, path: &str) -> String {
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

    fn choose(&self) -> Result<Vec<String>, Error> {
        let columns = self.columns(|_| true);
        let is_likely = |column: &Column<'_>| column.cells().len() >= FEW && !column.keeps_books();
        if self.may_have_more && !columns.iter().any(is_likely) {
            let reason =
                "this JSON does not start with its values: name their field with `--column`";
            return Err(Error::invalid_input(reason));
        }
        self.choose_among(&columns)
    }

    /// The paths of the field that a user gave. There are none if it may lie beyond the head.
    fn find(&self, given: &str) -> Result<Vec<String>, Error> {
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
