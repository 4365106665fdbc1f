//! Requirements, margins, coverage, tests and profiles.

use super::{badge, prose};
use crate::report::wording::{self, counted, one_line};
use crate::report::{Gap, GapReason, Margin, Report, TestResult, digest};
use maud::{Markup, html};
use std::slice;

pub(super) fn requirements(report: &Report) -> Markup {
    html! {
        ul .grid {
            @for result in &report.requirements {
                li title=(result.requirement.meaning()) { (badge(result.status.name())) " " (result.requirement.name()) }
            }
        }
        @for (requirement, reason) in digest::waived(slice::from_ref(report)) {
            p .prose { (badge("waived")) " " b { (requirement.name()) } ": " (prose(reason)) }
        }
    }
}

/// `missing` has the lines for `[supports]`.
pub(super) fn gaps(report: &Report, missing: &[String]) -> Markup {
    let line_of = |gap: &Gap| match gap.reason {
        GapReason::Missing { table, line, .. } => Some((table, line)),
        _ => None,
    };
    html! {
        @for gap in report.gaps.iter().filter(|gap| line_of(gap).is_none()) {
            p .prose { b { (wording::names(&gap.untested).join(", ")) } ", since " (prose(&gap.reason.clause())) "." }
        }
        @if report.gaps.iter().any(|gap| line_of(gap).is_some()) {
            table {
                tr { th colspan="2" { "Add to " (one_line(&wording::design_file(slice::from_ref(report)))) } th { "To test" } }
                @for gap in &report.gaps {
                    @if let Some((table, line)) = line_of(gap) {
                        tr { td .name { code { (table) } } td .name { code { (line) } } td { (wording::would_test(gap)) } }
                    }
                }
            }
        }
        @if !missing.is_empty() {
            p { (wording::ON_PURPOSE) ":" }
            pre { (missing.join("\n")) }
        }
    }
}

pub(super) fn margins(margins: &[Margin]) -> Markup {
    html! {
        table {
            tr { th {} th .number { "Measured" } th .number { "Limit" } th .number { "To spare" } th {} th {} }
            @for margin in margins {
                tr {
                    td .name { (margin.kind.name()) }
                    @for cell in wording::margin_cells(margin) { td .number { (cell) } }
                    td { (badge(wording::margin_status(margin))) }
                    td .prose { (prose(margin.note.as_deref().unwrap_or_default())) }
                }
            }
        }
    }
}

pub(super) fn coverage(report: &Report) -> Markup {
    let (total, missed) = digest::coverage(slice::from_ref(report));
    html! {
        p { (total - missed.len()) " of " (counted(total, "bin")) " hit." }
        @for group in &report.coverage {
            @let hit = group.bins.iter().filter(|(_, hits)| *hits > 0).count();
            details open[hit < group.bins.len()] {
                summary { meter value=(hit) max=(group.bins.len()) {} " " (group.name) ": " (hit) " of " (group.bins.len()) }
                ul .bins { @for (name, hits) in &group.bins { li .missed[*hits == 0] { (name) " " b { (hits) } } } }
            }
        }
    }
}

pub(super) fn tests(tests: &[TestResult]) -> Markup {
    html! {
        details {
            summary { (counted(tests.len(), "test")) }
            table {
                @for test in tests {
                    tr {
                        td { (badge(if test.waived { "waived" } else { test.status.name() })) }
                        td .name { (one_line(&test.name)) }
                        td .prose { (prose(test.message.as_deref().unwrap_or_default())) }
                    }
                }
            }
        }
    }
}

pub(super) fn suitability(reports: &[Report]) -> Markup {
    html! {
        table {
            tr { th { "Profile" } th { "Module" } th {} th { "What fails" } }
            @for report in reports {
                tr {
                    td .name { (one_line(&report.module.profile.name)) }
                    td { (one_line(&report.module.profile.part)) }
                    td { (badge(wording::verdict(slice::from_ref(report)))) }
                    td { (one_line(&digest::failing_names(report).join(", "))) }
                }
            }
        }
    }
}
