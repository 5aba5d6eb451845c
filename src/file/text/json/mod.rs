//! JSON and JSON Lines, as a table whose columns are its *fields*.
//!
//! A field is a path of keys, such as `result.data`, with every step left out that only counts the
//! rows. So records, an object of arrays, and each of pandas's orientations all have the same
//! fields. The members of a short inner array are fields too, numbered from 1.

mod scanner;

use super::columns::{self, Choice, Column};
use super::lexer::{Origin, SAMPLE, lines};
use super::symbols;
use crate::Error;
use crate::file::account::Account;
use crate::file::options::FileOptions;
use crate::file::stream::{GLANCE, Stream};
use scanner::{DEEPEST, LONGEST_KEY, Level, Scanner};
use std::collections::HashMap;

/// A bracket with more members than this is a list, and a field with fewer values is a remark.
const FEW: usize = 16;
/// The most fields in the head.
const MOST_FIELDS: usize = 4096;

/// Whether a text is JSON that cannot be read as a plain list: it starts with an object or with
/// brackets within brackets, or has escapes or `null`.
pub(super) fn starts(head: &[u8]) -> bool {
    let mut marks = head.iter().filter(|byte| !byte.is_ascii_whitespace());
    let is_string = |line: &[u8]| matches!(line.trim_ascii(), [b'"', inner @ .., b'"'] if !inner.windows(2).any(is_quote));
    match (marks.next(), marks.next()) {
        (Some(b'{'), _) => marks.take(LONGEST_KEY).any(|&byte| byte == b':'),
        (Some(b'['), Some(b'[' | b'{' | b'(')) => true,
        (Some(b'['), Some(b'"')) if has_escapes(head) => true,
        (Some(b'['), _) => head.contains(&b'n') && head.windows(5).any(is_null),
        (Some(b'"'), _) => has_escapes(head) && lines(head).take(FEW).all(is_string),
        _ => false,
    }
}

/// Whether two bytes end with a quote that is not escaped.
fn is_quote(pair: &[u8]) -> bool {
    pair[0] != b'\\' && pair[1] == b'"'
}

fn is_null(five: &[u8]) -> bool {
    matches!(five, b"null," | b"null]")
}

/// Whether a text has backslashes, and each starts an escape of JSON.
fn has_escapes(head: &[u8]) -> bool {
    let mut bytes = head.iter();
    let mut escaped = std::iter::from_fn(|| bytes.find(|&&byte| byte == b'\\').and(bytes.next()));
    head.contains(&b'\\') && escaped.all(|letter| br#""\/bfnrtu"#.contains(letter))
}

/// The values of the field that the options name, or of the only likely one, each on a line.
pub(super) fn values<'a>(
    options: &FileOptions,
    input: Stream<'a>,
    account: &mut Account,
) -> Result<(Stream<'a>, Origin), Error> {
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
    let is_verbatim =
        symbols::have_punctuation(&survey.start_of(&chosen), &options.without_column());
    // What lies beyond the head can still be the field that was named, or a rival to the chosen.
    let sought = given.filter(|_| chosen.is_empty()).map(String::from);
    let (is_open, mut rivals) = (given.is_none() && survey.may_have_more, 0);
    let known: Vec<String> = survey.fields.into_iter().map(|field| field.path).collect();
    let (lists, skipped) = (survey.lists, account.skipped.clone());
    let (mut scanner, mut path) = (Scanner::new(input.into_buffered()), String::new());
    let values = Stream::from_steps(move |out| {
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
            if scanner.is_string && !is_verbatim {
                let plain = |&byte: &u8| if b"\"\n\r".contains(&byte) { b' ' } else { byte };
                out.extend([b'"'].into_iter().chain(scanner.text.iter().map(plain)).chain([b'"']));
            } else {
                out.extend(&scanner.text);
            }
            out.push(b'\n');
            return Ok(true);
        }
        match &sought {
            Some(name) if chosen.is_empty() => {
                Err(Error::UnknownName { name: name.clone(), choices: known.clone() })
            }
            _ => Ok(false),
        }
    });
    Ok((values, if is_verbatim { Origin::Strings } else { Origin::Values }))
}

/// The name of a field, and all of its values.
pub(super) type WholeField = (String, Vec<Vec<u8>>);

/// Each field that has a value in every row. Remarks are left out.
pub(super) fn whole_fields(text: &[u8]) -> Result<Vec<WholeField>, Error> {
    let survey = Survey::of(text, true)?;
    let mut fields: Vec<_> =
        survey.fields.iter().map(|f| (survey.name(&f.path), Vec::new())).collect();
    let places: HashMap<&String, usize> = survey.fields.iter().map(|f| &f.path).zip(0..).collect();
    let (mut scanner, mut path) = (Scanner::new(text), String::new());
    while scanner.advance()? {
        scanner.accept();
        write_path(&scanner.levels, &survey.lists, &mut path);
        if let Some(&place) = places.get(&path) {
            fields[place].1.push(scanner.text.clone());
        }
    }
    let rows = fields.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
    fields.retain(|(name, cells)| cells.len() >= rows.min(FEW) && name != "columns");
    match fields.iter().find(|(_, cells)| cells.len() < rows) {
        Some((name, cells)) => Err(Error::invalid_input(format!(
            "the field `{name}` has {} values, where others have {rows}",
            cells.len()
        ))),
        None => Ok(fields),
    }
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

    /// The first values of some fields, each on a line.
    fn start_of(&self, paths: &[String]) -> Vec<u8> {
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
        let empty = self.fields.iter().find(|field| field.cells.is_empty());
        if let Some(empty) = empty.filter(|_| columns::only_keep_books(&columns)) {
            return Err(columns::empty_beside_books(&self.name(&empty.path)));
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
