//! The remainders of many integers, in 16-bit arithmetic.

use super::lanes::{Lane, lanes};
use super::simd::vectorised;

/// Appends the remainder of each lane of 16, 32 or 64 bits, for a modulus from 2 to 25.
pub(crate) fn lane_remainders(words: &[u64], lane: u32, modulus: u16, out: &mut Vec<u16>) {
    let (parts, start) = (lanes::<u16>(words), out.len());
    out.resize(start + parts.len() * 16 / lane as usize, 0);
    let out = &mut out[start..];
    vectorised!(match lane {
        16 => remainders::<1>(parts, modulus, out),
        32 => remainders::<2>(parts, modulus, out),
        _ => remainders::<4>(parts, modulus, out),
    });
}

#[inline(always)]
fn remainders<const PARTS: usize>(parts: &[u16], modulus: u16, out: &mut [u16]) {
    let inverse = ((1 << 16) / u32::from(modulus)) as u16;
    let weights = [0, 16, 32, 48].map(|bits| ((1u64 << bits) % u64::from(modulus)) as u16);
    let (parts, swap, mut index) = (&parts[..PARTS * out.len()], u16::SWAP, 0);
    while index < out.len() {
        let (mut sum, mut part) = (0u16, 0);
        while part < PARTS {
            let reduced = nearly_modulo(parts[(PARTS * index + part) ^ swap], modulus, inverse);
            sum = sum.wrapping_add(reduced.wrapping_mul(weights[part]));
            part += 1;
        }
        let reduced = nearly_modulo(sum, modulus, inverse);
        out[index] = if reduced < modulus { reduced } else { reduced - modulus };
        index += 1;
    }
}

/// The remainder, or that plus the modulus.
#[inline(always)]
fn nearly_modulo(x: u16, modulus: u16, inverse: u16) -> u16 {
    x.wrapping_sub((((x as u32 * inverse as u32) >> 16) as u16).wrapping_mul(modulus))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::bits::mask;
    use crate::kernel::simd::same_at_every_level;
    use crate::testing::random_words;

    #[test]
    fn equal_those_of_a_division() {
        let mut words = random_words(1, 1000);
        words.extend((0..99).chain(u64::MAX - 99..=u64::MAX));
        for (lane, modulus) in [16, 32, 64].into_iter().flat_map(|w| (2..=25).map(move |q| (w, q)))
        {
            let remainders = same_at_every_level(|| {
                let mut out = Vec::new();
                lane_remainders(&words, lane, modulus, &mut out);
                out
            });
            let fields = |&word: &u64| (0..64 / lane).map(move |i| word >> (i * lane) & mask(lane));
            let plain = words.iter().flat_map(fields).map(|x| (x % u64::from(modulus)) as u16);
            assert!(plain.eq(remainders), "{lane} bits modulo {modulus}");
        }
    }
}
