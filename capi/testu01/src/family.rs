//! What TestU01's guide says of each family of tests.

/// The family of a test, and its parameters, from its name in a battery.
pub(crate) fn split(name: &str) -> (&str, &str) {
    let (family, parameters) = name.split_once('(').unwrap_or((name, ""));
    (family, parameters.trim_end_matches(')'))
}

/// The function of TestU01 that runs the tests of a family.
pub(crate) fn function(family: &str) -> String {
    let module = match family {
        "Run of U01" => return "sknuth_Run".into(),
        "Run of bits" => return "sstring_Run".into(),
        "MultinomialBitsOver" => "smultin",
        "ClosePairs" | "ClosePairsBitMatch" => "snpair",
        "SerialOver" | "CollisionOver" | "BirthdaySpacings" | "MatrixRank" | "Savir2" | "GCD" => {
            "smarsa"
        }
        "SampleProd" | "SampleMean" | "SampleCorr" | "AppearanceSpacings" | "WeightDistrib"
        | "SumCollector" => "svaria",
        "RandomWalk1" => "swalk",
        "LinearComp" | "LempelZiv" => "scomp",
        "Fourier1" | "Fourier3" => "sspectral",
        "LongestHeadRun" | "PeriodsInStrings" | "AutoCor" => "sstring",
        _ if family.starts_with("Hamming") => "sstring",
        _ => "sknuth",
    };
    format!("{module}_{family}")
}

/// Whether the tests of a family call a generator's `GetBits`, and not its `GetU01`.
pub(crate) fn reads_bits(family: &str) -> bool {
    const MODULES: [&str; 5] = ["smultin", "swalk", "scomp", "sspectral", "sstring"];
    let function = function(family);
    MODULES.iter().any(|module| function.starts_with(module))
        || matches!(family, "MatrixRank" | "GCD" | "AppearanceSpacings")
}
