//! All columns of a table at once, in memory.

use super::account::Account;
use super::container::{self, Container, Contents};
use super::options::FileOptions;
use super::stream::{GLANCE, Stream};
use super::text::{self, Encoding, WholeColumn};
use super::word::Word;
use crate::error::Error;

impl FileOptions {
    /// The columns of a file, all of one length. One that has no rows of text is a single column.
    pub(crate) fn read_table(&self, file: &[u8]) -> Result<Vec<WholeColumn>, Error> {
        let whole = Self { column: Some("all".into()), is_plain: true, ..self.clone() };
        let input = Stream::new(file, Some(file.len() as u64));
        if let Some(columns) = columns(whole, input, Account::default())? {
            return Ok(columns);
        }
        let numbers = self.without_column().read_values(file)?.collect::<Result<_, _>>()?;
        Ok(vec![WholeColumn { name: None, numbers: Some(numbers), long_integers: Vec::new() }])
    }
}

/// The columns within any containers, if there is a table.
fn columns(
    mut options: FileOptions,
    mut input: Stream<'_>,
    mut account: Account,
) -> Result<Option<Vec<WholeColumn>>, Error> {
    input.peek(GLANCE)?;
    if let Some(found) = Container::of(input.head()).filter(|found| !found.is_declined(&options)) {
        return match container::open(found, &mut options, input, &mut account)? {
            Contents::File(file) => columns(options, file, account),
            Contents::Table(rows) => text::whole_sheet(&options, rows).map(Some),
            Contents::Bytes(_) | Contents::Words(..) => Ok(None),
        };
    }
    match Encoding::of(input.head()).filter(|_| Word::stated(&options).is_none()) {
        Some(encoding) => text::whole_text(&options, encoding.decode(input)?),
        None => Ok(None),
    }
}
