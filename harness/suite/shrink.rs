//! Cuts a failing trial down until no step can be left out.

use super::executor::{Executor, Run};
use super::memo::Memo;
use super::simplify;
use super::test::Trial;
use crate::bus::{Access, Width};
use crate::datasheet::{Requirement, Rule, Time};
use crate::finding::{Check, Finding, FindingKind};
use crate::script::{Expectation, Pace, Step};

/// Clock cycles that one failure may cost. A count, not a clock time, keeps the result repeatable.
const BUDGET_CYCLES: u64 = 300_000_000;
const MOST_ATTEMPTS: usize = 2_000;

#[derive(Clone)]
pub(super) struct Failure {
    pub(super) trial: Trial,
    pub(super) fault: Finding,
    /// If not, it may have steps that the fault does not need.
    pub(super) is_shrunk: bool,
}

pub(super) struct Shrinker<'a> {
    executor: &'a Executor,
    model: Executor,
    /// Many failures shrink through the same few trials.
    runs: Memo<Trial, Run>,
}

struct Search<'a> {
    shrinker: &'a Shrinker<'a>,
    best: Failure,
    attempts: usize,
    spent: Time,
}

impl<'a> Shrinker<'a> {
    pub(super) fn new(executor: &'a Executor) -> Self {
        Self { executor, model: Executor::new(&executor.dut.without_rtl(), true), runs: Memo::default() }
    }

    /// `failure` ends with the step that fails.
    pub(super) fn shrink(&self, failure: Failure, trusts_status: bool) -> Failure {
        if !is_shrinkable(&failure.fault) {
            return failure;
        }
        let mut search = Search { shrinker: self, best: failure, attempts: 0, spent: Time::ZERO };
        let unstated = against_the_model(&search.best.trial);
        // An unusual host is slow to simulate, and most faults do not need one.
        let is_mismatch = search.best.fault.kind.is_mismatch();
        let mut usual =
            simplify::with_a_usual_host(&unstated, &self.executor.dut).into_iter().filter(|_| is_mismatch);
        let mut goes_on =
            usual.any(|trial| search.attempt_if(trial, FindingKind::is_mismatch)) || search.attempt(unstated);
        while goes_on
            && simplify::halved_times(&search.best.trial).into_iter().any(|halved| search.attempt(halved))
        {
        }
        while goes_on {
            search.drop_steps();
            goes_on = search.simplify(trusts_status);
        }
        search.best
    }

    /// Gives a final read the model's value, so that the script says what it expects.
    /// `None` if the trial breaks a rule of the bus.
    fn restated(&self, mut trial: Trial) -> Option<Trial> {
        let last = trial.body.pop_if(|step| matches!(step, Step::ReadStatus(_) | Step::ReadData(_)));
        let access =
            last.map(|read| if matches!(read, Step::ReadData(_)) { Access::Read } else { Access::Status });
        let (run, byte) = self.model.run_and_inspect(&trial, |bench| bench.read_settled(access?).ok());
        if let Some(access) = access {
            // With no pace the read may meet a busy controller, and then no one value is right.
            let is_paced = trial.body.iter().rfind(|step| matches!(step, Step::Pace(_)))
                != Some(&Step::Pace(Pace::None));
            let byte = Some(byte.flatten()?).filter(|_| is_paced);
            trial.body.push(if access == Access::Read {
                Step::ReadData(byte)
            } else {
                Step::ReadStatus(byte)
            });
        }
        run.passed().then_some(trial)
    }
}

/// A stated value that the model does not vouch for holds only for the steps that it was written
/// for, and a blink is too slow to try again and again.
fn is_shrinkable(fault: &Finding) -> bool {
    fault.kind != Check::Expectation && fault.kind != Requirement::Blink
}

