//! `rngauge compare`.

use super::rngauge;
use rand::{RngExt, SeedableRng};
use std::io::Write;

/// A run's number, and two outputs.
type Run = (u64, u32, f64);

fn runs(seed: u64, shift: f64) -> Vec<Run> {
    let mut rng = rand_pcg::Pcg64::seed_from_u64(seed);
    (0..400)
        .map(|run| (1000 * seed + run, rng.random_range(1..=6), rng.random::<f64>() / 3.0 + shift))
        .collect()
}

fn table(header: &str, runs: &[Run], row: fn(&Run) -> String) -> Vec<u8> {
    runs.iter().fold(header.to_owned(), |text, run| text + &row(run) + "\n").into_bytes()
}

fn csv(runs: &[Run]) -> Vec<u8> {
    table("seed,die,third\n", runs, |(seed, die, third)| format!("{seed},{die},{third}"))
}

/// Compares two files, and returns the page if `flags` end in `--html`.
#[track_caller]
fn assert_compares(old: &[u8], new: &[u8], flags: &str, status: i32, words: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let [first, second, page] = ["old", "new", "page"].map(|name| folder.path().join(name));
    std::fs::write(&first, old).and_then(|()| std::fs::write(&second, new)).unwrap();
    let flags = flags.replace("--html", &format!("--html {}", page.display()));
    let arguments = format!("compare {} {} {flags}", first.display(), second.display());
    let outcome = rngauge(arguments.trim_end(), b"");
    let all = format!("{}{}", outcome.text(), outcome.stderr);
    assert!(outcome.status == status && all.contains(words), "{all}");
    std::fs::read_to_string(page).unwrap_or_default()
}

