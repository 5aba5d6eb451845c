//! The discrete Fourier transform of a string of bits, each taken as −1 or +1.

use super::bits::BitSlice;
use super::fourier::{Fourier, LANES, Wide, narrow, root};
use super::simd::vectorised;
use num_complex::Complex;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The transform for one length, in single precision.
///
/// Planning costs more than a transform, and fresh memory about as much. So the plan is made at
/// the first use, and it and the buffers are kept.
pub(crate) struct Spectrum {
    length: usize,
    plan: OnceLock<Arc<Plan>>,
    spare: Mutex<Vec<Buffers>>,
}

#[derive(Default)]
struct Buffers {
    re: Vec<f32>,
    im: Vec<f32>,
    scratch: Vec<Wide>,
    coefficients: Vec<Complex<f32>>,
}

enum Plan {
    /// Even bits become real parts and odd bits imaginary ones, in a transform of half the length.
    /// The roots of unity then take the two apart.
    Paired { fourier: Fourier, roots: Vec<Complex<f32>> },
    /// For any other length, Bluestein's convolution with a chirp, whose transform is `filter`.
    Chirped { fourier: Fourier, chirp: Vec<Complex<f32>>, filter: [Vec<f32>; 2] },
}

impl Plan {
    fn new(n: usize) -> Self {
        if let Some(fourier) = Fourier::new(n / 2).filter(|_| n.is_multiple_of(2)) {
            let fine: Vec<_> = (0..1024).map(|k| root(k, n)).collect();
            let coarse = (0..=n / 2).step_by(1024).map(|k| root(k, n));
            let roots = coarse.flat_map(|a| fine.iter().map(move |b| narrow(a * b))).collect();
            return Self::Paired { fourier, roots };
        }
        let lengths = (n + n / 2..).filter(|length| length.trailing_zeros() + 3 >= length.ilog2());
        let fourier = lengths.filter_map(Fourier::new).next().expect("a power of two will do");
        let square = |k: usize| (k as u64 * k as u64 % (2 * n as u64)) as usize;
        let chirp: Vec<_> = (0..n).map(|k| narrow(root(square(k), 2 * n))).collect();
        let m = fourier.length();
        let [mut re, mut im] = [0; 2].map(|_| vec![0.0; m + LANES]);
        for (place, k) in (0..=n / 2).map(|k| (k, k)).chain((1..n).map(|k| (m - k, k))) {
            (re[place], im[place]) = (chirp[k].re / m as f32, -chirp[k].im / m as f32);
        }
        fourier.transform(&mut re, &mut im, &mut Vec::new());
        Self::Chirped { fourier, chirp, filter: [re, im] }
    }

    fn transform(&self, bits: BitSlice<'_>, buffers: &mut Buffers) {
        let (Buffers { re, im, scratch, coefficients }, half) = (buffers, bits.len() / 2);
        let (Self::Paired { fourier, .. } | Self::Chirped { fourier, .. }) = self;
        let sign = |set: bool| if set { 1.0 } else { -1.0 };
        re.resize(fourier.length() + LANES, 0.0);
        im.resize(fourier.length() + LANES, 0.0);
        coefficients.resize(half + 1, Complex::default());
        match self {
            Self::Paired { roots, .. } => vectorised!({
                let groups =
                    re.as_chunks_mut::<LANES>().0.iter_mut().zip(im.as_chunks_mut::<LANES>().0);
                for (position, (re, im)) in (0..bits.len()).step_by(2 * LANES).zip(groups) {
                    let word = bits.field(position, 2 * LANES as u32) as u32;
                    for lane in 0..LANES {
                        re[lane] = sign(word & (1 << (2 * lane)) != 0);
                        im[lane] = sign(word & (2 << (2 * lane)) != 0);
                    }
                }
                fourier.transform(re, im, scratch);
                (re[half], im[half]) = (re[0], im[0]);
                let (re, im, roots) = (&re[..=half], &im[..=half], &roots[..=half]);
                for (k, coefficient) in coefficients[..=half].iter_mut().enumerate() {
                    let (z, mirror) =
                        (Complex::new(re[k], im[k]), Complex::new(re[half - k], -im[half - k]));
                    let (even, odd) = (z + mirror, (z - mirror) * roots[k]);
                    *coefficient = Complex::new(even.re + odd.im, even.im - odd.re) * 0.5;
                }
            }),
            Self::Chirped { chirp, filter, .. } => {
                re.fill(0.0);
                im.fill(0.0);
                for (k, bit) in bits.iter().enumerate() {
                    (re[k], im[k]) = (sign(bit) * chirp[k].re, sign(bit) * chirp[k].im);
                }
                fourier.transform(re, im, scratch);
                for k in 0..fourier.length() {
                    Complex { re: re[k], im: im[k] } =
                        Complex::new(re[k], im[k]) * Complex::new(filter[0][k], filter[1][k]);
                }
                // With the two parts exchanged, the transform is its own inverse.
                fourier.transform(im, re, scratch);
                for (k, coefficient) in coefficients.iter_mut().enumerate() {
                    *coefficient = Complex::new(re[k], im[k]) * chirp[k];
                }
            }
        }
    }
}

