//! Each form in which people save numbers, written from a sound source and from a flawed one.

use super::Reading::{Asks, Suggests, With};
use super::*;

const PLAIN: Reading = With("");
const BASE64: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

fn each(reading: Reading, spell: impl Fn(f64) -> String) {
    assert_form(reading, |units| rows(units, |_, x| spell(x)));
}

#[track_caller]
fn table(reading: Reading, header: &str, spell: impl Fn(usize, f64) -> String) {
    assert_form(reading, |units| header.to_owned() + &rows(units, &spell));
}

fn joined<T>(items: &[T], between: &str, spell: impl Fn(&T) -> String) -> String {
    items.iter().map(spell).collect::<Vec<_>>().join(between)
}

fn bytes(units: &[f64]) -> Vec<u8> {
    bytes_of(units, |x| [word(x, 8) as u8])
}

/// The lines that `spell` makes of the offset and the bytes of each piece.
fn pieces(bytes: &[u8], size: usize, spell: impl Fn(usize, &[u8]) -> String) -> String {
    bytes.chunks(size).enumerate().map(|(index, piece)| spell(size * index, piece) + "\n").collect()
}

fn base64(bytes: &[u8]) -> String {
    let bits = joined(bytes, "", |byte| format!("{byte:08b}"));
    let place =
        |six: &[u8]| usize::from_str_radix(&format!("{:0<6}", str::from_utf8(six).unwrap()), 2);
    let text: String =
        bits.as_bytes().chunks(6).map(|six| &BASE64[place(six).unwrap()..][..1]).collect();
    format!("{text:=<0$}", text.len().next_multiple_of(4))
}

#[test]
fn tables() {
    let y = Asks("--column y");
    table(y, "\"x\" \"y\"\n", |n, x| format!("\"{}\" {:.15} {x:.15}", n + 1, other(n)));
    table(y, "x,y\n", |n, x| format!("{},{},{x}", n + 1, other(n)));
    table(y, "# x,y\n", |n, x| format!("{:.18e},{x:.18e}", other(n)));
    table(y, "# made today\n# x y z\n", |n, x| format!("{} {x} {}", other(n), other(n + 9999)));
    table(Asks("--column 2"), "", |n, x| format!("{} {x}", other(n)));
    table(Asks("--column name:1"), "0,1\n", |n, x| format!("{},{x}", other(n)));
    table(Asks("--column 2"), "", |_, x| format!("42,{}", word(x, 7)));
    table(Asks("--column 3"), "", |n, x| format!("{},{},{}", n / 500, n % 6 + 1, die(x)));
    table(Asks("--column value"), "seed,value\n", |n, x| format!("{},{x}", word(other(n), 31)));
    table(With("--column 2024"), "2023,2024\n", |n, x| format!("{},{}", die(other(n)), die(x)));
    table(PLAIN, "0\n", |_, x| die(x).to_string());
    table(PLAIN, ",0\n", |n, x| format!("{n},{}", die(x)));
    table(PLAIN, "3000\n", |_, x| x.to_string());
    table(Suggests("--column name:2024"), "2024\n", |_, x| word(x, 8).to_string());
    table(PLAIN, "3000\n", |_, x| die(x).to_string());
    table(PLAIN, "", |n, x| format!("{},{}", 1_700_000_000 + n / 7, die(x)));
    table(Asks("--column 2"), "token,score\n", |n, x| format!("k{:012x},{x}", word(other(n), 48)));
    assert_form(PLAIN, |units| {
        let names: Vec<usize> = (0..units.len()).collect();
        joined(&names, ",", usize::to_string) + "\n" + &joined(units, ",", |&x| die(x).to_string())
    });
    table(PLAIN, "seed,value\n", |_, x| format!("0,{}", word(x, 7)));
    table(PLAIN, "run,trial,x\n", |n, x| format!("{},{},{}", n / 500, n % 500, die(x)));
    table(PLAIN, "time x\n", |n, x| format!("2024-05-01 10:{:02}:{:02} {x}", n / 60, n % 60));
    table(PLAIN, "trial\tflip\n", |n, x| format!("{n}\t{}", if x < 0.5 { "H" } else { "T" }));
    assert_form(Asks("--column all"), |units| {
        rows(&units[..1500], |n, x| format!("{x},{}", units[1500 + n]))
    });
}

