//! Spreadsheets in the Office Open XML format (ECMA-376). A sheet is spelled out as a table, with
//! the stored value of each cell, whatever its display format.

use super::Container;
use super::xml::{Xml, attribute};
use super::zip::Zip;
use crate::file::FileOptions;
use crate::file::account::Account;
use crate::file::stream::Stream;
use crate::file::text::{self, Origin};
use crate::{Error, Source};
use quick_xml::events::Event;
use std::rc::Rc;

/// The most bytes that all sheets, the shared strings and the list of sheets may expand to.
const LARGEST_SHEETS: u64 = 1 << 30;
const LARGEST_STRINGS: u64 = 64 << 20;
const LARGEST_LIST: u64 = 1 << 20;
/// The most bytes of a sheet that may pass without a value.
const LONGEST_GAP: u64 = 16 << 20;
/// The most sheets, and the most columns and rows that the format allows.
const MOST_SHEETS: usize = 64;
const MOST_COLUMNS: usize = 1 << 14;
const MOST_ROWS: usize = 1 << 20;
/// A sheet with fewer cells than this holds notes, not a sample.
const FEWEST_CELLS: usize = 20;

pub(super) fn source<'a>(
    options: &FileOptions,
    input: Stream<'a>,
    mut account: Account,
) -> Result<Source<'a>, Error> {
    let zip = Zip::new(input)?;
    let Some(workbook) = zip.member("xl/workbook.xml", LARGEST_LIST)? else {
        return Err(
            Container::Packed("a compressed file (zip, as .npz and .ods are too)").refusal()
        );
    };
    let strings = Rc::new(shared_strings(&zip)?);
    let (mut sheets, mut size) = (Vec::new(), 0);
    for (name, path) in list_sheets(&zip, workbook)? {
        if let Some(xml) = zip.member(&path, LARGEST_SHEETS)? {
            size += xml.length().unwrap_or(0);
            let mut sheet = Sheet::new(Xml::new(xml), strings.clone());
            sheets.push((name, Stream::from_steps(move |out| sheet.next_cell(out))));
        }
    }
    if size > LARGEST_SHEETS {
        let limit = LARGEST_SHEETS >> 20;
        let reason =
            format!("the sheets expand to more than {limit} MiB, the limit: save one as CSV");
        return Err(Error::invalid_input(reason));
    }
    sheets.iter_mut().try_for_each(|(_, table)| table.peek(1 << 14))?;
    let (index, column) = choose_sheet(&sheets, options.column.as_deref())?;
    let (name, table) = sheets.swap_remove(index);
    account.enter(format!("the sheet `{name}`"));
    text::rows(&FileOptions { column, ..options.clone() }, table, Origin::Rows, account)
}

/// The sheet to read, and what is left of a column that is given as `SHEET!COLUMN`.
fn choose_sheet(
    sheets: &[(String, Stream<'_>)],
    column: Option<&str>,
) -> Result<(usize, Option<String>), Error> {
    let names = || sheets.iter().map(|(name, _)| name.clone());
    if let Some((sheet, column)) = column.and_then(|column| column.rsplit_once('!')) {
        let index = names().position(|name| name.eq_ignore_ascii_case(sheet));
        let index = index
            .ok_or_else(|| Error::UnknownName { name: sheet.into(), choices: names().collect() })?;
        return Ok((index, Some(column.to_owned()).filter(|column| !column.is_empty())));
    }
    let cells = |index: usize| {
        let cells = sheets[index].1.head().split(|byte| b"\t\n".contains(byte));
        cells.filter(|cell| !cell.is_empty() && cell != b"\"\"")
    };
    let mut filled: Vec<usize> =
        (0..sheets.len()).filter(|&index| cells(index).count() >= FEWEST_CELLS).collect();
    let quoted = format!("\"{}\"", column.unwrap_or_default());
    let has_column =
        |&index: &usize| cells(index).any(|cell| cell.eq_ignore_ascii_case(quoted.as_bytes()));
    if filled.iter().any(has_column) {
        filled.retain(has_column);
    }
    let index = match filled[..] {
        [] => (0..sheets.len()).rev().max_by_key(|&index| cells(index).count()),
        [index] => Some(index),
        [first, ..] => {
            let names: Vec<String> =
                filled.iter().map(|&index| format!("`{}`", sheets[index].0)).collect();
            let choice = format!("{}!{}", sheets[first].0, column.unwrap_or_default());
            return Err(Error::invalid_input(format!(
                "the sheets {} could each hold the values: choose one, as in `{}`",
                names.join(", "),
                super::hint::option("--column", &choice)
            )));
        }
    };
    let index = index.ok_or_else(|| Error::invalid_input("the spreadsheet has no sheets"))?;
    Ok((index, column.map(String::from)))
}

/// The name of each sheet, and the member that holds it.
fn list_sheets(zip: &Zip, workbook: Stream<'static>) -> Result<Vec<(String, String)>, Error> {
    let pairs = |part: Stream<'static>, element: &str, keys: [&str; 2]| {
        let (mut xml, mut pairs) = (Xml::new(part), Vec::new());
        while let Some(event) = xml.next()? {
            if let Event::Start(tag) = event
                && tag.local_name().as_ref() == element
            {
                pairs.extend(attribute(&tag, keys[0]).zip(attribute(&tag, keys[1])));
            }
        }
        Ok::<_, Error>(pairs)
    };
    let sheets = pairs(workbook, "sheet", ["name", "id"])?;
    if sheets.len() > MOST_SHEETS {
        let reason =
            format!("a spreadsheet may have {MOST_SHEETS} sheets at most: save one as CSV");
        return Err(Error::invalid_input(reason));
    }
    let links = zip.member("xl/_rels/workbook.xml.rels", LARGEST_LIST)?;
    let links =
        links.map_or(Ok(Vec::new()), |links| pairs(links, "Relationship", ["Id", "Target"]))?;
    let located = sheets.into_iter().filter_map(|(name, id)| {
        let (_, target) = links.iter().find(|link| link.0 == id)?;
        Some((name, target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from)))
    });
    Ok(located.collect())
}

