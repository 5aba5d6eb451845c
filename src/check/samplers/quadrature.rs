//! The integral of a density from either end, with a bound on its error.
//!
//! The range is cut at the values of a sample, and at ever longer steps beyond them. Each panel is
//! integrated by Simpson's rule, whole and in halves, and the one whose two results differ most is
//! halved next. A pole is integrated as the power that fits the density beside it.

use crate::check::counts::{Edge, Split};
use crate::error::{Error, ensure};
use std::collections::BinaryHeap;
use std::iter::successors;

/// A panel is done when its error is this share of its own mass, or `NEGLIGIBLE` of the whole.
const ACCURACY: f64 = 1e-7;
const NEGLIGIBLE: f64 = 1e-20;
/// The most panels that are halved. Noise in the density keeps some from ever being done.
const MOST_HALVINGS: usize = 1 << 16;

type Density<'a> = &'a dyn Fn(f64) -> f64;

/// An estimate, and a bound on its error.
#[derive(Clone, Copy, Default)]
struct Mass {
    value: f64,
    error: f64,
}

impl std::ops::Add for Mass {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, error: self.error + other.error }
    }
}

#[derive(Clone, Copy)]
struct Panel {
    ends: [f64; 2],
    mass: Mass,
    /// The largest density that was met: infinite if any was not a number.
    peak: f64,
    /// The number of the five points at which it is not a finite number.
    undefined: usize,
    /// Whether it varies no more than it would with a pole just outside it.
    is_even: bool,
    /// The part of the error that no halving lessens.
    misplaced: f64,
}

impl Panel {
    fn new(density: Density<'_>, ends @ [from, to]: [f64; 2]) -> Result<Self, Error> {
        let middle = from.midpoint(to);
        let places = [from, from.midpoint(middle), middle, middle.midpoint(to), to];
        let (mut y, mut undefined, mut peak, mut trough) = ([0.0; 5], 0, 0f64, f64::MAX);
        for (y, x) in y.iter_mut().zip(places) {
            match density(x) {
                value if value.is_finite() => *y = value,
                _ => (undefined, peak) = (undefined + 1, f64::INFINITY),
            }
            // A rounding error may leave it just below zero, as at the ends of a cosine's arch.
            ensure!(*y > -1e-12, "density", "it is {y:?} at {x:?}, and must not be negative");
            *y = y.max(0.0);
            (peak, trough) = (peak.max(*y), trough.min(*y));
        }
        let is_monotone = y.is_sorted() || y.iter().rev().is_sorted();
        let is_even = peak <= trough * if is_monotone { 3.0 } else { 2.0 };
        let y = y.map(|y| y * (to / 12.0 - from / 12.0));
        let whole = 2.0 * (y[0] + 4.0 * y[2] + y[4]);
        let value = y[0] + 4.0 * y[1] + 2.0 * y[2] + 4.0 * y[3] + y[4];
        // The difference is 15 times the error on a smooth density, and half of it at a jump.
        // The points are rounded too, which tells beside a pole.
        let misplaced =
            if undefined == 0 { (peak - trough) * f64::EPSILON * middle.abs() } else { 0.0 };
        let mass = Mass { value, error: 2.0 * (value - whole).abs() + misplaced };
        Ok(Self { ends, mass, peak, undefined, is_even, misplaced })
    }

    /// How badly it needs halving, if at all.
    fn urgency(&self, total: f64) -> Option<u64> {
        let Mass { value, error } = self.mass;
        let error = if (1..5).contains(&self.undefined) {
            f64::MAX
        } else {
            (error - self.misplaced).max(0.0)
        };
        let is_done = error <= ACCURACY * value + NEGLIGIBLE * total || is_narrow(self.ends);
        (!is_done).then(|| error.to_bits())
    }