#[test]
fn a_named_column_is_the_one_that_is_read_or_a_question() {
    let body = |spell: &dyn Fn(usize, f64) -> String| rows(&units(1, 100, true), spell);
    let unnamed_last = "id,x\n".to_owned() + &body(&|n, x| format!("{n},{x},{}", other(n)));
    assert_refused(&auto().column("x"), unnamed_last, "give `--column` as a number");
    let long_names = "first value second\n".to_owned() + &body(&|n, x| format!("{x} {}", other(n)));
    assert_refused(&auto().column("value"), long_names, "give `--column` as a number");
    let numbered = "0,1\n".to_owned() + &body(&|n, x| format!("{x},{}", other(n)));
    assert_refused(&auto().column("1"), &numbered, "`--column name:1`");
    assert_refused(&auto().column("3"), &numbered, "this table has 2");
    let row_names = "\"x\"\n".to_owned() + &body(&|n, x| format!("\"{n}\" {x}"));
    assert_refused(&auto().column("1"), row_names, "the names of the rows");
}

#[test]
fn json_and_consoles() {
    let list = |units: &[f64]| joined(units, ", ", f64::to_string);
    let keyed = |units: &[f64]| rows(units, |n, x| format!(",\"{n}\":{x}"))[1..].to_owned();
    let others: Vec<f64> = (0..3000).map(other).collect();
    table(PLAIN, "", |n, x| format!(r#"{{"id": {n}, "value": {x}}}"#));
    table(Asks("--column y"), "", |n, x| format!("{{'x': {}, 'in': {{'y': {x}}}}}", other(n)));
    assert_form(PLAIN, |units| {
        format!(r#"{{"seed": 4, "result": {{"data": [{}]}}}}"#, list(units))
    });
    assert_form(Asks("--column y"), |units| {
        format!(r#"{{"x":{{{}}},"y":{{{}}}}}"#, keyed(&others), keyed(units))
    });
    assert_form(Asks("--column y"), |units| {
        let data = rows(units, |n, x| format!(",[{},{x}]", other(n)));
        format!(r#"{{"columns":["x","y"],"data":[{}]}}"#, &data[1..])
    });
    assert_form(PLAIN, |units| format!("[{}]", rows(units, |n, x| format!("({n}, {}),", die(x)))));
    assert_form(PLAIN, |units| format!("array([{}], shape=(3000,), dtype=float64)", list(units)));
    assert_form(PLAIN, |units| {
        format!("[{}]", joined(units, ", ", |x| format!("np.float64({x})")))
    });
    assert_form(PLAIN, |units| {
        format!("x <- c({})", joined(units, ", ", |&x| format!("{}L", die(x))))
    });
    assert_form(PLAIN, |units| {
        let line = |(row, six)| {
            format!(
                "{:>6} {}\n",
                format!("[{}]", 6 * row + 1),
                joined(six, " ", |x| format!("{x:.7}"))
            )
        };
        "> runif(3000)\n".to_owned() + &units.chunks(6).enumerate().map(line).collect::<String>()
    });
}

#[test]
fn a_field_beyond_the_head_is_found_or_asked_about() {
    let (first, second) = (below(1 << 31, 120_000), below(1 << 30, 100));
    let list = |values: &[u64]| joined(values, ",", u64::to_string);
    let json = format!(r#"{{"a": [{}], "b": [{}]}}"#, list(&first), list(&second));
    assert_eq!(read(&auto().column("b"), json.as_bytes()), Ok((1 << 30, second)));
    assert_refused(&auto(), &json, "choose one of `a`, `b`");
    assert_refused(&auto().column("c"), &json, "nothing is named `c`");
}

#[test]
fn rounded_values() {
    let rounded = |x: f64, scale: f64| (x * scale).round() / scale;
    for scale in [10.0, 100.0, 1e7] {
        each(PLAIN, |x| format!("{:.18e}", rounded(x, scale)));
    }
    each(PLAIN, |x| format!("{:.6}", rounded(x, 100.0)));
    each(PLAIN, |x| format!("{:.18e}", rounded(x, 100.0) as f32));
    each(PLAIN, |x| format!("{:.18e}", format!("{x:.2e}").parse::<f64>().unwrap()));
    each(Suggests("--range 0..5"), |x| format!("{:.18e}", rounded(5.0 * x, 10.0)));
    each(Suggests("--range -0.5..0.5"), |x| (x - 0.5).to_string());
    each(With("--range 0..6.2831853"), |x| format!("{:.1}", x * std::f64::consts::TAU));
    each(Suggests("--range 0..0.001"), |x| (x / 1000.0).to_string());
    each(Suggests("--range 0.2..0.8"), |x| format!("{:.6}", 0.2 + 0.6 * x));
    each(Suggests("--range 0..6.283185307179586"), |x| (x * std::f64::consts::TAU).to_string());
    each(Suggests("--range 0..100000000000000000"), |x| format!("{:.18e}", x * 1e17));
    each(With("--range -0.5..0.5"), |x| (x as f32 - 0.5).to_string());
    each(With("--range -0.5..0.5"), |x| (f64::from(x as f32) - 0.5).to_string());
    each(Suggests("--range 0..100"), |x| (x as f32 * 100.0).to_string());
    each(Suggests("--range -1..1"), |x| format!("{:.18e}", (2.0 * x - 1.0) as f32));
    each(With("--range 1..2"), |x| (1.0 + word(x, 24) as f32 / 16_777_216.0).to_string());
    each(PLAIN, |x| (1000 + (9000.0 * x) as u32).to_string());
    each(Suggests("--range 25000..75000"), |x| (25_000 + (50_000.0 * x) as u32).to_string());
    for reading in [PLAIN, With("--bits 64")] {
        each(reading, |x| format!("{:.18e}", word(x, 64) as f64));
        each(reading, |x| format!("{:.5e}", word(x, 64) as f64));
        each(reading, |x| (word(x, 64) as f64).to_string());
    }
    each(With("--bits 32"), |x| format!("{:.2E}", word(x, 32) as f64));
    each(Suggests("--format float --range 0..18446744073709551615"), |x| {
        format!("{:.0}", word(x, 64) as f64)
    });
}

#[test]
fn spreading_undoes_the_rounding_of_evenly_spaced_numbers() {
    let count = 200_000;
    let text = lines(&(0..count).collect::<Vec<_>>(), |k| {
        format!("{:.1e}", k as f64 * 2f64.powi(32) / count as f64)
    });
    let (modulus, draws) = read(&auto().bits(32), text.as_bytes()).unwrap();
    let expected = count as f64 / modulus as f64;
    for value in 0..modulus as u64 {
        let found = draws.iter().filter(|&&draw| draw == value).count() as f64;
        assert!((found - expected).abs() < 5.0 * expected.sqrt(), "{value}: {found}");
    }
}

#[test]
fn other_spellings() {
    for [yes, no] in
        [["H", "T"], ["True", "False"], ["1", "-1"], ["+1.0", "-1.0"], ["heads", "tails"]]
    {
        each(PLAIN, |x| if x < 0.5 { yes.into() } else { no.into() });
    }
    each(PLAIN, |x| format!("{:o}", word(x, 32)));
    each(PLAIN, |x| format!("{:#o}", word(x, 20)));
    each(PLAIN, |x| format!("{:b}", word(x, 16)));
    each(PLAIN, |x| format!("{:#b}", word(x, 32)));
    each(Suggests("--bits 31"), |x| format!("{:032b}", word(x, 31)));
    table(Suggests("--bits 31"), "type: d\ncount: 3000\nnumbit: 32\n", |_, x| {
        word(x, 31).to_string()
    });
    each(Asks("--alphabet rock,paper,scissors"), |x| {
        ["rock", "paper", "scissors"][(3.0 * x) as usize].into()
    });
    let printable: String = ('!'..='~').collect();
    let alphabets = [
        (PLAIN, &BASE64[..62]),
        (PLAIN, &BASE64[26..52]),
        (PLAIN, "ACGT"),
        (PLAIN, "0123456789ABCDEFGHIJKLMNOPQRSTUV"),
        (PLAIN, &printable),
        (Asks("--alphabet KLMNPQ2345"), "KLMNPQ2345"),
    ];
    for (reading, alphabet) in alphabets {
        let token = |units: &&[f64]| {
            joined(units, "", |x| alphabet[(x * alphabet.len() as f64) as usize..][..1].into())
        };
        assert_form(reading, |units| joined(&units.chunks(20).collect::<Vec<_>>(), "\n", token));
    }
    assert_form(PLAIN, |units| pieces(&bytes(units), 57, |_, piece| base64(piece)));
    assert_form(PLAIN, |units| {
        let lines = pieces(&bytes(units), 48, |_, piece| base64(piece));
        format!("-----BEGIN DATA-----\n{lines}-----END DATA-----\n")
    });
    assert_form(PLAIN, |units| {
        pieces(&bytes(units)[..2992], 16, |_, piece| {
            let bits = u128::from_be_bytes(piece.try_into().unwrap());
            let hex = format!("{:032x}", bits & !(0xf << 76 | 3 << 62) | 4 << 76 | 2 << 62);
            [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
        })
    });
}

#[test]
fn dumps_and_codes_give_back_their_bytes() {
    let mut data = bytes(&units(1, 3001, true));
    data[1600..1760].fill(0);
    let hex = |bytes: &[u8], between| joined(bytes, between, |byte| format!("{byte:02x}"));
    let words = |piece: &[u8], size, spell: &dyn Fn(u32) -> String| {
        let value =
            |bytes: &&[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        joined(&piece.chunks(size).collect::<Vec<_>>(), " ", |bytes| spell(value(bytes)))
    };
    let starred = |spell: &dyn Fn(usize, &[u8]) -> String| {
        let line = |at, piece: &[u8]| {
            if (1616..1760).contains(&at) { "*".into() } else { spell(at, piece) }
        };
        pieces(&data, 16, line).replace(&"*\n".repeat(9), "*\n") + &spell(data.len(), &[])
    };
    let texts = [
        starred(&|at, piece| format!("{at:08x}  {:48}  |..# \"|.|", hex(piece, " "))),
        starred(&|at, piece| format!("{at:07x} {}", words(piece, 2, &|x| format!("{x:04x}")))),
        starred(&|at, piece| format!("{at:07o} {}", words(piece, 2, &|x| format!("{x:06o}")))),
        starred(&|at, piece| {
            format!("{at:07} {}", words(piece, 4, &|x| format!("{:11}", x as i32)))
        }),
        pieces(&data, 16, |at, piece| {
            format!(
                "{at:08x}: {:39}  ab 12",
                joined(&piece.chunks(2).collect::<Vec<_>>(), " ", |pair| hex(pair, ""))
            )
        }),
        pieces(&data, 6, |at, piece| {
            format!("{at:08x}: {}  ......", joined(piece, " ", |byte| format!("{byte:08b}")))
        }),
        pieces(base64(&data).as_bytes(), 70, |_, line| String::from_utf8_lossy(line).into()),
        pieces(&data, 32, |_, piece| base64(piece)),
        pieces(&data[..2992], 16, |_, piece| {
            format!("key_{}", base64(piece).replace('=', "").replace('+', "-").replace('/', "_"))
        }),
    ];
    for (index, text) in texts.iter().enumerate() {
        let expected = read(&auto(), if index == 8 { &data[..2992] } else { &data[..] });
        assert!(read(&auto(), text.as_bytes()) == expected, "{}", &text[..80]);
    }
    assert_eq!(base64(b"fooba"), "Zm9vYmE=", "the example of RFC 4648");
    assert_refused(&auto(), texts[4].replace("00000a00", "00000a10"), "does not follow");
}

#[test]
fn binary_words() {
    assert_form(PLAIN, |units| bytes_of(units, f64::to_le_bytes));
    assert_form(PLAIN, |units| bytes_of(units, |x| (x as f32).to_be_bytes()));
    assert_form(PLAIN, |units| bytes_of(units, |x| f64::from(die(x)).to_le_bytes()));
    assert_form(Suggests("--range 1..6"), |units| {
        bytes_of(units, |x| i64::from(die(x)).to_le_bytes())
    });
    assert_form(Suggests("--range 1..6"), |units| bytes_of(units, |x| [die(x)]));
    assert_form(Suggests("--range 101..106"), |units| {
        bytes_of(units, |x| (100 + i32::from(die(x))).to_le_bytes())
    });
    assert_form(PLAIN, |units| bytes_of(units, |x| half(x).to_le_bytes()));
    assert_form(Suggests("--bits 1"), |units| bytes_of(units, |x| [u8::from(x < 0.5)]));
    assert_form(Suggests("--bits 1"), |units| {
        bytes_of(units, |x| if x < 0.5 { -1i32 } else { 1 }.to_le_bytes())
    });
    assert_form(Suggests("--bits 31"), |units| {
        bytes_of(units, |x| (word(x, 31) as u32).to_le_bytes())
    });
    let converted = |x| word(x, 12) as u16;
    assert_form(Suggests("--bits 12"), |units| bytes_of(units, |x| converted(x).to_le_bytes()));
    assert_form(Suggests("--bits 12"), |units| {
        bytes_of(units, |x| (converted(x) << 4).to_le_bytes())
    });
    assert_form(Suggests("--bits 12 --big-endian"), |units| {
        bytes_of(units, |x| converted(x).to_be_bytes())
    });
    assert_form(With("--bits 12"), |units| {
        bytes_of(units, |x| (converted(x) as i16 - 2048).to_le_bytes())
    });
    assert_form(With("--format u64"), |units| [bytes(units), vec![1, 2, 3]].concat());
}

#[test]
fn no_flaw_is_taken_for_a_format() {
    let sample = units(1, 3000, true);
    let text = |spell: &dyn Fn(usize, f64) -> String| rows(&sample, spell).into_bytes();
    let broken = [
        text(&|_, x| (word(x, 64) & !0x7ff).to_string()),
        text(&|_, x| (word(x, 32) / 1000 * 1000).to_string()),
        text(&|_, x| format!("{:.18e}", (word(x, 32) & !0xff) as f64)),
        text(&|_, x| format!("{:.18e}", word(x, 4) as f64 / 16.0)),
        text(&|_, x| (x / 2.0).to_string()),
        text(&|_, x| ((20.0 * x).floor() / 20.0).to_string()),
        text(&|_, x| BASE64[(61.0 * x) as usize..][..1].into()),
        text(&|_, x| format!("0.5,{x}")),
        [&b"x,value\n"[..], &text(&|n, x| format!("{x},{n}"))].concat(),
        [&b"id,x\n"[..], &text(&|n, _| format!("{n},{}", 2 * n))].concat(),
        text(&|_, _| "0e5bcd05-2d80-4515-9fb1-c8017ccdfbc5".into()),
        bytes_of(&sample, |x| (word(x, 31) as u32).to_le_bytes()),
        bytes_of(&sample, |x| (word(x, 32) as u32 & !1).to_le_bytes()),
    ];
    for (index, input) in broken.iter().enumerate() {
        assert!(!matches!(judge(&auto(), input), Ok((Verdict::Pass, _))), "case {index}");
    }
    let counter: Vec<u8> = (0..3000u32).flat_map(u32::to_le_bytes).collect();
    assert_eq!(judge(&auto(), &counter).unwrap().0, Verdict::Fail);
    let signs = text(&|_, x| if x < 0.5 { "-1".into() } else { "1".into() });
    assert_eq!(judge(&auto().range(-1..=1), &signs).unwrap().0, Verdict::Fail);
}

#[test]
fn what_stands_among_the_values_is_named() {
    let sample = units(1, 3000, true);
    let letters = |units: &&[f64]| joined(units, "", |x| BASE64[(26.0 * x) as usize..][..1].into());
    let keys =
        joined(&sample.chunks(15).collect::<Vec<_>>(), "\n", |x| "KEY".to_owned() + &letters(x));
    assert_refused(&auto(), keys, "every token has `K` as its character 1");
    let array =
        "uint32_t Data[] = {\n".to_owned() + &rows(&sample, |_, x| format!("{}u,", word(x, 32)));
    assert_refused(&auto(), array, "is not a number");
    let length = 24_000u32.to_le_bytes();
    let record = [&length[..], &bytes_of(&sample, f64::to_le_bytes), &length].concat();
    assert_refused(&auto(), record, "as Fortran writes a record");
    let unlike = rows(&sample, |n, x| format!("{},{x}", die(other(n))));
    let message = read(&auto(), unlike.as_bytes()).unwrap_err().to_string();
    assert!(message.ends_with("one of the columns 1, 2 with `--column`"), "{message}");
}

#[test]
fn values_of_another_law_get_a_hint() {
    let sample = units(1, 3000, true);
    let exponential = rows(&sample, |_, x| (-x.ln()).to_string());
    assert_refused(&auto(), exponential, "plainly not uniform");
    let two_dice = rows(&sample, |n, x| (die(x) + die(other(n))).to_string());
    let (verdict, notes) = judge(&auto(), two_dice.as_bytes()).unwrap();
    assert!(verdict == Verdict::Fail && notes.contains("`--law "), "{notes}");
}

#[test]
fn other_containers_are_named() {
    let tar = [&[0; 257][..], b"ustar\x0000"].concat();
    assert_refused(&auto(), tar, "a tar archive");
    assert_refused(&auto(), b"\x80\x04\x95\x8b\x7d\0\0\0\0\0\0\x8c", "a Python pickle");
    assert_refused(&auto(), b"\xfd7zXZ\0\0\x04", "compressed file (xz)");
}

#[test]
fn columns_that_are_printed_to_different_decimals_pass() {
    let units = crate::testing::random_words(1, 6000).into_iter().map(crate::source::to_unit);
    let line =
        |(index, x): (usize, f64)| format!("{x:.0$}\n", 7 + usize::from(index / 300 % 3 > 0));
    let text: String = units.enumerate().map(line).collect();
    let mut source = crate::FileOptions::new().read(text.as_bytes()).unwrap();
    crate::Battery::small_sample(&source).unwrap().run(&mut source).assert_passed();
}

#[test]
fn the_numbered_header_of_a_printed_frame_is_no_data() {
    let row = |index: usize| format!("{index}  0.{:06}  0.25  0.5\n", index * 7919 % 1000);
    let text = format!("  0  1  2\n{}", (0..300).map(row).collect::<String>());
    let values = crate::FileOptions::new().column("number:2").read_values(text.as_bytes()).unwrap();
    assert_eq!(values.count(), 300);
}
