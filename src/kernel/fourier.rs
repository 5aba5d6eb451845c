//! The fast Fourier transform, in single precision, for lengths with no prime factor above 5.
//!
//! The values are laid out as a matrix. Its columns are transformed, turned by a phase, and then
//! its rows are (Bailey's four steps). Sixteen lines go through Stockham's algorithm side by side,
//! so all arithmetic is on whole vectors and rounds alike on every processor.
//!
//! `realfft` 3.5 is 2 to 3 times as fast on 10³ to 10⁷ bits (AMD EPYC, AVX2). But it takes 14 s of
//! CPU to build unoptimised and 32 s optimised, against 0.5 s and 3 s, and its rounding depends on
//! the processor. Without its vector code it is about as fast as this, and takes 4 s and 10 s.

use super::simd::{vectorise_within, vectorised};
use num_complex::Complex;
use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::{Add, Mul, Sub};

/// The lines that are transformed side by side. Arrays of values are padded by this many.
pub(super) const LANES: usize = 16;

/// exp(−2πi·`turns`/`whole`).
pub(super) fn root(turns: usize, whole: usize) -> Complex<f64> {
    Complex::from_polar(1.0, -TAU * (turns % whole) as f64 / whole as f64)
}

pub(super) fn narrow(z: Complex<f64>) -> Complex<f32> {
    Complex::new(z.re as f32, z.im as f32)
}

/// One complex number from each line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Wide {
    re: [f32; LANES],
    im: [f32; LANES],
}

impl Wide {
    #[inline(always)]
    fn from_fn(lane: impl Fn(usize) -> (f32, f32)) -> Self {
        let mut wide = Self::default();
        for index in 0..LANES {
            (wide.re[index], wide.im[index]) = lane(index);
        }
        wide
    }

    #[inline(always)]
    fn splat(z: Complex<f32>) -> Self {
        Self { re: [z.re; LANES], im: [z.im; LANES] }
    }

    #[inline(always)]
    fn scaled(self, factor: f32) -> Self {
        Self::from_fn(|i| (self.re[i] * factor, self.im[i] * factor))
    }

    #[inline(always)]
    fn times_minus_i(self) -> Self {
        Self::from_fn(|i| (self.im[i], -self.re[i]))
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(always)]
    fn add(self, z: Self) -> Self {
        Self::from_fn(|i| (self.re[i] + z.re[i], self.im[i] + z.im[i]))
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline(always)]
    fn sub(self, z: Self) -> Self {
        Self::from_fn(|i| (self.re[i] - z.re[i], self.im[i] - z.im[i]))
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline(always)]
    fn mul(self, z: Self) -> Self {
        let Self { re, im } = self;
        Self::from_fn(|i| (re[i] * z.re[i] - im[i] * z.im[i], re[i] * z.im[i] + im[i] * z.re[i]))
    }
}

/// The transform of a column or a row.
struct Line {
    radices: Vec<usize>,
    roots: Vec<Complex<f32>>,
}

impl Line {
    fn new(radices: Vec<usize>) -> Self {
        let length = radices.iter().product();
        Self { radices, roots: (0..length).map(|k| narrow(root(k, length))).collect() }
    }

    /// Transforms `from`, with `to` as scratch space, and returns whichever has the result.
    fn transform<'a>(&self, mut from: &'a mut [Wide], mut to: &'a mut [Wide]) -> &'a [Wide] {
        let [third, fifth, two_fifths] =
            [(1, 3), (1, 5), (2, 5)].map(|(k, n)| narrow(root(k, n).conj()));
        let mut stride = 1;
        for &radix in &self.radices {
            vectorised!(match radix {
                2 => self.pass(
                    from,
                    to,
                    stride,
                    #[inline(always)]
                    |[a, b]| [a + b, a - b],
                ),
                3 => self.pass(
                    from,
                    to,
                    stride,
                    #[inline(always)]
                    |[a, b, c]| {
                        let (even, odd) =
                            (a + (b + c).scaled(-0.5), (b - c).scaled(third.im).times_minus_i());
                        [a + (b + c), even + odd, even - odd]
                    },
                ),
                4 => self.pass(
                    from,
                    to,
                    stride,
                    #[inline(always)]
                    |[a, b, c, d]| {
                        let turned = (b - d).times_minus_i();
                        [(a + c) + (b + d), (a - c) + turned, (a + c) - (b + d), (a - c) - turned]
                    },
                ),
                _ => self.pass(
                    from,
                    to,
                    stride,
                    #[inline(always)]
                    |[a, b, c, d, e]| {
                        let (outer, inner) = ((b + e, b - e), (c + d, c - d));
                        let even1 = a + outer.0.scaled(fifth.re) + inner.0.scaled(two_fifths.re);
                        let even2 = a + outer.0.scaled(two_fifths.re) + inner.0.scaled(fifth.re);
                        let odd1 = (outer.1.scaled(fifth.im) + inner.1.scaled(two_fifths.im))
                            .times_minus_i();
                        let odd2 = (outer.1.scaled(two_fifths.im) - inner.1.scaled(fifth.im))
                            .times_minus_i();
                        [
                            a + outer.0 + inner.0,
                            even1 + odd1,
                            even2 + odd2,
                            even2 - odd2,
                            even1 - odd1,
                        ]
                    },
                ),
            });
            (from, to, stride) = (to, from, stride * radix);
        }
        from
    }

