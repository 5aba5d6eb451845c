//! Binary input: bytes, words and floats.

mod guess;

use super::account::Account;
use super::options::FileOptions;
use super::scale::{Clues, Number, Range, Scale, Shape, Spelling};
use super::stream::{GLANCE, HEAD, Stream};
use super::word::{Kind, Word};
use crate::{Error, Source};
use guess::Narrow;
use std::io::Read;

/// The source of a binary input with no header.
pub(super) fn source<'a>(
    options: &FileOptions,
    mut input: Stream<'a>,
    mut account: Account,
) -> Result<Source<'a>, Error> {
    input.peek(GLANCE)?;
    let stated = Word::stated(options);
    if stated.is_some_and(|word| word.size == 1 && word.big_endian) {
        let reason = "bytes have none: give the size of the words, as in `--format u32`";
        return Err(Error::invalid_parameter("byte order", reason));
    }
    let floats = guess::floats(input.head(), options);
    if let Some(word) = stated.or(floats).filter(|word| word.kind == Kind::Float) {
        return typed(options, word, input, account);
    }
    if options.is_plain && (stated.is_some() || input.head().is_empty()) {
        return typed(options, stated.unwrap_or(Word::new(Kind::Float, 8, false)), input, account);
    }
    if options.is_plain {
        return Err(Error::invalid_input(
            "the input is binary, and the type of its numbers is not clear: give `--format` as \
             f64, f32, u64, u32, u16 or bytes. Save signed integers as text or .npy",
        ));
    }
    if stated.is_none() && account.depth() == 0 && guess::follows_length(input.head(), options) {
        return Err(Error::invalid_input(
            "the input looks like doubles after 4 other bytes, as Fortran writes a record: save it \
             with `access='stream'`, or give `--format bytes` if all bits should be random",
        ));
    }
    if options.implies_floats() {
        return Err(Error::invalid_input(
            "the range is one of floats, and the input seems to hold none: give `--format f64` or \
             `--format f32`, or a range of integers",
        ));
    }
    if Range::stated(options, false).is_some() {
        input.peek(HEAD / 2)?;
    }
    let signs = || guess::narrow(input.head(), &[1, 2, 4, 8], options).filter(Narrow::are_signs);
    if let Some(signs) = (options.bits == Some(1)).then(signs).flatten() {
        return typed(options, signs.word, input, account);
    }
    if let Some((word, range)) = guess::fitting(input.head(), options) {
        if range.max().ilog2() >= word.bits() {
            let reason = format!("{range} do not fit in words of {} bits", word.bits());
            return Err(Error::invalid_parameter("width", reason));
        }
        if account.depth() > 0 && word.size == 1 && range == Range::of_bits(8, false) {
            return Ok(raw(input, account, true));
        }
        let complaint = format!("is not among the stated {range}");
        return words(word, Scale::of_range(range).complaining(complaint), input, account);
    }
    let sizes =
        stated.filter(|word| word.size > 1).map_or(vec![1, 2, 4, 8], |word| vec![word.size]);
    if guess::narrow(input.head(), &sizes, options).is_some_and(|narrow| narrow.could_be_meant()) {
        // A longer look shows their range better.
        input.peek(HEAD / 2)?;
    }
    let narrow = guess::narrow(input.head(), &sizes, options).filter(Narrow::could_be_meant);
    match (narrow, floats, stated) {
        (Some(narrow), _, None) => return Err(narrow_or_flawed(&narrow, options, &account)),
        (_, Some(word), _) => {
            account.note(format!("the input looks like {word}, but was read as `--format` asked"))
        }
        (Some(narrow), ..) => account.note(narrow_hint(&narrow)),
        _ => {}
    }
    match stated.or(options.big_endian.then_some(Word::new(Kind::Unsigned, 4, true))) {
        Some(word) if word.size > 1 => {
            words(word, Scale::of_range(word.capacity()), input, account)
        }
        _ => {
            let is_news = !input.head().is_empty() && (stated.is_none() || account.depth() > 0);
            Ok(raw(input, account, is_news))
        }
    }
}

