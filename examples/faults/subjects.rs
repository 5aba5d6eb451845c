//! Each check, with random arguments and a sound sampler. Every draw is a list of numbers.

use crate::fault::Kind;
use rand::distr::weighted::WeightedIndex;
use rand::seq::{SliceRandom, index};
use rand::{RngExt, SeedableRng};
use rand_distr::{Exp1, Poisson, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus as Good;
use rngauge::check::Options;
use rngauge::statrs::distribution::{self as law, ContinuousCDF};
use rngauge::{NamedLaw, Report};
use std::iter::repeat_with;

type Draw<'a> = &'a mut dyn FnMut() -> Vec<f64>;
type Sampler = Box<dyn Fn(&mut Good) -> Vec<f64>>;
type Check = Box<dyn Fn(&Options, Draw<'_>) -> Report>;

pub(crate) struct Subject {
    pub(crate) arguments: String,
    pub(crate) draw: Sampler,
    pub(crate) check: Check,
    /// The middle of each number of a draw, and about its standard deviation.
    pub(crate) centre: f64,
    pub(crate) spread: f64,
    pub(crate) most_draws: u64,
    /// Whether any law with the right mean is sound.
    pub(crate) claims_a_mean: bool,
    /// Whether its two values have no scale to get wrong.
    is_binary: bool,
}

impl Subject {
    fn new(
        arguments: String,
        [centre, spread]: [f64; 2],
        draw: impl Fn(&mut Good) -> Vec<f64> + 'static,
        check: impl Fn(&Options, Draw<'_>) -> Report + 'static,
    ) -> Self {
        let most_draws = (1 << 21) / draw(&mut Good::seed_from_u64(0)).len() as u64;
        let (draw, check) = (Box::new(draw), Box::new(check));
        Self {
            arguments,
            draw,
            check,
            centre,
            spread,
            most_draws,
            claims_a_mean: false,
            is_binary: false,
        }
    }

    pub(crate) fn may_have(&self, kind: Kind) -> bool {
        !(self.is_binary && matches!(kind, Kind::Scale | Kind::Rounding))
    }
}

type Row = (&'static str, fn(&mut Good) -> Subject);

pub(crate) const ALL: &[Row] = &[
    ("range", range),
    ("unit_f64", |_| unit(|rng| rng.random(), |options, draw| options.unit_f64(|| draw()[0]))),
    ("unit_f32", |_| {
        unit(
            |rng| rng.random::<f32>().into(),
            |options, draw| options.unit_f32(|| draw()[0] as f32),
        )
    }),
    ("continuous", |rng| normal(rng, |options, law, draw| options.continuous(law, || draw()[0]))),
    ("continuous_values", |rng| {
        normal(rng, |options, law, draw| options.continuous_values(law, repeat_with(|| draw()[0])))
    }),
    ("cdf", |rng| normal(rng, |options, law, draw| options.cdf(|x| law.cdf(x), || draw()[0]))),
    ("density", density),
    ("discrete", discrete),
    ("NamedLaw", exponential),
    ("probability", probability),
    ("weighted", weighted),
    ("subset", subset),
    ("weighted_subset", weighted_subset),
    ("shuffle", shuffle),
    ("text", text),
    ("sphere", sphere),
    ("multivariate_normal", multivariate_normal),
    ("same", same),
    ("invariant", invariant),
    ("mean", mean),
];

/// A number from `low` to `high`, on a logarithmic scale.
pub(crate) fn scale(rng: &mut Good, low: f64, high: f64) -> f64 {
    rng.random_range(low.ln()..=high.ln()).exp()
}

fn size(rng: &mut Good, least: usize, most: usize) -> usize {
    (scale(rng, least as f64, most as f64 + 1.0) as usize).clamp(least, most)
}

/// Normal variates of any size, up to 10⁹ standard deviations from 0. Some are rounded to `f32`, or
/// to a hundredth of a standard deviation or less.
fn normals(rng: &mut Good) -> ([f64; 2], impl Fn(&mut Good) -> f64 + Copy + use<>) {
    let (spread, precision, step) =
        (scale(rng, 1e-12, 1e12), rng.random_range(0..4), scale(rng, 1e-6, 0.01));
    let centre = spread
        * scale(rng, 1e-3, if precision == 0 { 1e4 } else { 1e9 })
        * f64::from(rng.random_range(-1..=1));
    let draw = move |rng: &mut Good| match (
        precision,
        centre + spread * rng.sample::<f64, _>(StandardNormal),
    ) {
        (0, x) => f64::from(x as f32),
        (1, x) => (x / (step * spread)).round() * (step * spread),
        (_, x) => x,
    };
    ([centre, spread], draw)
}

/// The place and spread of the integers below `count`.
fn indices(count: usize) -> [f64; 2] {
    [(count - 1) as f64 / 2.0, (count as f64 * 0.3).max(1.0)]
}

fn numbers(items: impl IntoIterator<Item = usize>) -> Vec<f64> {
    items.into_iter().map(|item| item as f64).collect()
}

fn sorted(items: index::IndexVec) -> Vec<f64> {
    let mut items = items.into_vec();
    items.sort_unstable();
    numbers(items)
}

fn items(numbers: Vec<f64>) -> Vec<usize> {
    numbers.into_iter().map(|x| x.round() as i64 as usize).collect()
}

fn range(rng: &mut Good) -> Subject {
    let count = size(rng, 3, 1 << 50);
    let check =
        move |options: &Options, draw: Draw<'_>| options.range(0..count, || items(draw())[0]);
    Subject::new(
        format!("of {count}"),
        indices(count),
        move |rng| numbers([rng.random_range(0..count)]),
        check,
    )
}

fn unit(draw: fn(&mut Good) -> f64, check: fn(&Options, Draw<'_>) -> Report) -> Subject {
    Subject::new(String::new(), [0.5, 0.3], move |rng| vec![draw(rng)], check)
}

fn normal(rng: &mut Good, check: fn(&Options, &law::Normal, Draw<'_>) -> Report) -> Subject {
    let (place @ [centre, spread], draw) = normals(rng);
    let law = law::Normal::new(centre, spread).unwrap();
    Subject::new(
        format!("{place:?}"),
        place,
        move |rng| vec![draw(rng)],
        move |options, draw| check(options, &law, draw),
    )
}

fn density(rng: &mut Good) -> Subject {
    let (place @ [centre, spread], draw) = normals(rng);
    let reach = if rng.random() { f64::INFINITY } else { spread * scale(rng, 9.0, 1000.0) };
    let bell = move |x: f64| (-((x - centre) / spread).powi(2) / 2.0).exp();
    let check = move |options: &Options, draw: Draw<'_>| {
        options.density(centre - reach..=centre + reach, bell, || draw()[0])
    };
    Subject::new(format!("{place:?} within {reach:e}"), place, move |rng| vec![draw(rng)], check)
}

fn discrete(rng: &mut Good) -> Subject {
    let mean = scale(rng, 2.0, 1e11);
    let (law, sampler) = (law::Poisson::new(mean).unwrap(), Poisson::new(mean).unwrap());
    let check = move |options: &Options, draw: Draw<'_>| {
        options.discrete(&law, || draw()[0].round() as u64)
    };
    Subject::new(
        format!("of mean {mean}"),
        [mean, mean.sqrt()],
        move |rng| vec![rng.sample(sampler)],
        check,
    )
}

fn exponential(rng: &mut Good) -> Subject {
    let rate = scale(rng, 1e-30, 1e30);
    let law: NamedLaw = format!("exponential({rate:e})").parse().unwrap();
    let draw = move |rng: &mut Good| vec![rng.sample::<f64, _>(Exp1) / rate];
    Subject::new(law.to_string(), [1.0 / rate; 2], draw, move |options, draw| {
        law.check(options, || draw()[0])
    })
}

fn probability(rng: &mut Good) -> Subject {
    let p = rng.random_range(0.3..0.7);
    let check = move |options: &Options, draw: Draw<'_>| options.probability(p, || draw()[0] > 0.5);
    Subject {
        is_binary: true,
        ..Subject::new(format!("{p}"), [0.5; 2], move |rng| vec![rng.random_bool(p).into()], check)
    }
}

fn weights(rng: &mut Good, least: usize, most: usize) -> Vec<f64> {
    (0..size(rng, least, most)).map(|_| scale(rng, 1.0, 4.0)).collect()
}

fn weighted(rng: &mut Good) -> Subject {
    let weights = weights(rng, 4, 100_000);
    let (count, index) = (weights.len(), WeightedIndex::new(&weights).unwrap());
    let check =
        move |options: &Options, draw: Draw<'_>| options.weighted(&weights, || items(draw())[0]);
    Subject::new(
        format!("of {count}"),
        indices(count),
        move |rng| numbers([rng.sample(&index)]),
        check,
    )
}

fn subset(rng: &mut Good) -> Subject {
    let n = size(rng, 4, 100_000);
    let k = size(rng, 1, (n - 1).min(50));
    let check = move |options: &Options, draw: Draw<'_>| options.subset(n, k, || items(draw()));
    Subject::new(
        format!("{k} of {n}"),
        indices(n),
        move |rng| sorted(index::sample(rng, n, k)),
        check,
    )
}

fn weighted_subset(rng: &mut Good) -> Subject {
    let weights = weights(rng, 4, 100);
    let (n, same) = (weights.len(), weights.clone());
    let k = size(rng, 1, n / 2);
    let draw =
        move |rng: &mut Good| sorted(index::sample_weighted(rng, n, |item| same[item], k).unwrap());
    let check = move |options: &Options, draw: Draw<'_>| {
        options.weighted_subset(&weights, k, || items(draw()))
    };
    Subject { most_draws: 1 << 16, ..Subject::new(format!("{k} of {n}"), indices(n), draw, check) }
}

fn shuffle(rng: &mut Good) -> Subject {
    let len = size(rng, 3, 300);
    let draw = move |rng: &mut Good| {
        let mut order = numbers(0..len);
        order.shuffle(rng);
        order
    };
    let check = move |options: &Options, draw: Draw<'_>| {
        options.shuffle(len, |order| order.copy_from_slice(&items(draw())))
    };
    Subject::new(format!("of {len}"), indices(len), draw, check)
}

fn text(rng: &mut Good) -> Subject {
    let (count, len) = (size(rng, 4, 1000), size(rng, 1, 64));
    let alphabet: Vec<char> = ('!'..).take(count).collect();
    let check = move |options: &Options, draw: Draw<'_>| {
        let letter = |item: usize| alphabet.get(item).unwrap_or(&' ');
        options
            .text(&String::from_iter(&alphabet), || items(draw()).into_iter().map(letter).collect())
    };
    let draw = move |rng: &mut Good| numbers((0..len).map(|_| rng.random_range(0..count)));
    Subject::new(format!("of {len} from {count}"), indices(count), draw, check)
}

fn sphere(rng: &mut Good) -> Subject {
    let (dimensions, is_single) = (size(rng, 2, 30), rng.random_bool(0.25));
    let draw = move |rng: &mut Good| {
        let vector: Vec<f64> = (0..dimensions).map(|_| rng.sample(StandardNormal)).collect();
        let length = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
        vector
            .iter()
            .map(|x| if is_single { f64::from((x / length) as f32) } else { x / length })
            .collect()
    };
    Subject::new(
        format!("in {dimensions}"),
        [0.0, (dimensions as f64).powf(-0.5)],
        draw,
        |options, draw| options.sphere(draw),
    )
}

/// Vectors of independent normals, and words for them.
fn vectors(
    rng: &mut Good,
) -> (String, [f64; 2], usize, impl Fn(&mut Good) -> Vec<f64> + Copy + use<>) {
    let ((place, draw), dimensions) = (normals(rng), size(rng, 1, 12));
    (format!("{place:?} in {dimensions}"), place, dimensions, move |rng: &mut Good| {
        (0..dimensions).map(|_| draw(rng)).collect()
    })
}

fn multivariate_normal(rng: &mut Good) -> Subject {
    let (arguments, place @ [centre, spread], dimensions, draw) = vectors(rng);
    let row = |i| (0..dimensions).map(|j| if i == j { spread * spread } else { 0.0 }).collect();
    let (mean, covariance): (_, Vec<Vec<f64>>) =
        (vec![centre; dimensions], (0..dimensions).map(row).collect());
    Subject::new(arguments, place, draw, move |options, draw| {
        options.multivariate_normal(&mean, &covariance, draw)
    })
}

/// Vectors with the same law as [`vectors`] gives, which are not rounded.
fn exact([centre, spread]: [f64; 2], dimensions: usize, seed: u64) -> impl FnMut() -> Vec<f64> {
    let mut rng = Good::seed_from_u64(seed);
    move || {
        (0..dimensions).map(|_| centre + spread * rng.sample::<f64, _>(StandardNormal)).collect()
    }
}

fn same(rng: &mut Good) -> Subject {
    let ((arguments, place, dimensions, draw), seed) = (vectors(rng), rng.random::<u64>());
    Subject::new(arguments, place, draw, move |options, draw| match seed % 2 {
        0 => options.same(draw, exact(place, dimensions, seed)),
        _ => options.same(exact(place, dimensions, seed), draw),
    })
}

/// The step forgets the state.
fn invariant(rng: &mut Good) -> Subject {
    let ((arguments, place, dimensions, draw), seed) = (vectors(rng), rng.random());
    Subject::new(arguments, place, draw, move |options, draw| {
        options.invariant(exact(place, dimensions, seed), |_| draw())
    })
}

fn mean(rng: &mut Good) -> Subject {
    let ((place @ [centre, spread], draw), reach) = (normals(rng), scale(rng, 8.0, 16.0));
    let bounds = centre - reach * spread..=centre + reach * spread;
    let check =
        move |options: &Options, draw: Draw<'_>| options.mean(centre, bounds.clone(), || draw()[0]);
    Subject {
        claims_a_mean: true,
        ..Subject::new(
            format!("{place:?} within {reach}"),
            place,
            move |rng| vec![draw(rng)],
            check,
        )
    }
}