/// One step a byte, and no stated values: they would be wrong once an earlier step has gone.
fn against_the_model(trial: &Trial) -> Trial {
    let last = trial.body.len().saturating_sub(1);
    let steps = trial.body.iter().enumerate().flat_map(|(index, step)| match step {
        Step::Data(bytes) => bytes.iter().map(|byte| Step::Data(vec![*byte])).collect(),
        Step::ReadStatus(_) => vec![Step::ReadStatus(None)],
        Step::ReadData(_) => vec![Step::ReadData(None)],
        // The nibble phase is undefined afterwards, which only the test's own steps allow for.
        Step::Refused(_) if trial.variant.width == Width::Four => Vec::new(),
        Step::Expect(_) if index != last => Vec::new(),
        Step::Expect(
            Expectation::Line { .. } | Expectation::Dots { .. } | Expectation::Blinking | Expectation::Lit,
        ) => {
            vec![Step::Expect(Expectation::Screen)]
        }
        Step::Expect(Expectation::Ram { .. } | Expectation::Shift(_) | Expectation::Flag(..)) => {
            vec![Step::Expect(Expectation::Probes)]
        }
        _ => vec![step.clone()],
    });
    trial.with_body(steps.collect())
}

impl Search<'_> {
    /// Keeps the candidate if it fails in the same way.
    fn attempt(&mut self, candidate: Trial) -> bool {
        let kind = self.best.fault.kind;
        self.attempt_if(candidate, |other| other == kind)
    }

    fn attempt_if(&mut self, candidate: Trial, is_wanted: impl Fn(FindingKind) -> bool) -> bool {
        let Shrinker { executor, runs, .. } = self.shrinker;
        let budget = executor.dut.cycles(BUDGET_CYCLES);
        self.attempts += 1;
        if self.attempts > MOST_ATTEMPTS || budget > Time::ZERO && self.spent > budget {
            return false;
        }
        let Some(mut trial) = self.shrinker.restated(candidate) else { return false };
        let run = runs.get(trial.clone(), || executor.run(&trial));
        self.spent += run.simulated;
        let Some((fault, steps)) = run.fault().filter(|(fault, _)| is_wanted(fault.kind)) else {
            return false;
        };
        trial.body.truncate(steps);
        self.best = Failure { trial, fault: fault.clone(), is_shrunk: true };
        true
    }

    /// Delta debugging: halves go first, then quarters, and so on down to single steps.
    fn drop_steps(&mut self) {
        let mut size = self.best.trial.body.len().div_ceil(2);
        loop {
            let (before, mut start) = (self.best.trial.body.len(), 0);
            // The last step is the one that shows the fault.
            while start + 1 < self.best.trial.body.len() {
                let mut body = self.best.trial.body.clone();
                body.drain(start..(start + size).min(body.len() - 1));
                let mut candidate = Some(self.best.trial.with_body(body));
                // A wrap of AC would bring in a feature, so an address is set in the dropped steps' place.
                if let Some(wrapping) =
                    candidate.take_if(|trial| simplify::wraps(trial) && !simplify::wraps(&self.best.trial))
                {
                    let steps_besides = |trial: &Trial| {
                        trial.body.iter().filter(|step| !matches!(step, Step::Command(0x40..))).count()
                    };
                    candidate = simplify::without_wraps(&wrapping)
                        .filter(|moved| steps_besides(moved) < steps_besides(&self.best.trial));
                }
                if !candidate.is_some_and(|candidate| self.attempt(candidate)) {
                    start += size;
                }
            }
            if size <= 1 && self.best.trial.body.len() == before {
                return;
            }
            size = size.div_ceil(2);
        }
    }

    /// Returns whether some feature could be taken out.
    fn simplify(&mut self, trusts_status: bool) -> bool {
        let (trial, rule) = (self.best.trial.clone(), self.best.fault.kind);
        let is_wrong_state = rule.is_mismatch();
        let mut by_status = simplify::seen_by_status(&trial).filter(|_| trusts_status && is_wrong_state);
        simplify::candidates(&trial, &self.shrinker.executor.dut)
            .into_iter()
            .any(|candidate| self.attempt(candidate))
            || by_status.any(|candidate| self.attempt_if(candidate, |kind| kind == Rule::ReadMismatch))
    }
}