/// The source of bytes with no word size. The report says so if that `is_news` to the user.
fn raw(input: Stream<'_>, account: Account, is_news: bool) -> Source<'_> {
    let length = input.length();
    let source = Source::from_reader(input.until_cancelled()).holding(length);
    account.close(source, is_news.then_some("raw bytes, which make little-endian words"))
}

/// The source of words whose type is known. Their range is found as that of a text is.
pub(super) fn typed<'a>(
    options: &FileOptions,
    word: Word,
    mut input: Stream<'a>,
    account: Account,
) -> Result<Source<'a>, Error> {
    input.peek(HEAD / 2)?;
    let head = word.split(input.head());
    let scale = if options.is_plain {
        Scale::plain()
    } else if word.kind == Kind::Float {
        let sample: Vec<_> = head.map(|x| Number { x: word.float(x), written: None }).collect();
        let is_whole = |number: &Number| number.x.fract() == 0.0 && number.x.abs() < 1e30;
        let varies = sample.iter().any(|number| number.x != sample[0].x);
        if varies && sample.iter().all(is_whole) && !options.implies_floats() {
            let clues = Clues { spelling: Spelling::Float, ..Clues::default() };
            Scale::of_integers(
                sample.iter().map(|number| number.x as i128).collect(),
                clues,
                options,
            )?
        } else {
            Scale::of_floats(&sample, word.significant_bits(), options)?
        }
    } else if options.implies_floats() {
        let sample =
            head.filter_map(|x| word.integer(x)).map(|x| Number { x: x as f64, written: None });
        Scale::of_floats(&sample.collect::<Vec<_>>(), f64::MANTISSA_DIGITS, options)?
    } else {
        let sample: Vec<i128> = head.filter_map(|x| word.integer(x)).collect();
        let declared = is_meant_to_be_full(word, &sample)
            .then_some((word.capacity(), "the array's type holds"));
        Scale::of_integers(
            sample,
            Clues { declared, capacity: Some(word.capacity()), ..Clues::default() },
            options,
        )?
    };
    words(word, scale, input, account)
}

/// Whether wide unsigned words hold nearly as many bits as they can. Nobody gets such a type by
/// default, so the missing bits may be a flaw.
fn is_meant_to_be_full(word: Word, sample: &[i128]) -> bool {
    let mut sorted = sample.to_vec();
    sorted.sort_unstable();
    let bits = Range::of_sample(&sorted).and_then(Range::bits).unwrap_or(0);
    word.kind == Kind::Unsigned && word.size >= 4 && 4 * bits >= 3 * word.bits()
}

/// The source of the draws that a scale makes of words.
fn words<'a>(
    word: Word,
    mut scale: Scale,
    mut input: Stream<'a>,
    mut account: Account,
) -> Result<Source<'a>, Error> {
    // Words get a long head, so that a small sample in a pipe is known to be one.
    input.peek(HEAD / 2)?;
    let (length, size, skipped) = (input.length(), word.size as u64, account.skipped.clone());
    skipped.last_bytes.set(length.map_or(0, |length| length % size));
    let what = format!("{}, in {word}", scale.description);
    account.note_all(scale.hint.clone());
    account.assumption = scale.assumption.clone();
    let (format, legend) = (scale.format(), scale.legend());
    let (mut reader, mut bytes, mut index) = (input.until_cancelled(), Vec::new(), 0);
    let draws = move |draws: &mut [u64]| {
        bytes.clear();
        reader.by_ref().take(size * draws.len() as u64).read_to_end(&mut bytes)?;
        for (slot, bytes) in draws.iter_mut().zip(word.split(&bytes)) {
            let draw = match word.kind {
                Kind::Float => {
                    scale.float(Number { x: word.float(bytes), written: None }, index, &skipped)
                }
                _ => word.integer(bytes).and_then(|value| scale.integer(value, index, &skipped)),
            };
            *slot = draw.ok_or_else(|| {
                let value = word.spelled(bytes);
                Error::invalid_input(format!(
                    "at byte {}: {value} {}",
                    index * size,
                    scale.complaint(value.parse().ok())
                ))
            })?;
            index += 1;
        }
        if bytes.len() % word.size > 0 {
            skipped.last_bytes.set(bytes.len() as u64 % size);
        }
        Ok(bytes.len() / word.size)
    };
    let source = Source::from_draws(format, Box::new(draws)).with_legend(legend);
    Ok(account.close(source.holding(length.map(|length| length / size)), Some(&what)))
}

/// The options that read narrow values as what they seem to be.
fn narrow_options(narrow: &Narrow) -> String {
    let mut sorted = narrow.sample.clone();
    sorted.sort_unstable();
    let loosely = || Shape::of(sorted.iter().map(|&value| value as f64)).range_option();
    let range = if narrow.are_signs() { Range::new(0, 1) } else { Range::of_sample(&sorted) };
    let range = range.map_or_else(loosely, Range::option);
    if narrow.word.big_endian { range + " --big-endian" } else { range }
}

/// The question for words that leave a part of their range empty.
fn narrow_or_flawed(narrow: &Narrow, options: &FileOptions, account: &Account) -> Error {
    let (least, greatest) = (narrow.sample.iter().min(), narrow.sample.iter().max());
    // Within a container, `--format bytes` would mean those of the container.
    let whole =
        if account.depth() == 0 && !options.big_endian { "--format bytes" } else { "--bits 64" };
    Error::invalid_input(format!(
        "the input looks like {} whose first values run only from {} to {}: give `{}` if the \
         generator claims no more, or `{whole}` if all bits should be random",
        narrow.word,
        least.unwrap_or(&0),
        greatest.unwrap_or(&0),
        narrow_options(narrow)
    ))
}

/// What to say of such words if all their bits were stated to be random.
fn narrow_hint(narrow: &Narrow) -> String {
    let format = match narrow.word.size {
        1 => "bytes".into(),
        _ => format!("u{}", narrow.word.bits()),
    };
    format!(
        "the first values leave a part of their range empty: if the generator claims no more, give \
         `--format {format} {}`",
        narrow_options(narrow)
    )
}
