//! Random laws whose moments and quantiles are known.

use rand::{Rng, RngExt};
use statrs::function::erf::erf_inv;

/// A law, drawn by inverting its distribution function, so that u and 1 − u are antithetic.
#[derive(Clone, Debug)]
pub(crate) enum Law {
    Normal,
    /// u^power, from uniform to very skewed.
    Power(f64),
    Exponential,
    Lognormal(f64),
    Pareto(f64),
    /// A Pareto tail on both sides.
    TwoTailed(f64),
    Bernoulli(f64),
    Geometric(f64),
    /// Equally likely values, in rising order.
    Atoms(Vec<f64>),
    /// Exponential with this probability, and else 0.
    ZeroInflated(f64),
}

pub(crate) fn normal_quantile(u: f64) -> f64 {
    2f64.sqrt() * erf_inv(2.0 * u - 1.0)
}

pub(crate) fn log_uniform(rng: &mut impl Rng, low: f64, high: f64) -> f64 {
    rng.random_range(low.ln()..high.ln()).exp()
}

impl Law {
    pub(crate) fn random(rng: &mut impl Rng) -> Self {
        match rng.random_range(0..10) {
            0 => Self::Normal,
            1 => Self::Power(log_uniform(rng, 0.3, 30.0)),
            2 => Self::Exponential,
            3 => Self::Lognormal(rng.random_range(0.2..2.5)),
            4 => Self::Pareto(log_uniform(rng, 1.1, 6.0)),
            5 => Self::TwoTailed(log_uniform(rng, 1.1, 6.0)),
            6 => Self::Bernoulli(log_uniform(rng, 0.001, 0.5)),
            7 => Self::Geometric(log_uniform(rng, 0.02, 0.99)),
            8 => {
                let count = rng.random_range(2..12);
                let mut atoms: Vec<f64> =
                    (0..count).map(|_| log_uniform(rng, 0.1, 100.0)).collect();
                atoms.sort_by(f64::total_cmp);
                Self::Atoms(atoms)
            }
            _ => Self::ZeroInflated(log_uniform(rng, 0.002, 0.9)),
        }
    }

    pub(crate) fn quantile(&self, u: f64) -> f64 {
        match self {
            Self::Normal => normal_quantile(u),
            Self::Power(power) => u.powf(*power),
            Self::Exponential => -(-u).ln_1p(),
            Self::Lognormal(sigma) => (sigma * normal_quantile(u)).exp(),
            Self::Pareto(shape) => (1.0 - u).powf(-1.0 / shape),
            Self::TwoTailed(shape) => (2.0 * u.min(1.0 - u)).powf(-1.0 / shape).copysign(u - 0.5),
            Self::Bernoulli(p) => f64::from(u > 1.0 - p),
            Self::Geometric(p) => ((-u).ln_1p() / (-p).ln_1p()).floor(),
            Self::Atoms(atoms) => atoms[(u * atoms.len() as f64) as usize],
            Self::ZeroInflated(p) => (p / (1.0 - u)).ln().max(0.0),
        }
    }

    /// The mean, and the standard deviation if that is finite.
    pub(crate) fn moments(&self) -> (f64, Option<f64>) {
        let pareto = |shape: f64, power: f64| shape / (shape - power).max(0.0);
        let (mean, square) = match self {
            Self::Normal => (0.0, 1.0),
            Self::Power(power) => (1.0 / (1.0 + power), 1.0 / (1.0 + 2.0 * power)),
            Self::Exponential => (1.0, 2.0),
            Self::Lognormal(sigma) => ((sigma * sigma / 2.0).exp(), (2.0 * sigma * sigma).exp()),
            Self::Pareto(shape) => (pareto(*shape, 1.0), pareto(*shape, 2.0)),
            Self::TwoTailed(shape) => (0.0, pareto(*shape, 2.0)),
            Self::Bernoulli(p) => (*p, *p),
            Self::Geometric(p) => ((1.0 - p) / p, (1.0 - p) * (2.0 - p) / (p * p)),
            Self::Atoms(atoms) => {
                let moment = |k| atoms.iter().map(|x| x.powi(k)).sum::<f64>() / atoms.len() as f64;
                (moment(1), moment(2))
            }
            Self::ZeroInflated(p) => (*p, 2.0 * p),
        };
        (mean, square.is_finite().then(|| (square - mean * mean).sqrt()))
    }
}
