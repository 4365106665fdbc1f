//! A host's steps played into a controller, with the model alongside.

mod answers;
mod blink;
mod calibrate;
mod conclusion;
mod driver;
mod dut;
mod expect;
mod glass;
mod halt;
mod hurry;
mod look;
mod scan;
mod steps;
mod view;
mod waveform;
mod wire;

pub(crate) use answers::AnswerTimes;
pub(crate) use dut::Dut;
pub(crate) use halt::{Halt, Outcome};

use crate::bus::{Monitor, Observer, Pins, ReadPulse, Responder, Setup, Start, Transfer, Width};
use crate::datasheet::{Requirement, Rule, Time};
use crate::finding::Finding;
use crate::model::Screen;
use crate::script::{Pace, Step};
use crate::sim::{self, Sim};
use std::path::Path;
use waveform::Timing;

pub(crate) struct Bench {
    dut: Dut,
    /// One for each E line; none where the model answers alone.
    sims: Vec<Sim>,
    state: State,
    observer: Option<Box<dyn Observer + Send>>,
    /// Time that was really simulated, as opposed to restored.
    simulated: Time,
    /// The RTL misbehaved, and cannot be run again.
    crashed: bool,
    pub(crate) snapshots: Vec<Snapshot>,
}

/// What one `snapshot` step saw.
pub(crate) struct Snapshot {
    pub(crate) name: String,
    pub(crate) line: u64,
    pub(crate) time: Time,
    pub(crate) screen: Screen,
}

/// All of a bench but its simulators.
#[derive(Clone)]
struct State {
    now: Time,
    monitor: Monitor,
    host: Pins,
    wire: Pins,
    responder: Responder,
    contending: bool,
    /// The controller that the host addresses.
    selected: usize,
    timing: Timing,
    pace: Pace,
    /// The last pulse's rise, its fall, and whether it was a read.
    last_pulse: Option<(Time, Time, bool)>,
    /// After a bare nibble, the next access waits until then.
    not_before: Time,
    /// The polls of `pace safe` look at BF alone.
    compares_reads: bool,
    high_nibble: Option<ReadPulse>,
    last_write: Option<Transfer>,
    answers: answers::AnswerTimer,
    judged: Vec<Requirement>,
    /// Breaches of `judged`, which do not stop a script.
    faults: Vec<Finding>,
    expected: Vec<(Rule, Option<u64>)>,
    notes: Vec<String>,
}

/// A bench at one moment, from which any number of runs can go on.
pub(crate) struct Checkpoint {
    dut: Dut,
    sims: Vec<sim::Checkpoint>,
    state: State,
}

impl Checkpoint {
    pub(crate) fn resume(&self) -> Outcome<Bench> {
        let sims = self.dut.build.iter().flat_map(|build| self.sims.iter().map(|saved| build.restore(saved)));
        Ok(Bench::assemble(self.dut.clone(), sims.collect::<Result<_, _>>()?, self.state.clone()))
    }
}

impl Bench {
    /// Time zero is power-on.
    pub(crate) fn new(dut: &Dut, observer: Option<Box<dyn Observer + Send>>) -> Outcome<Self> {
        let module = &dut.module;
        let start = |build: &sim::Build| build.start(dut.seed, module);
        let sims = (0..module.size.controllers()).filter_map(|_| dut.build.as_ref().map(start));
        let setup = Setup {
            wiring: dut.widest_wiring(),
            start: Start::PoweredAt(Time::ZERO),
            peer: dut.peer,
            sample_period: None,
        };
        let state = State {
            now: Time::ZERO,
            monitor: Monitor::new(module.clone(), setup),
            host: Pins::IDLE,
            wire: Pins::IDLE,
            responder: Responder::new(),
            contending: false,
            selected: 0,
            timing: Timing::default(),
            pace: Pace::Poll,
            last_pulse: None,
            not_before: Time::ZERO,
            compares_reads: true,
            high_nibble: None,
            last_write: None,
            answers: answers::AnswerTimer::new(),
            // A read hold is judged at its worst over all clock phases, which few scripts try.
            judged: Step::JUDGEABLE.into_iter().filter(|judged| *judged != Requirement::ReadHold).collect(),
            faults: Vec::new(),
            expected: Vec::new(),
            notes: Vec::new(),
        };
        let mut bench =
            Self { observer, ..Self::assemble(dut.clone(), sims.collect::<Result<_, _>>()?, state) };
        bench.publish_first()?;
        Ok(bench)
    }

    fn assemble(dut: Dut, sims: Vec<Sim>, state: State) -> Self {
        Self {
            dut,
            sims,
            state,
            observer: None,
            simulated: Time::ZERO,
            crashed: false,
            snapshots: Vec::new(),
        }
    }

    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        let sims = self.sims.iter_mut().map(Sim::save).collect();
        Checkpoint { dut: self.dut.clone(), sims, state: self.state.clone() }
    }

    /// Runs `trial` on a copy, and leaves this bench as it is.
    pub(crate) fn on_a_copy<T>(&mut self, trial: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let mut copy = self.checkpoint().resume()?;
        let outcome = trial(&mut copy);
        self.simulated += copy.simulated;
        outcome
    }

    pub(crate) fn now(&self) -> Time {
        self.state.now
    }

    pub(crate) fn simulated(&self) -> Time {
        self.simulated
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.state.monitor
    }

    pub(crate) fn answer_times(&self) -> AnswerTimes {
        self.state.answers.worst
    }

    fn wiring(&self) -> Width {
        self.state.monitor.setup.wiring
    }

    fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.state.notes.contains(&note) {
            self.state.notes.push(note);
        }
    }

    /// Whether a breach of a judged requirement has been seen.
    pub(crate) fn has_fallen_short(&self) -> bool {
        !self.state.faults.is_empty()
    }

    /// Dumps the design's own signals within `window`. The file is whole once the bench is dropped.
    pub(crate) fn trace_internals(&mut self, path: &Path, window: [Time; 2]) -> bool {
        self.sims.first_mut().is_some_and(|sim| sim.trace_internals(path, window))
    }
}
