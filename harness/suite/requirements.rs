//! From the tests' results to a status for each requirement, and to what was left untested.

use super::needs::Need;
use super::runner::Judged;
use super::test::{Test, Weight};
use crate::datasheet::Requirement;
use crate::report::{Gap, GapReason, RequirementResult, RequirementStatus, TestStatus};

/// A test, and its result if it was part of this run.
type Entry<'a> = (&'a Test, Option<&'a Judged>);

pub(super) fn judge(tests: &[Test], judged: &[Judged]) -> (Vec<RequirementResult>, Vec<Gap>) {
    let (mut results, mut gaps) = (Vec::new(), Vec::new());
    for &requirement in Requirement::ALL {
        let own = tests.iter().enumerate().filter(|(_, test)| test.requirement == Some(requirement));
        let own: Vec<Entry> =
            own.map(|(index, test)| (test, judged.iter().find(|one| one.index == index))).collect();
        let is_blamed =
            |one: &Judged| one.result.status == TestStatus::Fail && one.result.requirements == [requirement];
        let unobserved = if judged.iter().any(is_blamed) { None } else { Some(why_unobserved(&own)) };
        let status = match &unobserved {
            None => RequirementStatus::Fail,
            Some(reasons) if reasons.is_empty() => RequirementStatus::Pass,
            Some(_) => RequirementStatus::Untested,
        };
        let unobserved = unobserved.unwrap_or_default();
        let ran = own.iter().filter(|(_, judged)| judged.is_some() && status == RequirementStatus::Pass);
        let partial = distinct(ran.flat_map(obstacles));
        for reason in &unobserved {
            gap(&mut gaps, reason).untested.push(requirement);
        }
        for reason in partial.iter().filter(|reason| matches!(reason, GapReason::Missing { .. })) {
            gap(&mut gaps, reason).partly_tested.push(requirement);
        }
        let note = sentence("It was not tested", &unobserved)
            .or_else(|| sentence("Some of its tests did not run", &partial));
        results.push(RequirementResult { requirement, status, note });
    }
    gaps.sort_by(|a, b| a.reason.cmp(&b.reason));
    (results, gaps)
}

/// Nothing, if the requirement's main claim was observed.
fn why_unobserved(own: &[Entry]) -> Vec<GapReason> {
    // One test of each group must pass: the variants of a main test, or all of the alternatives.
    let group_of = |test: &Test| (test.weight == Weight::Main).then_some(test.claim);
    let counted = || own.iter().filter(|(test, _)| test.weight != Weight::Extra);
    let easiest = |group: Option<&str>| {
        let members = || counted().filter(|(test, _)| group_of(test) == group);
        // A bus width that is not wired is no reason, if the test has another.
        let is_wired = |(test, _): &&Entry| !test.lacks.contains(&Need::EightLines);
        let has_wired = members().any(|entry| is_wired(&entry));
        let members = members().filter(|entry| !has_wired || is_wired(entry)).map(obstacles);
        members
            .min_by_key(|reasons| (reasons.contains(&GapReason::Unsupported), reasons.len()))
            .unwrap_or_default()
    };
    let reasons = distinct(counted().flat_map(|(test, _)| easiest(group_of(test))));
    if reasons.contains(&GapReason::Unsupported) { vec![GapReason::Unsupported] } else { reasons }
}

/// Why a test did not pass. Nothing, if it did.
fn obstacles((test, judged): &Entry) -> Vec<GapReason> {
    let lacking: Vec<GapReason> = test.lacks.iter().map(|need| need.gap()).collect();
    // No line in the design file helps a test of something that the design does not have.
    match (lacking.iter().find(|reason| !matches!(reason, GapReason::Missing { .. })), judged) {
        (Some(reason), _) => vec![reason.clone()],
        _ if !lacking.is_empty() => lacking,
        (_, Some(judged)) => judged.obstacle.iter().cloned().collect(),
        (_, None) => vec![GapReason::NotSelected],
    }
}

fn distinct(reasons: impl Iterator<Item = GapReason>) -> Vec<GapReason> {
    let mut reasons: Vec<GapReason> = reasons.collect();
    reasons.sort();
    reasons.dedup();
    reasons
}

fn gap<'a>(gaps: &'a mut Vec<Gap>, reason: &GapReason) -> &'a mut Gap {
    let place = gaps.iter().position(|gap| gap.reason == *reason).unwrap_or_else(|| {
        gaps.push(Gap { reason: reason.clone(), untested: Vec::new(), partly_tested: Vec::new() });
        gaps.len() - 1
    });
    &mut gaps[place]
}

fn sentence(opening: &str, reasons: &[GapReason]) -> Option<String> {
    let clauses: Vec<String> = reasons.iter().map(GapReason::clause).collect();
    (!clauses.is_empty()).then(|| format!("{opening}, since {}.", clauses.join(", and ")))
}
