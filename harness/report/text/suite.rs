//! The results of the conformance suite.

use super::page::{Page, Tone};
use crate::report::wording::{CONVENTION, counted, some_of};
use crate::report::{Report, RequirementResult, RequirementStatus, TestResult, digest, waves};

/// Kinds of failure that are explained in full, and then kinds that get two lines.
const MOST_IN_FULL: usize = 6;
const MOST_IN_BRIEF: usize = 12;
const MOST_NAMED: usize = 6;
const MOST_BINS_NAMED: usize = 2;
const GRID_COLUMNS: usize = 4;

impl Page {
    pub(super) fn failures(&mut self, reports: &[Report]) {
        let groups = digest::failures(reports);
        for (index, group) in groups.iter().enumerate().take(MOST_IN_FULL + MOST_IN_BRIEF) {
            let test = group[0].1;
            if index < MOST_IN_FULL {
                self.failure(test);
            } else {
                self.failure_headline(test);
                self.way_back(test);
            }
            let names = digest::distinct(group.iter().map(|(_, test)| test.name.as_str()));
            if names.len() > 1 {
                self.aside("failing alike", &some_of(&names[1..], MOST_NAMED));
            }
            if reports.len() > 1 {
                let scope = super::scope(group.iter().map(|member| member.0), reports);
                self.aside("on", scope.as_deref().unwrap_or("every module"));
            }
            self.gap();
        }
        let rest = groups.iter().skip(MOST_IN_FULL + MOST_IN_BRIEF).flatten();
        let rest = digest::distinct(rest.map(|(_, test)| test.name.as_str()));
        if !rest.is_empty() {
            let advice = "--filter NAME runs one alone, and --html or --format json explains them all";
            self.remark(Tone::Bad, "also failing", &format!("{}; {advice}", some_of(&rest, MOST_NAMED)));
            self.gap();
        }
    }

    pub(super) fn failure(&mut self, test: &TestResult) {
        self.failure_headline(test);
        let script = test.script.as_ref().map(|path| path.display().to_string());
        match (&test.fault, &script) {
            (Some(fault), _) => {
                self.place(script.as_deref().unwrap_or(&test.name), fault);
                self.evidence(fault);
            }
            (None, Some(script)) => self.aside_verbatim("script", script),
            (None, None) => {}
        }
        let names: Vec<&str> = test.requirements.iter().map(|requirement| requirement.name()).collect();
        if !names.is_empty() {
            self.aside("checks", &some_of(&names, MOST_NAMED));
        }
        let is_said = |help: &&String| test.message.as_ref().is_some_and(|message| message.contains(*help));
        if let Some(help) =
            test.fault.as_ref().and_then(|fault| fault.help.as_ref()).filter(|help| !is_said(help))
        {
            self.aside("help", help);
        }
        if let Some(view) = waves::view_among(&test.waves) {
            self.aside_verbatim("waves", &view.display().to_string());
        }
        self.way_back(test);
    }

    fn failure_headline(&mut self, test: &TestResult) {
        let message = test.message.as_ref().or(test.fault.as_ref().map(|fault| &fault.message));
        self.headline(test.status.name(), &test.name, message.map_or("", String::as_str));
    }

    fn way_back(&mut self, test: &TestResult) {
        if test.convention {
            self.aside("note", CONVENTION);
        }
        if let Some(command) = &test.reproduce {
            self.aside_verbatim("reproduce", command);
        }
    }

    pub(super) fn requirement_grid(&mut self, results: &[RequirementResult]) {
        let cells = |result: &RequirementResult| {
            [self.status(result.status.name()), format!("{} ", result.requirement)]
        };
        // The remarks name the untested ones again, and after --filter they would hide the rest.
        let is_remarked = |result: &&RequirementResult| {
            result.status == RequirementStatus::Untested && result.note.is_some()
        };
        let is_sparse = results.iter().filter(is_remarked).count() * 2 > results.len();
        let shown: Vec<_> = results.iter().filter(|result| !is_sparse || !is_remarked(result)).collect();
        let rows: Vec<Vec<String>> =
            shown.chunks(GRID_COLUMNS).map(|row| row.iter().copied().flat_map(cells).collect()).collect();
        if !rows.is_empty() {
            self.table(&rows, 0..0);
            self.gap();
        }
    }

    pub(super) fn requirement_remarks(&mut self, reports: &[Report]) {
        for remark in digest::remarks(reports) {
            let (tone, label) = match remark.status {
                RequirementStatus::Pass => (Tone::Strong, "passed, with a note"),
                status => (Tone::of(status.name()), status.name()),
            };
            self.remark(tone, label, &remark.names.join(", "));
            self.paragraph("    ", Tone::Plain, remark.note);
        }
    }

    pub(super) fn coverage(&mut self, reports: &[Report]) {
        let (total, missed) = digest::coverage(reports);
        if total > 0 {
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
