use crate::{assert_caught, good, small};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng, TryRng};
use rand_xoshiro::Xoshiro256PlusPlus as Good;
use rngauge::{check, generators::Mt19937};
use std::convert::Infallible;

/// A sound generator behind three methods, with a word of memory.
struct Model {
    rng: Good,
    kept: u64,
    narrow: fn(&mut Self) -> u32,
    wide: fn(&mut Self) -> u64,
    fill: fn(&mut Self, &mut [u8]),
}

impl TryRng for Model {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.narrow)(self))
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok((self.wide)(self))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        (self.fill)(self, bytes);
        Ok(())
    }
}

fn sound() -> Model {
    Model {
        rng: good(),
        kept: 0,
        narrow: |m| m.rng.next_u32(),
        wide: |m| u64::from(m.rng.next_u32()) << 32 | u64::from(m.rng.next_u32()),
        fill: shifting::<8>,
    }
}

/// Takes the bytes after the last whole word from one word, shifted by `SHIFT` bits each time.
fn shifting<const SHIFT: usize>(model: &mut Model, bytes: &mut [u8]) {
    let (words, tail) = bytes.as_chunks_mut::<8>();
    words.iter_mut().for_each(|word| *word = model.rng.next_u64().to_le_bytes());
    let word = model.rng.next_u64();
    tail.iter_mut().enumerate().for_each(|(i, byte)| *byte = (word >> (SHIFT * i)) as u8);
}

#[track_caller]
fn wide_is_caught(wide: fn(&mut Model) -> u64, clues: &[&str]) {
    assert_caught(check::rng_methods(&mut Model { wide, ..sound() }), clues);
}

#[track_caller]
fn fill_is_caught(fill: fn(&mut Model, &mut [u8]), clues: &[&str]) {
    assert_caught(small().rng_methods(&mut Model { fill, ..sound() }), clues);
}

#[test]
fn sound_generators_pass() {
    check::rng_methods(&mut sound()).assert_passed();
    check::rng_methods(&mut StdRng::seed_from_u64(1) as &mut dyn Rng).assert_passed();
    small().rng_methods(&mut rand_pcg::Pcg32::seed_from_u64(1)).assert_passed();
    small().rng_methods(&mut Mt19937::seed_from_u64(1)).assert_passed();
}

/// sstsimulator/sst-core#30
#[test]
fn a_wide_output_from_one_narrow_draw() {
    wide_is_caught(
        |m| (m.rng.next_u32() as f64 / u32::MAX as f64 * u64::MAX as f64) as u64,
        &["next_u64"],
    );
    wide_is_caught(
        |m| u64::from(m.rng.next_u32()) * 0x1_0000_0001,
        &["bit 0 of next_u64 equalled bit 32"],
    );
    wide_is_caught(
        |m| crate::hash(m.rng.next_u32().into()),
        &["repeated-words(next_u64)", "too few random bits"],
    );
    wide_is_caught(|m| crate::hash(m.rng.next_u64() >> 28), &["repeated-words(next_u64)"]);
}

#[test]
fn stuck_and_biased_bits() {
    wide_is_caught(|m| m.rng.next_u64() >> 1, &["bit 63 of next_u64 was 0"]);
    // The low half is extended by its sign.
    wide_is_caught(|m| m.rng.next_u64() << 32 | m.rng.next_u32() as i32 as u64, &["(next_u64)"]);
    let mut narrow = Model { narrow: |m| m.rng.next_u32() | 1 << 13, ..sound() };
    assert_caught(small().rng_methods(&mut narrow), &["bit 13 of next_u32 was 1"]);
    fill_is_caught(
        |m, bytes| bytes.fill_with(|| (m.rng.next_u32() % 255) as u8),
        &["byte-frequency(fill_bytes)"],
    );
}

/// nagisa/rust_rdrand#18
#[test]
fn unwritten_bytes() {
    fn up_to(model: &mut Model, bytes: &mut [u8], end: usize) {
        bytes.iter_mut().take(end).for_each(|byte| *byte = model.rng.next_u32() as u8);
    }
    fill_is_caught(
        |m, b| up_to(m, b, b.len() / 8 * 8),
        &["unwritten", "byte 0 of fill_bytes of length 1 "],
    );
    fill_is_caught(
        |m, b| up_to(m, b, if b.len() == 23 { 22 } else { b.len() }),
        &["byte 22 of fill_bytes of length 23"],
    );
    fill_is_caught(|m, b| up_to(m, b, 256), &["byte 256 of fill_bytes of length 257"]);
    fill_is_caught(|m, b| up_to(m, b, 65536), &["byte 65536 of fill_bytes of length 65545"]);
    let skip_unaligned_head = |m: &mut Model, bytes: &mut [u8]| {
        let head = (bytes.as_ptr().addr().wrapping_neg() % 4).min(bytes.len());
        m.rng.fill_bytes(&mut bytes[head..]);
    };
    fill_is_caught(skip_unaligned_head, &["unwritten", "at an address of 1 mod 16"]);
}

/// ziglang/zig#8380
#[test]
fn tail_bytes_that_share_bits() {
    fill_is_caught(
        shifting::<4>,
        &["bit 4 of byte 0 of fill_bytes of length 2 equalled bit 0 of byte 1"],
    );
    fill_is_caught(shifting::<7>, &["bit 7 of byte 0"]);
    fill_is_caught(shifting::<0>, &["copy of another"]);
}

#[test]
fn output_that_is_handed_out_twice() {
    // The tail of a buffer peeks at the next word.
    let peeking = |m: &mut Model, bytes: &mut [u8]| {
        let (words, tail) = bytes.split_at_mut(bytes.len() / 8 * 8);
        m.rng.fill_bytes(words);
        tail.copy_from_slice(&m.rng.clone().next_u64().to_le_bytes()[..tail.len()]);
    };
    fill_is_caught(peeking, &["the next call"]);
    // A long buffer gets one block over and over.
    let tiling = |m: &mut Model, bytes: &mut [u8]| {
        let mut block = [0; 2048];
        m.rng.fill_bytes(&mut block[..bytes.len().min(2048)]);
        bytes.chunks_mut(2048).for_each(|chunk| chunk.copy_from_slice(&block[..chunk.len()]));
    };
    fill_is_caught(tiling, &["word 256 equals word 0"]);
    // Once in 500 times, as at the end of a buffer, next_u64 starts with the last next_u32.
    let narrow = |m: &mut Model| {
        m.kept = m.rng.next_u32().into();
        m.kept as u32
    };
    let wide = |m: &mut Model| match (std::mem::take(&mut m.kept), m.rng.next_u64()) {
        (kept, word) if kept != 0 && m.rng.next_u32().is_multiple_of(500) => word << 32 | kept,
        (_, word) => word,
    };
    assert_caught(check::rng_methods(&mut Model { narrow, wide, ..sound() }), &["mixed calls"]);
}
