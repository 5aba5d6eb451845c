//! The speed of the batteries, and of each of their tests, on one thread.
//!
//! `cargo bench -- smoke` runs those whose name has that word. The generator's time is included;
//! `generator` measures it alone. `RNGAUGE_SIMD=avx2` times them as on a processor without AVX-512.
#![allow(missing_docs)]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rngauge::{Battery, Source};
use std::hint::black_box;
use std::time::Duration;

fn generator(criterion: &mut Criterion) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut words = vec![0; 1 << 15];
    let mut group = criterion.benchmark_group("generator");
    group.throughput(Throughput::Bytes(8 << 15)).bench_function("xoshiro256++", |bencher| {
        bencher.iter(|| black_box(&mut words).fill_with(|| rng.next_u64()));
    });
}

fn batteries(criterion: &mut Criterion) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let named = ["smoke", "quick", "textbook", "diehard", "nist", "small-crush", "rabbit"];
    let named = named.map(|name| Battery::named(name).unwrap());
    let mut group = criterion.benchmark_group("battery");
    for battery in named.into_iter().chain([Battery::open_ended(1 << 30)]) {
        let battery = battery.threads(1);
        group.bench_function(battery.name(), |bencher| bencher.iter(|| battery.run(&mut rng)));
    }
}

fn tests(criterion: &mut Criterion) {
    let mut source = Source::from_rng(Xoshiro256PlusPlus::seed_from_u64(1));
    for battery in [Battery::smoke(), Battery::quick(), Battery::small_crush()] {
        let mut group = criterion.benchmark_group(format!("test of {}", battery.name()));
        for test in battery.tests() {
            group.bench_function(test.name(), |bencher| bencher.iter(|| test.run(&mut source)));
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = generator, batteries, tests
}
criterion_main!(benches);
