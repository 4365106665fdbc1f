//! Gathers what is alike, so that a reader meets each cause once.

use super::waves::view_among;
use crate::finding::Finding;
use crate::model::{Cell, Screen};
use crate::report::{Report, RequirementStatus, TestResult, TestStatus};
use std::path::PathBuf;

/// Groups in order of first appearance. No group is empty.
pub(super) fn group<T>(items: impl IntoIterator<Item = T>, alike: impl Fn(&T, &T) -> bool) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        match groups.iter_mut().find(|group| alike(&group[0], &item)) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}

pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    group(items, T::eq).into_iter().map(|mut group| group.swap_remove(0)).collect()
}

/// The same finding under each profile that has it, a failing one first.
pub(super) fn findings(reports: &[Report]) -> Vec<Vec<(&Report, &Finding)>> {
    let all = reports.iter().flat_map(|report| report.findings.iter().map(move |finding| (report, finding)));
    group(all, |(first_report, first), (report, other)| {
        !std::ptr::eq(*first_report, *report)
            && (first.kind, first.severity, &first.exemption)
                == (other.kind, other.severity, &other.exemption)
    })
}

/// Tests that fail alike. Each group opens with one that can be played again, if any can.
pub(super) fn failures(reports: &[Report]) -> Vec<Vec<(&Report, &TestResult)>> {
    let all = reports.iter().flat_map(|report| report.tests.iter().map(move |test| (report, test)));
    let mut groups = group(all.filter(|(_, test)| test.fails()), |(_, first), (_, other)| {
        let same_requirement = first.requirements.first() == other.requirements.first();
        (first.status, first.convention) == (other.status, other.convention)
            && (first.message == other.message || same_requirement && shape(first) == shape(other))
    });
    for group in &mut groups {
        let is_own = |test: &TestResult| {
            test.requirements.first().is_some_and(|one| test.name.starts_with(one.name()))
        };
        group.sort_by_key(|(_, test)| (test.script.is_none(), !is_own(test)));
    }
    groups.sort_by_key(|group| group[0].1.status != TestStatus::Error);
    groups
}

/// The view of the run as a whole, under a failing profile if there is one.
pub(super) fn view(reports: &[Report]) -> Option<&PathBuf> {
    let failing = reports.iter().filter(|report| !report.passed());
    failing.chain(reports).find_map(|report| view_among(&report.waves))
}

/// A message without its numbers and quoted characters.
fn shape(test: &TestResult) -> Vec<&str> {
    let words = test.message.as_deref().unwrap_or_default().split_whitespace();
    words.filter(|word| !word.contains(|letter: char| letter.is_ascii_digit() || letter == '\'')).collect()
}

/// Requirements that have the same status for the same reason.
pub(super) struct Remark<'a> {
    pub(super) status: RequirementStatus,
    pub(super) names: Vec<&'static str>,
    pub(super) note: &'a str,
}

pub(super) fn remarks(reports: &[Report]) -> Vec<Remark<'_>> {
    let results = reports.iter().flat_map(|report| &report.requirements);
    let noted =
        results.filter_map(|result| Some((result.status, result.note.as_deref()?, result.requirement)));
    let groups = group(noted, |first, other| (first.0, first.1) == (other.0, other.1));
    let remark = |group: Vec<(_, _, crate::datasheet::Requirement)>| Remark {
        status: group[0].0,
        note: group[0].1,
        names: distinct(group.iter().map(|member| member.2.name())),
    };
    groups.into_iter().map(remark).collect()
}

/// The names of everything that keeps a report from passing.
pub(super) fn failing_names(report: &Report) -> Vec<&str> {
    let findings = report.findings.iter().filter(|finding| finding.fails(report.strict));
    let requirements = report.requirements.iter().filter(|result| result.status == RequirementStatus::Fail);
    let mut names: Vec<&str> = requirements.map(|result| result.requirement.name()).collect();
    let unexplained = report.tests.iter().filter(|test| {
        test.fails() && !test.requirements.iter().any(|requirement| names.contains(&requirement.name()))
    });
    let tests: Vec<&str> = unexplained.map(|test| test.name.as_str()).collect();
    names.extend(findings.map(|finding| finding.kind.name()));
    names.extend(report.margins.iter().filter(|margin| margin.fails()).map(|margin| margin.kind.name()));
    distinct(names.into_iter().chain(tests))
}

/// The number of coverage bins, and the names of those that no report hit.
pub(super) fn coverage(reports: &[Report]) -> (usize, Vec<String>) {
    let groups = reports.iter().flat_map(|report| &report.coverage);
    let bins = groups.flat_map(|group| group.bins.iter().map(|(bin, hits)| (group.name, bin, *hits)));
    let bins = group(bins, |first, other| (first.0, first.1) == (other.0, other.1));
    let missed = bins.iter().filter(|bin| bin.iter().all(|(.., hits)| *hits == 0));
    (bins.len(), missed.map(|bin| format!("{}: {}", bin[0].0, bin[0].1)).collect())
}

/// For each cell, whether the actual screen departs from what is defined of the expected one.
pub(super) fn differences([expected, actual]: &[Screen; 2]) -> Vec<bool> {
    let differs = |(wanted, seen): (&Cell, &Cell)| {
        let codes = wanted.code.sure().zip(seen.code.sure());
        codes.is_some_and(|(wanted, seen)| wanted != seen) || !wanted.allows(&seen.dots, expected.height)
    };
    expected.cells.iter().zip(&actual.cells).map(differs).collect()
}
