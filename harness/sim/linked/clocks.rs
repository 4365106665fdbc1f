//! The times that a bench's clocks and its first reset keep. They are those of the Verilator shim.

use crate::datasheet::{Frequency, Time};
use crate::design::Design;

const SECOND: u64 = 1_000_000_000_000;
/// All clocks make this many edges in reset, at the pace of the fastest.
const RESET_EDGES: u64 = 32;
/// One command runs for at most this many clocks, which bounds the doubt about when a design stopped.
const CLOCKS_IN_A_SLICE: u64 = 2_000;
/// Its picoseconds fit a VHDL integer.
const LONGEST_SLICE: Time = Time::ms(1);

/// In picoseconds: `whole`, and `part` of `divisor`. An edge is rounded up, and never drifts.
pub(in crate::sim) struct HalfPeriod {
    pub(in crate::sim) whole: u64,
    pub(in crate::sim) part: u64,
    pub(in crate::sim) divisor: u64,
}

pub(in crate::sim) struct Clocks {
    pub(in crate::sim) half_periods: Vec<HalfPeriod>,
    pub(in crate::sim) reset_edges: u64,
    /// Picoseconds between two of them.
    pub(in crate::sim) reset_step: u64,
    pub(super) slice: Time,
}

impl Clocks {
    pub(in crate::sim) fn of(design: &Design) -> Self {
        let half_period = |clock: &Frequency| {
            let divisor = 2 * clock.as_hz();
            HalfPeriod { whole: SECOND / divisor, part: SECOND % divisor, divisor }
        };
        let fastest = design.clocks.iter().max();
        let has_reset = design.rtl.as_ref().is_some_and(|rtl| !rtl.resets.is_empty());
        Self {
            half_periods: design.clocks.iter().map(half_period).collect(),
            reset_edges: if has_reset { RESET_EDGES } else { 0 },
            reset_step: fastest.map_or(1_000, |clock| half_period(clock).whole),
            slice: fastest.map_or(LONGEST_SLICE, |clock| clock.periods(CLOCKS_IN_A_SLICE).min(LONGEST_SLICE)),
        }
    }

    pub(super) fn reset_length(&self) -> Time {
        Time::ps((self.reset_edges * self.reset_step) as i64)
    }
}
