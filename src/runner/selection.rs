//! Which tests are to run, and which may fail.

use crate::error::Error;
use crate::stat_test::family;

/// The names that a user gave. Each is a test's whole name, its family, or its number from 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    /// If there are any, no other test runs.
    pub(crate) chosen: Vec<String>,
    pub(crate) left_out: Vec<String>,
    pub(crate) allowed: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    MustPass,
    MayFail,
    LeftOut,
}

impl Selection {
    /// The role of each of the tests with these names.
    pub(super) fn roles(&self, names: &[String]) -> Result<Vec<Role>, Error> {
        let chosen = matching(names, &self.chosen)?;
        let left_out = matching(names, &self.left_out)?;
        let allowed = matching(names, &self.allowed)?;
        let role = |index: usize| {
            if left_out[index] || !(chosen[index] || self.chosen.is_empty()) {
                Role::LeftOut
            } else if allowed[index] {
                Role::MayFail
            } else {
                Role::MustPass
            }
        };
        Ok((0..names.len()).map(role).collect())
    }
}

/// Whether a pattern is the whole name of a test, or its family.
pub(crate) fn is_named(name: &str, pattern: &str) -> bool {
    [name, family(name)].iter().any(|name| name.eq_ignore_ascii_case(pattern))
}

/// Refuses a pattern that is not `is_known`, and lists the families of the tests with these names.
pub(crate) fn ensure_known(
    names: &[String],
    patterns: &[String],
    is_known: &dyn Fn(&str) -> bool,
) -> Result<(), Error> {
    let Some(name) = patterns.iter().find(|pattern| !is_known(pattern)) else { return Ok(()) };
    let mut choices: Vec<String> = names.iter().map(|name| family(name).into()).collect();
    choices.sort();
    choices.dedup();
    Err(Error::UnknownName { name: name.clone(), choices })
}

/// Whether each name is matched by one of the patterns, all of which must match something.
fn matching(names: &[String], patterns: &[String]) -> Result<Vec<bool>, Error> {
    let matches = |pattern: &str, index: usize| {
        pattern.parse() == Ok(index + 1) || is_named(&names[index], pattern)
    };
    let indices = 0..names.len();
    ensure_known(names, patterns, &|pattern| indices.clone().any(|index| matches(pattern, index)))?;
    Ok(indices.map(|index| patterns.iter().any(|pattern| matches(pattern, index))).collect())
}
