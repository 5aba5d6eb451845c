//! `rngauge run --law`.

use super::rngauge;
use rand::SeedableRng;
use rand_distr::{Distribution, Normal, Poisson};

fn sample(law: impl Distribution<f64>, count: usize) -> Vec<f64> {
    law.sample_iter(rand_pcg::Pcg64::seed_from_u64(1)).take(count).collect()
}

fn lines(values: &[f64], line: fn(f64) -> String) -> Vec<u8> {
    values.iter().flat_map(|&x| (line(x) + "\n").into_bytes()).collect()
}

#[track_caller]
fn assert_run(arguments: &str, input: &[u8], status: i32, words: &str) {
    let outcome = rngauge(&format!("run {arguments}"), input);
    let all = format!("{}{}", outcome.text(), outcome.stderr);
    assert!(outcome.status == status && all.contains(words), "{arguments}: {all}");
}

#[test]
fn values_pass_their_own_law_only() {
    let normal = sample(Normal::new(5.0, 2.0).unwrap(), 5000);
    let binary: Vec<u8> = normal.iter().flat_map(|x| x.to_le_bytes()).collect();
    let table = [b"group,height\n".to_vec(), lines(&normal, |x| format!("a,{x:.3}"))].concat();
    let text = lines(&normal, |x| x.to_string());
    for (flags, input) in [("-", text), ("--format f64", binary), ("--column height", table)] {
        let heading = "normal(mean=5, sd=2) on 5000 values of standard input";
        assert_run(&format!("{flags} --law normal(5,2)"), &input, 0, heading);
        assert_run(&format!("{flags} --law normal(5,4)"), &input, 1, "FAIL");
        assert_run(&format!("{flags} --law poisson(5)"), &input, 1, "not a whole number");
    }
    let counts = lines(&sample(Poisson::new(3.5).unwrap(), 5000), |x| x.to_string());
    assert_run("--law poisson(3.5) --max-values 1000", &counts, 0, "on 1000 values");
    assert_run("--law poisson(3.5) --false-alarm-rate 0.001", &counts, 0, "1e-3");
    assert_run("--law poisson(4)", &counts, 1, "FAIL");
}

#[test]
fn an_allowance_excuses_what_it_names_and_no_more() {
    let text = |values: &[f64]| lines(values, |x| x.to_string());
    // A shift of 0.2 moves the probability of an interval by 0.08 at most, and one of 1 by 0.38.
    let mut values = sample(Normal::new(0.2, 1.0).unwrap(), 20_000);
    assert_run("--law normal(0,1)", &text(&values), 1, "FAIL");
    assert_run("--law normal(0,1) --tolerance 0.1", &text(&values), 0, "PASS");
    assert_run("--law normal(1.2,1) --tolerance 0.1", &text(&values), 1, "FAIL");
    assert_run("--law normal(0.2,1) --allow-failure nonesuch", &text(&values), 2, "`nonesuch`");

    values.sort_by(f64::total_cmp);
    let (sorted, allowed) = (text(&values), "--allow-failure independence");
    assert_run("--law normal(0.2,1) --tolerance 0.1", &sorted, 1, "FAIL");
    assert_run(&format!("--law normal(0.2,1) {allowed}"), &sorted, 0, "as allowed");
    assert_run(&format!("--law normal(0,1) {allowed}"), &sorted, 1, "FAIL");
    assert_run("--law normal(0.2,1) --tolerance -0.1", &sorted, 2, "from 0 to below 1");
    assert_run("--tolerance 0.1", &[], 2, "--law");
}

#[test]
fn values_that_the_memory_cannot_hold_are_refused() {
    let counts = lines(&sample(Poisson::new(3.5).unwrap(), 5000), |x| x.to_string());
    let refusal = rngauge("run --law poisson(3.5) --memory 16KiB", &counts);
    assert_eq!(refusal.status, 2);
    let advice = refusal.stderr.split('`').nth(1).unwrap();
    assert_run(&format!("--law poisson(3.5) --memory 16KiB {advice}"), &counts, 0, "PASS");
    assert_run("--law poisson(3.5) --memory 16KiB --max-values 4000", &counts, 2, advice);
    assert_run("--law poisson(3.5) --memory 1MiB", &counts, 0, "on 5000 values");
}

#[test]
fn the_page_has_the_quantile_plot() {
    let directory = tempfile::tempdir().unwrap();
    let [file, page] = ["values.txt", "page.html"].map(|name| directory.path().join(name));
    let values = sample(Poisson::new(3.5).unwrap(), 500);
    std::fs::write(&file, lines(&values, |x| x.to_string())).unwrap();
    for (law, status) in [("poisson(3.5)", 0), ("exponential(1)", 1)] {
        let arguments = format!("{} --law {law} --html {}", file.display(), page.display());
        assert_run(&arguments, &[], status, "values.txt");
        assert!(std::fs::read_to_string(&page).unwrap().contains("quantile of the law"));
    }
}

#[cfg(unix)]
#[test]
fn a_program_can_be_the_sampler() {
    assert_run("--exec yes\t1 --law exponential(1) --max-values 5000", &[], 1, "`yes");
    assert_run("--exec false --law exponential(1)", &[], 3, "exit status 1");
}

#[test]
fn bad_usage_names_the_cause() {
    let numbers = "1\n".repeat(300_000);
    for (arguments, input, cause) in [
        ("--law gauss(0,1)", "", "log-normal"),
        ("--law normal(5)", "", "sd is missing"),
        ("--law normal(0,1) --battery smoke", "", "--battery"),
        ("--law normal(0,1) --generator sfc64", "", "--generator"),
        ("--law normal(0,1) --bits 31", "1", "--bits"),
        ("--law normal(0,1) no-such-file", "", "no-such-file"),
        ("--law normal(0,1)", "0.1\n0.2\n", "at least 20"),
        ("--law dirac(1)", &(numbers.repeat(2) + "oops\n1\n"), "oops"),
        ("--max-values 100", "", "--law"),
    ] {
        assert_run(arguments, input.as_bytes(), 2, cause);
    }
}

#[test]
fn list_gives_the_parameters() {
    assert!(rngauge("list", &[]).text().contains("gamma(shape, rate)"));
    assert_eq!(rngauge("list --json", &[]).json()["laws"][0]["name"], "beta(a, b)");
}
