//! The rules by which a battery reaches its verdict.

use super::plan::{Rule, Sharing};
use crate::battery::Battery;
use crate::empirical::{BitFrequency, Frequency, Multinomial};
use crate::error::Error;
use crate::generators::Mt19937;
use crate::kernel::bits::BitSlice;
use crate::kernel::simd::same_at_every_level;
use crate::law::{Normal, Tails};
use crate::report::{Status, Verdict};
use crate::source::{Source, View};
use crate::stat_test::{Incremental, StatTest, Statistic, Tally, TestResult};
use crate::testing::{good, tampered};
use rand_core::{Rng, SeedableRng};
use std::ops::ControlFlow;
use std::sync::Mutex;

/// A test that draws one value and reports the next of a list of right tails.
struct Scripted {
    tails: Mutex<std::vec::IntoIter<f64>>,
    exact: bool,
}

fn scripted(tails: &[f64], exact: bool) -> Scripted {
    Scripted { tails: Mutex::new(Vec::from(tails).into_iter()), exact }
}

impl StatTest for Scripted {
    fn name(&self) -> String {
        "scripted(1)".into()
    }

    fn run(&self, source: &mut Source<'_>) -> Result<TestResult, Error> {
        source.next_draw()?;
        let p = self.tails.lock().unwrap().next().expect("an unexpected retest");
        let statistic = Statistic::from_tails("x", 0.0, Tails::from_ln_right(p.ln()));
        Ok(if self.exact { statistic.exact() } else { statistic }.into())
    }
}

/// The verdict on a scripted test, and the number of its retests.
fn judged(tails: &[f64], exact: bool) -> (Verdict, usize) {
    let report = Battery::new("b").with(scripted(tails, exact)).run(&mut good(1));
    (report.verdict(), report.tests()[0].retests().len())
}

#[test]
fn an_exact_tail_beyond_the_threshold_fails_at_once() {
    assert_eq!(judged(&[1e-12], true), (Verdict::Fail, 0));
}

#[test]
fn an_approximate_tail_needs_twice_the_digits() {
    assert_eq!(judged(&[1e-25], false), (Verdict::Fail, 0));
    assert_eq!(judged(&[1e-15, 0.5], false), (Verdict::Pass, 1));
    assert_eq!(judged(&[1e-15, 1e-15], false), (Verdict::Fail, 1));
}

#[test]
fn a_suspicion_is_followed_until_it_fails_or_clears() {
    assert_eq!(judged(&[0.2], true), (Verdict::Pass, 0));
    assert_eq!(judged(&[1e-3, 1e-3, 0.3], true), (Verdict::Pass, 2));
    assert_eq!(judged(&[1e-5, 1e-5, 1e-5], true), (Verdict::Fail, 2));
    // Evidence on the other side is none.
    assert_eq!(judged(&[1e-5, 1.0 - 1e-12], true), (Verdict::Pass, 1));
}

#[test]
fn a_grave_suspicion_without_fresh_data_is_inconclusive() {
    let verdict = |p| {
        Battery::new("b")
            .with(scripted(&[p], false))
            .run(&mut Source::from_bytes(&[0; 4]))
            .verdict()
    };
    assert_eq!([1e-4, 1e-15].map(verdict), [Verdict::Pass, Verdict::Inconclusive]);
}

#[test]
fn a_published_battery_takes_p_values_at_face_value() {
    let battery = Battery::from_table("b", Sharing::InTurn, Rule::Nominal, |_| Ok(()));
    let report = battery.with(scripted(&[1e-12], false)).run(&mut good(1));
    assert_eq!((report.verdict(), report.is_rate_nominal()), (Verdict::Fail, true));
}

#[test]
fn a_larger_sample_settles_a_faint_bias() {
    // Bit 9 is set 50.5% of the time: 5.1 standard deviations in the first sample.
    let mut source = tampered(|word, chance| word | (u64::from(chance < 0.01) << 9));
    let report = Battery::new("b").with(BitFrequency::new(1 << 18).unwrap()).run(&mut source);
    assert_eq!(report.verdict(), Verdict::Fail);
    assert!(!report.tests()[0].retests().is_empty() && report.bytes() >= 3 << 21);
}

#[test]
fn a_p_value_of_nan_is_an_error() {
    assert_eq!(judged(&[f64::NAN], true).0, Verdict::Inconclusive);
}

#[test]
fn an_empty_battery_passes_nothing() {
    assert_eq!(Battery::new("b").run(&mut good(1)).verdict(), Verdict::Inconclusive);
}

