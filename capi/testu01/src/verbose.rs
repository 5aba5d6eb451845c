//! What `swrite_Basic` prints. Scripts search it, so it has TestU01's headings, lines of p-values
//! and marks, in TestU01's order.

use crate::family;
use crate::results::p_values;
use rngauge::{Status, TestReport};

/// The lines before the first test of a battery.
pub(crate) fn of_start(title: &str, bits: Option<u64>) -> String {
    let rule = "x".repeat(59);
    let (indent, size) = bits.map_or((17, String::new()), |nb| (10, format!(":   nb = {nb}")));
    let (margin, version) = (" ".repeat(indent), env!("CARGO_PKG_VERSION"));
    format!(
        "{rule}\n{margin}Starting {title}{size}\n{margin}Version: TestU01 interface of rngauge {version}\n{rule}\n\n\n"
    )
}

/// The lines of the test with this name in TestU01's batteries, on a generator or file `subject`.
pub(crate) fn of_test(subject: &str, name: &str, test: &TestReport) -> String {
    let (family, parameters) = family::split(name);
    let (stars, rule) = ("*".repeat(59), "-".repeat(47));
    let (function, parameters) =
        (family::function(family), parameters.replace('=', " = ").replace(", ", ",  "));
    let mut text = format!("{stars}\n{subject}\n\n\n{function} test:\n{rule}\n   {parameters}\n\n");
    let mut rows: Vec<_> = p_values(test).map(|(s, p)| (s.name(), s.value(), p)).collect();
    if let ("LinearComp", [first, second]) = (family, &mut rows[..]) {
        // The sizes are printed first, though Rabbit alone lists them first. Its name has no N.
        if parameters.starts_with('N') {
            std::mem::swap(first, second);
        }
        (first.0, second.0) = ("Chi2 statistic for size of jumps", "Observed number of jumps");
    }
    for (label, value, p) in rows {
        // Four decimals begin where two do.
        let indent = if p.p > 0.99 && p.complement >= 1e-4 { "  " } else { "" };
        let mark = if p.is_suspect() { "    *****" } else { "" };
        text += &format!(
            "{rule}\n{label:<38}:{value:8.2}\n{:<38}:{indent}{p}{mark}\n\n",
            "p-value of test"
        );
    }
    if let Some(error) = test.error() {
        text += &format!("{error}\n\n");
    } else if test.status() == Status::Failed {
        text += &format!("FAILED. {}\n\n", test.meaning());
    }
    text
}
