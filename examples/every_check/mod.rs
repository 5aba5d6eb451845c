//! Each check at its default budget, on sound code over xoshiro256++.

use rand::seq::{SliceRandom, index};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_distr::weighted::WeightedAliasIndex;
use rand_xoshiro::Xoshiro256PlusPlus as Fast;
use rngauge::statrs::distribution::{Binomial, Normal};
use rngauge::{Report, check};
use std::array::from_fn;

type Check = fn(&mut Fast) -> Report;

const HEX: &str = "0123456789abcdef";

fn normals<const N: usize>(rng: &mut Fast) -> [f64; N] {
    [(); N].map(|()| rng.sample(StandardNormal))
}

fn direction<const N: usize>(rng: &mut Fast) -> [f64; N] {
    let vector = normals::<N>(rng);
    let length = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
    vector.map(|x| x / length)
}

fn weights(count: u32) -> Vec<f64> {
    (0..count).map(|item| f64::from(1 + item * 31 % 97)).collect()
}

fn weighted(rng: &mut Fast, count: u32) -> Report {
    let index = WeightedAliasIndex::new(weights(count)).unwrap();
    check::weighted(&weights(count), || rng.sample(&index))
}

fn subset(rng: &mut Fast, n: usize, k: usize) -> Report {
    check::subset(n, k, || index::sample(rng, n, k).into_vec())
}

fn weighted_subset(rng: &mut Fast) -> Report {
    let index = WeightedAliasIndex::new(weights(50)).unwrap();
    check::weighted_subset(&weights(50), 5, || {
        let mut items = Vec::with_capacity(5);
        while items.len() < 5 {
            items.extend(Some(rng.sample(&index)).filter(|item| !items.contains(item)));
        }
        items
    })
}

/// The steps of a random walk, whose covariance is the smaller of two times.
fn walk<const N: usize>(rng: &mut Fast) -> Report {
    let covariance: [[f64; N]; N] = from_fn(|i| from_fn(|j| (1 + i.min(j)) as f64));
    check::multivariate_normal(&[0.0; N], &covariance, || {
        let mut places = normals::<N>(rng);
        (1..N).for_each(|step| places[step] += places[step - 1]);
        places
    })
}

fn same<const N: usize>(rng: &mut Fast) -> Report {
    let mut other = Fast::from_rng(rng);
    check::same(|| normals::<N>(rng), || normals::<N>(&mut other))
}

pub(crate) const CHECKS: &[(&str, Check)] = &[
    ("generator", |_| check::generator::<Fast>()),
    ("seeds", |_| check::seeds(Fast::seed_from_u64)),
    ("copy", |rng| check::copy(rng.clone(), |rng| rng.clone())),
    ("jump", |rng| check::jump(rng.clone(), Fast::jump)),
    ("rng_methods", check::rng_methods),
    ("streams", |_| check::streams(Fast::seed_from_u64)),
    ("range of 6", |rng| check::range(0..6, || rng.random_range(0..6))),
    ("range of 3e9", |rng| {
        check::range(0..3_000_000_000u64, || rng.random_range(0..3_000_000_000))
    }),
    ("shuffle of 52", |rng| check::shuffle(52, |items| items.shuffle(rng))),
    ("shuffle of 1e6", |rng| check::shuffle(1_000_000, |items| items.shuffle(rng))),
    ("unit_f64", |rng| check::unit_f64(|| rng.random())),
    ("unit_f32", |rng| check::unit_f32(|| rng.random())),
    ("continuous", |rng| check::continuous(&Normal::standard(), || rng.sample(StandardNormal))),
    ("discrete", |rng| {
        let heads = || rng.random::<u64>().count_ones().into();
        check::discrete(&Binomial::new(0.5, 64).unwrap(), heads)
    }),
    ("cdf", |rng| check::cdf(|x| x.clamp(0.0, 1.0), || rng.random())),
    ("density", |rng| {
        check::density(-40.0..=40.0, |x| (-x * x / 2.0).exp(), || normals::<1>(rng)[0])
    }),
    ("probability", |rng| check::probability(0.3, || rng.random_bool(0.3))),
    ("weighted of 50", |rng| weighted(rng, 50)),
    ("weighted of 1e6", |rng| weighted(rng, 1_000_000)),
    ("subset of 5 in 52", |rng| subset(rng, 52, 5)),
    ("subset of 1000 in 1e6", |rng| subset(rng, 1_000_000, 1000)),
    ("weighted_subset of 5 in 50", weighted_subset),
    ("text", |rng| check::text(HEX, || format!("{:032x}", rng.random::<u128>()))),
    ("sphere in 3", |rng| check::sphere(|| direction::<3>(rng))),
    ("sphere in 100", |rng| check::sphere(|| direction::<100>(rng))),
    ("multivariate_normal in 3", walk::<3>),
    ("multivariate_normal in 10", walk::<10>),
    ("multivariate_normal in 100", walk::<100>),
    ("same in 1", same::<1>),
    ("same in 3", same::<3>),
    ("same in 10", same::<10>),
    ("same in 100", same::<100>),
    ("invariant", |rng| check::invariant(|| rng.random::<f64>(), |x| (x + 0.3) % 1.0)),
    ("mean", |rng| check::mean(0.5, 0.0..=1.0, || rng.random())),
];
