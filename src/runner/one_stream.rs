//! Incremental tests on the start of one stream, judged once.

use super::run::Run;
use crate::error::Error;
use crate::report::Status;
use crate::source::Source;

impl Run<'_> {
    /// Runs the incremental tests, and returns the indices of those that are still to run.
    pub(super) fn on_one_stream(&mut self, source: &mut Source<'_>) -> Result<Vec<usize>, Error> {
        let (mut audience, others) = self.gather(source);
        for feeder in &mut audience.feeders {
            feeder.aim_at(feeder.length());
        }
        let (start, total) = (source.stream_position(), audience.stream_needed());
        let shown = audience.show(source, total);
        let read = source.stream_position() - start;
        // A run that was stopped still reports the tests that had their samples. Where the input
        // ended, part of a sample can fail a test, but not pass it.
        let is_due = |&place: &usize| {
            let feeder = &audience.feeders[place];
            !feeder.is_hungry() || (shown.is_ok() && feeder.fed() >= feeder.step())
        };
        let places: Vec<usize> = (0..audience.feeders.len()).filter(is_due).collect();
        let mut results = places.iter().zip(audience.results(&places)).peekable();
        for (place, (&index, feeder)) in audience.indices.iter().zip(&audience.feeders).enumerate()
        {
            let needed = feeder.stream_needed();
            if let Some((_, result)) = results.next_if(|(due, _)| **due == place) {
                let bits = if feeder.is_hungry() { read } else { needed };
                self.record(index, result, bits.div_ceil(8))?;
            }
            let is_short = feeder.is_hungry() && shown.is_ok();
            if is_short && self.report.tests[index].status != Status::Failed {
                self.record(index, Err(source.shortage(needed, read)), 0)?;
            }
        }
        shown?;
        if read < total {
            let (amount, unit) = source.format().amount(total);
            let note = match others.len() {
                0 => format!("the tests need {amount} {unit}"),
                count => format!(
                    "some tests share its first {amount} {unit}, and {count} more each need their own after those"
                ),
            };
            self.report.notes.push(format!("the input is too short: {note}"));
        }
        Ok(others)
    }
}
