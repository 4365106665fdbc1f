//! Why the run of a host ended, where the user gave no time.

use crate::datasheet::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ending {
    pub(crate) reason: EndingReason,
    /// The longest that the run could have been.
    pub(crate) limit: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EndingReason {
    /// The design's whole state repeats. The period is zero for a design at rest.
    Repeats {
        period: Time,
    },
    /// The screen has been the same from this time on.
    Settled {
        since: Time,
    },
    /// The screen keeps changing, and is now at its fullest.
    Changing,
    /// GHDL has shown all that a translation of the design shows up to this time.
    AsTranslated {
        until: Time,
        is_changing: bool,
    },
    Limit,
}

impl EndingReason {
    pub(crate) fn is_changing(self) -> bool {
        matches!(self, Self::Changing | Self::AsTranslated { is_changing: true, .. })
    }
}

impl Ending {
    pub(crate) fn holds_for_ever(self) -> bool {
        matches!(self.reason, EndingReason::Repeats { .. })
    }

    pub(super) fn name(self) -> &'static str {
        match self.reason {
            EndingReason::Repeats { .. } => "repeats",
            EndingReason::Settled { .. } | EndingReason::AsTranslated { is_changing: false, .. } => "settled",
            EndingReason::Changing | EndingReason::AsTranslated { is_changing: true, .. } => "changing",
            EndingReason::Limit => "limit",
        }
    }

    pub(super) fn sentence(self, end: Time) -> String {
        const FOR_EVER: &str = "so the verdict holds for ever, unless an input changes.";
        const LATER: &str = "What the design does later was not checked; --for sets a longer time.";
        match self.reason {
            EndingReason::Repeats { period: Time::ZERO } => {
                format!("The design's whole state has stopped changing, {FOR_EVER}")
            }
            EndingReason::Repeats { period } => {
                format!("The design's whole state repeats every {period:.3}, {FOR_EVER}")
            }
            EndingReason::Settled { since } => format!(
                "The screen settled at {since:.2}, and stayed the same for {:.2}. {LATER}",
                end - since
            ),
            EndingReason::Changing => {
                format!("The screen keeps changing, so the run ended on a full one, at {end:.2}. {LATER}")
            }
            EndingReason::AsTranslated { until, is_changing } => format!(
                "{}GHDL ran for {end:.2}. A translation of the design ran for {until:.2} in Verilator, with the same results. {LATER}",
                if is_changing { "The screen keeps changing. " } else { "" }
            ),
            EndingReason::Limit if end < self.limit => format!(
                "The pins changed so often that the run reached its limit at {end:.2}, before the screen had settled. {LATER}"
            ),
            EndingReason::Limit => {
                format!("The run reached its limit of {} before the screen had settled. {LATER}", self.limit)
            }
        }
    }
}
