use crate::{assert_caught, assert_led, assert_refused, draws, good, normal, other, small};
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};
use rand_xoshiro::Xoshiro256PlusPlus as Good;
use rngauge::check::{self, Options, Value};
use rngauge::{Report, Verdict};
use std::f64::consts::FRAC_PI_2;

fn compare<T: Value>(
    options: &Options,
    first: impl Fn(&mut Good) -> T,
    second: impl Fn(&mut Good) -> T,
) -> Report {
    let (mut a, mut b) = (good(), other());
    options.same(|| first(&mut a), || second(&mut b))
}

#[test]
fn numbers() {
    let few = &small();
    let twelve = |rng: &mut Good| (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
    assert_led(
        compare(&Options::new(), twelve, normal),
        &["different laws", "from the first sampler"],
    );
    compare(few, |rng| f64::from(normal(rng) as f32), normal).assert_passed();
    let heads = |rng: &mut Good| rng.random::<u8>().count_ones();
    compare(few, heads, |rng| (0..8).map(|_| rng.next_u32() >> 31).sum()).assert_passed();
    assert_led(compare(few, heads, |rng| heads(rng).min(7)), &["8"]);
    assert_led(
        compare(few, |rng| rng.random_range(-9..9i8), |rng| rng.random_range(-9..=9)),
        &["9"],
    );
    assert_led(
        compare(few, |rng| rng.random_bool(0.3), |rng| rng.random_bool(0.32)),
        &["different laws"],
    );
    assert_led(compare(few, normal, |rng| normal(rng).sqrt()), &["second sampler is or has NaN"]);
    assert_led(
        compare(few, |rng| rng.next_u64() | 1, |rng| rng.next_u64()),
        &["residue modulo 16"],
    );
    compare(few, |_| 3u8, |_| 3).assert_passed();
    assert_refused(compare(few, |_| [0.0; 0], |_| []), "empty");
}

#[test]
fn values_that_differ_by_rounding_are_the_same() {
    let tenths = |rng: &mut Good| f64::from(rng.random_range(0..9));
    compare(&small(), |rng| 0.1 * tenths(rng), |rng| tenths(rng) / 10.0).assert_passed();
    let warm = |rng: &mut Good| [1e4 + normal(rng), 293.0 + 0.05 * normal(rng)];
    compare(
        &small(),
        |rng| warm(rng).map(|x| f64::from(x as f32 * 1.1)),
        |rng| warm(rng).map(|x| x * 1.1),
    )
    .assert_passed();
    let mut rng = good();
    small()
        .invariant(|| warm(&mut rng), |[x, y]| [2e4 - x, y].map(|x| f64::from(x as f32)))
        .assert_passed();
    let residual = |rng: &mut Good| {
        let [x, y, z]: [f64; 3] = rng.sample(rand_distr::UnitSphere);
        [x, x * x + y * y + z * z - 1.0]
    };
    compare(&small(), residual, |rng| [rng.random_range(-1.0..1.0), 0.0]).assert_passed();
    let power = |rng: &mut Good| rng.random::<f64>().powi(20);
    let flushed = |rng: &mut Good| Some(power(rng)).filter(|&x| x > 1e-18).unwrap_or(0.0);
    assert_led(compare(&small(), flushed, power), &["different laws"]);
    let listed = |rng: &mut Good| [1.0, 0.0, -1.0, 0.0][rng.random_range(0..4)];
    compare(&small(), |rng| (FRAC_PI_2 * f64::from(rng.random_range(0..4))).cos(), listed)
        .assert_passed();
}

#[test]
fn a_wrong_dependence_behind_right_margins() {
    let (few, three) = (&draws(1 << 14), |rng: &mut Good| [(); 3].map(|()| normal(rng)));
    let bent = |options: &Options, bend: fn([f64; 3]) -> f64| {
        let first = |rng: &mut Good| {
            let vector @ [a, b, _] = three(rng);
            [a, b, bend(vector)]
        };
        compare(options, first, three)
    };
    bent(few, |[.., c]| -c).assert_passed();
    assert_led(
        bent(&Options::new(), |[a, _, c]| 0.02 * a + 0.9996f64.sqrt() * c),
        &["coordinates 0 and 2", "0.0"],
    );
    assert_led(bent(few, |[a, _, c]| a.copysign(c)), &["coordinate 0 has", "coordinate 2 has"]);
    assert_led(bent(few, |[a, b, c]| c.copysign(a * b)), &["[0, 1, 2]"]);

    let shuffled = |rng: &mut Good| {
        let mut items: Vec<u8> = (0..5).collect();
        items.shuffle(rng);
        items
    };
    let turned = |rng: &mut Good| {
        let start = rng.random_range(0..5);
        (0..5).map(|place| (start + place) % 5).collect()
    };
    assert_led(compare(few, turned, shuffled), &["depend on each other"]);
    let short = |longest| move |rng: &mut Good| vec![0u8; rng.random_range(0..longest)];
    assert_caught(compare(few, short(4), short(5)), &["the length"]);
}

/// lanl/PyBNF#709
#[test]
fn a_proposal_that_is_redrawn_until_it_is_in_bounds() {
    for (width, slope) in [(0.3, 0.0), (0.01, 0.0), (0.2, 1.0)] {
        let chain = |tries: usize| {
            let (mut a, mut b) = (good(), other());
            small().invariant(
                || a.random::<f64>().powf(1.0 / (slope + 1.0)),
                |x: f64| {
                    let proposals = std::iter::repeat_with(|| x + width * normal(&mut b));
                    let proposal = proposals.take(tries).find(|y| (0.0..1.0).contains(y));
                    proposal.filter(|y| b.random::<f64>() < (y / x).powf(slope)).unwrap_or(x)
                },
            )
        };
        let report = chain(usize::MAX);
        assert_eq!(report.to_string().contains("Hastings"), slope > 0.0, "{report}");
        assert_led(report, &["before the step"]);
        chain(1).assert_passed();
    }
}

#[test]
fn chains() {
    let (mut a, mut b, few) = (good(), other(), draws(1 << 14));
    few.invariant(|| a.random_range(0..5u8), |state| (state + 1) % 5).assert_passed();
    // Gibbs's sampler must use the first coordinate's new value, and not its old one.
    for uses_new in [true, false] {
        let given = |x: f64, rng: &mut Good| 0.6 * x + 0.8 * normal(rng);
        let exact = || {
            let x = normal(&mut a);
            [x, given(x, &mut a)]
        };
        let report = few.invariant(exact, |[x, y]| {
            let new = given(y, &mut b);
            [new, given(if uses_new { new } else { x }, &mut b)]
        });
        if uses_new { report.assert_passed() } else { assert_led(report, &["rank correlation"]) }
    }
}

#[test]
fn estimators() {
    let mut rng = good();
    for (factor, clue) in [(1.01, "too low"), (0.99, "too high")] {
        assert_led(
            check::mean(factor * 0.2, 0.0..=1.0, || rng.random::<f64>().powi(4)),
            &[clue, "%"],
        );
        assert_led(
            check::mean(factor * 0.5, 0.0..=1.0, || f64::from(rng.random::<bool>())),
            &[clue],
        );
        assert_led(check::mean(factor, -100.0..=100.0, || 1.0 + normal(&mut rng)), &[clue]);
    }
    check::mean(0.2, 0.0..=1.0, || rng.random::<f64>().powi(4)).assert_passed();
    small().mean(0.3, 0.0..=1.0, || 0.1 + 0.2).assert_passed();
    small().mean(0.3, 0.3..=0.300_000_1, || 0.1 + 0.2).assert_passed();
    small().mean(0.1, 0.1..=1.0, || f64::from(0.1f32)).assert_passed();
    // Nearly all of the mean lies in terms that no sample holds. A t-test would fail it.
    let rare = small().mean(1.0, 0.0..=1e9, || if rng.random_bool(1e-9) { 1e9 } else { 0.0 });
    crate::assert_doubted(rare, "too wide");
    assert_led(draws(50).mean(0.1, 0.0..=1.0, || rng.random()), &["biased"]);
    assert_led(small().mean(0.0, -1.0..=1.0, || normal(&mut rng)), &["outside -1.0..=1.0"]);
    assert_refused(check::mean(0.0, 0.0..=f64::INFINITY, || 0.0), "finite");
    assert_refused(check::mean(2.0, 0.0..=1.0, || 0.0), "outside the bounds");
}
