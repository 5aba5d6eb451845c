//! Calibration reports as JSON.

use super::{Accuracy, CalibrationReport, Finding, Pooled, TailCount};
use serde_json::{Value, json};

impl CalibrationReport {
    /// The report as JSON. `docs/calibration.md` has the format.
    pub fn to_json(&self) -> String {
        let plan = &self.plan;
        let mut object = json!({
            "format": 1,
            "calibration": plan.subject,
            "verdict": self.verdict(),
            "generators": plan.generators,
            "seeds": plan.seeds,
            "repetitions": plan.repetitions,
            "seed": plan.seed,
            "false_alarm_rate": plan.standard.false_alarm_rate,
            "strict": plan.standard.strict,
            "runs": self.runs(),
            "failed_runs": self.failed_runs(),
            "unsettled_runs": self.unsettled_runs(),
            "retested_runs": self.retested_runs(),
            "failures": self.failures,
            "statistics": self.findings().iter().map(finding).collect::<Value>(),
            "pooled": self.pooled().iter().map(pooled).collect::<Value>(),
        });
        if let Some(error) = self.error() {
            object["error"] = json!(error);
        }
        if let Some(missing) = &self.missing {
            object["missing"] = json!(missing.to_string());
        }
        format!("{object:#}")
    }
}

fn finding(finding: &Finding) -> Value {
    let accuracy = match finding.accuracy() {
        Accuracy::Uniform => "uniform",
        Accuracy::Close => "close",
        Accuracy::Conservative => "conservative",
        Accuracy::TooThin => "too-thin",
    };
    json!({
        "test": finding.test(),
        "name": finding.statistic(),
        "runs": finding.runs(),
        "accuracy": accuracy,
        "rejected": finding.is_rejected(),
        "kolmogorov_smirnov": finding.kolmogorov_smirnov(),
        "anderson_darling": finding.anderson_darling(),
        "left_tail": finding.left_tail().iter().map(tail_count).collect::<Value>(),
        "right_tail": finding.right_tail().iter().map(tail_count).collect::<Value>(),
    })
}

fn tail_count(count: &TailCount) -> Value {
    json!({
        "level": count.level(),
        "count": count.count(),
        "expected": count.expected(),
        "interval": count.interval().into_inner(),
    })
}

fn pooled(pooled: &Pooled) -> Value {
    json!({
        "generator": pooled.generator(),
        "count": pooled.count(),
        "kolmogorov_smirnov": pooled.kolmogorov_smirnov(),
        "scaled_distance": pooled.scaled_distance(),
        "inflation": pooled.inflation(),
    })
}
