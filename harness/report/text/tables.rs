//! Margins beside their limits, and which modules a subject suits.

use super::page::{Page, Tone};
use crate::report::wording::{self, margin_cells};
use crate::report::{Margin, Report, digest};

const MOST_NAMED: usize = 4;

impl Page {
    pub(super) fn margins(&mut self, margins: &[Margin]) {
        if margins.is_empty() {
            return;
        }
        let mut rows = vec![self.heading(&["", "measured", "limit", "to spare"])];
        for margin in margins {
            let status = self.status(wording::margin_status(margin));
            rows.push([&[margin.kind.name().to_owned()], &margin_cells(margin)[..], &[status]].concat());
        }
        self.table(&rows, 1..4);
        self.gap();
        self.margin_notes(margins.iter());
    }

    /// One row a rule: what was measured, then each profile's limit.
    pub(super) fn margins_by_profile(&mut self, reports: &[Report]) {
        let all = || reports.iter().flat_map(|report| &report.margins);
        let names = reports.iter().map(|report| report.module.profile.name.as_str());
        let mut rows = vec![self.heading(&["", "measured"].into_iter().chain(names).collect::<Vec<_>>())];
        for group in digest::group(all(), |first, other| first.kind == other.kind) {
            let times = || group.iter().filter_map(|margin| margin.measured);
            let measured = match times().min().zip(times().max()) {
                None => "-".to_owned(),
                Some((least, most)) if least == most => format!("{least:.3}"),
                Some((least, most)) => format!("{least:.3} to {most:.3}"),
            };
            let limit =
                |report: &Report| match report.margins.iter().find(|margin| margin.kind == group[0].kind) {
                    Some(margin) if margin.ok => margin_cells(margin)[1].clone(),
                    Some(margin) => self.paint(Tone::Bad, &format!("!{}", margin_cells(margin)[1])),
                    None => "-".to_owned(),
                };
            rows.push(
                [group[0].kind.name().to_owned(), measured]
                    .into_iter()
                    .chain(reports.iter().map(limit))
                    .collect(),
            );
        }
        if rows.len() > 1 {
            self.table(&rows, 1..usize::MAX);
            if all().any(|margin| !margin.ok) {
                self.line("! marks a limit that is missed.");
            }
            self.gap();
            self.margin_notes(all());
        }
    }

    fn margin_notes<'a>(&mut self, margins: impl Iterator<Item = &'a Margin>) {
        let noted = margins.filter_map(|margin| Some((margin.kind.name(), margin.note.as_ref()?)));
        for group in digest::group(noted, |first, other| first.1 == other.1) {
            let rules = digest::distinct(group.iter().map(|member| member.0));
            self.remark(Tone::Strong, &rules.join(", "), group[0].1);
        }
    }

    pub(super) fn suitability(&mut self, reports: &[Report]) {
        let any_fails = !reports.iter().all(Report::passed);
        let mut rows =
            vec![self.heading(&["profile", "module", "", if any_fails { "what fails" } else { "" }])];
        rows.extend(reports.iter().map(|report| {
            let profile = &report.module.profile;
            vec![
                self.paint(Tone::Plain, &profile.name),
                self.paint(Tone::Plain, &profile.part),
                self.status(wording::verdict(std::slice::from_ref(report))),
                self.paint(Tone::Plain, &wording::some_of(&digest::failing_names(report), MOST_NAMED)),
            ]
        }));
        self.gap();
        self.table(&rows, 0..0);
        self.gap();
    }
}
