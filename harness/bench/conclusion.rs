//! What a bench has found, and its report.

use super::{Bench, Halt, Outcome};
use crate::datasheet::Rule;
use crate::error::{Error, Result};
use crate::finding::{Check, Exemption, Finding};
use crate::report::Report;

impl Bench {
    /// The controller's faults so far, earliest first, with the one that halted the script.
    pub(crate) fn faults(&self, halted_by: Option<Finding>) -> Vec<Finding> {
        let mut faults = self.state.faults.clone();
        faults.extend(self.read_hold_finding().into_iter().chain(halted_by));
        faults.sort_by_key(|fault| fault.time);
        faults
    }

    /// The host's findings, with those that the script expects excused.
    pub(crate) fn host_findings(&self) -> Vec<Finding> {
        let mut findings = self.state.monitor.findings.list();
        for finding in &mut findings {
            if self.state.expected.iter().any(|(rule, _)| finding.kind == *rule) {
                finding.exemption = Some(Exemption::Expected);
            }
        }
        findings
    }

    /// Each `expect finding` whose rule has not been broken.
    pub(crate) fn unmet_expectations(&self) -> Vec<Finding> {
        let findings = self.state.monitor.findings.list();
        let unmet = self
            .state
            .expected
            .iter()
            .filter(|(rule, _)| findings.iter().all(|finding| finding.kind != *rule));
        let fault = |(rule, line): &(Rule, Option<u64>)| {
            let message = format!("The script expects a `{rule}` finding, but that rule was never broken.");
            Finding { line: *line, ..Finding::error(Check::Expectation, self.state.now, message) }
        };
        unmet.map(fault).collect()
    }

    /// Takes a last look at the screen and the probes, and closes the waves. `outcome` is how
    /// the steps ended.
    pub(crate) fn finish(mut self, subject: &str, outcome: Outcome) -> Result<Report> {
        let mut halted_by = match outcome {
            Ok(()) => None,
            Err(Halt::Fault(fault)) => Some(*fault),
            Err(Halt::Unseen(cause)) => return Err(self.place(Error::new(cause))),
            Err(Halt::Error(error)) => return Err(self.place(error)),
        };
        let completed = halted_by.is_none();
        self.state.monitor.findings.line = None;
        let mut screen = None;
        if !self.crashed {
            let look = self.full_look().and_then(|(seen, difference)| {
                screen = Some(seen);
                difference.map_or_else(|| self.compare_probes(), |fault| Err(fault.into()))
            });
            if let (Err(Halt::Fault(fault)), true) = (look, completed) {
                halted_by = Some(self.announce(*fault));
            }
        }
        if screen.is_none() {
            self.note("The screen shown is the model's, since the design's could not be read.");
        }

        let now = self.state.now;
        if completed {
            self.state.monitor.finish(now);
        }
        let mut findings = self.host_findings();
        findings.extend(self.unmet_expectations().into_iter().filter(|_| completed));
        findings.extend(self.faults(halted_by));
        findings.sort_by_key(|finding| finding.time);

        let mut report = Report::of_bus(subject, &self.state.monitor);
        report.waves =
            self.observer.map(|observer| observer.finish(now, &findings)).transpose()?.unwrap_or_default();
        report.findings = findings;
        report.screen = screen.or(report.screen);
        report.seed = self.dut.build.is_some().then_some(self.dut.seed);
        report.simulated = Some(self.simulated);
        report.notes = self.state.notes;
        Ok(report)
    }

    pub(super) fn place(&self, error: Error) -> Error {
        self.state.monitor.findings.line.into_iter().fold(error, Error::at_line)
    }

    /// Gives a fault its script line and its pins, and shows it to the observer.
    pub(super) fn announce(&mut self, mut fault: Finding) -> Finding {
        fault.line = self.state.monitor.findings.line;
        let is_state = [Check::ScreenMismatch, Check::ProbeMismatch].iter().any(|check| fault.kind == *check);
        if is_state || fault.time > self.state.now {
            // Nothing on the bus marks the look itself, so the fault is put where the state last changed.
            fault.time = self.state.last_write.map_or(self.state.now, |write| write.time);
            fault.times = vec![fault.time];
        } else {
            fault.samples = self.state.monitor.findings.recent_samples();
        }
        self.crashed |= fault.kind == Check::Misbehaviour;
        if let Some(observer) = &mut self.observer {
            observer.fault(&fault);
        }
        fault
    }
}
