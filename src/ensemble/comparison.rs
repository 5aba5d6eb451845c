//! Two files of runs, from programs in any language.

use super::judge::{Judge, Naming};
use super::outputs::Outputs;
use super::{same, snapshot};
use crate::error::Error;
use crate::file::FileOptions;
use crate::report::Report;
use std::collections::{HashMap, HashSet};
use std::path::Path;

/// The names of columns that tell the runs apart, if no two runs have the same value.
const IDENTIFIERS: [&str; 12] =
    ["i", "id", "index", "job", "rep", "replicate", "row", "run", "seed", "seq", "task", "trial"];
/// The fewest runs in which a column that counts them is no accident.
const FEWEST_COUNTED: usize = 16;
const LEFT_OUT: &str = "as words or as labels of the runs";

/// The old and the new runs of a simulation, as two files: what `rngauge compare` judges.
///
/// Each is a [snapshot](super::Ensemble::snapshot), or a table with a row for each run and a column
/// for each output, in any form that [`FileOptions`] reads. Columns are matched by name, or by place
/// if they have none. Those that hold words, count the runs or give their seeds are left out, and an
/// empty cell is NaN. Both files are held in memory.
///
/// # Example
///
/// ```no_run
/// use rngauge::{Comparison, FileOptions};
///
/// let comparison = Comparison::open("old.csv", "new.csv", &FileOptions::new())?;
/// comparison.only(&["peak", "days"])?.report().assert_passed();
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is judged until `report` is called"]
pub struct Comparison {
    pub(super) old: Outputs,
    pub(super) new: Outputs,
    label: String,
    notes: Vec<String>,
    /// The columns of either file that are no outputs.
    left_out: Vec<String>,
    false_alarm_rate: f64,
}

impl Comparison {
    /// Reads both files. Of the `options`, only a binary format and its byte order count.
    ///
    /// # Errors
    ///
    /// If either cannot be read, is damaged, or has no outputs.
    pub fn open(
        old: impl AsRef<Path>,
        new: impl AsRef<Path>,
        options: &FileOptions,
    ) -> Result<Self, Error> {
        let (old, new) = (old.as_ref(), new.as_ref());
        let label = format!("{} against {}", new.display(), old.display());
        let (mut old, mut new) = (read(old, options)?, read(new, options)?);
        respell(&mut old.outputs.names, &new.outputs.names);
        let mut notes: Vec<String> = [&old, &new]
            .iter()
            .filter_map(|file| same::listed(file.left_out.iter().map(String::as_str)))
            .map(|names| format!("left out, {LEFT_OUT}: {names}"))
            .collect();
        notes.extend(restore_integers(&mut old, &mut new));
        Ok(Self {
            old: old.outputs,
            new: new.outputs,
            label,
            notes,
            left_out: [old.left_out, new.left_out].concat(),
            false_alarm_rate: Report::DEFAULT_RATE,
        })
    }

    /// Leaves out all outputs but these. One without a name is called `column 1`, or just `1`.
    ///
    /// # Errors
    ///
    /// If either file lacks one of them, or there are none.
    pub fn only(mut self, names: &[impl AsRef<str>]) -> Result<Self, Error> {
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        keep(&mut self.old, &names, &self.left_out)?;
        keep(&mut self.new, &names, &self.left_out)?;
        Ok(self)
    }

    /// As [`Ensemble::false_alarm_rate`](super::Ensemble::false_alarm_rate).
    pub fn false_alarm_rate(self, rate: f64) -> Self {
        Self { false_alarm_rate: rate, ..self }
    }

    /// Judges the runs as [`Ensemble::same`](super::Ensemble::same) does.
    pub fn report(&self) -> Report {
        let procedure = |judge: &mut Judge| same::judge(judge, &self.old, &self.new);
        let report = Judge::report(
            "compare",
            self.new.runs(),
            Naming::Row,
            self.false_alarm_rate,
            &procedure,
        );
        self.notes.iter().fold(report.labelled(&self.label), Report::with_note)
    }
}

/// What one file holds.
struct Contents {
    outputs: Outputs,
    /// For each output of a table, the exact values of its integers that a double may have rounded.
    long_integers: Vec<Vec<i128>>,
    left_out: Vec<String>,
}

fn read(path: &Path, options: &FileOptions) -> Result<Contents, Error> {
    let bytes = std::fs::read(path).map_err(|error| Error::in_file(path, &error))?;
    let fault = |reason: String| Error::invalid_input(format!("{}: {reason}", path.display()));
    if snapshot::starts(&bytes) {
        let outputs = snapshot::parse(&String::from_utf8_lossy(&bytes)).map_err(fault)?;
        return Ok(Contents { outputs, long_integers: Vec::new(), left_out: Vec::new() });
    }
    let table = options.read_table(&bytes).map_err(|error| match error {
        Error::InvalidInput { reason } => fault(reason),
        other => fault(other.to_string()),
    })?;
    let mut outputs = Outputs { names: Vec::new(), columns: Vec::new(), naming: Naming::Row };
    let (mut long_integers, mut left_out) = (Vec::new(), Vec::new());
    for (place, column) in table.into_iter().enumerate() {
        let name = column.name.clone().unwrap_or_else(|| format!("column {}", place + 1));
        match column.numbers.filter(|values| !identifies(column.name.as_deref(), values)) {
            Some(_) if outputs.names.contains(&name) => {
                return Err(fault(format!("two columns are named `{name}`")));
            }
            Some(values) => {
                outputs.names.push(name);
                outputs.columns.push(values);
                long_integers.push(column.long_integers);
            }
            None => left_out.push(name),
        }
    }
    if outputs.columns.first().is_none_or(Vec::is_empty) {
        return Err(fault("it has no column of outputs".into()));
    }
    Ok(Contents { outputs, long_integers, left_out })
}