#[test]
fn known_failures_stay_in_the_report() {
    let run = |battery: Battery| battery.run(&mut Mt19937::new(1));
    let allowed = run(Battery::smoke().allow_failure("linear-complexity"));
    assert_eq!(allowed.verdict(), Verdict::Pass);
    assert!(allowed.to_string().contains("follows a linear recurrence of degree 19937"));
    let left_out = run(Battery::smoke().without("Linear-Complexity"));
    assert_eq!(left_out.verdict(), Verdict::Pass);
    assert_eq!(left_out.tests().iter().filter(|test| test.status() == Status::LeftOut).count(), 3);
    assert_eq!(run(Battery::smoke().allow_failure("matrix-rank")).verdict(), Verdict::Fail);
    assert_eq!(run(Battery::smoke().only("1")).bytes(), 4 << 20);
}

#[test]
fn a_name_that_matches_nothing_is_an_error() {
    for battery in [Battery::smoke().without("linear"), Battery::smoke().allow_failure("linear")] {
        let report = battery.run(&mut good(1));
        assert_eq!((report.verdict(), report.bytes()), (Verdict::Inconclusive, 0));
        let message = report.error().unwrap().to_string();
        assert!(message.contains("`linear`") && message.contains("linear-complexity"), "{message}");
    }
}

#[test]
fn short_input_says_how_much_is_needed() {
    let mut bytes = vec![0; 300_000];
    good(1).fill_bytes(&mut bytes);
    let report = Battery::smoke().run(&mut Source::from_reader(&bytes[..]));
    assert_eq!((report.verdict(), report.error()), (Verdict::Inconclusive, None));
    assert!(report.tests().iter().any(|test| test.status() == Status::Passed));
    let needs = report.tests()[0].error().unwrap().to_string();
    assert_eq!(needs, "not enough data: needs at least 4194304 bytes, and 300000 are there");
}

#[test]
fn tests_in_turn_leave_a_short_file_to_those_that_fit() {
    let battery = Battery::from_table("b", Sharing::InTurn, Rule::Nominal, |battery| {
        [600, 600, 400]
            .into_iter()
            .try_for_each(|n| Multinomial::new(4, 1, n).map(|test| battery.add(test)))
    });
    let mut source = Source::from_rng(good(1)).take(4000);
    let statuses: Vec<Status> =
        battery.run(&mut source).tests().iter().map(|test| test.status()).collect();
    assert_eq!(statuses, [Status::Passed, Status::Skipped, Status::Passed]);
}

#[test]
fn reports_are_equal_at_any_thread_count_and_vector_width() {
    let batteries = [Battery::smoke(), Battery::open_ended(16 << 20)];
    for (battery, flaw) in batteries.into_iter().zip([1 << 17, 0]) {
        let run =
            |threads| battery.clone().threads(threads).run(&mut tampered(|word, _| word | flaw));
        let report = same_at_every_level(|| run(1));
        assert_eq!(report, run(2));
        assert_eq!(report, run(5));
    }
}

#[test]
fn a_shared_stream_gives_each_test_what_it_gets_alone() {
    let battery = Battery::smoke();
    let report = battery.run(&mut good(3));
    for (test, shared) in battery.tests().zip(report.tests()) {
        assert_eq!(
            test.run(&mut Source::from_rng(good(3))).unwrap().statistics(),
            shared.statistics()
        );
    }
}

#[test]
fn seeded_runs_do_not_depend_on_threads_or_selection() {
    let run = |battery: Battery| battery.seed(5).run_seeded(rand_pcg::Pcg64::seed_from_u64);
    let report = run(Battery::smoke().threads(1));
    assert_eq!(report, run(Battery::smoke().threads(3)));
    assert_eq!(report.tests()[3], run(Battery::smoke().only("4")).tests()[3]);
}

#[test]
fn a_cancelled_run_keeps_what_it_has() {
    let stop = |progress: &super::Progress<'_>| match progress.bytes() {
        ..3_000_000 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    let report = Battery::smoke().on_progress(stop).run(&mut good(1));
    assert_eq!(
        (report.verdict(), report.error()),
        (Verdict::Inconclusive, Some(&Error::Cancelled))
    );
    assert!(report.tests().iter().any(|test| test.status() == Status::Passed));
}

#[test]
fn a_value_outside_its_declared_width_is_named() {
    let report = Battery::smoke().run(&mut Source::from_bits(31, || 1u32 << 31).unwrap());
    assert_eq!(report.verdict(), Verdict::Inconclusive);
    assert!(report.error().unwrap().to_string().contains("2147483648"));
}

