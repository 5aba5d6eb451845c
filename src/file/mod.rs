//! Files and pipes of numbers, in the forms in which people save them.
//!
//! The start of the input, its *head*, decides how all of it is read, before anything is judged.
//! The rest is streamed. There are five questions, each with its place:
//!
//! | Question | Module |
//! |---|---|
//! | Is it packed in a container? | [`container`] |
//! | How is it laid out, and which column holds the values? | [`text`] |
//! | What type are they: integers, floats, symbols, words of what size? | [`text`], [`binary`] |
//! | Which values were possible, and how finely were they saved? | [`scale`] |
//! | What does the report say of all this? | [`account`] |
//!
//! Three rules hold throughout. What the options state is taken as true. Where two readings are
//! both plausible, the result is an error that names the option for each. And no reading is
//! assumed under which a broken generator would look sound.

mod account;
mod binary;
mod container;
mod format;
mod options;
mod plain;
mod scale;
mod stream;
#[cfg(test)]
mod tests;
mod text;

pub use format::FileFormat;
pub use options::FileOptions;
pub use plain::FileValues;

use crate::{Error, Source};
use account::Account;
use container::Container;
use stream::Stream;
use text::Encoding;

/// The bytes that decide between text and binary, and all that is looked at of raw bytes.
const GLANCE: usize = 1 << 12;
/// The head of a text, in bytes. That of binary words is half as long.
const HEAD: usize = 1 << 20;

/// Decides how to read an input, and returns its numbers.
fn decide<'a>(
    options: &FileOptions,
    mut input: Stream<'a>,
    mut account: Account,
) -> Result<Source<'a>, Error> {
    input.peek(GLANCE)?;
    let (container, encoding) = (Container::of(input.head()), Encoding::of(input.head()));
    if let Some(container) = container.filter(|container| !container.is_declined(options)) {
        return container.open(options, input, account);
    }
    let is_binary = options.word().is_some();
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
    text::source(options, encoding.decode(input)?, account)
}

fn read_as_it_is(kind: &str) -> String {
    format!("the input looks like {kind}, but was read as binary, as `--format` asked")
}
