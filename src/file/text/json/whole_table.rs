//! All fields at once, as the columns of a table.

use super::scanner::Scanner;
use super::survey::{FEW, Survey, write_path};
use crate::Error;
use std::collections::HashMap;

/// The name of a field, and all of its values.
pub(crate) type WholeField = (String, Vec<Vec<u8>>);

/// Each field that has a value in every row. Remarks are left out.
pub(crate) fn whole_fields(text: &[u8]) -> Result<Vec<WholeField>, Error> {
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
