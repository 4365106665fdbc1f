//! `lcdtb verify`: runs the chosen tests, and gathers their results.

use super::blame::Inquiry;
use super::coverage::Hits;
use super::evidence::{Evidence, script_text};
use super::lab::{End, Lab};
use super::random::Limits;
use super::requirements;
use super::selection::Selection;
use super::shrink::Failure;
use super::test::Test;
use crate::bench::Dut;
use crate::datasheet::{Requirement, Severity, Time};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::finding::{Check, Finding};
use crate::parallel;
use crate::report::{Progress, Report, RequirementStatus, TestResult, TestStatus};
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

const LIKELY_CAUSES: &str = "Likely causes: the reset's level in [resets] is the wrong way round; the clock is not in [clocks], or a \
    parameter names another frequency; `e`, `rs`, `rw` or `db_oe` is swapped or inverted; an enable input is not in [tie]; \
    or the design has no busy flag, which `busy = false` in [supports] says.";

pub(crate) struct Options<'a> {
    pub(crate) selection: &'a Selection,
    pub(crate) jobs: usize,
    pub(crate) fail_fast: bool,
    /// If not, a failure stays with its test's own requirement, and leaves no evidence.
    pub(crate) shrinks: bool,
    /// Simulate every test from power-on, rather than restoring a saved state.
    pub(crate) cold: bool,
    /// `None` saves nothing.
    pub(crate) evidence: Option<Evidence<'a>>,
}

/// One test's result, and what else the report takes from it.
struct Judged {
    index: usize,
    result: TestResult,
    failure: Option<Failure>,
    warnings: Vec<Finding>,
    hits: Hits,
}

struct Runner<'a> {
    design: &'a Design,
    tests: &'a [Test],
    lab: &'a Lab,
    zeroed: Option<Lab>,
    inquiry: Inquiry<'a>,
    options: &'a Options<'a>,
}

pub(crate) fn verify(design: &Design, dut: &Dut, options: &Options) -> Result<Report> {
    let tests = options.selection.all_tests(design, dut);
    let chosen = options.selection.choose(&tests)?;
    let lab = Lab::new(dut, !options.cold);
    let zeroed = dut.zeroed().map(|dut| Lab::new(&dut, true));
    let runner =
        Runner { tests: &tests, lab: &lab, zeroed, inquiry: Inquiry::new(&lab, &tests), design, options };
    let progress =
        Progress::new(&format!("Testing against {}", dut.module.profile.name), chosen.len() as u64);
    let mut judged = runner.judge_all(&chosen, &progress);
    drop(progress);
    if judged.iter().all(|one| one.result.status == TestStatus::Skip) {
        let why = judged.first().and_then(|one| one.result.message.clone()).unwrap_or_default();
        return Err(
            Error::new(format!("no test could run on `{}`, so nothing was checked", design.name)).help(why)
        );
    }

    let mut report = Report::new(&design.name, &dut.module);
    if let Some(evidence) = &options.evidence {
        report.notes.extend(runner.save_evidence(evidence, &mut judged));
    }
    let ran: Vec<(&Test, &TestResult)> = judged.iter().map(|one| (&tests[one.index], &one.result)).collect();
    report.requirements =
        Requirement::ALL.iter().map(|one| requirements::judge(*one, &ran, &tests, design)).collect();
    let has_random =
        ran.iter().any(|(test, result)| test.requirement.is_none() && result.status != TestStatus::Skip);
    let mut hits = Hits::default();
    for Judged { result, warnings, hits: more, .. } in judged {
        report.tests.push(result);
        hits = hits.merge(more);
        let is_new = |warning: &Finding| report.findings.iter().all(|known| known.kind != warning.kind);
        report.findings.extend(warnings.into_iter().filter(is_new).collect::<Vec<Finding>>());
    }
    report.coverage = if has_random { hits.groups(&Limits::new(design, dut)) } else { Vec::new() };
    report.findings.extend(dut.build_findings());
    for unused in report.waive(design) {
        let mut passed = report.requirements.iter().filter(|one| one.status == RequirementStatus::Pass);
        if passed.any(|one| one.requirement.name() == unused) && options.selection.is_everything() {
            report.note_needless_waiver(unused);
        }
    }
    (report.seed, report.simulated, report.transfers) =
        (Some(dut.seed), Some(lab.simulated()), lab.transfers());
    Ok(report)
}

