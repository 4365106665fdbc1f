//! What the monitor is told about a bus before it watches it.

use super::Width;
use crate::datasheet::Time;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Setup {
    pub(crate) wiring: Width,
    pub(crate) start: Start,
    pub(crate) peer: Peer,
    /// Of a logic analyser. `None` where times are exact.
    pub(crate) sample_period: Option<Time>,
}

/// The controller's state when the stream begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// The supply came up at this time, which may be negative.
    PoweredAt(Time),
    /// Power-on is unknown and an initialisation opens the recording. Pulses that fall before
    /// `first_fall` are strays. Findings up to `lenient_until` are warnings.
    Initialisation { first_fall: Time, lenient_until: Time },
    /// The controller is already set up, in this mode. With `second_nibble`, the first pulse is
    /// the low half of a byte whose high half was not recorded.
    MidStream { mode: Width, second_nibble: bool },
}

/// Who answers the host. It decides how soon a transfer is sure to be accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Peer {
    /// The model itself, so nothing is ever in doubt.
    Model,
    /// A real module or a simulation of one. A wrong answer is a `read-mismatch` finding.
    Recording,
    /// RTL that finishes within the table's time. The bench judges its answers.
    BundledCore,
    /// RTL that may take one oscillator period more. The bench judges its answers.
    Clone { has_busy_flag: bool, shows_address: bool },
}

impl Peer {
    pub(super) fn is_rtl(self) -> bool {
        matches!(self, Self::BundledCore | Self::Clone { .. })
    }
}
