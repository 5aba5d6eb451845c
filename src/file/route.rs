//! The way of an input through the readers: out of its containers, and on to text or binary.

use super::account::Account;
use super::binary;
use super::container::{self, Container, Contents};
use super::format::FileFormat;
use super::options::FileOptions;
use super::stream::{self, GLANCE, Stream};
use super::text::{self, Encoding, Reading};
use super::word::Word;
use crate::source::Format;
use crate::{Error, Source};

/// Decides how to read an input of any form, and returns its numbers.
pub(super) fn source<'a>(
    options: &FileOptions,
    mut input: Stream<'a>,
    mut account: Account,
) -> Result<Source<'a>, Error> {
    input.peek(GLANCE)?;
    let (container, encoding) = (Container::of(input.head()), Encoding::of(input.head()));
    if let Some(container) = container.filter(|container| !container.is_declined(options)) {
        return unpacked(container, options, input, account);
    }
    let is_binary = Word::stated(options).is_some();
    let must_be_text = !is_binary && options.implies_text();
    let Some(encoding) = encoding.or(must_be_text.then_some(Encoding::UTF8)) else {
        account.note_all(container.map(|container| read_as_it_is(container.name())));
        return binary::source(options, input, account);
    };
    // Words of a stated type may have been saved as a dump.
    let spells_bytes = || text::spells_bytes(encoding, input.head());
    if is_binary && (options.format == Some(FileFormat::Bytes) || !spells_bytes()) {
        account.note(read_as_it_is("text"));
        return binary::source(options, input, account);
    }
    // A broken generator that repeats a few bytes may spell characters by chance.
    if !must_be_text && stream::repeats(input.head()) && !text::holds_numbers(options, input.head())
    {
        account.note("the input repeats a few characters that are not numbers");
        return binary::source(options, input, account);
    }
    of_text(options, text::read(options, encoding.decode(input)?, account)?)
}

/// The numbers within a container.
fn unpacked<'a>(
    container: Container,
    options: &FileOptions,
    input: Stream<'a>,
    mut account: Account,
) -> Result<Source<'a>, Error> {
    let mut options = options.clone();
    match container::open(container, &mut options, input, &mut account)? {
        Contents::File(file) => source(&options, file, account),
        Contents::Bytes(bytes) => binary::source(&options, bytes, account),
        Contents::Words(word, words) => binary::typed(&options, word, words, account),
        Contents::Table(rows) => of_text(&options, text::read_table(&options, rows, account)?),
    }
}

/// The numbers of a text, or those in the bytes that it spells.
fn of_text<'a>(options: &FileOptions, reading: Reading<'a>) -> Result<Source<'a>, Error> {
    let (mut bytes, likely_length, account) = match reading {
        Reading::Values(source) => return Ok(*source),
        Reading::Bytes { bytes, likely_length, account } => (bytes, likely_length, account),
    };
    bytes.peek(GLANCE)?;
    let format = options.format.filter(|_| Word::stated(options).is_some());
    let options = FileOptions { format, alphabet: None, ..options.without_column() };
    let source = match Container::of(bytes.head()).filter(|found| !found.is_declined(&options)) {
        Some(container) => unpacked(container, &options, bytes, account)?,
        None => binary::source(&options, bytes, account)?,
    };
    let is_raw = source.format() == Format::BYTES;
    Ok(source.likely_holding(likely_length.filter(|_| is_raw)))
}

fn read_as_it_is(kind: &str) -> String {
    format!("the input looks like {kind}, but was read as binary, as `--format` asked")
}