    /// Settles the mass of a panel that is not halved again.
    fn settled(
        self,
        density: Density<'_>,
        support: [f64; 2],
        [total, spread]: [f64; 2],
    ) -> Result<Self, Error> {
        let [from, to] = self.ends;
        let mass = match self.undefined {
            // A pole between two points can hold far more than they show.
            0 if is_narrow(self.ends) && !self.is_even => {
                Mass { error: 1e3 * self.mass.value, ..self.mass }
            }
            0 | 5 => self.mass,
            _ => {
                let (x, step) =
                    if density(to).is_finite() { (from, to - from) } else { (to, from - to) };
                // Where a formula overflows far out, it has already come to nothing.
                let is_spent = density(x + step) * x.abs().max(spread) <= 1e-15 * total;
                let is_pole = support.contains(&x) || density(x - 8.0 * step).is_finite();
                ensure!(is_spent || is_pole, "density", "it is {:?} at {x:?}", density(x));
                if density(x).is_finite() {
                    return Ok(Self {
                        mass: Mass { error: 1e3 * self.mass.value, ..self.mass },
                        ..self
                    });
                }
                if is_spent { self.mass } else { pole(density, x, step, spread, support)? }
            }
        };
        Ok(Self { mass, ..self })
    }
}

/// Whether two points are too close for floats to tell a shape between them.
fn is_narrow([from, to]: [f64; 2]) -> bool {
    (to - from).abs() <= (64.0 * f64::EPSILON * from.abs().max(to.abs())).max(1e-200)
}

/// The mass within `step` of `x`, by the power of the distance that fits the density further off.
fn pole(
    density: Density<'_>,
    x: f64,
    step: f64,
    spread: f64,
    support: [f64; 2],
) -> Result<Mass, Error> {
    // Two fits that lie far apart disagree if the pole is no pure power. Both stay near it, since
    // beyond the support a density may be anything.
    let room = (support[usize::from(step > 0.0)] - x) / step;
    let furthest = (1e-7 * spread / step.abs()).clamp(65536.0, 1e50).min(room / 64.0);
    let [near, far] = [(furthest / 16.0).clamp(0.25, 4096.0), furthest.max(1.0)].map(|steps| {
        let [first, second] = [steps, 2.0 * steps].map(|steps| density(x + steps * step));
        let power = 1.0 - (first / second).log2();
        if first == 0.0 { 0.0 } else { first * steps * step.abs() * steps.powf(-power) / power }
    });
    ensure!(near >= 0.0 && (near + far).is_finite(), "density", "it has no integral at {x:?}");
    Ok(Mass { value: near, error: 16.0 * (near - far).abs() + ACCURACY * near })
}

pub(super) struct Integral<'a> {
    density: Density<'a>,
    panels: Vec<Panel>,
    /// The mass before each panel, and from it on. Both are summed from their tail inwards.
    before: Vec<Mass>,
    onwards: Vec<Mass>,
}

impl<'a> Integral<'a> {
    /// The integral over `support` of a density from which `sample` is said to come.
    pub(super) fn new(
        density: Density<'a>,
        support: [f64; 2],
        sample: Vec<f64>,
    ) -> Result<Self, Error> {
        let (cuts, spread) = mesh(density, support, sample)?;
        let panels = cuts.windows(2).map(|ends| Panel::new(density, [ends[0], ends[1]]));
        let mut panels: Vec<Panel> = panels.collect::<Result<_, _>>()?;
        // A wide panel beside a pole overstates its mass so far that it would swamp the sum.
        let least = |panel: &Panel| (panel.mass.value - panel.mass.error).max(0.0);
        let mut total: f64 = panels.iter().map(least).sum();
        let entry = |panels: &[Panel], at: usize, total| Some((panels[at].urgency(total)?, at));
        let mut queue: BinaryHeap<_> =
            (0..panels.len()).filter_map(|at| entry(&panels, at, total)).collect();
        for _ in 0..MOST_HALVINGS {
            let Some((_, at)) = queue.pop() else { break };
            let [from, to] = panels[at].ends;
            let left = Panel::new(density, [from, from.midpoint(to)])?;
            let right = Panel::new(density, [from.midpoint(to), to])?;
            total += least(&left) + least(&right) - least(&panels[at]);
            panels[at] = left;
            panels.push(right);
            queue.extend(
                [at, panels.len() - 1].into_iter().filter_map(|at| entry(&panels, at, total)),
            );
        }
        panels.sort_unstable_by(|a, b| a.ends[0].total_cmp(&b.ends[0]));
        let total = panels.iter().map(|panel| panel.mass.value).sum();
        for panel in &mut panels {
            *panel = panel.settled(density, support, [total, spread])?;
        }
        let (before, mut onwards) = (running(panels.iter()), running(panels.iter().rev()));
        onwards.reverse();
        let total = onwards[0].value;
        ensure!(total > 0.0 && total.is_finite(), "density", "its integral comes to {total:?}");
        Ok(Self { density, panels, before, onwards })
    }

