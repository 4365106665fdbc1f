//! Simulates a host again, to add its own signals to the waves.

use super::run::{HostRun, PAUSE_IN_A_START, Purpose};
use crate::commands::run::Internals;
use crate::datasheet::{LcdModule, Time};
use crate::finding::FindingKind;
use crate::report::Report;
use crate::sim::Build;

/// GHDL dumps from time zero, ten times as slowly as it runs. This many clocks take as long as a build by Verilator.
const MOST_CLOCKS_DUMPED: u64 = 1_000_000;

fn first_fault(report: &Report) -> Option<(FindingKind, Time)> {
    report.findings.iter().find(|finding| finding.fails(false)).map(|finding| (finding.kind, finding.time))
}

impl HostRun<'_> {
    pub(super) fn add_internals(&self, report: &mut Report) {
        let fault = first_fault(report);
        let (module, end) = (report.module.clone(), self.request.duration.or(report.simulated));
        let stand_in = fault.and_then(|fault| self.translation_with(fault, &module));
        let note = "The design's own signals in the waves are those of its translation, which has the same first \
            fault. GHDL is slow to dump them; --simulator ghdl asks it to.";
        report.notes.extend(stand_in.is_some().then(|| note.to_owned()));
        let time = fault.map(|(_, time)| time);
        self.request.internals.add_to(report, time, self.design.bus_clock(), |path, window| {
            let duration = end.map(|end| end.min(window[1]));
            let purpose = Purpose { duration, dump: Some((path, window)), ..Purpose::default() };
            let build = stand_in.as_ref().unwrap_or(self.build).with_internals()?;
            HostRun { build: &build, ..*self }.simulate(&module, purpose).map(drop)
        });
    }

    /// The translation, if a dump up to this fault would be slow in GHDL, and it has the same first fault.
    fn translation_with(&self, fault: (FindingKind, Time), module: &LcdModule) -> Option<Build> {
        let is_late = fault.1 > self.design.bus_clock()?.periods(MOST_CLOCKS_DUMPED);
        let is_wanted = is_late && self.request.internals == Internals::Fault;
        // With no duration, the translation has been tried already.
        let translation = || {
            if self.request.duration.is_none() { self.translation.cloned() } else { self.build.translation() }
        };
        let build = is_wanted.then(translation)??;
        let purpose = Purpose { duration: Some(fault.1 + PAUSE_IN_A_START), ..Purpose::default() };
        let report = HostRun { build: &build, ..*self }.judge(module, purpose).ok()?.ok()?;
        (first_fault(&report) == Some(fault)).then_some(build)
    }
}
