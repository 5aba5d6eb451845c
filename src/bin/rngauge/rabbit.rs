//! Sizing `rabbit` and `alphabit` to the input.

use crate::{Outcome, input};
use rngauge::{Battery, Error};

/// The most of an input that is tested, since it is held in memory.
const MOST_BYTES: u64 = 1 << 30;

/// The battery for all of a regular file, or for `max_bytes`, which each test then reads from the
/// start. Other batteries, and inputs of unknown length, are left as they are.
pub(crate) fn sized(
    battery: Battery,
    input: &input::Args,
    max_bytes: Option<u64>,
) -> Outcome<Battery> {
    let build = match battery.name() {
        "rabbit" => Battery::rabbit,
        "alphabit" => Battery::alphabit,
        _ => return Ok(battery),
    };
    let limit = max_bytes.unwrap_or(MOST_BYTES).min(MOST_BYTES);
    let is_file = input.path().is_some_and(std::path::Path::is_file);
    if !is_file && max_bytes.is_none() {
        return Ok(battery);
    }
    // A file or a generator can be opened twice. A pipe is taken to hold raw bytes.
    let (mut bytes, mut is_wide) = (limit, false);
    if is_file || input.generator.is_some() {
        let mut source = input.open()?.take(limit);
        is_wide = source.modulus() > 1 << 32;
        // Only reading tells how many numbers a file of text holds.
        if is_file {
            let mut draws = [0; 4096];
            match std::iter::repeat_with(|| source.fill_draws(&mut draws)).find_map(Result::err) {
                Some(Error::NotEnoughData { .. }) | None => bytes = source.bytes(),
                Some(error) => return Err(error.into()),
            }
        }
    }
    // The tests take 32 bits of each draw.
    Ok(build(if is_wide { bytes / 8 * 32 } else { 8 * bytes }).on_same_data())
}
