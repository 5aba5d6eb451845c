//! Reading `name(1, other=2)`.

use crate::error::Error;
use std::fmt;
use std::str::FromStr;

/// The last parameter of a law that takes any number of them.
const MORE: &str = "..";

/// The name, and what stands between the commas.
pub(super) fn split(text: &str) -> Result<(&str, Vec<&str>), Error> {
    let (name, rest) = text.trim().split_once('(').unwrap_or((text, ")"));
    let inside = rest.strip_suffix(')').ok_or_else(|| {
        Error::invalid_parameter("law", format!("`{text}` is not of the form normal(5,2)"))
    })?;
    let items = inside.split(',').map(str::trim).filter(|_| !inside.trim().is_empty());
    Ok((name.trim(), items.collect()))
}

/// Whether two names of laws are the same, in any case, and with or without their hyphens.
pub(super) fn is_same_name(first: &str, second: &str) -> bool {
    let plain = |name: &str| name.replace(['-', '_'], "").to_lowercase();
    plain(first) == plain(second)
}

/// The names of a parameter such as `loc|mean=0`.
fn names(parameter: &str) -> impl Iterator<Item = &str> {
    parameter.split_once('=').map_or(parameter, |(names, _)| names).split('|')
}

/// The place of the parameter with this name. Case only decides between two, such as `n` and `N`.
fn place_of(parameters: &[&str], name: &str) -> Option<usize> {
    let by = |is_same: fn(&str, &str) -> bool| {
        parameters
            .iter()
            .position(|parameter| names(parameter).any(|own| is_same(own, name.trim())))
    };
    by(str::eq).or_else(|| by(str::eq_ignore_ascii_case))
}

/// A finite number, as it was written, for each parameter.
pub(super) struct Arguments<'a>(Vec<(&'static str, &'a str)>);

impl<'a> Arguments<'a> {
    /// Whether each name that was given is that of a parameter.
    pub(super) fn knows(parameters: &[&str], given: &[&str]) -> bool {
        let mut named = given.iter().filter_map(|item| item.split_once('='));
        named.all(|(name, _)| place_of(parameters, name).is_some())
    }

    /// Matches what was given with the parameters, of which some may be `name|synonym=default`.
    pub(super) fn bind(parameters: Vec<&'static str>, given: &[&'a str]) -> Result<Self, String> {
        if parameters.last() == Some(&MORE) {
            return Self(given.iter().map(|&text| ("", text)).collect()).all_finite();
        }
        if given.len() > parameters.len() {
            return Err(format!("{} parameters are too many", given.len()));
        }
        let name_of = |index: usize| names(parameters[index]).next().unwrap_or_default();
        let mut values = vec![None; parameters.len()];
        for (place, &item) in given.iter().enumerate() {
            let (name, text) = item.split_once('=').unwrap_or((name_of(place), item));
            let index = place_of(&parameters, name);
            let index = index.ok_or_else(|| format!("it has no parameter `{}`", name.trim()))?;
            if values[index].replace(text.trim()).is_some() {
                return Err(format!("{} is given twice", name_of(index)));
            }
        }
        let bound = values.into_iter().enumerate().map(|(index, value)| {
            let default = parameters[index].split_once('=').map_or("", |(_, default)| default);
            let (name, text) = (name_of(index), value.unwrap_or(default));
            if text.is_empty() { Err(format!("{name} is missing")) } else { Ok((name, text)) }
        });
        Self(bound.collect::<Result<_, _>>()?).all_finite()
    }

    fn all_finite(self) -> Result<Self, String> {
        match self.0.iter().find(|(_, text)| !text.parse().is_ok_and(f64::is_finite)) {
            Some((_, text)) => Err(format!("`{text}` is not a finite number")),
            None => Ok(self),
        }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|&(name, _)| name)
    }

    pub(super) fn text(&self, index: usize) -> &'a str {
        self.0[index].1
    }

    pub(super) fn real(&self, index: usize) -> f64 {
        self.0[index].1.parse().unwrap_or(f64::NAN)
    }

    pub(super) fn reals(&self) -> Vec<f64> {
        (0..self.0.len()).map(|index| self.real(index)).collect()
    }

    /// An integer, which may be written as `1e6`.
    pub(super) fn whole<K: FromStr>(&self, index: usize) -> Result<K, String> {
        let (name, text) = self.0[index];
        let parsed = text.parse().or_else(|_| self.real(index).to_string().parse());
        parsed.map_err(|_| format!("{name} must be a whole number in its range, not {text}"))
    }
}

impl fmt::Display for Arguments<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |&(name, text): &(&str, &str)| match name {
            "" => text.to_owned(),
            _ => format!("{name}={text}"),
        };
        f.write_str(&self.0.iter().map(shown).collect::<Vec<_>>().join(", "))
    }
}
