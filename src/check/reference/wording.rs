//! How `same` and `invariant` speak of their two sides.

pub(super) struct Wording {
    pub(super) name: &'static str,
    pub(super) sides: [&'static str; 2],
    /// The same, as the places of findings.
    pub(super) samples: [&'static str; 2],
    /// The side that is said to be too high or too wide.
    pub(super) suspect: usize,
    pub(super) margins: &'static str,
    pub(super) dependence: &'static str,
}

pub(super) const SAME: Wording = Wording {
    name: "same",
    sides: ["from the first sampler", "from the second sampler"],
    samples: ["the first sampler", "the second sampler"],
    suspect: 0,
    margins: "The two samplers have different laws.",
    dependence: "Coordinates depend on each other differently in the two samplers.",
};

pub(super) const INVARIANT: Wording = Wording {
    name: "invariant",
    sides: ["before the step", "after the step"],
    samples: ["the exact draws", "the states after the step"],
    suspect: 1,
    margins: "The step does not keep the target law.",
    dependence: "The step changes how the coordinates depend on each other.",
};
