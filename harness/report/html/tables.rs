//! Requirements, margins, coverage, tests and profiles.

use super::badge;
use crate::report::wording::{self, counted, one_line, printable};
use crate::report::{Margin, Report, TestResult, digest};
use maud::{Markup, html};
use std::slice;

pub(super) fn requirements(report: &Report) -> Markup {
    html! {
        ul .grid {
            @for result in &report.requirements {
                li title=(result.requirement.meaning()) { (badge(result.status.name())) " " (result.requirement.name()) }
            }
        }
        @for remark in digest::remarks(slice::from_ref(report)) {
            p .prose { (badge(remark.status.name())) " " b { (remark.names.join(", ")) } ": " (printable(remark.note)) }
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
                    td .prose { (printable(margin.note.as_deref().unwrap_or_default())) }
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
                        td .prose { (printable(test.message.as_deref().unwrap_or_default())) }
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