    pub(super) fn relative_error(&self) -> f64 {
        self.onwards[0].error / self.onwards[0].value
    }

    fn index(&self, x: f64) -> usize {
        self.panels.partition_point(|panel| panel.ends[0] <= x).saturating_sub(1)
    }

    /// The mass below a value, and above it.
    fn sides(&self, x: f64) -> [Mass; 2] {
        let at = self.index(x);
        let panel @ Panel { ends: [from, to], mass, .. } = self.panels[at];
        let part = match x {
            _ if x <= from => return [self.before[at], self.onwards[at]],
            _ if x >= to => return [self.before[at + 1], self.onwards[at + 1]],
            _ => match Panel::new(self.density, [from, x]) {
                Ok(part) if panel.undefined == 0 && !is_narrow(panel.ends) => part.mass,
                _ => Mass { value: mass.value * ((x - from) / (to - from)), error: mass.value },
            },
        };
        let (value, error) = (part.value.min(mass.value), part.error + mass.error);
        [
            self.before[at] + Mass { value, error },
            self.onwards[at + 1] + Mass { value: mass.value - value, error },
        ]
    }

    /// A rough split, which never falls: the mass of each panel is spread evenly.
    pub(super) fn split(&self, x: f64) -> Split {
        let at = self.index(x);
        let Panel { ends: [from, to], mass, .. } = self.panels[at];
        let part = mass.value * ((x - from) / (to - from)).clamp(0.0, 1.0);
        Split::in_ratio(
            self.before[at].value + part,
            self.onwards[at + 1].value + (mass.value - part),
        )
    }

    pub(super) fn edge(&self, x: f64) -> Edge {
        let [below, above] =
            self.sides(x).map(|Mass { value, error }| [(value - error).max(0.0), value + error]);
        Edge { low: Split::in_ratio(below[0], above[1]), high: Split::in_ratio(below[1], above[0]) }
    }

    /// Whether the density at a value is far above all that the integral met around it.
    pub(super) fn has_missed(&self, x: f64) -> bool {
        let Panel { ends: [from, to], peak, .. } = self.panels[self.index(x)];
        (from..=to).contains(&x) && (self.density)(x) > 2.0 * peak
    }
}

/// The sums of the masses of the first 0, 1, 2, … panels.
fn running<'a>(mut panels: impl Iterator<Item = &'a Panel>) -> Vec<Mass> {
    successors(Some(Mass::default()), |&sum| Some(sum + panels.next()?.mass)).collect()
}

