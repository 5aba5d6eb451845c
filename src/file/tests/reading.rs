//! Whole inputs, from bytes to draws.

use super::*;

#[test]
fn every_way_to_save_a_text_gives_the_same_draws() {
    let samples = [
        (FileFormat::Bits, 2, lines(&below(2, 600), |x| x.to_string())),
        (FileFormat::Int, 6, lines(&below(6, 600), |x| (x + 1).to_string())),
        (FileFormat::Int, 1 << 31, lines(&below(1 << 31, 600), |x| x.to_string())),
        (FileFormat::Hex, 1 << 32, lines(&below(1 << 32, 600), |x| format!("{x:08x}"))),
        (FileFormat::Float, 1_000_000, lines(&below(1_000_000, 600), |x| format!("0.{x:06}"))),
    ];
    for (format, modulus, clean) in samples {
        let each = |spell: &dyn Fn(&str) -> String| clean.lines().map(spell).collect::<String>();
        let values: Vec<&str> = clean.lines().collect();
        let rows = |between| values.chunks(5).map(|row| row.join(between) + "\n").collect();
        let mut texts: Vec<String> = vec![
            format!("\u{feff}{clean}"),
            clean.trim_end().into(),
            clean.to_uppercase(),
            format!("Würfel, 2. Lauf\n\nvalue\n{clean}"),
            format!("# made today\n% by hand\n{clean}// the end, 1 2 3\n"),
            format!("[{}]", values.join(", ")),
            values.join(","),
            each(&|value| format!("  {value} # next\n")),
            each(&|value| format!("\"{value}\"\r\n")),
            each(&|value| format!("'{value}',\u{a0}\n")),
        ];
        texts.extend(["\r\n", "\r", "\n\n \n"].map(|end| clean.replace('\n', end)));
        texts.extend([",", ";", "\t", " ", ", "].map(rows));
        texts.push(format!(
            "n,x\n{}",
            values.iter().zip(1..).map(|(x, n)| format!("{n},{x}\n")).collect::<String>()
        ));
        match format {
            FileFormat::Hex => texts.push(each(&|x| format!("0x{}\n", x.trim_start_matches('0')))),
            FileFormat::Int => {
                texts.push(each(&|x| format!("{:.18e}\n", x.parse::<f64>().unwrap())))
            }
            FileFormat::Float => texts.extend([
                each(&|x| format!("{:E}\n", x.parse::<f64>().unwrap())),
                each(&|x| format!("{:.18e}\n", x.parse::<f64>().unwrap())),
                each(&|x| format!("\"{}\",", x.replace('.', ","))),
                clean.replace('.', ","),
                rows(";").replace('.', ","),
            ]),
            _ => {}
        }
        let mut inputs: Vec<Vec<u8>> = texts.into_iter().map(String::into_bytes).collect();
        for text in [&clean, &format!("\u{feff}{clean}")] {
            inputs.extend([utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
        }
        inputs.push(clean.clone().into_bytes());
        let expected = Ok((modulus.into(), below(modulus, 600)));
        for (input, options) in inputs.iter().flat_map(|i| [(i, auto()), (i, stated(format))]) {
            let found = read(&options, &input[..]);
            let start = String::from_utf8_lossy(&input[..60]);
            assert!(found == expected, "{options:?} on {start:?}: {:?}", found.map(|f| f.0));
        }
    }
}

#[test]
fn strings_of_digits_have_no_limit() {
    let bits = below(2, 3000);
    let text = lines(&bits, |bit| bit.to_string()).replace('\n', "");
    assert_eq!(read(&auto(), text.as_bytes()), Ok((2, bits)));
    let faces = lines(&below(6, 3000), |x| (x + 1).to_string()).replace('\n', "");
    assert_eq!(read(&auto(), faces.as_bytes()), Ok((6, below(6, 3000))));
    let bytes: Vec<u8> = below(256, 4000).into_iter().map(|byte| byte as u8).collect();
    for between in ["", " ", " 0x"] {
        let hex: String = bytes.iter().map(|byte| format!("{between}{byte:02x}")).collect();
        assert_eq!(read(&auto(), hex.as_bytes()), read(&auto(), &bytes[..]));
    }
}

#[test]
fn ranges_are_assumed_only_where_the_values_show_them() {
    for (low, modulus) in
        [(0, 37), (1, 100), (0, 1 << 15), (-(1 << 31), 1 << 32), (0, 1_000_000_000)]
    {
        let text = lines(&below(modulus, 2000), |x| (x as i64 + low).to_string());
        assert_eq!(read(&auto(), text.as_bytes()), Ok((modulus.into(), below(modulus, 2000))));
    }
    assert_refused(&auto(), lines(&below(1_234_567, 2000), |x| x.to_string()), "give `--range");
    let dice = lines(&below(6, 600), |x| (x + 1).to_string());
    assert_refused(&auto(), dice + "66\n", "line 601, column 1: `66` lies outside the range");
    let with_stray = lines(&below(5, 3000), |x| (x + 2).to_string()) + "1\n";
    assert_refused(&auto(), &with_stray, "assumed from the other values, the integers from 2 to 6");
    assert_refused(&auto(), &with_stray, "`--range 1..6`");
    assert_refused(&auto().range(2..=6), &with_stray, "outside the range, the integers from 2");
    assert_eq!(judge(&auto().range(1..=6), with_stray.as_bytes()).unwrap().0, Verdict::Fail);
}

#[test]
fn floats_keep_the_bits_that_they_had_and_no_more() {
    type Spell = fn(f64) -> String;
    let cases: [(u32, Spell); 10] = [
        (53, |x| x.to_string()),
        (53, |x| format!("{x:.18e}")),
        (52, |x| x.to_string()),
        (48, |x| x.to_string()),
        (32, |x| format!("{x:.10}")),
        (32, |x| format!("{x:.14e}")),
        (24, |x| (x as f32).to_string()),
        (24, |x| format!("{x:.8}")),
        (24, |x| x.to_string()),
        (15, |x| format!("{x:.6}")),
    ];
    for (bits, spell) in cases {
        let draws = below(1 << bits, 1000);
        let text = lines(&draws, |k| spell(k as f64 / (1u64 << bits) as f64));
        assert!(
            read(&auto(), text.as_bytes()) == Ok((1 << bits, draws)),
            "{bits}: {}",
            &text[..40]
        );
    }
    let rand_max = lines(&below(1 << 31, 1000), |k| (k as f64 / 2147483647.0).to_string());
    assert!(read(&auto(), rand_max.as_bytes()) == Ok((1 << 31, below(1 << 31, 1000))));
    let cases: [(u128, Spell); 5] = [
        (1_000_000, |x| format!("{x:.5e}")),
        (1_000_000, |x| format!("{:.7}", x as f32)),
        (10u128.pow(13), |x| format!("{x:.15}")),
        (1 << 23, |x| (x as f32).to_string()),
        (1 << 23, |x| f64::from(x as f32).to_string()),
    ];
    for (modulus, spell) in cases {
        let text = lines(&random_words(1, 1000), |word| spell(crate::source::to_unit(word)));
        assert_eq!(read(&auto(), text.as_bytes()).unwrap().0, modulus, "{}", &text[..40]);
    }
}

#[test]
fn rounding_does_not_bias_the_ends() {
    let evenly: Vec<u64> = (0..10_000).collect();
    for (low, high) in [(0, 1), (-1, 1)] {
        let value = |k| low as f64 + (high - low) as f64 * (k as f64 + 0.5) / 10_000.0;
        let text = lines(&evenly, |k| format!("{:.2}", value(k)));
        let (modulus, draws) = read(&auto().range(low..=high), text.as_bytes()).unwrap();
        let count = |value| draws.iter().filter(|&&draw| u128::from(draw) == value).count() as u128;
        assert!(
            text.ends_with("1.00\n") && (0..modulus).all(|value| count(value) * modulus == 10_000)
        );
    }
}

#[test]
fn columns_and_dieharders_header() {
    let table =
        "Run 7\nname,\"roll, raw\",t\n\"Doe, J\",3,0.5\n\"two\nlines\",6,0.7\n,,\n#4,1,2\nx,2,\n";
    for column in ["2", "Roll, raw"] {
        let options = auto().column(column).range(1..=6);
        assert_eq!(read(&options, table.as_bytes()), Ok((6, vec![2, 5, 1])));
    }
    assert_refused(&auto().column("roll"), table, "the choices are name, roll raw, t");
    assert_refused(
        &auto().column("2"),
        "n x\n1 4\n2\n3 5\n4 1\n",
        "line 3 has no value in column 2",
    );
    let wide = lines(&below(6, 99), |x| format!("name{x},{x},{x}"));
    assert_refused(&auto(), wide, "one of the columns 2, 3 with `--column`");
    for (letter, values) in [("d", "5\n17"), ("x", "5\n11"), ("o", "5\n21"), ("b", "101\n10001")] {
        let text = format!("#=====\n# seed = 1\ntype: {letter}\ncount: 2\nnumbit: 31\n{values}\n");
        assert_eq!(read(&auto(), text.as_bytes()), Ok((1 << 31, vec![5, 17])));
    }
}

#[test]
fn bad_input_is_named() {
    assert_refused(&auto().bits(8), "1 2 3\r\n4 5x 6", "line 2, column 3: `5x` is not an integer");
    assert_refused(&auto().bits(8), "NaN\n1\n2\n", "line 1, column 1: `NaN`");
    assert_refused(&auto().bits(8), "x\n#N/A\n1\n2\n", "line 2, column 1: `#N/A`");
    assert_refused(&auto().column("2"), "n,x\n1,lost\n2,4\n3,5\n", "line 2, column 3: `lost`");
    assert_refused(&auto(), "0.5\n1.5\n", "line 2, column 1: `1.5` lies outside 0 to 1");
    assert_refused(&auto(), "01".repeat(500) + "2", "line 1, column 1001: `2` is not a bit");
    assert_refused(&auto(), "0,125,0,75,0,33\n", "decimal commas");
    assert_refused(&auto(), "12,345;7,001\n", "decimal comma");
    assert_refused(&auto(), "Call me Ishmael.", "give `--format`");
    assert_refused(&auto(), "0123456789abcdef012", "trailing part of a byte");
    assert_refused(&auto().bits(31), [0, 0, 0, 0, 0, 0, 0, 128], "at byte 4: 2147483648 is not");
    assert_refused(&stated(FileFormat::U16).bits(17), [0; 2], "do not fit");
    assert_refused(&auto().bits(8), "17\n".repeat(400_000) + "?", "line 400001, column 1: `?`");
    let endless = read(&stated(FileFormat::Int), std::io::repeat(b'7')).unwrap_err();
    assert!(endless.to_string().contains("at most 256 characters"));
    assert!(auto().open(".").unwrap_err().to_string().contains("directory"));
}

#[test]
fn a_broken_binary_stream_is_not_refused_as_text() {
    for pattern in [&[0][..], &[0xff], b"U", b" ", b"y\n", b"\xde\xad\xbe\xef", b"*\0\0\0"] {
        let bytes = pattern.repeat(2048);
        assert_eq!(read(&auto(), &bytes[..]), read(&stated(FileFormat::Bytes), &bytes[..]));
    }
    assert!(read(&auto(), &b""[..]).unwrap().1.is_empty());
    let text = stated(FileFormat::Bytes).read(&b"1 2 3 4"[..]).unwrap();
    assert!(text.notes()[0].contains("looks like text"));
}

#[test]
fn what_is_skipped_is_counted() {
    let rolls = below(6, 600);
    let cell = |(row, roll): (usize, &u64)| {
        if row % 100 == 7 { String::new() } else { (roll + 1).to_string() }
    };
    let cells: Vec<String> = rolls.iter().enumerate().map(cell).collect();
    let each = |spell: &dyn Fn(usize, &str) -> String| -> String {
        cells.iter().enumerate().map(|(row, cell)| spell(row, cell)).collect()
    };
    let or = |cell: &str, empty: &str| if cell.is_empty() { empty.to_owned() } else { cell.into() };
    let texts = [
        "n,roll\n".to_owned() + &each(&|row, cell| format!("{row},{cell}\n")),
        each(&|_, cell| or(cell, "\"\"") + "\n"),
        each(&|_, cell| format!("{{\"roll\": {}}}\n", or(cell, "null"))),
        cells.join(","),
    ];
    for text in texts {
        let (_, notes) = judge(&auto(), text.as_bytes()).unwrap();
        assert!(notes.contains("skipped 6 empty cells"), "{notes}");
        assert_eq!(read(&auto(), text.as_bytes()).unwrap().1.len(), 594);
    }
    for length in [4003, 600_003] {
        let mut source = stated(FileFormat::U32).read(std::io::repeat(0).take(length)).unwrap();
        assert_eq!(std::iter::from_fn(|| source.next_draw().ok()).count() as u64, length / 4);
        assert!(source.notes().concat().contains("trailing part of a word, 3 bytes"));
    }
}

#[test]
fn a_cancelled_reader_leaves_its_whole_values() {
    for (count, as_json) in [(300, false), (300, true), (200_000, false), (200_000, true)] {
        let values = below(1 << 20, count);
        let spell = |x: u64| if as_json { format!("{{\"x\": {x}}}") } else { x.to_string() };
        let text = lines(&values, spell) + &spell(999_999)[..if as_json { 8 } else { 3 }];
        let input =
            || text.as_bytes().chain(Stream::from_steps(|_| Err(Error::Cancelled)).into_reader());
        let (modulus, draws) = read(&auto(), input()).unwrap();
        assert!(modulus == 1 << 20 && values.starts_with(&draws) && draws.len() + 1 >= count);
        if count == 300 {
            let report = super::report(&auto(), input()).unwrap();
            assert_eq!(
                (report.verdict(), report.error()),
                (Verdict::Inconclusive, Some(&Error::Cancelled))
            );
            assert!(report.tests().iter().any(|test| test.status() == crate::Status::Passed));
        }
    }
}

#[test]
fn endless_inputs_without_values_are_refused() {
    for (start, filler) in [("1\n2\n", b' '), ("1\n2\n#", b'x'), ("{\"x\": [1, 2", b' ')] {
        let start = start.replace("1\n2\n", &lines(&below(6, 300_000), |x| x.to_string()));
        let options = if start.starts_with('{') { auto().column("x") } else { auto() };
        let endless = start.as_bytes().chain(std::io::repeat(filler));
        let message = read(&options, endless).unwrap_err().to_string();
        assert!(message.contains("no value for more than"), "{message}");
    }
    assert_refused(&auto(), "[[".repeat(40) + "1", "nested more than 64 deep");
}
