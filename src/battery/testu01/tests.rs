//! The five batteries against TestU01 itself.

use super::{Call, Test, USUAL_BITS};
use crate::battery::{Battery, big_crush};
use crate::empirical::examples::{sticky, twister};
use crate::generators::Mt19937;
use crate::report::{Status, Verdict};
use crate::source::Source;
use crate::stat_test::Statistic;
use crate::testing::{assert_close, assert_like_testu01, good};

/// The p-value as TestU01 prints it. That of a count is the complement of its left tail if that
/// is the smaller, and that of a single large-sample A² is its left tail.
fn printed(statistic: &Statistic) -> f64 {
    let (left, right) = (statistic.tails().left(), statistic.tails().right());
    match statistic.name() {
        "BirthdaySpacings" | "Collision" if left < right => 1.0 - left,
        "MaxOft AD" => left,
        _ => right,
    }
}

#[test]
fn small_crush_equals_testu01() {
    // TestU01 1.2.3 on MT19937 with seed 5489.
    let expected = [
        ("BirthdaySpacings", 0.533622),
        ("Collision", 0.862118),
        ("Gap", 0.381272),
        ("SimpPoker", 0.061663),
        ("CouponCollector", 0.640668),
        ("MaxOft", 0.652661),
        ("MaxOft AD", 0.439588),
        ("WeightDistrib", 0.547697),
        ("MatrixRank", 0.619120),
        ("HammingIndep", 0.042470),
        ("RandomWalk1 H", 0.776268),
        ("RandomWalk1 M", 0.879527),
        ("RandomWalk1 J", 0.057746),
        ("RandomWalk1 R", 0.093061),
        ("RandomWalk1 C", 0.452945),
    ];
    let report = Battery::small_crush().run(&mut Mt19937::new(5489));
    let statistics: Vec<_> = report.tests().iter().flat_map(|test| test.statistics()).collect();
    assert_eq!((statistics.len(), report.bytes() / 4), (expected.len(), 226_648_852));
    for (statistic, (name, p_value)) in statistics.into_iter().zip(expected) {
        assert_eq!(statistic.name(), name);
        assert!((printed(statistic) - p_value).abs() < 1e-3, "{statistic}");
    }
    assert_eq!(report.tests()[3].name(), "SimpPoker(N=1, n=400000, r=24, d=64, k=64)");
}

#[track_caller]
fn assert_row(row: Call, p_value: f64, words: u64) {
    let battery = Battery::from_calls("reduced", &[row]);
    assert_like_testu01(battery.tests().next().unwrap(), &[p_value], words);
}

#[test]
fn rows_of_big_crush_equal_testu01_at_a_reduced_size() {
    // The number of the test, N and n; then TestU01's p-value and words.
    let cases = [
        (27, 1, 10_000, 0.842726, 80_000),
        (33, 1, 10_000, 0.075580, 217_819),
        (35, 1, 10_000, 0.417394, 325_725),
        (41, 1, 10_000, 0.819037, 50_000),
        (51, 5, 1_000, 0.526812, 80_000),
        (67, 3, 500, 0.865674, 270_000),
        (73, 3, 10_000, 0.183605, 60_000),
        (91, 2, 2_000_000, 0.746301, 1_333_336),
        (96, 3, 10_000, 0.555985, 600_000),
    ];
    for (number, count, n, p_value, words) in cases {
        assert_row(Call { times: count, n, ..big_crush::TABLE[number - 1] }, p_value, words);
    }
}

#[test]
fn few_matrices_with_bits_to_spare_in_each_row_equal_testu01() {
    assert_row(Test::MatrixRank { s: 15, l: 100 }.n(80).r(15), 0.833022, 56_000);
}

#[test]
fn the_batteries_have_all_their_tests() {
    assert_eq!((Battery::crush().tests().len(), Battery::big_crush().tests().len()), (96, 106));
}

#[test]
fn a_gap_that_never_closes_fails() {
    let report = Battery::small_crush().only("Gap").run(&mut Source::from_fn(|| u32::MAX));
    assert_eq!(report.verdict(), Verdict::Fail);
}

/// Stands for the p-value of a corrected law.
const CORRECTED: f64 = -1.0;

/// Compares with TestU01 1.2.3 on MT19937 with seed 5489.
fn assert_equals_testu01(battery: Battery, words: u64, expected: &[f64]) {
    let report = battery.run(&mut twister());
    report.assert_passed();
    let statistics: Vec<_> = report.tests().iter().flat_map(|test| test.statistics()).collect();
    assert_eq!((statistics.len(), report.bytes() / 4), (expected.len(), words));
    for (statistic, &p) in statistics.into_iter().zip(expected) {
        let found = match statistic.name().starts_with("ClosePairsBitMatch") {
            true => 1.0 - statistic.tails().left(),
            false => statistic.p_value(),
        };
        assert!(p == CORRECTED || (found - p).abs() < 1e-3, "{statistic}: {p}");
    }
}

#[test]
fn rabbit_equals_testu01() {
    let expected = [
        CORRECTED, 0.393469, 0.393468, 0.581157, 0.866400, 0.949863, CORRECTED, CORRECTED,
        CORRECTED, 0.279738, 0.930236, 0.671703, 0.114511, 0.371324, 0.579742, 0.287437, 0.028157,
        0.291869, 0.259477, 0.973135, CORRECTED, CORRECTED, 0.660450, 0.136549, 0.957795, 0.280189,
        0.596856, 0.308815, 0.499316, 0.229143, 0.198348, 0.208496, 0.343444, 0.923776, 0.000235,
        0.105236, 0.426887, 0.138671, 0.264313,
    ];
    assert_equals_testu01(Battery::rabbit(USUAL_BITS), 23_938_729, &expected);
}

