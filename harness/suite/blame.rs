//! Finds the requirement that a failure belongs to, so that one fault does not fail them all.
//!
//! Other tests are run as they are needed, whether or not they were asked for. So a test gets the
//! same result alone as in a whole run.

use super::involved::Involved;
use super::lab::{Lab, Run};
use super::memo::Memo;
use super::shrink::{Failure, Shrinker};
use super::test::{Role, Test};
use crate::bus::Width;
use crate::datasheet::Requirement::{
    self, Ddram, EntryMode, Font5x8, FunctionSet, Nibble, SetAddress, StatusRead,
};
use crate::finding::Check;
use crate::script::{Mode, Step};
use std::sync::Arc;

pub(super) struct Inquiry<'a> {
    lab: &'a Lab,
    tests: &'a [Test],
    shrinker: Shrinker<'a>,
    runs: Memo<usize, Run>,
    shrunk: Memo<usize, Option<Shrunk>>,
}

#[derive(Clone)]
pub(super) struct Shrunk {
    pub(super) failure: Failure,
    involved: Involved,
}

impl<'a> Inquiry<'a> {
    pub(super) fn new(lab: &'a Lab, tests: &'a [Test]) -> Self {
        Self { lab, tests, shrinker: Shrinker::new(lab), runs: Memo::default(), shrunk: Memo::default() }
    }

    pub(super) fn run(&self, index: usize) -> Arc<Run> {
        self.runs.get(index, || self.lab.run(&self.tests[index].trial(&self.lab.dut)))
    }

    fn runnable(&self, wanted: impl Fn(&Test) -> bool) -> impl Iterator<Item = usize> {
        (0..self.tests.len())
            .filter(move |index| self.tests[*index].lacks.is_none() && wanted(&self.tests[*index]))
    }

    fn fails(&self, index: usize) -> bool {
        self.run(index).fault().is_some()
    }

    /// A requirement's simplest test, at the widest bus with two lines.
    fn foundation(&self, requirement: Requirement) -> Option<usize> {
        self.runnable(|test| test.role == Role::Foundation && test.requirement == Some(requirement)).next()
    }

    /// The tests that `broken_basic` needs of a design that works.
    pub(super) fn first_tests(&self) -> Vec<usize> {
        self.foundation(Ddram).into_iter().chain(self.runnable(|test| test.role == Role::Basic)).collect()
    }

    /// The one test to report if the design answers nothing, or does nothing.
    pub(super) fn broken_basic(&self) -> Option<usize> {
        let basics = self.runnable(|test| test.role == Role::Basic && test.requirement == Some(StatusRead));
        let mut basics = basics.chain(self.runnable(|test| test.role == Role::Basic));
        basics.find(|index| self.fails(*index)).or_else(|| {
            let vital: Vec<usize> = [Ddram, SetAddress, EntryMode, StatusRead]
                .into_iter()
                .filter_map(|one| self.foundation(one))
                .collect();
            (vital.len() > 2 && vital.iter().all(|index| self.fails(*index))).then(|| vital[0])
        })
    }

    fn trusts_status(&self) -> bool {
        self.foundation(StatusRead).is_some_and(|index| !self.fails(index))
    }

    /// `None` unless the test fails.
    pub(super) fn shrunk(&self, index: usize) -> Arc<Option<Shrunk>> {
        self.shrunk.get(index, || {
            let (test, run) = (&self.tests[index], self.run(index));
            let (fault, steps) = run.fault()?;
            let mut trial = test.trial(&self.lab.dut);
            trial.body.truncate(steps);
            let mut failure = Failure { trial, fault: fault.clone() };
            if let Some(known) = self.known_screen_fault(index, &failure) {
                return Some(known);
            }
            if test.role != Role::Basic {
                failure = self.shrinker.shrink(failure, self.trusts_status());
            }
            Some(Shrunk { involved: Involved::of(&failure.trial, &failure.fault), failure })
        })
    }

    /// Looks at the panel are slow, and a fault that spoils the simplest screen spoils them all.
    fn known_screen_fault(&self, index: usize, failure: &Failure) -> Option<Shrunk> {
        let is_ordinary = self.tests[index].role > Role::Foundation;
        if !is_ordinary || !self.lab.dut.capabilities.panel || failure.fault.kind != Check::ScreenMismatch {
            return None;
        }
        let used = Involved::of(&failure.trial, &failure.fault);
        (*self.shrunk(self.foundation(Font5x8)?))
            .clone()
            .filter(|known| known.involved.all().all(|one| used.has(one)))
    }

