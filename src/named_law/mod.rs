//! Distributions that are chosen at run time, by a text such as `normal(5,2)`.

mod catalogue;
mod dialects;
mod kinds;
mod syntax;

use crate::check::Options;
use crate::error::Error;
use crate::report::{Report, Verdict};
use catalogue::Row;
use kinds::Kind;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use syntax::Arguments;

/// One of statrs's distributions, parsed from its name and parameters.
///
/// It is for programs that learn the law from their user. Others give the distribution itself to
/// [`check::continuous`](crate::check::continuous) or [`check::discrete`](crate::check::discrete).
///
/// The parameters come in the order of the [catalogue](Self::catalogue), or by name, as in
/// `gamma(shape=2, rate=0.5)`. Case does not matter. The names of NumPy, SciPy and R are known too,
/// as in `norm(loc=5, scale=2)` and `gamma(shape=2, scale=4)`.
///
/// # Example
///
/// ```
/// use rngauge::generators::{Normals, Xor4096x64};
/// use rngauge::{NamedLaw, check::Options};
///
/// let law: NamedLaw = "normal(5, 2)".parse()?;
/// let mut normals = Normals::new(Xor4096x64::new(1));
/// law.check(&Options::new(), || 5.0 + 2.0 * normals.next_value()).assert_passed();
/// assert_eq!(law.to_string(), "normal(mean=5, sd=2)");
/// # Ok::<(), rngauge::Error>(())
/// ```
#[derive(Clone)]
pub struct NamedLaw {
    text: String,
    kind: Arc<dyn Kind>,
    /// What else the user may have meant.
    hint: Option<&'static str>,
}

impl NamedLaw {
    /// Each law with the names of its parameters, as in `normal(mean, sd)`, and a line about it.
    pub fn catalogue() -> impl Iterator<Item = (&'static str, &'static str)> {
        catalogue::ROWS.iter().map(|row| (row.signature, row.description))
    }

    /// Checks that `sample` gives independent draws from the law.
    ///
    /// A discrete law fails a value that is not whole. One above 2⁵³, where doubles skip integers,
    /// is an [error](Report::error).
    pub fn check(&self, options: &Options, mut sample: impl FnMut() -> f64) -> Report {
        self.named(self.kind.check(options, &mut sample))
    }

    /// The same for values that come to an end, such as [a file's](crate::FileValues), by
    /// [`Options::continuous_values`] or [`Options::discrete_values`].
    ///
    /// An error ends the values, and becomes the report's.
    pub fn check_values(
        &self,
        options: &Options,
        values: impl IntoIterator<Item = Result<f64, Error>>,
    ) -> Report {
        let mut error = None;
        let mut values = values.into_iter().map_while(|x| x.map_err(|e| error = Some(e)).ok());
        let report = self.kind.check_values(options, &mut values);
        drop(values);
        self.named(Report { error: error.or(report.error), ..report })
    }

    /// The probability of a value up to `x`.
    pub fn cdf(&self, x: f64) -> f64 {
        self.kind.cdf(x)
    }

    /// Whether its values are integers.
    pub fn is_discrete(&self) -> bool {
        self.kind.is_discrete()
    }

    /// A reader sees in the heading how the parameters were understood.
    fn named(&self, report: Report) -> Report {
        let hint = self.hint.filter(|_| report.verdict() == Verdict::Fail);
        hint.into_iter().fold(Report { battery: self.text.clone(), ..report }, Report::with_note)
    }

    fn new(row: &Row, given: &[&str], hint: Option<&'static str>) -> Result<Self, Error> {
        let wrong = |reason| {
            let hint = hint.map_or(String::new(), |hint| format!(". {hint}"));
            Error::invalid_parameter("law", format!("{}: {reason}{hint}", row.signature))
        };
        let arguments = Arguments::bind(row.parameters(), given).map_err(wrong)?;
        let kind = (row.build)(&arguments).map_err(wrong)?;
        Ok(Self { text: format!("{}({arguments})", row.name()), kind, hint })
    }
}

impl FromStr for NamedLaw {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, given) = syntax::split(text)?;
        let wrong = |reason| Error::invalid_parameter("law", format!("{name}: {reason}"));
        if let Some(advice) = dialects::ambiguity(name) {
            return Err(wrong(advice.to_owned()));
        }
        let form = match (catalogue::find(name), dialects::find(name, &given)) {
            (Ok(row), Some(form)) if !Arguments::knows(&row.parameters(), &given) => form,
            (Ok(row), _) => return Self::new(row, &given, dialects::hint(row.name())),
            (Err(unknown), form) => form.or_else(|| dialects::named(name)).ok_or(unknown)?,
        };
        let ours = form.translate(&given).map_err(wrong)?;
        let (name, given) = syntax::split(&ours)?;
        Self::new(catalogue::find(name)?, &given, None)
    }
}

/// Shows the law with every parameter named, in a form that parses.
impl fmt::Display for NamedLaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl fmt::Debug for NamedLaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("NamedLaw").field(&self.text).finish()
    }
}
