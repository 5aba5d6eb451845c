//! The arguments that say where the numbers come from.

use crate::Outcome;
use crate::generators::{self, Generator};
use crate::interrupt::Interruptible;
use crate::pipe::Pipe;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use rngauge::{Error, FileFormat, FileOptions, Source};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(id = "input")]
pub(crate) struct Args {
    /// A file of numbers, or - for standard input
    #[arg(conflicts_with = "generator")]
    pub(crate) file: Option<PathBuf>,
    /// A built-in generator; see `rngauge list`
    #[arg(long, short, value_name = "NAME", value_parser = generators::named)]
    pub(crate) generator: Option<&'static Generator>,
    /// The generator's seed
    #[arg(long, value_name = "N", default_value_t = 1, requires = "generator")]
    pub(crate) seed: u64,
    #[command(flatten)]
    reading: Reading,
}

/// How to read a file.
#[derive(clap::Args)]
#[group(conflicts_with = "generator")]
struct Reading {
    /// How the numbers are written [default: recognised from the start of the input]
    #[arg(long, short, value_parser = format(), ignore_case = true, help_heading = "Files")]
    format: Option<FileFormat>,
    /// The real width of each value, such as 31 for C's rand
    #[arg(long, value_name = "N", conflicts_with = "range", help_heading = "Files")]
    bits: Option<u32>,
    /// The least and the greatest possible value, such as 1..6 for a die or -0.5..0.5 for floats
    #[arg(long, value_name = "LOW..HIGH", value_parser = range, allow_hyphen_values = true)]
    #[arg(help_heading = "Files")]
    range: Option<Ends>,
    /// Binary words have their most significant byte first
    #[arg(long, help_heading = "Files")]
    big_endian: bool,
    /// Read one column of a table or field of JSON, by its name or its number from 1; or `all`
    #[arg(long, value_name = "COLUMN", help_heading = "Files")]
    column: Option<String>,
    /// The possible characters of tokens, or the possible words with commas between them
    #[arg(long, value_name = "SYMBOLS", allow_hyphen_values = true, help_heading = "Files")]
    alphabet: Option<String>,
}

/// The ends of a range, which are those of floats unless both are whole.
#[derive(Clone, Debug, PartialEq)]
enum Ends {
    Whole(RangeInclusive<i128>),
    Floats(RangeInclusive<f64>),
}

/// Parses the name of a format, and lists them all in the help.
pub(crate) fn format() -> impl TypedValueParser<Value = FileFormat> {
    let listed = FileFormat::catalogue().map(|(name, help)| PossibleValue::new(name).help(help));
    let names = listed.chain([PossibleValue::new("dieharder").hide(true)]);
    PossibleValuesParser::new(names).try_map(|name| name.parse::<FileFormat>())
}

/// Parses `1..6`, which includes both ends, or the same with `..=`, `:` or `-`.
fn range(text: &str) -> Result<Ends, String> {
    let whole = |end: &str| {
        // Doubles hold every integer below 2⁵³, as in `1e6`.
        let exact = end.parse().ok().filter(|x: &f64| x.fract() == 0.0 && x.abs() < 2f64.powi(53));
        end.parse().ok().or(exact.map(|x| x as i128))
    };
    let parse = |between| {
        let (low, high) = text.rsplit_once(between)?;
        let (low, high) = (low.trim(), high.trim());
        match whole(low).zip(whole(high)) {
            Some((low, high)) => Some(Ends::Whole(low..=high)),
            None => Some(Ends::Floats(low.parse().ok()?..=high.parse().ok()?)),
        }
    };
    let found = ["..=", "..", ":", "-"].into_iter().find_map(parse);
    found.ok_or_else(|| "expected two numbers, as in 1..6, which includes both".into())
}

impl Reading {
    fn options(&self) -> FileOptions {
        let mut options =
            if self.big_endian { FileOptions::new().big_endian() } else { FileOptions::new() };
        options = self.format.into_iter().fold(options, FileOptions::format);
        options = self.bits.into_iter().fold(options, FileOptions::bits);
        options = match self.range.clone() {
            Some(Ends::Whole(range)) => options.range(range),
            Some(Ends::Floats(interval)) => options.interval(interval),
            None => options,
        };
        options = self.alphabet.iter().fold(options, FileOptions::alphabet);
        self.column.iter().fold(options, FileOptions::column)
    }
}

impl Args {
    /// What the flags state about the format.
    pub(crate) fn options(&self) -> FileOptions {
        self.reading.options()
    }

    /// The file that is read, unless that is standard input.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|path| path.as_os_str() != "-")
    }

    pub(crate) fn open(&self) -> Outcome<Source<'static>> {
        if let Some(generator) = self.generator {
            let label = format!("{} (seed {})", generator.name, self.seed);
            return Ok(generator.source(self.seed).labelled(label));
        }
        let options = self.reading.options();
        let choices = "a file or a --generator";
        let (source, label) =
            self.read(choices, |path| options.open(path), |pipe| options.read(pipe))?;
        Ok(source.labelled(label))
    }

    /// What `open` makes of an ordinary file, or `read` of an input that can stall, and its name.
    /// Without either, the user is asked to name one of the `choices`.
    pub(crate) fn read<T>(
        &self,
        choices: &str,
        open: impl FnOnce(&Path) -> Result<T, Error>,
        read: impl FnOnce(Box<dyn Read>) -> Result<T, Error>,
    ) -> Outcome<(T, String)> {
        let label = self.path().map_or("standard input".into(), |path| path.display().to_string());
        let can_stall = |path: &Path| path.exists() && !path.is_file() && !path.is_dir();
        let opened = match self.path() {
            Some(path) if can_stall(path) => {
                let file = File::open(path).map_err(|error| format!("{label}: {error}"))?;
                read(Box::new(Interruptible(Pipe::new(file)?)))
            }
            Some(path) => open(path),
            None if self.file.is_none() && io::stdin().is_terminal() => {
                return Err(format!("nothing to judge: name {choices}, or pipe numbers in").into());
            }
            None => read(Box::new(Interruptible(Pipe::new(io::stdin())?))),
        };
        Ok((opened?, label))
    }
}

#[cfg(test)]
mod tests {
    use super::{Ends, range};

    #[test]
    fn ranges() {
        assert_eq!(
            ["1..6", "1..=6", "1-6", "-3..-1", "0..1e3"].map(range),
            [1..=6, 1..=6, 1..=6, -3..=-1, 0..=1000].map(|ends| Ok(Ends::Whole(ends)))
        );
        assert_eq!(range("-0.5..1"), Ok(Ends::Floats(-0.5..=1.0)));
        assert!(["", "6", "a..b"].map(range).iter().all(Result::is_err));
    }
}
