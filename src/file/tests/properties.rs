//! What holds for any input.

use super::*;
use crate::testing::properties;
use proptest::prelude::*;

/// Yields its bytes a few at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = buffer.len().min(self.1);
        self.0.read(&mut buffer[..count])
    }
}

fn any_options() -> impl Strategy<Value = FileOptions> {
    use FileFormat::{Bits, Bytes, Digits, F32, F64, Float, Hex, Int, U16, U32, U64};
    use prop::option::weighted;
    let format =
        prop::sample::select(vec![Bytes, U16, U32, U64, F32, F64, Bits, Digits, Hex, Int, Float]);
    let end = || prop_oneof![-3..9i128, any::<i64>().prop_map(i128::from), any::<i128>()];
    let range = (end(), end()).prop_map(|(a, b)| a.min(b)..=a.max(b));
    let parts = (
        weighted(0.6, format),
        weighted(0.2, 0..66u32),
        weighted(0.2, range),
        weighted(0.2, "[0-3a]"),
    );
    (parts, prop::bool::weighted(0.1)).prop_map(|((format, bits, range, column), big_endian)| {
        FileOptions { format, bits, range, big_endian, column, ..auto() }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, ..properties() })]

    #[test]
    fn any_bytes_in_any_chunks_give_one_outcome(
        options in any_options(),
        input in prop_oneof![
            prop::collection::vec(any::<u8>(), 0..200),
            "[-01279aeEx.,;\"'#/ \t\r\n\u{a0}]{0,80}".prop_map(String::into_bytes),
            "(-?[0-9]{0,2}[.,]?[0-9]{1,40}(e-?[0-9]{1,5})?[ ,;\n]){0,12}".prop_map(String::into_bytes),
            "(0\\.[0-9]{1,20}\n){0,40}".prop_map(|text| utf16(&text, u16::to_le_bytes)),
        ],
        chunk in 1..9usize,
    ) {
        prop_assert_eq!(read(&options, Trickle(&input, chunk)), read(&options, &input[..]));
    }
}

proptest! {
    #![proptest_config(properties())]

    #[test]
    fn integers_make_the_round_trip(words in prop::collection::vec(any::<u64>(), 1..50), bits in 1..=64u32) {
        let values: Vec<u64> = words.iter().map(|word| word >> (64 - bits)).collect();
        let inputs = [
            (stated(FileFormat::Int), lines(&values, |x| x.to_string()).into_bytes()),
            (stated(FileFormat::Hex), lines(&values, |x| format!("{x:X}")).into_bytes()),
            (stated(FileFormat::U64), values.iter().flat_map(|x| x.to_le_bytes()).collect()),
            (stated(FileFormat::U64).big_endian(), values.iter().flat_map(|x| x.to_be_bytes()).collect()),
        ];
        for (options, input) in inputs.into_iter().filter(|_| bits != 8) {
            prop_assert_eq!(read(&options.bits(bits), &input[..]), Ok((1 << bits, values.clone())));
        }
    }

    #[test]
    fn digits_and_floats_make_the_round_trip(seed: u64, count in 100..200usize) {
        let words = random_words(seed, count);
        for (format, modulus) in [(FileFormat::Bits, 2), (FileFormat::Digits, 10)] {
            let digits: Vec<u64> = words.iter().map(|word| word % modulus).collect();
            let text = lines(&digits, |digit| digit.to_string()).replace('\n', "");
            let options = stated(format).range(0..=i128::from(modulus) - 1);
            prop_assert_eq!(read(&options, text.as_bytes()), Ok((modulus.into(), digits)));
        }
        let units = || words.iter().map(|&word| crate::source::to_unit(word));
        let expected = Ok((1 << 53, words.iter().map(|word| word >> 11).collect()));
        let binary: Vec<u8> = units().flat_map(f64::to_le_bytes).collect();
        prop_assert_eq!(&read(&stated(FileFormat::F64), &binary[..]), &expected);
        let text: String = units().map(|unit| format!("{unit:e} ")).collect();
        prop_assert_eq!(&read(&auto(), text.as_bytes()), &expected);
    }
}
