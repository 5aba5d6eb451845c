//! Prints the reports of the short batteries and of every check, for comparison between processors.
//!
//! `.ci/aarch64` runs it on two.

mod every_check;

use every_check::CHECKS;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus as Fast;
use rngauge::generators::{Minstd, Mt19937};
use rngauge::{Battery, Source};

fn main() {
    for battery in [Battery::smoke(), Battery::textbook(), Battery::quick()] {
        let sound = Source::from_rng(Fast::seed_from_u64(1));
        for mut source in
            [sound, Source::from_rng(Mt19937::new(1)), Minstd::seed_from_u64(1).into()]
        {
            println!("{}", battery.run(&mut source).to_json());
        }
    }
    for (_, check) in CHECKS {
        println!("{}", check(&mut Fast::seed_from_u64(1)).to_json());
    }
}
