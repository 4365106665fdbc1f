//! One datasheet's limits.

use super::{Requirement, Rule, Size, Time};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Profile {
    pub(crate) name: String,
    pub(crate) part: String,
    pub(crate) size: Size,
    /// Indexed by rule.
    pub(super) limits: [Option<Time>; Rule::ALL.len()],
    pub(crate) read_delay: Time,
    pub(crate) read_hold: Time,
    /// This and the next two hold at 270 kHz; `LcdModule::execution_time` scales them.
    pub(crate) clear_time: Time,
    pub(crate) instruction_time: Time,
    pub(crate) data_time: Time,
    pub(crate) supply_volts: f64,
    pub(crate) input_high: Threshold,
    pub(crate) input_low: Threshold,
    pub(crate) geometry: Geometry,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Threshold {
    Volts(f64),
    OfSupply(f64),
}

/// Widths and heights in millimetres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Geometry {
    pub(crate) dot_size: [f64; 2],
    pub(crate) dot_pitch: [f64; 2],
    pub(crate) character_pitch: [f64; 2],
}

impl Profile {
    /// The limit of a timing rule, where this datasheet has one.
    pub(crate) fn limit(&self, rule: Rule) -> Option<Time> {
        self.limits[rule as usize]
    }

    /// The least time that a rule allows, which is zero where it has no limit.
    pub(crate) fn minimum(&self, rule: Rule) -> Time {
        self.limit(rule).unwrap_or_default()
    }

    pub(crate) fn without_limits(mut self, rules: &[Rule]) -> Self {
        rules.iter().for_each(|rule| self.limits[*rule as usize] = None);
        self
    }

    /// The limit of a requirement on how a controller answers a read.
    pub(crate) fn answer_limit(&self, requirement: Requirement) -> Option<Time> {
        match requirement {
            Requirement::ReadDelay => Some(self.read_delay),
            Requirement::ReadHold => Some(self.read_hold),
            Requirement::BusRelease => Some(self.bus_release()),
            _ => None,
        }
    }

    /// No datasheet limits how long DB stays driven after a read; this is the convention.
    pub(crate) fn bus_release(&self) -> Time {
        self.minimum(Rule::CycleTime) / 2
    }

    /// The highest input that is surely 0 and the lowest that is surely 1, in volts.
    pub(crate) fn thresholds(&self) -> [f64; 2] {
        [self.input_low, self.input_high].map(|threshold| match threshold {
            Threshold::Volts(volts) => volts,
            Threshold::OfSupply(share) => share * self.supply_volts,
        })
    }
}
