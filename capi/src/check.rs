//! `rngauge_options`, and the checks of streams, ranges, shuffles and samplers.

use crate::boundary::{Next, Release, State, Text, Words, create, given, status};
use crate::callback::returned;
use crate::report::{ReportHandle, report};
use rngauge::check::{Interval, Options};
use rngauge::{Error, NamedLaw, Report};
use std::ffi::c_int;

#[unsafe(no_mangle)]
extern "C" fn rngauge_options_new() -> Option<Box<Options>> {
    create(|| Ok(Options::new()))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_options_free(_: Option<Box<Options>>) {}

fn set(
    options: Option<&mut Options>,
    change: impl FnOnce(Options) -> Result<Options, Error>,
) -> c_int {
    status(|| {
        let options = given("options", options)?;
        *options = change(options.clone())?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_options_draws(options: Option<&mut Options>, draws: u64) -> c_int {
    set(options, |options| Ok(options.draws(draws)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_options_false_alarm_rate(options: Option<&mut Options>, rate: f64) -> c_int {
    set(options, |options| Ok(options.false_alarm_rate(rate)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_options_max_calls(options: Option<&mut Options>, calls: u64) -> c_int {
    set(options, |options| Ok(options.max_calls(calls)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_options_tolerance(options: Option<&mut Options>, tolerance: f64) -> c_int {
    set(options, |options| Ok(options.tolerance(tolerance)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_options_allow_failure(options: Option<&mut Options>, test: Text) -> c_int {
    set(options, |options| Ok(options.allow_failure(test.read("test")?)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_options_interval(options: Option<&mut Options>, interval: Text) -> c_int {
    const ALL: [Interval; 4] =
        [Interval::ClosedOpen, Interval::OpenClosed, Interval::Open, Interval::Closed];
    set(options, |options| {
        let text = interval.read("interval")?;
        let is_it = |known: &Interval| known.to_string().replace(' ', "") == text.replace(' ', "");
        let unknown = format!("must be one of [0,1) (0,1] (0,1) [0,1], not {text}");
        let interval = ALL.into_iter().find(is_it);
        Ok(options.interval(interval.ok_or(Error::invalid_parameter("interval", unknown))?))
    })
}

/// The report of a check with these options, or with the default ones.
fn check(
    options: Option<&Options>,
    body: impl FnOnce(&Options) -> Result<Report, Error>,
) -> Box<ReportHandle> {
    report(|| body(options.unwrap_or(&Options::new())))
}

fn sampler<T>(sample: Next<T>, state: State) -> Result<impl FnMut() -> T, Error> {
    given("sample", sample).map(|sample| move || returned(sample(state)))
}

/// A generator that the caller has made, and will destroy.
struct Stream {
    state: State,
    destroy: extern "C" fn(State),
}

impl Drop for Stream {
    fn drop(&mut self) {
        (self.destroy)(self.state);
    }
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_check_streams(
    options: Option<&Options>,
    create: Option<extern "C" fn(State, u64) -> State>,
    next: Next<u64>,
    destroy: Release,
    context: State,
) -> Box<ReportHandle> {
    check(options, |options| {
        let (create, next) = (given("create", create)?, given("next", next)?);
        let (destroy, mut missing) = (given("destroy", destroy)?, None);
        let report = options.streams(|index| {
            let state = create(context, index);
            let stream = returned((!state.0.is_null()).then(|| Stream { state, destroy }));
            missing = missing.or(stream.is_none().then_some(index));
            Words(move || stream.as_ref().map_or(0, |stream| returned(next(stream.state))))
        });
        missing.map_or(Ok(report), |index| {
            Err(Error::invalid_input(format!("`create` gave a null pointer for stream {index}")))
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_check_range(
    options: Option<&Options>,
    min: i64,
    max: i64,
    sample: Next<i64>,
    state: State,
) -> Box<ReportHandle> {
    check(options, |options| Ok(options.range(min..=max, sampler(sample, state)?)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_check_range_u64(
    options: Option<&Options>,
    min: u64,
    max: u64,
    sample: Next<u64>,
    state: State,
) -> Box<ReportHandle> {
    check(options, |options| Ok(options.range(min..=max, sampler(sample, state)?)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_check_shuffle(
    options: Option<&Options>,
    count: usize,
    shuffle: Option<extern "C" fn(State, *mut usize, usize)>,
    state: State,
) -> Box<ReportHandle> {
    check(options, |options| {
        let shuffle = given("shuffle", shuffle)?;
        Ok(options.shuffle(count, |items| {
            shuffle(state, items.as_mut_ptr(), items.len());
            returned(());
        }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_check_unit_double(
    options: Option<&Options>,
    sample: Next<f64>,
    state: State,
) -> Box<ReportHandle> {
    check(options, |options| Ok(options.unit_f64(sampler(sample, state)?)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_check_unit_float(
    options: Option<&Options>,
    sample: Next<f32>,
    state: State,
) -> Box<ReportHandle> {
    check(options, |options| Ok(options.unit_f32(sampler(sample, state)?)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_check_law(
    options: Option<&Options>,
    law: Text,
    sample: Next<f64>,
    state: State,
) -> Box<ReportHandle> {
    check(options, |options| {
        Ok(law.read("law")?.parse::<NamedLaw>()?.check(options, sampler(sample, state)?))
    })
}

type Function = Option<extern "C" fn(State, f64) -> f64>;

#[unsafe(no_mangle)]
extern "C" fn rngauge_check_cdf(
    options: Option<&Options>,
    cdf: Function,
    sample: Next<f64>,
    state: State,
) -> Box<ReportHandle> {
    check(options, |options| {
        let cdf = given("cdf", cdf)?;
        Ok(options.cdf(|x| returned(cdf(state, x)), sampler(sample, state)?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_check_density(
    options: Option<&Options>,
    low: f64,
    high: f64,
    density: Function,
    sample: Next<f64>,
    state: State,
) -> Box<ReportHandle> {
    check(options, |options| {
        let density = given("density", density)?;
        Ok(options.density(low..=high, |x| returned(density(state, x)), sampler(sample, state)?))
    })
}