    /// Whether any of the wanted tests fails, and shrinks to something that `fits`.
    fn any_failure(&self, wanted: impl Fn(&Test) -> bool, fits: impl Fn(&Shrunk) -> bool) -> bool {
        self.runnable(wanted).any(|index| self.shrunk(index).as_ref().as_ref().is_some_and(&fits))
    }

    pub(super) fn culprit(&self, index: usize, shrunk: &Shrunk) -> Requirement {
        let (test, involved) = (&self.tests[index], &shrunk.involved);
        let own = test.requirement;
        let fallback = own.or(involved.all().next()).unwrap_or(Requirement::Clear);
        if test.role == Role::Basic {
            return fallback;
        } else if let Some(broken) = self.broken_means(shrunk) {
            return broken;
        } else if test.role == Role::Foundation {
            return fallback;
        } else if own.is_none() {
            return self.known_culprit(involved).unwrap_or(fallback);
        }

        // It shrinks to what another requirement's test shrinks to, and that one is simpler or likelier.
        let same = |other: &Shrunk| {
            other.involved == *involved && other.failure.fault.kind == shrunk.failure.fault.kind
        };
        let has_same_foundation = |one: &Requirement| {
            self.any_failure(|test| test.role == Role::Foundation && test.requirement == Some(*one), same)
        };
        let alike = |other: &Shrunk| {
            let leans_on_own = own.is_some_and(|own| other.involved.tools.contains(&own));
            if involved.features.is_empty() {
                same(other)
            } else {
                other.involved.features == involved.features && !leans_on_own
            }
        };
        let has_like_failure = |one: &Requirement| {
            self.any_failure(|test| test.role != Role::Supporting && test.requirement == Some(*one), alike)
        };
        let mut suspects = involved.all().chain(Requirement::ALL.iter().copied());
        if let Some(found) =
            suspects.find(has_same_foundation).or_else(|| involved.all().find(has_like_failure))
        {
            return found;
        } else if own.is_some_and(|own| involved.has(own)) {
            return fallback;
        }

        // Its own feature has shrunk away, and what is left is known to be faulty.
        let is_faulty = |one: &Requirement| {
            self.any_failure(|test| test.requirement == Some(*one), |other| other.involved.has(*one))
        };
        let failing_foundation =
            || self.runnable(|test| test.role == Role::Foundation).find(|index| self.fails(*index));
        let needs_no_feature =
            || self.tests[failing_foundation().filter(|_| involved.features.is_empty())?].requirement;
        involved.all().find(is_faulty).or_else(needs_no_feature).unwrap_or(fallback)
    }

    /// For a random test: what the directed tests have already found, if that can explain it.
    fn known_culprit(&self, involved: &Involved) -> Option<Requirement> {
        let culprit_of = |index: usize| Some(self.culprit(index, self.shrunk(index).as_ref().as_ref()?));
        let is_blamed = |one: &Requirement| {
            self.runnable(|test| test.requirement == Some(*one)).any(|index| culprit_of(index) == Some(*one))
        };
        involved
            .all()
            .find(is_blamed)
            .or_else(|| self.runnable(|test| test.role == Role::Foundation).find_map(culprit_of))
    }

    /// The 4-bit bus, the one-line mode or the status read, if the failure needs it and its simplest test fails too.
    fn broken_means(
        &self,
        Shrunk { failure: Failure { trial, .. }, involved }: &Shrunk,
    ) -> Option<Requirement> {
        let gate_fails = |gate: Requirement| {
            self.any_failure(
                |test| test.role == Role::Gate && test.requirement == Some(gate),
                |gate_failure| gate_failure.involved.has(gate),
            )
        };
        let sees_by_status = matches!(trial.body.last(), Some(Step::ReadStatus(_)));
        if involved.has(Nibble) && self.lab.dut.widest_wiring() == Width::Eight && gate_fails(Nibble) {
            Some(Nibble)
        } else if trial.variant.mode != Mode::TwoLines && gate_fails(FunctionSet) {
            Some(FunctionSet)
        } else {
            (sees_by_status && !trial.cold && !self.trusts_status()).then_some(StatusRead)
        }
    }
}