    /// One step of Stockham's algorithm, given the transform of `R` values.
    #[inline(always)]
    fn pass<const R: usize>(
        &self,
        from: &[Wide],
        to: &mut [Wide],
        stride: usize,
        butterfly: impl Fn([Wide; R]) -> [Wide; R],
    ) {
        let part = self.roots.len() / R;
        for start in (0..part).step_by(stride) {
            for offset in 0..stride {
                let mut inputs = [Wide::default(); R];
                for (j, input) in inputs.iter_mut().enumerate() {
                    *input = from[start + offset + j * part];
                }
                let (outputs, first) = (butterfly(inputs), R * start + offset);
                to[first] = outputs[0];
                for k in 1..R {
                    to[first + k * stride] = outputs[k] * Wide::splat(self.roots[k * start]);
                }
                vectorise_within();
            }
        }
    }
}

/// The transform of one length.
pub(super) struct Fourier {
    column: Line,
    row: Line,
    /// The phase at a row and column is the product of one for the row and the column's lane, and
    /// one for the row and the first column of the lane's group.
    lane_phases: Vec<Wide>,
    group_phases: Vec<Complex<f32>>,
}

impl Fourier {
    /// `None` if the length has a prime factor above 5.
    pub(super) fn new(length: usize) -> Option<Self> {
        let (mut rest, mut radices) = (length, [Vec::new(), Vec::new()]);
        for radix in [5, 4, 3, 2] {
            while rest > 0 && rest.is_multiple_of(radix) {
                radices.iter_mut().min_by_key(|line| line.iter().product::<usize>())?.push(radix);
                rest /= radix;
            }
        }
        if rest != 1 {
            return None;
        }
        let [column, row] = radices.map(Line::new);
        let (rows, columns) = (column.roots.len(), row.roots.len());
        let phase = |row: usize, column: usize| narrow(root(row * column, length));
        let lanes = |row| {
            let phases: [_; LANES] = from_fn(|lane| phase(row, lane));
            Wide::from_fn(|lane| (phases[lane].re, phases[lane].im))
        };
        let groups = (0..columns)
            .step_by(LANES)
            .flat_map(|first| (0..rows).map(move |row| phase(row, first)));
        Some(Self {
            lane_phases: (0..rows).map(lanes).collect(),
            group_phases: groups.collect(),
            column,
            row,
        })
    }

    pub(super) fn length(&self) -> usize {
        self.column.roots.len() * self.row.roots.len()
    }

    /// Transforms values in place. Their real and imaginary parts must be padded by [`LANES`].
    pub(super) fn transform(&self, re: &mut [f32], im: &mut [f32], scratch: &mut Vec<Wide>) {
        let (rows, columns) = (self.column.roots.len(), self.row.roots.len());
        let longest = rows.max(columns);
        scratch.resize(2 * longest + rows.div_ceil(LANES) * columns, Wide::default());
        let (line, rest) = scratch.split_at_mut(longest);
        let (spare, turned) = rest.split_at_mut(longest);

        for (first, phases) in (0..columns).step_by(LANES).zip(self.group_phases.chunks(rows)) {
            for (row, wide) in line[..rows].iter_mut().enumerate() {
                wide.re.copy_from_slice(&re[row * columns + first..][..LANES]);
                wide.im.copy_from_slice(&im[row * columns + first..][..LANES]);
            }
            let transformed = &self.column.transform(line, spare)[..rows];
            for (group, transformed) in transformed.chunks(LANES).enumerate() {
                let mut square = [Wide::default(); LANES];
                vectorised!({
                    for ((row, &wide), phased) in
                        (group * LANES..).zip(transformed).zip(&mut square)
                    {
                        *phased = wide * (self.lane_phases[row] * Wide::splat(phases[row]));
                        vectorise_within();
                    }
                    let targets = &mut turned[group * columns..][first..columns];
                    for (lane, target) in (0..LANES).zip(targets) {
                        *target = Wide::from_fn(|row| (square[row].re[lane], square[row].im[lane]));
                        vectorise_within();
                    }
                });
            }
        }
        // A last, partial group spills into the next column, which the first group then overwrites.
        let groups = (0..rows).step_by(LANES).zip(turned.chunks_mut(columns));
        for (first, group) in groups.rev() {
            for (column, wide) in self.row.transform(group, spare)[..columns].iter().enumerate() {
                re[column * rows + first..][..LANES].copy_from_slice(&wide.re);
                im[column * rows + first..][..LANES].copy_from_slice(&wide.im);
            }
        }
    }
}
