//! Values, precisions, layouts, separators and encodings, crossed at random. The verdict is that
//! of the clean data, or else reading stops with a question.

use super::*;
use crate::testing::good;
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

/// A sample: its cells, the flags that would state its range, and its verdict when clean.
struct Sample {
    cells: Vec<String>,
    flags: String,
    /// How it was made, for a message.
    origin: String,
    verdict: Verdict,
}

fn verdict(mut source: Source<'_>, count: usize) -> Verdict {
    let bytes = count as u64 * u64::from(source.format().slot()) / 8;
    source = source.take(bytes);
    Battery::small_sample(&source).unwrap().threads(1).run(&mut source).verdict()
}

fn integers(rng: &mut Rng, units: &[f64]) -> Sample {
    let ranges = [
        (0, 2),
        (1, 6),
        (0, 37),
        (1, 100),
        (0, 256),
        (1000, 9000),
        (-500, 1001),
        (17, 4321),
        (0, 1 << 15),
        (0, 1_000_000),
        (0, 1 << 31),
        (-(1 << 31), 1 << 32),
        (0, 1 << 32),
        (0, 1_000_000_000_000),
        (0, 1 << 63),
        (0, 1 << 64),
    ];
    let (low, count): (i128, u128) = pick(rng, &ranges);
    let draws: Vec<u64> =
        units.iter().map(|&x| ((u128::from(word(x, 64)) * count) >> 64) as u64).collect();
    let spellings: [fn(i128) -> String; 11] = [
        |x| x.to_string(),
        |x| x.to_string(),
        |x| format!("{x:+}"),
        |x| format!("{:?}", x as f64),
        |x| format!("{:.18e}", x as f64),
        |x| format!("{:.5e}", x as f64),
        |x| format!("{:.14E}", x as f64),
        |x| format!("{:?}", x as f32),
        |x| format!("{x:#x}"),
        |x| format!("{x:#o}"),
        |x| format!("{x:b}"),
    ];
    let spell = pick(rng, &spellings[..if low < 0 { 8 } else { 11 }]);
    let cells = draws.iter().map(|&draw| spell(low + i128::from(draw))).collect();
    let mut next = draws.into_iter().chain(std::iter::repeat(0));
    let clean = Source::from_integers((count - 1) as u64, move || next.next().unwrap());
    Sample {
        cells,
        origin: format!("{count} integers from {low}"),
        flags: format!("--range {low}..{}", low + count as i128 - 1),
        verdict: verdict(clean, units.len()),
    }
}

fn floats(rng: &mut Rng, units: &[f64]) -> Sample {
    let bits = pick(rng, &[53, 53, 48, 32, 31, 24, 15]);
    let ends = [
        (0.0, 1.0),
        (0.0, 1.0),
        (0.0, 1.0),
        (-0.5, 0.5),
        (-1.0, 1.0),
        (0.0, 100.0),
        (5.0, 15.0),
        (0.0, 7.389),
        (1000.0, 2000.0),
    ];
    let (low, high) = pick(rng, &ends);
    let units: Vec<f64> =
        units.iter().map(|&x| word(x, bits) as f64 / 2f64.powi(bits as i32)).collect();
    let places = rng.random_range(if high > 10.0 { 4 } else { 2 }..16);
    let roundings: [fn(f64, usize) -> f64; 5] = [
        |x, _| x,
        |x, _| x,
        |x, _| (x as f32).into(),
        |x, places| format!("{x:.places$}").parse().unwrap(),
        |x, places| format!("{x:.places$e}").parse().unwrap(),
    ];
    let spellings: [fn(f64, usize) -> String; 5] = [
        |x, _| format!("{x:?}"),
        |x, _| format!("{x:.18e}"),
        |x, _| format!("{:?}", x as f32),
        |x, places| format!("{x:.places$}"),
        |x, places| format!("{x:.places$E}"),
    ];
    let (rounding, spelling, printed) =
        (rng.random_range(0..5), rng.random_range(0..5), rng.random_range(4..18));
    let origin = format!(
        "{bits} bits from {low} to {high}, rounding {rounding} to {places}, spelling {spelling} to {printed}"
    );
    let (round, spell) = (roundings[rounding], spellings[spelling]);
    let cells =
        units.iter().map(|x| spell(round(low + (high - low) * x, places), printed)).collect();
    let mut next = units.iter().copied().chain(std::iter::repeat(0.0));
    let clean = Source::from_floats(bits, move || next.next().unwrap()).unwrap();
    Sample {
        cells,
        origin,
        flags: format!("--range {low}..{high}"),
        verdict: verdict(clean, units.len()),
    }
}