/// The first cuts, in order: the sample, and steps from it to each end of the support. With them
/// comes the distance between the sample's quartiles.
fn mesh(
    density: Density<'_>,
    [min, max]: [f64; 2],
    mut cuts: Vec<f64>,
) -> Result<(Vec<f64>, f64), Error> {
    cuts.retain(|&x| x.is_finite() && min <= x && x <= max);
    // Poles and kinks favour 0, and a wrong sampler may be nowhere near the mass.
    cuts.push(0f64.clamp(min, max));
    if (max - min).is_finite() {
        cuts.extend((0..=1024).map(|step| (min + (max - min) / 1024.0 * f64::from(step)).min(max)));
    }
    cuts.sort_unstable_by(f64::total_cmp);
    let quartile = |which: usize| cuts[cuts.len() * which / 4];
    let spread = Some(quartile(3) - quartile(1)).filter(|&spread| spread > 1e-300).unwrap_or(1.0);
    let (median, outermost) = (quartile(2), [cuts[0], cuts[cuts.len() - 1]]);
    let mass_at = |x: f64| density(x) * (x - median).abs();
    let typical = cuts.iter().step_by(64).map(|&x| mass_at(x)).filter(|mass| mass.is_finite());
    let negligible = 1e-17 * typical.fold(0.0, f64::max);
    for (from, end) in outermost.into_iter().zip([min, max]) {
        // A thousand short steps may find a mode that the sampler lacks. Then they double.
        let (sign, mut distance) = ((end - from).signum(), spread / 64.0);
        for step in 0.. {
            let x = from + sign * distance;
            if (end - x) * sign <= 0.0 || x.abs() > 1e300 && end.is_finite() {
                cuts.push(end);
                break;
            }
            cuts.push(x.clamp(f64::MIN, f64::MAX));
            let is_spent = mass_at(x).is_nan() || mass_at(x) <= negligible;
            if step >= 1024 && is_spent && end.is_infinite() {
                break;
            }
            ensure!(x.abs() < 1e300, "density", "it does not fall fast enough to have an integral");
            distance *= if step < 1024 { 1.0 + 1.0 / 64.0 } else { 2.0 };
        }
    }
    // A pole needs room beside it.
    let is_beside = |x: f64, pole: f64| x != pole && pole.is_finite() && is_narrow([x, pole]);
    cuts.retain(|&x| x == min || x == max || ![min, 0.0, max].iter().any(|&at| is_beside(x, at)));
    cuts.sort_unstable_by(f64::total_cmp);
    cuts.dedup_by(|&mut next, &mut last| next == last || next < max && is_narrow([last, next]));
    Ok((cuts, spread))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::law::special::gamma_tails;
    use std::f64::consts::PI;

    const INFINITY: f64 = f64::INFINITY;

    #[track_caller]
    fn assert_brackets(density: Density<'_>, support: [f64; 2], cdf: impl Fn(f64) -> f64) {
        let integral = Integral::new(density, support, vec![0.3, 0.5, 0.9]).unwrap();
        for x in [1e-150, 1e-9, 0.01, 0.4, 0.77, 1.0 - 1e-9] {
            let (Edge { low, high }, exact) = (integral.edge(x), cdf(x));
            assert!(
                low.below - 1e-14 <= exact && exact <= high.below + 1e-14,
                "{x} {low:?} {exact}"
            );
            assert!(high.below - low.below < 1e-4, "{x} {low:?} {high:?}");
        }
    }

    #[test]
    fn the_bounds_hold_the_true_integral() {
        assert_brackets(&|x| 7.0 / (1.0 + x * x), [-INFINITY, INFINITY], |x| 0.5 + x.atan() / PI);
        assert_brackets(&|x| (x * (1.0 - x)).powf(-0.5), [0.0, 1.0], |x| {
            2.0 / PI * x.sqrt().asin()
        });
        let step = |x| if x < 0.61 { 1.0 } else { 0.0 };
        assert_brackets(&step, [0.0, 5.0], |x| (x / 0.61).min(1.0));
        for shape in [0.001, 0.1, 1.0, 3.0, 20.0] {
            let gamma = |x: f64| x.powf(shape - 1.0) * (-x).exp();
            assert_brackets(&gamma, [0.0, INFINITY], |x| gamma_tails(shape, x).left());
        }
    }

    #[test]
    fn refuses_what_has_no_integral() {
        let error = |density: Density<'_>, max| {
            Integral::new(density, [0.0, max], vec![0.5]).err().unwrap().to_string()
        };
        assert!(error(&|x| 1.0 / x, 1.0).contains("no integral at 0"));
        assert!(error(&|x| 1.0 / (1.0 + x), INFINITY).contains("does not fall fast enough"));
        assert!(error(&|x| 1.0 - x, 2.0).contains("negative"));
        assert!(error(&|_| 0.0, 1.0).contains("comes to 0"));
    }
}
