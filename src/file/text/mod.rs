//! Text input.
//!
//! A dump is turned back into its bytes. Anything else is brought to one form, rows of tokens:
//! what a console printed around the values is blanked out, and JSON yields one field. Then the
//! [`Layout`] says which tokens are values, and the [`Notation`] what each is worth.

mod cells;
mod columns;
mod commas;
mod console;
mod dump;
mod encoding;
mod header;
mod json;
mod layout;
mod lexer;
mod notation;
mod number;
mod symbols;
mod uuid;
mod values;

pub(super) use encoding::Encoding;

use super::account::Account;
use super::container::Container;
use super::stream::Stream;
use super::{FileOptions, GLANCE, HEAD, binary};
use crate::source::Format;
use crate::{Error, Source};
use dump::Dump;
use layout::Layout;
use values::{Notation, Values};

/// The tokens that decide the punctuation and the notation.
const SAMPLE: usize = 4096;

/// What the lines of a text were, so that a message can name the place of a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Origin {
    #[default]
    Text,
    /// The rows of a sheet or of an array.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    Rows,
    /// Values that have been picked out already.
    Values,
}

/// The source of a text in UTF-8.
pub(super) fn source<'a>(
    options: &FileOptions,
    mut input: Stream<'a>,
    mut account: Account,
) -> Result<Source<'a>, Error> {
    input.peek(HEAD)?;
    if let Some(dump) = Dump::of(input.head()).filter(|_| options.column.is_none()) {
        account.enter("a dump");
        return bytes(options, dump.bytes(input), account);
    }
    if console::is_printout(input.head()) {
        account.enter("a console's printout");
        input = console::blanked(input);
        input.peek(HEAD)?;
    }
    if json::starts(input.head()) {
        let values = json::values(options, input, &mut account)?;
        return rows(&options.without_column(), values, Origin::Values, account);
    }
    rows(options, input, Origin::Text, account)
}

/// The source of rows of tokens.
pub(super) fn rows<'a>(
    options: &FileOptions,
    mut input: Stream<'a>,
    origin: Origin,
    mut account: Account,
) -> Result<Source<'a>, Error> {
    input.peek(HEAD)?;
    if input.is_cut() {
        input.end_at(whole_tokens(input.head()).len());
    }
    let (is_whole, length) = (input.is_whole(), input.length());
    let head = if is_whole { input.head() } else { whole_tokens(input.head()) };
    let mut layout = Layout::of(head, options, origin, &mut account)?;
    let Some(notation) = notation::of(head, &layout, options)? else {
        let nothing = Error::invalid_input("the text begins with no values");
        return if is_whole {
            Ok(account.close(Source::from_bytes(&[]), None))
        } else {
            Err(nothing)
        };
    };
    layout.dialect.keeps_slashes = notation.has_slashes();
    // A head that is not the whole may end in half a byte. The run meets any real fault itself.
    let counted = Values::new(layout.cells(head, Default::default()), notation.clone()).count();
    let count = if is_whole { Some(counted.clone()?) } else { None };
    let heads = length.map(|length| length as f64 / head.len() as f64);
    let likely = counted.ok().zip(heads).map(|(count, heads)| (count as f64 * heads) as u64);
    let (description, hint) = notation.description();
    let cells = layout.cells(input.into_buffered(), account.skipped.clone());
    if notation.spells_bytes() {
        account.enter(description);
        let source = bytes(options, Stream::new(Values::new(cells, notation), count), account)?;
        let is_raw = source.format() == Format::BYTES;
        return Ok(source.likely_holding(likely.filter(|_| is_raw)));
    }
    account.note_all(hint);
    let source = Values::new(cells, notation).into_source().holding(count).likely_holding(likely);
    let text = if origin == Origin::Text { "text of " } else { "" };
    Ok(account.close(source, Some(&format!("{text}{description}"))))
}

/// The source of the bytes that a text spelled.
fn bytes<'a>(
    options: &FileOptions,
    mut input: Stream<'a>,
    account: Account,
) -> Result<Source<'a>, Error> {
    input.peek(GLANCE)?;
    let format = options.format.filter(|_| options.word().is_some());
    let options = FileOptions { format, alphabet: None, ..options.without_column() };
    match Container::of(input.head()).filter(|container| !container.is_declined(&options)) {
        Some(container) => container.open(&options, input, account),
        None => binary::source(&options, input, account),
    }
}

/// The notation of the start of a text, if it has a clear one.
fn glance(head: &[u8], options: &FileOptions) -> Option<Notation> {
    let head = whole_tokens(head);
    let layout = Layout::of(head, options, Origin::Text, &mut Account::default()).ok()?;
    notation::of(head, &layout, options).ok()?
}

/// Whether the start of a text can be read as numbers.
pub(super) fn holds_numbers(options: &FileOptions, head: &[u8]) -> bool {
    let text: Vec<u8> = head.iter().copied().filter(|&byte| byte != 0).collect();
    glance(&text, options).is_some_and(|notation| notation.is_numeric())
}

/// Whether a text spells bytes, as a dump, hexadecimal and base64 do.
pub(super) fn spells_bytes(encoding: Encoding, head: &[u8]) -> bool {
    encoding.decode(Stream::new(head, None)).is_ok_and(|text| {
        let notation = || glance(text.head(), &FileOptions::new());
        Dump::of(text.head()).is_some() || notation().is_some_and(|found| found.spells_bytes())
    })
}

/// A head without the line or token that its end cuts through.
fn whole_tokens(head: &[u8]) -> &[u8] {
    let last = |ends: &[u8]| head.iter().rposition(|byte| ends.contains(byte));
    let end =
        [&b"\n\r"[..], b" \t;,"].into_iter().filter_map(last).find(|&end| end > head.len() / 2);
    &head[..end.unwrap_or(head.len())]
}

/// The lines of a text, whatever ends them.
fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.trim_ascii().is_empty())
}
