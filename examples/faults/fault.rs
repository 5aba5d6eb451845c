//! The faults, each gross enough to show in 1000 draws.

use crate::subjects::{Subject, scale};
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus as Good;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Constant,
    Shift,
    Scale,
    Rounding,
    Replay,
    Drift,
    Stuck,
}

pub(crate) const FAULTS: [(&str, Kind); 7] = [
    ("a constant", Kind::Constant),
    ("a shift", Kind::Shift),
    ("a scale", Kind::Scale),
    ("coarse rounding", Kind::Rounding),
    ("a replay", Kind::Replay),
    ("a drift", Kind::Drift),
    ("a stuck run", Kind::Stuck),
];

/// Makes the draw with some number, from those before it and a sound sampler.
type Change<'a> = Box<dyn FnMut(usize, &[Vec<f64>], &mut dyn FnMut() -> Vec<f64>) -> Vec<f64> + 'a>;

/// A sampler with a fault, or with none.
pub(crate) struct Faulty<'a> {
    subject: &'a Subject,
    rng: Good,
    change: Change<'a>,
    /// The draws so far, if the fault needs them.
    earlier: Option<Vec<Vec<f64>>>,
    number: usize,
    pub(crate) words: String,
}

impl<'a> Faulty<'a> {
    pub(crate) fn sound(subject: &'a Subject, rng: Good) -> Self {
        Self {
            subject,
            rng,
            change: Box::new(|_, _, draw| draw()),
            earlier: None,
            number: 0,
            words: String::new(),
        }
    }

    pub(crate) fn new(subject: &'a Subject, kind: Kind, budget: u64, mut rng: Good) -> Self {
        let (centre, spread, n) = (subject.centre, subject.spread, budget as usize);
        let each = |change: Box<dyn Fn(f64) -> f64>| -> Change<'a> {
            Box::new(move |_, _, draw| draw().into_iter().map(&change).collect())
        };
        let sign = if rng.random() { 1.0 } else { -1.0 };
        let (words, change): (String, Change<'a>) = match kind {
            Kind::Constant => {
                // A sound draw, or the middle of the law, or either as an `f32`.
                let mut value = (subject.draw)(&mut rng);
                let (is_central, is_single) = (rng.random_bool(0.3), rng.random_bool(0.3));
                // An `f32` that is the right rounding of all the mass is no fault.
                let is_single = is_single && centre.abs() * f64::from(f32::EPSILON) < 8.0 * spread;
                for x in &mut value {
                    *x = if is_central { centre } else { *x };
                    *x = if is_single { f64::from(*x as f32) } else { *x };
                }
                if subject.claims_a_mean {
                    value = vec![centre + sign * spread * scale(&mut rng, 1.0, 2.0)];
                }
                (format!("always {value:?}"), Box::new(move |_, _, _| value.clone()))
            }
            Kind::Shift => {
                let furthest = if rng.random() { 4.0 } else { 1e12 };
                let shift = sign * spread * scale(&mut rng, 1.0, furthest);
                (format!("shifted by {shift:e}"), each(Box::new(move |x| x + shift)))
            }
            Kind::Scale => {
                let furthest = if rng.random() { 10.0 } else { 1e12 };
                let factor = scale(&mut rng, 3.0, furthest).powf(sign);
                // About its centre a mean stays right.
                let origin = if subject.claims_a_mean { centre - 2.0 * spread } else { centre };
                (
                    format!("scaled by {factor:e}"),
                    each(Box::new(move |x| origin + factor * (x - origin))),
                )
            }
            Kind::Rounding => {
                let furthest = if rng.random() { 5.0 } else { 1e9 };
                let step = spread * scale(&mut rng, 2.5, furthest);
                // Rounding to the nearest may leave a mean right.
                let round = [f64::floor, f64::ceil, f64::round]
                    [rng.random_range(0..3 - usize::from(subject.claims_a_mean))];
                let origin = if subject.claims_a_mean { centre } else { 0.0 };
                (
                    format!("in steps of {step:e}"),
                    each(Box::new(move |x| origin + step * round((x - origin) / step))),
                )
            }
            Kind::Replay if rng.random() => {
                let len = scale(&mut rng, 1.0, n as f64 / 2.0) as usize;
                let change =
                    move |at: usize, earlier: &[Vec<f64>], draw: &mut dyn FnMut() -> Vec<f64>| {
                        if at / len % 2 == 1 { earlier[at - len].clone() } else { draw() }
                    };
                (format!("each buffer of {len} twice"), Box::new(change))
            }
            Kind::Replay | Kind::Stuck => {
                let len = scale(&mut rng, 250.0, n as f64 / 3.0) as usize;
                let start = rng.random_range(len..=n - len);
                let back = if kind == Kind::Stuck { 1 } else { rng.random_range(len..=start) };
                let change =
                    move |at: usize, earlier: &[Vec<f64>], draw: &mut dyn FnMut() -> Vec<f64>| {
                        if (start..start + len).contains(&at) {
                            earlier[at - back].clone()
                        } else {
                            draw()
                        }
                    };
                (
                    format!("{len} draws from {start} on repeat those {back} before"),
                    Box::new(change),
                )
            }
            Kind::Drift => {
                // Some of the draws rise as time goes on, so that together they keep their law.
                let (share, mut rng) = (rng.random_range(0.7..1.0), rng.clone());
                let mut rising: Vec<Vec<f64>> = (0..n).map(|_| (subject.draw)(&mut rng)).collect();
                rising.sort_by(|a, b| a.partial_cmp(b).unwrap());
                let change =
                    move |at: usize, _: &[Vec<f64>], draw: &mut dyn FnMut() -> Vec<f64>| {
                        if rng.random_bool(share) { rising[at % n].clone() } else { draw() }
                    };
                (format!("a share of {share:.2} rises"), Box::new(change))
            }
        };
        let earlier = matches!(kind, Kind::Replay | Kind::Stuck).then(Vec::new);
        rng.jump();
        Self { subject, rng, change, earlier, number: 0, words }
    }

    pub(crate) fn draw(&mut self) -> Vec<f64> {
        let earlier = self.earlier.as_deref().unwrap_or_default();
        let draw = (self.change)(self.number, earlier, &mut || (self.subject.draw)(&mut self.rng));
        self.earlier.iter_mut().for_each(|earlier| earlier.push(draw.clone()));
        self.number += 1;
        draw
    }
}
