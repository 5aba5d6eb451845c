//! `rngauge run`: judge a generator, a program, a file or standard input.

use crate::batteries::{self, OPEN_ENDED, SMALL_SAMPLE};
use crate::exec::Program;
use crate::{Outcome, input, interrupt, law, nist, output, progress, rabbit, seeded, size};
use clap::ArgGroup;
use rngauge::check::Options;
use rngauge::plot::Plot;
use rngauge::{Battery, Error, NamedLaw, Report, Source};

#[derive(clap::Args)]
#[command(group = ArgGroup::new("seedable").args(["generator", "exec"]))]
pub(crate) struct Args {
    #[command(flatten)]
    input: input::Args,
    /// Start this shell command, and judge its output. {seed} becomes a seed below 2^64, and
    /// {seed31} one below 2^31
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["generator", "file"])]
    exec: Option<String>,
    /// The battery; see `rngauge list` [default: an open-ended run, to the first sure failure]
    #[arg(long, short, value_name = "NAME")]
    battery: Option<String>,
    /// Read no more than this: a count of bytes, or a size such as 64GiB. A value of a known
    /// range counts as its bits, rounded up to a power of two [default for an open-ended run: all of
    /// a file, or 1GiB]
    #[arg(long, value_name = "SIZE", value_parser = size::parse)]
    max_bytes: Option<u64>,
    /// Run only this test, by family, whole name or number (may be repeated)
    #[arg(long, value_name = "TEST")]
    only: Vec<String>,
    /// Leave this test out (may be repeated)
    #[arg(long, value_name = "TEST")]
    without: Vec<String>,
    /// Let this test fail without failing the run (may be repeated)
    #[arg(long, value_name = "TEST")]
    allow_failure: Vec<String>,
    /// The most that a perfect generator risks of failing [default: 1e-9]
    #[arg(long, value_name = "P")]
    false_alarm_rate: Option<f64>,
    /// The memory that the tests may hold at one time [default: 1GiB]
    #[arg(long, value_name = "SIZE", value_parser = size::parse)]
    memory: Option<u64>,
    /// The number of threads [default: one per core]
    #[arg(long, value_name = "N")]
    threads: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    output: output::Args,
    #[command(flatten)]
    nist: nist::Args,
    #[command(flatten)]
    part: seeded::PartArgs,
    #[command(flatten)]
    seeded: seeded::Args,
    #[command(flatten)]
    law: law::Args,
}

impl Args {
    /// Where an open-ended run stops unless told: after a whole file, or 1 GiB of anything else.
    fn default_limit(&self) -> u64 {
        let metadata = self.input.file.as_ref().and_then(|path| path.metadata().ok());
        metadata.map_or(0, |metadata| metadata.len()).max(batteries::USUAL_LIMIT)
    }

    /// The name of the battery, unless it is one that fits the input.
    fn fixed_battery(&self) -> Option<&str> {
        self.battery.as_deref().filter(|name| ![OPEN_ENDED, SMALL_SAMPLE].contains(name))
    }

    fn battery(&self) -> Outcome<Battery> {
        self.configure(match self.fixed_battery() {
            Some(name) => batteries::named(name)?,
            None if self.seeded.is_wanted() => {
                return Err("a seeded run needs a battery of a fixed size, such as quick".into());
            }
            None => Battery::open_ended(self.max_bytes.unwrap_or_else(|| self.default_limit())),
        })
    }

    /// The battery that takes the place of the default one on a short file of values.
    fn small_sample(&self, source: &Source<'_>) -> Outcome<Option<Battery>> {
        let battery = match self.battery.as_deref() {
            Some(SMALL_SAMPLE) => Some(batteries::small_sample(source)?),
            None if self.max_bytes.is_none() => Battery::small_sample(source),
            _ => None,
        };
        battery.map(|battery| self.configure(battery)).transpose()
    }

    fn configure(&self, battery: Battery) -> Outcome<Battery> {
        let mut battery = self.nist.adjust(battery)?;
        battery = rabbit::sized(battery, &self.input, self.max_bytes)?;
        battery = self.only.iter().fold(battery, Battery::only);
        battery = self.without.iter().fold(battery, Battery::without);
        battery = self.allow_failure.iter().fold(battery, Battery::allow_failure);
        battery = self.false_alarm_rate.into_iter().fold(battery, Battery::false_alarm_rate);
        battery = self.memory.into_iter().fold(battery, Battery::memory_budget);
        Ok(battery.threads(self.threads.map_or(0, usize::from)))
    }

