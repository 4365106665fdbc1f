//! Finds the requirement that a failure belongs to, so that one fault does not fail them all.

use super::shrink::Failure;
use super::test::{Test, Tier, Weight};
use super::triage::{Shrunk, Triage};
use crate::bus::Width;
use crate::datasheet::Requirement::{
    self, BusyTime, FunctionSet, Nibble, ReadDelay, StatusRead, WriteTiming,
};
use crate::script::{Mode, Step};

impl Triage<'_> {
    /// Whether any of the wanted tests fails, and shrinks to something that `fits`.
    fn any_failure(&self, wanted: impl Fn(&Test) -> bool, fits: impl Fn(&Shrunk) -> bool) -> bool {
        self.runnable(wanted).any(|index| self.shrunk(index).as_ref().as_ref().is_some_and(&fits))
    }

    /// Never a requirement that the shrunk script does not use.
    pub(super) fn culprit(&self, index: usize, shrunk: &Shrunk) -> Requirement {
        let Shrunk { failure: Failure { trial, fault, .. }, suspects, .. } = shrunk;
        let likeliest = if shrunk.is_from_slowness { BusyTime } else { self.likeliest(index, shrunk) };
        if suspects.allow(likeliest, trial, fault) {
            return likeliest;
        }
        suspects
            .features
            .first()
            .copied()
            .or(fault.probed)
            .or(suspects.all().next())
            .unwrap_or(Requirement::Clear)
    }

    fn likeliest(&self, index: usize, shrunk: &Shrunk) -> Requirement {
        let (test, suspects) = (&self.tests[index], &shrunk.suspects);
        let own = test.requirement;
        let fallback = own.or(suspects.all().next()).unwrap_or(Requirement::Clear);
        if test.tier == Tier::Basic {
            return fallback;
        } else if let Some(broken) = self.broken_means(shrunk) {
            return broken;
        } else if test.tier == Tier::Foundation {
            return fallback;
        } else if own.is_none() {
            return self.known_culprit(shrunk).unwrap_or(fallback);
        }

        // It shrinks to what another requirement's test shrinks to, and that one is simpler or likelier.
        let same = |other: &Shrunk| {
            other.suspects == *suspects && other.failure.fault.kind == shrunk.failure.fault.kind
        };
        let has_same_foundation = |one: &Requirement| {
            self.any_failure(|test| test.tier == Tier::Foundation && test.requirement == Some(*one), same)
        };
        let alike = |other: &Shrunk| {
            let uses_own =
                test.tier != Tier::Broad && own.is_some_and(|own| other.suspects.tools.contains(&own));
            if suspects.features.is_empty() {
                same(other)
            } else {
                other.suspects.features == suspects.features && !uses_own
            }
        };
        let has_like_failure = |one: &Requirement| {
            self.any_failure(|test| test.tier != Tier::Supporting && test.requirement == Some(*one), alike)
        };
        let mut candidates = suspects.all().chain(Requirement::ALL.iter().copied());
        if let Some(found) =
            candidates.find(has_same_foundation).or_else(|| suspects.all().find(has_like_failure))
        {
            return found;
        } else if own.is_some_and(|own| suspects.has(own)) {
            return fallback;
        }

        // Its own feature has shrunk away, and what is left is known to be faulty.
        let is_faulty = |one: &Requirement| {
            self.any_failure(|test| test.requirement == Some(*one), |other| other.suspects.has(*one))
        };
        let is_plain_failure = |index: &usize| {
            self.shrunk(*index).as_ref().as_ref().is_some_and(|other| other.suspects.features.is_empty())
        };
        let failing_foundation = |is_wanted: &dyn Fn(&usize) -> bool| {
            let mut foundations =
                self.runnable(|test| test.tier == Tier::Foundation).filter(|_| suspects.features.is_empty());
            self.tests[foundations.find(is_wanted)?].requirement
        };
        failing_foundation(&is_plain_failure)
            .or_else(|| suspects.all().find(is_faulty))
            .or_else(|| failing_foundation(&|index| self.fails(*index)))
            .unwrap_or(fallback)
    }

    /// For a random test: what the directed tests have already found, if that can explain it.
    fn known_culprit(&self, Shrunk { failure, suspects, .. }: &Shrunk) -> Option<Requirement> {
        let culprit_of = |index: usize| Some(self.culprit(index, self.shrunk(index).as_ref().as_ref()?));
        let is_blamed = |one: &Requirement| {
            self.runnable(|test| test.requirement == Some(*one)).any(|index| culprit_of(index) == Some(*one))
        };
        suspects.all().find(is_blamed).or_else(|| {
            let mut culprits = self.runnable(|test| test.tier == Tier::Foundation).filter_map(culprit_of);
            culprits.find(|culprit| suspects.allow(*culprit, &failure.trial, &failure.fault))
        })
    }

    /// What the script relies on to reach its fault, if that fails its own tests too: the 4-bit bus, the
    /// tightest timing, a true BF, the one-line mode or the status read.
    fn broken_means(&self, shrunk: &Shrunk) -> Option<Requirement> {
        let Shrunk { failure: Failure { trial, fault, .. }, suspects, .. } = shrunk;
        let fails_alone = |requirement: Requirement| {
            self.any_failure(
                |test| test.requirement == Some(requirement),
                |other| other.suspects.features == [requirement],
            )
        };
        let gate_fails = |gate: Requirement| {
            self.any_failure(
                |test| test.tier == Tier::Gate && test.requirement == Some(gate),
                |other| other.suspects.has(gate),
            )
        };
        let misses_limit = |timing: Requirement| {
            let is_timing_fault = |other: &Shrunk| {
                other.suspects.has(timing) && (timing == WriteTiming || other.failure.fault.kind == timing)
            };
            self.any_failure(
                |test| test.weight == Weight::Main && test.requirement == Some(timing),
                is_timing_fault,
            )
        };
        let is_prompt = |other: &Shrunk| other.needs_prompt_access == Some(true);
        let is_measured = fault.kind.requirement().is_some();
        // An access that the design misreads can start other work, and so make BF seem late.
        let is_tight = trial.is_at_the_limits() && (!is_measured || fault.kind == BusyTime);
        let has_both_widths = self.executor.dut.widest_wiring() == Width::Eight;
        let sees_by_status = matches!(trial.body.last(), Some(Step::ReadStatus(_)));
        if suspects.has(Nibble)
            && has_both_widths
            && (gate_fails(Nibble) || !is_measured && fails_alone(Nibble))
        {
            Some(Nibble)
        } else if let Some(timing) =
            [WriteTiming, ReadDelay].into_iter().find(|timing| is_tight && misses_limit(*timing))
        {
            Some(timing)
        } else if is_prompt(shrunk)
            && self.any_failure(|test| test.requirement == Some(Requirement::Busy), is_prompt)
        {
            Some(Requirement::Busy)
        } else if trial.variant.mode != Mode::TwoLines && gate_fails(FunctionSet) {
            Some(FunctionSet)
        } else {
            (sees_by_status && !trial.cold && !self.trusts_status()).then_some(StatusRead)
        }
    }
}
