//! Amounts of data, in the units that the user thinks in.

use super::Report;
use crate::source::Format;
use crate::stat_test::Size;

/// What a report counts in place of bytes: values, draws or shuffles.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "json", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Unit {
    /// In the plural.
    name: String,
    /// The bits that each counts for.
    pub(super) bits: u64,
    /// How many the run took, if its bytes do not tell because several share one.
    #[cfg_attr(feature = "json", serde(default, skip_serializing_if = "Option::is_none"))]
    count: Option<u64>,
}

impl Unit {
    pub(crate) fn new(name: &str, bits: u64) -> Self {
        Self { name: name.into(), bits, count: None }
    }

    /// That of a whole simulation. Each run counts as a byte.
    pub(crate) fn runs() -> Self {
        Self::new("runs", 8)
    }

    /// That of a source, unless it is of raw bytes.
    pub(crate) fn of(format: Format) -> Option<Self> {
        (format != Format::BYTES).then(|| Self::new(format.amount(0).1, format.slot().into()))
    }

    /// The same for a run that took `bits` bits.
    pub(crate) fn spanning(self, bits: u64) -> Self {
        Self { count: (!bits.is_multiple_of(8)).then(|| bits / self.bits), ..self }
    }
}

impl Report {
    /// Whether it judges the runs of a simulation, and not random numbers.
    pub(super) fn is_of_runs(&self) -> bool {
        self.unit == Some(Unit::runs())
    }

    /// What it is that the false-alarm rate protects.
    pub(super) fn sound_subject(&self) -> &'static str {
        if self.is_of_runs() { "A true claim" } else { "A perfect generator" }
    }

    /// Words for so many bytes of the input.
    pub(crate) fn amount(&self, bytes: u64) -> String {
        let Some(Unit { name, bits, count }) = &self.unit else { return Size(bytes).to_string() };
        let most = (bytes.saturating_mul(8) / bits.max(&1)).min(count.unwrap_or(u64::MAX));
        format!("{most} {}", if most == 1 { name.trim_end_matches('s') } else { name })
    }

    /// The same after a preposition, or nothing for no data.
    pub(super) fn phrase(&self, preposition: &str, bytes: u64) -> String {
        if bytes == 0 { String::new() } else { format!(" {preposition} {}", self.amount(bytes)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_odd_number_of_rolls() {
        let unit = Unit::of(Format::up_to(5)).map(|unit| unit.spanning(4 * 21));
        let report = Report { unit, ..Report::new("") };
        assert_eq!([5, 11].map(|bytes| report.amount(bytes)), ["10 values", "21 values"]);
    }
}