    fn check_options(&self) -> Options {
        let options = self.allow_failure.iter().fold(Options::new(), Options::allow_failure);
        self.false_alarm_rate.into_iter().fold(options, Options::false_alarm_rate)
    }

    /// Where a program must not end before: an open-ended run has no other measure of too little.
    fn least_bytes(&self) -> u64 {
        if self.battery.as_ref().is_some_and(|name| name != OPEN_ENDED) || self.law.law.is_some() {
            return 0;
        }
        self.max_bytes.unwrap_or_else(|| self.default_limit())
    }

    /// Runs a battery on one stream.
    fn run(&self, battery: Battery, source: Source<'_>) -> Outcome<(Report, Vec<Plot>)> {
        let mut source = self.part.apply(source)?;
        if let Some(bytes) = self.max_bytes {
            source = source.take(bytes);
        }
        let battery = self.small_sample(&source)?.unwrap_or(battery);
        let pictures = self.output.preview(&mut source);
        Ok((progress::watch(battery, |battery| battery.run(&mut source)), pictures))
    }

    /// Runs each test on a source of its own, unless a trial shows that none can be made.
    fn run_seeded(
        &self,
        battery: Battery,
        open: impl Fn(u64) -> Result<Source<'static>, Error> + Sync,
    ) -> Outcome<(Report, Vec<Plot>)> {
        let make = |seed| self.part.apply(open(seed)?);
        let trial = || make(self.input.seed)?.next_draw();
        let mut first_draw = trial();
        // One failed start should not cost a job its turn on a cluster.
        if first_draw == Err(Error::Cancelled) && self.seeded.is_in_parts() {
            first_draw = trial();
        }
        match first_draw {
            Ok(_) | Err(Error::NotEnoughData { .. }) => {}
            Err(error) => return Err(error.into()),
        }
        Ok((self.seeded.run(battery.seed(self.input.seed), make), Vec::new()))
    }

    fn judge(&self, battery: Battery, program: Option<&Program>) -> Outcome<(Report, Vec<Plot>)> {
        let (options, seed) = (&self.input.options(), self.input.seed);
        if let Some(law) = &self.law.law {
            let (values, label) = match program {
                Some(program) => {
                    (program.open(seed, |output| options.read_values(output))?, program.label(seed))
                }
                None => law::open(&self.input, options)?,
            };
            let (report, first) = self.law.run(law, values, self.check_options(), self.memory);
            let pictures =
                self.output.html.iter().flat_map(|_| law::pictures(law, &first)).collect();
            return Ok((report.labelled(label), pictures));
        }
        match (program, self.input.generator) {
            (Some(program), _) if self.seeded.is_wanted() => {
                let (report, pictures) =
                    self.run_seeded(battery, |s| program.source(s, options))?;
                Ok((program.warning().into_iter().fold(report, Report::with_note), pictures))
            }
            (Some(program), _) => {
                self.run(battery, program.source(seed, options)?.labelled(program.label(seed)))
            }
            (None, Some(generator)) if self.seeded.is_wanted() => {
                self.run_seeded(battery, |seed| Ok(generator.source(seed)))
            }
            (None, _) => self.run(battery, self.input.open()?),
        }
    }
}

pub(crate) fn main(args: &Args) -> Outcome {
    let battery = args.battery()?;
    args.output.check(args.input.path())?;
    if let ("collisions", Some(test)) = (battery.name(), battery.tests().next()) {
        output::remark(&format!("running {}; more --memory needs less output", test.name()));
    }
    interrupt::listen();
    let program = args.exec.as_ref().map(|command| Program::new(command, args.least_bytes()));
    let name = args.law.law.as_ref().map_or(battery.name().into(), NamedLaw::to_string);
    let (report, pictures) = match args.judge(battery, program.as_ref()) {
        // An input that stops before its first value is no mistake of the user's.
        Err(error) if error.downcast_ref() == Some(&Error::Cancelled) => {
            (Report::from_error(name, Error::Cancelled), Vec::new())
        }
        judged => judged?,
    };
    let report = program.iter().flat_map(Program::notes).fold(report, Report::with_note);
    args.output.show_run(&report, pictures)
}
