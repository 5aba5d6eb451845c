//! Draws that have the right law, and depend on each other.

use crate::{assert_caught, assert_led, assert_refused, draws, good, normal, other, small};
use rand::seq::{SliceRandom, index};
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::UnitSphere;
use rand_xoshiro::Xoshiro256PlusPlus as Good;
use rngauge::check::{self, Options};
use rngauge::generators::Randu;
use rngauge::statrs::distribution::{Bernoulli, ContinuousCDF, Normal};
use rngauge::{NamedLaw, Report, Status};

const WEIGHTS: [f64; 4] = [5.0, 3.0, 1.0, 1.0];

/// Hands out each buffer of `len` draws twice, changed by `again` the second time.
fn twice<T: Clone>(len: usize, draw: fn(&mut Good) -> T, again: fn(T) -> T) -> impl FnMut() -> T {
    let mut rng = good();
    let buffer = move || {
        let first: Vec<T> = (0..len).map(|_| draw(&mut rng)).collect();
        first.clone().into_iter().chain(first.into_iter().map(again))
    };
    let mut draws = std::iter::repeat_with(buffer).flatten();
    move || draws.next().unwrap()
}

fn by_weight(rng: &mut Good, count: usize) -> Vec<usize> {
    index::sample_weighted(rng, 4, |item| WEIGHTS[item], count).unwrap().into_vec()
}

#[track_caller]
fn assert_dependent(report: Report, clue: &str) {
    assert_led(report, &["FAILED independence", clue]);
}

#[test]
fn each_buffer_is_handed_out_twice() {
    let (all, identity) = (Options::new(), [[1.0, 0.0], [0.0, 1.0]]);
    for len in [10, 64, 777, 20_000] {
        let mut rng = other();
        let reports = [
            all.weighted(&WEIGHTS, twice(len, |rng| by_weight(rng, 1)[0], |x| x)),
            all.range(0..6, twice(len, |rng| rng.random_range(0..6), |x| x)),
            all.weighted_subset(&WEIGHTS, 2, twice(len, |rng| by_weight(rng, 2), |x| x)),
            all.text(
                "0123456789",
                twice(len, |rng| format!("{:06}", rng.random_range(0..1_000_000)), |x| x),
            ),
            all.sphere(twice(len, |rng| rng.sample::<[f64; 3], _>(UnitSphere), |x| x)),
            all.multivariate_normal(
                &[0.0; 2],
                &identity,
                twice(len, |rng| [normal(rng), normal(rng)], |x| x),
            ),
            all.same(|| normal(&mut rng), twice(len, normal, |x| x)),
            all.probability(0.3, twice(len, |rng| rng.random_bool(0.3), |x| x)),
            all.probability(0.002, twice(len, |rng| rng.random_bool(0.002), |x| x)),
            all.mean(0.5, 0.0..=1.0, twice(len, |rng| rng.random(), |x| x)),
        ];
        reports.into_iter().for_each(|report| assert_dependent(report, &format!(" {len}")));
    }
}

#[test]
fn each_buffer_is_negated_the_second_time() {
    for len in [10, 64, 777, 8000] {
        let (negated, lag) = (|| twice(len, normal, |x| -x), format!("lag {len}"));
        assert_dependent(check::cdf(|x| Normal::standard().cdf(x), negated()), &lag);
        assert_dependent(check::density(-9.0..=9.0, |x| (-x * x / 2.0).exp(), negated()), &lag);
    }
}

#[test]
fn rare_copies_at_any_lag() {
    for (lag, rate) in [(1, 1e-5), (37, 1e-4), (5000, 1e-4), (30_000, 1e-3)] {
        let (mut rng, mut earlier) = (good(), Vec::new());
        let copying = || {
            let copy = earlier.len().checked_sub(lag).filter(|_| rng.random_bool(rate));
            earlier.push(copy.map_or(rng.random(), |at| earlier[at]));
            earlier[earlier.len() - 1]
        };
        assert_dependent(check::unit_f64(copying), &format!("at lag {lag}:"));
    }
}

/// A list against a law, as the library and the command judge it.
fn both_ways(law: &str, values: &[f64], direct: Report) -> [Report; 2] {
    [
        direct,
        law.parse::<NamedLaw>()
            .unwrap()
            .check_values(&Options::new(), values.iter().map(|&x| Ok(x))),
    ]
}

