//! Telling the caller how a calibration is going.

/// How far a calibration has come. See
/// [`Calibration::on_progress`](super::Calibration::on_progress).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CalibrationProgress {
    pub(super) runs: u64,
    pub(super) planned_runs: u64,
}

impl CalibrationProgress {
    /// The runs that are done.
    pub fn runs(&self) -> u64 {
        self.runs
    }

    /// The runs of the whole calibration, or of this shard.
    pub fn planned_runs(&self) -> u64 {
        self.planned_runs
    }
}