#[test]
fn narrow_sources_are_not_failed_for_bits_they_never_claimed() {
    let battery = Battery::smoke();
    for bits in [1, 7, 24, 31, 53] {
        let mut rng = good(bits.into());
        battery
            .run(&mut Source::from_bits(bits, || rng.next_u64() >> (64 - bits)).unwrap())
            .assert_passed();
    }
    for modulus in [6, 1_000_000, (1 << 31) - 1] {
        let mut rng = good(modulus);
        battery
            .run(&mut Source::from_modulus(modulus, || rng.next_u64() % modulus).unwrap())
            .assert_passed();
    }
}

struct Panicking;

impl Tally for Panicking {
    fn feed(&mut self, _: BitSlice<'_>) {
        panic!("a user's tally broke");
    }

    fn result(&self) -> Result<TestResult, Error> {
        Ok(Statistic::new("z", 0.0, &Normal::STANDARD).into())
    }
}

impl StatTest for Panicking {
    fn name(&self) -> String {
        "panicking".into()
    }

    fn run(&self, _: &mut Source<'_>) -> Result<TestResult, Error> {
        self.result()
    }

    fn incremental(&self) -> Option<Incremental> {
        Some(Incremental::new(View::ALL, 1 << 40, Panicking))
    }
}

#[test]
#[should_panic = "a user's tally broke"]
fn a_panic_on_any_thread_ends_the_run() {
    let bytes = Frequency::new(View::new(8, 0..8).unwrap(), 1 << 37).unwrap();
    let _ = Battery::new("b").with(Panicking).with(bytes).threads(3).run(&mut good(1));
}

#[test]
fn an_open_ended_run_stops_at_the_first_sure_failure() {
    let mut count = 0;
    let mut source = tampered(|word, _| {
        count += 8;
        if count > 3 << 20 { 0 } else { word }
    });
    let report = Battery::open_ended(1 << 40).run(&mut source);
    assert_eq!((report.verdict(), report.bytes()), (Verdict::Fail, 4 << 20));
    let looks: Vec<_> = report.looks().iter().map(|look| (look.bytes(), look.verdict())).collect();
    let expected =
        (10..=22).map(|log| (1 << log, if log < 22 { Verdict::Pass } else { Verdict::Fail }));
    assert_eq!(looks, expected.collect::<Vec<_>>());
}

#[test]
fn an_open_ended_run_follows_a_suspicion_past_the_test_s_own_sample() {
    // A hash that is not one-to-one repeats twice as often as it should.
    let mut count = 0u32;
    let mut source = Source::from_fn(|| {
        count += 1;
        let half = |x: u32| (crate::kernel::mix::mix(x.into()) >> 32) as u32;
        half(half(count))
    });
    let report = Battery::open_ended(1 << 30).only("collision").run(&mut source);
    assert_eq!(report.verdict(), Verdict::Fail);
    assert!(report.bytes() <= 128 << 20, "{report}");
}

#[test]
fn an_open_ended_run_hastens_a_suspect() {
    // The count of bit 0 is 5.5 standard deviations off in one MiB, and 11 in four.
    let mut index = 0u64;
    let mut source = tampered(|word, _| {
        index += 1;
        word & !1 | u64::from(index.is_multiple_of(2) || index % 132 == 1)
    });
    let report = Battery::open_ended(1 << 30).only("bit-frequency").run(&mut source);
    // At its share of a sixteenth it would fail at 64 MiB.
    assert_eq!((report.verdict(), report.bytes()), (Verdict::Fail, 16 << 20), "{report}");
}

#[test]
fn a_memory_budget_leaves_out_the_largest_tests() {
    let run = |battery: Battery| battery.run(&mut Source::from_fn(|| 0u64));
    assert!(run(Battery::deep()).notes().is_empty());
    let note = &run(Battery::deep().memory_budget(300 << 20)).notes[0];
    assert!(note.ends_with("tests were left out, to stay within 300 MiB"), "{note}");
}

#[test]
fn no_budget_is_so_small_that_the_mersenne_twister_passes() {
    for battery in [Battery::smoke(), Battery::open_ended(16 << 20)] {
        let report = battery.memory_budget(1).run(&mut crate::generators::Mt19937::new(1));
        assert_eq!(report.verdict(), Verdict::Fail);
    }
}

#[test]
fn an_open_ended_run_judges_what_is_there() {
    let run = |max_bytes, bytes| {
        let report = Battery::open_ended(max_bytes).run(&mut Source::from_rng(good(1)).take(bytes));
        (report.verdict(), report.bytes())
    };
    assert_eq!(run(1 << 40, 3_000_001), (Verdict::Pass, 3_000_001));
    assert_eq!(run(100_000, 1 << 40), (Verdict::Pass, 100_000));
    assert_eq!(run(1 << 40, 3), (Verdict::Inconclusive, 3));
    assert_eq!(run(1 << 40, 0), (Verdict::Inconclusive, 0));
}
