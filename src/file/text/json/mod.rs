//! JSON and JSON Lines, as a table whose columns are its *fields*.
//!
//! A field is a path of keys, such as `result.data`, with every step left out that only counts the
//! rows. So records, an object of arrays, and each of pandas's orientations all have the same
//! fields. The members of a short inner array are fields too, numbered from 1.

mod scanner;
mod survey;
mod whole_table;

pub(super) use whole_table::{WholeField, whole_fields};

use super::lexer::{Origin, lines};
use super::symbols;
use crate::Error;
use crate::file::account::Account;
use crate::file::options::FileOptions;
use crate::file::stream::Stream;
use scanner::{LONGEST_KEY, Scanner};
use survey::{FEW, Survey, doubt, is_empty, is_within, write_path};

/// Whether a text is JSON that cannot be read as a plain list: it starts with an object or with
/// brackets within brackets, or has escapes or `null`.
pub(super) fn starts(mut head: &[u8]) -> bool {
    while let comment @ ([b'#', ..] | [b'/', b'/', ..]) = head.trim_ascii_start() {
        head = &comment[comment.iter().take_while(|&&byte| byte != b'\n').count()..];
    }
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
        None if options.subset.is_some() => survey.find("all")?,
        None => survey.choose()?,
    };
    account.enter(match (&chosen[..], given) {
        ([path], _) if !path.is_empty() => format!("the field `{}` of JSON", survey.name(path)),
        ([], Some(given)) => format!("the field `{given}` of JSON"),
        _ => "JSON".into(),
    });
    if options.wants_one_stream_of_decimals() {
        survey.draws(input.head(), &chosen).map_or(Ok(()), |draws| draws.ask(account))?;
    }
    let is_verbatim =
        symbols::have_punctuation(&survey.start_of(&chosen), &options.without_column());
    // What lies beyond the head can still be the field that was named, or a rival to the chosen.
    let sought = given.filter(|_| chosen.is_empty()).map(String::from);
    let (is_open, mut rivals) = (given.is_none() && survey.may_have_more, 0);
    let known: Vec<String> = survey.fields.into_iter().map(|field| field.path).collect();
    let (lists, skipped) = (survey.lists, account.skipped.clone());
    let (mut scanner, mut path) = (Scanner::new(input.into_buffered()), String::new());
    let (has_subsets, mut bracket) = (options.subset.is_some(), None);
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
            // The numbers of a subset share their brackets, and so get a line together.
            if has_subsets && let Some(last) = bracket.replace(scanner.bracket()) {
                let is_together =
                    last == scanner.bracket() && scanner.text.iter().all(u8::is_ascii_digit);
                out.push(if is_together { b' ' } else { b'\n' });
            }
            if scanner.is_string && !is_verbatim {
                let plain = |&byte: &u8| if b"\"\n\r".contains(&byte) { b' ' } else { byte };
                out.extend([b'"'].into_iter().chain(scanner.text.iter().map(plain)).chain([b'"']));
            } else {
                out.extend(&scanner.text);
            }
            out.extend((!has_subsets).then_some(b'\n'));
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
