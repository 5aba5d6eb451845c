//! Spreadsheets in the Office Open XML format (ECMA-376), and which of their sheets to read.

use super::kind::Container;
use super::sheet::{Formulas, Sheet, Strings};
use super::xml::{Xml, attribute};
use super::zip::Zip;
use crate::Error;
use crate::file::account::Account;
use crate::file::options::FileOptions;
use crate::file::stream::Stream;
use quick_xml::events::Event;
use std::rc::Rc;

/// The most bytes that all sheets, the shared strings and the list of sheets may expand to.
const LARGEST_SHEETS: u64 = 1 << 30;
const LARGEST_STRINGS: u64 = 64 << 20;
const LARGEST_LIST: u64 = 1 << 20;
/// Deflate packs no more bytes than this into one. Sheets that expand further share their data.
const DENSEST: u64 = 1032;
const MOST_SHEETS: usize = 64;
/// The bytes of each table from which the sheet is chosen.
const START: usize = 1 << 14;
/// A sheet with fewer cells than this holds notes, not a sample.
const FEWEST_CELLS: usize = 20;

/// The table of the sheet that holds the values. The options lose the name of the sheet.
pub(super) fn open(
    options: &mut FileOptions,
    input: Stream<'_>,
    account: &mut Account,
) -> Result<Stream<'static>, Error> {
    let zip = Zip::new(input)?;
    let Some(workbook) = Workbook::of(&zip)? else {
        return Err(
            Container::Packed("a compressed file (zip, as .npz and .ods are too)").refusal()
        );
    };
    let strings = zip.member("xl/sharedStrings.xml", LARGEST_STRINGS)?;
    let strings = Rc::new(strings.map(Strings::read).transpose()?.unwrap_or_default());
    let (mut sheets, mut formulas, mut size) = (Vec::new(), Vec::new(), 0);
    for (name, path) in workbook.sheets {
        if let Some(xml) = zip.member(&path, LARGEST_SHEETS)? {
            size += xml.length().unwrap_or(0);
            let mut sheet = Sheet::new(Xml::new(xml), strings.clone());
            formulas.push(sheet.formulas());
            sheets.push((name, Stream::from_steps(move |out| sheet.next_cell(out))));
        }
    }
    if size > LARGEST_SHEETS.min(DENSEST * zip.size()) {
        return Err(Error::invalid_input(format!(
            "the sheets expand to more than {} MiB, or {DENSEST} times the file, the limit: save \
             one as CSV",
            LARGEST_SHEETS >> 20
        )));
    }
    sheets.iter_mut().try_for_each(|(_, table)| table.peek(START))?;
    let (index, column) = choose_sheet(&sheets, options.column.as_deref())?;
    let (name, table) = sheets.swap_remove(index);
    if workbook.is_stale {
        ensure_computed(&formulas[index], table.head(), column.as_deref())?;
    }
    account.enter(format!("the sheet `{name}`"));
    options.column = column;
    Ok(table)
}

/// Refuses a table whose formulas all have the value 0, unless `given` is a column without any.
/// Programs that write formulas and cannot compute them store that.
fn ensure_computed(formulas: &Formulas, head: &[u8], given: Option<&str>) -> Result<(), Error> {
    let columns = formulas.columns_of_zeros(FEWEST_CELLS);
    let number_of = |given: &str| {
        let quoted = format!("\"{given}\"");
        let is_named = |cell: &[u8]| cell.eq_ignore_ascii_case(quoted.as_bytes());
        let place = |row: &[u8]| row.split(|&byte| byte == b'\t').position(is_named);
        head.split(|&byte| byte == b'\n').find_map(place).map(|at| at + 1).or(given.parse().ok())
    };
    match (columns.first(), given.and_then(number_of)) {
        (_, Some(number)) if !columns.contains(&number) => Ok(()),
        (Some(&first), number) => Err(Error::invalid_input(format!(
            "the formulas in column {} were never computed, and are all stored as 0: open the file \
             in a spreadsheet program, recalculate it and save it",
            number.unwrap_or(first)
        ))),
        (None, _) => Ok(()),
    }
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

struct Workbook {
    /// The name of each sheet, and the member that holds it.
    sheets: Vec<(String, String)>,
    /// Whether its writer asked for all formulas to be computed when it is opened.
    is_stale: bool,
}

impl Workbook {
    /// The workbook in an archive, if there is one.
    fn of(zip: &Zip) -> Result<Option<Self>, Error> {
        const WORKBOOK: &str = "xl/workbook.xml";
        let Some(sheets) = attributes(zip, WORKBOOK, "sheet", ["name", "id"])? else {
            return Ok(None);
        };
        if sheets.len() > MOST_SHEETS {
            let reason =
                format!("a spreadsheet may have {MOST_SHEETS} sheets at most: save one as CSV");
            return Err(Error::invalid_input(reason));
        }
        let links =
            attributes(zip, "xl/_rels/workbook.xml.rels", "Relationship", ["Id", "Target"])?;
        let located = sheets.into_iter().filter_map(|[name, id]| {
            let [_, target] = links.iter().flatten().find(|link| link[0] == id)?;
            let path =
                target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from);
            Some((name, path))
        });
        let flags = attributes(zip, WORKBOOK, "calcPr", ["fullCalcOnLoad"])?;
        let is_stale = flags.iter().flatten().any(|[flag]| flag == "1" || flag == "true");
        Ok(Some(Self { sheets: located.collect(), is_stale }))
    }
}

/// The values of some attributes, for each `element` that has them all, if there is such a member.
fn attributes<const N: usize>(
    zip: &Zip,
    member: &str,
    element: &str,
    keys: [&str; N],
) -> Result<Option<Vec<[String; N]>>, Error> {
    let Some(part) = zip.member(member, LARGEST_LIST)? else { return Ok(None) };
    let (mut xml, mut found) = (Xml::new(part), Vec::new());
    while let Some(event) = xml.next()? {
        if let Event::Start(tag) = event
            && tag.local_name().as_ref() == element
        {
            let values: Vec<String> = keys.iter().filter_map(|key| attribute(&tag, key)).collect();
            found.extend(<[String; N]>::try_from(values));
        }
    }
    Ok(Some(found))
}
