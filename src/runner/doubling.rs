//! Incremental tests on one stream, judged each time that it has doubled.

use super::allowance::{Course, Stretch};
use super::audience::Audience;
use super::run::Run;
use crate::error::Error;
use crate::report::{Look, Status};
use crate::source::Source;

/// Stream bits at the first look: 1 KiB.
const FIRST_LOOK: u64 = 1 << 13;

impl Run<'_> {
    /// Runs the incremental tests until one fails, or they have their samples, or `max_bytes` have
    /// been read. Returns the indices of the tests that are still to run.
    pub(super) fn in_doublings(
        &mut self,
        source: &mut Source<'_>,
        max_bytes: Option<u64>,
    ) -> Result<Vec<usize>, Error> {
        let (mut audience, others) = self.gather(source);
        let mut courses = vec![Course::default(); audience.feeders.len()];
        let limit = max_bytes.map_or(audience.stream_needed(), |bytes| 8 * bytes);
        let (origin, total) = (source.stream_position(), limit.max(audience.stream_needed()));
        let mut read = 0;
        while read < limit && !self.has_failed() {
            let end = read.saturating_mul(2).max(FIRST_LOOK).min(limit);
            for (feeder, course) in audience.feeders.iter_mut().zip(&mut courses) {
                course.aim(feeder, Stretch { start: read, end, total });
            }
            let shown = audience.show(source, end - read);
            read = source.stream_position() - origin;
            self.judge_grown(&mut audience, &mut courses, read / 8)?;
            let looked = self.look(read / 8);
            shown.and(looked)?;
            if read < end {
                break;
            }
        }
        if self.has_failed() {
            return Ok(Vec::new());
        }
        // A battery of fixed size is owed all of its data, and an open-ended one a first look.
        let is_short =
            if max_bytes.is_some() { self.report.looks.is_empty() } else { read < total };
        for (&index, feeder) in audience.indices.iter().zip(&audience.feeders).filter(|_| is_short)
        {
            let step = feeder.extractor().stream_bits(feeder.step());
            let needed = if max_bytes.is_some() { step } else { total };
            self.record(index, Err(source.shortage(needed, read)), 0)?;
        }
        Ok(others)
    }

    /// Judges the tests that have a valid sample, and a larger one than when they were last judged.
    fn judge_grown(
        &mut self,
        audience: &mut Audience,
        courses: &mut [Course],
        bytes: u64,
    ) -> Result<(), Error> {
        let is_due = |&place: &usize| {
            // An allowed failure keeps the size at which it first showed.
            let is_open = self.report.tests[audience.indices[place]].status != Status::Allowed;
            let feeder = &audience.feeders[place];
            is_open && feeder.fed() >= feeder.step() && feeder.fed() > courses[place].judged
        };
        let places: Vec<usize> = (0..courses.len()).filter(is_due).collect();
        for (&place, result) in places.iter().zip(audience.results(&places)) {
            let (index, course) = (audience.indices[place], &mut courses[place]);
            self.record(index, result, bytes)?;
            course.judged = audience.feeders[place].fed();
            course.is_suspect = self.judge.suspicion(&self.report.tests[index]).is_some();
        }
        Ok(())
    }

    /// Records the strongest evidence so far, and tells the callback.
    fn look(&mut self, bytes: u64) -> Result<(), Error> {
        let tests = self.report.tests.iter().filter(|test| test.status != Status::Allowed);
        let tails =
            tests.filter_map(|test| Some((test.worst()?.tails().ln_smaller(), test.name())));
        let Some((ln_p, test)) = tails.min_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(()) };
        let look = Look { bytes, verdict: self.report.verdict(), test: test.into(), ln_p };
        self.report.looks.pop_if(|last| last.bytes == bytes);
        self.report.looks.push(look);
        self.monitor.notify(self.report.looks.last())
    }
}
