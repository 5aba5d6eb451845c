//! What the commas of a text do: separate values, mark decimals, or group thousands.

use super::columns::is_same_name;
use super::header::HEADER_ROWS;
use super::lexer::{Comma, Dialect, Lexer, Token};
use super::{SAMPLE, lines, number};
use crate::Error;
use crate::file::scale::{Decimal, unsigned};
use crate::file::{FileFormat, FileOptions};

/// The punctuation of the text that starts with `head`.
pub(super) fn dialect(head: &[u8], options: &FileOptions) -> Result<Dialect, Error> {
    let divides = |comma, delimiter| divides_rows(head, Dialect::new(comma, delimiter));
    let other = [b';', b'\t', b'|'].into_iter().find(|&byte| divides(Comma::Unknown, Some(byte)));
    let is_numeric =
        |token: &Token| token.text.iter().all(|byte| b"0123456789,.+-eE".contains(byte));
    let mut words: Vec<Token> = Lexer::all(head, Dialect::new(Comma::Unknown, None))
        .take(SAMPLE)
        .filter(|token| token.text.contains(&b',') && is_numeric(token))
        .collect();
    let quoted = words.iter().any(|word| word.quoted);
    words.retain(|word| word.quoted == quoted);
    let set_apart = quoted || other.is_some();
    let has_columns = options.column.as_ref().is_some_and(|name| !stands_alone(name, head));
    let is_table = !set_apart && (has_columns || names_columns(head) || counts_rows(&words));
    let comma = if is_table { Comma::Separates } else { role(&words, set_apart, options)? };
    let may_delimit = comma == Comma::Separates || quoted;
    let delimiter = other.or((may_delimit && divides(comma, Some(b','))).then_some(b','));
    Ok(Dialect::new(comma, delimiter))
}

/// Whether the name of a column has a leading line to itself, so that there may be no other.
fn stands_alone(name: &str, head: &[u8]) -> bool {
    let is_name =
        |line: &[u8]| !line.contains(&b',') && is_same_name(&String::from_utf8_lossy(line), name);
    lines(head).take(HEADER_ROWS).any(is_name)
}

/// Whether the first line is a header of names with commas between them, as in `seed,value`.
fn names_columns(head: &[u8]) -> bool {
    let line = head.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
    let is_name = |name: &[u8]| name.first().is_some_and(|&b| b.is_ascii_alphabetic() || b == b'"');
    let mut names = line.strip_prefix(b"# ").unwrap_or(line).split(|&byte| byte == b',');
    line.contains(&b',') && names.all(is_name)
}

/// Whether what stands before the first comma of each word counts them, as in `17,0042`.
fn counts_rows(words: &[Token]) -> bool {
    let first = |word: &Token| number::integer(word.text.split(|&byte| byte == b',').next()?, 10);
    let follows = |pair: &[Token]| first(&pair[0]).is_some_and(|n| first(&pair[1]) == Some(n + 1));
    words.len() >= 16 && words[1..].windows(2).all(follows)
}

/// Whether a dialect gives at least half of the rows a second cell.
fn divides_rows(head: &[u8], dialect: Dialect) -> bool {
    let places: Vec<_> = Lexer::all(head, dialect).take(SAMPLE).map(|t| (t.row, t.cell)).collect();
    let rows = || places.chunk_by(|a, b| a.0 == b.0);
    let divided = rows().filter(|row| row.iter().any(|&(_, cell)| cell > 0)).count();
    divided > 0 && 2 * divided >= rows().count()
}

/// The role of the commas in `words`, which are `set_apart` if something else separates them.
fn role(words: &[Token], set_apart: bool, options: &FileOptions) -> Result<Comma, Error> {
    let may_be_decimal = matches!(options.format, None | Some(FileFormat::Int | FileFormat::Float));
    if words.is_empty() || !may_be_decimal {
        return Ok(Comma::Separates);
    }
    let split: Vec<Vec<&[u8]>> =
        words.iter().map(|word| unsigned(&word.text).1.split(|&b| b == b',').collect()).collect();
    let is_digits = |piece: &[u8]| !piece.is_empty() && piece.iter().all(u8::is_ascii_digit);
    let is_padded = |piece: &[u8]| piece.len() > 1 && piece[0] == b'0';
    // No list of numbers has leading zeros after its commas only.
    let joined = split.iter().any(|pieces| pieces[1..].iter().any(|piece| is_padded(piece)))
        && !split.iter().any(|pieces| is_padded(pieces[0]));
    let is_grouped = |pieces: &Vec<&[u8]>| {
        pieces.iter().all(|piece| is_digits(piece))
            && matches!(pieces[0], [b'1'..=b'9', rest @ ..] if rest.len() < 3)
            && pieces[1..].iter().all(|piece| piece.len() == 3)
    };
    if (set_apart || joined) && split.iter().all(is_grouped) {
        return match (options.format, split.iter().any(|pieces| pieces.len() > 2)) {
            (Some(FileFormat::Int), _) | (_, true) => Ok(Comma::Thousands),
            (Some(_), false) => Ok(Comma::Decimal),
            (None, false) => Err(words[0].error(
                "has a decimal comma or one that groups thousands: give `--format float` or `int`",
            )),
        };
    }
    let is_pair = |pieces: &&Vec<&[u8]>| {
        matches!(pieces[..], [whole, part] if is_digits(whole) && !part.contains(&b'.')
            && Decimal::parse(part).is_some() && part[0].is_ascii_digit())
    };
    // One bad token must not change how all the others are read.
    let most = |count: usize| count >= split.len() - split.len() / 50;
    if most(split.iter().filter(is_pair).count()) {
        let fractions = most(split.iter().filter(|pieces| pieces[0] == b"0").count());
        let exponents = split.iter().any(|pieces| pieces[1].contains(&b'-'));
        let floats = options.format == Some(FileFormat::Float);
        if set_apart || joined || fractions || exponents || floats {
            return Ok(Comma::Decimal);
        }
    }
    let pieces = split.concat();
    let fractions = pieces.windows(2).filter(|p| p[0] == b"0" && p[1].len() > 1 && is_digits(p[1]));
    if pieces.len() >= 4 && 10 * fractions.count() >= 3 * pieces.len() {
        return Err(words[0].error(
            "seems to have decimal commas as well as commas between its values: use decimal \
             points, or semicolons between the values",
        ));
    }
    Ok(Comma::Separates)
}