/// The texts to which cells refer by number: all in one, and where each ends.
#[derive(Default)]
struct Strings {
    text: String,
    ends: Vec<u32>,
}

impl Strings {
    fn get(&self, index: usize) -> Option<&str> {
        let start = index.checked_sub(1).map_or(Some(&0), |last| self.ends.get(last))?;
        self.text.get(*start as usize..*self.ends.get(index)? as usize)
    }
}

fn shared_strings(zip: &Zip) -> Result<Strings, Error> {
    let mut strings = Strings::default();
    if let Some(part) = zip.member("xl/sharedStrings.xml", LARGEST_STRINGS)? {
        let (mut xml, mut in_text) = (Xml::new(part), false);
        while let Some(event) = xml.next()? {
            match &event {
                Event::Start(tag) => in_text = tag.local_name().as_ref() == "t",
                Event::End(tag) if tag.local_name().as_ref() == "si" => {
                    strings.ends.push(strings.text.len() as u32)
                }
                Event::End(_) => in_text = false,
                _ if in_text => append(&event, &mut strings.text),
                _ => {}
            }
        }
    }
    Ok(strings)
}

/// Adds the characters of an event, if it has any, to a text.
fn append(event: &Event<'_>, text: &mut String) {
    match event {
        Event::Text(part) => text.push_str(part),
        Event::CData(part) => text.push_str(part),
        Event::GeneralRef(name) => {
            text.push_str(
                &quick_xml::escape::unescape(&format!("&{};", &**name)).unwrap_or_default(),
            );
        }
        _ => {}
    }
}

/// Spells out a sheet with a line for each row, and tabs between the cells.
struct Sheet {
    xml: Xml,
    strings: Rc<Strings>,
    /// The row and column, from 1, that the XML has reached, and those of the last cell written.
    place: (usize, usize),
    written: Option<(usize, usize)>,
}

impl Sheet {
    fn new(xml: Xml, strings: Rc<Strings>) -> Self {
        Self { xml, strings, place: (0, 0), written: None }
    }

    /// Writes the next cell that has a value, and returns whether there was one.
    fn next_cell(&mut self, out: &mut Vec<u8>) -> Result<bool, Error> {
        let (mut kind, mut value, mut in_value, mut is_formula) =
            (None, String::new(), false, false);
        let start = self.xml.position();
        while self.xml.position() - start <= LONGEST_GAP {
            let Some(event) = self.xml.next()? else { return Ok(false) };
            match &event {
                Event::Start(tag) => match tag.local_name().as_ref() {
                    "row" => {
                        let row = attribute(tag, "r").and_then(|row| row.parse().ok());
                        self.place = (row.unwrap_or(self.place.0.saturating_add(1)), 0);
                    }
                    "c" => {
                        self.place.1 = attribute(tag, "r")
                            .map_or(self.place.1.saturating_add(1), |name| column_of(&name));
                        (kind, is_formula) = (attribute(tag, "t"), false);
                    }
                    "f" => is_formula = true,
                    name => in_value = matches!(name, "v" | "t"),
                },
                Event::End(tag) if tag.local_name().as_ref() != "c" => in_value = false,
                Event::End(_) if !value.is_empty() => {
                    return self.write(kind.as_deref(), &value, out).map(|()| true);
                }
                Event::End(_) if is_formula && kind.as_deref() != Some("str") => {
                    return Err(
                        self.fault("has a formula that was never computed: open and save the file")
                    );
                }
                _ if in_value => append(&event, &mut value),
                _ => {}
            }
        }
        Err(self.fault(&format!(
            "follows more than {} MiB without a value, the limit",
            LONGEST_GAP >> 20
        )))
    }

    fn write(&mut self, kind: Option<&str>, value: &str, out: &mut Vec<u8>) -> Result<(), Error> {
        let (row, column) = self.place;
        let is_inside = (1..=MOST_ROWS).contains(&row) && (1..=MOST_COLUMNS).contains(&column);
        if !is_inside || self.written.is_some_and(|written| written >= self.place) {
            return Err(self.fault("is out of place"));
        }
        let (last_row, last_column) = self.written.unwrap_or((1, 1));
        for missing in last_row..row {
            // A row that is left out between two others is an empty cell.
            out.extend(if missing > last_row && self.written.is_some() {
                &b"\"\"\n"[..]
            } else {
                b"\n"
            });
        }
        out.resize(out.len() + column - if row == last_row { last_column } else { 1 }, b'\t');
        self.written = Some(self.place);
        let text = match kind {
            None | Some("n") => {
                out.extend(value.trim().bytes());
                return Ok(());
            }
            Some("b") => Some(if value == "1" { "TRUE" } else { "FALSE" }),
            Some("s") => value.parse().ok().and_then(|index| self.strings.get(index)),
            Some(_) => Some(value),
        };
        let text = text.ok_or_else(|| self.fault("refers to a missing text"))?;
        out.extend(format!("\"{}\"", text.replace(['"', '\t', '\n', '\r'], " ")).bytes());
        Ok(())
    }

    fn fault(&self, fault: &str) -> Error {
        let (row, column) = self.place;
        Error::invalid_input(format!("the cell in row {row}, column {column} {fault}"))
    }
}

/// The column, from 1, of a cell with a name such as `AB12`.
fn column_of(name: &str) -> usize {
    let letters = name.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1)
}