#[test]
fn alphabit_equals_testu01() {
    let expected = [
        0.451729, 0.017016, 0.668229, 0.727553, 0.787663, 0.997030, 0.212868, 0.401602, 0.252219,
        0.041903, 0.945491, 0.140200, 0.146836, 0.723127, 0.876035, 0.664385, 0.478722,
    ];
    assert_equals_testu01(Battery::alphabit(USUAL_BITS), 9_437_178, &expected);
}

#[test]
fn both_equal_testu01_on_few_words_and_an_odd_number() {
    let expected = [
        CORRECTED, 0.002073, 0.835867, 0.653737, 0.777707, 0.870291, CORRECTED, CORRECTED,
        CORRECTED, 0.519495, 0.617607, 0.933272, 0.942732, 0.343994, 0.014881, 0.805557, 0.730874,
        CORRECTED, CORRECTED, 0.546714, 0.451566, 0.989358, 0.527802, 0.698529,
    ];
    assert_equals_testu01(Battery::rabbit(1149), 607, &expected);
    let expected = [
        CORRECTED, 0.670094, 0.066707, 0.998356, 0.803324, 0.383840, CORRECTED, CORRECTED,
        CORRECTED, 0.642960, 0.137869, 0.292933, 0.174235, 0.837663, 0.949159, 0.270219, 0.655327,
        0.133416, 0.641377, 0.620891, CORRECTED, CORRECTED, 0.041322, 0.664170, 0.156002, 0.357698,
        0.536132, 0.443999, 0.815694, 0.538492, 0.840676, 0.727671,
    ];
    assert_equals_testu01(Battery::rabbit(48_883), 31_008, &expected);
    let expected = [0.559678, 0.164313, 0.895464, 0.476844, 0.756883];
    assert_equals_testu01(Battery::alphabit(1149), 174, &expected);
    let expected = [
        0.006681, 0.882151, 0.262143, 0.411829, 0.080475, 0.423939, 0.630373, 0.750871, 0.628132,
        0.650269, 0.131377, 0.128830, 0.908920, 0.573239, 0.432052, 0.343205, 0.163634,
    ];
    assert_equals_testu01(Battery::alphabit(65_056), 18_291, &expected);
}

#[test]
fn large_samples_are_divided_as_testu01_prints() {
    let (rabbit, alphabit): (fn(_) -> _, fn(_) -> _) = (Battery::rabbit, Battery::alphabit);
    let cases = [
        (rabbit, 130_000_033, 2, "ClosePairsBitMatch(N=2, n=1015625, t=2)"),
        (rabbit, 1_000_000_000, 1, "MultinomialBitsOver(N=30, n=9900960, L=38)"),
        (rabbit, 1_000_000_000, 18, "AutoCor(N=2, n=499999937, d=1)"),
        (rabbit, 1 << 30, 3, "ClosePairsBitMatch(N=9, n=932067, t=4)"),
        (rabbit, 5_000_000_033, 8, "Fourier3(N=300000, k=14)"),
        (rabbit, 5_000_000_033, 20, "Run of bits(N=2, n=500000003)"),
        (rabbit, 130_000_000_000, 4, "AppearanceSpacings(Q=1354166666, K=1354166666, L=15)"),
        (rabbit, 130_000_000_000, 10, "PeriodsInStrings(N=5, n=800000000)"),
        (rabbit, 130_000_000_000, 17, "HammingIndep(n=92329545, L=64)"),
        (alphabit, 1_000_000_000, 1, "MultinomialBitsOver(n=1000000000, L=2)"),
        (alphabit, 1 << 30, 4, "MultinomialBitsOver(N=2, n=536870912, L=16)"),
        (alphabit, 65_000_000_000, 7, "HammingCorr(N=3, n=677083332, L=32)"),
    ];
    for (build, bits, number, name) in cases {
        assert_eq!(build(bits).tests().nth(number - 1).unwrap().name(), name);
    }
}

#[test]
fn a_law_that_is_too_rough_is_shown_and_cannot_fail() {
    // On 8 blocks, the normal law would give these ones a tail far below any threshold.
    let report = Battery::rabbit(1024).run(&mut Source::from_fn(|| u32::MAX));
    let test = &report.tests()[13];
    assert_eq!((test.name(), test.status()), ("HammingCorr(n=8, L=128)", Status::NotApplicable));
    assert_close(test.statistics()[0].p_value(), 1e-7, 1e-9);
    assert_eq!(report.verdict(), Verdict::Fail);
}

#[test]
fn a_recording_of_any_size_is_enough_for_itself() {
    for bits in [512, 1149, 2000, 20_000, 100_008, 1 << 20] {
        for battery in [Battery::rabbit(bits), Battery::alphabit(bits)] {
            battery
                .on_same_data()
                .run(&mut Source::from_rng(good(1)).take(bits / 8))
                .assert_passed();
        }
    }
}

#[test]
fn bad_bits_fail() {
    for battery in [Battery::rabbit(1 << 18), Battery::alphabit(1 << 18)] {
        assert_eq!(battery.run(&mut sticky()).verdict(), Verdict::Fail);
        assert_eq!(battery.run(&mut Source::from_fn(|| 0u32)).verdict(), Verdict::Fail);
    }
}

#[test]
fn sizes_are_checked() {
    assert!(
        Battery::rabbit(511).plan.error.is_some()
            && Battery::alphabit(u64::MAX).plan.error.is_some()
    );
    assert!(Battery::rabbit(1 << 40).plan.error.is_none());
}
