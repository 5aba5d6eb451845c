//! The laws as NumPy, SciPy and R write them.
//!
//! A law under one of our names is read by our signature, unless it names a parameter that ours
//! lacks. A name that two of those libraries would read in two ways has no form here.

use super::syntax::{Arguments, is_same_name, split};

/// Another way to write a law.
pub(super) struct Form {
    /// Its signature, with `|` between names of the same thing.
    theirs: &'static str,
    /// The same law by our signature. A parameter that this leaves out must keep its default.
    ours: &'static str,
}

const fn form(theirs: &'static str, ours: &'static str) -> Form {
    Form { theirs, ours }
}

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form("beta(a|alpha|shape1, b|beta|shape2, loc=0, scale=1)", "beta(a, b)"),
    form("cauchy(loc|location=0, scale=1)", "cauchy(loc, scale)"),
    form("chi(df, loc=0, scale=1)", "chi(df)"),
    form("chi-squared|chisquare|chisq|chi2(df, loc=0, scale=1)", "chi-squared(df)"),
    form("erlang(a|shape, loc=0, scale=1)", "erlang(a, 1/scale)"),
    form("exp(rate|lambda=1)", "exponential(rate)"),
    form("exponential(lambda|lambd)", "exponential(lambda)"),
    form("exponential|expon(loc=0, scale|mean=1)", "exponential(1/scale)"),
    form("f(dfn|dfnum|df1, dfd|dfden|df2, loc=0, scale=1)", "f(dfn, dfd)"),
    form("gamma(a|shape, loc=0, scale=1)", "gamma(a, 1/scale)"),
    form("gumbel|gumbel_r(loc|location=0, scale=1)", "gumbel(loc, scale)"),
    form("inverse-gamma|invgamma(a|shape, loc=0, scale=1)", "inverse-gamma(a, scale)"),
    form("laplace(loc|location=0, scale=1)", "laplace(loc, scale)"),
    form("levy(loc|location=0, scale=1)", "levy(loc, scale)"),
    form("log-normal|lnorm(meanlog|mean|mu=0, sdlog|sigma=1)", "log-normal(meanlog, sdlog)"),
    form("lognorm(s, loc=0, scale=1)", "log-normal(ln scale, s)"),
    form("normal|norm|gaussian(loc|mean|mu=0, scale|sd|sigma|std=1)", "normal(loc, scale)"),
    form("standard_normal()", "normal(0, 1)"),
    form("pareto(b, loc=0, scale=1)", "pareto(scale, b)"),
    form("student-t|t|standard_t(df|freedom, loc|location=0, scale=1)", "student-t(df, loc, scale)"),
    form("triangular(left|low, mode, right|high)", "triangular(left, mode, right)"),
    form("triang(c, loc=0, scale=1)", "triangular(loc, loc+c*scale, loc+scale)"),
    form("uniform|unif(min|low=0, max|high=1)", "uniform(min, max)"),
    form("uniform(loc=0, scale=1)", "uniform(loc, loc+scale)"),
    form("weibull|weibull_min(c|a|shape, loc=0, scale=1)", "weibull(c, scale)"),

    form("bernoulli(p|prob, loc=0)", "bernoulli(p)"),
    form("binomial|binom(n|size, p|prob, loc=0)", "binomial(n, p)"),
    form("hypergeometric(ngood, nbad, nsample)", "hypergeometric(ngood+nbad, ngood, nsample)"),
    form("hypergeom(M, n, N, loc=0)", "hypergeometric(M, n, N)"),
    form("hyper(m, n, k)", "hypergeometric(m+n, m, k)"),
    form("integers(low, high)", "discrete-uniform(low, high-1)"),
    form("negative-binomial|nbinom(n|size, p|prob, loc=0)", "negative-binomial(n, p)"),
    form("negative-binomial|nbinom(size, mu)", "negative-binomial(size, size/(size+mu))"),
    form("poisson|pois(mu|lam|lambda|mean, loc=0)", "poisson(mu)"),
];

/// The laws that others mean differently by the same words, and what to write for theirs.
#[rustfmt::skip]
const FALSE_FRIENDS: &[(&str, &str)] = &[
    ("exponential", "NumPy's exponential takes a scale, not a rate: write exponential(scale=S)"),
    ("gamma", "NumPy's and rand_distr's gamma take a scale, not a rate: write gamma(A, scale=S)"),
    ("geometric", "R's and rand_distr's geometric count from 0: write negative-binomial(1, P)"),
    ("hypergeometric", "NumPy and R count the good and the bad, not the population: write \
                        hypergeometric(ngood=G, nbad=B, nsample=N)"),
    ("pareto", "NumPy's pareto(A) starts at 0: add 1 to its values, and write pareto(1, A)"),
    ("triangular", "Python's and rand_distr's triangular take the mode last: name each parameter"),
    ("uniform", "SciPy's uniform takes a start and a width: write uniform(loc=L, scale=S)"),
    ("weibull", "Python's and rand_distr's Weibull take the scale first: name each parameter"),
];

