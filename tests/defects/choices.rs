use crate::{assert_caught, assert_led, assert_refused, draws, good, hash, named_budget, small};
use rand::distr::weighted::WeightedIndex;
use rand::distr::{Alphanumeric, SampleString};
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom, index};
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::weighted::{WeightedAliasIndex, WeightedTreeIndex};
use rngauge::check;

const LETTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

#[test]
fn probabilities() {
    let mut rng = good();
    for p in [0.306, 0.294] {
        assert_led(
            check::probability(0.3, || rng.random_bool(p)),
            &["too often or too seldom", "true: "],
        );
    }
    for p in [0.0, 1e-12, 1e-4, 0.3, 0.5, 0.999, 1.0] {
        check::probability(p, || rng.random_bool(p)).assert_passed();
    }
    small().probability(2.0 / 3.0, || rng.random_ratio(2, 3)).assert_passed();
    assert_led(check::probability(1.0, || rng.random_bool(0.99999)), &["is false"]);
    let (mut last, mut calls) = (false, 0..);
    let sticky = || {
        last = if rng.random_bool(0.1) { last } else { rng.random_bool(0.3) };
        last
    };
    assert_led(small().probability(0.3, sticky), &["again at lag 1"]);
    assert_led(
        check::probability(0.001, || calls.next().unwrap() % 1000 == 0),
        &["1000 places earlier"],
    );
    assert_refused(check::probability(f64::NAN, || true), "from 0 to 1");
}

/// jax-ml/jax#28017
#[test]
fn a_rare_event_that_a_coarse_uniform_decides() {
    // Of 2¹⁶ draws, one is true. The model with 23 bits takes a second, and is ignored by default.
    let mut rng = good();
    assert_led(
        check::probability(1e-10, || f64::from(rng.next_u32() >> 16) / 65536.0 < 1e-10),
        &["true: "],
    );
    let report = check::probability(1e-10, || false);
    assert_eq!(named_budget(&report), 1 << 29);
}

#[test]
#[ignore = "takes seconds"]
fn rare_events_show_at_the_budget_that_the_note_names() {
    let mut rng = good();
    for (p, bits) in [(1e-10, 23), (1e-10, 24), (1e-12, 24), (1e-8, 23)] {
        let mut coarse = || f64::from(rng.next_u32() >> (32 - bits)) / f64::from(1 << bits) < p;
        let options = draws(named_budget(&check::probability(p, &mut coarse)));
        assert_led(options.probability(p, coarse), &["true: "]);
        options.probability(p, || rng.random_bool(p)).assert_passed();
    }
}

#[test]
fn weights() {
    let mut rng = good();
    let weights = [5.0, 0.0, 1.0, 1e-30, 2.5];
    let (index, items) = (WeightedIndex::new(weights).unwrap(), [0, 1, 2, 3, 4]);
    let report = small().weighted(&weights, || rng.sample(&index));
    report.assert_passed();
    assert!(report.to_string().contains("item 3 has probability 1.20e-31, too rare"), "{report}");
    let alias = WeightedAliasIndex::new(weights.to_vec()).unwrap();
    small().weighted(&weights, || rng.sample(&alias)).assert_passed();
    let tree = WeightedTreeIndex::new(weights).unwrap();
    small().weighted(&weights, || rng.sample(&tree)).assert_passed();
    small()
        .weighted(&weights, || *items.choose_weighted(&mut rng, |&i| weights[i]).unwrap())
        .assert_passed();
    small().weighted(&[0.0, 2.0], || 1).assert_passed();

    let mut rarely = |item| {
        small().weighted(&weights, || if rng.random_bool(1e-4) { item } else { rng.sample(&index) })
    };
    assert_led(rarely(1), &["is item 1, which has weight 0"]);
    assert_led(rarely(3), &["item 3: "]);
    assert_led(rarely(5), &["outside 0..5"]);
    let mut turns = [0, 1, 0, 2].into_iter().cycle();
    assert_caught(small().weighted(&[2.0, 1.0, 1.0], || turns.next().unwrap()), &["depends on"]);
    for (bad, reason) in
        [(&[][..], "from 1"), (&[1.0, -1.0], "item 1 has -1.0"), (&[0.0], "all are 0")]
    {
        assert_refused(check::weighted(bad, || 0), reason);
    }
}

#[test]
fn a_fault_among_many_items_shows_in_their_groups() {
    let weights: Vec<f64> = (0..200_000).map(|item| 1.0 + (hash(item) % 1000) as f64).collect();
    let (index, mut rng) = (WeightedIndex::new(&weights).unwrap(), good());
    small().weighted(&weights, || rng.sample(&index)).assert_passed();
    assert_led(
        small().weighted(&weights, || rng.sample(&index).max(1) - 1),
        &["items with probabilities"],
    );
}

/// apache/spark#16129
#[test]
fn a_reservoir_that_is_off_by_one() {
    let mut rng = good();
    for (n, k, budget) in [(2, 1, 1000), (10, 3, 1 << 12), (200, 20, 1 << 15)] {
        let mut reservoir = |short: usize| {
            draws(budget).subset(n, k, || {
                let mut kept: Vec<usize> = (0..k).collect();
                for item in k..n {
                    kept.get_mut(rng.random_range(0..item + 1 - short))
                        .into_iter()
                        .for_each(|slot| *slot = item);
                }
                kept
            })
        };
        assert_led(reservoir(1), &["more often than others", "item"]);
        reservoir(0).assert_passed();
    }
}

