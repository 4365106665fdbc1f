//! Measured times beside their limits.

use crate::datasheet::{Requirement, Rule, Time, Work};

/// Which time a margin is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MarginKind {
    Rule(Rule),
    /// How a controller answers a read.
    Answer(Requirement),
    BusyTime(Work),
}

impl MarginKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Rule(rule) => rule.name(),
            Self::Answer(requirement) => requirement.name(),
            Self::BusyTime(Work::Instruction) => "busy-time",
            Self::BusyTime(Work::Data) => "busy-time-data",
            Self::BusyTime(Work::ClearOrHome) => "busy-time-clear",
        }
    }

    /// The requirement that a controller breaks if it misses this limit.
    pub(crate) fn requirement(self) -> Requirement {
        match self {
            Self::Rule(Rule::PowerOnWait) => Requirement::Reset,
            Self::Rule(_) => Requirement::WriteTiming,
            Self::Answer(requirement) => requirement,
            Self::BusyTime(_) => Requirement::BusyTime,
        }
    }
}

impl From<Rule> for MarginKind {
    fn from(rule: Rule) -> Self {
        Self::Rule(rule)
    }
}

/// A measured time beside the profile's limit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Margin {
    pub(crate) kind: MarginKind,
    /// `None` if it could not be measured; `note` then says why.
    pub(crate) measured: Option<Time>,
    /// `None` where the profile has none.
    pub(crate) limit: Option<Time>,
    /// Whether the measured time must be at most the limit, rather than at least.
    pub(crate) at_most: bool,
    pub(crate) ok: bool,
    /// It is not ok, but does not fail the run.
    pub(crate) waived: bool,
    pub(crate) note: Option<String>,
}

impl Margin {
    /// What was not measured, or has no limit, is ok.
    pub(crate) fn at_most(kind: impl Into<MarginKind>, measured: Option<Time>, limit: Option<Time>) -> Self {
        let ok = measured.zip(limit).is_none_or(|(measured, limit)| measured <= limit);
        Self { kind: kind.into(), measured, limit, at_most: true, ok, waived: false, note: None }
    }

    pub(crate) fn at_least(kind: impl Into<MarginKind>, measured: Option<Time>, limit: Option<Time>) -> Self {
        let ok = measured.zip(limit).is_none_or(|(measured, limit)| measured >= limit);
        Self { at_most: false, ok, ..Self::at_most(kind, measured, limit) }
    }

    pub(crate) fn fails(&self) -> bool {
        !self.ok && !self.waived
    }
}
