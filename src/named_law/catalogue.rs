//! The laws that have a name. Parameters are in the order of the textbooks, not always of statrs.

use super::kinds::{Built, continuous, discrete};
use super::syntax::{Arguments, is_same_name, split};
use crate::error::Error;
use statrs::distribution as statrs_law;

pub(super) struct Row {
    pub(super) signature: &'static str,
    pub(super) description: &'static str,
    pub(super) build: fn(&Arguments<'_>) -> Built,
}

const fn row(
    signature: &'static str,
    description: &'static str,
    build: fn(&Arguments<'_>) -> Built,
) -> Row {
    Row { signature, description, build }
}

impl Row {
    pub(super) fn name(&self) -> &'static str {
        split(self.signature).unwrap_or_default().0
    }

    pub(super) fn parameters(&self) -> Vec<&'static str> {
        split(self.signature).unwrap_or_default().1
    }
}

/// The row with this name.
pub(super) fn find(name: &str) -> Result<&'static Row, Error> {
    ROWS.iter().find(|row| is_same_name(row.name(), name)).ok_or_else(|| Error::UnknownName {
        name: name.into(),
        choices: ROWS.iter().map(|row| row.name().into()).collect(),
    })
}

#[rustfmt::skip]
pub(super) const ROWS: &[Row] = &[
    row("beta(a, b)", "from 0 to 1, with mean a/(a + b)",
        |p| continuous(statrs_law::Beta::new(p.real(0), p.real(1)))),
    row("cauchy(location, scale)", "half of the values lie within `scale` of `location`",
        |p| continuous(statrs_law::Cauchy::new(p.real(0), p.real(1)))),
    row("chi(freedom)", "the length of a standard normal vector",
        |p| continuous(statrs_law::Chi::new(p.whole(0)?))),
    row("chi-squared(freedom)", "a sum of squares of standard normals",
        |p| continuous(statrs_law::ChiSquared::new(p.real(0)))),
    row("dirac(value)", "a constant",
        |p| continuous(statrs_law::Dirac::new(p.real(0)))),
    row("erlang(shape, rate)", "a gamma law with a whole shape",
        |p| continuous(statrs_law::Erlang::new(p.whole(0)?, p.real(1)))),
    row("exponential(rate)", "with mean 1/rate",
        |p| continuous(statrs_law::Exp::new(p.real(0)))),
    row("f(freedom1, freedom2)", "Fisher and Snedecor's ratio of variances",
        |p| continuous(statrs_law::FisherSnedecor::new(p.real(0), p.real(1)))),
    row("gamma(shape, rate)", "with mean shape/rate: the rate is 1/scale",
        |p| continuous(statrs_law::Gamma::new(p.real(0), p.real(1)))),
    row("gumbel(location, scale)", "of maxima, with its long tail to the right",
        |p| continuous(statrs_law::Gumbel::new(p.real(0), p.real(1)))),
    row("inverse-gamma(shape, scale)", "the reciprocal of gamma(shape, rate=scale)",
        |p| continuous(statrs_law::InverseGamma::new(p.real(0), p.real(1)))),
    row("laplace(location, scale)", "the double exponential",
        |p| continuous(statrs_law::Laplace::new(p.real(0), p.real(1)))),
    row("levy(location, scale)", "location + scale/Z^2, for a standard normal Z",
        |p| continuous(statrs_law::Levy::new(p.real(0), p.real(1)))),
    row("log-normal(mu, sigma)", "its logarithm is normal(mu, sigma)",
        |p| continuous(statrs_law::LogNormal::new(p.real(0), p.real(1)))),
    row("normal(mean, sd)", "with a standard deviation, not a variance",
        |p| continuous(statrs_law::Normal::new(p.real(0), p.real(1)))),
    row("pareto(scale, shape)", "from `scale` up, with the tail (scale/x)^shape",
        |p| continuous(statrs_law::Pareto::new(p.real(0), p.real(1)))),
    row("student-t(freedom, location=0, scale=1)", "Student's t",
        |p| continuous(statrs_law::StudentsT::new(p.real(1), p.real(2), p.real(0)))),
    row("triangular(min, mode, max)", "with its peak at `mode`",
        |p| continuous(statrs_law::Triangular::new(p.real(0), p.real(2), p.real(1)))),
    row("uniform(min, max)", "of real numbers",
        |p| continuous(statrs_law::Uniform::new(p.real(0), p.real(1)))),
    row("weibull(shape, scale)", "with the tail exp(-(x/scale)^shape)",
        |p| continuous(statrs_law::Weibull::new(p.real(0), p.real(1)))),

    row("bernoulli(p)", "1 with probability p, or else 0",
        |p| discrete(statrs_law::Bernoulli::new(p.real(0)))),
    row("binomial(n, p)", "the successes in n trials",
        |p| discrete(statrs_law::Binomial::new(p.real(1), p.whole(0)?))),
    row("categorical(weight, ..)", "0, 1, 2, .. in proportion to the weights",
        |p| discrete(statrs_law::Categorical::new(&p.reals()))),
    row("discrete-uniform(min, max)", "of integers, with both ends included",
        |p| discrete(statrs_law::DiscreteUniform::new(p.whole(0)?, p.whole(1)?))),
    row("geometric(p)", "the trials up to the first success, from 1",
        |p| discrete(statrs_law::Geometric::new(p.real(0)))),
    row("hypergeometric(population, successes, draws)", "the successes drawn, with no replacement",
        |p| discrete(statrs_law::Hypergeometric::new(p.whole(0)?, p.whole(1)?, p.whole(2)?))),
    row("negative-binomial(r, p)", "the failures before the r-th success, from 0",
        |p| discrete(statrs_law::NegativeBinomial::new(p.real(0), p.real(1)))),
    row("poisson(mean)", "the count of independent events",
        |p| discrete(statrs_law::Poisson::new(p.real(0)))),
];