impl Spectrum {
    pub(crate) fn new(length: usize) -> Self {
        Self { length, plan: OnceLock::new(), spare: Mutex::default() }
    }

    pub(crate) fn length(&self) -> usize {
        self.length
    }

    /// Whether the transform is the plain one, of an even length with no prime factor above 5.
    pub(crate) fn is_smooth(&self) -> bool {
        let without = |mut rest: usize, prime| {
            while rest > 0 && rest.is_multiple_of(prime) {
                rest /= prime;
            }
            rest
        };
        self.length.is_multiple_of(2) && [2, 3, 5].into_iter().fold(self.length, without) == 1
    }

    /// About the bytes of the plan and the buffers.
    pub(crate) fn memory(&self) -> usize {
        self.length.saturating_mul(if self.is_smooth() { 16 } else { 52 })
    }

    /// Whether that memory is held already, or could be had. To run out of it would abort.
    pub(crate) fn has_room(&self) -> bool {
        let with_slack = self.memory().saturating_add(self.memory() / 4);
        self.plan.get().is_some()
            || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(with_slack).is_ok()
    }

    /// Shows the coefficients 0 to n/2 of the first n bits, for the planned length n, to `read`.
    pub(crate) fn of(&self, bits: BitSlice<'_>, read: &mut dyn FnMut(&[Complex<f32>])) {
        let plan = self.plan.get_or_init(|| Arc::new(Plan::new(self.length)));
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let mut buffers = spare().pop().unwrap_or_default();
        plan.transform(bits.first(self.length), &mut buffers);
        read(&buffers.coefficients);
        spare().push(buffers);
    }
}

impl Clone for Spectrum {
    fn clone(&self) -> Self {
        Self { plan: self.plan.clone(), ..Self::new(self.length) }
    }
}

impl fmt::Debug for Spectrum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spectrum").field("length", &self.length).finish_non_exhaustive()
    }
}

/// The squared modulus of one coefficient, in double precision.
pub(crate) fn power_at(bits: BitSlice<'_>, frequency: usize) -> f64 {
    let turn = |place: usize| {
        let phase = place as u64 * frequency as u64 % bits.len() as u64;
        root(phase as usize, bits.len())
    };
    let sum_of = |value: u64, turns: &[Complex<f64>]| -> Complex<f64> {
        turns.iter().enumerate().map(|(bit, &t)| if value >> bit & 1 == 1 { t } else { -t }).sum()
    };
    let turns: Vec<_> = (0..=64).map(turn).collect();
    let table = |turns| std::array::from_fn::<_, 256, _>(|byte| sum_of(byte as u64, turns));
    let tables: Vec<_> = turns.chunks_exact(8).map(table).collect();
    // Horner's rule, a word at a time from the end.
    let rest = bits.len() % 64;
    let last = if rest == 0 { 0 } else { bits.field(bits.len() - rest, rest as u32) };
    let add_word = |sum: Complex<f64>, word: &u64| {
        let bytes = tables.iter().zip(word.to_le_bytes());
        sum * turns[64] + bytes.map(|(table, byte)| table[usize::from(byte)]).sum::<Complex<f64>>()
    };
    bits.words().iter().rev().fold(sum_of(last, &turns[..rest]), add_word).norm_sqr()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random_words;

    #[test]
    fn the_fast_transform_equals_the_direct_sum() {
        let words = random_words(1, 40);
        for length in [2, 3, 100, 127, 128, 250, 1202, 2160] {
            let bits = BitSlice::new(&words, length);
            Spectrum::new(length).of(bits, &mut |coefficients| {
                assert_eq!(coefficients.len(), length / 2 + 1);
                for (frequency, coefficient) in coefficients.iter().enumerate() {
                    let difference = f64::from(coefficient.norm_sqr()) - power_at(bits, frequency);
                    assert!(difference.abs() < 1e-5 * length as f64);
                }
            });
        }
    }
}
