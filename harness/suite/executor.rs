//! Runs trials on one design. Power-on and each initialisation are simulated once, and then restored.

use super::memo::Memo;
use super::plan::Variant;
use super::test::Trial;
use crate::bench::{Bench, Checkpoint, Dut, Halt, Outcome};
use crate::datasheet::{Rule, Time};
use crate::finding::Finding;
use crate::script::Step;
use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};

#[derive(Clone, Debug)]
pub(super) enum End {
    Passed,
    /// The first divergence, and how many steps of the body it takes to reach it.
    Failed(Box<Finding>, usize),
    /// The design gives no way to see or to provoke it.
    Unseen(String),
    /// The trial itself breaks a rule, so it shows nothing about the design.
    Broken(String),
}

#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) end: End,
    pub(super) warnings: Vec<Finding>,
    pub(super) simulated: Time,
}

impl Run {
    pub(super) fn passed(&self) -> bool {
        matches!(self.end, End::Passed)
    }

    pub(super) fn fault(&self) -> Option<(&Finding, usize)> {
        if let End::Failed(fault, steps) = &self.end { Some((fault, *steps)) } else { None }
    }
}

pub(super) struct Executor {
    pub(super) dut: Dut,
    /// If not, every trial is simulated from power-on.
    restores: bool,
    /// Under `None`, the moment when the power-on wait ends.
    checkpoints: Memo<Option<Variant>, Outcome<Checkpoint>>,
    /// In nanoseconds, since a long soak would overflow picoseconds.
    simulated: AtomicI64,
    transfers: AtomicU64,
}

impl Executor {
    pub(super) fn new(dut: &Dut, restores: bool) -> Self {
        let restores = restores && dut.build.as_ref().is_none_or(|build| build.saves_state());
        Self {
            dut: dut.clone(),
            restores,
            checkpoints: Memo::default(),
            simulated: 0.into(),
            transfers: 0.into(),
        }
    }

    pub(super) fn simulated(&self) -> Time {
        Time::ns(1) * self.simulated.load(Relaxed)
    }

    pub(super) fn transfers(&self) -> u64 {
        self.transfers.load(Relaxed)
    }

    /// Adds to the totals. `earlier` is how many transfers the bench began with.
    pub(super) fn count(&self, bench: &Bench, earlier: u64) {
        self.simulated.fetch_add(bench.simulated().as_ps() / 1_000, Relaxed);
        self.transfers.fetch_add(bench.monitor().transfer_count - earlier, Relaxed);
    }

    /// A bench that has been through the set-up.
    pub(super) fn bench(&self, variant: Variant, cold: bool) -> Outcome<Bench> {
        let set_up = |bench: Bench| set_up(bench, variant, cold);
        if cold || !self.restores {
            return set_up(Bench::new(&self.dut, None)?);
        }
        self.resume(Some(variant), || set_up(self.after_power_on()?))
    }

    fn power_on_wait(&self) -> Step {
        Step::Wait(self.dut.module.power_on_time())
    }

    fn after_power_on(&self) -> Outcome<Bench> {
        self.resume(None, || {
            let mut bench = Bench::new(&self.dut, None)?;
            bench.step(&Step::Judge(Vec::new()))?;
            bench.step(&self.power_on_wait()).map(|()| bench)
        })
    }

    /// A bench for the trial, and how many steps of the body it has already taken.
    fn start(&self, trial: &Trial) -> (Outcome<Bench>, usize) {
        let set_up = |bench: Bench| set_up(bench, trial.variant, trial.cold);
        if trial.seed_offset != 0 {
            (Bench::new(&self.dut.with_seed_offset(trial.seed_offset), None).and_then(set_up), 0)
        } else if trial.cold && self.restores && trial.body.first() == Some(&self.power_on_wait()) {
            (self.after_power_on().and_then(set_up), 1)
        } else {
            (self.bench(trial.variant, trial.cold), 0)
        }
    }

    fn resume(&self, key: Option<Variant>, make: impl FnOnce() -> Outcome<Bench>) -> Outcome<Bench> {
        let save = |mut bench: Bench| {
            self.count(&bench, 0);
            bench.checkpoint()
        };
        self.checkpoints.get(key, || make().map(save)).as_ref().as_ref().map_err(Halt::clone)?.resume()
    }

    pub(super) fn run(&self, trial: &Trial) -> Run {
        self.run_and_inspect(trial, |_| ()).0
    }

    /// `inspect` sees the bench after the last step, if the set-up got that far.
    pub(super) fn run_and_inspect<T>(
        &self,
        trial: &Trial,
        inspect: impl FnOnce(&mut Bench) -> T,
    ) -> (Run, Option<T>) {
        let (ready, mut steps) = self.start(trial);
        let mut bench = match ready {
            Ok(bench) => bench,
            Err(halt) => {
                return (
                    Run { end: ended_by(halt, steps), warnings: Vec::new(), simulated: Time::ZERO },
                    None,
                );
            }
        };
        let earlier = if self.restores { bench.monitor().transfer_count } else { 0 };
        let mut outcome = Ok(());
        while outcome.is_ok() && steps < trial.body.len() && !bench.has_timing_fault() {
            outcome = bench.step(&trial.body[steps]);
            steps += 1;
        }
        let (errors, warnings): (Vec<Finding>, Vec<Finding>) =
            bench.timing_faults().into_iter().partition(|fault| fault.fails(false));
        let mut end = match (errors.into_iter().next(), outcome) {
            (Some(fault), _) => End::Failed(Box::new(fault), steps),
            (None, Err(halt)) => ended_by(halt, steps),
            (None, Ok(())) => End::Passed,
        };
        // Whatever follows a breach by the host proves nothing against the design.
        // A `refused` step allows its own access, and no other.
        let refusals =
            trial.body[..steps].iter().filter(|step| matches!(step, Step::Refused(_))).count() as u64;
        let most_refused = refusals * u64::from(8 / trial.variant.width.bits());
        let is_breach = |finding: &Finding| {
            finding.fails(false) || finding.kind == Rule::BusyWrite && finding.count > most_refused
        };
        if let Some(breach) = bench.host_findings().into_iter().find(is_breach) {
            end = End::Broken(format!("The test itself violated `{}`: {}", breach.kind, breach.message));
        }
        let seen = inspect(&mut bench);
        self.count(&bench, earlier);
        (Run { end, warnings, simulated: bench.simulated() }, Some(seen))
    }
}

fn set_up(mut bench: Bench, variant: Variant, cold: bool) -> Outcome<Bench> {
    variant.setup(!cold).iter().try_for_each(|step| bench.step(step)).map(|()| bench)
}

fn ended_by(halt: Halt, steps: usize) -> End {
    match halt {
        Halt::Fault(fault) => End::Failed(fault, steps),
        Halt::Unseen(cause) => End::Unseen(cause),
        Halt::Error(error) => End::Broken(error.to_string()),
    }
}
