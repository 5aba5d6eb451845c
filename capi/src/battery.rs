//! `rngauge_battery`, and runs.

use crate::boundary::{State, Text, attempt, c_string, create, given, made, status};
use crate::callback::returned;
use crate::report::{ReportHandle, report};
use crate::source::SourceHandle;
use rngauge::{Battery, Error, NistOptions, Report, Source};
use std::ffi::{CString, c_char, c_int};
use std::ops::ControlFlow;
use std::sync::LazyLock;

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_name(index: usize) -> *const c_char {
    static NAMES: LazyLock<Vec<CString>> =
        LazyLock::new(|| Battery::catalogue().map(|(name, _)| c_string(name.into())).collect());
    NAMES.get(index).map_or(std::ptr::null(), |name| name.as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_new(name: Text) -> Option<Box<Battery>> {
    create(|| Battery::named(&name.read("battery")?))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_open_ended(max_bytes: u64) -> Option<Box<Battery>> {
    create(|| Ok(Battery::open_ended(max_bytes)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_rabbit(bits: u64) -> Option<Box<Battery>> {
    create(|| Ok(Battery::rabbit(bits)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_alphabit(bits: u64) -> Option<Box<Battery>> {
    create(|| Ok(Battery::alphabit(bits)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_nist(sequences: u64, bits: u64) -> Option<Box<Battery>> {
    create(|| Ok(Battery::nist_with(NistOptions::new().sequences(sequences).sequence_bits(bits))))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_free(_: Option<Box<Battery>>) {}

/// Replaces a battery with what `change` makes of it.
fn set(
    battery: Option<&mut Battery>,
    change: impl FnOnce(Battery) -> Result<Battery, Error>,
) -> c_int {
    status(|| {
        let battery = made("battery", battery)?;
        *battery = change(battery.clone())?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_only(battery: Option<&mut Battery>, test: Text) -> c_int {
    set(battery, |battery| Ok(battery.only(test.read("test")?)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_without(battery: Option<&mut Battery>, test: Text) -> c_int {
    set(battery, |battery| Ok(battery.without(test.read("test")?)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_allow_failure(battery: Option<&mut Battery>, test: Text) -> c_int {
    set(battery, |battery| Ok(battery.allow_failure(test.read("test")?)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_false_alarm_rate(battery: Option<&mut Battery>, rate: f64) -> c_int {
    set(battery, |battery| Ok(battery.false_alarm_rate(rate)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_threads(battery: Option<&mut Battery>, threads: usize) -> c_int {
    set(battery, |battery| Ok(battery.threads(threads)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_memory(battery: Option<&mut Battery>, bytes: u64) -> c_int {
    set(battery, |battery| Ok(battery.memory_budget(bytes)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_seed(battery: Option<&mut Battery>, seed: u64) -> c_int {
    set(battery, |battery| Ok(battery.seed(seed)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_shard(
    battery: Option<&mut Battery>,
    index: usize,
    count: usize,
) -> c_int {
    set(battery, |battery| Ok(battery.shard(index, count)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_checkpoint(battery: Option<&mut Battery>, directory: Text) -> c_int {
    set(battery, |battery| Ok(battery.checkpoint(directory.path("directory")?)))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_on_progress(
    battery: Option<&mut Battery>,
    callback: Option<extern "C" fn(State, f64, u64) -> c_int>,
    context: State,
) -> c_int {
    set(battery, |battery| {
        let callback = given("callback", callback)?;
        Ok(battery.on_progress(move |progress| {
            match returned(callback(context, progress.fraction(), progress.bytes())) {
                0 => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            }
        }))
    })
}

fn run(battery: &Battery, source: Option<&mut SourceHandle>) -> Result<Report, Error> {
    let source = &mut made("source", source)?.source;
    let outcome = attempt(|| Ok(battery.run(source.as_mut().map_err(|error| error.clone())?)));
    // A source that was left in the middle of a draw cannot go on.
    outcome.inspect_err(|error| *source = Err(error.clone()))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_run(battery: Text, source: Option<&mut SourceHandle>) -> Box<ReportHandle> {
    report(|| run(&Battery::named(&battery.read("battery")?)?, source))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_run(
    battery: Option<&Battery>,
    source: Option<&mut SourceHandle>,
) -> Box<ReportHandle> {
    report(|| run(made("battery", battery)?, source))
}

#[unsafe(no_mangle)]
extern "C" fn rngauge_battery_run_seeded(
    battery: Option<&Battery>,
    make: Option<extern "C" fn(State, u64) -> Option<Box<SourceHandle>>>,
    context: State,
) -> Box<ReportHandle> {
    report(|| {
        let (battery, make) = (made("battery", battery)?, given("make", make)?);
        Ok(battery.run_seeded(|seed| {
            attempt(|| made("source from `make`", returned(make(context, seed)))?.source)
                .unwrap_or_else(Source::from_error)
        }))
    })
}