#[test]
fn faults_of_a_long_list() {
    let (options, law, mut rng) = (Options::new(), Normal::standard(), good());
    let worker = |worker: u64| {
        let mut rng = Good::seed_from_u64(if worker == 71 { 13 } else { worker });
        (0..10_000).map(move |_| normal(&mut rng))
    };
    let shared: Vec<f64> = (0..100).flat_map(worker).collect();
    for report in both_ways("normal(0,1)", &shared, options.continuous_values(&law, shared.clone()))
    {
        assert_dependent(report, "draws 710001 to 720000 repeat those 580000 places earlier");
    }
    let drifting: Vec<f64> = (0..1_000_000)
        .map(|at| normal(&mut rng) + if at < 500_000 { -0.05 } else { 0.05 })
        .collect();
    for report in
        both_ways("normal(0,1)", &drifting, options.continuous_values(&law, drifting.clone()))
    {
        assert_dependent(report, "The law changes");
    }
    let stuck: Vec<u64> = (0..1_000_000)
        .map(|at| ((600_000..601_000).contains(&at) || rng.random_bool(0.4)).into())
        .collect();
    let doubles: Vec<f64> = stuck.iter().map(|&bit| bit as f64).collect();
    for report in both_ways(
        "bernoulli(0.4)",
        &doubles,
        options.discrete_values(&Bernoulli::new(0.4).unwrap(), stuck),
    ) {
        assert_dependent(report, "are all equal");
    }
}

#[test]
fn outcomes_that_are_dealt_from_decks() {
    for (cards, trues) in [(1000, 300), (52, 13), (10_000, 5000)] {
        let dealt = |options: Options| {
            let mut rng = good();
            let deck = move || {
                let mut deck: Vec<bool> = (0..cards).map(|card| card < trues).collect();
                deck.shuffle(&mut rng);
                deck
            };
            let mut dealt = std::iter::repeat_with(deck).flatten();
            options.probability(f64::from(trues) / f64::from(cards), || dealt.next().unwrap())
        };
        assert_dependent(dealt(Options::new()), "too regularly");
        dealt(Options::new().allow_failure("independence")).assert_passed();
    }
}

#[test]
fn only_one_coordinate_is_stale() {
    for (dimensions, stale) in [(2, 1), (40, 29)] {
        let (mut a, mut b, mut last, mut calls) = (good(), other(), 0.0, 0..);
        let fresh = |rng: &mut Good| (0..dimensions).map(|_| normal(rng)).collect::<Vec<_>>();
        let first = || {
            let mut vector = fresh(&mut a);
            last = if calls.next().unwrap() % 2 == 0 { vector[stale] } else { last };
            vector[stale] = last;
            vector
        };
        assert_dependent(
            check::same(first, || fresh(&mut b)),
            &format!("coordinate {stale} of the first sampler"),
        );
    }
}

#[test]
fn draws_from_a_small_seed() {
    for bits in [20, 22, 24] {
        let mut rng = good();
        let mut seeded = || Good::seed_from_u64(rng.next_u64() >> (64 - bits));
        let reports = [
            check::subset(52, 5, || index::sample(&mut seeded(), 52, 5).into_vec()),
            check::subset(1000, 10, || index::sample(&mut seeded(), 1000, 10).into_vec()),
            check::text("0123456789", || format!("{:09}", seeded().random_range(0..1_000_000_000))),
            check::sphere(|| seeded().sample::<[f64; 3], _>(UnitSphere)),
        ];
        reports.into_iter().for_each(|report| assert_caught(report, &["small seed"]));
    }
    let mut rng = good();
    let from_a_table = || normal(&mut Good::seed_from_u64(rng.random_range(0..2000)));
    assert_caught(draws(1000).continuous(&Normal::standard(), from_a_table), &["small seed"]);
}

#[test]
fn randu_behind_a_sampler() {
    let mut randu = Randu::new(1).into_source();
    let waiting = || -(1.0 - randu.next_unit().unwrap()).ln();
    assert_dependent(check::cdf(|x| 1.0 - (-x).exp(), waiting), "planes");
}

#[test]
fn dependence_by_design_is_allowed_and_a_wrong_law_is_not() {
    let stratified = |power: f64| {
        let (mut rng, mut calls) = (good(), 0..);
        move || ((f64::from(calls.next().unwrap() % 16) + rng.random::<f64>()) / 16.0).powf(power)
    };
    let report = small().unit_f64(stratified(1.0));
    assert!(report.to_string().contains("allow_failure(\"independence\")"), "{report}");
    let allowing = small().allow_failure("independence");
    let report = allowing.unit_f64(stratified(1.0));
    report.assert_passed();
    assert!(report.tests().iter().any(|test| test.status() == Status::Allowed));
    assert_caught(allowing.unit_f64(stratified(1.05)), &["too low"]);
    let mut rng = good();
    assert_refused(
        small().allow_failure("independance").unit_f64(|| rng.random()),
        "nothing is named",
    );
}
