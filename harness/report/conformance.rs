//! The results of the conformance suite.

use crate::datasheet::{Requirement, Time};
use crate::finding::Finding;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TestStatus {
    Pass,
    Fail,
    Skip,
    /// The bench could not carry the test out.
    Error,
}

impl TestStatus {
    pub(crate) fn name(self) -> &'static str {
        ["pass", "fail", "skip", "error"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct TestResult {
    pub(crate) name: String,
    pub(crate) status: TestStatus,
    pub(crate) requirements: Vec<Requirement>,
    /// It checks a convention, which no datasheet states.
    pub(crate) convention: bool,
    /// Why it failed, was skipped or broke down.
    pub(crate) message: Option<String>,
    /// The first divergence of the saved script.
    pub(crate) fault: Option<Finding>,
    /// It failed, but its requirement is waived.
    pub(crate) waived: bool,
    /// The shrunk script, and the command that plays it again.
    pub(crate) script: Option<PathBuf>,
    pub(crate) reproduce: Option<String>,
    pub(crate) waves: Vec<PathBuf>,
    /// Wall-clock time. Only JUnit shows it, so that the other outputs are reproducible.
    pub(crate) elapsed: Duration,
    pub(crate) simulated: Time,
}

impl TestResult {
    pub(crate) fn fails(&self) -> bool {
        self.status == TestStatus::Error || self.status == TestStatus::Fail && !self.waived
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RequirementStatus {
    Pass,
    Fail,
    Waived,
    Untested,
}

impl RequirementStatus {
    pub(crate) fn name(self) -> &'static str {
        ["pass", "fail", "waived", "untested"][self as usize]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RequirementResult {
    pub(crate) requirement: Requirement,
    pub(crate) status: RequirementStatus,
    /// A waiver's reason, or what would open an untested requirement or the rest of a passed one.
    pub(crate) note: Option<String>,
}

/// One kind of event, and how often the random tests met each case of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CoverageGroup {
    pub(crate) name: &'static str,
    pub(crate) bins: Vec<(String, u64)>,
}
