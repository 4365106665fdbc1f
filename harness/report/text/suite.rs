//! The results of the conformance suite.

use super::page::{Page, Tone};
use crate::report::wording::{self, CONVENTION, counted, some_of};
use crate::report::{GapReason, Report, RequirementResult, RequirementStatus, TestResult, digest};

/// With more causes than this, the report leaves out the screens and the diagrams.
const MOST_WITH_FIGURES: usize = 2;
const MOST_BINS_NAMED: usize = 2;
const MOST_UNSELECTED_NAMED: usize = 6;
const GRID_COLUMNS: usize = 4;

impl Page {
    pub(super) fn failures(&mut self, reports: &[Report]) {
        let groups = digest::failures(reports);
        for group in &groups {
            let tests: Vec<&TestResult> = group.iter().map(|member| member.1).collect();
            self.failure(&tests, groups.len() <= MOST_WITH_FIGURES);
            if reports.len() > 1 {
                let scope = super::scope(group.iter().map(|member| member.0), reports);
                self.aside("on", scope.as_deref().unwrap_or("every module"));
            }
            self.gap();
        }
    }

    /// One block for tests that fail from one cause.
    pub(super) fn failure(&mut self, group: &[&TestResult], with_figures: bool) {
        let test = group[0];
        let (headline, seen) = wording::failure_headline(test);
        self.headline(test.status.name(), &digest::blamed(group), headline);
        if let Some(fault) = test.fault.as_ref().filter(|_| with_figures) {
            let script = test.script.as_ref().map(|path| path.display().to_string());
            self.place(script.as_deref().unwrap_or(&test.name), fault);
            self.evidence(fault);
        }
        seen.into_iter().for_each(|seen| self.aside("seen", seen));
        self.aside("test", &wording::failing_tests(group));
        if let Some(explanation) = test.explanation.as_ref().filter(|known| !known.steps.is_empty()) {
            self.aside_list("script", &explanation.steps);
        }
        if test.convention {
            self.aside("note", CONVENTION);
        }
        if let Some(help) = test.fault.as_ref().and_then(|fault| fault.help.as_ref()) {
            self.aside("help", help);
        }
        if let Some(command) = &test.reproduce {
            self.aside_verbatim("reproduce", command);
        }
    }

    /// The closing list names the untested ones.
    pub(super) fn requirement_grid(&mut self, results: &[RequirementResult]) {
        let cells = |result: &RequirementResult| {
            [self.status(result.status.name()), format!("{} ", result.requirement)]
        };
        let tested: Vec<_> =
            results.iter().filter(|result| result.status != RequirementStatus::Untested).collect();
        let rows: Vec<Vec<String>> =
            tested.chunks(GRID_COLUMNS).map(|row| row.iter().copied().flat_map(cells).collect()).collect();
        if !rows.is_empty() {
            self.table(&rows, 0..0);
            self.gap();
        }
    }

    /// What was waived or left untested, and the lines of the design file that would change that.
    pub(super) fn closing_list(&mut self, reports: &[Report]) {
        for (requirement, reason) in digest::waived(reports) {
            self.remark(Tone::Caution, "waived", &format!("{requirement}: {reason}"));
        }
        let (mut lines, mut others) = (Vec::new(), Vec::new());
        for gap in digest::gaps(reports) {
            match gap.reason {
                GapReason::Missing { table, line, .. } => {
                    lines.push((format!("{table:8} {line}"), wording::would_test(&gap)))
                }
                _ => others.push(gap),
            }
        }
        for gap in others {
            let names = match gap.reason {
                GapReason::NotSelected if gap.untested.len() > MOST_UNSELECTED_NAMED => {
                    counted(gap.untested.len(), "requirement")
                }
                _ => wording::names(&gap.untested).join(", "),
            };
            self.remark(Tone::Caution, "untested", &format!("{names}, since {}", gap.reason.clause()));
        }
        if !lines.is_empty() {
            self.remark(
                Tone::Caution,
                "untested",
                &format!("to test these, add to {}:", wording::design_file(reports)),
            );
        }
        let width = lines.iter().map(|(line, _)| line.len()).max().unwrap_or(0);
        for (line, tests) in lines {
            self.hanging(&format!("  {line:width$}  # "), &tests);
        }
        let missing = digest::missing_features(reports);
        if !missing.is_empty() {
            self.remark(Tone::Strong, "help", &format!("{}:", wording::ON_PURPOSE));
            self.paragraph("  ", Tone::Plain, &missing.join(", "));
        }
    }

    pub(super) fn coverage(&mut self, reports: &[Report]) {
        let (total, missed) = digest::coverage(reports);
        // A failing random test stops early, so its coverage says nothing.
        if total > 0 && digest::failures(reports).is_empty() {
            let hit = format!("the random tests hit {} of {}", total - missed.len(), counted(total, "bin"));
            let missed = if missed.is_empty() {
                String::new()
            } else {
                format!("; missed {}", some_of(&missed, MOST_BINS_NAMED))
            };
            self.remark(Tone::Strong, "coverage", &(hit + &missed));
        }
    }
}
