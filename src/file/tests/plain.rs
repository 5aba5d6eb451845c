//! The numbers of a file as they stand.

use super::*;

fn values(options: &FileOptions, input: impl AsRef<[u8]>) -> Result<Vec<f64>, Error> {
    options.read_values(input.as_ref())?.collect()
}

#[test]
fn each_layout_gives_back_its_numbers() {
    let logistic: Vec<f64> = units(1, 3000, true).iter().map(|x| (x / (1.0 - x)).ln()).collect();
    let cases = [
        (auto(), rows(&logistic, |_, x| format!("{x:.18e}")).into_bytes()),
        (auto(), rows(&logistic, |n, x| format!("{n};{x}").replace('.', ",")).into_bytes()),
        (auto(), rows(&logistic, |n, x| format!("{{\"id\": {n}, \"y\": {x}}}")).into_bytes()),
        (auto().column("2"), rows(&logistic, |n, x| format!("{} {x}", other(n))).into_bytes()),
        (auto(), utf16(&rows(&logistic, |_, x| x.to_string()), u16::to_le_bytes)),
        (auto(), bytes_of(&logistic, f64::to_be_bytes)),
        (stated(FileFormat::F64), bytes_of(&logistic, f64::to_le_bytes)),
    ];
    for (index, (options, input)) in cases.into_iter().enumerate() {
        assert!(values(&options, input).as_ref() == Ok(&logistic), "case {index}");
    }
}

#[test]
fn integers_are_neither_shifted_nor_taken_for_bits() {
    assert_eq!(values(&auto(), "10 11 0 1 101"), Ok(vec![10.0, 11.0, 0.0, 1.0, 101.0]));
    assert_eq!(values(&auto(), "-1 1 1 2.5"), Ok(vec![-1.0, 1.0, 1.0, 2.5]));
    assert_eq!(values(&stated(FileFormat::Hex), "0a ff"), Ok(vec![10.0, 255.0]));
    assert_eq!(values(&stated(FileFormat::Bits), "011"), Ok(vec![0.0, 1.0, 1.0]));
    assert_eq!(values(&stated(FileFormat::U16), [7, 0, 0, 1]), Ok(vec![7.0, 256.0]));
    assert_eq!(values(&auto(), ""), Ok(vec![]));
}

#[test]
fn what_is_no_finite_number_is_an_error() {
    let message = |options, input: &[u8]| values(&options, input).unwrap_err().to_string();
    assert!(message(auto(), b"1.5\n2.5\n3.5\nNaN\n4\n").contains("line 4"));
    assert!(message(auto(), b"1.5\n1e999\n").contains("not a finite number"));
    assert!(message(stated(FileFormat::F32), &f32::NAN.to_le_bytes()).contains("not a finite"));
    assert!(
        message(auto(), &bytes_of(&units(1, 99, true), |x| [word(x, 8) as u8])).contains("f64")
    );
    assert!(message(auto().bits(8), b"1 2 3").contains("`--bits`"));
}

#[test]
fn a_table_of_row_names_alone_is_an_error() {
    for table in [",a\n1", ",a,\n1", ",a\n1,"] {
        let error = values(&auto().column("all"), table).unwrap_err();
        assert!(error.to_string().contains("row names, but no values"), "{error}");
    }
}
