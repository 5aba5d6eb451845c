//! What is stated is held to, and what is assumed is said and does not turn out wrong in mid-file.

use super::*;
use crate::testing::good;
use rand::RngExt;

fn headline(options: &FileOptions, input: impl AsRef<[u8]>) -> String {
    report(options, input.as_ref()).unwrap().to_string().lines().next().unwrap().into()
}

#[test]
fn floats_are_held_to_their_stated_bits() {
    type Coarsen = fn(f64) -> f64;
    let cases: [(u32, Coarsen); 8] = [
        (8, |x| word(x, 8) as f64 / 256.0),
        (15, |x| word(x, 15) as f64 / 32_767.0),
        (24, |x| (x as f32).into()),
        (27, |x| (x * 99_999_989.0).floor() / 99_999_989.0),
        (32, |x| (word(x, 32) as f64 + 0.5) / 2f64.powi(32)),
        (52, |x| word(x, 52) as f64 / 2f64.powi(52)),
        (7, |x| (x * 100.0).round() / 100.0),
        (34, |x| (x * 1e10).round() / 1e10),
    ];
    for (had, coarsen) in cases {
        let sample: Vec<f64> = units(1, 1000, true).into_iter().map(coarsen).collect();
        let text = rows(&sample, |_, x| format!("{x:.18e}")).into_bytes();
        for input in [text, bytes_of(&sample, f64::to_le_bytes)] {
            assert_eq!(judge(&auto().bits(had), &input).unwrap().0, Verdict::Pass, "{had}");
            for stated in [had + 1, 53] {
                let (verdict, notes) = judge(&auto().bits(stated), &input).unwrap();
                let says_why = notes.contains(&format!("only {had} bits"));
                assert!(verdict == Verdict::Fail && says_why, "{stated}: {notes}");
            }
        }
    }
}

#[test]
fn stated_bits_ask_no_more_than_the_digits_or_the_type_can_hold() {
    let sample = units(1, 1000, true);
    let inputs = [
        rows(&sample, |_, x| format!("{x:.6}")).into_bytes(),
        bytes_of(&sample, |x| (x as f32).to_le_bytes()),
    ];
    for input in inputs {
        assert_eq!(judge(&auto().bits(53), &input).unwrap().0, Verdict::Pass);
    }
    let coarse = [
        rows(&sample, |_, x| format!("{:.4}", word(x, 8) as f64 / 256.0)).into_bytes(),
        bytes_of(&sample, |x| (word(x, 20) as f32 / 1_048_576.0).to_le_bytes()),
    ];
    for input in coarse {
        assert_eq!(judge(&auto().bits(53), &input).unwrap().0, Verdict::Fail);
    }
}

#[test]
fn values_through_their_own_distribution_function_pass() {
    type Transform = fn(f64) -> f64;
    let transforms: [Transform; 4] = [
        // The logistic, Cauchy and a uniform law, and the first in single precision.
        |u| 0.5 * (1.0 + ((u / (1.0 - u)).ln() / 2.0).tanh()),
        |u| 0.5 + (std::f64::consts::PI * (u - 0.5)).tan().atan() / std::f64::consts::PI,
        |u| (100.0 + 7.0 * u - 100.0) / 7.0,
        |u| (0.5 * (1.0 + ((u / (1.0 - u)).ln() as f32 / 2.0).tanh())).into(),
    ];
    for (index, transform) in transforms.into_iter().enumerate() {
        for count in [60, 200, 5000] {
            for (is_sound, expected) in [(true, Verdict::Pass), (false, Verdict::Fail)] {
                let input = bytes_of(&units(1, count, is_sound), |x| transform(x).to_le_bytes());
                let (verdict, notes) = judge(&auto(), &input).unwrap();
                assert!(verdict == expected || !is_sound && count <= 200, "{index}: {notes}");
            }
        }
    }
    // That excuses the last bits alone, and only if no width is stated.
    let doubles = |flaw: fn(u64) -> u64| {
        let flawed = |x| (flaw(word(x, 53)) as f64 / 2f64.powi(53)).to_le_bytes();
        bytes_of(&units(1, 3000, true), flawed)
    };
    assert_eq!(judge(&auto().bits(53), &doubles(|x| x & !(x >> 1 & 1))).unwrap().0, Verdict::Fail);
    assert_eq!(judge(&auto(), &doubles(|x| x & !8)).unwrap().0, Verdict::Fail);
    assert_eq!(judge(&auto(), &doubles(|x| x & !(2 | 1 << 12))).unwrap().0, Verdict::Fail);
}

