//! Finding the pairs of points that lie close together on a torus.

use super::fields::replicate;
use super::simd::vectorised;
use std::collections::HashMap;

/// A set of at most this many points is searched pair by pair.
const LEAF: usize = 96;
/// The most slabs into which a set is cut at once.
const MOST_SLABS: u64 = 2048;

/// The distances of at most `radius` between points, in no order, or the first `limit` found.
///
/// Each point is two or more successive coordinates modulo 2³², and the distance of two is the
/// largest difference in any coordinate. The radius must be below 2³⁰.
///
/// The points are cut into slabs along one axis after another. Those within the radius of the
/// upper face of a slab join the next one too, so every close pair stays together somewhere.
pub(crate) fn close_distances(
    coordinates: &[u32],
    dimensions: usize,
    radius: u32,
    limit: usize,
) -> Vec<u32> {
    let shift = sketch_shift(radius);
    let sketch = |point: &[u32]| {
        point.iter().fold(0, |sketch, &x| sketch << 8 | u64::from(x >> shift & 127))
    };
    let points: Vec<Point> = (0..)
        .zip(coordinates.chunks_exact(dimensions))
        .map(|(index, point)| Point { index, second: point[1], sketch: sketch(point) })
        .collect();
    let mut search = Search { coordinates, dimensions, radius, limit, found: HashMap::new() };
    search.divide(&points, 0, &mut vec![Scratch::default(); dimensions]);
    search.found.into_values().collect()
}

/// The lowest bit of a coordinate that a sketch shows: close points differ little from there on.
fn sketch_shift(radius: u32) -> u32 {
    (radius / 2 + 1).ilog2().min(25)
}

#[derive(Clone, Copy, Default)]
struct Point {
    index: u32,
    /// The second coordinate, whose fetch would otherwise be the first to miss the cache.
    second: u32,
    /// Seven bits of each of the last 8 coordinates, one to a byte.
    sketch: u64,
}

/// The memory that the cuts along one axis share.
#[derive(Clone, Default)]
struct Scratch {
    /// The slab of each point, and that of the point one radius further on.
    slabs: Vec<[u16; 2]>,
    ends: Vec<usize>,
    points: Vec<Point>,
}

struct Search<'a> {
    coordinates: &'a [u32],
    dimensions: usize,
    radius: u32,
    limit: usize,
    found: HashMap<(u32, u32), u32>,
}

impl Search<'_> {
    fn point(&self, point: Point) -> &[u32] {
        &self.coordinates[point.index as usize * self.dimensions..][..self.dimensions]
    }

    /// Searches points that are in the order of their indices, cutting along `axis` first.
    fn divide(&mut self, points: &[Point], axis: usize, scratch: &mut [Scratch]) {
        let Some((cut, deeper)) = scratch.split_first_mut().filter(|_| points.len() > LEAF) else {
            return self.compare(points);
        };
        let widest = (1 << 32) / (2 * u64::from(self.radius) + 1);
        let count = widest.min(MOST_SLABS).min(points.len() as u64 / 24);
        let slab = |x: u32| ((u64::from(x) * count) >> 32) as u16;
        cut.slabs.clear();
        cut.slabs.extend(points.iter().map(|point| {
            let x = if axis == 1 { point.second } else { self.point(*point)[axis] };
            [slab(x), slab(x.wrapping_add(self.radius))]
        }));
        cut.ends.clear();
        cut.ends.resize(count as usize, 0);
        for &[own, next] in &cut.slabs {
            cut.ends[usize::from(own)] += 1;
            cut.ends[usize::from(next)] += usize::from(next != own);
        }
        let mut total = 0;
        for end in &mut cut.ends {
            total += std::mem::replace(end, total);
        }
        cut.points.resize(total.max(cut.points.len()), Point::default());
        for (&point, &[own, next]) in points.iter().zip(&cut.slabs) {
            // A point with one slab is written twice to the same place, which saves a branch.
            let (own, next) = (usize::from(own), usize::from(next));
            let (first, second) = (cut.ends[own], cut.ends[next]);
            (cut.points[first], cut.points[second]) = (point, point);
            (cut.ends[own], cut.ends[next]) = (first + 1, second + 1);
        }
        let mut start = 0;
        for &end in &cut.ends {
            if self.found.len() < self.limit {
                self.divide(&cut.points[start..end], axis + 1, deeper);
            }
            start = end;
        }
    }

    /// Measures every pair that the sketches do not rule out.
    fn compare(&mut self, points: &[Point]) {
        let (high, reach) = (
            replicate(0x80, 8),
            replicate(u64::from(self.radius >> sketch_shift(self.radius)) + 1, 8),
        );
        vectorised!({
            for (start, block) in (0..).step_by(32).zip(points.chunks(32)) {
                let mut sketches = [0; 32];
                sketches.iter_mut().zip(block).for_each(|(x, point)| *x = point.sketch);
                for (index, &point) in points.iter().enumerate().skip(start + 1) {
                    // In each byte, the difference plus the reach must be at most twice the reach.
                    let shifted = (point.sketch + reach) | high;
                    let mut near = 0u64;
                    for (lane, sketch) in sketches.iter().enumerate() {
                        let difference = shifted.wrapping_sub(*sketch) & !high;
                        let within = (reach << 1 | high).wrapping_sub(difference) & high;
                        near |= u64::from(within == high) << lane;
                    }
                    near &= (1 << (index - start).min(32)) - 1;
                    while near != 0 && self.found.len() < self.limit {
                        self.measure(block[near.trailing_zeros() as usize], point);
                        near &= near - 1;
                    }
                }
                if self.found.len() >= self.limit {
                    return;
                }
            }
        });
    }

    #[inline(always)]
    fn measure(&mut self, a: Point, b: Point) {
        let mut distance = 0;
        for (x, y) in self.point(a).iter().zip(self.point(b)).rev() {
            distance = distance.max((x.wrapping_sub(*y) as i32).unsigned_abs());
            if distance > self.radius {
                return;
            }
        }
        self.found.insert((a.index, b.index), distance);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::random_words;

    #[test]
    fn equals_a_search_of_all_pairs() {
        for (dimensions, radius) in [(2, 1 << 24), (3, 1 << 27), (5, 3 << 27), (10, (1 << 30) - 1)]
        {
            let words = random_words(dimensions as u64, 1500 * dimensions);
            let coordinates: Vec<u32> = words.iter().map(|&word| word as u32).collect();
            let points: Vec<&[u32]> = coordinates.chunks(dimensions).collect();
            let apart = |(x, y): (&u32, &u32)| x.wrapping_sub(*y).min(y.wrapping_sub(*x));
            let mut expected: Vec<u32> = (0..points.len())
                .flat_map(|i| (0..i).map(move |j| (i, j)))
                .filter_map(|(i, j)| points[i].iter().zip(points[j]).map(apart).max())
                .filter(|&distance| distance <= radius)
                .collect();
            expected.sort_unstable();
            let found = same_at_every_level(|| {
                let mut found = close_distances(&coordinates, dimensions, radius, usize::MAX);
                found.sort_unstable();
                found
            });
            assert!(expected.len() > 50);
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn stops_at_the_limit() {
        assert_eq!(close_distances(&vec![u32::MAX; 300_000], 3, 1000, 10), [0; 10]);
    }
}
