//! Text input.
//!
//! A dump is turned back into its bytes. Anything else is brought to one form, rows of tokens:
//! what a console printed around the values is blanked out, and JSON yields one field. Then the
//! [`Layout`] says which tokens are values, and the [`Notation`] what each is worth.

mod bits;
mod cells;
mod columns;
mod commas;
mod console;
mod draws;
mod dump;
mod encoding;
mod header;
mod json;
mod layout;
mod lexer;
mod notation;
mod number;
mod symbols;
mod table;
mod uuid;
mod values;
mod whole_table;

pub(super) use encoding::Encoding;
pub(super) use whole_table::{WholeColumn, whole_sheet, whole_text};

use super::account::Account;
use super::options::FileOptions;
use super::stream::{HEAD, Stream};
use crate::source::Skipped;
use crate::{Error, Source};
use dump::Dump;
use layout::Layout;
use lexer::{Dialect, Lexer, Origin};
use std::rc::Rc;
use values::{Notation, Values};

/// What a text turns out to hold.
pub(super) enum Reading<'a> {
    Values(Box<Source<'a>>),
    /// The bytes that it spells, which are an input of their own.
    Bytes {
        bytes: Stream<'a>,
        likely_length: Option<u64>,
        account: Account,
    },
}

/// Reads a text in UTF-8.
pub(super) fn read<'a>(
    options: &FileOptions,
    mut input: Stream<'a>,
    mut account: Account,
) -> Result<Reading<'a>, Error> {
    input.peek(HEAD)?;
    if let Some(dump) = Dump::of(input.head()).filter(|_| options.column.is_none()) {
        account.enter("a dump");
        account.note_all(dump.note());
        return Ok(Reading::Bytes { bytes: dump.bytes(input), likely_length: None, account });
    }
    if console::is_printout(input.head()) {
        account.enter("a console's printout");
        input = console::blanked(input);
        input.peek(HEAD)?;
    }
    if json::starts(input.head()) {
        let (values, origin) = json::values(options, input, &mut account)?;
        return rows(&options.without_column(), values, origin, account);
    }
    rows(options, input, Origin::Text, account)
}

/// Reads the table that a sheet or an array was spelled out as.
pub(super) fn read_table<'a>(
    options: &FileOptions,
    table: Stream<'a>,
    account: Account,
) -> Result<Reading<'a>, Error> {
    rows(options, table, Origin::Rows, account)
}

/// Reads rows of tokens.
fn rows<'a>(
    options: &FileOptions,
    mut input: Stream<'a>,
    origin: Origin,
    mut account: Account,
) -> Result<Reading<'a>, Error> {
    if let Some(size) = options.subset {
        input = draws::without_hyphens(input, size);
    }
    input.peek(HEAD)?;
    let is_cut = input.is_cut();
    if is_cut {
        input.end_at(whole_tokens(input.head()).len());
    }
    let (is_whole, length) = (input.is_whole(), input.length());
    let head = if is_whole { input.head() } else { whole_tokens(input.head()) };
    let mut layout = Layout::of(head, options, origin, &mut account)?;
    let Some(notation) = notation::of(head, &layout, options)? else {
        let comments = only_comments(head, layout.dialect).filter(|_| origin == Origin::Text);
        let nothing = Error::invalid_input(comments.as_deref().unwrap_or(NO_VALUES));
        account.note_all(comments);
        return if is_whole {
            Ok(Reading::Values(account.close(Source::from_bytes(&[]), None).into()))
        } else {
            Err(nothing)
        };
    };
    layout.dialect.keeps_slashes = notation.has_slashes();
    // A head that is not the whole may end in half a byte. The run meets any real fault itself.
    let skipped = Rc::<Skipped>::default();
    let counted = Values::new(layout.cells(head, skipped.clone()), notation.clone()).count();
    // A run that knows the count stops before a padded last word.
    account.skipped.last_bytes.set(if is_whole { skipped.last_bytes.get() } else { 0 });
    let count = if is_whole { Some(counted.clone()?) } else { None };
    let heads = length.map(|length| length as f64 / head.len() as f64);
    let likely = counted.ok().zip(heads).map(|(count, heads)| (count as f64 * heads) as u64);
    let (description, hint) = notation.description();
    let cells = layout.cells(input.into_buffered(), account.skipped.clone());
    if notation.spells_bytes() {
        account.enter(description);
        let bytes = Stream::new(Values::new(cells, notation), count);
        return Ok(Reading::Bytes { bytes, likely_length: likely, account });
    }
    account.note_all(hint);
    account.assumption = notation.assumption();
    let source = Values::new(cells, notation).into_source().holding(count).likely_holding(likely);
    let text = if origin == Origin::Text { "text of " } else { "" };
    Ok(Reading::Values(account.close(source, Some(&format!("{text}{description}"))).into()))
}

const NO_VALUES: &str = "the text begins with no values";

/// Words for a head that has comments and nothing else. They may be values, as `#ff8000` is.
fn only_comments(head: &[u8], dialect: Dialect) -> Option<String> {
    let mark = head.iter().find(|byte| b"#%/".contains(byte))?;
    let mark = if *mark == b'/' { "//".into() } else { char::from(*mark).to_string() };
    let words = format!("{NO_VALUES}, only comments: if `{mark}` is part of each value, remove it");
    Lexer::all(head, dialect).next().is_none().then_some(words)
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
