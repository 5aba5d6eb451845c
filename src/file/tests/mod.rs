//! Whole inputs, from bytes to draws and to verdicts.

#[cfg(feature = "cli")]
mod containers;
mod crossed;
mod forms;
mod grids;
mod plain;
mod properties;
mod reading;

use super::*;
use crate::source::to_unit;
use crate::testing::random_words;
use crate::{Battery, Report, Verdict};
use rand::seq::IndexedRandom;
use std::io::Read;

fn auto() -> FileOptions {
    FileOptions::new()
}

fn stated(format: FileFormat) -> FileOptions {
    FileOptions::new().format(format)
}

/// The modulus and all the draws of an input.
fn read(options: &FileOptions, input: impl Read) -> Result<(u128, Vec<u64>), Error> {
    let (mut source, mut draws) = (options.read(input)?, Vec::new());
    loop {
        match source.next_draw() {
            Ok(draw) => draws.push(draw),
            Err(Error::NotEnoughData { .. }) => return Ok((source.modulus(), draws)),
            Err(error) => return Err(error),
        }
    }
}

#[track_caller]
fn assert_refused(options: &FileOptions, input: impl AsRef<[u8]>, words: &str) {
    let message = read(options, input.as_ref()).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

fn pick<T: Copy>(rng: &mut impl rand::Rng, choices: &[T]) -> T {
    *choices.choose(rng).unwrap()
}

fn below(modulus: u64, count: usize) -> Vec<u64> {
    random_words(modulus, count).into_iter().map(|word| word % modulus).collect()
}

fn lines(values: &[u64], spell: impl Fn(u64) -> String) -> String {
    values.iter().map(|&value| spell(value) + "\n").collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The report of the battery that the command would run.
fn report(options: &FileOptions, input: impl Read) -> Result<Report, Error> {
    let mut source = options.read(input)?;
    let battery = Battery::small_sample(&source).unwrap_or_else(|| Battery::open_ended(1 << 30));
    Ok(battery.threads(1).run(&mut source))
}

/// The verdict on an input, and its notes.
fn judge(options: &FileOptions, input: &[u8]) -> Result<(Verdict, String), Error> {
    let report = report(options, input)?;
    report.error().cloned().map_or(Ok((report.verdict(), report.notes().join("\n"))), Err)
}

/// Uniform numbers, or their flawed twins: the same to the power 1.6.
fn units(seed: u64, count: usize, is_sound: bool) -> Vec<f64> {
    let flaw = |unit: f64| if is_sound { unit } else { unit.powf(1.6) };
    random_words(seed, count).into_iter().map(|word| flaw(to_unit(word))).collect()
}

/// The options with flags added, as a message spells them.
fn with_flags(mut options: FileOptions, flags: &str) -> FileOptions {
    let mut words = flags.split_whitespace();
    while let Some(flag) = words.next() {
        options = match (flag, words.next().unwrap_or_default()) {
            ("--big-endian", _) => options.big_endian(),
            ("--format", name) => options.format(name.parse().unwrap()),
            ("--bits", bits) => options.bits(bits.parse().unwrap()),
            ("--column", column) => options.column(column),
            ("--alphabet", symbols) => options.alphabet(symbols),
            (_, ends) => match ends.split_once("..").unwrap() {
                (low, high) if ends.matches('.').count() == 2 => {
                    options.range(low.parse().unwrap()..=high.parse().unwrap())
                }
                (low, high) => options.interval(low.parse().unwrap()..=high.parse().unwrap()),
            },
        };
    }
    options
}

/// How a form of file is to be read.
#[derive(Clone, Copy)]
enum Reading {
    /// With these flags.
    With(&'static str),
    /// With these flags, and without them it is a question that names their first word.
    Asks(&'static str),
    /// With these flags, and without them it is a question that names them all.
    Suggests(&'static str),
}

/// Asserts that a form passes when `write` is given sound numbers, and fails with their twins.
#[track_caller]
fn assert_form<T: AsRef<[u8]>>(reading: Reading, write: impl Fn(&[f64]) -> T) {
    for (is_sound, expected) in [(true, Verdict::Pass), (false, Verdict::Fail)] {
        let input = write(&units(1, 3000, is_sound));
        let (input, start) = (input.as_ref(), &input.as_ref()[..60]);
        let (Reading::With(flags) | Reading::Asks(flags) | Reading::Suggests(flags)) = reading;
        let named = match reading {
            Reading::With(_) => None,
            Reading::Asks(_) => flags.split(' ').next(),
            Reading::Suggests(_) => Some(flags),
        };
        match named.map(|named| (named, judge(&auto(), input))) {
            Some((named, Err(error))) => {
                assert!(!is_sound || error.to_string().contains(named), "{error}")
            }
            Some((_, Ok(found))) => {
                assert!(!is_sound && found.0 == expected, "no question: {found:?}")
            }
            None => {}
        }
        let found = judge(&with_flags(auto(), flags), input);
        let start = String::from_utf8_lossy(start);
        assert!(found.as_ref().is_ok_and(|found| found.0 == expected), "{start:?}: {found:?}");
    }
}

/// The lines that `spell` makes of each number and its index.
fn rows(units: &[f64], spell: impl Fn(usize, f64) -> String) -> String {
    units.iter().enumerate().map(|(index, &unit)| spell(index, unit) + "\n").collect()
}

/// A sound number to stand beside the `index`-th value.
fn other(index: usize) -> f64 {
    to_unit(crate::kernel::mix::derive(7, index as u64))
}

fn die(unit: f64) -> u8 {
    1 + (6.0 * unit) as u8
}

/// The integer of `bits` bits, all of them random, that a number in [0, 1) leads.
fn word(unit: f64, bits: u32) -> u64 {
    ((unit * 2f64.powi(53)) as u64) << 11 >> (64 - bits)
        | crate::kernel::mix::mix(unit.to_bits()) >> 53 >> (64 - bits).min(11)
}

/// The bits of the nearest half-precision float to a number in [0, 1).
fn half(unit: f64) -> u16 {
    ((((unit * 2f64.powi(-112)) as f32).to_bits() + (1 << 12)) >> 13) as u16
}

fn bytes_of<const N: usize>(units: &[f64], each: impl Fn(f64) -> [u8; N]) -> Vec<u8> {
    units.iter().flat_map(|&unit| each(unit)).collect()
}