#[test]
fn every_form_of_table_is_compared_with_a_snapshot() {
    type Form = fn(&[Run]) -> Vec<u8>;
    let forms: [Form; 9] = [
        csv,
        |runs| runs.chunks(1).flat_map(csv).collect(),
        |runs| [csv(&runs[..100]), csv(&runs[100..])].concat(),
        |runs| {
            table("third;die;note\r\n", runs, |(_, die, x)| {
                format!("{x:.9};{die};fine day\r").replace('.', ",")
            })
        },
        |runs| table("# third die\n", runs, |(_, die, x)| format!("   {x:.8E} {die:11}")),
        |runs| {
            table("\"\",\"die\",\"third\"\n", runs, |(run, die, x)| format!("\"{run}\",{die},{x}"))
        },
        |runs| {
            table("", runs, |(run, die, x)| {
                format!(r#"{{"run": {run}, "third": {x}, "die": {die}}}"#)
            })
        },
        |runs| {
            let (dice, thirds): (Vec<_>, Vec<_>) = runs.iter().map(|run| (run.1, run.2)).unzip();
            format!(r#"{{"version": 2, "die": {dice:?}, "third": {thirds:?}}}"#).into_bytes()
        },
        |runs| {
            let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
            packed.write_all(&csv(runs)).and_then(|()| packed.finish()).unwrap()
        },
    ];
    let snapshot = include_bytes!("../data/snapshot-format-1.txt");
    for form in forms {
        assert_compares(snapshot, &form(&runs(1, 0.0)), "", 0, "3 passed");
        assert_compares(snapshot, &form(&runs(1, 0.1)), "", 1, "FAILED third");
    }
}

#[test]
fn columns_without_names_are_matched_by_place() {
    let plain = |runs: &[Run]| table("", runs, |(run, die, x)| format!("{run},{die},{x}"));
    assert_compares(&plain(&runs(1, 0.0)), &plain(&runs(2, 0.0)), "", 0, "runs: `column 1`");
    assert_compares(&plain(&runs(1, 0.0)), &plain(&runs(2, 0.1)), "", 1, "FAILED column 3");
    assert_compares(&plain(&runs(1, 0.0)), &plain(&runs(2, 0.1)), "--column 2", 0, "1 passed");
    let raw = |runs: &[Run]| runs.iter().flat_map(|run| run.2.to_le_bytes()).collect::<Vec<u8>>();
    assert_compares(&raw(&runs(1, 0.0)), &raw(&runs(2, 0.1)), "--format f64", 1, "FAILED column 1");
}

#[test]
fn a_name_with_brackets_is_the_same_in_json() {
    let old = table("run,x[1]\n", &runs(1, 0.0), |(run, _, x)| format!("{run},{x}"));
    let new = table("", &runs(2, 0.0), |(_, _, x)| format!(r#"{{"x[1]": {x}}}"#));
    assert_compares(&old, &new, "--column x[1]", 0, "1 passed");
}

#[test]
fn missing_values_count() {
    let holed = table("seed,die,third\n", &runs(2, 0.0), |(seed, die, x)| match die {
        1..=3 => format!("{seed},{die},{x}"),
        4 => format!("{seed},{die},NA"),
        _ => format!("{seed},{die},"),
    });
    assert_compares(&csv(&runs(1, 0.0)), &holed, "", 1, "not finite");
}

/// A table of 400 runs, in which every `period`-th is a `hole`, from the first on.
fn holed(header: &str, hole: &str, period: usize) -> Vec<u8> {
    let delimiter = header.chars().find(|c| ",;\t".contains(*c));
    let line = |(index, (_, die, x)): (usize, &Run)| match delimiter {
        _ if (index + 1) % period == 1 && period < 400 => format!("{hole}\n"),
        Some(delimiter) => format!("{x}{delimiter}{die}\n"),
        None => format!("{x}\n"),
    };
    let lines: String = runs(1, 0.0).iter().enumerate().map(line).collect();
    format!("{header}\n{lines}").into_bytes()
}

#[test]
fn rows_with_no_value_are_runs() {
    for (header, hole) in [
        ("x,y", ","),
        ("x;y", ";\r"),
        ("x\ty", "\t"),
        ("x,y", "\"\",\"\""),
        ("x", "\"\""),
        ("x,y", "NA,NA"),
        ("x,y", "NA,3"),
        ("x", "NA"),
    ] {
        let whole = holed(header, hole, 400);
        for (period, missing) in [(2, 200), (3, 134)] {
            let holed = holed(header, hole, period);
            assert_compares(&whole, &holed, "", 1, &format!("0 old and {missing} new"));
            assert_compares(&holed, &holed, "--column x", 0, "400 runs");
        }
    }
    assert_compares(&holed("x", "", 400), &holed("x", "", 3), "", 1, "not finite");
    assert_compares(&holed("x,y", "", 400), &holed("x,y", "", 3), "", 0, "266 runs");
}

#[test]
fn long_integers_keep_their_digits() {
    let old =
        table("n,x\n", &runs(1, 0.0), |(_, die, x)| format!("{},{x}", (1 << 60) + u64::from(*die)));
    let new = table("n,x\n", &runs(2, 0.0), |(_, die, x)| {
        format!("{},{x}", (1 << 60) + u64::from(die + 50))
    });
    assert_compares(&old, &new, "", 1, "FAILED n");
    assert_compares(&old, &old, "", 0, "`n` is counted from 1152921504606846977");
}

#[test]
fn the_page_draws_the_most_changed_output_first() {
    let (old, new) = (csv(&runs(1, 0.0)), csv(&runs(2, 0.1)));
    let page = assert_compares(&old, &new, "--json --html", 1, r#""verdict": "fail""#);
    let place = |name: &str| page.find(&format!("aria-label=\"{name}\"")).unwrap();
    assert!(place("third") < place("die") && !page.contains("not random"));
}

#[test]
fn bad_input_and_too_little_of_it() {
    let good = csv(&runs(1, 0.0));
    let with = |more: &str| [&good[..], more.as_bytes()].concat();
    assert_compares(&good, &csv(&runs(2, 0.0)[..20]), "", 3, "runs on each side");
    assert_compares(&good, b"", "", 2, "new: it has no column of outputs");
    assert_compares(
        &good,
        &with("7,3,*****\n"),
        "",
        2,
        "line 402, column 5: `*****` is not a number",
    );
    assert_compares(&good, &with("7,3,0.1,9\n"), "", 2, "a row of 4 cells");
    assert_compares(&good, &good, "--column days", 2, "the choices are die, third");
    assert_compares(&good, &good, "--column seed", 2, "`seed` is left out, as words or as labels");
    assert_compares(&good, &good, "--false-alarm-rate 2", 2, "false-alarm rate");
}
