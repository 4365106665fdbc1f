//! Runs and shrinks each test once, and finds the basic failures that explain many others.
//!
//! Other tests are run as they are needed, whether or not they were asked for. So a test gets the
//! same result alone as in a whole run.

use super::executor::{Executor, Run};
use super::memo::Memo;
use super::shrink::{Failure, Shrinker};
use super::simplify;
use super::slow_design::SlowDesign;
use super::suspects::Suspects;
use super::test::{Test, Tier, Weight};
use crate::datasheet::Requirement::{self, BusyTime, Ddram, EntryMode, Font5x8, SetAddress, StatusRead};
use crate::design::Feature;
use crate::finding::Check;
use crate::script::Step;
use std::sync::{Arc, OnceLock};

/// What nearly every test relies on.
const VITAL: [Requirement; 4] = [Ddram, SetAddress, EntryMode, StatusRead];
/// The features that have a test of `Tier::Gate`.
const GATES: [Feature; 2] = [Feature::Bus4, Feature::OneLine];

pub(super) struct Triage<'a> {
    pub(super) executor: &'a Executor,
    pub(super) tests: &'a [Test],
    shrinker: Shrinker<'a>,
    runs: Memo<usize, Run>,
    shrunk: Memo<usize, Option<Shrunk>>,
    slow_design: OnceLock<Option<SlowDesign>>,
}

#[derive(Clone)]
pub(super) struct Shrunk {
    pub(super) failure: Failure,
    pub(super) suspects: Suspects,
    /// The test passes once the design is given the time that it was measured to need.
    pub(super) is_from_slowness: bool,
    /// For a script that polls: whether it passes if the host pauses after BF shows 0.
    pub(super) needs_prompt_access: Option<bool>,
}

impl<'a> Triage<'a> {
    pub(super) fn new(executor: &'a Executor, tests: &'a [Test]) -> Self {
        Self {
            executor,
            tests,
            shrinker: Shrinker::new(executor),
            runs: Memo::default(),
            shrunk: Memo::default(),
            slow_design: OnceLock::new(),
        }
    }

    pub(super) fn run(&self, index: usize) -> Arc<Run> {
        self.runs.get(index, || self.executor.run(&self.tests[index].trial(&self.executor.dut)))
    }

    pub(super) fn runnable(&self, wanted: impl Fn(&Test) -> bool) -> impl Iterator<Item = usize> {
        (0..self.tests.len())
            .filter(move |index| self.tests[*index].lacks.is_empty() && wanted(&self.tests[*index]))
    }

    pub(super) fn fails(&self, index: usize) -> bool {
        self.run(index).fault().is_some()
    }

    /// A requirement's simplest test, at the widest bus with two lines.
    fn foundation(&self, requirement: Requirement) -> Option<usize> {
        self.runnable(|test| test.tier == Tier::Foundation && test.requirement == Some(requirement)).next()
    }

    /// The tests that `broken_basic` and `broken_gate` need of a design that works.
    pub(super) fn first_tests(&self) -> Vec<usize> {
        let gates = GATES.into_iter().filter_map(|feature| self.gate(feature));
        self.foundation(Ddram)
            .into_iter()
            .chain(self.runnable(|test| test.tier == Tier::Basic))
            .chain(gates)
            .collect()
    }

    fn gate(&self, feature: Feature) -> Option<usize> {
        self.runnable(|test| test.tier == Tier::Gate && test.requirement == Some(feature.requirement()))
            .next()
    }

    /// The failing test of a bus width or a line mode that this one needs, where the rest of the design works.
    pub(super) fn broken_gate(&self, index: usize) -> Option<usize> {
        let needed = GATES.into_iter().filter(|feature| self.tests[index].features.contains(*feature));
        let gate = needed
            .filter_map(|feature| self.gate(feature))
            .find(|gate| *gate != index && self.fails(*gate))?;
        VITAL.into_iter().filter_map(|one| self.foundation(one)).all(|test| !self.fails(test)).then_some(gate)
    }

    /// The simplest tests in which a written character is seen again.
    pub(super) fn text_tests(&self) -> impl Iterator<Item = usize> {
        [Ddram, SetAddress, Requirement::DataRead, Font5x8].into_iter().filter_map(|one| self.foundation(one))
    }

