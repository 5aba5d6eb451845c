//! Models of defects that reached production, and of their kin. The checks must catch each one,
//! say what is wrong, and pass its corrected twin.

mod arguments;
mod budgets;
mod calibration;
mod choices;
mod distributions;
mod excuses;
mod extremes;
mod floats;
mod generators;
mod laws;
mod methods;
mod narrow;
mod ranges;
mod references;
mod sequences;
mod shuffles;
mod streams;
mod vectors;

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rngauge::check::Options;
use rngauge::{Report, Verdict};

fn good() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

/// A second generator, for a second sampler.
fn other() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(2)
}

fn normal(rng: &mut (impl Rng + ?Sized)) -> f64 {
    rng.sample(rand_distr::StandardNormal)
}

/// A budget of so many draws.
fn draws(draws: u64) -> Options {
    Options::new().draws(draws)
}

/// A budget for gross defects, and for cases that are about more than power.
fn small() -> Options {
    Options::new().draws(1 << 17)
}

/// Asserts a failure, with each of `clues` in its summary or in a failed test that is folded away.
#[track_caller]
fn assert_caught(report: Report, clues: &[&str]) {
    let text = report.to_string();
    assert_eq!(report.verdict(), Verdict::Fail, "{text}");
    let mut summary = text.split("least tail").next().unwrap().to_owned();
    println!("{summary}");
    for test in report.failures() {
        let worst = test.worst().unwrap();
        let detail = worst.detail().unwrap_or_default();
        summary += &format!("{}\n{}\n{worst}\n{detail}\n", test.meaning(), test.name());
    }
    for clue in clues {
        assert!(summary.contains(clue), "no `{clue}` in {text}");
    }
}

/// Asserts a failure whose leading diagnosis has each of `clues`.
#[track_caller]
fn assert_led(report: Report, clues: &[&str]) {
    let text = report.to_string();
    println!("{text}");
    assert_eq!(report.verdict(), Verdict::Fail);
    let lead = text.split("\n\n").nth(1).unwrap();
    clues.iter().for_each(|clue| assert!(lead.contains(clue), "no `{clue}` in {lead}"));
}

/// The budget that a note names for a rare fault.
fn named_budget(report: &Report) -> u64 {
    let budget =
        |note: &String| note.split(" draws to show").next()?.rsplit(' ').next()?.parse().ok();
    report.notes().iter().find_map(budget).unwrap()
}

#[track_caller]
fn assert_refused(report: Report, reason: &str) {
    assert_eq!(report.verdict(), Verdict::Inconclusive, "{report}");
    assert!(report.error().unwrap().to_string().contains(reason), "{report}");
}

/// Asserts that tests which found no fault are no pass, for a reason with this clue.
#[track_caller]
fn assert_doubted(report: Report, clue: &str) {
    assert!(report.doubt().is_some_and(|doubt| doubt.contains(clue)), "no `{clue}` in {report}");
    assert_eq!(report.verdict(), Verdict::Inconclusive);
}

/// The tolerance that a report suggests.
#[track_caller]
fn suggested_tolerance(report: &Report) -> f64 {
    let text = report.to_string();
    let number =
        text.split_once("`tolerance(").and_then(|(_, rest)| rest.split_once(')')?.0.parse().ok());
    number.unwrap_or_else(|| panic!("no tolerance in {text}"))
}

/// SplitMix64's output function of the `index`-th state.
fn hash(index: u64) -> u64 {
    let x = index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

#[test]
fn bad_options_are_errors() {
    assert_refused(Options::new().draws(0).unit_f64(|| 0.5), "invalid draws");
    assert_refused(Options::new().draws(u64::MAX).shuffle(9, |_| ()), "invalid draws");
    assert_refused(Options::new().false_alarm_rate(1.5).rng_methods(&mut good()), "false-alarm");
}
