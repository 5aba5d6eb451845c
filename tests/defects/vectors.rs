use crate::{assert_caught, assert_led, assert_refused, draws, good, normal};
use rand::RngExt;
use rand_distr::{UnitCircle, UnitSphere};
use rngauge::check;
use std::f64::consts::{PI, TAU};

fn unit<const N: usize>(vector: [f64; N]) -> [f64; N] {
    let length = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
    vector.map(|x| x / length)
}

/// RobotLocomotion/drake#10319
#[test]
fn a_rotation_by_a_uniform_angle_about_a_uniform_axis() {
    let (mut rng, few) = (good(), draws(1 << 15));
    for most in [PI, TAU, 2.0 * TAU] {
        let quaternion = || {
            let ([x, y, z], (sin, cos)): ([f64; 3], _) =
                (rng.sample(UnitSphere), rng.random_range(0.0..most / 2.0).sin_cos());
            [cos, sin * x, sin * y, sin * z]
        };
        assert_led(few.sphere(quaternion), &["coordinate 0"]);
    }
    // Shoemake's method.
    let quaternion = || {
        let (u, [(a, b), (c, d)]): (f64, _) =
            (rng.random(), [(); 2].map(|()| rng.random_range(0.0..TAU).sin_cos()));
        [(1.0 - u).sqrt() * a, (1.0 - u).sqrt() * b, u.sqrt() * c, u.sqrt() * d]
    };
    few.sphere(quaternion).assert_passed();
}

#[test]
fn directions() {
    let (mut rng, few) = (good(), draws(1 << 16));
    few.sphere(|| rng.sample::<[f64; 2], _>(UnitCircle)).assert_passed();
    few.sphere(|| rng.sample::<[f32; 3], _>(UnitSphere).map(f64::from)).assert_passed();
    assert_led(few.sphere(|| unit([(); 2].map(|()| rng.random_range(-1.0..1.0)))), &["favoured"]);
    assert_led(few.sphere(|| unit([(); 30].map(|()| rng.random_range(-1.0..1.0)))), &["favoured"]);
    let even_signs = || {
        let [x, y, z]: [f64; 3] = rng.sample(UnitSphere);
        [x, y, z.copysign(x * y)]
    };
    assert_caught(few.sphere(even_signs), &["an odd number are positive"]);
    assert_led(few.sphere(|| rng.sample::<[f64; 3], _>(rand_distr::UnitBall)), &["has length"]);
    assert_refused(few.sphere(|| [1.0]), "number of coordinates");
}

/// Normals of which the first and the last have some correlation.
fn correlated(dimensions: usize, due: f64, true_one: f64) -> rngauge::Report {
    let (mut rng, last) = (good(), dimensions - 1);
    let entry = |i: usize, j| if i.abs_diff(j) == last { due } else { f64::from(i == j) };
    let covariance: Vec<Vec<f64>> =
        (0..=last).map(|i| (0..=last).map(|j| entry(i, j)).collect()).collect();
    check::multivariate_normal(&vec![0.0; dimensions], &covariance, || {
        let mut vector: Vec<f64> = (0..=last).map(|_| normal(&mut rng)).collect();
        vector[last] = true_one * vector[0] + (1.0 - true_one * true_one).sqrt() * vector[last];
        vector
    })
}

#[test]
fn a_correlation_that_is_off_by_a_fiftieth() {
    assert_led(correlated(2, 0.5, 0.52), &["coordinates 0 and 1 is 0.5", "expected 0.5"]);
    assert_led(correlated(10, 0.0, 0.02), &["coordinates 0 and 9"]);
    correlated(3, -0.9, -0.9).assert_passed();
}

#[test]
#[ignore = "takes seconds"]
fn the_same_in_a_hundred_dimensions() {
    assert_led(correlated(100, 0.0, 0.02), &["coordinates 0 and 99"]);
    correlated(100, 0.3, 0.3).assert_passed();
}

#[test]
fn normal_vectors() {
    let (mut rng, few) = (good(), draws(1 << 16));
    let singular = [[1.0, 0.0, 1.0, 0.0], [0.0, 4.0, 4.0, 0.0], [1.0, 4.0, 5.0, 0.0], [0.0; 4]];
    let mut from = |make: fn([f64; 3]) -> [f64; 4]| {
        few.multivariate_normal(&[0.0, 0.0, 0.0, 7.0], &singular, || {
            make([(); 3].map(|()| normal(&mut rng)))
        })
    };
    from(|[a, b, _]| [a, 2.0 * b, a + 2.0 * b, 7.0]).assert_passed();
    assert_led(from(|[a, b, c]| [a, 2.0 * b, a + 2.0 * b + 0.01 * c, 7.0]), &["the others fix"]);
    assert_led(from(|[a, b, c]| [a, 2.0 * b, a + 2.0 * b, 7.0 + c]), &["whose variance is 0"]);
    assert_led(
        from(|[a, b, _]| [a, 4.0 * b, a + 4.0 * b, 7.0]),
        &["variance", "coordinate 1", "expected 4"],
    );
    assert_led(
        from(|[a, b, _]| [a + 0.1, 2.0 * b, a + 0.1 + 2.0 * b, 7.0]),
        &["coordinate 0", "too high by about 0.1"],
    );

    // The margins are normal and the correlations are 0.
    let identity = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let mirrored = || {
        let [a, b, c] = [(); 3].map(|()| normal(&mut rng));
        [a, b, a.copysign(c)]
    };
    assert_caught(
        few.multivariate_normal(&[0.0; 3], &identity, mirrored),
        &["coordinate 0 and coordinate 2"],
    );
    let mut last = 0.0;
    let recycled = || {
        last = if rng.random_bool(0.3) { last } else { normal(&mut rng) };
        [last]
    };
    assert_caught(few.multivariate_normal(&[0.0], &[[1.0]], recycled), &["earlier one"]);

    let refused = |covariance: &[[f64; 3]], reason| {
        assert_refused(check::multivariate_normal(&[0.0; 3], covariance, || [0.0; 3]), reason);
    };
    refused(&identity[..2], "3 by 3");
    refused(&[[1.0, 0.5, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], "not symmetric");
    refused(&[[1.0, 0.9, 0.9], [0.9, 1.0, -0.9], [0.9, -0.9, 1.0]], "semidefinite");
    refused(&[[1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, 1.0]], "row 1 and column 1");
}
