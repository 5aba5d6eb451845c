//! A sheet, spelled out as a table with the stored value of each cell, whatever its display format.

use super::xml::{Xml, attribute};
use crate::Error;
use crate::file::stream::Stream;
use quick_xml::events::Event;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The most bytes of a sheet that may pass without a value.
const LONGEST_GAP: u64 = 16 << 20;
/// The most columns and rows that the format allows.
const MOST_COLUMNS: usize = 1 << 14;
const MOST_ROWS: usize = 1 << 20;
/// A short cell can stand for thousands of empty ones, or for a long shared text. So that the time
/// stays in step with the cells that are read, a table may have this many bytes, and `GROWTH` more
/// for each byte of its XML.
const ALLOWANCE: u64 = 64 << 20;
const GROWTH: u64 = 16;
/// The formulas, from the first, whose values are looked at.
const WATCHED_FORMULAS: usize = 1 << 14;

/// The element that says how a Japanese text is pronounced, which is no part of that text.
const PHONETIC: &str = "rPh";

/// The texts to which cells refer by number: all in one, and where each ends.
#[derive(Default)]
pub(super) struct Strings {
    text: String,
    ends: Vec<u32>,
}

impl Strings {
    fn get(&self, index: usize) -> Option<&str> {
        let start = index.checked_sub(1).map_or(Some(&0), |last| self.ends.get(last))?;
        self.text.get(*start as usize..*self.ends.get(index)? as usize)
    }

    pub(super) fn read(part: Stream<'static>) -> Result<Self, Error> {
        let (mut strings, mut xml) = (Self::default(), Xml::new(part));
        let (mut in_text, mut is_phonetic) = (false, false);
        while let Some(event) = xml.next()? {
            match &event {
                Event::Start(tag) => match tag.local_name().as_ref() {
                    PHONETIC => is_phonetic = true,
                    name => in_text = name == "t" && !is_phonetic,
                },
                Event::End(tag) => match tag.local_name().as_ref() {
                    PHONETIC => is_phonetic = false,
                    "si" => strings.ends.push(strings.text.len() as u32),
                    _ => in_text = false,
                },
                _ if in_text => append(&event, &mut strings.text),
                _ => {}
            }
        }
        Ok(strings)
    }
}

/// What the first formulas of a sheet have as their values.
#[derive(Default)]
pub(super) struct Formulas(RefCell<Vec<(usize, bool)>>);

impl Formulas {
    fn add(&self, column: usize, value: &str) {
        let mut all = self.0.borrow_mut();
        if all.len() < WATCHED_FORMULAS {
            all.push((column, value.trim() == "0"));
        }
    }

    /// The columns, from 1, with nothing but zeros in `fewest` formulas or more. If the rows are
    /// too few for that, all of the sheet's formulas count as one column's.
    pub(super) fn columns_of_zeros(&self, fewest: usize) -> Vec<usize> {
        let (all, mut columns) = (self.0.borrow(), BTreeMap::new());
        for &(column, is_zero) in all.iter() {
            let (count, are_zero) = columns.entry(column).or_insert((0, true));
            (*count, *are_zero) = (*count + 1, *are_zero && is_zero);
        }
        let are_all_zero = all.len() >= fewest && all.iter().all(|&(_, is_zero)| is_zero);
        let is_flat = are_all_zero && columns.values().all(|&(count, _)| count < fewest);
        columns.retain(|_, &mut (count, are_zero)| is_flat || are_zero && count >= fewest);
        columns.into_keys().collect()
    }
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
pub(super) struct Sheet {
    xml: Xml,
    strings: Rc<Strings>,
    /// The row and column, from 1, that the XML has reached, and those of the last cell written.
    place: (usize, usize),
    written: Option<(usize, usize)>,
    /// The bytes of the table so far.
    length: u64,
    formulas: Rc<Formulas>,
}

impl Sheet {
    pub(super) fn new(xml: Xml, strings: Rc<Strings>) -> Self {
        Self { xml, strings, place: (0, 0), written: None, length: 0, formulas: Rc::default() }
    }

    /// Its formulas, which are added as they are read.
    pub(super) fn formulas(&self) -> Rc<Formulas> {
        self.formulas.clone()
    }

    /// Writes the next cell that has a value, and returns whether there was one.
    pub(super) fn next_cell(&mut self, out: &mut Vec<u8>) -> Result<bool, Error> {
        let (mut kind, mut value, mut in_value, mut is_formula) =
            (None, String::new(), false, false);
        let (start, mut is_phonetic) = (self.xml.position(), false);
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
                    PHONETIC => is_phonetic = true,
                    name => in_value = matches!(name, "v" | "t") && !is_phonetic,
                },
                Event::End(tag) if tag.local_name().as_ref() == PHONETIC => is_phonetic = false,
                Event::End(tag) if tag.local_name().as_ref() != "c" => in_value = false,
                Event::End(_) if !value.is_empty() => {
                    if is_formula {
                        self.formulas.add(self.place.1, &value);
                    }
                    let before = out.len();
                    self.write(kind.as_deref(), &value, out)?;
                    return self.lengthen(out.len() - before).map(|()| true);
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

    /// Counts more bytes of the table against their limit.
    fn lengthen(&mut self, bytes: usize) -> Result<(), Error> {
        self.length += bytes as u64;
        if self.length <= ALLOWANCE + GROWTH * self.xml.position() {
            return Ok(());
        }
        Err(self.fault(&format!(
            "makes the table {} MiB longer than {GROWTH} times its XML, the limit: delete the \
             empty columns and the long texts, or save the values alone",
            ALLOWANCE >> 20
        )))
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
