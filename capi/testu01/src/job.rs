//! One call of a battery: its tests, run and printed in turn.

use crate::filter::{Field, Words, at_most};
use crate::host::{Text, given, is_verbose, print};
use crate::summary::Summary;
use crate::unif01::Generator;
use crate::{family, relay, results, verbose};
use rngauge::{Battery, Error, FileFormat, FileOptions, Report, Source};
use std::cell::Cell;
use std::ffi::c_int;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The false-alarm rate of one summary, whatever it repeats.
const RATE: f64 = 1e-9;

/// The `int rep[]` of a Repeat function.
#[repr(transparent)]
pub(crate) struct Counts(*const c_int);

/// A battery under its name in TestU01, and how often to run each test.
pub(crate) struct Job {
    title: &'static str,
    battery: Battery,
    bits: Option<u64>,
    repeats: Vec<u32>,
}

impl Job {
    fn new(title: &'static str, battery: Battery) -> Self {
        let repeats = vec![1; battery.tests().len()];
        Self { title, battery, bits: None, repeats }
    }

    pub(crate) fn small_crush() -> Self {
        Self::new("SmallCrush", Battery::small_crush())
    }

    pub(crate) fn crush() -> Self {
        Self::new("Crush", Battery::crush())
    }

    pub(crate) fn big_crush() -> Self {
        Self::new("BigCrush", Battery::big_crush())
    }

    pub(crate) fn rabbit(nb: f64) -> Result<Self, Error> {
        Self::sized("Rabbit", Battery::rabbit, nb)
    }

    pub(crate) fn alphabit(nb: f64) -> Result<Self, Error> {
        Self::sized("Alphabit", Battery::alphabit, nb)
    }

    fn sized(title: &'static str, build: fn(u64) -> Battery, nb: f64) -> Result<Self, Error> {
        if !(500.0..=(1u64 << 40) as f64).contains(&nb) {
            let reason = format!("must be from 500 to 2^40, not {nb}");
            return Err(Error::invalid_parameter("number of bits", reason));
        }
        let bits = (nb as u64 / 32 * 32).max(512);
        Ok(Self { bits: Some(bits), ..Self::new(title, build(bits)) })
    }

    /// Runs test i `rep[i]` times.
    pub(crate) fn repeating(self, rep: Counts) -> Result<Self, Error> {
        given("rep", (!rep.0.is_null()).then_some(()))?;
        // SAFETY: the header asks for one element more than there are tests. The first is unused.
        let counts = unsafe { std::slice::from_raw_parts(rep.0.add(1), self.repeats.len()) };
        Ok(Self { repeats: counts.iter().map(|&count| count.max(0) as u32).collect(), ..self })
    }