#[test]
fn what_is_assumed_stands_in_the_first_line() {
    let sample = units(1, 1000, true);
    let words = rows(&sample, |_, x| format!("{:08x}", word(x, 31)));
    let line = headline(&auto(), &words);
    assert!(
        line.starts_with("PASS") && line.contains("taken as 31-bit integers from 0 to"),
        "{line}"
    );
    assert!(!headline(&auto().bits(31), &words).contains("taken as"));
    let no_six = rows(&sample, |_, x| (1 + (5.0 * x) as u8).to_string());
    assert!(headline(&auto(), no_six).contains("taken as integers from 1 to 5"));
    for (divisor, words) in [(32_767, "15 bits"), (32_768, "15 bits"), (259_200, "1/259200")] {
        let doubles =
            bytes_of(&sample, |x| ((x * divisor as f64).floor() / divisor as f64).to_le_bytes());
        let line = headline(&stated(FileFormat::F64), doubles);
        assert!(line.starts_with("PASS") && line.contains(words), "{line}");
    }
    assert!(!headline(&auto(), bytes_of(&sample, f64::to_le_bytes)).contains("taken as"));
}

/// The draws of integers, each on a line so long that the head holds only a thousand.
fn draws_of_a_long_text(values: &[u64]) -> Result<(u128, Vec<u64>), Error> {
    let (head, rest) = values.split_at(1000);
    let text = lines(head, |x| format!("{x:<1049}")) + &lines(rest, |x| x.to_string());
    read(&auto(), text.as_bytes())
}

#[test]
fn an_end_that_the_head_lacks_is_no_error_and_no_bias() {
    let mut rng = good(0);
    // The heads fit 0 to 999, 1 to 1000, 10 bits, and their own extremes.
    for (ends, in_head) in [
        (1..=1000, 1..=999),
        (0..=1000, 1..=999),
        (0..=1000, 1..=1000),
        (1..=1024, 1..=1023),
        (17..=190, 18..=189),
    ] {
        let mut values: Vec<u64> = (0..1000).map(|_| rng.random_range(in_head.clone())).collect();
        (values[5], values[6]) = in_head.into_inner();
        values.extend((0..200).flat_map(|_| ends.clone()));
        let (modulus, draws) = draws_of_a_long_text(&values).unwrap();
        let mut counts = vec![0; modulus as usize];
        draws[1000..].iter().for_each(|&draw| counts[draw as usize] += 1);
        assert!(counts.iter().all(|count| (200..215).contains(count)), "{ends:?}: {counts:?}");
    }
}

#[test]
fn values_too_far_or_too_often_outside_are_still_an_error() {
    let head = below(1_000_000, 1000);
    for (late, count) in [(1_030_000, 1), (1_000_001, 30)] {
        let error = draws_of_a_long_text(&[&head[..], &vec![late; count]].concat()).unwrap_err();
        assert!(error.to_string().contains("lies outside the range"), "{error}");
    }
    let seven = [below(6, 1000), vec![6]].concat();
    assert!(draws_of_a_long_text(&seven).is_err());
}

#[test]
fn narrow_values_are_a_question_however_they_are_flawed() {
    let mut rng = good(0);
    let mut sticky = |modulus: u16, stay: f64| -> Vec<u16> {
        let next = |&last: &u16| {
            Some(if rng.random_bool(stay) { last } else { rng.random_range(0..modulus) })
        };
        std::iter::successors(Some(0), next).take(4000).collect()
    };
    let cases: [(Vec<u8>, &str); 4] = [
        (sticky(2, 0.7).iter().map(|&x| x as u8).collect(), "--bits 1"),
        (
            sticky(6, 0.9).iter().flat_map(|&x| (u64::from(x) + 1).to_le_bytes()).collect(),
            "--range 1..6",
        ),
        (sticky(4096, 0.8).iter().flat_map(|x| x.to_le_bytes()).collect(), "--bits 12"),
        (bytes_of(&units(1, 4000, true), |x| [u8::from(x < 0.02)]), "--bits 1"),
    ];
    for (input, flags) in cases {
        assert_refused(&auto(), &input, flags);
        assert_eq!(judge(&with_flags(auto(), flags), &input).unwrap().0, Verdict::Fail);
    }
}
