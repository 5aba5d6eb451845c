//! What the plots show, read from their marks and captions.

use super::*;
use crate::StatTest;
use crate::empirical::SerialCorrelation;
use crate::generators::Randu;
use crate::source::{Alphabet, Format, Legend, Source};
use crate::testing::{good, properties, random_words};
use proptest::prelude::*;
use rand::RngExt;

fn units(mut source: Source<'_>, count: usize) -> Vec<f64> {
    let mut units = vec![0.0; count];
    source.fill_units(&mut units).unwrap();
    units
}

fn dots(plot: &Plot) -> &[Point] {
    let Some(Mark::Dots(_, points, _)) = plot.marks.last() else { panic!("no dots") };
    points
}

fn uniform(x: f64) -> f64 {
    x.clamp(0.0, 1.0)
}

#[test]
fn randu_is_seen_along_its_fifteen_planes() {
    let plot = triples(&units(Randu::new(1).into_source(), 4000)).unwrap();
    assert!(plot.caption().contains("15 planes, across the direction (9, -6, 1)"));
    // Edge on, the planes are lines 1/√118 apart, whose normal is found from the cube's edges.
    let edge = |index: usize| match &plot.marks[index] {
        Mark::Line(_, ends) => (ends[1].0 - ends[0].0, ends[1].1 - ends[0].1),
        _ => panic!("no edge"),
    };
    let normal = [9.0, -6.0, 1.0]
        .iter()
        .zip(0..)
        .fold((0.0, 0.0), |(x, y), (n, axis)| (x + n * edge(axis).0, y + n * edge(axis).1));
    let level = |point: &Point| normal.0 * point.0 + normal.1 * point.1;
    assert!(dots(&plot).iter().map(level).all(|level| (level - level.round()).abs() < 1e-6));
    assert!(triples(&units(Source::from_rng(good(0)), 4000)).unwrap().caption().contains("fill"));
}

#[test]
fn the_marks_are_the_textbook_quantities() {
    // Miller's table gives 0.40925 for ten values.
    let tenths: Vec<f64> = (1..=10).map(|i| f64::from(i) / 10.0).collect();
    let caption = cdf(&tenths, uniform).unwrap().caption;
    assert!(caption.contains("at most 0.1 from") && caption.contains("±0.40925"), "{caption}");
    let exponential = quantiles(&[3.0, 1.0], |x: f64| 1.0 - (-x.max(0.0)).exp()).unwrap();
    assert!((dots(&exponential)[1].0 - 4f64.ln()).abs() < 1e-9);
    assert_eq!(
        dots(&autocorrelation(&[0.0, 1.0, 0.0, 1.0], 2).unwrap()),
        [(1.0, -0.75), (2.0, 0.5)]
    );
    assert_eq!(dots(&walk_ends(&[0.1, 0.3, 0.6, 0.6, 0.9], 2).unwrap()), [(1.0, 1.0), (-2.0, 0.0)]);
}

#[test]
fn a_title_stays_text() {
    let svg = pairs(&[0.1, 0.2]).unwrap().titled("<script>\"\u{1b}").to_svg();
    assert!(svg.contains("&lt;script&gt;") && !svg.contains("<script") && !svg.contains('\u{1b}'));
}

#[test]
fn a_preview_leaves_the_source_as_it_was() {
    let mut source = Source::from_rng(good(0));
    assert_eq!(preview(&mut source).len(), 5);
    assert_eq!(units(source, 9), units(Source::from_rng(good(0)), 9));
}

#[test]
fn a_die_is_shown_by_its_faces_with_all_that_were_consumed() {
    for (modulus, consumed) in [(6, 70_001), (2, 300_003), (16, 9), (200, 5000)] {
        let rolls: Vec<u64> = random_words(1, 400_000).iter().map(|x| x % modulus).collect();
        let alphabet =
            Alphabet { format: Format::up_to(modulus - 1), legend: Legend::Integers { first: 1 } };
        let mut source = Source::from_values(alphabet, &rolls);
        source.next_draw().unwrap();
        let (_, plots) = observe(&mut source, |source| source.fill_draws(&mut vec![0; consumed]));
        assert_eq!((plots[0].x.low, plots[0].x.high), (0.5, modulus as f64 + 0.5));
        for (face, mark) in (0..modulus).zip(&plots[0].marks) {
            let count = rolls[1..=consumed].iter().filter(|&&roll| roll == face).count();
            assert!(matches!(mark, Mark::Block(_, _, top) if top.1 == count as f64), "{mark:?}");
        }
    }
}

#[test]
fn correlated_bits_show_their_real_correlation() {
    // A chain that changes with probability p has the correlation 1 − 2p.
    let (mut rng, mut bit) = (good(0), 0u8);
    let mut source = Source::from_bits(1, || {
        bit ^= u8::from(rng.random_bool(0.16));
        bit
    })
    .unwrap();
    let test = SerialCorrelation::new([1], 100_000).unwrap();
    let (result, plots) = observe(&mut source, |source| test.run(source).unwrap());
    let detail = result.statistics()[0].detail().unwrap();
    let stated: f64 = detail.rsplit(' ').next().unwrap().parse().unwrap();
    let plotted = dots(&plots[1])[0].1;
    assert!((stated - 0.68).abs() < 0.02 && (plotted - 0.68).abs() < 0.05, "{stated} {plotted}");
}

proptest! {
    #![proptest_config(properties())]

    #[test]
    fn any_sample_is_drawn_or_refused(
        sample in prop::collection::vec(prop_oneof![8 => 0.0..1.0, 2 => Just(0.5), 1 => any::<f64>()], 0..6),
        count in 0..4usize,
    ) {
        let plots = [
            histogram(&sample, count, uniform),
            quantiles(&sample, uniform),
            cdf(&sample, uniform),
            cdf_difference(&sample, uniform),
            pairs(&sample),
            triples(&sample),
            autocorrelation(&sample, count),
            walk_paths(&sample, count),
            walk_ends(&sample, count),
        ];
        for plot in plots.iter().flatten() {
            let svg = plot.to_svg();
            prop_assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN"));
        }
    }
}
