//! Named outputs of many runs, as columns.

use super::judge::Naming;
use crate::error::Error;
use std::collections::HashMap;
use std::fmt::{Display, Write};

/// The outputs of a simulation, with a row for each run.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Outputs {
    /// All different, and at least one.
    pub(super) names: Vec<String>,
    /// All of one length, which is not 0.
    pub(super) columns: Vec<Vec<f64>>,
    pub(super) naming: Naming,
}

impl Outputs {
    /// Collects the outputs of each run. Every run must have the same names, in any order.
    pub(super) fn gather<'a, T, N: Display, I: IntoIterator<Item = (N, f64)>>(
        runs: &'a [T],
        naming: Naming,
        mut outputs: impl FnMut(&'a T) -> I,
    ) -> Result<Self, Error> {
        let (mut gatherer, mut text) = (Gatherer::new(naming, runs.len()), String::new());
        for run in runs {
            for (name, value) in outputs(run) {
                text.clear();
                write!(text, "{name}")
                    .map_err(|_| Error::invalid_input("a name cannot be shown"))?;
                gatherer.push(&text, value)?;
            }
            gatherer.end_run()?;
        }
        gatherer.finish()
    }

    pub(super) fn runs(&self) -> usize {
        self.columns[0].len()
    }
}

/// Turns rows of named values into columns.
pub(super) struct Gatherer {
    outputs: Outputs,
    places: HashMap<String, usize>,
    capacity: usize,
    /// The runs that are complete, and the values of the next.
    runs: usize,
    values: usize,
}

impl Gatherer {
    pub(super) fn new(naming: Naming, capacity: usize) -> Self {
        let outputs = Outputs { names: Vec::new(), columns: Vec::new(), naming };
        Self { outputs, places: HashMap::new(), capacity, runs: 0, values: 0 }
    }

    pub(super) fn push(&mut self, name: &str, value: f64) -> Result<(), Error> {
        let place = match self.outputs.names.get(self.values) {
            Some(usual) if usual == name => self.values,
            _ => self.place_of(name)?,
        };
        if self.outputs.columns[place].len() > self.runs {
            return Err(self.fault(&format!("has two outputs named `{name}`")));
        }
        self.outputs.columns[place].push(value);
        self.values += 1;
        Ok(())
    }

    fn place_of(&mut self, name: &str) -> Result<usize, Error> {
        if let Some(&place) = self.places.get(name) {
            return Ok(place);
        } else if self.runs > 0 {
            return Err(self.fault(&format!("has an output `{name}`, which the first run lacks")));
        }
        self.places.insert(name.into(), self.values);
        self.outputs.names.push(name.into());
        self.outputs.columns.push(Vec::with_capacity(self.capacity));
        Ok(self.values)
    }

    pub(super) fn end_run(&mut self) -> Result<(), Error> {
        let Outputs { names, columns, .. } = &self.outputs;
        if self.values == 0 {
            return Err(self.fault("has no outputs"));
        } else if self.values < names.len() {
            let place = columns.iter().take_while(|column| column.len() > self.runs).count();
            return Err(self.fault(&format!("lacks the output `{}`", names[place])));
        }
        (self.runs, self.values) = (self.runs + 1, 0);
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Outputs, Error> {
        if self.runs == 0 {
            Err(Error::invalid_input("there are no runs"))
        } else {
            Ok(self.outputs)
        }
    }

    fn fault(&self, what: &str) -> Error {
        Error::invalid_input(format!("{} {what}", self.outputs.naming.of(self.runs)))
    }
}
