//! The pages of the README and the manual that have Rust examples, which so become doctests.
//!
//! GitHub hides no line of an example, so each is whole. One that needs a file or takes long is a
//! function that nothing calls, or is marked `no_run`. One that has a `#[test]` is marked
//! `test_harness`, or else that function would not be compiled.

macro_rules! pages {
    ($($name:ident: $path:literal,)+) => {
        $(
            #[cfg(all(doctest, feature = "json", feature = "plot"))]
            #[doc = include_str!(concat!("../", $path))]
            mod $name {}
        )+

        #[cfg(test)]
        const PAGES: &[&str] = &[$($path),+];
    };
}

pages! {
    readme: "README.md",
    calibration: "docs/calibration.md",
    checks: "docs/checks.md",
    clusters: "docs/clusters.md",
    files: "docs/files.md",
    fit: "docs/fit.md",
    nist: "docs/nist.md",
    plots: "docs/plots.md",
    reports: "docs/reports.md",
    simulations: "docs/simulations.md",
    writing_tests: "docs/writing-tests.md",
}

#[test]
fn every_page_with_an_example_is_listed() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    for entry in std::fs::read_dir(root.join("docs")).unwrap() {
        let path = entry.unwrap().path();
        let has_example = std::fs::read_to_string(&path).is_ok_and(|text| text.contains("```rust"));
        let is_listed = PAGES.iter().any(|page| root.join(page) == path);
        assert!(is_listed || !has_example, "{} is not in src/manual.rs", path.display());
    }
}
