//! Applies a design file's waivers to findings, margins, tests and requirements.

use super::{MarginKind, Report, RequirementStatus, TestResult, TestStatus};
use crate::design::{Design, Role};
use crate::finding::Exemption;

impl TestResult {
    pub(crate) fn is_covered_by_a_waiver(&self, design: &Design) -> bool {
        let is_waived =
            self.requirements.first().is_some_and(|requirement| design.waiver(*requirement).is_some());
        self.status == TestStatus::Fail && self.waivable && is_waived
    }
}

impl Report {
    pub(crate) fn apply_waivers(&mut self, design: &Design) {
        for finding in &mut self.findings {
            if let Some(waiver) = design.waiver(finding.kind) {
                finding.exemption.get_or_insert(Exemption::Waived { reason: waiver.reason.clone() });
            }
        }
        for margin in self.margins.iter_mut().filter(|margin| !margin.ok) {
            match (design.role, margin.kind) {
                // The rule's finding gives the reason.
                (Role::Host, MarginKind::Rule(rule)) => margin.waived = design.waiver(rule).is_some(),
                (_, kind) => {
                    let Some(waiver) = design.waiver(kind.requirement()) else { continue };
                    (margin.waived, margin.note) = (true, Some(format!("Waived: {}", waiver.reason)));
                }
            }
        }
        self.tests.iter_mut().for_each(|test| test.waived = test.is_covered_by_a_waiver(design));
        for result in self.requirements.iter_mut().filter(|result| result.status == RequirementStatus::Fail) {
            let still_fails = |test: &TestResult| test.fails() && test.requirements == [result.requirement];
            if let Some(waiver) =
                design.waiver(result.requirement).filter(|_| !self.tests.iter().any(still_fails))
            {
                (result.status, result.note) = (RequirementStatus::Waived, Some(waiver.reason.clone()));
            }
        }
    }

    /// For a run that has tried everything which the waivers are about.
    pub(crate) fn note_unused_waivers(&mut self, design: &Design) {
        for waiver in &design.waivers {
            let has_passed = self.requirements.is_empty()
                || self.requirements.iter().any(|result| {
                    waiver.kind == result.requirement && result.status == RequirementStatus::Pass
                });
            if has_passed && self.findings.iter().all(|finding| finding.kind != waiver.kind) {
                self.notes.push(format!(
                    "The waiver for `{}` is no longer needed: nothing breaks it.",
                    waiver.kind
                ));
            }
        }
    }
}
