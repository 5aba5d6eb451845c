//! The batteries that the command knows by name: the library's, and two that fit the input.

use rngauge::{Battery, Error, Source};

pub(crate) const OPEN_ENDED: &str = "open-ended";
pub(crate) const SMALL_SAMPLE: &str = "small-sample";
/// Where an open-ended run on a stream stops unless told.
pub(crate) const USUAL_LIMIT: u64 = 1 << 30;
/// The most values of a small sample.
const MOST_VALUES: u64 = 50_000;

/// Each name, with a line that describes it.
pub(crate) fn catalogue() -> impl Iterator<Item = (&'static str, &'static str)> {
    Battery::catalogue().chain([
        (
            OPEN_ENDED,
            "the default: to the first sure failure, the end of the input, or --max-bytes",
        ),
        (SMALL_SAMPLE, "the default on 20 to 50,000 values: those tests of open-ended that fit"),
    ])
}

/// A battery by name. Those that fit the input are as for a stream, and for the largest sample.
pub(crate) fn named(name: &str) -> Result<Battery, Error> {
    match name {
        OPEN_ENDED => Ok(Battery::open_ended(USUAL_LIMIT)),
        SMALL_SAMPLE => small_sample(&Source::from_fn(|| 0u64).take(8 * MOST_VALUES)),
        _ => Battery::named(name).map_err(|mut error| {
            if let Error::UnknownName { choices, .. } = &mut error {
                *choices = catalogue().map(|(name, _)| name.into()).collect();
            }
            error
        }),
    }
}

/// The battery for a source that must be a small sample.
pub(crate) fn small_sample(source: &Source<'_>) -> Result<Battery, Error> {
    Battery::small_sample(source).ok_or_else(|| {
        let reason = format!(
            "{SMALL_SAMPLE} takes 20 to {MOST_VALUES} values, and no raw bytes: leave out --battery"
        );
        Error::invalid_parameter("battery", reason)
    })
}