    /// Whether the simplest test of the feature fails or cannot run, as if the design did not have it.
    pub(super) fn seems_missing(&self, feature: Feature) -> bool {
        if feature == Feature::AddressRead {
            return !self.trusts_status();
        }
        let is_main = |test: &Test| test.weight == Weight::Main || test.tier == Tier::Gate;
        let is_of_it =
            |test: &Test| test.requirement == Some(feature.requirement()) && test.features.contains(feature);
        self.runnable(|test| is_main(test) && is_of_it(test)).next().is_none_or(|index| self.fails(index))
    }

    /// The first test in which BF is seen high for too long.
    fn slowness_witness(&self) -> Option<usize> {
        let is_late =
            |index: &usize| self.run(*index).fault().is_some_and(|(fault, _)| fault.kind == BusyTime);
        self.runnable(|test| test.requirement == Some(BusyTime)).find(is_late)
    }

    pub(super) fn slow_design(&self) -> Option<&SlowDesign> {
        let measure = || self.slowness_witness().and_then(|_| SlowDesign::measure(self.executor));
        self.slow_design.get_or_init(measure).as_ref()
    }

    /// A slow design fails every test that waits for the table's time, and they all have one cause.
    fn known_slowness(&self, index: usize) -> Option<Shrunk> {
        let witness = self.slowness_witness().filter(|witness| *witness != index)?;
        self.slow_design()?
            .passes_with_more_time(&self.tests[index])
            .then(|| (*self.shrunk(witness)).clone())?
    }

    /// The one test to report if the design answers nothing, or does nothing.
    pub(super) fn broken_basic(&self) -> Option<usize> {
        let basics = self.runnable(|test| test.tier == Tier::Basic && test.requirement == Some(StatusRead));
        let mut basics = basics.chain(self.runnable(|test| test.tier == Tier::Basic));
        basics.find(|index| self.fails(*index)).or_else(|| {
            let vital: Vec<usize> = VITAL.into_iter().filter_map(|one| self.foundation(one)).collect();
            (vital.len() > 2 && vital.iter().all(|index| self.fails(*index))).then(|| vital[0])
        })
    }

    pub(super) fn trusts_status(&self) -> bool {
        self.foundation(StatusRead).is_some_and(|index| !self.fails(index))
    }

    /// `None` unless the test fails.
    pub(super) fn shrunk(&self, index: usize) -> Arc<Option<Shrunk>> {
        self.shrunk.get(index, || {
            let (test, run) = (&self.tests[index], self.run(index));
            let (fault, steps) = run.fault()?;
            let mut trial = test.trial(&self.executor.dut);
            trial.body.truncate(steps);
            let mut failure = Failure { trial, fault: fault.clone(), is_shrunk: false };
            if let Some(known) =
                self.known_slowness(index).or_else(|| self.known_screen_fault(index, &failure))
            {
                return Some(known);
            }
            if test.tier != Tier::Basic {
                failure = self.shrinker.shrink(failure, self.trusts_status());
            }
            let mut suspects = Suspects::of(&failure.trial, &failure.fault);
            let needs_prompt_access = self.needs_prompt_access(&failure);
            if needs_prompt_access == Some(false)
                && !failure.trial.body.iter().any(|step| matches!(step, Step::Refused(_)))
            {
                suspects.features.retain(|feature| *feature != Requirement::Busy);
            } else if needs_prompt_access == Some(true) && !suspects.has(Requirement::Busy) {
                suspects.features.push(Requirement::Busy);
            }
            Some(Shrunk {
                suspects,
                needs_prompt_access,
                failure,
                is_from_slowness: self.slowness_witness() == Some(index),
            })
        })
    }

    fn needs_prompt_access(&self, failure: &Failure) -> Option<bool> {
        let patient = simplify::with_pauses(&failure.trial, &self.executor.dut)
            .filter(|_| failure.is_shrunk && failure.fault.kind.is_mismatch())?;
        Some(self.executor.run(&patient).fault().is_none())
    }

    /// Reading the panel is slow, and a fault that breaks the simplest screen breaks them all.
    fn known_screen_fault(&self, index: usize, failure: &Failure) -> Option<Shrunk> {
        let is_ordinary = self.tests[index].tier > Tier::Foundation;
        if !is_ordinary
            || !self.executor.dut.capabilities.panel
            || failure.fault.kind != Check::ScreenMismatch
        {
            return None;
        }
        let used = Suspects::of(&failure.trial, &failure.fault);
        (*self.shrunk(self.foundation(Font5x8)?))
            .clone()
            .filter(|known| known.suspects.all().all(|one| used.has(one)))
    }
}