    /// Runs the tests one by one, so that each is printed as it ends. `run` gets a battery with
    /// one test chosen, and that test's family.
    fn run(
        &self,
        (kind, subject): (&'static str, &str),
        mut run: impl FnMut(&Battery, &str) -> Result<Report, Error>,
    ) -> Result<(), Error> {
        let most = self.repeats.iter().copied().max().unwrap_or(0).max(1);
        let battery = self.battery.clone().false_alarm_rate(RATE / f64::from(most));
        let mut summary = Summary::start(self.title, (kind, subject.into()), self.bits);
        results::clear();
        if is_verbose() {
            print(&verbose::of_start(self.title, self.bits));
        }
        for (index, (test, &count)) in battery.tests().zip(&self.repeats).enumerate() {
            let (name, alone) = (test.name(), battery.clone().only((index + 1).to_string()));
            for _ in 0..count {
                let report = run(&alone, family::split(&name).0)?;
                report.error().cloned().map_or(Ok(()), Err)?;
                let test = &report.tests()[index];
                if is_verbose() {
                    print(&verbose::of_test(subject, &name, test));
                }
                results::add(test);
                summary.add(index + 1, test);
            }
        }
        print(&summary.to_string());
        Ok(())
    }

    /// The tests take their samples in turn from one stream, and say in `wants_bits` which of the
    /// generator's two functions they would call.
    fn in_turn(
        &self,
        name: &str,
        mut source: Source<'_>,
        wants_bits: &Cell<bool>,
    ) -> Result<(), Error> {
        self.run(("Generator", name), |battery, family| {
            wants_bits.set(family::reads_bits(family));
            Ok(battery.run(&mut source))
        })
    }

    pub(crate) fn on_numbers(&self, generator: Option<&Generator>) -> Result<(), Error> {
        let generator = given("gen", generator)?;
        let (name, wants_bits) = (generator.name(), Cell::new(false));
        match generator.word_function() {
            Some(next) => {
                relay::overlapped(|| next(), |words| self.in_turn(&name, words, &Cell::default()))
            }
            None => self.in_turn(&name, generator.numbers(&wants_bits)?, &wants_bits),
        }
    }

    pub(crate) fn on_words(&self, generator: Option<&Generator>) -> Result<(), Error> {
        let (generator, wants_bits) = (given("gen", generator)?, Cell::new(true));
        self.in_turn(&generator.name(), generator.words(&wants_bits)?, &wants_bits)
    }

    /// For Alphabit, whose tests take a fixed number of words, which they name when given none.
    fn words_needed(&self) -> u64 {
        let report = self.battery.run(&mut Source::from_bytes(&[]));
        let words = report.tests().iter().map(|test| match test.error() {
            Some(Error::NotEnoughData { needed: bytes, .. }) => bytes.div_ceil(4),
            _ => 0,
        });
        words.zip(&self.repeats).map(|(words, &count)| words * u64::from(count)).sum()
    }

    /// Nothing is read ahead, so that the next run goes on where TestU01's would.
    fn on_exactly(&self, name: &str, words: impl Words) -> Result<(), Error> {
        self.in_turn(name, at_most(self.words_needed(), words), &Cell::default())
    }

    pub(crate) fn on_field(
        &self,
        generator: Option<&Generator>,
        field: Field,
    ) -> Result<(), Error> {
        let generator = given("gen", generator)?;
        self.on_exactly(&generator.name(), field.joined(generator.one_by_one()?))
    }

    pub(crate) fn on_blocks(
        &self,
        generator: Option<&Generator>,
        field: Field,
        width: u32,
    ) -> Result<(), Error> {
        let generator = given("gen", generator)?;
        let name = in_blocks(&generator.name(), field, width);
        self.on_exactly(&name, field.in_blocks(width, generator.one_by_one()?))
    }

    /// Each test reads numbers from the start of a text file.
    pub(crate) fn on_text_file(&self, name: &Text) -> Result<(), Error> {
        let (path, options) = (path(name)?, FileOptions::new().format(FileFormat::Float));
        self.run(("File", &path.display().to_string()), |battery, _| {
            Ok(battery.run(&mut options.open(&path)?))
        })
    }

    /// Each test reads from the start of the file, perhaps in blocks of some width.
    pub(crate) fn on_binary_file(
        &self,
        file: &BinaryFile,
        width: Option<u32>,
    ) -> Result<(), Error> {
        let name = file.path.display().to_string();
        let name = width.map_or(name.clone(), |width| in_blocks(&name, Field::WORD, width));
        self.run(("File", &name), |battery, _| {
            let mut words = file.open()?;
            Ok(match width {
                Some(width) => {
                    let blocks =
                        Field::WORD.in_blocks(width, move || Ok(words.next_draw()? as u32));
                    battery.run(&mut at_most(file.bytes / 4, blocks))
                }
                None => battery.run(&mut words),
            })
        })
    }
}

/// The name of a generator behind the filter of blocks.
fn in_blocks(name: &str, Field { r, s }: Field, width: u32) -> String {
    format!("{name}\nunif01_CreateBitBlockGen:   r = {r},   s = {s},   w = {width}")
}

fn path(name: &Text) -> Result<PathBuf, Error> {
    let name = given("filename", name.read())?;
    #[cfg(unix)]
    let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name.to_bytes());
    #[cfg(not(unix))]
    let name = name.to_string_lossy().into_owned();
    Ok(name.into())
}

/// A file of big-endian words.
pub(crate) struct BinaryFile {
    path: PathBuf,
    /// Those of its whole words.
    bytes: u64,
}

impl BinaryFile {
    pub(crate) fn new(name: &Text) -> Result<Self, Error> {
        let path = path(name)?;
        let metadata = path.metadata().map_err(|error| in_file(&path, &error))?;
        Ok(Self { path, bytes: if metadata.is_file() { metadata.len() / 4 * 4 } else { u64::MAX } })
    }

    /// `nb`, or the bits of the file if they are fewer, in whole groups of so many words.
    pub(crate) fn bits(&self, nb: f64, words: u32) -> f64 {
        let (all, group) = (8.0 * self.bytes as f64, f64::from(32 * words));
        let bits = if nb > all { all } else { nb };
        // What is less than a battery's least size is left for it to accept or refuse.
        if bits < group.max(512.0) { bits } else { bits - bits % group }
    }

    fn open(&self) -> Result<Source<'static>, Error> {
        let file = File::open(&self.path).map_err(|error| in_file(&self.path, &error))?;
        FileOptions::new().format(FileFormat::U32).big_endian().read(file.take(self.bytes))
    }
}

fn in_file(path: &Path, error: &std::io::Error) -> Error {
    std::io::Error::other(format!("{}: {error}", path.display())).into()
}
