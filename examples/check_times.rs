//! Times each check at its default budget, on sound code over xoshiro256++.
//!
//! `cargo run --release --example check_times [NAME]`, and without `--release` for a debug build.

mod every_check;

use every_check::CHECKS;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Fast;
use std::time::Instant;

fn main() {
    let wanted = std::env::args().nth(1).unwrap_or_default();
    for (name, check) in CHECKS.iter().filter(|(name, _)| name.starts_with(&wanted)) {
        let start = Instant::now();
        let verdict = check(&mut Fast::seed_from_u64(1)).verdict();
        println!("{name:27} {verdict} {:.3} s", start.elapsed().as_secs_f64());
    }
}