/// A text that holds the cells, and whether they are in a column named `y`.
fn lay_out(rng: &mut Rng, cells: &[String]) -> (String, bool) {
    let between = pick(rng, &[",", ", ", ";", "\t", " ", "|"]);
    let has_commas = matches!(between, ";" | "\t") && rng.random_bool(0.3);
    let quote = pick(rng, &["", "", "\""]);
    let cell = |text: &str| if has_commas { text.replace('.', ",") } else { text.into() };
    let table = |names: &[&str], mark: &str, row: &dyn Fn(usize) -> Vec<String>| {
        let names: Vec<String> = names.iter().map(|name| format!("{quote}{name}{quote}")).collect();
        let line = |(n, value): (usize, &String)| {
            [row(n), vec![cell(value)]].concat().join(between) + "\n"
        };
        let header = if names.is_empty() {
            String::new()
        } else {
            format!("{mark}{}\n", names.join(between))
        };
        (
            header + &cells.iter().enumerate().map(line).collect::<String>(),
            names.last().is_some_and(|name| name.contains('y')),
        )
    };
    let wrapped = |width: usize, start: &dyn Fn(usize) -> String, between: &str| {
        let line = |(n, row): (usize, &[String])| start(n * width) + &row.join(between) + "\n";
        cells.chunks(width).enumerate().map(line).collect::<String>()
    };
    let rival = |n| cell(&format!("{:.6}", other(n)));
    match rng.random_range(0..16) {
        0 => table(&[], "", &|_| vec![]),
        1 => table(&["y"], "Results of today\n\n", &|_| vec![]),
        2 => table(&["0"], "", &|_| vec![]),
        3 => table(&["n", "y"], pick(rng, &["", "# "]), &|n| vec![n.to_string()]),
        4 => table(&["x", "y"], pick(rng, &["", "# "]), &|n| vec![rival(n)]),
        5 => table(&["x", "y"], "", &|n| vec![format!("{quote}{}{quote}", n + 1), rival(n)]),
        6 => table(&["seed", "run", "y"], "", &|n| vec!["42".into(), (n / 100).to_string()]),
        7 => table(&[], "", &|n| vec!["42".into(), (n % 10).to_string()]),
        8 => table(&["time", "y"], "", &|n| {
            vec![format!("2024-05-01T10:{:02}:{:02}", n / 60, n % 60)]
        }),
        9 => (wrapped(rng.random_range(2..30), &|_| String::new(), between), false),
        10 => (cells.join(between), false),
        11 => (wrapped(rng.random_range(3..9), &|n| format!("[{}] ", n + 1), " "), false),
        12 => (format!("array([{}], dtype=object)", wrapped(5, &|_| "  ".into(), ", ")), false),
        13 => (format!("{{\"seed\": 7, \"y\": [{}]}}", cells.join(", ")), true),
        14 => (
            wrapped(1, &|n| format!("{{\"x\": {}, \"y\": ", other(n)), "").replace('\n', "}\n"),
            true,
        ),
        _ => {
            (wrapped(1, &|n| format!("{{\"id\": {n}, \"y\": \""), "").replace('\n', "\"}\n"), true)
        }
    }
}

fn encode(rng: &mut Rng, text: &str) -> Vec<u8> {
    let text =
        pick(rng, &["", "\u{feff}"]).to_owned() + &text.replace('\n', pick(rng, &["\n", "\r\n"]));
    match rng.random_range(0..6) {
        0 => utf16(&text, u16::to_le_bytes),
        1 => utf16(&text, u16::to_be_bytes),
        _ => text.into_bytes(),
    }
}

fn cross(seeds: std::ops::Range<u64>) {
    let (cases, mut judged, mut faults) = (seeds.end - seeds.start, 0, Vec::new());
    for seed in seeds {
        let rng = &mut good(seed);
        let units = units(seed, 8 * rng.random_range(250..400), rng.random_bool(0.7));
        let sample = if rng.random() { integers(rng, &units) } else { floats(rng, &units) };
        let (text, has_name) = lay_out(rng, &sample.cells);
        let column = if has_name && rng.random() { "--column y" } else { "" };
        let flags = format!("{column} {}", if rng.random() { &sample.flags } else { "" });
        match judge(&with_flags(auto(), &flags), &encode(rng, &text)) {
            Ok((verdict, _)) if verdict == sample.verdict => judged += 1,
            Err(error) if error.to_string().contains("`--") => {}
            found => faults.push(format!(
                "seed {seed}, {}, `{flags}`, {:?}: {found:?}",
                sample.origin,
                &text[..60]
            )),
        }
    }
    eprintln!("{judged} of {cases} were judged, and {} went wrong", faults.len());
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(2 * judged > cases, "asking about everything would be no way to read");
}

#[test]
fn the_verdict_is_that_of_the_clean_data() {
    cross(0..150);
}

#[test]
#[ignore = "takes minutes"]
fn the_verdict_is_that_of_the_clean_data_in_many_more_cases() {
    cross(150..2000);
}