#[test]
fn subsets() {
    let (mut rng, few) = (good(), draws(1 << 13));
    let mut items: Vec<usize> = (0..40).collect();
    few.subset(40, 7, || (0..40).sample(&mut rng, 7)).assert_passed();
    few.subset(40, 39, || items.sample(&mut rng, 39).copied().collect()).assert_passed();
    few.subset(40, 7, || items.clone().partial_shuffle(&mut rng, 7).0.to_vec()).assert_passed();
    few.subset(1_000_000, 3, || index::sample_array::<_, 3>(&mut rng, 1_000_000).unwrap().to_vec())
        .assert_passed();

    for (n, k, step) in [(12, 3, 1), (12, 3, 4), (100_000, 10, 1), (100_000, 10, 10_000)] {
        let at_even_steps = || {
            let start = rng.random_range(0..n);
            (0..k).map(|member| (start + member * step) % n).collect()
        };
        let beyond_repeats = few.clone().allow_failure("independence");
        assert_caught(beyond_repeats.subset(n, k, at_even_steps), &["together"]);
    }
    let drifting = || {
        items.swap(rng.random_range(0..7), rng.random_range(7..40));
        items[..7].to_vec()
    };
    assert_caught(few.subset(40, 7, drifting), &[]);
    let mut hands = (0..).flat_map(|_| {
        let deck = index::sample(&mut rng, 4000, 200).into_vec();
        [deck[..100].to_vec(), deck[100..].to_vec()]
    });
    assert_led(few.subset(4000, 100, || hands.next().unwrap()), &["the one before it"]);
    assert_led(few.subset(99, 3, || (0..3).map(|_| rng.random_range(0..99)).collect()), &["twice"]);
    assert_led(few.subset(9, 3, || vec![0, 1]), &["has 2 items, not 3"]);
    assert_refused(check::subset(3, 4, Vec::new), "invalid k");
}

/// rust-random/rand#1476
#[test]
fn weighted_keys_that_underflow() {
    let (mut rng, few) = (good(), draws(1 << 12));
    let many: Vec<f64> = (0..300).map(|item| 1e-4 * 0.9f64.powi(item)).collect();
    for (weights, k) in [(&[4e-5, 4e-9, 2e-8][..], 2), (&[1e-4, 2e-4, 3e-4, 1e-4], 1), (&many, 20)]
    {
        let mut largest = |key: fn(f64, f64) -> f64| {
            few.weighted_subset(weights, k, || {
                let keys: Vec<f64> =
                    weights.iter().map(|&weight| key(rng.random(), weight)).collect();
                let mut items: Vec<usize> = (0..keys.len()).collect();
                items.select_nth_unstable_by(k - 1, |&a, &b| {
                    keys[b].total_cmp(&keys[a]).then(b.cmp(&a))
                });
                items[..k].to_vec()
            })
        };
        assert_led(largest(|u, weight| u.powf(1.0 / weight)), &["item", "exact draws"]);
        largest(|u, weight| u.ln() / weight).assert_passed();
    }
}

#[test]
fn weighted_subsets() {
    let (mut rng, weights) = (good(), [8.0, 0.0, 4.0, 1e-25, 2.0, 1.0]);
    let (index, few) = (WeightedIndex::new(weights).unwrap(), draws(1 << 14));
    // Drawing again until both differ is not drawing the second from the rest.
    let redrawn = || loop {
        let two = vec![rng.sample(&index), rng.sample(&index)];
        if two[0] != two[1] {
            break two;
        }
    };
    assert_led(few.weighted_subset(&weights, 2, redrawn), &["successive draws"]);
    let stray = || match rng.random_bool(3e-4) {
        true => vec![0, 3],
        false => index::sample_weighted(&mut rng, 6, |item| weights[item], 2).unwrap().into_vec(),
    };
    assert_led(few.weighted_subset(&weights, 2, stray), &["item 3: "]);
    assert_refused(few.weighted_subset(&weights, 6, Vec::new), "positive weights, 5");
}

/// grafana/grafana#64481
#[test]
fn characters_that_are_bytes_modulo_the_alphabet() {
    let mut rng = good();
    for (size, len, clue) in [(62, 32, "'A' to 'H'"), (10, 6, "'G' to 'J'"), (36, 1, "'A' to 'D'")]
    {
        let alphabet = &LETTERS[..size];
        let mut letter = || alphabet.as_bytes()[rng.random::<u8>() as usize % size] as char;
        assert_led(
            check::text(alphabet, || (0..len).map(|_| letter()).collect()),
            &["modulo bias", clue],
        );
    }
    check::text(LETTERS, || Alphanumeric.sample_string(&mut rng, 32)).assert_passed();
}

#[test]
fn tokens() {
    let (mut rng, few, hex) = (good(), draws(1 << 12), "0123456789abcdef");
    let mut shown = |show: fn(u64) -> String| few.text(hex, || show(rng.random()));
    shown(|x| format!("{x:016x}")[..x as usize % 8].into()).assert_passed();
    assert_caught(shown(|x| format!("{x:x}")), &["'0' at position 0"]);
    assert_caught(shown(|x| format!("{:016x}", x >> 2 << 2)), &["at position 15"]);
    assert_caught(shown(|x| format!("{0:08x}{0:08x}", x >> 32)), &["the one 8 before it"]);
    assert_led(shown(|x| format!("{x:016X}")), &["not in the alphabet"]);
    assert_led(check::text(hex, String::new), &["are empty"]);
    crate::assert_doubted(few.text(hex, String::new), "are empty");
    let seeded = || {
        Alphanumeric.sample_string(&mut rand_pcg::Pcg32::seed_from_u64(rng.next_u64() >> 43), 20)
    };
    assert_led(few.text(LETTERS, seeded), &["small seed"]);
    assert_refused(check::text("abca", String::new), "'a' twice");
}