/// The names that two libraries read in two ways, and what to write for each.
#[rustfmt::skip]
const AMBIGUOUS: &[(&str, &str)] = &[
    ("geom", "SciPy counts from 1, and R from 0: write geometric(P) for SciPy's, or \
              negative-binomial(1, P) for R's"),
    ("randint", "Python includes the upper end, and NumPy and SciPy do not: write \
                 discrete-uniform(MIN, MAX) for Python's, or integers(LOW, HIGH) for theirs"),
];

/// What to write instead of this name, if it has two meanings.
pub(super) fn ambiguity(name: &str) -> Option<&'static str> {
    AMBIGUOUS.iter().find(|entry| is_same_name(entry.0, name)).map(|entry| entry.1)
}

/// What to tell a user whose values or parameters do not fit the law with this name of ours.
pub(super) fn hint(name: &str) -> Option<&'static str> {
    FALSE_FRIENDS.iter().find(|friend| friend.0 == name).map(|friend| friend.1)
}

/// The first form with this name that knows the name of each parameter given.
pub(super) fn find(name: &str, given: &[&str]) -> Option<&'static Form> {
    FORMS.iter().find(|form| form.has_name(name) && Arguments::knows(&form.parameters(), given))
}

/// The first form with this name.
pub(super) fn named(name: &str) -> Option<&'static Form> {
    FORMS.iter().find(|form| form.has_name(name))
}

impl Form {
    fn has_name(&self, name: &str) -> bool {
        split(self.theirs).unwrap_or_default().0.split('|').any(|own| is_same_name(own, name))
    }

    fn parameters(&self) -> Vec<&'static str> {
        split(self.theirs).unwrap_or_default().1
    }

    /// The text of the same law by our signature.
    pub(super) fn translate(&self, given: &[&str]) -> Result<String, String> {
        let (theirs, defaults) = (Arguments::bind(self.parameters(), given)?, self.parameters());
        let (law, terms) = split(self.ours).unwrap_or_default();
        let words = || terms.iter().flat_map(|term| term.split(|c: char| !c.is_alphanumeric()));
        for (index, name) in theirs.names().enumerate() {
            let default = defaults[index].split_once('=').map_or("", |(_, default)| default);
            if !words().any(|word| word == name) && default.parse() != Ok(theirs.real(index)) {
                let remedy = if name == "loc" { "subtract it from" } else { "divide it out of" };
                return Err(format!("{name} can only be {default} here: {remedy} the values"));
            }
        }
        let values = terms.iter().map(|term| evaluate(term, &theirs));
        Ok(format!("{law}({})", values.collect::<Result<Vec<_>, _>>()?.join(", ")))
    }
}

/// The text of a term's value. A lone name or number stays as it was written.
fn evaluate(term: &str, arguments: &Arguments<'_>) -> Result<String, String> {
    Ok(match arguments.names().position(|name| name == term) {
        Some(index) => arguments.text(index).into(),
        None => format!("{:?}", value(term, arguments)?).trim_end_matches(".0").into(),
    })
}

/// The value of a number, a name, `ln a`, `a/b`, `a/(b)`, `a+b`, `a-b` or `a*b`.
fn value(term: &str, arguments: &Arguments<'_>) -> Result<f64, String> {
    let of = |term: &str| value(term, arguments);
    let positive = |term: &str| {
        Some(of(term)?).filter(|&x| x > 0.0).ok_or_else(|| format!("{term} must be positive"))
    };
    Ok(if let Some(a) = term.strip_prefix("ln ") {
        positive(a)?.ln()
    } else if let Some((a, b)) = term.split_once('/') {
        of(a)? / positive(b.trim_matches(['(', ')']))?
    } else if let Some((a, b)) = term.split_once('+') {
        of(a)? + of(b)?
    } else if let Some((a, b)) = term.split_once('-') {
        of(a)? - of(b)?
    } else if let Some((a, b)) = term.split_once('*') {
        of(a)? * of(b)?
    } else {
        let index = arguments.names().position(|name| name == term);
        index.map_or_else(|| term.parse().unwrap_or(f64::NAN), |index| arguments.real(index))
    })
}