/// Counts long integers from the least of them, where that lets doubles hold them exactly.
/// Returns a note for each such output.
fn restore_integers(old: &mut Contents, new: &mut Contents) -> Vec<String> {
    let mut notes = Vec::new();
    for (place, integers) in new.long_integers.iter().enumerate() {
        let name = &new.outputs.names[place];
        let find = || {
            let origin = *integers.iter().min()?;
            let old_place = old.outputs.names.iter().position(|each| each == name)?;
            let old_integers = old.long_integers.get(old_place)?;
            Some((old_place, old_integers, origin.min(*old_integers.iter().min()?)))
        };
        let Some((old_place, old_integers, origin)) = find() else { continue };
        let sides = [
            (&mut old.outputs.columns[old_place], old_integers),
            (&mut new.outputs.columns[place], integers),
        ];
        let fits = |(values, integers): &(&mut Vec<f64>, &Vec<i128>)| {
            values.iter().filter(|x| x.is_finite()).count() == integers.len()
                && integers.iter().all(|x| x.abs_diff(origin) < 1 << f64::MANTISSA_DIGITS)
        };
        if sides.iter().all(fits) {
            for (values, integers) in sides {
                let finite = values.iter_mut().filter(|x| x.is_finite());
                finite.zip(integers).for_each(|(x, integer)| *x = (integer - origin) as f64);
            }
            notes.push(format!("`{name}` is counted from {origin}, to keep all of its digits"));
        }
    }
    notes
}

/// Whether a column numbers the runs, in any order, or has the name and the look of their seeds.
fn identifies(name: Option<&str>, values: &[f64]) -> bool {
    let distinct: HashSet<u64> = values.iter().map(|x| x.to_bits()).collect();
    if distinct.len() < values.len() || values.iter().any(|x| x.fract() != 0.0) {
        return false;
    }
    let is_identifier = |word: &str| IDENTIFIERS.iter().any(|each| each.eq_ignore_ascii_case(word));
    let is_named = name
        .is_some_and(|name| name.rsplit(['_', ' ', '-', '.']).next().is_some_and(is_identifier));
    let [least, most] =
        [f64::min, f64::max].map(|pick| values.iter().copied().fold(f64::NAN, pick));
    // A few runs may have been lost.
    let counts = values.len() >= FEWEST_COUNTED && most - least < 1.25 * values.len() as f64;
    is_named || counts
}

/// The words of a name. A table's header loses its brackets, which a snapshot and JSON keep.
fn words(name: &str) -> Vec<&str> {
    let is_mark = |c: char| c.is_whitespace() || "()[]{},;\"".contains(c);
    name.split(is_mark).filter(|word| !word.is_empty()).collect()
}

/// Gives old names the spelling of new ones that have the same words.
fn respell(old: &mut [String], new: &[String]) {
    let known: HashSet<String> = old.iter().cloned().collect();
    let mut unmatched: HashMap<_, _> = new
        .iter()
        .filter(|name| !known.contains(*name))
        .map(|name| (words(name).join(" "), name))
        .collect();
    for name in old.iter_mut().filter(|name| !new.contains(name)) {
        if let Some(spelling) = unmatched.remove(&words(name).join(" ")) {
            name.clone_from(spelling);
        }
    }
}

fn keep(outputs: &mut Outputs, names: &[&str], left_out: &[String]) -> Result<(), Error> {
    let is_named = |output: &str, name: &str| {
        words(output) == words(name) || output.strip_prefix("column ") == Some(name)
    };
    let is_unknown = |name: &&str| !outputs.names.iter().any(|output| is_named(output, name));
    if let Some(name) = names.iter().copied().find(is_unknown).or(names.is_empty().then_some("")) {
        if left_out.iter().any(|column| is_named(column, name)) {
            let choices = outputs.names.join(", ");
            let reason = format!("`{name}` is left out, {LEFT_OUT}; the outputs are {choices}");
            return Err(Error::invalid_parameter("column", reason));
        }
        return Err(Error::UnknownName { name: name.into(), choices: outputs.names.clone() });
    }
    let all = outputs.names.drain(..).zip(outputs.columns.drain(..));
    let (names, columns) =
        all.filter(|(output, _)| names.iter().any(|name| is_named(output, name))).unzip();
    (outputs.names, outputs.columns) = (names, columns);
    Ok(())
}