impl Runner<'_> {
    /// In the order of the tests.
    fn judge_all(&self, chosen: &[usize], progress: &Progress) -> Vec<Judged> {
        parallel::map(&self.inquiry.first_tests(), self.options.jobs, |index| self.inquiry.run(*index));
        if let Some(broken) = self.inquiry.broken_basic() {
            let reason = format!("Nothing else can be judged until {} passes.", self.tests[broken].name);
            let others = chosen
                .iter()
                .filter(|index| **index != broken)
                .map(|index| self.skipped(*index, reason.clone()));
            let mut judged: Vec<Judged> = others.chain([self.judge(broken, true)]).collect();
            judged.sort_by_key(|one| one.index);
            return judged;
        }

        // The slow tests come first so that the threads end together, or last to reach a failure sooner.
        let is_slow = |index: &usize| {
            matches!(self.tests[*index].requirement, None | Some(Requirement::Blink | Requirement::PanelScan))
        };
        let mut order = chosen.to_vec();
        order.sort_by_key(|index| is_slow(index) == self.options.fail_fast);
        let stopped = AtomicBool::new(false);
        let mut judged = parallel::map(&order, self.options.jobs, |index| {
            let judged = match self.tests[*index].lacks {
                Some(need) => self.skipped(*index, format!("It needs {need}.")),
                None if stopped.load(Relaxed) => {
                    self.skipped(*index, "--fail-fast ended the run before it.".to_owned())
                }
                None => self.judge(*index, false),
            };
            stopped.fetch_or(self.options.fail_fast && judged.result.fails(), Relaxed);
            progress.advance(1);
            judged
        });
        judged.sort_by_key(|one| one.index);
        judged
    }

    fn skipped(&self, index: usize, reason: String) -> Judged {
        let test = &self.tests[index];
        let result = TestResult {
            name: test.name.clone(),
            status: TestStatus::Skip,
            requirements: test.requirement.into_iter().collect(),
            convention: test.convention,
            message: Some(reason),
            fault: None,
            waived: false,
            script: None,
            reproduce: None,
            waves: Vec::new(),
            elapsed: Duration::ZERO,
            simulated: Time::ZERO,
        };
        Judged { index, result, failure: None, warnings: Vec::new(), hits: Hits::default() }
    }

    fn is_waived(&self, requirement: Requirement) -> bool {
        self.design.waiver(requirement.name()).is_some()
    }

    /// With `is_basic`, it is the one failure that stands for a design that does nothing.
    fn judge(&self, index: usize, is_basic: bool) -> Judged {
        let (test, began) = (&self.tests[index], Instant::now());
        let run = self.inquiry.run(index);
        let mut judged = Judged { warnings: run.warnings.clone(), ..self.skipped(index, String::new()) };
        (judged.result.status, judged.result.message) = match &run.end {
            End::Passed => (TestStatus::Pass, None),
            End::Failed(fault, _) => (TestStatus::Fail, Some(fault.full_message())),
            End::Unseen(cause) => (TestStatus::Skip, Some(format!("It cannot run, since {cause}."))),
            End::Broken(cause) => (TestStatus::Error, Some(cause.clone())),
        };
        if test.requirement.is_none() {
            let trial = test.trial(&self.lab.dut);
            judged.hits.add(&trial, run.fault().map_or(trial.body.len(), |(_, steps)| steps));
        }
        let is_waived = !is_basic && test.requirement.is_some_and(|own| self.is_waived(own));
        judged.result.waived =
            is_waived && run.fault().is_some_and(|(fault, _)| fault.kind != Check::Misbehaviour);
        match run.fault().filter(|_| !judged.result.waived) {
            Some(_) if self.options.shrinks => self.explain(&mut judged, is_basic),
            fault => judged.result.fault = fault.map(|(fault, _)| fault.clone()),
        }
        (judged.result.elapsed, judged.result.simulated) = (began.elapsed(), run.simulated);
        judged
    }

    fn explain(&self, judged: &mut Judged, is_basic: bool) {
        let (test, shrunk) = (&self.tests[judged.index], self.inquiry.shrunk(judged.index));
        let Some(shrunk) = shrunk.as_ref() else { return };
        let culprit = test
            .requirement
            .filter(|_| is_basic)
            .unwrap_or_else(|| self.inquiry.culprit(judged.index, shrunk));
        let mut fault = Finding { severity: Severity::Error, ..shrunk.failure.fault.clone() };
        let misbehaves = fault.kind == Check::Misbehaviour;
        if self
            .zeroed
            .as_ref()
            .is_some_and(|zeroed| matches!(zeroed.run(&shrunk.failure.trial).end, End::Passed))
        {
            fault.help =
                Some(format!("It passes when every register starts at zero, {}", Design::NEEDS_ZEROS));
        } else if is_basic && !misbehaves {
            fault.help = Some(LIKELY_CAUSES.to_owned());
        }
        let result = &mut judged.result;
        // No waiver covers a design that stops the simulation, or that answers nothing.
        result.waived = self.is_waived(culprit) && !misbehaves && !is_basic;
        result.convention &= test.requirement == Some(culprit);
        (result.requirements, result.message, result.fault) =
            (vec![culprit], Some(fault.full_message()), Some(fault));
        judged.failure = (!result.waived).then(|| shrunk.failure.clone());
    }

    /// Tests that shrink to the same script share its files. Returns notes on what could not be saved.
    fn save_evidence(&self, evidence: &Evidence, judged: &mut [Judged]) -> Vec<String> {
        let is_borrowed =
            |one: &Judged| one.result.requirements.first().copied() != self.tests[one.index].requirement;
        let mut failing: Vec<usize> =
            (0..judged.len()).filter(|place| judged[*place].failure.is_some()).collect();
        failing.sort_by_key(|place| is_borrowed(&judged[*place]));
        let mut sharing: HashMap<String, Vec<usize>> = HashMap::new();
        for place in failing {
            sharing
                .entry(judged[place].failure.as_ref().map(script_text).unwrap_or_default())
                .or_default()
                .push(place);
        }
        let mut groups: Vec<(String, Vec<usize>)> = sharing.into_iter().collect();
        groups.sort_by_key(|(_, places)| places[0]);

        let progress = Progress::new("Saving waves", groups.len() as u64);
        let saved = parallel::map(&groups, self.options.jobs, |(steps, places)| {
            let first = &judged[places[0]];
            let mut result = first.result.clone();
            let outcome = evidence.save(&self.tests[first.index], steps, &self.lab.dut, &mut result);
            progress.advance(1);
            outcome.map(|()| result)
        });
        let mut notes = Vec::new();
        for ((_, places), saved) in groups.iter().zip(saved) {
            match saved {
                Ok(TestResult { script, reproduce, waves, fault, .. }) => places.iter().for_each(|place| {
                    let result = &mut judged[*place].result;
                    (result.script, result.reproduce) = (script.clone(), reproduce.clone());
                    (result.waves, result.fault) = (waves.clone(), fault.clone());
                }),
                Err(error) if notes.is_empty() => {
                    notes.push(format!("Some scripts and waves could not be saved: {error}"))
                }
                Err(_) => {}
            }
        }
        notes
    }
}
