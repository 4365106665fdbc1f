//! A card for each finding, and for each kind of failing test.

use super::{badge, screens, timing};
use crate::error::Result;
use crate::finding::{Exemption, Finding};
use crate::report::diagram::Diagram;
use crate::report::waves::view_among;
use crate::report::wording::{self, CONVENTION, counted, one_line, printable};
use crate::report::{Report, TestResult};
use maud::{Markup, html};

pub(super) fn finding(report: &Report, finding: &Finding) -> Result<Markup> {
    let standing = wording::standing(finding);
    Ok(html! {
        article .(standing) {
            h3 { (badge(standing)) " " (finding.kind.name()) }
            p .prose { (printable(&finding.message)) }
            (evidence(report, finding)?)
            dl {
                (entry("Where", Some(&wording::place(&report.subject, finding))))
                (entry("Seen", wording::extent(finding).as_deref()))
                (entry("Help", finding.help.as_deref()))
                @if let Some(Exemption::Waived { reason }) = &finding.exemption { (entry("Reason", Some(reason))) }
            }
        }
    })
}

/// The first of a group of tests that fail alike, with the others folded under it.
pub(super) fn failures(group: &[(&Report, &TestResult)]) -> Result<Markup> {
    let (report, test) = group[0];
    let evidence = test.fault.as_ref().map(|fault| evidence(report, fault)).transpose()?;
    Ok(html! {
        article .fail {
            (failure(test, evidence.unwrap_or_default()))
            @if group.len() > 1 {
                details {
                    summary { (counted(group.len() - 1, "more test")) " failing alike" }
                    @for (_, other) in &group[1..] { (failure(other, Markup::default())) }
                }
            }
        }
    })
}

fn failure(test: &TestResult, evidence: Markup) -> Markup {
    let script = test.script.as_ref().map(|path| path.display().to_string());
    let place =
        test.fault.as_ref().map(|fault| wording::place(script.as_deref().unwrap_or(&test.name), fault));
    let names: Vec<&str> = test.requirements.iter().map(|requirement| requirement.name()).collect();
    html! {
        h3 { (badge(test.status.name())) " " (one_line(&test.name)) }
        p .prose { (printable(test.message.as_deref().unwrap_or_default())) }
        (evidence)
        dl {
            (entry("Where", place.or(script).as_deref()))
            (entry("Checks", Some(names.join(", ")).filter(|names| !names.is_empty()).as_deref()))
            (entry("Note", test.convention.then_some(CONVENTION)))
            (entry("Waves", view_among(&test.waves).map(|path| path.display().to_string()).as_deref()))
            @if let Some(command) = &test.reproduce { dt { "Reproduce" } dd { code .command { (one_line(command)) } } }
        }
    }
}

fn evidence(report: &Report, finding: &Finding) -> Result<Markup> {
    Ok(html! {
        @if let Some(diagram) = Diagram::of(finding) { (timing::draw(&diagram)) }
        @if let Some(pair) = &finding.screens { (screens::mismatch(report, pair)?) }
    })
}

fn entry(term: &str, text: Option<&str>) -> Markup {
    html! { @if let Some(text) = text { dt { (term) } dd .prose { (printable(text)) } } }
}
