//! The findings that are neither a host's rule nor a controller's requirement.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Check {
    ScreenMismatch,
    ProbeMismatch,
    Expectation,
    Snapshot,
    BusyStuck,
    Misbehaviour,
    DesignFile,
}

impl Check {
    pub(crate) const ALL: [Self; 7] = [
        Self::ScreenMismatch,
        Self::ProbeMismatch,
        Self::Expectation,
        Self::Snapshot,
        Self::BusyStuck,
        Self::Misbehaviour,
        Self::DesignFile,
    ];

    pub(crate) fn name(self) -> &'static str {
        [
            "screen-mismatch",
            "probe-mismatch",
            "expectation",
            "snapshot",
            "busy-stuck",
            "misbehaviour",
            "design-file",
        ][self as usize]
    }

    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::ScreenMismatch => {
                "The RTL's screen is not the reference model's, in a place that is defined."
            }
            Self::ProbeMismatch => {
                "A probe of the design file shows a value that is not the reference model's."
            }
            Self::Expectation => "A value that a script or a flag states was not the one seen.",
            Self::Snapshot => {
                "The screen is not the one saved beside the script. --update-snapshots accepts it."
            }
            Self::BusyStuck => {
                "BF stayed 1 for many times the longest execution time, or nothing answered at all."
            }
            Self::DesignFile => {
                "A warning: the design file leaves an input unnamed, or a delay is not simulated."
            }
            Self::Misbehaviour => {
                "The RTL stopped the simulation: $finish, $stop, $fatal, a failed assertion, or a loop with no end."
            }
        }
    }
}
