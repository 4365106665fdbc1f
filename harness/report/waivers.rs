//! Applies a design file's waivers to findings.

use super::Report;
use crate::design::Design;
use crate::finding::Exemption;

impl Report {
    /// Excuses the findings that the design waives. Returns the names of the waivers that excused none.
    pub(crate) fn waive<'a>(&mut self, design: &'a Design) -> Vec<&'a str> {
        for finding in &mut self.findings {
            if let Some(waiver) = design.waiver(finding.kind.name()) {
                finding.exemption.get_or_insert(Exemption::Waived { reason: waiver.reason.clone() });
            }
        }
        let names = design.waivers.iter().map(|waiver| waiver.name.as_str());
        names.filter(|name| self.findings.iter().all(|finding| finding.kind.name() != *name)).collect()
    }

    pub(crate) fn note_needless_waiver(&mut self, name: &str) {
        self.notes.push(format!("The waiver for `{name}` is no longer needed: nothing breaks it."));
    }
}
