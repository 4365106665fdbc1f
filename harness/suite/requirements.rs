//! From the tests' results to a status for each requirement.

use super::plan::need;
use super::test::{Role, Test};
use crate::datasheet::Requirement;
use crate::design::Design;
use crate::report::{RequirementResult, RequirementStatus, TestResult, TestStatus};

/// `ran` pairs each test of this run with its result. `all` also has those that were not asked for.
pub(super) fn judge(
    requirement: Requirement,
    ran: &[(&Test, &TestResult)],
    all: &[Test],
    design: &Design,
) -> RequirementResult {
    let result =
        |status: RequirementStatus, note: Option<String>| RequirementResult { requirement, status, note };
    let failures: Vec<&TestResult> = ran
        .iter()
        .map(|(_, result)| *result)
        .filter(|result| result.status == TestStatus::Fail && result.requirements == [requirement])
        .collect();
    if failures.iter().any(|failure| !failure.waived) {
        return result(RequirementStatus::Fail, None);
    } else if !failures.is_empty() {
        return result(
            RequirementStatus::Waived,
            design.waiver(requirement.name()).map(|waiver| waiver.reason.clone()),
        );
    }

    let own: Vec<&(&Test, &TestResult)> =
        ran.iter().filter(|(test, _)| test.requirement == Some(requirement)).collect();
    let passes = |(test, result): &&(&Test, &TestResult)| {
        result.status == TestStatus::Pass && !matches!(test.role, Role::Supporting | Role::Basic)
    };
    let mut gaps: Vec<String> = Vec::new();
    for (test, result) in &own {
        let gap = match result.status {
            TestStatus::Fail => result
                .requirements
                .first()
                .map(|culprit| format!("The fault in `{culprit}` gets in the way.")),
            // A bus or a mode that the design does not have leaves no gap if there are others.
            TestStatus::Skip
                if test.variant_is_lacking && own.iter().any(|(other, _)| !other.variant_is_lacking) =>
            {
                None
            }
            TestStatus::Skip | TestStatus::Error => result.message.clone(),
            TestStatus::Pass => None,
        };
        gaps.extend(gap.filter(|gap| !gaps.contains(gap)));
    }
    let is_partial = own.len() < all.iter().filter(|test| test.requirement == Some(requirement)).count();
    // Dots open everything that codes would.
    if gaps.iter().any(|gap| gap.contains(need::DOTS) && !gap.contains(need::SCREEN)) {
        gaps.retain(|gap| !gap.contains(need::SCREEN));
    }
    let gaps = gaps.join(" ").replace(". It needs ", "; and ");
    match own.iter().any(passes) {
        true if gaps.is_empty() => result(RequirementStatus::Pass, None),
        true => result(RequirementStatus::Pass, Some(format!("Not every test of it could run. {gaps}"))),
        false if gaps.is_empty() && is_partial => {
            result(RequirementStatus::Untested, Some("This run left its tests out.".to_owned()))
        }
        false => result(RequirementStatus::Untested, Some(gaps)),
    }
}
